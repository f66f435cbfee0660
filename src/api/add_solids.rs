//! `add_solids` and `add_faces`.

use super::dispatch;
use super::load::{Load, Totals};
use crate::source::{Mapping, SourceKind};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn add_solids(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    unit: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> Totals {
    let (kind, mapping) = (SourceKind::Solids, Mapping { geom, unit, ..Mapping::default() });
    dispatch::writing(call, || {
        Load { topology, source, kind, mapping, labels: None, is_on_ground: false, level, on_problem }.run()
    })
}

#[expect(clippy::too_many_arguments, reason = "these are the arguments of the SQL function")]
#[pg_extern(sql = false)]
fn add_faces(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    labels: Option<pg_sys::Oid>,
    unit: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> Totals {
    let (kind, mapping) = (SourceKind::Faces, Mapping { geom, unit, ..Mapping::default() });
    dispatch::writing(call, || {
        Load { topology, source, kind, mapping, labels, is_on_ground: false, level, on_problem }.run()
    })
}
