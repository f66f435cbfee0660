//! Reads faces in space from what the SQL function `_faces` gives.
//!
//! The `wkb` crate knows no polyhedral surface, TIN or triangle. They are laid out as a MultiPolygon and a
//! Polygon are, so one pass over the bytes reads them all, however deep the collections nest.

use crate::error::Error;
use eabnof_kernel::{COORDINATE_LIMIT, Point3, Polygon3};
use std::fmt;

/// The rings of a face, the outer one first. Each has its points as given, the closing one included.
pub type Face = Vec<Vec<[f64; 3]>>;

/// Why a geometry gives no faces. It prints as a clause: "the geometry has no Z".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Empty,
    NoZ,
    Point,
    Line,
    NotFinite,
    /// A curve that `_faces` would not draw.
    Curve,
    PastLimit,
    /// The bytes did not come from `_faces`.
    Malformed,
}

/// `is_projected` is `None` for local coordinates, and for an SRID that is not known.
pub fn require_projected(what: &str, srid: Option<i32>, is_projected: Option<bool>) -> Result<(), Error> {
    let (Some(srid), Some(false)) = (srid, is_projected) else { return Ok(()) };
    let hint = "Transform them to a projected SRID, such as the UTM zone of your data.";
    Err(Error::argument(format!("the {what} are in degrees (SRID {srid})"), hint))
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the geometry ")?;
        match self {
            Unreadable::Empty => f.write_str("is empty"),
            Unreadable::NoZ => f.write_str("has no Z"),
            Unreadable::Point => f.write_str("holds a point, which is no face"),
            Unreadable::Line => f.write_str("holds a line, which is no face"),
            Unreadable::NotFinite => f.write_str("has a coordinate that is NaN or infinite"),
            Unreadable::Curve => f.write_str("has a curve that is too large to draw, or not finite"),
            Unreadable::PastLimit => {
                write!(f, "reaches past the limit of {COORDINATE_LIMIT} from the origin")
            }
            Unreadable::Malformed => f.write_str("is not little-endian ISO WKB"),
        }
    }
}

impl From<Unreadable> for Error {
    fn from(cause: Unreadable) -> Error {
        match cause {
            Unreadable::PastLimit => Error::PastLimit {
                message: cause.to_string(),
                hint: "Look for runaway coordinates, or move the geometry nearer to the origin.",
            },
            _ => Error::argument(
                cause.to_string(),
                "Give a PolygonZ, MultiPolygonZ, PolyhedralSurfaceZ or TIN Z, or a collection of them.",
            ),
        }
    }
}

/// The faces in their given order: at least one, each with at least one ring. Empty parts and M are left out.
pub fn read(wkb: &[u8]) -> Result<Vec<Face>, Unreadable> {
    let mut bytes = Bytes(wkb);
    let mut faces = Vec::new();
    while !bytes.0.is_empty() {
        let (shape, has_z, has_m) = bytes.header()?;
        match shape {
            // An empty point is written as NaN.
            1 if bytes.point(has_z, has_m)?[0].is_nan() => {}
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
pub fn read_or_none(wkb: &[u8]) -> Result<Vec<Face>, Unreadable> {
    read(wkb).or_else(|cause| if cause == Unreadable::Empty { Ok(Vec::new()) } else { Err(cause) })
}

/// The same faces on the grid, with open rings and no point twice in a row. A ring may be left with under three points.
pub fn on_grid(faces: &[Face]) -> Result<Vec<Polygon3>, Unreadable> {
    if coordinates(faces).any(|coordinate| coordinate.abs() > COORDINATE_LIMIT) {
        return Err(Unreadable::PastLimit);
    }
    Ok(rounded(faces))
}

/// The same, for faces of our own. Those of a 2D parcel reach past the limit.
pub fn rounded(faces: &[Face]) -> Vec<Polygon3> {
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

fn coordinates(faces: &[Face]) -> impl Iterator<Item = f64> {
    faces.iter().flatten().flatten().flatten().copied()
}

/// What is still to be read.
#[derive(Clone)]
pub struct Bytes<'a>(pub &'a [u8]);

impl Bytes<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Unreadable> {
        let (first, rest) = self.0.split_first_chunk().ok_or(Unreadable::Malformed)?;
        self.0 = rest;
        Ok(*first)
    }

    /// The code of a type, and whether it has Z and M.
    pub fn header(&mut self) -> Result<(u32, bool, bool), Unreadable> {
        pgrx::check_for_interrupts!();
        if self.take()? != [1] {
            return Err(Unreadable::Malformed);
        }
        let code = self.count()?;
        Ok((code % 1000, matches!(code / 1000, 1 | 3), code / 1000 >= 2))
    }

    pub fn count(&mut self) -> Result<u32, Unreadable> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn point(&mut self, has_z: bool, has_m: bool) -> Result<[f64; 3], Unreadable> {
        let mut number = || self.take().map(f64::from_le_bytes);
        let point = [number()?, number()?, if has_z { number()? } else { 0.0 }];
        if has_m {
            number()?;
        }
        Ok(point)
    }

    fn face(&mut self, has_z: bool, has_m: bool) -> Result<Face, Unreadable> {
        (0..self.count()?).map(|_| (0..self.count()?).map(|_| self.point(has_z, has_m)).collect()).collect()
    }
}
