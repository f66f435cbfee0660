//! Merges the faces of the plan into the outline of each unit, seen from above.

use super::straighten::straighten;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point;
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::base::rings::start_at_smallest;
use crate::extrude::Stacks;
use crate::input::Unit;
use crate::job::Job;
use crate::plan::{Plan, PlanFaceId, polygon};
use std::collections::BTreeMap;

/// Polygons, each as rings with the outer one first.
type Outline = Vec<Vec<Vec<Point>>>;

/// `corners` gives the places, in order, of a unit's nodes. Its outline keeps those, and loses
/// the vertices that only other storeys put there.
pub fn outlines(
    plan: &Plan,
    stacks: &Stacks,
    corners: impl Fn(Unit) -> Vec<Point>,
    job: Job,
) -> BTreeMap<Unit, Outline> {
    let covers = plan.faces.ids().flat_map(|face| {
        distinct(stacks.over(Some(face)).flat_map(|cell| stacks.units(cell)))
            .into_iter()
            .filter(|&&unit| unit != Unit::FRAME)
            .map(move |&unit| (face, unit))
    });
    let covers: IdVec<usize, (PlanFaceId, Unit)> = covers.collect();
    let over =
        Groups::new(plan.faces.len(), covers.entries().map(|(cover, &(face, unit))| (face, (unit, cover))));

    let mut pieces = DisjointSets::new(covers.len());
    let mut borders = Vec::new();
    for edge in plan.edges.iter() {
        job.check_cancel();
        for (face, (from, to)) in edge.borders() {
            for (_, cover, twin) in edge.across(face, &over) {
                match twin {
                    Some(twin) => _ = pieces.join(cover, twin),
                    None => borders.push((cover, (plan.points[from], plan.points[to]))),
                }
            }
        }
    }
    let borders =
        Groups::new(covers.len(), borders.into_iter().map(|(cover, step)| (pieces.root(cover), step)));
    let mut outlines = BTreeMap::<Unit, Outline>::new();
    for (cover, border) in borders.entries() {
        outlines.entry(covers[cover].1).or_default().push(polygon(border.iter().copied()));
    }
    for (&unit, outline) in &mut outlines {
        job.check_cancel();
        thin_out(outline, &corners(unit), job);
        for rings in outline.iter_mut() {
            rings.iter_mut().for_each(|ring| start_at_smallest(ring));
            rings[1..].sort_unstable();
        }
        outline.sort_unstable();
    }
    outlines
}

fn thin_out(outline: &mut Outline, corners: &[Point], job: Job) {
    let mut all: Vec<Point> = outline.iter().flatten().flatten().copied().collect();
    all.sort_unstable();
    let touches = all.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]);
    let mut kept = distinct(corners.iter().copied().chain(touches));

    let mut chains = Vec::new();
    let mut starts = Vec::new();
    for ring in outline.iter().flatten() {
        let is_kept = |point: &Point| kept.binary_search(point).is_ok();
        let start = ring.iter().position(is_kept).unwrap_or(0);
        starts.push(ring[start]);
        let mut chain = vec![ring[start]];
        for &point in ring[start + 1..].iter().chain(&ring[..=start]) {
            chain.push(point);
            if is_kept(&point) || point == ring[start] {
                chains.push(std::mem::replace(&mut chain, vec![point]));
            }
        }
    }
    kept = distinct(kept.into_iter().chain(starts).chain(straighten(&chains, |point| point, job)));
    outline.iter_mut().flatten().for_each(|ring| ring.retain(|point| kept.binary_search(point).is_ok()));
}
