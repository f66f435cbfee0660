//! Divides the input into areas that can be derived one at a time.
//!
//! Clusters that do not meet cannot affect each other, and several small ones fill an area. A large one is cut,
//! and each of its areas is derived with some rings of neighbours around it. Snaps can pass from neighbour
//! to neighbour, so no number of rings is always enough: see [`Division::reconcile`].

mod atlas;
mod seams;

pub use atlas::Extent;
pub use seams::Report;

use crate::base::id::{Id, IdVec, id};
use crate::input::PartId;
use crate::job::Job;
use atlas::{Atlas, Block};

/// The neighbours, which must come out right; and theirs, which they need for that.
const RINGS: usize = 2;

id! {
    /// An area of a [`Division`]. Those that are near each other mostly follow each other.
    AreaId
}

/// In vertices.
#[derive(Clone, Copy)]
pub struct Sizes {
    /// An area of whole clusters is filled up to this.
    pub usual: usize,
    /// A larger cluster is cut, as far as that makes its windows smaller.
    pub most: usize,
}

/// Each unit in one area.
pub struct Division {
    atlas: Atlas,
    areas: IdVec<AreaId, Area>,
    /// For each block.
    owners: IdVec<Block, Option<AreaId>>,
}

#[derive(Default)]
struct Area {
    /// None if it has gone into another.
    blocks: Vec<Block>,
    /// 0 if it holds whole clusters.
    rings: usize,
    report: Option<Report>,
}

/// What a part is in a window for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is of the area, as is all that its unit could touch.
    Inner,
    /// It is of the area, and its unit may touch those of others.
    Rim,
    /// It is of another area, and its unit may touch those of this one.
    Near,
    /// It only helps the others to come out right.
    Context,
}

/// What is derived for the sake of one area.
pub struct Surroundings {
    /// Whole units, in order. All parts of a unit have one role.
    pub parts: Vec<(PartId, Role)>,
    /// Of all those.
    pub vertices: usize,
    /// The last area that has any of them.
    pub last_area: AreaId,
}

impl Role {
    /// Whether the part is of the area.
    pub fn is_own(self) -> bool {
        matches!(self, Role::Inner | Role::Rim)
    }

    /// Whether its unit must come out the same in another window.
    pub fn is_on_seam(self) -> bool {
        matches!(self, Role::Rim | Role::Near)
    }
}

impl Division {
    /// A part is known by its position in `extents`.
    pub fn new(extents: Vec<Extent>, sizes: Sizes, job: Job) -> Division {
        let atlas = Atlas::new(extents.into(), job);
        let clusters = atlas.clusters(job);
        let (mut small, large): (Vec<Block>, Vec<Block>) = (clusters.entries().map(|(first, _)| first))
            .partition(|&first| atlas.vertices(&clusters[first]) <= sizes.most);
        let owners = vec![None; atlas.part_count()].into();
        let mut division = Division { atlas, areas: IdVec::default(), owners };

        let atlas = &division.atlas;
        for firsts in halves(atlas, &mut small, &|first| atlas.vertices(&clusters[first]), sizes.usual, job) {
            let blocks = firsts.iter().flat_map(|&first| &clusters[first]).copied().collect();
            division.add(Area { blocks, ..Area::default() });
        }
        large.into_iter().for_each(|first| division.add_cluster(&clusters[first], sizes, job));
        division
    }

    /// In the order in which to derive them.
    pub fn areas(&self) -> impl Iterator<Item = AreaId> {
        self.areas.entries().filter(|(_, area)| !area.blocks.is_empty()).map(|(id, _)| id)
    }

    /// The parts to derive for an area.
    pub fn window(&self, id: AreaId, job: Job) -> Surroundings {
        let (atlas, Area { blocks, rings, .. }) = (&self.atlas, &self.areas[id]);
        let own = blocks.iter().map(|&block| {
            let mut is_on_rim = false;
            if *rings > 0 {
                atlas.visit_near(block, job, |near| is_on_rim |= self.owners[near] != Some(id));
            }
            (block, if is_on_rim { Role::Rim } else { Role::Inner })
        });
        let around = atlas.rings(blocks, *rings, job).into_iter().enumerate().flat_map(|(i, ring)| {
            ring.into_iter().map(move |block| (block, if i == 0 { Role::Near } else { Role::Context }))
        });
        let mut window = Surroundings { parts: Vec::new(), vertices: 0, last_area: id };
        for (block, role) in own.chain(around) {
            window.parts.extend(atlas.parts(block).iter().map(|&part| (part, role)));
            window.vertices += atlas.vertices(&[block]);
            window.last_area = window.last_area.max(self.owners[block].unwrap_or(id));
        }
        window.parts.sort_unstable_by_key(|part| part.0);
        window
    }

    /// Cuts a large one, unless a window would then hold nearly all of it: that saves little memory, and is derived several times.
    fn add_cluster(&mut self, cluster: &[Block], sizes: Sizes, job: Job) {
        let (atlas, mut blocks, first) = (&self.atlas, cluster.to_vec(), self.areas.len());
        let vertices = atlas.vertices(cluster);
        for piece in halves(atlas, &mut blocks, &|block| atlas.vertices(&[block]), sizes.most, job) {
            self.add_piece(piece, sizes, job);
        }
        let pieces = (first..self.areas.len()).map(AreaId::new);
        if pieces.clone().any(|id| 10 * self.window(id, job).vertices > 9 * vertices) {
            pieces.for_each(|id| self.areas[id].blocks.clear());
            self.add(Area { blocks, ..Area::default() });
        }
    }

    /// Of a large cluster. A piece whose rings outweigh it takes them in, as next to a road network or in a tower:
    /// to derive them again for each piece would save no memory, and take far longer.
    fn add_piece(&mut self, piece: &[Block], sizes: Sizes, job: Job) {
        let is_free = |block: &Block| self.owners[*block].is_none();
        let mut blocks = Vec::from_iter(piece.iter().copied().filter(is_free));
        loop {
            let (around, count) = (self.atlas.rings(&blocks, RINGS, job).concat(), blocks.len());
            if self.atlas.vertices(&around) > sizes.most.max(2 * self.atlas.vertices(&blocks)) {
                blocks.extend(around.iter().copied().filter(is_free));
            }
            if blocks.len() == count {
                return self.add(Area {
                    blocks,
                    rings: if around.is_empty() { 0 } else { RINGS },
                    report: None,
                });
            }
        }
    }

    fn add(&mut self, area: Area) {
        let id = self.areas.push(area);
        self.areas[id].blocks.iter().for_each(|&block| self.owners[block] = Some(id));
    }
}

/// Halves `blocks` across their longer side, until each piece is a single one or weighs no more than `limit`.
fn halves<'a>(
    atlas: &Atlas,
    blocks: &'a mut [Block],
    weight: &dyn Fn(Block) -> usize,
    limit: usize,
    job: Job,
) -> Vec<&'a [Block]> {
    job.check_cancel();
    let mut sums = blocks.iter().scan(0, |sum, &block| {
        *sum += weight(block);
        Some(*sum)
    });
    if blocks.len() < 2 || sums.all(|sum| sum <= limit) {
        return vec![blocks];
    }
    let length = |axis: usize| {
        let places = || blocks.iter().map(|&block| atlas.place(block)[axis]);
        places().max().zip(places().min()).map(|(high, low)| high.abs_diff(low))
    };
    let (axis, middle) = (usize::from(length(1) > length(0)), blocks.len() / 2);
    blocks.select_nth_unstable_by_key(middle, |&block| {
        let place = atlas.place(block);
        (place[axis], place[1 - axis], block)
    });
    let halves = <[_; 2]>::from(blocks.split_at_mut(middle));
    halves.into_iter().flat_map(|half| self::halves(atlas, half, weight, limit, job)).collect()
}
