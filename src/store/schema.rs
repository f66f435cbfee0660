//! Makes, migrates and drops the tables of a topology, from the scripts in `sql/topology`.

use super::{Topology, indexes, prepare_for_citus, triggers};
use crate::citus::{self, Home};
use crate::db::{Db, Regime, caught};
use crate::error::{Error, Result};
use pgrx::PgSqlErrorCode;
use pgrx::spi::quote_identifier;

/// Goes up with each change to the scripts that a stored topology would have to follow.
pub const FORMAT_VERSION: i64 = 4;
pub const WITH_SOLIDS: i64 = 2;
pub const WITH_REGISTER: i64 = 3;

/// Stands for the schema. It must not appear in a comment or a literal, where quoting would not hold.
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

const SCRIPT: &str = concat!(
    include_str!("../../sql/topology/input.sql"),
    include_str!("../../sql/topology/solids.sql"),
    include_str!("../../sql/topology/chunks.sql"),
    include_str!("../../sql/topology/complex.sql"),
    include_str!("../../sql/topology/footprints.sql"),
    include_str!("../../sql/topology/units.sql"),
    include_str!("../../sql/topology/edits.sql"),
    include_str!("../../sql/topology/levels.sql"),
    include_str!("../../sql/topology/rights.sql"),
    include_str!("../../sql/topology/surface.sql"),
    include_str!("../../sql/topology/spatial_units.sql"),
    include_str!("../../sql/topology/boundaries.sql"),
    include_str!("../../sql/topology/history.sql"),
    include_str!("../../sql/topology/drawing.sql"),
);

/// In the newest format that the installed version of the extension can keep.
pub fn create(db: &Db, name: &str, srid: i32, tolerance: f64) {
    let version = FORMAT_VERSION;
    let (scripts, schema) = (db.under(Regime::Script), quote_identifier(name));
    citus::locally(|| scripts.execute(&format!("CREATE SCHEMA {schema}"), Vec::new));
    run(&scripts, SCRIPT, &schema, srid);
    let sql = format!(
        "INSERT INTO {schema}.topology_settings (srid, tolerance, format_version) VALUES ($1, $2, $3)"
    );
    scripts.execute(&sql, || vec![srid.into(), tolerance.into(), version.into()]);
    if version >= WITH_REGISTER {
        triggers::keep_register(db, &schema);
    }
}

/// Brings a locked topology to at least that format, as its owner. Whoever could read or load it still can.
pub fn migrate(topology: &Topology, version: i64) -> Result<()> {
    let (db, had_register) = (&topology.db, topology.has_register());
    if topology.home != Home::Plain {
        triggers::complete_shards(topology);
        // Only the coordinator has the trigger of the view.
        let is_whole =
            triggers::missing(db, &topology.schema).iter().all(|(sql, _)| sql.contains("INSTEAD OF"));
        if version <= topology.format() && (is_whole || !had_register) {
            return Ok(());
        }
        let hint = "Restore a dump of its schema, call eabnof.upgrade_topology, and distribute it again.";
        return topology
            .require_undistributed("it cannot be given the tables or triggers that it lacks", hint);
    }
    topology.reread_format();
    if topology.has_register() && !had_register {
        indexes::replace_spgist(topology);
    }
    if topology.has_register() && (triggers::keep_register(db, &topology.schema) || !had_register) {
        note_everything(topology);
    }
    prepare_for_citus(topology);
    Ok(())
}

/// Has the commit check all rules, and give a version to all that lacks its own.
pub fn note_everything(topology: &Topology) {
    RECORDS.iter().chain(&["unit", "chunk"]).for_each(|table| topology.note_all(table));
}

fn run(db: &Db, script: &str, schema: &str, srid: i32) {
    citus::locally(|| db.script(&script.replace("@srid@", &srid.to_string()).replace(PLACEHOLDER, schema)));
}

/// Nothing cascades: a user's table in the schema, or a user's view on it, stops the drop.
pub fn drop(topology: &Topology) -> Result<()> {
    let drop_all = |kind: &str| {
        let lines = SCRIPT.lines();
        let creations = lines.filter(|line| line.starts_with("CREATE "));
        let names = creations.filter_map(|line| word_after(line, &format!("{kind} {PLACEHOLDER}.")));
        let names: Vec<String> = names.map(|name| format!("{PLACEHOLDER}.{name}")).collect();
        format!("DROP {kind} IF EXISTS {};", names.join(", "))
    };
    let dropped = caught(&[PgSqlErrorCode::ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST], || {
        for sql in [drop_all("VIEW"), drop_all("TABLE"), format!("DROP SCHEMA {PLACEHOLDER}")] {
            topology.db.under(Regime::Script).execute(&topology.sql(&sql), Vec::new);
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
