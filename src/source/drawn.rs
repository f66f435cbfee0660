//! The parts that are drawn in `footprint_part`: one source for each level, all in one table of the topology.

use super::{Mapping, Reader, Source, SourceKind, check_name};
use crate::error::Result;
use crate::store::Topology;
use pgrx::pg_sys::Oid;

/// As `source_kind.kind` has it.
pub const KIND: &str = "drawn";

pub fn sources(topology: &Topology) -> impl Iterator<Item = Source> + use<> {
    Source::all(topology).into_iter().filter(|source| source.is_drawn)
}

/// Reads the parts of one level, as the caller or as `owner`.
pub fn reader(topology: &Topology, level: &str, owner: Option<Oid>) -> Result<Reader> {
    let args = vec![topology.sql("@topology@.drawn_part").into()];
    let relation: Oid = topology.rows("SELECT $1::regclass::oid", args, |row| row.get(0)).remove(0);
    let [geom, unit, bottom, top] = ["geom", "unit", "bottom", "top"].map(|column| Some(column.into()));
    let mapping = Mapping { geom, unit, bottom, top, height: None, key: Some(vec!["id".into()]) };
    Ok(Reader::new(topology, relation, SourceKind::Footprints, mapping, owner)?.of_level(level))
}

/// Lists a source for each of these levels that lacks one. The topology must be locked.
pub fn register(topology: &Topology, levels: &[String]) -> Result<()> {
    let known = Vec::from_iter(sources(topology).map(|source| source.level));
    for level in levels.iter().filter(|level| !known.contains(level)) {
        check_name("level", level)?;
        let args =
            || vec![level.as_str().into(), format!("{}.footprint_part ({level})", topology.schema).into()];
        topology.execute(include_str!("../../sql/queries/drawn_source.sql"), args);
        topology.list_level(level, false);
    }
    Ok(())
}

/// The levels that have any part.
pub fn levels(topology: &Topology) -> Vec<String> {
    topology.rows("SELECT DISTINCT level FROM @topology@.drawn_part ORDER BY 1", vec![], |row| row.get(0))
}
