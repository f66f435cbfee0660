//! The shell builder: from the faces of a unit's volumes to solids with cavities.
//!
//! Volumes that share a face are one solid, so no angle is ever measured. Those that only touch in an
//! edge or a node are solids of their own.

use crate::Error;
use eabnof_kernel::{DisjointSets, Job, Point3, Polygon3, around, distinct};
use std::collections::BTreeMap;

/// A stored face, as seen from one of its volumes.
#[derive(Clone, Debug)]
pub struct Face {
    /// Its id in the topology.
    pub id: i64,
    /// Anticlockwise from outside that volume.
    pub polygon: Polygon3,
    /// The id of that volume.
    pub inside: i64,
    /// That of the volume beyond; `None` is empty space.
    pub outside: Option<i64>,
    /// Edges of other faces that touch it without bounding it.
    pub inner_edges: Vec<[Point3; 2]>,
}

/// A connected space.
#[derive(Clone, Debug)]
pub struct Solid {
    /// The outer shell, then one for each cavity. Each face looks out of the solid.
    pub shells: Vec<Vec<Face>>,
    /// The ids of its volumes.
    pub volumes: Vec<i64>,
}

/// An edge with its smaller end first, a polygon that has it, and whether that runs from the smaller end.
pub type Use = ([Point3; 2], usize, bool);

/// Takes all faces of all volumes of one unit. The order of the result depends on their coordinates alone.
pub fn solids(mut faces: Vec<Face>, job: Job) -> Result<Vec<Solid>, Error> {
    let volumes = distinct(faces.iter().map(|face| face.inside));
    let number = |volume: i64| volumes.binary_search(&volume).ok();
    let mut sets = DisjointSets::new(volumes.len());
    faces.retain(|face| match (number(face.inside), face.outside.and_then(number)) {
        (Some(here), Some(beyond)) => {
            sets.join(here, beyond);
            false
        }
        _ => true,
    });
    faces.sort_by(|a, b| a.polygon.cmp(&b.polygon));

    let root = |(i, &volume): (usize, &i64)| (volume, sets.root(i));
    let roots = BTreeMap::from_iter(volumes.iter().enumerate().map(root));
    let mut parts = BTreeMap::<usize, (Vec<Face>, Vec<i64>)>::new();
    roots.iter().for_each(|(&volume, &root)| parts.entry(root).or_default().1.push(volume));
    faces.into_iter().for_each(|face| parts.entry(roots[&face.inside]).or_default().0.push(face));

    let mut solids = Vec::new();
    for (faces, volumes) in parts.into_values().filter(|(faces, _)| !faces.is_empty()) {
        solids.push(Solid { shells: shells(faces, job)?, volumes });
    }
    solids.sort_by(|a, b| a.shells[0][0].polygon.cmp(&b.shells[0][0].polygon));
    Ok(solids)
}

/// Parts the faces of one solid into as many closed shells as it can, so that a cavity which touches
/// the outer shell along an edge stays a cavity.
fn shells(faces: Vec<Face>, job: Job) -> Result<Vec<Vec<Face>>, Error> {
    let uses = uses(faces.iter().map(|face| &face.polygon));
    let mut fans = Vec::from_iter(uses.chunk_by(|a, b| a.0 == b.0));
    fans.sort_by_key(|fan| fan.len());
    let mut sets = DisjointSets::new(faces.len());
    for fan in fans {
        job.check_cancel();
        // A closed shell runs along each edge as often one way as the other.
        let mut balances = BTreeMap::<usize, i64>::new();
        for &(_, face, is_forward) in fan {
            *balances.entry(sets.root(face)).or_default() += if is_forward { 1 } else { -1 };
        }
        if balances.values().sum::<i64>() != 0 {
            return Err(Error::Open(fan[0].0[0].lengths()));
        }
        let open = balances.into_iter().filter(|&(_, balance)| balance != 0).map(|(root, _)| root);
        open.reduce(|a, b| sets.join(a, b));
    }

    let mut shells = BTreeMap::<usize, Vec<Face>>::new();
    faces.into_iter().enumerate().for_each(|(i, face)| shells.entry(sets.root(i)).or_default().push(face));
    let mut shells = Vec::from_iter(shells.into_values());
    shells.sort_by_cached_key(|shell| !encloses(shell.iter().map(|face| &face.polygon)));
    Ok(shells)
}

/// The sides of all rings, in order.
pub fn uses<'a>(polygons: impl Iterator<Item = &'a Polygon3>) -> Vec<Use> {
    distinct(polygons.enumerate().flat_map(|(i, polygon)| {
        polygon.rings.iter().flat_map(|ring| around(ring)).map(move |(a, b)| ([a.min(b), a.max(b)], i, a < b))
    }))
}

/// Whether a closed shell looks away from the space inside it.
pub fn encloses<'a>(shell: impl Iterator<Item = &'a Polygon3>) -> bool {
    shell.flat_map(Polygon3::fan).map(|triangle| triangle.prism()).fold(0, i128::wrapping_add) > 0
}
