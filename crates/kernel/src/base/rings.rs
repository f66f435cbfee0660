//! Turns the directed boundary of a region into rings.

use super::grid::Point;
use std::cmp::Reverse;

/// The simple rings that the directed `edges` of one connected planar region form, each from its
/// smallest vertex. The ring of greatest `size` is first, and the others are in order.
///
/// The rings of such a region meet in single points and never in a cycle. So it does not matter
/// which way a walk leaves such a point, if a ring is cut off whenever the walk meets itself.
pub fn rings<V: Copy + Ord, S: Ord>(mut edges: Vec<(V, V)>, size: impl Fn(&[V]) -> S) -> Vec<Vec<V>> {
    edges.sort_unstable();
    let first_out = |vertex: V| edges.partition_point(|edge| edge.0 < vertex);
    // Both are kept at the position of a vertex's first edge.
    let mut taken = vec![0; edges.len()];
    let mut place_in_walk = vec![None; edges.len()];
    let mut rings = Vec::new();
    let mut walk: Vec<usize> = Vec::new();
    for start in 0..edges.len() {
        let mut here = first_out(edges[start].0);
        while edges.get(here + taken[here]).is_some_and(|edge| edge.0 == edges[here].0) {
            place_in_walk[here] = Some(walk.len());
            walk.push(here);
            taken[here] += 1;
            here = first_out(edges[here + taken[here] - 1].1);
            if let Some(place) = place_in_walk[here] {
                let mut ring = walk.split_off(place);
                ring.iter().for_each(|&vertex| place_in_walk[vertex] = None);
                start_at_smallest(&mut ring);
                rings.push(ring.into_iter().map(|vertex| edges[vertex].0).collect::<Vec<V>>());
            }
        }
        assert!(walk.is_empty(), "the boundary of a region is closed");
    }
    if rings.len() > 1 {
        rings.sort_unstable();
        let outer = (0..rings.len()).min_by_key(|&i| Reverse(size(&rings[i]))).unwrap_or(0);
        rings[..=outer].rotate_right(1);
    }
    rings
}

pub fn start_at_smallest<V: Copy + Ord>(ring: &mut [V]) {
    let smallest = (0..ring.len()).min_by_key(|&i| ring[i]).unwrap_or(0);
    ring.rotate_left(smallest);
}

/// Each vertex of a ring with the next.
pub fn around<V: Copy>(ring: &[V]) -> impl Iterator<Item = (V, V)> + Clone {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// Twice the area of a ring, positive if it runs anticlockwise.
pub fn double_area(ring: &[Point]) -> i128 {
    around(ring).map(|(a, b)| (a - ring[0]).cross(b - ring[0])).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_that_touches_the_outer_ring_is_a_ring_of_its_own() {
        let edges = vec![(1, 0), (0, 5), (5, 6), (6, 0), (0, 2), (2, 3), (3, 4), (4, 1)];
        assert_eq!(rings(edges, <[i32]>::len), [vec![0, 2, 3, 4, 1], vec![0, 5, 6]]);
    }
}
