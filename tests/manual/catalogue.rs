//! All that the extension and a topology hold is described, in the database and in the manual.

use super::examples::after;
use super::page::Page;
use crate::client::Db;

const PUBLIC: &str = "FROM pg_proc WHERE pronamespace = 'eabnof'::regnamespace AND proname !~ '^_'";

/// The word that a span begins with, without its schema.
fn name_in(span: &str) -> &str {
    let span = span.trim_start_matches("eabnof.").trim_start_matches("T.");
    span.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

fn unnamed(pages: &[Page], mut names: Vec<String>) -> Vec<String> {
    assert!(!names.is_empty());
    let spans = Vec::from_iter(pages.iter().flat_map(Page::spans));
    names.retain(|name| !spans.iter().any(|span| name_in(span) == name));
    names
}

#[test]
fn each_function_table_and_view_has_a_comment() {
    for (page, topology) in [("docs/tutorial.md", "city"), ("docs/surface-example.md", "vale")] {
        let bare = format!(
            "WITH described (schema, name, comment) AS (
                 SELECT relnamespace, relname, obj_description(oid, 'pg_class') FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm')
                 UNION ALL SELECT pronamespace, oid::regprocedure::text::name, obj_description(oid, 'pg_proc') FROM pg_proc)
             SELECT name FROM described WHERE schema IN ('eabnof'::regnamespace, '{topology}'::regnamespace) AND coalesce(comment, '') = ''"
        );
        assert_eq!(after(&Page::at(page)).unwrap().rows(&bare), [""; 0]);
    }
}

#[test]
fn each_public_function_and_view_is_in_the_reference() {
    let names = Db::new().rows(&format!(
        "SELECT proname {PUBLIC}
         UNION SELECT relname FROM pg_class WHERE relnamespace = 'eabnof'::regnamespace AND relname !~ '^_'"
    ));
    assert_eq!(unnamed(&[Page::at("docs/reference.md")], names), [""; 0]);
}

#[test]
fn each_table_and_view_of_a_topology_is_in_the_manual() {
    let names =
        Db::with_parts("").rows("SELECT table_name FROM information_schema.tables WHERE table_schema = 't'");
    assert_eq!(unnamed(&Page::all(), names), [""; 0]);
}

#[test]
fn each_setting_is_in_the_reference_with_its_default() {
    let (mut db, reference) = (Db::with_parts(""), Page::at("docs/reference.md"));
    let settings = db.rows(
        "SELECT format('| `%s` | %s |', name, coalesce('`' || nullif(current_setting(name), '') || '`', 'None'))
         FROM pg_settings WHERE name LIKE 'eabnof.%'",
    );
    assert_eq!(settings.len(), reference.text.matches("\n| `eabnof.").count());
    for row in settings {
        assert!(reference.text.contains(&row), "{row}");
    }
}

/// A page may leave arguments out, but those that it names exist, and in that order.
#[test]
fn each_signature_is_one_that_exists() {
    let functions =
        Db::new().rows(&format!("SELECT proname, array_to_string(proargnames[:pronargs], '|') {PUBLIC}"));
    let mut checked = 0;
    for (page, span) in
        Page::all().iter().flat_map(|page| page.spans().into_iter().map(move |span| (page, span)))
    {
        let overloads =
            Vec::from_iter(functions.iter().filter(|f| f.split('|').next() == Some(name_in(&span))));
        let Some((_, arguments)) = span.split_once('(').filter(|_| !overloads.is_empty()) else { continue };
        let named = Vec::from_iter(arguments.split(", ").map(name_in).filter(|name| !name.is_empty()));
        let fits = |function: &&String| {
            let mut real = function.split('|').skip(1);
            named.iter().all(|name| real.any(|real| real == *name))
        };
        assert!(overloads.iter().any(fits), "{}: {span} is none of {overloads:?}", page.name());
        checked += 1;
    }
    assert!(checked > 40, "{checked}");
}
