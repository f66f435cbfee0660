//! Overlaps between topologies, against boxes worked out on paper and against GEOS.

use crate::client::{Db, unique};

const FOUND: &str =
    "SELECT level, topology, unit, other_topology, other_unit, volume, area FROM eabnof.border_overlaps";

impl Db {
    /// With topologies `a` and `b`. The first value of each row tells which has it, in its level `flats`.
    fn two_districts(rows: &str) -> Db {
        let mut db = Db::with_parts("");
        db.run("SELECT eabnof.drop_topology('t'); ALTER TABLE parts ADD district text");
        db.run(&format!("INSERT INTO parts (district, unit, bottom, top, geom) {rows}"));
        for name in ["a", "b"] {
            db.district(name, 0.001);
        }
        db
    }

    fn district(&mut self, name: &str, tolerance: f64) {
        self.run(&format!(
            "SELECT eabnof.create_topology('{name}', 28992, {tolerance});
             CREATE VIEW of_{name} AS SELECT * FROM parts WHERE district = '{name}';
             SELECT eabnof.extrude('{name}', 'of_{name}', 'unit', 'bottom', 'top', level => 'flats', on_problem => 'report')"
        ));
    }
}

#[test]
fn only_shared_space_counts() {
    let mut db = Db::two_districts(
        "VALUES ('a', 'wall', 0, 3, box(0, 0, 10, 4)), ('b', 'wall', 0, 3, box(10, 0, 20, 4)),
                ('a', 'floor', 0, 3, box(0, 10, 12, 14)), ('b', 'floor', 3, 6, box(8, 10, 20, 14)),
                ('a', 'sliver', 0, 3, box(0, 20, 10.0006, 24)), ('b', 'sliver', 0, 3, box(10, 20, 20, 24)),
                ('a', 'skin', 0, 3.0006, box(0, 30, 12, 34)), ('b', 'skin', 3, 6, box(8, 30, 20, 34)),
                ('a', 'thin', 0, 3, box(0, 40, 10.003, 44)), ('b', 'thin', 0, 3, box(10, 40, 20, 44)),
                ('a', 'it''s', 0, 3, box(0, 50, 11, 54)), ('a', 'it''s', 0, 3, box(0, 900, 12, 904)),
                ('b', 'long', 1, 9, box(10, 50, 20, 904))",
    );
    assert_eq!(
        db.rows("SELECT unit, other_unit, round(volume::numeric, 6), area FROM eabnof.border_overlaps()"),
        ["it's|long|24.000000|", "thin|thin|0.036000|"]
    );
    let ids_and_place =
        "SELECT a.name, b.name, ST_Within(o.geom, box(10, 900, 12, 904)), ST_Z(o.geom) BETWEEN 1 AND 3
                         FROM eabnof.border_overlaps() o
                         JOIN a.unit a ON a.id = unit_id JOIN b.unit b ON b.id = other_id WHERE volume > 1";
    assert_eq!(db.row(ids_and_place), "it's|long|t|t");

    // The larger tolerance counts.
    db.run("UPDATE parts SET district = 'c' WHERE district = 'b'");
    db.district("c", 0.01);
    assert_eq!(db.rows(&format!("{FOUND}('{{c, a, a}}')")), ["flats|a|it's|c|long|24|"]);
    assert_eq!(
        db.row("SELECT count(*) FROM eabnof.border_overlaps() WHERE topology = 'b'"),
        "6",
        "each unit and its copy"
    );
}

#[test]
fn a_unit_counts_with_the_space_that_its_own_topology_gives_it() {
    let mut db = Db::two_districts(
        "VALUES ('a', 'A', 0, 3, box(0, 0, 11, 4)), ('a', 'B', 0, 3, box(0, 0, 13, 4)), ('b', 'X', 0, 3, box(10, 0, 20, 4))",
    );
    assert_eq!(db.rows(&format!("{FOUND}()")), ["flats|a|A|b|X|12|", "flats|a|B|b|X|24|"]);
    db.run("SELECT eabnof.split_unit('b', 'flats', 'X', 'SRID=28992;LINESTRING (12 0, 12 4)', '{W, E}')");
    assert_eq!(
        db.rows(&format!("{FOUND}()")),
        ["flats|a|A|b|W|12|", "flats|a|B|b|E|12|", "flats|a|B|b|W|12|"]
    );
}

#[test]
fn parcels_and_bodies_count_within_their_level() {
    let mut db =
        Db::two_districts("VALUES ('a', 'A', 0, 3, box(0, 0, 12, 4)), ('b', 'B', 0, 3, box(12, 0, 20, 4))");
    db.run(include_str!("bodies.sql"));
    db.run(
        "CREATE VIEW west AS SELECT 'W' AS unit, box(0, 0, 10.5, 40) AS geom;
         CREATE VIEW east AS SELECT 'E' AS unit, box(10, 0, 20, 40) AS geom;
         INSERT INTO bodies VALUES (1, 'cellar', sloped(cube(5, 20, -9, 14, 22, -6), 0.25));
         SELECT eabnof.add_parcels('a', 'west', 'unit', level => 'land'), eabnof.add_parcels('b', 'east', 'unit', level => 'land'),
                eabnof.add_solids('a', 'bodies', 'unit', level => 'land')",
    );
    assert_eq!(db.rows(&format!("{FOUND}()")), ["land|a|W|b|E||20", "land|a|cellar|b|E|24|"]);
    assert_eq!(db.rows(&format!("{FOUND}(of_level => 'flats')")), [""; 0]);
}

#[test]
fn random_prisms_overlap_as_geos_says() {
    for seed in 1..=3 {
        // Each district is a Voronoi diagram of its own, in two storeys, and reaches over the other.
        let mut db = Db::two_districts(&format!(
            "SELECT district, path[1] || '.' || storey, lift + 3 * storey, lift + 3 * storey + 3, ST_Intersection(cell, ground)
             FROM (VALUES ('a', box(0, 0, 110, 200)), ('b', box(90, 0, 200, 200))) d (district, ground),
                  ST_Dump(ST_VoronoiPolygons(ST_GeneratePoints(ground, 60, {seed} + 10 * ascii(district)), 0, ground)) v (path, cell),
                  mod(path[1], 5) lift, generate_series(1, 2) storey"
        ));
        let compared = db.row(
            "WITH geos AS (
                 SELECT a.unit, b.unit AS other_unit, shared, greatest(a.bottom, b.bottom) AS bottom, least(a.top, b.top) AS top
                 FROM of_a a, of_b b, ST_Intersection(a.geom, b.geom) shared
                 WHERE a.geom && b.geom AND ST_Area(shared) > 0 AND a.bottom < b.top AND b.bottom < a.top
             ), cases AS (
                 SELECT o.volume, ST_Area(shared) * (top - bottom) AS expected, ST_Perimeter(shared) * (top - bottom) * 0.002 AS slack,
                        ST_DWithin(shared, o.geom, 0.002) AND ST_Z(o.geom) BETWEEN bottom AND top AS is_placed
                 FROM eabnof.border_overlaps() o FULL JOIN geos USING (unit, other_unit)
             )
             SELECT count(volume) > 50,
                    count(*) FILTER (WHERE (abs(coalesce(volume, 0) - expected) <= slack AND (is_placed OR volume IS NULL)) IS NOT TRUE)
             FROM cases",
        );
        assert_eq!(compared, "t|0", "seed {seed}");
    }
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let mut db =
        Db::two_districts("VALUES ('a', 'A', 0, 3, box(0, 0, 12, 4)), ('b', 'B', 0, 3, box(10, 0, 20, 4))");
    db.run("SELECT eabnof.create_topology('local', 0)");
    db.refused(&format!("{FOUND}()"), "22023", "topology b has SRID 28992, and topology local has 0");
    db.refused(&format!("{FOUND}('{{a, nowhere}}')"), "22023", r#"topology "nowhere" does not exist"#);
    db.refused(&format!("{FOUND}('{{a, NULL}}')"), "22023", "an element of topologies");
    db.refused(&format!("{FOUND}('{{a, b}}', 'Flats')"), "22023", r#"has a unit in level "Flats""#);

    let reader = unique("reader");
    db.run(&format!(
        "SELECT eabnof.drop_topology('local'); CREATE ROLE {reader};
         GRANT USAGE ON SCHEMA a TO {reader}; GRANT SELECT ON ALL TABLES IN SCHEMA a TO {reader}; SET ROLE {reader}"
    ));
    db.refused(&format!("{FOUND}()"), "42501", "permission denied for schema b");
    db.run(&format!(
        "RESET ROLE; GRANT USAGE ON SCHEMA b TO {reader}; GRANT SELECT ON ALL TABLES IN SCHEMA b TO {reader}; SET ROLE {reader}"
    ));
    db.run("BEGIN READ ONLY");
    assert_eq!(db.row(&format!("{FOUND}()")), "flats|a|A|b|B|24|");
}
