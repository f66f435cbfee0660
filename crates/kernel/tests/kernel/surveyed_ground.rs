//! Terrains as surveys give them, against the exact ones.

use crate::rounding::{Placement, placements};
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Breakline, Ground, Survey, Terrain, fins, triangulate};
use eabnof_kernel::{Point3, to_length};

fn point(placement: &Placement, [x, y, z]: [f64; 3]) -> Point3 {
    let [x, y] = placement.place([x, y]);
    Point3::nearest([x, y, z])
}

/// Its cells are plane, so their diagonals do not matter.
fn relief(x: f64, y: f64) -> f64 {
    let between = |at: f64, wave: fn(f64) -> f64| {
        let node = (at / 10.0).floor();
        wave(node) + (wave(node + 1.0) - wave(node)) * (at / 10.0 - node)
    };
    between(x, |i| 4.0 * (1.7 * i).sin()) + between(y, |j| 2.0 * (1.1 * j).cos())
}

/// A lattice of 10 from the origin to 90 and 40, with these lines.
fn survey(placement: &Placement, lines: &[[[f64; 3]; 2]], has_heights: bool) -> Survey {
    let places = (0..50).map(|i| [i % 10, i / 10].map(|node| 10.0 * f64::from(node)));
    let points = Vec::from_iter(places.map(|[x, y]| (0, point(placement, [x, y, relief(x, y)]))));
    let line =
        |ends: &[[f64; 3]; 2]| Breakline { row: 1, ends: ends.map(|end| point(placement, end)), has_heights };
    Survey::new(&points, &Vec::from_iter(lines.iter().map(line)), placement.job()).unwrap()
}

fn without_fins(survey: &Survey, placement: &Placement) -> Vec<Triangle> {
    let ground = Ground::new(survey, placement.job()).unwrap();
    let triangles = triangulate(&ground.points, &ground.breaklines, placement.job()).unwrap();
    let is_fin = fins(&triangles, placement.job());
    triangles.into_iter().zip(is_fin).filter(|it| !it.1).map(|it| it.0).collect()
}

fn height(triangles: &[Triangle], placement: &Placement, [x, y]: [f64; 2]) -> f64 {
    let mut terrain = Terrain::new(triangles, placement.job()).trimmed(true);
    to_length(terrain.height(point(placement, [x, y, 0.0]).plan()).unwrap())
}

#[test]
fn a_turned_lattice_has_the_triangles_and_the_rim_of_the_exact_one() {
    for placement in placements(100) {
        let triangles = without_fins(&survey(&placement, &[], true), &placement);
        assert_eq!(triangles.len(), 2 * 9 * 4);
        for x in (0..90).map(f64::from) {
            assert!(
                (height(&triangles, &placement, [x, 0.0]) - relief(x, 0.0)).abs() < 2.0 * placement.tolerance
            );
        }
    }
}

#[test]
fn a_breakline_without_heights_changes_none() {
    // Across the cells, through their corners, along a row, and along the rim.
    let lines = [
        [[3.0, 4.0], [88.0, 37.0]],
        [[10.0, 40.0], [50.0, 0.0]],
        [[5.0, 20.0], [85.0, 20.0]],
        [[15.0, 0.0], [45.0, 0.0]],
    ];
    for placement in placements(50) {
        let survey = survey(&placement, &lines.map(|ends| ends.map(|[x, y]| [x, y, 0.0])), false);
        let triangles = without_fins(&survey, &placement);
        for ([a, b], step) in lines.into_iter().flat_map(|ends| (0..=20).map(move |step| (ends, step))) {
            let [x, y] = [0, 1].map(|i| a[i] + (b[i] - a[i]) * f64::from(step) / 20.0);
            let error = height(&triangles, &placement, [x, y]) - relief(x, y);
            assert!(error.abs() < 4.0 * placement.tolerance, "{error} at {x} {y}");
        }
    }
}

#[test]
fn a_breakline_rises_to_a_point_that_is_added_on_it() {
    for placement in placements(100) {
        let mut survey = survey(&placement, &[[[4.0, 12.0, 8.0], [84.0, 18.0, 8.0]]], true);
        survey.points.push(point(&placement, [44.0, 15.0, 10.0]));
        survey.points.sort();
        let triangles = without_fins(&survey, &placement);
        for place in [[24.0, 13.5], [64.0, 16.5]] {
            assert!((height(&triangles, &placement, place) - 9.0).abs() < 10.0 * placement.tolerance);
        }
    }
}
