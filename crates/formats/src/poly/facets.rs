//! Faces as TetGen's facets, which must name all that touches them.
//!
//! Each is a triangle. TetGen can fail or hang on a polygon that rounding has bent, or whose corners nearly line up.
//! It might also cut one so that a seed in a thin space ends on the wrong side.

use super::Place;
use crate::Error;
use crate::mesh::triangles;
use crate::shells::{Face, uses};
use eabnof_kernel::space::{Box3, BoxIndex, Outline, Triangle, Vector};
use eabnof_kernel::{Job, Point3, Polygon3, RESOLUTION, around, distinct};
use std::cell::OnceCell;

/// Rounding can put a node this many steps from a face that it touches.
const TOUCH: f64 = 1.5;

pub struct Facets<'a> {
    pub faces: &'a [Face],
    pub job: Job<'a>,
    /// Those of all rings, each with its smaller end first. In order.
    edges: Vec<[Point3; 2]>,
    nodes: Vec<Point3>,
    node_index: BoxIndex,
    triangles: Vec<OnceCell<Result<Vec<Triangle>, Error>>>,
}

impl<'a> Facets<'a> {
    pub fn new(faces: &'a [Face], nodes: Vec<Point3>, job: Job<'a>) -> Self {
        let edges = distinct(uses(faces.iter().map(|face| &face.polygon)).into_iter().map(|(edge, ..)| edge));
        job.check_cancel();
        let node_index = BoxIndex::new(nodes.iter().map(|&node| Box3::around([node])));
        Facets { faces, job, edges, nodes, node_index, triangles: vec![OnceCell::new(); faces.len()] }
    }

    /// They have what touches the face among their sides and corners, and look either way.
    pub fn triangles(&self, face: usize) -> Result<&[Triangle], Error> {
        self.triangles[face].get_or_init(|| self.cut(face)).as_deref().map_err(Error::clone)
    }

    fn cut(&self, face: usize) -> Result<Vec<Triangle>, Error> {
        let polygon = &self.faces[face].polygon;
        let plain = triangles([polygon].into_iter(), self.job)?;
        let border = &Vec::from_iter(polygon.rings.iter().flat_map(|ring| around(ring)).map(Into::into));
        let inner_edges = &self.inner_edges(face);
        let named = distinct(polygon.corners().chain(inner_edges.concat()));
        let inner_vertices = &self.inner_nodes(polygon, &named, &plain);
        let outline = Outline { axis: polygon.axis(), border, inner_edges, inner_vertices };
        let cut = outline.triangulate(|corner| corner, self.job);
        Ok(cut.map_or(plain, |cut| cut.into_iter().map(Triangle).collect()))
    }

    /// The edges of other facets that lie in a face, each with its smaller end first.
    pub fn inner_edges(&self, face: usize) -> Vec<[Point3; 2]> {
        let edges = self.faces[face].inner_edges.iter().map(|&[a, b]| [a.min(b), a.max(b)]);
        distinct(edges.filter(|edge| self.edges.binary_search(edge).is_ok()))
    }

    /// The nodes that touch these triangles of a polygon, other than those `named`, which are in order.
    fn inner_nodes(&self, polygon: &Polygon3, named: &[Point3], triangles: &[Triangle]) -> Vec<Point3> {
        let normal = polygon.normal().unit();
        let is_inner = |&node: &Point3| {
            self.job.check_cancel();
            let touches = |&triangle: &Triangle| {
                reach(Place(node, Vector::ZERO), normal, triangle).is_some_and(|steps| steps.abs() <= TOUCH)
            };
            let is_close =
                (node - named[0]).dot(normal).abs() <= TOUCH + 2.0 * self.job.tolerance.length() / RESOLUTION;
            is_close && named.binary_search(&node).is_err() && triangles.iter().any(touches)
        };
        let near = self.node_index.meeting(Box3::around(polygon.corners()).grown(TOUCH));
        near.into_iter().map(|near| self.nodes[near]).filter(is_inner).collect()
    }
}

/// The one that holds the largest circle.
pub fn widest(triangles: &[Triangle]) -> Option<Triangle> {
    let radius = |it: &Triangle| {
        Vector::from(it.normal()).norm() / it.sides().iter().map(|&(a, b)| (b - a).norm()).sum::<f64>()
    };
    triangles.iter().copied().max_by(|a, b| radius(a).total_cmp(&radius(b)))
}

pub fn middle(Triangle([a, b, c]): Triangle) -> Place {
    Place(a, ((b - a) + (c - a)) * (1.0 / 3.0))
}

/// How many steps along a line its meeting with a triangle lies, forward or back. A near miss counts.
pub fn reach(Place(corner, offset): Place, along: Vector, triangle: Triangle) -> Option<f64> {
    const SLACK: f64 = 1e-9;
    let [a, b, c] = triangle.0.map(|it| it - corner - offset);
    let shares = [(b, c), (c, a), (a, b)].map(|(p, q)| p.cross(q).dot(along));
    let whole: f64 = shares.iter().sum();
    let is_hit = whole != 0.0 && shares.iter().all(|share| share / whole >= -SLACK);
    is_hit.then(|| (a * shares[0] + b * shares[1] + c * shares[2]).dot(along) / whole)
}
