//! Finds the footprints that cover each region, by winding numbers.

use super::faces::{OUTSIDE, Regions};
use super::segments::{Segment, Windings, sum, times};
use crate::base::groups::Groups;
use crate::input::FootprintId;
use crate::job::{Error, Job};
use crate::limits::PIECES;

/// A footprint covers the regions that it winds around at least once. Snapping can turn a sliver
/// inside out; it then winds backwards and covers nothing, or twice if it was a hole, and is filled.
pub fn footprints_over(
    regions: &Regions,
    segments: &[Segment],
    sides: usize,
    job: Job,
) -> Result<Vec<Vec<FootprintId>>, Error> {
    let (limit, mut pieces) = (PIECES.of(sides), 0);
    let crossings = (regions.beside.iter().zip(segments))
        .flat_map(|(&[left, right], segment)| [(right, (left, segment, 1)), (left, (right, segment, -1))]);
    let exits = Groups::new(regions.count, crossings);
    let mut windings: Vec<Option<Windings>> = vec![None; regions.count];
    windings[OUTSIDE] = Some(Windings::new());
    let mut pending = vec![OUTSIDE];
    while let Some(region) = pending.pop() {
        job.pulse();
        for &(beyond, segment, way) in &exits[region] {
            if windings[beyond].is_none() {
                let here = windings[region].iter().flatten().copied();
                let there = sum(here.chain(times(&segment.step, way)));
                // Each footprint has an interval at least, so the extrusion would count as many.
                pieces += there.len() * exits[beyond].len();
                if pieces > limit {
                    return Err(Error::TooManyPieces { place: segment.start, limit });
                }
                windings[beyond] = Some(there);
                pending.push(beyond);
            }
        }
    }
    let covering = |windings: Option<Windings>| {
        windings.into_iter().flatten().filter(|w| w.1 > 0).map(|w| w.0).collect()
    };
    Ok(windings.into_iter().map(covering).collect())
}
