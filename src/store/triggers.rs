//! The triggers on a topology's own tables. DROP EXTENSION takes them away, so each is made wherever it is missing.

use super::schema::RECORDS;
use super::{Topology, pending};
use crate::citus;
use crate::db::{Db, QueryMode, as_role};
use pgrx::pg_sys::Oid;

/// Gives the register the triggers that it lacks. Tells whether there were any.
pub fn keep_register(db: &Db, schema: &str) -> bool {
    let missing = missing(db, schema);
    for (statement, owner) in &missing {
        as_role(*owner, || citus::locally(|| db.under(QueryMode::Script).execute(statement, Vec::new)));
    }
    !missing.is_empty()
}

/// The statement that makes each, and who must run it. None is missing while the extension is at a version without a register.
pub fn missing(db: &Db, schema: &str) -> Vec<(String, Oid)> {
    if pending::owner(db).is_none() {
        return Vec::new();
    }
    let tables = Vec::from_iter(RECORDS.into_iter().chain(["unit", "unit_detail", "drawn_part"]));
    let (sql, args) =
        (include_str!("../../sql/queries/record_triggers.sql"), vec![schema.into(), tables.into()]);
    db.as_of_latest(|| db.rows(sql, args, |row| (row.get(0), row.get(1))))
}

/// The deferred triggers that refuse a commit with an overlap, or with a problem of faces and labels.
pub fn check_at_commit(topology: &Topology, has_faces: bool) {
    defer(topology, "pending_overlap", "eabnof_no_overlap");
    if has_faces {
        defer(topology, "pending_problem", "eabnof_no_problem");
    }
}

fn defer(topology: &Topology, table: &str, trigger: &str) {
    let sql = "SELECT relowner FROM pg_class c WHERE oid = $1::regclass
               AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = $2)";
    let (db, table) = (&topology.db, format!("{}.{table}", topology.schema));
    let args = vec![table.as_str().into(), trigger.into()];
    if let Some(owner) = db.as_of_latest(|| db.first(sql, args, |row| row.get(0))) {
        let sql = format!(
            "CREATE CONSTRAINT TRIGGER {trigger} AFTER INSERT ON {table}
             DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION eabnof._at_commit()"
        );
        as_role(owner, || db.under(QueryMode::Script).execute(&sql, Vec::new));
    }
}
