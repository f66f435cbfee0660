//! Reads the points and the breaklines of a ground.

use super::Reader;
use super::columns::Columns;
use super::heights::Refusal;
use crate::db::{QueryMode, Relation, Row};
use crate::error::{Error, Result, listed};
use crate::limits::{excess, kind_of};
use crate::problem::{Kind, RowName};
use crate::store::Topology;
use eabnof_formats::wkb::{self, Holds, Unreadable};
use eabnof_kernel::{Point3, Watcher};
use pgrx::pg_sys::Oid;

pub struct SurveyTable {
    name: String,
    key_name: String,
    pub rows: Vec<SurveyRow>,
}

pub struct SurveyRow {
    key: String,
    /// Its lines; or each of its points, alone.
    pub paths: Vec<Vec<Point3>>,
    pub has_z: bool,
}

impl SurveyTable {
    /// Fails if any row is bad. `geom` names the column.
    pub fn read(topology: &Topology, relation: Oid, geom: Option<&str>, holds: Holds) -> Result<SurveyTable> {
        topology.progress.stage("reading");
        let Relation { name, is_table, .. } = topology.db.relation(relation)?;
        let columns = Columns::of(&topology.db, relation, &name);
        let (key_name, key) = Reader::key(&columns.primary_key(), false);
        let postgis = &topology.db.postgis;
        let given = format!("s.{}::{postgis}.geometry", columns.geometry(geom)?.quoted());
        // Most rows are plain, and a call for each would cost more than all else.
        let sql = format!(
            "SELECT {key}, CASE WHEN is_plain THEN {postgis}.ST_AsBinary({given}, 'NDR') ELSE f.wkb END, f.fault FROM {name} s
             CROSS JOIN LATERAL (SELECT $3 AND {postgis}.ST_SRID({given}) IN (0, $1)) p (is_plain)
             LEFT JOIN LATERAL (SELECT * FROM eabnof._surveyed({given}, $1, $2) WHERE NOT is_plain OFFSET 0) f ON true"
        );
        let args =
            vec![topology.srid.into(), topology.tolerance.length().into(), (holds == Holds::Points).into()];
        let db = topology.db.under(if is_table { QueryMode::Table } else { QueryMode::View });
        let (mut table, mut bad) =
            (SurveyTable { name: name.clone(), key_name, rows: Vec::new() }, Vec::new());
        for (key, read) in db.stream(&sql, args, |row| (row.get(0), paths(&row, holds))) {
            topology.progress.count(table.rows.len(), None);
            topology.progress.check_cancel();
            match read {
                Ok((paths, has_z)) => table.rows.push(SurveyRow { key, paths, has_z }),
                Err(refusal) => bad.push((table.row(key), refusal)),
            }
        }
        if bad.is_empty() { Ok(table) } else { Err(refusal(&name, &bad)) }
    }

    /// Of the row in that place, with its table.
    pub fn row_name(&self, place: usize) -> String {
        self.row(self.rows[place].key.clone()).long()
    }

    fn row(&self, key: String) -> RowName {
        let (source, key_name) = (self.name.clone(), self.key_name.clone());
        RowName { source_id: 0, source, key_name, key, level: String::new(), unit: None }
    }
}

fn refusal(table: &str, bad: &[(RowName, Refusal)]) -> Error {
    let named = listed(bad.iter().map(|(row, (_, cause))| format!("{}: {cause}", row.short())));
    let message =
        format!("{} bad {} in {table}: {named}", bad.len(), if bad.len() == 1 { "row" } else { "rows" });
    let hint = "Correct them, or give a view that leaves them out.";
    match bad.iter().all(|(_, (kind, _))| *kind == Kind::PastLimit) {
        true => Error::PastLimit { message, hint },
        false => Error::argument(message, hint),
    }
}

fn paths(row: &Row, holds: Holds) -> std::result::Result<(Vec<Vec<Point3>>, bool), Refusal> {
    let bad = |cause: String| (kind_of(&cause), cause);
    let bytes: Vec<u8> =
        row.nullable(1).ok_or_else(|| bad(row.nullable(2).unwrap_or("the geometry is NULL".into())))?;
    if let Some(cause) = excess(&bytes, None, false) {
        return Err(bad(cause));
    }
    wkb::read_paths(&bytes, holds).map_err(|cause| match cause {
        Unreadable::Malformed if holds == Holds::Points => bad("the geometry is not made of points".into()),
        Unreadable::Malformed => bad("the geometry is not made of lines".into()),
        _ => bad(cause.to_string()),
    })
}
