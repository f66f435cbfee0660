//! Keeps the topology's copy of a source.

use super::{Reader, Selection, Source, on_ground};
use crate::error::Result;
use crate::problem::Problem;
use crate::store::tables::INPUT_REJECTED;
use crate::store::{Difference, Finding, Mode, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Interval, Watcher};

/// The ids of the good rows that go and come. One that only has a new key is among both.
pub struct Changed {
    pub gone: Vec<i64>,
    pub came: Vec<i64>,
}

impl Changed {
    /// `ids` are those of the rows that it was last given.
    pub fn of(diff: &TableDiff, ids: &[i64]) -> Changed {
        let rekeyed = diff.changes.iter().filter(|(_, was_stored)| *was_stored).map(|&(place, _)| ids[place]);
        let came = diff.changes.iter().map(|&(place, _)| ids[place]).collect();
        Changed { gone: diff.unclaimed().chain(rekeyed).collect(), came }
    }
}

pub struct Copied {
    /// As they come.
    pub bad_rows: Vec<Problem>,
    /// The id of each of those in `input_rejected`.
    pub rejected_ids: Vec<i64>,
    /// What a check found.
    pub findings: Vec<Finding>,
}

/// Brings the copy of some rows or of all up to date, or finds where it is not.
pub fn copy(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    selection: Option<&Selection>,
    mode: Mode,
) -> Result<Copied> {
    copy_and_show(topology, source, reader, selection, mode, &mut |_| Ok(()))
}

/// The same. While both are in the copy, shows the good rows that come and those that go.
pub fn copy_and_show(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    selection: Option<&Selection>,
    mode: Mode,
    show: &mut dyn FnMut(Changed) -> Result<()>,
) -> Result<Copied> {
    topology.progress.stage("reading");
    let mut good = TableDiff::open(topology, source.kind.table(), source.rows(selection), mode);
    let (condition, args) = source.bad_rows(selection);
    let mut rejected = TableDiff::open(topology, &INPUT_REJECTED, (&condition, args), mode);
    let mut bad_rows = Vec::new();

    let mut checked = reader.rows(topology, selection).enumerate().map(|(i, mut row)| {
        topology.progress.count(i, None);
        if source.is_on_ground && source.mapping.bottom.is_none() {
            on_ground::ignore_z(&mut row);
        }
        let verdict = row.check(topology.tolerance, reader.names_units());
        (row, verdict)
    });
    let lifted =
        if source.is_on_ground { on_ground::lift(topology, checked.by_ref().collect())? } else { Vec::new() };
    let good_rows = lifted.into_iter().chain(checked).filter_map(|(row, verdict)| match verdict {
        Ok(intervals) => {
            let mut values = vec![source.id.into(), source.level.as_str().into(), row.unit.into()];
            values.extend(intervals.iter().flat_map(|intervals| interval_values(intervals)));
            values.extend([row.wkb.ok().into(), row.key.into()]);
            Some(values)
        }
        Err((kind, cause)) => {
            let place = row.place();
            bad_rows.push(Problem::new(kind, source.row(row.key, row.unit), cause, place));
            None
        }
    });
    let ids = good.put(good_rows);
    show(Changed::of(&good, &ids))?;
    let rejected_ids = rejected.put(bad_rows.iter().map(rejected_row));

    let differences = [good, rejected].into_iter().flat_map(|diff| diff.finish().differences(topology));
    let findings = differences.filter_map(|difference| stale_row(source, difference)).collect();
    Ok(Copied { bad_rows, rejected_ids, findings })
}

/// The `bottoms` and `tops` of `input_footprint`.
pub fn interval_values(intervals: &[Interval]) -> [Value; 2] {
    [0, 1].map(|end| Value::array(intervals.iter().map(|span| span.lengths()[end])))
}

/// The row of `input_rejected` that records a problem.
pub fn rejected_row(problem @ Problem { kind, row, place, .. }: &Problem) -> Vec<Value> {
    vec![
        row.source_id.into(),
        row.level.as_str().into(),
        row.unit.clone().into(),
        kind.name().into(),
        problem.wording().into(),
        place.map(wkb::point).into(),
        row.key.as_str().into(),
    ]
}

fn stale_row(source: &Source, difference: Difference) -> Option<Finding> {
    let (row, state) = match difference {
        Difference::Missing(row) => (row, "is not in the topology as it now stands"),
        Difference::Surplus(row) if source.is_on_ground => {
            (row, "or the ground under it has changed since it was loaded")
        }
        Difference::Surplus(row) => (row, "has changed or gone since it was loaded"),
        Difference::Changed(..) if source.key_name.is_empty() => return None,
        Difference::Changed(_, row) => (row, "was loaded under another key"),
    };
    let [key, unit] = ["source_key", "unit"].map(|column| row.get(column).text().map(String::from));
    let key = key?;
    let remedy = if source.is_drawn { "rebuild".into() } else { format!("{} again", source.kind.loader()) };
    let message = format!("{} {state}; call eabnof.{remedy}", source.row(key, unit).long());
    Some(Finding::on_row("source", message, &row))
}
