//! Makes one shape of several footprints, in the coordinates that they were given in.

use crate::base::id::Id;
use crate::input::{Footprint, FootprintId};
use crate::job::{Error, Job};
use crate::plan::Overlay;
use geo::MultiPolygon;

/// The ground that the footprints cover together. Gaps that the tolerance closes are closed, and no corner moves.
///
/// ```
/// use eabnof_kernel::{Footprint, Interval, Job, Tolerance, Unit, unite};
/// use geo::Rect;
///
/// let lot = |west: f64, east: f64| Footprint {
///     unit: Unit { level: 0, rank: 0 },
///     shape: Rect::new((west, 0.0), (east, 4.0)).to_polygon().into(),
///     intervals: vec![Interval::UNBOUNDED],
/// };
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// let shape = unite(&[&lot(0.123456, 4.0), &lot(4.0004, 8.0)], job).unwrap();
/// assert_eq!((shape.0.len(), shape.0[0].exterior()[0].x), (1, 0.123456));
/// ```
pub fn unite(footprints: &[&Footprint], job: Job) -> Result<MultiPolygon, Error> {
    let overlay = Overlay::new(footprints, &[], job)?;
    let all = Vec::from_iter((0..footprints.len()).map(FootprintId::new));
    let labels = vec![Some(()); overlay.plan.faces.len()].into();
    Ok(overlay.redraw(&all, &labels, job).into_iter().filter_map(|piece| piece.polygon).collect())
}
