//! Loose lines as surveys give them, against the exact drawing.

use crate::rounding::placements;
use eabnof_kernel::{Job, Linework, Tolerance};
use geo::{Area, Line, Polygon};

#[test]
fn a_stretch_that_is_drawn_again_moves_no_wall() {
    let job = Job::unwatched(Tolerance::new(0.2).unwrap());
    for placement in placements(100) {
        // The partition stops short of the far wall, or overshoots it. Its last stretch is drawn up to three times.
        for (end, starts) in
            [(5.85, &[0.0][..]), (5.85, &[0.0, 2.0]), (5.85, &[0.0, 1.0, 4.0]), (6.15, &[0.0, 3.0])]
        {
            let walls = [[0.0, 0.0], [40.0, 0.0], [40.0, 6.0], [0.0, 6.0], [0.0, 0.0]];
            let walls = walls.windows(2).map(|pair| [pair[0], pair[1]]);
            let lines = walls.chain(starts.iter().map(|&start| [[20.0, start], [20.0, end]]));
            let lines = lines.map(|[a, b]| Line::new(placement.place(a), placement.place(b)));
            let linework = Linework::new(lines, job).unwrap();
            let rooms = linework.polygons(job);
            assert_eq!((rooms.len(), linework.loose_ends(job).len()), (2, 0));
            for room in rooms {
                let area =
                    Polygon::new(room[0].iter().map(|it| it.lengths()).collect(), vec![]).unsigned_area();
                assert!((area - 120.0).abs() < 30.0 * placement.tolerance, "{area} with {starts:?} to {end}");
            }
        }
    }
}
