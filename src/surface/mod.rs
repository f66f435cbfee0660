//! The ground surface.
//!
//! `whole` derives all of it from its points, breaklines and features. An edit changes one of those
//! (`points`, `features`, `units`), and `window` derives what lies around the change.

mod catalogue;
pub mod features;
mod flaws;
pub mod points;
mod questions;
mod rows;
mod survey;
mod units;
mod whole;
mod window;

pub use questions::{Stats, census, hits};
pub use units::{drape, follow_units, named_units};
pub use whole::{clear, create, findings, rebuild};

use crate::citus::Deed;
use crate::error::Result;
use crate::store::Topology;

/// Waits for all other writers, and keeps them out.
pub fn for_load(name: Option<&str>) -> Result<Topology> {
    Topology::locked(Some(&editable(name)?))
}

/// Waits for loads, and for other edits of the surface.
pub fn for_edit(name: Option<&str>) -> Result<Topology> {
    let topology = Topology::for_edit(&editable(name)?)?;
    if lock(&topology) { Ok(topology) } else { Err(topology.no_surface()) }
}

/// The order of features, and the key of `surface_3d`, rest on ids from one sequence.
fn editable(name: Option<&str>) -> Result<String> {
    let topology = Topology::peek(name)?;
    topology.placement.permit(Deed::EditSurface)?;
    Ok(topology.name)
}

/// Tells whether there is a surface. Under a snapshot that misses an edit of it, PostgreSQL refuses.
fn lock(topology: &Topology) -> bool {
    !topology
        .write("UPDATE @topology@.surface SET revision = revision + 1 RETURNING 1", vec![], |_| ())
        .is_empty()
}
