//! Where a change of the input begins: the first window, and what it is sure to need.

use super::{Needs, Window, cover, cover_part};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point;
use crate::base::groups::{Groups, distinct, odd};
use crate::base::id::IdVec;
use crate::base::index::{Bounds, SpatialIndex};
use crate::input::{Body, UnitPart};
use crate::job::Job;
use crate::region::margin;
use crate::space::{Box3, BoxIndex};
use geo::LinesIter;

/// The segments and the bodies that come or go.
#[derive(Default)]
pub struct Seeds {
    /// Each set encloses ground on which something changes.
    loops: Vec<Vec<[Point; 2]>>,
    /// Those of them that are sides of footprints.
    sides: Vec<[Point; 2]>,
    bodies: Vec<Box3>,
}

impl Seeds {
    /// A part comes or goes.
    pub fn add(&mut self, part: &UnitPart) {
        let segments = part.segments();
        match part {
            UnitPart::Footprint(_) => self.sides.extend(&segments),
            UnitPart::Body(body) => self.bodies.push(Box3::around(body.corners())),
        }
        self.loops.push(segments);
    }

    /// A part takes the place of another of the same unit. If only its outline differs, only those sides count.
    pub fn replace(&mut self, former: &UnitPart, part: &UnitPart) {
        let pair = former.footprint().zip(part.footprint());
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
        window.grow(Needs::of(self.loops.iter().flat_map(|sides| cover(sides, window.strip_length()))));
        window
    }

    /// The sides that the changed ones touch, and the bodies that hang together with the changed ones.
    /// A try without them would only find that it needs them.
    pub fn needs(&self, parts: &[&UnitPart], window: &Window, job: Job) -> Needs {
        let margin = margin(job);
        let mut index = SpatialIndex::<usize>::new(self.sides.iter().map(|&[a, b]| Bounds::between(a, b)));
        let mut needs = Needs::default();
        let lines = parts.iter().filter_map(|part| part.footprint()).flat_map(|it| it.shape.lines_iter());
        for line in lines.filter(window.line_filter()) {
            job.pulse();
            let [a, b] = [line.start, line.end].map(Point::nearest);
            let mut near = index.meeting(Bounds::between(a, b).grown(margin)).map(|i| self.sides[i]);
            let touches = |ends: [Point; 2], [start, end]: [Point; 2]| {
                ends.iter().any(|point| point.distance_to(start, end) <= margin)
            };
            if near.any(|side| touches(side, [a, b]) || touches([a, b], side)) {
                needs.boxes.extend(cover(&[[a, b]], window.strip_length()));
            }
        }

        let bodies: Vec<(&UnitPart, &Body)> = parts.iter().filter_map(|&it| Some((it, it.body()?))).collect();
        let boxes = self.bodies.iter().copied().chain(bodies.iter().map(|it| Box3::around(it.1.corners())));
        for cluster in BoxIndex::clusters(&Vec::from_iter(boxes), margin, job) {
            if cluster[0] < self.bodies.len() {
                let members = cluster.iter().filter_map(|member| member.checked_sub(self.bodies.len()));
                needs.boxes.extend(members.flat_map(|i| cover_part(bodies[i].0, window.strip_length())));
            }
        }
        needs
    }
}
