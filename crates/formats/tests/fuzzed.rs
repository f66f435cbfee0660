//! Small cases of the faults that the fuzz targets found in the readers.

use eabnof_formats::wkb::{self, Holds, Unreadable};

/// A geometry of a type, with its counts and its coordinates.
fn bytes(code: u32, counts: &[u32], numbers: &[f64]) -> Vec<u8> {
    let counts = [&code].into_iter().chain(counts).flat_map(|count| count.to_le_bytes());
    [1].into_iter().chain(counts).chain(numbers.iter().flat_map(|number| number.to_le_bytes())).collect()
}

#[test]
fn no_type_is_taken_for_one_whose_code_ends_in_the_same_bits() {
    let ring = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 0.0]].concat();
    let triangle = bytes(1017, &[1, 4], &ring);
    let compound_curve = [bytes(1009, &[1], &[]), bytes(1002, &[4], &ring)].concat();
    for given in [triangle, compound_curve] {
        assert_eq!(wkb::read_paths(&given, Holds::Points), Err(Unreadable::Malformed));
        assert_eq!(wkb::read::<geo::Geometry>(&given), None);
    }
}

#[test]
fn a_measure_is_no_height() {
    let points = [bytes(2004, &[1], &[]), bytes(2001, &[], &[1.0, 2.0, 3.0])].concat();
    assert_eq!(wkb::read_points(&points), Err(Unreadable::NoZ));
}

#[test]
fn a_point_with_one_nan_is_not_empty() {
    let point = bytes(1001, &[], &[f64::NAN, 2.0, 3.0]);
    assert_eq!(wkb::read_faces(&point, &()), Err(Unreadable::Point));
}
