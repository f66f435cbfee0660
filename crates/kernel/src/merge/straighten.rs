//! Replaces nearly straight chains by straight edges, and keeps the drawing planar.

use crate::base::grid::{Point, STRAIGHT};
use crate::base::groups::distinct;
use crate::base::index::{Bounds, SpatialIndex};
use crate::base::rings::around;
use crate::job::Job;
use std::cmp::Reverse;

/// No edge passes a vertex closer than this many steps, so that floats see the same sides.
const CLEARANCE: f64 = 0.05;

/// The inner vertices of `chains` that must stay. The chains are those of one planar drawing,
/// and meet only at their ends.
///
/// A chain is cut at its farthest vertex as long as its chord is too far from it, is the chord
/// of another chain too, or would jump over a vertex that stays. Then no two chords cross.
pub fn straighten<V: Copy + Ord>(chains: &[Vec<V>], at: impl Fn(V) -> Point, job: Job) -> Vec<V> {
    let cuts = distinct(cuts(chains, &at, job));
    let mut kept = Vec::new();
    for chain in chains.iter().filter(|_| !cuts.is_empty()) {
        // Later cuts can leave an earlier one in line with its neighbours. It then does no good.
        let mut corners = vec![chain[0]];
        let inner = chain[1..chain.len() - 1].iter().filter(|vertex| cuts.binary_search(vertex).is_ok());
        for &next in inner.chain(chain.last()) {
            while let &[.., before, here] = &corners[..]
                && at(here).distance_to(at(before), at(next)) < STRAIGHT
            {
                corners.pop();
            }
            corners.push(next);
        }
        kept.extend(&corners[1..corners.len() - 1]);
    }
    kept
}

fn cuts<V: Copy + Ord>(chains: &[Vec<V>], at: impl Fn(V) -> Point, job: Job) -> Vec<V> {
    let ends = |chain: &[V]| (at(chain[0]), at(chain[chain.len() - 1]));
    let chord = |chain: &[V]| {
        let (a, b) = ends(chain);
        (a.min(b), a.max(b))
    };
    // The farthest vertex of a chain that is not exactly straight, and its distance.
    let apex = |chain: &[V]| {
        let (a, b) = ends(chain);
        let strays = (1..chain.len() - 1).map(|i| (i, at(chain[i]).distance_to(a, b)));
        strays.filter(|stray| stray.1 > 0.0).min_by_key(|&(i, stray)| (Reverse(stray.to_bits()), chain[i]))
    };

    let mut chains: Vec<&[V]> = chains.iter().map(Vec::as_slice).collect();
    let mut kept = Vec::new();
    while chains.iter().any(|chain| apex(chain).is_some()) {
        let vertices = distinct(chains.iter().flat_map(|chain| <[Point; 2]>::from(ends(chain))));
        let mut index = SpatialIndex::<usize>::of_points(&vertices);
        let mut chords: Vec<_> = chains.iter().map(|chain| chord(chain)).collect();
        chords.sort_unstable();
        let count = chains.len();
        for i in 0..count {
            job.check_cancel();
            let chain = chains[i];
            let Some((cut, stray)) = apex(chain) else { continue };
            let (a, b) = ends(chain);
            let has_twin =
                chords.get(chords.partition_point(|&c| c < chord(chain)) + 1) == Some(&chord(chain));
            let mut near = index.meeting(Bounds::between(a, b).grown(stray + CLEARANCE)).map(|i| vertices[i]);
            let blocks = |vertex: Point| {
                let distance = vertex.distance_to(a, b);
                vertex != a
                    && vertex != b
                    && (distance < CLEARANCE || distance <= stray && is_swept(vertex, chain, &at))
            };
            if a == b || stray > 2.0 * job.tolerance.reach() || has_twin || near.any(blocks) {
                kept.push(chain[cut]);
                chains[i] = &chain[..=cut];
                chains.push(&chain[cut..]);
            }
        }
        if chains.len() == count {
            break;
        }
    }
    kept
}

/// Whether `vertex` lies between a chain and its chord.
fn is_swept<V: Copy>(vertex: Point, chain: &[V], at: impl Fn(V) -> Point) -> bool {
    let sides = around(chain).map(|(a, b)| (at(a), at(b)));
    let passing = sides.filter(|(a, b)| (a.y > vertex.y) != (b.y > vertex.y));
    passing.filter(|&(a, b)| ((b - a).cross(vertex - a) > 0) == (b.y > a.y)).count() % 2 == 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tolerance;

    fn kept(chains: &[&[(i64, i64)]]) -> Vec<(i64, i64)> {
        let chains: Vec<_> = chains.iter().map(|chain| chain.to_vec()).collect();
        straighten(&chains, |(x, y)| Point { x, y }, Job::unwatched(Tolerance::new(0.001).unwrap()))
    }

    const BENT: &[(i64, i64)] = &[(0, 0), (500, 8), (1000, 0)];

    #[test]
    fn a_free_chain_loses_its_vertex() {
        assert_eq!(kept(&[BENT, &[(400, -2), (400, -900)]]), []);
    }

    #[test]
    fn a_chord_does_not_jump_over_a_vertex() {
        assert_eq!(kept(&[BENT, &[(400, 2), (400, -900)]]), [(500, 8)]);
    }

    #[test]
    fn two_chains_do_not_become_one_edge() {
        assert_eq!(kept(&[BENT, &[(1000, 0), (0, 0)]]), [(500, 8)]);
    }
}
