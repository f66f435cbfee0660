//! The views as QGIS and GDAL see them, and the notices that keep a map fresh.

mod drawing;

use crate::client::{Db, REPORT};
use postgres::fallible_iterator::FallibleIterator;

const VIEWS: [&str; 17] = [
    "boundary_face",
    "boundary_line",
    "boundary_point",
    "edge_3d",
    "face_3d",
    "footprint_edge",
    "footprint_face",
    "footprint_part",
    "footprint_point",
    "node",
    "problem",
    "spatial_unit",
    "surface_3d",
    "unit_2d",
    "unit_3d",
    "unit_solid",
    "volume_3d",
];

/// Has rows in each view.
fn town() -> Db {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3, box(3, 0, 8, 4))");
    db.load(REPORT);
    db.run(
        "CREATE TABLE land AS SELECT 'P' AS no, box(0, 0, 12, 6) AS geom; SELECT eabnof.track('t', 'parts')",
    );
    db.load("eabnof.add_parcels('t', 'land', unit => 'no')");
    db.run("INSERT INTO t.footprint_part (unit, bottom, top, geom) VALUES ('C', -3, 0, ST_Multi(box(9, 1, 11, 5)))");
    db.run(
        "CREATE TABLE spots AS SELECT ST_MakePoint(x, y, 0) FROM generate_series(0, 120, 6) x, generate_series(0, 120, 6) y;
         SELECT eabnof.create_surface('t', 'spots'); SELECT eabnof.surface_drape('t', 'land')",
    );
    db
}

impl Db {
    /// QGIS is a module of the system's Python. What Qt has to say goes unread, unless the script fails.
    fn qgis(&self, script: &str) -> Vec<String> {
        let command =
            format!("said=$({{ /usr/bin/python3 {script} >&3; }} 2>&1) || {{ echo \"$said\"; false; }}");
        self.shell(&format!("exec 3>&1; {command}")).lines().map(String::from).collect()
    }
}

#[test]
fn each_spatial_view_is_listed_and_has_a_key_first_and_plain_columns() {
    let mut db = town();
    // A view of a compact table has that table's arrays, and is no layer for a map.
    let listed = "FROM geometry_columns g JOIN information_schema.columns c ON (table_schema, table_name) = (f_table_schema, f_table_name)
                  WHERE table_schema = 't' AND (table_name = 'problem' OR table_name IN (SELECT viewname FROM pg_views WHERE to_regclass('t._' || viewname) IS NULL))";
    let odd = "srid <> 28992 OR type = 'GEOMETRY' OR udt_name NOT IN ('int4', 'int8', 'float8', 'text', 'bool', 'geometry')
               OR ordinal_position = 1 AND (column_name, udt_name) <> ('id', 'int8')";
    assert_eq!(db.rows(&format!("SELECT table_name, column_name {listed} AND ({odd})")), [""; 0]);
    let views = db.rows(&format!("SELECT DISTINCT table_name {listed}"));
    assert!(views.len() == 13 && views.iter().all(|view| VIEWS.contains(&view.as_str())), "{views:?}");
}

#[test]
fn a_box_is_answered_from_an_index() {
    let mut db = town();
    db.run(
        "INSERT INTO land SELECT i || ' ' || j, box(i * 5, j * 5, i * 5 + 5, j * 5 + 5) FROM generate_series(3, 22) i, generate_series(3, 22) j;
         SELECT eabnof.add_parcels('t', 'land', unit => 'no'); ANALYZE; SET enable_seqscan = off",
    );
    for view in VIEWS {
        let plan = db.rows(&format!("EXPLAIN SELECT id, geom FROM t.{view} WHERE geom && box(0, 0, 1, 1)"));
        let tests = Vec::from_iter(plan.iter().filter(|line| line.contains("&& '01")));
        let is_indexed = |line: &&String| line.contains("Index Cond") || line.contains("Recheck Cond");
        assert!(!tests.is_empty() && tests.iter().all(is_indexed), "{}", plan.join("\n"));
    }
}

#[test]
fn a_count_may_read_any_index_alone() {
    // With SP-GiST, that crashes the server. QGIS counts the rows of each layer that it opens.
    let mut db = town();
    db.run("VACUUM ANALYZE");
    db.run("SET enable_seqscan = off");
    for relation in VIEWS.into_iter().chain(["node", "footprint_point", "footprint_edge"]) {
        assert_ne!(db.row(&format!("SELECT count(*) FROM t.{relation}")), "0");
        assert_eq!(db.row(&format!("SELECT EXISTS (SELECT FROM t.{relation})")), "t");
    }
}

#[test]
fn qgis_and_gdal_open_each_view() {
    let mut db = town();
    let seen = db.qgis(&format!("tests/gis/client.py describe {}", VIEWS.join(" ")));
    assert_eq!(seen.len(), VIEWS.len());
    for (view, seen) in VIEWS.into_iter().zip(seen) {
        let kind = db.row(&format!(
            "SELECT type || CASE coord_dimension WHEN 3 THEN 'Z' ELSE '' END FROM geometry_columns WHERE f_table_name = '{view}'"
        ));
        let counts = db.row(&format!(
            "SELECT count(geom), count(*) FILTER (WHERE geom && box(-1, -1, 1.5, 1.5)) FROM t.{view}"
        ));
        assert!(!counts.starts_with('0'), "{view}");
        assert_eq!(
            seen,
            format!("{view}|{}|EPSG:28992|[0]|{counts}", kind.replace("POLYHEDRALSURFACE", "MULTIPOLYGON"))
        );

        let info =
            db.shell(&format!("ogrinfo -ro -so --config PGSQL_OGR_FID id PG:dbname=$PGDATABASE t.{view}"));
        let info = info.to_uppercase().replace(' ', "");
        let kind = kind.strip_suffix('Z').map_or(kind.clone(), |flat| format!("3D{flat}"));
        let count = db.row(&format!("SELECT count(*) FROM t.{view}"));
        for line in [
            &format!("GEOMETRY:{kind}\n"),
            &format!("FEATURECOUNT:{count}\n"),
            "FIDCOLUMN=ID\n",
            "\"EPSG\",28992",
        ] {
            assert!(info.contains(line), "{line} is not in {info}");
        }
    }
}

#[test]
fn qgis_edits_a_tracked_table_and_the_drawn_parts() {
    for relation in ["public parts", "t footprint_part"] {
        let mut db = town();
        let mut seen = db.qgis(&format!("tests/gis/client.py edit {relation}"));
        assert!(seen[3].starts_with("refused") && seen[3].contains("would overlap"), "{seen:#?}");
        seen.remove(3);
        assert_eq!(seen, ["saved", "saved", "X=60 Y=36", "X=60 Y=36", "saved", "X=80 Y=36", "saved", "X=80"]);
        db.assert_sound("t");
    }
}

#[test]
fn the_project_has_styled_layers_that_follow_edits() {
    let db = town();
    let file = format!("{}/{}", env!("CARGO_TARGET_TMPDIR"), db.name);
    db.qgis(&format!("qgis/project.py t '{file}.qgz' --db dbname=$PGDATABASE"));
    assert_eq!(
        db.qgis(&format!("tests/gis/client.py project '{file}.qgz' '{file}.png'")),
        [
            "Problems|True|singleSymbol|vector",
            "Drawn parts|True|singleSymbol|None",
            "Units in plan|True|RuleRenderer|None",
            "Units in 3D|True|RuleRenderer|rulebased",
            "orange",
            "repainted"
        ]
    );
}

#[test]
fn each_commit_that_changes_a_topology_notifies_once() {
    let mut db = town();
    db.run("LISTEN qgis");
    for (change, count) in [
        ("UPDATE parts SET top = 2; UPDATE parts SET top = 1", 1),
        ("DELETE FROM t.footprint_part", 1),
        ("INSERT INTO t.party (name) VALUES ('a')", 1),
        ("SELECT eabnof.rebuild('t')", 1),
        ("SELECT eabnof.validate('t'); UPDATE parts SET top = top", 0),
        ("BEGIN; DELETE FROM parts; ROLLBACK", 0),
        ("SET eabnof.notify = off; DELETE FROM parts", 0),
    ] {
        db.run(change);
        let heard: Vec<String> =
            db.client.notifications().iter().map(|it| Ok(it.payload().into())).collect().unwrap();
        assert_eq!(heard, vec!["t"; count], "{change}");
    }
}
