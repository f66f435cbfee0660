//! Finds what a change of the input does to the derived rows. It writes none of them.
//!
//! A change of a small part of the input is derived in windows around it. Any other is derived with all the rest, an area at a time.

mod found;
mod rows;
mod settings;
mod threads;
mod whole;
mod window;

pub use settings::{define_settings, vertices_at_once};

use super::delta::Delta;
use super::set::ChangeSet;
use crate::error::Result;
use crate::store::{Mode, Topology};

/// Gives each delta to `take`, which must have applied it, if it is going to, by the time that it returns.
pub fn plan(topology: &Topology, changes: ChangeSet, mode: Mode, take: &mut dyn FnMut(Delta)) -> Result<()> {
    if changes.is_everything || !window::plan(topology, changes, take)? {
        whole::plan(topology, mode, take)?;
    }
    Ok(())
}
