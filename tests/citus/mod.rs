//! Topologies on the workers of a Citus cluster, through its coordinator. These run where the server offers Citus.

mod cluster;
mod edits;
mod large_units;
mod loads;
mod moves;
mod refusals;
mod register;

use crate::client::Db;
use crate::manual::follow;
use cluster::Cluster;

const PRELUDE: &str = "CREATE EXTENSION eabnof CASCADE;
    CREATE FUNCTION box(float8, float8, float8, float8) RETURNS geometry IMMUTABLE RETURN ST_MakeEnvelope($1, $2, $3, $4, 28992)";

/// `H0` then overlaps `H1`, until that is narrowed.
const WIDEN: &str = "UPDATE t.parts SET geom = box(0, 0, 5, 8) WHERE unit = 'H0'";
const NARROW: &str = "UPDATE t.parts SET geom = box(5, 0, 8, 8) WHERE unit = 'H1'";

fn load(topology: &str) -> String {
    format!("SELECT * FROM eabnof.extrude('{topology}', '{topology}.parts', 'unit', 'bottom', 'top')")
}

impl Db {
    /// An empty topology, with so many houses in its table `parts`. They stand as in [`Db::terrace`].
    fn unloaded(&mut self, topology: &str, houses: u32) {
        self.run(&format!(
            "SELECT eabnof.create_topology('{topology}', 28992);
             CREATE TABLE {topology}.parts (id bigserial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
             INSERT INTO {topology}.parts (unit, bottom, top, geom)
             SELECT 'H' || i, 0, 6, box(4 * i, 0, 4 * i + 4, 8) FROM generate_series(0, {houses} - 1) i"
        ));
    }

    fn distribute(&mut self, topology: &str) {
        self.run(&format!("SELECT citus_schema_distribute('{topology}')"));
    }

    fn load_and_track(&mut self, topology: &str) {
        self.run(&load(topology));
        self.run(&format!("SELECT eabnof.track('{topology}', '{topology}.parts')"));
    }

    /// Ten houses, which are distributed, and then loaded and tracked.
    fn distributed_terrace(&mut self, topology: &str) {
        self.unloaded(topology, 10);
        self.distribute(topology);
        self.load_and_track(topology);
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn the_page_on_citus() {
    let mut cluster = Cluster::new();
    follow(&cluster.coordinator, include_str!("../../docs/citus.md"), ".");
    assert_ne!(cluster.home("west"), cluster.home("east"));
    cluster.coordinator.assert_sound("west");
    cluster.coordinator.assert_sound("east");
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn the_worked_example_on_a_worker() {
    let mut cluster = Cluster::new();
    let page = include_str!("../../docs/tutorial.md")
        .replace(
            "('city', 0);",
            "('city', 0); SELECT citus_schema_distribute('city'); SET search_path = city, public;",
        )
        .replace(
            "UPDATE city.spatial_unit SET kind = 'shared_building_unit'",
            "INSERT INTO city.unit_detail (id, kind) SELECT id, 'shared_building_unit' FROM city.unit",
        );
    follow(&cluster.coordinator, &page, ".");
    cluster.home("city");
    cluster.coordinator.assert_sound("city");
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_surface_is_read_and_follows_its_units() {
    let mut cluster = Cluster::new();
    let page = include_str!("../../docs/surface-example.md")
        .replace("TABLE parcels", "TABLE vale.parcels")
        .replace("INTO parcels", "INTO vale.parcels")
        .replace("add_parcels('vale', 'parcels')", "add_parcels('vale', 'vale.parcels')")
        .replace("feature => 3);", "feature => 3); SELECT citus_schema_distribute('vale');");
    let db = &mut cluster.coordinator;
    follow(db, &page, ".");
    db.run("SELECT eabnof.track('vale', 'vale.parcels')");
    db.run("SELECT eabnof.split_unit('vale', 'parcels', 'hill', 'LINESTRING (21 0, 21 99)', '{foot, top}')");
    db.assert_sound("vale");
    assert_eq!(
        db.row("SELECT round(sum(area)) FROM vale.unit_surface WHERE name IN ('foot', 'top')"),
        "6665"
    );
    assert_eq!(
        db.row("SELECT max(id) >> 48 > 0, count(*) FILTER (WHERE id % 2 = 1) FROM vale.surface_piece"),
        "t|0"
    );
    assert_eq!(db.row("SELECT genus FROM eabnof.surface_stats('vale')"), "2");
    db.refused(
        "SELECT eabnof.surface_add_point('vale', 'POINT (1 1 1)')",
        "0A000",
        "its surface cannot be edited",
    );
}
