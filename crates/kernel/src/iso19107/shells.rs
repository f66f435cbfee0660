//! Codes 301 to 307, as far as they follow from which faces share vertices and edges.

use super::Rules;
use super::mesh::{Facet, Mesh, Side, by_shell, is_balanced, volume};
use super::report::{Code, Report};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::job::Job;
use crate::space::Box3;
use std::collections::{BTreeMap, HashSet};

/// Makes a cavity of each closed part of the outer shell that faces against the whole, within the box of the rest.
pub fn set_cavities_apart(facets: &mut [Facet], report: &mut Report, job: Job) {
    // First the parts that may touch the rest along an edge, then those that may so touch themselves.
    for most_facets in [2, usize::MAX] {
        let outer = &facets[..facets.partition_point(|facet| facet.shell == 0)];
        let (mesh, whole) = (Mesh::new(outer, job), volume(outer));
        let parts = mesh.members(mesh.sets(|sides| sides.len() <= most_facets));
        let is_hollow =
            |part: &Vec<Facet>| volume(part) * whole < 0.0 && Mesh::new(part, job).edges().all(is_balanced);
        let (hollows, rest): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_hollow);
        let bounds = |part: &[Facet]| Box3::around(part.iter().flat_map(|facet| facet.triangle.0));
        job.check_cancel();
        let mut sorted = rest.concat();
        let room = bounds(&sorted);
        for hollow in hollows {
            let shell =
                if room.union(bounds(&hollow)) == room { report.add_cavity(hollow[0].face) } else { 0 };
            sorted.extend(hollow.into_iter().map(|facet| Facet { shell, ..facet }));
        }
        job.check_cancel();
        facets[..sorted.len()].copy_from_slice(&sorted);
        facets.sort_by_key(|facet| (facet.shell, facet.face));
    }
}

pub fn check(facets: &[Facet], rules: Rules, report: &mut Report, job: Job) {
    for shell in by_shell(facets) {
        let faces = shell.chunk_by(|a, b| a.face == b.face).count();
        if faces < 4 {
            let message =
                format!("{} has only {faces} of the 4 faces that it needs", report.shell(shell[0].shell));
            report.add(Code::TooFewFaces, shell[0].centre(), message);
            continue;
        }
        let mesh = Mesh::new(shell, job);
        if crowded_edges(&mesh, rules, report)
            || turned_faces(&mesh, report)
            || rules.is_manifold && pinched_vertices(&mesh, report)
        {
            continue;
        }
        // The parts of a closed shell that may touch itself can still meet in the middle of a face.
        if (rules.is_manifold || !mesh.edges().all(is_balanced)) && !separate_parts(shell, report, job) {
            gaps(&mesh, report);
        }
    }
}

/// Reports each part of a shell that shares no vertex with its first. Returns whether there is one.
pub fn separate_parts(shell: &[Facet], report: &mut Report, job: Job) -> bool {
    let corners =
        job.distinct(shell.iter().enumerate().flat_map(|(i, it)| it.triangle.0.map(|corner| (corner, i))));
    let mut sets = DisjointSets::<usize>::new(shell.len());
    for pair in corners.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        job.check_cancel();
        sets.join(pair[0].1, pair[1].1);
    }
    let others = Vec::from_iter((1..shell.len()).filter(|&i| sets.root(i) == i).map(|i| shell[i]));
    for other in &others {
        let [first, face] = [shell[0].face, other.face].map(|face| report.face(face));
        let message =
            format!("{} has separate parts: {face} is not joined to {first}", report.shell(other.shell));
        report.add(Code::SeparateParts, other.centre(), message);
    }
    !others.is_empty()
}

/// A shell that may touch itself must still leave an edge as often as it reaches it.
fn crowded_edges(mesh: &Mesh, rules: Rules, report: &mut Report) -> bool {
    let is_crowded = |sides: &&[Side]| sides.len() > 2 && (rules.is_manifold || !is_balanced(sides));
    let crowded = Vec::from_iter(mesh.edges().filter(is_crowded));
    for sides in &crowded {
        let facet = mesh.facets[sides[0].facet];
        let (shell, face) = (report.shell(facet.shell), report.face(facet.face));
        let message = format!("{shell} has {} faces at one edge of {face}", sides.len());
        report.add(Code::NonManifold, sides[0].middle(), message);
    }
    !crowded.is_empty()
}

/// Of two neighbours that disagree, blames the one that fewer faces agree with.
fn turned_faces(mesh: &Mesh, report: &mut Report) -> bool {
    let mut sets = mesh.sets(|sides| sides.len() == 2 && is_balanced(sides));
    let mut allies = vec![0; mesh.facets.len()];
    for (root, _) in
        mesh.job.distinct(mesh.facets.iter().enumerate().map(|(i, facet)| (sets.root(i), facet.face)))
    {
        allies[root] += 1;
    }
    let mut turned = BTreeMap::new();
    for sides in mesh.edges().filter(|sides| sides.len() == 2 && !is_balanced(sides)) {
        let mut pair = [sides[1].facet, sides[0].facet];
        pair.sort_by_key(|&facet| allies[sets.root(facet)]);
        turned.entry(mesh.facets[pair[0]].face).or_insert((mesh.facets[pair[1]].face, sides[0].middle()));
    }
    for (&face, &(neighbour, place)) in &turned {
        let message =
            format!("{} is turned against its neighbour, {}", report.face(face), report.face(neighbour));
        report.add(Code::FaceOrientation, place, message);
    }
    !turned.is_empty()
}

/// One for each set of open edges that hang together.
fn gaps(mesh: &Mesh, report: &mut Report) {
    let open = Vec::from_iter(mesh.edges().filter(|sides| sides.len() == 1).map(|sides| sides[0]));
    let ends = mesh.job.distinct(open.iter().enumerate().flat_map(|(i, side)| side.ends.map(|end| (end, i))));
    let mut sets = DisjointSets::<usize>::new(open.len());
    ends.windows(2)
        .filter(|pair| pair[0].0 == pair[1].0)
        .for_each(|pair| _ = sets.join(pair[0].1, pair[1].1));
    for (first, rim) in sets.into_groups().entries() {
        let facet = mesh.facets[open[first].facet];
        let (shell, face) = (report.shell(facet.shell), report.face(facet.face));
        let message =
            format!("{shell} is not closed: {} edges have one face only, such as {face}", rim.len());
        report.add(Code::OpenShell, open[first].middle(), message);
    }
}

/// A vertex with a full fan of facets around it can have no other. No edge may have three facets.
fn pinched_vertices(mesh: &Mesh, report: &mut Report) -> bool {
    let corner = |facet: usize, at: Point3| {
        3 * facet + mesh.facets[facet].triangle.0.iter().take_while(|&&corner| corner != at).count()
    };
    let mut fans = DisjointSets::<usize>::new(3 * mesh.facets.len());
    let mut loose = Vec::new();
    for sides in mesh.edges() {
        for end in sides[0].ends {
            match sides {
                [a, b] => _ = fans.join(corner(a.facet, end), corner(b.facet, end)),
                _ => loose.push(corner(sides[0].facet, end)),
            }
        }
    }
    let open = HashSet::<usize>::from_iter(loose.into_iter().map(|corner| fans.root(corner)));
    let firsts = (0..3 * mesh.facets.len()).filter(|&corner| fans.root(corner) == corner);
    let fans = mesh.job.distinct(
        firsts.map(|first| (mesh.facets[first / 3].triangle.0[first % 3], open.contains(&first), first / 3)),
    );
    let pinches = fans.chunk_by(|a, b| a.0 == b.0).filter(|around| around.len() > 1 && !around[0].1);
    let pinched = Vec::from_iter(pinches.map(|around| (around[1].0, mesh.facets[around[1].2])));
    for &(vertex, facet) in &pinched {
        let message = format!(
            "{} touches itself in a corner of {}",
            report.shell(facet.shell),
            report.face(facet.face)
        );
        report.add(Code::NonManifold, vertex, message);
    }
    !pinched.is_empty()
}
