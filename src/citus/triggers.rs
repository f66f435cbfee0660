//! Our triggers are on shells and on shards. Those on shards do the work, under the name of the shell.

use super::library::{is_installed, is_internal, is_loaded, is_shell};
use super::relay::{is_beside_a_topology, is_relayed, relay};
use crate::db::{Db, Transition};
use crate::error::{Error, Result};
use pgrx::pg_sys::Oid;

/// The table that a trigger stands for. `None` if it has nothing to do.
pub fn trigger_table(statement: &Transition) -> Result<Option<Oid>> {
    let relation = statement.relation();
    if !is_loaded() {
        return Ok(Some(relation));
    } else if is_shell(relation) {
        // Only TRUNCATE fires here, and Citus passes it on after us.
        relay();
        return Ok(None);
    }
    let (db, sql) = (Db::new(), include_str!("../../sql/citus/shell.sql"));
    let shell = is_installed().then(|| {
        db.as_of_latest(|| {
            db.first(sql, vec![relation.into()], |row| (row.get::<Oid>(0), row.get(1), row.get(2)))
        })
    });
    let (shell, is_placed_whole, is_partitioned) = match shell.flatten() {
        Some(found) => found,
        None if is_internal() => (relation, false, false),
        None => return Ok(Some(relation)),
    };
    // Citus is filling a new shard with rows that we know.
    if statement.is_on_a_new_table() && !is_relayed() && (is_internal() || is_beside_a_topology(shell)) {
        return Ok(None);
    }
    let (cause, hint) = if is_partitioned {
        (
            "it is both partitioned and distributed",
            "Call eabnof.untrack, and load it whenever it has changed.",
        )
    } else if is_internal() && !(is_placed_whole && is_beside_a_topology(shell)) {
        (
            "it is distributed apart from its topology",
            "Call eabnof.untrack. Keep a source in its topology's schema, and call citus_schema_distribute.",
        )
    } else if is_internal() && !is_relayed() {
        (
            "the node that sent it could not have told you of a refused commit",
            "Write the table itself, through a node that has shared_preload_libraries = 'citus, eabnof'.",
        )
    } else {
        return Ok(Some(shell));
    };
    let name: String = db.rows("SELECT $1::regclass::text", vec![shell.into()], |row| row.get(0)).remove(0);
    Err(Error::Distributed { message: format!("cannot follow this change of {name}: {cause}"), hint })
}
