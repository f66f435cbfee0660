//! Plans a change inside a window around it: see [`eabnof_kernel::patch`].
//!
//! The window grows until the kernel trusts its patch, and the stored rows are as that patch expects them.

mod batches;
mod complex;
mod locking;
mod lookup;
mod overlay;
mod surroundings;
mod units;

use super::found::Found;
use super::settings::vertices_at_once;
use super::threads::{self, Task};
use crate::change::ChangeSet;
use crate::change::delta::Delta;
use crate::change::input::InputRow;
use crate::error::{Error, Result};
use crate::store::ids::Drawn;
use crate::store::{Name, Topology};
use batches::Batches;
use eabnof_kernel::patch::Comparison;
use eabnof_kernel::{Bounds, Job, Model, Needs, Point, Seeds, Window, derive_within};
use pgrx::debug1;
use surroundings::Surroundings;
use units::Units;

/// A window with fewer vertices is derived before a thread would have started.
const WORTH_A_THREAD: usize = 150;

/// A delta, with what must stay as it is until the commit.
pub struct Plan {
    pub delta: Delta,
    pub window: Window,
    /// The boxes of the large figures that it has read all of.
    pub surveyed: Vec<Bounds>,
}

/// A place where the stored rows are not as a patch expects them.
pub struct Misfit(pub Point);

/// Returns whether windows could do it all. If not, some deltas may have been given.
pub fn plan(topology: &Topology, changes: ChangeSet, take: &mut dyn FnMut(Delta)) -> Result<bool> {
    topology.lock_names(changes.gone.iter().chain(&changes.came).map(|row| &row.name))?;
    let mut batches = Batches::new(changes);
    topology.db.in_a_row(|| {
        while batches.advance(topology) {
            let ids = Drawn::default();
            match locking::locked_plan(topology, || grow(topology, &batches, &ids))? {
                Some(delta) => take(delta),
                None => return Ok(false),
            }
        }
        Ok(true)
    })
}

/// `None` if it takes all the input to tell.
fn grow(topology: &Topology, batches: &Batches, ids: &Drawn) -> Result<Option<Plan>> {
    let job = topology.job();
    let mut around = Surroundings::new(topology, batches)?;
    let seeds = around.seeds();
    let mut window = seeds.window(job);
    loop {
        around.read(&window)?;
        if around.vertices() > vertices_at_once() {
            return Ok(None);
        }
        let parts = Vec::from_iter(around.input.rows.iter().map(|row| &row.part));
        // Bodies hang together one after another, so all of them must be read before the first try.
        if window.grow(seeds.needs(&parts, &window, job)) && around.has_bodies() {
            continue;
        }
        around.read(&window)?;
        let needs = match try_window(topology, &around, &seeds, &window, ids)? {
            Ok((delta, surveyed)) => return Ok(Some(Plan { delta, window, surveyed })),
            Err(Shortfall::Needs(needs)) => needs,
            Err(Shortfall::Bodies(names, needs)) => {
                around.required.extend(names);
                window.grow(needs);
                continue;
            }
            Err(Shortfall::Misfit(Misfit(place))) if !around.is_inside(&window) => Needs::around([place]),
            // No frame cuts anything, so the stored rows are at fault. A load mends them.
            Err(Shortfall::Misfit(_)) if topology.is_exclusive => return Ok(None),
            Err(Shortfall::Misfit(_)) => {
                let message =
                    format!("topology {} lacks a face or another row near this edit", topology.schema);
                return Err(Error::Damaged { message, hint: "Call eabnof.rebuild." });
            }
        };
        if !window.grow(needs) || !window.loosen() {
            return Ok(None);
        }
    }
}

/// Why a window will not do.
enum Shortfall {
    Needs(Needs),
    /// It has passed over bodies of these units, and may lack more.
    Bodies(Vec<Name>, Needs),
    Misfit(Misfit),
}

/// The old or the new parts near a window.
struct Age<'a>(Vec<&'a InputRow>, usize);

impl Task for Age<'_> {
    fn vertices(&self) -> usize {
        self.1
    }
}

fn try_window(
    topology: &Topology,
    around: &Surroundings,
    seeds: &Seeds,
    window: &Window,
    ids: &Drawn,
) -> Result<std::result::Result<(Delta, Vec<Bounds>), Shortfall>> {
    let job = topology.job();
    let rows = around.versions(seeds, window);
    let ages = [0, 1].map(|age| Vec::from_iter(rows.iter().filter_map(|versions| versions[age])));
    let [old, new] = match derive_both(topology, &ages, around.vertices(), window) {
        Err(Error::Kernel(eabnof_kernel::Error::CrowdedRim(place))) => {
            return Ok(Err(Shortfall::Needs(Needs::around([place]))));
        }
        models => models?,
    };
    debug1!(
        "a window of {} boxes has {} parts and {} faces",
        window.tiles().count(),
        rows.len(),
        new.complex.faces.len()
    );
    let versions = Vec::from_iter(rows.iter().map(|rows| rows.map(|row| row.map(|row| &row.part))));
    let mut comparison = Comparison::new(&versions, [&old, &new], window, job);
    let mut units = Units::read(topology, &around.input, &comparison.patch, &new);
    let lacking = units.require(&mut comparison, around, &ages[1])?;
    if !lacking.is_empty() {
        return Ok(Err(Shortfall::Bodies(lacking, comparison.needs().unwrap_or_default())));
    }
    let heights = overlay::Heights::read(topology, &ages[0], &old, &mut comparison);
    if let Some(needs) = comparison.needs() {
        return Ok(Err(Shortfall::Needs(needs)));
    }

    let patch = comparison.patch;
    let found = Found::of(&around.input, &ages[1], new, |unit| units.whole.contains(&unit), job);
    let mut draft = lookup::Draft::new(topology, window, ids);
    let written = units
        .add_rows(&mut draft, &patch, &found)
        .and_then(|()| complex::add_rows(&mut draft, &patch, &units.ids))
        .and_then(|()| overlay::add_rows(&mut draft, &patch, &units.ids));
    heights.add_rows(&mut draft, &ages[1], &found.model);
    Ok(written.map(|()| (draft.delta, draft.surveyed)).map_err(Shortfall::Misfit))
}

fn derive_both(
    topology: &Topology,
    ages: &[Vec<&InputRow>; 2],
    vertices: usize,
    window: &Window,
) -> Result<[Model; 2]> {
    let derive = |Age(rows, _): &Age, job: Job| {
        Ok(derive_within(&Vec::from_iter(rows.iter().map(|row| &row.part)), window, job)?)
    };
    let [old, new] = ages.clone().map(|rows| Age(rows, vertices / 2));
    if vertices < WORTH_A_THREAD {
        return Ok([derive(&old, topology.job())?, derive(&new, topology.job())?]);
    }
    let mut models = Vec::new();
    threads::in_order(topology, [Ok(old), Ok(new)].into_iter(), derive, |_, model| models.push(model))?;
    Ok(models.try_into().expect("each age has a model"))
}
