//! Gives rows their ids. None is ever given to another thing, and a unit that comes back has its own again.

use super::Topology;
use super::tables::{Table, UNIT};
use super::value::{Type, Value};

/// For rows that are about to be inserted.
pub fn allot(topology: &Topology, table: &Table, rows: &[Vec<Value>]) -> Vec<i64> {
    let name = format!("{}.{}", topology.schema, table.name);
    let count = rows.len() as i64;
    if topology.is_exclusive && table.name != UNIT.name && !topology.is_distributed() {
        let (sql, args) =
            (include_str!("../../sql/queries/id_range.sql"), vec![name.as_str().into(), count.into()]);
        if let Some(last) = topology.write(sql, args, |row| row.get::<i64>(0)).pop() {
            return (last - count + 1..=last).collect();
        }
    }
    let (sql, args) = if table.name == UNIT.name {
        let [levels, names] = [0, 1].map(|column| Type::Text.argument(rows.iter().map(|row| &row[column])));
        (include_str!("../../sql/queries/unit_ids.sql"), vec![name.into(), levels, names])
    } else {
        let sql = "SELECT ARRAY(SELECT nextval(s) FROM CAST (pg_get_serial_sequence($1, 'id') AS regclass) s, generate_series(1, $2))";
        (sql, vec![name.into(), count.into()])
    };
    topology.write(sql, args, |row| row.get(0)).remove(0)
}

/// For rows that are about to be deleted.
pub fn retire(topology: &Topology, table: &Table, ids: &[i64]) {
    if table.name == UNIT.name {
        let sql = "INSERT INTO @topology@.former_unit SELECT id, level, name FROM @topology@.unit WHERE id = ANY ($1)
                   ON CONFLICT DO NOTHING";
        topology.execute(sql, || vec![ids.to_vec().into()]);
    }
}
