//! `plan_polygons` and `loose_ends`.

use crate::error::{Error, Result, or_raise, require_projected, required};
use crate::progress::quiet_job;
use eabnof_formats::wkb;
use eabnof_kernel::{COORDINATE_LIMIT, Job, Linework};
use geo::{CoordsIter, LinesIter, MultiLineString};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn plan_polygons(
    lines: Option<&[u8]>,
    tolerance: Option<f64>,
    srid: Option<i32>,
    is_projected: Option<bool>,
) -> SetOfIterator<'static, Vec<u8>> {
    or_raise(|| {
        require_projected("lines", srid, is_projected)?;
        let (linework, job) = linework(lines, tolerance)?;
        Ok(SetOfIterator::new(linework.polygons(job).into_iter().map(|rings| wkb::plan_polygon(&rings))))
    })
}

#[pg_extern(sql = false)]
fn loose_ends(
    lines: Option<&[u8]>,
    tolerance: Option<f64>,
    srid: Option<i32>,
    is_projected: Option<bool>,
) -> TableIterator<'static, (name!(gap, Option<f64>), name!(wkb, Vec<u8>))> {
    or_raise(|| {
        require_projected("lines", srid, is_projected)?;
        let (linework, job) = linework(lines, tolerance)?;
        Ok(TableIterator::new(
            linework.loose_ends(job).into_iter().map(|end| (end.gap, wkb::point(end.place))),
        ))
    })
}

fn linework(lines: Option<&[u8]>, tolerance: Option<f64>) -> Result<(Linework, Job<'static>)> {
    let job = quiet_job(required(tolerance, "tolerance")?)?;
    let hint = "Look for runaway geometry, or scale the drawing down.";
    let lines = match lines {
        Some(lines) => wkb::read::<MultiLineString>(lines).ok_or_else(|| {
            Error::argument("the lines have a curve that is too large to draw, or not finite", hint)
        })?,
        None => MultiLineString::empty(),
    };
    for point in lines.coords_iter() {
        if !(point.x.is_finite() && point.y.is_finite()) {
            return Err(Error::argument("the lines have a coordinate that is NaN or infinite", hint));
        } else if point.x.abs().max(point.y.abs()) > COORDINATE_LIMIT {
            let message = format!(
                "the lines reach past the limit of {COORDINATE_LIMIT} from the origin, at POINT ({} {})",
                point.x, point.y
            );
            return Err(Error::PastLimit { message, hint });
        }
    }
    Ok((Linework::new(lines.lines_iter(), job)?, job))
}
