//! Checks a complex against the rules that make it one, without regard to how it was built.

use crate::base::grid::{Point3, STRAIGHT, cross3, dot3, norm3};
use crate::base::groups::{Groups, distinct};
use crate::base::rings::around;
use crate::complex::{Closure, Complex, Edge, EdgeId, FaceId, FaceSide, VolumeId, area_vector};
use crate::job::Job;
use crate::space::is_planar;

/// A broken rule.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    /// What is at fault: `node`, `edge`, `face` or `volume`.
    pub kind: &'static str,
    /// What is wrong with it, to follow its name.
    pub rule: &'static str,
    /// A corner of it.
    pub place: Point3,
}

/// Every rule that `complex` breaks.
pub fn validate(complex: &Complex, job: Job) -> Vec<Fault> {
    let all = Closure {
        volumes: complex.volumes.ids().collect(),
        faces: complex.faces.ids().collect(),
        edges: complex.edges.ids().collect(),
        nodes: complex.nodes.ids().collect(),
    };
    validate_part(complex, &all, job)
}

/// Every rule that the primitives in `part` break.
pub(crate) fn validate_part(complex: &Complex, part: &Closure, job: Job) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut report = |kind, rule: Option<&'static str>, place| {
        job.check_cancel();
        faults.extend(rule.map(|rule| Fault { kind, rule, place }));
    };
    let Complex { nodes, edges, faces, volumes } = complex;

    let links = Groups::new(
        nodes.len(),
        edges.iter().flat_map(|e| [(e.start, nodes[e.end]), (e.end, nodes[e.start])]),
    );
    part.nodes.iter().for_each(|&id| report("node", node_fault(nodes[id], &links[id]), nodes[id]));
    repeats(part.nodes.iter().map(|&id| nodes[id]).collect())
        .for_each(|node| report("node", Some("is there twice"), node));

    let uses = complex.faces_at_edges();
    for &id in &part.edges {
        report("edge", (uses[id].len() < 2).then_some("bounds fewer than two faces"), nodes[edges[id].start]);
    }
    for (id, _) in complex.flat_edges_among(part.edges.iter().copied(), &uses, job) {
        report("edge", Some("only parts two coplanar faces"), nodes[edges[id].start]);
    }
    repeats(part.edges.iter().map(|&id| Edge::joining(edges[id].start, edges[id].end)).collect())
        .for_each(|edge| report("edge", Some("is there twice"), nodes[edge.start]));

    part.faces.iter().for_each(|&id| report("face", face_fault(complex, id, job), complex.first_corner(id)));
    let border = |&id: &FaceId| distinct(faces[id].border().map(|step| step.edge));
    repeats(part.faces.iter().map(border).collect())
        .for_each(|border| report("face", Some("is there twice"), nodes[edges[border[0]].start]));

    let sides = complex.sides_of_volumes(volumes.len());
    for &id in &part.volumes {
        let volume = &volumes[id];
        let side = sides[id].iter().chain(volume.shells.iter().flatten()).next();
        let place = side.map_or(Point3 { x: 0, y: 0, z: 0 }, |side| complex.first_corner(side.face));
        report("volume", volume_fault(complex, id, &sides[id]), place);
    }
    faults
}

fn repeats<T: Ord + Clone>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.sort_unstable();
    (1..items.len()).filter_map(move |i| Some(&items[i]).filter(|&item| *item == items[i - 1]).cloned())
}

fn node_fault(node: Point3, neighbours: &[Point3]) -> Option<&'static str> {
    match *neighbours {
        [] | [_] => Some("has fewer than two edges"),
        [a, b] if norm3(cross3(a.from(node), b.from(node))) < STRAIGHT * norm3(a.from(b)) => {
            Some("only parts two collinear edges")
        }
        _ => None,
    }
}

fn face_fault(complex: &Complex, id: FaceId, job: Job) -> Option<&'static str> {
    let face = &complex.faces[id];
    for ring in &face.rings {
        if around(ring).any(|(step, next)| complex.ends(step).1 != complex.ends(next).0) {
            return Some("has a ring that is not closed");
        }
        if distinct(ring.iter().map(|&step| complex.ends(step).0)).len() < ring.len().max(3) {
            return Some("has a ring that meets itself");
        }
    }
    if complex.units(face.front) == complex.units(face.back) {
        return Some("has the same units on both sides");
    }
    let normal = area_vector(complex.corners(id));
    let agrees = |ring| dot3(area_vector([ring]), normal);
    if complex.corners(id).map(agrees).enumerate().any(|(i, turn)| turn == 0.0 || (turn > 0.0) != (i == 0)) {
        return Some("has a ring that runs the wrong way");
    }
    (!is_planar(&Vec::from_iter(complex.corners(id).flatten()), normal, job.tolerance))
        .then_some("is not planar within the tolerance")
}

fn volume_fault(complex: &Complex, id: VolumeId, sides: &[FaceSide]) -> Option<&'static str> {
    let volume = &complex.volumes[id];
    if volume.units.is_empty() || volume.units.windows(2).any(|pair| pair[0].level >= pair[1].level) {
        return Some("needs one unit or more, each of another level");
    }
    let mut listed: Vec<FaceSide> = volume.shells.concat();
    listed.sort_unstable();
    if listed.is_empty() || listed != sides {
        return Some("lists other faces than those that name it");
    }
    for shell in &volume.shells {
        let steps = shell.iter().flat_map(|side| {
            complex.faces[side.face]
                .border()
                .map(|step| (step.edge, if step.forward == side.outward { 1 } else { -1 }))
        });
        let mut steps: Vec<(EdgeId, i32)> = steps.collect();
        steps.sort_unstable();
        if steps.chunk_by(|a, b| a.0 == b.0).any(|same| same.iter().map(|step| step.1).sum::<i32>() != 0) {
            return Some("has a shell that is not closed");
        }
    }
    complex.is_inside_out(volume).then_some("has a shell that is inside out")
}
