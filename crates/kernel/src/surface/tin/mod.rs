//! Keeps a triangulation Delaunay as points come and go, by Euler operators alone.

mod insert;
mod remove;

use super::{Flaw, Mesh, Quad};
use crate::base::grid::{Point, Point3};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::Job;
use crate::space::Triangle;
use std::collections::HashSet;

/// A constrained Delaunay triangulation of a convex area, or a window on one.
pub struct Tin<'a> {
    mesh: Mesh,
    /// The edges along breaklines, each from its smaller end.
    fixed: HashSet<[Point; 2]>,
    breaklines: &'a [[Point; 2]],
    window: Option<Bounds>,
    job: Job<'a>,
}

/// Why an edit was not made. After `Beyond` or `NoArea` it is half made, and the [`Tin`] of no further use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It reaches this vertex outside the window.
    Beyond(Point),
    /// This vertex is in the place.
    Taken(Point3),
    /// No vertex is in the place.
    Missing,
    /// A breakline ends or bends in the vertex.
    OnBreakline,
    /// The points that remain are on one line.
    NoArea,
}

/// Positive if `c` is left of `a`–`b`.
fn turn(a: Point, b: Point, c: Point) -> i128 {
    (b - a).cross(c - a)
}

fn sorted([a, b]: [Point; 2]) -> [Point; 2] {
    [a.min(b), a.max(b)]
}

impl<'a> Tin<'a> {
    /// With a `window`, it takes at least the triangles that meet that, and the breaklines that meet those.
    pub fn new(
        triangles: &[Triangle],
        breaklines: &'a [[Point; 2]],
        window: Option<Bounds>,
        job: Job<'a>,
    ) -> Result<Tin<'a>, Flaw> {
        if let Some(wrong) = triangles.iter().find(|triangle| triangle.normal()[2] <= 0) {
            return Err(Flaw::Damaged(wrong.0[0].plan()));
        }
        let (mesh, _) = Mesh::of_faces(triangles.iter().map(|triangle| &triangle.0[..]), job)?;
        let mut index = SpatialIndex::<usize>::new(breaklines.iter().map(|&[a, b]| Bounds::between(a, b)));
        let sides = job
            .cancellable(triangles)
            .flat_map(|triangle| triangle.sides())
            .map(|(a, b)| [a.plan(), b.plan()]);
        let fixed = sides.filter(|ends| {
            index.meeting(Bounds::at(ends[0])).map(|i| breaklines[i]).any(|[a, b]| {
                ends.iter().all(|&end| turn(a, b, end) == 0 && Bounds::between(a, b).holds(end))
            })
        });
        Ok(Tin { mesh, fixed: fixed.map(sorted).collect(), breaklines, window, job })
    }

    /// In order, each from its smallest corner. A hole in a window that has three sides is among them.
    pub fn triangles(&self) -> Vec<Triangle> {
        let faces = self.job.cancellable(self.mesh.faces()).filter(|&edge| self.has_triangle(edge));
        let mut triangles = Vec::from_iter(faces.map(|edge| self.mesh.triangle(edge).canonical()));
        self.job.sort_by(&mut triangles, Ord::cmp);
        triangles
    }

    /// Its edges and faces.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// Puts the other diagonal of its two triangles in the place of an edge, if they form a convex
    /// quadrilateral and it is no breakline. The handle stays good.
    pub fn swap(&mut self, edge: Quad) -> bool {
        let Some([a, b, left, right]) = self.quadrilateral(edge) else { return false };
        let is_convex = turn(right, left, a) > 0 && turn(right, left, b) < 0;
        if is_convex {
            let ends = [edge.sym(), edge].map(|side| self.mesh.lprev(side));
            self.mesh.kef(edge);
            self.mesh.mef(ends[0], ends[1]);
        }
        is_convex
    }

    /// Swaps edges until it is Delaunay.
    pub fn make_delaunay(&mut self) -> Result<(), Stop> {
        self.legalise(self.mesh.edges().filter(|&edge| edge < edge.sym()).collect())
    }

    fn legalise(&mut self, mut suspects: Vec<Quad>) -> Result<(), Stop> {
        while let Some(edge) = suspects.pop() {
            self.job.check_cancel();
            self.require(edge)?;
            if self.quadrilateral(edge).is_some_and(prefers_other_diagonal) && self.swap(edge) {
                let sides = |edge| [self.mesh.lnext(edge), self.mesh.lprev(edge)];
                suspects.extend([edge, edge.sym()].into_iter().flat_map(sides));
            }
        }
        Ok(())
    }

    /// The ends of an edge that may be swapped, and the corners on its left and on its right.
    fn quadrilateral(&self, edge: Quad) -> Option<[Point; 4]> {
        let corners = [edge, edge.sym(), self.mesh.lprev(edge), self.mesh.lprev(edge.sym())];
        (self.has_triangle(edge) && self.has_triangle(edge.sym()) && !self.is_fixed(edge))
            .then(|| corners.map(|corner| self.mesh.origin(corner).plan()))
    }

    fn vertex_at(&self, place: Point) -> Option<Quad> {
        self.mesh.edges().find(|&edge| self.mesh.origin(edge).plan() == place)
    }

    fn ends(&self, edge: Quad) -> [Point; 2] {
        [edge, edge.sym()].map(|end| self.mesh.origin(end).plan())
    }

    fn side(&self, edge: Quad, place: Point) -> i128 {
        let [a, b] = self.ends(edge);
        turn(a, b, place)
    }

    /// On its left. The face outside the rim runs clockwise.
    fn has_triangle(&self, edge: Quad) -> bool {
        let last = self.mesh.lprev(edge);
        self.mesh.lnext(self.mesh.lnext(edge)) == last && self.side(edge, self.mesh.origin(last).plan()) > 0
    }

    fn is_fixed(&self, edge: Quad) -> bool {
        !self.fixed.is_empty() && self.fixed.contains(&sorted(self.ends(edge)))
    }

    /// Only in the window are all triangles around a vertex known.
    fn require(&self, edge: Quad) -> Result<(), Stop> {
        let beyond = self.ends(edge).into_iter().find(|&end| self.window.is_some_and(|it| !it.holds(end)));
        beyond.map_or(Ok(()), |end| Err(Stop::Beyond(end)))
    }
}

/// Of four points on one circle, the smallest counts as a hair inside it, and so gets the diagonal.
fn prefers_other_diagonal([a, b, left, right]: [Point; 4]) -> bool {
    let exact = |point: Point| robust::Coord { x: point.x as f64, y: point.y as f64 };
    let depth = robust::incircle(exact(a), exact(b), exact(left), exact(right));
    if depth == 0.0 { left.min(right) < a.min(b) } else { depth > 0.0 }
}
