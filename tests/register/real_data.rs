//! The parcels and the buildings of a whole town.

use crate::client::REPORT;
use crate::real_data::with_data;

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn san_roman_has_one_trespass() {
    let mut db = with_data("san-roman-parcels", 25830);
    db.run("ALTER TABLE parts RENAME TO parcels; CREATE TABLE parts (LIKE parcels INCLUDING ALL)");
    db.shell(r#"zcat "$EABNOF_SHARED/data/san-roman-parts.csv.gz" | psql --no-psqlrc --command '\copy parts FROM pstdin CSV HEADER'"#);
    db.run("SELECT eabnof.add_parcels('t', 'parcels', unit => 'unit', on_problem => 'report')");
    db.load(REPORT);
    assert_eq!(
        db.rows("SELECT level, count(*) FROM t.unit GROUP BY 1 ORDER BY 1"),
        ["parcels|3754", "parts|2236"]
    );
    db.assert_audited("");

    // No building is under 3 high, so 0.1 in plan is at least 0.3 in space.
    let trespasses = db.rows(
        "SELECT b.name, p.name, round(ST_Area(ST_Intersection(b.geom, p.geom))::numeric, 1)
         FROM t.overlap o JOIN t.unit_2d b ON b.id = o.unit_id JOIN t.unit_2d p ON p.id = o.other_id
         WHERE b.level = 'parts' AND b.name <> p.name AND o.volume >= 0.3 AND ST_Area(ST_Intersection(b.geom, p.geom)) >= 0.1",
    );
    assert_eq!(trespasses, ["3818417UK5331N|3818409UK5331N|27.5"]);

    db.run("SELECT eabnof.track('t', 'parcels', 'report')");
    let first = db.fingerprint("t");
    let cuts = db.rows(
        "SELECT name, ST_AsText(ST_MakeLine(ST_Translate(p, -4000, -1700), ST_Translate(p, 4000, 1700)))
         FROM t.unit_2d, ST_PointOnSurface(geom) p
         WHERE level = 'parcels' AND area BETWEEN 20 AND 5000 AND name NOT IN (SELECT unit FROM t.problem WHERE level = 'parcels')
         ORDER BY md5(name) LIMIT 12",
    );
    for (name, line) in cuts.iter().filter_map(|cut| cut.split_once('|')) {
        db.run(&format!("SELECT {}", super::split("parcels", name, line, &format!("{name}, {name}b"))));
        db.run(&format!("SELECT eabnof.merge_units('t', 'parcels', '{{{name}, {name}b}}', '{name}')"));
    }
    assert_eq!((cuts.len(), db.fingerprint("t")), (12, first));
    db.assert_sound("t");
}
