//! The ground on which a change is derived. All input is clipped to it, by a frame that follows its rim.

mod cover;
mod seeds;

pub use cover::{cover, cover_part};
pub use seeds::Seeds;

use crate::base::grid::{Interval, Point};
use crate::base::index::Bounds;
use crate::job::Job;
use crate::region::margin;
use geo::{BoundingRect, Intersects, Line, Rect};
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};
use std::collections::BTreeMap;

/// In margins: a result is trusted only this far inside the rim.
const GUARD: f64 = 8.0;

/// In margins: the room that a window first leaves around what it needs.
const FIRST_SLACK: f64 = 64.0;

/// In slacks: how far a window first grows where it cannot tell what it needs.
const FIRST_GUESS: i64 = 16;

/// In slacks.
const STRIP_LENGTH: i64 = 32;

/// Keeps the rim off the round numbers that walls stand on.
const LATTICE_OFFSET: i64 = 37;

/// Beyond all coordinates, and small enough for the exact predicates.
const FARTHEST: i64 = 1_050_000_000_000;

/// A union of boxes in plan, over a range of heights.
///
/// ```
/// use eabnof_kernel::{Bounds, Job, Needs, Point, Tolerance, Window};
///
/// let place = Bounds::at(Point { x: 0, y: 0 });
/// let mut window = Window::new(Job::unwatched(Tolerance::new(0.001).unwrap()));
/// assert!(window.grow(Needs::of([place])));
/// assert!(window.covers(place) && !window.grow(Needs::of([place])));
/// ```
#[derive(Clone)]
pub struct Window {
    /// They share no area.
    tiles: RTree<Rectangle<[f64; 2]>>,
    hull: Option<Bounds>,
    heights: Option<Interval>,
    margin: f64,
    slack: i64,
    /// How far it grows around the next doubt.
    guess: i64,
}

/// What a window must take in before its result can be trusted.
#[derive(Default)]
pub struct Needs {
    /// These must lie inside it.
    pub boxes: Vec<Bounds>,
    /// Around these it must grow, by an unknown distance.
    pub doubts: Vec<Bounds>,
    /// These must lie inside it too.
    pub heights: Vec<Interval>,
}

impl Needs {
    /// Only boxes.
    pub fn of(boxes: impl IntoIterator<Item = Bounds>) -> Needs {
        Needs { boxes: boxes.into_iter().collect(), ..Needs::default() }
    }

    /// Only doubts.
    pub fn around(places: impl IntoIterator<Item = Point>) -> Needs {
        Needs { doubts: places.into_iter().map(Bounds::at).collect(), ..Needs::default() }
    }
}

impl Window {
    /// An empty one.
    pub fn new(job: Job) -> Window {
        let margin = margin(job);
        Window {
            tiles: RTree::new(),
            hull: None,
            heights: None,
            margin,
            slack: (FIRST_SLACK * margin) as i64,
            guess: FIRST_GUESS * (FIRST_SLACK * margin) as i64,
        }
    }

    /// Takes in what it lacks of `needs`. Returns whether they asked for more than it had.
    pub fn grow(&mut self, needs: Needs) -> bool {
        let is_in_doubt = !needs.doubts.is_empty();
        let lacking = needs.boxes.into_iter().filter(|&bounds| !self.covers(bounds));
        let guesses = needs.doubts.into_iter().map(|place| place.grown(self.guess as f64));
        let wanted = hulls(lacking.chain(guesses), self.strip_length());
        for &bounds in &wanted {
            self.add(self.on_lattice(bounds.grown(self.slack as f64)));
        }
        if is_in_doubt {
            self.guess = (3 * self.guess).min(FARTHEST);
        }
        // What is in doubt may be connected above or below.
        let spans = needs.heights.into_iter().chain(is_in_doubt.then_some(Interval::UNBOUNDED));
        let spans = Vec::from_iter(spans.filter(|&span| !self.covers_heights(span)));
        for span in &spans {
            let span = span.grown(self.slack);
            self.heights = Some(self.heights.map_or(span, |heights| heights.union(span)));
        }
        !wanted.is_empty() || !spans.is_empty()
    }

    /// All heights, unless it has been told which it needs.
    pub fn heights(&self) -> Interval {
        self.heights.unwrap_or(Interval::UNBOUNDED)
    }

    /// Whether a range of heights lies inside, clear of its floor and its ceiling.
    pub fn covers_heights(&self, span: Interval) -> bool {
        let span = span.grown((GUARD * self.margin) as i64);
        self.heights.is_some_and(|heights| heights.union(span) == heights)
    }

    /// After a try that failed: leaves more room from now on, so that a change which runs far is caught up with.
    /// Returns whether there is any more to leave.
    pub fn loosen(&mut self) -> bool {
        self.slack *= 3;
        self.slack < FARTHEST
    }

    /// Whether a box lies inside, clear of the rim.
    pub fn covers(&self, bounds: Bounds) -> bool {
        self.remainder(bounds.grown(GUARD * self.margin)).is_empty()
    }

    /// Whether what lies in a box could touch the window, or snap to something in it.
    pub fn is_near(&self, bounds: Bounds) -> bool {
        self.tiles_near(bounds).next().is_some()
    }

    /// The same test for the sides of footprints. It is quick over the many that are far away.
    pub(crate) fn line_filter(&self) -> impl Fn(&Line) -> bool {
        let hull = self.hull.map(|hull| hull.grown(self.margin + 1.0));
        let hull = hull.map(|Bounds { min, max }| Rect::new(min.lengths(), max.lengths()));
        move |line| {
            hull.is_some_and(|hull| hull.intersects(&line.bounding_rect())) && {
                let [a, b] = [line.start, line.end].map(Point::nearest);
                self.tiles_near(Bounds::between(a, b)).any(|tile| {
                    let sides = tile.grown(self.margin).corners().map(|it| (b - a).cross(it - a).signum());
                    sides != [1; 4] && sides != [-1; 4]
                })
            }
        }
    }

    /// Boxes that make it up. They share no area.
    pub fn tiles(&self) -> impl Iterator<Item = Bounds> {
        self.tiles.iter().map(bounds_of)
    }

    /// Fewer boxes, around all input that is near it.
    pub fn surroundings(&self) -> Vec<Bounds> {
        hulls(self.tiles().map(|tile| tile.grown(self.margin)), 8 * self.strip_length())
    }

    /// The length of the boxes that follow a slanting line.
    pub fn strip_length(&self) -> i64 {
        STRIP_LENGTH * self.slack
    }

    /// As it was before the window was loosened.
    pub fn first_strip_length(&self) -> i64 {
        STRIP_LENGTH * (FIRST_SLACK * self.margin) as i64
    }

    /// Whether the middle of a segment that does not cross the rim is inside, or on the rim.
    pub(crate) fn holds_middle(&self, a: Point, b: Point) -> bool {
        let middle = [(a.x + b.x) as f64 / 2.0, (a.y + b.y) as f64 / 2.0];
        self.tiles.locate_in_envelope_intersecting(AABB::from_point(middle)).next().is_some()
    }

    /// The segments of its rim, each with the inside on its left.
    pub(crate) fn rim(&self) -> Vec<(Point, Point)> {
        let horizontal = self.tiles().flat_map(|Bounds { min, max }| {
            [(min.y, min.x, 1), (min.y, max.x, -1), (max.y, min.x, -1), (max.y, max.x, 1)]
        });
        let vertical = self.tiles().flat_map(|Bounds { min, max }| {
            [(max.x, min.y, 1), (max.x, max.y, -1), (min.x, min.y, -1), (min.x, max.y, 1)]
        });
        let horizontal = uncancelled(horizontal).map(|(y, ends)| ends.map(|x| Point { x, y }).into());
        let vertical = uncancelled(vertical).map(|(x, ends)| ends.map(|y| Point { x, y }).into());
        horizontal.chain(vertical).collect()
    }

    fn add(&mut self, bounds: Bounds) {
        self.hull = Some(self.hull.map_or(bounds, |hull| hull.union(bounds)));
        for tile in self.remainder(bounds) {
            self.tiles.insert(Rectangle::from_aabb(envelope(tile)));
        }
    }

    fn tiles_near(&self, bounds: Bounds) -> impl Iterator<Item = Bounds> {
        let near = bounds.grown(self.margin);
        let tiles = self.hull.filter(|hull| hull.meets(near));
        tiles
            .into_iter()
            .flat_map(move |_| self.tiles.locate_in_envelope_intersecting(envelope(near)))
            .map(bounds_of)
    }

    /// The parts of a box that lie outside.
    fn remainder(&self, bounds: Bounds) -> Vec<Bounds> {
        let mut rest = vec![bounds];
        for tile in self.tiles_near(bounds) {
            rest = rest.into_iter().flat_map(|piece| difference(piece, tile)).collect();
        }
        rest
    }

    fn on_lattice(&self, Bounds { min, max }: Bounds) -> Bounds {
        let down = |at: i64| (at - (at - LATTICE_OFFSET).rem_euclid(self.slack)).clamp(-FARTHEST, FARTHEST);
        let corner = |x, y| Point { x: down(x), y: down(y) };
        Bounds { min: corner(min.x, min.y), max: corner(max.x + self.slack, max.y + self.slack) }
    }
}

/// One box around all those whose centres share a square of this size.
pub fn hulls(boxes: impl IntoIterator<Item = Bounds>, size: i64) -> Vec<Bounds> {
    let mut hulls = BTreeMap::<[i64; 2], Bounds>::new();
    for bounds @ Bounds { min, max } in boxes {
        let square = [min.x.midpoint(max.x), min.y.midpoint(max.y)].map(|at| at.div_euclid(size));
        hulls.entry(square).and_modify(|hull| *hull = hull.union(bounds)).or_insert(bounds);
    }
    hulls.into_values().collect()
}

/// Takes the line, the place along it, and the change there in the number of sides that run forward.
/// Gives the line and the ends of each stretch on which opposite sides do not cancel.
fn uncancelled(steps: impl Iterator<Item = (i64, i64, i32)>) -> impl Iterator<Item = (i64, [i64; 2])> {
    let mut changes = BTreeMap::new();
    steps.for_each(|(line, place, change)| *changes.entry((line, place)).or_insert(0) += change);
    let mut forward = 0;
    let mut start = 0;
    changes.into_iter().filter(|(_, change)| *change != 0).filter_map(move |((line, place), change)| {
        let ends = if forward > 0 { [start, place] } else { [place, start] };
        let stretch = (forward != 0).then_some((line, ends));
        forward += change;
        start = place;
        stretch
    })
}

fn difference(whole: Bounds, hole: Bounds) -> Vec<Bounds> {
    let has_area = |Bounds { min, max }: &Bounds| min.x < max.x && min.y < max.y;
    let Some(cut) = whole.intersection(hole).filter(has_area) else { return vec![whole] };
    let rectangle = |x0, y0, x1, y1| Bounds { min: Point { x: x0, y: y0 }, max: Point { x: x1, y: y1 } };
    let pieces = [
        rectangle(whole.min.x, whole.min.y, cut.min.x, whole.max.y),
        rectangle(cut.max.x, whole.min.y, whole.max.x, whole.max.y),
        rectangle(cut.min.x, whole.min.y, cut.max.x, cut.min.y),
        rectangle(cut.min.x, cut.max.y, cut.max.x, whole.max.y),
    ];
    pieces.into_iter().filter(has_area).collect()
}

/// Exact, as coordinates are far below 2^53.
fn envelope(Bounds { min, max }: Bounds) -> AABB<[f64; 2]> {
    AABB::from_corners([min.x as f64, min.y as f64], [max.x as f64, max.y as f64])
}

fn bounds_of(tile: &Rectangle<[f64; 2]>) -> Bounds {
    let [min, max] = [tile.lower(), tile.upper()].map(|[x, y]| Point { x: x as i64, y: y as i64 });
    Bounds { min, max }
}
