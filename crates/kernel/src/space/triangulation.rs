//! The constrained Delaunay triangulation of a face.

use super::Axis;
use crate::base::grid::{Point, Point3};
use crate::cancellable::Cancellable;
use crate::job::Job;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

/// Faces are triangulated as if they leant by one in this many.
const SHEAR: i64 = 16;

/// A face by its vertices, which are any handles of points.
#[derive(Clone, Copy)]
pub struct Outline<'a, V> {
    /// The axis along which it is seen.
    pub axis: Axis,
    /// Closed rings, as edges in any order and direction, none twice. The face lies inside an odd number of rings.
    pub border: &'a [[V; 2]],
    /// Further edges that the triangles must have, as far as they lie in the face.
    pub inner_edges: &'a [[V; 2]],
    /// Further corners, likewise.
    pub inner_vertices: &'a [V],
}

/// Why a face has no triangulation, as seen along its axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conflict<V> {
    /// One vertex hides another.
    Vertices([V; 2]),
    /// A vertex lies on an edge.
    VertexOnEdge(V, [V; 2]),
    /// Two edges cross.
    Edges([V; 2], [V; 2]),
}

struct Site<V>(V, Point2<f64>);

impl<V> HasPosition for Site<V> {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.1
    }
}

type Mesh<'a, V> = ConstrainedDelaunayTriangulation<Cancellable<'a, Site<V>>>;

impl<V: Copy + Ord> Outline<'_, V> {
    /// Triangles that run anticlockwise as seen along the axis. Each has an area. They depend on
    /// where the vertices are, and not on their handles or on the order of the edges.
    pub fn triangulate(self, at: impl Fn(V) -> Point3, job: Job) -> Result<Vec<[V; 3]>, Vec<Conflict<V>>> {
        let seen = |vertex: V| self.axis.project(at(vertex));
        let vertices = self.border.iter().chain(self.inner_edges).flatten().chain(self.inner_vertices);
        let sites = job.distinct(vertices.map(|&vertex| (seen(vertex), vertex)));
        let hidden = sites.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let mut conflicts = Vec::from_iter(hidden.map(|pair| Conflict::Vertices([pair[0].1, pair[1].1])));
        if !conflicts.is_empty() {
            return Err(conflicts);
        }

        let origin = sites.first().map(|site| site.0);
        let site = |&(point, vertex): &(_, V)| {
            let local: Point = point - origin.unwrap_or(point);
            // A rectangle has two equal diagonals, and rounding would choose. Sheared, it has a shorter one.
            Site(vertex, Point2::new((SHEAR * local.x + local.y) as f64, (SHEAR * local.y) as f64))
        };
        let mut mesh = Mesh::bulk_load_cdt(Cancellable::all(sites.iter().map(site), &job), Vec::new())
            .expect("coordinates are whole numbers far below 2^53");
        // A bulk load keeps the order of distinct points.
        let handles = |edges: &[[V; 2]]| {
            let place = |vertex: V| sites.partition_point(|site| site.0 < seen(vertex));
            job.distinct(edges.iter().map(|edge| edge.map(place)).map(|[a, b]| [a.min(b), a.max(b)]))
        };
        let border = handles(self.border);
        for &edge in border.iter().chain(&handles(self.inner_edges)) {
            job.check_cancel();
            conflicts.extend(constrain(&mut mesh, edge.map(FixedVertexHandle::from_index)));
        }
        if conflicts.is_empty() { Ok(inside(&mesh, &border, job)) } else { Err(conflicts) }
    }
}

fn constrain<V: Copy>(mesh: &mut Mesh<V>, [a, b]: [FixedVertexHandle; 2]) -> Option<Conflict<V>> {
    let edge = [a, b].map(|end| mesh.vertex(end).data().item.0);
    match mesh.try_add_constraint(a, b)[..] {
        [_] => None,
        [first, ..] => Some(Conflict::VertexOnEdge(mesh.directed_edge(first).to().data().item.0, edge)),
        [] => {
            let other = mesh.get_conflicting_edges_between_vertices(a, b).next()?;
            Some(Conflict::Edges(edge, other.vertices().map(|end| end.data().item.0)))
        }
    }
}

/// Floods the mesh from outside, and changes between out and in at each border.
fn inside<V: Copy>(mesh: &Mesh<V>, border: &[[usize; 2]], job: Job) -> Vec<[V; 3]> {
    let mut is_inside = vec![None; mesh.num_all_faces()];
    let mut crossings = Vec::from_iter(mesh.convex_hull().map(|edge| (edge.rev(), false)));
    while let Some((edge, from_inside)) = crossings.pop() {
        job.check_cancel();
        if !edge.is_outer_edge() && is_inside[edge.face().fix().index()].is_none() {
            let [a, b] = edge.vertices().map(|end| end.fix().index());
            let here = from_inside != border.binary_search(&[a.min(b), a.max(b)]).is_ok();
            is_inside[edge.face().fix().index()] = Some(here);
            crossings.extend([(edge.next().rev(), here), (edge.prev().rev(), here)]);
        }
    }
    let faces = mesh.inner_faces().filter(|face| is_inside[face.fix().index()] == Some(true));
    faces.map(|face| face.vertices().map(|corner| corner.data().item.0)).collect()
}
