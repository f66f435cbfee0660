//! `upgrade_topology`, and the triggers that keep the register.

use super::dispatch;
use crate::db::Transition;
use crate::error::or_raise;
use crate::register;
use crate::store::{Topology, chunks, schema};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn upgrade_topology(topology: Option<&str>, call: pg_sys::FunctionCallInfo) {
    dispatch::writing(call, || {
        let topology = Topology::locked(topology)?;
        schema::complete(&topology)?;
        chunks::pack_all(&topology);
        Ok(())
    })
}

#[pg_extern(sql = false)]
fn on_record(call: pg_sys::FunctionCallInfo) {
    dispatch::trigger(call, |statement, table| {
        register::note(statement, table);
        Ok(())
    })
}

#[pg_extern(sql = false)]
fn settle(call: pg_sys::FunctionCallInfo) {
    // SAFETY: this is that call.
    or_raise(|| register::settle(&unsafe { Transition::of(call) }?))
}
