//! A topology's schema, and the one way in which its rows are written.

mod binary;
mod findings;
pub mod ground;
mod ids;
mod locks;
mod names;
pub mod notify;
pub mod pending;
pub mod schema;
mod sync;
pub mod tables;
mod topology;
mod value;
pub mod wkb;
mod writer;

pub use findings::Finding;
pub use names::{IN_BOXES, Name, OF_UNITS, box_args, name_args};
pub use sync::{Difference, Mode, Sync};
pub use topology::Topology;
pub use value::Value;
