//! The one place that decides which problems block a call or a commit. It compares facts, never messages.

mod commit;
mod older;

pub use commit::at_commit;
pub use older::{OlderBadRows, OlderOfCells};

use super::delta::Problems;
use super::problems::{self, found_row};
use crate::error::{Error, Result};
use crate::problem::{Kind, Problem};
use crate::source::Source;
use crate::store::{Topology, Value};
use std::collections::HashMap;

/// Which problems a change may not leave.
#[derive(Clone, Copy)]
pub enum Policy<'a> {
    /// All are listed, and none blocks.
    Report,
    /// It may add or enlarge none. An overlap, or a unit outside its parent, may stand until the commit.
    Edit,
    /// It may add none, even until the commit.
    CatchUp,
    /// None may involve this source, and no body of another may be left out because of it.
    /// By the commit, it may have put no unit outside its parent.
    Load(&'a Source),
    /// By the commit, it may have put no unit outside its parent.
    Unload,
    /// By the commit, no unit of this level may lie outside its parent.
    Contain(&'a str),
}

/// When a problem blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Allowed,
    RefusedAtCommit,
    Refused,
}

pub struct Judge<'a> {
    topology: &'a Topology,
    policy: Policy<'a>,
    /// Those that were there before the change, of all that it has heard of.
    before: Vec<Problem>,
    /// Those that are there now. One that a later delta has taken away leaves a gap.
    after: Vec<Option<Problem>>,
    /// The places in `after`, by digest.
    places: HashMap<u128, Vec<usize>>,
    is_lost: bool,
}

impl Policy<'_> {
    fn verdict(self, problem: &Problem, is_new: bool) -> Verdict {
        let is_stray = problem.kind == Kind::OutsideParent;
        let (is_barred, may_wait) = match self {
            Policy::Report => (false, false),
            Policy::Edit => (is_new, problem.pending_rival().is_some()),
            Policy::CatchUp => (is_new, false),
            Policy::Load(source) => (
                problem.involves(source.id) || is_new && (is_stray || problem.kind == Kind::Unresolved),
                is_stray,
            ),
            Policy::Unload => (is_stray && is_new, true),
            Policy::Contain(level) => (is_stray && problem.row.level == level, true),
        };
        match (is_barred, may_wait) {
            (false, _) => Verdict::Allowed,
            (true, true) => Verdict::RefusedAtCommit,
            (true, false) => Verdict::Refused,
        }
    }
}

impl<'a> Judge<'a> {
    pub(super) fn new(topology: &'a Topology, policy: Policy<'a>) -> Self {
        let mut judge = Judge {
            topology,
            policy,
            before: Vec::new(),
            after: Vec::new(),
            places: HashMap::new(),
            is_lost: false,
        };
        // A load is refused for its source's older problems too, which the plan need not come across.
        if let Policy::Load(source) = policy {
            let standing =
                problems::stored(topology, ("$1 IN (source_id, other_source_id)", vec![source.id.into()]));
            judge.before.clone_from(&standing);
            standing.into_iter().for_each(|problem| judge.add(problem));
        }
        judge
    }

    /// If no later delta can take these back, it may know at once that the change fails.
    pub(super) fn hear(&mut self, Problems { before, after }: Problems, is_final: bool) {
        if matches!(self.policy, Policy::Report) {
            return;
        }
        self.is_lost |= is_final && after.iter().any(|it| self.policy.verdict(it, false) == Verdict::Refused);
        for problem in before {
            match self.places.get_mut(&digest(&problem)).and_then(Vec::pop) {
                Some(place) => self.after[place] = None,
                None => self.before.push(problem),
            }
        }
        after.into_iter().for_each(|problem| self.add(problem));
    }

    pub(super) fn is_lost(&self) -> bool {
        self.is_lost
    }

    /// Fails on what is refused, and has the commit look at what may stand until then.
    pub(super) fn decide(self) -> Result<()> {
        let mut after = Vec::from_iter(self.after.into_iter().flatten());
        after.sort_by(Problem::by_name);
        let predecessors = older::predecessors(self.topology, self.before, &after);
        let mut refused = Vec::new();
        let mut pending = Vec::new();
        for (problem, predecessor) in after.into_iter().zip(predecessors) {
            let former = predecessor.as_ref().and_then(Problem::size);
            let is_new = predecessor.is_none() || older::has_grown(self.topology, former, &problem);
            match self.policy.verdict(&problem, is_new) {
                Verdict::Allowed => {}
                Verdict::RefusedAtCommit => pending.push((problem, former.filter(|_| is_new))),
                Verdict::Refused => refused.push(problem),
            }
        }
        let function = if let Policy::Load(source) = self.policy { source.kind.loader() } else { "track" };
        Error::unless_empty(&self.topology.schema, function, refused)?;
        commit::check_units_later(self.topology, &pending);
        Ok(())
    }

    fn add(&mut self, problem: Problem) {
        self.places.entry(digest(&problem)).or_default().push(self.after.len());
        self.after.push(Some(problem));
    }
}

/// Takes the problems that an edit has added to the cells of loose faces.
pub fn judge_cells(topology: &Topology, policy: Policy, added: Vec<older::Rejected>) -> Result<()> {
    match policy {
        Policy::Report => {}
        Policy::Edit => commit::check_cells_later(topology, &added),
        _ => Error::unless_empty(
            &topology.schema,
            "track",
            added.into_iter().map(|(_, problem)| problem).collect(),
        )?,
    }
    Ok(())
}

fn digest(problem: &Problem) -> u128 {
    Value::digest(&found_row(problem))
}
