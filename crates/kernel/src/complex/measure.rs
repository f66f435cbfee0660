//! Areas and volumes, exact until the last division.

use super::{Complex, FaceId, FaceSide};
use crate::base::grid::{Interval, Point3, STEPS_PER_UNIT, cross3, norm3};
use crate::space::{Triangle, Vector, fan};
use std::ops::Add;

/// How much space. Any that is unbounded is greater than any that is not.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Size {
    /// In cubic units.
    Volume(f64),
    /// It reaches infinity, over so many square units in plan.
    Unbounded(f64),
}

impl Size {
    /// `None` if it is unbounded.
    pub fn volume(self) -> Option<f64> {
        if let Size::Volume(volume) = self { Some(volume) } else { None }
    }
}

impl Add for Size {
    type Output = Size;

    fn add(self, other: Size) -> Size {
        match (self, other) {
            (Size::Volume(a), Size::Volume(b)) => Size::Volume(a + b),
            (Size::Unbounded(a), Size::Unbounded(b)) => Size::Unbounded(a + b),
            (unbounded @ Size::Unbounded(_), _) | (_, unbounded) => unbounded,
        }
    }
}

/// Twice the area of a polygon in space, as a vector out of its front.
pub fn area_vector(rings: impl IntoIterator<Item = impl Iterator<Item = Point3> + Clone>) -> [i128; 3] {
    fan(rings).fold([0; 3], |sum, [origin, a, b]| {
        let area = cross3(a.from(origin), b.from(origin));
        [sum[0] + area[0], sum[1] + area[1], sum[2] + area[2]]
    })
}

impl Complex {
    /// In square units.
    pub fn area(&self, face: FaceId) -> f64 {
        norm3(area_vector(self.corners(face))) / 2.0 / STEPS_PER_UNIT.powi(2)
    }

    /// `None` for a face that reaches infinity.
    pub fn finite_area(&self, face: FaceId) -> Option<f64> {
        self.is_finite(face).then(|| self.area(face))
    }

    fn is_finite(&self, face: FaceId) -> bool {
        self.corners(face).flatten().all(Point3::is_finite)
    }

    /// Of the space inside closed shells. What is unbounded counts by its upper end.
    pub fn size(&self, sides: &[FaceSide]) -> Size {
        if sides.iter().all(|side| self.is_finite(side.face)) {
            return Size::Volume(self.enclosed(sides));
        }
        let is_lid =
            |side: &&FaceSide| self.corners(side.face).flatten().all(|p| p.z == Interval::UNBOUNDED.top);
        Size::Unbounded(sides.iter().filter(is_lid).fold(0.0, |sum, side| sum + self.area(side.face)))
    }

    /// The space inside closed shells, in cubic units; negative for a cavity on its own.
    pub fn enclosed<'a>(&self, sides: impl IntoIterator<Item = &'a FaceSide>) -> f64 {
        let mut sixfold = 0_i128;
        for side in sides {
            for prism in fan(self.corners(side.face)).map(|corners| Triangle(corners).prism()) {
                sixfold = sixfold.wrapping_add(if side.outward { prism } else { -prism });
            }
        }
        sixfold as f64 / 6.0 / STEPS_PER_UNIT.powi(3)
    }

    /// The centre of gravity of the space inside closed shells.
    pub(crate) fn centre<'a>(&self, sides: impl IntoIterator<Item = &'a FaceSide>) -> Point3 {
        let (mut apex, mut weight, mut moment) = (None, 0.0, Vector::ZERO);
        for side in sides {
            for corners in fan(self.corners(side.face)) {
                let apex = *apex.get_or_insert(corners[0]);
                let size =
                    Triangle(corners).heights([apex])[0] as f64 * if side.outward { -1.0 } else { 1.0 };
                weight += size;
                moment = corners.iter().fold(moment, |sum, &corner| sum + (corner - apex) * size);
            }
        }
        apex.unwrap_or(Point3 { x: 0, y: 0, z: 0 }) + moment * (0.25 / weight)
    }
}
