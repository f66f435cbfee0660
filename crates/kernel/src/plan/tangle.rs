//! Counts how often lines cross, at any scale, and builds nothing.

use super::crossings::crossing;
use crate::base::grid::{COORDINATE_LIMIT, Point};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::Job;
use geo::{Coord, Line};

/// Whether more than `most` pairs of the lines cross between their ends. The coordinates must be finite.
///
/// ```
/// use eabnof_kernel::{Job, Tolerance, cross_more_than};
/// use geo::Line;
///
/// let lines = [((0.0, 0.0), (2.0, 2.0)), ((2.0, 2.0), (2.0, 0.0)), ((2.0, 0.0), (0.0, 2.0))].map(|(a, b)| Line::new(a, b));
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// assert!(cross_more_than(&lines, 0, job) && !cross_more_than(&lines, 1, job));
/// ```
pub fn cross_more_than(lines: &[Line], most: usize, job: Job) -> bool {
    // Stretched over the whole grid, lines in degrees keep their detail too.
    let numbers = lines.iter().flat_map(|line| [line.start.x, line.start.y, line.end.x, line.end.y]);
    let reach = numbers.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
    let on_grid = |end: Coord| Point::nearest(end / reach * COORDINATE_LIMIT);
    let lines = lines.iter().map(|line| [line.start, line.end].map(on_grid));
    let lines = job.distinct(lines.map(|[a, b]| [a.min(b), a.max(b)]));

    let mut index = SpatialIndex::<usize>::new(lines.iter().map(|&[a, b]| Bounds::between(a, b)));
    let mut found = 0;
    lines.iter().enumerate().any(|(i, &[a, b])| {
        job.check_cancel();
        let later = index.meeting(Bounds::between(a, b)).filter(|&j| j > i);
        found += later.filter_map(|j| crossing([a, b], lines[j])).count();
        found > most
    })
}
