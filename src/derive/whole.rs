//! Derives a whole topology.

use super::areas;
use super::problems::rejected_rows;
use super::rows::Tables;
use crate::error::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::source::Source;
use crate::store::{Finding, Mode, Topology, indexes};
use eabnof_formats::wkb;
use eabnof_kernel::{Role, validate};
use pgrx::iter::TableIterator;
use std::collections::HashSet;

/// How many units, volumes, faces, edges, nodes and problems a topology has.
/// Each function that returns them spells its type out, as cargo-pgrx cannot see through an alias.
pub struct Totals([i64; 6]);

impl Totals {
    pub fn row(self) -> TableIterator<'static, (i64, i64, i64, i64, i64, i64)> {
        TableIterator::once(self.0.into())
    }
}

pub struct Written {
    pub totals: Totals,
    /// The units that lie outside their parents, each with whether that is new.
    pub strays: Vec<(Problem, bool)>,
}

/// Makes the derived tables follow from the input. Fails on any problem that involves `strict_source`,
/// and if a body of another source would be left out because of it.
pub fn write(topology: &Topology, strict_source: Option<&Source>) -> Result<Written> {
    let sql = "SELECT kind, level, unit FROM @topology@.problem WHERE kind IN ('unresolved', 'outside_parent') AND rejected_id IS NULL";
    let older: HashSet<(String, String, Option<String>)> =
        topology.rows(sql, vec![], |row| (row.get(0), row.get(1), row.nullable(2))).into_iter().collect();
    let is_new = |Problem { kind, row, .. }: &Problem| {
        !older.contains(&(kind.name().into(), row.level.clone(), row.unit.clone()))
    };
    let is_barred = |problem: &&Problem| {
        strict_source.is_some_and(|source| {
            problem.involves(source.id) || problem.kind == Kind::Unresolved && is_new(problem)
        })
    };
    let mut tables = Tables::whole(topology, Mode::Write);
    let (mut barred, mut strays) = (Vec::new(), Vec::new());
    if tables.has_rows() {
        // Each area looks its stored rows up by them.
        indexes::build(topology, indexes::OF_UNITS);
    }
    areas::each(topology, |area, batch| {
        let (outside, others): (Vec<_>, _) =
            area.problems(batch).partition(|problem| problem.kind == Kind::OutsideParent);
        strays.extend(outside.into_iter().map(|problem| (problem.clone(), is_new(problem))));
        barred.extend(others.into_iter().filter(is_barred).cloned());
        // Once the call is bound to fail, the other areas are derived only to count their problems.
        if barred.is_empty() { tables.put_area(area, batch) } else { Ok(()) }
    })?;
    barred.sort_by(Problem::by_name);
    strays.sort_by(|a, b| a.0.by_name(&b.0));
    if let Some(source) = strict_source {
        Error::unless_empty(&topology.schema, source.kind.loader(), barred)?;
    }
    let totals = tables.finish(rejected_rows(topology, ("true", vec![]))?).0;
    indexes::build(topology, indexes::OF_UNITS);
    Ok(Written { totals: Totals(totals), strays })
}

/// Finds the rows that do not follow from the input, and the rules that the right rows would break.
pub fn check(topology: &Topology) -> Result<Vec<Finding>> {
    let mut tables = Tables::whole(topology, Mode::Check);
    let mut findings = Vec::new();
    areas::each(topology, |area, batch| {
        let (faults, ground) =
            (validate(&batch.model.complex, topology.job()), area.ground(Role::is_own, topology.job()));
        findings.extend(faults.into_iter().filter(|fault| ground.holds(fault.place.plan())).map(|fault| {
            Finding {
                kind: fault.kind,
                message: format!("the {} here {}", fault.kind, fault.rule),
                wkb: Some(wkb::point(fault.place)),
            }
        }));
        tables.put_area(area, batch)
    })?;
    findings.extend(tables.finish(rejected_rows(topology, ("true", vec![]))?).1);
    Ok(findings)
}
