//! Snaps heights to heights.
//!
//! Only footprints that meet in plan share their heights. Across a town every millimetre is
//! some roof's height, and one list for all would chain them together.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Interval, roundness};
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::input::{Footprint, FootprintId};
use crate::job::Job;
use crate::plan::Plan;
use std::cmp::Reverse;

/// The intervals of each footprint after snapping. One may have lost all its height.
pub type Heights = IdVec<FootprintId, Vec<Interval>>;

impl Heights {
    pub(crate) fn snapped(footprints: &[&Footprint], plan: &Plan, job: Job) -> Heights {
        let mut heights: Heights = footprints.iter().map(|footprint| footprint.intervals.clone()).collect();
        let marks = marks_with_near_heights(&heights, job);
        if marks.is_empty() {
            return heights;
        }
        let moved = levels(&marks, links(&marks, plan, job), job.tolerance.leash());
        for footprint in heights.ids() {
            for z in
                heights[footprint].iter_mut().flat_map(|interval| [&mut interval.bottom, &mut interval.top])
            {
                *z = marks.binary_search(&(footprint, *z)).map_or(*z, |mark| moved[mark]);
            }
        }
        heights
    }
}

/// The height that each mark moves to. Of two linked sets, the one with the rounder level draws the
/// other to it, unless that would move a mark farther than `leash`. The set that stays has no say,
/// so what it holds far away cannot matter to an edit here.
fn levels(marks: &[(FootprintId, i64)], links: impl Iterator<Item = (usize, usize)>, leash: f64) -> Vec<i64> {
    let mut sets = DisjointSets::new(marks.len());
    // The level and the range of each set, under its root.
    let mut held = Vec::from_iter(marks.iter().map(|&(_, z)| (z, Interval { bottom: z, top: z })));
    for (a, b) in links {
        let mut pair = [held[sets.root(a)], held[sets.root(b)]];
        pair.sort_by_key(|&(level, _)| (Reverse(roundness(level)), level));
        let [(level, staying), (_, moving)] = pair;
        if (level - moving.bottom).max(moving.top - level) as f64 <= leash {
            let range =
                Interval { bottom: staying.bottom.min(moving.bottom), top: staying.top.max(moving.top) };
            held[sets.join(a, b)] = (level, range);
        }
    }
    (0..marks.len()).map(|mark| held[sets.root(mark)].0).collect()
}

/// The heights of each footprint that are within the tolerance of another height, anywhere. In order.
fn marks_with_near_heights(heights: &Heights, job: Job) -> Vec<(FootprintId, i64)> {
    let marks = (heights.entries())
        .flat_map(|(id, intervals)| intervals.iter().flat_map(move |i| [(id, i.bottom), (id, i.top)]));
    let gaps = Interval::between(marks.clone().map(|mark| mark.1));
    let near =
        distinct(gaps.filter(|gap| job.tolerance.closes(gap.height())).flat_map(|gap| [gap.bottom, gap.top]));
    distinct(marks.filter(|mark| near.binary_search(&mark.1).is_ok()))
}

/// Pairs of marks that meet at a point of the plan and are within the tolerance, the closest first.
fn links(marks: &[(FootprintId, i64)], plan: &Plan, job: Job) -> impl Iterator<Item = (usize, usize)> {
    let marks_of = |footprint: FootprintId| {
        let first = |footprint: usize| marks.partition_point(|mark| mark.0.index() < footprint);
        first(footprint.index())..first(footprint.index() + 1)
    };
    let mut links = Vec::new();
    for (_, faces) in plan.faces_at_points().entries() {
        job.pulse();
        let footprints = distinct(faces.iter().flat_map(|&face| plan.faces[face].footprints.iter().copied()));
        let column = distinct(footprints.into_iter().flat_map(marks_of).map(|mark| (marks[mark].1, mark)));
        let pairs = column.windows(2).map(|pair| (pair[1].0 - pair[0].0, pair[0].0, pair[0].1, pair[1].1));
        links.extend(pairs.filter(|link| job.tolerance.closes(link.0)));
    }
    // The sort is stable, so ties stay in the order of the points and not of the footprints.
    links.sort_by_key(|link| (link.0, link.1));
    links.into_iter().map(|link| (link.2, link.3))
}
