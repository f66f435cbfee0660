//! Sections of surveyed houses, against the exact scene.

use crate::rounding::{Path, placements};
use crate::scene::{block, job, parts, unit};
use eabnof_kernel::{Footprint, Job, Plane, Polygon3, derive, section, united};

/// The first has the others against its wall at x = 5, but the last, which touches that line with a corner.
const HOUSES: [Path; 4] = [
    &[(0., 0.), (5., 0.), (5., 14.), (0., 14.)],
    &[(5., 1.), (9., 1.), (9., 6.), (5., 6.)],
    &[(5., 8.), (8., 8.), (8., 12.), (5., 12.)],
    &[(5., 16.), (7., 15.), (7., 17.)],
];

/// A line, and the length of it that each house shows. The front of its plane is on its right.
const CASES: &[(Path, [f64; 4])] = &[
    (&[(5., 0.), (5., 18.)], [0., 5., 4., 0.]),
    (&[(5., 18.), (5., 0.)], [14., 0., 0., 0.]),
    (&[(0., 6.), (9., 6.)], [5., 4., 0., 0.]),
    (&[(9., 6.), (0., 6.)], [5., 0., 0., 0.]),
    (&[(0., 3.), (9., 3.)], [5., 4., 0., 0.]),
];

fn area(faces: &[Polygon3], plane: Plane, job: Job) -> Option<f64> {
    section(faces, plane, job).unwrap().map(|section| section.area.unwrap())
}

#[test]
fn a_section_along_a_surveyed_wall_shows_one_side_whole() {
    for placement in placements(100) {
        let houses = (0..)
            .zip(HOUSES)
            .map(|(rank, ring)| Footprint { unit: unit(rank), ..placement.footprint(&[ring], 0) });
        let model = derive(&Vec::from_iter(&parts(&Vec::from_iter(houses))), placement.job()).unwrap();
        for (i, &(line, lengths)) in CASES.iter().enumerate() {
            let [a, b] = [line[0], line[1]].map(|end| placement.point(end));
            let plane = Plane::new([a.x, a.y, 0.0], [b.y - a.y, a.x - b.x, 0.0]).unwrap();
            for (shape, length) in model.units.values().zip(lengths) {
                let faces = Vec::from_iter(shape.boundary.iter().map(|&side| model.complex.outward(side)));
                let shown = area(&faces, plane, placement.job());
                let is_right = shown
                    .map_or(length == 0.0, |it| length > 0.0 && placement.agrees(it, 3.0 * length, 12.0));
                assert!(is_right, "{shown:?} for {length} in case {i} of {placement:?}");
            }
        }
    }
}

#[test]
fn a_level_section_is_exact_at_a_level_floor_and_tolerant_at_an_uneven_one() {
    let at = |z| Plane::new([0.0, 0.0, z], [0.0, 0.0, 1.0]).unwrap();
    let mut faces = united(parts(&[block(unit(0), [0, 0, 0, 4, 4, 3])]), job()).unwrap().unwrap();
    assert_eq!(
        [-0.0005, 0.0, 2.9995, 3.0].map(|z| area(&faces, at(z), job())),
        [None, Some(16.0), Some(16.0), None]
    );

    let corners = faces.iter_mut().flat_map(|face| &mut face.rings).flatten();
    corners.filter(|corner| corner.x > 0).for_each(|corner| corner.z += 10);
    assert_eq!([0.0005, 3.0005].map(|z| area(&faces, at(z), job())), [Some(16.0), None]);
}
