//! Gives the planner statistics after a load, as autovacuum may take minutes to come by.

use super::Topology;
use super::chunks::with_extents_only;
use super::tables::Table;
use crate::db::{QueryMode, with_settings};
use eabnof_kernel::Watcher;

/// A table that has had fewer rows written is left to autovacuum.
const MANY_ROWS: usize = 1000;

/// Takes each table with the number of rows that were written. The topology must be locked.
pub fn refresh(topology: &Topology, written: impl Iterator<Item = (&'static Table, usize)>) {
    let sql = "SELECT FROM pg_class WHERE oid = $1::regclass AND reltuples < 10 * $2";
    let is_stale = |name: &String, count: usize| {
        count >= MANY_ROWS
            && !topology.rows(sql, vec![name.as_str().into(), (count as i64).into()], |_| ()).is_empty()
    };
    let names = written.map(|(table, count)| (topology.sql(&table.sql_name()), count));
    let names = Vec::from_iter(names.filter(|(name, count)| is_stale(name, *count)).map(|(name, _)| name));
    if names.is_empty() || topology.placement.has_shards() {
        return;
    }
    topology.progress.stage("gathering statistics");
    // A sample of 3,000 rows takes a tenth of the usual time, and is enough to choose a join.
    let sample = [(c"default_statistics_target", c"10")];
    let analyze =
        || topology.db.under(QueryMode::Uncached).execute(&format!("ANALYZE {}", names.join(", ")), Vec::new);
    topology.as_owner(|| with_settings(&[&sample], || with_extents_only(analyze)));
}
