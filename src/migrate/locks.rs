//! Keeps readers from the relations that a migration alters.

use super::compact::{OF_THE_REGISTER, REDEFINED, TABLES};
use crate::db::QueryMode;
use crate::store::Topology;
use pgrx::pg_sys::{self, Oid};

const EXCLUSIVE: pg_sys::LOCKMODE = pg_sys::AccessExclusiveLock as _;

/// After so many tries it waits for each lock in turn, so that a stream of readers cannot keep it out for ever.
const TRIES: usize = 10;

/// Locks them, unless a rival has migrated the topology by then, which it tells.
///
/// It holds no lock while it waits for another. So whoever it waits for can go on reading, and even migrate first.
pub fn lock_altered(topology: &Topology, is_migrated: impl Fn() -> bool) -> bool {
    let relations = altered(topology);
    let Some(mut awaited) = relations.first().copied() else { return !is_migrated() };
    // SAFETY: a lock is only a name, and each that is released was taken here.
    unsafe {
        for _ in 0..TRIES {
            pg_sys::LockRelationOid(awaited, EXCLUSIVE);
            if is_migrated() {
                pg_sys::UnlockRelationOid(awaited, EXCLUSIVE);
                return false;
            }
            let is_taken = |relation: &&Oid| pg_sys::ConditionalLockRelationOid(**relation, EXCLUSIVE);
            let count = relations.iter().take_while(is_taken).count();
            let Some(&busy) = relations.get(count) else { return true };
            for &relation in relations[..count].iter().chain([&awaited]) {
                pg_sys::UnlockRelationOid(relation, EXCLUSIVE);
            }
            awaited = busy;
        }
        relations.into_iter().for_each(|relation| pg_sys::LockRelationOid(relation, EXCLUSIVE));
    }
    !is_migrated()
}

/// Keeps a migration from beginning before this transaction ends, and waits for one that has begun. Takes the table `face`.
pub fn hold_off(face: Oid) {
    // SAFETY: a lock is only a name.
    unsafe { pg_sys::LockRelationOid(face, pg_sys::AccessShareLock as _) }
}

fn altered(topology: &Topology) -> Vec<Oid> {
    let renamed = Vec::from_iter(TABLES.iter().map(|table| table.name));
    let mut tables = renamed.clone();
    // Formats 1 and 2 have a NOT NULL in adjacency, and release 0.2.0 still built an SP-GiST index on node.
    tables.extend(["adjacency", "node"].into_iter().chain(REDEFINED).chain(OF_THE_REGISTER));
    let args = vec![topology.schema.as_str().into(), tables.into(), renamed.into()];
    let sql = include_str!("../../sql/migrate/altered_relations.sql");
    topology.db.as_of_latest(|| topology.db.under(QueryMode::Uncached).rows(sql, args, |row| row.get(0)))
}
