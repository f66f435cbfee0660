//! `extrude`.

use super::dispatch;
use super::load::{Load, Totals};
use crate::error::required;
use crate::source::{Mapping, SourceKind};
use pgrx::prelude::*;

#[expect(clippy::too_many_arguments, reason = "these are the arguments of the SQL function")]
#[pg_extern(sql = false)]
fn extrude(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    unit: Option<String>,
    bottom: Option<String>,
    top: Option<String>,
    height: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> Totals {
    extrude_above_ground(
        topology,
        source,
        Some(false),
        unit,
        bottom,
        top,
        height,
        geom,
        level,
        on_problem,
        call,
    )
}

#[expect(clippy::too_many_arguments, reason = "these are the arguments of the SQL function")]
#[pg_extern(sql = false)]
fn extrude_above_ground(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    above_ground: Option<bool>,
    unit: Option<String>,
    bottom: Option<String>,
    top: Option<String>,
    height: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> Totals {
    let (kind, mapping) = (SourceKind::Footprints, Mapping { geom, unit, bottom, top, height, key: None });
    dispatch::writing(call, || {
        let is_on_ground = required(above_ground, "above_ground")?;
        Load { topology, source, kind, mapping, labels: None, is_on_ground, level, on_problem }.run()
    })
}
