//! Users' tables: which ones were loaded, how their rows are read, and the topology's copy of them.

mod columns;
mod copy;
mod heights;
mod reader;
mod register;
mod row;

pub use columns::Mapping;
pub use copy::copy;
pub use reader::Reader;
pub use register::Source;

/// The most bytes in the name of a unit or a level. Together they must fit in an index entry.
const LONGEST_NAME: usize = 1000;
