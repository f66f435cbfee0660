//! Public data, against figures worked out with GEOS and an audit that shares no code with us.
//! Both are kept outside the project, in the folder `EABNOF_SHARED`.

use crate::client::{Db, REPORT, skipped};
use std::path::{Path, PathBuf};

/// A file under `data`. `None`, and a line that says so, if it is absent.
pub fn shared_file(name: &str) -> Option<PathBuf> {
    let file = Path::new(&std::env::var("EABNOF_SHARED").unwrap_or_default()).join("data").join(name);
    if !file.exists() {
        skipped(&format!("there is no {}", file.display()));
        return None;
    }
    Some(file)
}

/// A topology `t`, and the data in the table `parts`. `None` if the data is absent.
pub fn with_data(name: &str, srid: i32) -> Option<Db> {
    shared_file(&format!("{name}.csv.gz"))?;
    let mut db = Db::with_parts("");
    db.run(&format!("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', {srid})"));
    db.shell(&format!(r#"zcat "$EABNOF_SHARED/data/{name}.csv.gz" | psql --no-psqlrc --command '\copy parts FROM pstdin CSV HEADER'"#));
    Some(db)
}

impl Db {
    #[track_caller]
    pub fn assert_audited(&self, options: &str) {
        let verdict = self.shell(&format!(r#"python3 "$EABNOF_SHARED/tools/audit.py" '' t {options}"#));
        assert!(verdict.starts_with("0 faults"), "{verdict}");
    }
}

/// Loads the data, and checks its volume to within `slack`.
fn audited(name: &str, srid: i32, volume: f64, slack: f64) -> Option<Db> {
    let mut db = with_data(name, srid)?;
    db.load(REPORT);
    let total: f64 = db.value("SELECT sum(volume) FROM t.unit_3d");
    assert!((total - volume).abs() <= slack, "{total}");
    db.assert_audited("--footprints parts");
    Some(db)
}

#[test]
fn delft() {
    let Some(mut db) = audited("delft", 28992, 82_938.4, 0.1) else { return };
    assert_eq!(
        db.row("SELECT count(*) / 2, round(sum(area) / 2) FROM t.adjacency WHERE dimension = 2"),
        "136|10279"
    );
    assert_eq!(db.row("SELECT count(*), (SELECT count(*) FROM t.problem) FROM t.unit"), "160|0");
}

#[test]
fn san_roman() {
    let Some(mut db) = audited("san-roman-parts", 25830, 1_393_998.0, 1.0) else { return };
    assert_eq!(db.row("SELECT count(*) FROM t.problem WHERE kind = 'bad_height'"), "395");
    assert_eq!(db.row("SELECT count(*) FROM t.unit"), "2236");
}

#[test]
fn lyon() {
    // Some 14,000 slivers close, each by less than the tolerance.
    let Some(mut db) = audited("lyon", 3946, 45_574_392.0, 200.0) else { return };
    assert_eq!(db.row("SELECT count(*) FROM t.unit"), "15725");
}

#[test]
fn sergiev_posad() {
    let Some(mut db) = audited("sergiev-posad", 32637, 63_572.0, 1.0) else { return };
    assert_eq!(db.row("SELECT count(*) FROM t.problem WHERE kind <> 'overlap'"), "2");
}

#[test]
fn swiss_flats() {
    let Some(mut db) = audited("swiss-flats", 2056, 14_292.3, 0.1) else { return };
    assert_eq!(
        db.row("SELECT count(*), (SELECT round(count(*), -3) FROM t.footprint_face) FROM t.volume"),
        "786|17000"
    );
}
