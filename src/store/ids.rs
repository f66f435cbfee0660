//! Gives rows their ids. None is ever given to another thing, and a unit that comes back has its own again.

use super::Topology;
use super::record::Record;
use super::tables::{Table, UNIT};
use super::value::{Type, Value};
use foldhash::HashMap;
use std::cell::RefCell;

/// For rows of one table that are about to be inserted.
pub fn allot(topology: &Topology, records: &mut [Record]) {
    let Some(table) = records.first().map(|record| record.table) else { return };
    let name = topology.sql(&table.sql_name());
    let count = records.len() as i64;
    let in_one_step = || {
        let sql = include_str!("../../sql/queries/id_range.sql");
        let last =
            topology.write(sql, vec![name.as_str().into(), count.into()], |row| row.get::<i64>(0)).pop()?;
        Some((last - count + 1..=last).collect())
    };
    let one_by_one = |sql, args| topology.write(sql, args, |row| row.get(0)).remove(0);
    let ids: Vec<i64> = if table.name == UNIT.name {
        let [levels, names] =
            [0, 1].map(|i| Type::Text.argument(records.iter().map(|record| &record.values[i])));
        one_by_one(include_str!("../../sql/queries/unit_ids.sql"), vec![name.as_str().into(), levels, names])
    } else if let Some(ids) =
        (topology.is_exclusive && !topology.placement.has_shards()).then(in_one_step).flatten()
    {
        ids
    } else {
        let sql = "SELECT ARRAY(SELECT nextval(s) FROM CAST (pg_get_serial_sequence($1, 'id') AS regclass) s, generate_series(1, $2))";
        one_by_one(sql, vec![name.as_str().into(), count.into()])
    };
    records.iter_mut().zip(ids).for_each(|(record, id)| record.id = id);
}

/// The ids of the new rows of a change, by their keys. A row that is planned again gets the same one,
/// so ids do not depend on how often a plan is made.
#[derive(Default)]
pub struct Drawn(RefCell<HashMap<(&'static str, u128, usize), i64>>);

impl Drawn {
    /// As [`allot`], for all the new rows that one plan has for a table.
    pub fn allot(&self, topology: &Topology, records: &mut [Record]) {
        let mut drawn = self.0.borrow_mut();
        let mut twins = HashMap::<u128, usize>::default();
        let keys = Vec::from_iter(records.iter().map(|record| {
            let key = Value::digest(&record.values[..record.table.key.len()]);
            (record.table.name, key, *twins.entry(key).and_modify(|count| *count += 1).or_default())
        }));
        let unknown = keys.iter().zip(&*records).filter(|(key, _)| !drawn.contains_key(key));
        let (new_keys, mut new): (Vec<_>, Vec<_>) = unknown.map(|(key, it)| (*key, it.clone())).unzip();
        allot(topology, &mut new);
        drawn.extend(new_keys.into_iter().zip(new.iter().map(|record| record.id)));
        records.iter_mut().zip(&keys).for_each(|(record, key)| record.id = drawn[key]);
    }
}

/// For rows of one table as they are inserted.
pub fn revive(topology: &Topology, records: &[Record]) {
    if records.first().is_some_and(|record| record.table.name == UNIT.name) {
        let ids = || vec![Vec::from_iter(records.iter().map(|record| record.id)).into()];
        topology.execute("DELETE FROM @topology@.former_unit WHERE id = ANY ($1)", ids);
    }
}

/// For rows that are about to be deleted.
pub fn retire(topology: &Topology, table: &Table, ids: &[i64]) {
    if table.name == UNIT.name {
        let sql = "INSERT INTO @topology@.former_unit SELECT id, level, name FROM @topology@.unit WHERE id = ANY ($1)
                   ON CONFLICT DO NOTHING";
        topology.execute(sql, || vec![ids.to_vec().into()]);
    }
}
