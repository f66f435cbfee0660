//! Keeps count of the space that units of one level contest, and tells real overlaps from slivers.

use super::stacks::Claim;
use crate::base::grid::{Interval, Point, Point3, STEPS_PER_UNIT};
use crate::base::groups::distinct;
use crate::base::id::Id;
use crate::base::rings::around;
use crate::complex::Size;
use crate::input::{Footprint, FootprintId, PartId, Unit};
use crate::job::Job;
use crate::limits::MOST_RIVALS_PAIRED;
use crate::plan::{Plan, PlanFace, PlanFaceId};
use foldhash::quality::FixedState;
use geo::{BooleanOps, Buffer, Coord, InteriorPoint, LineString, Polygon, Translate};
use std::collections::BTreeMap;
use std::hash::BuildHasher;

/// A face that is this many tolerances wide on average cannot be the work of snapping.
const SURELY_REAL: f64 = 6.0;

/// Two units of one level that overlap by more than the tolerance.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlap {
    /// A part, at `place`, of the unit that gives way.
    pub junior: PartId,
    /// A part, at `place`, of the unit with the lower rank.
    pub senior: PartId,
    /// All the space that both units claim.
    pub size: Size,
    /// A point in the largest piece of that space.
    pub place: Point3,
}

/// The space that two units both claim.
#[derive(Clone, Debug, PartialEq)]
pub struct Contested {
    /// Of its shape.
    pub digest: u64,
    /// The footprints that claim it.
    pub parts: Vec<PartId>,
    pub corners: Vec<Point>,
}

/// A contested prism.
#[derive(Clone, Copy)]
struct Site {
    volume: f64,
    face: PlanFaceId,
    span: Interval,
}

#[derive(Default)]
struct Contest {
    volume: f64,
    /// Of the faces over which it has no upper end.
    unbounded_area: f64,
    faces: Vec<PlanFaceId>,
    /// Of the shapes of all sites.
    digest: u64,
    /// The largest site of each pair of footprints, the junior first.
    sites: BTreeMap<(FootprintId, FootprintId), Site>,
}

#[derive(Default)]
pub struct Contests {
    /// By pair of units, the junior first.
    of_units: BTreeMap<(Unit, Unit), Contest>,
    /// How many pairs of footprints they are between.
    pub(super) pairs: usize,
}

impl Contests {
    /// `claims` are in order and of one level, and all fill `span` over `face`.
    pub(super) fn record(&mut self, plan: &Plan, face: PlanFaceId, span: Interval, claims: &[Claim]) {
        if claims[0].unit == claims[claims.len() - 1].unit {
            return;
        }
        let site = Site { volume: plan.faces[face].area() * span.height() as f64, face, span };
        let digest = FixedState::default().hash_one((&plan.faces[face].rings, span));
        let rivals: Vec<&[Claim]> = claims.chunk_by(|a, b| a.unit == b.unit).collect();
        let seniors = if rivals.len() > MOST_RIVALS_PAIRED { 1 } else { rivals.len() };
        for (i, senior) in rivals[..seniors].iter().enumerate() {
            for junior in &rivals[i + 1..] {
                let contest = self.of_units.entry((junior[0].unit, senior[0].unit)).or_default();
                contest.volume += site.volume;
                contest.faces.push(face);
                contest.digest = contest.digest.wrapping_add(digest);
                if span.top == Interval::UNBOUNDED.top {
                    contest.unbounded_area += plan.faces[face].area();
                }
                let pairs = junior.iter().map(|claim| (claim, &senior[0]));
                for (a, b) in pairs.chain(senior[1..].iter().map(|claim| (&junior[0], claim))) {
                    let largest = contest.sites.entry((a.footprint, b.footprint)).or_insert_with(|| {
                        self.pairs += 1;
                        site
                    });
                    if site.volume > largest.volume {
                        *largest = site;
                    }
                }
            }
        }
    }

    /// Each pair of units that contest any space, slivers too, the senior first. `parts` has the id of each footprint.
    pub fn all(&self, parts: &[PartId], plan: &Plan) -> BTreeMap<[Unit; 2], Contested> {
        let all = self.of_units.iter().map(|(&(junior, senior), contest)| {
            let claims = contest.sites.keys().flat_map(|&(a, b)| [a, b]).map(|id| parts[id.index()]);
            let corners = contest.faces.iter().flat_map(|&face| plan.faces[face].rings.concat());
            (
                [senior, junior],
                Contested { digest: contest.digest, parts: claims.collect(), corners: distinct(corners) },
            )
        });
        all.collect()
    }

    /// The contests that are overlaps in the input as it was given. The rest are slivers that
    /// snapping left or made; the lower rank has them, and nobody need be told. `parts` has the id of each footprint.
    pub fn overlaps(
        self,
        footprints: &[&Footprint],
        parts: &[PartId],
        plan: &Plan,
        job: Job,
    ) -> Vec<Overlap> {
        let overlaps = self.of_units.into_values().filter_map(|contest| {
            let mut sites = Vec::from_iter(contest.sites);
            sites.sort_by(|a, b| b.1.volume.total_cmp(&a.1.volume));
            let ((junior, senior), site) = sites.into_iter().find(|((junior, senior), site)| {
                job.check_cancel();
                is_real(footprints[junior.index()], footprints[senior.index()], &plan.faces[site.face], job)
            })?;
            let place = inside(&plan.faces[site.face]).at(site.span.middle());
            let [junior, senior] = [junior, senior].map(|footprint| parts[footprint.index()]);
            let size = match contest.unbounded_area {
                0.0 => Size::Volume(contest.volume / STEPS_PER_UNIT.powi(3)),
                area => Size::Unbounded(area / STEPS_PER_UNIT.powi(2)),
            };
            Some(Overlap { junior, senior, size, place })
        });
        overlaps.collect()
    }
}

/// Whether the two have more height in common than the tolerance, and room for a disc that wide.
fn is_real(a: &Footprint, b: &Footprint, contested: &PlanFace, job: Job) -> bool {
    let tolerance = job.tolerance;
    if a.intervals.iter().all(|i| b.intervals.iter().all(|&j| tolerance.closes(i.shared(j)))) {
        return false;
    }
    let perimeter: f64 =
        contested.rings.iter().flat_map(|ring| around(ring)).map(|(p, q)| (q - p).norm()).sum();
    if 2.0 * contested.area() / perimeter > SURELY_REAL * tolerance.reach() {
        return true;
    }
    let [x, y] = contested.rings[0][0].lengths();
    let common = a.shape.translate(-x, -y).intersection(&b.shape.translate(-x, -y));
    !common.buffer(-tolerance.length() / 2.0).0.is_empty()
}

fn inside(face: &PlanFace) -> Point {
    let origin = face.rings[0][0];
    let local = |point: &Point| Coord { x: (point.x - origin.x) as f64, y: (point.y - origin.y) as f64 };
    let ring = |ring: &Vec<Point>| ring.iter().map(local).collect::<LineString>();
    let polygon = Polygon::new(ring(&face.rings[0]), face.rings[1..].iter().map(ring).collect());
    let (x, y) = polygon.interior_point().unwrap_or_default().x_y();
    Point { x: origin.x + x.round() as i64, y: origin.y + y.round() as i64 }
}
