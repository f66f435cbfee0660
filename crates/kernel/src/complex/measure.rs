//! Areas and volumes, exact until the last division.

use super::{Complex, FaceId, FaceSide};
use crate::base::grid::{Point3, STEPS_PER_UNIT, cross3, norm3};

/// Twice the area of a polygon in space, as a vector out of its front.
pub fn area_vector(rings: impl IntoIterator<Item = impl Iterator<Item = Point3> + Clone>) -> [i128; 3] {
    fan(rings).fold([0; 3], |sum, [origin, a, b]| {
        let area = cross3(a.from(origin), b.from(origin));
        [sum[0] + area[0], sum[1] + area[1], sum[2] + area[2]]
    })
}

/// A triangle from the first corner of a polygon to each of its sides.
fn fan(
    rings: impl IntoIterator<Item = impl Iterator<Item = Point3> + Clone>,
) -> impl Iterator<Item = [Point3; 3]> {
    let mut origin = None;
    let sides = rings.into_iter().flat_map(|ring| ring.clone().zip(ring.cycle().skip(1)));
    sides.map(move |(a, b)| [*origin.get_or_insert(a), a, b])
}

impl Complex {
    /// In square units.
    pub fn area(&self, face: FaceId) -> f64 {
        norm3(area_vector(self.corners(face))) / 2.0 / STEPS_PER_UNIT.powi(2)
    }

    /// The space inside closed shells, in cubic units; negative for a cavity on its own.
    pub fn enclosed<'a>(&self, sides: impl IntoIterator<Item = &'a FaceSide>) -> f64 {
        // Each triangle adds the prism under it. The sum may wrap on the way, but its end fits.
        let mut sixfold = 0_i128;
        for side in sides {
            for [origin, a, b] in fan(self.corners(side.face)) {
                let prism = (a.plan() - origin.plan()).cross(b.plan() - origin.plan())
                    * i128::from(origin.z + a.z + b.z);
                sixfold = sixfold.wrapping_add(if side.outward { prism } else { -prism });
            }
        }
        sixfold as f64 / 6.0 / STEPS_PER_UNIT.powi(3)
    }
}
