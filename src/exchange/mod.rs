//! Exports a topology, and reads CityJSON.

pub mod export;
mod globe;
pub mod import;
mod limit;
mod reliefs;
mod selection;
mod units;

pub use limit::define_setting;
pub use selection::Selection;
