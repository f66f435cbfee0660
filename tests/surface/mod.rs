//! The ground surface.

mod features;
mod ground;
mod heights;
mod random_edits;
mod rights;
mod surveyed;

use crate::client::Db;

/// Two ridges that run north, 15 high at x = 25 and x = 75.
pub const RIDGES: &str = "15 - 0.6 * abs(x % 50 - 25)";

impl Db {
    /// A topology `t` whose ground is a lattice of 5 from 0 to 100, with that height of `x` and `y`.
    pub fn with_ground(height: &str, parts: &str) -> Db {
        let mut db = Db::with_parts(parts);
        db.run(include_str!("shapes.sql"));
        db.run(&format!(
            "CREATE TABLE spots (id serial PRIMARY KEY, geom geometry);
             INSERT INTO spots (geom) SELECT ST_MakePoint(x, y, {height}) FROM generate_series(0, 100, 5) x, generate_series(0, 100, 5) y;
             SELECT eabnof.create_surface('t', 'spots')"
        ));
        db
    }

    /// Counted by PostGIS alone, which also finds that no edge has two faces on one side.
    #[track_caller]
    pub fn genus(&mut self) -> i64 {
        self.assert_sound("t");
        let counted = self.row(include_str!("count.sql"));
        assert_eq!(counted, self.row("SELECT *, 0 FROM eabnof.surface_stats('t')"));
        counted.split('|').nth(3).unwrap().parse().unwrap()
    }

    /// A digest of the faces that ignores ids.
    pub fn surface(&mut self) -> String {
        self.row(
            "SELECT md5(string_agg(concat(geom, part, unit_id), '' ORDER BY geom::text)) FROM t.surface_3d",
        )
    }

    /// Of each part.
    pub fn areas(&mut self) -> String {
        self.rows("SELECT part || ' ' || round(sum(true_area(geom))::numeric, 1) FROM t.surface_3d GROUP BY part ORDER BY part").join(", ")
    }
}
