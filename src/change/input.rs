//! Reads the stored input for the kernel.

use crate::db::Args;
use crate::error::{Error, Result};
use crate::problem::RowName;
use crate::progress::Cancellable;
use crate::source::{Source, SourceKind};
use crate::store::{Name, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Body, Footprint, Interval, Unit, UnitPart, Watcher};
use std::collections::HashMap;

const UNRANKED: Unit = Unit { level: 0, rank: 0 };

/// A row of `input_footprint` or of `input_body`.
#[derive(Clone)]
pub struct InputRow {
    /// Negated for a body, so that the two tables share none.
    pub id: i64,
    pub source_id: i64,
    pub key: String,
    pub name: Name,
    /// Its unit is set once the row is part of an [`Input`].
    pub part: UnitPart,
    pub age: Age,
}

/// What a change does to a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Age {
    Stays,
    Gone,
    Came,
}

pub struct Input {
    /// In an order that depends on their content alone, so that ties fall the same way each time.
    pub rows: Vec<InputRow>,
    /// In the order of their ids.
    pub sources: Vec<Source>,
    /// For each level that has the rule, the level of its parents.
    parents: HashMap<String, String>,
    /// The position of a row of each unit, by rank.
    firsts: Vec<usize>,
}

impl InputRow {
    /// The rows that meet `condition`, which holds no text of a user's; less those that a split or a merge has replaced.
    pub fn read(topology: &Topology, rows: (&str, Args)) -> Result<Vec<InputRow>> {
        Vec::from_iter(InputRow::stream(topology, rows)).into_iter().collect()
    }

    /// Those with these ids.
    pub fn with_ids(topology: &Topology, ids: Vec<i64>) -> Result<Vec<InputRow>> {
        // The index of `input_body` serves only the ids that it has.
        let negated = Vec::from_iter(ids.iter().filter(|&&id| id < 0).map(|id| id.saturating_abs()));
        let condition = "stored_id = ANY (CASE WHEN is_body THEN $2 ELSE $1 END)";
        InputRow::read(topology, (condition, vec![ids.into(), negated.into()]))
    }

    /// Those with these ids in the table that holds the parts of a source.
    pub fn of_source(topology: &Topology, source: &Source, ids: Vec<i64>) -> Result<Vec<InputRow>> {
        let sign = if matches!(source.kind, SourceKind::Solids | SourceKind::Faces) { -1 } else { 1 };
        InputRow::with_ids(topology, ids.into_iter().map(|id| sign * id).collect())
    }

    pub fn count(topology: &Topology, (condition, args): (&str, Args)) -> i64 {
        let sql = format!("SELECT count(*) FROM ({}) parts", select("id", condition));
        topology.rows(&sql, args, |row| row.get(0)).remove(0)
    }

    /// It tells one state of a row from another, as a row whose part changes gets a new id.
    pub fn digest(&self) -> u128 {
        Value::digest(&[self.id.into(), self.key.as_str().into()])
    }

    /// As [`InputRow::read`], a chunk at a time. The iterator must be run to its end.
    pub fn stream<'a>(
        topology: &'a Topology,
        (condition, args): (&str, Args),
    ) -> impl Iterator<Item = Result<InputRow>> + use<'a> {
        let columns = "id, abs(source_id), source_key, level, unit, @postgis@.ST_AsBinary(geom, 'NDR'::text)";
        let sql = select(columns, condition);
        topology.db.stream(&topology.sql(&sql), args, |row| {
            topology.progress.check_cancel();
            let (id, wkb): (i64, Vec<u8>) = (row.get(0), row.get(5));
            let part = match row.nullable(6) {
                Some(bottoms) => intervals(bottoms, row.get(7)).and_then(|spans| part(&wkb, Some(spans))),
                None => part(&wkb, None),
            };
            let part = part.ok_or_else(|| damaged_part(topology, id))?;
            let name = Name { level: row.get(3), unit: row.get(4) };
            Ok(InputRow { id, source_id: row.get(1), key: row.get(2), name, part, age: Age::Stays })
        })
    }
}

/// The columns, and then the heights of a footprint.
fn select(columns: &str, condition: &str) -> String {
    let condition = format!(
        "({condition}) AND NOT EXISTS (SELECT FROM @topology@.input_amendment WHERE origin_id = p.id)"
    );
    let footprints = "(SELECT id AS stored_id, false AS is_body, * FROM @topology@.input_footprint) p";
    let solids =
        "(SELECT id AS stored_id, true AS is_body, -id AS id, source_id, source_key, level, unit, geom
                   FROM @topology@.input_body) p";
    format!(
        "SELECT {columns}, bottoms, tops FROM {footprints} WHERE {condition}
         UNION ALL SELECT {columns}, NULL, NULL FROM {solids} WHERE {condition}"
    )
}

impl Input {
    pub fn new(topology: &Topology, rows: Vec<InputRow>) -> Result<Input> {
        let sql = "SELECT name, within FROM @topology@.level WHERE within IS NOT NULL";
        let parents = HashMap::from_iter(topology.rows(sql, vec![], |row| (row.get(0), row.get(1))));
        let mut input =
            Input { rows: Vec::new(), sources: Source::all(topology), parents, firsts: Vec::new() };
        input.extend(topology, rows)?;
        Ok(input)
    }

    /// Ranks all units again.
    pub fn extend(&mut self, topology: &Topology, more: Vec<InputRow>) -> Result<()> {
        if let Some(orphan) = more.iter().find(|row| self.source(row).is_none()) {
            return Err(damaged_part(topology, orphan.id));
        }
        let Input { rows, firsts, .. } = self;
        rows.extend(more);
        rows.sort_by(|a, b| (&a.name, a.source_id, &a.key, a.id).cmp(&(&b.name, b.source_id, &b.key, b.id)));
        firsts.clear();
        let mut level = 0;
        for i in 0..rows.len() {
            if i == 0 || rows[i - 1].name != rows[i].name {
                level += u32::from(i > 0 && rows[i - 1].name.level != rows[i].name.level);
                firsts.push(i);
            }
            rows[i].part.set_unit(Unit { level, rank: firsts.len() as u32 - 1 });
        }
        Ok(())
    }

    /// Whether a row is a footprint or a 2D parcel, in a level that has sources of both.
    pub fn may_have_annexes(&self, row: &InputRow) -> bool {
        let has =
            |kind| self.sources.iter().any(|source| source.kind == kind && source.level == row.name.level);
        row.part.footprint().is_some() && has(SourceKind::Parcels) && has(SourceKind::Footprints)
    }

    /// By rank.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.firsts.iter().map(|&first| &self.rows[first].name)
    }

    pub fn unit(&self, name: &Name) -> Option<Unit> {
        let rank = self.firsts.binary_search_by(|&first| self.rows[first].name.cmp(name)).ok()?;
        Some(self.rows[self.firsts[rank]].part.unit())
    }

    /// The level that holds the parents of a level's units.
    pub fn within(&self, level: &str) -> Option<&str> {
        self.parents.get(level).map(String::as_str)
    }

    pub fn name(&self, unit: Unit) -> &Name {
        &self.rows[self.firsts[unit.rank as usize]].name
    }

    /// How its owner knows the source row.
    pub fn origin(&self, row: &InputRow) -> RowName {
        self.source(row)
            .expect("the row's source is listed")
            .row(row.key.clone(), Some(row.name.unit.clone()))
    }

    fn source(&self, row: &InputRow) -> Option<&Source> {
        self.sources.binary_search_by_key(&row.source_id, |source| source.id).ok().map(|i| &self.sources[i])
    }
}

/// A footprint if it has intervals, and else a body. It is of no unit yet.
pub fn part(wkb: &[u8], intervals: Option<Vec<Interval>>) -> Option<UnitPart> {
    let Some(intervals) = intervals else {
        return Some(UnitPart::Body(Body {
            unit: UNRANKED,
            faces: wkb::read_polygons(wkb, &Cancellable).ok()?,
        }));
    };
    let footprint = Footprint { unit: UNRANKED, shape: wkb::read_multipolygon(wkb)?, intervals };
    footprint.is_in_range().then_some(UnitPart::Footprint(footprint))
}

fn intervals(bottoms: Vec<Option<f64>>, tops: Vec<Option<f64>>) -> Option<Vec<Interval>> {
    bottoms.into_iter().zip(tops).map(|(bottom, top)| Some(Interval::from_lengths(bottom?, top?))).collect()
}

fn damaged_part(topology: &Topology, id: i64) -> Error {
    damaged(topology, if id < 0 { "input_body" } else { "input_footprint" }, id.saturating_abs())
}

pub fn damaged(topology: &Topology, table: &str, id: i64) -> Error {
    Error::Damaged {
        message: format!("{}.{table} {id} is not a row that a load could have written", topology.schema),
        hint: "Load its source again, or delete the row.",
    }
}
