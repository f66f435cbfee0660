//! What SQL functions need to draw arcs.

use crate::progress::quiet_job;
use eabnof_formats::wkb;
use pgrx::prelude::*;

/// A shape that is too tangled to redraw stays as it is, and the caller refuses it.
#[pg_extern(sql = false)]
fn redrawn(polygons: &[u8], tolerance: f64) -> Option<Vec<u8>> {
    let shape = eabnof_kernel::redrawn(&wkb::read_multipolygon(polygons)?, quiet_job(tolerance).ok()?);
    Some(wkb::multipolygon(&shape.ok()??))
}
