//! From format 3 to format 4: nine tables get an underscore and compact columns, and views take their names.

use super::dependents::{Dependent, replace_query};
use super::formats::{self, carry_privileges, execute, texts};
use super::stand_ins::with_conversions;
use crate::db::QueryMode;
use crate::error::{Error, Result};
use crate::store::chunks::with_extents_only;
use crate::store::schema::{self, PLACEHOLDER};
use crate::store::{Topology, indexes};
use pgrx::pg_sys::Oid;
use pgrx::spi::quote_identifier;

/// A table of format 3 that is a view in format 4.
pub struct Table {
    pub name: &'static str,
    /// The columns that stay as they are.
    kept: &'static [&'static str],
    /// The columns that stay, but whose values the view works out for some rows.
    changed: &'static [&'static str],
    lost: &'static [&'static str],
    gained: &'static [&'static str],
}

pub const TABLES: [Table; 9] = [
    Table {
        name: "face",
        kept: &["id", "front_volume", "back_volume"],
        changed: &["edges", "ring_sizes", "inner_edges", "area"],
        lost: &["geom"],
        gained: &["front_shell", "back_shell", "cell_bits", "shape"],
    },
    Table {
        name: "volume",
        kept: &["id", "unit_ids", "first_node"],
        changed: &["volume"],
        lost: &["geom"],
        gained: &["cell_bits", "shape"],
    },
    Table {
        name: "shell",
        kept: &["id", "volume_id"],
        changed: &[],
        lost: &["number", "faces"],
        gained: &["start"],
    },
    Table {
        name: "footprint_face",
        kept: &["id"],
        changed: &[],
        lost: &["intervals", "geom"],
        gained: &["cell_bits", "stack", "shape"],
    },
    Table {
        name: "footprint_edge",
        kept: &["id", "geom"],
        changed: &[],
        lost: &["intervals"],
        gained: &["stack"],
    },
    Table {
        name: "footprint_point",
        kept: &["id", "geom"],
        changed: &[],
        lost: &["intervals"],
        gained: &["stack"],
    },
    Table {
        name: "unit_shape",
        kept: &["id", "unit_id", "z_min", "z_max"],
        changed: &["volume", "area"],
        lost: &["geom", "solid", "outline", "digest"],
        gained: &["cell_bits", "outline_cell_bits", "is_shadow", "shape"],
    },
    Table {
        name: "problem",
        kept: &[
            "id",
            "kind",
            "source",
            "source_key",
            "level",
            "unit",
            "other_unit",
            "other_source",
            "other_source_key",
            "volume",
            "message",
            "geom",
            "rejected_id",
        ],
        changed: &[],
        lost: &[],
        gained: &["source_id", "other_source_id", "area", "parent", "parent_level", "cause"],
    },
    Table {
        name: "unit_version",
        kept: &[
            "id",
            "unit_id",
            "level",
            "name",
            "z_min",
            "z_max",
            "volume",
            "area",
            "details",
            "began",
            "began_by",
            "begin_document_id",
            "ended",
            "ended_by",
            "end_document_id",
        ],
        changed: &[],
        lost: &["geom"],
        gained: &["number", "cell_bits", "shape", "has_lost_space"],
    },
];

/// Each new relation, and the one whose privileges it gets.
const HEIRS: [(&str, &str); 13] = [
    ("_chunk", "_face"),
    ("_chunk_version", "_unit_version"),
    ("_snapped_heights", "_footprint_face"),
    ("_former_size", "pending_overlap"),
    ("register_settings", "topology_settings"),
    ("_seal", "record_version"),
    ("_version_digest", "record_version"),
    ("_rrr_in_force", "rrr"),
    ("_irregularity", "irregularity"),
    ("_ground_survey", "surface"),
    ("_ground_line", "ground_breakline"),
    ("_derived_point", "ground_point"),
    ("_distortion", "node"),
];

/// The views whose queries differ from those of format 3.
pub const REDEFINED: [&str; 2] = ["boundary_face", "unit_surface"];

/// The same for the views of the register, whose new queries need what only format 4 has.
pub const OF_THE_REGISTER: [&str; 7] = [
    "unit_holder",
    "spatial_unit",
    "irregularity",
    "party_version",
    "ba_unit_version",
    "ba_unit_member_version",
    "rrr_version",
];

/// Format 4 has no `unit_shape.digest`. Where a user's view names it, it still changes with the shape.
const DIGEST: &str = "hashtextextended(encode(@topology@._geom('skin', unit_id, shape, cell_bits)::bytea, 'hex'), 0) AS digest";

/// What is known of a table before it changes.
struct Plan {
    table: &'static Table,
    oid: Oid,
    /// Those that the view will have.
    columns: Vec<Column>,
    /// The user's own, on columns that the table loses.
    indexes: Vec<Index>,
    obstacles: Vec<String>,
    /// Statements on the view.
    settings: Vec<String>,
}

struct Column {
    name: String,
    /// A NULL of its type, under its name.
    blank: String,
    is_referred_to: bool,
}

struct Index {
    oid: Oid,
    name: String,
    column: String,
    method: String,
    definition: String,
    comment: String,
}

/// Leaves the indexes that come with a first load to be built.
pub fn to_format_4(topology: &Topology) -> Result<()> {
    let older_script = formats::script(3);
    let plans = Vec::from_iter(TABLES.iter().map(|table| Plan::new(topology, table, &older_script)));
    require_no_obstacle(topology, &plans)?;
    let dependents = Dependent::all(topology, plans.iter().map(|plan| plan.oid).collect());

    let args = vec![topology.schema.as_str().into()];
    execute(topology, texts(topology, include_str!("../../sql/migrate/spgist_indexes.sql"), args));
    plans.iter().for_each(|plan| plan.step_aside(topology, &older_script));
    REDEFINED.into_iter().for_each(|name| redefine(topology, name));
    let redefined = REDEFINED.map(|name| relation(topology, name));
    dependents.iter().filter(|it| !redefined.contains(&it.oid)).try_for_each(|it| it.rebind(topology))?;

    let conversion = with_conversions(include_str!("../../sql/migrate/to_format_4.sql"));
    topology.db.under(QueryMode::Uncached).script(&topology.sql(&conversion));
    add_new_objects(topology, &plans, &older_script);
    OF_THE_REGISTER.into_iter().for_each(|name| redefine(topology, name));
    grant_as_before(topology);
    let is_new_comment = |statement: &&str| statement.starts_with("COMMENT ON VIEW @topology@.irregularity ");
    schema::statements(schema::SCRIPT).filter(is_new_comment).for_each(|it| schema::run(topology, it));
    plans.into_iter().for_each(|plan| plan.finish(topology));
    Ok(())
}

/// The rewrite has thrown away what the planner knew of the columns that changed.
pub fn analyze(topology: &Topology) {
    let filled = ["_chunk", "_chunk_version", "_snapped_heights", "_seal"].map(String::from);
    let names = TABLES.iter().map(|table| format!("_{}", table.name)).chain(filled);
    with_extents_only(|| execute(topology, names.map(|name| format!("ANALYZE {}.{name}", topology.schema))));
}

impl Plan {
    fn new(topology: &Topology, table: &'static Table, older_script: &str) -> Plan {
        let oid = relation(topology, table.name);
        let db = topology.db.under(QueryMode::Uncached);
        let mut columns = db.as_of_latest(|| {
            db.rows(include_str!("../../sql/migrate/columns.sql"), vec![oid.into()], |row| Column {
                name: row.get(0),
                blank: row.get(1),
                is_referred_to: row.get(2),
            })
        });
        columns.retain(|column| column.is_referred_to || !table.is_digest(&column.name));

        let indexed = Vec::from_iter(table.lost.iter().copied().filter(|it| table.expression(it).is_some()));
        let sql = include_str!("../../sql/migrate/column_indexes.sql");
        let mut indexes = db.as_of_latest(|| {
            db.rows(sql, vec![oid.into(), indexed.into()], |row| Index {
                oid: row.get(0),
                name: row.get(1),
                column: row.get(2),
                method: row.get(3),
                definition: row.get(4),
                comment: row.get(5),
            })
        });
        let [lost, changed, gained] =
            [table.lost, table.changed, table.gained].map(|names| names.to_vec().into());
        let rebuilt = Vec::from_iter(indexes.iter().map(|index| index.oid));
        let args = vec![oid.into(), lost, changed, gained, rebuilt.into()];
        let obstacles = texts(topology, include_str!("../../sql/migrate/obstacles.sql"), args);
        indexes.retain(|index| {
            index.column == "intervals" || index.name != format!("{}_{}", table.name, index.column)
        });

        let view = format!("{}.{}", topology.schema, table.name);
        let names = Vec::from_iter(columns.iter().map(|column| column.name.as_str()));
        let args = vec![oid.into(), view.into(), names.into(), older_script.into()];
        let settings = texts(topology, include_str!("../../sql/migrate/view_settings.sql"), args);
        Plan { table, oid, columns, indexes, obstacles, settings }
    }

    /// Renames the table, and puts a view without rows in its place, for other views to be bound to.
    fn step_aside(&self, topology: &Topology, older_script: &str) {
        let (schema, name) = (&topology.schema, self.table.name);
        let args = vec![self.oid.into(), older_script.into()];
        execute(topology, texts(topology, include_str!("../../sql/migrate/renames.sql"), args));
        execute(
            topology,
            self.indexes.iter().map(|it| format!("DROP INDEX {schema}.{}", quote_identifier(&it.name))),
        );
        let clashing = self.columns.iter().filter(|column| self.table.gained.contains(&column.name.as_str()));
        execute(
            topology,
            clashing.map(|it| format!("ALTER TABLE {schema}._{name} RENAME {0} TO own_{0}", it.name)),
        );
        let blanks = Vec::from_iter(self.columns.iter().map(|column| column.blank.as_str())).join(", ");
        execute(topology, [format!("CREATE VIEW {schema}.{name} AS SELECT {blanks} WHERE false")]);
    }

    /// The statement that gives the view its query, with the user's own columns at the end.
    fn view(&self, topology: &Topology) -> String {
        let table = self.table;
        let extra = self.columns.iter().filter_map(|Column { name, .. }| match name.as_str() {
            name if table.is_digest(name) => Some(topology.sql(DIGEST)),
            name if table.gained.contains(&name) => Some(format!("own_{name} AS {name}")),
            name if [table.kept, table.changed, table.lost].concat().contains(&name) => None,
            name => Some(quote_identifier(name)),
        });
        let extra: String = extra.map(|column| format!(", {column}")).collect();
        let statement = definition(table.name).replacen("CREATE", "CREATE OR REPLACE", 1);
        let (list, from) =
            statement.split_at(statement.rfind("FROM @topology@._").expect("it reads its table"));
        format!("{}{extra} {}", topology.sql(list), topology.sql(from))
    }

    fn finish(self, topology: &Topology) {
        let name = self.table.name;
        for Index { column, method, definition, comment, .. } in self.indexes {
            let expression = topology.sql(self.table.expression(&column).expect("it was chosen by that"));
            let older = format!(".{name} USING {method} ({column}");
            let statement = definition.replacen(&older, &format!("._{name} USING {method} ({expression}"), 1);
            topology.db.under(QueryMode::Script).script(&statement);
            execute(topology, [comment]);
        }
        execute(topology, self.settings);
    }
}

impl Table {
    fn is_digest(&self, column: &str) -> bool {
        column == "digest" && self.lost.contains(&column)
    }

    /// What an index of a lost column is built on now, in brackets.
    fn expression(&self, column: &str) -> Option<&'static str> {
        if column == "intervals" {
            return Some("(@topology@._intervals(stack))");
        }
        let head = format!("CREATE INDEX {0}_{column} ON {PLACEHOLDER}._{0} USING gist (", self.name);
        let mut lines = indexes::OF_UNITS.lines().chain(schema::SCRIPT.lines());
        lines.find_map(|line| line.strip_prefix(&head)?.strip_suffix(");"))
    }
}

fn require_no_obstacle(topology: &Topology, plans: &[Plan]) -> Result<()> {
    let mut cases = Vec::from_iter(plans.iter().flat_map(|plan| plan.obstacles.iter().cloned()));
    let sql = topology.sql(include_str!("../../sql/migrate/inexact_versions.sql"));
    cases.extend(texts(topology, &sql, vec![]));
    if cases.is_empty() {
        return Ok(());
    }
    Err(Error::CannotMigrate {
        topology: topology.schema.clone(),
        detail: cases.join("\n"),
        hint: "Drop or change each of these, and call eabnof.upgrade_topology. Nothing has been changed.",
    })
}

/// Runs the statements of a new topology that are about the nine views, and about what the older formats lack.
fn add_new_objects(topology: &Topology, plans: &[Plan], older_script: &str) {
    for statement in schema::statements(schema::SCRIPT) {
        let subject = schema::subject(statement);
        let plan = plans.iter().find(|plan| plan.table.name == subject.trim_start_matches('_'));
        match plan {
            Some(plan) if statement.starts_with("CREATE VIEW") => {
                topology.db.under(QueryMode::Script).script(&plan.view(topology))
            }
            Some(_) if statement.starts_with("CREATE TABLE") => {}
            None if !is_new(statement, older_script) => {}
            _ => schema::run(topology, statement),
        }
    }
}

/// Whether the older formats lack the index, the trigger, or else the relation that a statement is about.
fn is_new(statement: &str, older_script: &str) -> bool {
    let name = match statement.split_once(" ON ") {
        Some((head, _)) if head.starts_with("CREATE INDEX") || head.starts_with("CREATE TRIGGER") => {
            head.into()
        }
        _ => format!("{PLACEHOLDER}.{}", schema::subject(statement)),
    };
    !older_script.contains(&format!("{name} "))
}

/// Each view gets the privileges of its table, and no others.
fn grant_as_before(topology: &Topology) {
    let stored = TABLES.each_ref().map(|table| format!("_{}", table.name));
    let views = TABLES.iter().zip(&stored).map(|(table, stored)| (table.name, stored.as_str()));
    let pairs = Vec::from_iter(views.chain(HEIRS));
    // Every role may read the settings of the register.
    let private = Vec::from_iter(pairs.iter().map(|pair| pair.0).filter(|&name| name != "register_settings"));
    let args = vec![topology.schema.as_str().into(), private.into()];
    execute(topology, texts(topology, include_str!("../../sql/migrate/default_grants.sql"), args));
    carry_privileges(topology, pairs.into_iter());
}

/// Gives a view the query that it has in a new topology.
fn redefine(topology: &Topology, view: &str) {
    let query = definition(view).split_once(" AS").expect("a view has a query").1;
    replace_query(&topology.db, relation(topology, view), &topology.sql(query));
}

/// The statement that makes a view in a new topology.
fn definition(view: &str) -> &'static str {
    let head = format!("CREATE VIEW {PLACEHOLDER}.{view} AS");
    schema::statements(schema::SCRIPT).find(|it| it.starts_with(&head)).expect("format 4 has this view")
}

fn relation(topology: &Topology, name: &str) -> Oid {
    let args = vec![format!("{}.{name}", topology.schema).into()];
    topology.db.rows("SELECT $1::regclass::oid", args, |row| row.get(0)).remove(0)
}
