//! Finds what sticks out of a unit's parent.

use super::place_inside;
use crate::base::grid::Point3;
use crate::complex::{Size, VolumeId};
use crate::input::Unit;
use crate::job::Job;
use crate::model::Model;
use std::collections::BTreeMap;

/// The part of a unit that lies outside its parent.
#[derive(Clone, Debug, PartialEq)]
pub struct Excess {
    /// The one that holds most of the unit, if any holds some.
    pub parent: Option<Unit>,
    /// Of all that is outside.
    pub size: Size,
    /// A point in the largest piece.
    pub place: Point3,
}

impl Model {
    /// `None` if the unit lies inside one of those that `may_hold` it, but for slivers.
    pub fn excess(&self, unit: Unit, may_hold: impl Fn(Unit) -> bool, job: Job) -> Option<Excess> {
        job.check_cancel();
        let complex = &self.complex;
        let sides = |volume: VolumeId| complex.volumes[volume].shells.concat();
        let holder =
            |volume: VolumeId| complex.volumes[volume].units.iter().copied().find(|&it| may_hold(it));
        let mut pieces =
            Vec::from_iter(self.units[&unit].volumes.iter().map(|&volume| (holder(volume), volume)));
        if pieces.iter().all(|piece| piece.0.is_some() && piece.0 == pieces[0].0) {
            return None;
        }
        // The sums must not depend on how the volumes are numbered.
        pieces.sort_by_key(|piece| complex.volumes[piece.1].shells[0][0]);
        let pieces =
            Vec::from_iter(pieces.into_iter().map(|(holder, id)| (holder, id, complex.size(&sides(id)))));

        let mut held = BTreeMap::new();
        for (holder, size) in pieces.iter().filter_map(|piece| Some((piece.0?, piece.2))) {
            held.entry(holder).and_modify(|sum| *sum = *sum + size).or_insert(size);
        }
        let parent = held.into_iter().reduce(|a, b| if b.1 > a.1 { b } else { a }).map(|most| most.0);
        let outside =
            pieces.iter().filter(|piece| parent.is_none() || piece.0 != parent).map(|piece| piece.1);
        let (size, place) =
            self.measure(&Vec::from_iter(outside), |volume| parent.is_none() || self.is_thick(volume, job))?;
        Some(Excess { parent, size, place })
    }

    /// Whether it is more than a sliver that snapping has left.
    pub(super) fn is_thick(&self, volume: VolumeId, job: Job) -> bool {
        let sides = self.complex.volumes[volume].shells.concat();
        let area: f64 = sides.iter().map(|side| self.complex.area(side.face)).sum();
        2.0 * self.complex.enclosed(&sides) / area > job.tolerance.length() / 2.0
    }

    /// The size of all the volumes, and a point in the largest that `counts`. `None` if none does.
    pub(super) fn measure(
        &self,
        volumes: &[VolumeId],
        counts: impl Fn(VolumeId) -> bool,
    ) -> Option<(Size, Point3)> {
        let sides = |volume: VolumeId| self.complex.volumes[volume].shells.concat();
        let pieces =
            Vec::from_iter(volumes.iter().map(|&volume| (volume, self.complex.size(&sides(volume)))));
        let largest =
            pieces.iter().filter(|piece| counts(piece.0)).reduce(|a, b| if b.1 > a.1 { b } else { a })?.0;
        let faces = Vec::from_iter(sides(largest).into_iter().map(|side| self.complex.outward(side)));
        Some((pieces.iter().map(|piece| piece.1).reduce(|a, b| a + b)?, place_inside(&faces)?))
    }
}
