//! The list of the sources that a topology was loaded from.

use super::{LONGEST_NAME, Mapping, Reader};
use crate::error::{Error, Result};
use crate::problem::RowName;
use crate::store::Topology;
use pgrx::notice;
use pgrx::pg_sys::Oid;

const TABLE: &str = "@topology@.source";

pub struct Source {
    pub id: i64,
    /// As it was at the last load.
    pub name: String,
    /// `None` once the topology has been dumped and restored.
    relation: Option<Oid>,
    pub level: String,
    pub key_name: String,
    pub mapping: Mapping,
}

impl Source {
    pub fn all(topology: &Topology) -> Vec<Source> {
        let sql = "SELECT id, name, CASE WHEN home = tableoid THEN relation END, level, key_name,
                          geom_column, unit_column, bottom_column, top_column, height_column
                   FROM @topology@.source ORDER BY id";
        topology.db.rows(&topology.sql(sql), vec![], |row| {
            let [geom, unit, bottom, top, height] = [5, 6, 7, 8, 9].map(|column| row.nullable(column));
            let mapping = Mapping { geom, unit, bottom, top, height };
            Source {
                id: row.get(0),
                name: row.get(1),
                relation: row.nullable(2),
                level: row.get(3),
                key_name: row.get(4),
                mapping,
            }
        })
    }

    /// Adds a source, or replaces the one that is the same relation or else has the same name.
    pub fn register(topology: &Topology, reader: &Reader, level: Option<String>) -> Result<Source> {
        let level = level.unwrap_or_else(|| reader.bare_name.clone());
        if level.trim().is_empty() || level.len() > LONGEST_NAME {
            let hint = format!("Give a name of 1 to {LONGEST_NAME} bytes, such as 'flats'.");
            return Err(Error::argument("level is blank or too long", hint));
        }
        let known = Source::find(topology, Some(reader.relation), &reader.name);
        if let Some(known) = known.as_ref().filter(|known| known.level != level) {
            notice!("the units of {} move from level \"{}\" to level \"{level}\"", reader.name, known.level);
        }
        let Reader { relation, name, key_name, mapping, .. } = reader;
        let mut args = vec![known.map(|known| known.id).into(), topology.sql(TABLE).into()];
        args.extend([
            name.as_str().into(),
            (*relation).into(),
            level.as_str().into(),
            key_name.as_str().into(),
        ]);
        args.extend(
            [&mapping.geom, &mapping.unit, &mapping.bottom, &mapping.top, &mapping.height]
                .map(|c| c.as_deref().into()),
        );
        let sql = topology.sql(include_str!("../../sql/queries/save_source.sql"));
        let id = topology.db.first(&sql, args, |row| row.get(0)).expect("an upsert returns its row");
        Ok(Source {
            id,
            name: name.clone(),
            relation: Some(*relation),
            level,
            key_name: key_name.clone(),
            mapping: mapping.clone(),
        })
    }

    /// By a name that the caller's path resolves, or else by the name in the list.
    pub fn named(topology: &Topology, name: &str) -> Result<Source> {
        let sql = "SELECT pg_catalog.to_regclass($1)::pg_catalog.oid";
        let relation =
            topology.db.on_callers_path().first(sql, vec![name.into()], |row| row.nullable(0)).flatten();
        let full_name =
            relation.and_then(|relation| Reader::names(&topology.db, relation)).map(|names| names.0);
        Source::find(topology, relation, full_name.as_deref().unwrap_or(name)).ok_or_else(|| {
            let hint = format!("Give a name as it stands in {}.", topology.sql(TABLE));
            Error::argument(format!("{name} is not a source of topology {}", topology.schema), hint)
        })
    }

    fn find(topology: &Topology, relation: Option<Oid>, name: &str) -> Option<Source> {
        let is_same = |source: &Source| relation.is_some() && source.relation == relation;
        let matches =
            Source::all(topology).into_iter().filter(|source| is_same(source) || source.name == name);
        matches.max_by_key(is_same)
    }

    /// Deletes it from the list, with the copy of its rows.
    pub fn remove(self, topology: &Topology) {
        for (table, column) in
            [("input_footprint", "source_id"), ("input_rejected", "source_id"), ("source", "id")]
        {
            let sql = topology.sql(&format!("DELETE FROM @topology@.{table} WHERE {column} = $1"));
            topology.db.execute(&sql, || vec![self.id.into()]);
        }
    }

    pub fn readable_relation(&self, topology: &Topology) -> Option<Oid> {
        let args = vec![self.relation.into(), self.name.as_str().into()];
        topology.db.first(include_str!("../../sql/queries/readable_source.sql"), args, |row| row.get(0))
    }

    pub fn row(&self, key: String, unit: Option<String>) -> RowName {
        let (source, key_name, level) = (self.name.clone(), self.key_name.clone(), self.level.clone());
        RowName { source_id: self.id, source, key_name, key, level, unit }
    }
}
