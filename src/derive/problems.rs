//! The rows of `problem`.

use super::input::damaged;
use crate::db::Args;
use crate::error::Result;
use crate::problem::{Problem, RowName};
use crate::source::Source;
use crate::store::{Topology, Value};
use eabnof_formats::wkb;

/// For what the kernel found.
pub fn found_row(problem: &Problem) -> Vec<Value> {
    let Problem { kind, row, cause, place, rival, volume } = problem;
    values(kind.name(), row, cause, place.map(wkb::point), (rival.as_ref(), *volume), None)
}

/// For the rows of `input_rejected` that meet `condition`.
pub fn rejected_rows(topology: &Topology, (condition, args): (&str, Args)) -> Result<Vec<Vec<Value>>> {
    let sources = Source::all(topology);
    let sql = format!(
        "SELECT id, source_id, source_key, unit, kind, cause, @postgis@.ST_AsBinary(geom, 'NDR'::text)
         FROM @topology@.input_rejected WHERE {condition} ORDER BY id"
    );
    let rows = topology.db.stream(&topology.sql(&sql), args, |row| {
        let (id, source_id): (i64, i64) = (row.get(0), row.get(1));
        let source = sources.iter().find(|source| source.id == source_id);
        let origin =
            source.ok_or_else(|| damaged(topology, "input_rejected", id))?.row(row.get(2), row.nullable(3));
        Ok(values(
            &row.get::<String>(4),
            &origin,
            &row.get::<String>(5),
            row.nullable(6),
            (None, None),
            Some(id),
        ))
    });
    Vec::from_iter(rows).into_iter().collect()
}

fn values(
    kind: &str,
    row: &RowName,
    cause: &str,
    wkb: Option<Vec<u8>>,
    (other, volume): (Option<&RowName>, Option<f64>),
    rejected_id: Option<i64>,
) -> Vec<Value> {
    vec![
        kind.into(),
        row.source.as_str().into(),
        row.key.as_str().into(),
        row.level.as_str().into(),
        row.unit.as_deref().into(),
        other.and_then(|other| other.unit.as_deref()).into(),
        other.map(|other| other.source.as_str()).into(),
        other.map(|other| other.key.as_str()).into(),
        volume.into(),
        row.blamed_for(cause).into(),
        wkb.into(),
        rejected_id.into(),
    ]
}
