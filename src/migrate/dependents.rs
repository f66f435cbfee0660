//! Binds views and functions that read a table to the view that takes its name.

use super::refusing;
use crate::db::{Db, QueryMode, as_role};
use crate::error::Result;
use crate::store::Topology;
use pgrx::pg_sys::ffi::pg_guard_ffi_boundary;
use pgrx::pg_sys::{self, Oid};
use pgrx::{IntoDatum, PgList};

/// A view, a materialized view, or a function with an SQL body.
pub struct Dependent {
    is_function: bool,
    pub oid: Oid,
    owner: Oid,
    /// Such as "view public.flats".
    description: String,
    /// The query of a view, or the statement that makes a function.
    definition: String,
}

impl Dependent {
    pub fn all(topology: &Topology, tables: Vec<Oid>) -> Vec<Dependent> {
        let db = &topology.db;
        let sql = include_str!("../../sql/migrate/dependents.sql");
        let mut dependents = db.as_of_latest(|| {
            db.under(QueryMode::Uncached).rows(sql, vec![tables.into()], |row| Dependent {
                is_function: row.get(0),
                oid: row.get(1),
                owner: row.get(2),
                description: row.get(3),
                definition: String::new(),
            })
        });
        for dependent in &mut dependents {
            let function = if dependent.is_function { "pg_get_functiondef" } else { "pg_get_viewdef" };
            let sql = format!("SELECT pg_catalog.{function}($1)");
            dependent.definition = with_fixed_spelling(db, |db| {
                db.as_of_latest(|| db.rows(&sql, vec![dependent.oid.into()], |row| row.get(0))).remove(0)
            });
        }
        dependents
    }

    /// Looks up the names in its definition again.
    pub fn rebind(&self, topology: &Topology) -> Result<()> {
        refusing(topology, Some(&self.description), || {
            as_role(self.owner, || match self.is_function {
                true => with_fixed_spelling(&topology.db, |db| db.script(&self.definition)),
                false => replace_query(&topology.db, self.oid, &self.definition),
            })
        })
    }
}

/// Keeps all else about a view: its options, and what depends on it. A materialized one also keeps its rows, which SQL has no command for.
pub fn replace_query(db: &Db, view: Oid, query: &str) {
    unsafe extern "C-unwind" {
        fn StoreViewQuery(view: Oid, query: *mut pg_sys::Query, replaces: bool);
    }
    let text = query.into_datum().expect("a text is not NULL");
    // SAFETY: these are the steps of CREATE OR REPLACE VIEW. The last checks the owner and the columns.
    with_fixed_spelling(db, |_| unsafe {
        let source = pg_sys::text_to_cstring(text.cast_mut_ptr());
        let statement = PgList::<pg_sys::RawStmt>::from_pg(pg_sys::pg_parse_query(source)).head();
        let state = pg_sys::make_parsestate(std::ptr::null_mut());
        (*state).p_sourcetext = source;
        let query = pg_sys::transformTopLevelStmt(state, statement.expect("a view has a query"));
        pg_guard_ffi_boundary(|| StoreViewQuery(view, query, true));
        pg_sys::CommandCounterIncrement();
    });
}

/// A definition is written and read under the same settings. PostGIS is on the path, as
/// `IS DISTINCT FROM` and its like cannot name the schema of their operator.
fn with_fixed_spelling<T>(db: &Db, work: impl FnOnce(&Db) -> T) -> T {
    let scripts = db.under(QueryMode::Script);
    db.under(QueryMode::Uncached).in_a_row(|| scripts.in_a_row(|| work(&scripts)))
}
