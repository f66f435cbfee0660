//! Closes and opens versions.

use super::changes::Changes;
use crate::db::{Args, Db};
use crate::error::{Error, Result};
use crate::store::Topology;
use crate::store::chunks::with_extents_only;
use crate::store::pending::{Author, MERGED_ROW};
use crate::store::schema::RECORDS;
use pgrx::datetime::{TimestampWithTimeZone, clock_timestamp};
use pgrx::pg_sys;
use std::cell::RefCell;

thread_local! {
    /// The last transaction of this backend that wrote versions, and when. SET CONSTRAINTS ALL IMMEDIATE makes one do so more than once.
    static TIMES: RefCell<(u64, Vec<TimestampWithTimeZone>)> = RefCell::default();
}

/// The ids of the versions that were opened, closed or taken back.
pub struct Written {
    pub of_units: Vec<i64>,
    pub of_records: Vec<i64>,
    pub now: TimestampWithTimeZone,
    /// The other times at which this transaction has written any.
    pub earlier: Vec<TimestampWithTimeZone>,
}

/// Who made a change, and under which document.
struct Stamp<'a> {
    at: TimestampWithTimeZone,
    role: &'a str,
    document: Option<i64>,
}

/// All get one time, which is read when the locks are held. So versions are in the order of their commits.
pub fn write(topology: &Topology, changes: &Changes) -> Result<Written> {
    let mut written = Written::begin();
    let at = written.now;
    for (table, (id, state), author) in &changes.interim {
        let stamp = Stamp { at, role: &author.role, document: document_id(topology, author)? };
        let sql = match *table {
            MERGED_ROW => "INSERT INTO @topology@.record_version (table_name, record_id, state, began, began_by, begin_document_id, ended, ended_by, end_document_id)
                           VALUES ($5, $1, $6::jsonb, $2, $3, $4, $2, $3, $4) RETURNING id",
            _ => include_str!("../../sql/queries/interim_record.sql"),
        };
        let mut args = stamp.args(*id);
        args.extend([(*table).into(), state.as_str().into()]);
        written.of_records.extend(topology.write(sql, args, |row| row.get::<i64>(0)));
    }
    for (author, tables) in changes.by_author() {
        let stamp = Stamp { at, role: &author.role, document: document_id(topology, author)? };
        for (table, ids) in tables {
            match table {
                "chunk" => {}
                "unit" => written.units(topology, &ids, changes.ids("chunk"), &stamp),
                "lineage" => {
                    let sql = "UPDATE @topology@.lineage SET (recorded, recorded_by, document_id) = ($2, $3, $4) WHERE id = ANY ($1)";
                    topology.execute(sql, || stamp.args(ids));
                }
                _ => written.records(topology, table, &ids, changes, &stamp),
            }
        }
    }
    Ok(written)
}

impl Stamp<'_> {
    fn args<'a>(&'a self, rows: impl Into<pgrx::datum::DatumWithOid<'a>>) -> Args<'a> {
        vec![rows.into(), self.at.into(), self.role.into(), self.document.into()]
    }
}

impl Written {
    fn begin() -> Written {
        // SAFETY: we are inside a transaction, and no parallel one.
        let transaction = unsafe { pg_sys::GetTopFullTransactionId() }.value;
        let now = clock_timestamp();
        let earlier = TIMES.with_borrow_mut(|(writer, times)| {
            if std::mem::replace(writer, transaction) != transaction {
                times.clear();
            }
            times.push(now);
            times[..times.len() - 1].to_vec()
        });
        Written { of_units: Vec::new(), of_records: Vec::new(), now, earlier }
    }

    fn units(&mut self, topology: &Topology, ids: &[i64], chunks: Vec<i64>, stamp: &Stamp) {
        let is_unsure = !self.earlier.is_empty();
        let retracted =
            self.retract(topology, ["_unit_version", "unit_id", ", has_lost_space = false"], ids, stamp);
        self.of_units.extend(retracted);
        if is_unsure {
            topology
                .execute(include_str!("../../sql/queries/retract_chunks.sql"), || vec![ids.to_vec().into()]);
        }
        let outdated = outdated(topology, ids.to_vec(), chunks, is_unsure);
        let close = "UPDATE @topology@._unit_version SET ended = greatest($2, began), ended_by = $3, end_document_id = $4
                     WHERE id = ANY ($1) RETURNING id";
        for (sql, ids) in
            [(close, outdated), (include_str!("../../sql/queries/open_units.sql"), ids.to_vec())]
        {
            self.of_units
                .extend(with_extents_only(|| topology.write(sql, stamp.args(ids), |row| row.get::<i64>(0))));
        }
    }

    fn records(
        &mut self,
        topology: &Topology,
        table: &'static str,
        ids: &[i64],
        changes: &Changes,
        stamp: &Stamp,
    ) {
        let rows = format!("table_name = '{table}' AND record_id");
        let retracted = self.retract(topology, ["record_version", &rows, ""], ids, stamp);
        self.of_records.extend(retracted);
        let state = row_state(&topology.db, &format!("{}.{table}", topology.schema));
        let mut run = |template: &str, args: Args| {
            let sql = topology.sql_with(&template.replace("@table@", table), "@state@", &state);
            self.of_records.extend(topology.db.run(&sql, || args, |row| row.get::<i64>(0)));
        };
        let mut args = stamp.args(ids.to_vec());
        args.push(Vec::from_iter(ids.iter().copied().filter(|&id| changes.is_named(table, id))).into());
        run(include_str!("../../sql/queries/close_records.sql"), args);
        run(include_str!("../../sql/queries/open_records.sql"), stamp.args(ids.to_vec()));
    }

    /// So that a state which was never committed leaves no version, unless it had a document of its own.
    fn retract(
        &self,
        topology: &Topology,
        [versions, rows, more]: [&str; 3],
        ids: &[i64],
        stamp: &Stamp,
    ) -> Vec<i64> {
        if self.earlier.is_empty() {
            return Vec::new();
        }
        let sql = include_str!("../../sql/queries/retract_versions.sql");
        let sql = sql.replace("@versions@", versions).replace("@rows@", rows).replace("@more@", more);
        let args = vec![ids.to_vec().into(), self.earlier.clone().into(), stamp.document.into()];
        with_extents_only(|| topology.write(&sql, args, |row| row.get(0)))
    }
}

/// An expression for a row `r` of a table, as its versions have it.
pub fn row_state(db: &Db, table: &str) -> String {
    let args = vec![table.into(), db.postgis.as_str().into()];
    db.as_of_latest(|| db.rows(include_str!("../../sql/queries/row_state.sql"), args, |row| row.get(0)))
        .remove(0)
}

/// The current versions of these units that no longer hold. A large unit's next version shares all chunks with its last
/// but those that have changed, which this records: `chunks`, or any that differ if `is_unsure`.
fn outdated(topology: &Topology, units: Vec<i64>, chunks: Vec<i64>, is_unsure: bool) -> Vec<i64> {
    let args = vec![units.clone().into(), chunks.into(), is_unsure.into()];
    let rechunked: Vec<i64> =
        topology.write(include_str!("../../sql/queries/chunk_versions.sql"), args, |row| row.get(0));
    topology.rows(
        include_str!("../../sql/queries/outdated_versions.sql"),
        vec![units.into(), rechunked.into()],
        |row| row.get(0),
    )
}

fn document_id(topology: &Topology, author: &Author) -> Result<Option<i64>> {
    let Some(reference) = author.document.as_deref() else { return Ok(None) };
    let sql = "SELECT id FROM @topology@.document WHERE reference = $1";
    topology.rows(sql, vec![reference.into()], |row| Some(row.get(0))).pop().ok_or_else(|| {
        Error::argument(
            format!(
                "eabnof.document is \"{reference}\", and no row of {}.document has that reference",
                topology.schema
            ),
            "Insert the document before the commit, or RESET eabnof.document.",
        )
    })
}

/// The rows that were changed with the triggers off, as `validate` words it.
pub fn stale(topology: &Topology, with_units: bool) -> Vec<String> {
    let records = RECORDS.map(|table| {
        let template = include_str!("../../sql/queries/stale_versions.sql").replace("@table@", table);
        let state = row_state(&topology.db, &format!("{}.{table}", topology.schema));
        (table, topology.sql_with(&template, "@state@", &state))
    });
    let units =
        with_units.then(|| ("unit", topology.sql(include_str!("../../sql/queries/stale_unit_versions.sql"))));
    let stale = units.into_iter().chain(records).flat_map(|(table, sql)| {
        topology.db.rows(&sql, vec![], |row| {
            format!("{table} {} differs from its current version; call eabnof.rebuild", row.get::<i64>(0))
        })
    });
    stale.collect()
}
