//! The whole method, stage by stage, and all that it yields.

use crate::base::grid::{Interval, Point, Point3, STEPS_PER_UNIT};
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::rings::double_area;
use crate::bodies::{BodyGroup, Joined, Refusal, join};
use crate::complex::{Complex, Contact, FaceSide, VolumeId, area_vector};
use crate::extrude::{Contested, Contests, Footprints, Heights, Overlap, Stacks, Volumes, check_size, walls};
use crate::input::{Footprint, FootprintId, PartId, Unit, UnitPart};
use crate::job::{Error, Job};
use crate::merge::{CutRun, merge, outlines};
use crate::plan::Plan;
use crate::space::Polygon3;
use crate::window::Window;
use geo::{MultiPolygon, Polygon};
use std::collections::{BTreeMap, BTreeSet};

/// What follows from the parts of some units.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// The 3D topology.
    pub complex: Complex,
    /// The 2D overlay that it was extruded from.
    pub footprints: Footprints,
    /// Each unit that claims any space, even if others keep all of it.
    pub units: BTreeMap<Unit, UnitShape>,
    /// The units of one level that touch.
    pub contacts: Vec<Contact>,
    /// The units of one level that claim the same space.
    pub overlaps: Vec<Overlap>,
    /// The parts that closed up altogether, or in one of their intervals.
    pub collapsed: Vec<PartId>,
    /// The bodies that are left out.
    pub refused: Vec<Refusal>,
    /// The bodies, in the groups that were arranged together.
    pub body_groups: Vec<BodyGroup>,
    /// The intervals of each footprint after snapping. A body has none.
    pub heights: IdVec<PartId, Vec<Interval>>,
    /// What it takes to compare it with another model of its window.
    pub(crate) clipping: Clipping,
}

impl Model {
    /// Whether a footprint has any area inside the window, so that its snapped heights mean something.
    pub fn is_present(&self, part: PartId) -> bool {
        self.clipping.present.binary_search(&part).is_ok()
    }
}

/// How the input lies in a window. It is empty where there is none.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Clipping {
    /// Those near the window, as they were given.
    pub sides: Vec<[Point; 2]>,
    pub cut_runs: Vec<CutRun>,
    /// The footprints that have any area in it, in order.
    pub present: Vec<PartId>,
    /// By the pair of units, the senior first.
    pub contests: BTreeMap<[Unit; 2], Contested>,
}

/// The space of one unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UnitShape {
    /// The volumes that it holds.
    pub volumes: Vec<VolumeId>,
    /// The faces that have it on just one side.
    pub boundary: Vec<FaceSide>,
    /// Seen from above: polygons, each as rings with the outer one first.
    pub outline: Vec<Vec<Vec<Point>>>,
    /// Whether the outline is the shadow of its faces, as bodies shaped it, and not that of its footprints.
    pub is_shadow: bool,
}

/// Builds the topology of `parts`.
pub fn derive(parts: &[&UnitPart], job: Job) -> Result<Model, Error> {
    build(parts, None, job)
}

/// The same inside a window, which [`Unit::FRAME`] fills. Bodies are not clipped.
pub fn derive_within(parts: &[&UnitPart], window: &Window, job: Job) -> Result<Model, Error> {
    let shape = MultiPolygon::new(Vec::new());
    let frame =
        UnitPart::Footprint(Footprint { unit: Unit::FRAME, shape, intervals: vec![Interval::UNBOUNDED] });
    let mut model = build(&Vec::from_iter(parts.iter().copied().chain([&frame])), Some(window), job)?;
    model.units.remove(&Unit::FRAME);
    model.clipping.present.retain(|part| part.index() < parts.len());
    Ok(model)
}

fn build(parts: &[&UnitPart], window: Option<&Window>, job: Job) -> Result<Model, Error> {
    let mut model = extrude(parts, window, job)?;
    if parts.iter().all(|part| part.body().is_none()) {
        return Ok(Model { contacts: model.complex.contacts(job), ..model });
    }
    let Joined { complex, reshaped, mut collapsed, refused, groups: body_groups } =
        join(&model.complex, parts, &mut model.overlaps, job)?;

    model.overlaps.extend(overlaps_with_annexes(parts, &model.overlaps, job)?);

    job.watcher.stage("measuring");
    let mut units = shapes(model.units.keys().chain(&reshaped).copied(), &complex);
    for (unit, shape) in &mut units {
        let extruded = model.units.remove(unit).filter(|_| !reshaped.contains(unit));
        shape.is_shadow = extruded.is_none();
        shape.outline = match extruded {
            Some(extruded) => extruded.outline,
            None => shadow(&shape.boundary, &complex, job)?,
        };
    }
    collapsed.append(&mut model.collapsed);
    Ok(Model { contacts: complex.contacts(job), complex, units, collapsed, refused, body_groups, ..model })
}

/// A 2D parcel can have annexes: bounded footprints of the same unit. They are one volume with its column,
/// and so give way to bodies as that does. Without the columns, those overlaps show.
fn overlaps_with_annexes(parts: &[&UnitPart], known: &[Overlap], job: Job) -> Result<Vec<Overlap>, Error> {
    let (columns, others): (Vec<usize>, Vec<usize>) =
        (0..parts.len()).partition(|&i| parts[i].is_unbounded());
    let parcels = BTreeSet::from_iter(columns.into_iter().map(|i| parts[i].unit()));
    let is_annex = |part: &UnitPart| part.footprint().is_some() && parcels.contains(&part.unit());
    if !others.iter().any(|&i| is_annex(parts[i])) {
        return Ok(Vec::new());
    }
    let units =
        |overlap: &Overlap| distinct([overlap.junior, overlap.senior].map(|id| parts[id.index()].unit()));
    let found = derive(&Vec::from_iter(others.iter().map(|&i| parts[i])), job)?.overlaps;
    let found = found.into_iter().map(|overlap| {
        let mut pair = [overlap.junior, overlap.senior].map(|id| PartId::new(others[id.index()]));
        pair.sort_by_key(|id| !is_annex(parts[id.index()]));
        Overlap { junior: pair[0], senior: pair[1], ..overlap }
    });
    let known = BTreeSet::from_iter(known.iter().map(units));
    Ok(found.filter(|overlap| !known.contains(&units(overlap))).collect())
}

/// The outline of any shape is that of the faces that look down.
fn shadow(boundary: &[FaceSide], complex: &Complex, job: Job) -> Result<Vec<Vec<Vec<Point>>>, Error> {
    let floors = boundary.iter().filter(|side| {
        let up = area_vector(complex.corners(side.face))[2];
        up != 0 && (up < 0) == side.outward
    });
    let floors = floors.map(|side| {
        let mut rings =
            complex.corners(side.face).map(|ring| ring.map(|corner| corner.plan().lengths()).collect());
        Polygon::new(rings.next().expect("a face has a ring"), rings.collect()).into()
    });
    dissolve(floors, job)
}

/// The ground that the shapes cover together, as they would if they were the footprints of one unit.
pub fn dissolve(
    shapes: impl IntoIterator<Item = MultiPolygon>,
    job: Job,
) -> Result<Vec<Vec<Vec<Point>>>, Error> {
    let (unit, span) =
        (Unit { level: 0, rank: 0 }, Interval::from_lengths(0.0, 4.0 * job.tolerance.length()));
    let footprint = |shape| Footprint { unit, shape, intervals: vec![span] };
    let parts = Vec::from_iter(shapes.into_iter().map(footprint).map(UnitPart::Footprint));
    let mut model = extrude(&Vec::from_iter(&parts), None, job)?;
    Ok(model.units.remove(&unit).unwrap_or_default().outline)
}

/// The faces, turned outward, of the space that parts fill together. Their units do not matter.
/// `None` if a body is refused.
pub fn united(parts: impl IntoIterator<Item = UnitPart>, job: Job) -> Result<Option<Vec<Polygon3>>, Error> {
    let mut parts = Vec::from_iter(parts);
    parts.iter_mut().for_each(|part| part.set_unit(Unit { level: 0, rank: 0 }));
    let Model { complex, units, refused, .. } = derive(&Vec::from_iter(&parts), job)?;
    let sides = units.values().flat_map(|shape| &shape.boundary);
    Ok(refused.is_empty().then(|| sides.map(|&side| complex.outward(side)).collect()))
}

/// The topology of the footprints among `parts`, less its contacts.
fn extrude(parts: &[&UnitPart], window: Option<&Window>, job: Job) -> Result<Model, Error> {
    let footprints =
        parts.iter().enumerate().filter_map(|(i, part)| Some((PartId::new(i), part.footprint()?)));
    let (ids, footprints): (Vec<_>, Vec<_>) = footprints.unzip();
    let footprints = &footprints[..];
    let plan = Plan::within(footprints, window, job)?;

    job.watcher.stage("extruding");
    let heights = Heights::snapped(footprints, &plan, job);
    check_size(&plan, &heights, job)?;
    let mut contests = Contests::default();
    let stacks = Stacks::split(footprints, &heights, &plan, &mut contests, job)?;
    // The overlay lists all heights, and the complex has only the window's.
    let range = window.map_or(Interval::UNBOUNDED, Window::heights);
    let clipped = (range != Interval::UNBOUNDED).then(|| stacks.clipped(range));
    let cells = clipped.as_ref().unwrap_or(&stacks);
    let volumes = Volumes::join(&plan, cells, job);
    let walls = walls(&plan, &heights, cells, &volumes, job);

    job.watcher.stage("merging");
    let (complex, cut_runs) = merge(&plan, cells, &volumes, &walls, range, job);
    drop(walls);

    job.watcher.stage("measuring");
    let mut has_area: IdVec<FootprintId, bool> = vec![false; footprints.len()].into();
    plan.faces.iter().flat_map(|face| &face.footprints).for_each(|&footprint| has_area[footprint] = true);
    let survives = |id: FootprintId| heights[id].iter().map(move |span| span.height() > 0);
    let claimants = heights.ids().filter(|&id| has_area[id] && survives(id).any(|survives| survives));
    let mut units = shapes(claimants.map(|id| footprints[id.index()].unit), &complex);
    let corners = |unit| distinct(units[&unit].corners(&complex).map(Point3::plan));
    for (unit, outline) in outlines(&plan, cells, corners, job) {
        units.entry(unit).or_default().outline = outline;
    }
    let mut part_heights: IdVec<PartId, Vec<Interval>> = vec![Vec::new(); parts.len()].into();
    ids.iter().zip(heights.iter()).for_each(|(&id, spans)| part_heights[id].clone_from(spans));
    let part = |id: FootprintId| ids[id.index()];
    let clipping = window.map(|_| Clipping {
        sides: (plan.sides.iter().filter(|side| footprints[side.owners[0].0.index()].unit != Unit::FRAME))
            .map(|side| [side.start, side.end])
            .collect(),
        cut_runs,
        present: has_area.ids().filter(|&id| has_area[id]).map(part).collect(),
        contests: contests.all(&ids, &plan),
    });
    Ok(Model {
        clipping: clipping.unwrap_or_default(),
        footprints: Footprints::propagate(&plan, &stacks, job),
        units,
        contacts: Vec::new(),
        overlaps: contests.overlaps(footprints, &ids, &plan, job),
        collapsed: heights
            .ids()
            .filter(|&id| !(has_area[id] && survives(id).all(|survives| survives)))
            .map(|id| ids[id.index()])
            .collect(),
        refused: Vec::new(),
        body_groups: Vec::new(),
        complex,
        heights: part_heights,
    })
}

fn shapes(units: impl Iterator<Item = Unit>, complex: &Complex) -> BTreeMap<Unit, UnitShape> {
    let mut shapes: BTreeMap<Unit, UnitShape> = units.map(|unit| (unit, UnitShape::default())).collect();
    for (id, volume) in complex.volumes.entries() {
        volume.units.iter().for_each(|&unit| shapes.entry(unit).or_default().volumes.push(id));
    }
    for (unit, side) in complex.faces.ids().flat_map(|face| complex.bounded_units(face)) {
        shapes.entry(unit).or_default().boundary.push(side);
    }
    shapes
}

impl UnitShape {
    fn corners(&self, complex: &Complex) -> impl Iterator<Item = Point3> {
        self.boundary.iter().flat_map(|side| complex.corners(side.face).flatten())
    }

    /// From its lowest point to its highest; `None` if it holds no space.
    pub fn span(&self, complex: &Complex) -> Option<Interval> {
        let heights = || self.corners(complex).map(|corner| corner.z);
        Some(Interval { bottom: heights().min()?, top: heights().max()? })
    }

    /// The area of its outline, in square units.
    pub fn area(&self) -> f64 {
        let double: i128 = self.outline.iter().flatten().map(|ring| double_area(ring)).sum();
        double as f64 / 2.0 / STEPS_PER_UNIT.powi(2)
    }
}
