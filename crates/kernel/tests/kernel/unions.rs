//! Merges of surveyed footprints, against the exact scene.

use crate::rounding::{Path, perimeter, placements};
use eabnof_kernel::unite;
use geo::{Area, CoordsIter, Validation};

const FIELD: Path = &[(0., 0.), (16., 0.), (16., 25.), (0., 25.)];

/// The neighbours of the field; and the area, the outline and the number of rings of them all.
const CASES: &[(&[Path], f64, f64, usize)] = &[
    // Against the middle of a side, from a corner, and past one.
    (&[&[(16., 5.), (26., 5.), (26., 14.), (16., 14.)]], 490., 102., 1),
    (&[&[(16., 0.), (26., 0.), (26., 14.), (16., 14.)]], 540., 102., 1),
    (&[&[(16., 20.), (26., 20.), (26., 30.), (16., 30.)]], 500., 112., 1),
    // Two along one side.
    (
        &[&[(16., 2.), (20., 2.), (20., 9.), (16., 9.)], &[(16., 9.), (22., 9.), (22., 20.), (16., 20.)]],
        494.,
        94.,
        1,
    ),
    // Around a courtyard.
    (
        &[&[(16., 2.), (24., 2.), (24., 12.), (16., 12.), (16., 9.), (20., 9.), (20., 5.), (16., 5.)]],
        464.,
        114.,
        2,
    ),
    // Touching in a point.
    (&[&[(16., 10.), (20., 7.), (20., 13.)]], 412., 98., 2),
];

#[test]
fn surveyed_neighbours_unite_with_no_crack_and_no_new_corner() {
    for placement in placements(100) {
        for (i, &(neighbours, area, outline, rings)) in CASES.iter().enumerate() {
            let lots =
                Vec::from_iter([FIELD].iter().chain(neighbours).map(|&ring| placement.footprint(&[ring], 0)));
            let union = unite(&Vec::from_iter(&lots), placement.job()).unwrap();
            let context = format!("case {i} of {placement:?}: {union:?}");
            assert!(union.is_valid() && placement.agrees(union.unsigned_area(), area, outline), "{context}");
            assert!((perimeter(&union) - outline).abs() < 10.0 * placement.tolerance, "{context}");
            assert_eq!(union.iter().map(|it| 1 + it.interiors().len()).sum::<usize>(), rings, "{context}");
            let given = Vec::from_iter(lots.iter().flat_map(|lot| lot.shape.coords_iter()));
            assert!(union.coords_iter().all(|corner| given.contains(&corner)), "{context}");
        }
    }
}
