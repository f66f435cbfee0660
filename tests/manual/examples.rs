//! Each example runs, and prints what its page shows.
//!
//! Blocks of `sql` go to psql, and a block of `text` after one is what that prints, errors included; after
//! a first line `...`, what its last statement prints. Blocks of `sh` run if they call a client of the database.
//! A page that says "go on from [a page](…)" begins where that one ends.

use super::page::{Block, Page, blocks};
use crate::client::{Db, unique};
use crate::real_data::shared_file;
use std::path::Path;

const CLIENTS: [&str; 4] = ["psql ", "pg_dump ", "pg_restore ", "ogr2ogr "];

/// The real files, by the names that examples give them.
const FILES: [(&str, &str); 3] = [
    ("buildings.zip", "as-found/san-roman-buildings.zip"),
    ("floor-plan.dxf.gz", "as-found/floor-plan.dxf.gz"),
    ("den-haag.city.json.gz", "as-found/den-haag.city.json.gz"),
];

/// Runs the examples of a text, with its files in `folder`.
pub fn follow(db: &Db, text: &str, folder: &str) {
    run(db, &blocks(text), folder);
}

fn calls_a_client(block: &Block) -> bool {
    block.language == "sh"
        && block.code.lines().any(|line| CLIENTS.iter().any(|client| line.starts_with(client)))
}

fn run(db: &Db, blocks: &[Block], folder: &str) {
    for session in blocks.split_inclusive(calls_a_client) {
        run_sql(db, session, folder);
        if let Some(block) = session.last().filter(|block| calls_a_client(block)) {
            db.shell(&format!(
                "set -e; cd '{folder}'; export CPL_VSIL_GZIP_WRITE_PROPERTIES=NO\n{}",
                block.code
            ));
        }
    }
}

fn run_sql(db: &Db, blocks: &[Block], folder: &str) {
    let (mut script, mut shown) = (String::new(), String::new());
    for (i, block) in blocks.iter().enumerate().filter(|(_, block)| block.language == "sql") {
        let result = blocks.get(i + 1).filter(|next| next.language == "text").map_or("", |next| &next.code);
        let (unshown, result) = match result.strip_prefix("...\n") {
            Some(last) => (block.code.trim_end().rfind(";\n").unwrap() + 2, last),
            None => (if result.is_empty() { block.code.len() } else { 0 }, result),
        };
        let ((quiet, loud), stops) = (block.code.split_at(unshown), !result.contains("ERROR:"));
        script += &format!("\\set ON_ERROR_STOP {stops}\n\\o /dev/null\n{quiet}\\o\n{loud}");
        shown += result;
    }
    let printed = db.shell(&format!(
        "cd '{folder}'; PGOPTIONS='-c client_min_messages=warning' psql --no-psqlrc --quiet --pset footer=off 2>&1 <<'END_OF_PAGE'\n{script}END_OF_PAGE"
    ));
    let lines = |text: &str| {
        Vec::from_iter(text.lines().map(|line| line.trim_end().to_string()).filter(|line| !line.is_empty()))
    };
    assert!(lines(&printed) == lines(&shown), "it printed\n{printed}\nand the page shows\n{shown}");
}

/// Those of a page, after those of the pages that it goes on from.
fn examples(page: &Page) -> Vec<Block> {
    let earlier = page.text.split_once("go on from ").map(|(_, rest)| rest.split(['(', ')']).nth(1).unwrap());
    let mut all = earlier.map_or(Vec::new(), |link| examples(&Page::at(page.target(link).0)));
    all.extend(blocks(&page.text));
    all
}

/// Roles and databases belong to the whole server, so each run has its own.
fn rename_globals(blocks: &mut [Block]) {
    let code = String::from_iter(blocks.iter().map(|block| block.code.as_str()));
    for rest in ["CREATE ROLE ", "createdb "].iter().flat_map(|words| code.split(words).skip(1)) {
        let name = rest.split([' ', ';', '\n']).next().unwrap();
        let own = unique(name);
        blocks.iter_mut().for_each(|block| block.code = block.code.replace(name, &own));
    }
}

fn reads_real_data(block: &Block) -> bool {
    FILES.iter().any(|(name, _)| block.code.contains(name))
}

/// A new database, as the examples of a page leave it, up to the first that reads real data. `None` if there are none.
pub fn after(page: &Page) -> Option<Db> {
    after_blocks(examples(page).into_iter().take_while(|block| !reads_real_data(block)).collect())
}

fn after_blocks(mut blocks: Vec<Block>) -> Option<Db> {
    blocks.iter().find(|block| block.language == "sql" || calls_a_client(block))?;
    rename_globals(&mut blocks);
    let installs = blocks.iter().any(|block| block.code.starts_with("CREATE EXTENSION"));
    let mut db = if installs { Db::created("TEMPLATE template0") } else { Db::new() };
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&db.name);
    std::fs::create_dir_all(&folder).unwrap();

    for (name, file) in FILES {
        if blocks.iter().any(|block| block.code.contains(name)) {
            std::os::unix::fs::symlink(shared_file(file).canonicalize().unwrap(), folder.join(name)).unwrap();
        }
    }
    run(&db, &blocks, folder.to_str().unwrap());
    std::fs::remove_dir_all(folder).unwrap();
    db.rows("SELECT name FROM eabnof.topologies").iter().for_each(|topology| db.assert_sound(topology));
    Some(db)
}

/// What a page with real data does not show.
fn check_further(page: &Page, db: &mut Db) {
    if page.name() == "floor-plans.md" {
        assert_eq!(db.row("SELECT count(DISTINCT flat), bool_or(label LIKE 'Küche%') FROM flats"), "15|t");
        let off = "(SELECT sum(volume) FROM house.unit_3d) - (SELECT sum(ST_Area(geom) * height) FROM flats)";
        assert_eq!(db.row(&format!("SELECT abs({off}) < 0.1")), "t");
    }
}

/// Goes on after a page fails, and names all that do.
fn check_each(pages: impl Iterator<Item = Page>, check: impl Fn(&Page) + Sync) {
    let failed = pages.filter(|page| {
        let thread = std::thread::Builder::new().name(page.name().into());
        std::thread::scope(|scope| thread.spawn_scoped(scope, || check(page)).unwrap().join().is_err())
    });
    assert_eq!(Vec::from_iter(failed.map(|page| page.name().to_string())), [""; 0]);
}

#[test]
fn each_page_prints_what_it_shows() {
    // That one needs a cluster, and `crate::citus` has it.
    let pages = Page::all().into_iter().filter(|page| page.name() != "citus.md");
    check_each(pages, |page| drop(after(page)));
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn each_page_with_real_data_prints_what_it_shows() {
    let pages = Page::all().into_iter().filter(|page| examples(page).iter().any(reads_real_data));
    check_each(pages, |page| check_further(page, &mut after_blocks(examples(page)).unwrap()));
}

#[test]
fn no_sql_hides_in_a_block_that_does_not_run() {
    let verbs = ["SELECT ", "INSERT ", "UPDATE ", "DELETE ", "CREATE ", "ALTER ", "GRANT ", "WITH ", "SET "];
    for page in Page::all() {
        for block in
            blocks(&page.text).iter().filter(|block| block.language != "sql" && !calls_a_client(block))
        {
            let is_sql = |line: &str| verbs.iter().any(|verb| line.trim_start().starts_with(verb));
            assert!(!block.code.lines().any(is_sql), "{}:\n{}", page.name(), block.code);
        }
    }
}
