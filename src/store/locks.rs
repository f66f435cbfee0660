//! Keeps writers apart. Every lock lasts until its transaction or savepoint ends, and none blocks a reader.
//!
//! A load locks the whole table `claim`. An edit inserts a row there for each key and unit that it names, each box
//! of its window, and each shared row that it rewrites, and deletes it at once. The table's constraints make a rival with the
//! same name, or a box that meets ours, wait for the transaction that inserted the row, deleted or not.
//! So locks are as fine as the edit, and take no shared memory however many there are.

use super::{Name, Topology, Value};
use crate::citus;
use crate::db::{Args, Db};
use crate::error::{Error, Result};
use eabnof_kernel::{Bounds, Point};
use pgrx::spi::quote_identifier;
use std::collections::BTreeSet;

impl Topology {
    /// Waits for all other writers, and keeps them out.
    pub fn lock_for_load(self) -> Result<Topology> {
        let topology = self.exclusive();
        topology.lock_whole();
        topology.resume_sequences();
        topology.execute("UPDATE @topology@.topology_settings SET revision = revision + 1", Vec::new);
        topology.notify();
        topology.require_current_input(topology.input_tables(), ("true", Vec::new))?;
        Ok(topology)
    }

    /// The lock of a load, and nothing else.
    pub fn lock_whole(&self) {
        lock_claims(&self.db, &self.schema, "EXCLUSIVE");
    }

    /// Opens a topology that this transaction has locked already.
    pub fn held(name: &str) -> Result<Topology> {
        Topology::at_home(name).map(Topology::exclusive)
    }

    /// Waits for loads, and keeps them out. Other edits go on.
    pub fn lock_for_edit(name: &str) -> Result<Topology> {
        let (db, schema) = (Db::new(), quote_identifier(name));
        lock_claims(&db, &schema, "ROW EXCLUSIVE");
        require_current(&db, &format!("{schema}.topology_settings"), PLACE, ("true", Vec::new))?;
        Topology::at_home(name).inspect(Topology::resume_sequences).inspect(Topology::notify)
    }

    /// Fails if the transaction's snapshot misses a change to the rows of a table that meet a condition.
    pub fn require_current<'a>(&self, table: &str, rows: (&str, impl Fn() -> Args<'a>)) -> Result<()> {
        require_current(&self.db, table, PLACE, rows)
    }

    /// The same for rows of `unit_shape`. A large shape changes without its row.
    pub fn require_current_shapes<'a>(&self, rows: (&str, impl Fn() -> Args<'a>)) -> Result<()> {
        require_current(&self.db, &self.sql("@topology@.unit_shape"), "(id, geom)", rows)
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

    /// For the places of loose faces and labels. The boxes must share no area. They are claimed beyond all ground, and so
    /// keep out no window: an edit takes them before its units and its ground, and no single edit the other way round.
    pub fn lock_faces(&self, boxes: &[Bounds]) -> Result<()> {
        const BEYOND_ALL_GROUND: i64 = 30_000_000_000_000;
        let moved = |Point { x, y }| Point { x: x + BEYOND_ALL_GROUND, y };
        self.lock_ground(&Vec::from_iter(
            boxes.iter().map(|it| Bounds::between(moved(it.min), moved(it.max))),
        ))
    }

    pub fn lock_names<'a>(&self, names: impl IntoIterator<Item = &'a Name>) -> Result<()> {
        self.lock_digests(names.into_iter().map(Name::digest))
    }

    /// For the rules on rights. All take units before BA units, and those before parties.
    pub fn lock_records(&self, table: &str, ids: &[i64]) -> Result<()> {
        self.lock_digests(ids.iter().map(|&id| Value::digest(&[table.into(), id.into()])))
    }

    pub fn lock_digests(&self, digests: impl Iterator<Item = u128>) -> Result<()> {
        let keys = BTreeSet::from_iter(digests.map(|digest| digest as i64));
        if keys.is_empty() || self.is_exclusive {
            return Ok(());
        }
        self.claim("(name) SELECT unnest($1)", keys.len(), vec![Vec::from_iter(keys).into()])
    }

    /// The boxes must share no area.
    pub fn lock_ground(&self, boxes: &[Bounds]) -> Result<()> {
        // Without their upper and right sides, boxes that only touch do not meet.
        let sql = "(ground) SELECT box(point(x0, y0), point(x1 - 0.5, y1 - 0.5)) FROM unnest($1, $2, $3, $4) b (x0, y0, x1, y1)";
        let column = |of: fn(&Bounds) -> i64| Vec::from_iter(boxes.iter().map(|it| of(it) as f64)).into();
        let args =
            vec![column(|it| it.min.x), column(|it| it.min.y), column(|it| it.max.x), column(|it| it.max.y)];
        self.claim(sql, boxes.len(), args)
    }

    /// For an edit that derives all the input. Fails if the transaction's snapshot misses any of that.
    pub fn lock_all_ground(&self) -> Result<()> {
        self.claim("(ground) VALUES (box(point(-1e13, -1e13), point(1e13, 1e13)))", 1, Vec::new())?;
        self.require_current_input(self.input_tables(), ("true", Vec::new))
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
    db.execute(
        &format!("LOCK {} IN {mode} MODE", citus::local_name(db, format!("{schema}.claim"))),
        Vec::new,
    );
}

/// Tells one version of a table's row from another.
const PLACE: &str = "(tableoid, ctid)";

fn require_current<'a>(
    db: &Db,
    relation: &str,
    version: &str,
    (condition, args): (&str, impl Fn() -> Args<'a>),
) -> Result<()> {
    let sql =
        format!("SELECT sum(hashtextextended({version}::text, 0))::text FROM {relation} WHERE {condition}");
    if db.keeps_its_snapshot() && !db.is_current(&sql, args) { Err(Error::Outdated) } else { Ok(()) }
}
