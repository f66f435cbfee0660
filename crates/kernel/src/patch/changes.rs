//! Pairs the shapes of two models, and tells what becomes of each.

use super::trust::Trust;
use crate::base::grid::{Point, Point3};
use crate::base::groups::distinct;
use crate::base::rings::around;
use crate::figure::{Piece, Revision};
use crate::space::Polygon3;
use foldhash::HashMap;

/// How to find a stored row.
#[derive(Clone, Debug, PartialEq)]
pub enum Locator {
    /// It has this shape.
    Whole(Polygon3),
    /// It is a horizontal polygon that leaves the window, and one of its rings takes this step.
    Along([Point3; 2]),
}

/// What becomes of a stored row.
#[derive(Clone, Debug, PartialEq)]
pub enum Fate<T> {
    /// Nothing. It is listed for the sake of what it refers to.
    Kept,
    /// It goes.
    Removed,
    /// Its shape stays.
    Changed(T),
    /// Only its shape changes.
    Patched(Revision),
}

/// A row that must be stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Old<T> {
    /// Which.
    pub locator: Locator,
    /// What it holds besides its shape.
    pub facts: T,
    /// What becomes of it.
    pub fate: Fate<T>,
}

/// The change to one kind of row, each of which is a shape and some facts.
#[derive(Clone, Debug, PartialEq)]
pub struct Changes<T> {
    /// Those that were there.
    pub old: Vec<Old<T>>,
    /// Those that come.
    pub new: Vec<(Polygon3, T)>,
}

/// The positions of one thing among the old and among the new.
pub type Pair = [Option<usize>; 2];

/// What makes a shape the same in both models.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Shape(&'a Polygon3),
    /// The steps that a horizontal polygon takes along the rim.
    Rim(Vec<[Point3; 2]>),
}

impl Locator {
    /// A point of it.
    pub fn place(&self) -> Point {
        match self {
            Locator::Whole(shape) => shape.rings[0][0].plan(),
            Locator::Along([from, _]) => from.plan(),
        }
    }

    /// `None` if no part of the shape is sure to be stored as it stands.
    pub(super) fn of(shape: &Polygon3, trust: &Trust) -> Option<Locator> {
        if shape.corners().all(|corner| trust.is_inside(corner)) {
            return Some(Locator::Whole(shape.clone()));
        }
        let mut inside = steps(shape).filter(|step| step.iter().all(|&end| trust.is_inside(end)));
        inside.next().filter(|_| is_sheet(shape)).map(Locator::Along)
    }
}

fn steps(shape: &Polygon3) -> impl Iterator<Item = [Point3; 2]> {
    shape.rings.iter().flat_map(|ring| around(ring)).map(<[Point3; 2]>::from)
}

fn is_sheet(shape: &Polygon3) -> bool {
    shape.rings[0].len() > 2 && shape.is_horizontal()
}

/// The steps of a polygon along the rim.
pub fn rim_steps(shape: &Polygon3, trust: &Trust) -> Vec<[Point3; 2]> {
    distinct(steps(shape).filter(|step| step.iter().all(|&end| !trust.is_inside(end))))
}

/// Each shape once: the old ones in order, and then those that are only new.
pub fn pairs(shapes: [Vec<&Polygon3>; 2], trust: &Trust) -> Vec<Pair> {
    let identity = |shape| match if is_sheet(shape) { rim_steps(shape, trust) } else { Vec::new() } {
        rim if rim.is_empty() => Identity::Shape(shape),
        rim => Identity::Rim(rim),
    };
    let [old, new] = shapes;
    let mut pairs = Vec::from_iter((0..old.len()).map(|i| [Some(i), None]));
    let known = HashMap::from_iter(old.into_iter().map(identity).zip(0..));
    for (i, shape) in new.into_iter().enumerate() {
        match known.get(&identity(shape)) {
            Some(&twin) => pairs[twin] = [Some(twin), Some(i)],
            None => pairs.push([None, Some(i)]),
        }
    }
    pairs
}

impl<T: Clone + PartialEq> Changes<T> {
    /// A point of each row.
    pub fn places(&self) -> impl Iterator<Item = Point> {
        let new = self.new.iter().map(|(shape, _)| shape.rings[0][0].plan());
        self.old.iter().map(|old| old.locator.place()).chain(new)
    }

    pub(super) fn between(rows: [Vec<(Polygon3, T)>; 2], trust: &mut Trust) -> Self {
        let mut changes = Changes { old: Vec::new(), new: Vec::new() };
        for pair in pairs(rows.each_ref().map(|rows| rows.iter().map(|row| &row.0).collect()), trust) {
            changes.add([0, 1].map(|age| pair[age].map(|i| (&rows[age][i].0, &rows[age][i].1))), trust);
        }
        changes
    }

    /// Lists a row if it differs between the two models. Returns whether it does.
    pub(super) fn add(&mut self, versions: [Option<(&Polygon3, &T)>; 2], trust: &mut Trust) -> bool {
        let (shape, facts, fate) = match versions {
            [old, new] if old == new => return false,
            [Some(old), Some(new)] if old.0 == new.0 => (old.0, old.1, Fate::Changed(new.1.clone())),
            [Some((old, facts)), Some((new, new_facts))] => {
                self.patch(old, new, facts, trust);
                if facts != new_facts {
                    trust.doubt_the_change();
                }
                return true;
            }
            [Some((shape, facts)), None] => (shape, facts, Fate::Removed),
            [None, new] => {
                let (shape, facts) = new.expect("the two differ");
                require_whole(shape, trust);
                self.new.push((shape.clone(), facts.clone()));
                return true;
            }
        };
        require_whole(shape, trust);
        self.old.push(Old { locator: Locator::Whole(shape.clone()), facts: facts.clone(), fate });
        true
    }

    pub(super) fn shapes_that_come_or_go(&self) -> impl Iterator<Item = &Polygon3> {
        let gone = self.old.iter().filter_map(|old| match (&old.locator, &old.fate) {
            (Locator::Whole(shape), Fate::Removed) => Some(shape),
            _ => None,
        });
        gone.chain(self.new.iter().map(|(shape, _)| shape))
    }

    fn patch(&mut self, old: &Polygon3, new: &Polygon3, facts: &T, trust: &mut Trust) {
        let mut revision = Revision::default();
        revision.remove_polygon(old);
        revision.add_polygon(new);
        trust.require(revision.pieces().flat_map(Piece::corners));
        let gone = revision.gone.iter().find_map(Piece::segment).map(|it| Locator::Along([it.from, it.to]));
        match gone.or_else(|| Locator::of(old, trust)) {
            Some(locator) => {
                self.old.push(Old { locator, facts: facts.clone(), fate: Fate::Patched(revision) })
            }
            None => trust.doubt(revision.pieces().map(Piece::place)),
        }
    }
}

/// A horizontal polygon that has no twin along the rim has split or joined, as far as the window can tell.
fn require_whole(shape: &Polygon3, trust: &mut Trust) {
    if is_sheet(shape) && !shape.corners().all(|corner| trust.is_inside(corner)) {
        trust.doubt_the_change();
    } else {
        trust.require(shape.corners());
    }
}
