//! Tells the cavities of a unit from its cells, where its own faces enclose both.

use eabnof_kernel::{Point3, Polygon3, Solid};
use std::collections::BTreeMap;

/// Whether each solid lies in a cavity of another, or in an odd number of them, one inside the next.
pub fn among(solids: &[Solid]) -> Vec<bool> {
    if solids.iter().all(|solid| solid.shells == 1) {
        return vec![false; solids.len()];
    }
    // Beside each face: one solid or two, and whether it bounds a cavity of that solid.
    let mut beside = BTreeMap::<Polygon3, Vec<(usize, bool)>>::new();
    for (i, solid) in solids.iter().enumerate() {
        for (face, is_inner) in solid.faces.iter().zip(inner_faces(solid)) {
            beside.entry(face.canonical()).or_default().push((i, is_inner));
        }
    }
    let (mut neighbours, mut reached) = (vec![Vec::new(); solids.len()], Vec::new());
    for sides in beside.values() {
        if let [(a, a_is_inner), (b, b_is_inner)] = sides[..] {
            neighbours[a].push((b, a_is_inner != b_is_inner));
            neighbours[b].push((a, a_is_inner != b_is_inner));
        } else {
            reached.push((sides[0].0, false));
        }
    }
    let mut voids = vec![None; solids.len()];
    while let Some((solid, is_void)) = reached.pop() {
        if voids[solid].is_none() {
            voids[solid] = Some(is_void);
            reached.extend(neighbours[solid].iter().map(|&(next, flips)| (next, is_void != flips)));
        }
    }
    voids.into_iter().map(Option::unwrap_or_default).collect()
}

/// Whether each face is one of a cavity: no chain of edges ties it to the first, which is of the outer shell.
fn inner_faces(solid: &Solid) -> Vec<bool> {
    let mut at_edges = BTreeMap::<[Point3; 2], Vec<usize>>::new();
    for (i, face) in solid.faces.iter().enumerate() {
        edges(face).for_each(|edge| at_edges.entry(edge).or_default().push(i));
    }
    let (mut is_inner, mut reached) = (vec![true; solid.faces.len()], vec![0]);
    while let Some(face) = reached.pop() {
        is_inner[face] = false;
        reached.extend(
            edges(&solid.faces[face])
                .filter_map(|edge| at_edges.remove(&edge))
                .flatten()
                .filter(|&next| is_inner[next]),
        );
    }
    is_inner
}

fn edges(face: &Polygon3) -> impl Iterator<Item = [Point3; 2]> {
    let sides = face.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    sides.map(|(&a, &b)| [a.min(b), a.max(b)])
}
