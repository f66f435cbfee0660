//! Runs a call where its topology is: here, or on another node of a cluster.

pub use crate::citus::Answer;

use crate::citus::{self, Access, Remote};
use crate::db::Transition;
use crate::error::{Result, or_raise};
use crate::store::{Topology, indexes};
use pgrx::pg_sys::{FunctionCallInfo, Oid};

/// Runs the body of an SQL function that writes no topology, or else has the home of its topology run it.
pub fn reading<T: Answer>(call: FunctionCallInfo, body: impl FnOnce() -> Result<T>) -> T {
    or_raise(|| remote(call, Access::Read)?.map_or_else(body, |remote| Ok(remote.answer())))
}

/// The same for one that writes.
pub fn writing<T: Answer>(call: FunctionCallInfo, body: impl FnOnce() -> Result<T>) -> T {
    or_raise(|| {
        let Some(remote) = remote(call, Access::Write)? else { return body() };
        let answer = remote.answer();
        remote.alter_if_able(|topology| indexes::build(topology, indexes::OF_UNITS));
        Ok(answer)
    })
}

/// For a write that also changes the catalogs. If `body` must run on another node, `alter` does that part here first.
pub fn altering(
    call: FunctionCallInfo,
    alter: impl FnOnce(&Topology) -> Result<()>,
    body: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let Some(remote) = remote(call, Access::Write)? else { return body() };
    alter(&remote.topology).map(|()| remote.answer())
}

/// Locks a topology for work on its catalogs alone, which is done here wherever its rows are.
pub fn for_ddl(call: FunctionCallInfo, name: Option<&str>) -> Result<Topology> {
    remote(call, Access::Alter)?.map_or_else(|| Topology::locked_as_it_is(name), |remote| Ok(remote.topology))
}

/// Runs the body of a trigger with the table that it stands for, unless the rows of that are not here.
pub fn trigger(call: FunctionCallInfo, body: impl FnOnce(&Transition, Oid) -> Result<()>) {
    or_raise(|| {
        // SAFETY: our SQL functions pass the call that is under way.
        let statement = unsafe { Transition::of(call) }?;
        citus::trigger_table(&statement)?.map_or(Ok(()), |table| body(&statement, table))
    })
}

fn remote(call: FunctionCallInfo, access: Access) -> Result<Option<Remote<Topology>>> {
    Remote::of(call, access, |name| Topology::anywhere(Some(name)))
}
