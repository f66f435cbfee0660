//! Splits a side where a corner of the same face lies on it.

use super::TooIntricate;
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::rings::around;
use crate::job::Job;
use crate::limits::past_limit;
use crate::space::{Box3, BoxIndex, Polygon3};
use std::collections::HashMap;

/// Rounding can put a point this many steps from a side that it was on.
pub const ON_SIDE: f64 = 2.0;
/// The pieces of a side can be split again where faces of no area lie against each other.
const ROUNDS: usize = 8;
/// Up to this many corners, an index costs more than it saves.
const FEW: usize = 32;

/// Points that lie on edges.
#[derive(Default)]
pub struct Junctions {
    points: HashMap<[Point3; 2], Vec<Point3>>,
    count: usize,
}

impl Junctions {
    pub fn add(&mut self, (a, b): (Point3, Point3), point: Point3) {
        if point != a && point != b {
            self.points.entry([a.min(b), a.max(b)]).or_default().push(point);
            self.count += 1;
        }
    }

    /// How often a point was added.
    pub fn count(&self) -> usize {
        self.count
    }

    /// From `a` up to `b`, without `b`.
    pub fn path(&self, (a, b): (Point3, Point3)) -> Vec<Point3> {
        let (low, high) = (a.min(b), a.max(b));
        let mut path = distinct(self.points.get(&[low, high]).into_iter().flatten().copied());
        path.sort_by(|&p, &q| (p - low).dot(high - low).total_cmp(&(q - low).dot(high - low)));
        if a > b {
            path.reverse();
        }
        path.insert(0, a);
        path
    }

    /// The ring with the points on its sides.
    pub fn ring(&self, ring: &[Point3]) -> Vec<Point3> {
        around(ring).flat_map(|side| self.path(side)).collect()
    }
}

/// Every face that has such a side gets the corner, so that faces that fitted still do.
pub fn split_sides(faces: &mut [Polygon3], job: Job) -> Result<(), TooIntricate> {
    let size = |faces: &[Polygon3]| faces.iter().flat_map(|face| &face.rings).map(Vec::len).sum();
    let given = size(faces);
    for _ in 0..ROUNDS {
        let mut junctions = Junctions::default();
        for face in &*faces {
            let corners = distinct(face.corners());
            let index = (corners.len() > FEW)
                .then(|| BoxIndex::new(job.cancellable(&corners).map(|&at| Box3::around([at]))));
            for (a, b) in face.rings.iter().flat_map(|ring| around(ring)) {
                job.check_cancel();
                let near = match &index {
                    Some(index) => index.meeting(Box3::around([a, b]).grown(ON_SIDE)),
                    None => (0..corners.len()).collect(),
                };
                let on = near.into_iter().map(|i| corners[i]).filter(|at| at.distance_to(a, b) <= ON_SIDE);
                on.for_each(|corner| junctions.add((a, b), corner));
                TooIntricate::unless_few(junctions.count(), given)?;
            }
        }
        if junctions.count() == 0 {
            break;
        }
        let mut grown = 0;
        for ring in faces.iter_mut().flat_map(|face| &mut face.rings) {
            let mut split = Vec::new();
            for side in around(ring) {
                job.check_cancel();
                split.extend(junctions.path(side));
                TooIntricate::unless_few(grown + split.len(), given)?;
            }
            grown += split.len();
            *ring = split;
        }
    }
    Ok(())
}

impl TooIntricate {
    pub(crate) fn unless_few(found: usize, items: usize) -> Result<(), TooIntricate> {
        if past_limit(found, items) { Err(TooIntricate) } else { Ok(()) }
    }
}
