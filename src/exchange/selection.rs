//! Which units an export holds, and the scene around them.

use crate::error::{Error, Result};
use crate::limits::unusable;
use crate::store::Topology;
use eabnof_formats::{Catalogue, Crs, Entry, Scene};
use eabnof_kernel::Point3;
use eabnof_kernel::space::Box3;
use std::collections::HashMap;

pub struct Selection {
    pub topology: Topology,
    pub catalogue: Catalogue,
    pub scene: Scene,
    pub is_of_one_level: bool,
    /// The parts of `within`, in the topology's SRID.
    pub region: Option<Vec<Vec<u8>>>,
}

impl Selection {
    /// Sees the topology as the calling statement does.
    pub fn new(topology: Option<&str>, level: Option<&str>, within: Option<&[u8]>) -> Result<Selection> {
        let topology = Topology::open(topology)?;
        let (entries, scene, region) = topology.db.as_of_statement(|| -> Result<_> {
            let region = within.map(|within| region(&topology, within)).transpose()?;
            let (mut entries, bounds) = entries(&topology, level, region.clone());
            if let Some(level) = level.filter(|_| entries.is_empty()) {
                require_level(&topology, level)?;
            }
            find_parents(&topology, &mut entries);
            Ok((entries, scene(&topology, bounds), region))
        })?;
        Ok(Selection {
            topology,
            catalogue: Catalogue::new(entries),
            scene,
            is_of_one_level: level.is_some(),
            region,
        })
    }
}

fn entries(
    topology: &Topology,
    level: Option<&str>,
    region: Option<Vec<Vec<u8>>>,
) -> (Vec<Entry>, Option<Box3>) {
    let mut args = vec![level.into()];
    let mut condition = "true";
    if let Some(region) = region {
        args.push(region.into());
        condition = include_str!("../../sql/queries/exported_near.sql");
    }
    let sql =
        topology.sql(&include_str!("../../sql/queries/exported_units.sql").replace("@condition@", condition));
    let mut bounds = None;
    let entries = Vec::from_iter(topology.db.stream(&sql, args, |row| {
        if let Some(corners) = row.nullable::<Vec<f64>>(3) {
            let own = box_of(&corners);
            bounds = Some(own.union(bounds.unwrap_or(own)));
        }
        Entry { id: row.get(0), level: row.get(1), name: row.get(2), parent_id: None }
    }));
    (entries, bounds)
}

/// Takes the x, y and z of each corner.
pub fn box_of(corners: &[f64]) -> Box3 {
    Box3::around(corners.as_chunks().0.iter().copied().map(Point3::nearest))
}

/// The parts of `within`, in the topology's SRID.
fn region(topology: &Topology, within: &[u8]) -> Result<Vec<Vec<u8>>> {
    let sql = "SELECT part, fault FROM eabnof._region($1::@postgis@.geometry, $2) LEFT JOIN unnest(parts) part ON true";
    let parts = topology.rows(sql, vec![within.into(), topology.srid.into()], |row| {
        match row.nullable::<String>(1) {
            None => Ok(row.nullable(0)),
            Some(fault) => Err(unusable(
                "within",
                &fault,
                "Give a geometry near the units, in the topology's SRID or one that transforms to it.",
            )),
        }
    });
    parts.into_iter().filter_map(Result::transpose).collect()
}

fn require_level(topology: &Topology, level: &str) -> Result<()> {
    let levels: Vec<String> =
        topology.rows("SELECT name FROM @topology@.level ORDER BY 1", vec![], |row| row.get(0));
    if levels.iter().any(|known| known == level) {
        return Ok(());
    }
    let hint = match &levels[..] {
        [] => "It has no levels, as nothing is loaded.".into(),
        _ => format!("Give NULL for all levels, or one of: {}.", levels.join(", ")),
    };
    Err(Error::argument(format!("topology {} has no level \"{level}\"", topology.schema), hint))
}

fn find_parents(topology: &Topology, entries: &mut [Entry]) {
    let sql = include_str!("../../sql/queries/exported_parents.sql");
    for chunk in entries.chunks_mut(crate::db::CHUNK) {
        let ids = Vec::from_iter(chunk.iter().map(|entry| entry.id));
        let found = topology.rows(sql, vec![ids.into()], |row| (row.get::<i64>(0), row.nullable(1)));
        let parents: HashMap<i64, Option<i64>> = found.into_iter().collect();
        chunk.iter_mut().for_each(|entry| entry.parent_id = parents.get(&entry.id).copied().flatten());
    }
}

fn scene(topology: &Topology, bounds: Option<Box3>) -> Scene {
    let sql = include_str!("../../sql/queries/reference_system.sql");
    let mut systems = topology.rows(sql, vec![topology.srid.into()], |row| {
        let listed = row.nullable::<String>(0).zip(row.nullable(1));
        (listed.and_then(|(authority, code)| Crs::new(&authority, code)), [row.get(2), row.get(3)])
    });
    let (crs, metres) = systems.pop().unwrap_or((None, [1.0; 2]));
    if crs.is_none() && topology.srid != 0 {
        pgrx::notice!(
            "SRID {} has no authority and code in spatial_ref_sys, so the export cannot name it",
            topology.srid
        );
    }
    Scene { title: topology.name.clone(), crs, metres, bounds }
}
