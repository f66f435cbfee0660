//! Topologies whose schema Citus has placed on a worker.

mod library;

pub use library::detect;

use crate::store::Topology;

impl Topology {
    /// Whether any of its tables is a shell: a table of Citus, whose rows are in a shard and never in its own heap.
    /// On a server without Citus, this reads one flag.
    pub fn is_distributed(&self) -> bool {
        let sql = "SELECT FROM pg_dist_partition JOIN pg_class c ON c.oid = logicalrelid WHERE relnamespace = $1::regnamespace";
        let args = || vec![self.schema.as_str().into()];
        library::is_installed() && self.db.as_of_latest(|| self.db.first(sql, args(), |_| ())).is_some()
    }
}
