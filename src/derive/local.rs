//! Derives only what an edit changes.
//!
//! Snaps can pass from neighbour to neighbour, so no fixed distance bounds an edit. The kernel runs
//! on a window around it, and digests tell which units come out otherwise than they are stored.
//! If all units near those come out as stored, the effects end there, and only the rows of the
//! changed units are written. If some could not be compared, the window grows.

use super::batch::Batch;
use super::input::{Input, InputRow};
use super::part::{Part, StoredUnits};
use super::problems::rejected_rows;
use super::rows::Tables;
use super::settings;
use super::threads::{self, Task};
use super::window::Window;
use crate::error::{Error, Result};
use crate::problem::Problem;
use crate::store::{Mode, Name, Sync, Topology, tables};
use eabnof_kernel::{Division, Extent, Id, Job, Region, Sizes, Unit, UnitPart};
use std::collections::BTreeSet;

/// The edited units; their neighbours, which mostly change with them; and those that show the change has ended.
const RINGS: usize = 3;

/// Stands for the id of a mark: a row that shows where and whose a change is, and is no input.
const MARK: i64 = i64::MIN;

/// Is shown the units that are about to be written, and the problems that they will have.
pub type Inspector<'a> = &'a mut dyn FnMut(&BTreeSet<&Name>, Vec<&Problem>);

/// Rows that no others in the window can affect.
struct Clusters<'a> {
    rows: Vec<&'a InputRow>,
    vertices: usize,
}

impl Task for Clusters<'_> {
    fn vertices(&self) -> usize {
        self.vertices
    }
}

/// What a try leaves to do.
#[derive(Default)]
struct Rest {
    marks: Vec<InputRow>,
    /// Whether some changes ran into the rim of the window. Otherwise, a rival came between.
    reached_rim: bool,
}

/// `changes` are the rows that have left the input, and those that have joined it.
pub fn update(topology: &Topology, changes: Vec<InputRow>, inspect: Inspector) -> Result<()> {
    topology.lock_names(changes.iter().map(|row| &row.name))?;
    let (db, mut marks, mut widenings) = (&topology.db, changes, 0_u32);
    while !marks.is_empty() {
        // The first widening comes from the marks alone. A change that runs far is caught up with by doubling.
        let rings = RINGS << widenings.saturating_sub(1).min(20);
        let rest = db.in_a_row(|| db.as_of_now(|| try_window(topology, marks, rings, inspect)))?;
        (marks, widenings) = (rest.marks, widenings + u32::from(rest.reached_rim));
    }
    Ok(())
}

/// Writes all rows of `problem` again, after a source has been renamed.
pub fn update_problems(topology: &Topology) -> Result<()> {
    update_rejected(
        topology,
        topology.rows("SELECT id FROM @topology@.input_rejected", vec![], |row| row.get(0)),
    )?;
    let at_fault = "(level, unit) IN (SELECT level, unit FROM @topology@.problem WHERE rejected_id IS NULL)";
    update(topology, InputRow::read(topology, (at_fault, vec![]))?, &mut |_, _| ())
}

/// Lists the rows of `input_rejected` that have come, in place of those that have gone.
pub fn update_rejected(topology: &Topology, ids: Vec<i64>) -> Result<()> {
    if ids.is_empty() {
        return Ok(());
    }
    let mut problems = Sync::open(
        topology,
        &tables::PROBLEM,
        ("rejected_id = ANY ($1)", vec![ids.clone().into()]),
        Mode::Write,
    );
    problems.put(rejected_rows(topology, ("id = ANY ($1)", vec![ids.into()]))?);
    problems.finish();
    Ok(())
}

fn try_window(topology: &Topology, marks: Vec<InputRow>, rings: usize, inspect: Inspector) -> Result<Rest> {
    let Window { rows, complete } = Window::around(topology, &marks, rings)?;
    // With the marks among them, what a vanished part touched stays in one batch.
    let marks = marks.into_iter().map(|mark| InputRow { id: MARK, ..mark });
    let input = Input::new(topology, rows.into_values().chain(marks).collect())?;
    let mut all = Rest::default();
    let marked = split(&input, topology.job()).filter(|it| it.rows.iter().any(|row| row.id == MARK));
    let derive = |clusters: &Clusters, job: Job| {
        Batch::derive(
            &input,
            &Vec::from_iter(clusters.rows.iter().copied().filter(|row| row.id != MARK)),
            job,
        )
    };
    let mut done = 0;
    topology.progress.count(done, Some(input.rows.len()));
    threads::in_order(topology, marked.map(Ok), derive, |Clusters { rows, .. }, batch| {
        let rest = try_batch(topology, &input, rows, &batch, &complete, inspect)?;
        all.marks.extend(rest.marks);
        all.reached_rim |= rest.reached_rim;
        done += rows.len();
        topology.progress.count(done, Some(input.rows.len()));
        Ok(())
    })?;
    Ok(all)
}

fn split<'a>(input: &'a Input, job: Job<'a>) -> impl Iterator<Item = Clusters<'a>> {
    let extents = input.rows.iter().map(|row| Extent::new(&row.part, row.part.unit().rank.into(), job));
    let division = Division::new(extents.collect(), Sizes { most: usize::MAX, ..settings::sizes() }, job);
    Vec::from_iter(division.areas()).into_iter().map(move |area| {
        let window = division.window(area, job);
        let rows = window.parts.iter().map(|(part, _)| &input.rows[part.index()]).collect();
        Clusters { rows, vertices: window.vertices }
    })
}

fn try_batch(
    topology: &Topology,
    input: &Input,
    rows: &[&InputRow],
    batch: &Batch,
    complete: &BTreeSet<Name>,
    inspect: Inspector,
) -> Result<Rest> {
    let stored = StoredUnits::read(topology, rows);
    // A unit that has closed up altogether has no digest to go by.
    let differs =
        |unit: Unit| batch.digests.get(&unit).is_none_or(|&digest| Some(digest) != stored.digest(unit));
    let changes =
        rows.iter().filter(|row| row.id == MARK || complete.contains(&row.name) && differs(row.part.unit()));
    let changed = BTreeSet::from_iter(changes.map(|row| row.part.unit()));

    let own = || rows.iter().copied().filter(|row| changed.contains(&row.part.unit()));
    let again = |reached_rim| Ok(Rest { marks: own().cloned().collect(), reached_rim });
    let region = Region::around(own().map(|row| &row.part), topology.job());
    let mut meets = region.meets();
    if rows.iter().any(|row| !complete.contains(&row.name) && meets(&row.part)) {
        return again(true);
    }

    let (region, names) = (region.merged(topology.job()), BTreeSet::from_iter(own().map(|row| &row.name)));
    let is_current = match grouped(topology, rows, &changed) {
        Some(units) => {
            let held = || rows.iter().filter(|row| units.contains(&row.part.unit()));
            let ground = Region::around(held().map(|row| &row.part), topology.job()).merged(topology.job());
            topology.lock_ground(&ground, &held().map(|row| &row.name).collect())?
        }
        None => topology.lock_ground(&region, &names)?,
    };
    if !is_current {
        return if topology.db.keeps_its_snapshot() { Err(Error::Outdated) } else { again(false) };
    }
    let problems = batch.problems.iter().filter(|(units, _)| changed.contains(&units[0]));
    inspect(&names, problems.map(|(_, problem)| problem).collect());

    let mut tables =
        Tables::part(topology, Part::new(changed, names.into_iter().cloned().collect(), stored, region));
    tables.put_part(input, batch)?;
    tables.finish(Vec::new());
    Ok(Rest::default())
}

/// The changed units, with all that have a body or lie near one, if any is both. Two edits of one group
/// must not pass each other, even where they write different rows.
fn grouped(topology: &Topology, rows: &[&InputRow], changed: &BTreeSet<Unit>) -> Option<BTreeSet<Unit>> {
    let parts = || rows.iter().map(|row| &row.part);
    let mut meets = Region::around(parts().filter(|part| part.body().is_some()), topology.job()).meets();
    let units = BTreeSet::from_iter(parts().filter(|part| meets(part)).map(UnitPart::unit));
    (!units.is_disjoint(changed)).then(|| &units | changed)
}
