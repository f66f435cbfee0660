//! What every stage is run with, and the ways in which it can fail.

use crate::base::grid::Point;
use crate::base::tolerance::Tolerance;
use crate::limits::{MOST_FACES, MOST_STRIP_WORK};
use std::cmp::Ordering;
use std::fmt;

const STEPS_PER_CHECK: u32 = 1024;

/// A sort of so many items needs no check for a cancel.
const QUICKLY_SORTED: usize = 100_000;

/// Follows long work. Either method may unwind to cancel it: the kernel holds nothing but memory.
pub trait Watcher {
    /// A stage begins.
    fn stage(&self, _name: &'static str) {}
    /// Called very often, from every long loop.
    fn check_cancel(&self) {}
}

impl Watcher for () {}

/// The settings of one run.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// Gaps and overlaps thinner than this are snapped shut.
    pub tolerance: Tolerance,
    /// Who follows the run.
    pub watcher: &'a dyn Watcher,
}

impl Job<'_> {
    /// A run that nobody follows.
    pub fn unwatched(tolerance: Tolerance) -> Job<'static> {
        Job { tolerance, watcher: &() }
    }

    /// Gives the watcher a chance to cancel.
    pub fn check_cancel(self) {
        self.watcher.check_cancel();
    }

    /// The same items, with a check for a cancel now and then.
    pub fn cancellable<I: IntoIterator>(self, items: I) -> impl Iterator<Item = I::Item> {
        let mut step = self.occasional_check();
        items.into_iter().inspect(move |_| step())
    }

    /// An unstable sort, for what may be millions of items.
    pub(crate) fn sort_by<T>(self, items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
        if items.len() <= QUICKLY_SORTED {
            return items.sort_unstable_by(order);
        }
        let mut step = self.occasional_check();
        items.sort_unstable_by(|a, b| {
            step();
            order(a, b)
        });
    }

    /// The items in order, each once. There may be millions.
    pub(crate) fn distinct<T: Ord>(self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(self.cancellable(items));
        self.sort_by(&mut items, T::cmp);
        items.dedup();
        items
    }

    /// For steps that take less time than a check.
    fn occasional_check(self) -> impl FnMut() {
        let mut steps = 0_u32;
        move || {
            steps = steps.wrapping_add(1);
            if steps.is_multiple_of(STEPS_PER_CHECK) {
                self.check_cancel();
            }
        }
    }
}

/// Input that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The sides cross too often; the count ran out at this place.
    TooManyCrossings(Point),
    /// Too many corners lie within the tolerance of other corners or sides.
    TooManyNearMisses(Point),
    /// Footprints and their intervals cut each other into too many pieces.
    TooManyPieces {
        /// Where the count ran out.
        place: Point,
        /// How many there may be.
        limit: usize,
    },
    /// Too many pairs of footprints of one level claim the same space.
    TooManyRivalries {
        /// Where the count ran out.
        place: Point,
        /// How many there may be.
        limit: usize,
    },
    /// So many loose faces hang together, around this place.
    TooManyFaces(Point, usize),
    /// Sides run all along the rim of a window, near this place. A larger window will do.
    CrowdedRim(Point),
    /// The two mouths of a tube have so many corners, and one is at this place.
    TooManyCorners(Point, [usize; 2]),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (what, place) = match *self {
            Error::TooManyCrossings(place) => ("the lines or faces cross each other too often".into(), place),
            Error::TooManyNearMisses(place) => {
                ("too many corners lie within the tolerance of others".into(), place)
            }
            Error::CrowdedRim(place) => ("sides lie all along the rim of a window".into(), place),
            Error::TooManyPieces { place, limit } => (
                format!("the footprints and their heights make more than the limit of {limit} pieces"),
                place,
            ),
            Error::TooManyRivalries { place, limit } => {
                (format!("more than the limit of {limit} pairs of footprints overlap"), place)
            }
            Error::TooManyFaces(place, count) => {
                (format!("{count} faces, past the limit of {MOST_FACES}, hang together"), place)
            }
            Error::TooManyCorners(place, [a, b]) => (
                format!("the mouths have {a} times {b} corners, past the limit of {MOST_STRIP_WORK},"),
                place,
            ),
        };
        let [x, y] = place.lengths();
        write!(f, "{what} near POINT ({x} {y})")
    }
}

impl std::error::Error for Error {}
