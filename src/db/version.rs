//! The calls that differ between the versions of PostgreSQL. No other file names a version's feature.
//!
//! PostgreSQL 16 moved the privileges that a query needs out of its range table, into a list of their own.

use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, AttrMap, List, Oid, Query, RangeTblEntry, TupleDesc};
use pgrx::{PgList, pg_guard};
use std::cell::Cell;

pub use this::{column_map, privileges};

thread_local! {
    static WATCHER: Cell<fn(&[Oid])> = const { Cell::new(|_| ()) };
    static NEXT_HOOK: Cell<pg_sys::ExecutorCheckPerms_hook_type> = const { Cell::new(None) };
}

/// Has `watcher` told of the relations that each statement is about to write. Call it once at most.
///
/// The check of privileges is the one hook that both the executor and COPY call.
pub fn watch_writes(watcher: fn(&[Oid])) {
    WATCHER.set(watcher);
    // SAFETY: a backend has one thread.
    unsafe {
        NEXT_HOOK.set(pg_sys::ExecutorCheckPerms_hook);
        pg_sys::ExecutorCheckPerms_hook = Some(this::check);
    }
}

fn tell_watcher<'a>(needed: impl Iterator<Item = &'a this::Privileges>) {
    let writes = pg_sys::AclMode::from(pg_sys::ACL_INSERT | pg_sys::ACL_UPDATE | pg_sys::ACL_DELETE);
    let written = needed.filter(|needed| needed.requiredPerms & writes != 0).map(|needed| needed.relid);
    WATCHER.get()(&Vec::from_iter(written));
}

#[cfg(any(feature = "pg14", feature = "pg15"))]
mod this {
    use super::*;

    pub type Privileges = RangeTblEntry;

    /// What a query needs on the relation of one of its entries, or null.
    pub unsafe fn privileges(_query: *mut Query, entry: *mut RangeTblEntry) -> *mut Privileges {
        entry
    }

    /// For each column of `to`, the number of that of the same name in `from`. Null if all have their own.
    pub unsafe fn column_map(from: TupleDesc, to: TupleDesc) -> *mut AttrMap {
        // SAFETY: the caller gives two descriptions.
        unsafe { pg_sys::build_attrmap_by_name_if_req(from, to) }
    }

    #[pg_guard]
    pub unsafe extern "C-unwind" fn check(entries: *mut List, raises: bool) -> bool {
        // SAFETY: the list is a range table, and the next hook is given what we were.
        unsafe {
            let table = PgList::<Privileges>::from_pg(entries);
            let is_relation = |entry: &&Privileges| entry.rtekind == pg_sys::RTEKind::RTE_RELATION;
            tell_watcher(table.iter_ptr().map(|entry| &*entry).filter(is_relation));
            NEXT_HOOK.get().is_none_or(|next| pg_guard_ffi_boundary(|| next(entries, raises)))
        }
    }
}

#[cfg(not(any(feature = "pg14", feature = "pg15")))]
mod this {
    use super::*;

    pub type Privileges = pg_sys::RTEPermissionInfo;

    /// What a query needs on the relation of one of its entries, or null.
    pub unsafe fn privileges(query: *mut Query, entry: *mut RangeTblEntry) -> *mut Privileges {
        // SAFETY: the entry is one of the query's.
        unsafe {
            match (*entry).perminfoindex {
                0 => std::ptr::null_mut(),
                _ => pg_sys::getRTEPermissionInfo((*query).rteperminfos, entry),
            }
        }
    }

    /// For each column of `to`, the number of that of the same name in `from`. Null if all have their own.
    pub unsafe fn column_map(from: TupleDesc, to: TupleDesc) -> *mut AttrMap {
        let may_lack_columns = false;
        // SAFETY: the caller gives two descriptions.
        unsafe { pg_sys::build_attrmap_by_name_if_req(from, to, may_lack_columns) }
    }

    #[pg_guard]
    pub unsafe extern "C-unwind" fn check(entries: *mut List, needed: *mut List, raises: bool) -> bool {
        // SAFETY: the second list holds privileges, and the next hook is given what we were.
        unsafe {
            tell_watcher(PgList::<Privileges>::from_pg(needed).iter_ptr().map(|needed| &*needed));
            NEXT_HOOK.get().is_none_or(|next| pg_guard_ffi_boundary(|| next(entries, needed, raises)))
        }
    }
}
