//! Finds a place in each space that the facets enclose.
//!
//! Where just two facets bound a space at an edge, the same space goes on from one to the other. So one place
//! in front of each such patch reaches every space, the voids between units too. Two in one space do no harm.

use super::Place;
use super::facets::{Facets, middle, reach, widest};
use crate::Error;
use crate::shells::{encloses, uses};
use eabnof_kernel::space::{Box3, BoxIndex};
use eabnof_kernel::{DisjointSets, distinct};
use std::collections::BTreeMap;

/// A place is at most half this many steps from its facet.
const DEPTH: f64 = 2000.0;

/// Each place with the unit that `owner` gives for its volume. That of empty space is `None`.
pub fn seeds(
    facets: &Facets,
    owner: impl Fn(Option<i64>) -> Option<i64>,
) -> Result<Vec<(Place, Option<i64>)>, Error> {
    let Facets { faces, job, .. } = *facets;
    // The facets of each owner, each with whether it lies behind them.
    let mut sides = BTreeMap::<Option<i64>, Vec<(usize, bool)>>::new();
    for (i, face) in faces.iter().enumerate() {
        sides.entry(owner(Some(face.inside))).or_default().push((i, true));
        sides.entry(owner(face.outside)).or_default().push((i, false));
    }
    let touching = distinct((0..faces.len()).flat_map(|face| facets.inner_edges(face)));
    let index = BoxIndex::new(faces.iter().map(|face| Box3::around(face.polygon.corners())));

    let mut seeds = Vec::new();
    for (owner, sides) in sides {
        let polygon = |side: usize| &faces[sides[side].0].polygon;
        let (mut patches, mut has_rim) = (DisjointSets::new(sides.len()), vec![false; sides.len()]);
        for fan in uses((0..sides.len()).map(polygon)).chunk_by(|a, b| a.0 == b.0) {
            job.check_cancel();
            match *fan {
                [(edge, a, _), (_, b, _)] if touching.binary_search(&edge).is_err() => _ = patches.join(a, b),
                _ => fan.iter().for_each(|&(_, side, _)| has_rim[side] = true),
            }
        }
        for (_, patch) in patches.into_groups().entries() {
            // What lies around a whole cluster of solids is the open air, or a void with walls of its own.
            let is_whole = !patch.iter().any(|&side| has_rim[side]);
            if owner.is_none() && is_whole && encloses(patch.iter().map(|&side| polygon(side))) {
                continue;
            }
            let area = |side: usize| polygon(side).normal().norm();
            let largest =
                patch.iter().copied().max_by(|&a, &b| area(a).total_cmp(&area(b))).unwrap_or(patch[0]);
            let (face, is_behind) = sides[largest];
            seeds.extend(beside(facets, &index, face, is_behind)?.map(|place| (place, owner)));
        }
    }
    Ok(seeds)
}

/// Half way from the middle of a facet to the next one that way, however thin the space between them is.
fn beside(facets: &Facets, index: &BoxIndex, face: usize, is_behind: bool) -> Result<Option<Place>, Error> {
    let Some(start @ Place(corner, offset)) = widest(facets.triangles(face)?).map(middle) else {
        return Ok(None);
    };
    let along = facets.faces[face].polygon.normal().unit() * if is_behind { -1.0 } else { 1.0 };
    let path = Box3::around([corner + offset, corner + (offset + along * DEPTH)]).grown(1.0);
    let mut depth = DEPTH;
    for other in index.meeting(path).into_iter().filter(|&other| other != face) {
        facets.job.check_cancel();
        let meetings = facets.triangles(other)?.iter().filter_map(|&triangle| reach(start, along, triangle));
        depth = meetings.filter(|&steps| steps > 0.0).fold(depth, f64::min);
    }
    Ok(Some(Place(corner, offset + along * (depth / 2.0))))
}
