//! From faces to a mesh, and back.

use super::{Flaw, Mesh, Quad};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::rings::around;
use crate::job::Job;
use crate::space::Triangle;

/// What a mesh is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Census {
    /// Where sheets touch in a point, each has its own.
    pub vertices: usize,
    /// Each once.
    pub edges: usize,
    /// With the one across each rim.
    pub faces: usize,
    /// Connected surfaces.
    pub shells: usize,
}

impl Census {
    /// The number of handles.
    pub fn genus(self) -> usize {
        (2 * self.shells + self.edges - self.vertices - self.faces) / 2
    }
}

impl Mesh {
    /// Joins faces at the edges that they share. Also gives the first edge of each.
    /// Fails if two run along an edge the same way.
    pub fn of_faces<'a>(
        faces: impl Iterator<Item = &'a [Point3]>,
        job: Job,
    ) -> Result<(Mesh, Vec<Quad>), Flaw> {
        let (mut sides, mut starts) = (Vec::new(), vec![0]);
        for face in faces {
            job.check_cancel();
            let numbered = around(face).zip(sides.len()..);
            sides.extend(numbered.map(|((a, b), number)| ([a.min(b), a.max(b)], b < a, number)));
            starts.push(sides.len());
        }
        job.sort_by(&mut sides, Ord::cmp);

        let (mut mesh, mut quads) = (Mesh::default(), vec![None; sides.len()]);
        for same in sides.chunk_by(|a, b| a.0 == b.0) {
            job.check_cancel();
            let [from, to] = same[0].0;
            if from == to || same.windows(2).any(|pair| pair[0].1 == pair[1].1) {
                return Err(Flaw::Pinched(from));
            }
            let edge = mesh.make_edge(from, to);
            for &(_, is_against, number) in same {
                quads[number] = Some(if is_against { edge.sym() } else { edge });
            }
        }
        let quads = Vec::from_iter(quads.into_iter().flatten());
        for face in starts.windows(2) {
            job.check_cancel();
            for (arriving, leaving) in around(&quads[face[0]..face[1]]) {
                mesh.splice(leaving, mesh.oprev(arriving.sym()));
            }
        }
        Ok((mesh, starts[..starts.len() - 1].iter().map(|&start| quads[start]).collect()))
    }

    /// The face on the left of an edge, which has three sides.
    pub(super) fn triangle(&self, edge: Quad) -> Triangle {
        Triangle([edge, self.lnext(edge), self.lprev(edge)].map(|side| self.origin(side)))
    }

    /// One edge of each face.
    pub fn faces(&self) -> Vec<Quad> {
        self.orbits(|edge| self.face(edge))
    }

    /// One edge from each vertex.
    pub fn vertices(&self) -> Vec<Quad> {
        self.orbits(|edge| self.fan(edge))
    }

    /// Counts by walking.
    pub fn census(&self) -> Census {
        let mut shells = DisjointSets::<usize>::new(self.halves());
        for edge in self.edges() {
            shells.join(edge.half(), edge.sym().half());
            shells.join(edge.half(), self.onext(edge).half());
        }
        Census {
            vertices: self.vertices().len(),
            edges: self.edges().count() / 2,
            faces: self.faces().len(),
            shells: self.edges().filter(|edge| shells.root(edge.half()) == edge.half()).count(),
        }
    }

    fn orbits<I: Iterator<Item = Quad>>(&self, orbit: impl Fn(Quad) -> I) -> Vec<Quad> {
        let mut is_seen = vec![false; self.halves()];
        let is_first = |&first: &Quad| {
            !is_seen[first.half()] && {
                orbit(first).for_each(|edge| is_seen[edge.half()] = true);
                true
            }
        };
        self.edges().filter(is_first).collect()
    }
}
