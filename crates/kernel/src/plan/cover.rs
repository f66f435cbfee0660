//! Finds the footprints that cover each region, by winding numbers.

use super::faces::{OUTSIDE, Regions};
use super::frame::Frame;
use super::segments::{Segment, Windings, sum, times};
use super::sides::Side;
use crate::base::groups::Groups;
use crate::input::FootprintId;
use crate::job::{Error, Job};
use crate::limits::PIECES;

/// A footprint covers the regions that it winds around at least once. Snapping can turn a sliver
/// inside out; it then winds backwards and covers nothing, or twice if it was a hole, and is filled.
///
/// The count begins outside all footprints or, in a window, just inside each of its frames.
pub fn footprints_over(
    regions: &Regions,
    segments: &[Segment],
    sides: &[Side],
    frame: Option<&Frame>,
    job: Job,
) -> Result<Vec<Vec<FootprintId>>, Error> {
    let limit = PIECES.of(sides.len());
    let mut pieces = 0;
    let crossings = (regions.beside.iter().zip(segments))
        .filter(|(_, segment)| !frame.is_some_and(|frame| frame.runs_along(segment)))
        .flat_map(|(&[left, right], segment)| [(right, (left, segment, 1)), (left, (right, segment, -1))]);
    let exits = Groups::new(regions.count, crossings);
    let mut spread = |windings: &mut [Option<Windings>], start: usize, first: Windings| {
        windings[start] = Some(first);
        let mut pending = vec![start];
        while let Some(region) = pending.pop() {
            job.check_cancel();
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
        Ok(())
    };

    let mut windings: Vec<Option<Windings>> = vec![None; regions.count];
    if let Some(frame) = frame {
        let entrances = frame.entrances(segments, regions);
        for &(region, stretch) in &entrances {
            if windings[region].is_none()
                && let Some(first) = frame.windings(stretch, sides, job)
            {
                spread(&mut windings, region, first)?;
            }
        }
        if let Some((_, stretch)) = entrances.iter().find(|(region, _)| windings[*region].is_none()) {
            return Err(Error::CrowdedRim(stretch.start));
        }
    } else {
        spread(&mut windings, OUTSIDE, Windings::new())?;
    }
    let covering = |windings: Option<Windings>| {
        windings.into_iter().flatten().filter(|w| w.1 > 0).map(|w| w.0).collect()
    };
    Ok(windings.into_iter().map(covering).collect())
}
