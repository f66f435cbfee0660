//! Public data, against figures worked out with GEOS and an audit that shares no code with us.
//! Both are kept outside the project, in the folder `EABNOF_SHARED`.

use crate::client::{Db, REPORT, setting};
use std::path::{Path, PathBuf};

/// A file under `data`. A test that calls this must be ignored without the feature `real-data`.
pub fn shared_file(name: &str) -> PathBuf {
    let file = Path::new(&setting("EABNOF_SHARED")).join("data").join(name);
    assert!(file.exists(), "there is no {}", file.display());
    file
}

/// A topology `t`, and the data in the table `parts`.
pub fn with_data(name: &str, srid: i32) -> Db {
    shared_file(&format!("{name}.csv.gz"));
    let mut db = Db::with_parts("");
    db.run(&format!("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', {srid})"));
    db.shell(&format!(r#"zcat "$EABNOF_SHARED/data/{name}.csv.gz" | psql --no-psqlrc --command '\copy parts FROM pstdin CSV HEADER'"#));
    db
}

impl Db {
    #[track_caller]
    pub fn assert_audited(&self, options: &str) {
        let verdict = self.shell(&format!(r#"python3 "$EABNOF_SHARED/tools/audit.py" '' t {options}"#));
        assert!(verdict.starts_with("0 faults"), "{verdict}");
    }
}

/// Loads the data, and checks its volume to within `slack`.
fn audited(name: &str, srid: i32, volume: f64, slack: f64) -> Db {
    let mut db = with_data(name, srid);
    db.load(REPORT);
    let total: f64 = db.value("SELECT sum(volume) FROM t.unit_3d");
    assert!((total - volume).abs() <= slack, "{total}");
    db.assert_audited("--footprints parts");
    db
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn delft() {
    let mut db = audited("delft", 28992, 82_938.4, 0.1);
    assert_eq!(
        db.row("SELECT count(*) / 2, round(sum(area) / 2) FROM t.adjacency WHERE dimension = 2"),
        "136|10279"
    );
    assert_eq!(db.row("SELECT count(*), (SELECT count(*) FROM t.problem) FROM t.unit"), "160|0");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn san_roman() {
    let mut db = audited("san-roman-parts", 25830, 1_393_998.0, 1.0);
    assert_eq!(db.row("SELECT count(*) FROM t.problem WHERE kind = 'bad_height'"), "395");
    assert_eq!(db.row("SELECT count(*) FROM t.unit"), "2236");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn lyon() {
    // Some 14,000 slivers close, each by less than the tolerance.
    let mut db = audited("lyon", 3946, 45_574_392.0, 200.0);
    assert_eq!(db.row("SELECT count(*) FROM t.unit"), "15725");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn sergiev_posad() {
    let mut db = audited("sergiev-posad", 32637, 63_572.0, 1.0);
    assert_eq!(db.row("SELECT count(*) FROM t.problem WHERE kind <> 'overlap'"), "2");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn swiss_flats() {
    let mut db = audited("swiss-flats", 2056, 14_292.3, 0.1);
    assert_eq!(
        db.row("SELECT count(*), (SELECT round(count(*), -3) FROM t.footprint_face) FROM t.volume"),
        "786|17000"
    );
}
