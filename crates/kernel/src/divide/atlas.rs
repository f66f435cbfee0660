//! Which parts lie near which, in a few bytes for each.

use crate::base::disjoint::DisjointSets;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec};
use crate::input::{PartId, UnitPart};
use crate::job::Job;
use crate::region::margin;
use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};
use std::collections::HashSet;

/// Boxes are rounded outward to so many steps of the grid. Any coordinate then fits in 32 bits.
const COARSE: i64 = 1024;

/// All that a [`super::Division`] needs to know of a part.
pub struct Extent {
    /// With a margin. Parts whose boxes do not meet neither touch nor snap to each other.
    coarse: [i32; 4],
    unit: u64,
    vertices: u32,
    is_body: bool,
}

impl Extent {
    /// `unit` is the same for all parts of a unit. Two units may share a number, and then stay together.
    pub fn new(part: &UnitPart, unit: u64, job: Job) -> Extent {
        let near = part.bounds().grown(margin(job) / 2.0);
        let coarse = [near.min.x, near.min.y, near.max.x, near.max.y].map(|at| at.div_euclid(COARSE) as i32);
        Extent {
            coarse,
            unit,
            vertices: part.vertices().try_into().unwrap_or(u32::MAX),
            is_body: part.body().is_some(),
        }
    }
}

/// Parts that are never divided: those of a unit, those with one box, and a body with all that is near it.
/// It is known by the first of them.
pub type Block = PartId;

pub struct Atlas {
    boxes: IdVec<PartId, [i32; 4]>,
    vertices: IdVec<PartId, u32>,
    /// One part for each box, in the order that `index` has them in.
    /// The storeys of a tower often have one box, and would otherwise be paired with each other.
    indexed: Vec<PartId>,
    index: StaticAABB2DIndex<i32>,
    blocks: IdVec<PartId, Block>,
    members: Groups<Block, PartId>,
}

impl Atlas {
    pub fn new(extents: IdVec<PartId, Extent>, job: Job) -> Atlas {
        let mut sets = DisjointSets::new(extents.len());
        join_equals(&extents, &mut sets, |extent| extent.unit, job);
        let indexed = join_equals(&extents, &mut sets, |extent| extent.coarse, job);
        let mut builder = StaticAABB2DIndexBuilder::new(indexed.len());
        for [x0, y0, x1, y1] in indexed.iter().map(|&part| extents[part].coarse) {
            builder.add(x0, y0, x1, y1);
        }
        let index = builder.build().expect("the builder got as many boxes as it was promised");
        for (body, extent) in extents.entries().filter(|(_, extent)| extent.is_body) {
            job.check_cancel();
            let [x0, y0, x1, y1] = extent.coarse;
            index.query_iter(x0, y0, x1, y1).for_each(|near| _ = sets.join(body, indexed[near]));
        }
        let boxes = extents.iter().map(|extent| extent.coarse).collect();
        let vertices = extents.iter().map(|extent| extent.vertices).collect();
        let blocks = extents.ids().map(|part| sets.root(part)).collect();
        drop(extents);
        Atlas { boxes, vertices, indexed, index, blocks, members: sets.into_groups() }
    }

    pub fn part_count(&self) -> usize {
        self.boxes.len()
    }

    pub fn parts(&self, block: Block) -> &[PartId] {
        &self.members[block]
    }

    pub fn vertices(&self, blocks: &[Block]) -> usize {
        blocks.iter().flat_map(|&block| self.parts(block)).map(|&part| self.vertices[part] as usize).sum()
    }

    /// Roughly where it is.
    pub fn place(&self, block: Block) -> [i32; 2] {
        let [x0, y0, x1, y1] = self.boxes[block];
        [x0.midpoint(x1), y0.midpoint(y1)]
    }

    /// Shows each block that is near `block`, itself among them, at least once.
    pub fn visit_near(&self, block: Block, job: Job, mut visit: impl FnMut(Block)) {
        let mut stack = Vec::new();
        for [x0, y0, x1, y1] in distinct(self.parts(block).iter().map(|&part| self.boxes[part])) {
            job.check_cancel();
            let mut found = |near: usize| visit(self.blocks[self.indexed[near]]);
            self.index.visit_query_with_stack(x0, y0, x1, y1, &mut found, &mut stack);
        }
    }

    /// The blocks that hang together, directly or through others, under the first of them.
    pub fn clusters(&self, job: Job) -> Groups<Block, Block> {
        let blocks = || self.members.entries().map(|(block, _)| block);
        let mut sets = DisjointSets::new(self.part_count());
        blocks().for_each(|block| self.visit_near(block, job, |near| _ = sets.join(block, near)));
        Groups::new(self.part_count(), blocks().map(|block| (sets.root(block), block)))
    }

    /// The other blocks that are near `core`, then those near these, and so on.
    pub fn rings(&self, core: &[Block], count: usize, job: Job) -> Vec<Vec<Block>> {
        let mut rings: Vec<Vec<Block>> = Vec::new();
        let mut seen: HashSet<Block> = core.iter().copied().filter(|_| count > 0).collect();
        for _ in 0..count {
            let mut ring = Vec::new();
            for &block in rings.last().map_or(core, Vec::as_slice) {
                self.visit_near(block, job, |near| ring.extend(seen.insert(near).then_some(near)));
            }
            rings.push(ring);
        }
        rings
    }
}

/// Joins the parts that have the same key, and returns one for each key.
fn join_equals<K: Ord + Copy>(
    extents: &[Extent],
    sets: &mut DisjointSets<PartId>,
    key: impl Fn(&Extent) -> K,
    job: Job,
) -> Vec<PartId> {
    let keyed = distinct(extents.iter().enumerate().map(|(i, extent)| (key(extent), PartId::new(i))));
    let firsts = keyed.chunk_by(|a, b| a.0 == b.0).map(|same| {
        job.check_cancel();
        same.iter().for_each(|other| _ = sets.join(same[0].1, other.1));
        same[0].1
    });
    firsts.collect()
}
