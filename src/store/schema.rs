//! Makes and drops the tables of a topology, from the scripts in `sql/topology`.

use super::{Topology, triggers};
use crate::citus;
use crate::db::{Db, QueryMode, caught};
use crate::error::{Error, Result};
use pgrx::PgSqlErrorCode;
use pgrx::spi::quote_identifier;

/// Goes up with each change to the scripts that a stored topology would have to follow.
pub const FORMAT_VERSION: i64 = 4;

/// Stands for the schema. It must not appear in a comment or in a part of a literal, where quoting would not hold.
pub const PLACEHOLDER: &str = "@topology@";

/// The tables of the register that users write, and whose rows have versions.
pub const RECORDS: [&str; 10] = [
    "document",
    "party",
    "party_member",
    "ba_unit",
    "ba_unit_member",
    "rrr",
    "mortgage_right",
    "unit_group",
    "unit_group_member",
    "required_relationship",
];

pub const SCRIPT: &str = concat!(
    include_str!("../../sql/topology/input.sql"),
    include_str!("../../sql/topology/solids.sql"),
    include_str!("../../sql/topology/chunks.sql"),
    include_str!("../../sql/topology/complex.sql"),
    include_str!("../../sql/topology/distortion.sql"),
    include_str!("../../sql/topology/footprints.sql"),
    include_str!("../../sql/topology/units.sql"),
    include_str!("../../sql/topology/edits.sql"),
    include_str!("../../sql/topology/levels.sql"),
    include_str!("../../sql/topology/rights.sql"),
    include_str!("../../sql/topology/surface.sql"),
    include_str!("../../sql/topology/spatial_units.sql"),
    include_str!("../../sql/topology/boundaries.sql"),
    include_str!("../../sql/topology/history.sql"),
    include_str!("../../sql/topology/evidence.sql"),
    include_str!("../../sql/topology/irregularities.sql"),
    include_str!("../../sql/topology/drawing.sql"),
);

/// Puts a quoted schema in the place of [`PLACEHOLDER`], and passes the text around it through `fill`.
pub(super) fn with_schema(template: &str, schema: &str, fill: impl Fn(&str) -> String) -> String {
    let with_names = |part: &str| Vec::from_iter(part.split(PLACEHOLDER).map(&fill)).join(schema);
    let literal = format!("E'{}'", schema.replace('\\', r"\\").replace('\'', "''"));
    Vec::from_iter(template.split("'@topology@'").map(with_names)).join(&literal)
}

pub fn create(db: &Db, name: &str, srid: i32, tolerance: f64) {
    let scripts = db.under(QueryMode::Script);
    let schema = quote_identifier(name);
    citus::locally(|| {
        scripts.execute(&format!("CREATE SCHEMA {schema}"), Vec::new);
        scripts.script(&with_schema(&SCRIPT.replace("@srid@", &srid.to_string()), &schema, str::to_owned));
    });
    let sql = format!(
        "INSERT INTO {schema}.topology_settings (srid, tolerance, format_version) VALUES ($1, $2, $3)"
    );
    scripts.execute(&sql, || vec![srid.into(), tolerance.into(), FORMAT_VERSION.into()]);
    triggers::keep_register(db, &schema);
}

/// Gives a locked topology the triggers that it lacks, and has its history catch up with what they missed.
pub fn complete(topology: &Topology) -> Result<()> {
    let db = &topology.db;
    if topology.placement.is_distributed() {
        return topology.placement.complete_shards(&triggers::missing(db, &topology.schema));
    }
    if triggers::keep_register(db, &topology.schema) {
        note_everything(topology);
    }
    make_distributable(topology);
    Ok(())
}

/// Readies its triggers for a cluster, if the database is part of one.
pub fn make_distributable(topology: &Topology) {
    topology.placement.make_distributable(|| triggers::check_at_commit(topology, true));
}

/// Has the commit check all rules, and give a version to all that lacks its own.
pub fn note_everything(topology: &Topology) {
    RECORDS.iter().chain(&["unit", "chunk"]).for_each(|table| topology.note_all(table));
}

/// Runs statements of a script in a topology that is there.
pub fn run(topology: &Topology, script: &str) {
    citus::locally(|| topology.db.under(QueryMode::Script).script(&topology.sql(script)));
}

/// Each without the comments before it.
pub fn statements(script: &str) -> impl Iterator<Item = &str> {
    let mut rest = script;
    let statements = std::iter::from_fn(move || {
        let is_outside_bodies = |end: &usize| rest[..*end].matches("$$").count().is_multiple_of(2);
        let end = rest.match_indices(";\n").map(|(end, _)| end).find(is_outside_bodies)?;
        let statement = &rest[..end];
        rest = &rest[end + ";\n".len()..];
        Some(statement)
    });
    statements.map(|statement| {
        let is_comment = |line: &&str| line.starts_with("--") || line.trim().is_empty();
        &statement[statement.split_inclusive('\n').take_while(is_comment).map(str::len).sum()..]
    })
}

/// The first relation or function of the topology that a statement names.
pub fn subject(statement: &str) -> &str {
    let rest = statement.split_once("@topology@.").unwrap_or_default().1;
    rest.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').next().unwrap_or_default()
}

/// Drops what `script` made. Nothing cascades: a user's table in the schema, or a user's view on it, stops the drop.
pub fn drop(topology: &Topology, script: &str) -> Result<()> {
    let made = |kind: &str| {
        let head = format!("{kind} {PLACEHOLDER}.");
        let creations = script.lines().filter(|line| line.starts_with("CREATE ") && line.contains(&head));
        Vec::from_iter(creations.map(subject))
    };
    let steps = ["VIEW", "TABLE", "FUNCTION"].map(|kind| (kind, made(kind)));
    let drops = steps.into_iter().filter(|(_, names)| !names.is_empty()).map(|(kind, names)| {
        format!("DROP {kind} IF EXISTS {PLACEHOLDER}.{}", names.join(&format!(", {PLACEHOLDER}.")))
    });
    let drops = Vec::from_iter(drops.chain([format!("DROP SCHEMA {PLACEHOLDER}")]));
    let dropped = caught(&[PgSqlErrorCode::ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST], || {
        for sql in &drops {
            topology.db.under(QueryMode::Script).execute(&topology.sql(sql), Vec::new);
        }
    });
    dropped.map_err(|report| Error::InUse {
        topology: topology.schema.clone(),
        detail: report.detail().unwrap_or_default().into(),
    })
}

pub(super) fn word_after<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    line.split_once(prefix)?.1.split(' ').next()
}
