//! Topologies whose schema Citus has placed on a worker.
//!
//! Citus leaves a shell of each table on every node, and the rows in a shard on one. All our work is done on that
//! node, its home, and on the shards themselves. So locks, snapshots and deferred triggers are those of one server.
//! `forward` sends a call there, `shards` puts shards in the place of shells, and `relay` makes users' own writes safe.

mod answer;
mod columns;
mod forward;
mod library;
mod prepare;
mod relay;
mod sequences;
mod shards;
mod triggers;

pub use answer::Answer;
pub use forward::{Remote, for_ddl, is_forwarded, reading, require_intended, writing};
pub use library::{is_installed, is_shell};
pub use prepare::{is_ready, locally, prepare};
pub use relay::document;
pub use sequences::resume_sequences;
pub use shards::{on_shards, storage};
pub use triggers::{complete_shards, subject};

use crate::db::Db;
use crate::error::{Error, Result};
use crate::store::Topology;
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
        forward::define_setting();
        shards::hook();
        relay::hook();
    }
}

/// Whether this node is one of a cluster, and not its coordinator.
pub fn is_worker() -> bool {
    is_installed()
        && Db::new().first("SELECT FROM pg_dist_local_group WHERE groupid <> 0", vec![], |_| ()).is_some()
}

impl Topology {
    /// Whether any of its tables is a shell: a table of Citus, whose rows are in a shard and never in its own heap.
    /// On a server without Citus, this reads one flag.
    pub fn is_distributed(&self) -> bool {
        let sql = "SELECT FROM pg_dist_partition JOIN pg_class c ON c.oid = logicalrelid WHERE relnamespace = $1::regnamespace";
        let args = || vec![self.schema.as_str().into()];
        self.home != Home::Plain
            || is_installed() && self.db.as_of_latest(|| self.db.first(sql, args(), |_| ())).is_some()
    }

    /// For what cannot be done once it is distributed.
    pub fn require_undistributed(&self, deed: &str, hint: &'static str) -> Result<()> {
        let refusal = || Error::Distributed {
            message: format!("topology {} is distributed, so {deed}", self.schema),
            hint,
        };
        if self.is_distributed() { Err(refusal()) } else { Ok(()) }
    }

    pub fn require_at_home(&self) -> Result<()> {
        if self.home != Home::Elsewhere {
            return Ok(());
        }
        Err(Error::Distributed {
            message: format!("topology {} is on another node of the cluster", self.schema),
            hint: "Call eabnof.untrack for each table outside its schema. Commit its changes before you distribute it.",
        })
    }
}
