//! Where a change of the input begins: the first window, and what it is sure to need.

use super::{Needs, Window, cover, cover_part};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Interval, Point};
use crate::base::groups::{Groups, distinct, odd};
use crate::base::id::IdVec;
use crate::base::index::{Bounds, SpatialIndex};
use crate::input::UnitPart;
use crate::job::Job;
use crate::region::margin;
use crate::space::{Box3, BoxIndex, Hull};
use geo::LinesIter;
use std::cell::LazyCell;

/// The segments and the bodies that come or go.
#[derive(Default)]
pub struct Seeds {
    /// Each set encloses ground on which something changes.
    loops: Vec<Vec<[Point; 2]>>,
    /// Those of them that are sides of footprints.
    sides: Vec<[Point; 2]>,
    bodies: Vec<UnitPart>,
    /// Where space changes hands. A side that comes or goes can move the walls of any storey.
    heights: Vec<Interval>,
}

impl Seeds {
    /// A part comes or goes.
    pub fn add(&mut self, part: &UnitPart) {
        self.heights.push(Interval::UNBOUNDED);
        self.add_ground(part);
    }

    fn add_ground(&mut self, part: &UnitPart) {
        let segments = part.segments();
        match part {
            UnitPart::Footprint(_) => self.sides.extend(&segments),
            UnitPart::Body(_) => self.bodies.push(part.clone()),
        }
        self.loops.push(segments);
    }

    /// A part takes the place of another of the same unit. If only its heights or only its outline differ, only the difference counts.
    pub fn replace(&mut self, former: &UnitPart, part: &UnitPart) {
        let pair = former.footprint().zip(part.footprint());
        if let Some((old, new)) = pair.filter(|(old, new)| old.shape == new.shape) {
            let ends = old.intervals.iter().chain(&new.intervals).flat_map(|span| [span.bottom, span.top]);
            let swept = odd(ends).into_iter().map(Interval::at).reduce(Interval::union);
            self.heights.push(swept.unwrap_or(part.span()));
            return self.add_ground(part);
        }
        self.heights.push(Interval::UNBOUNDED);
        let Some((old, new)) = pair.filter(|(old, new)| old.intervals == new.intervals) else {
            self.add(former);
            return self.add(part);
        };
        // As given, since a difference below the grid can still move a pinned crossing.
        let given = old.shape.lines_iter().chain(new.shape.lines_iter()).map(|line| {
            let [a, b] = [line.start, line.end].map(|end| [end.x.to_bits(), end.y.to_bits()]);
            [a.min(b), a.max(b)]
        });
        let on_grid = |[x, y]: [u64; 2]| Point::nearest((f64::from_bits(x), f64::from_bits(y)).into());
        let differing = Vec::from_iter(odd(given).into_iter().map(|side| side.map(on_grid)));

        if differing.is_empty() {
            return self.add(part);
        }

        let ends: IdVec<usize, Point> = distinct(differing.iter().flatten().copied()).into();
        let mut sets = DisjointSets::new(ends.len());
        differing.iter().for_each(|[a, b]| _ = sets.join(ends.id_of(a), ends.id_of(b)));
        let loops =
            Groups::new(ends.len(), differing.iter().map(|&side| (sets.root(ends.id_of(&side[0])), side)));
        self.loops.extend(loops.entries().map(|(_, sides)| sides.to_vec()));
        self.sides.extend(differing);
    }

    /// The first window.
    pub fn window(&self, job: Job) -> Window {
        let mut window = Window::new(job);
        let boxes = self.loops.iter().flat_map(|sides| cover(sides, window.strip_length())).collect();
        window.grow(Needs { boxes, doubts: Vec::new(), heights: self.heights.clone() });
        window
    }

    /// The sides and the storeys that the change touches, and the bodies that hang together with the changed ones.
    /// A try without them would only find that it needs them.
    pub fn needs(&self, parts: &[&UnitPart], window: &Window, job: Job) -> Needs {
        let margin = margin(job);
        let swept = self.heights.iter().copied().reduce(Interval::union).unwrap_or(Interval::UNBOUNDED);
        let is_in_reach = |part: &UnitPart| part.span().shared(swept) as f64 >= -margin;
        let mut index = SpatialIndex::<usize>::new(self.sides.iter().map(|&[a, b]| Bounds::between(a, b)));
        let mut needs = Needs::default();
        for part in parts.iter().filter(|part| is_in_reach(part)) {
            let Some(footprint) = part.footprint() else { continue };
            needs.heights.push(part.span());
            for line in footprint.shape.lines_iter().filter(window.line_filter()) {
                job.check_cancel();
                let [a, b] = [line.start, line.end].map(Point::nearest);
                let mut near = index.meeting(Bounds::between(a, b).grown(margin)).map(|i| self.sides[i]);
                let touches = |ends: [Point; 2], [start, end]: [Point; 2]| {
                    ends.iter().any(|point| point.distance_to(start, end) <= margin)
                };
                if near.any(|side| touches(side, [a, b]) || touches([a, b], side)) {
                    needs.boxes.extend(cover(&[[a, b]], window.strip_length()));
                }
            }
        }
        let bodies = Vec::from_iter(parts.iter().copied().filter(|part| part.body().is_some()));
        for i in linked(self.bodies.iter(), &bodies, job) {
            needs.boxes.extend(cover_part(bodies[i], window.strip_length()));
        }
        needs
    }

    /// For each part, whether it could have a bearing on the change. A body has none that hangs together
    /// with no footprint, no changed body and none of the `required` parts.
    pub fn bearings(&self, parts: &[&UnitPart], required: &[&UnitPart], job: Job) -> Vec<bool> {
        let (bodies, footprints): (Vec<usize>, Vec<usize>) =
            (0..parts.len()).partition(|&i| parts[i].body().is_some());
        let mut have_bearing = Vec::from_iter(parts.iter().map(|part| part.body().is_none()));
        if !bodies.is_empty() {
            let roots =
                footprints.iter().map(|&i| parts[i]).chain(required.iter().copied()).chain(&self.bodies);
            for i in linked(roots, &Vec::from_iter(bodies.iter().map(|&i| parts[i])), job) {
                have_bearing[bodies[i]] = true;
            }
        }
        have_bearing
    }
}

/// The positions of the bodies that come near one of `roots`, directly or through each other.
fn linked<'a>(roots: impl Iterator<Item = &'a UnitPart>, bodies: &[&UnitPart], job: Job) -> Vec<usize> {
    if bodies.is_empty() {
        return Vec::new();
    }
    let margin = margin(job);
    let index = BoxIndex::new(job.cancellable(bodies).map(|body| space_of(body)));
    let hull_of = |part: &UnitPart| part.body().map(|body| Hull::of(&body.faces, job));
    let hulls = Vec::from_iter(bodies.iter().map(|body| LazyCell::new(|| hull_of(body))));
    let mut is_linked = vec![false; bodies.len()];
    let mut link = |space: Box3, hull: &Option<Hull>| {
        job.check_cancel();
        let is_near = |i: usize| hull.iter().zip(&*hulls[i]).all(|(a, b)| a.is_near(b, margin));
        let near = index.chosen(space.grown(margin), |i| !is_linked[i] && is_near(i));
        near.iter().for_each(|&i| is_linked[i] = true);
        near
    };
    let mut found = Vec::from_iter(roots.flat_map(|root| link(space_of(root), &hull_of(root))));
    let mut done = 0;
    while let Some(&i) = found.get(done) {
        found.extend(link(space_of(bodies[i]), &hulls[i]));
        done += 1;
    }
    found
}

fn space_of(part: &UnitPart) -> Box3 {
    let (bounds, span) = (part.bounds(), part.span());
    Box3::around([bounds.min.at(span.bottom), bounds.max.at(span.top)])
}
