//! Lets an overlap, a unit outside its parent, or a problem with faces and labels stand inside a transaction,
//! and refuses the commit if it still does.

use super::older::{Rejected, has_grown, units};
use crate::change::problems;
use crate::db::Row;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::source::Source;
use crate::store::tables::PROBLEM;
use crate::store::{Record, Topology, triggers};
use eabnof_kernel::Size;
use std::collections::BTreeMap;

/// Each row queues a deferred trigger. Row and trigger both go if their savepoint is rolled back.
pub fn check_cells_later(topology: &Topology, problems: &[Rejected]) {
    if !problems.is_empty() {
        let ids = Vec::from_iter(problems.iter().map(|(id, _)| *id));
        topology.execute("INSERT INTO @topology@.pending_problem SELECT unnest($1)", || vec![ids.into()]);
    }
}

/// The same for overlaps, and units outside their parents. One that has grown comes with the size that it had.
pub fn check_units_later(topology: &Topology, problems: &[(Problem, Option<Size>)]) {
    if problems.is_empty() {
        return;
    }
    triggers::check_at_commit(topology, false);
    let column =
        |value: fn(&Problem) -> Option<&str>| Vec::from_iter(problems.iter().map(|it| value(&it.0))).into();
    let allowed = allowed_sizes(topology, problems);
    let measure =
        |value: fn(Size) -> Option<f64>| Vec::from_iter(allowed.iter().map(|&it| value(it?))).into();
    let sql = "WITH given (level, unit, rival, volume, area) AS (SELECT * FROM unnest($1, $2, $3, $4, $5)),
               sizes AS (INSERT INTO @topology@._former_size SELECT * FROM given WHERE num_nonnulls(volume, area) > 0)
               INSERT INTO @topology@.pending_overlap SELECT level, unit, rival FROM given";
    topology.execute(sql, || {
        vec![
            column(|problem| Some(&problem.row.level)),
            column(|problem| problem.row.unit.as_deref()),
            column(Problem::pending_rival),
            measure(Size::volume),
            measure(|size| if let Size::Unbounded(area) = size { Some(area) } else { None }),
        ]
    });
}

/// A problem that this transaction has made smaller may grow back to the size that it was committed with.
fn allowed_sizes(topology: &Topology, problems: &[(Problem, Option<Size>)]) -> Vec<Option<Size>> {
    let grown = Vec::from_iter(problems.iter().filter_map(|(it, former)| former.and(it.row.unit.as_deref())));
    let sql = "SELECT level, unit, coalesce(other_unit, ''), volume, area FROM @topology@._problem
               WHERE rejected_id IS NULL AND unit = ANY ($1)";
    let committed =
        BTreeMap::from_iter(topology.db.committed_rows(&topology.sql(sql), vec![grown.into()], |row| {
            ([0, 1, 2].map(|column| row.nullable::<String>(column)), size(&row, 3))
        }));
    let allowed = |(problem, former): &(Problem, Option<Size>)| {
        let committed = former.and(committed.get(&units(problem)).copied().flatten());
        if committed > *former { committed } else { *former }
    };
    problems.iter().map(allowed).collect()
}

/// From a column of volumes and the next, of areas.
fn size(row: &Row, column: usize) -> Option<Size> {
    row.nullable(column).map(Size::Volume).or(row.nullable(column + 1).map(Size::Unbounded))
}

/// Forgets the pending problems of cells, or else those of units, and fails if any still stands.
pub fn at_commit(topology: &Topology, is_of_cells: bool) -> Result<()> {
    let standing = if is_of_cells { standing_of_cells(topology) } else { standing_of_units(topology) };
    Error::unless_empty(&topology.schema, "track", standing?)
}

fn standing_of_units(topology: &Topology) -> Result<Vec<Problem>> {
    let sizes = topology.write(include_str!("../../../sql/queries/standing_overlaps.sql"), vec![], |row| {
        (row.get::<i64>(0), size(&row, 1))
    });
    let sizes = BTreeMap::from_iter(sizes);
    let sources = Source::all(topology);
    let ids = Vec::from_iter(sizes.keys().copied());
    let mut standing = Vec::new();
    for record in Record::read(topology, &PROBLEM, ("id = ANY ($1)", vec![ids.into()])) {
        let problem =
            problems::from_record(&record, &sources).ok_or_else(|| problems::unreadable(topology))?;
        standing.extend(has_grown(topology, sizes[&record.id], &problem).then_some(problem));
    }
    Ok(standing)
}

fn standing_of_cells(topology: &Topology) -> Result<Vec<Problem>> {
    let ids: Vec<i64> =
        topology
            .write("DELETE FROM @topology@.pending_problem RETURNING rejected_id", vec![], |row| row.get(0));
    Ok(problems::rejected(topology, ("id = ANY ($1)", vec![ids.into()]))?
        .into_iter()
        .map(|it| it.1)
        .collect())
}
