//! From the stored input to every other row of a topology. Loads, rebuilds and checks all come this way.

mod input;
mod problems;
mod rows;

use crate::error::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::store::{Finding, Mode, Topology, schema, wkb};
use eabnof_kernel::{Footprint, Model, Watcher, batches, validate};
use input::Input;
use pgrx::iter::TableIterator;
use rows::Tables;

/// The kernel is given this many vertices at a time, where the footprints allow. That bounds its memory.
const BATCH_VERTICES: usize = 20_000;

/// How many units, volumes, faces, edges, nodes and problems a topology has.
pub struct Totals([i64; 6]);

impl Totals {
    pub fn row(self) -> TableIterator<'static, (i64, i64, i64, i64, i64, i64)> {
        TableIterator::once(self.0.into())
    }
}

/// Makes the derived tables follow from the input. Fails on any problem that involves `strict_source`.
pub fn write(topology: &Topology, strict_source: Option<i64>) -> Result<Totals> {
    let mut tables = Tables::open(topology, Mode::Write);
    let mut blocking = Vec::new();
    let input = Input::read(topology)?;
    each_batch(topology, &input, |model, problems| {
        let (fatal, reported): (Vec<_>, Vec<_>) =
            problems.into_iter().partition(|p| strict_source.is_some_and(|id| p.involves(id)));
        blocking.extend(fatal);
        // Once the call is bound to fail, the other batches are derived only to count their problems.
        if blocking.is_empty() {
            tables.put(model, &input, &reported);
        }
    })?;
    if !blocking.is_empty() {
        return Err(Error::Problems { topology: topology.schema.clone(), problems: gravest(blocking) });
    }
    let totals = tables.finish(&input).0;
    schema::build_indexes(topology);
    Ok(Totals(totals))
}

/// Finds the rows that do not follow from the input, and the rules that the right rows would break.
pub fn check(topology: &Topology) -> Result<Vec<Finding>> {
    let mut tables = Tables::open(topology, Mode::Check);
    let mut findings = Vec::new();
    let input = Input::read(topology)?;
    each_batch(topology, &input, |model, problems| {
        tables.put(model, &input, &problems);
        findings.extend(validate(&model.complex, topology.job()).into_iter().map(|fault| Finding {
            kind: fault.kind,
            message: format!("the {} here {}", fault.kind, fault.rule),
            wkb: Some(wkb::point(fault.place)),
        }));
    })?;
    findings.extend(tables.finish(&input).1);
    Ok(findings)
}

fn each_batch(topology: &Topology, input: &Input, mut take: impl FnMut(&Model, Vec<Problem>)) -> Result<()> {
    let (mut done, total) = (0, Some(input.footprints.len()));
    topology.progress.count(done, total);
    for batch in batches(&input.footprints, BATCH_VERTICES, topology.job()) {
        let footprints: Vec<&Footprint> = batch.iter().map(|&i| &input.footprints[i]).collect();
        let model = eabnof_kernel::derive(&footprints, topology.job())?;
        topology.progress.stage("storing");
        take(&model, problems::of_batch(&model, input, &batch));
        done += batch.len();
        topology.progress.count(done, total);
    }
    Ok(())
}

/// One error has one SQLSTATE: the overlaps if there are any, the largest first.
fn gravest(mut problems: Vec<Problem>) -> Vec<Problem> {
    if problems.iter().any(|problem| problem.kind == Kind::Overlap) {
        problems.retain(|problem| problem.kind == Kind::Overlap);
    }
    let volume = |problem: &Problem| problem.rival.as_ref().map_or(0.0, |rival| rival.1);
    problems.sort_by(|a, b| volume(b).total_cmp(&volume(a)));
    problems
}
