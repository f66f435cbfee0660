//! Arcs as surveys give them: turned, far from the origin, and rounded.

use crate::client::{Db, LOAD};
use fastrand::Rng;

/// The decimals of a survey, and a tolerance that holds two arcs through points which are so rounded.
const SURVEYS: [(usize, f64); 3] = [(2, 0.02), (3, 0.002), (6, 0.001)];

/// Places points by their distance and bearing from a centre, and rounds them.
struct Site {
    centre: [f64; 2],
    turn: f64,
    decimals: usize,
}

impl Site {
    fn new(number: u32, decimals: usize, rng: &mut Rng) -> Site {
        let centre = [155_000.0 + 400.0 * f64::from(number) + rng.f64(), 463_000.0 + rng.f64()];
        Site { centre, turn: rng.f64() * std::f64::consts::TAU, decimals }
    }

    fn at(&self, radius: f64, angle: f64) -> String {
        let (sin, cos) = (self.turn + angle).sin_cos();
        format!("{:.2$} {:.2$}", self.centre[0] + radius * cos, self.centre[1] + radius * sin, self.decimals)
    }

    /// The piece of a ring between two radii and two angles.
    fn sector(&self, [inner, outer]: [f64; 2], [from, to]: [f64; 2]) -> String {
        let [a, b, c] = [from, from.midpoint(to), to].map(|angle| self.at(outer, angle));
        let [d, e, f] = [to, from.midpoint(to), from].map(|angle| self.at(inner, angle));
        format!(
            "'CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING ({a}, {b}, {c}), ({c}, {d}), CIRCULARSTRING ({d}, {e}, {f}), ({f}, {a})))'"
        )
    }
}

fn with_tolerance(tolerance: f64) -> Db {
    let mut db = Db::with_parts("");
    db.run(&format!("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 28992, {tolerance})"));
    db
}

/// Loads lots that each lie along a part of a road's arc, `gap` further out. Gives the share of that part which is one wall.
fn shared_walls(db: &mut Db, decimals: usize, gap: f64) -> Vec<f64> {
    let mut rng = Rng::with_seed(decimals as u64);
    let mut lengths = Vec::new();
    for number in 0..12 {
        let site = Site::new(number, decimals, &mut rng);
        let radius = 8.0 + 50.0 * rng.f64();
        let from = 0.05 + 0.3 * rng.f64();
        let to = from + 0.3 + 0.3 * rng.f64();
        let road = site.sector([radius - 5.0, radius], [0.0, 1.0]);
        let lot = site.sector([radius + gap, radius + 15.0], [from, to]);
        db.add(&format!("('road {number:02}', 0, 1, {road}), ('lot {number:02}', 0, 1, {lot})"));
        lengths.push(radius * (to - from));
    }
    assert!(db.load(LOAD).starts_with("24|24|"));
    let walls = db.rows(
        "SELECT coalesce(a.area, 0) FROM t.unit u LEFT JOIN t.adjacency a ON a.unit_id = u.id WHERE u.name ~ 'lot' ORDER BY u.name",
    );
    walls.iter().zip(lengths).map(|(wall, length)| wall.parse::<f64>().unwrap() / length).collect()
}

#[test]
fn neighbours_share_a_part_of_an_arc_however_it_is_rounded() {
    for (decimals, tolerance) in SURVEYS {
        let shares = shared_walls(&mut with_tolerance(tolerance), decimals, 0.0);
        assert!(shares.iter().all(|share| (share - 1.0).abs() < 2.0 * tolerance), "{decimals}: {shares:?}");
    }
}

#[test]
fn the_tolerance_counts_from_the_arcs_and_not_from_their_chords() {
    for (gap, expected) in [(0.00098, 1.0), (-0.00098, 1.0), (0.0018, 0.0)] {
        let shares = shared_walls(&mut with_tolerance(0.001), 9, gap);
        assert!(shares.iter().all(|share| (share - expected).abs() < 0.001), "{gap}: {shares:?}");
    }
}

#[test]
fn edits_along_an_arc_give_what_a_load_does() {
    let mut db = with_tolerance(0.001);
    shared_walls(&mut db, 9, 0.0009);
    let whole = db.fingerprint("t");
    db.run(
        "SELECT eabnof.track('t', 'parts'); CREATE TABLE lots AS SELECT * FROM parts WHERE unit < 'lot 03'",
    );
    db.edit("DELETE FROM parts WHERE unit < 'lot 03'");
    db.edit("INSERT INTO parts TABLE lots");
    assert_eq!(db.fingerprint("t"), whole);
}

#[test]
fn a_hole_may_touch_an_arc_or_come_nearer_to_it_than_its_chords() {
    use std::f64::consts::PI;
    for (decimals, tolerance) in SURVEYS {
        let mut db = with_tolerance(tolerance);
        let mut rng = Rng::with_seed(decimals as u64);
        let mut areas = Vec::new();
        for number in 0..12 {
            // Rounding would push a tangent circle through the arc, so those stay exact.
            let site = Site::new(number, if number % 3 == 0 { decimals } else { 9 }, &mut rng);
            let angle = 1.0 + rng.f64();
            let [a, b, c] = [0.0, angle, PI].map(|angle| site.at(10.0, angle));
            let [d, e] = [-0.2, 0.2].map(|aside| site.at(5.0, angle + aside));
            let tip = site.at(10.0 - tolerance / 50.0, angle);
            let triangle = 5.0 * 0.2_f64.sin() * (10.0 - 5.0 * 0.2_f64.cos());
            let (hole, area) = match number % 3 {
                0 => (format!("({b}, {d}, {e}, {b})"), triangle),
                1 => (format!("({tip}, {d}, {e}, {tip})"), triangle),
                _ => (format!("CIRCULARSTRING ({0}, {b}, {0})", site.at(4.0, angle)), 9.0 * PI),
            };
            db.add(&format!(
                "('{number:02}', 0, 1, 'CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING ({a}, {b}, {c}), ({c}, {a})), {hole})')"
            ));
            areas.push(50.0 * PI - area);
        }
        db.load(LOAD);
        for (found, area) in db.rows("SELECT volume FROM t.unit_3d ORDER BY name").iter().zip(areas) {
            assert!((found.parse::<f64>().unwrap() - area).abs() < 25.0 * tolerance, "{found} for {area}");
        }
    }
}

#[test]
fn a_hole_that_crosses_an_arc_is_refused() {
    let mut db = Db::with_parts(
        "('A', 0, 1, 'CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (10 0, 6 8, -10 0), (-10 0, 10 0)), (6 8.001, 2 2, 4 2, 6 8.001))')",
    );
    db.refused(&format!("SELECT {LOAD}"), "22023", "self-intersection");
}
