//! Trims overshoots and extends undershoots.

use crate::base::grid::Point;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;
use std::collections::BTreeMap;

/// The sine of the largest angle between two strokes of one line.
const LARGEST_SLANT: f64 = 0.25;

/// Moves each loose end to the nearest place, within the tolerance, where its line would cross another.
pub fn mend(lines: &[[Point; 2]], job: Job) -> Result<Vec<[Point; 2]>, Error> {
    let loose = loose_ends(lines, job);
    let is_loose = |end: Point| loose.binary_search(&end).is_ok();
    let reach = job.tolerance.reach();
    let mut index = SpatialIndex::<usize>::new(lines.iter().map(|&[a, b]| Bounds::between(a, b)));
    // All strokes that end in one place follow the longest, or they would cross where they had ended.
    let mut moves = BTreeMap::<Point, (i128, Point)>::new();
    let mut found = 0;
    for &line in job.cancellable(lines) {
        for end in (0..2).filter(|&end| is_loose(line[end])) {
            let (here, far) = (line[end], line[1 - end]);
            let near = index.meeting(Bounds::at(here).grown(2.0 * reach)).inspect(|_| job.check_cancel());
            let places = near.filter_map(|other| {
                let [a, b] = lines[other];
                let place =
                    meeting(line, [a, b], here, reach).filter(|_| !retraces([here, far], [a, b], reach))?;
                let is_reached = |end: Point| is_loose(end) && (place - end).norm() <= reach;
                let is_on_it = (place - a).dot(b - a) >= 0 && (place - b).dot(a - b) >= 0;
                let keeps_its_line = (place - here).norm() < (place - far).norm();
                (keeps_its_line && (is_on_it || is_reached(a) || is_reached(b))).then_some(place)
            });
            let nearest =
                places.inspect(|_| found += 1).min_by_key(|&place| ((place - here).dot(place - here), place));
            let choice = ((far - here).dot(far - here), nearest.unwrap_or(here));
            moves.entry(here).and_modify(|best| *best = choice.max(*best)).or_insert(choice);
            if past_limit(found, lines.len()) {
                return Err(Error::TooManyNearMisses(here));
            }
        }
    }
    let moved = |end: Point| moves.get(&end).map_or(end, |&(_, place)| place);
    Ok(job.cancellable(lines).map(|line| line.map(moved)).collect())
}

/// The places in which only one line ends, however often it is drawn. In order.
fn loose_ends(lines: &[[Point; 2]], job: Job) -> Vec<Point> {
    let mut strokes = Vec::from_iter(lines.iter().flat_map(|&[a, b]| [[a, b], [b, a]]));
    job.sort_by(&mut strokes, Ord::cmp);
    let places = job.cancellable(strokes.chunk_by(|a, b| a[0] == b[0]));
    let loose =
        places.filter(|same| same[1..].iter().all(|&it| retraces(same[0], it, job.tolerance.reach())));
    loose.map(|same| same[0][0]).collect()
}

/// Whether `other` draws again some of the line that leads from `end` to `far`. Where two such strokes cross is chance.
fn retraces([end, far]: [Point; 2], other @ [a, b]: [Point; 2], reach: f64) -> bool {
    let [ours, theirs] = [far - end, b - a];
    let (longer, shorter) =
        if ours.norm() < theirs.norm() { (other, [end, far]) } else { ([end, far], other) };
    other.iter().any(|&point| (point - end).dot(ours) > 0)
        && ours.cross(theirs).abs() as f64 <= LARGEST_SLANT * ours.norm() * theirs.norm()
        && shorter.iter().all(|point| point.offset(longer[0], longer[1]).abs() <= reach)
}

/// Where two endless lines cross, if that is within `reach` of a point. It is the same from either line.
fn meeting(one: [Point; 2], other: [Point; 2], near: Point, reach: f64) -> Option<Point> {
    let ([a, b], [c, d]) = (one.min(other), one.max(other));
    let turn = (b - a).cross(d - c);
    let share = (turn != 0).then(|| (c - a).cross(d - c) as f64 / turn as f64)?;
    let [x, y] = [b.x - a.x, b.y - a.y].map(|steps| (steps as f64 * share).round());
    let is_near = ((a.x - near.x) as f64 + x).hypot((a.y - near.y) as f64 + y) <= reach;
    is_near.then(|| Point { x: a.x + x as i64, y: a.y + y as i64 })
}
