//! Keeps a worker from giving an id twice.
//!
//! Each worker has sequences of its own, with a range of its own. Citus starts them all again when it syncs
//! its metadata to the worker, and when a restored dump is distributed, while the rows keep their ids.

use crate::db::{Db, QueryMode};
use pgrx::pg_sys::{self, Oid};

/// That the sequence of `unit` has been used shows that this has been done.
pub fn resume(db: &Db, schema: &str, settings: Oid) {
    let is_restarted = || {
        let sql = include_str!("../../sql/citus/is_restarted.sql");
        db.as_of_latest(|| db.first(sql, vec![format!("{schema}.unit").into()], |_| ())).is_some()
    };
    let resume = || {
        let sql = include_str!("../../sql/citus/resumptions.sql");
        for statement in db.rows(sql, vec![schema.into()], |row| row.get::<String>(0)) {
            db.under(QueryMode::Uncached).rows(&statement, vec![], |_| ());
        }
    };
    if is_restarted() {
        alone(settings, || is_restarted().then(|| db.as_of_latest(resume)));
    }
}

/// A rival could set back a sequence that we have drawn from. No rollback undoes `work`, so the lock need not outlast it.
fn alone<T>(settings: Oid, work: impl FnOnce() -> T) {
    let class = pg_sys::RelationRelationId;
    let mode = pg_sys::ExclusiveLock as i32;
    // SAFETY: the lock is only a name, and an abort releases it.
    unsafe {
        pg_sys::LockDatabaseObject(class, settings, 0, mode);
        work();
        pg_sys::UnlockDatabaseObject(class, settings, 0, mode);
    }
}
