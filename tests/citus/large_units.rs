//! Units whose shapes are stored in chunks.

use super::Cluster;
use crate::client::Db;

/// A parcel of 802 corners, whose south side zigzags along the back of the houses.
const RAILWAY: &str = "CREATE TABLE @.land (id bigserial PRIMARY KEY, unit text, geom geometry);
    INSERT INTO @.land (unit, geom)
    SELECT 'rail', ST_MakePolygon(ST_MakeLine(ARRAY[side, ST_Reverse(ST_Translate(side, 0, 20)), ST_StartPoint(side)]))
    FROM (SELECT ST_MakeLine(ST_Point(2 * i, 7.9 + 0.3 * (i % 2), 28992) ORDER BY i) FROM generate_series(0, 400) i) s (side)";

impl Db {
    fn load_and_track_railway(&mut self, topology: &str) {
        self.run(&format!("SELECT eabnof.add_parcels('{topology}', '{topology}.land', 'unit')"));
        self.run(&format!("SELECT eabnof.track('{topology}', '{topology}.land')"));
        self.load_and_track(topology);
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn edits_beside_a_large_parcel_give_what_they_do_on_one_server() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    let topologies = ["plain", "t", "u"];
    for topology in topologies {
        db.unloaded(topology, 10);
        db.run(&RAILWAY.replace('@', topology));
    }
    // One is loaded after it is distributed, and the other before.
    db.distribute("t");
    topologies.iter().for_each(|topology| db.load_and_track_railway(topology));
    db.distribute("u");
    let loaded = db.row("SELECT clock_timestamp()");
    for edit in [
        "UPDATE @.parts SET top = 4 WHERE unit = 'H4'",
        "UPDATE @.parts SET geom = ST_Translate(geom, 0.5, 0.05) WHERE unit = 'H9'",
        "UPDATE @.land SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(geom), 7, ST_Point(14, 7, 28992)))",
        "SELECT count(*) FROM eabnof.split_unit('@', 'land', 'rail', 'LINESTRING (401 0, 401 40)', '{west, east}')",
    ] {
        for topology in topologies {
            db.run(&edit.replace('@', topology));
            db.assert_sound(topology);
        }
        for question in [
            "SELECT figure, count(*) FROM @._chunk GROUP BY 1 ORDER BY 1",
            "SELECT name, volume, md5(geom::bytea) FROM @.unit_3d ORDER BY 1",
            "SELECT name, area, md5(geom::bytea) FROM @.unit_2d WHERE geom && box(13, 6, 15, 9) ORDER BY 1",
            "SELECT area, cardinality(edges), md5(geom::bytea) FROM @.face ORDER BY 3",
            "SELECT name, md5(geom::bytea) FROM @.unit_version ORDER BY name, began",
            &format!("SELECT name, md5(geom::bytea) FROM eabnof.units_at('@', '{loaded}') ORDER BY 1"),
            "SELECT name FROM eabnof.locate('@', 'POINT Z (700 20 1)')",
            "SELECT length(eabnof.to_obj('@')) - length('@')",
        ] {
            let [here, there @ ..] = topologies.map(|topology| db.rows(&question.replace('@', topology)));
            assert!(!here.is_empty(), "{question}");
            assert_eq!(there, [here.clone(), here], "{question} after {edit}");
        }
    }
    for topology in ["t", "u"] {
        assert_eq!(db.fingerprint(topology), db.fingerprint("plain"));
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_large_parcel_moves_with_its_schema_and_is_read_on_each_node() {
    let mut cluster = Cluster::new();
    let reader = cluster.role();
    let db = &mut cluster.coordinator;
    db.unloaded("t", 10);
    db.run(&RAILWAY.replace('@', "t"));
    db.distribute("t");
    db.load_and_track_railway("t");
    let other = 1 - cluster.home("t");
    let node = format!("FROM pg_dist_node WHERE nodeport = {}", cluster.workers[other].port);
    let db = &mut cluster.coordinator;
    db.run(&format!("SELECT citus_schema_move('t', nodeid, 'block_writes') {node}"));
    db.run(&format!("SELECT start_metadata_sync_to_node(nodename, nodeport) {node}"));
    db.run("ANALYZE t._unit_shape");
    db.edit("UPDATE t.parts SET top = 4 WHERE unit = 'H4'");

    let measures = "SELECT round(area), round(ST_Area(geom)), ST_NPoints(geom) > 800 FROM t.unit_2d";
    let found = format!("{measures} WHERE geom && box(700, 20, 701, 21)");
    let expected = "16000|16000|t";
    // The coordinator puts this shape together itself, as the other table is there alone.
    db.run("CREATE TABLE wanted AS SELECT 'rail' AS name; SET citus.local_table_join_policy = 'prefer-distributed'");
    assert_eq!(db.row(&format!("{measures} JOIN wanted USING (name)")), expected);
    for worker in &mut cluster.workers {
        assert_eq!(worker.row(&found), expected);
    }

    // Citus reads the tables behind a view as the caller.
    let db = &mut cluster.coordinator;
    db.run(&format!("GRANT USAGE ON SCHEMA t TO {reader}; GRANT SELECT ON t.unit_2d TO {reader}"));
    db.run(&format!("SET ROLE {reader}"));
    db.refused(&found, "42501", "permission denied");
    db.run(&format!("RESET ROLE; GRANT SELECT ON ALL TABLES IN SCHEMA t TO {reader}"));
    db.run(&format!("SET ROLE {reader}"));
    assert_eq!(db.row(&found), expected);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_coordinator_without_workers_distributes_a_large_parcel() {
    let mut cluster = Cluster::bare();
    let db = &mut cluster.coordinator;
    db.run(super::PRELUDE);
    db.unloaded("t", 10);
    db.run(&RAILWAY.replace('@', "t"));
    db.load_and_track_railway("t");
    db.distribute("t");
    db.edit("UPDATE t.parts SET top = 4 WHERE unit = 'H4'");
    assert_eq!(db.row("SELECT round(ST_Area(geom)) FROM t.unit_2d WHERE name = 'rail'"), "16000");
}
