//! Extrusion: from the plan to volumes, and to the pieces of wall and floor that part them.
//!
//! A piece is made only where the units on its two sides differ, so the first redundancy
//! criterion holds from the start.

mod climb;
mod footprints;
mod heights;
mod lids;
mod overlaps;
mod size;
mod stacks;
mod volumes;
mod walls;

pub use footprints::{Footprints, PlanFeature, Storey, StoreyId};
pub use heights::Heights;
pub use lids::{Lid, lids};
pub use overlaps::{Contested, Contests, Overlap};
pub use size::check_size;
pub use stacks::Stacks;
pub use volumes::Volumes;
pub use walls::{Wall, WallId, walls};
