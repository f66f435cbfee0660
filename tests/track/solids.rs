//! Tracked tables of solids, among tracked footprints.

use super::random_edits::series;
use super::rivals::{LEVELS, expected};
use crate::add_solids::{SOLIDS, reporting};
use crate::client::Db;
use fastrand::Rng;

impl Db {
    fn track_bodies(&mut self, on_problem: &str) {
        self.track(on_problem);
        self.load(&reporting(SOLIDS));
        self.run(&format!("SELECT eabnof.track('t', 'bodies', '{on_problem}')"));
    }
}

#[test]
fn bodies_come_move_and_go() {
    let mut db = Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "");
    db.track_bodies("error");
    let alone = db.fingerprint("t");
    db.edit("INSERT INTO bodies VALUES (1, 'B', sloped(cube(4, 1, 0, 8, 3, 1), 0.25))");
    assert_eq!(db.rows("SELECT dimension, area FROM t.adjacency"), ["2|2"; 2]);
    db.refused("UPDATE bodies SET geom = ST_Translate(geom, -1, 0)", "23P01", "would overlap");
    db.refused("UPDATE parts SET geom = box(0, 0, 5, 4)", "23P01", "would overlap");
    db.edit("BEGIN; UPDATE parts SET geom = box(0, 0, 5, 4); UPDATE bodies SET geom = ST_Translate(geom, 1, 0); COMMIT");
    db.refused("UPDATE bodies SET geom = ST_GeometryN(geom, 1)", "22023", "closed");
    db.refused("UPDATE bodies SET geom = ST_Force2D(geom)", "22023", "has no Z");
    db.edit("UPDATE bodies SET unit = 'A'");
    assert_eq!(db.unit_volumes(), ["A|68"]);
    db.edit("UPDATE parts SET geom = box(0, 0, 4, 4); TRUNCATE bodies");
    assert_eq!(db.fingerprint("t"), alone);
}

#[test]
fn an_open_body_does_not_block_edits_and_follows_a_rename() {
    let mut db = Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "('B', wall(4))");
    db.track_bodies("error");
    db.edit("UPDATE parts SET top = 4; ALTER TABLE bodies RENAME TO sheds; ALTER TABLE sheds RENAME geom TO shape");
    assert_eq!(db.row("SELECT kind, source FROM t.problem"), "bad_geometry|public.sheds");
    db.edit("UPDATE sheds SET shape = cube(4, 0, 0, 5, 4, 3)");
    assert_eq!(db.rows("TABLE t.problem"), [""; 0]);
}

#[test]
fn a_tip_on_the_middle_of_a_roof_makes_a_neighbour() {
    let mut db = Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "('B', spike(2, 2, 4))");
    db.track_bodies("error");
    let contacts = "SELECT dimension FROM t.adjacency";
    db.edit("UPDATE bodies SET geom = spike(2, 2, 3)");
    assert_eq!(db.rows(contacts), ["0"; 2]);
    db.edit("UPDATE parts SET top = 2");
    assert_eq!(db.rows(contacts), [""; 0]);
    db.edit("UPDATE parts SET top = 3; DELETE FROM bodies");
    assert_eq!(db.rows(contacts), [""; 0]);
}

#[test]
fn edits_at_the_two_ends_of_a_group_wait_for_each_other() {
    for level in LEVELS {
        let mut db = Db::with_bodies("", "");
        db.run("INSERT INTO bodies SELECT i, i, cube(4 * i, 0, 0, 4 * i + 4, 4, 3) FROM generate_series(0, 19) i");
        db.track_bodies("error");
        let (mut leader, follower) = (db.begun(level), db.begun(level));
        leader.run("UPDATE bodies SET geom = cube(0, 0, 0, 4, 4, 5) WHERE id = 0");
        let follower = db.stall(follower, "DELETE FROM bodies WHERE id = 19");
        leader.run("COMMIT");
        assert_eq!(follower.join().unwrap(), expected(level, "ok"), "{level}");
        db.assert_sound("t");
    }
}

/// Footprints and bodies of one level, and bodies of another, on a field of 90 by 30.
fn edit_mixed(angle: f64, jitter: f64) {
    let (mut rng, edits) = series(100);
    let mut db = Db::with_bodies("", "");
    db.track_bodies("report");
    db.run(
        "CREATE TABLE pipes (LIKE bodies INCLUDING ALL);
         SELECT eabnof.add_solids('t', 'pipes', unit => 'unit'); SELECT eabnof.track('t', 'pipes', 'report')",
    );
    let values = |rng: &mut Rng, table: &str| {
        let low = [rng.i32(0..90), rng.i32(0..30), rng.i32(0..3)];
        let high = low.map(|c| c + rng.i32(1..7));
        let [[x0, y0, z0], [x1, y1, z1]] =
            [low, high].map(|corner| corner.map(|c| f64::from(c) + jitter * (2.0 * rng.f64() - 1.0)));
        let unit = if rng.u32(0..10) == 0 {
            rng.i32(0..9)
        } else {
            100 * (low[0] / 6) + 10 * (low[1] / 6) + rng.i32(0..3)
        };
        let cube = format!("cube(0, {y0}, {z0}, {x1} - {x0}, {y1}, {z1})");
        let (heights, geom) = match (table, rng.u32(0..3)) {
            ("parts", _) => (format!("{z0}, {z1},"), format!("box({x0}, {y0}, {x1}, {y1})")),
            (_, 0) => (String::new(), format!("spike({x0}, {y0}, {z1})")),
            (_, rise) => {
                (String::new(), format!("ST_Translate(sloped({cube}, ({rise} - 1) * 0.3), {x0}, 0)"))
            }
        };
        format!("'{unit}', {heights} ST_Translate(ST_Rotate({geom}, {angle}), 512345.678, 5412345.678)")
    };
    for number in 0..edits + 120 {
        let table = ["parts", "parts", "parts", "bodies", "pipes"][rng.usize(0..5)];
        let one = format!("id = (SELECT id FROM {table} ORDER BY md5(id || ' {}') LIMIT 1)", rng.u32(..));
        let (step, (sin, cos)) = (f64::from(rng.i32(-2..3)), angle.sin_cos());
        let sql = match if number < 120 { 0 } else { rng.u32(0..6) } {
            0 | 1 => format!("INSERT INTO {table} VALUES (DEFAULT, {})", values(&mut rng, table)),
            2 => format!("DELETE FROM {table} WHERE {one}"),
            3 => format!("UPDATE {table} SET unit = left(unit, -1) || {} WHERE {one}", rng.u32(0..3)),
            _ => format!(
                "UPDATE {table} SET geom = ST_Translate(geom, {}, {}) WHERE {one}",
                step * cos,
                step * sin
            ),
        };
        db.run(&sql);
        if number >= 119 {
            db.assert_sound_after(number, &sql);
        }
    }
    db.run(
        "SELECT eabnof.create_topology('fresh', 28992);
         SELECT eabnof.add_solids('fresh', 'pipes', unit => 'unit', on_problem => 'report');
         SELECT eabnof.add_solids('fresh', 'bodies', unit => 'unit', level => 'parts', on_problem => 'report');
         SELECT eabnof.extrude('fresh', 'parts', unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report')",
    );
    assert_eq!(db.fingerprint("t"), db.fingerprint("fresh"));
    assert!(db.value::<bool>(
        "SELECT EXISTS (TABLE t.overlap) AND EXISTS (SELECT FROM t.problem WHERE source <> other_source)"
    ));
}

#[test]
fn random_edits_of_bodies_and_footprints() {
    edit_mixed(0.0, 0.0);
}

#[test]
fn random_edits_that_are_turned_and_off_by_about_the_tolerance() {
    edit_mixed(0.7, 0.001);
}

#[test]
fn a_body_in_the_notch_of_a_unit_leaves_it_alone() {
    let mut db = Db::with_bodies("('L', 0, 3, box(0, 0, 20, 4)), ('L', 0, 3, box(0, 0, 4, 20))", "");
    db.track_bodies("error");
    let stored = "SELECT shape, s.xmin FROM t._unit_shape s JOIN t.unit u ON u.id = unit_id WHERE name = 'L'";
    let before = db.row(stored);
    db.edit("INSERT INTO bodies VALUES (1, 'S', spike(12, 12, 1))");
    db.load("eabnof.rebuild('t')");
    assert_eq!(db.row(stored), before);
}
