//! What the kernel found wrong, as problems and as rows of `problem`.

use super::input::{Input, Rejected};
use crate::problem::{Kind, Problem, RowName};
use crate::store::{Value, wkb};
use eabnof_kernel::{FootprintId, Id, Model};
use geo::CoordsIter;

/// `batch` has the positions in `input` of the footprints that gave `model`.
pub fn of_batch(model: &Model, input: &Input, batch: &[usize]) -> Vec<Problem> {
    let row = |footprint: FootprintId| input.row(batch[footprint.index()]);
    let overlaps = (model.overlaps.iter()).map(|overlap| {
        Problem::overlap(row(overlap.junior), row(overlap.senior), overlap.volume, overlap.place.lengths())
    });
    let collapsed = model.collapsed.iter().map(|&id| {
        let footprint = &input.footprints[batch[id.index()]];
        let place =
            footprint.shape.coords_iter().next().map(|c| [c.x, c.y, footprint.intervals[0].lengths()[0]]);
        let cause = "it is so thin that it closes up within the tolerance".into();
        Problem { kind: Kind::TooThin, row: row(id), cause, place, rival: None }
    });
    overlaps.chain(collapsed).collect()
}

pub fn found_row(problem: &Problem) -> Vec<Value> {
    let Problem { kind, row, cause, place, rival } = problem;
    values(kind.name(), row, cause, place.map(wkb::point), rival.as_ref())
}

pub fn rejected_row(rejected: &Rejected) -> Vec<Value> {
    values(&rejected.kind, &rejected.row, &rejected.cause, rejected.wkb.clone(), None)
}

fn values(
    kind: &str,
    row: &RowName,
    cause: &str,
    wkb: Option<Vec<u8>>,
    rival: Option<&(RowName, f64)>,
) -> Vec<Value> {
    let other = rival.map(|rival| &rival.0);
    vec![
        kind.into(),
        row.source.as_str().into(),
        row.key.as_str().into(),
        row.level.as_str().into(),
        row.unit.as_deref().into(),
        other.and_then(|other| other.unit.as_deref()).into(),
        other.map(|other| other.source.as_str()).into(),
        other.map(|other| other.key.as_str()).into(),
        rival.map(|rival| rival.1).into(),
        row.blamed_for(cause).into(),
        wkb.into(),
    ]
}
