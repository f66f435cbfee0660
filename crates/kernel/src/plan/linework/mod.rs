//! Polygons from loose lines, as floor plans and boundary surveys have them.
//!
//! Ends are first trimmed or extended along their own lines, so that walls stay where they were drawn.
//! The stages of the overlay then close what remains.

mod ends;
mod gaps;

use super::segments::{self, Segment, Stretch};
use super::sides::{Side, SideId};
use super::{PointId, corners, crossings, faces, polygon, snap};
use crate::base::grid::Point;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec};
use crate::input::FootprintId;
use crate::job::{Error, Job};
use geo::Line;

pub use gaps::LooseEnd;

/// Lines that meet only at their ends.
///
/// ```
/// use eabnof_kernel::{Job, Linework, Tolerance};
/// use geo::Line;
///
/// let lines = [((0.0, 0.0), (4.0005, 0.0)), ((4.0, 0.0005), (4.0, 3.0)), ((4.0, 3.0), (0.0, 0.0))];
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// let linework = Linework::new(lines.map(|(start, end)| Line::new(start, end)), job).unwrap();
/// assert_eq!(linework.polygons(job)[0][0][1].lengths(), [4.0, 0.0]);
/// ```
pub struct Linework {
    points: IdVec<PointId, Point>,
    edges: Vec<[PointId; 2]>,
}

impl Linework {
    /// The coordinates must be within the limit. The result does not depend on the order or the direction of the lines.
    pub fn new(lines: impl IntoIterator<Item = Line>, job: Job) -> Result<Linework, Error> {
        let drawn = lines.into_iter().map(|line| [line.start, line.end].map(Point::nearest));
        let sides = sides(ends::mend(&distinct_lines(drawn), job)?);
        let whole = sides.entries().map(|(side, it)| Stretch { from: it.start, to: it.end, side });
        // As corners, the crossings of three lines that nearly meet become one.
        let crossings = crossings::crossings(&segments::bundle(whole.collect(), &sides, job), job)?;
        let corners = corners::Corners::cluster(&sides, crossings, job)?;
        let snapped = segments::bundle(snap::snap(&sides, &corners, job)?, &sides, job);
        let segments = segments::bundle(crossings::snap_round(&snapped, &[], job)?, &sides, job);

        let ends = |segment: &Segment| [segment.start, segment.end];
        let points: IdVec<PointId, Point> = job.distinct(segments.iter().flat_map(ends)).into();
        let edges =
            job.cancellable(&segments).map(|segment| ends(segment).map(|end| points.id_of(&end))).collect();
        Ok(Linework { points, edges })
    }

    /// Each smallest area that the lines enclose, from west to east, with its outer ring first.
    pub fn polygons(&self, job: Job) -> Vec<Vec<Vec<Point>>> {
        let regions = faces::trace(&self.points, &self.edges, job);
        let parting = self.edges.iter().zip(&regions.beside).filter(|(_, [left, right])| left != right);
        let borders = parting.flat_map(|(&[a, b], &[left, right])| [(left, (a, b)), (right, (b, a))]);
        let borders = Groups::<usize, _>::new(regions.count, borders);
        let inner = borders.entries().filter(|(region, _)| *region != faces::OUTSIDE);
        let polygons = inner.map(|(_, border)| {
            job.check_cancel();
            polygon(border.iter().map(|&(a, b)| (self.points[a], self.points[b])))
        });
        polygons.collect()
    }
}

/// In order, each from its smaller end, and none without length.
fn distinct_lines(lines: impl IntoIterator<Item = [Point; 2]>) -> Vec<[Point; 2]> {
    distinct(lines.into_iter().filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]))
}

/// Each has an owner of its own, so that no two cancel where they coincide.
fn sides(lines: Vec<[Point; 2]>) -> IdVec<SideId, Side> {
    let side = |(i, [start, end]): (usize, [Point; 2])| Side::on_grid(start, end, FootprintId::new(i));
    distinct_lines(lines).into_iter().enumerate().map(side).collect()
}
