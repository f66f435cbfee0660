//! Finds relations in the catalogs, as they are now.

use super::Db;
use crate::error::{Error, Result};
use pgrx::pg_sys::Oid;

/// One that has rows to read.
pub struct Relation {
    /// With its schema, and quoted where SQL needs that.
    pub name: String,
    pub bare_name: String,
    pub is_table: bool,
}

impl Db {
    pub fn relation(&self, relation: Oid) -> Result<Relation> {
        let sql = include_str!("../../sql/queries/relation.sql");
        let found = self.as_of_latest(|| {
            self.first(sql, vec![relation.into()], |row| Relation {
                name: row.get(0),
                bare_name: row.get(1),
                is_table: row.get(2),
            })
        });
        found.ok_or_else(|| Error::argument("source is not a table or a view", "Name a table or a view."))
    }

    /// The table `topology_settings` of a schema, if that is a topology.
    pub fn settings_table(&self, schema: &str) -> Option<Oid> {
        let sql = "SELECT relation FROM eabnof._settings_tables WHERE name = $1";
        self.as_of_latest(|| self.first(sql, vec![schema.into()], |row| row.get(0)))
    }
}
