//! A topology's schema, and the one way in which its rows are written.

mod binary;
mod distributed;
mod findings;
pub mod ground;
mod ids;
pub mod indexes;
mod locks;
mod names;
pub mod notify;
pub mod pending;
pub mod schema;
mod sequences;
mod sync;
pub mod tables;
mod topology;
pub mod triggers;
mod value;
mod writer;

pub use distributed::prepare_for_citus;
pub use findings::Finding;
pub use names::{IN_BOXES, Name, OF_UNITS, box_args, name_args};
pub use sequences::resume_sequences;
pub use sync::{Difference, Mode, Sync};
pub use topology::Topology;
pub use value::Value;
