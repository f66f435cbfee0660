//! What lies to either side of facets that meet only in whole vertices and edges.

use super::mesh::{Facet, Mesh, Side, volume};
use crate::job::Job;
use crate::space::{Axis, Box3, BoxIndex, Triangle, Vector};
use std::collections::BTreeMap;

/// How often each shell winds round the space just in front of a facet: 1 inside one that faces
/// outward, and -1 inside one that faces inward. Shells that do not are left out.
pub fn windings(probe: Facet, facets: &[Facet], index: &BoxIndex, job: Job) -> BTreeMap<usize, i128> {
    let axis = Axis::nearest(probe.triangle.normal());
    let upright =
        |triangle: Triangle| Triangle(triangle.0.map(|at| axis.project(at).at(axis.of(at.steps()))));
    let start = upright(probe.triangle);
    let mut ray = Box3::around([probe.centre()]).grown(1.0);
    ray.max[axis.of([0, 1, 2])] = i64::MAX;

    // The ray starts just above the probe, which is behind it if it faces down.
    let mut windings = BTreeMap::from([(probe.shell, start.normal()[2].signum().min(0))]);
    for facet in index.meeting(ray).into_iter().map(|i| facets[i]) {
        job.check_cancel();
        let triangle = upright(facet.triangle);
        if triangle.is_above(start.0) {
            *windings.entry(facet.shell).or_default() += triangle.normal()[2].signum();
        }
    }
    windings.retain(|_, winding| *winding != 0);
    windings
}

/// The outer surface of each connected part of the space behind the facets, which must bound that space properly.
pub fn bodies(mesh: &Mesh) -> Vec<Vec<Facet>> {
    let mut sets = mesh.sets(|sides| sides.len() == 2);
    for sides in mesh.edges().filter(|sides| sides.len() > 2) {
        let [a, b] = sides[0].ends;
        let normal = |side: &Side| {
            let normal = Vector::from(mesh.facets[side.facet].triangle.normal()).unit();
            if side.is_forward { normal } else { normal * -1.0 }
        };
        let (east, north) = (normal(&sides[0]), (b - a).unit().cross(normal(&sides[0])));
        let angle = |side: &Side| normal(side).dot(north).atan2(normal(side).dot(east));
        let mut fan = sides.to_vec();
        fan.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        // Going anticlockwise round the edge, a facet that runs backward has its back to the next.
        for (i, side) in fan.iter().enumerate().filter(|(_, side)| !side.is_forward) {
            sets.join(side.facet, fan[(i + 1) % fan.len()].facet);
        }
    }
    mesh.members(sets).into_iter().filter(|surface| volume(surface) > 0.0).collect()
}

/// The facet whose centre is safest from rounding.
pub fn largest(facets: &[Facet]) -> Facet {
    let size = |facet: &Facet| facet.triangle.normal().map(i128::abs).into_iter().max();
    facets.iter().copied().max_by_key(size).expect("a patch has a facet")
}
