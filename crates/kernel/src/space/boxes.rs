//! Boxes in space, and a spatial index of them.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::index::Bounds;
use crate::job::Job;
use std::ops::Range;

/// The packing of one tree cannot be cancelled.
const BOXES_A_TREE: usize = 250_000;

/// So few boxes are quicker to test one by one than to divide.
const BOXES_A_LEAF: usize = 12;

/// A closed box, in grid steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Box3 {
    /// The least x, y and z.
    pub min: [i64; 3],
    /// The greatest.
    pub max: [i64; 3],
}

impl Box3 {
    /// It meets none, and adds nothing to a union.
    const NOTHING: Box3 = Box3 { min: [i64::MAX; 3], max: [i64::MIN; 3] };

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
        // Without branches, as the answer is hard to predict.
        (0..3).fold(true, |all, i| all & (self.min[i] <= other.max[i]) & (other.min[i] <= self.max[i]))
    }
}

/// Finds the boxes that meet a box. The handle of a box is its position in the input.
///
/// It is a bounding volume hierarchy in two flat lists, as the arrangement builds many small ones.
#[derive(Default)]
pub struct BoxIndex {
    /// With their handles.
    boxes: Vec<(Box3, usize)>,
    /// Each node comes before its descendants.
    nodes: Vec<Node>,
}

struct Node {
    bounds: Box3,
    /// The boxes of a leaf. Other nodes have none.
    boxes: Range<usize>,
    /// The first node that is no descendant.
    after: usize,
}

impl BoxIndex {
    /// Packs the boxes. It takes them a part at a time, so [`Job::cancellable`] ones can still be cancelled.
    pub fn new(boxes: impl IntoIterator<Item = Box3>) -> BoxIndex {
        let mut boxes = boxes.into_iter().zip(0..).fuse();
        let mut index = BoxIndex::default();
        loop {
            let start = index.boxes.len();
            index.boxes.extend(boxes.by_ref().take(BOXES_A_TREE));
            if index.boxes.len() == start {
                return index;
            }
            index.pack(start..index.boxes.len());
        }
    }

    /// Adds a tree of some boxes, and returns its bounds. It halves them where their centres spread most.
    fn pack(&mut self, range: Range<usize>) -> Box3 {
        let boxes = &mut self.boxes[range.clone()];
        let node = self.nodes.len();
        if boxes.len() <= BOXES_A_LEAF {
            let bounds = boxes.iter().fold(boxes[0].0, |all, it| all.union(it.0));
            self.nodes.push(Node { bounds, boxes: range, after: node + 1 });
            return bounds;
        }
        self.nodes.push(Node { bounds: boxes[0].0, boxes: 0..0, after: 0 });
        let double_centre = |(it, _): &(Box3, usize)| [0, 1, 2].map(|i| it.min[i] + it.max[i]);
        let spread = Box3::around(boxes.iter().map(double_centre).map(|[x, y, z]| Point3 { x, y, z }));
        let axis = (0..3).max_by_key(|&i| spread.max[i] - spread.min[i]).unwrap_or(0);
        let half = boxes.len() / 2;
        boxes.select_nth_unstable_by_key(half, |(it, _)| it.min[axis] + it.max[axis]);
        let middle = range.start + half;
        let bounds = self.pack(range.start..middle).union(self.pack(middle..range.end));
        self.nodes[node] = Node { bounds, boxes: 0..0, after: self.nodes.len() };
        bounds
    }

    /// The boxes of each leaf that meets a box.
    fn leaves(&self, bounds: Box3) -> impl Iterator<Item = &[(Box3, usize)]> {
        let mut next = 0;
        std::iter::from_fn(move || {
            loop {
                let node = self.nodes.get(next)?;
                let is_met = node.bounds.meets(bounds);
                next = if is_met { next + 1 } else { node.after };
                if is_met && !node.boxes.is_empty() {
                    return Some(&self.boxes[node.boxes.clone()]);
                }
            }
        })
    }

    /// In order.
    pub fn meeting(&self, bounds: Box3) -> Vec<usize> {
        self.chosen(bounds, |_| true)
    }

    /// Those that meet a box and pass a test of their handle. In order.
    pub fn chosen(&self, bounds: Box3, mut is_chosen: impl FnMut(usize) -> bool) -> Vec<usize> {
        let mut found = Vec::new();
        for leaf in self.leaves(bounds) {
            found.extend(leaf.iter().filter(|it| it.0.meets(bounds) && is_chosen(it.1)).map(|it| it.1));
        }
        found.sort_unstable();
        found
    }

    /// Whether any does.
    pub fn meets(&self, bounds: Box3) -> bool {
        self.leaves(bounds).flatten().any(|it| it.0.meets(bounds))
    }

    /// Takes the boxes that meet a box out of the index.
    pub fn take_meeting(&mut self, bounds: Box3) -> Vec<usize> {
        let mut taken = Vec::new();
        self.take_from(0..self.nodes.len(), bounds, &mut taken);
        taken
    }

    /// Takes them out of whole trees, and returns the bounds of what is left of those.
    fn take_from(&mut self, mut trees: Range<usize>, bounds: Box3, taken: &mut Vec<usize>) -> Box3 {
        let mut left = Box3::NOTHING;
        while !trees.is_empty() {
            let (root, after) = (trees.start, self.nodes[trees.start].after);
            if self.nodes[root].bounds.meets(bounds) {
                let below = self.take_from(root + 1..after, bounds, taken);
                let own = &mut self.boxes[self.nodes[root].boxes.clone()];
                for (found, handle) in own.iter_mut().filter(|it| it.0.meets(bounds)) {
                    *found = Box3::NOTHING;
                    taken.push(*handle);
                }
                self.nodes[root].bounds = own.iter().fold(below, |all, it| all.union(it.0));
            }
            left = left.union(self.nodes[root].bounds);
            trees.start = after;
        }
        left
    }

    /// The sets of boxes that hang together by coming within `steps` of each other.
    pub fn clusters(boxes: &[Box3], steps: f64, job: Job) -> Vec<Vec<usize>> {
        let (index, mut sets) =
            (BoxIndex::new(job.cancellable(boxes).copied()), DisjointSets::new(boxes.len()));
        for (i, bounds) in boxes.iter().enumerate() {
            job.check_cancel();
            index.meeting(bounds.grown(steps)).into_iter().for_each(|other| _ = sets.join(i, other));
        }
        sets.into_groups().entries().map(|(_, members)| members.to_vec()).collect()
    }
}
