//! The rows of the overlay, and the snapped heights, that a patch changes.

use super::Misfit;
use super::lookup::Draft;
use crate::change::input::InputRow;
use crate::change::plan::rows;
use crate::store::tables::{FOOTPRINT_EDGE, FOOTPRINT_FACE, FOOTPRINT_POINT, SNAPPED_HEIGHTS};
use crate::store::{Figure, Record, TableDelta, Topology, Value};
use eabnof_kernel::patch::{Comparison, Fate, Patch};
use eabnof_kernel::{Id, Model, PartId, Storey, Unit};
use std::collections::BTreeMap;

/// The stored rows of `_snapped_heights` of the footprints that a window had before.
pub struct Heights(Vec<Record>);

pub fn add_rows(draft: &mut Draft, patch: &Patch, unit_ids: &BTreeMap<Unit, i64>) -> Result<(), Misfit> {
    let stack = |storeys: &[Storey]| {
        let id = |unit: &Unit| unit_ids.get(unit).copied().unwrap_or_default();
        Vec::from_iter(storeys.iter().map(|storey| rows::storey(storey, id))).join(";")
    };
    for (table, changes) in
        [&FOOTPRINT_POINT, &FOOTPRINT_EDGE, &FOOTPRINT_FACE].into_iter().zip(&patch.overlay)
    {
        let stored = draft.nearby(table, changes.places());
        let mut delta = TableDelta::new(table);
        let mut revisions = Vec::new();
        for old in &changes.old {
            let record = stored.find(&old.locator)?;
            if record.get("stack").text() != Some(&stack(&old.facts)) {
                return Err(Misfit(old.locator.place()));
            }
            match &old.fate {
                Fate::Kept => {}
                Fate::Removed => delta.removed.push(record.id),
                Fate::Changed(storeys) => {
                    let mut record = record.clone();
                    record.set("stack", stack(storeys));
                    delta.changed.push(record);
                }
                Fate::Patched(revision) => revisions.push((record, revision.clone())),
            }
        }
        delta.changed.extend(draft.revise_all(Figure::Footprint, revisions)?);
        changes.new.iter().try_for_each(|(shape, _)| stored.require_none(shape))?;
        delta.added = draft
            .records(table, changes.new.iter().map(|(shape, storeys)| rows::overlay(shape, stack(storeys))));
        draft.push(delta);
    }
    Ok(())
}

impl Heights {
    /// A footprint whose stored heights are not those of the window has snapped to something beyond it.
    pub fn read(
        topology: &Topology,
        rows: &[&InputRow],
        model: &Model,
        comparison: &mut Comparison,
    ) -> Heights {
        let ids = Vec::from_iter(present(rows, model).map(|(row, _)| row.id));
        let records = Record::read(topology, &SNAPPED_HEIGHTS, ("part_id = ANY ($1)", vec![ids.into()]));
        let stored = BTreeMap::from_iter(records.iter().map(|it| (it.get("part_id").integer(), &it.values)));
        for (row, due) in present(rows, model) {
            if due.as_ref() != stored.get(&Some(row.id)).copied() {
                comparison.doubt_around(&row.part);
            }
        }
        Heights(records)
    }

    pub fn add_rows(self, draft: &mut Draft, rows: &[&InputRow], model: &Model) {
        draft.replace(&SNAPPED_HEIGHTS, &self.0, present(rows, model).filter_map(|(_, due)| due));
    }
}

/// Each footprint that has any area in the window, with its row if it needs one.
fn present<'a>(
    rows: &'a [&InputRow],
    model: &'a Model,
) -> impl Iterator<Item = (&'a InputRow, Option<Vec<Value>>)> {
    rows.iter().enumerate().filter_map(|(i, &row)| {
        let given = row.part.footprint().filter(|_| model.is_present(PartId::new(i)))?;
        Some((row, rows::snapped_heights(row.id, &given.intervals, &model.heights[PartId::new(i)])))
    })
}
