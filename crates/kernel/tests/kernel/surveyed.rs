//! Scenes as surveys give them: turned, in a national grid, and rounded.

use crate::scene::seeds;
use eabnof_kernel::{Job, Tolerance};

/// Where a scene lies, and how it is rounded.
pub struct Placement {
    turn: f64,
    origin: [f64; 2],
    /// The last decimal.
    unit: f64,
}

/// For each seed, one that rounds to 2, to 3 and to 6 decimals.
pub fn placements(count: u64) -> impl Iterator<Item = Placement> {
    seeds(count).flat_map(|(_, mut rng)| {
        [1e-2, 1e-3, 1e-6].map(|unit| Placement {
            turn: rng.f64() * std::f64::consts::TAU,
            origin: [512_345.0 + rng.f64(), 5_412_345.0 + rng.f64()],
            unit,
        })
    })
}

impl Placement {
    pub fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.turn.sin_cos();
        [self.origin[0] + x * cos - y * sin, self.origin[1] + x * sin + y * cos]
            .map(|length| (length / self.unit).round() * self.unit)
    }

    /// It closes what the rounding opens between a point and a line.
    pub fn tolerance(&self) -> f64 {
        (1.5 * self.unit).max(0.001)
    }

    pub fn job(&self) -> Job<'static> {
        Job::unwatched(Tolerance::new(self.tolerance()).unwrap())
    }
}
