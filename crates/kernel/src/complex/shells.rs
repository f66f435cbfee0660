//! Gathers the faces of each volume into shells.

use super::{Complex, FaceSide, Volume, VolumeId};
use crate::base::disjoint::DisjointSets;
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::input::Unit;
use crate::job::Job;

impl Complex {
    /// Makes the volumes that the faces name, given the units of each.
    pub(crate) fn add_volumes(&mut self, units: &IdVec<VolumeId, Vec<Unit>>, job: Job) {
        let sides = self.sides_of_volumes(units.len());
        for (volume, units) in units.entries() {
            job.check_cancel();
            let shells = self.shells(&sides[volume]);
            self.volumes.push(Volume { units: units.clone(), shells });
        }
    }

    /// Whether its outer shell encloses nothing, or one of its cavities something.
    pub(crate) fn is_inside_out(&self, volume: &Volume) -> bool {
        volume.shells.iter().enumerate().any(|(i, shell)| (self.enclosed(shell) > 0.0) != (i == 0))
    }

    /// A shell is a set of faces that hang together by their edges. Only the outer one encloses anything.
    pub(crate) fn shells(&self, sides: &[FaceSide]) -> Vec<Vec<FaceSide>> {
        let uses = (sides.iter().enumerate())
            .flat_map(|(i, side)| self.faces[side.face].border().map(move |step| (step.edge, i)));
        let mut sets = DisjointSets::new(sides.len());
        for pair in distinct(uses).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            sets.join(pair[0].1, pair[1].1);
        }
        let mut shells: Vec<Vec<FaceSide>> = sets
            .into_groups()
            .entries()
            .map(|(_, shell)| shell.iter().map(|&i| sides[i]).collect())
            .collect();
        if shells.len() > 1 {
            shells.sort_by_cached_key(|shell| self.enclosed(shell) <= 0.0);
        }
        shells
    }
}
