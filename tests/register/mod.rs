//! Land administration.

mod heirs;
mod history;
mod irregularities;
mod levels;
mod locate;
mod own_objects;
mod parcels;
mod real_data;
mod reshape;
mod rights;
mod rivals;
mod roles;
mod surveyed;
mod transactions;
mod write_through;

use crate::client::Db;

const PARCELS: &str = "eabnof.add_parcels('t', 'parcels', unit => 'unit')";

impl Db {
    /// Adds a table `parcels` with P from x = 0 to 10 and Q from 10 to 20, both 10 deep; loads and tracks it.
    fn with_parcels(mut self) -> Db {
        self.run(
            "CREATE TABLE parcels (id serial PRIMARY KEY, unit text, geom geometry);
             INSERT INTO parcels (unit, geom) VALUES ('P', box(0, 0, 10, 10)), ('Q', box(10, 0, 20, 10))",
        );
        self.load(PARCELS);
        self.run("SELECT eabnof.track('t', 'parcels')");
        self
    }

    /// Makes a party and a BA unit of this id, and the one the owner of the other.
    fn own(&mut self, id: i64, units: &str) {
        self.run(&format!(
            "INSERT INTO t.party VALUES ({id}, 'party {id}'); INSERT INTO t.ba_unit VALUES ({id}, 'estate {id}');
             INSERT INTO t.ba_unit_member SELECT {id}, id FROM t.unit WHERE name = ANY ('{{{units}}}');
             INSERT INTO t.rrr VALUES (DEFAULT, {id}, {id}, 'right', 'ownership', 1, 1)"
        ));
    }

    fn holders(&mut self) -> Vec<String> {
        self.rows("SELECT name, party FROM t.unit_holder WHERE party IS NOT NULL ORDER BY 1, 2")
    }

    pub fn now(&mut self) -> String {
        self.row("SELECT quote_literal(clock_timestamp())")
    }

    /// Gives the area and the volume of each part, rounded.
    #[track_caller]
    fn split(&mut self, level: &str, unit: &str, cutter: &str, names: &str) -> Vec<String> {
        let parts = self.rows(&format!(
            "SELECT round(area::numeric, 2)::float8, round(volume::numeric, 2)::float8 FROM {}",
            split(level, unit, cutter, names)
        ));
        self.assert_sound("t");
        parts
    }

    #[track_caller]
    fn merge(&mut self, level: &str, names: &str, unit: &str) {
        self.edit(&format!("SELECT eabnof.merge_units('t', '{level}', '{{{names}}}', '{unit}')"));
    }
}

fn split(level: &str, unit: &str, cutter: &str, names: &str) -> String {
    format!("eabnof.split_unit('t', '{level}', '{unit}', '{cutter}', '{{{names}}}')")
}

/// Its front is up.
fn level_plane(z: f64) -> String {
    format!("POLYGON Z ((0 0 {z}, 1 0 {z}, 0 1 {z}, 0 0 {z}))")
}
