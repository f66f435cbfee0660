//! What is laid on the ground.

use super::{Flaw, Part};
use crate::base::grid::{Point, Point3, ROUNDING};
use crate::base::index::Bounds;
use crate::job::Job;
use crate::space::{Polygon3, Triangle};

/// Where two overlap, the later one in the list counts.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    /// What it does.
    pub kind: Kind,
    /// At least one.
    pub shapes: Vec<Shape>,
}

/// What a feature does to the surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Lifts or sinks it to the height of its shapes, which are level.
    Block,
    /// Marks all that lies within its shapes in plan.
    Drape,
    /// Marks its shapes, as far as their sites are there.
    Patch,
    /// Opens its two shapes, the mouths, and joins them by a straight tube.
    Link,
}

/// A polygon of a feature.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// Valid in its own plane.
    pub polygon: Polygon3,
    /// Counts for patches and mouths.
    pub site: Site,
}

/// What a patch or a mouth lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// It is known by its plan, and follows the ground.
    Ground,
    /// The top of a block, at the height of its corners.
    Roof,
    /// It is upright.
    Wall,
}

/// A shape, by the places of its feature and of itself.
pub(super) type Mark = (usize, usize);

impl Feature {
    /// Of all its shapes.
    pub fn corners(&self) -> impl Iterator<Item = Point3> {
        self.shapes.iter().flat_map(|shape| shape.polygon.corners())
    }

    /// Holds all that it can touch in plan, snapping and rounding included.
    pub fn bounds(&self, job: Job) -> Bounds {
        let bounds = Bounds::around(self.corners().map(Point3::plan)).expect("a feature has corners");
        bounds.grown(slack(job))
    }
}

/// How many steps a patch may be from the surface.
pub(super) fn slack(job: Job) -> f64 {
    job.tolerance.leash() + 2.0 * ROUNDING
}

impl Shape {
    /// Finds what a polygon lies on, among the faces near it.
    pub fn on(mut polygon: Polygon3, faces: &[(Triangle, Part)], job: Job) -> Result<Shape, Flaw> {
        let [a, b] = span(polygon.corners().map(Point3::plan));
        let is_upright = polygon.corners().all(|corner| corner.plan().distance_to(a, b) <= slack(job));
        let nearest = |corner: Point3, part: Part| {
            job.check_cancel();
            let distances =
                faces.iter().filter(|face| face.1 == part).map(|face| (face.0.distance(corner), face.0));
            distances.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let fit = |site, part| {
            let gaps =
                polygon.corners().map(|it| (nearest(it, part).map_or(f64::INFINITY, |near| near.0), it));
            let (gap, corner) = gaps.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a polygon has corners");
            (gap, corner, site)
        };
        let (roof, ground) = (fit(Site::Roof, Part::Roof), fit(Site::Ground, Part::Ground));
        let lying = if roof.0 <= ground.0 { roof } else { ground };
        let (gap, corner, site) = if is_upright { fit(Site::Wall, Part::Wall) } else { lying };
        if gap > slack(job) {
            return Err(if lying.0 <= slack(job) {
                Flaw::Thin(corner)
            } else {
                Flaw::OffSurface(corner, gap)
            });
        }
        if let (Site::Roof, Some((_, roof))) = (site, nearest(corner, Part::Roof)) {
            polygon.rings.iter_mut().flatten().for_each(|corner| corner.z = roof.0[0].z);
        }
        Ok(Shape { polygon, site })
    }

    pub(super) fn first_corner(&self) -> Point3 {
        self.polygon.rings[0][0]
    }

    /// Whether it is meant for a place where a block has that top, or none is.
    pub(super) fn lies_on(&self, top: Option<i64>) -> bool {
        top == (self.site == Site::Roof).then(|| self.first_corner().z)
    }
}

/// The two ends of points that lie along a line.
pub(super) fn span(points: impl Iterator<Item = Point> + Clone) -> [Point; 2] {
    let farthest =
        |from: Point| points.clone().max_by_key(|&it| ((it - from).dot(it - from), it)).unwrap_or(from);
    let end = farthest(points.clone().min().expect("there are points"));
    [end, farthest(end)]
}
