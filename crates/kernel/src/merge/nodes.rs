//! Decides which slots become nodes.

use super::Sheet;
use super::columns::{Columns, SlotId};
use super::straighten::straighten;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec};
use crate::job::Job;

/// The borders of all faces, as a graph on the slots.
pub struct Skeleton {
    pub is_node: IdVec<SlotId, bool>,
    /// Whether a border runs from a slot to the next one up.
    pub rises: IdVec<SlotId, bool>,
}

impl Skeleton {
    /// A slot with just two links, both upright or both level, is no node: the walls along two
    /// such level links were found to be flat. It stays only if the edge would hit something without it.
    pub fn new(sheets: &[Sheet], columns: &Columns, job: Job) -> Skeleton {
        let count = columns.slots.len();
        let mut rises: IdVec<SlotId, bool> = vec![false; count].into();
        let mut level_links = Vec::new();
        for &(a, b) in sheets.iter().flat_map(|sheet| &sheet.border) {
            if columns.slots[a].0 == columns.slots[b].0 {
                rises[a.min(b)] = true;
            } else {
                level_links.push((a.min(b), a.max(b)));
            }
        }
        job.check_cancel();
        let beside =
            Groups::new(count, distinct(level_links).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]));
        // Each slot is a corner of a piece of wall, and so has a level link.
        let is_node = |slot: SlotId| {
            let is_reached = slot.index() > 0 && rises[SlotId::new(slot.index() - 1)];
            beside[slot].len() != 2 || rises[slot] || is_reached
        };
        let mut is_node: IdVec<SlotId, bool> = columns.slots.ids().map(is_node).collect();

        let mut chains = Vec::new();
        for start in columns.slots.ids().filter(|&slot| is_node[slot]) {
            job.check_cancel();
            for &second in &beside[start] {
                let mut chain = vec![start, second];
                while let &[.., last, here] = &chain[..]
                    && !is_node[here]
                {
                    chain.extend(beside[here].iter().filter(|&&next| next != last));
                }
                if (start, second) < (chain[chain.len() - 1], chain[chain.len() - 2]) {
                    chains.push(chain);
                }
            }
        }
        let height = |chain: &Vec<SlotId>| columns.slots[chain[0]].1;
        chains.sort_by_key(height);
        for layer in chains.chunk_by(|a, b| height(a) == height(b)) {
            for slot in straighten(layer, |slot| columns.position(slot).plan(), job) {
                is_node[slot] = true;
            }
        }
        Skeleton { is_node, rises }
    }
}
