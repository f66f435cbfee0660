//! Keeps a worker of a Citus cluster from giving an id twice.
//!
//! Each worker has sequences of its own, with a range of its own. Citus starts them all again when it syncs
//! its metadata to the worker, and when a restored dump is distributed, while the rows keep their ids.

use super::Topology;
use crate::citus::Home;
use crate::db::QueryMode;
use pgrx::pg_sys;

/// Comes before each write. That the sequence of `unit` has been used shows that it has been done.
pub fn resume_sequences(topology: &Topology) {
    if topology.home != Home::Here {
        return;
    }
    let (db, units) = (&topology.db, topology.sql("@topology@.unit"));
    let is_restarted = || {
        let sql = include_str!("../../sql/citus/is_restarted.sql");
        db.as_of_latest(|| db.first(sql, vec![units.as_str().into()], |_| ())).is_some()
    };
    let resume = || {
        let args = vec![topology.schema.as_str().into()];
        for statement in
            db.rows(include_str!("../../sql/citus/resumptions.sql"), args, |row| row.get::<String>(0))
        {
            db.under(QueryMode::Uncached).rows(&statement, vec![], |_| ());
        }
    };
    topology.as_owner(|| {
        if is_restarted() {
            alone(topology, || is_restarted().then(|| db.as_of_latest(resume)));
        }
    });
}

/// A rival could set back a sequence that we have drawn from. No rollback undoes `work`, so the lock need not outlast it.
fn alone<T>(topology: &Topology, work: impl FnOnce() -> T) {
    let (class, mode) = (pg_sys::RelationRelationId, pg_sys::ExclusiveLock as i32);
    // SAFETY: the lock is only a name, and an abort releases it.
    unsafe {
        pg_sys::LockDatabaseObject(class, topology.settings, 0, mode);
        work();
        pg_sys::UnlockDatabaseObject(class, topology.settings, 0, mode);
    }
}
