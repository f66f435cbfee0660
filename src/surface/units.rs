//! Units and the surface: their drapes, and how they lie to the ground. Both follow the units at each commit.

use super::{lock, window};
use crate::db::{Args, Row};
use crate::error::{Error, Result, required};
use crate::progress::Cancellable;
use crate::store::ground::{WKB, box_arg};
use crate::store::tables::UNIT_GROUND;
use crate::store::{Finding, Mode, TableDiff, Topology};
use eabnof_formats::wkb;
use eabnof_kernel::surface::Relation;
use eabnof_kernel::{Bounds, Point3, Polygon3};

/// Up to so many drapes are changed one by one, as they may be far apart.
const FEW: usize = 8;

/// A condition on `unit_id`, and what makes its arguments.
pub type Units<'a> = (&'a str, &'a dyn Fn() -> Args<'static>);

/// A drape that no longer is its unit's outline.
struct Stale {
    id: i64,
    /// `None` if the unit has none.
    outline: Option<Vec<u8>>,
    /// Of the drape and the outline.
    bounds: Option<Bounds>,
}

/// Drapes those of the units that have an outline and no drape yet, and tells how many they were.
pub fn drape(topology: &Topology, units: &[i64]) -> Result<i64> {
    let args = || vec![units.to_vec().into()];
    let bare = "FROM @topology@.unit_shape s WHERE unit_id = ANY ($1) AND outline IS NOT NULL
                AND NOT EXISTS (SELECT FROM @topology@.surface_feature f WHERE f.unit_id = s.unit_id AND kind = 'drape')";
    let outline = "@postgis@.ST_Force3DZ(outline, 0::float8)";
    let boxes =
        topology.rows(&format!("SELECT {WKB} FROM (SELECT {outline} {bare}) o (geom)"), args(), |row| {
            extent(&row, 0)
        });
    let sql = format!(
        "INSERT INTO @topology@.surface_feature (kind, unit_id, geom) SELECT 'drape', unit_id, {outline} {bare} ORDER BY unit_id"
    );
    if let Some(bounds) = boxes.iter().flatten().copied().reduce(Bounds::union) {
        window::change(topology, topology.around(bounds), || {
            topology.execute(&sql, args);
            None
        })?;
    }
    Ok(boxes.len() as i64)
}

/// The ids of one unit, or of all in a level. There is at least one.
pub fn named_units(topology: &Topology, level: Option<&str>, name: Option<&str>) -> Result<Vec<i64>> {
    let level = required(level, "level")?;
    let ids: Vec<i64> = match name {
        Some(name) => {
            let sql = "SELECT id FROM @topology@.unit WHERE level = $1 AND name = $2";
            topology.rows(sql, vec![level.into(), name.into()], |row| row.get(0))
        }
        None => topology
            .rows("SELECT id FROM @topology@.unit WHERE level = $1", vec![level.into()], |row| row.get(0)),
    };
    if ids.is_empty() {
        let unit = name.map_or("units".into(), |name| format!("unit \"{name}\""));
        let hint = format!("{}.unit lists the units. Case matters.", topology.schema);
        return Err(Error::argument(format!("level \"{level}\" has no {unit}"), hint));
    }
    let shapes = ("unit_id = ANY ($1)", || vec![ids.clone().into()]);
    topology.require_current_shapes(shapes).map(|()| ids.clone())
}

/// For the commit of a transaction that has changed these units, and added these steps of lineage.
pub fn follow_units(topology: &Topology, units: &[i64], lineage: &[i64]) -> Result<()> {
    if units.is_empty() || !topology.has_surface() {
        return Ok(());
    }
    let args = || vec![units.to_vec().into()];
    let sql = "SELECT FROM @topology@.surface_feature WHERE unit_id = ANY ($1) LIMIT 1";
    let has_features = || !topology.rows(sql, args(), |_| ()).is_empty();
    // Commits that only read the surface do not wait for each other. The wait may bring a new drape to light.
    if !has_features() {
        topology.execute("SELECT FROM @topology@.surface FOR SHARE", Vec::new);
    }
    if has_features() && lock(topology) {
        follow_features(topology, units, lineage)?;
    }
    relate(topology, ("unit_id = ANY ($1)", &args), Mode::Write).map(drop)
}

fn follow_features(topology: &Topology, units: &[i64], lineage: &[i64]) -> Result<()> {
    let sql = include_str!("../../sql/queries/inherited_surface.sql");
    let inherited =
        lineage.iter().flat_map(|&step| topology.write(sql, vec![step.into()], |row| extent(&row, 0)));
    let inherited = inherited.flatten().reduce(Bounds::union);
    let cases = orphans(topology, units);
    if !cases.is_empty() {
        let hint =
            "Take the feature away with eabnof.surface_remove in the same transaction, and assign it anew.";
        return Err(Error::BrokenReferences { cases, hint });
    }
    let stale = stale_drapes(topology, units);
    let together = if stale.len() > FEW || inherited.is_some() { stale.len().max(1) } else { 1 };
    for drapes in stale.chunks(together) {
        let Some(bounds) = drapes.iter().filter_map(|it| it.bounds).chain(inherited).reduce(Bounds::union)
        else {
            continue;
        };
        window::change(topology, topology.around(bounds), || {
            drapes.iter().for_each(|drape| drape.renew(topology));
            None
        })?;
    }
    inherited
        .filter(|_| stale.is_empty())
        .map_or(Ok(()), |bounds| window::refresh(topology, topology.around(bounds), None))
}

impl Stale {
    fn renew(&self, topology: &Topology) {
        match &self.outline {
            Some(outline) => topology.execute(
                "UPDATE @topology@.surface_feature SET geom = $2::@postgis@.geometry WHERE id = $1",
                || vec![self.id.into(), outline.as_slice().into()],
            ),
            None => topology
                .execute("DELETE FROM @topology@.surface_feature WHERE id = $1", || vec![self.id.into()]),
        }
    }
}

fn stale_drapes(topology: &Topology, units: &[i64]) -> Vec<Stale> {
    topology.rows(include_str!("../../sql/queries/stale_drapes.sql"), vec![units.to_vec().into()], |row| {
        Stale {
            id: row.get(0),
            outline: row.nullable(1),
            bounds: [1, 2].into_iter().filter_map(|column| extent(&row, column)).reduce(Bounds::union),
        }
    })
}

fn orphans(topology: &Topology, units: &[i64]) -> Vec<String> {
    topology.rows(
        include_str!("../../sql/queries/orphaned_surface.sql"),
        vec![units.to_vec().into()],
        |row| row.get(0),
    )
}

/// The features that do not fit their units, as `validate` words it.
pub fn stale_features(topology: &Topology) -> Vec<String> {
    let sql = "SELECT DISTINCT unit_id FROM @topology@.surface_feature WHERE unit_id IS NOT NULL";
    let units: Vec<i64> = topology.rows(sql, vec![], |row| row.get(0));
    let drapes = stale_drapes(topology, &units).into_iter();
    let drapes =
        drapes.map(|drape| format!("drape {} is not the outline of its unit; call eabnof.rebuild", drape.id));
    drapes.chain(orphans(topology, &units)).collect()
}

/// Of the polygons whose WKB is in a column.
fn extent(row: &Row, column: usize) -> Option<Bounds> {
    let polygons = wkb::read_polygons(&row.nullable::<Vec<u8>>(column)?, &Cancellable).ok()?;
    Bounds::around(polygons.iter().flat_map(Polygon3::corners).map(Point3::plan))
}

/// After a change of the ground.
pub fn relate_within(topology: &Topology, bounds: Bounds) -> Result<()> {
    let (condition, args) = ("outline OPERATOR(@postgis@.&&) $1::@postgis@.geometry", || box_arg(bounds));
    topology.require_current_shapes((&topology.sql(condition), args))?;
    let sql = format!("SELECT unit_id FROM @topology@.unit_shape WHERE {condition}");
    let units: Vec<i64> = topology.rows(&sql, args(), |row| row.get(0));
    if !units.is_empty() {
        relate(topology, ("unit_id = ANY ($1)", &|| vec![units.clone().into()]), Mode::Write)?;
    }
    Ok(())
}

/// Writes or checks the rows of `unit_ground` of some units.
pub fn relate(topology: &Topology, (condition, args): Units, mode: Mode) -> Result<Vec<Finding>> {
    let sql = topology.sql(&format!(
        "SELECT unit_id, {WKB} FROM @topology@.unit_shape WHERE geom IS NOT NULL AND {condition}"
    ));
    let mut rows = Vec::new();
    for (unit, shape) in topology.db.stream(&sql, args(), |row| (row.get::<i64>(0), row.get::<Vec<u8>>(1))) {
        let faces = wkb::read_shape(&shape, &Cancellable)?;
        let places = faces.iter().flat_map(Polygon3::corners).map(Point3::plan);
        let name = match topology.terrain(places, |terrain| terrain.relation(&faces))? {
            Some(Relation::Above) => "above",
            Some(Relation::Below) => "below",
            Some(Relation::Mixed) => "mixed",
            Some(Relation::OnSurface) => "on_surface",
            None => continue,
        };
        rows.push(vec![unit.into(), name.into()]);
    }
    let mut diff = TableDiff::open(topology, &UNIT_GROUND, (condition, args()), mode);
    diff.put(rows);
    Ok(Finding::all(topology, diff.finish()))
}
