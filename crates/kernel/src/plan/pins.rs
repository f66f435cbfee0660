//! Pins the places where two walls cross at a small angle.
//!
//! Such walls overlap in a long, thin wedge. A snap that moves either of them by a hair would
//! move the crossing a long way, or undo it: neighbours that overlapped would then stand apart,
//! and share no face. So the crossing becomes a corner of both before anything snaps.

use super::sides::Side;
use crate::base::grid::{Point, RESOLUTION};
use crate::base::id::Id;
use crate::base::index::{Bounds, SpatialIndex};
use crate::input::Footprint;
use crate::job::{Error, Job};
use crate::limits::past_limit;
use geo::{Coord, Vector2DOps};

/// The sine of the largest angle that counts as small.
const SMALL_ANGLE: f64 = 0.25;

/// To reach less far across a wall is floating-point noise, which must not decide whether there is a face.
const LEAST_DEPTH: f64 = RESOLUTION / 10.0;

pub fn find(sides: &[Side], footprints: &[&Footprint], job: Job) -> Result<Vec<Point>, Error> {
    let bounds = |side: &Side| Bounds::between(side.start, side.end);
    let mut index = SpatialIndex::<usize>::new(sides.iter().map(bounds));
    let mut pins = Vec::new();
    for (i, side) in sides.iter().enumerate() {
        job.check_cancel();
        let later = index.meeting(bounds(side)).filter(|&j| j > i).map(|j| &sides[j]);
        pins.extend(later.filter_map(|other| {
            crossing(side, other, job).filter(|_| share_height(side, other, footprints))
        }));
        if past_limit(pins.len(), sides.len()) {
            return Err(Error::TooManyCrossings(side.start));
        }
    }
    Ok(pins)
}

/// Where two sides cross at a small angle, unless snapping will bind them there anyway.
fn crossing(a: &Side, b: &Side, job: Job) -> Option<Point> {
    let (along, across) = (a.end - a.start, b.end - b.start);
    if along.cross(across).abs() as f64 > SMALL_ANGLE * along.norm() * across.norm() {
        return None;
    }
    let offsets = |of: &Side, from: &Side| of.given.map(|end| offset(end, from.given));
    let straddles = |[p, q]: [f64; 2]| p.min(q) < -LEAST_DEPTH && p.max(q) > LEAST_DEPTH;
    let [from, to] = offsets(a, b);
    if !straddles([from, to]) || !straddles(offsets(b, a)) {
        return None;
    }
    let place = Point::nearest(a.given[0] + (a.given[1] - a.given[0]) * (from / (from - to)));

    // The two wedges end where the first of the sides does, on either hand.
    let (b_start, b_end) = if along.dot(across) > 0 { (b.start, b.end) } else { (b.end, b.start) };
    let width = |p: Point, q: Point| p.distance_to(b.start, b.end).min(q.distance_to(a.start, a.end));
    let both_close = width(a.start, b_start).max(width(a.end, b_end)) <= job.tolerance.reach();
    let is_at_an_end =
        [a.start, a.end, b.start, b.end].iter().any(|&end| (end - place).norm() <= job.tolerance.leash());
    (!both_close && !is_at_an_end).then_some(place)
}

fn share_height(a: &Side, b: &Side, footprints: &[&Footprint]) -> bool {
    let [ours, theirs] =
        [a, b].map(|side| side.owners.iter().flat_map(|owner| &footprints[owner.0.index()].intervals));
    ours.into_iter().any(|one| theirs.clone().any(|&other| one.shared(other) > 0))
}

/// The distance from a line, positive to its left.
fn offset(point: Coord, [start, end]: [Coord; 2]) -> f64 {
    let way = end - start;
    way.wedge_product(point - start) / way.magnitude()
}
