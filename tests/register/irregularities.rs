//! What lenient rules list, and strict rules refuse.

use super::split;
use crate::client::Db;

const KINDS: &str = "SELECT DISTINCT kind FROM t.irregularity ORDER BY 1";
const STRICT: &str = "SELECT eabnof.set_rules('t', 'strict')";
const DEED: &str = "SET LOCAL eabnof.document = 'deed'";
const RRR: &str = "INSERT INTO t.rrr (id, ba_unit_id, party_id, kind, type, share_numerator, share_denominator, ranking) VALUES";
const MOVE_BOUNDARY: &str =
    "UPDATE parcels SET geom = CASE unit WHEN 'P' THEN box(0, 0, 12, 10) ELSE box(12, 0, 20, 10) END";

/// P and Q have an owner each, and Q has mortgage 20.
fn registry() -> Db {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.own(2, "Q");
    db.run(&format!(
        "INSERT INTO t.party VALUES (3, 'bank'); {RRR} (20, 2, 3, 'mortgage', 'linear', 1, 1, 1);
         INSERT INTO t.document (id, reference, accepted) VALUES (1, 'deed', '2020-01-01'), (2, 'draft', NULL);
         UPDATE t.spatial_unit SET official_area = 97 WHERE name = 'P'"
    ));
    assert_eq!(db.rows(KINDS), [""; 0]);
    db
}

/// Each adds one kind, with a document or without.
fn doubtful_records() -> [(&'static str, String); 11] {
    [
        ("double_title", "INSERT INTO t.ba_unit_member SELECT 1, id FROM t.unit WHERE name = 'Q'".into()),
        ("lapsed_title", "UPDATE t.rrr SET valid_to = '2001-01-01' WHERE ba_unit_id = 1".into()),
        ("negative_terms", "UPDATE t.rrr SET amount = -1 WHERE id = 20".into()),
        ("same_ranking", format!("{RRR} (21, 2, 1, 'mortgage', 'annuity', 1, 1, 1)")),
        ("mortgage_on_other_ba_unit", "INSERT INTO t.mortgage_right SELECT 20, id FROM t.rrr WHERE ba_unit_id = 1".into()),
        (
            "mortgage_on_ended_right",
            "INSERT INTO t.rrr (id, ba_unit_id, party_id, type, valid_to) VALUES (22, 2, 1, 'lease', '2001-01-01');
             INSERT INTO t.mortgage_right VALUES (20, 22)"
                .into(),
        ),
        (
            "seller_not_ended",
            "UPDATE t.rrr SET (share_numerator, share_denominator) = (NULL, NULL) WHERE ba_unit_id = 1;
             INSERT INTO t.rrr (id, ba_unit_id, party_id, type, valid_from, document_id) VALUES (23, 1, 2, 'ownership', '2020-01-01', 1)"
                .into(),
        ),
        ("party_cycle", "UPDATE t.party SET ba_unit_id = 3 - id WHERE id < 3".into()),
        ("party_cycle", "INSERT INTO t.party_member VALUES (1, 2), (2, 3), (3, 1)".into()),
        ("unit_group_cycle", "INSERT INTO t.unit_group VALUES (1, 'a', 1, 2), (2, 'b', 1, 1)".into()),
        ("stale_official_measure", format!("SELECT {}", split("parcels", "P", "LINESTRING (2 0, 2 10)", "P, R"))),
    ]
}

#[test]
fn a_doubtful_record_is_listed_or_refused() {
    let mut db = registry();
    for (kind, sql) in doubtful_records() {
        db.run(&format!("BEGIN; {sql}; SET CONSTRAINTS ALL IMMEDIATE"));
        assert_eq!(db.rows(KINDS), [kind]);
        let messages = db.rows("SELECT message FROM t.irregularity ORDER BY 1");
        db.run("ROLLBACK");
        let error = db.refused(&format!("{STRICT}; {DEED}; {sql}"), "23514", "");
        assert!(messages.iter().any(|message| message == error.message()), "{kind}: {error:?}");
    }
}

#[test]
fn a_common_part_has_no_double_title() {
    let mut db = registry();
    db.run(&doubtful_records()[0].1);
    db.run("UPDATE t.spatial_unit SET kind = 'shared_building_unit' WHERE name = 'Q'");
    assert_eq!(db.rows(KINDS), [""; 0]);
}

#[test]
fn space_that_is_lost_with_no_document_is_listed() {
    let mut db = registry();
    db.run(
        "UPDATE t.spatial_unit SET official_area = NULL;
         SELECT eabnof.extrude('t', 'parts', unit => 'unit', bottom => 'bottom', top => 'top', level => 'parcels'), eabnof.track('t', 'parts')",
    );
    let losers = r#"SELECT split_part(message, '"', 2) FROM t.irregularity ORDER BY 1"#;
    for (sql, expected) in [
        (MOVE_BOUNDARY.to_owned(), &["Q"][..]),
        (format!("{DEED}; {MOVE_BOUNDARY}"), &[]),
        ("UPDATE parcels SET unit = translate(unit, 'PQ', 'QP')".into(), &["P", "Q"]),
        ("INSERT INTO parts VALUES (1, 'cellar', -5, -2, box(12, 2, 15, 5))".into(), &["Q"]),
        ("UPDATE parcels SET geom = box(10, 0, 25, 10) WHERE unit = 'Q'".into(), &[]),
        ("UPDATE parcels SET geom = box(10, 0, 19.9993, 10) WHERE unit = 'Q'".into(), &[]),
        ("INSERT INTO parcels VALUES (9, 'N', box(12, 10.0006, 15, 14))".into(), &[]),
        (format!("SELECT {}", split("parcels", "Q", "LINESTRING (13 0, 14 10)", "Q, R")), &[]),
    ] {
        db.run(&format!("BEGIN; {sql}; SET CONSTRAINTS ALL IMMEDIATE"));
        assert_eq!(db.rows(losers), expected, "{sql}");
        db.run("ROLLBACK");
    }
    db.edit(MOVE_BOUNDARY);
    db.edit(&format!("{DEED}; UPDATE t.spatial_unit SET official_area = 80 WHERE name = 'Q'"));
    assert_eq!(db.rows(losers), [""; 0]);
}

#[test]
fn a_large_parcel_loses_space_as_a_small_one_does() {
    let mut db = registry();
    db.run("INSERT INTO parcels VALUES (9, 'ring', ST_Buffer(ST_Point(200, 0, 28992), 100, 100))");
    db.own(4, "ring");
    db.edit("UPDATE parcels SET geom = ST_Union(geom, box(290, -1, 305, 1)) WHERE id = 9");
    assert_eq!(db.rows(KINDS), [""; 0]);
    db.edit("UPDATE parcels SET geom = ST_Difference(geom, box(90, -1, 103, 1)) WHERE id = 9");
    assert_eq!(db.rows(KINDS), ["undocumented_loss"]);
}

#[test]
fn land_that_sheds_its_mortgage_is_listed_until_it_has_it_again() {
    let mut db = registry();
    db.split("parcels", "Q", "LINESTRING (15 0, 15 10)", "Q, R");
    db.edit(
        "UPDATE t.ba_unit_member SET ba_unit_id = 1 WHERE unit_id = (SELECT id FROM t.unit WHERE name = 'R')",
    );
    assert_eq!(db.rows(KINDS), ["shed_burden"]);
    db.edit(&format!("{RRR} (21, 1, 3, 'mortgage', 'linear', 1, 1, 1)"));
    assert_eq!(db.rows(KINDS), [""; 0]);
}

#[test]
fn a_name_that_comes_back_on_other_land_is_listed() {
    let mut db = registry();
    db.split("parcels", "Q", "LINESTRING (15 0, 15 10)", "R, S");
    db.merge("parcels", "R, S", "Q");
    assert_eq!(db.rows(KINDS), [""; 0]);
    db.edit("INSERT INTO parcels VALUES (9, 'R', box(50, 0, 55, 10))");
    assert_eq!(db.rows(KINDS), ["reused_name"]);
}

#[test]
fn strict_rules_want_an_accepted_document_and_leave_older_irregularities() {
    let mut db = registry();
    db.run("UPDATE t.spatial_unit SET official_area = NULL; UPDATE t.rrr SET amount = -1 WHERE id = 20");
    db.run(STRICT);
    let widen = "UPDATE parcels SET geom = box(12, 0, 30, 10) WHERE unit = 'Q'";
    for sql in ["UPDATE t.rrr SET party_id = 1 WHERE ba_unit_id = 2", MOVE_BOUNDARY, widen] {
        db.refused(sql, "23514", "no accepted document");
        db.refused(&format!("SET LOCAL eabnof.document = 'draft'; {sql}"), "23514", "no accepted document");
        db.edit(&format!("{DEED}; {sql}"));
    }
    db.edit("UPDATE t.party SET name = 'new name'; INSERT INTO parcels VALUES (9, 'N', box(2, 10, 5, 14))");
    assert_eq!(db.rows(KINDS), ["negative_terms"]);

    db.refused("SELECT eabnof.drop_topology('t')", "23514", "holds rights");
    db.refused("SELECT eabnof.set_rules('t', 'harsh')", "22023", "harsh");
    db.run("SELECT eabnof.set_rules('t', 'lenient'); SELECT eabnof.drop_topology('t')");
}

#[test]
fn a_cited_document_stays() {
    let mut db = registry();
    db.run(&format!("{DEED}; UPDATE t.rrr SET party_id = 2"));
    for sql in ["DELETE FROM t.document", "UPDATE t.document SET id = id + 10", "TRUNCATE t.document CASCADE"]
    {
        db.refused(sql, "23503", r#"document "deed" (id 1) would vanish"#);
    }
    db.edit("DELETE FROM t.document WHERE reference = 'draft'");
}

#[test]
fn a_day_begins_at_one_time_for_every_client() {
    let mut db = registry();
    db.run(
        "UPDATE t.register_settings SET time_zone = 'Europe/Madrid'; UPDATE t.rrr SET valid_to = '2099-12-31' WHERE ba_unit_id = 1",
    );
    for zone in ["UTC", "Asia/Tokyo", "America/Lima"] {
        let owners = |at| {
            format!(
                "SET TimeZone = '{zone}'; SELECT count(*) FROM eabnof.rights_at('t', '{at}') WHERE name = 'P'"
            )
        };
        assert_eq!(db.row(&owners("2099-12-31 22:59+00")), "1");
        assert_eq!(db.row(&owners("2099-12-31 23:01+00")), "0");
    }
}

#[test]
fn an_older_problem_may_shrink_and_not_grow() {
    let mut db = Db::with_parts("('house', 0, 3, box(2, 2, 10.5, 8))").with_parcels();
    db.run(
        "SELECT eabnof.track('t', 'parcels', 'report'); UPDATE parcels SET geom = box(0, 0, 10.02, 10) WHERE unit = 'P';
         SELECT eabnof.extrude('t', 'parts', unit => 'unit', top => 'top')",
    );
    db.edit("UPDATE t.level SET within = 'parcels' WHERE name = 'parts'");
    db.run("SELECT eabnof.track('t', 'parcels'), eabnof.track('t', 'parts')");
    let parcel = |x: f64| format!("UPDATE parcels SET geom = box(-1, 0, {x}, 10) WHERE unit = 'P'");
    let house = |x: f64| format!("UPDATE parts SET geom = box(1, 2, {x}, 8)");
    db.refused(&parcel(15.0), "23P01", "would overlap");
    db.refused(&house(12.0), "23514", "sticks out");
    db.edit(&format!("{}; {}; {}; {}", house(17.0), parcel(15.0), parcel(10.02), house(10.5)));
    db.edit(&format!("{}; {}", house(10.2), parcel(10.01)));
    db.refused(&parcel(10.02), "23P01", "would overlap");
    assert_eq!(db.rows("SELECT kind FROM t.problem ORDER BY 1"), ["outside_parent", "overlap"]);
}

#[test]
fn the_parent_of_a_2d_parcel_holds_most_of_it() {
    let mut db = Db::with_parts("").with_parcels();
    db.edit(
        "CREATE TABLE sections AS SELECT 'A' AS name, box(0, 0, 10.1, 10) UNION ALL SELECT 'B', box(10.1, 0, 30, 10);
         SELECT eabnof.add_parcels('t', 'sections', unit => 'name'), eabnof.add_level('t', 'parcels', 'sections', on_problem => 'report')",
    );
    assert_eq!(
        db.rows("SELECT u.name, p.name FROM t.spatial_unit u JOIN t.unit p ON p.id = u.parent_id ORDER BY 1"),
        ["P|A", "Q|B"]
    );
}
