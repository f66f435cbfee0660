//! CityGML and KML, as GDAL and libxml2 read them.

use super::{MARKUP, Volumes, signed_volume};
use crate::client::{Db, LOAD};
use std::collections::HashMap;

pub const RESOLVE: &str = "--config GML_SKIP_RESOLVE_ELEMS NONE";

impl Db {
    /// Has GDAL copy all features of an export into the table `read`. Returns what it printed.
    #[track_caller]
    pub(super) fn read_by_gdal(&mut self, call: &str, options: &str) -> String {
        self.run("DROP TABLE IF EXISTS read");
        let text = self.export(call);
        let name = format!(
            "{}.{}",
            crate::client::unique("out"),
            if call.starts_with("kml") { "kml" } else { "gml" }
        );
        let path = self.file(&name, text);
        self.shell(&format!(
            "xmllint --noout {path} && ogr2ogr -f PostgreSQL PG:dbname={} {path} -nln read -addfields -nlt GEOMETRY -dim XYZ \
             -unsetFid -unsetFieldWidth -lco GEOMETRY_NAME=geom -lco PRECISION=NO {options} 2>&1 | sed '/Layer creation options ignored/,+1d'",
            self.name
        ))
    }

    /// The units in `read` whose faces are not the stored ones, corner for corner and the same way round.
    /// GDAL passes over the orientation of a link, so with links either way will do; `linked_volumes` checks it.
    #[track_caller]
    pub(super) fn misread(&mut self, has_links: bool) -> Vec<String> {
        let side = if has_links { "least(a || b, b || a)" } else { "a || b" };
        let sides = |of: &str| {
            format!(
                "ARRAY(SELECT {side} FROM (
                     SELECT ST_AsBinary(p.geom), lead(ST_AsBinary(p.geom)) OVER (PARTITION BY trim_array(p.path, 1) ORDER BY p.path)
                     FROM ST_DumpPoints({of}.geom) p) s (a, b) ORDER BY 1)"
            )
        };
        self.rows(&format!(
            "SELECT u.name FROM t.unit_3d u LEFT JOIN read r USING (level, name) WHERE u.volume > 0 AND {} <> {} ORDER BY 1",
            sides("u"),
            sides("r")
        ))
    }

    /// The units in `read` that have a corner more than a millimetre from the stored ones, or another number of corners.
    #[track_caller]
    pub(super) fn misplaced(&mut self) -> Vec<String> {
        self.rows(
            "SELECT u.name FROM t.unit_3d u LEFT JOIN read r USING (level, name)
             WHERE u.volume > 0 AND (ST_NPoints(r.geom) IS DISTINCT FROM ST_NPoints(u.geom) OR EXISTS (
                 SELECT FROM ST_DumpPoints(r.geom) p WHERE NOT EXISTS (
                     SELECT FROM ST_DumpPoints(ST_Transform(ST_Force2D(ST_Points(u.geom)), 4326)) q JOIN ST_DumpPoints(ST_Points(u.geom)) z USING (path)
                     WHERE ST_Distance(p.geom, q.geom) < 1e-8 AND ST_Z(p.geom) = ST_Z(z.geom))))",
        )
    }

    /// What the solids of the CityGML enclose, with each link followed and turned as it says.
    #[track_caller]
    pub(super) fn linked_volumes(&mut self) -> Volumes {
        let rows = self.rows(include_str!("surface_members.sql"));
        let members = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.splitn(4, '|'))));
        let written = members.iter().filter(|member| !member[2].is_empty());
        let faces: HashMap<&str, &str> = written.map(|member| (member[0], member[2])).collect();
        let (mut volumes, mut apex) = (Volumes::new(), None);
        for member in &members {
            let sign = if member[1] == "-" { -1.0 } else { 1.0 };
            for ring in faces[member[0]].split(';') {
                let numbers = Vec::from_iter(ring.split(' ').map(|number| number.parse::<f64>().unwrap()));
                let corners = numbers.as_chunks::<3>().0;
                let apex = *apex.get_or_insert(corners[0]);
                let fan = corners.windows(2).map(|side| signed_volume(apex, [corners[0], side[0], side[1]]));
                *volumes.entry(member[3].into()).or_default() += sign * fan.sum::<f64>();
            }
        }
        volumes
    }

    fn xpath(&self, path: &str, expression: &str) -> String {
        self.shell(&format!("xmllint --xpath '{expression}' {path}")).trim_end_matches('\n').into()
    }
}

#[test]
fn gdal_reads_citygml_with_links_or_without() {
    let mut db = Db::with_scene();
    for (call, options) in [("citygml('t')", RESOLVE), ("citygml('t', xlinks => false)", "")] {
        // GDAL has no geometry with a cavity.
        assert_eq!(db.read_by_gdal(call, options), "Warning 1: <interior> elements of <Solid> are ignored\n");
        assert_eq!(db.misread(options == RESOLVE), ["vault"]);
        assert_eq!(db.row("SELECT count(*), count(geom), max(ST_SRID(geom)), max(ST_ZMax(geom)), min(ST_ZMin(geom)) FROM read"), "10|9|28992|6|0");
        assert_eq!(
            db.row("SELECT area, ST_Area(geom)::numeric(9, 6), kind FROM read WHERE name = 'Q'"),
            "156|156.000000|parcel"
        );
    }
}

#[test]
fn citygml_has_each_face_once() {
    let mut db = Db::with_scene();
    let text = db.export("citygml('t')");
    let path = db.file("out.gml", text);
    let count = |elements: &str| db.xpath(&path, &format!("count({elements})"));
    let named = |name: &str| format!(r#"//*[local-name()="{name}"]"#);
    assert_eq!(count(&format!("{}{}", named("Solid"), named("Polygon"))), "50");
    assert_eq!(count(&format!(r#"{}/*[local-name()="interior"]{}"#, named("Solid"), named("Polygon"))), "6");
    // The flats lie on each other and against a neighbour, and have all their other faces in common with their building.
    assert_eq!(count(&named("OrientableSurface")), "2");
    assert_eq!(count(r#"//*[local-name()="surfaceMember"][@*[local-name()="href"]]"#), "10");
    assert_eq!(
        db.row("SELECT count(*) FROM t.face WHERE ST_ZMax(geom) < 1e8 AND ST_ZMin(geom) > -1e8"),
        "50"
    );
    let linked = db.linked_volumes();
    db.assert_volumes(&linked, 1e-6);
}

#[test]
fn in_local_coordinates_only_the_lists_of_positions_have_a_dimension() {
    let mut db = Db::with_parts("('A', 1, 3, ST_MakeEnvelope(0, 0, 4, 4))");
    db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 0)");
    db.load(LOAD);
    let text = db.export("citygml('t')");
    let path = db.file("out.gml", text);
    assert_eq!(db.xpath(&path, r#"count(//*[@srsDimension][local-name() != "posList"])"#), "0");
    assert_eq!(db.read_by_gdal("citygml('t')", ""), "");
    assert_eq!(db.misread(false), [""; 0]);
}

#[test]
fn gdal_reads_kml_in_wgs84() {
    let mut db = Db::with_scene();
    assert_eq!(db.read_by_gdal("kml('t')", ""), "");
    assert_eq!(db.misplaced(), [""; 0]);
    assert_eq!(
        db.row(&format!("SELECT volume, altitudemode FROM read WHERE name = $${MARKUP}$$")),
        "48|absolute"
    );
    assert_eq!(
        db.row("SELECT ST_ZMax(geom), ST_NPoints(geom), altitudemode FROM read WHERE name = 'Q'"),
        "0|5|clampToGround"
    );
    assert_eq!(db.row("SELECT count(*), round(avg(ST_XMin(geom))::numeric, 2), round(avg(ST_YMin(geom))::numeric, 2) FROM read"), "10|4.37|52.01");

    assert!(db.export("kml('t', altitude => 'relativeToGround')").contains(">relativeToGround<"));
    db.refused("SELECT eabnof.to_kml('t', altitude => 'high')", "22023", "altitude cannot be");
}

#[test]
fn a_unit_outside_its_projection_has_no_kml() {
    let mut db = Db::with_parts("('A', 0, 3, ST_MakeEnvelope(9e7, 0, 9e7 + 4, 4))");
    db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 25830)");
    db.load(LOAD);
    db.refused("SELECT eabnof.to_kml('t')", "22023", r#"unit "A" of level "parts" has no place in WGS 84"#);
}

#[test]
fn blanks_survive_xml_and_control_characters_are_warned_of() {
    let mut db = Db::with_parts(
        r"(E'a\t]]>\r\n&amp; é', 0, 3, box(0, 0, 4, 4)), (E'b\x01\uffff', 0, 3, box(4, 0, 8, 4))",
    );
    db.load(LOAD);
    let id = db.row("SELECT id FROM t.unit WHERE name ^@ 'b'");
    db.notices();
    for format in ["citygml", "kml"] {
        let text = db.export(&format!("{format}('t')"));
        let path = db.file("out.xml", text);
        let names = [1, 2].map(|i| {
            db.xpath(&path, &format!(r#"string((//*[@*[local-name()="id"]]/*[local-name()="name"])[{i}])"#))
        });
        assert_eq!(names, ["a\t]]>\r\n&amp; é", "b\u{fffd}\u{fffd}"]);
        assert_eq!(
            db.notices(),
            [format!(
                "XML cannot hold control characters, so U+FFFD stands for them in the texts of unit {id}"
            )]
        );
    }
}
