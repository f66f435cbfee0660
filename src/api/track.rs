//! `track` and `untrack`, and the triggers that follow a tracked table.

use super::dispatch;
use crate::error::{Error, fails_on_problem, or_raise, required};
use crate::track;
use pgrx::is_a;
use pgrx::pg_sys::{NodeTag, Oid};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn track(
    topology: Option<&str>,
    source: Option<Oid>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) {
    or_raise(|| {
        let is_strict = fails_on_problem(on_problem)?;
        let relation = required(source, "source")?;
        dispatch::altering(
            call,
            |topology| track::install_triggers(topology, relation, is_strict),
            || track::start(topology, relation, is_strict),
        )
    })
}

#[pg_extern(sql = false)]
fn untrack(topology: Option<&str>, source: Option<Oid>, call: pg_sys::FunctionCallInfo) {
    or_raise(|| track::stop(&dispatch::for_ddl(call, topology)?, required(source, "source")?))
}

#[pg_extern(sql = false)]
fn on_edit(call: pg_sys::FunctionCallInfo) {
    dispatch::trigger(call, track::on_edit)
}

#[pg_extern(sql = false)]
fn at_commit(call: pg_sys::FunctionCallInfo) {
    dispatch::trigger(call, |_, table| track::at_commit(table))
}

#[pg_extern(sql = false)]
fn on_ddl(call: pg_sys::FunctionCallInfo) {
    // SAFETY: the context of an event trigger's call is its EventTriggerData.
    let event =
        unsafe { is_a((*call).context, NodeTag::T_EventTriggerData).then(|| &*(*call).context.cast()) };
    or_raise(|| track::on_ddl(event.ok_or_else(Error::not_a_trigger)?))
}
