//! Puts the statement triggers on a table, and takes them off.

use crate::citus::TrackedTable;
use crate::db::{Db, QueryMode, as_role};
use crate::error::{Error, Result};
use pgrx::pg_sys::{self, Oid};

pub fn require_trackable(db: &Db, relation: Oid) -> Result<()> {
    let sql = include_str!("../../sql/queries/untrackable.sql");
    match db.as_of_latest(|| {
        db.first(sql, vec![relation.into()], |row| (row.get::<String>(0), row.get::<String>(1)))
    }) {
        Some((reason, hint)) => {
            Err(Error::argument(format!("cannot track {}: {reason}", db.relation(relation)?.name), hint))
        }
        None => Ok(()),
    }
}

/// The caller needs the TRIGGER privilege on the table itself.
pub fn install(db: &Db, relation: Oid) {
    if !TrackedTable::new(db, relation).is_alterable() {
        return;
    }
    let sql = "SELECT $1::regclass::text, pg_partition_root($1::regclass) IS NOT NULL";
    let (table, is_partitioned): (String, bool) =
        db.rows(sql, vec![relation.into()], |row| (row.get(0), row.get(1))).remove(0);
    install_on(db, &table);
    if is_partitioned {
        let sql = format!(
            "CREATE OR REPLACE TRIGGER eabnof_move AFTER INSERT OR DELETE ON {table} FOR EACH ROW EXECUTE FUNCTION eabnof._on_edit()"
        );
        db.under(QueryMode::Script).execute(&sql, Vec::new);
    }
    install_on_partitions(db, relation, false);
}

/// A statement on a partition fires only the triggers of that partition.
pub fn install_on_partitions(db: &Db, relation: Oid, only_where_missing: bool) {
    let sql = "SELECT c.oid::regclass::text, c.relowner FROM pg_partition_tree($1::regclass) p JOIN pg_class c ON c.oid = p.relid
               WHERE p.level > 0 AND NOT ($2 AND EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'eabnof_insert'))";
    let args = vec![relation.into(), only_where_missing.into()];
    for (partition, owner) in db.as_of_latest(|| db.rows(sql, args, |row| (row.get::<String>(0), row.get(1))))
    {
        as_role(owner, || install_on(db, &partition));
    }
}

fn install_on(db: &Db, table: &str) {
    // Citus passes on the whole text of a command, so each has its own.
    for statement in include_str!("../../sql/queries/statement_triggers.sql").split_terminator(";\n") {
        db.under(QueryMode::Script).execute(&statement.replace("@table@", table), Vec::new);
    }
}

pub fn drop_idle(db: &Db) {
    let sql = include_str!("../../sql/queries/idle_triggers.sql");
    db.as_of_latest(|| db.rows(sql, vec![], |row| row.get(0)))
        .into_iter()
        .for_each(|trigger| drop(db, trigger));
}

pub fn drop(db: &Db, trigger: Oid) {
    let sql = "SELECT tgrelid, format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger WHERE oid = $1";
    match db.as_of_latest(|| db.first(sql, vec![trigger.into()], |row| (row.get(0), row.get::<String>(1)))) {
        Some((table, statement)) => TrackedTable::new(db, table).drop_trigger(&statement, || delete(trigger)),
        None => delete(trigger),
    }
}

/// DROP TRIGGER is for the table's owner alone, who need not be the one who tracks it.
fn delete(trigger: Oid) {
    use pg_sys::DependencyType::{DEPENDENCY_PARTITION_PRI, DEPENDENCY_PARTITION_SEC};
    let (triggers, relations) = (pg_sys::TriggerRelationId, pg_sys::RelationRelationId);
    let address = pg_sys::ObjectAddress { classId: triggers, objectId: trigger, objectSubId: 0 };
    // SAFETY: this is how PostgreSQL drops the triggers of a partition that it detaches.
    unsafe {
        pg_sys::deleteDependencyRecordsForClass(triggers, trigger, triggers, DEPENDENCY_PARTITION_PRI as _);
        pg_sys::deleteDependencyRecordsForClass(triggers, trigger, relations, DEPENDENCY_PARTITION_SEC as _);
        pg_sys::CommandCounterIncrement();
        pg_sys::performDeletion(
            &address,
            pg_sys::DropBehavior::DROP_RESTRICT,
            pg_sys::PERFORM_DELETION_INTERNAL as i32,
        );
        pg_sys::CommandCounterIncrement();
    }
}
