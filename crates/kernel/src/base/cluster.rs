//! Gathers things that nearly coincide, without letting a chain of them drift.

use super::disjoint::DisjointSets;
use super::groups::Groups;
use super::id::{Id, IdVec};
use super::index::Bounds;

/// Joins the two ends of each link, in the order given, unless the cluster would then be wider
/// than `leash`. With the shortest links first, a long chain breaks at its widest gaps.
pub fn cluster<I: Id>(
    mut extents: IdVec<I, Bounds>,
    links: impl IntoIterator<Item = (I, I)>,
    leash: f64,
) -> Groups<I, I> {
    let mut sets = DisjointSets::new(extents.len());
    for (a, b) in links {
        let joint = extents[sets.root(a)].union(extents[sets.root(b)]);
        if joint.diagonal() <= leash {
            extents[sets.join(a, b)] = joint;
        }
    }
    sets.into_groups()
}

/// The number of decimal zeros that `steps` ends in. Of 8.4 and 8.4003, the first was meant.
pub fn roundness(steps: i64) -> u32 {
    (1..=4).take_while(|&digits| steps % 10_i64.pow(digits) == 0).count() as u32
}
