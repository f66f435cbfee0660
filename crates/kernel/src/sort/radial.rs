//! Sorts the triangles around each edge, and so finds the shells.

use super::Sides;
use crate::arrange::{Arrangement, Link};
use crate::base::disjoint::DisjointSets;
use crate::job::Job;
use crate::space::Triangle;

/// The shell on each side of each triangle, and how many shells there are.
pub fn shells(arrangement: &Arrangement, job: Job) -> (Vec<Sides<usize>>, usize) {
    let count = arrangement.triangles.len();
    let side = |triangle: usize, is_front: bool| 2 * triangle + usize::from(is_front);
    let mut sets = DisjointSets::new(2 * count);
    for fan in arrangement.uses(job).chunk_by_mut(|a, b| a.0 == b.0) {
        job.pulse();
        if fan.len() > 2 {
            sort(fan, arrangement);
        }
        // A triangle that runs along the edge has its front towards the next one round.
        for (&(_, this, runs_along), &(_, next, next_runs_along)) in
            fan.iter().zip(fan.iter().cycle().skip(1))
        {
            sets.join(side(this, runs_along), side(next, !next_runs_along));
        }
    }
    let (mut shells, mut number) = (vec![[0; 2]; count], 0);
    for (_, sides) in sets.into_groups().entries() {
        sides.iter().for_each(|side| shells[side / 2][side % 2] = number);
        number += 1;
    }
    (shells, number)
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
