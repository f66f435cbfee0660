//! Tells whether a change of a shape has taken any space from it.

use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::job::Job;
use crate::region::margin;
use crate::space::{Polygon3, Triangle, Vector};
use std::collections::BTreeSet;

/// A change of more faces than this is judged by a sample of them.
const MOST_PROBES: usize = 4096;

/// Whether the old skin holds space that the new one does not, and more than snapping can move.
/// Both are turned outward. Faces that both have, and horizontal ones, may be left out.
pub fn loses_space(old: &[Polygon3], new: &[Polygon3], job: Job) -> bool {
    let [old, new] =
        [old, new].map(|faces| BTreeSet::from_iter(faces.iter().filter(|it| !it.is_horizontal())));
    let gone = old.difference(&new).flat_map(|face| face.fan());
    let came =
        new.difference(&old).flat_map(|face| face.fan()).map(|Triangle([a, b, c])| Triangle([a, c, b]));
    let difference = Vec::from_iter(gone.chain(came).filter(|triangle| triangle.normal() != [0; 3]));

    let clearance = margin(job) / 2.0;
    let levels = distinct(difference.iter().flat_map(|triangle| triangle.0).map(|corner| corner.z));
    let layers = levels.windows(2).filter(|pair| (pair[1] - pair[0]) as f64 > 2.0 * clearance);
    let heights = Vec::from_iter(layers.map(|pair| pair[0].midpoint(pair[1])));
    let cuts = difference.iter().flat_map(|&triangle| heights.iter().filter_map(move |&z| cut(triangle, z)));
    let stride = job.cancellable(cuts.clone()).count() / MOST_PROBES + 1;

    let is_lost = |point: Point3| {
        job.check_cancel();
        difference.iter().map(|&triangle| crossing(triangle, point)).sum::<i32>() > 0
    };
    let step = clearance.ceil() as i64;
    let has_room = |Point3 { x, y, z }| {
        let around = [[0, 0, 0], [1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];
        around
            .into_iter()
            .all(|[i, j, k]| is_lost(Point3 { x: x + i * step, y: y + j * step, z: z + k * step }))
    };
    cuts.step_by(stride).any(|([a, b], normal)| {
        [0.1, 0.5, 0.9].into_iter().any(|share| has_room(a + (b - a) * share + normal * (-1.5 * clearance)))
    })
}

/// Where a triangle passes a height at which it has no corner, and the direction of its front.
fn cut(triangle: Triangle, z: i64) -> Option<([Point3; 2], Vector)> {
    let crossed = triangle.sides().into_iter().filter(|(a, b)| (a.z < z) != (b.z < z));
    let mut points = crossed.map(|(a, b)| a + (b - a) * ((z - a.z) as f64 / (b.z - a.z) as f64));
    Some(([points.next()?, points.next()?], Vector::from(triangle.normal()).unit()))
}

/// For a ray from the point along the x axis: 1 if it leaves through the front of the triangle, -1 if it enters there, or else 0.
fn crossing(triangle: Triangle, point: Point3) -> i32 {
    let winding = |(a, b): (Point3, Point3)| {
        let [[_, ay, az], [_, by, bz]] = [a, b].map(|end| end.from(point));
        match (az > 0, bz > 0, (ay * bz - az * by).signum()) {
            (false, true, 1) => 1,
            (true, false, -1) => -1,
            _ => 0,
        }
    };
    let turns: i32 = triangle.sides().into_iter().map(winding).sum();
    if turns != 0 && triangle.heights([point])[0].signum() == -i128::from(turns) { turns } else { 0 }
}
