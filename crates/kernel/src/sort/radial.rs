//! Sorts the triangles around each edge, and so finds the shells.

use super::{SheetId, Sides};
use crate::arrange::{Arrangement, Link};
use crate::base::disjoint::DisjointSets;
use crate::base::id::{Id, IdVec};
use crate::job::Job;
use crate::space::Triangle;

/// The sides of the triangles, joined around their edges.
pub struct Shells {
    /// The sheet on each side of each triangle.
    pub facing: Vec<Sides<SheetId>>,
    /// The shell of each sheet, and whether the sheet ends at a fixed edge.
    pub sheets: IdVec<SheetId, (usize, bool)>,
    pub count: usize,
}

pub fn shells(arrangement: &Arrangement, job: Job) -> Shells {
    let count = arrangement.triangles.len();
    let side = |triangle: usize, is_front: bool| 2 * triangle + usize::from(is_front);
    let mut sets = DisjointSets::new(2 * count);
    let mut at_fixed = Vec::new();
    for fan in arrangement.uses(job).chunk_by_mut(|a, b| a.0 == b.0) {
        job.check_cancel();
        if fan.len() > 2 {
            sort(fan, arrangement);
        }
        let is_fixed = arrangement.fixed.binary_search(&fan[0].0).is_ok();
        // A triangle that runs along the edge has its front towards the next one round.
        for (&(_, this, runs_along), &(_, next, next_runs_along)) in
            fan.iter().zip(fan.iter().cycle().skip(1))
        {
            let pair = [side(this, runs_along), side(next, !next_runs_along)];
            if is_fixed { at_fixed.push(pair) } else { _ = sets.join(pair[0], pair[1]) }
        }
    }
    let mut facing = vec![[SheetId::new(0); 2]; count];
    let mut sheets = IdVec::default();
    for (_, sides) in sets.into_groups().entries() {
        let sheet = sheets.push((0, false));
        sides.iter().for_each(|side| facing[side / 2][side % 2] = sheet);
    }

    let mut sets = DisjointSets::new(sheets.len());
    for pair in at_fixed {
        let [a, b] = pair.map(|side| facing[side / 2][side % 2]);
        sets.join(a, b);
        sheets[a].1 = true;
        sheets[b].1 = true;
    }
    let mut count = 0;
    for (_, members) in sets.into_groups().entries() {
        members.iter().for_each(|&sheet| sheets[sheet].0 = count);
        count += 1;
    }
    Shells { facing, sheets, count }
}

/// Anticlockwise around the edge. No two triangles collide, so none has the angle of another.
fn sort(fan: &mut [(Link, usize, bool)], arrangement: &Arrangement) {
    let (edge, first, _) = fan[0];
    let [a, b] = edge.map(|end| arrangement.points[end]);
    let apex = |triangle: usize| {
        let corners = arrangement.triangles[triangle].0;
        arrangement.points[corners.into_iter().find(|corner| !edge.contains(corner)).unwrap_or(edge[0])]
    };
    let turn = |from: usize, to: usize| Triangle([a, b, apex(from)]).heights([apex(to)])[0].signum();
    fan[1..].sort_by(|p, q| turn(first, q.1).cmp(&turn(first, p.1)).then_with(|| 0.cmp(&turn(p.1, q.1))));
}
