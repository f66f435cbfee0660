//! The list of the sources that a topology was loaded from.

use super::{Mapping, Selection, SourceKind, drawn, on_ground};
use crate::db::{Args, QueryMode};
use crate::error::{Error, Result};
use crate::problem::{OF_CELLS, RowName};
use crate::store::Topology;
use pgrx::pg_sys::Oid;

pub const TABLE: &str = "@topology@.source";

pub struct Source {
    pub id: i64,
    /// As it was at the last load.
    pub name: String,
    /// `None` once the topology has been dumped and restored, or distributed: each node has OIDs of its own.
    pub(super) relation: Option<Oid>,
    pub level: String,
    pub key_name: String,
    pub mapping: Mapping,
    pub kind: SourceKind,
    /// Whether its footprints are rows of `footprint_part`.
    pub is_drawn: bool,
    /// Whether its heights count from the ground.
    pub is_on_ground: bool,
    /// For labels, the source whose cells they name.
    pub(super) faces_id: Option<i64>,
}

impl Source {
    pub fn all(topology: &Topology) -> Vec<Source> {
        let sql = "SELECT id, name, CASE WHEN home = s.tableoid THEN relation END, level, key_name,
                          geom_column, unit_column, bottom_column, top_column, height_column, kind, faces_id
                   FROM @topology@.source s LEFT JOIN @topology@.source_kind k USING (id) ORDER BY id";
        topology.rows(sql, vec![], |row| {
            let [geom, unit, bottom, top, height] = [5, 6, 7, 8, 9].map(|column| row.nullable(column));
            let mapping = Mapping { geom, unit, bottom, top, height, key: None };
            Source {
                id: row.get(0),
                name: row.get(1),
                relation: row.nullable(2).filter(|_| !topology.placement.is_distributed()),
                level: row.get(3),
                key_name: row.get(4),
                mapping,
                kind: row
                    .nullable::<String>(10)
                    .and_then(|name| SourceKind::named(&name))
                    .unwrap_or(SourceKind::Footprints),
                is_drawn: row.nullable::<String>(10).is_some_and(|kind| kind == drawn::KIND),
                is_on_ground: row.nullable::<String>(10).is_some_and(|kind| kind == on_ground::KIND),
                faces_id: row.nullable(11),
            }
        })
    }

    /// The one that a tracked table feeds.
    pub fn with_id(topology: &Topology, id: i64, relation: Oid) -> Result<Source> {
        if let Some(source) = Source::all(topology).into_iter().find(|source| source.id == id) {
            return Ok(source);
        }
        let name = topology.db.relation(relation)?.name;
        Err(Error::Damaged {
            message: format!("topology {} tracks {name}, but does not list it as a source", topology.schema),
            hint: "Load it again, or call eabnof.untrack.",
        })
    }

    /// The sources that name its cells: one at most, except in the middle of a load.
    pub fn labels(&self, topology: &Topology) -> impl Iterator<Item = Source> + use<> {
        let id = self.id;
        Source::all(topology).into_iter().filter(move |source| source.faces_id == Some(id))
    }

    /// The source of faces whose cells depend on this one, which may be that source itself.
    pub fn faces(&self, topology: &Topology) -> Option<Source> {
        let id = if self.kind == SourceKind::Faces { self.id } else { self.faces_id? };
        Source::all(topology).into_iter().find(|source| source.id == id)
    }

    pub fn loaded_from(topology: &Topology, relation: Oid) -> Result<Source> {
        let name = topology.db.relation(relation)?.name;
        Source::find(topology, Some(relation), &name).ok_or_else(|| {
            Error::argument(
                format!("{name} is not a source of topology {}", topology.schema),
                "Load it with eabnof.extrude, eabnof.add_parcels, eabnof.add_solids or eabnof.add_faces first.",
            )
        })
    }

    /// By a name that the caller's path resolves, or else by the name in the list.
    pub fn named(topology: &Topology, name: &str) -> Result<Source> {
        if drawn::sources(topology).any(|source| source.name == name) {
            let hint = format!("Delete its rows from {}.footprint_part.", topology.schema);
            return Err(Error::argument(format!("{name} was drawn, and not loaded"), hint));
        }
        let sql = "SELECT pg_catalog.to_regclass($1)::pg_catalog.oid";
        let relation =
            topology.db.under(QueryMode::View).first(sql, vec![name.into()], |row| row.nullable(0)).flatten();
        let full_name = relation.and_then(|relation| topology.db.relation(relation).ok()).map(|it| it.name);
        Source::find(topology, relation, full_name.as_deref().unwrap_or(name)).ok_or_else(|| {
            let hint = format!("Give a name as it stands in {}.", topology.sql(TABLE));
            Error::argument(format!("{name} is not a source of topology {}", topology.schema), hint)
        })
    }

    pub(super) fn find(topology: &Topology, relation: Option<Oid>, name: &str) -> Option<Source> {
        let is_same = |source: &Source| relation.is_some() && source.relation == relation;
        let matches =
            Source::all(topology).into_iter().filter(|source| is_same(source) || source.name == name);
        matches.max_by_key(is_same)
    }

    /// A table that has taken over its name is not its own, if that is another source.
    pub fn readable_relation(&self, topology: &Topology) -> Option<Oid> {
        let name = if self.is_drawn { topology.sql("@topology@.drawn_part") } else { self.name.clone() };
        let args = vec![self.relation.into(), name.into()];
        topology
            .db
            .first(include_str!("../../sql/queries/readable_source.sql"), args, |row| row.get(0))
            .filter(|&relation| {
                Source::all(topology)
                    .iter()
                    .all(|other| other.id == self.id || other.relation != Some(relation))
            })
    }

    /// The condition that the copies of its rows meet, or of some of them.
    pub fn rows(&self, selection: Option<&Selection>) -> (&'static str, Args<'static>) {
        let Some(selection) = selection else {
            return ("source_id = $1", vec![self.id.into()]);
        };
        let mut args = vec![self.id.into(), Vec::from_iter(selection.identities()).into()];
        if !selection.is_by_unit {
            // With ANY, a planner that has no statistics uses only the first column of an index on both.
            return ("(source_id, source_key) IN (SELECT $1, unnest($2))", args);
        }
        args.push(selection.contains(&None).into());
        ("source_id = $1 AND (unit = ANY ($2) OR unit IS NULL AND $3)", args)
    }

    /// The same in `input_rejected`, for the rows that could not be read.
    pub fn bad_rows(&self, selection: Option<&Selection>) -> (String, Args<'static>) {
        let (condition, args) = self.rows(selection);
        (format!("{condition} AND NOT {OF_CELLS}"), args)
    }

    pub fn row(&self, key: String, unit: Option<String>) -> RowName {
        let (source, key_name, level) = (self.name.clone(), self.key_name.clone(), self.level.clone());
        RowName { source_id: self.id, source, key_name, key, level, unit }
    }
}
