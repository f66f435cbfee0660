//! Splits the intervals over each face of the plan, so that each piece has one set of units.

use super::climb::Climb;
use super::heights::Heights;
use super::overlaps::Contests;
use crate::base::grid::Interval;
use crate::base::id::{Id, IdVec, id};
use crate::input::{Footprint, FootprintId, Unit};
use crate::job::{Error, Job};
use crate::limits::RIVALRIES;
use crate::plan::{Plan, PlanFaceId};
use foldhash::{HashMap, HashMapExt};
use std::ops::Range;

id!(CellId);
id!(LabelId);

/// A prism over one face of the plan, as tall as its set of units stays the same.
#[derive(Clone, Copy)]
pub struct Cell {
    pub span: Interval,
    pub label: LabelId,
}

/// One interval of one footprint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Claim {
    pub unit: Unit,
    pub footprint: FootprintId,
    pub span: Interval,
}

/// The cells over each face, from the lowest up.
#[derive(Default)]
pub struct Stacks {
    pub cells: IdVec<CellId, Cell>,
    /// Sets of units, each in order and with one unit a level.
    pub labels: IdVec<LabelId, Vec<Unit>>,
    ranges: IdVec<PlanFaceId, Range<usize>>,
}

impl Stacks {
    /// Where units of one level claim the same space, the lowest rank gets it, and `contests` is told.
    /// An unbounded claim counts only where there is no other.
    pub fn split(
        footprints: &[&Footprint],
        heights: &Heights,
        plan: &Plan,
        contests: &mut Contests,
        job: Job,
    ) -> Result<Stacks, Error> {
        let limit = RIVALRIES.of(footprints.len());
        let mut stacks = Stacks::default();
        let mut known = HashMap::new();
        let (mut active, mut units) = (Vec::<Claim>::new(), Vec::new());
        for (face, plan_face) in plan.faces.entries() {
            let claims = plan_face.footprints.iter().flat_map(|&footprint| {
                let unit = footprints[footprint.index()].unit;
                heights[footprint].iter().map(move |&span| Claim { unit, footprint, span })
            });
            let mut claims: Vec<Claim> = claims.collect();
            claims.sort_unstable_by_key(|claim| claim.span);
            let mut waiting = claims.iter().peekable();
            let first = stacks.cells.len();
            active.clear();
            for span in Interval::between(claims.iter().flat_map(|c| [c.span.bottom, c.span.top])) {
                job.check_cancel();
                active
                    .extend(std::iter::from_fn(|| waiting.next_if(|claim| claim.span.bottom <= span.bottom)));
                active.retain(|claim| claim.span.top > span.bottom);
                let precedence = |claim: &Claim| (claim.unit.level, claim.span == Interval::UNBOUNDED);
                active.sort_by_key(|claim| (precedence(claim), *claim));
                units.clear();
                for rivals in active.chunk_by(|a, b| a.unit.level == b.unit.level) {
                    units.push(rivals[0].unit);
                    let equals = rivals.partition_point(|claim| precedence(claim) == precedence(&rivals[0]));
                    contests.record(plan, face, span, &rivals[..equals]);
                }
                if contests.pairs > limit {
                    return Err(Error::TooManyRivalries { place: plan_face.rings[0][0], limit });
                }
                if units.is_empty() {
                    continue;
                }
                let label = match known.get(&units) {
                    Some(&label) => label,
                    None => *known.entry(units.clone()).or_insert(stacks.labels.push(units.clone())),
                };
                stacks.pile(first, Cell { span, label });
            }
            stacks.ranges.push(first..stacks.cells.len());
        }
        Ok(stacks)
    }

    /// The cells as far as they lie within these heights.
    pub fn clipped(&self, heights: Interval) -> Stacks {
        let mut clipped = Stacks { labels: self.labels.clone(), ..Stacks::default() };
        for range in self.ranges.iter() {
            let first = clipped.cells.len();
            for cell in (*self.cells)[range.clone()].iter().filter(|cell| cell.span.shared(heights) > 0) {
                clipped.cells.push(Cell { span: cell.span.intersection(heights), ..*cell });
            }
            clipped.ranges.push(first..clipped.cells.len());
        }
        clipped
    }

    /// Adds a cell to the stack that begins at `first`, or makes the top one taller.
    fn pile(&mut self, first: usize, cell: Cell) {
        let count = self.cells.len();
        match self.cells.last_mut().filter(|_| count > first) {
            Some(top) if top.label == cell.label && top.span.top == cell.span.bottom => {
                top.span.top = cell.span.top
            }
            _ => _ = self.cells.push(cell),
        }
    }

    /// The cells over a face. There are none where there is no face.
    pub fn over(&self, face: Option<PlanFaceId>) -> impl Iterator<Item = CellId> + Clone + use<> {
        face.map_or(0..0, |face| self.ranges[face].clone()).map(CellId::new)
    }

    /// Begins under the stack over a face.
    pub fn climb(&self, face: Option<PlanFaceId>) -> Climb<'_> {
        let range = face.map_or(0..0, |face| self.ranges[face].clone());
        Climb::new(&(*self.cells)[range.clone()], CellId::new(range.start))
    }

    pub fn units(&self, cell: CellId) -> &[Unit] {
        &self.labels[self.cells[cell].label]
    }
}
