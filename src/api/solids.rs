//! `build_solids`, `unused_faces` and `volume`.

use crate::error::{Error, Result, or_raise, require_projected, required};
use crate::progress::{Cancellable, quiet_job};
use eabnof_formats::wkb;
use eabnof_kernel::{Flaw, Measure, Reason, Solids, build_solids, volume};
use pgrx::prelude::*;

/// What `volume` may mend: the default of the other functions.
const TOLERANCE: f64 = 0.001;

#[pg_extern(sql = false)]
fn solids(
    faces: Option<&[u8]>,
    tolerance: Option<f64>,
    srid: Option<i32>,
    is_projected: Option<bool>,
) -> TableIterator<'static, (name!(solid, i32), name!(volume, f64), name!(shells, i32), name!(wkb, Vec<u8>))>
{
    or_raise(|| {
        let Solids { solids, unused, .. } = build(faces, tolerance, srid, is_projected)?;
        let left_out = unused.iter().filter(|unused| unused.reason == Reason::Unresolved).count();
        if left_out > 0 {
            warning!(
                "solids may be missing: {left_out} of the faces cannot be resolved; see eabnof.unused_faces"
            );
        }
        Ok(TableIterator::new((1..).zip(solids).map(|(number, solid)| {
            (number, solid.volume, solid.shells as i32, wkb::as_surface(&wkb::polygons(&solid.faces)))
        })))
    })
}

#[pg_extern(sql = false)]
fn unused(
    faces: Option<&[u8]>,
    tolerance: Option<f64>,
    srid: Option<i32>,
    is_projected: Option<bool>,
) -> TableIterator<'static, (name!(reason, &'static str), name!(wkb, Vec<u8>))> {
    or_raise(|| {
        Ok(TableIterator::new(build(faces, tolerance, srid, is_projected)?.unused.into_iter().map(
            |unused| {
                let geom = match (unused.reason, unused.rings.first().map(Vec::as_slice)) {
                    (Reason::OpenEdge, Some(&[start, end])) => wkb::line([start, end]),
                    _ => wkb::given_polygon(&unused.rings),
                };
                (unused.reason.name(), geom)
            },
        )))
    })
}

#[pg_extern(sql = false)]
fn enclosed_volume(faces: &[u8]) -> f64 {
    or_raise(|| {
        let Measure { volume, flaw } =
            volume(&wkb::read_faces_or_none(faces, &Cancellable)?, quiet_job(TOLERANCE)?);
        let Some((flaw, [x, y, z])) = flaw else { return Ok(volume.unwrap_or_default()) };
        let message = format!("{flaw}, near POINT Z ({x} {y} {z})");
        match (flaw, volume) {
            (Flaw::PastLimit(_), _) => {
                Err(Error::PastLimit { message, hint: "Look for runaway geometry there." })
            }
            (Flaw::Tangled(..) | Flaw::Unresolved(_), Some(volume)) => {
                warning!("{message}; any part that is inside out counts against the volume");
                Ok(volume)
            }
            _ => Err(Error::argument(
                message,
                "eabnof.unused_faces and eabnof.validate_solid tell what is wrong.",
            )),
        }
    })
}

fn build(
    faces: Option<&[u8]>,
    tolerance: Option<f64>,
    srid: Option<i32>,
    is_projected: Option<bool>,
) -> Result<Solids> {
    let job = quiet_job(required(tolerance, "tolerance")?)?;
    let Some(faces) = faces else { return Ok(Solids::default()) };
    require_projected("faces", srid, is_projected)?;
    Ok(build_solids(&wkb::on_grid(&wkb::read_faces_or_none(faces, &Cancellable)?)?, &[], job)?)
}
