//! What a topology needs for Citus to distribute it, and what it cannot do afterwards.

use super::{Topology, triggers};
use crate::citus::{Home, is_installed, is_ready, locally};
use crate::db::{QueryMode, as_role};
use crate::error::{Error, Result};

/// Citus refuses triggers that depend on an extension. So it distributes no register that has not been through here.
pub fn prepare_for_citus(topology: &Topology) {
    let (db, sql) = (&topology.db, include_str!("../../sql/citus/dependent_triggers.sql"));
    if !is_ready(db) {
        return;
    }
    let args = vec![topology.schema.as_str().into()];
    let statements = db.as_of_latest(|| db.rows(sql, args, |row| (row.get::<String>(0), row.get(1))));
    if statements.is_empty() {
        return;
    }
    let run = |sql: &str| locally(|| db.under(QueryMode::Script).execute(sql, Vec::new));
    statements.iter().for_each(|(statement, owner)| as_role(*owner, || run(statement)));
    // No worker could make these when it first needs them.
    triggers::check_at_commit(topology, true);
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
