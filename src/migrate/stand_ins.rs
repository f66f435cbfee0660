//! Makes the statements that read format 4 read an older one.

use super::findings::is_excused;
use crate::store::schema::{FORMAT_VERSION, PLACEHOLDER};
use crate::store::{StandIns, Topology, tables};

/// The value `intervals` as a stack. A damaged one gives a wrong stack, and no error.
const STACK: &str = "coalesce((
    SELECT string_agg(concat(it -> 'bottom', ':', it -> 'top', '=', translate(it ->> 'units', '[ ]', '')), ';' ORDER BY i)
    FROM jsonb_array_elements(CASE jsonb_typeof(intervals) WHEN 'array' THEN intervals END) WITH ORDINALITY e (it, i)), '')";

/// The first two corners of the polygon `geom` on the grid, the lesser first.
const START: &str = "(SELECT array_agg(round(step * 10000)::bigint ORDER BY i, axis)
    FROM generate_series(1, 2) i, @postgis@.ST_PointN(@postgis@.ST_ExteriorRing(geom), i) p,
         unnest(ARRAY[@postgis@.ST_X(p), @postgis@.ST_Y(p), @postgis@.ST_Z(p)]) WITH ORDINALITY s (step, axis))";

pub fn is_older(format: i64) -> bool {
    format < FORMAT_VERSION
}

/// Leaves one of the newest format as it is.
pub fn provide(mut topology: Topology) -> Topology {
    topology.stand_ins = is_older(topology.format).then_some(StandIns { rewrite, is_excused });
    topology
}

/// Fills in the expressions that the stand-ins and the migration share.
pub fn with_conversions(template: &str) -> String {
    template.replace("@stack@", STACK).replace("@start@", START)
}

fn rewrite(format: i64, template: &str) -> String {
    let mut template = template.to_owned();
    for table in [&tables::FACE, &tables::VOLUME, &tables::FOOTPRINT_FACE] {
        template = template.replace(&table.in_boxes(), crate::store::IN_BOXES);
    }
    let prefix = format!("{PLACEHOLDER}.");
    let mut parts = template.split(&prefix);
    let mut sql = String::from(parts.next().unwrap_or_default());
    for part in parts {
        let (name, rest) =
            part.split_at(part.find(|it: char| !it.is_ascii_lowercase() && it != '_').unwrap_or(part.len()));
        match query(format, name) {
            // Our keywords are in capitals, so any other word is an alias.
            Some(query) if rest.trim_start().starts_with(|it: char| it.is_ascii_lowercase()) => {
                sql += &format!("({query}){rest}")
            }
            Some(query) => sql += &format!("({query}) {name}{rest}"),
            None => sql.extend([&prefix, part]),
        }
    }
    sql
}

/// `None` if the format has the relation.
fn query(format: i64, relation: &str) -> Option<String> {
    include_str!("../../sql/migrate/stand_ins.sql").split("\n\n").skip(1).find_map(|entry| {
        let (head, query) = entry.split_once('\n')?;
        let (since, name) = head.split_once(' ')?;
        (name == relation && format < since.parse().ok()?)
            .then(|| with_conversions(query.trim_end().trim_end_matches(';')))
    })
}
