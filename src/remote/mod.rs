//! Sends a whole call to the node of a Citus cluster that holds its topology, inside the caller's transaction.

mod answer;

pub use answer::Answer;

use crate::citus::{
    INTENDED, forwarding, is_forwarded, is_installed, is_ready, is_shell, is_worker, require_intended,
};
use crate::db::{Args, Db, QueryMode};
use crate::error::{Error, Result, or_raise};
use crate::source::Reader;
use crate::store::{Topology, indexes};
use pgrx::FromDatum;
use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::{self, FunctionCallInfo, Oid};

/// A call whose first argument names a distributed topology, on the node that the caller is connected to.
pub struct Remote {
    /// Its statements go through Citus.
    pub topology: Topology,
    function: Oid,
    args: Vec<(Option<pg_sys::Datum>, Oid)>,
    writes: bool,
}

/// Runs the body of an SQL function that writes no topology, or else has the home of its topology run it.
pub fn reading<T: Answer>(call: FunctionCallInfo, body: impl FnOnce() -> Result<T>) -> T {
    or_raise(|| Remote::of(call)?.map_or_else(body, |remote| Ok(remote.answer())))
}

/// The same for one that writes.
pub fn writing<T: Answer>(call: FunctionCallInfo, body: impl FnOnce() -> Result<T>) -> T {
    or_raise(|| {
        let Some(remote) = Remote::to_write(call)? else { return body() };
        remote.require_sources()?;
        let answer = remote.answer();
        remote.build_indexes();
        Ok(answer)
    })
}

/// Locks a topology for work on its catalogs alone, which is the coordinator's if it is distributed.
pub fn for_ddl(call: FunctionCallInfo, name: Option<&str>) -> Result<Topology> {
    Remote::to_write(call)?.map_or_else(|| Topology::locked_as_it_is(name), |remote| Ok(remote.topology))
}

impl Remote {
    /// `None` if the call is to be run as it is. `call` is the one under way.
    fn of(call: FunctionCallInfo) -> Result<Option<Remote>> {
        if !is_installed() || is_forwarded() {
            return Ok(None);
        }
        // SAFETY: a call has as many arguments as its function has types, and ours begin with a text.
        let (function, args, name) = unsafe {
            let (function, mut types, mut count) = ((*(*call).flinfo).fn_oid, std::ptr::null_mut(), 0);
            pg_sys::get_func_signature(function, &mut types, &mut count);
            let args =
                Vec::from_iter((0..count as usize).map(|i| (pgrx::pg_getarg_datum(call, i), *types.add(i))));
            let name = args[0].0.and_then(|name| String::from_datum(name, false));
            (function, args, name)
        };
        let settings = name.as_deref().and_then(|name| Topology::settings_of(&Db::new(), name));
        if !settings.is_some_and(is_shell) {
            return Ok(None);
        }
        let topology = Topology::anywhere(name.as_deref())?;
        if !is_ready(&topology.db) {
            let message = format!(
                "topology {} is distributed, which this version of the extension cannot serve",
                topology.schema
            );
            return Err(Error::Distributed { message, hint: "Run ALTER EXTENSION eabnof UPDATE." });
        }
        Ok(Some(Remote { topology, function, args, writes: false }))
    }

    /// Citus takes a call for a read. A write that meets no row has it hold off moves, and prepare the commit.
    pub fn to_write(call: FunctionCallInfo) -> Result<Option<Remote>> {
        require_intended()?;
        Ok(Remote::of(call)?.map(|remote| Remote { writes: true, ..remote }).inspect(
            |Remote { topology, .. }| {
                let sql = topology.sql("DELETE FROM @topology@.pending_overlap WHERE id < 0");
                topology.db.under(QueryMode::Cluster).execute(&sql, Vec::new);
            },
        ))
    }

    /// The home must have each relation that the call names.
    pub fn require_sources(&self) -> Result<()> {
        let Topology { db, schema, settings, .. } = &self.topology;
        for (datum, _) in self.args.iter().filter(|arg| arg.1 == pg_sys::REGCLASSOID) {
            let Some(relation) = datum.map(|datum| Oid::from(datum.value() as u32)) else { continue };
            let (name, _, is_table) = Reader::names(db, relation)?;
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

    pub fn answer<T: Answer>(&self) -> T {
        let db = &self.topology.db;
        let sql = include_str!("../../sql/citus/caller.sql");
        let (function, mut names, mut values): (String, Vec<String>, Vec<String>) = db
            .under(QueryMode::View)
            .rows(sql, vec![self.function.into()], |row| (row.get(0), row.get(1), row.get(2)))
            .remove(0);
        names.push(INTENDED.to_string_lossy().into());
        values.push(self.writes.to_string());
        let others: String = (2..=self.args.len()).map(|i| format!(", ${}", i + 2)).collect();
        let sql = include_str!("../../sql/citus/forward.sql")
            .replace("@call@", &format!("eabnof.{function}(given.topology{others})"));
        // SAFETY: each is an argument of the call, with its type.
        let given = self.args.iter().map(|&(datum, kind)| unsafe { DatumWithOid::new(datum, kind) });
        let args: Args = [names.into(), values.into()].into_iter().chain(given).collect();
        let sql = self.topology.sql(&sql);
        T::gather(forwarding(|| db.under(QueryMode::Cluster).rows(&sql, args, |row| T::read(&row))))
    }

    /// Only the coordinator can, and only as an owner, since Citus has a connection for each role.
    fn build_indexes(&self) {
        let (topology, sql) =
            (&self.topology, "SELECT FROM pg_class WHERE oid = $1 AND pg_has_role(relowner, 'USAGE')");
        if !is_worker() && topology.db.first(sql, vec![topology.settings.into()], |_| ()).is_some() {
            indexes::build(topology, indexes::OF_UNITS);
        }
    }
}
