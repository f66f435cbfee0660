//! The trigger on the parts that are drawn in a topology.

use super::dispatch;
use crate::track;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn on_drawing(call: pg_sys::FunctionCallInfo) {
    dispatch::trigger(call, track::on_drawing)
}
