//! The indexes that are built once a topology has rows.

use super::Topology;
use super::chunks::with_extents_only;
use super::schema::word_after;
use crate::db::QueryMode;
use eabnof_kernel::Watcher;
use pgrx::pg_sys::Oid;
use std::collections::HashMap;

pub const OF_UNITS: &str = include_str!("../../sql/topology/indexes.sql");
pub const OF_SURFACE: &str = include_str!("../../sql/topology/surface_indexes.sql");

/// Builds the indexes of a script that are missing, as the owner of each table. That blocks no reader.
pub fn build(topology: &Topology, script: &str) {
    let sql = "SELECT relname::text, relowner FROM pg_class WHERE relnamespace = $1::regnamespace";
    let owners = topology.db.as_of_latest(|| {
        topology.db.rows(sql, vec![topology.schema.as_str().into()], |row| (row.get(0), row.get(1)))
    });
    let owners = HashMap::<String, Oid>::from_iter(owners);
    for statement in script.lines() {
        let [table, index] =
            ["ON @topology@.", "CREATE INDEX "].map(|prefix| owners.get(word_after(statement, prefix)?));
        if let (Some(&owner), None) = (table, index) {
            topology.placement.alter_as(owner, || {
                topology.progress.stage("indexing");
                let db = topology.db.under(QueryMode::Script);
                with_extents_only(|| db.execute(&topology.sql(statement), Vec::new));
            });
        }
    }
}
