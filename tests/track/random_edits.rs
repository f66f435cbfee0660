//! After each of many random edits, the topology is sound and equals a fresh load.

use crate::client::Db;
use crate::real_data::with_data;
use fastrand::Rng;

/// `SEED` and `EDITS` run other and longer series, to hunt for a fault.
pub fn series(edits: u64) -> (Rng, u64) {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    (Rng::with_seed(setting("SEED", 1)), setting("EDITS", edits))
}

impl Db {
    /// `validate` derives the whole topology afresh from the source, and compares every row.
    pub fn assert_sound_after(&mut self, number: u64, sql: &str) {
        let found = self.rows("SELECT message FROM eabnof.validate('t') LIMIT 5");
        assert!(found.is_empty(), "edit {number}: {sql}\n{found:#?}");
    }
}

/// Two tables, as two levels, of boxes that crowd a field of 60 by 30. Corners and heights are off by up to `jitter`.
fn edit_boxes(angle: f64, jitter: f64, on_problem: &str) {
    let (mut rng, edits) = series(200);
    let mut db = Db::with_parts("");
    db.run("CREATE TABLE pipes (LIKE parts INCLUDING ALL); SELECT eabnof.extrude('t', 'pipes', unit => 'unit', bottom => 'bottom', top => 'top')");
    db.run(&format!("SELECT eabnof.track('t', 'pipes', '{on_problem}')"));
    db.track(on_problem);
    let values = |rng: &mut Rng| {
        let low = [rng.i32(0..60), rng.i32(0..30), rng.i32(0..3)];
        let [x1, y1, z1] = low.map(|c| c + rng.i32(1..7));
        let [x0, y0, z0] = low;
        let mut off = |c: i32| f64::from(c) + if rng.bool() { 0.0 } else { jitter * (2.0 * rng.f64() - 1.0) };
        let ring = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|(x, y)| format!("{} {}", off(x), off(y)));
        let (bottom, top, polygon) =
            (off(z0), off(z1), format!("POLYGON(({}, {}))", ring.join(", "), ring[0]));
        // Units of several parts are mostly compact, and now and then scattered.
        let unit =
            if rng.u32(0..10) == 0 { rng.i32(0..9) } else { 100 * (x0 / 6) + 10 * (y0 / 6) + rng.i32(0..3) };
        format!(
            "('{unit}', {bottom}, {top}, ST_Translate(ST_Rotate('{polygon}'::geometry, {angle}), 512345.678, 5412345.678))"
        )
    };
    let mut refusals = 0;
    for number in 0..edits + 150 {
        let table = if rng.u32(0..4) == 0 { "pipes" } else { "parts" };
        let some = format!(
            "id IN (SELECT id FROM {table} ORDER BY md5(id || ' {}') LIMIT {})",
            rng.u32(..),
            [1, 1, 1, 3][rng.usize(0..4)]
        );
        let sql = match if number < 150 { 0 } else { rng.u32(0..8) } {
            0 | 1 => format!("INSERT INTO {table} (unit, bottom, top, geom) VALUES {}", values(&mut rng)),
            2 => format!("DELETE FROM {table} WHERE {some}"),
            3 => format!("UPDATE {table} SET (unit, bottom, top, geom) = {} WHERE {some}", values(&mut rng)),
            4 => format!("UPDATE {table} SET top = top + {} WHERE {some}", rng.i32(-1..3)),
            5 => format!("UPDATE {table} SET unit = left(unit, -1) || {} WHERE {some}", rng.u32(0..3)),
            _ => {
                let (step, (sin, cos)) = (f64::from(rng.i32(-2..3)) + jitter * rng.f64(), angle.sin_cos());
                format!(
                    "UPDATE {table} SET geom = ST_Translate(geom, {}, {}) WHERE {some}",
                    step * cos,
                    step * sin
                )
            }
        };
        if let Err(error) = db.attempt(&sql) {
            assert!(
                on_problem == "error" && ["23P01", "22023"].contains(&error.code().unwrap().code()),
                "{error:?}"
            );
            refusals += 1;
        }
        if number >= 149 {
            db.assert_sound_after(number, &sql);
        }
        if number % 50 == 49 {
            db.assert_like_a_fresh_load();
        }
    }
    assert!(refusals < edits / 2 + 75);
    assert_eq!(db.value::<bool>("SELECT EXISTS (TABLE t.problem)"), on_problem == "report");
}

#[test]
fn boxes_that_may_not_overlap() {
    edit_boxes(0.0, 0.0, "error");
}

#[test]
fn turned_boxes_that_overlap() {
    edit_boxes(0.7, 0.0, "report");
}

#[test]
fn boxes_that_are_off_by_about_the_tolerance() {
    edit_boxes(2.1, 0.0015, "report");
}

/// To validate the town takes seconds, so edits that lie far apart share one check.
/// None comes near the place of another before that is checked, and so none can mend the fault of another.
#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn san_roman() {
    let mut db = with_data("san-roman-parts", 25830);
    let (mut rng, edits) = series(200);
    db.track("report");
    db.run("CREATE TABLE unchecked (place geometry)");
    let mut unchecked = Vec::new();
    for number in 0..edits {
        let one = format!("id = (SELECT id FROM parts ORDER BY id OFFSET {} LIMIT 1)", rng.u32(0..7000));
        let place = format!(
            "SELECT ST_Extent(geom)::geometry FROM parts WHERE unit = (SELECT unit FROM parts WHERE {one})"
        );
        if db.value(&format!("SELECT EXISTS (SELECT FROM unchecked WHERE ST_DWithin(place, ({place}), 30))"))
        {
            db.assert_sound_after(number - 1, &unchecked.join(";\n"));
            db.run("DELETE FROM unchecked");
            unchecked.clear();
        }
        db.run(&format!("INSERT INTO unchecked {place}"));
        let [dx, dy] = [(); 2].map(|()| (2.0 * rng.f64() - 1.0) * [0.0005, 0.002, 3.0][number as usize % 3]);
        let sql = match rng.u32(0..6) {
            0 => format!("DELETE FROM parts WHERE {one}"),
            1 => format!("UPDATE parts SET top = coalesce(top, 0) + 3 + {dx} WHERE {one}"),
            2 => format!("UPDATE parts SET unit = 'new {number}' WHERE {one}"),
            3 => format!(
                "INSERT INTO parts SELECT -1 - {number}, 'new {number}', top, top + 3, ST_Translate(geom, {dx}, {dy}) FROM parts WHERE {one}"
            ),
            _ => format!("UPDATE parts SET geom = ST_Translate(geom, {dx}, {dy}) WHERE {one}"),
        };
        db.run(&sql);
        unchecked.push(sql);
    }
    db.assert_sound_after(edits - 1, &unchecked.join(";\n"));
    db.assert_like_a_fresh_load();
}

/// Heights snap from house to house all through the block, and the least nudge breaks or makes a link.
#[test]
fn a_block_whose_heights_all_hang_together() {
    let (mut rng, edits) = series(400);
    let mut off = |size: f64| size * (2.0 * rng.f64() - 1.0);
    let houses = (0..144).map(|i| {
        let (x, y) = (f64::from(i % 12 * 5) + f64::from(i / 12 % 2) * 2.5, f64::from(i / 12 * 5));
        let [bottom, top, x0, y0, x1, y1] =
            [0.0, 6.0, x, y, x + 5.0, y + 5.0].map(|value| value + off(0.0009));
        format!("('{i}', {bottom}, {top}, box({x0}, {y0}, {x1}, {y1}))")
    });
    let mut db = Db::with_parts(&Vec::from_iter(houses).join(", "));
    db.track("report");
    for number in 0..edits {
        let (id, [a, b, c, d]) = (number * 89 % 144 + 1, [0.0005; 4].map(&mut off));
        let sql = format!(
            "UPDATE parts SET geom = ST_Translate(geom, {a}, {b}), bottom = bottom + {c}, top = top + {d} WHERE id = {id}"
        );
        db.run(&sql);
        db.assert_sound_after(number, &sql);
    }
}
