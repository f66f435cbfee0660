//! Lets an overlap, a unit outside its parent, or a problem with faces and labels stand inside a transaction,
//! and refuses the commit if it still does.

use super::older::Rejected;
use crate::change::problems;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::source::Source;
use crate::store::tables::PROBLEM;
use crate::store::{Record, Topology, triggers};

/// Each row queues a deferred trigger. Row and trigger both go if their savepoint is rolled back.
pub fn check_cells_later(topology: &Topology, problems: &[Rejected]) {
    if !problems.is_empty() {
        let ids = Vec::from_iter(problems.iter().map(|(id, _)| *id));
        topology.execute("INSERT INTO @topology@.pending_problem SELECT unnest($1)", || vec![ids.into()]);
    }
}

/// The same for overlaps, and units outside their parents.
pub fn check_units_later(topology: &Topology, problems: &[Problem]) {
    if problems.is_empty() {
        return;
    }
    triggers::check_at_commit(topology, false);
    let column = |value: fn(&Problem) -> Option<&str>| Vec::from_iter(problems.iter().map(value)).into();
    topology.execute("INSERT INTO @topology@.pending_overlap SELECT * FROM unnest($1, $2, $3)", || {
        vec![
            column(|problem| Some(&problem.row.level)),
            column(|problem| problem.row.unit.as_deref()),
            column(Problem::pending_rival),
        ]
    });
}

/// Forgets the pending problems of cells, or else those of units, and fails if any still stands.
pub fn at_commit(topology: &Topology, is_of_cells: bool) -> Result<()> {
    let standing = if is_of_cells { standing_of_cells(topology) } else { standing_of_units(topology) };
    Error::unless_empty(&topology.schema, "track", standing?)
}

fn standing_of_units(topology: &Topology) -> Result<Vec<Problem>> {
    let ids: Vec<i64> =
        topology.write(include_str!("../../../sql/queries/standing_overlaps.sql"), vec![], |row| row.get(0));
    let sources = Source::all(topology);
    let records = Record::read(topology, &PROBLEM, ("id = ANY ($1)", vec![ids.into()]));
    let standing = records.iter().map(|record| problems::from_record(record, &sources));
    standing.collect::<Option<_>>().ok_or_else(|| problems::unreadable(topology))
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
