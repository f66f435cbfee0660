//! Clips an overlay to a window. No side gets a new end: those near the window go in whole, and the rim
//! crosses them as one more footprint would.

use super::faces::Regions;
use super::segments::{Segment, Stretch, Windings};
use super::sides::{Side, SideId};
use crate::base::grid::Point;
use crate::base::id::{Id, IdVec};
use crate::input::{Footprint, FootprintId};
use crate::job::Job;
use crate::region::margin;
use crate::window::Window;
use geo::{Contains, Coord};
use std::cmp::Reverse;

/// The rim of a window, among the sides of an overlay.
pub struct Frame<'a> {
    window: &'a Window,
    /// The last of them is the frame's own.
    footprints: &'a [&'a Footprint],
    /// The sides from here on are the rim's.
    first_side: SideId,
}

impl<'a> Frame<'a> {
    /// Comes after snapping, so that the rim attracts nothing.
    pub fn add(
        window: &'a Window,
        footprints: &'a [&'a Footprint],
        sides: &mut IdVec<SideId, Side>,
        paths: &mut Vec<Stretch>,
    ) -> Self {
        let first_side = SideId::new(sides.len());
        for (a, b) in window.rim() {
            let side = sides.push(Side::on_grid(a, b, FootprintId::new(footprints.len() - 1)));
            paths.push(Stretch { from: a.min(b), to: a.max(b), side });
        }
        Frame { window, footprints, first_side }
    }

    pub fn keeps(&self, segment: &Segment) -> bool {
        self.window.holds_middle(segment.start, segment.end)
    }

    pub fn runs_along(&self, segment: &Segment) -> bool {
        segment.sides.iter().any(|(side, _)| *side >= self.first_side)
    }

    /// Each region inside the rim, with its stretch of the rim. The longest stretch comes first.
    pub fn entrances<'s>(&self, segments: &'s [Segment], regions: &Regions) -> Vec<(usize, &'s Segment)> {
        let on_rim = segments.iter().zip(&regions.beside).filter(|(segment, _)| self.runs_along(segment));
        let mut entrances = Vec::from_iter(on_rim.map(|(segment, &[left, right])| {
            let is_on_left = segment.step.last().is_some_and(|(_, turns)| *turns > 0);
            (if is_on_left { left } else { right }, segment)
        }));
        entrances.sort_by_key(|(_, segment)| Reverse((segment.end - segment.start).norm() as i64));
        entrances
    }

    /// The footprints over the middle of a stretch of the rim; `None` if a side is so near that it could snap across.
    pub fn windings(&self, stretch: &Segment, sides: &[Side], job: Job) -> Option<Windings> {
        let middle: Point = stretch.start.towards(stretch.end, 1, 2);
        let is_clear = |side: &Side| middle.distance_to(side.start, side.end) > margin(job);
        job.cancellable(&sides[..self.first_side.index()]).all(is_clear).then(|| {
            let place = Coord::from(middle.lengths());
            let last = self.footprints.len() - 1;
            let over = (0..=last).filter(|&i| i == last || self.footprints[i].shape.contains(&place));
            over.map(|i| (FootprintId::new(i), 1)).collect()
        })
    }
}
