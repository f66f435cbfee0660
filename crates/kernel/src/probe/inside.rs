//! Points inside closed surfaces. The faces must look outward.

use crate::base::grid::{Interval, Point3, ROUNDING};
use crate::space::fan;
use crate::space::{Polygon3, Triangle, Vector};

/// How many of the largest triangles are tried for a place behind them.
const TRIES: usize = 32;

/// Whether a point is inside, or on the surface.
pub fn holds(faces: &[Polygon3], point: Point3) -> bool {
    // A probe is a third of the way to its corner, so it passes no other point of the grid. The far ones
    // cross a turned wall that rounding has moved half a step one way, and the point half a step the other.
    let mut corners = [1.0, 4.0].into_iter().flat_map(|reach| {
        (0..8).map(move |i| {
            let [x, y, z] = [1, 2, 4].map(|bit| if i & bit == 0 { -1.0 } else { 1.0 });
            point + Vector([x * reach, y * reach, z])
        })
    });
    corners.any(|corner| winds_around(faces, [point, point, corner]))
}

/// A finite point inside; or one on the surface, where the space is too thin to hold any.
pub fn place_inside(faces: &[Polygon3]) -> Option<Point3> {
    let heights = faces.iter().flat_map(Polygon3::corners).filter(|p| p.is_finite()).map(|p| p.z);
    let (low, high) = (heights.clone().min().unwrap_or(0), heights.max().unwrap_or(0));
    let Interval { bottom, top } = Interval::UNBOUNDED;
    let (low, high) = (Interval { bottom, top: low }.middle(), Interval { bottom: high, top }.middle());

    let mut triangles = Vec::from_iter(triangles(faces).map(|it| (Vector::from(it.normal()), it.0)));
    triangles.sort_by(|a, b| b.0.norm().total_cmp(&a.0.norm()).then(a.1.cmp(&b.1)));
    let places = triangles.iter().take(TRIES).flat_map(|&(normal, corners)| {
        let [a, b, c] = corners.map(|corner| corner.plan().at(corner.z.clamp(low, high)));
        let middle = a + ((b - a) + (c - a)) * (1.0 / 3.0);
        [1000.0, 30.0, 2.0].map(|depth| middle + normal.unit() * (-depth * ROUNDING))
    });
    let mut sure = places.clone().filter(|&place| winds_around(faces, [place; 3]));
    sure.next().or_else(|| places.take(3).last())
}

/// About the mean of three points.
pub fn winds_around(faces: &[Polygon3], points: [Point3; 3]) -> bool {
    let crossed = triangles(faces).filter(|triangle| triangle.is_above(points));
    crossed.map(|triangle| triangle.normal()[2].signum()).sum::<i128>() > 0
}

/// Those of a face with a bay or a hole reach outside it, but then others cancel them.
fn triangles(faces: &[Polygon3]) -> impl Iterator<Item = Triangle> {
    faces.iter().flat_map(|face| fan(face.rings.iter().map(|ring| ring.iter().copied()))).map(Triangle)
}
