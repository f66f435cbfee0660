//! Makes points and breaklines as they were measured agree on their heights.

use super::Flaw;
use super::terrain::height_along;
use crate::base::grid::{Point, Point3, ROUNDING};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;
use crate::plan::noded;

/// A straight piece of a line that the triangles must follow.
#[derive(Clone, Copy, Debug)]
pub struct Breakline {
    /// Whose it is.
    pub row: usize,
    /// In either order.
    pub ends: [Point3; 2],
    /// If not, it takes the heights of the ground.
    pub has_heights: bool,
}

/// The input of a ground.
pub struct Survey {
    /// Each in a place of its own, in order.
    pub points: Vec<Point3>,
    /// Those with heights: between points, and meeting only in their ends.
    pub breaklines: Vec<[Point; 2]>,
    /// Those without, each with its row.
    pub draped: Vec<(usize, [Point; 2])>,
}

/// A height that a row gives a place, and how many steps rounding may have changed it by.
type Reading = (Point3, usize, i64);

impl Survey {
    /// Each point comes with its row. Of heights in one place that are within the tolerance, the lowest stays.
    pub fn new(points: &[(usize, Point3)], lines: &[Breakline], job: Job) -> Result<Survey, Flaw> {
        let (lines, draped): (Vec<Breakline>, Vec<Breakline>) =
            lines.iter().partition(|line| line.has_heights);
        let pieces = noded(&Vec::from_iter(lines.iter().map(|line| line.ends.map(Point3::plan))), job)?;
        let mut readings = Vec::from_iter(points.iter().map(|&(row, point)| (point, row, 0)));
        readings.extend(lines.iter().flat_map(|line| line.ends.map(|end| (end, line.row, 0))));
        for &(i, ends) in &pieces {
            let Breakline { row, ends: [a, b], .. } = lines[i];
            let slack =
                (ROUNDING * (b.z - a.z).abs() as f64 / (b.plan() - a.plan()).norm()).ceil() as i64 + 1;
            let inner = ends.into_iter().filter(|&end| end != a.plan() && end != b.plan());
            readings.extend(inner.map(|end| (end.at(height_along(a, b, end).round() as i64), row, slack)));
        }
        require_no_cliff(&readings, &lines, job)?;
        Ok(Survey {
            points: agreed(readings, job)?,
            breaklines: job.distinct(pieces.iter().map(|&(_, [a, b])| [a.min(b), a.max(b)])),
            draped: draped.iter().map(|line| (line.row, line.ends.map(Point3::plan))).collect(),
        })
    }
}

/// One point for each place. A measured height goes before one that was read off a line.
fn agreed(mut readings: Vec<Reading>, job: Job) -> Result<Vec<Point3>, Flaw> {
    let key = |&(point, row, slack): &Reading| (point.plan(), slack, point.z, row);
    job.sort_by(&mut readings, |a, b| key(a).cmp(&key(b)));
    let places = readings.chunk_by(|a, b| a.0.plan() == b.0.plan()).map(|same| {
        job.check_cancel();
        let (point, row, slack) = same[0];
        match same.iter().find(|other| !job.tolerance.closes((other.0.z - point.z).abs() - slack - other.2)) {
            Some(other) => Err(Flaw::TwoHeights([(row, point), (other.1, other.0)])),
            None => Ok(point),
        }
    });
    places.collect()
}

/// Fails if a measured point is within the tolerance of another or of a line in plan, and not in height.
fn require_no_cliff(readings: &[Reading], lines: &[Breakline], job: Job) -> Result<(), Flaw> {
    let measured = readings.iter().filter(|reading| reading.2 == 0).map(|&(point, row, _)| (point, row));
    let mut points = job.distinct(measured);
    points.dedup_by_key(|point| point.0);
    let mut index = SpatialIndex::<usize>::new(points.iter().map(|point| Bounds::at(point.0.plan())));
    let lines = lines.iter().map(|line| (line.ends, line.row));
    let (reach, mut pairs) = (job.tolerance.reach(), 0);
    for ([a, b], row) in points.iter().map(|&(point, row)| ([point; 2], row)).chain(lines) {
        job.check_cancel();
        let rounding = ROUNDING * (b.z - a.z).abs() as f64 / (b.plan() - a.plan()).norm().max(1.0);
        let near = index.meeting(Bounds::between(a.plan(), b.plan()).grown(reach)).map(|i| points[i]);
        let near = near.filter(|(point, _)| point.plan().distance_to(a.plan(), b.plan()) <= reach);
        let gaps = near
            .inspect(|_| pairs += 1)
            .map(|(point, other)| (point, other, height_along(a, b, point.plan())));
        let cliffs = gaps.filter(|(point, _, height)| (height - point.z as f64).abs() > reach + rounding);
        if let Some((point, other, height)) = cliffs.min_by_key(|cliff| cliff.0) {
            return Err(Flaw::TwoHeights([(row, point.plan().at(height.round() as i64)), (other, point)]));
        } else if past_limit(pairs, readings.len()) {
            return Err(Error::TooManyNearMisses(a.plan()).into());
        }
    }
    Ok(())
}
