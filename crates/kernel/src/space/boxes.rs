//! Boxes in space, and a spatial index of them.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::index::Bounds;
use crate::job::Job;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use std::ops::ControlFlow;

/// The packing of one tree cannot be cancelled.
const BOXES_A_TREE: usize = 250_000;

/// A closed box, in grid steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Box3 {
    /// The least x, y and z.
    pub min: [i64; 3],
    /// The greatest.
    pub max: [i64; 3],
}

impl Box3 {
    /// The smallest that holds the points; the origin if there are none.
    pub fn around(points: impl IntoIterator<Item = Point3>) -> Box3 {
        let boxes = points.into_iter().map(|point| Box3 { min: point.steps(), max: point.steps() });
        boxes.reduce(Box3::union).unwrap_or(Box3 { min: [0; 3], max: [0; 3] })
    }

    /// Two such boxes meet if they do in plan. The third axis repeats the first, as an index packs flat boxes badly.
    pub fn of_plan(Bounds { min, max }: Bounds) -> Box3 {
        Box3 { min: [min.x, min.y, min.x], max: [max.x, max.y, max.x] }
    }

    /// The smallest that holds both.
    pub fn union(self, other: Box3) -> Box3 {
        Box3 {
            min: [0, 1, 2].map(|i| self.min[i].min(other.min[i])),
            max: [0, 1, 2].map(|i| self.max[i].max(other.max[i])),
        }
    }

    /// Larger by `steps` on each side.
    pub fn grown(self, steps: f64) -> Box3 {
        let steps = steps.ceil() as i64;
        Box3 { min: self.min.map(|end| end - steps), max: self.max.map(|end| end + steps) }
    }

    /// Whether the two have a point in common.
    pub fn meets(self, other: Box3) -> bool {
        (0..3).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }

    /// Exact, as coordinates are far below 2^53.
    fn envelope(self) -> AABB<[f64; 3]> {
        AABB::from_corners(self.min.map(|end| end as f64), self.max.map(|end| end as f64))
    }
}

/// Finds the boxes that meet a box. The handle of a box is its position in the input.
pub struct BoxIndex(Vec<RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>>);

impl BoxIndex {
    /// Packs the boxes. It takes them a part at a time, so [`Job::paced`] ones keep a pulse.
    pub fn new(boxes: impl IntoIterator<Item = Box3>) -> BoxIndex {
        let entry = |(i, it): (usize, Box3)| GeomWithData::new(Rectangle::from_aabb(it.envelope()), i);
        let mut entries = boxes.into_iter().enumerate().map(entry);
        let parts = std::iter::repeat_with(|| Vec::from_iter(entries.by_ref().take(BOXES_A_TREE)));
        BoxIndex(parts.take_while(|part| !part.is_empty()).map(RTree::bulk_load).collect())
    }

    /// In order.
    pub fn meeting(&self, bounds: Box3) -> Vec<usize> {
        let mut found = Vec::with_capacity(32);
        for tree in &self.0 {
            _ = tree.locate_in_envelope_intersecting_int(bounds.envelope(), |entry| {
                found.push(entry.data);
                ControlFlow::<()>::Continue(())
            });
        }
        found.sort_unstable();
        found
    }

    /// Whether any does.
    pub fn meets(&self, bounds: Box3) -> bool {
        self.0.iter().any(|tree| {
            tree.locate_in_envelope_intersecting_int(bounds.envelope(), |_| ControlFlow::Break(())).is_break()
        })
    }

    /// Takes the boxes that meet a box out of the index.
    pub fn take_meeting(&mut self, bounds: Box3) -> impl Iterator<Item = usize> {
        let taken =
            self.0.iter_mut().flat_map(move |tree| tree.drain_in_envelope_intersecting(bounds.envelope()));
        taken.map(|entry| entry.data)
    }

    /// The sets of boxes that hang together by coming within `steps` of each other.
    pub fn clusters(boxes: &[Box3], steps: f64, job: Job) -> Vec<Vec<usize>> {
        let (index, mut sets) = (BoxIndex::new(job.paced(boxes).copied()), DisjointSets::new(boxes.len()));
        for (i, bounds) in boxes.iter().enumerate() {
            job.pulse();
            index.meeting(bounds.grown(steps)).into_iter().for_each(|other| _ = sets.join(i, other));
        }
        sets.into_groups().entries().map(|(_, members)| members.to_vec()).collect()
    }
}
