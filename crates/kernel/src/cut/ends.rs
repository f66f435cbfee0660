//! Leads the ends of a line to the outline, where they stop just short of it.
//!
//! The overlay itself binds an end that is within the tolerance. One that was snapped to the stored shape
//! of the unit can be further from its given sides, as far as snapping has moved those.

use super::BadCut;
use crate::base::grid::{Point, to_length};
use crate::input::Footprint;
use crate::job::Job;
use crate::plan::{Overlay, foot};
use geo::{Coord, Line, Vector2DOps};

/// An end may go on along its line by so many tolerances.
const OVERSHOOT: f64 = 3.0;

/// Gives another place for an end that is inside.
type Remedy<'a> = &'a dyn Fn(End, &Overlay) -> Coord;

#[derive(Clone, Copy)]
pub enum End {
    First,
    Last,
}

impl End {
    pub const BOTH: [End; 2] = [End::First, End::Last];

    pub fn index(self, line: &[Coord]) -> usize {
        match self {
            End::First => 0,
            End::Last => line.len() - 1,
        }
    }

    /// A little further along the line.
    pub fn prolonged(self, line: &[Coord], job: Job) -> Coord {
        let end = line[self.index(line)];
        let before = match self {
            End::First => line[1],
            End::Last => line[line.len() - 2],
        };
        end + (end - before).try_normalize().unwrap_or_default() * (OVERSHOOT * job.tolerance.length())
    }
}

/// The line with no end inside the footprints, and its overlay with them.
pub fn lay_over(
    footprints: &[&Footprint],
    given: &[Coord],
    job: Job,
) -> Result<(Vec<Coord>, Overlay), BadCut> {
    let prolong = |end: End, _: &Overlay| end.prolonged(given, job);
    let pull = |end: End, overlay: &Overlay| onto_outline(given[end.index(given)], overlay, job);
    let remedies: [Remedy; 2] = [&prolong, &pull];
    let mut remedies = remedies.into_iter();
    let mut line = given.to_vec();
    loop {
        let overlay = Overlay::new(footprints, &line, job)?;
        let inner = inner_ends(&line, &overlay);
        let Some(first) = inner.first() else { return Ok((line, overlay)) };
        let remedy = remedies.next().ok_or(BadCut::EndsInside(given[first.index(given)]))?;
        for end in inner {
            line[end.index(given)] = remedy(end, &overlay);
        }
    }
}

pub fn is_closed(line: &[Coord], overlay: &Overlay) -> bool {
    overlay.snapped(line[0]) == overlay.snapped(line[line.len() - 1])
}

/// Those that have footprints all around them.
fn inner_ends(line: &[Coord], overlay: &Overlay) -> Vec<End> {
    let is_inside = |end: &End| {
        let point = overlay.snapped(line[end.index(line)]);
        let mut edges =
            overlay.plan.edges.iter().filter(|edge| overlay.ends(edge).map(Some).contains(&point));
        edges.all(|edge| edge.left.is_some() && edge.right.is_some())
    };
    End::BOTH.into_iter().filter(|end| !is_closed(line, overlay) && is_inside(end)).collect()
}

/// The nearest point of the outline, if a snap could span the gap; or else the end itself.
fn onto_outline(end: Coord, overlay: &Overlay, job: Job) -> Coord {
    let side = |[a, b]: [Point; 2]| Line::new(a.lengths(), b.lengths());
    let gap = |place: &Coord| (*place - end).magnitude();
    let feet = job.cancellable(overlay.outline()).map(|ends| foot(end, side(ends)));
    let near = feet.filter(|foot| gap(foot) <= to_length(job.tolerance.leash()));
    near.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(end)
}
