//! Breaklines and rims that are not on the grid, through edits.

use crate::client::Db;
use fastrand::Rng;

const CREATE: &str = "SELECT eabnof.create_surface('t', 'spots', 'lines')";

/// A lattice of 10 from the origin to 60 and 40. `placed` turns a geometry, moves it to the national grid and rounds it to millimetres.
fn with_lattice(height: &str, lines: &str) -> Db {
    let mut db = Db::with_parts("");
    db.run(include_str!("shapes.sql"));
    db.run(&format!(
        "CREATE FUNCTION placed(geometry) RETURNS geometry RETURN ST_SnapToGrid(ST_Translate(ST_Rotate($1, 0.4), 155000, 463000), 0.001);
         CREATE TABLE spots AS SELECT placed(ST_MakePoint(x, y, {height})) AS geom FROM generate_series(0, 60, 10) x, generate_series(0, 40, 10) y;
         CREATE TABLE lines AS SELECT placed(line) AS geom FROM unnest(ARRAY[{lines}]::geometry[]) line;
         {CREATE}"
    ));
    db
}

fn height(db: &mut Db, place: &str) -> String {
    db.row(&format!("SELECT round(eabnof.ground_height('t', placed('POINT ({place})'))::numeric, 2)::float8"))
}

#[test]
fn a_breakline_without_z_follows_the_ground_through_edits() {
    let mut db = with_lattice("CASE x WHEN 30 THEN 8 ELSE 0 END", "'LINESTRING (4 15, 56 15)'");
    assert_eq!([height(&mut db, "30 15"), height(&mut db, "25 15")], ["8", "4"]);
    let before = db.surface();
    db.edit("SELECT eabnof.surface_add_point('t', placed('POINT Z (45 15 3)'))");
    assert_eq!(height(&mut db, "47.5 15"), "1.5");
    db.edit("SELECT eabnof.surface_remove_point('t', placed('POINT (45 15)'))");
    assert_eq!(db.surface(), before);
    db.refused(
        "SELECT eabnof.surface_remove_point('t', placed('POINT (4 15)'))",
        "22023",
        "a breakline ends",
    );
}

#[test]
fn a_point_on_a_slanted_breakline_lifts_it_until_it_is_removed() {
    let mut db = with_lattice("0", "'LINESTRING Z (4 12 2, 54 17 2)'");
    let before = db.surface();
    db.edit("SELECT eabnof.surface_add_point('t', placed('POINT Z (24 14 4)'))");
    assert_eq!([height(&mut db, "14 13"), height(&mut db, "39 15.5")], ["3", "3"]);
    db.edit("SELECT eabnof.surface_remove_point('t', placed('POINT (24 14)'))");
    assert_eq!(db.surface(), before);
}

#[test]
fn the_rim_has_no_fins() {
    let mut db = with_lattice("x % 20 * 0.75", "");
    assert_eq!(db.row("SELECT count(*) > 48 FROM t.ground_triangle"), "t");
    assert_eq!(
        (db.row("SELECT count(*), round(sum(area)) FROM t.surface_3d"), db.genus()),
        ("48|3000".into(), 0)
    );
    let rim = "SELECT max(abs(eabnof.ground_height('t', placed(ST_Point(x, y))) - 7.5 + 0.75 * abs(x % 20 - 10))) < 0.01, count(*)
               FROM generate_series(0, 60) x, generate_series(0, 40, 40) y WHERE eabnof.ground_height('t', placed(ST_Point(x, y))) > -1";
    assert_eq!(db.row(rim), "t|122");

    db.add("('P', 0, 1, placed(box(0, 0, 60, 40)))");
    db.edit("SELECT eabnof.add_parcels('t', 'parts'); SELECT eabnof.surface_drape('t', 'parts')");
    assert_eq!(db.row("SELECT round(area) FROM t.unit_surface"), "3000");
}

#[test]
fn edits_beside_lines_and_on_the_rim_give_what_a_load_does() {
    let mut rng = Rng::with_seed(1);
    let mut db = with_lattice(
        "(x * 7 + y * 3) % 11",
        "'LINESTRING (4 15, 26 23, 33 6)', 'LINESTRING Z (22 8 5, 37 16 7)'",
    );
    for step in 0..30 {
        let x = 60.0 * rng.f64();
        let y = [0.0, 40.0, 40.0 * rng.f64(), 40.0 * rng.f64(), 45.0][step % 5];
        let edit = match step % 3 {
            0 => "WITH gone AS (DELETE FROM spots WHERE geom = (SELECT geom FROM spots ORDER BY md5(geom::text) LIMIT 1) RETURNING geom)
                  SELECT eabnof.surface_remove_point('t', geom) FROM gone".into(),
            _ => format!(
                "WITH new AS (INSERT INTO spots VALUES (placed('POINT Z ({x} {y} {step})')) RETURNING geom)
                 SELECT eabnof.surface_add_point('t', geom) FROM new"
            ),
        };
        db.edit(&edit);
        let edited = db.surface();
        db.run(&format!("BEGIN; {CREATE}"));
        assert_eq!(db.surface(), edited, "step {step}");
        db.run("ROLLBACK");
    }
}
