//! The tolerance, and the two distances that follow from it.

use super::grid::{RESOLUTION, to_length};

/// Gaps and overlaps thinner than this close. Nothing moves more than twice as far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    steps: f64,
}

impl Tolerance {
    /// The largest tolerance: a metre, where coordinates are in millimetres.
    pub const MAX: f64 = 1000.0;

    /// `None` unless `length` is from one grid step to [`Tolerance::MAX`].
    pub fn new(length: f64) -> Option<Tolerance> {
        (RESOLUTION..=Self::MAX).contains(&length).then(|| Tolerance { steps: length / RESOLUTION })
    }

    /// Whether two heights this many steps apart become one.
    pub fn closes(self, steps: i64) -> bool {
        steps as f64 <= self.reach()
    }

    /// In the units of the coordinate system.
    pub fn length(self) -> f64 {
        to_length(self.steps)
    }

    /// Things this many steps apart attract. The half step makes up for rounding to the grid.
    pub(crate) fn reach(self) -> f64 {
        self.steps + 0.5
    }

    /// No snap moves anything more steps than this, which leaves room for rounding the crossings.
    pub(crate) fn leash(self) -> f64 {
        self.reach().max(2.0 * self.steps - 2.0)
    }
}
