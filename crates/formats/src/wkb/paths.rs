//! Reads points and lines in space.

use super::Unreadable;
use super::bytes::Bytes;
use eabnof_kernel::{COORDINATE_LIMIT, Point3};

/// What a geometry must be made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// With Z.
    Points,
    /// With or without Z.
    Lines,
}

/// A PointZ, as it is.
pub fn read_point(wkb: &[u8]) -> Option<[f64; 3]> {
    let mut bytes = Bytes(wkb);
    let (1, true, has_m) = bytes.header().ok()? else { return None };
    bytes.point(true, has_m).ok()
}

/// The points of a MultiPointZ, on the grid.
pub fn read_points(wkb: &[u8]) -> Result<Vec<Point3>, Unreadable> {
    let mut bytes = Bytes(wkb);
    let (4, ..) = bytes.header()? else { return Err(Unreadable::Malformed) };
    bytes.list(|bytes| match bytes.header()? {
        (1, true, has_m) => {
            let point = bytes.point(true, has_m)?;
            check(point.iter()).map(|()| Point3::nearest(point))
        }
        (1, false, _) => Err(Unreadable::NoZ),
        _ => Err(Unreadable::Malformed),
    })
}

/// Each line, or each point alone, on the grid; and whether they have Z.
pub fn read_paths(wkb: &[u8], holds: Holds) -> Result<(Vec<Vec<Point3>>, bool), Unreadable> {
    let (mut bytes, mut paths) = (Bytes(wkb), Vec::new());
    let (_, has_z, _) = bytes.clone().header()?;
    while !bytes.0.is_empty() {
        let (shape, has_z, has_m) = bytes.header()?;
        match (shape, holds) {
            (1, Holds::Points) => paths.push(Vec::from_iter(bytes.point_or_none(has_z, has_m)?)),
            (2, Holds::Lines) => paths.push(bytes.path(has_z, has_m)?),
            // The members of a collection follow it, each with a header of its own.
            (4, Holds::Points) | (5, Holds::Lines) | (7, _) => _ = bytes.count()?,
            _ => return Err(Unreadable::Malformed),
        }
    }
    if paths.iter().all(Vec::is_empty) {
        return Err(Unreadable::Empty);
    } else if holds == Holds::Points && !has_z {
        return Err(Unreadable::NoZ);
    }
    check(paths.iter().flatten().flatten())?;
    Ok((paths.into_iter().map(|path| path.into_iter().map(Point3::nearest).collect()).collect(), has_z))
}

fn check<'a>(mut numbers: impl Iterator<Item = &'a f64> + Clone) -> Result<(), Unreadable> {
    if !numbers.clone().all(|number| number.is_finite()) {
        Err(Unreadable::NotFinite)
    } else if numbers.any(|number| number.abs() > COORDINATE_LIMIT) {
        Err(Unreadable::PastLimit)
    } else {
        Ok(())
    }
}
