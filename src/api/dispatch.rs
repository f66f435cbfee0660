//! Runs a call where its topology is: here, or on another node of a cluster.

pub use crate::remote::{Answer, for_ddl, reading, writing};

use crate::citus;
use crate::db::Transition;
use crate::error::{Result, or_raise};
use crate::remote::Remote;
use crate::store::Topology;
use pgrx::pg_sys::{FunctionCallInfo, Oid};

/// For a write that also changes the catalogs. If `body` must run on another node, `alter` does that part here first.
pub fn altering(
    call: FunctionCallInfo,
    alter: impl FnOnce(&Topology) -> Result<()>,
    body: impl FnOnce() -> Result<()>,
) -> Result<()> {
    let Some(remote) = Remote::to_write(call)? else { return body() };
    remote.require_sources()?;
    alter(&remote.topology).map(|()| remote.answer())
}

/// Runs the body of a trigger with the table that it stands for, unless the rows of that are not here.
pub fn trigger(call: FunctionCallInfo, body: impl FnOnce(&Transition, Oid) -> Result<()>) {
    or_raise(|| {
        // SAFETY: our SQL functions pass the call that is under way.
        let statement = unsafe { Transition::of(call) }?;
        citus::subject(&statement)?.map_or(Ok(()), |table| body(&statement, table))
    })
}
