//! Trims overshoots and extends undershoots.

use crate::base::grid::Point;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;

/// Moves each end that is on one line alone to the nearest place, within the tolerance, where its line would cross another.
pub fn mend(lines: &[[Point; 2]], job: Job) -> Result<Vec<[Point; 2]>, Error> {
    let mut ends = lines.concat();
    job.sort_by(&mut ends, Ord::cmp);
    let is_loose = |end: Point| ends.get(ends.partition_point(|&other| other < end) + 1) != Some(&end);
    let reach = job.tolerance.reach();
    let mut index = SpatialIndex::<usize>::new(lines.iter().map(|&[a, b]| Bounds::between(a, b)));
    let (mut mended, mut found) = (lines.to_vec(), 0);
    for (i, &line) in job.cancellable(lines).enumerate() {
        for end in (0..2).filter(|&end| is_loose(line[end])) {
            let (here, far) = (line[end], line[1 - end]);
            let near = index.meeting(Bounds::at(here).grown(2.0 * reach)).inspect(|_| job.check_cancel());
            let places = near.filter_map(|other| {
                let [a, b] = lines[other];
                let place = meeting(line, [a, b], here, reach)?;
                let is_reached = |end: Point| is_loose(end) && (place - end).norm() <= reach;
                let is_on_it = (place - a).dot(b - a) >= 0 && (place - b).dot(a - b) >= 0;
                let keeps_its_line = (place - here).norm() < (place - far).norm();
                (keeps_its_line && (is_on_it || is_reached(a) || is_reached(b))).then_some(place)
            });
            let nearest =
                places.inspect(|_| found += 1).min_by_key(|&place| ((place - here).dot(place - here), place));
            mended[i][end] = nearest.unwrap_or(here);
            if past_limit(found, lines.len()) {
                return Err(Error::TooManyNearMisses(here));
            }
        }
    }
    Ok(mended)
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
