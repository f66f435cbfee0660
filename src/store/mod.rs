//! A topology's schema, and the one way in which its rows are written.

mod binary;
pub mod chunks;
mod diff;
pub mod figure;
mod findings;
pub mod ground;
pub mod ids;
pub mod indexes;
mod locks;
mod names;
pub mod notify;
pub mod pending;
pub mod record;
pub mod schema;
pub mod statistics;
pub mod tables;
mod topology;
pub mod triggers;
mod value;
mod writer;

pub use diff::{Mode, TableDelta, TableDiff};
pub use figure::Figure;
pub use findings::{Difference, Finding};
pub use names::{IN_BOXES, Name, OF_UNITS, box_args, name_args};
pub use record::Record;
pub use topology::{StandIns, Topology};
pub use value::Value;
pub use writer::Writer;
