//! A cut in plan: the line that a cutter stands for, and the errors of one that cannot cut.

use crate::error::{Error, Result};
use crate::limits::{tangle, unusable};
use crate::source::given::Given;
use eabnof_kernel::{BadCut, Bounds, Plane, UnitPart};
use geo::{Coord, Geometry, LineString, MultiPolygon, Vector2DOps};

/// A line as it was given, unless it crosses itself and the outline too often.
pub fn drawn(given: &Given, outline: &MultiPolygon) -> Result<Vec<Coord>> {
    let points = Vec::from_iter(given.points.iter().map(|&[x, y, _]| Coord { x, y }));
    let together = vec![Geometry::from(LineString(points.clone())), outline.clone().into()];
    match tangle(&Geometry::GeometryCollection(together.into())) {
        Some(fault) => Err(unusable("cutter", &fault, "")),
        None => Ok(points),
    }
}

/// The line under an upright plane, with its front on the right. It reaches past all the parts.
pub fn under(plane: Plane, parts: &[&UnitPart]) -> Vec<Coord> {
    let Some(bounds) = parts.iter().map(|part| part.bounds()).reduce(Bounds::union) else {
        return Vec::new();
    };
    let [min, max] = [bounds.min, bounds.max].map(|corner| Coord::from(corner.lengths()));
    let centre = (min + max) / 2.0;
    let reach = (max - min).magnitude();
    let [x, y, _] = plane.nearest([centre.x, centre.y, 0.0]);
    let [east, north, _] = plane.normal();
    [-reach, reach].map(|step| Coord { x: x - north * step, y: y + east * step }).into()
}

pub fn refusal(cause: BadCut, given: &Given, unit: &str) -> Error {
    match cause {
        BadCut::NoLength => given.refusal("has no length"),
        BadCut::EndsInside(Coord { x, y }) => {
            given.refusal(&format!("ends inside unit \"{unit}\", at POINT ({x} {y})"))
        }
        BadCut::OnBothSides => Error::argument(
            format!("the cutter does not divide unit \"{unit}\": it has one piece on both its sides"),
            "Draw a line that goes right through the unit and does not cross itself, or split in several steps.",
        ),
        BadCut::PastLimit(error) => error.into(),
    }
}
