//! Puts a source on the list, and takes it off.

use super::list::TABLE;
use super::{Mapping, Reader, Source, SourceKind, check_name, on_ground};
use crate::error::{Error, Result};
use crate::store::Topology;
use pgrx::notice;

impl Source {
    /// Adds a source, or replaces the one that is the same relation or else has the same name.
    pub fn register(
        topology: &Topology,
        reader: &Reader,
        level: Option<String>,
        faces_id: Option<i64>,
    ) -> Result<Source> {
        let level = level.unwrap_or_else(|| reader.bare_name.clone());
        check_name("level", &level)?;
        let known = Source::find(topology, Some(reader.relation), &reader.name);
        if let Some(known) = &known {
            if known.faces_id != faces_id {
                let message = format!(
                    "{} is already a source of {} in topology {}",
                    reader.name,
                    known.kind.name(),
                    topology.schema
                );
                return Err(Error::argument(message, "Load a view of it, or call eabnof.unload first."));
            }
            if known.level != level && faces_id.is_none() {
                notice!(
                    "the units of {} move from level \"{}\" to level \"{level}\"",
                    reader.name,
                    known.level
                );
            }
            if known.kind != reader.kind {
                notice!(
                    "the {} of {} take the place of its {}",
                    reader.kind.name(),
                    reader.name,
                    known.kind.name()
                );
                known.clear(topology);
            }
        }
        let source = Source::save(topology, known.map(|known| known.id), reader, level, faces_id);
        if source.kind != SourceKind::Footprints {
            topology.execute(
                "INSERT INTO @topology@.source_kind VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                || vec![source.id.into(), source.kind.name().into(), faces_id.into()],
            );
        }
        topology.list_level(&source.level, source.kind == SourceKind::Parcels);
        Ok(source)
    }

    /// Whether its names are those that the relation and its columns have now.
    pub fn describes(&self, reader: &Reader) -> bool {
        let mapping = Mapping { key: None, ..reader.mapping.clone() };
        (&self.name, &self.key_name, &self.mapping) == (&reader.name, &reader.key_name, &mapping)
    }

    pub fn redescribed(self, topology: &Topology, reader: &Reader) -> Source {
        Source {
            is_on_ground: self.is_on_ground,
            ..Source::save(topology, Some(self.id), reader, self.level, self.faces_id)
        }
    }

    /// Records where the heights of its footprints count from.
    pub fn set_on_ground(&mut self, topology: &Topology, is_on_ground: bool) {
        self.is_on_ground = is_on_ground;
        let sql = match is_on_ground {
            true => "INSERT INTO @topology@.source_kind VALUES ($1, $2) ON CONFLICT DO NOTHING",
            false => "DELETE FROM @topology@.source_kind WHERE id = $1 AND kind = $2",
        };
        if is_on_ground || topology.has_surface() {
            topology.execute(sql, || vec![self.id.into(), on_ground::KIND.into()]);
        }
    }

    fn save(
        topology: &Topology,
        id: Option<i64>,
        reader: &Reader,
        level: String,
        faces_id: Option<i64>,
    ) -> Source {
        let Reader { relation, name, key_name, mapping, .. } = reader;
        let mut args = vec![id.into(), topology.sql(TABLE).into()];
        args.extend([
            name.as_str().into(),
            (*relation).into(),
            level.as_str().into(),
            key_name.as_str().into(),
        ]);
        args.extend(mapping.roles().take(5).map(Into::into));
        let id = topology
            .write(include_str!("../../sql/queries/save_source.sql"), args, |row| row.get(0))
            .remove(0);
        Source {
            id,
            name: name.clone(),
            relation: Some(*relation),
            level,
            key_name: key_name.clone(),
            mapping: mapping.clone(),
            kind: reader.kind,
            is_drawn: false,
            is_on_ground: false,
            faces_id,
        }
    }

    /// Deletes it from the list, with the copy of its rows.
    pub fn remove(self, topology: &Topology) {
        self.clear(topology);
        self.delete_from(topology, "source", "id");
    }

    /// Deletes the copy of its rows.
    pub fn clear(&self, topology: &Topology) {
        topology.input_tables().iter().for_each(|table| self.delete_from(topology, table, "source_id"));
        self.delete_from(topology, "source_kind", "id");
        self.delete_from(topology, "row_cut", "source_id");
    }

    fn delete_from(&self, topology: &Topology, table: &str, column: &str) {
        topology
            .execute(&format!("DELETE FROM @topology@.{table} WHERE {column} = $1"), || vec![self.id.into()]);
    }
}
