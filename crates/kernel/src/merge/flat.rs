//! Decides which pieces of wall lie in one plane.
//!
//! A wall that other storeys cross or snap to is no longer exactly straight. Where one side runs
//! through a seam, the wall was straight as given, and may stray by the tolerance. At a true
//! corner it may stray only by what rounding and snapping have done, or arcs would be eaten.
//! A run of pieces is cut at its worst kink until each part is flat; then neighbours are joined
//! again wherever they are flat together.

use super::seams::{Origin, Seam};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, ROUNDING, STRAIGHT};
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::extrude::{Wall, WallId};
use crate::job::Job;
use crate::plan::{Plan, PointId, Side};
use std::cmp::Reverse;

/// A seam, by its position in the list of all.
pub type SeamId = usize;

pub struct Survey<'a> {
    plan: &'a Plan,
    walls: &'a IdVec<WallId, Wall>,
    seams: &'a [Seam],
    /// How far snapping and rounding have moved each wall from its side.
    drifts: IdVec<WallId, f64>,
    reach: f64,
}

/// The pieces of each face.
pub fn join(plan: &Plan, walls: &IdVec<WallId, Wall>, seams: &[Seam], job: Job) -> DisjointSets<WallId> {
    let survey = Survey::new(plan, walls, seams, job);
    let (hopeful, mut cut): (Vec<SeamId>, Vec<SeamId>) =
        (0..seams.len()).partition(|&seam| survey.may_be_flat(seam));

    let mut faces = DisjointSets::new(walls.len());
    // The seams inside each face, under its root.
    let mut inside: IdVec<WallId, Vec<SeamId>> = vec![Vec::new(); walls.len()].into();
    let mut runs = survey.runs(&hopeful);
    while let Some(run) = runs.pop() {
        job.check_cancel();
        if let Some(kink) = survey.kink(&run) {
            let (here, rest): (Vec<_>, Vec<_>) = run.into_iter().partition(|&seam| seams[seam].point == kink);
            cut.extend(here);
            runs.extend(survey.runs(&rest));
        } else {
            let joined = run.iter().map(|&seam| faces.join(seams[seam].before, seams[seam].after));
            let root = joined.min().expect("a run has a seam");
            inside[root] = run;
        }
    }

    cut.sort_unstable_by(|&a, &b| survey.bend(a).total_cmp(&survey.bend(b)).then(a.cmp(&b)));
    loop {
        let before = cut.len();
        cut.retain(|&seam| {
            job.check_cancel();
            let (a, b) = (faces.root(seams[seam].before), faces.root(seams[seam].after));
            if a == b {
                return false;
            }
            if !survey.may_be_joined(seam) {
                return true;
            }
            let run = [&inside[a], &inside[b], &[seam][..]].concat();
            let stays = survey.kink(&run).is_some();
            if !stays {
                inside[a.max(b)] = Vec::new();
                inside[faces.join(a, b)] = run;
            }
            stays
        });
        if cut.len() == before {
            return faces;
        }
    }
}

fn drift(plan: &Plan, wall: &Wall) -> f64 {
    let from_side = |&Side { start, end, .. }: &Side| {
        let [a, b] = [wall.from, wall.to].map(|point| plan.points[point].offset(start, end).abs());
        a.max(b)
    };
    wall.sides.iter().map(|&side| from_side(&plan.sides[side])).reduce(f64::min).unwrap_or(0.0)
}

impl<'a> Survey<'a> {
    pub fn new(plan: &'a Plan, walls: &'a IdVec<WallId, Wall>, seams: &'a [Seam], job: Job) -> Self {
        let drifts = walls.iter().map(|wall| drift(plan, wall)).collect();
        Survey { plan, walls, seams, drifts, reach: job.tolerance.reach() }
    }

    /// Even if the seam is not flat by itself, as the run around it may be.
    pub fn may_be_joined(&self, seam: SeamId) -> bool {
        self.may_be_flat(seam) || self.bend(seam) <= 4.0 * self.reach
    }

    /// How far the seam is from the line between its two neighbours in plan.
    fn bend(&self, seam: SeamId) -> f64 {
        let Seam { point, before, after, .. } = self.seams[seam];
        let points = &self.plan.points;
        points[point].distance_to(points[self.walls[before].from], points[self.walls[after].to])
    }

    /// How far true corners among these seams may be from a straight line, and still count as on it.
    fn corner_allowance(&self, run: &[SeamId]) -> f64 {
        let drift = self.walls_of(run).map(|wall| self.drifts[wall]).fold(0.0, f64::max);
        (ROUNDING + drift).min(self.reach)
    }

    pub fn may_be_flat(&self, seam: SeamId) -> bool {
        self.seams[seam].origin > Origin::Corner || self.bend(seam) <= self.corner_allowance(&[seam])
    }

    pub fn walls_of(&self, run: &[SeamId]) -> impl Iterator<Item = WallId> {
        run.iter().flat_map(|&seam| [self.seams[seam].before, self.seams[seam].after])
    }

    /// Divides `seams` into the sets that hang together through their walls.
    pub fn runs(&self, seams: &[SeamId]) -> Vec<Vec<SeamId>> {
        let walls: IdVec<usize, WallId> = distinct(self.walls_of(seams)).into();
        let mut sets = DisjointSets::new(walls.len());
        for &seam in seams {
            sets.join(walls.id_of(&self.seams[seam].before), walls.id_of(&self.seams[seam].after));
        }
        let by_root = seams.iter().map(|&seam| (sets.root(walls.id_of(&self.seams[seam].before)), seam));
        Groups::new(walls.len(), by_root).entries().map(|(_, run)| run.to_vec()).collect()
    }

    /// The point of a seam at which to cut a run that is not one plane face.
    fn kink(&self, run: &[SeamId]) -> Option<PointId> {
        let mut joints = distinct(run.iter().map(|&seam| (self.seams[seam].point, self.seams[seam].origin)));
        joints.dedup_by_key(|joint| joint.0);
        match self.path(run, &joints) {
            Ok(path) => self.kink_in_path(&path, &joints, self.corner_allowance(run)),
            Err(fork) => Some(fork),
        }
    }

    /// The points of a run from one end to the other, or a joint to cut at if it forks or is a loop.
    fn path(&self, run: &[SeamId], joints: &[(PointId, Origin)]) -> Result<Vec<PointId>, PointId> {
        let steps = distinct(self.walls_of(run).map(|wall| (self.walls[wall].from, self.walls[wall].to)));
        let backwards = distinct(steps.iter().map(|&(from, to)| (to, from)));
        let is_joint = |point: &PointId| joints.binary_search_by_key(point, |joint| joint.0).is_ok();
        let forks = steps.windows(2).chain(backwards.windows(2)).filter(|w| w[0].0 == w[1].0).map(|w| w[0].0);
        if forks.clone().next().is_some() {
            return Err(forks.filter(is_joint).min().unwrap_or(joints[0].0));
        }
        let follow = |steps: &[(PointId, PointId)], point: PointId| {
            steps.binary_search_by_key(&point, |step| step.0).ok().map(|i| steps[i].1)
        };
        let start = steps.iter().map(|step| step.0).find(|&point| follow(&backwards, point).is_none());
        let path = std::iter::successors(start, |&point| follow(&steps, point));
        start.map(|_| path.collect()).ok_or(joints[0].0)
    }

    fn kink_in_path(
        &self,
        path: &[PointId],
        joints: &[(PointId, Origin)],
        corner_allowance: f64,
    ) -> Option<PointId> {
        let at = |point: PointId| -> Point { self.plan.points[point] };
        let (start, end) = (at(path[0]), at(path[path.len() - 1]));
        let stray = |point: PointId| at(point).distance_to(start, end);
        let farthest = |joint: &&(PointId, Origin)| (Reverse(stray(joint.0).to_bits()), joint.0);

        let strays_too_far = |&&(point, origin): &&(PointId, Origin)| match origin {
            Origin::Sliver => stray(point) > STRAIGHT,
            Origin::Corner => stray(point) > corner_allowance,
            Origin::Junction => stray(point) > self.reach,
            Origin::Idle => stray(point) > 2.0 * self.reach,
        };
        if let Some(joint) =
            joints.iter().filter(strays_too_far).min_by_key(|joint| (joint.1, farthest(joint)))
        {
            return Some(joint.0);
        }

        // Seen square on, the points that may become nodes must follow each other, or the face would fold.
        let origin =
            |point: PointId| joints.binary_search_by_key(&point, |joint| joint.0).ok().map(|i| joints[i].1);
        let lasting: Vec<PointId> =
            path.iter().copied().filter(|&point| origin(point) != Some(Origin::Idle)).collect();
        let folds = lasting.windows(2).filter(|pair| (at(pair[1]) - at(pair[0])).dot(end - start) <= 0);
        folds.flatten().copied().filter(|&point| origin(point).is_some()).min()
    }
}
