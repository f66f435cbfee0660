//! Fits the lines of a survey to its points, so that they can be triangulated together.
//!
//! Each line goes through the points that are within the tolerance of it. One without heights also gets a vertex wherever
//! it crosses an edge of the ground that the rest makes, so the ground along it is as high as it is without it.

use super::rim::fins;
use super::terrain::height_along;
use super::{Flaw, Survey, Terrain, plan_bounds, triangulate};
use crate::base::grid::{Point, Point3};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;
use crate::plan::{crossing, noded};
use crate::space::Triangle;
use std::collections::BTreeMap;

/// What [`triangulate`] takes.
pub struct Ground {
    /// Each in a place of its own, in order.
    pub points: Vec<Point3>,
    /// Those of them that the survey lacks. They follow from its lines.
    pub derived: Vec<Point3>,
    /// Between points, and meeting only in their ends.
    pub breaklines: Vec<[Point; 2]>,
}

/// Whether a point in this place could bend a line of a survey, or be a vertex that the line was given.
pub fn is_beside([a, b]: [Point; 2], place: Point, job: Job) -> bool {
    place.distance_to(a, b) <= 2.0 * job.tolerance.reach() + 2.0
}

impl Ground {
    /// It does not depend on the order of the lines.
    pub fn new(survey: &Survey, job: Job) -> Result<Ground, Flaw> {
        let mut ground =
            Ground { points: survey.points.clone(), derived: Vec::new(), breaklines: Vec::new() };
        let lines = job.distinct(bent(&survey.breaklines, &survey.points, job)?.into_iter().map(|it| it.1));
        let known = |place: Point| find(&survey.points, place).ok_or(Flaw::Damaged(place));
        ground.follow(&lines, job, |line, place| {
            Ok(height_along(known(lines[line][0])?, known(lines[line][1])?, place))
        })?;
        if !survey.draped.is_empty() {
            ground.drape(&survey.draped, job)?;
        }
        Ok(ground)
    }

    fn drape(&mut self, draped: &[(usize, [Point; 2])], job: Job) -> Result<(), Flaw> {
        let mut triangles = triangulate(&self.points, &self.breaklines, job)?;
        let mut is_fin = fins(&triangles, job).into_iter();
        let count = triangles.len();
        triangles.retain(|_| is_fin.next() == Some(false));
        let mut terrain = Terrain::new(&triangles, job).trimmed(triangles.len() < count);

        let lines = bent(&Vec::from_iter(draped.iter().map(|it| it.1)), &self.points, job)?;
        let pieces = cut_at_edges(&lines, &triangles, job)?;
        let lines = Vec::from_iter(pieces.iter().map(|it| it.1).chain(self.breaklines.iter().copied()));
        self.follow(&lines, job, |line, place| {
            let flaw =
                pieces.get(line).map_or(Flaw::Damaged(place), |it| Flaw::NoHeight(draped[it.0].0, place));
            terrain.height(place).ok_or(flaw)
        })
    }

    /// Makes the lines its breaklines, cut where they meet. `height` is asked for each new vertex, with the first line that has it.
    fn follow(
        &mut self,
        lines: &[[Point; 2]],
        job: Job,
        mut height: impl FnMut(usize, Point) -> Result<f64, Flaw>,
    ) -> Result<(), Flaw> {
        let pieces = noded(lines, job)?;
        let mut new = BTreeMap::new();
        for (line, end) in job.cancellable(&pieces).flat_map(|&(line, ends)| ends.map(|end| (line, end))) {
            if find(&self.points, end).is_none() && !new.contains_key(&end) {
                new.insert(end, end.at(height(line, end)?.round() as i64));
            }
        }
        self.breaklines = job.distinct(pieces.iter().map(|&(_, [a, b])| [a.min(b), a.max(b)]));
        if !new.is_empty() {
            self.derived.extend(new.values());
            self.points.extend(new.values());
            job.sort_by(&mut self.points, Ord::cmp);
        }
        Ok(())
    }
}

fn find(points: &[Point3], place: Point) -> Option<Point3> {
    points.binary_search_by_key(&place, |point| point.plan()).ok().map(|i| points[i])
}

/// The pieces of lines that go through the points within the tolerance of them, each with the place of its line.
fn bent(lines: &[[Point; 2]], points: &[Point3], job: Job) -> Result<Vec<(usize, [Point; 2])>, Error> {
    if lines.is_empty() {
        return Ok(Vec::new());
    }
    let reach = job.tolerance.reach();
    let mut index = SpatialIndex::<usize>::new(points.iter().map(|point| Bounds::at(point.plan())));
    let mut pieces = Vec::new();
    for (line, &[a, b]) in lines.iter().enumerate() {
        job.check_cancel();
        let near = index.meeting(Bounds::between(a, b).grown(reach)).map(|i| points[i].plan());
        let stops = near.filter(|&it| {
            (it - a).dot(b - a) > 0 && (it - b).dot(a - b) > 0 && it.distance_to(a, b) <= reach
        });
        pieces.extend(path([a, b], stops).map(|piece| (line, piece)));
        if past_limit(pieces.len(), lines.len() + points.len()) {
            return Err(Error::TooManyNearMisses(a));
        }
    }
    Ok(pieces)
}

fn cut_at_edges(
    lines: &[(usize, [Point; 2])],
    triangles: &[Triangle],
    job: Job,
) -> Result<Vec<(usize, [Point; 2])>, Error> {
    let mut index = SpatialIndex::<usize>::new(triangles.iter().copied().map(plan_bounds));
    let mut pieces = Vec::new();
    for &(line, [a, b]) in lines {
        job.check_cancel();
        let sides = index.meeting(Bounds::between(a, b)).flat_map(|i| triangles[i].sides());
        let stops = sides.filter_map(|(c, d)| crossing([a, b], [c.plan(), d.plan()]));
        pieces.extend(path([a, b], stops).map(|piece| (line, piece)));
        if past_limit(pieces.len(), lines.len() + triangles.len()) {
            return Err(Error::TooManyCrossings(a));
        }
    }
    Ok(pieces)
}

/// From one end to the other by way of the stops, which come in any order. Each piece starts at its smaller end.
fn path([a, b]: [Point; 2], stops: impl Iterator<Item = Point>) -> impl Iterator<Item = [Point; 2]> {
    let (start, end) = (a.min(b), a.max(b));
    let mut path = Vec::from_iter(stops.chain([start, end]));
    path.sort_unstable_by_key(|&stop| ((stop - start).dot(end - start), stop));
    path.dedup();
    (1..path.len()).map(move |i| [path[i - 1].min(path[i]), path[i - 1].max(path[i])])
}
