//! `border_overlaps`.
//!
//! For each two topologies and each level, the kernel is given the input where they meet, with each topology as
//! a level of its own. So each settles its own overlaps as it did when it was loaded, and what they then share is the answer.

use crate::change::InputRow;
use crate::citus;
use crate::db::Db;
use crate::error::{Error, Result, or_raise, required};
use crate::store::{IN_BOXES, Name, Topology};
use eabnof_formats::wkb;
use eabnof_kernel::{
    Bounds, Division, Extent, Flaw, Id, Job, Point, Point3, Refusal, Region, Shared, Size, Sizes, Unit,
    derive,
};
use pgrx::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// A border is a narrow strip, so what hangs together there is derived together, and has no seams.
const WHOLE_CLUSTERS: Sizes = Sizes { usual: 6000, most: usize::MAX };

/// Two units that share space; or, with no size, one that has a body which rounding keeps the kernel from judging.
struct Case {
    /// Of the first topology, and of the second.
    units: [Option<Name>; 2],
    size: Option<Size>,
    place: Point3,
}

struct District {
    topology: Topology,
    /// Of the input of each level.
    extents: BTreeMap<String, Bounds>,
}

#[expect(clippy::type_complexity, reason = "these are the columns of the SQL function")]
#[pg_extern(sql = false)]
fn border_overlaps(
    topologies: Option<Vec<Option<String>>>,
    level: Option<&str>,
) -> TableIterator<
    'static,
    (
        name!(level, String),
        name!(topology, String),
        name!(unit_id, Option<i64>),
        name!(unit, Option<String>),
        name!(other_topology, String),
        name!(other_id, Option<i64>),
        name!(other_unit, Option<String>),
        name!(volume, Option<f64>),
        name!(area, Option<f64>),
        name!(wkb, Vec<u8>),
        name!(srid, i32),
    ),
> {
    or_raise(|| {
        let (districts, mut rows) = (districts(topologies, level)?, Vec::new());
        for (i, one) in districts.iter().enumerate() {
            for other in &districts[i + 1..] {
                for (level, zone) in one.zones(other) {
                    let (a, b) = (&one.topology, &other.topology);
                    for Case { units: [own, rival], size, place } in cases([a, b], level, zone)? {
                        let area = if let Some(Size::Unbounded(area)) = size { Some(area) } else { None };
                        rows.push((
                            level.into(),
                            a.name.clone(),
                            own.as_ref().and_then(|name| unit_id(a, name)),
                            own.map(|name| name.unit),
                            b.name.clone(),
                            rival.as_ref().and_then(|name| unit_id(b, name)),
                            rival.map(|name| name.unit),
                            size.and_then(Size::volume),
                            area,
                            wkb::point(place),
                            a.srid,
                        ));
                    }
                }
            }
        }
        Ok(TableIterator::new(rows))
    })
}

/// In the order of their names.
fn districts(names: Option<Vec<Option<String>>>, level: Option<&str>) -> Result<Vec<District>> {
    if names.is_none() {
        citus::require_coordinator()?;
    }
    let all = || Db::new().rows("SELECT name FROM eabnof._settings_tables", vec![], |row| row.nullable(0));
    let names = names.unwrap_or_else(all).into_iter().map(|name| required(name, "an element of topologies"));
    let open = |name: String| Ok(District::new(Topology::anywhere(Some(&name))?, level));
    let districts: Vec<District> =
        names.collect::<Result<BTreeSet<_>>>()?.into_iter().map(open).collect::<Result<_>>()?;
    let mut pairs = districts.windows(2).map(|pair| [&pair[0].topology, &pair[1].topology]);
    if let Some([a, b]) = pairs.find(|[a, b]| a.srid != b.srid) {
        return Err(Error::argument(
            format!("topology {} has SRID {}, and topology {} has {}", a.schema, a.srid, b.schema, b.srid),
            "Name topologies that have one SRID.",
        ));
    }
    match level {
        Some(level) if districts.iter().all(|district| district.extents.is_empty()) => Err(Error::argument(
            format!("none of the topologies has a unit in level \"{level}\""),
            "Give NULL for all levels. Case matters.",
        )),
        _ => Ok(districts),
    }
}

impl District {
    fn new(topology: Topology, level: Option<&str>) -> District {
        let parts =
            topology.part_tables().iter().map(|table| format!("SELECT level, geom FROM @topology@.{table}"));
        let sql = include_str!("../../sql/queries/level_extents.sql")
            .replace("@parts@", &Vec::from_iter(parts).join(" UNION ALL "));
        let extents = topology.db.as_of_statement(|| {
            topology.rows(&sql, vec![level.into()], |row| {
                let [min, max] = [1, 3].map(|i| Point3::nearest([row.get(i), row.get(i + 1), 0.0]).plan());
                (row.get(0), Bounds::between(min, max))
            })
        });
        District { topology, extents: extents.into_iter().collect() }
    }

    /// The box that both reach, for each level that has one.
    fn zones<'a>(&'a self, other: &'a District) -> impl Iterator<Item = (&'a str, [Point; 2])> {
        self.extents.iter().filter_map(|(level, a)| {
            let b = other.extents.get(level)?;
            let min = Point { x: a.min.x.max(b.min.x), y: a.min.y.max(b.min.y) };
            let max = Point { x: a.max.x.min(b.max.x), y: a.max.y.min(b.max.y) };
            (min.x <= max.x && min.y <= max.y).then_some((level.as_str(), [min, max]))
        })
    }
}

/// What the two share in one level, in the order of the names.
fn cases(pair: [&Topology; 2], level: &str, zone: [Point; 2]) -> Result<Vec<Case>> {
    let is_coarser = pair[1].tolerance.length() > pair[0].tolerance.length();
    let job = pair[usize::from(is_coarser)].job();
    let mut rows = facing(pair, level, zone, job)?;
    let (mut names, mut extents) = (Vec::<(usize, Name)>::new(), Vec::new());
    for (side, row) in &mut rows {
        if names.last().is_none_or(|last| (last.0, &last.1) != (*side, &row.name)) {
            names.push((*side, row.name.clone()));
        }
        row.part.set_unit(Unit { level: *side as u32, rank: names.len() as u32 - 1 });
        extents.push(Extent::new(&row.part, names.len() as u64, job));
    }
    let name = |unit: Unit| Some(names[unit.rank as usize].1.clone());
    let (division, mut cases) = (Division::new(extents, WHOLE_CLUSTERS, job), Vec::new());
    for area in division.areas() {
        let window = division.window(area, job);
        let parts = Vec::from_iter(window.parts.iter().map(|(part, _)| &rows[part.index()].1.part));
        let model = derive(&parts, job)?;
        for Shared { units, size, place } in model.sharing(job) {
            cases.push(Case { units: units.map(name), size: Some(size), place });
        }
        // Any other flaw is the body's own, and has kept it out of its topology too.
        let is_unjudged = |it: &&Refusal| matches!(it.flaw, Flaw::Unresolved(_) | Flaw::Crowded(_));
        for Refusal { part, flaw } in model.refused.iter().filter(is_unjudged) {
            let unit = parts[part.index()].unit();
            let units = [0, 1].map(|side| name(unit).filter(|_| side == unit.level));
            cases.push(Case { units, size: None, place: flaw.place() });
        }
    }
    cases.sort_by(|a, b| a.units.cmp(&b.units));
    Ok(cases)
}

/// The parts of each side whose boxes meet one of the other's, by side and by name.
fn facing(pair: [&Topology; 2], level: &str, zone: [Point; 2], job: Job) -> Result<Vec<(usize, InputRow)>> {
    let condition = format!("{IN_BOXES} AND level = $2");
    let [a, b] = pair.map(|topology| {
        let args = vec![vec![wkb::line(zone)].into(), level.into()];
        topology.db.as_of_statement(|| InputRow::read(topology, (&condition, args)))
    });
    let sides = [a?, b?];
    let mut reaches =
        sides.each_ref().map(|rows| Region::around(rows.iter().map(|row| &row.part), job).meets());
    let mut rows = Vec::new();
    for (side, own) in sides.into_iter().enumerate() {
        rows.extend(own.into_iter().filter(|row| reaches[1 - side](&row.part)).map(|row| (side, row)));
    }
    rows.sort_by_cached_key(|(side, row)| (*side, row.name.clone(), row.source_id, row.key.clone(), row.id));
    Ok(rows)
}

/// `None` if another node has lost the unit since its parts were read.
fn unit_id(topology: &Topology, name: &Name) -> Option<i64> {
    let sql = "SELECT id FROM @topology@.unit WHERE level = $1 AND name = $2";
    let args = vec![name.level.as_str().into(), name.unit.as_str().into()];
    topology.db.as_of_statement(|| topology.rows(sql, args, |row| row.get(0))).pop()
}
