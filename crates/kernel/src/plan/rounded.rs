//! Arrangements of what is on the grid already. Crossings are rounded, and nothing snaps.

use super::segments::{Segment, Stretch};
use super::{Plan, Side, SideId, crossings};
use crate::base::grid::Point;
use crate::base::id::{Id, IdVec};
use crate::base::rings::around;
use crate::input::FootprintId;
use crate::job::{Error, Job};

impl Plan {
    /// Each ring has the footprint of its number on its left. Sides go through any of `extra` that they meet.
    pub fn rounded<'a>(
        rings: impl Iterator<Item = (usize, &'a [Point])>,
        extra: &[Point],
        job: Job,
    ) -> Result<Plan, Error> {
        let sides = rings.flat_map(|(number, ring)| {
            around(ring).map(move |(a, b)| Side::on_grid(a, b, FootprintId::new(number)))
        });
        let sides: IdVec<SideId, Side> = sides.collect();
        let paths = sides.entries().map(|(side, it)| Stretch { from: it.start, to: it.end, side }).collect();
        Plan::arrange(sides, paths, extra, None, job)
    }
}

/// Cuts lines where they meet. Gives each piece with the place of its line.
pub fn noded(lines: &[[Point; 2]], job: Job) -> Result<Vec<(usize, [Point; 2])>, Error> {
    let segments = lines.iter().enumerate().filter(|(_, [a, b])| a != b).map(|(i, &[a, b])| Segment {
        start: a.min(b),
        end: a.max(b),
        sides: vec![(SideId::new(i), 1)],
        step: Vec::new(),
    });
    let pieces = crossings::snap_round(&Vec::from_iter(segments), &[], job)?;
    Ok(pieces.into_iter().map(|piece| (piece.side.index(), [piece.from, piece.to])).collect())
}
