//! What the arrangement is given.

use crate::base::grid::{Point3, norm3};
use crate::base::groups::{distinct, odd};
use crate::base::rings::around;
use crate::complex::area_vector;
use crate::job::Job;
use crate::space::{Axis, Outline, Polygon3, Slab, Triangle, bends, is_planar};

/// The thickness of a face, as a share of its width, from which it counts as twisted.
const TWISTED: f64 = 0.07;

/// A face without a direction: what lies inside an odd number of its rings.
#[derive(Clone)]
pub struct Facet {
    pub axis: Axis,
    pub border: Vec<[Point3; 2]>,
    pub inner_edges: Vec<[Point3; 2]>,
    pub origin: Origin,
}

/// The given face that a facet is, or is part of.
#[derive(Clone, Copy)]
pub struct Origin {
    /// The same for all parts of one face.
    pub number: usize,
    /// `None` if it is bent by more than the tolerance.
    pub slab: Option<Slab>,
}

/// Edges that faces outside the arrangement have too. They stay whole, and their ends stay put.
#[derive(Default, Hash)]
pub struct Fixed {
    edges: Vec<[Point3; 2]>,
    ends: Vec<Point3>,
}

impl Fixed {
    /// `nodes` stay put too.
    pub fn new(edges: impl Iterator<Item = [Point3; 2]>, nodes: impl Iterator<Item = Point3>) -> Fixed {
        let edges = distinct(edges.map(ordered));
        Fixed { ends: distinct(edges.iter().flatten().copied().chain(nodes)), edges }
    }

    pub fn has_edge(&self, ends: [Point3; 2]) -> bool {
        self.edges.binary_search(&ordered(ends)).is_ok()
    }

    pub fn has_end(&self, point: Point3) -> bool {
        self.ends.binary_search(&point).is_ok()
    }
}

impl Facet {
    /// A bent face gets the diagonals that make it planar triangles.
    pub fn of(polygon: &Polygon3, number: usize, job: Job) -> Facet {
        job.check_cancel();
        let (axis, corners) = (polygon.axis(), Vec::from_iter(polygon.corners()));
        let normal = area_vector(polygon.rings.iter().take(1).map(|ring| ring.iter().copied()));
        let is_flat = !corners.is_empty() && is_planar(&corners, normal, job.tolerance);
        Facet {
            axis,
            border: border(&polygon.rings),
            inner_edges: if is_flat { Vec::new() } else { diagonals(polygon, axis, job) },
            origin: Origin { number, slab: is_flat.then(|| Slab::around(&corners, normal)) },
        }
    }
}

fn ordered([a, b]: [Point3; 2]) -> [Point3; 2] {
    [a.min(b), a.max(b)]
}

fn border(rings: &[Vec<Point3>]) -> Vec<[Point3; 2]> {
    odd(rings.iter().flat_map(|ring| around(ring)).filter(|(a, b)| a != b).map(|(a, b)| ordered([a, b])))
}

/// Only true corners count, so that a neighbour with a vertex more on one side splits the face the same way.
fn diagonals(polygon: &Polygon3, axis: Axis, job: Job) -> Vec<[Point3; 2]> {
    let thinned = polygon.canonical().rings.into_iter().filter(|ring| !ring.is_empty()).map(|mut ring| {
        ring.push(ring[0]);
        Vec::from_iter(bends(&ring, job.tolerance.reach()).into_iter().skip(1).map(|i| ring[i]))
    });
    let thinned = Vec::from_iter(thinned);
    if let [ring] = &thinned[..]
        && let Some(centre) = ring[..].try_into().ok().and_then(|corners| saddle(corners, axis))
    {
        return ring.iter().map(|&corner| ordered([corner, centre])).collect();
    }
    let found = [&thinned, &polygon.rings].into_iter().find_map(|rings| {
        let border = border(rings);
        let outline = Outline { axis, border: &border, inner_edges: &[], inner_vertices: &[] };
        let triangles = outline.triangulate(|point| point, job).ok()?;
        let sides = triangles.iter().flat_map(|corners| around(corners)).map(|(a, b)| ordered([a, b]));
        Some(distinct(sides.filter(|side| border.binary_search(side).is_err())))
    });
    found.unwrap_or_default()
}

/// The centre of a convex quadrangle that is so twisted that a choice of diagonal would show in its body's volume.
/// Four triangles around the centre give the mean of both choices.
fn saddle(corners: [Point3; 4], axis: Axis) -> Option<Point3> {
    let [a, b, c, d] = corners;
    let normal = area_vector([corners.into_iter()]);
    let turns =
        [[a, b, c], [b, c, d], [c, d, a], [d, a, b]].map(|three| axis.of(Triangle(three).normal()).signum());
    let is_twisted = Slab::around(&corners, normal).thickness() > TWISTED * (norm3(normal) / 2.0).sqrt();
    (is_twisted && turns == [axis.of(normal).signum(); 4]).then(|| a + ((b - a) + (c - a) + (d - a)) * 0.25)
}
