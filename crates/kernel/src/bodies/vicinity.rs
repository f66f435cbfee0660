//! Tells what comes near a body: within the margin of its surface, or inside it.

use super::Member;
use crate::base::grid::{Interval, Point3};
use crate::base::rings::around;
use crate::complex::{Drawing, area_vector};
use crate::job::Job;
use crate::region::margin;
use crate::space::{Axis, Box3, BoxIndex, Triangle, Vector};
use std::cell::OnceCell;

/// The space in which a body can meet other things, once both have snapped.
pub struct Vicinity<'a> {
    /// Holds all of it.
    pub bounds: Box3,
    body: &'a Member,
    margin: f64,
    /// Of the body's triangles.
    index: OnceCell<BoxIndex>,
}

/// The part of a segment that is left, as shares of its length.
#[derive(Clone, Copy)]
struct Stretch {
    ends: [Point3; 2],
    shares: [f64; 2],
}

impl<'a> Vicinity<'a> {
    pub fn of(body: &'a Member, job: Job) -> Self {
        let margin = margin(job);
        Vicinity { bounds: body.hull.bounds.grown(margin), body, margin, index: OnceCell::new() }
    }

    pub fn heights(&self) -> Interval {
        Interval { bottom: self.bounds.min[2], top: self.bounds.max[2] }
    }

    /// Whether one plane plainly parts it from the points.
    pub fn is_clear_of(&self, points: impl Iterator<Item = Point3> + Clone) -> bool {
        self.body.hull.is_clear_of(points, self.margin)
    }

    /// A face that has an edge in the vicinity always meets it.
    pub fn meets(&self, face: &Drawing, job: Job) -> bool {
        let triangles = &self.body.enclosure.triangles;
        let index =
            self.index.get_or_init(|| BoxIndex::new(job.cancellable(triangles).map(|it| it.bounds())));
        let near = |bounds: Box3| index.meeting(bounds.grown(self.margin)).into_iter().map(|i| triangles[i]);

        let is_near = |ends: [Point3; 2]| {
            let bounds = Box3::around(ends);
            bounds.meets(self.bounds) && near(bounds).any(|triangle| self.passes(ends, triangle))
        };
        if job.cancellable(face.edges()).any(is_near) {
            return true;
        }

        let corners = face.rings.concat();
        let mut column = Box3::around([corners[0]]);
        column.max[2] = column.max[2].max(self.bounds.max[2]);
        if near(column).filter(|triangle| triangle.is_above([corners[0]; 3])).count() % 2 == 1 {
            return true;
        }

        let normal = area_vector(face.rings.iter().map(|ring| ring.iter().copied()));
        let direction = Vector::from(normal).unit();
        let sides = near(Box3::around(corners.iter().copied())).flat_map(Triangle::sides);
        let extent = extent(&corners, direction, self.margin);
        let stretches =
            sides.filter_map(|side| Stretch::of(side.into()).within(corners[0], direction, extent));
        let mut points = stretches.flat_map(Stretch::points).inspect(|_| job.check_cancel());
        points.any(|point| covers(face, Axis::nearest(normal), point))
    }

    /// Whether a segment passes through a triangle that has grown by the margin.
    fn passes(&self, ends: [Point3; 2], triangle: Triangle) -> bool {
        let normal = Vector::from(triangle.normal()).unit();
        let along = triangle.sides().into_iter().map(|(a, b)| (b - a).unit());
        let mut directions = [normal].into_iter().chain(along.flat_map(|along| [normal.cross(along), along]));
        let narrowed = |stretch: Stretch, direction| {
            stretch.within(triangle.0[0], direction, extent(&triangle.0, direction, self.margin))
        };
        directions.try_fold(Stretch::of(ends), narrowed).is_some()
    }
}

impl Stretch {
    fn of(ends: [Point3; 2]) -> Stretch {
        Stretch { ends, shares: [0.0, 1.0] }
    }

    /// The part that lies from `low` to `high` steps from `origin`, in a direction.
    fn within(self, origin: Point3, direction: Vector, [low, high]: [f64; 2]) -> Option<Stretch> {
        let [from, to] = self.ends.map(|end| (end - origin).dot(direction));
        if from == to {
            return (low..=high).contains(&from).then_some(self);
        }
        let [a, b] = [low, high].map(|offset| (offset - from) / (to - from));
        let shares = [self.shares[0].max(a.min(b)), self.shares[1].min(a.max(b))];
        (shares[0] <= shares[1]).then_some(Stretch { shares, ..self })
    }

    /// Its ends and its middle.
    fn points(self) -> [Point3; 3] {
        let Stretch { ends: [a, b], shares: [first, last] } = self;
        [first.midpoint(last), first, last].map(|share| a + (b - a) * share)
    }
}

/// How far some points reach from the first of them, against a direction and in it, with a margin.
fn extent(points: &[Point3], direction: Vector, margin: f64) -> [f64; 2] {
    let offsets = points.iter().map(|&point| (point - points[0]).dot(direction));
    [offsets.clone().fold(0.0, f64::min) - margin, offsets.fold(0.0, f64::max) + margin]
}

/// Whether a face hides a point, as seen along an axis.
fn covers(face: &Drawing, axis: Axis, point: Point3) -> bool {
    let point = axis.project(point);
    let is_crossed = |&(a, b): &(Point3, Point3)| {
        let [a, b] = [a, b].map(|end| axis.project(end));
        (a.y > point.y) != (b.y > point.y) && ((b - a).cross(point - a) > 0) == (b.y > a.y)
    };
    face.rings.iter().flat_map(|ring| around(ring)).filter(is_crossed).count() % 2 == 1
}
