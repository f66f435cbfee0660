//! Passes a statement on `footprint_part` on to the topology, as an edit of a tracked table.

use super::edit::Edit;
use crate::change::Policy;
use crate::db::{Db, QueryMode, Transition, as_role};
use crate::error::Result;
use crate::source::drawn;
use crate::store::{Topology, indexes, pending};
use pgrx::pg_sys::Oid;

pub fn on_drawing(statement: &Transition, table: Oid) -> Result<()> {
    let db = Db::new();
    let sql = "SELECT nspname::text, relowner FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
               WHERE c.oid = $1 AND relname = 'drawn_part'";
    let args = vec![table.into()];
    let found: Option<(String, _)> = db.as_of_latest(|| db.first(sql, args, |row| (row.get(0), row.get(1))));
    found.map_or(Ok(()), |(name, owner)| as_role(owner, || pass_on(&name, owner, statement)))
}

/// It has the rights of `owner`, so no statement may go by the caller's path.
fn pass_on(name: &str, owner: Oid, statement: &Transition) -> Result<()> {
    let unlocked = Topology::upgraded(name)?;
    let known = Vec::from_iter(drawn::sources(&unlocked).map(|source| source.level));
    let queries =
        Vec::from_iter(statement.tables().iter().map(|rows| format!("SELECT DISTINCT level FROM {rows}")));
    let levels = match statement.is_truncate() {
        true => known.clone(),
        false => unlocked.db.under(QueryMode::Uncached).run(
            &queries.join(" UNION "),
            || statement.register(),
            |row| row.get(0),
        ),
    };
    if levels.is_empty() {
        return Ok(());
    }
    // The first part of a level waits for all other writers, as a load does.
    let is_first = levels.iter().any(|level| !known.contains(level));
    let topology = if is_first { Topology::locked(Some(name)) } else { Topology::for_edit(name) }?;
    if is_first {
        drawn::register(&topology, &levels)?;
        if !topology.placement.has_shards() {
            indexes::build(&topology, indexes::OF_UNITS);
        }
    }
    pending::holding(&topology.db, || {
        for source in drawn::sources(&topology).filter(|source| levels.contains(&source.level)) {
            let reader = drawn::reader(&topology, &source.level, Some(owner))?;
            let selection = (!statement.is_truncate())
                .then(|| reader.selection(&statement.tables(), || statement.register()));
            let edit = Edit {
                topology: &topology,
                tables: &[(source, reader)],
                selection: selection.as_ref(),
                policy: Policy::Edit,
            };
            edit.apply()?;
        }
        Ok(())
    })
}
