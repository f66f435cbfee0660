//! `validate_solid` and `triangulate`.

use crate::error::{Error, Result, or_raise, required};
use crate::progress::{Cancellable, quiet_job};
use eabnof_formats::wkb;
use eabnof_kernel::RESOLUTION;
use eabnof_kernel::iso19107::{Limit, Rules, validate_solid};
use eabnof_kernel::tin::{GivenFace, Refusal, triangulate};
use pgrx::prelude::*;

/// The first of `shells` and of `srids` is of the outer shell.
#[pg_extern(sql = false)]
fn violations<'a>(
    shells: Array<'a, &'a [u8]>,
    srids: Vec<Option<i32>>,
    tolerance: Option<f64>,
    planarity: Option<f64>,
    manifold: Option<bool>,
) -> TableIterator<'static, (name!(code, i32), name!(message, String), name!(wkb, Vec<u8>))> {
    or_raise(|| {
        let job = quiet_job(required(tolerance, "tolerance")?)?;
        let rules = Rules {
            planarity: required(planarity, "planarity")?,
            is_manifold: required(manifold, "manifold")?,
        };
        if rules.planarity.is_nan() || rules.planarity < 0.0 {
            let message = format!("planarity {} is out of range", rules.planarity);
            return Err(Error::argument(message, "Give a length of 0 or more."));
        }
        let shells = Vec::from_iter(shells.iter());
        let Some(Some(outer)) = shells.first() else { return Ok(TableIterator::new([])) };
        let shells = read_shells(outer, &shells[1..], &srids)?;
        let violations = validate_solid(&shells, rules, job).map_err(|limit| match limit {
            Limit::TooIntricate => too_intricate(),
            Limit::Precision => Error::PastLimit {
                message: format!(
                    "the coordinates are too large for a tolerance of {}",
                    job.tolerance.length()
                ),
                hint: "Look for runaway coordinates, or give a larger tolerance.",
            },
        })?;
        Ok(TableIterator::new(
            violations.into_iter().map(|it| (it.code as i32, it.message, wkb::point(it.place))),
        ))
    })
}

#[pg_extern(sql = false)]
fn triangles(faces: &[u8]) -> Vec<u8> {
    or_raise(|| match triangulate(&wkb::read_faces_or_none(faces, &Cancellable)?, quiet_job(RESOLUTION)?) {
        Ok(triangles) => Ok(wkb::tin(&triangles)),
        Err(Refusal::TooIntricate) => Err(too_intricate()),
        Err(Refusal::Tangled { face, place: [x, y, z] }) => Err(Error::argument(
            format!("face {} crosses itself or has a misplaced hole, near POINT Z ({x} {y} {z})", face + 1),
            "Correct the face. eabnof.validate_solid tells what is wrong with it.",
        )),
    })
}

/// A cavity that is NULL or empty has no faces.
fn read_shells(
    outer: &[u8],
    cavities: &[Option<&[u8]>],
    srids: &[Option<i32>],
) -> Result<Vec<Vec<GivenFace>>> {
    let mut read = vec![wkb::read_faces(outer, &Cancellable)?];
    for (number, (cavity, &srid)) in (1..).zip(cavities.iter().zip(srids.iter().skip(1))) {
        if let (Some(own @ 1..), Some(outer @ 1..)) = (srid, srids[0])
            && own != outer
        {
            let message = format!("cavity {number} has SRID {own}, and the solid has {outer}");
            return Err(Error::argument(message, "Transform one to the SRID of the other."));
        }
        read.push(cavity.map_or(Ok(Vec::new()), |wkb| wkb::read_faces_or_none(wkb, &Cancellable)).map_err(
            |cause| {
                Error::argument(format!("in cavity {number}, {cause}"), "Give each cavity as faces with Z.")
            },
        )?);
    }
    Ok(read)
}

fn too_intricate() -> Error {
    Error::PastLimit {
        message: "the faces touch each other in too many places".into(),
        hint: "Look for faces or sides that are given many times over.",
    }
}
