//! The checks that SQL functions make before costly work on a geometry.

use crate::error::or_raise;
use crate::limits;
use eabnof_formats::wkb;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn size_fault(wkb: Option<&[u8]>, deviation: Option<f64>, is_in_plan: Option<bool>) -> Option<String> {
    limits::excess(wkb?, deviation, is_in_plan?)
}

#[pg_extern(sql = false)]
fn check_size(wkb: Option<&[u8]>, deviation: Option<f64>) {
    or_raise(|| wkb.map_or(Ok(()), |wkb| limits::check_size(wkb, deviation)))
}

#[pg_extern(sql = false)]
fn crossing_fault(wkb: &[u8]) -> Option<String> {
    limits::tangle(&wkb::read(wkb)?)
}
