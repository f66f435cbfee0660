//! Closed bodies, alone and among footprints.

use crate::client::{Db, LOAD, REPORT};

pub const SOLIDS: &str = "eabnof.add_solids('t', 'bodies', unit => 'unit', level => 'parts')";

/// The same call, told to report.
pub fn reporting(call: &str) -> String {
    format!("{}, on_problem => 'report')", call.strip_suffix(')').unwrap())
}

impl Db {
    /// As `with_parts`, and with all of `bodies.sql`.
    pub fn with_bodies(parts: &str, bodies: &str) -> Db {
        let mut db = Db::with_parts(parts);
        db.run(include_str!("bodies.sql"));
        if !bodies.is_empty() {
            db.run(&format!("INSERT INTO bodies (unit, geom) VALUES {bodies}"));
        }
        db
    }

    /// Each unit as `name|volume`.
    pub fn unit_volumes(&mut self) -> Vec<String> {
        self.rows("SELECT name, round(volume::numeric, 3)::float8 FROM t.unit_3d ORDER BY name COLLATE \"C\"")
    }
}

#[test]
fn a_body_shares_a_wall_with_a_footprint_in_either_order() {
    let scene = || Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "('B', cube(4.0004, 0, 0, 8, 4, 3))");
    let (mut db, mut other) = (scene(), scene());
    db.load(LOAD);
    assert_eq!(db.load(SOLIDS), "2|2|11|20|12|0");
    assert_eq!(db.rows("SELECT dimension, area FROM t.adjacency"), ["2|12"; 2]);
    other.load(SOLIDS);
    other.load(LOAD);
    assert_eq!(db.fingerprint("t"), other.fingerprint("t"));
}

#[test]
fn a_second_call_writes_only_what_has_changed() {
    let mut db = Db::with_bodies(
        "",
        "('A', cube(0, 0, 0, 4, 4, 3)), ('A', cube(4, 0, 0, 8, 4, 3)), ('B', spike(20, 0, 0))",
    );
    assert_eq!(db.load(SOLIDS), "2|2|11|20|13|0");
    let faces =
        "SELECT id, s.xmin FROM t.face JOIN t._face s USING (id) WHERE ST_XMax(geom) < 10 ORDER BY id";
    let before = db.rows(faces);
    db.run("UPDATE bodies SET geom = spike(30, 0, 0) WHERE unit = 'B'");
    let stale = db.rows("SELECT message FROM eabnof.validate('t')");
    assert!(
        stale.len() == 2 && stale.iter().all(|line| line.ends_with("call eabnof.add_solids again")),
        "{stale:?}"
    );
    assert_eq!(db.load(SOLIDS), "2|2|11|20|13|0");
    assert_eq!(db.rows(faces), before);
    assert_eq!(db.unit_volumes(), ["A|96", "B|4"]);
    assert_eq!(db.load("eabnof.unload('t', 'bodies')"), "0|0|0|0|0|0");
    assert_eq!(db.row("SELECT (SELECT count(*) FROM t.input_body), count(*) FROM t.source_kind"), "0|0");
}

#[test]
fn every_form_gives_the_same_topology() {
    let mut db = Db::with_bodies("", "('A', spike(155000, 463000, 10))");
    db.load(SOLIDS);
    let plain = db.fingerprint("t");
    let spike = "spike(155000, 463000, 10)";
    let sides = "((0 0 0, -1 -1 3, 1 -1 3, 0 0 0)), ((0 0 0, 1 -1 3, 1 1 3, 0 0 0)), ((0 0 0, 1 1 3, -1 1 3, 0 0 0)), ((0 0 0, -1 1 3, -1 -1 3, 0 0 0))";
    let tin = format!(
        "ST_Translate('TIN Z ({sides}, ((-1 -1 3, 1 -1 3, 1 1 3, -1 -1 3)), ((-1 -1 3, 1 1 3, -1 1 3, -1 -1 3)))'::geometry, 155000, 463000, 10)"
    );
    let surface = format!("replace(ST_AsText({spike}), 'MULTIPOLYGON', 'POLYHEDRALSURFACE')::geometry");
    let forms = [
        format!("ST_Reverse({spike})"),
        format!("ST_ForceCollection({spike})"),
        format!("ST_Force4D({spike}, 0, 7)"),
        format!("ST_ForceCurve({spike})"),
        surface,
        tin,
    ];
    for form in &forms {
        for srid in [0, 28992] {
            db.run(&format!("UPDATE bodies SET geom = ST_SetSRID({form}, {srid})"));
            db.load(SOLIDS);
            assert_eq!(db.fingerprint("t"), plain, "{form}");
        }
        // A false easting and northing apart, so that the way back is exact.
        db.run(&format!(
            "INSERT INTO spatial_ref_sys (srid, proj4text) VALUES
                 (900001, '+proj=tmerc +ellps=GRS80 +x_0=0'), (900002, '+proj=tmerc +ellps=GRS80 +x_0=1000') ON CONFLICT DO NOTHING;
             BEGIN; SELECT eabnof.create_topology('u', 900002); UPDATE bodies SET geom = ST_SetSRID({form}, 900001);
             SELECT eabnof.add_solids('u', 'bodies')"
        ));
        assert_eq!(
            db.row("SELECT ST_XMin(geom), z_min, z_max, volume FROM u.unit_3d"),
            "155999|10|13|4",
            "{form}"
        );
        db.run("ROLLBACK");
    }
}

#[test]
fn a_body_in_degrees_lands_where_its_footprint_does() {
    let mut db = Db::with_bodies(
        "('A', 0, 300, ST_MakeEnvelope(5, 52, 5.0001, 52.0001, 4326))",
        "('B', ST_SetSRID(cube(5, 52, 300, 5.0001, 52.0001, 900), 4326))",
    );
    db.run("ALTER TABLE bodies ALTER geom TYPE geography");
    db.load(LOAD);
    assert_eq!(db.load(SOLIDS), "2|2|11|20|12|0");
    assert_eq!(
        db.row("SELECT count(DISTINCT (ST_X(geom), ST_Y(geom))), max(ST_Z(geom)) FROM t.node"),
        "4|900"
    );
}

#[test]
fn a_bad_row_is_named_or_reported() {
    let mut db = Db::with_bodies("", "('A', cube(0, 0, 0, 4, 4, 3))");
    db.load(SOLIDS);
    let sound = db.fingerprint("t");
    let cube = "cube(10, 0, 0, 14, 4, 3)";
    for (unit, geom, kind, words, has_place) in [
        ("'B'", "NULL".into(), "bad_geometry", "is NULL", false),
        ("'B'", "'POLYHEDRALSURFACE Z EMPTY'".into(), "bad_geometry", "is empty", false),
        ("'B'", "box(10, 0, 14, 4)".into(), "bad_geometry", "has no Z", true),
        ("'B'", "'LINESTRING Z (9 9 9, 8 8 8)'".into(), "bad_geometry", "holds a line", true),
        ("'B'", "cube(10, 0, 0, 14, 4, 'NaN')".into(), "bad_geometry", "NaN", false),
        (
            "'B'",
            "ST_SetSRID(cube(10, 95, 0, 14, 96, 3), 4326)".into(),
            "bad_geometry",
            "cannot be transformed",
            false,
        ),
        ("'B'", "cube(10, 0, 0, 14, 4, 1e9)".into(), "past_limit", "past the limit", true),
        ("NULL", cube.into(), "bad_unit", "the unit is NULL", true),
        ("' '", cube.into(), "bad_unit", "the unit is blank", true),
        (
            "'B'",
            format!("(SELECT ST_Collect(geom) FROM ST_Dump({cube}) WHERE path[1] > 1)"),
            "bad_geometry",
            "closed",
            true,
        ),
        ("'B'", "cube(10, 0, 0, 14, 4, 0.0004)".into(), "too_thin", "closes up", true),
        ("'B'", "cube(10, 0, 0, 10, 0, 0)".to_string(), "too_thin", "closes up", true),
    ] {
        db.run(&format!("BEGIN; INSERT INTO bodies VALUES (7, {unit}, {geom}); SAVEPOINT s"));
        let code = if kind == "past_limit" { "54000" } else { "22023" };
        let error = db.refused(&format!("SELECT {SOLIDS}"), code, words);
        assert!(error.message().starts_with("1 bad row in public.bodies: row id = 7"), "{error:?}");
        assert!(error.hint().unwrap().contains("eabnof.add_solids with on_problem => 'report'"));
        db.run("ROLLBACK TO s");
        assert_eq!(db.load(&reporting(SOLIDS)), "1|1|6|12|8|1", "{geom}");
        assert_eq!(
            db.row("SELECT kind, source, source_key FROM t.problem"),
            format!("{kind}|public.bodies|7")
        );
        assert!(!has_place || db.value::<bool>("SELECT geom IS NOT NULL FROM t.problem"), "{geom}");
        assert_eq!(db.fingerprint("t"), sound);
        db.run("ROLLBACK");
    }
}

#[test]
fn of_two_bodies_that_overlap_the_first_name_keeps_the_space() {
    let mut db = Db::with_bodies("", "('B', cube(0, 0, 0, 2, 2, 2)), ('A', cube(1, 1, 1, 3, 3, 3))");
    db.refused(&format!("SELECT {SOLIDS}"), "23P01", r#"unit "B" would overlap unit "A" in level "parts""#);
    db.load(&reporting(SOLIDS));
    assert_eq!(db.unit_volumes(), ["A|8", "B|7"]);
    assert_eq!(
        db.row("SELECT kind, unit, source_key, other_unit, other_source_key, volume FROM t.problem"),
        "overlap|B|1|A|2|1"
    );
}

#[test]
fn a_body_and_a_footprint_overlap_by_the_same_rule() {
    for (name, volumes, problem) in
        [("A", ["A|4", "M|63.852"], "M|public.parts|A"), ("Z", ["M|64", "Z|3.852"], "Z|public.bodies|M")]
    {
        let mut db = Db::with_bodies("('M', 0, 4, box(0, 0, 4, 4))", &format!("('{name}', spike(2, 2, 3))"));
        db.load(LOAD);
        db.refused(&format!("SELECT {SOLIDS}"), "23P01", "would overlap");
        db.load(&reporting(SOLIDS));
        db.refused(&format!("SELECT {LOAD}"), "23P01", "would overlap");
        db.load(REPORT);
        assert_eq!(db.unit_volumes(), volumes);
        assert_eq!(db.row("SELECT unit, source, other_unit FROM t.problem"), problem);
    }
}

#[test]
fn a_sloped_tunnel_shares_space_with_the_parcels_of_another_level() {
    let mut db = Db::with_bodies(
        "('P', -20, 0, box(0, 0, 10, 10)), ('Q', -20, 0, box(10, 0, 25, 10)), ('R', -20, -4, box(25, 0, 40, 10))",
        "('T', sloped(cube(-5, 4, -12, 45, 6, -9), 0.2))",
    );
    db.load(LOAD);
    db.load("eabnof.add_solids('t', 'bodies', unit => 'unit')");
    let shared = "SELECT u.name, round(o.volume::numeric, 3)::float8 FROM t.overlap o JOIN t.unit u ON u.id = o.other_id
                  WHERE o.unit_id = (SELECT id FROM t.unit WHERE level = 'bodies') ORDER BY 1";
    // Its roof leaves R at x = 25, and its floor at x = 40.
    assert_eq!(db.rows(shared), ["P|60", "Q|90", "R|45"]);
    assert_eq!(db.unit_volumes(), ["P|2000", "Q|3000", "R|2400", "T|300"]);
}

#[test]
fn a_table_is_a_source_of_one_kind_at_a_time() {
    let mut db = Db::with_bodies("('A', 0, 3, box(0, 0, 4, 4))", "");
    db.run("ALTER TABLE parts ADD body geometry; UPDATE parts SET body = spike(0, 0, 0)");
    db.refused("SELECT eabnof.add_solids('t', 'parts')", "22023", "more than one geometry column");
    let extrude = "eabnof.extrude('t', 'parts', top => 'top', geom => 'geom')";
    db.load(extrude);
    db.run("SELECT eabnof.track('t', 'parts')");
    assert_eq!(db.load("eabnof.add_solids('t', 'parts', geom => 'body')"), "1|1|5|8|5|0");
    assert_eq!(db.notices(), ["the solids of public.parts take the place of its footprints"]);
    db.run("UPDATE parts SET body = cube(0, 0, 0, 1, 1, 2)");
    assert_eq!(db.unit_volumes(), ["1|2"]);
    db.load(extrude);
    assert_eq!(db.unit_volumes(), ["1|48"]);
}

#[test]
fn a_stored_body_that_was_damaged_is_found() {
    let mut db = Db::with_bodies("", "('A', cube(0, 0, 0, 4, 4, 3))");
    db.load(SOLIDS);
    db.run("UPDATE t.input_body SET geom = ST_Scale(geom, 1, 1, 1e30)");
    db.refused("SELECT eabnof.rebuild('t')", "XX001", "t.input_body 1");
    assert_eq!(db.row("SELECT DISTINCT kind FROM eabnof.validate('t')"), "source");
    assert_eq!(db.load(SOLIDS), "1|1|6|12|8|0");
}
