//! Finds the space that units of different levels share.

use crate::base::grid::Point3;
use crate::complex::{Size, VolumeId};
use crate::input::Unit;
use crate::job::Job;
use crate::model::Model;
use std::collections::BTreeMap;

/// What two units have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct Shared {
    /// The lesser first.
    pub units: [Unit; 2],
    /// Of all of it.
    pub size: Size,
    /// A point in the largest piece.
    pub place: Point3,
}

impl Model {
    /// Each pair of units that share more than slivers, in order.
    pub fn sharing(&self, job: Job) -> Vec<Shared> {
        let mut pairs = BTreeMap::<[Unit; 2], Vec<VolumeId>>::new();
        for (&unit, shape) in &self.units {
            for &volume in &shape.volumes {
                job.check_cancel();
                for &other in self.complex.volumes[volume].units.iter().filter(|&&other| other > unit) {
                    pairs.entry([unit, other]).or_default().push(volume);
                }
            }
        }
        let shared = pairs.into_iter().filter_map(|(units, volumes)| {
            let (size, place) = self.measure(&volumes, |volume| self.is_thick(volume, job))?;
            Some(Shared { units, size, place })
        });
        shared.collect()
    }
}
