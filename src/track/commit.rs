//! Lets an overlap, a unit outside its parent, or a problem with faces and labels stand inside a transaction,
//! and refuses the commit if it still does.

use super::edit::Added;
use crate::citus;
use crate::db::{Db, Transition, as_role};
use crate::error::{Error, or_raise};
use crate::problem::{Kind, Problem};
use crate::source::Source;
use crate::store::{Topology, triggers};
use pgrx::prelude::*;

/// Each row queues a deferred trigger. Row and trigger both go if their savepoint is rolled back.
pub fn check_later(topology: &Topology, Added { of_units, of_cells }: &Added) {
    if !of_cells.is_empty() {
        let ids = Vec::from_iter(of_cells.iter().map(|(id, _)| *id));
        topology.execute("INSERT INTO @topology@.pending_problem SELECT unnest($1)", || vec![ids.into()]);
    }
    check_units_later(topology, of_units);
}

/// For overlaps, and units outside their parents.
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

/// The first call checks all that is pending, and leaves nothing for the others.
#[pg_extern(sql = false)]
fn at_commit(call: pg_sys::FunctionCallInfo) {
    or_raise(|| {
        // SAFETY: this is that call.
        let Some(table) = citus::subject(&unsafe { Transition::of(call) }?)? else { return Ok(()) };
        let sql = "SELECT nspname::text, relowner, relname = 'pending_problem'
                   FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = $1
                   AND relname IN ('pending_overlap', 'pending_problem')";
        let db = Db::new();
        let (name, owner, is_of_cells): (String, _, bool) = db
            .as_of_latest(|| db.first(sql, vec![table.into()], |row| (row.get(0), row.get(1), row.get(2))))
            .ok_or_else(Error::not_a_trigger)?;
        as_role(owner, || {
            let topology = Topology::open(Some(&name))?;
            let standing = if is_of_cells { standing_problems } else { standing_overlaps };
            let standing = standing(&topology, &Source::all(&topology));
            let standing = standing.into_iter().collect::<Option<_>>().ok_or_else(|| Error::Damaged {
                message: format!(
                    "{}.problem names a source that the topology does not have",
                    topology.schema
                ),
                hint: "Call eabnof.rebuild.",
            })?;
            Error::unless_empty(&topology.schema, "track", standing)
        })
    })
}

fn standing_overlaps(topology: &Topology, sources: &[Source]) -> Vec<Option<Problem>> {
    topology.write(include_str!("../../sql/queries/standing_overlaps.sql"), vec![], |row| {
        let [own, rival] = [0, 3].map(|i| {
            let name = row.nullable::<String>(i)?;
            Some(sources.iter().find(|source| source.name == name)?.row(row.get(i + 1), row.nullable(i + 2)))
        });
        let (own, message): (_, String) = (own?, row.get(10));
        let kind = if row.nullable::<String>(3).is_some() {
            rival.as_ref().map(|_| Kind::Overlap)?
        } else {
            Kind::OutsideParent
        };
        let cause = message.strip_prefix(&own.blamed_for("")).unwrap_or(&message);
        let place = Some([7, 8, 9].map(|i| row.get(i)));
        Some(Problem { rival, volume: row.nullable(6), ..Problem::new(kind, own, cause, place) })
    })
}

fn standing_problems(topology: &Topology, sources: &[Source]) -> Vec<Option<Problem>> {
    topology.write(include_str!("../../sql/queries/standing_problems.sql"), vec![], |row| {
        let source = sources.iter().find(|source| source.id == row.get::<i64>(0))?;
        let (kind, cause) = (Kind::of_cells(&row.get::<String>(3))?, row.get::<String>(4));
        let place = row.nullable(5).map(|x| [x, row.get(6), row.get(7)]);
        Some(Problem::new(kind, source.row(row.get(1), row.nullable(2)), cause, place))
    })
}
