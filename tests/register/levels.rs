//! `add_level`, and the rule that a unit lies inside one parent.

use crate::client::{Db, LOAD, REPORT};

const RULE: &str = "SELECT eabnof.add_level('t', 'parts', within => 'parcels')";

fn house() -> Db {
    let mut db = Db::with_parts("('A', 0, 3, box(2, 2, 8, 8))").with_parcels();
    db.track("error");
    db.edit(RULE);
    db
}

#[test]
fn neither_child_nor_parent_may_be_edited_out_of_the_rule() {
    let mut db = house();
    let before = db.contents("t");
    let error = db.refused(
        "UPDATE parts SET geom = box(2, 2, 11, 8)",
        "23514",
        r#"unit "A" of level "parts" sticks out of unit "P" of level "parcels" by 18.0 cubic units near POINT Z (10."#,
    );
    assert!(
        error.detail().unwrap().contains("row id = 1 of public.parts")
            && error.hint().unwrap().contains("'report'")
    );
    db.refused("UPDATE parcels SET geom = box(0, 0, 10, 7) WHERE unit = 'P'", "23514", "by 18.0 cubic");
    db.refused("DELETE FROM parcels WHERE unit = 'P'", "23514", "outside every unit");
    db.refused("SELECT eabnof.unload('t', 'parcels')", "23514", "all its 108 cubic");
    db.refused("INSERT INTO parts VALUES (2, 'A', 0, 1, box(12, 2, 13, 3))", "23514", "by 1.00 cubic");
    db.refused(
        "SELECT eabnof.split_unit('t', 'parcels', 'P', 'LINESTRING (3 0, 3 10)', '{P, R}')",
        "23514",
        "by 18.0",
    );
    assert_eq!(db.contents("t"), before);

    db.edit("UPDATE parts SET geom = box(0, -0.0006, 10.0006, 10)");
    db.edit("BEGIN; UPDATE parts SET geom = ST_Translate(geom, 0, 50); UPDATE parcels SET geom = ST_Translate(geom, 0, 50); COMMIT");
    assert_eq!(db.row("SELECT p.name FROM t.spatial_unit c JOIN t.unit p ON p.id = c.parent_id"), "P");
}

#[test]
fn under_report_it_is_a_problem_that_blocks_only_edits_that_enlarge_it() {
    let mut db = house();
    db.edit("SELECT eabnof.track('t', 'parts', 'report'); UPDATE parts SET geom = box(2, 2, 11, 8)");
    assert_eq!(db.row("SELECT kind, unit, volume, ST_X(geom) > 10 FROM t.problem"), "outside_parent|A|18|t");
    db.edit("SELECT eabnof.track('t', 'parts'); UPDATE parts SET top = 2");
    db.refused("UPDATE parts SET top = 4", "23514", "by 24.0");
    db.refused(&format!("SELECT {LOAD}"), "23514", "by 12.0");
    db.load(REPORT);
    db.edit("SELECT eabnof.merge_units('t', 'parcels', '{P, Q}', 'PQ')");
    assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
}

#[test]
fn a_new_rule_checks_what_is_there() {
    let mut db = Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "('S', spike(2, 2, 1))");
    db.load(LOAD);
    db.load("eabnof.add_solids('t', 'bodies', unit => 'unit')");
    db.refused("SELECT eabnof.add_level('t', 'bodies', 'parts')", "23514", "by 2.81 cubic");
    db.edit("SELECT eabnof.add_level('t', 'bodies', 'parts', on_problem => 'report')");
    assert_eq!(db.row("SELECT unit, ST_Z(geom) > 3 FROM t.problem"), "S|t");
    db.refused("SELECT eabnof.add_level('t', 'parts', 'bodies')", "22023", "within itself");
    db.refused("SELECT eabnof.add_level('t', 'x', 'x')", "22023", "within itself");
    db.refused("SELECT eabnof.add_level('t', ' ')", "22023", "blank");
    db.refused("SELECT eabnof.add_level('t', 'x', kind => 'castle')", "22023", "castle");
    db.edit("SELECT eabnof.add_level('t', 'bodies')");
    assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
}

#[test]
fn random_edits_of_both_levels_agree_with_geos() {
    let mut db = house();
    db.run("SELECT eabnof.track('t', 'parts', 'report'), eabnof.track('t', 'parcels', 'report')");
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let (x, y, size) = (rng.i32(-2..18), rng.i32(-2..9), rng.i32(1..6));
        db.edit(&match rng.bool() {
            true => format!("UPDATE parts SET geom = ST_Rotate(box({x}, {y}, {x} + {size}, {y} + 2), {size}, {x}, {y})"),
            false => format!("UPDATE parcels SET geom = CASE unit WHEN 'P' THEN box(-3, 0, {x}, 10) ELSE box({x}, 0, 20, 10 + {size}) END"),
        });
        let outside: f64 =
            db.value("SELECT 3 * min(ST_Area(ST_Difference(c.geom, p.geom))) FROM parts c, parcels p");
        let found: f64 = db.value("SELECT coalesce(sum(volume), 0) FROM t.problem");
        assert!((outside - found).abs() < 0.03, "{outside} and {found}");
    }
}
