//! Finds the walls whose faces depend on what lies beyond a window.

use super::flat::{SeamId, Survey};
use super::seams::Seam;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Interval, Point};
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::extrude::{Wall, WallId};
use crate::job::Job;
use crate::plan::{Plan, PointId};
use std::collections::BTreeSet;

/// Walls that may lie in one plane, and depend on what lies beyond a window.
#[derive(Clone, Debug, PartialEq)]
pub struct CutRun {
    /// Where they meet each other.
    pub seams: Vec<Point>,
    /// Where they meet the rim.
    pub exits: Vec<Point>,
    /// The heights that they depend on.
    pub span: Interval,
}

pub fn find(
    plan: &Plan,
    walls: &IdVec<WallId, Wall>,
    seams: &[Seam],
    heights: Interval,
    job: Job,
) -> Vec<CutRun> {
    if plan.rim.is_empty() {
        return Vec::new();
    }
    let survey = Survey::new(plan, walls, seams, job);
    let is_on_rim = |point: &PointId| plan.rim.binary_search(point).is_ok();
    let is_cut_short = |span: Interval| span.grown(1).union(heights) != heights;
    let joinable =
        (0..seams.len()).filter(|&seam| !is_on_rim(&seams[seam].point) && survey.may_be_joined(seam));
    let (mut undecided, bent): (Vec<SeamId>, Vec<SeamId>) =
        joinable.partition(|&seam| survey.may_be_flat(seam));

    // A seam that is not flat by itself joins only a face of several pieces. Such a face begins at a flat seam or beyond
    // the rim, and goes on only while it is nearly straight. So a curve of many short sides is not one run.
    let at_rim = walls.ids().filter(|&wall| {
        [walls[wall].from, walls[wall].to].iter().any(is_on_rim) || is_cut_short(walls[wall].span)
    });
    let starts = distinct(survey.walls_of(&undecided).chain(at_rim));
    for is_forward in [true, false] {
        let ends = |wall: WallId| {
            if is_forward { [walls[wall].from, walls[wall].to] } else { [walls[wall].to, walls[wall].from] }
        };
        let across = |seam: SeamId| {
            if is_forward {
                [seams[seam].before, seams[seam].after]
            } else {
                [seams[seam].after, seams[seam].before]
            }
        };
        let onward = Groups::new(walls.len(), bent.iter().map(|&seam| (across(seam)[0], seam)));
        for &start in &starts {
            let mut reached = vec![(start, Vec::from(ends(start).map(|point| plan.points[point])))];
            let mut seen = BTreeSet::from([start]);
            while let Some((wall, path)) = reached.pop() {
                job.check_cancel();
                for &seam in &onward[wall] {
                    undecided.push(seam);
                    let next = across(seam)[1];
                    let end = plan.points[ends(next)[1]];
                    let is_straight =
                        path.iter().all(|it| it.distance_to(path[0], end) <= 4.0 * job.tolerance.reach());
                    if is_straight && starts.binary_search(&next).is_err() && seen.insert(next) {
                        reached.push((next, [&path[..], &[end]].concat()));
                    }
                }
            }
        }
    }

    let runs = survey.runs(&distinct(undecided)).into_iter().map(|run| {
        let ends = survey.walls_of(&run).flat_map(|wall| [walls[wall].from, walls[wall].to]);
        let span = survey.walls_of(&run).map(|wall| walls[wall].span).reduce(Interval::union);
        CutRun {
            seams: distinct(run.iter().map(|&seam| plan.points[seams[seam].point])),
            exits: distinct(ends.filter(is_on_rim).map(|point| plan.points[point])),
            span: span.expect("a run has a wall"),
        }
    });
    runs.filter(|run| !run.exits.is_empty() || is_cut_short(run.span)).collect()
}

/// The faces that a node would crease, given the pieces of each face as they are, and as they would be with a node at every seam.
/// Such creases pass from storey to storey, and so may come from any height.
pub fn creased(
    plan: &Plan,
    walls: &IdVec<WallId, Wall>,
    mut faces: [DisjointSets<WallId>; 2],
) -> Option<CutRun> {
    let roots: IdVec<WallId, _> = walls.ids().map(|wall| faces.each_mut().map(|it| it.root(wall))).collect();
    let differing = BTreeSet::from_iter(roots.iter().filter(|[now, then]| now != then).flatten());
    let creased = walls.ids().filter(|&wall| roots[wall].iter().any(|root| differing.contains(root)));
    let seams =
        distinct(creased.flat_map(|wall| [walls[wall].from, walls[wall].to]).map(|it| plan.points[it]));
    (!seams.is_empty()).then_some(CutRun { seams, exits: Vec::new(), span: Interval::UNBOUNDED })
}
