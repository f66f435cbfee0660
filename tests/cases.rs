//! Small scenes whose counts come from labelling unit cubes: straight, then turned, moved and reversed.

use crate::client::Db;

/// A box is `level name x0 y0 z0 x1 y1 z1`.
fn assert_counts(boxes: &[&str], expected: &str) {
    let mut db = Db::with_parts("");
    db.run("CREATE TABLE a (LIKE parts); CREATE TABLE b (LIKE parts)");
    for (angle, x, y) in [(0.0, 0.0, 0.0), (0.5, 512345.678, 5412345.678), (4.0, 512345.678, 5412345.678)] {
        db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 32632); TRUNCATE a, b");
        let mut boxes = boxes.to_vec();
        let mut levels = ["a", "b"];
        if angle > 1.0 {
            boxes.reverse();
            levels.reverse();
        }
        for (id, fields) in boxes.iter().map(|fields| Vec::from_iter(fields.split(' '))).enumerate() {
            let [level, name, x0, y0, z0, x1, y1, z1] = fields[..] else { panic!("{fields:?}") };
            db.run(&format!(
                "INSERT INTO {level} VALUES ({id}, '{name}', {z0}, {z1},
                 ST_Translate(ST_Rotate(ST_MakeEnvelope({x0}, {y0}, {x1}, {y1}, 32632), {angle}), {x}, {y}))"
            ));
        }
        for level in levels {
            db.load(&format!(
                "eabnof.extrude('t', '{level}', unit => 'unit', bottom => 'bottom', top => 'top')"
            ));
        }
        let counts = ["node", "edge", "face", "volume"]
            .map(|table| db.row(&format!("SELECT count(*) FROM t.{table}")));
        assert_eq!(counts.join(" "), expected, "turned by {angle}");
    }
}

macro_rules! cases {
    ($($name:ident: $($boxes:literal),+ => $counts:literal;)+) => {$(
        #[test]
        fn $name() {
            assert_counts(&[$($boxes),+], $counts);
        }
    )+};
}

cases! {
    one_box: "a A 0 0 0 4 4 3" => "8 12 6 1";
    two_houses: "a A 0 0 0 4 4 3", "a B 4 0 0 8 4 3" => "12 20 11 2";
    two_boxes_as_one_unit: "a A 0 0 0 4 4 3", "a A 4 0 0 8 4 3" => "8 12 6 1";
    low_wing: "a A 0 0 0 4 4 6", "a A 4 2 0 8 6 4" => "17 26 11 1";
    low_neighbour: "a A 0 0 0 4 6 6", "a B 4 2 0 8 4 3" => "16 25 12 2";
    balcony: "a A 0 0 0 4 6 9", "a B 4 2 3 6 4 6" => "16 24 12 2";
    tower_on_podium: "a A 0 0 0 8 8 3", "a B 2 2 3 5 5 9" => "16 24 12 2";
    crossing_storeys: "a A 0 2 0 6 4 3", "a B 2 0 3 4 6 6" => "20 32 15 2";
    bridge: "a A 0 2 0 6 4 3", "a B 2 0 5 4 6 6" => "16 24 12 2";
    courtyard: "a A 0 0 0 6 2 3", "a A 0 4 0 6 6 3", "a A 0 0 0 2 6 3", "a A 4 0 0 6 6 3" => "16 24 10 1";
    touching_itself: "a A 0 0 0 2 2 3", "a A 2 2 0 4 4 3" => "14 23 12 2";
    meeting_in_a_node: "a A 0 0 0 2 2 2", "a B 2 2 2 4 4 4" => "15 24 12 2";
    vault: "a P 0 0 0 6 6 6", "b V 2 2 2 4 4 4" => "16 24 12 2";
    tunnel: "a P 0 0 0 4 6 6", "a Q 4 0 0 8 6 6", "b T 1 2 2 7 4 4" => "24 40 22 4";
}

#[test]
fn the_example_block_has_the_volume_of_its_rows() {
    let mut db = Db::new();
    db.shell("psql --no-psqlrc --set ON_ERROR_STOP=1 --file examples/block.sql");
    db.assert_sound("city");
    let wrong =
        "SELECT name FROM (SELECT name, sum(ST_Area(geom) * (z1 - z0)) AS due FROM block GROUP BY 1) b
                 FULL JOIN city.unit_3d USING (name) WHERE (abs(volume - due) < 0.05) IS NOT TRUE";
    assert_eq!(db.rows(wrong), [""; 0]);
    let report = db.shell("psql --no-psqlrc --no-align --set ON_ERROR_STOP=1 --file scripts/demo/report.sql");
    assert!(
        report.contains("basement|-3|0|1428.0") && report.contains("bakery|workshop|24.0|\n"),
        "{report}"
    );
}
