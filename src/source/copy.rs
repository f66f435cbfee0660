//! Keeps the topology's copy of a source.

use super::{Reader, Selection, Source, on_ground};
use crate::error::Result;
use crate::problem::Problem;
use crate::store::tables::INPUT_REJECTED;
use crate::store::{Difference, Finding, Mode, Sync, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Interval, Watcher};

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

/// The same. While both are in the copy, shows the ids of the good rows that come and of those that go.
pub fn copy_and_show(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    selection: Option<&Selection>,
    mode: Mode,
    show: &mut dyn FnMut(Vec<i64>) -> Result<()>,
) -> Result<Copied> {
    topology.progress.stage("reading");
    let mut good = Sync::open(topology, source.kind.table(), source.rows(selection), mode);
    let (condition, args) = source.bad_rows(selection);
    let mut rejected = Sync::open(topology, &INPUT_REJECTED, (&condition, args), mode);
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
    show(good.changes.iter().map(|&place| ids[place]).chain(good.unclaimed()).collect())?;
    let rejected_ids = rejected.put(bad_rows.iter().map(rejected_row));

    let mut findings = Vec::new();
    for mut sync in [good, rejected] {
        findings
            .extend(sync.finish().into_iter().filter_map(|difference| stale_row(source, &sync, difference)));
    }
    Ok(Copied { bad_rows, rejected_ids, findings })
}

/// The `bottoms` and `tops` of `input_footprint`.
pub fn interval_values(intervals: &[Interval]) -> [Value; 2] {
    [0, 1].map(|end| Value::array(intervals.iter().map(|span| span.lengths()[end])))
}

/// The row of `input_rejected` that records a problem.
pub fn rejected_row(Problem { kind, row, cause, place, .. }: &Problem) -> Vec<Value> {
    vec![
        row.source_id.into(),
        row.level.as_str().into(),
        row.unit.clone().into(),
        kind.name().into(),
        cause.as_str().into(),
        place.map(wkb::point).into(),
        row.key.as_str().into(),
    ]
}

fn stale_row(source: &Source, sync: &Sync, difference: Difference) -> Option<Finding> {
    let (row, state) = match difference {
        Difference::Missing(row) => (row, "is not in the topology as it now stands"),
        Difference::Surplus(id) if source.is_on_ground => {
            (sync.stored_row(id)?, "or the ground under it has changed since it was loaded")
        }
        Difference::Surplus(id) => (sync.stored_row(id)?, "has changed or gone since it was loaded"),
        Difference::Changed(..) if source.key_name.is_empty() => return None,
        Difference::Changed(_, row) => (row, "was loaded under another key"),
    };
    let [key, unit] =
        ["source_key", "unit"].map(|column| sync.table().value(&row, column).map(Value::to_string));
    let key = key?;
    let remedy = if source.is_drawn { "rebuild".into() } else { format!("{} again", source.kind.loader()) };
    let message = format!("{} {state}; call eabnof.{remedy}", source.row(key, unit).long());
    Some(Finding::on_row("source", message, sync.table(), &row))
}
