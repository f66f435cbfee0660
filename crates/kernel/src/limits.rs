//! How much the kernel takes on. Most of these counts can grow with the square of the input, and must not
//! exhaust the memory. `docs/limits.md` lists them.

/// The largest coordinate or height. Up to here, a product of three differences fits in an `i128`.
pub const COORDINATE_LIMIT: f64 = 1e8;

/// A fixed number, and some more for each item of the input. So honest input of any size stays under it.
#[derive(Clone, Copy)]
pub struct Allowance {
    spare: usize,
    each: usize,
}

impl Allowance {
    pub fn of(self, items: usize) -> usize {
        self.spare + self.each * items
    }
}

/// Crossings or near misses in one batch, by its sides or corners.
const ENCOUNTERS: Allowance = Allowance { spare: 2_000_000, each: 16 };

/// Crossings in one arrangement of faces, by its given vertices.
pub const CROSSINGS_IN_SPACE: Allowance = Allowance { spare: 100_000, each: 4 };

/// The pieces that an overlay cuts its prisms into, by its sides.
pub const PIECES: Allowance = Allowance { spare: 50_000_000, each: 32 };

/// Pairs of footprints of one level that claim the same space, by the footprints.
pub const RIVALRIES: Allowance = Allowance { spare: 500_000, each: 32 };

/// Where more units than this claim one place, each is paired only with the one that keeps it.
pub const MOST_RIVALS_PAIRED: usize = 32;

/// The most loose faces that meet or enclose each other, and so are arranged together.
pub const MOST_FACES: usize = 1_000_000;

/// The most steps of work on the strip between two mouths.
pub const MOST_STRIP_WORK: usize = 25_000_000;

/// Whether `found` crossings or near misses are too many for `items` sides or corners.
pub fn past_limit(found: usize, items: usize) -> bool {
    found > ENCOUNTERS.of(items)
}
