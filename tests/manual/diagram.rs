//! The diagrams of the data model, against the tables that the tutorial fills.

use super::examples::after;
use super::page::{Page, blocks};
use crate::client::Db;

/// For `one ||--o{ many : column`. The column holds an id of `one`, or an array of them with signs.
fn check_line(db: &mut Db, one: &str, ends: &str, many: &str, column: &str) {
    let (near, far) = ends.split_once("--").unwrap();
    let ids = if near.starts_with('}') { format!("abs(unnest({column}))") } else { column.into() };
    let facts = db.row(&format!(
        "SELECT count(id) > 0, bool_and(id IN (SELECT id FROM city.{one})) FILTER (WHERE id IS NOT NULL),
                count(id) > count(DISTINCT id), NOT EXISTS (SELECT id FROM city.{one} EXCEPT SELECT {ids} FROM city.{many}),
                (SELECT CASE relkind WHEN 'v' THEN NOT EXISTS (SELECT FROM city.{many} WHERE {column} IS NULL) ELSE attnotnull END
                 FROM pg_attribute JOIN pg_class c ON c.oid = attrelid WHERE attrelid = 'city.{many}'::regclass AND attname = '{column}')
         FROM (SELECT {ids} FROM city.{many}) m (id)"
    ));
    let facts = Vec::from_iter(facts.split('|').map(|fact| fact == "t"));
    let [is_used, all_exist, repeats, covers, is_required] = facts[..] else { unreachable!() };
    let line = format!("{one} {ends} {many} : {column}");
    assert!(is_used && all_exist, "{line}");
    assert_eq!(is_required, near.ends_with('|'), "{line}");
    assert!(far.ends_with('{') || !repeats, "{line}");
    assert!(far.starts_with('o') || covers, "{line}");
}

#[test]
fn its_tables_columns_and_lines_are_real() {
    let mut db = after(&Page::at("docs/tutorial.md")).unwrap();
    let blocks = blocks(&Page::at("docs/data-model.md").text);
    let diagrams = Vec::from_iter(blocks.iter().filter(|block| block.language == "mermaid"));
    assert!(!diagrams.is_empty());
    let mut table = "";
    for line in diagrams.iter().flat_map(|diagram| diagram.code.lines()) {
        match Vec::from_iter(line.split_whitespace())[..] {
            ["erDiagram"] | ["direction", _] | ["}"] => {}
            [name, "{"] => table = name,
            [one, ends, many, ":", column] => check_line(&mut db, one, ends, many, column),
            [kind, column] => {
                let real = format!("SELECT pg_typeof((NULL::city.{table}).{column}) = '{kind}'::regtype");
                assert_eq!(db.row(&real), "t", "{table}: {line}");
            }
            _ => panic!("unknown in a diagram: {line}"),
        }
    }
}
