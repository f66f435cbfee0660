//! The pages of the manual that are worked examples: their commands run, and print what the page shows.

use crate::client::Db;
use crate::real_data::shared_file;

/// A block of `text` is what the block of `sql` before it prints. Blocks of `sh` run first, in `folder`.
pub fn follow(db: &Db, page: &str, folder: &str) {
    let blocks = Vec::from_iter(page.split("```").skip(1).step_by(2));
    let (mut script, mut shown) = (String::new(), String::new());
    for (i, block) in blocks.iter().enumerate() {
        let result = blocks.get(i + 1).and_then(|next| next.strip_prefix("text\n"));
        if let Some(sql) = block.strip_prefix("sql") {
            script += &format!("\\o {}{sql}", if result.is_some() { "" } else { "/dev/null" });
            shown += result.unwrap_or_default();
        } else if let Some(commands) = block.strip_prefix("sh") {
            db.shell(&format!("cd '{folder}'; export CPL_VSIL_GZIP_WRITE_PROPERTIES=NO{commands}"));
        }
    }
    let printed = db.shell(&format!(
        "PGOPTIONS='-c client_min_messages=warning' psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 --pset footer=off <<'END'\n{script}END"
    ));
    let lines = |text: &str| {
        Vec::from_iter(text.lines().map(|line| line.trim_end().to_string()).filter(|line| !line.is_empty()))
    };
    assert!(!shown.is_empty());
    assert_eq!(lines(&printed), lines(&shown), "{printed}");
}

#[test]
fn the_worked_example() {
    let mut db = Db::created("TEMPLATE template0");
    follow(&db, include_str!("../docs/example.md"), ".");
    db.assert_sound("city");
}

#[test]
fn a_hill_two_towers_a_bridge_and_a_tunnel() {
    let mut db = Db::new();
    follow(&db, include_str!("../docs/surface-example.md"), ".");
    db.assert_sound("vale");
}

#[test]
fn from_a_dxf_file_to_stacked_flats() {
    let Some(file) = shared_file("as-found/floor-plan.dxf.gz") else { return };
    let mut db = Db::new();
    follow(&db, include_str!("../docs/floor-plans.md"), &file.parent().unwrap().to_string_lossy());
    db.assert_sound("house");
    assert_eq!(db.row("SELECT count(DISTINCT flat), bool_or(label LIKE 'Küche%') FROM flats"), "15|t");
    let off = "(SELECT sum(volume) FROM house.unit_3d) - (SELECT sum(ST_Area(geom) * height) FROM flats)";
    assert_eq!(db.row(&format!("SELECT abs({off}) < 0.1")), "t");
}
