//! The one path from changed input to every other row of a topology. Loads, edits, splits, rebuilds and checks all take it:
//!
//! ```text
//! ChangeSet -> plan (reads, calls the kernel) -> Delta -> judge -> apply (writes)
//! ```
//!
//! A large change goes through the steps a part at a time.

mod apply;
pub mod cells;
mod delta;
mod input;
pub mod judge;
mod plan;
pub mod problems;
mod set;

pub use input::{InputRow, part};
pub use judge::Policy;
pub use plan::define_settings;
pub use set::ChangeSet;

use crate::error::Result;
use crate::store::{Finding, Mode, Topology, pending};
use apply::Applier;
use judge::Judge;

/// Makes the derived rows follow a change that the stored input already shows. Fails on what `policy` bars at once,
/// and has the commit look again at what it bars then.
pub fn run(topology: &Topology, changes: ChangeSet, policy: Policy) -> Result<()> {
    pending::holding(&topology.db, || {
        let mut judge = Judge::new(topology, policy);
        let mut applier = Applier::new(topology);
        plan::plan(topology, changes, Mode::Plan, &mut |mut delta| {
            judge.hear(std::mem::take(&mut delta.problems), delta.is_an_area);
            // Once the call is bound to fail, the rest is planned only to count its problems.
            if !judge.is_lost() {
                applier.apply(delta);
            }
        })?;
        judge.decide()?;
        applier.finish();
        Ok(())
    })
}

/// What a rebuild would write, and the rules that the right rows would break.
pub fn check(topology: &Topology) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    plan::plan(topology, ChangeSet::everything(), Mode::Check, &mut |delta| {
        findings.extend(delta.faults);
        findings.extend(delta.tables.into_iter().flat_map(|table| Finding::all(topology, table)));
    })?;
    Ok(findings)
}
