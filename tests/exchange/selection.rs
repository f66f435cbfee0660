//! What all exports share: their arguments, their order, their limit and their snapshot.

use super::TEXT_FORMATS;
use crate::client::{Db, LOAD, unique};
use postgres::NoTls;
use std::time::Duration;

const HERE: &str = "ST_MakeEnvelope(85005, 447001, 85011, 447002, 28992)";

impl Db {
    #[track_caller]
    fn selected(&mut self, arguments: &str) -> String {
        self.row(&format!(r#"SELECT string_agg(name, ' ' ORDER BY name COLLATE "C") FROM eabnof.from_cityjson(eabnof.to_cityjson('t', {arguments}))"#))
    }

    #[track_caller]
    fn all_exports(&mut self) -> Vec<String> {
        let texts = TEXT_FORMATS.map(|format| self.export(&format!("{format}('t')")));
        [&texts[..], &[self.export("glb('t')")]].concat()
    }

    fn with_a_street(houses: u32) -> Db {
        let mut db = Db::with_parts("");
        db.run(&format!("INSERT INTO parts SELECT i, i, 0, 3, box(i * 5, 0, i * 5 + 4, 4) FROM generate_series(1, {houses}) i; SELECT {LOAD}"));
        db
    }
}

#[test]
fn within_takes_whole_units_by_their_outlines() {
    let mut db = Db::with_scene();
    assert_eq!(db.selected(&format!("NULL, {HERE}")), "1 P flats:B parts:B two");
    for within in [
        HERE.into(),
        format!("ST_SetSRID({HERE}, 0)"),
        format!("ST_Transform({HERE}, 4326)"),
        format!("Box2D({HERE})"),
        "'TIN Z (((85005 447001 9, 85011 447001 9, 85005 447002 9, 85005 447001 9)))'".into(),
        "'POLYGON ((85005 447001, 85011 447002, 85011 447001, 85005 447002, 85005 447001))'".into(),
        "'GEOMETRYCOLLECTION (POINT (85011 447001), CIRCULARSTRING (85005 447001, 85006 447002, 85007 447001), POINT EMPTY)'".into(),
        "(SELECT ST_Collect(geom) FROM t.unit_solid WHERE name = 'two' OR level = 'flats' AND name = 'B')".into(),
    ] {
        let expected = if within.contains("unit_solid") { r#"<b>"&' B two"# } else { "B two" };
        assert_eq!(db.selected(&format!("'parts', {within}")), expected, "{within}");
    }
    assert_eq!(db.selected("within => ST_Point(85034, 447004)"), "Q");

    let call = |within: &str| format!("SELECT eabnof.to_obj('t', within => {within})");
    db.refused(&call("ST_Point('NaN', 0)"), "22023", "within cannot be used");
    db.refused(&call("ST_SetSRID(ST_Point(0, 0), 7)"), "22023", "cannot be transformed");
    db.refused(&call("ST_MakeEnvelope(-180, -90, 180, 90, 4326)"), "22023", "within cannot be used");
}

#[test]
fn an_empty_selection_is_a_valid_document_and_an_unknown_level_an_error() {
    let mut db = Db::with_parts("");
    db.refused("SELECT eabnof.to_cityjson('t', 'parts')", "22023", r#"has no level "parts""#);
    db.valid_cityjson("'t'");
    db.add("('A', 0, 3, box(0, 0, 4, 4))");
    db.load(LOAD);
    for arguments in ["'t', 'parts', 'POINT (9 9)'", "'t', NULL, 'POLYGON EMPTY'"] {
        assert!(db.valid_cityjson(arguments)[0].contains(r#""CityObjects":{}"#));
        assert!(db.valid_glb(arguments).1.is_empty() && db.obj(arguments).is_empty());
        for format in ["citygml", "kml"] {
            let text = db.export(&format!("{format}({arguments})"));
            db.shell(&format!("xmllint --noout {}", db.file("out.xml", text)));
        }
        db.refused(&format!("SELECT eabnof.to_poly({arguments})"), "22023", "no bounded unit");
    }
    for format in TEXT_FORMATS.into_iter().chain(["glb"]) {
        let error = db.refused(
            &format!("SELECT eabnof.to_{format}('t', 'Parts')"),
            "22023",
            r#"has no level "Parts""#,
        );
        assert_eq!(error.hint(), Some("Give NULL for all levels, or one of: parts."));
        db.refused(&format!("SELECT eabnof.to_{format}(NULL)"), "22023", "topology is NULL");
    }
}

#[test]
fn a_reader_gets_the_same_text_whatever_the_settings_and_the_order_of_rows() {
    let mut db = Db::with_scene();
    let (before, reader) = (db.all_exports(), unique("reader"));
    assert!(before[..6].iter().all(|text| !text.contains("110000000")));
    db.run(&format!(
        "CREATE INDEX backward ON t._face (area DESC); CLUSTER t._face USING backward; UPDATE t._unit_shape SET area = area WHERE id % 2 = 0;
         CREATE ROLE {reader}; GRANT USAGE ON SCHEMA t TO {reader}; GRANT SELECT ON ALL TABLES IN SCHEMA t TO {reader};
         SET ROLE {reader}; SET search_path = ''; SET extra_float_digits = -10"
    ));
    db.run("BEGIN READ ONLY");
    assert_eq!(db.all_exports(), before);
}

#[test]
fn older_formats_export_as_they_are() {
    let mut db = Db::created("TEMPLATE template0");
    db.run("CREATE EXTENSION eabnof VERSION '0.1.0' CASCADE");
    db.shell("grep -Ev '^(CREATE SCHEMA eabnof|COMMENT ON EXTENSION)' tests/releases/0.1.0/dump.sql | psql --no-psqlrc --set ON_ERROR_STOP=1");
    db.run(include_str!("../bodies.sql"));
    db.run("INSERT INTO bodies VALUES (1, 'S', spike(2, 2, 7)); ALTER EXTENSION eabnof UPDATE");
    for format in ["1", "2", "4"] {
        db.run("BEGIN READ ONLY");
        db.all_exports();
        db.refused("SELECT eabnof.to_obj('t', 'flats')", "22023", "has no level");
        db.run("ROLLBACK");
        let [text, _] = db.valid_cityjson("'t'");
        db.assert_round_trip(&text, 1e-9);
        assert_eq!(db.row("SELECT format_version FROM t.topology_settings"), format);
        if format == "1" {
            db.add_format_2();
        } else {
            db.load(crate::add_solids::SOLIDS);
        }
    }
}

#[test]
fn a_large_export_is_refused_or_streams() {
    let mut db = Db::with_a_street(250);
    db.run("SET eabnof.exchange_limit = '20kB'");
    for format in ["cityjson", "citygml", "kml", "obj", "poly", "glb"] {
        let error = db.refused(&format!("SELECT eabnof.to_{format}('t')"), "54000", "more than the 20 kB");
        assert!(error.hint().unwrap().contains("to_cityjsonseq"));
        db.export(&format!("{format}('t', within => box(0, 0, 12, 1))"));
    }
    assert_eq!(
        db.row("SELECT count(*), sum(length(line)) > 100000 FROM eabnof.to_cityjsonseq('t') line"),
        "251|t"
    );
}

#[test]
fn within_reads_only_the_shapes_near_it() {
    let mut db = Db::with_a_street(250);
    db.run("ANALYZE; SELECT pg_stat_reset()");
    let mut fresh = db.rival();
    fresh.run("BEGIN; SELECT eabnof.to_obj('t', within => ST_Transform(box(4, 1, 6, 2), 4326))");
    let read: i64 = fresh.value(
        "SELECT max(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables WHERE schemaname = 't'",
    );
    assert!(read < 30, "{read}");
}

#[test]
fn an_export_sees_one_snapshot_and_can_be_cancelled() {
    let mut db = Db::with_a_street(250);
    let (before, mut rival) = (db.export("cityjsonseq('t')"), db.rival());
    db.run("SET eabnof.progress_interval = -1");

    // The export has listed the units by the time that it waits for the faces.
    let wait = |rival: &mut Db| {
        while rival.row("SELECT count(*) FROM pg_locks WHERE relation = 't._face'::regclass AND NOT granted")
            == "0"
        {
            std::thread::sleep(Duration::from_millis(5));
        }
    };
    rival.run("BEGIN; LOCK t._face");
    std::thread::scope(|scope| {
        let export = scope.spawn(|| db.export("cityjsonseq('t')"));
        wait(&mut rival);
        rival.run(&format!(
            "DELETE FROM parts WHERE id > 200; UPDATE parts SET top = 9; SELECT {LOAD}; COMMIT"
        ));
        assert_eq!(export.join().unwrap(), before);
    });

    let token = db.client.cancel_token();
    rival.run("BEGIN; LOCK t._face");
    std::thread::scope(|scope| {
        scope.spawn(|| db.refused("SELECT eabnof.to_cityjsonseq('t')", "57014", "canceling"));
        wait(&mut rival);
        token.cancel_query(NoTls).unwrap();
    });
    rival.run("COMMIT");
    assert_eq!(db.export("cityjsonseq('t')").lines().count(), 201);
}

#[test]
fn a_missing_face_is_an_error_and_no_open_solid() {
    let mut db = Db::with_a_street(1);
    db.run("DELETE FROM t.face WHERE id = (SELECT min(id) FROM t.face)");
    db.refused(
        "SELECT eabnof.to_cityjson('t')",
        "XX001",
        r#"unit "1" of level "parts" cannot be exported: its faces do not close up"#,
    );
    db.run("DELETE FROM t.face");
    db.refused("SELECT eabnof.to_glb('t')", "XX001", "its faces are missing");
}
