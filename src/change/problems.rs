//! The rows of `problem`. Each holds the facts of a problem, and a message that is worded from them.

use super::input::damaged;
use crate::db::Args;
use crate::error::{Error, Result};
use crate::problem::{Cause, Kind, Problem, RowName};
use crate::source::Source;
use crate::store::tables::PROBLEM;
use crate::store::{Mode, Record, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::Size;

/// The condition for those that the kernel found, and that no row of `input_rejected` stands behind.
pub const DERIVED: &str = "rejected_id IS NULL";

/// For what the kernel found.
pub fn found_row(problem: &Problem) -> Vec<Value> {
    row(problem, None)
}

/// For the rows of `input_rejected` that meet `condition`.
pub fn rejected_rows(topology: &Topology, rows: (&str, Args)) -> Result<Vec<Vec<Value>>> {
    Ok(rejected(topology, rows)?.iter().map(|(id, problem)| row(problem, Some(*id))).collect())
}

/// The rows of `input_rejected` that meet `condition`, each with its id.
pub fn rejected(topology: &Topology, (condition, args): (&str, Args)) -> Result<Vec<(i64, Problem)>> {
    let sources = Source::all(topology);
    let sql = format!(
        "SELECT id, source_id, source_key, unit, kind, cause, @postgis@.ST_AsBinary(geom, 'NDR'::text)
         FROM @topology@.input_rejected WHERE {condition} ORDER BY id"
    );
    let rows = topology.db.stream(&topology.sql(&sql), args, |row| {
        let id = row.get(0);
        let source = sources.iter().find(|source| source.id == row.get::<i64>(1));
        let (source, kind) = source
            .zip(Kind::named(&row.get::<String>(4)))
            .ok_or_else(|| damaged(topology, "input_rejected", id))?;
        let place = row.nullable::<Vec<u8>>(6).and_then(|wkb| wkb::read_point(&wkb));
        Ok((id, Problem::new(kind, source.row(row.get(2), row.nullable(3)), row.get::<String>(5), place)))
    });
    Vec::from_iter(rows).into_iter().collect()
}

/// The problem that a row of [`DERIVED`] stands for; `None` if its facts are damaged, or its source is gone.
pub fn from_record(record: &Record, sources: &[Source]) -> Option<Problem> {
    let text = |column| record.get(column).text().map(String::from);
    let row_name = |source, key, unit| {
        let source = sources.iter().find(|it| Some(it.id) == record.get(source).integer())?;
        Some(RowName { level: text("level")?, ..source.row(text(key)?, text(unit)) })
    };
    let size =
        || record.get("volume").float().map(Size::Volume).or(record.get("area").float().map(Size::Unbounded));
    let kind = Kind::named(record.get("kind").text()?)?;
    let cause = match kind {
        Kind::Overlap => Cause::Overlap {
            rival: row_name("other_source_id", "other_source_key", "other_unit")?,
            size: size()?,
        },
        Kind::OutsideParent => {
            Cause::Outside { level: text("parent_level")?, parent: text("parent"), size: size()? }
        }
        _ => Cause::Row(text("cause")?),
    };
    let place = record.get("geom").bytes().and_then(wkb::read_point);
    Some(Problem { kind, row: row_name("source_id", "source_key", "unit")?, cause, place })
}

/// Those of [`DERIVED`] that meet a further condition, as far as they can be read.
pub fn stored(topology: &Topology, (condition, args): (&str, Args)) -> Vec<Problem> {
    let records = Record::read(topology, &PROBLEM, (&format!("{DERIVED} AND ({condition})"), args));
    let sources = if records.is_empty() { Vec::new() } else { Source::all(topology) };
    records.iter().filter_map(|record| from_record(record, &sources)).collect()
}

/// Words all problems again, after a source has been renamed.
pub fn reword(topology: &Topology) -> Result<()> {
    let sources = Source::all(topology);
    let records = Record::read(topology, &PROBLEM, (DERIVED, vec![]));
    let found = records.iter().map(|record| from_record(record, &sources).as_ref().map(found_row));
    let found = found.collect::<Option<Vec<_>>>().ok_or_else(|| unreadable(topology))?;
    replace(topology, ("true", vec![]), [found, rejected_rows(topology, ("true", vec![]))?].concat());
    Ok(())
}

/// Lists the rows of `input_rejected` that have come, in place of those that have gone.
pub fn follow_rejected(topology: &Topology, ids: Vec<i64>) -> Result<()> {
    if !ids.is_empty() {
        let rows = rejected_rows(topology, ("id = ANY ($1)", vec![ids.clone().into()]))?;
        replace(topology, ("rejected_id = ANY ($1)", vec![ids.into()]), rows);
    }
    Ok(())
}

pub fn unreadable(topology: &Topology) -> Error {
    Error::Damaged {
        message: format!("{}.problem names a source that the topology does not have", topology.schema),
        hint: "Call eabnof.rebuild.",
    }
}

fn replace(topology: &Topology, stored: (&str, Args), rows: Vec<Vec<Value>>) {
    let mut problems = TableDiff::open(topology, &PROBLEM, stored, Mode::Write);
    problems.put(rows);
    problems.finish();
}

fn row(problem: &Problem, rejected_id: Option<i64>) -> Vec<Value> {
    let Problem { kind, row, cause, place } = problem;
    let mut record = Record::blank(&PROBLEM, 0);
    record.set("kind", kind.name());
    record.set("source", row.source.as_str());
    record.set("source_key", row.key.as_str());
    record.set("level", row.level.as_str());
    record.set("unit", row.unit.as_deref());
    record.set("volume", problem.volume());
    record.set("message", row.blamed_for(&problem.wording()));
    record.set("geom", place.map(wkb::point));
    record.set("rejected_id", rejected_id);
    if rejected_id.is_some() {
        return record.values;
    }
    record.set("source_id", row.source_id);
    if let Some(Size::Unbounded(area)) = problem.size() {
        record.set("area", area);
    }
    match cause {
        Cause::Row(cause) => record.set("cause", cause.as_str()),
        Cause::Overlap { rival, .. } => {
            record.set("other_unit", rival.unit.as_deref());
            record.set("other_source", rival.source.as_str());
            record.set("other_source_key", rival.key.as_str());
            record.set("other_source_id", rival.source_id);
        }
        Cause::Outside { level, parent, .. } => {
            record.set("parent_level", level.as_str());
            record.set("parent", parent.as_deref());
        }
    }
    record.values
}
