//! Keeps count of what a window must hold for a patch to be right.

use crate::base::grid::{Interval, Point, Point3};
use crate::base::groups::distinct;
use crate::base::index::{Bounds, SpatialIndex};
use crate::input::UnitPart;
use crate::job::Job;
use crate::merge::CutRun;
use crate::model::Model;
use crate::region::margin;
use crate::window::{Needs, Window, cover, cover_part};
use foldhash::{HashMap, HashSet};
use std::cell::RefCell;

pub struct Trust<'a> {
    window: &'a Window,
    job: Job<'a>,
    /// Of both models.
    sides: Vec<[Point; 2]>,
    index: SpatialIndex<usize>,
    /// By each of their seams.
    cut_runs: HashMap<Point, Vec<&'a CutRun>>,
    inside: RefCell<HashMap<Point, bool>>,
    required: HashSet<(Point, Interval)>,
    needs: Needs,
    is_in_doubt: bool,
    is_in_plan: bool,
}

impl<'a> Trust<'a> {
    pub fn new(models: [&'a Model; 2], window: &'a Window, job: Job<'a>) -> Self {
        let sides = distinct(models.iter().flat_map(|model| &model.clipping.sides).copied());
        let mut cut_runs = HashMap::<_, Vec<_>>::default();
        for run in models.iter().flat_map(|model| &model.clipping.cut_runs) {
            run.seams.iter().for_each(|&seam| cut_runs.entry(seam).or_default().push(run));
        }
        Trust {
            window,
            job,
            index: SpatialIndex::new(sides.iter().map(|&[a, b]| Bounds::between(a, b))),
            sides,
            cut_runs,
            inside: RefCell::default(),
            required: HashSet::default(),
            needs: Needs::default(),
            is_in_doubt: false,
            is_in_plan: false,
        }
    }

    /// Whether a place is clear of the rim.
    pub fn is_inside(&self, point: Point3) -> bool {
        let place = point.plan();
        (self.is_in_plan || self.window.covers_heights(Interval::at(point.z)))
            && *self.inside.borrow_mut().entry(place).or_insert_with(|| self.window.covers(Bounds::at(place)))
    }

    /// For the overlay and for outlines, whose height of 0 means nothing. They are not made of walls.
    pub fn in_plan<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.is_in_plan = true;
        let result = work(self);
        self.is_in_plan = false;
        result
    }

    /// These corners, of one thing, must be where the whole topology has them. So must the walls beside it, at its heights.
    pub fn require(&mut self, corners: impl IntoIterator<Item = Point3>) {
        let corners = Vec::from_iter(corners);
        let Some(span) = corners.iter().map(|corner| Interval::at(corner.z)).reduce(Interval::union) else {
            return;
        };
        let is_beside = |run: &&CutRun| run.span.shared(span) >= span.height().min(1);
        for corner in self.job.cancellable(corners) {
            let mut outside = Vec::from_iter((!self.is_inside(corner)).then_some(corner.plan()));
            if !self.is_in_plan && self.required.insert((corner.plan(), span)) {
                let runs = self.cut_runs.get(&corner.plan()).into_iter().flatten().copied();
                let runs = Vec::from_iter(runs.filter(is_beside));
                outside.extend(runs.iter().flat_map(|run| &run.exits));
                if runs.iter().map(|run| run.span).chain([span]).any(|it| !self.window.covers_heights(it)) {
                    self.require_heights(Interval::UNBOUNDED);
                }
            }
            for point in outside {
                self.require_box(Bounds::at(point));
                self.require_sides_through(&[point.at(0)]);
            }
        }
    }

    pub fn require_heights(&mut self, span: Interval) {
        if !self.window.covers_heights(span) {
            self.needs.heights.push(span);
        }
    }

    /// The same for those that are clear of the rim. The caller has asked for the ground that holds the others.
    pub fn require_if_inside(&mut self, corners: impl Iterator<Item = Point3>) {
        let inside = Vec::from_iter(corners.filter(|&corner| self.is_inside(corner)));
        self.require(inside);
    }

    /// The sides that pass all these points must lie inside from end to end.
    pub fn require_sides_through(&mut self, points: &[Point3]) {
        let margin = margin(self.job);
        let near = self.index.meeting(Bounds::at(points[0].plan()).grown(margin)).map(|i| self.sides[i]);
        let passing = near.filter(|&[a, b]| points.iter().all(|it| it.plan().distance_to(a, b) <= margin));
        for side in Vec::from_iter(passing) {
            self.require_ground(&[side]);
        }
    }

    /// What these segments enclose must lie inside.
    pub fn require_ground(&mut self, segments: &[[Point; 2]]) {
        cover(segments, self.window.strip_length()).into_iter().for_each(|bounds| self.require_box(bounds));
    }

    pub fn require_part(&mut self, part: &UnitPart) {
        self.require_heights(part.span());
        cover_part(part, self.window.strip_length()).into_iter().for_each(|bounds| self.require_box(bounds));
    }

    /// Wherever one of the first parts could touch one of the second.
    pub fn require_common_ground(&mut self, parts: [&[&UnitPart]; 2]) {
        let (margin, length) = (margin(self.job), self.window.strip_length());
        let boxes = |part: &&UnitPart| match part {
            UnitPart::Footprint(_) => vec![part.bounds()],
            UnitPart::Body(_) => cover_part(part, length),
        };
        if let [Some(ours), Some(theirs)] =
            parts.map(|parts| parts.iter().map(|it| it.span()).reduce(Interval::union))
        {
            let common = ours.grown(margin as i64).intersection(theirs);
            self.require_heights(Interval::at(common.bottom).union(Interval::at(common.top)));
        }
        let [ours, theirs] = parts.map(|parts| Vec::from_iter(parts.iter().flat_map(boxes)));
        let mut index = SpatialIndex::<usize>::new(theirs.iter().copied());
        for own in self.job.cancellable(ours).map(|bounds| bounds.grown(margin)) {
            let common = Vec::from_iter(index.meeting(own).filter_map(|i| own.intersection(theirs[i])));
            common.into_iter().for_each(|bounds| self.require_box(bounds));
        }
    }

    pub fn doubt(&mut self, places: impl IntoIterator<Item = Point>) {
        self.needs.doubts.extend(places.into_iter().map(Bounds::at));
    }

    pub fn doubt_around(&mut self, part: &UnitPart) {
        self.needs.doubts.extend(cover_part(part, self.window.strip_length()));
    }

    /// What reaches the rim is not connected as it was. The window must grow all around the change.
    pub fn doubt_the_change(&mut self) {
        self.is_in_doubt = true;
    }

    /// Doubts count only once no box is lacking, as a lacking box is often their cause.
    pub fn take_needs(&mut self) -> Option<Needs> {
        let mut needs = std::mem::take(&mut self.needs);
        let is_lacking = !needs.boxes.is_empty() || !needs.heights.is_empty();
        if is_lacking {
            needs.doubts.clear();
        } else if self.is_in_doubt {
            needs.doubts.extend(self.window.tiles());
        }
        (is_lacking || !needs.doubts.is_empty()).then_some(needs)
    }

    fn require_box(&mut self, bounds: Bounds) {
        if !self.window.covers(bounds) {
            self.needs.boxes.push(bounds);
        }
    }
}
