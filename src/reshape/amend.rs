//! Gives the rows of untracked sources stand-ins. See `source::amendments` for how long they last.

use super::cutter::{Cutter, Shape};
use crate::change::InputRow;
use crate::error::Result;
use crate::source::interval_values;
use crate::store::tables::{INPUT_BODY, INPUT_FOOTPRINT};
use crate::store::{Mode, Name, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Footprint, UnitPart};
use std::collections::{HashMap, HashSet};

/// Without a cutter, all parts go to the first name, and a row whose pieces are all among them is whole again.
pub fn replace(
    topology: &Topology,
    parts: &[InputRow],
    into: &[Name],
    cutter: Option<&Cutter>,
) -> Result<()> {
    let ids = Vec::from_iter(parts.iter().map(|part| part.id));
    let sql = include_str!("../../sql/queries/withdraw_parts.sql");
    let origins: HashMap<i64, i64> =
        topology.write(sql, vec![ids.into()], |row| (row.get(0), row.get(1))).into_iter().collect();
    let origin = |part: &InputRow| origins.get(&part.id).copied().unwrap_or(part.id);

    let mut parts = parts.to_vec();
    if cutter.is_none() {
        let whole = InputRow::read(
            topology,
            ("id = ANY ($1)", vec![Vec::from_iter(parts.iter().map(origin)).into()]),
        )?;
        let ids: HashSet<i64> = whole.iter().map(|row| row.id).collect();
        parts.retain(|part| !ids.contains(&origin(part)));
        parts.extend(whole);
    }
    for part in &parts {
        let sides = cutter.map_or(Ok([Some(Shape::Whole), None]), |cutter| cutter.cut(&part.part))?;
        for (shape, name) in sides.into_iter().zip(into).filter_map(|(shape, name)| Some((shape?, name))) {
            if !(matches!(shape, Shape::Whole) && origin(part) == part.id && part.name == *name) {
                let id = insert(topology, part, name, shape);
                topology.execute("INSERT INTO @topology@.input_amendment VALUES ($1, $2)", || {
                    vec![id.into(), origin(part).into()]
                });
            }
        }
    }
    Ok(())
}

/// Returns the id as an [`InputRow`] has it.
fn insert(topology: &Topology, part: &InputRow, name: &Name, shape: Shape) -> i64 {
    let (intervals, geom) = match (shape, &part.part) {
        (Shape::Body(faces), _) => (None, wkb::polygons(&faces)),
        (_, UnitPart::Body(body)) => (None, wkb::polygons(&body.faces)),
        (Shape::Plan(plan), UnitPart::Footprint(footprint)) => {
            (Some(footprint.intervals.clone()), wkb::multipolygon(&plan))
        }
        (Shape::Heights(intervals), UnitPart::Footprint(footprint)) => {
            (Some(intervals), wkb::multipolygon(&footprint.shape))
        }
        (Shape::Whole, UnitPart::Footprint(Footprint { shape, intervals, .. })) => {
            (Some(intervals.clone()), wkb::multipolygon(shape))
        }
    };
    let mut row: Vec<Value> =
        vec![(-part.source_id).into(), name.level.as_str().into(), name.unit.as_str().into()];
    row.extend(intervals.iter().flat_map(|intervals| interval_values(intervals)));
    row.extend([geom.into(), part.key.as_str().into()]);
    let (table, sign) = if intervals.is_some() { (&INPUT_FOOTPRINT, 1) } else { (&INPUT_BODY, -1) };
    sign * TableDiff::open(topology, table, ("false", vec![]), Mode::Write).put([row])[0]
}
