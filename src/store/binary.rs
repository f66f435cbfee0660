//! Rows in the binary format of COPY.

use super::record::Record;
use super::tables::Table;
use super::{Topology, Value, value::Type};
use crate::db::Db;
use pgrx::pg_sys::{self, Oid};

const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";
const TRAILER: &[u8] = b"\xff\xff";

/// Rows on their way into a table that the caller may copy into, to the same effect as by INSERT.
pub struct Buffer {
    relation: Oid,
    /// The id, and then those of the table.
    columns: Vec<&'static str>,
    /// As the catalog has them.
    types: Vec<Oid>,
    data: Vec<u8>,
}

impl Buffer {
    /// There is none for a table with text, as PostgreSQL would take that to be in the client's encoding.
    pub fn of(topology: &Topology, table: &'static Table) -> Option<Buffer> {
        if table.columns().any(|(_, kind)| kind == Type::Text) || topology.placement.has_shards() {
            return None;
        }
        let columns = Vec::from_iter(std::iter::once("id").chain(table.columns().map(|column| column.0)));
        let (db, sql) = (&topology.db, include_str!("../../sql/queries/copy_target.sql"));
        let args = vec![topology.sql(&table.sql_name()).into(), columns.clone().into()];
        let (relation, types) = db.as_of_latest(|| db.first(sql, args, |row| (row.get(0), row.get(1))))?;
        Some(Buffer { relation, columns, types, data: Vec::new() })
    }

    pub fn add(&mut self, records: &[Record]) {
        if self.data.is_empty() {
            self.data.extend(HEADER);
        }
        for Record { id, values, .. } in records {
            self.data.extend((self.columns.len() as i16).to_be_bytes());
            for (value, &kind) in [&Value::Int(*id)].into_iter().chain(values).zip(&self.types) {
                field(&mut self.data, value, kind);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        self.data.len()
    }

    pub fn flush(&mut self, db: &Db) {
        if !self.data.is_empty() {
            self.data.extend(TRAILER);
            db.copy_into(self.relation, &self.columns, std::mem::take(&mut self.data));
        }
    }
}

/// Its length, and then its bytes.
fn field(data: &mut Vec<u8>, value: &Value, kind: Oid) {
    let start = data.len();
    data.extend((-1_i32).to_be_bytes());
    match (value, kind) {
        (Value::Null, _) => return,
        (&Value::Int(number), pg_sys::INT4OID) => {
            data.extend(i32::try_from(number).expect("the number fits its column").to_be_bytes());
        }
        (&Value::Int(number), pg_sys::INT2OID) => {
            data.extend(i16::try_from(number).expect("the number fits its column").to_be_bytes());
        }
        (Value::Int(number), _) => data.extend(number.to_be_bytes()),
        (&Value::Bool(truth), _) => data.push(truth.into()),
        (Value::Float(number), _) => data.extend(number.to_be_bytes()),
        (Value::Bytes(bytes), _) => data.extend(bytes),
        (Value::Text(text), _) => data.extend(text.as_bytes()),
        (Value::Ints(numbers), pg_sys::INT4ARRAYOID) => array(data, numbers, pg_sys::INT4OID),
        (Value::Ints(numbers), _) => array(data, numbers, pg_sys::INT8OID),
    }
    let length = (data.len() - start - 4) as i32;
    data[start..start + 4].copy_from_slice(&length.to_be_bytes());
}

fn array(data: &mut Vec<u8>, numbers: &[i64], element: Oid) {
    let (dimensions, has_nulls, lower_bound) = (1, 0, 1);
    let header = [dimensions, has_nulls, element.to_u32(), numbers.len() as u32, lower_bound];
    data.extend(header.map(u32::to_be_bytes).as_flattened());
    numbers.iter().for_each(|&number| field(data, &Value::Int(number), element));
}
