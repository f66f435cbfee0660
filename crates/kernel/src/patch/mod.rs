//! What a change of the input does to a topology, found inside a window.
//!
//! The window is derived twice, from the old input and from the new. Its frame cuts both alike, so all that the frame
//! makes cancels out, and the difference of the two is the difference of the whole. That holds if the difference stays
//! clear of the rim, and if what reaches the rim is connected inside the window as it was before. [`Comparison::needs`]
//! says where the window must grow for that.

mod changes;
mod spaces;
mod trust;
mod units;

pub use changes::{Changes, Fate, Locator, Old};
pub use spaces::{FaceSides, ShellChange, VolumeChange};
pub use units::UnitChange;

use crate::base::grid::{Interval, Point};
use crate::base::id::Id;
use crate::complex::Contact;
use crate::extrude::{PlanFeature, Storey};
use crate::input::{PartId, Unit, UnitPart};
use crate::job::Job;
use crate::model::Model;
use crate::region::margin;
use crate::space::Polygon3;
use crate::window::{Needs, Window};
use std::collections::{BTreeMap, BTreeSet};
use trust::Trust;

/// A part before and after a change. One that the change leaves alone is the same reference twice.
pub type Versions<'a> = [Option<&'a UnitPart>; 2];

/// The difference between two topologies, by coordinates.
pub struct Patch {
    /// Each as a ring of one point.
    pub nodes: Changes<()>,
    /// Each as a ring of two points.
    pub edges: Changes<()>,
    /// With one face, at least, of each of `shells` that was there before.
    pub faces: Changes<FaceSides>,
    /// Faces name them by their positions.
    pub shells: BTreeMap<usize, ShellChange>,
    /// Shells name them by their positions. Two that reach the rim may be one beyond it.
    pub volumes: BTreeMap<usize, VolumeChange>,
    /// The points, edges and faces of the overlay, at height 0.
    pub overlay: [Changes<Vec<Storey>>; 3],
    /// Those whose parts, volumes or outlines change.
    pub units: BTreeMap<Unit, UnitChange>,
    /// The units whose contact or overlap may change, the senior first; and whether it takes all the ground that they
    /// share to tell. If not, they share an unbounded face, and any overlap stays as it is.
    pub pairs: BTreeMap<[Unit; 2], bool>,
    /// What the pairs whose common ground it takes shared before. If the whole topology had it otherwise, the patch does not fit.
    pub old_contacts: Vec<Contact>,
}

/// A patch, and what its window still lacks.
pub struct Comparison<'a> {
    /// It holds only once nothing is lacking.
    pub patch: Patch,
    new: &'a Model,
    parts: Parts<'a>,
    job: Job<'a>,
    trust: Trust<'a>,
}

impl<'a> Comparison<'a> {
    /// The models are those of the old and the new `parts`, in this order, within `window`.
    pub fn new(parts: &'a [Versions<'a>], models: [&'a Model; 2], window: &'a Window, job: Job<'a>) -> Self {
        job.watcher.stage("comparing");
        let mut trust = Trust::new(models, window, job);
        let overlay = trust.in_plan(|trust| overlay(models, trust));
        let spaces::Spaces { nodes, edges, faces, shells, volumes, mut units, touching } =
            spaces::compare(models, &mut trust, job);
        let parts = Parts::new(parts);
        units::compare_parts(&parts, models, &mut units, &mut trust);
        units::compare_groups(&parts, models, &mut trust);
        trust.in_plan(|trust| units::compare_outlines(models, &mut units, trust));
        let pairs = units::pairs(&parts, models, touching);
        let old_contacts =
            models[0].contacts.iter().filter(|it| pairs.get(&it.units) == Some(&true)).cloned().collect();
        let patch = Patch { nodes, edges, faces, shells, volumes, overlay, units, pairs, old_contacts };
        Comparison { patch, new: models[1], parts, job, trust }
    }

    /// The new model must have all of a unit, which has these parts.
    pub fn require_unit<'p>(&mut self, unit: Unit, parts: impl IntoIterator<Item = &'p UnitPart>) {
        let boxes = Vec::from_iter(parts.into_iter().map(|part| {
            self.trust.require_part(part);
            part.bounds().grown(margin(self.job))
        }));
        // Its faces rest on every group of bodies that it meets, even one that stays as it is.
        let is_near = |body: &PartId| {
            let bounds = self.parts.get(1, *body).bounds();
            boxes.iter().any(|own| own.meets(bounds))
        };
        for group in
            self.job.cancellable(&self.new.body_groups).filter(|group| group.bodies.iter().any(is_near))
        {
            units::require_group(&self.parts, 1, group, &mut self.trust);
        }
        let complex = &self.new.complex;
        let volumes = self.new.units.get(&unit).into_iter().flat_map(|shape| &shape.volumes);
        let sides = volumes.flat_map(|&volume| complex.volumes[volume].shells.iter().flatten());
        sides.for_each(|side| self.trust.require_if_inside(complex.corners(side.face).flatten()));
    }

    /// The new model must have all that two units share, which have these parts.
    pub fn require_pair(&mut self, units: [Unit; 2], parts: [&[&UnitPart]; 2]) {
        self.trust.require_common_ground(parts);
        // An overlap is measured whole, and each of its corners moves if a side through it bends far away.
        for corner in self.new.clipping.contests.get(&units).into_iter().flat_map(|it| &it.corners) {
            self.trust.require_sides_through(&[corner.at(0)]);
        }
        let complex = &self.new.complex;
        let boundary = self.new.units.get(&units[0]).into_iter().flat_map(|shape| &shape.boundary);
        let shared = boundary.filter(|side| {
            let face = &complex.faces[side.face];
            [face.front, face.back].into_iter().any(|volume| complex.units(volume).contains(&units[1]))
        });
        shared.for_each(|side| self.trust.require_if_inside(complex.corners(side.face).flatten()));
    }

    /// The old model does not have a part as the whole topology does, so the window misses something that touches it.
    pub fn doubt_around(&mut self, part: &UnitPart) {
        self.trust.doubt_around(part);
    }

    /// What the window lacks, of all that has been required so far. `None` if nothing.
    pub fn needs(&mut self) -> Option<Needs> {
        self.trust.take_needs()
    }
}

/// The parts of both models.
struct Parts<'a> {
    versions: &'a [Versions<'a>],
    /// For each model, the position in `versions` of each of its parts.
    positions: [Vec<usize>; 2],
}

impl<'a> Parts<'a> {
    fn new(versions: &'a [Versions<'a>]) -> Self {
        let positions =
            [0, 1].map(|age| (0..versions.len()).filter(|&i| versions[i][age].is_some()).collect());
        Parts { versions, positions }
    }

    fn id(&self, age: usize, position: usize) -> Option<PartId> {
        self.positions[age].binary_search(&position).ok().map(PartId::new)
    }

    fn get(&self, age: usize, id: PartId) -> &'a UnitPart {
        self.versions[self.positions[age][id.index()]][age].expect("the model had this part")
    }

    fn is_changed(&self, position: usize) -> bool {
        !matches!(self.versions[position], [Some(old), Some(new)] if std::ptr::eq(old, new))
    }

    fn any_changed(&self, age: usize, ids: &[PartId]) -> bool {
        ids.iter().any(|id| self.is_changed(self.positions[age][id.index()]))
    }
}

fn overlay(models: [&Model; 2], trust: &mut Trust) -> [Changes<Vec<Storey>>; 3] {
    fn features<G>(
        model: &Model,
        features: &[PlanFeature<G>],
        rings: impl Fn(&G) -> Vec<Vec<Point>>,
    ) -> Vec<(Polygon3, Vec<Storey>)> {
        let storeys =
            |it: &PlanFeature<G>| it.storeys.iter().map(|&id| model.footprints.storeys[id].clone()).collect();
        features.iter().map(|it| (Polygon3::horizontal(&rings(&it.geometry), 0), storeys(it))).collect()
    }
    let points = models.map(|model| features(model, &model.footprints.points, |&point| vec![vec![point]]));
    let edges = models.map(|model| features(model, &model.footprints.edges, |ends| vec![ends.to_vec()]));
    let faces = models.map(|model| features(model, &model.footprints.faces, Vec::clone));
    let overlay = [points, edges, faces].map(|features| Changes::between(features, trust));

    // Where a side bends or is crossed depends on all that lies along it, and shows in the walls of every storey.
    for changes in &overlay[..2] {
        let shapes = BTreeSet::from_iter(changes.shapes_that_come_or_go());
        for shape in shapes {
            trust.require_sides_through(&shape.rings[0]);
            trust.require_heights(Interval::UNBOUNDED);
        }
    }
    overlay
}
