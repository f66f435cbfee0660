//! Cuts a closed surface in two.

use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::job::{Error, Job};
use crate::probe::{Plane, place_inside, winds_around};
use crate::solids::{Reason, build_solids};
use crate::space::{Polygon3, Vector};

/// Which side of a knife a place is on.
#[derive(Clone, Copy)]
pub struct Bearing {
    pub is_in_front: bool,
    /// Whether the other side is further than the [`margin`].
    pub is_sure: bool,
}

/// How many steps snapping can carry a corner past the knife.
pub fn margin(job: Job) -> f64 {
    4.0 * job.tolerance.leash()
}

/// The faces of the space behind the knife, and of that in front; `None` if rounding defeats the cut.
///
/// `faces` look outward.
pub fn cleave(
    faces: &[Polygon3],
    knife: &[Polygon3],
    mut bearing: impl FnMut(Point3) -> Bearing,
    job: Job,
) -> Result<Option<[Vec<Polygon3>; 2]>, Error> {
    let built = build_solids(&[faces, knife].concat(), &[], job)?;
    if built.unused.iter().any(|unused| unused.reason == Reason::Unresolved) {
        return Ok(None);
    }
    let mut sides = [Vec::new(), Vec::new()];
    for solid in built.solids {
        // The others are cavities, or hollows that the knife has closed.
        let Some(place) = place_inside(&solid.faces).filter(|&place| winds_around(faces, [place; 3])) else {
            continue;
        };
        let places = solid.faces.iter().flat_map(Polygon3::corners).chain([place]);
        let sure = job.cancellable(places).map(&mut bearing).filter(|bearing| bearing.is_sure);
        let is_in_front = match distinct(sure.map(|bearing| bearing.is_in_front))[..] {
            [] => bearing(place).is_in_front,
            [is_in_front] => is_in_front,
            // The knife has left a gap, so this solid reaches to both its sides.
            _ => return Ok(None),
        };
        sides[usize::from(is_in_front)].extend(solid.faces);
    }
    Ok(Some(sides))
}

impl Plane {
    /// The faces of the space behind it, and of that in front; `None` if rounding defeats the cut.
    ///
    /// `faces` look outward.
    pub fn cleave(self, faces: &[Polygon3], job: Job) -> Result<Option<[Vec<Polygon3>; 2]>, Error> {
        let bearing = |place: Point3| {
            let offset = self.offset(place);
            Bearing { is_in_front: offset > 0.0, is_sure: offset.abs() > margin(job) }
        };
        cleave(faces, &[self.across(faces, job)], bearing, job)
    }

    /// A rectangle in it that reaches past the faces on all sides.
    fn across(self, faces: &[Polygon3], job: Job) -> Polygon3 {
        let corners = Vec::from_iter(faces.iter().flat_map(Polygon3::corners));
        let Some(&base) = corners.first() else { return Polygon3::default() };
        let axes = self.axes();
        let overhang = 100.0 * job.tolerance.reach();
        let [[left, right], [low, high]] = axes.map(|axis| {
            let offsets = corners.iter().map(|&corner| (corner - base).dot(axis));
            [offsets.clone().fold(0.0, f64::min) - overhang, offsets.fold(0.0, f64::max) + overhang]
        });
        let depth = Vector(self.normal()) * -self.offset(base);
        let ring = [(left, low), (right, low), (right, high), (left, high)];
        Polygon3 { rings: vec![ring.map(|(u, v)| base + (depth + axes[0] * u + axes[1] * v)).into()] }
    }
}
