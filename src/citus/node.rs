//! What this node is to its cluster.

use super::library::is_installed;
use crate::db::{Db, with_settings};
use crate::error::{Error, Result};

/// Whether this node is one of a cluster, and not its coordinator.
pub fn is_worker() -> bool {
    is_installed()
        && Db::new().first("SELECT FROM pg_dist_local_group WHERE groupid <> 0", vec![], |_| ()).is_some()
}

/// For a question about all topologies.
pub fn require_coordinator() -> Result<()> {
    if !is_worker() {
        return Ok(());
    }
    Err(Error::Distributed {
        message: "a worker does not know of all topologies".into(),
        hint: "Ask the coordinator, in a query that names no distributed table.",
    })
}

/// Whether the database has Citus, and a version of our SQL that knows of it.
pub fn is_ready(db: &Db) -> bool {
    let sql = "SELECT FROM pg_extension WHERE extname = 'eabnof' AND extversion NOT IN ('0.1.0', '0.2.0')";
    is_installed() && db.as_of_latest(|| db.first(sql, vec![], |_| ())).is_some()
}

/// Keeps Citus from passing on what `work` creates, or from distributing a schema that is half made.
pub fn locally<T>(work: impl FnOnce() -> T) -> T {
    let settings =
        [(c"citus.enable_ddl_propagation", c"off"), (c"citus.enable_schema_based_sharding", c"off")];
    if is_installed() { with_settings(&[&settings], work) } else { work() }
}
