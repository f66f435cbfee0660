//! Makes the volumes that bodies have changed. A body can split a volume, join two, and make or open a cavity.
//!
//! The sides of faces are joined across their edges into surfaces. One that encloses space is a volume.
//! Any other is a cavity of the smallest volume around it that has the same units.

use crate::base::disjoint::DisjointSets;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec};
use crate::complex::{Complex, EdgeId, FaceSide, Volume, VolumeId, area_vector};
use crate::input::Unit;
use crate::job::Job;
use crate::space::{Box3, Triangle, Vector, fan};

/// A side of a face that needs a volume.
#[derive(Clone, Copy)]
struct Loose {
    side: FaceSide,
    /// What the face names now.
    space: VolumeId,
    /// The same for all that have the same units.
    label: usize,
}

/// A side of a face at one of its edges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wing {
    edge: EdgeId,
    label: usize,
    loose: usize,
    /// Whether it runs from the start of the edge to the end, as seen from outside its volume.
    is_forward: bool,
}

/// Sides that hang together.
struct Surface {
    sides: Vec<FaceSide>,
    first: Loose,
    size: f64,
    bounds: Box3,
}

/// The faces name spaces, each with `units`. Those that are not `kept` as some volume get new volumes.
/// The spaces from `first_connected` on are each known to be connected, and to be joined around `sorted_edges`.
pub fn regroup(
    complex: &mut Complex,
    units: &IdVec<VolumeId, &[Unit]>,
    kept: &IdVec<VolumeId, Option<VolumeId>>,
    first_connected: usize,
    sorted_edges: &[EdgeId],
    job: Job,
) {
    let changed = units.entries().filter(|(space, _)| kept[*space].is_none());
    let labels: IdVec<usize, &[Unit]> = distinct(changed.map(|(_, &units)| units)).into();
    let mut loose = Vec::new();
    for (face, it) in job.cancellable(complex.faces.entries()) {
        for (space, outward) in it.volumes().filter(|(space, _)| kept[*space].is_none()) {
            loose.push(Loose { side: FaceSide { face, outward }, space, label: labels.id_of(&units[space]) });
        }
    }

    let mut sets = DisjointSets::new(loose.len());
    let mut first_of: IdVec<VolumeId, Option<usize>> = vec![None; units.len()].into();
    for (i, it) in loose.iter().enumerate().filter(|(_, it)| it.space.index() >= first_connected) {
        sets.join(*first_of[it.space].get_or_insert(i), i);
    }
    for fan in
        wings(complex, &loose, sorted_edges, job).chunk_by_mut(|a, b| (a.edge, a.label) == (b.edge, b.label))
    {
        job.check_cancel();
        if fan.len() > 2 {
            sort_radially(fan, &loose, complex);
        }
        // The space of a backward wing lies anticlockwise from it, up to the next forward one.
        for (i, wing) in fan.iter().enumerate().filter(|(_, wing)| !wing.is_forward) {
            let next = fan[i..].iter().chain(&fan[..i]).find(|next| next.is_forward);
            next.inspect(|next| _ = sets.join(wing.loose, next.loose));
        }
    }
    let surface = |(root, members): (usize, &[usize])| {
        job.check_cancel();
        let sides = Vec::from_iter(members.iter().map(|&i| loose[i].side));
        let bounds = Box3::around(sides.iter().flat_map(|side| complex.corners(side.face).flatten()));
        Surface { first: loose[root], size: complex.enclosed(&sides), bounds, sides }
    };
    let surfaces = Vec::from_iter(sets.into_groups().entries().map(surface));
    let volumes = nest(&surfaces, labels.len(), complex, job);

    for face in complex.faces.iter_mut() {
        [face.back, face.front] = [face.back, face.front].map(|space| kept[space?]);
    }
    for (host, members) in volumes.entries() {
        job.check_cancel();
        let sides = distinct(members.iter().flat_map(|&member| &surfaces[member].sides).copied());
        let units = units[surfaces[host].first.space].to_vec();
        let volume = Volume { units, shells: complex.shells(&sides) };
        let volume = Some(complex.volumes.push(volume));
        for side in sides {
            let face = &mut complex.faces[side.face];
            *(if side.outward { &mut face.back } else { &mut face.front }) = volume;
        }
    }
}

/// In order, and none at `sorted_edges`. A face has a wing on each side of an inner edge.
fn wings(complex: &Complex, loose: &[Loose], sorted_edges: &[EdgeId], job: Job) -> Vec<Wing> {
    let wings = loose.iter().enumerate().flat_map(|(i, &Loose { side, label, .. })| {
        let face = &complex.faces[side.face];
        let border = face.border().map(move |step| (step.edge, step.forward == side.outward));
        let inner = face.inner_edges.iter().flat_map(|&edge| [(edge, false), (edge, true)]);
        border.chain(inner).map(move |(edge, is_forward)| Wing { edge, label, loose: i, is_forward })
    });
    job.distinct(wings.filter(|wing| sorted_edges.binary_search(&wing.edge).is_err()))
}

/// Anticlockwise around their edge.
fn sort_radially(fan: &mut [Wing], loose: &[Loose], complex: &Complex) {
    let [start, end] = complex.segment(fan[0].edge);
    let axis = (end - start).unit();
    let direction = |wing: &Wing| {
        let FaceSide { face, outward } = loose[wing.loose].side;
        let normal = Vector::from(area_vector(complex.corners(face))).unit();
        normal.cross(axis) * if wing.is_forward == outward { 1.0 } else { -1.0 }
    };
    let first = direction(&fan[0]);
    let angle = |wing: &Wing| first.cross(direction(wing)).dot(axis).atan2(first.dot(direction(wing)));
    fan.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
}

/// The surfaces of each volume, under its outer one. A cavity in nothing stands alone, for validation to find.
fn nest(surfaces: &[Surface], labels: usize, complex: &Complex, job: Job) -> Groups<usize, usize> {
    let mut outers = Vec::from_iter((0..surfaces.len()).filter(|&i| surfaces[i].size > 0.0));
    outers.sort_by(|&a, &b| surfaces[a].size.total_cmp(&surfaces[b].size));
    let outers = Groups::new(labels, outers.into_iter().map(|i| (surfaces[i].first.label, i)));
    let host = |cavity: &Surface| {
        let is_around = |&i: &usize| surfaces[i].bounds.union(cavity.bounds) == surfaces[i].bounds;
        let around = Vec::from_iter(job.cancellable(&outers[cavity.first.label]).copied().filter(is_around));
        let (&largest, others) = around.split_last()?;
        // Two surfaces may touch in nodes, but not along an edge.
        let [a, b] = complex.segment(complex.faces[cavity.first.side.face].rings[0][0].edge);
        let holds = |&i: &usize| {
            let triangles = surfaces[i].sides.iter().flat_map(|side| fan(complex.corners(side.face)));
            job.cancellable(triangles).filter(|&it| Triangle(it).is_above([a, a, b])).count() % 2 == 1
        };
        Some(others.iter().copied().find(holds).unwrap_or(largest))
    };
    let hosts = surfaces.iter().enumerate().map(|(i, surface)| match surface.size > 0.0 {
        true => (i, i),
        false => (host(surface).unwrap_or(i), i),
    });
    Groups::new(surfaces.len(), hosts)
}
