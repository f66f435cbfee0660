//! Keeps writers apart. Every lock lasts until its transaction or savepoint ends, and none blocks a reader.
//!
//! A load locks the whole table `claim`. An edit inserts a row there for each key and unit that it names and
//! each box that it changes, and deletes it at once. The table's constraints make a rival with the
//! same name, or a box that meets ours, wait for the transaction that inserted the row, deleted or not.
//! So locks are as fine as the edit, and take no shared memory however many there are.

use super::resume_sequences;
use super::{Name, Topology, Value, box_args, name_args};
use crate::citus;
use crate::db::{Args, Db};
use crate::error::{Error, Result};
use eabnof_kernel::Region;
use pgrx::spi::quote_identifier;
use std::collections::BTreeSet;

impl Topology {
    /// Waits for all other writers, and keeps them out.
    pub fn locked(name: Option<&str>) -> Result<Topology> {
        let topology = Topology::open(name)?.exclusive();
        lock_claims(&topology.db, &topology.schema, "EXCLUSIVE");
        resume_sequences(&topology);
        topology.execute("UPDATE @topology@.topology_settings SET revision = revision + 1", Vec::new);
        topology.reread_format();
        topology.notify();
        topology.require_current_input(topology.input_tables(), ("true", Vec::new))?;
        Ok(topology)
    }

    /// Opens a topology that this transaction has locked already.
    pub fn held(name: &str) -> Result<Topology> {
        Topology::open(Some(name)).map(Topology::exclusive)
    }

    /// Waits for loads, and keeps them out. Other edits go on.
    pub fn for_edit(name: &str) -> Result<Topology> {
        let (db, schema) = (Db::new(), quote_identifier(name));
        lock_claims(&db, &schema, "ROW EXCLUSIVE");
        require_current(&db, &format!("{schema}.topology_settings"), ("true", Vec::new))?;
        Topology::open(Some(name)).inspect(resume_sequences).inspect(Topology::notify)
    }

    /// Fails if the transaction's snapshot misses a change to the rows of a table that meet a condition.
    pub fn require_current<'a>(&self, table: &str, rows: (&str, impl Fn() -> Args<'a>)) -> Result<()> {
        require_current(&self.db, table, rows)
    }

    pub fn require_current_input<'a>(
        &self,
        tables: &[&str],
        (condition, args): (&str, impl Fn() -> Args<'a>),
    ) -> Result<()> {
        tables.iter().try_for_each(|table| {
            self.require_current(&format!("{}.{table}", self.schema), (condition, &args))
        })
    }

    pub fn lock_keys<'a>(&self, source_id: i64, keys: impl Iterator<Item = Option<&'a str>>) -> Result<()> {
        self.lock_digests(keys.map(|key| Value::digest(&[source_id.into(), key.into()])))
    }

    /// Keeps out only those who lock the same source whole.
    pub fn lock_source(&self, source_id: i64) -> Result<()> {
        self.lock_digests([Value::digest(&[source_id.into()])].into_iter())
    }

    pub fn lock_names<'a>(&self, names: impl IntoIterator<Item = &'a Name>) -> Result<()> {
        self.lock_digests(names.into_iter().map(Name::digest))
    }

    /// For the rules on rights. All take units before BA units, and those before parties.
    pub fn lock_records(&self, table: &str, ids: &[i64]) -> Result<()> {
        if ids.is_empty() || self.is_exclusive {
            return Ok(());
        }
        self.lock_digests(ids.iter().map(|&id| Value::digest(&[table.into(), id.into()])))
    }

    fn lock_digests(&self, digests: impl Iterator<Item = u128>) -> Result<()> {
        let keys = BTreeSet::from_iter(digests.map(|digest| digest as i64));
        self.claim("(name) SELECT unnest($1)", keys.len(), vec![Vec::from_iter(keys).into()])
    }

    /// Also tells whether the snapshot in use has the last word on that ground and on those units.
    /// The boxes must not meet each other.
    pub fn lock_ground(&self, region: &Region, names: &BTreeSet<&Name>) -> Result<bool> {
        let boxes = "(ground) SELECT unnest($1)::@postgis@.geometry::box";
        self.claim(boxes, region.diagonals().count(), box_args(region))?;
        let args = || name_args(names.iter().copied()).into_iter().chain(box_args(region)).collect();
        let sql = |table| self.sql(&include_str!("../../sql/queries/versions.sql").replace("@input@", table));
        Ok(self.part_tables().iter().all(|table| self.db.is_current(&sql(table), args)))
    }

    /// ON CONFLICT waits before it inserts, so two rivals that come at once do not deadlock.
    fn claim(&self, rows: &str, count: usize, args: Args) -> Result<()> {
        let sql = format!("INSERT INTO @topology@.claim {rows} ON CONFLICT DO NOTHING RETURNING ctid::text");
        let claimed: Vec<String> = self.write(&sql, args, |row| row.get(0));
        if claimed.len() < count {
            let message = format!("{}.claim holds rows that no edit left there", self.schema);
            return Err(Error::Damaged { message, hint: "Delete them." });
        }
        self.execute("DELETE FROM @topology@.claim WHERE ctid = ANY ($1::tid[])", || vec![claimed.into()]);
        Ok(())
    }
}

fn lock_claims(db: &Db, schema: &str, mode: &str) {
    db.execute(&format!("LOCK {} IN {mode} MODE", citus::storage(db, format!("{schema}.claim"))), Vec::new);
}

fn require_current<'a>(db: &Db, table: &str, (condition, args): (&str, impl Fn() -> Args<'a>)) -> Result<()> {
    let sql = format!(
        "SELECT sum(hashtextextended((tableoid, ctid)::text, 0))::text FROM {table} WHERE {condition}"
    );
    if db.keeps_its_snapshot() && !db.is_current(&sql, args) { Err(Error::Outdated) } else { Ok(()) }
}
