//! `track` and `untrack`, and what happens to a tracked table from then on.

mod anchor;
mod commit;
mod ddl;
mod edit;
mod moves;
mod older;
mod transition;
mod triggers;

pub use anchor::Anchor;

use crate::derive::local;
use crate::error::{Error, Result, or_raise, required};
use crate::extrude::fails_on_problem;
use crate::source::{Mapping, Reader, Source};
use crate::store::Topology;
use edit::Edit;
use pgrx::pg_sys::Oid;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn track(topology: Option<&str>, source: Option<Oid>, on_problem: Option<&str>) {
    or_raise(|| {
        let (is_strict, relation) = (fails_on_problem(on_problem)?, required(source, "source")?);
        let unlocked = Topology::open(topology)?;
        let source = Source::loaded_from(&unlocked, relation)?;
        // Edits lock their table before the topology, and so must we. None of them is under way after this.
        triggers::require_trackable(&unlocked.db, relation)?;
        triggers::install(&unlocked.db, relation);
        let topology = Topology::locked(topology)?;
        let known = Anchor::between(&topology, relation).map(|anchor| anchor.mapping);
        let reader = reader(&topology, relation, known.unwrap_or(source.mapping.clone()))?;
        Anchor::install(&topology, &reader, source.id, is_strict);
        commit::install(&topology);
        let source = redescribe(&topology, source, &reader)?;
        let edit = Edit { topology: &topology, source: &source, reader: &reader, selection: None, is_strict };
        Error::unless_empty(&topology, "track", edit.apply()?)
    })
}

#[pg_extern(sql = false)]
fn untrack(topology: Option<&str>, source: Option<Oid>) {
    or_raise(|| {
        let (topology, relation) = (Topology::locked(topology)?, required(source, "source")?);
        match Anchor::between(&topology, relation) {
            Some(anchor) => anchor.remove(&topology.db),
            None => notice!(
                "topology {} does not track {}",
                topology.schema,
                Reader::names(&topology.db, relation)?.0
            ),
        }
        Ok(())
    })
}

fn not_a_trigger() -> Error {
    Error::argument("this function is for eabnof's triggers alone", "Call eabnof.track.")
}

/// Gives a source, and its problems, the names that its table and columns have now.
fn redescribe(topology: &Topology, source: Source, reader: &Reader) -> Result<Source> {
    let is_renamed = !source.describes(reader);
    let source = source.redescribed(topology, reader);
    if is_renamed {
        local::update_problems(topology)?;
    }
    Ok(source)
}

/// Reads a table as its triggers will: by the primary key that it has now, or else by unit.
pub fn reader(topology: &Topology, relation: Oid, mapping: Mapping) -> Result<Reader> {
    let key = Some(Reader::primary_key(&topology.db, relation));
    let reader = Reader::new(topology, relation, Mapping { key, ..mapping }, None)?;
    let refusal = |reason: &str, hint: &str| {
        Err(Error::argument(format!("cannot track {}: {reason}", reader.name), hint))
    };
    if reader.key_name.is_empty() && reader.mapping.unit.is_none() {
        return refusal(
            "its units are named by row numbers, which edits would change",
            "Add a primary key, or give unit, and call eabnof.extrude again.",
        );
    }
    if topology.db.first("SELECT row_security_active($1)", vec![relation.into()], |row| row.get(0))
        == Some(true)
    {
        return refusal(
            "row security hides rows of it from you",
            "Do this as a role that sees all its rows.",
        );
    }
    Ok(reader)
}
