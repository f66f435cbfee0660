//! Users' tables: which ones were loaded, how their rows are read, and the topology's copy of them.

pub mod amendments;
mod columns;
mod copy;
pub mod drawn;
pub mod given;
mod heights;
mod kind;
mod list;
mod listing;
mod on_ground;
mod reader;
mod row;
mod selection;
pub mod survey;

use crate::error::{Error, Result};
use crate::limits::LONGEST_NAME;
pub use columns::Mapping;
pub use copy::{Changed, Copied, copy, copy_and_show, interval_values, rejected_row};
pub use heights::SourceHeights;
pub use kind::SourceKind;
pub use list::Source;
pub use reader::Reader;
pub use selection::{Place, Selection};

/// For the name of a level or a unit that is given as an argument.
pub fn check_name(argument: &str, name: &str) -> Result<()> {
    if name.trim().is_empty() || name.len() > LONGEST_NAME {
        let hint = format!("Give a name of 1 to {LONGEST_NAME} bytes, such as 'flats' or '3B'.");
        return Err(Error::argument(format!("{argument} is blank or too long"), hint));
    }
    Ok(())
}
