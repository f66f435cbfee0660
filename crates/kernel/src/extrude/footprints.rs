//! The non-overlapping footprints with their intervals, propagated from faces to edges to points.

use super::climb::{Climb, split};
use super::stacks::Stacks;
use crate::base::grid::{Interval, Point};
use crate::base::id::{IdVec, id};
use crate::input::Unit;
use crate::job::Job;
use crate::plan::{Plan, PlanFaceId};
use foldhash::HashMap;

id! {
    /// A place in [`Footprints::storeys`].
    StoreyId
}

/// A split interval.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Storey {
    /// Its heights.
    pub span: Interval,
    /// The units that fill it or, on an edge or a point, touch it. In order.
    pub units: Vec<Unit>,
}

/// A face, edge or point of the overlay, with what stands on it.
#[derive(Clone, Debug, PartialEq)]
pub struct PlanFeature<G> {
    /// Its place.
    pub geometry: G,
    /// From the lowest up; never empty.
    pub storeys: Vec<StoreyId>,
}

/// The overlay of all footprints.
#[derive(Clone, Debug, PartialEq)]
pub struct Footprints {
    /// Each once. Under a tower, thousands of features have the same.
    pub storeys: IdVec<StoreyId, Storey>,
    /// As rings, the outer one first.
    pub faces: Vec<PlanFeature<Vec<Vec<Point>>>>,
    /// From the smaller end to the larger.
    pub edges: Vec<PlanFeature<[Point; 2]>>,
    /// Their intervals are the node columns.
    pub points: Vec<PlanFeature<Point>>,
}

struct Propagation<'a> {
    stacks: &'a Stacks,
    job: Job<'a>,
    storeys: IdVec<StoreyId, Storey>,
    known: HashMap<Storey, StoreyId>,
    climbs: Vec<Climb<'a>>,
    /// The one that is being looked up.
    storey: Storey,
}

impl Footprints {
    pub(crate) fn propagate(plan: &Plan, stacks: &Stacks, job: Job) -> Footprints {
        let (storeys, known, climbs) = Default::default();
        let storey = Storey { span: Interval::UNBOUNDED, units: Vec::new() };
        let mut all = Propagation { stacks, job, storeys, known, climbs, storey };
        let faces = plan.faces.entries().filter_map(|(id, face)| all.feature(face.rings.clone(), [id]));
        let faces = faces.collect();
        let edges = plan.edges.iter().filter_map(|edge| {
            let ends = [plan.points[edge.start], plan.points[edge.end]];
            all.feature(ends, edge.borders().map(|border| border.0))
        });
        let (edges, around) = (edges.collect(), plan.faces_at_points());
        let points = (around.entries())
            .filter_map(|(point, faces)| all.feature(plan.points[point], faces.iter().copied()));
        Footprints { points: points.collect(), storeys: all.storeys, faces, edges }
    }
}

impl Propagation<'_> {
    fn feature<G>(
        &mut self,
        geometry: G,
        faces: impl IntoIterator<Item = PlanFaceId>,
    ) -> Option<PlanFeature<G>> {
        self.job.check_cancel();
        let Propagation { stacks, storeys, known, climbs, storey, .. } = self;
        climbs.clear();
        climbs.extend(faces.into_iter().map(|face| stacks.climb(Some(face))));
        let mut ids = Vec::new();
        split(climbs, |span, climbs| {
            storey.span = span;
            storey.units.clear();
            for &unit in climbs.iter().filter_map(|climb| climb.cell).flat_map(|cell| stacks.units(cell)) {
                if storey.units.last() != Some(&unit) && unit != Unit::FRAME {
                    storey.units.push(unit);
                }
            }
            if storey.units.is_empty() {
                return;
            }
            storey.units.sort_unstable();
            storey.units.dedup();
            ids.push(match known.get(storey) {
                Some(&id) => id,
                None => *known.entry(storey.clone()).or_insert(storeys.push(storey.clone())),
            });
        });
        (!ids.is_empty()).then_some(PlanFeature { geometry, storeys: ids })
    }
}
