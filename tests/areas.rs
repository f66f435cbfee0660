//! A load goes by areas and on threads, and its result depends on neither.

use crate::add_solids::SOLIDS;
use crate::client::{Db, LOAD, REPORT, unique};
use crate::real_data::with_data;

/// Areas of some twenty footprints.
const LITTLE: &str = "SET eabnof.load_memory = '1MB'";
const PLENTY: &str = "SET eabnof.load_memory = '16GB'";

/// Boxes that crowd a field, and so all hang together. Corners and heights are off by up to twice the tolerance.
fn crowd(seed: u64, count: usize, angle: f64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let rows = (0..count).map(|i| {
        let low = [rng.i32(0..count as i32 / 3), rng.i32(0..24), rng.i32(0..3)];
        let ([x0, y0, z0], [x1, y1, z1]) = (low, low.map(|c| c + rng.i32(1..6)));
        let unit = if rng.bool() { format!("{i}") } else { format!("{} {}", x0 / 4, y0 / 4) };
        let mut off = |c: i32| f64::from(c) + if rng.bool() { 0.0 } else { 0.004 * rng.f64() - 0.002 };
        let ring = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| format!("{} {}", off(x), off(y)));
        let polygon = format!("'POLYGON(({}, {}))'::geometry", ring.join(", "), ring[0]);
        format!("('{unit}', {}, {}, ST_Rotate({polygon}, {angle}))", off(z0), off(z1))
    });
    Vec::from_iter(rows).join(", ")
}

impl Db {
    /// Loads in small areas, and checks that it took seams to do so.
    fn load_by_areas(&mut self, call: &str) -> String {
        self.run(&format!("{LITTLE}; SET eabnof.progress_interval = 0"));
        let totals = self.row(&format!("SELECT * FROM {call}"));
        assert!(self.notices().iter().any(|notice| notice.contains("fitting the areas together")));
        self.run("RESET eabnof.progress_interval");
        self.assert_sound("t");
        totals
    }

    /// `validate` compares each row with what one area gives, and `rebuild` would write those that differ.
    fn assert_as_in_one_area(&mut self) {
        let before = self.contents("t");
        for setting in [PLENTY, LITTLE] {
            self.run(setting);
            self.load("eabnof.rebuild('t')");
        }
        let is_kept = |row: &&String| !row.starts_with("topology_settings|");
        assert!(self.contents("t").iter().filter(is_kept).eq(before.iter().filter(is_kept)));
    }
}

#[test]
fn dirty_levels_come_out_the_same_in_small_areas() {
    for (seed, angle) in [(1, 0.0), (2, 0.4), (3, 1.1)] {
        let mut db = Db::with_parts(&crowd(seed, 400, angle));
        db.run(&format!(
            "CREATE TABLE pipes (LIKE parts INCLUDING ALL); INSERT INTO pipes (unit, bottom, top, geom) VALUES {}",
            crowd(seed + 10, 150, angle)
        ));
        let totals = db.load_by_areas(REPORT);
        db.run(&format!("{PLENTY}; SELECT eabnof.create_topology('whole', 28992)"));
        assert_eq!(db.row(&format!("SELECT * FROM {}", REPORT.replace("'t'", "'whole'"))), totals);
        assert_eq!(db.fingerprint("t"), db.fingerprint("whole"));

        db.load_by_areas(&REPORT.replace("parts", "pipes"));
        db.assert_as_in_one_area();
    }
}

#[test]
fn the_number_of_threads_changes_not_even_an_id() {
    let contents = [0, 1, 8].map(|threads| {
        let mut db = Db::with_parts(&crowd(4, 400, 0.2));
        db.run(&format!("SET eabnof.max_threads = {threads}"));
        db.load_by_areas(REPORT);
        let mut rows = db.timeless_contents("t");
        // It holds OIDs.
        rows.retain(|row| !row.starts_with("source|"));
        rows
    });
    assert!(contents[0] == contents[1] && contents[0] == contents[2]);
}

#[test]
fn a_snap_that_passes_through_many_areas_ends_as_in_one() {
    // Each roof is within the tolerance of the next, and each wall too.
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, 0, 6 + i * 0.0004, box(i * 5 + 0.0003, i * 0.0004, i * 5 + 5, 9) FROM generate_series(0, 399) i");
    db.load_by_areas(LOAD);
    assert!(db.value::<i64>("SELECT count(DISTINCT z_max) FROM t.unit_3d") < 400);
    db.assert_as_in_one_area();
}

#[test]
fn bodies_and_scattered_units_lie_across_seams() {
    let mut db = Db::with_parts("");
    db.run(include_str!("bodies.sql"));
    db.run(
        "INSERT INTO parts SELECT i, CASE WHEN i % 97 = 0 THEN 'estate' ELSE i::text END, 0, 3, box(x, y, x + 4, y + 4)
         FROM generate_series(0, 599) i, LATERAL (SELECT i % 60 * 4 AS x, i / 60 * 4 AS y) corner;
         INSERT INTO bodies SELECT i, 'spike ' || i, spike(i * 24 + 4, 8, 3) FROM generate_series(0, 8) i;
         INSERT INTO bodies VALUES (99, 'tunnel', cube(1, 30, -3, 90, 33, 0))",
    );
    db.load_by_areas(LOAD);
    assert!(db.load_by_areas(SOLIDS).starts_with("604|"));
    db.assert_as_in_one_area();
}

#[test]
fn a_second_load_by_areas_writes_only_what_has_changed() {
    let mut db = Db::with_parts(&crowd(5, 400, 0.7));
    db.load_by_areas(REPORT);
    let far = "SELECT id, s.xmin FROM t.face JOIN t._face s USING (id) WHERE ST_XMin(geom) > 60 ORDER BY id";
    let before = db.rows(far);
    db.run(
        "DELETE FROM parts WHERE id % 5 = 0 AND ST_XMax(geom) < 40;
         UPDATE parts SET geom = ST_Translate(geom, -1, 0.5), top = top + 1 WHERE id % 5 = 1 AND ST_XMax(geom) < 40",
    );
    db.load_by_areas(REPORT);
    assert!(before.len() > 500 && db.rows(far) == before);
    db.assert_as_in_one_area();
}

#[test]
fn a_check_by_areas_finds_the_damage_that_one_area_finds() {
    let mut db = Db::with_parts(&crowd(6, 400, 0.0));
    db.load_by_areas(REPORT);
    let sound = db.fingerprint("t");
    db.run(
        "DELETE FROM t.adjacency WHERE id % 200 = 0; DELETE FROM t.footprint_edge WHERE id % 500 = 0;
         UPDATE t._face SET area = 0 WHERE id % 300 = 0;
         INSERT INTO t.node (geom) SELECT geom FROM t.node WHERE id % 400 = 0 UNION ALL SELECT 'SRID=28992;POINT Z (900 900 0)'",
    );
    let [little, plenty] = [LITTLE, PLENTY].map(|setting| {
        db.run(setting);
        db.rows("SELECT kind, message, geom FROM eabnof.validate('t') ORDER BY 1, 2, 3")
    });
    assert!(plenty.len() > 20);
    assert_eq!(little, plenty);
    db.load_by_areas("eabnof.rebuild('t')");
    assert_eq!(db.fingerprint("t"), sound);
}

#[test]
fn a_refusal_names_the_same_row_in_small_areas() {
    let mut db = Db::with_parts(&crowd(7, 400, 0.0));
    let [little, plenty] = [LITTLE, PLENTY].map(|setting| {
        db.run(setting);
        let error = db.refused(&format!("SELECT {LOAD}"), "23P01", "would overlap");
        [Some(error.message()), error.detail(), error.hint()].map(|text| text.map(String::from))
    });
    assert_eq!(little, plenty);
    assert_eq!(db.row("SELECT count(*) FROM t.face"), "0");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn real_parcels_and_buildings_pass_the_audit_in_small_areas() {
    let mut db = with_data("san-roman-parts", 25830);
    db.load_by_areas(REPORT);
    db.assert_audited("");
    db.run("CREATE TABLE parcels (LIKE parts INCLUDING ALL)");
    db.shell(r#"zcat "$EABNOF_SHARED/data/san-roman-parcels.csv.gz" | psql --no-psqlrc --command '\copy parcels FROM pstdin CSV HEADER'"#);
    db.run("SET eabnof.load_memory = '64MB'");
    db.run("SELECT eabnof.add_parcels('t', 'parcels', unit => 'unit', on_problem => 'report')");
    db.run(PLENTY);
    db.assert_sound("t");
}

#[test]
fn bulk_writes_heed_the_privileges_constraints_and_triggers_of_a_table() {
    let (mut db, role) = (Db::with_parts(&crowd(8, 100, 0.0)), unique("loader"));
    let load = format!("SELECT {REPORT}");
    db.run(&format!(
        "CREATE ROLE {role}; GRANT USAGE ON SCHEMA t TO {role}; GRANT SELECT ON parts TO {role};
         GRANT ALL ON ALL TABLES IN SCHEMA t TO {role}; GRANT USAGE ON ALL SEQUENCES IN SCHEMA t TO {role}"
    ));
    for (bar, code, words) in [
        (format!("REVOKE INSERT ON t.edge FROM {role}"), "42501", "permission denied for table edge"),
        ("ALTER TABLE t.edge ENABLE ROW LEVEL SECURITY".into(), "42501", "row-level security"),
        ("ALTER TABLE t._face ADD CHECK (area < 1)".into(), "23514", "check constraint"),
    ] {
        db.refused(&format!("{bar}; SET LOCAL ROLE {role}; {load}"), code, words);
    }
    db.run(&format!(
        "CREATE TABLE seen (id bigint); GRANT INSERT ON seen TO {role};
         CREATE FUNCTION see() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO public.seen VALUES (NEW.id); RETURN NULL; END';
         CREATE TRIGGER see AFTER INSERT ON t.node FOR EACH ROW EXECUTE FUNCTION see();
         ALTER TABLE t.edge ADD remark text NOT NULL DEFAULT 'none'; SET ROLE {role}; {load}; RESET ROLE"
    ));
    db.assert_sound("t");
    assert_eq!(db.rows("SELECT id FROM seen ORDER BY 1"), db.rows("SELECT id FROM t.node ORDER BY 1"));
}

#[test]
fn names_are_kept_whatever_the_encoding_of_the_client() {
    let mut db = Db::with_parts("");
    db.run(
        "INSERT INTO parts SELECT i, 'Ñandú ' || i, 0, 3, box(i, 0, i + 1, 1) FROM generate_series(1, 300) i",
    );
    db.shell(&format!(r#"PGCLIENTENCODING=LATIN1 psql --no-psqlrc --command "SELECT {LOAD}" >/dev/null"#));
    assert_eq!(db.row("SELECT count(*) FROM t.unit WHERE name LIKE 'Ñandú %'"), "300");
    db.assert_sound("t");
}

#[test]
fn a_tower_lists_each_storey_on_its_footprints() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, i * 2.75, i * 2.75 + 2.75, box(0, 0, 20 + i, 60 - i) FROM generate_series(0, 39) i");
    db.load(LOAD);
    let expected = "SELECT jsonb_agg(jsonb_build_object('bottom', z_min, 'top', z_max, 'units', ARRAY[id]) ORDER BY z_min)
                    FROM t.unit_2d u WHERE ST_Contains(u.geom, ST_PointOnSurface(f.geom))";
    let faces = format!(
        "SELECT count(*), max(jsonb_array_length(intervals)), bool_and(intervals = ({expected})),
                bool_and(intervals -> 35 IS NOT DISTINCT FROM ({expected}) -> 35) FROM t.footprint_face f"
    );
    assert_eq!(db.row(&faces), "820|40|t|t");
}

#[test]
fn an_area_leaves_nothing_in_the_memory_of_postgresql() {
    let mut db = Db::with_parts("");
    db.run(
        "INSERT INTO parts SELECT i, i, 0, 3, box(i * 9, 0, i * 9 + 4, 4) FROM generate_series(1, 1000) i",
    );
    db.run(&format!(
        "SELECT {LOAD}; UPDATE parts SET top = 4; CREATE TABLE samples (id serial, bytes numeric);
         CREATE FUNCTION sample() RETURNS trigger LANGUAGE plpgsql AS
             'BEGIN INSERT INTO public.samples (bytes) SELECT sum(used_bytes) FROM pg_backend_memory_contexts; RETURN NULL; END';
         CREATE TRIGGER sample AFTER UPDATE ON t._unit_shape EXECUTE FUNCTION sample()"
    ));
    db.run(&format!("{LITTLE}; SELECT {LOAD}"));
    let samples: Vec<i64> = db.value("SELECT array_agg(bytes::int8 ORDER BY id) FROM samples");
    // By the middle, all caches are filled.
    let growth = samples[samples.len() - 1] - samples[samples.len() / 2];
    assert!(samples.len() > 40 && growth < 150 * 500, "{samples:?}");
}

#[test]
fn a_bulk_write_that_fails_inside_another_leaves_that_alone() {
    // The nodes take more than the 64 kB that COPY reads at a time.
    let mut db = Db::with_parts("");
    db.run(&format!(
        "INSERT INTO parts SELECT i, i, 0, 3, box(i * 9, 0, i * 9 + 4, 4) FROM generate_series(1, 200) i;
         CREATE VIEW few AS SELECT * FROM parts WHERE id < 4;
         SELECT eabnof.create_topology('other', 28992); ALTER TABLE other.node ADD CHECK (false);
         CREATE FUNCTION try() RETURNS trigger LANGUAGE plpgsql AS $$
             BEGIN PERFORM {}; RAISE 'it was loaded'; EXCEPTION WHEN check_violation THEN RETURN NULL; END $$;
         CREATE TRIGGER try BEFORE INSERT ON t.node EXECUTE FUNCTION try()",
        LOAD.replace("'t', 'parts'", "'other', 'public.few'")
    ));
    assert_eq!(db.load(LOAD), "200|200|1200|2400|1600|0");
}
