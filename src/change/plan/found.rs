//! What the kernel finds: a model, and the problems of its rows.

use crate::change::input::{Input, InputRow};
use crate::problem::{Cause, Kind, Problem};
use eabnof_kernel::{Excess, Flaw, Footprint, Id, Job, Model, PartId, Point3, Unit, UnitPart};
use geo::CoordsIter;
use std::collections::BTreeMap;

pub struct Found {
    pub model: Model,
    /// Each with the unit at fault and the one that it gives way to, or else with that first unit twice.
    pub problems: Vec<([Unit; 2], Problem)>,
}

impl Found {
    /// `rows` are of `input`, and gave `model`. Only a unit that `is_whole` there is held against its parent. Any thread may run this.
    pub fn of(
        input: &Input,
        rows: &[&InputRow],
        model: Model,
        is_whole: impl Fn(Unit) -> bool,
        job: Job,
    ) -> Found {
        let row = |part: PartId| rows[part.index()];
        let overlaps = model.overlaps.iter().map(|overlap| {
            let pair = [overlap.junior, overlap.senior].map(row);
            let [junior, senior] = pair.map(|row| input.origin(row));
            let cause = Cause::Overlap { rival: senior, size: overlap.size };
            let place = Some(overlap.place.lengths());
            (pair.map(|row| row.part.unit()), Problem { kind: Kind::Overlap, row: junior, cause, place })
        });
        let collapsed = model.collapsed.iter().map(|&id| {
            let place = match &row(id).part {
                UnitPart::Footprint(Footprint { shape, intervals, .. }) => shape
                    .coords_iter()
                    .next()
                    .map(|c| [c.x, c.y, intervals[0].finite_lengths()[0].unwrap_or(0.0)]),
                UnitPart::Body(body) => body.corners().min().map(Point3::lengths),
            };
            let cause = "it is so thin that it closes up within the tolerance";
            ([row(id).part.unit(); 2], Problem::new(Kind::TooThin, input.origin(row(id)), cause, place))
        });
        let refused = model.refused.iter().map(|refusal| {
            let kind = match refusal.flaw {
                Flaw::Open(_) | Flaw::Tangled(..) | Flaw::Ambiguous(_) => Kind::BadGeometry,
                Flaw::Unresolved(_) | Flaw::Crowded(_) => Kind::Unresolved,
                Flaw::PastLimit(_) => Kind::PastLimit,
            };
            let (row, cause, place) =
                (row(refusal.part), refusal.flaw.to_string(), Some(refusal.flaw.place().lengths()));
            ([row.part.unit(); 2], Problem::new(kind, input.origin(row), cause, place))
        });
        let whole = Vec::from_iter(rows.iter().copied().filter(|row| is_whole(row.part.unit())));
        let outside = outside_parents(input, &whole, &model, job);
        let problems = Vec::from_iter(overlaps.chain(collapsed).chain(refused).chain(outside));
        Found { model, problems }
    }
}

/// Each unit that breaks the rule of its level is blamed on its first row.
fn outside_parents(input: &Input, rows: &[&InputRow], model: &Model, job: Job) -> Vec<([Unit; 2], Problem)> {
    let ruled =
        rows.iter().rev().filter_map(|&row| Some((row.part.unit(), (row, input.within(&row.name.level)?))));
    let ruled = BTreeMap::from_iter(ruled).into_iter().filter(|(unit, _)| model.units.contains_key(unit));
    let problems = ruled.filter_map(|(unit, (row, within))| {
        let Excess { parent, size, place } =
            model.excess(unit, |other| other != Unit::FRAME && input.name(other).level == within, job)?;
        let parent = parent.map(|parent| input.name(parent).unit.clone());
        let cause = Cause::Outside { level: within.into(), parent, size };
        let place = Some(place.lengths());
        Some(([unit; 2], Problem { kind: Kind::OutsideParent, row: input.origin(row), cause, place }))
    });
    problems.collect()
}
