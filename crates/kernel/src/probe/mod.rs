//! Questions about finished shapes: what holds a point, what a plane shows, and what lies inside what.

mod containment;
mod inside;
mod loss;
mod nesting;
mod section;
mod sharing;

pub use containment::Excess;
pub use inside::{holds, place_inside, winds_around};
pub use loss::loses_space;
pub use nesting::nested;
pub use section::{Plane, Section, section};
pub use sharing::Shared;
