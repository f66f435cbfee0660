//! Gathers the stretches of sides that coincide.

use super::sides::{Side, SideId};
use crate::base::grid::Point;
use crate::base::id::IdVec;
use crate::input::FootprintId;
use crate::job::Job;

/// A piece of the path of a side, in the side's direction.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub from: Point,
    pub to: Point,
    pub side: SideId,
}

/// How many times each footprint winds around a place. In order, and with no zeros.
pub type Windings = Vec<(FootprintId, i32)>;

/// A line from its smaller end to its larger, and all that runs along it.
pub struct Segment {
    pub start: Point,
    pub end: Point,
    /// 1 with a side that runs the same way, -1 with one that runs against it.
    pub sides: Vec<(SideId, i32)>,
    /// The windings on its left, less those on its right.
    pub step: Windings,
}

/// Leaves out the segments that bound nothing: the remains of slivers and spikes that have closed.
/// A line that cuts never had an owner, and stays.
pub fn bundle(mut stretches: Vec<Stretch>, sides: &IdVec<SideId, Side>, job: Job) -> Vec<Segment> {
    let ends = |stretch: &Stretch| (stretch.from.min(stretch.to), stretch.from.max(stretch.to));
    job.sort_by(&mut stretches, |a, b| ends(a).cmp(&ends(b)));
    let segments = stretches.chunk_by(|a, b| ends(a) == ends(b)).map(|same| {
        let (start, end) = ends(&same[0]);
        let along: Vec<_> = same.iter().map(|s| (s.side, if s.from == start { 1 } else { -1 })).collect();
        let step = sum(along.iter().flat_map(|&(side, way)| times(&sides[side].owners, way)));
        Segment { start, end, sides: along, step }
    });
    let cuts = |segment: &Segment| segment.sides.iter().any(|&(side, _)| sides[side].owners.is_empty());
    job.cancellable(segments).filter(|segment| !segment.step.is_empty() || cuts(segment)).collect()
}

pub fn times(windings: &[(FootprintId, i32)], factor: i32) -> impl Iterator<Item = (FootprintId, i32)> {
    windings.iter().map(move |&(footprint, turns)| (footprint, turns * factor))
}

pub fn sum(terms: impl Iterator<Item = (FootprintId, i32)>) -> Windings {
    let mut windings: Windings = terms.collect();
    windings.sort_unstable();
    windings.dedup_by(|term, total| {
        let same = term.0 == total.0;
        total.1 += if same { term.1 } else { 0 };
        same
    });
    windings.retain(|&(_, turns)| turns != 0);
    windings
}
