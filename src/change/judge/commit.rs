//! Lets an overlap, a unit outside its parent, or a problem with faces and labels stand inside a transaction,
//! and refuses the commit if it still does.

use super::older::{Rejected, has_grown};
use crate::change::problems;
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
    let measure =
        |value: fn(Size) -> Option<f64>| Vec::from_iter(problems.iter().map(|it| value(it.1?))).into();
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

/// Forgets the pending problems of cells, or else those of units, and fails if any still stands.
pub fn at_commit(topology: &Topology, is_of_cells: bool) -> Result<()> {
    let standing = if is_of_cells { standing_of_cells(topology) } else { standing_of_units(topology) };
    Error::unless_empty(&topology.schema, "track", standing?)
}

fn standing_of_units(topology: &Topology) -> Result<Vec<Problem>> {
    let sizes = topology.write(include_str!("../../../sql/queries/standing_overlaps.sql"), vec![], |row| {
        (row.get::<i64>(0), row.nullable(1).map(Size::Volume).or(row.nullable(2).map(Size::Unbounded)))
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
