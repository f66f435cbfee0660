//! Joins neighbouring cells that have the same units into volumes.

use super::climb::split;
use super::stacks::{CellId, Stacks};
use crate::base::disjoint::DisjointSets;
use crate::base::id::IdVec;
use crate::complex::VolumeId;
use crate::input::Unit;
use crate::job::Job;
use crate::plan::Plan;

pub struct Volumes {
    pub units: IdVec<VolumeId, Vec<Unit>>,
    of_cell: IdVec<CellId, VolumeId>,
}

impl Volumes {
    pub fn join(plan: &Plan, stacks: &Stacks, job: Job) -> Volumes {
        let mut sets = DisjointSets::new(stacks.cells.len());
        for edge in plan.edges.iter().filter(|edge| edge.left.is_some() && edge.right.is_some()) {
            job.check_cancel();
            split(&mut [edge.left, edge.right].map(|face| stacks.climb(face)), |_, [left, right]| {
                if let Some((left, right)) = left.cell.zip(right.cell)
                    && stacks.cells[left].label == stacks.cells[right].label
                {
                    sets.join(left, right);
                }
            });
        }
        let mut volumes = Volumes { units: IdVec::default(), of_cell: IdVec::default() };
        for cell in stacks.cells.ids() {
            let root = sets.root(cell);
            let volume = if root < cell {
                volumes.of_cell[root]
            } else {
                volumes.units.push(stacks.units(cell).to_vec())
            };
            volumes.of_cell.push(volume);
        }
        volumes
    }

    /// `None` is empty space.
    pub fn of(&self, cell: Option<CellId>) -> Option<VolumeId> {
        cell.map(|cell| self.of_cell[cell])
    }
}
