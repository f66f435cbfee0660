//! The ways to open a topology. A reader gets it as it is, and a writer in the newest format.

use super::{State, locks, stand_ins, upgrade};
use crate::db::{Db, QueryMode};
use crate::error::{Result, required};
use crate::store::Topology;

impl Topology {
    /// To read it as the calling statement sees it.
    pub fn open(name: Option<&str>) -> Result<Topology> {
        let topology = Topology::anywhere(name)?;
        topology.placement.require_at_home()?;
        Ok(topology)
    }

    /// Even if another node of a cluster holds it. Locks and snapshots then do not reach its rows.
    pub fn anywhere(name: Option<&str>) -> Result<Topology> {
        let db = Db::new();
        let find = || db.as_of_statement(|| Topology::find(db.under(QueryMode::Cached), name));
        let topology = find()?;
        if !stand_ins::is_older(topology.format) {
            return Ok(topology);
        }
        // A snapshot from before a migration would see no row in the tables that it rewrote.
        if let Some(face) = State::of(&db, &topology.name).and_then(|state| state.older_face) {
            locks::hold_off(face);
        }
        find().map(stand_ins::provide)
    }

    /// To look at its settings and sources before a write. This takes no lock that a rival's migration would wait for.
    pub fn peek(name: Option<&str>) -> Result<Topology> {
        Topology::find(Db::new(), name).map(stand_ins::provide)
    }

    /// For a write that takes its own locks.
    pub fn upgraded(name: &str) -> Result<Topology> {
        upgrade(name)?;
        Topology::at_home(name)
    }

    /// Waits for all other writers, and keeps them out.
    pub fn locked(name: Option<&str>) -> Result<Topology> {
        Topology::upgraded(required(name, "topology")?)?.lock_for_load()
    }

    /// The same in any format, for work on the catalogs alone.
    pub fn locked_as_it_is(name: Option<&str>) -> Result<Topology> {
        let topology = Topology::peek(name)?;
        topology.placement.require_at_home()?;
        topology.lock_whole();
        // A rival may have migrated it while we waited.
        let topology = Topology::peek(name)?;
        if stand_ins::is_older(topology.format) { Ok(topology) } else { topology.lock_for_load() }
    }

    /// Waits for loads, and keeps them out. Other edits go on.
    pub fn for_edit(name: &str) -> Result<Topology> {
        upgrade(name)?;
        Topology::lock_for_edit(name)
    }
}
