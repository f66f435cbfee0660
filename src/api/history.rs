//! The guard of `units_at` and `rights_at`.

use super::dispatch;
use crate::error::{Error, Result, required};
use crate::store::Topology;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn require_history(
    topology: Option<&str>,
    at: Option<TimestampWithTimeZone>,
    call: pg_sys::FunctionCallInfo,
) {
    dispatch::reading(call, || required(at, "at").and_then(|_| prepare(&Topology::open(topology)?)))
}

/// Comes before each read of the past.
pub fn prepare(topology: &Topology) -> Result<()> {
    if !topology.keeps_history() {
        return Err(Error::NoHistory { topology: topology.schema.clone() });
    }
    if topology.is_unsettled() {
        notice!("the changes of this transaction enter the history of {} when it commits", topology.schema);
    }
    Ok(())
}
