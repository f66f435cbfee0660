//! Sends a whole call to the node that holds its topology, inside the caller's transaction.

use super::answer::Answer;
use super::forwarding::{INTENDED, forwarding, is_forwarded, require_intended};
use super::library::{is_installed, is_shell};
use super::node::{is_ready, is_worker};
use crate::db::{Args, Db, QueryMode, Relation};
use crate::error::{Error, Result};
use pgrx::FromDatum;
use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::{self, FunctionCallInfo, Oid};
use pgrx::spi::quote_identifier;

/// What a call does to its topology.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    /// It changes the catalogs alone, which the coordinator does for all nodes.
    Alter,
}

/// A call whose first argument names a distributed topology, on the node that the caller is connected to.
pub struct Remote<T> {
    /// Its statements go through Citus.
    pub topology: T,
    db: Db,
    schema: String,
    settings: Oid,
    function: Oid,
    args: Vec<(Option<pg_sys::Datum>, Oid)>,
    access: Access,
}

impl<T> Remote<T> {
    /// `None` if the call is to be run as it is. `call` is the one under way, and `open` opens a topology by its name.
    pub fn of(
        call: FunctionCallInfo,
        access: Access,
        open: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<Remote<T>>> {
        if access != Access::Read {
            require_intended()?;
        }
        if !is_installed() || is_forwarded() {
            return Ok(None);
        }
        // SAFETY: a call has as many arguments as its function has types, and ours begin with a text.
        let (function, args, name) = unsafe {
            let function = (*(*call).flinfo).fn_oid;
            let mut types = std::ptr::null_mut();
            let mut count = 0;
            pg_sys::get_func_signature(function, &mut types, &mut count);
            let args =
                Vec::from_iter((0..count as usize).map(|i| (pgrx::pg_getarg_datum(call, i), *types.add(i))));
            let name = args[0].0.and_then(|name| String::from_datum(name, false));
            (function, args, name)
        };
        let Some(name) = name else { return Ok(None) };
        let db = Db::new();
        let Some(settings) = db.settings_table(&name).filter(|&table| is_shell(table)) else {
            return Ok(None);
        };
        let topology = open(&name)?;
        let remote =
            Remote { topology, db, schema: quote_identifier(name), settings, function, args, access };
        remote.begin().map(|()| Some(remote))
    }

    /// Has the home of the topology run the call.
    pub fn answer<A: Answer>(&self) -> A {
        let db = &self.db;
        let sql = include_str!("../../sql/citus/caller.sql");
        let (function, mut names, mut values): (String, Vec<String>, Vec<String>) = db
            .under(QueryMode::View)
            .rows(sql, vec![self.function.into()], |row| (row.get(0), row.get(1), row.get(2)))
            .remove(0);
        names.push(INTENDED.to_string_lossy().into());
        values.push((self.access != Access::Read).to_string());
        let others: String = (2..=self.args.len()).map(|i| format!(", ${}", i + 2)).collect();
        let sql = include_str!("../../sql/citus/forward.sql")
            .replace("@call@", &format!("eabnof.{function}(given.topology{others})"))
            .replace("@topology@", &self.schema);
        // SAFETY: each is an argument of the call, with its type.
        let given = self.args.iter().map(|&(datum, kind)| unsafe { DatumWithOid::new(datum, kind) });
        let args: Args = [names.into(), values.into()].into_iter().chain(given).collect();
        A::gather(forwarding(|| db.under(QueryMode::Cluster).rows(&sql, args, |row| A::read(&row))))
    }

    /// Runs `work`, which alters the topology's tables, if it can be done from here. Only the coordinator can,
    /// and only as an owner, since Citus has a connection for each role.
    pub fn alter_if_able(&self, work: impl FnOnce(&T)) {
        let sql = "SELECT FROM pg_class WHERE oid = $1 AND pg_has_role(relowner, 'USAGE')";
        if !is_worker() && self.db.first(sql, vec![self.settings.into()], |_| ()).is_some() {
            work(&self.topology);
        }
    }

    fn begin(&self) -> Result<()> {
        let Remote { db, schema, access, .. } = self;
        if !is_ready(db) {
            let message =
                format!("topology {schema} is distributed, which this version of the extension cannot serve");
            return Err(Error::Distributed { message, hint: "Run ALTER EXTENSION eabnof UPDATE." });
        }
        if *access != Access::Read {
            // Citus takes a call for a read. A write that meets no row has it hold off moves, and prepare the commit.
            let sql = format!("DELETE FROM {schema}.pending_overlap WHERE id < 0");
            db.under(QueryMode::Cluster).execute(&sql, Vec::new);
        }
        if *access == Access::Write { self.require_sources() } else { Ok(()) }
    }

    /// The home must have each relation that the call names.
    fn require_sources(&self) -> Result<()> {
        let Remote { db, schema, settings, .. } = self;
        for (datum, _) in self.args.iter().filter(|arg| arg.1 == pg_sys::REGCLASSOID) {
            let Some(relation) = datum.map(|datum| Oid::from(datum.value() as u32)) else { continue };
            let Relation { name, is_table, .. } = db.relation(relation)?;
            // SAFETY: these look in the catalogs.
            let is_beside =
                unsafe { pg_sys::get_rel_namespace(relation) == pg_sys::get_rel_namespace(*settings) };
            let is_known = || {
                let sql = "SELECT FROM pg_dist_object WHERE classid = 'pg_class'::regclass AND objid = $1";
                db.as_of_latest(|| db.first(sql, vec![relation.into()], |_| ())).is_some()
            };
            let is_everywhere = if is_table { is_shell(relation) } else { is_known() };
            if !is_beside || !is_everywhere {
                return Err(Error::Distributed {
                    message: format!("{name} is not on the node that holds topology {schema}"),
                    hint: "Move it into the topology's schema with ALTER TABLE ... SET SCHEMA, or copy its rows to a table there.",
                });
            }
        }
        Ok(())
    }
}
