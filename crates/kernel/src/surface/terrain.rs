//! How high the ground is, and how things lie to it.

use crate::base::grid::{Point, Point3};
use crate::base::groups::distinct;
use crate::base::index::{Bounds, SpatialIndex};
use crate::base::rings::around;
use crate::job::Job;
use crate::space::{Polygon3, Triangle};

/// Triangles of the ground, ready for questions. Heights are in steps.
pub struct Terrain<'a> {
    triangles: &'a [Triangle],
    index: SpatialIndex<usize>,
    /// How far outside the rim a place still has a height.
    reach: f64,
    job: Job<'a>,
}

/// LADM's surface relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Nowhere under the ground; or standing on the lowest ground under it, with its top clear of all.
    Above,
    /// Nowhere over the ground.
    Below,
    /// Neither.
    Mixed,
    /// A 2D parcel.
    OnSurface,
}

/// The box of a triangle in plan.
pub fn plan_bounds(triangle: Triangle) -> Bounds {
    let [a, b, c] = triangle.0.map(Point3::plan);
    Bounds::between(a, b).union(Bounds::at(c))
}

/// Whether a triangle that looks up has a point in a box.
pub fn meets(triangle: Triangle, Bounds { min, max }: Bounds) -> bool {
    let own = plan_bounds(triangle);
    let corners = [min, Point { x: max.x, y: min.y }, max, Point { x: min.x, y: max.y }];
    let parts =
        |(a, b): (Point3, Point3)| corners.iter().all(|&it| (b.plan() - a.plan()).cross(it - a.plan()) < 0);
    own.min.x <= max.x
        && min.x <= own.max.x
        && own.min.y <= max.y
        && min.y <= own.max.y
        && !triangle.sides().into_iter().any(parts)
}

/// The height of a triangle that is not upright, if the place is in it or on its sides.
pub fn height_in(triangle: Triangle, place: Point) -> Option<f64> {
    let facing = triangle.normal()[2].signum();
    let is_within = |(a, b): (Point3, Point3)| (b.plan() - a.plan()).cross(place - a.plan()) * facing >= 0;
    (facing != 0 && triangle.sides().into_iter().all(is_within)).then(|| height_of_plane(triangle, place))
}

/// Exact at its corners.
pub(super) fn height_of_plane(triangle: Triangle, place: Point) -> f64 {
    let (origin, [x, y, z]) = (triangle.0[0], triangle.normal());
    let rise = -(x * i128::from(place.x - origin.x) + y * i128::from(place.y - origin.y));
    (i128::from(origin.z) + rise / z) as f64 + (rise % z) as f64 / z as f64
}

/// That of the point of a line which is nearest in plan.
pub(super) fn height_along(a: Point3, b: Point3, place: Point) -> f64 {
    let (a, b) = (a.min(b), a.max(b));
    let way = b.plan() - a.plan();
    let share = ((place - a.plan()).dot(way) as f64 / way.dot(way).max(1) as f64).clamp(0.0, 1.0);
    a.z as f64 + share * (b.z - a.z) as f64
}

impl<'a> Terrain<'a> {
    /// It takes at least those within twice the tolerance of the places that it is asked about.
    pub fn new(triangles: &'a [Triangle], job: Job<'a>) -> Terrain<'a> {
        let index = SpatialIndex::new(triangles.iter().copied().map(plan_bounds));
        Terrain { triangles, index, reach: job.tolerance.reach(), job }
    }

    /// If fins were taken off the triangles, a place where one was has the height of the rim beside it.
    pub fn trimmed(self, has_lost_fins: bool) -> Terrain<'a> {
        Terrain { reach: if has_lost_fins { 2.0 * self.reach } else { self.reach }, ..self }
    }

    /// `None` further than the tolerance outside the rim.
    pub fn height(&mut self, place: Point) -> Option<f64> {
        self.job.check_cancel();
        let reach = self.reach;
        let near = self.near(Bounds::at(place).grown(reach));
        near.iter().filter_map(|&triangle| height_in(triangle, place)).reduce(f64::min).or_else(|| {
            let sides = near.iter().flat_map(|triangle| triangle.sides());
            let feet = sides.map(|(a, b)| (place.distance_to(a.plan(), b.plan()), height_along(a, b, place)));
            let nearest = feet.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
            (nearest.0 <= reach).then_some(nearest.1)
        })
    }

    /// The lowest and the highest ground under faces, or else a corner that is off the terrain.
    pub fn range(&mut self, faces: &[Polygon3]) -> Result<[f64; 2], Point> {
        let mut range = NO_RANGE;
        for face in faces {
            self.sample(face, |_, ground| widen(&mut range, ground))?;
        }
        Ok(range)
    }

    /// Of a solid whose faces look outward. `None` if it is partly off the terrain, or has no faces.
    pub fn relation(&mut self, faces: &[Polygon3]) -> Option<Relation> {
        let corners = || faces.iter().flat_map(Polygon3::corners);
        let bottom = corners().map(|corner| corner.z).min()? as f64;
        if !corners().all(Point3::is_finite) {
            return corners()
                .all(|corner| self.height(corner.plan()).is_some())
                .then_some(Relation::OnSurface);
        }
        let (mut ground, mut clearance, mut top_clearance) = (NO_RANGE, NO_RANGE, NO_RANGE);
        for face in faces {
            let [x, y, z] = face.normal().0;
            // A wall lies between its floor and its roof.
            if z.abs() * 1000.0 > x.hypot(y) {
                let visit = |own: f64, under: f64| {
                    widen(&mut ground, under);
                    widen(&mut clearance, own - under);
                    if z > 0.0 {
                        widen(&mut top_clearance, own - under);
                    }
                };
                self.sample(face, visit).ok()?;
            }
        }
        let reach = self.job.tolerance.reach();
        let stands = (bottom - ground[0]).abs() <= reach && top_clearance[0] >= -reach;
        Some(match clearance {
            [_, most] if most <= reach => Relation::Below,
            [least, _] if least >= -reach || stands => Relation::Above,
            _ => Relation::Mixed,
        })
    }

    fn near(&mut self, bounds: Bounds) -> Vec<Triangle> {
        self.index.meeting(bounds).map(|i| self.triangles[i]).collect()
    }

    /// Gives the heights of a face and of the ground wherever either or their difference can be greatest or least:
    /// at the corners of the one within the other, and where their sides cross.
    fn sample(&mut self, face: &Polygon3, mut visit: impl FnMut(f64, f64)) -> Result<(), Point> {
        let sides = || face.rings.iter().flat_map(|ring| around(ring));
        for (a, b) in sides() {
            visit(a.z as f64, self.height(a.plan()).ok_or(a.plan())?);
            let near = self.near(Bounds::between(a.plan(), b.plan()));
            for (c, d) in near.into_iter().flat_map(Triangle::sides) {
                let at_crossing = |[p, q]: [Point3; 2], [r, s]: [Point3; 2]| {
                    let [from, to] = [p, q].map(|end| (s.plan() - r.plan()).cross(end.plan() - r.plan()));
                    (from != to && from.signum() * to.signum() <= 0)
                        .then(|| p.z as f64 + (q.z - p.z) as f64 * (from as f64 / (from - to) as f64))
                };
                if let (Some(own), Some(under)) = (at_crossing([a, b], [c, d]), at_crossing([c, d], [a, b])) {
                    visit(own, under);
                }
            }
        }
        let Some(bounds) = Bounds::around(face.corners().map(Point3::plan)) else { return Ok(()) };
        let (origin, [x, y, z]) = (face.rings[0][0], face.normal().0);
        for vertex in distinct(self.near(bounds).into_iter().flat_map(|triangle| triangle.0)) {
            self.job.check_cancel();
            let passes_east = |&(a, b): &(Point3, Point3)| {
                let is_left = (b.plan() - a.plan()).cross(vertex.plan() - a.plan()) > 0;
                (a.y > vertex.y) != (b.y > vertex.y) && is_left == (b.y > a.y)
            };
            if sides().filter(passes_east).count() % 2 == 1 {
                let rise = -(x * (vertex.x - origin.x) as f64 + y * (vertex.y - origin.y) as f64) / z;
                visit(origin.z as f64 + rise, vertex.z as f64);
            }
        }
        Ok(())
    }
}

const NO_RANGE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

fn widen(range: &mut [f64; 2], value: f64) {
    *range = [range[0].min(value), range[1].max(value)];
}
