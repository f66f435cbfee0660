//! Splits, merges and sections on coordinates as surveys give them: turned, far from zero, and rounded.

use crate::client::{Db, LOAD};

const ELL: &str = "POLYGON ((0 0, 18 0, 18 6, 10 6, 10 14, 0 14, 0 0))";
const CELLAR: &str = "POLYGON ((7 1, 15 1, 15 4, 7 4, 7 1))";

/// Tries a story at several bearings, with 2, 3 and 6 decimals. In it, `surveyed(wkt)` places a geometry.
fn at_each_survey(story: impl Fn(&mut Db)) {
    let mut rng = fastrand::Rng::with_seed(1);
    for (decimals, tolerance) in [(2, 0.015), (3, 0.0015), (6, 0.001)] {
        let mut db = Db::with_parts("");
        db.run(&format!(
            "SELECT eabnof.drop_topology('t'); SELECT eabnof.create_topology('t', 28992, tolerance => {tolerance})"
        ));
        for _ in 0..4 {
            let angle = rng.f64() * std::f64::consts::TAU;
            println!("{decimals} decimals at {angle}");
            db.run(&format!(
                "BEGIN; CREATE FUNCTION surveyed(wkt text) RETURNS geometry RETURN ST_GeomFromText(
                     ST_AsText(ST_Translate(ST_Rotate(wkt::geometry, {angle}), 155123.4567, 463456.7891), {decimals}), 28992)"
            ));
            story(&mut db);
            db.assert_sound("t");
            db.run("ROLLBACK");
        }
    }
}

#[test]
fn a_line_to_an_inner_corner_or_along_a_side_cuts_each_storey() {
    at_each_survey(|db| {
        db.add(&format!("('A', 0, 1, surveyed('{ELL}')), ('A', -1, 0, surveyed('{CELLAR}'))"));
        db.run(&format!("SELECT {LOAD}"));
        for source in ["", "SELECT eabnof.track('t', 'parts')"] {
            db.run(source);
            for (line, volumes) in
                [("10 0, 10 6", ["149", "63"]), ("10 0, 10 14", ["149", "63"]), ("0 1, 16 0", ["204", "8"])]
            {
                let split = format!(
                    "eabnof.split_unit('t', 'parts', 'A', surveyed('LINESTRING ({line})'), '{{X, Y}}')"
                );
                assert_eq!(db.rows(&format!("SELECT round(volume) FROM {split}")), volumes, "{line}");
                db.run("SELECT eabnof.merge_units('t', 'parts', '{X, Y}', 'A')");
            }
        }
    });
}

#[test]
fn a_merged_row_has_no_crack() {
    at_each_survey(|db| {
        db.run(&format!(
            "CREATE TABLE lots (no text PRIMARY KEY, geom geometry(Polygon));
             INSERT INTO lots VALUES ('A', surveyed('{ELL}')), ('B', surveyed('POLYGON ((3 0, 3 -5, 14 -5, 14 0, 3 0))'));
             SELECT eabnof.add_parcels('t', 'lots'); SELECT eabnof.track('t', 'lots');
             SELECT eabnof.merge_units('t', 'lots', '{{A, B}}', 'A')"
        ));
        assert_eq!(db.row("SELECT round(ST_Perimeter(geom)), ST_NPoints(geom) FROM lots"), "74|11");
    });
}

#[test]
fn a_section_along_a_party_wall_shows_one_house_whole() {
    at_each_survey(|db| {
        db.add(&format!(
            "('A', 0, 1, surveyed('{ELL}')), ('B', 0, 1, surveyed('POLYGON ((3 0, 3 -5, 14 -5, 14 0, 3 0))'))"
        ));
        db.run(&format!("SELECT {LOAD}"));
        for (line, shown) in [("0 0, 18 0", "B|11"), ("18 0, 0 0", "A|18")] {
            let section = format!("eabnof.section('t', surveyed('LINESTRING ({line})'))");
            assert_eq!(db.row(&format!("SELECT name, round(area) FROM {section}")), shown);
        }
    });
}
