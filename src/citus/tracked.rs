//! What Citus asks of a table that a topology tracks.
//!
//! It cannot carry the `FROM` of a trigger to its workers. So where it is installed, the anchor of a table in the
//! topology's own schema has none, and stands for the topology beside it.

use super::forwarding::is_forwarded;
use super::library::is_shell;
use super::node::is_ready;
use super::placement::Placement;
use crate::db::{Db, QueryMode};
use crate::error::{Error, Result};
use pgrx::pg_sys::Oid;

/// A user's table that is tracked, or is about to be.
pub struct TrackedTable<'a> {
    db: &'a Db,
    relation: Oid,
}

impl TrackedTable<'_> {
    pub fn new(db: &Db, relation: Oid) -> TrackedTable<'_> {
        TrackedTable { db, relation }
    }

    /// Whether its anchor is to name the topology. Fails if Citus would part the two.
    pub fn anchor_names(&self, topology: &Placement) -> Result<bool> {
        let db = self.db;
        let sql = "SELECT FROM pg_class t, pg_class s WHERE t.oid = $1 AND s.oid = $2
                   AND t.relkind = 'r' AND t.relnamespace = s.relnamespace AND pg_has_role(t.relowner, s.relowner, 'USAGE')";
        let args = vec![self.relation.into(), topology.settings.into()];
        let is_beside = is_ready(db) && db.as_of_latest(|| db.first(sql, args, |_| ())).is_some();
        match (is_shell(self.relation), topology.is_distributed()) {
            (false, false) => Ok(!is_beside),
            (true, true) if is_beside => Ok(false),
            _ => Err(Error::Distributed {
                message: format!(
                    "cannot track {}: Citus would not keep it together with topology {}",
                    db.relation(self.relation)?.name,
                    topology.schema
                ),
                hint: "Track a table that is in the topology's schema, has its owner, and is not partitioned.",
            }),
        }
    }

    /// Whether this call can change its triggers.
    pub fn is_alterable(&self) -> bool {
        !is_shell(self.relation) || !is_forwarded()
    }

    pub fn require_alterable(&self) -> Result<()> {
        if self.is_alterable() {
            return Ok(());
        }
        Err(Error::Distributed {
            message: format!(
                "this call would change how {} is tracked, and that table is distributed",
                self.db.relation(self.relation)?.name
            ),
            hint: "Call eabnof.untrack first, and eabnof.track afterwards, all in one transaction.",
        })
    }

    /// Drops a trigger of it by `delete`, or else by its DROP TRIGGER `statement`, as nothing else reaches a shard.
    pub fn drop_trigger(&self, statement: &str, delete: impl FnOnce()) {
        if is_shell(self.relation) {
            self.db.under(QueryMode::Script).execute(statement, Vec::new)
        } else {
            delete()
        }
    }

    /// For the event trigger of SET SCHEMA.
    pub fn permit_new_schema(&self) -> Result<()> {
        let sql = "SELECT FROM pg_trigger WHERE tgrelid = $1 AND tgfoid = 'eabnof._anchor'::regproc AND tgconstrrelid = 0";
        let bare_anchor = self.db.as_of_latest(|| self.db.first(sql, vec![self.relation.into()], |_| ()));
        bare_anchor.map_or(Ok(()), |()| self.refuse("leave the schema of its topology"))
    }

    /// For the event trigger of a new name for it or its schema. Calls `follow`, unless its shard keeps that from working.
    pub fn rename(&self, follow: impl FnOnce() -> Result<()>) -> Result<()> {
        if is_shell(self.relation) { self.refuse("change its name once it is distributed") } else { follow() }
    }

    /// The same for a column or a constraint. The trigger `anchor` names the mapped columns.
    pub fn rename_part(&self, anchor: Oid, follow: impl FnOnce() -> Result<()>) -> Result<()> {
        if !is_shell(self.relation) {
            return follow();
        }
        let sql = "SELECT FROM pg_event_trigger_ddl_commands() c, pg_trigger t
                   WHERE t.oid = $1 AND c.objid = t.tgrelid AND c.objsubid = ANY (t.tgattr::int2[])";
        let mapped = self.db.as_of_latest(|| self.db.first(sql, vec![anchor.into()], |_| ()));
        mapped.map_or(Ok(()), |()| self.refuse("rename a mapped column once it is distributed"))
    }

    fn refuse(&self, deed: &str) -> Result<()> {
        Err(Error::Distributed {
            message: format!("tracked table {} cannot {deed}", self.db.relation(self.relation)?.bare_name),
            hint: "Call eabnof.untrack first.",
        })
    }
}
