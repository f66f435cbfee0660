//! Where a topology is, what it needs for Citus to distribute it, and what it cannot do afterwards.

use super::forwarding::is_forwarded;
use super::library::{is_installed, is_shell};
use super::node::{is_ready, locally};
use super::{sequences, shards};
use crate::db::{Db, QueryMode, as_role};
use crate::error::{Error, Result};
use pgrx::pg_sys::Oid;

/// Where the rows of a topology are.
pub struct Placement {
    db: Db,
    /// Quoted where SQL needs that.
    pub(super) schema: String,
    /// Its table `topology_settings`.
    pub(super) settings: Oid,
    home: Home,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    /// In its own tables.
    Plain,
    /// In shards on this node.
    Here,
    Elsewhere,
}

/// What cannot be done to a topology that has shards.
#[derive(Clone, Copy)]
pub enum Deed {
    AddTriggers,
    EditSurface,
    Migrate,
}

impl Placement {
    pub fn of(db: &Db, schema: &str, settings: Oid) -> Placement {
        let home = match is_shell(settings) {
            true => shards::local(db, settings).map_or(Home::Elsewhere, |_| Home::Here),
            false => Home::Plain,
        };
        Placement { db: db.under(QueryMode::Cached), schema: schema.into(), settings, home }
    }

    /// Whether Citus has placed the schema on a node.
    pub fn is_distributed(&self) -> bool {
        self.home != Home::Plain
    }

    /// Whether any of its tables has its rows in a shard, and never in its own heap. A user can distribute a single one.
    /// On a server without Citus, this reads one flag.
    pub fn has_shards(&self) -> bool {
        let sql = "SELECT FROM pg_dist_partition JOIN pg_class c ON c.oid = logicalrelid WHERE relnamespace = $1::regnamespace";
        let args = || vec![self.schema.as_str().into()];
        self.is_distributed()
            || is_installed() && self.db.as_of_latest(|| self.db.first(sql, args(), |_| ())).is_some()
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

    pub fn permit(&self, deed: Deed) -> Result<()> {
        if !self.has_shards() {
            return Ok(());
        }
        let redistribute =
            "Restore a dump of its schema, call eabnof.upgrade_topology, and distribute it again.";
        let (consequence, hint) = match deed {
            Deed::AddTriggers => ("it cannot be given the triggers that it lacks", redistribute),
            Deed::EditSurface => {
                ("its surface cannot be edited", "Finish the surface before you distribute the schema.")
            }
            Deed::Migrate => ("it cannot be migrated from its older format", redistribute),
        };
        Err(Error::Distributed {
            message: format!("topology {} is distributed, so {consequence}", self.schema),
            hint,
        })
    }

    /// Runs `work`, which alters a table, as its owner. Citus has a connection for each role, so a distributed
    /// table is altered as the caller, and not at all in a call that Citus runs.
    pub fn alter_as(&self, owner: Oid, work: impl FnOnce()) {
        if !self.is_distributed() {
            as_role(owner, work);
        } else if !is_forwarded() {
            work();
        }
    }

    /// Citus refuses triggers that depend on an extension. So it distributes no register that has not been through here.
    /// `add_triggers` is then called for those that are otherwise made when first needed, as no worker could do that.
    pub fn make_distributable(&self, add_triggers: impl FnOnce()) {
        if !is_ready(&self.db) {
            return;
        }
        let statements = self.statements(include_str!("../../sql/citus/dependent_triggers.sql"));
        if !statements.is_empty() {
            locally(|| self.run(&statements));
            add_triggers();
        }
    }

    /// Citus keeps a new trigger on TRUNCATE to the shell. This gives it to the shard, at the topology's home.
    /// It fails if the shells lack any too: `missing` has the statements that would make those.
    pub fn complete_shards(&self, missing: &[(String, Oid)]) -> Result<()> {
        self.run(&self.statements(include_str!("../../sql/citus/truncate_triggers.sql")));
        // Only the coordinator has the trigger of the view.
        if missing.iter().all(|(sql, _)| sql.contains("INSTEAD OF")) {
            Ok(())
        } else {
            self.permit(Deed::AddTriggers)
        }
    }

    /// Comes before each write, so that no id is given twice. `owner` finds the role that may set the sequences.
    pub fn resume_sequences(&self, owner: impl FnOnce() -> Oid) {
        if self.home == Home::Here {
            as_role(owner(), || sequences::resume(&self.db, &self.schema, self.settings));
        }
    }

    /// Those that a query makes for the schema, each with the role that must run it.
    fn statements(&self, query: &str) -> Vec<(String, Oid)> {
        let args = vec![self.schema.as_str().into()];
        self.db.as_of_latest(|| self.db.rows(query, args, |row| (row.get(0), row.get(1))))
    }

    fn run(&self, statements: &[(String, Oid)]) {
        for (statement, owner) in statements {
            as_role(*owner, || self.db.under(QueryMode::Script).execute(statement, Vec::new));
        }
    }
}
