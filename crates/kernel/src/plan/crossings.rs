//! Iterated snap rounding.
//!
//! The pixel of each end and each crossing is hot. A segment that passes through a hot pixel is
//! led through its centre, and so are the pieces that this makes. No new crossing can arise.

use super::segments::{Segment, Stretch};
use crate::base::grid::Point;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;

/// Stretches that meet only at their ends. The pixels `extra` are hot too.
pub fn snap_round(segments: &[Segment], extra: &[Point], job: Job) -> Result<Vec<Stretch>, Error> {
    let ends = segments.iter().flat_map(|segment| [segment.start, segment.end]);
    let hot = job.distinct(ends.chain(crossings(segments, job)?).chain(extra.iter().copied()));
    let mut index = SpatialIndex::<usize>::of_points(&hot);
    let mut stretches = Vec::new();
    let (mut pending, mut passed) = (Vec::new(), Vec::new());
    for segment in segments {
        pending.push((segment.start, segment.end));
        while let Some((a, b)) = pending.pop() {
            job.check_cancel();
            passed.clear();
            passed.extend(index.meeting(Bounds::between(a, b)).map(|i| hot[i]).filter(|&p| passes(a, b, p)));
            if passed.len() > 2 {
                passed.sort_unstable_by_key(|&pixel| (pixel - a).dot(b - a));
                pending.extend(passed.windows(2).map(|pair| (pair[0], pair[1])));
            } else {
                stretches.extend(segment.sides.iter().map(|&(side, way)| match way {
                    1 => Stretch { from: a, to: b, side },
                    _ => Stretch { from: b, to: a, side },
                }));
            }
        }
    }
    Ok(stretches)
}

/// The pixels in which the insides of two segments cross.
pub fn crossings(segments: &[Segment], job: Job) -> Result<Vec<Point>, Error> {
    let ends = |segment: &Segment| [segment.start, segment.end];
    let bounds = |segment: &Segment| Bounds::between(segment.start, segment.end);
    let mut index = SpatialIndex::<usize>::new(segments.iter().map(bounds));
    let mut found = Vec::new();
    for (i, segment) in segments.iter().enumerate() {
        job.check_cancel();
        let later = index.meeting(bounds(segment)).filter(|&j| j > i);
        found.extend(later.filter_map(|j| crossing(ends(segment), ends(&segments[j]))));
        if past_limit(found.len(), segments.len()) {
            return Err(Error::TooManyCrossings(segment.start));
        }
    }
    Ok(found)
}

/// The pixel in which the insides of two segments cross.
pub fn crossing(first: [Point; 2], second: [Point; 2]) -> Option<Point> {
    let heights = |of: [Point; 2], [start, end]: [Point; 2]| of.map(|p| (end - start).cross(p - start));
    let straddles = |[from, to]: [i128; 2]| from.signum() * to.signum() < 0;
    let [from, to] = heights(first, second);
    if !straddles([from, to]) || !straddles(heights(second, first)) {
        return None;
    }
    Some(first[0].towards(first[1], from.abs(), from.abs() + to.abs()))
}

/// Whether `a`–`b` meets the pixel around `centre`, which lies in its bounding box. Of its four
/// corners, a pixel holds only the lower left.
pub fn passes(a: Point, b: Point, centre: Point) -> bool {
    let way = b - a;
    let height = 2 * way.cross(centre - a);
    height.abs() < i128::from(way.x.abs() + way.y.abs()) || height == i128::from(way.x - way.y)
}
