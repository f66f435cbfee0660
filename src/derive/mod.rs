//! From the stored input to every other row of a topology. Loads, edits, rebuilds and checks all come this way.

mod areas;
mod batch;
pub mod cells;
mod digest;
mod input;
mod intervals;
pub mod local;
mod part;
mod problems;
mod rows;
mod settings;
mod shared;
mod threads;
mod whole;
mod window;

pub use input::{InputRow, part};
pub use settings::define_settings;
pub use whole::{Totals, Written, check, write};
