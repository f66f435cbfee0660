//! Gives each cell to one unit of each level, and keeps count of the space that they contest.

use crate::base::grid::{Point3, STEPS_PER_UNIT};
use crate::base::id::Id;
use crate::complex::Size;
use crate::extrude::Overlap;
use crate::input::{PartId, Unit, UnitPart};
use crate::job::Job;
use crate::limits::MOST_RIVALS_PAIRED;
use crate::sort::{CellId, Cells};
use crate::space::Vector;
use geo::{Distance, Euclidean};
use std::collections::{BTreeMap, BTreeSet};

/// A unit that claims a cell, by a body or else by its footprints.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Claim {
    pub unit: Unit,
    pub body: Option<PartId>,
    /// Whether it is that of a 2D parcel, which gives way to bodies in silence.
    pub is_unbounded: bool,
}

/// The largest contested cell that is no sliver.
#[derive(Clone, Copy)]
struct Site {
    volume: f64,
    place: Point3,
    /// The junior first.
    claims: [Claim; 2],
}

/// For each pair of units, the junior first, all that both claim.
#[derive(Default)]
pub struct Claims {
    contests: BTreeMap<[Unit; 2], (f64, Option<Site>)>,
}

/// The units that keep a space. `claims` are in order.
pub fn holders(claims: Vec<Claim>) -> Vec<Unit> {
    rivals(claims).chunk_by(|a, b| a.unit.level == b.unit.level).map(|rivals| rivals[0].unit).collect()
}

/// One claim of each unit, less the 2D parcels that give way.
fn rivals(mut claims: Vec<Claim>) -> Vec<Claim> {
    let bounded = Vec::from_iter(claims.iter().filter(|it| !it.is_unbounded).map(|it| it.unit.level));
    claims.retain(|it| !(it.is_unbounded && bounded.contains(&it.unit.level)));
    claims.dedup_by_key(|claim| claim.unit);
    claims
}

impl Claims {
    /// Notes the contests over a cell. `claims` are in order, and `walls` are the cell's.
    pub fn record(
        &mut self,
        claims: Vec<Claim>,
        cells: &Cells,
        cell: CellId,
        walls: &[(usize, bool)],
        job: Job,
    ) {
        let claims = rivals(claims);
        let levels = claims.chunk_by(|a, b| a.unit.level == b.unit.level);
        for rivals in levels.filter(|rivals| rivals.len() > 1) {
            let (volume, place) = (cells.volumes[cell], place_if_thick(cells, cell, walls, job));
            let seniors = if rivals.len() > MOST_RIVALS_PAIRED { 1 } else { rivals.len() };
            for (i, &senior) in rivals[..seniors].iter().enumerate() {
                for &junior in &rivals[i + 1..] {
                    let site = place.map(|place| Site { volume, place, claims: [junior, senior] });
                    self.add([junior.unit, senior.unit], (volume, site));
                }
            }
        }
    }

    pub fn append(&mut self, other: Claims) {
        other.contests.into_iter().for_each(|(units, contest)| self.add(units, contest));
    }

    /// The units that lost a contest, over a sliver too.
    pub fn losers(&self) -> BTreeSet<Unit> {
        self.contests.keys().map(|units| units[0]).collect()
    }

    /// Adds those that are more than slivers to the overlaps of footprints, one for each pair of units.
    pub fn report(mut self, overlaps: &mut Vec<Overlap>, parts: &[&UnitPart]) {
        let units =
            |overlap: &Overlap| [overlap.junior, overlap.senior].map(|part| parts[part.index()].unit());
        for overlap in overlaps.iter_mut() {
            let more = self.contests.remove(&units(overlap)).map_or(0.0, |contest| contest.0);
            overlap.size = overlap.size + Size::Volume(more);
        }
        for (volume, site) in self.contests.into_values() {
            let Some(Site { place, claims, .. }) = site else { continue };
            let [junior, senior] =
                claims.map(|claim| claim.body.unwrap_or_else(|| footprint_at(place, claim.unit, parts)));
            overlaps.push(Overlap { junior, senior, size: Size::Volume(volume), place });
        }
        overlaps.sort_by_key(units);
    }

    fn add(&mut self, units: [Unit; 2], (volume, site): (f64, Option<Site>)) {
        let (sum, largest) = self.contests.entry(units).or_default();
        *sum += volume;
        if site.map(|site| site.volume) > largest.map(|site| site.volume) {
            *largest = site;
        }
    }
}

/// A place just inside the cell, unless it is on average thinner than half the tolerance, as a wedge of that thickness is.
fn place_if_thick(cells: &Cells, cell: CellId, walls: &[(usize, bool)], job: Job) -> Option<Point3> {
    let inward = |&(i, is_front): &(usize, bool)| {
        let triangle = cells.arrangement.triangle(i);
        (Vector::from(triangle.normal()) * if is_front { 0.5 } else { -0.5 }, triangle.0)
    };
    let area: f64 = walls.iter().map(|wall| inward(wall).0.norm()).sum();
    let thickness = 2.0 * cells.volumes[cell] * STEPS_PER_UNIT.powi(3) / area;
    let (normal, [a, b, c]) = walls.iter().map(inward).max_by(|a, b| a.0.norm().total_cmp(&b.0.norm()))?;
    let middle = a + ((b - a) + (c - a)) * (1.0 / 3.0);
    let places = [0.5, 0.1, 0.01].map(|share| middle + normal.unit() * (share * thickness));
    let place = || places.into_iter().find(|&place| cells.at(place) == cell).unwrap_or(middle);
    (thickness > job.tolerance.reach() / 2.0).then(place)
}

/// The footprint of a unit that is nearest to a place.
fn footprint_at(place: Point3, unit: Unit, parts: &[&UnitPart]) -> PartId {
    let own = parts
        .iter()
        .enumerate()
        .filter_map(|(i, part)| Some((i, part.footprint().filter(|it| it.unit == unit)?)));
    let distances = own.map(|(i, footprint)| {
        let rises =
            footprint.intervals.iter().map(|span| (span.bottom - place.z).max(place.z - span.top).max(0));
        let run = Euclidean.distance(&geo::Point::from(place.plan().lengths()), &footprint.shape);
        (run + rises.min().unwrap_or(0) as f64 / STEPS_PER_UNIT, i)
    });
    PartId::new(distances.min_by(|a, b| a.0.total_cmp(&b.0)).expect("an extruded unit has a footprint").1)
}
