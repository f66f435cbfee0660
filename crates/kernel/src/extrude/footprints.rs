//! The non-overlapping footprints with their intervals, propagated from faces to edges to points.

use super::stacks::Stacks;
use crate::base::grid::{Interval, Point};
use crate::base::groups::distinct;
use crate::input::Unit;
use crate::job::Job;
use crate::plan::{Plan, PlanFaceId};

/// A split interval.
#[derive(Clone, Debug, PartialEq)]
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
    pub storeys: Vec<Storey>,
}

impl<G> PlanFeature<G> {
    /// The units of each storey in turn.
    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.storeys.iter().flat_map(|storey| &storey.units)
    }
}

/// The overlay of all footprints.
#[derive(Clone, Debug, PartialEq)]
pub struct Footprints {
    /// As rings, the outer one first.
    pub faces: Vec<PlanFeature<Vec<Vec<Point>>>>,
    /// From the smaller end to the larger.
    pub edges: Vec<PlanFeature<[Point; 2]>>,
    /// Their intervals are the node columns.
    pub points: Vec<PlanFeature<Point>>,
}

impl Footprints {
    pub(crate) fn propagate(plan: &Plan, stacks: &Stacks, job: Job) -> Footprints {
        let faces =
            (plan.faces.entries()).filter_map(|(id, face)| feature(face.rings.clone(), &[id], stacks, job));
        let edges = plan.edges.iter().filter_map(|edge| {
            let beside: Vec<_> = edge.borders().map(|border| border.0).collect();
            feature([plan.points[edge.start], plan.points[edge.end]], &beside, stacks, job)
        });
        let around = plan.faces_at_points();
        let points =
            around.entries().filter_map(|(point, faces)| feature(plan.points[point], faces, stacks, job));
        Footprints { faces: faces.collect(), edges: edges.collect(), points: points.collect() }
    }
}

fn feature<G>(geometry: G, faces: &[PlanFaceId], stacks: &Stacks, job: Job) -> Option<PlanFeature<G>> {
    job.pulse();
    let faces = faces.iter().copied().map(Some);
    let storeys = stacks.splits(faces.clone()).map(|span| {
        let cells = faces.clone().filter_map(|face| stacks.above(face, span.bottom));
        Storey { span, units: distinct(cells.flat_map(|cell| stacks.units(cell)).copied()) }
    });
    let storeys: Vec<Storey> = storeys.filter(|storey| !storey.units.is_empty()).collect();
    (!storeys.is_empty()).then_some(PlanFeature { geometry, storeys })
}
