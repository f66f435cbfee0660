//! The older formats, as their releases made them, and the steps from one to the next.

use crate::db::{Args, QueryMode};
use crate::store::{Topology, schema};

/// What a format adds to the one before it.
struct Format {
    script: &'static str,
    /// Each relation that inherits privileges in a migration, and the older one that it has them from.
    heirs: &'static [(&'static str, &'static str)],
}

const FORMATS: [Format; 3] = [
    Format { script: include_str!("../../sql/migrate/format_1.sql"), heirs: &[] },
    Format {
        script: include_str!("../../sql/migrate/format_2.sql"),
        heirs: &[
            ("source_kind", "source"),
            ("input_body", "input_footprint"),
            ("input_face", "input_footprint"),
            ("input_label", "input_footprint"),
            ("pending_problem", "pending_overlap"),
        ],
    },
    Format {
        script: include_str!("../../sql/migrate/format_3.sql"),
        // Parties and rights are personal data, so no privilege on geometry passes to them.
        heirs: &[
            ("level", "source"),
            ("input_amendment", "input_footprint"),
            ("row_cut", "input_footprint"),
            ("drawn_part", "input_footprint"),
            ("footprint_part", "unit_3d"),
            ("lineage", "unit"),
            ("unit_version", "unit"),
            ("unit_detail", "unit"),
            ("unit_kind", "unit"),
            ("spatial_unit", "unit_3d"),
            ("boundary_face", "face_3d"),
            ("boundary_line", "face_3d"),
            ("boundary_point", "face_3d"),
            ("surface", "face"),
            ("ground_point", "face"),
            ("ground_breakline", "face"),
            ("ground_triangle", "face"),
            ("surface_feature", "face"),
            ("surface_piece", "face"),
            ("unit_ground", "face"),
            ("surface_3d", "face_3d"),
            ("unit_surface", "face_3d"),
            ("surface_adjacency", "face_3d"),
        ],
    },
];

/// The statements that made a topology of an older format.
pub fn script(format: i64) -> String {
    FORMATS.iter().take(format as usize).map(|format| format.script).collect()
}

/// Adds the relations that formats 2 and 3 brought.
pub fn to_format_3(topology: &Topology) {
    for format in FORMATS.iter().skip(topology.format as usize) {
        schema::run(topology, format.script);
        carry_privileges(topology, format.heirs.iter().copied());
    }
}

/// Grants on the first relation of each pair, and on its sequence, what is granted on the second.
pub fn carry_privileges<'a>(topology: &Topology, pairs: impl Iterator<Item = (&'a str, &'a str)>) {
    let (heirs, models): (Vec<&str>, Vec<&str>) = pairs.unzip();
    let args = vec![topology.schema.as_str().into(), heirs.into(), models.into()];
    execute(topology, texts(topology, include_str!("../../sql/migrate/carried_grants.sql"), args));
}

/// The one column of a query of the catalogs.
pub fn texts(topology: &Topology, sql: &str, args: Args) -> Vec<String> {
    topology.db.as_of_latest(|| topology.db.under(QueryMode::Uncached).rows(sql, args, |row| row.get(0)))
}

/// Runs statements that may hold a user's text, and so are no templates.
pub fn execute(topology: &Topology, statements: impl IntoIterator<Item = String>) {
    statements.into_iter().for_each(|statement| topology.db.under(QueryMode::Uncached).script(&statement));
}
