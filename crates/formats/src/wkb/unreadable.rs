//! Why a geometry cannot be used.

use eabnof_kernel::COORDINATE_LIMIT;
use std::fmt;

/// It prints as a clause: "the geometry has no Z".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    /// It has no point.
    Empty,
    /// It lies in plan.
    NoZ,
    /// A point among faces.
    Point,
    /// A line among faces.
    Line,
    /// A coordinate is NaN or infinite.
    NotFinite,
    /// A curve that the SQL function `_faces` would not draw.
    Curve,
    /// A coordinate is past [`COORDINATE_LIMIT`].
    PastLimit,
    /// The bytes are not what PostGIS gives for a geometry of the type that is asked for.
    Malformed,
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
