//! What users have added to a topology, or built on it, follows it through a migration.

use super::{EDITS, RELEASES, UPGRADE, assert_same};
use crate::client::{Db, unique};

#[test]
fn own_columns_keep_their_values_and_can_be_written() {
    for release in RELEASES {
        let (mut db, owner) = Db::restored(release);
        db.run(&format!("SET ROLE {owner}"));
        let tables = [
            "node",
            "unit",
            "face",
            "volume",
            "shell",
            "footprint_face",
            "footprint_edge",
            "unit_shape",
            "problem",
        ];
        for table in tables.into_iter().chain((release != "0.1.0").then_some("unit_version")) {
            db.run(&format!(
                r#"ALTER TABLE t.{table} ADD "Surveyed by" text COLLATE "C" NOT NULL DEFAULT 'nobody', ADD gone int, ADD mark serial;
                   ALTER TABLE t.{table} DROP gone, ALTER "Surveyed by" TYPE text COLLATE "C" USING 'crew ' || id"#
            ));
        }
        // Format 4 has columns of these names too.
        db.run("ALTER TABLE t.problem ADD cause text; UPDATE t.problem SET cause = 'typo'");
        db.run("ALTER TABLE t.face ADD shape int DEFAULT 7");
        let relations = db.public_relations();
        let before = db.public_contents(&relations);
        db.edit(UPGRADE);
        assert_same(db.public_contents(&relations), before);

        db.edit(r#"UPDATE t.face SET "Surveyed by" = 'me', shape = 8"#);
        db.edit(EDITS);
        assert_eq!(
            db.rows(r#"SELECT DISTINCT "Surveyed by", shape FROM t.face ORDER BY 1"#),
            ["me|8", "nobody|7"]
        );
        assert_eq!(db.rows("SELECT DISTINCT cause FROM t.problem"), ["typo"]);
    }
}

#[test]
fn views_and_functions_of_other_roles_read_the_same() {
    for release in RELEASES {
        let (mut db, owner) = Db::restored(release);
        let analyst = db.granted("SELECT");
        let guest = unique("guest");
        db.run(&format!(
            "CREATE ROLE {guest}; CREATE SCHEMA mine AUTHORIZATION {analyst}; SET ROLE {analyst};
             CREATE VIEW mine.walls WITH (security_barrier) AS SELECT * FROM t.face f WHERE ST_ZMin(geom) < ST_ZMax(geom) AND area > 0.1::float8;
             CREATE VIEW mine.tall AS SELECT id FROM mine.walls WHERE ST_ZMax(geom) > 3;
             CREATE VIEW mine.shells AS SELECT s.*, to_jsonb(v) - 'geom' AS volume FROM t.shell s JOIN t.volume v ON v.id = s.volume_id;
             CREATE VIEW mine.changed AS SELECT a.id FROM t.unit_shape a JOIN t.volume b ON a.geom IS DISTINCT FROM b.geom;
             CREATE VIEW mine.shapes AS TABLE t.unit_shape;
             CREATE VIEW mine.units AS TABLE t.unit_3d;
             CREATE MATERIALIZED VIEW mine.plan AS SELECT *, random() FROM t.footprint_face;
             CREATE UNIQUE INDEX ON mine.plan (id);
             CREATE VIEW mine.on_plan AS TABLE mine.plan;
             CREATE MATERIALIZED VIEW mine.later AS TABLE t.problem WITH NO DATA;
             CREATE FUNCTION mine.top(wanted bigint) RETURNS float8 RETURN (SELECT ST_ZMax(geom) FROM t.face WHERE id = wanted);
             CREATE VIEW mine.tops AS SELECT id, mine.top(id) FROM t.face;
             COMMENT ON VIEW mine.walls IS 'Upright'; GRANT SELECT ON mine.walls TO {guest}; RESET ROLE"
        ));
        let contents = |db: &mut Db| {
            let views = ["walls", "tall", "shells", "changed", "units", "plan", "on_plan", "tops"];
            let mut rows = Vec::from_iter(
                views
                    .iter()
                    .flat_map(|view| db.rows(&format!("SELECT r::text FROM mine.{view} r ORDER BY 1"))),
            );
            rows.extend(db.rows("SELECT id, geom, solid, digest IS NULL FROM mine.shapes ORDER BY 1"));
            rows.extend(db.schema_dump("--schema mine").lines().map(String::from));
            rows
        };
        let before = contents(&mut db);
        db.edit(&format!("SET ROLE {owner}; {UPGRADE}; RESET ROLE"));
        assert_same(contents(&mut db), before);

        db.edit(EDITS);
        db.run("REFRESH MATERIALIZED VIEW CONCURRENTLY mine.plan; REFRESH MATERIALIZED VIEW mine.later");
        assert_eq!(
            db.rows("SELECT id, intervals, geom FROM mine.plan ORDER BY 1"),
            db.rows("TABLE t.footprint_face ORDER BY 1")
        );
        assert_eq!(db.rows("TABLE mine.later ORDER BY 1"), db.rows("TABLE t.problem ORDER BY 1"));
        db.refused("SELECT eabnof.drop_topology('t')", "2BP01", "other objects depend on it");
    }
}

#[test]
fn foreign_keys_indexes_triggers_policies_and_comments_stay() {
    let (mut db, owner) = Db::restored("0.3.0");
    db.run(&format!(
        "SET ROLE {owner};
         CREATE TABLE notes (face bigint REFERENCES t.face, volume bigint REFERENCES t.volume ON DELETE CASCADE,
                             unit bigint REFERENCES t.unit, version bigint REFERENCES t.unit_version);
         INSERT INTO notes SELECT f.id, f.back_volume, u.id, 1 FROM t.face f JOIN t.unit_volume v ON v.volume_id = f.back_volume
         JOIN t.unit u ON u.id = v.unit_id WHERE u.name = 'shed';
         CREATE INDEX faces_in_space ON t.face USING gist (geom gist_geometry_ops_nd);
         CREATE INDEX by_interval ON t.footprint_edge USING gin (intervals);
         CREATE INDEX by_height ON t.unit_shape (z_max);
         COMMENT ON INDEX t.faces_in_space IS 'For &&&'"
    ));
    db.run(
        "CREATE TABLE log (id bigint);
         CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO public.log VALUES (NEW.id); RETURN NULL; END $$;
         CREATE TRIGGER log AFTER INSERT ON t.face FOR EACH ROW EXECUTE FUNCTION log();
         ALTER TABLE t.party ENABLE ROW LEVEL SECURITY; CREATE POLICY people ON t.party USING (type = 'natural_person');
         COMMENT ON TABLE t.face IS 'Our walls'; COMMENT ON COLUMN t.face.geom IS 'In RD New'; COMMENT ON TABLE t.node IS 'Our corners'",
    );
    let notes = db.rows("TABLE notes ORDER BY 1");
    assert!(!notes.is_empty());
    db.edit(UPGRADE);

    assert_eq!(db.rows("TABLE notes ORDER BY 1"), notes);
    db.refused("INSERT INTO notes (face) VALUES (-1)", "23503", "foreign key");
    db.refused("INSERT INTO notes (version) VALUES (-1)", "23503", "foreign key");
    db.refused("DELETE FROM t.footprint_part", "23503", "notes");
    assert_eq!(db.row("SELECT count(*) FROM log"), "0");
    db.edit(EDITS);
    assert_ne!(db.row("SELECT count(*) FROM log"), "0");
    assert_eq!(db.rows("SELECT policyname FROM pg_policies"), ["people"]);
    assert_eq!(
        db.row("SELECT obj_description('t.face'::regclass), col_description('t.face'::regclass, 8), obj_description('t.node'::regclass),
                       obj_description('t.faces_in_space'::regclass)"),
        "Our walls|In RD New|Our corners|For &&&"
    );
    db.run("SET enable_seqscan = off");
    for (index, query) in [
        ("faces_in_space", "t.face WHERE geom &&& 'LINESTRING Z (0 0 0, 1 1 1)'::geometry"),
        ("by_interval", r#"t.footprint_edge WHERE intervals @> '[{"top": 4}]'"#),
        ("by_height", "t.unit_shape WHERE z_max = 4"),
    ] {
        assert!(db.rows(&format!("EXPLAIN SELECT FROM {query}")).concat().contains(index), "{index}");
        assert_ne!(db.row(&format!("SELECT count(*) FROM {query}")), "0");
    }
}

#[test]
fn what_cannot_be_carried_over_is_named_and_nothing_changes() {
    let (mut db, owner) = Db::restored("0.3.0");
    db.run(&format!("SET ROLE {owner}"));
    let trigger = "CREATE FUNCTION tell() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE '%', NEW.geom; RETURN NULL; END $$;
                   CREATE TRIGGER tell AFTER INSERT ON t.face FOR EACH ROW EXECUTE FUNCTION tell()";
    let by_hand = "SET LOCAL ROLE NONE; SET LOCAL session_replication_role = replica";
    for (obstacle, words) in [
        ("ALTER TABLE t.unit_version ENABLE ROW LEVEL SECURITY", "t.unit_version has row security"),
        ("CREATE INDEX by_girth ON t.face (ST_Perimeter(geom))", "index t.by_girth"),
        (
            "ALTER TABLE t.face ADD girth float8 GENERATED ALWAYS AS (ST_Perimeter(geom)) STORED",
            "column girth",
        ),
        ("ALTER TABLE t.volume ADD CONSTRAINT roomy CHECK (volume > 0)", "constraint roomy"),
        ("CREATE UNIQUE INDEX by_number ON t.shell (volume_id, number)", "index t.by_number"),
        ("CREATE TABLE more_faces () INHERITS (t.face)", "more_faces inherits"),
        (
            "CREATE FUNCTION faces() RETURNS SETOF t.face LANGUAGE sql AS 'TABLE t.face'",
            "function public.faces()",
        ),
        ("CREATE VIEW grouped AS SELECT f.*, count(*) FROM t.face f GROUP BY id", "view public.grouped"),
        ("CREATE TABLE t._chunk ()", "\"_chunk\" already exists"),
        (trigger, "trigger tell"),
        (
            &format!(
                "{by_hand}; UPDATE t.unit_version SET geom = ST_Translate(geom, 0.00001, 0) WHERE id = 1"
            ),
            "row 1 of unit_version",
        ),
    ] {
        db.run(&format!("BEGIN; {obstacle}; SAVEPOINT before"));
        let error = db.refused(UPGRADE, "55000", "cannot be migrated");
        assert!(error.detail().unwrap().contains(words), "{error:?}");
        db.run("ROLLBACK TO before");
        assert_eq!(db.format(), "3");
        db.run("ROLLBACK");
    }
    db.edit(UPGRADE);
}

#[test]
fn a_row_that_is_derived_otherwise_takes_no_row_of_a_user_with_it() {
    for action in ["CASCADE", "SET NULL"] {
        let (mut db, _) = Db::restored("0.3.0");
        db.run(&format!(
            "UPDATE t.face SET geom = ST_Translate(geom, 0.0001, 0) WHERE id = (SELECT min(id) FROM t.face);
             CREATE TABLE notes (face bigint CONSTRAINT on_a_face REFERENCES t.face ON DELETE {action});
             INSERT INTO notes SELECT id FROM t.face"
        ));
        let error = db.refused(UPGRADE, "55000", "cannot be migrated");
        assert!(error.detail().unwrap().contains("on_a_face"), "{error:?}");
        db.edit(&format!("ALTER TABLE notes DROP CONSTRAINT on_a_face; {UPGRADE}"));
    }
}
