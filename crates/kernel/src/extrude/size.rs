//! Counts the pieces that an extrusion would make, before it makes any.

use super::heights::Heights;
use crate::base::grid::{Interval, Point};
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::job::{Error, Job};
use crate::limits::PIECES;
use crate::plan::{Plan, PlanFaceId, PointId};

/// So few intervals over a face, or edges at a point, cannot multiply to much.
const FEW: usize = 32;

/// Each interval over a face of the plan counts once for each edge of that face. Where there are many, it also counts
/// once for each height that cuts it. Where many edges meet, each counts once for each height there.
pub fn check_size(plan: &Plan, heights: &Heights, job: Job) -> Result<(), Error> {
    let (limit, mut pieces) = (PIECES.of(plan.sides.len()), 0);
    let mut count = |more: usize, place: Point| {
        job.check_cancel();
        pieces += more;
        if pieces > limit { Err(Error::TooManyPieces { place, limit }) } else { Ok(()) }
    };
    let spans = |face: PlanFaceId| plan.faces[face].footprints.iter().flat_map(|&id| &heights[id]);
    let ends = |span: &Interval| [span.bottom, span.top];

    for (id, face) in plan.faces.entries() {
        let intervals: usize = face.footprints.iter().map(|&id| heights[id].len()).sum();
        count(intervals * face.rings.iter().map(Vec::len).sum::<usize>(), face.rings[0][0])?;
        if intervals > FEW {
            let cuts = distinct(spans(id).flat_map(ends));
            let below = |z: i64| cuts.partition_point(|&cut| cut < z);
            let within = |span: &Interval| below(span.top).saturating_sub(below(span.bottom) + 1);
            count(spans(id).map(within).sum(), face.rings[0][0])?;
        }
    }

    let mut edges_at: IdVec<PointId, usize> = vec![0; plan.points.len()].into();
    plan.edges.iter().flat_map(|edge| [edge.start, edge.end]).for_each(|end| edges_at[end] += 1);
    if edges_at.iter().any(|&edges| edges > FEW) {
        for (point, faces) in plan.faces_at_points().entries().filter(|(point, _)| edges_at[*point] > FEW) {
            let cuts = distinct(faces.iter().flat_map(|&face| spans(face)).flat_map(ends));
            count(cuts.len() * edges_at[point], plan.points[point])?;
        }
    }
    Ok(())
}
