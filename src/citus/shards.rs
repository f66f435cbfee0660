//! Has our statements read and write the shards on this node, with no part for Citus.
//!
//! They name shells. The planner is given the shards instead, once views, defaults and policies have been
//! put in. A kept plan still depends on the shell, which Citus invalidates when the shard moves.

use super::columns::renumber;
use super::library::{is_installed, is_internal, is_shell};
use crate::db::{Db, is_planning_locally, version, within_statement};
use crate::error::{Result, or_raise};
use pgrx::pg_sys::{self, NodeTag, Oid, Query, RangeTblEntry};
use pgrx::{PgList, PgRelation, is_a, pg_guard};
use std::cell::Cell;
use std::ffi::{c_char, c_void};

const LOCAL_NAME: &str = concat!(
    "SELECT shard::regclass::text FROM (",
    include_str!("../../sql/citus/local_shard.sql"),
    ") s (shard)"
);

thread_local! {
    static PLANNER: Cell<pg_sys::planner_hook_type> = const { Cell::new(None) };
}

pub fn hook() {
    // SAFETY: a backend has one thread.
    unsafe {
        PLANNER.set(pg_sys::planner_hook);
        pg_sys::planner_hook = Some(plan);
    }
}

/// The one shard of a shell, if it is on this node.
pub fn local(db: &Db, shell: Oid) -> Option<Oid> {
    let sql = include_str!("../../sql/citus/local_shard.sql");
    db.as_of_latest(|| db.first(sql, vec![shell.into()], |row| row.nullable(0))).flatten()
}

/// The name of the table that holds the rows of another on this node, for a statement that is not planned.
pub fn local_name(db: &Db, table: String) -> String {
    let shard =
        || db.as_of_latest(|| db.first(LOCAL_NAME, vec![table.as_str().into()], |row| row.nullable(0)));
    is_installed().then(shard).flatten().flatten().unwrap_or(table)
}

/// The same for a query inside an expression, as Citus runs none of its own inside one on a shard.
/// `None` while Citus fills or indexes a new shard, when the other tables of its schema may not have come yet.
pub fn nested_name(table: String) -> Option<String> {
    if !is_installed() {
        return Some(table);
    } else if is_internal() && is_copying_or_indexing() {
        return None;
    }
    let shard = within_statement(LOCAL_NAME, vec![table.as_str().into()], |row| row.nullable(0)).pop();
    Some(shard.flatten().unwrap_or(table))
}

fn is_copying_or_indexing() -> bool {
    // SAFETY: a backend has one thread, and its portal lasts as long as its statement.
    unsafe {
        let command = pg_sys::ActivePortal.as_ref().map(|portal| portal.commandTag);
        command == Some(pg_sys::CommandTag::CMDTAG_COPY) || pg_sys::InSecurityRestrictedOperation()
    }
}

/// It has no guard and nothing to drop, so that the errors of others pass it untouched.
unsafe extern "C-unwind" fn plan(
    query: *mut Query,
    text: *const c_char,
    options: i32,
    params: pg_sys::ParamListInfo,
) -> *mut pg_sys::PlannedStmt {
    // SAFETY: the planner may change its query.
    unsafe {
        if is_planning_locally() {
            visit(query.cast(), std::ptr::null_mut());
        }
        PLANNER.get().expect("Citus has a planner")(query, text, options, params)
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn visit(node: *mut pg_sys::Node, context: *mut c_void) -> bool {
    // SAFETY: each node is read as the type that its tag names.
    unsafe {
        if !is_a(node, NodeTag::T_Query) {
            return pg_sys::expression_tree_walker(node, Some(visit), context);
        }
        let query = node.cast::<Query>();
        for index in 1..=PgList::<RangeTblEntry>::from_pg((*query).rtable).len() {
            or_raise(|| swap(query, index as i32));
        }
        pg_sys::query_tree_walker(query, Some(visit), context, 0)
    }
}

/// `index` counts the range table from 1.
unsafe fn swap(query: *mut Query, index: i32) -> Result<()> {
    // SAFETY: the entry is one of the query's, and the parser has locked its shell.
    unsafe {
        let entry = pg_sys::list_nth((*query).rtable, index - 1).cast::<RangeTblEntry>();
        let shell = (*entry).relid;
        let is_candidate = (*entry).rtekind == pg_sys::RTEKind::RTE_RELATION && is_shell(shell);
        let Some(shard) = is_candidate.then(|| local(&Db::new(), shell)).flatten() else { return Ok(()) };
        pg_sys::LockRelationOid(shard, (*entry).rellockmode);
        if let Some(needed) = version::privileges(query, entry).as_mut() {
            needed.relid = shard;
        }
        (*entry).relid = shard;
        let (shell, shard) = (PgRelation::open(shell), PgRelation::open(shard));
        renumber(query, index, &shell, &shard)
    }
}
