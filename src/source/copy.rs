//! Keeps the topology's copy of a source.

use super::{Reader, Selection, Source};
use crate::problem::Problem;
use crate::store::tables::{INPUT_FOOTPRINT, INPUT_REJECTED};
use crate::store::{Difference, Finding, Mode, Sync, Topology, Value, wkb};
use eabnof_kernel::Watcher;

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
) -> Copied {
    topology.progress.stage("reading");
    let mut footprints = Sync::open(topology, &INPUT_FOOTPRINT, source.rows(selection), mode);
    let mut rejected = Sync::open(topology, &INPUT_REJECTED, source.rows(selection), mode);
    let mut bad_rows = Vec::new();

    let good_rows = reader.rows(topology, selection).enumerate().filter_map(|(i, row)| {
        topology.progress.count(i, None);
        match row.check(topology.tolerance) {
            Ok(intervals) => {
                let [bottoms, tops] =
                    [0, 1].map(|end| Value::array(intervals.iter().map(|span| span.lengths()[end])));
                let level = source.level.as_str();
                Some(vec![
                    source.id.into(),
                    level.into(),
                    row.unit.into(),
                    bottoms,
                    tops,
                    row.wkb.ok().into(),
                    row.key.into(),
                ])
            }
            Err((kind, cause)) => {
                let place = row.place();
                bad_rows.push(Problem {
                    kind,
                    row: source.row(row.key, row.unit),
                    cause,
                    place,
                    rival: None,
                });
                None
            }
        }
    });
    footprints.put(good_rows);
    let rejected_ids = rejected.put(bad_rows.iter().map(|Problem { kind, row, cause, place, .. }| {
        let (level, key) = (row.level.as_str(), row.key.as_str());
        let place = place.map(wkb::point);
        vec![
            source.id.into(),
            level.into(),
            row.unit.clone().into(),
            kind.name().into(),
            cause.as_str().into(),
            place.into(),
            key.into(),
        ]
    }));

    let mut findings = Vec::new();
    for mut sync in [footprints, rejected] {
        findings
            .extend(sync.finish().into_iter().filter_map(|difference| stale_row(source, &sync, difference)));
    }
    Copied { bad_rows, rejected_ids, findings }
}

fn stale_row(source: &Source, sync: &Sync, difference: Difference) -> Option<Finding> {
    let (row, state) = match difference {
        Difference::Missing(row) => (row, "is not in the topology as it now stands"),
        Difference::Surplus(id) => (sync.stored_row(id)?, "has changed or gone since it was loaded"),
        Difference::Changed(..) if source.key_name.is_empty() => return None,
        Difference::Changed(_, row) => (row, "was loaded under another key"),
    };
    let [key, unit] =
        ["source_key", "unit"].map(|column| sync.table().value(&row, column).map(Value::to_string));
    let key = key?;
    let message = format!("{} {state}; call eabnof.extrude again", source.row(key, unit).long());
    Some(Finding::on_row("source", message, sync.table(), &row))
}
