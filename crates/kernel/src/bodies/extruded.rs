//! The extruded complex, as the bodies need to know it.

use super::claims::Claim;
use super::clip::split;
use super::groups::Group;
use crate::arrange::Fixed;
use crate::base::grid::{Interval, Point3};
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::complex::{Complex, Drawing, EdgeId, FaceId, NodeId, VolumeId};
use crate::input::{Unit, UnitPart};
use crate::job::Job;
use crate::space::{Box3, BoxIndex, Triangle, fan};
use std::cell::OnceCell;
use std::collections::BTreeSet;

pub struct Extruded<'a> {
    pub complex: &'a Complex,
    /// The units that have a 2D parcel among their parts.
    pub unbounded: BTreeSet<Unit>,
    /// How many faces each edge bounds or lies in.
    faces_at: IdVec<EdgeId, usize>,
    /// How many edges each node ends.
    edges_at: IdVec<NodeId, usize>,
    /// The horizontal faces, and their boxes.
    floors: OnceCell<(Vec<FaceId>, BoxIndex)>,
}

impl<'a> Extruded<'a> {
    pub fn new(complex: &'a Complex, parts: &[&UnitPart]) -> Self {
        let mut faces_at: IdVec<EdgeId, usize> = vec![0; complex.edges.len()].into();
        complex.faces.iter().flat_map(|face| face.edges()).for_each(|edge| faces_at[edge] += 1);
        let mut edges_at: IdVec<NodeId, usize> = vec![0; complex.nodes.len()].into();
        complex.edges.iter().flat_map(|edge| [edge.start, edge.end]).for_each(|node| edges_at[node] += 1);
        let unbounded = parts.iter().filter(|part| part.is_unbounded()).map(|part| part.unit()).collect();
        Extruded { complex, unbounded, faces_at, edges_at, floors: OnceCell::new() }
    }

    /// Those of the units that hold a volume. In order.
    pub fn claims(&self, volume: Option<VolumeId>) -> Vec<Claim> {
        let claim = |&unit| Claim { unit, body: None, is_unbounded: self.unbounded.contains(&unit) };
        self.complex.units(volume).iter().map(claim).collect()
    }

    /// The edges and nodes that the near pieces of a group share with anything else.
    pub fn fixed(&self, group: &Group) -> Fixed {
        let complex = self.complex;
        let uses = group.near.iter().flat_map(Drawing::edges).map(|[a, b]| [a.min(b), a.max(b)]);
        let mut uses = Vec::from_iter(uses);
        uses.sort_unstable();
        let count = |ends| uses.partition_point(|&it| it <= ends) - uses.partition_point(|&it| it < ends);

        let mut free = Vec::new();
        let mut ends = Vec::new();
        for edge in distinct(group.faces.iter().flat_map(|&face| complex.faces[face].edges())) {
            let parts = split(complex.segment(edge).into(), group.heights).map(<[Point3; 2]>::from);
            for part in parts.filter(|&part| count(part) == self.faces_at[edge]) {
                free.push(part);
                let nodes = [complex.edges[edge].start, complex.edges[edge].end];
                ends.extend(nodes.into_iter().filter(|&node| part.contains(&complex.nodes[node])));
            }
        }
        free.sort_unstable();
        ends.sort_unstable();
        let shared = ends.chunk_by(NodeId::eq).filter(|same| same.len() < self.edges_at[same[0]]);
        Fixed::new(
            uses.iter().copied().filter(|ends| free.binary_search(ends).is_err()),
            shared.map(|same| complex.nodes[same[0]]),
        )
    }

    /// The volume around the mean of three points: the one under the nearest floor above it.
    pub fn volume_at(&self, points: [Point3; 3], job: Job) -> Option<VolumeId> {
        let complex = self.complex;
        let bounds = |face: FaceId| Box3::around(complex.corners(face).take(1).flatten());
        let (floors, index) = self.floors.get_or_init(|| {
            let is_floor = |&face: &FaceId| bounds(face).min[2] == bounds(face).max[2];
            let floors = Vec::from_iter(job.cancellable(complex.faces.ids()).filter(is_floor));
            let index = BoxIndex::new(job.cancellable(&floors).map(|&face| bounds(face)));
            (floors, index)
        });
        let [a, b, c] = points;
        let mut column = Box3::around([a + ((b - a) + (c - a)) * (1.0 / 3.0)]).grown(1.0);
        column.max[2] = Interval::UNBOUNDED.top;
        let is_above = |&face: &FaceId| {
            job.check_cancel();
            fan(complex.corners(face)).filter(|&it| Triangle(it).is_above(points)).count() % 2 == 1
        };
        let above = index.meeting(column).into_iter().map(|i| floors[i]).filter(is_above);
        complex.faces[above.min_by_key(|&face| complex.first_corner(face).z)?].back
    }
}
