//! Exports a topology, and reads CityJSON.

pub mod export;
pub mod import;
mod limit;
mod reliefs;
mod selection;
mod units;

pub use limit::define_setting;
pub use selection::Selection;
