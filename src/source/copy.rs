//! Keeps the topology's copy of a source.

use super::{Reader, Source};
use crate::problem::Problem;
use crate::store::tables::{INPUT_FOOTPRINT, INPUT_REJECTED};
use crate::store::{Difference, Finding, Mode, Sync, Topology, Value, wkb};
use eabnof_kernel::Watcher;

/// Brings the copy up to date, or finds where it is not. Also returns the bad rows, as they come.
pub fn copy(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    mode: Mode,
) -> (Vec<Problem>, Vec<Finding>) {
    topology.progress.stage("reading");
    let own = format!("source_id = {}", source.id);
    let mut footprints = Sync::open(topology, &INPUT_FOOTPRINT, &own, mode);
    let mut rejected = Sync::open(topology, &INPUT_REJECTED, &own, mode);
    let mut bad_rows = Vec::new();

    let good_rows = reader.rows(topology).enumerate().filter_map(|(i, row)| {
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
    rejected.put(bad_rows.iter().map(|Problem { kind, row, cause, place, .. }| {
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
    (bad_rows, findings)
}

fn stale_row(source: &Source, sync: &Sync, difference: Difference) -> Option<Finding> {
    let (row, state) = match difference {
        Difference::Missing(row) => (row, "is not in the topology as it now stands"),
        Difference::Surplus(id) => (sync.stored_row(id)?, "has changed or gone since it was loaded"),
        Difference::Changed(..) if source.key_name.is_empty() => return None,
        Difference::Changed(_, row) => (row, "was loaded under another key"),
    };
    let key = sync.table().value(&row, "source_key")?.to_string();
    let message = format!("{} {state}; call eabnof.extrude again", source.row(key, None).long());
    Some(Finding::on_row("source", message, sync.table(), &row))
}
