//! Puts the faces of blocks into the extruded complex, in place of those that they were made from.

use super::outcome::Outcome;
use super::volumes::regroup;
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::rings::around;
use crate::complex::{Closure, Complex, Drawing, EdgeId, FaceId, FaceSide, Volume, VolumeId};
use crate::input::Unit;
use crate::job::Job;

/// Also returns the part of the complex that is new.
pub fn graft(extruded: &Complex, outcomes: &[Outcome], job: Job) -> (Complex, Closure) {
    let mut is_kept: IdVec<FaceId, bool> = vec![true; extruded.faces.len()].into();
    let mut is_changed: IdVec<VolumeId, bool> = vec![false; extruded.volumes.len()].into();
    let mut units: IdVec<VolumeId, &[Unit]> = extruded.volumes.iter().map(|it| &it.units[..]).collect();
    let mut drawings = Vec::new();
    let mut sorted_edges = Vec::new();
    for (outcome, block) in outcomes.iter().filter_map(|it| Some((it, it.block.as_ref()?))) {
        outcome.group.faces.iter().for_each(|&face| is_kept[face] = false);
        outcome.hosts.iter().flatten().for_each(|&volume| is_changed[volume] = true);

        let first = units.len();
        let renumbered = |space: Option<VolumeId>| Some(VolumeId::new(first + space?.index()));
        block.units.iter().for_each(|own| _ = units.push(own));
        for face in job.cancellable(&block.faces).cloned() {
            drawings.push(Drawing { front: renumbered(face.front), back: renumbered(face.back), ..face });
        }
        sorted_edges.extend(&outcome.sorted_edges);
    }
    let creases = distinct(outcomes.iter().flat_map(|outcome| &outcome.creases).copied());
    if !creases.is_empty() {
        let is_cut = |edge: EdgeId| stops(extruded.segment(edge), &creases).len() > 1;
        for (id, face) in job.cancellable(extruded.faces.entries()) {
            if is_kept[id] && face.edges().any(is_cut) {
                is_kept[id] = false;
                drawings.push(extruded.drawing(id));
            }
        }
        drawings.iter_mut().for_each(|drawing| insert_nodes(drawing, &creases));
    }
    let replaced = is_kept.entries().filter(|(_, is_kept)| !**is_kept);
    replaced.flat_map(|(face, _)| extruded.faces[face].volumes()).for_each(|it| is_changed[it.0] = true);

    let (mut complex, new_ids) = extruded.spliced(&is_kept, &drawings, job);
    let mut is_new: IdVec<FaceId, bool> = vec![true; complex.faces.len()].into();
    new_ids.iter().flatten().for_each(|&face| is_new[face] = false);

    let mut kept: IdVec<VolumeId, Option<VolumeId>> = vec![None; units.len()].into();
    for (id, volume) in job.cancellable(extruded.volumes.entries()).filter(|(id, _)| !is_changed[*id]) {
        let moved = |side: &FaceSide| FaceSide { face: new_ids[side.face].expect("it is kept"), ..*side };
        let shells = volume.shells.iter().map(|shell| shell.iter().map(moved).collect()).collect();
        kept[id] = Some(complex.volumes.push(Volume { units: volume.units.clone(), shells }));
    }
    let first_new = complex.volumes.len();
    let sorted_edges = distinct(sorted_edges.into_iter().filter_map(|ends| complex.edge_between(ends)));
    regroup(&mut complex, &units, &kept, extruded.volumes.len(), &sorted_edges, job);

    let faces = Vec::from_iter(complex.faces.ids().filter(|&face| is_new[face]));
    let closure = complex.closure_of(complex.volumes.ids().skip(first_new).collect(), faces);
    (complex, closure)
}

/// The start of an edge, and the points that it passes if it is vertical, in its direction. `points` are in order.
fn stops([a, b]: [Point3; 2], points: &[Point3]) -> Vec<Point3> {
    let mut stops = vec![a];
    if a.plan() == b.plan() {
        let above = &points[points.partition_point(|&point| point <= a.min(b))..];
        stops.extend(above.iter().take_while(|&&point| point < a.max(b)));
        stops.sort_by_key(|stop| (stop.z - a.z).abs());
    }
    stops
}

fn insert_nodes(drawing: &mut Drawing, points: &[Point3]) {
    for ring in &mut drawing.rings {
        *ring = around(ring).flat_map(|step| stops(step.into(), points)).collect();
    }
    for [a, b] in std::mem::take(&mut drawing.inner_edges) {
        let path = [stops([a, b], points), vec![b]].concat();
        drawing.inner_edges.extend(path.windows(2).map(|step| [step[0], step[1]]));
    }
}
