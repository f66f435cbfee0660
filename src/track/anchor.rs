//! The record of the fact that a topology tracks a table.
//!
//! It is a trigger that never fires: `AFTER UPDATE OF` the mapped columns, `FROM` the topology's
//! settings. So PostgreSQL itself follows each rename, dumps and restores the record, refuses to
//! drop or retype a mapped column, and lets only those who may put triggers on the topology make one.
//! On a cluster it may lack the `FROM`, and then stands for the topology in its own schema.

use super::triggers;
use crate::citus::TrackedTable;
use crate::db::{Args, Db, QueryMode, as_role};
use crate::error::Result;
use crate::source::{Mapping, Reader, Source};
use crate::store::Topology;
use pgrx::pg_sys::Oid;
use pgrx::spi::quote_identifier;

/// The name of each begins so.
pub const PREFIX: &str = "eabnof_anchor_";

pub struct Anchor {
    pub trigger: Oid,
    pub relation: Oid,
    relation_owner: Oid,
    pub topology: String,
    topology_owner: Oid,
    pub source_id: i64,
    /// Whether an edit may not add a problem.
    pub is_strict: bool,
    /// With the names that the columns have now.
    pub mapping: Mapping,
}

impl Anchor {
    /// Those that meet a condition on `eabnof._anchors`, however old the transaction's snapshot.
    pub fn all(db: &Db, (condition, args): (&str, Args)) -> Vec<Anchor> {
        let sql = format!(
            "SELECT trigger, relation, relation_owner, topology, topology_owner, arguments, columns
             FROM eabnof._anchors WHERE {condition} ORDER BY topology, relation"
        );
        let anchors = db.as_of_latest(|| {
            db.rows(&sql, args, |row| {
                let (arguments, columns): (Vec<String>, Vec<String>) = (row.get(5), row.get(6));
                let [source_id, on_problem, places @ ..] = &arguments[..] else { return None };
                let mut named = places.iter().map(|place| columns.get(place.parse::<usize>().ok()?).cloned());
                let [geom, unit, bottom, top, height] = [(); 5].map(|()| named.next().flatten());
                Some(Anchor {
                    trigger: row.get(0),
                    relation: row.get(1),
                    relation_owner: row.get(2),
                    topology: row.get(3),
                    topology_owner: row.get(4),
                    source_id: source_id.parse().ok()?,
                    is_strict: on_problem != "report",
                    mapping: Mapping { geom, unit, bottom, top, height, key: named.collect() },
                })
            })
        });
        anchors.into_iter().flatten().collect()
    }

    /// Those of a table, or of the table that it is a partition of.
    pub fn on(db: &Db, relation: Oid) -> Vec<Anchor> {
        Anchor::all(
            db,
            ("relation = (SELECT coalesce(pg_partition_root($1::regclass)::oid, $1))", vec![relation.into()]),
        )
    }

    pub fn of(topology: &Topology) -> Vec<Anchor> {
        Anchor::all(&topology.db, ("topology = $1", vec![topology.name.as_str().into()]))
    }

    pub fn between(topology: &Topology, relation: Oid) -> Option<Anchor> {
        Anchor::of(topology).into_iter().find(|anchor| anchor.relation == relation)
    }

    /// Replaces one that says otherwise.
    pub fn install(topology: &Topology, reader: &Reader, source_id: i64, is_strict: bool) -> Result<()> {
        let table = TrackedTable::new(&topology.db, reader.relation);
        let old = Anchor::between(topology, reader.relation);
        let has_from = table.anchor_names(&topology.placement)?;
        if old.as_ref().is_some_and(|old| {
            (old.source_id, old.is_strict, &old.mapping) == (source_id, is_strict, &reader.mapping)
                && old.names_its_topology(&topology.db) == has_from
        }) {
            return Ok(());
        }
        table.require_alterable()?;
        let columns = reader.mapping.columns();
        let place = |name: Option<&str>| columns.iter().position(|&column| Some(column) == name);
        let places = reader
            .mapping
            .roles()
            .map(|name| format!("'{}'", place(name).map_or(String::new(), |i| i.to_string())));
        let token: String = topology
            .db
            .first("SELECT left(md5(gen_random_uuid()::text), 12)", vec![], |row| row.get(0))
            .unwrap_or_default();
        let sql = format!(
            "CREATE CONSTRAINT TRIGGER {PREFIX}{token} AFTER UPDATE OF {columns} ON {table} {from}
             FOR EACH ROW WHEN (false) EXECUTE FUNCTION eabnof._anchor('{source_id}', '{on_problem}', {places})",
            columns = Vec::from_iter(columns.iter().map(quote_identifier)).join(", "),
            table = reader.name,
            from = topology.sql(if has_from { "FROM @topology@.topology_settings" } else { "" }),
            on_problem = if is_strict { "error" } else { "report" },
            places = Vec::from_iter(places).join(", "),
        );
        topology.db.under(QueryMode::Script).execute(&sql, Vec::new);
        old.map_or(Ok(()), |old| old.remove(&topology.db))
    }

    fn names_its_topology(&self, db: &Db) -> bool {
        let sql = "SELECT FROM pg_trigger WHERE oid = $1 AND tgconstrrelid <> 0";
        db.as_of_latest(|| db.first(sql, vec![self.trigger.into()], |_| ())).is_some()
    }

    /// With the statement triggers, if no other topology needs them.
    pub fn remove(self, db: &Db) -> Result<()> {
        TrackedTable::new(db, self.relation).require_alterable()?;
        triggers::drop(db, self.trigger);
        triggers::drop_idle(db);
        Ok(())
    }

    /// Runs `work` with the rights of the topology's owner. The table is read with those of its own.
    pub fn follow(
        &self,
        open: impl FnOnce(&str) -> Result<Topology>,
        work: impl FnOnce(&Topology, Source, Reader) -> Result<()>,
    ) -> Result<()> {
        as_role(self.topology_owner, || {
            let topology = open(&self.topology)?;
            let source = Source::with_id(&topology, self.source_id, self.relation)?;
            let reader = Reader::new(
                &topology,
                self.relation,
                source.kind,
                self.mapping.clone(),
                Some(self.relation_owner),
            )?;
            work(&topology, source, reader)
        })
    }
}
