//! Small scenes with known counts, straight and turned.

use crate::scene::*;
use eabnof_kernel::{Footprint, Interval, Unit};

const A: Unit = Unit { level: 0, rank: 0 };
const B: Unit = Unit { level: 0, rank: 1 };
const OTHER: Unit = Unit { level: 1, rank: 2 };

#[track_caller]
fn assert_counts(scene: &[Footprint], expected: [usize; 4]) {
    assert_eq!(counts(&model(scene)), expected);
    for degrees in 0..360 {
        let mut turned = placed(scene, f64::from(degrees) * 0.0175);
        turned.rotate_left(degrees as usize % scene.len());
        assert_eq!(counts(&model(&turned)), expected, "turned by {degrees}");
    }
}

macro_rules! cases {
    ($($name:ident: $($unit:ident $corners:expr),+ => $counts:expr;)+) => {$(
        #[test]
        fn $name() {
            assert_counts(&[$(block($unit, $corners)),+], $counts);
        }
    )+};
}

cases! {
    one_box: A [0, 0, 0, 4, 4, 3] => [8, 12, 6, 1];
    two_houses: A [0, 0, 0, 4, 4, 3], B [4, 0, 0, 8, 4, 3] => [12, 20, 11, 2];
    two_boxes_as_one_unit: A [0, 0, 0, 4, 4, 3], A [4, 0, 0, 8, 4, 3] => [8, 12, 6, 1];
    low_wing: A [0, 0, 0, 4, 4, 6], A [4, 2, 0, 8, 6, 4] => [17, 26, 11, 1];
    low_neighbour: A [0, 0, 0, 4, 6, 6], B [4, 2, 0, 8, 4, 3] => [16, 25, 12, 2];
    balcony: A [0, 0, 0, 4, 6, 9], B [4, 2, 3, 6, 4, 6] => [16, 24, 12, 2];
    tower_on_podium: A [0, 0, 0, 8, 8, 3], B [2, 2, 3, 5, 5, 9] => [16, 24, 12, 2];
    crossing_storeys: A [0, 2, 0, 6, 4, 3], B [2, 0, 3, 4, 6, 6] => [20, 32, 15, 2];
    bridge: A [0, 2, 0, 6, 4, 3], B [2, 0, 5, 4, 6, 6] => [16, 24, 12, 2];
    courtyard: A [0, 0, 0, 6, 2, 3], A [0, 4, 0, 6, 6, 3], A [0, 0, 0, 2, 6, 3], A [4, 0, 0, 6, 6, 3] => [16, 24, 10, 1];
    touching_itself: A [0, 0, 0, 2, 2, 3], A [2, 2, 0, 4, 4, 3] => [14, 23, 12, 2];
    meeting_in_a_node: A [0, 0, 0, 2, 2, 2], B [2, 2, 2, 4, 4, 4] => [15, 24, 12, 2];
    vault: A [0, 0, 0, 6, 6, 6], OTHER [2, 2, 2, 4, 4, 4] => [16, 24, 12, 2];
    tunnel: A [0, 0, 0, 4, 6, 6], B [4, 0, 0, 8, 6, 6], OTHER [1, 2, 2, 7, 4, 4] => [24, 40, 22, 4];
}

#[test]
fn the_low_wing_has_the_footprints_of_the_paper() {
    let footprints = model(&[block(A, [0, 0, 0, 4, 4, 6]), block(A, [4, 2, 0, 8, 6, 4])]).footprints;
    assert_eq!([footprints.faces.len(), footprints.edges.len(), footprints.points.len()], [2, 9, 8]);
    let shared = footprints.points.iter().find(|point| point.geometry.lengths() == [4.0, 2.0]).unwrap();
    let spans: Vec<_> =
        shared.storeys.iter().map(|&storey| footprints.storeys[storey].span.lengths()).collect();
    assert_eq!(spans, [[0.0, 4.0], [4.0, 6.0]]);
}

#[test]
fn a_cavity_is_an_inner_shell() {
    let model = model(&[block(A, [0, 0, 0, 6, 6, 6]), block(OTHER, [2, 2, 2, 4, 4, 4])]);
    let complex = &model.complex;
    let around = complex.volumes.iter().find(|volume| volume.units == [A]).unwrap();
    assert_eq!(Vec::from_iter(around.shells.iter().map(|shell| complex.enclosed(shell))), [216.0, -8.0]);
    assert_eq!([volume(&model, A), volume(&model, OTHER)], [216.0, 8.0]);
}

#[test]
fn a_footprint_has_several_intervals() {
    let mut stack = block(A, [0, 0, 0, 2, 2, 1]);
    stack.intervals.extend([Interval::from_lengths(1.0, 2.0), Interval::from_lengths(5.0, 6.0)]);
    assert_counts(&[stack], [16, 24, 12, 2]);
}

#[test]
fn a_corner_that_touches_a_wall_lies_in_it_and_does_not_slit_it() {
    let diamond = [(4.0, 3.0), (5.0, 2.0), (6.0, 3.0), (5.0, 4.0)];
    for (bottom, top, expected) in
        [(0.0, 3.0, [16, 25, 12, 2]), (2.0, 4.0, [16, 24, 12, 2]), (0.0, 6.0, [16, 26, 13, 2])]
    {
        let scene = [block(A, [0, 0, 0, 4, 6, 6]), prism(B, &diamond, bottom, top)];
        assert_counts(&scene, expected);
        assert_eq!(Vec::from_iter(model(&scene).contacts.iter().map(|contact| contact.dimension)), [1]);
    }
}

#[test]
fn coordinates_at_the_limit_do_not_overflow() {
    let far = eabnof_kernel::COORDINATE_LIMIT;
    let cross = prism(OTHER, &[(-far, far - 1.0), (far - 1.0, -far), (far, far)], -far, far);
    let model = model(&[block(A, [-far, -far, -far, far, far, far]), cross]);
    assert!((volume(&model, A) / (8.0 * far.powi(3)) - 1.0).abs() < 1e-12);
}
