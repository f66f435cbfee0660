//! Propagates intervals: the pieces that the cells over several faces cut each other into.

use super::stacks::{Cell, CellId};
use crate::base::grid::Interval;
use crate::base::id::Id;

/// A way up one stack.
pub struct Climb<'a> {
    /// The cell that fills the piece at hand.
    pub cell: Option<CellId>,
    /// Those that do not end below it, and the handle of the first.
    rest: &'a [Cell],
    first: CellId,
}

impl<'a> Climb<'a> {
    pub fn new(cells: &'a [Cell], first: CellId) -> Self {
        Climb { cell: None, rest: cells, first }
    }

    /// Returns the next height at which it changes.
    fn rise_to(&mut self, z: i64) -> Option<i64> {
        if self.rest.first().is_some_and(|cell| cell.span.top <= z) {
            (self.rest, self.first) = (&self.rest[1..], CellId::new(self.first.index() + 1));
        }
        let next = self.rest.first().map(|cell| cell.span);
        self.cell = next.filter(|span| span.bottom <= z).map(|_| self.first);
        next.map(|span| if self.cell.is_some() { span.top } else { span.bottom })
    }
}

/// Shows each piece that some cell fills, from the lowest up.
pub fn split<'a, C: AsMut<[Climb<'a>]> + ?Sized>(climbs: &mut C, mut visit: impl FnMut(Interval, &C)) {
    let mut bottom = i64::MIN;
    while let Some(top) = climbs.as_mut().iter_mut().filter_map(|climb| climb.rise_to(bottom)).min() {
        if climbs.as_mut().iter().any(|climb| climb.cell.is_some()) {
            visit(Interval { bottom, top }, climbs);
        }
        bottom = top;
    }
}
