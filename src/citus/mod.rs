//! Topologies whose schema Citus has placed on a worker.
//!
//! Citus leaves a shell of each table on every node, and the rows in a shard on one. All our work is done on that
//! node, its home, and on the shards themselves. So locks, snapshots and deferred triggers are those of one server.
//! `crate::remote` sends a call there, `shards` puts shards in the place of shells, and `relay` makes users' own writes safe.

mod columns;
mod forwarding;
mod library;
mod relay;
mod shards;
mod triggers;

pub use forwarding::{INTENDED, forwarding, is_forwarded, require_intended};
pub use library::{is_installed, is_shell};
pub use relay::document;
pub use shards::storage;
pub use triggers::subject;

use crate::db::{Db, with_settings};
use pgrx::pg_sys::Oid;

/// Where the rows of a topology are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In its own tables.
    Plain,
    /// In shards on this node.
    Here,
    Elsewhere,
}

impl Home {
    /// By its table of settings.
    pub fn of(db: &Db, settings: Oid) -> Home {
        if !is_shell(settings) {
            return Home::Plain;
        }
        shards::local(db, settings).map_or(Home::Elsewhere, |_| Home::Here)
    }
}

/// On a server without Citus, this sets one flag and no hook.
pub fn start() {
    library::detect();
    if library::is_loaded() {
        forwarding::define_setting();
        shards::hook();
        relay::hook();
    }
}

/// Whether this node is one of a cluster, and not its coordinator.
pub fn is_worker() -> bool {
    is_installed()
        && Db::new().first("SELECT FROM pg_dist_local_group WHERE groupid <> 0", vec![], |_| ()).is_some()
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
