//! Gives rows their ids. None is ever given to another thing, and a unit that comes back has its own again.

use super::Topology;
use super::record::Record;
use super::tables::{Table, UNIT};
use super::value::Type;

/// For rows of one table that are about to be inserted.
pub fn allot(topology: &Topology, records: &mut [Record]) {
    let Some(table) = records.first().map(|record| record.table) else { return };
    let spare = topology.spare_ids.borrow_mut().remove(table.name).unwrap_or_default();
    let (reusing, records) = records.split_at_mut(spare.len().min(records.len()));
    reusing.iter_mut().zip(&spare).for_each(|(record, &id)| record.id = id);
    topology.spare_ids.borrow_mut().insert(table.name, spare[reusing.len()..].to_vec());
    if records.is_empty() {
        return;
    }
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
        (topology.is_exclusive && !topology.is_distributed()).then(in_one_step).flatten()
    {
        ids
    } else {
        let sql = "SELECT ARRAY(SELECT nextval(s) FROM CAST (pg_get_serial_sequence($1, 'id') AS regclass) s, generate_series(1, $2))";
        one_by_one(sql, vec![name.as_str().into(), count.into()])
    };
    records.iter_mut().zip(ids).for_each(|(record, id)| record.id = id);
}

/// For rows that will not be inserted after all. So ids do not depend on how often a plan is made.
pub fn give_back<'a>(topology: &Topology, records: impl Iterator<Item = &'a Record>) {
    let mut spare = topology.spare_ids.borrow_mut();
    for record in records.filter(|record| record.table.name != UNIT.name) {
        spare.entry(record.table.name).or_default().push(record.id);
    }
    spare.values_mut().for_each(|ids| ids.sort_unstable());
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
