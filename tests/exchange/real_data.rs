//! Public data through each format, and the manual's guide on a file as its publisher wrote it.

use super::Volumes;
use super::meshes::enclosed;
use super::xml::RESOLVE;
use crate::client::{Db, REPORT};
use crate::real_data::with_data;

fn delft() -> Db {
    let mut db = with_data("delft", 28992);
    db.run(&format!("SELECT {REPORT}"));
    db
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn tetgen_meshes_delft_to_the_same_volume() {
    let mut db = delft();
    let meshed = db.meshed("'t'");
    db.assert_volumes(&meshed, 0.01);
    assert!((meshed.values().sum::<f64>() - 82_938.4).abs() < 0.1);
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn tetgen_meshes_walls_that_nearly_line_up_and_bodies_with_slivers_between_them() {
    let solids = "eabnof.add_solids('t', 'parts', unit => 'unit', on_problem => 'report')";
    // A face may be bent within the tolerance, and then other triangles hold another volume.
    for (name, srid, load, slack) in
        [("swiss-flats", 2056, REPORT, 0.01), ("den-haag-solids", 28992, solids, 0.1)]
    {
        let mut db = with_data(name, srid);
        db.load(load);
        let meshed = db.meshed("'t'");
        db.assert_volumes(&meshed, slack);
    }
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn delft_goes_out_as_cityjson_and_in_again() {
    let mut db = delft();
    let [_, lines] = db.valid_cityjson("'t'");
    // A kink of one grid step in a wall may be straightened, which moves under 0.01 of volume.
    db.assert_round_trip(&lines, 0.01);
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn delft_as_triangles() {
    let mut db = delft();
    let (_, meshes) = db.valid_glb("'t'");
    db.assert_volumes(&enclosed(&meshes), 0.01);
    let objects =
        enclosed(&db.obj("'t'")).into_iter().map(|(name, volume)| (format!("parts/{name}"), volume));
    db.assert_volumes(&Volumes::from_iter(objects), 0.01);
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn gdal_reads_delft() {
    let mut db = delft();
    assert_eq!(db.read_by_gdal("citygml('t')", RESOLVE), "");
    assert_eq!(db.misread(true), [""; 0]);
    let linked = db.linked_volumes();
    db.assert_volumes(&linked, 0.01);
    assert_eq!(db.read_by_gdal("citygml('t', xlinks => false)", ""), "");
    assert_eq!(db.misread(false), [""; 0]);
    assert_eq!(db.read_by_gdal("kml('t')", ""), "");
    assert_eq!(db.misplaced(), [""; 0]);
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_hague_loads_by_the_guide() {
    // The same bodies as rows, taken from that file by other means.
    let mut db = with_data("den-haag-solids", 28992);
    let guide =
        include_str!("../../docs/exchange.md").split("## From a CityJSON file to a topology").nth(1).unwrap();
    let script = String::from_iter(guide.split("```").filter_map(|block| block.strip_prefix("sql")));
    let path = db.file("guide.sql", script);
    db.shell(&format!(
        r#"cd "$EABNOF_SHARED/data/as-found" && psql --no-psqlrc --set ON_ERROR_STOP=1 --file {path}"#
    ));

    assert_eq!(db.row("SELECT count(*), count(geom) FROM objects"), "2498|1991");
    // Five bodies have a ring that the file closes itself, where those rows have the last corner twice.
    let faces = |table: &str| {
        format!(
            "SELECT ARRAY(SELECT DISTINCT p.path[1] || ST_AsText(p.geom, 3) FROM ST_DumpPoints(geom) p ORDER BY 1) FROM {table}"
        )
    };
    assert_eq!(db.rows(&format!("{} EXCEPT ALL {}", faces("parts"), faces("buildings"))), [""; 0]);
    // The parts of a building may overlap. Loaded as units of their own, they share out the same space.
    db.load("eabnof.add_solids('t', 'parts', unit => 'unit', on_problem => 'report')");
    let unlike = "SELECT count(*), count(*) FILTER (WHERE (abs(u.volume - b.volume) < 0.001 * b.volume) IS NOT TRUE)
                  FROM (SELECT coalesce(parent, name), sum(volume) FROM objects JOIN t.unit_3d USING (name) GROUP BY 1) b (name, volume)
                  FULL JOIN den_haag.unit_3d u USING (name)";
    assert_eq!(db.row(unlike), "844|0");
    let total: f64 = db.value("SELECT sum(volume) FROM den_haag.unit_3d");
    assert!((total / 683_115.0 - 1.0).abs() < 0.01, "{total}");
}
