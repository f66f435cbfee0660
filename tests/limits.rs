//! Each limit of `docs/limits.md`, tried just past it in a backend with little memory.

use crate::client::{Db, LOAD, REPORT};

/// In bytes. It holds a few copies of the largest argument here, and not what would be made of that.
const MEMORY: &str = "1000000000";

const FOOTPRINTS: [&str; 2] = ["extrude('t', 'large', top => 'id'", "add_parcels('t', 'large'"];
const BODIES: [&str; 2] = ["add_solids('t', 'large'", "add_faces('t', 'large'"];

/// The calls that take faces, with `@` in their place.
const ON_FACES: [&str; 8] = [
    "build_solids(@)",
    "unused_faces(@)",
    "volume(@)",
    "validate_solid(@)",
    "validate_solid(cube(0, 0, 0, 1, 1, 1), ARRAY[@])",
    "triangulate(@)",
    "surface_connect('t', @, @)",
    "surface_assign_patch('t', 'parts', 'A', @)",
];

const ON_LINES: [&str; 2] = ["plan_polygons(@)", "loose_ends(@)"];

const IN_PLAN: [&str; 7] = [
    "split_unit('t', 'parts', 'A', @, '{B, C}')",
    "section('t', @)",
    "locate('t', @)",
    "surface_add_point('t', @)",
    "surface_raise('t', @, 5)",
    "ground_range('t', @)",
    "ground_height('t', @)",
];

/// A topology with a house and a ground, and two sessions on it.
struct Trial {
    /// Makes the input.
    free: Db,
    capped: Db,
}

impl Trial {
    fn new() -> Trial {
        let mut free = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
        free.run(include_str!("bodies.sql"));
        free.run(include_str!("limits.sql"));
        free.run(&format!("SELECT {LOAD}; SELECT eabnof.create_surface('t', 'ground')"));
        let mut capped = free.rival();
        // The server's own user may always lower the limits of its processes.
        let pid = capped.row("SELECT pg_backend_pid()");
        capped.run(&format!("COPY (SELECT WHERE false) TO PROGRAM 'prlimit --pid {pid} --data={MEMORY}'"));
        capped.run("SET statement_timeout = '2min'");
        Trial { free, capped }
    }

    /// Makes it the one row of `large`.
    fn give(&mut self, geometry: &str) {
        self.free.run(&format!("TRUNCATE large; INSERT INTO large (geom) SELECT {geometry}"));
    }

    #[track_caller]
    fn refuses(&mut self, sql: &str, words: &str) -> String {
        let before = self.capped.contents("t");
        let error = self.capped.refused(sql, "54000", words);
        assert!(error.hint().is_some(), "{error:?}");
        assert_eq!(self.capped.contents("t"), before, "{sql}");
        error.message().into()
    }

    #[track_caller]
    fn refuses_argument(&mut self, calls: &[&str], geometry: &str, words: &str) {
        for call in calls {
            self.refuses(&format!("SELECT eabnof.{}", call.replace('@', geometry)), words);
        }
    }

    /// Each load of `large` names the row, or reports it. The calls lack their last bracket.
    #[track_caller]
    fn refuses_row(&mut self, loads: &[&str], words: &str) {
        for load in loads {
            let message = self.refuses(&format!("SELECT eabnof.{load})"), words);
            assert!(message.starts_with("1 bad row in public.large: row id = 7"), "{message}");
            self.capped.run(&format!("BEGIN; SELECT eabnof.{load}, on_problem => 'report')"));
            let problem = self.capped.row("SELECT kind, source_key, message FROM t.problem");
            assert!(problem.starts_with("past_limit|7|") && problem.contains(words), "{problem}");
            self.capped.run("ROLLBACK");
        }
    }

    /// The rows give `unit`, `bottom`, `top` and `geom`.
    #[track_caller]
    fn refuses_parts(&mut self, rows: &str, words: &str) {
        self.free.run(&format!(
            "DELETE FROM parts WHERE id > 1; INSERT INTO parts (unit, bottom, top, geom) {rows}"
        ));
        self.refuses(&format!("SELECT {REPORT}"), words);
    }
}

#[test]
fn the_cap_on_memory_holds() {
    let greedy = "SELECT array_agg(repeat('x', 400000000 + i)) FROM generate_series(1, 2) i";
    Trial::new().capped.refused(greedy, "53200", "out of memory");
}

#[test]
fn vertices_in_plan() {
    let (mut trial, words) = (Trial::new(), "has 2000001 vertices, which is past the limit of 2000000");
    trial.give("dense(2000001)");
    trial.refuses_row(&FOOTPRINTS, words);
    trial.refuses_argument(&IN_PLAN, "large()", words);
    trial.refuses_argument(&["to_cityjson('t', within => @)"], "large()", words);
    trial.free.run("SELECT eabnof.track('t', 'parts')");
    trial.refuses("UPDATE parts SET geom = large()", words);
    trial.refuses("INSERT INTO t.footprint_part (level, unit, bottom, top, geom) VALUES ('drawn', 'B', 0, 3, ST_Multi(ST_SetSRID(large(), 28992)))", words);
    trial.give("ST_SetSRID(dense(2000001), 3857)");
    trial.refuses_row(&FOOTPRINTS[..1], words);
}

#[test]
fn vertices_of_any_geometry() {
    let (mut trial, words) = (Trial::new(), "vertices, which is past the limit of 5000000");
    trial.give("dense(5000001)");
    trial.refuses_row(&BODIES[..1], "has 5000001 vertices");
    trial.refuses_argument(
        &["build_solids(@)", "plan_polygons(@)", "lidar_height(@, 'ground')"],
        "large()",
        words,
    );
    trial.refuses("SELECT eabnof.create_surface('t', 'large')", words);
}

#[test]
fn faces_of_a_geometry() {
    let (mut trial, words) = (Trial::new(), "has 1000001 faces, which is past the limit of 1000000");
    trial.give("triangles(1000001)");
    trial.refuses_row(&BODIES[1..], words);
    trial.refuses_argument(&["volume(@)"], "large()", words);
}

#[test]
fn loose_faces_that_hang_together() {
    let mut trial = Trial::new();
    trial.free.run("INSERT INTO faces (geom) SELECT triangles(CASE i WHEN 0 THEN 1 ELSE 10000 END) FROM generate_series(0, 100) i");
    trial.refuses("SELECT eabnof.add_faces('t', 'faces')", "1000001 faces, past the limit of 1000000");
}

#[test]
fn arcs_count_as_their_chords_before_they_are_drawn() {
    let (mut trial, words) = (Trial::new(), "vertices once its arcs are drawn, which is past the limit");
    // Drawn, these would take 20 GB.
    trial.give("discs(1000, 9e7)");
    trial.refuses_row(&[FOOTPRINTS, BODIES].concat(), words);
    trial.refuses_argument(&[&ON_FACES[..], &ON_LINES, &IN_PLAN].concat(), "large()", words);
    trial.refuses("SELECT eabnof.create_surface('t', 'ground', breaklines => 'large')", words);
    let cavities = "validate_solid(cube(0, 0, 0, 1, 1, 1), array_fill(@, '{6}'))";
    trial.refuses_argument(&[cavities], "discs(1, 9e7)", words);
    trial.give("discs(40000, 1)");
    trial.refuses_argument(&["to_obj('t', within => @)", "lidar_height(@, 'ground')"], "large()", words);
}

#[test]
fn chords_are_counted_as_postgis_draws_them() {
    let mut trial = Trial::new();
    for arc in [
        "0 0, 700 0, 0 0",
        "0 0, 300 300, 600 0",
        "0 0, 500 -900, 90 0",
        "5 5, 900 7, 2000 5, 2100 90, 2000 200",
    ] {
        let curve = format!("'CIRCULARSTRING ({arc})'::geometry");
        let points: i32 =
            trial.free.value(&format!("SELECT ST_NPoints(ST_CurveToLine({curve}, 0.0005, 1, 1))"));
        // PostGIS leaves the last corner of a whole circle out.
        let points = points + i32::from(arc.ends_with(", 0 0"));
        let copies = 2_000_000 / points + 1;
        let curves = format!("ST_Collect(array_fill({curve}, '{{{copies}}}'))");
        trial.refuses_argument(
            &["ground_range('t', @)"],
            &curves,
            &format!("has {} vertices", copies * points),
        );
    }
}

#[test]
fn heights_of_a_row() {
    let mut trial = Trial::new();
    trial.give("box(10, 0, 14, 4)");
    trial.free.run("ALTER TABLE large ADD tops int[]; UPDATE large SET tops = array_fill(3, '{10001}')");
    let load = "extrude('t', 'large', top => 'tops'";
    trial.refuses_row(&[load], "top has 10001 values, which is past the limit of 10000");
    trial.free.run("UPDATE large SET tops = tops[2:]");
    assert_eq!(trial.capped.load(&format!("eabnof.{load})")), "2|2|12|24|16|0");
}

#[test]
fn coordinates() {
    let (mut trial, words) = (Trial::new(), "past the limit of 100000000 from");
    let far = "'POLYGON Z ((0 0 1, 100000001 0 1, 0 1 1, 0 0 1))'::geometry";
    for geometry in [far, "discs(1, 100000001)"] {
        trial.give(geometry);
        trial.refuses_row(&[FOOTPRINTS, BODIES].concat(), words);
        trial.refuses_argument(
            &[&ON_FACES[..2], &ON_FACES[6..], &ON_LINES, &IN_PLAN].concat(),
            geometry,
            words,
        );
    }
    // These take straight faces at any coordinates.
    trial.refuses_argument(&ON_FACES[2..6], "discs(1, 100000001)", words);
    trial.refuses_argument(
        &["section('t', @)", "surface_raise('t', box(0, 0, 1, 1), @)"],
        "100000001::float8",
        words,
    );
    trial.refuses_argument(
        &["to_obj('t', within => @)"],
        "ST_Point(1.1e12, 0)",
        "past the limit of 1000000000000",
    );
    let fits = ["align(@, 'MULTIPOINT (0 0, 1 1)', @)", "align_residuals(@, 'MULTIPOINT (0 0, 1 1)')"];
    trial.refuses_argument(&fits, "'MULTIPOINT (0 0, 1.1e15 0)'", "past the limit of 1e+15");
}

#[test]
fn crossings_that_geos_would_have_to_resolve() {
    let (mut trial, words) = (Trial::new(), "crossings in the geometry is past the limit of 100000");
    trial.give("lattice(159)");
    trial.refuses_row(&FOOTPRINTS, words);
    trial.refuses_argument(&["to_obj('t', within => @)"], "ST_MakePolygon(scribble(317))", words);
    trial.refuses_argument(&IN_PLAN[..1], "scribble(317)", words);
}

#[test]
fn crossings_and_near_misses_in_plan() {
    let mut trial = Trial::new();
    let words = "cross each other too often";
    trial.refuses_parts("SELECT 'B', 0, 3, geom FROM ST_Dump(lattice(730))", words);
    trial.refuses_argument(&ON_LINES, "lattice(730)", words);
    trial.give("ST_Force3D(scribble(1450))");
    trial.refuses("SELECT eabnof.create_surface('t', 'ground', breaklines => 'large')", words);
    let huddle = "(SELECT ST_Collect(ST_MakeLine(ST_Point(i % 50 * 0.01, i / 50 * 0.01), ST_Point(i % 50 * 0.01 + 0.005, i / 50 * 0.01))) FROM generate_series(1, 2500) i)";
    trial.refuses_argument(&["plan_polygons(@, 1)"], huddle, "too many corners");
}

#[test]
fn crossings_and_touches_in_space() {
    let (mut trial, words) = (Trial::new(), "cross each other too often");
    trial.give("ST_Force3D(lattice(165))");
    trial.refuses_argument(&ON_FACES[..3], "large()", words);
    trial.refuses_row(&BODIES[..1], words);
    trial.refuses("SELECT eabnof.add_faces('t', 'large')", words);
    for square in ["box(-i, -i, i, i)", "box(i, 0, i + 2000, 1)"] {
        let squares = format!("(SELECT ST_Force3D(ST_Collect({square})) FROM generate_series(1, 1100) i)");
        trial.refuses_argument(&ON_FACES[..1], &squares, words);
    }
}

#[test]
fn pieces_of_an_overlay() {
    let (mut trial, words) = (Trial::new(), "the footprints and their heights make more than the limit of 5");
    // Footprints within each other, intervals within each other, and many heights around one corner.
    trial.refuses_parts("SELECT 'B', 5, 6, box(-i, -i, i, i) FROM generate_series(1, 3600) i", words);
    trial.refuses_parts("SELECT 'B', 0, i, box(10, 0, 14, 4) FROM generate_series(1, 10100) i", words);
    let wedge = "format('POLYGON ((10 0, 9000 %s, 9000 %s, 10 0))', i, i + 1)::geometry";
    trial.refuses_parts(&format!("SELECT i, 0, i, {wedge} FROM generate_series(1, 7200) i"), words);
    trial.give("dense(5201)");
    trial.free.run("ALTER TABLE large ADD bottoms int[]; UPDATE large SET bottoms = ARRAY(SELECT 10 * generate_series(1, 10000))");
    trial.refuses("SELECT eabnof.extrude('t', 'large', bottom => 'bottoms', height => 'id')", words);
}

#[test]
fn pairs_that_overlap() {
    let rows = "SELECT 1000 + i, i, i + 2000, box(10, 0, 14, 4) FROM generate_series(1, 1050) i";
    Trial::new().refuses_parts(rows, "more than the limit of 533632 pairs of footprints overlap");
}

#[test]
fn a_refusal_is_the_same_on_a_thread_and_in_areas_of_any_size() {
    let mut trial = Trial::new();
    trial.free.run(
        "INSERT INTO parts (unit, bottom, top, geom)
         SELECT 'H' || i, 0, 3, box(-9 * i, 0, 4 - 9 * i, 4) FROM generate_series(1, 300) i
         UNION ALL SELECT 'B', 5, 6, box(9000 - i, -i, 9000 + i, i) FROM generate_series(1, 3600) i",
    );
    for (threads, memory) in [(0, "256MB"), (2, "1MB"), (2, "64GB")] {
        trial.capped.run(&format!("SET eabnof.max_threads = {threads}; SET eabnof.load_memory = '{memory}'"));
        trial.refuses(&format!("SELECT {REPORT}"), "make more than the limit of 50460800 pieces");
    }
}

#[test]
fn corners_of_two_mouths() {
    let mouth = |x: i32| format!("ST_Force3D(ST_Buffer(ST_Point({x}, 0), 2000, 1251))");
    let call = format!("SELECT eabnof.surface_connect('t', {}, {})", mouth(-4000), mouth(4000));
    Trial::new().refuses(&call, "corners, past the limit of 25000000");
}

#[test]
fn documents() {
    let mut trial = Trial::new();
    let read = |geometry: &str, count: usize, attribute: usize, template: usize| {
        format!(
            r#"SELECT count(*) FROM eabnof.from_cityjson(format('{{"type": "CityJSON", "version": "1.0", "vertices": [[0, 0, 0]],
                "CityObjects": {{"a": {{"type": "Building", "attributes": {{"note": "%s"}}, "geometry": [%s {geometry}]}}}},
                "geometry-templates": {{"vertices-templates": [[0, 0, 0]], "templates": [{{"type": "MultiPoint", "boundaries": [%s 0]}}]}}}}',
                repeat('x', {attribute}), repeat('{geometry},', {count} - 1), repeat('0,', {template} / 2)))"#
        )
    };
    let point = r#"{"type": "MultiPoint", "boundaries": [0]}"#;
    let instance = r#"{"type": "GeometryInstance", "template": 0, "boundaries": [0], "transformationMatrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}"#;
    assert_eq!(trial.capped.row(&read(instance, 3, 1000, 1000)), "3");
    let words = "bytes of templates and attributes, which is past the limit of 2000000000";
    trial.refuses(&read(instance, 2000, 0, 1_000_000), words);
    trial.refuses(&read(point, 2001, 1_000_000, 0), words);
    trial.refuses(&read(instance, 1, 0, 32_000_000), "needs more than the 512000 kB");
    trial.capped.run("SET eabnof.exchange_limit = '1kB'");
    trial.refuses("SELECT eabnof.to_citygml('t')", "needs more than the 1 kB");
}
