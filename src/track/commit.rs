//! The deferred trigger that has the judge look again at what a transaction has yet to undo.

use crate::change::judge;
use crate::db::{Db, as_role};
use crate::error::{Error, Result};
use crate::store::Topology;
use pgrx::pg_sys::Oid;

/// `table` lists what is pending. The first call checks all of it, and leaves nothing for the others.
pub fn at_commit(table: Oid) -> Result<()> {
    let sql = "SELECT nspname::text, relowner, relname = 'pending_problem'
               FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = $1
               AND relname IN ('pending_overlap', 'pending_problem')";
    let db = Db::new();
    let (name, owner, is_of_cells): (String, _, bool) = db
        .as_of_latest(|| db.first(sql, vec![table.into()], |row| (row.get(0), row.get(1), row.get(2))))
        .ok_or_else(Error::not_a_trigger)?;
    as_role(owner, || judge::at_commit(&Topology::at_home(&name)?, is_of_cells))
}
