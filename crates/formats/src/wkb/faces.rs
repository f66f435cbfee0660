//! Reads faces in space from what the SQL function `_faces` gives.
//!
//! A polyhedral surface or a TIN is laid out as a MultiPolygon is, and a triangle as a Polygon.
//! So one pass over the bytes reads them all, however deep the collections nest.

use super::Unreadable;
use super::bytes::Bytes;
use eabnof_kernel::space::Triangle;
use eabnof_kernel::tin::GivenFace;
use eabnof_kernel::{COORDINATE_LIMIT, Interval, Point3, Polygon3, Watcher};

/// The faces in their given order: at least one, each with at least one ring. Empty parts and M are left out.
pub fn read_faces(wkb: &[u8], watcher: &dyn Watcher) -> Result<Vec<GivenFace>, Unreadable> {
    let mut bytes = Bytes(wkb);
    let mut faces = Vec::new();
    while !bytes.0.is_empty() {
        watcher.check_cancel();
        let (shape, has_z, has_m) = bytes.header()?;
        match shape {
            1 if bytes.point_or_none(has_z, has_m)?.is_none() => {}
            1 => return Err(Unreadable::Point),
            2 | 8..=10 if bytes.clone().count()? == 0 => _ = bytes.count()?,
            2 => return Err(Unreadable::Line),
            8..=10 => return Err(Unreadable::Curve),
            // A polygon or a triangle.
            3 | 17 => {
                let face = bytes.face(has_z, has_m)?;
                if face.iter().any(|ring| !ring.is_empty()) {
                    faces.push(has_z.then_some(face).ok_or(Unreadable::NoZ)?);
                }
            }
            // The members of a collection follow it, each with a header of its own.
            4..=7 | 11 | 12 | 15 | 16 => _ = bytes.count()?,
            _ => return Err(Unreadable::Malformed),
        }
    }
    if faces.is_empty() {
        Err(Unreadable::Empty)
    } else if coordinates(&faces).all(f64::is_finite) {
        Ok(faces)
    } else {
        Err(Unreadable::NotFinite)
    }
}

/// The same, but an empty geometry has no faces.
pub fn read_faces_or_none(wkb: &[u8], watcher: &dyn Watcher) -> Result<Vec<GivenFace>, Unreadable> {
    read_faces(wkb, watcher)
        .or_else(|cause| if cause == Unreadable::Empty { Ok(Vec::new()) } else { Err(cause) })
}

/// The faces of any geometry in space, on the grid.
pub fn read_polygons(bytes: &[u8], watcher: &dyn Watcher) -> Result<Vec<Polygon3>, Unreadable> {
    on_grid(&read_faces(bytes, watcher)?)
}

/// `None` unless the bytes hold one PolygonZ of three corners.
pub fn read_triangle(bytes: &[u8], watcher: &dyn Watcher) -> Option<Triangle> {
    let [polygon] = <[_; 1]>::try_from(read_polygons(bytes, watcher).ok()?).ok()?;
    let [ring] = <[_; 1]>::try_from(polygon.rings).ok()?;
    ring.try_into().ok().map(Triangle)
}

/// The faces of a unit, as they are stored. Those of a 2D parcel reach past the limit.
pub fn read_shape(bytes: &[u8], watcher: &dyn Watcher) -> Result<Vec<Polygon3>, Unreadable> {
    let faces = read_faces(bytes, watcher)?;
    let is_in_range = |number: f64| number.abs() <= Interval::UNBOUNDED.lengths()[1];
    if coordinates(&faces).all(is_in_range) { Ok(rounded(&faces)) } else { Err(Unreadable::PastLimit) }
}

/// Faces on the grid, with open rings and no point twice in a row. A ring may be left with under three points.
pub fn on_grid(faces: &[GivenFace]) -> Result<Vec<Polygon3>, Unreadable> {
    if coordinates(faces).any(|coordinate| coordinate.abs() > COORDINATE_LIMIT) {
        return Err(Unreadable::PastLimit);
    }
    Ok(rounded(faces))
}

fn rounded(faces: &[GivenFace]) -> Vec<Polygon3> {
    let open = |ring: &Vec<[f64; 3]>| {
        let mut ring = Vec::from_iter(ring.iter().copied().map(Point3::nearest));
        ring.dedup();
        if ring.len() > 1 && ring.first() == ring.last() {
            ring.pop();
        }
        ring
    };
    faces.iter().map(|face| Polygon3 { rings: face.iter().map(open).collect() }).collect()
}

fn coordinates(faces: &[GivenFace]) -> impl Iterator<Item = f64> {
    faces.iter().flatten().flatten().flatten().copied()
}
