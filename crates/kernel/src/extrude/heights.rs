//! Snaps heights to heights.
//!
//! Only footprints that meet in plan share their heights. Across a town every millimetre is
//! some roof's height, and one list for all would chain them together.

use crate::base::grid::{Interval, roundness};
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec};
use crate::input::{Footprint, FootprintId};
use crate::job::Job;
use crate::plan::Plan;
use std::cmp::Reverse;

/// The intervals of each footprint after snapping. One may have lost all its height.
pub type Heights = IdVec<FootprintId, Vec<Interval>>;

/// One height of one footprint.
type Mark = (FootprintId, i64);

impl Heights {
    pub(crate) fn snapped(footprints: &[&Footprint], plan: &Plan, job: Job) -> Heights {
        let mut heights: Heights = footprints.iter().map(|footprint| footprint.intervals.clone()).collect();
        let marks = marks_with_near_heights(&heights, job);
        if marks.is_empty() {
            return heights;
        }
        let moved = levels(&marks, &links(&marks, plan, job), job);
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

/// The height that each mark moves to. The roundest first, each height spreads along the links
/// to the marks that have none yet, and are near enough to it.
///
/// So a mark depends on nothing but where its neighbours end up. An edit relies on that: what
/// leaves a ring of footprints at the same heights cannot matter beyond it.
fn levels(marks: &[Mark], links: &Groups<usize, usize>, job: Job) -> Vec<i64> {
    let mut levels = vec![None; marks.len()];
    for (_, level, seed) in
        distinct(marks.iter().enumerate().map(|(i, &(_, z))| (Reverse(roundness(z)), z, i)))
    {
        let mut reached = vec![seed];
        while let Some(mark) = reached.pop() {
            job.check_cancel();
            if levels[mark].is_none() && marks[mark].1.abs_diff(level) as f64 <= job.tolerance.leash() {
                levels[mark] = Some(level);
                reached.extend(&links[mark]);
            }
        }
    }
    levels.into_iter().flatten().collect()
}

/// The heights of each footprint that are within the tolerance of another height, anywhere. In order.
fn marks_with_near_heights(heights: &Heights, job: Job) -> Vec<Mark> {
    let marks = (heights.entries())
        .flat_map(|(id, intervals)| intervals.iter().flat_map(move |i| [(id, i.bottom), (id, i.top)]));
    let gaps = Interval::between(marks.clone().map(|mark| mark.1));
    let near =
        distinct(gaps.filter(|gap| job.tolerance.closes(gap.height())).flat_map(|gap| [gap.bottom, gap.top]));
    distinct(marks.filter(|mark| near.binary_search(&mark.1).is_ok()))
}

/// For each mark, the next ones up and down at each point of the plan, if they are within the tolerance.
fn links(marks: &[Mark], plan: &Plan, job: Job) -> Groups<usize, usize> {
    let marks_of = |footprint: FootprintId| {
        let first = |footprint: usize| marks.partition_point(|mark| mark.0.index() < footprint);
        first(footprint.index())..first(footprint.index() + 1)
    };
    let mut links = Vec::new();
    for (_, faces) in plan.faces_at_points().entries() {
        job.check_cancel();
        let footprints = distinct(faces.iter().flat_map(|&face| plan.faces[face].footprints.iter().copied()));
        let column = distinct(footprints.into_iter().flat_map(marks_of).map(|mark| (marks[mark].1, mark)));
        let near = column.windows(2).filter(|pair| job.tolerance.closes(pair[1].0 - pair[0].0));
        links.extend(near.map(|pair| (pair[0].1, pair[1].1)));
    }
    Groups::new(marks.len(), distinct(links).into_iter().flat_map(|(a, b)| [(a, b), (b, a)]))
}
