//! Bodies: closed surfaces of any shape, in one complex with what was extruded.
//!
//! Each body is first arranged by itself. Then those that come near each other are arranged together, with
//! the extruded faces near them, cut to their heights. Nothing else can affect the faces that this makes.
//! Those are glued to what was cut off and grafted into the complex, and the volumes beside them are made again.

mod block;
mod claims;
mod clip;
mod digest;
mod enclose;
mod extruded;
mod filling;
mod flaw;
mod glue;
mod graft;
mod groups;
mod surroundings;
mod vicinity;
mod volumes;

pub use digest::BodyGroup;
pub use enclose::{Enclosure, enclose};
pub use flaw::Flaw;

use crate::arrange::{Failure, Fixed};
use crate::base::grid::Point3;
use crate::base::id::Id;
use crate::complex::{Closure, Complex, Drawing, VolumeId};
use crate::extrude::Overlap;
use crate::input::{PartId, Unit, UnitPart};
use crate::job::{Error, Job};
use crate::validate::{validate, validate_part};
use block::{Block, Site};
use claims::Claims;
use extruded::Extruded;
use groups::{Group, groups};
use std::collections::BTreeSet;

/// Why a body is left out.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    /// The body.
    pub part: PartId,
    /// What is wrong, and where.
    pub flaw: Flaw,
}

/// The extruded complex with the bodies in it.
pub struct Joined {
    pub complex: Complex,
    /// The units that have a body in it, or may have lost some of their outline to one.
    pub reshaped: BTreeSet<Unit>,
    pub collapsed: Vec<PartId>,
    pub refused: Vec<Refusal>,
    pub groups: Vec<BodyGroup>,
}

/// A body that encloses some space.
struct Member {
    part: PartId,
    unit: Unit,
    enclosure: Enclosure,
}

/// What became of a group.
struct Outcome<'a> {
    group: &'a Group<'a>,
    fixed: Fixed,
    /// With the far pieces glued on. `None` if all bodies are refused.
    block: Option<Block>,
    /// The extruded volume around each surface that met no extruded face.
    hosts: Vec<Option<VolumeId>>,
    /// The edges around which the arrangement has sorted all faces.
    sorted_edges: Vec<[Point3; 2]>,
    /// The nodes that the cut has left on extruded edges.
    creases: Vec<Point3>,
    refused: Vec<Refusal>,
}

impl Member {
    fn distance(&self, place: Point3) -> u64 {
        self.enclosure.corners().map(|corner| (corner - place).norm() as u64).min().unwrap_or(u64::MAX)
    }

    fn defeated_at(&self, place: Point3) -> Refusal {
        Refusal { part: self.part, flaw: Flaw::Crowded(place) }
    }
}

/// Adds the bodies among `parts` to the complex of the footprints, and their overlaps to those of the footprints.
pub fn join(
    extruded: &Complex,
    parts: &[&UnitPart],
    overlaps: &mut Vec<Overlap>,
    job: Job,
) -> Result<Joined, Error> {
    job.watcher.stage("closing bodies");
    let mut collapsed = Vec::new();
    let mut refused = Vec::new();
    let members = members(parts, &mut collapsed, &mut refused, job);
    let left_out = collapsed.iter().copied().chain(refused.iter().map(|refusal| refusal.part));
    let alone = left_out.filter_map(|part| Some(BodyGroup::alone(part, parts[part.index()].body()?)));
    let mut body_groups = Vec::from_iter(alone);

    job.watcher.stage("arranging");
    let extruded = Extruded::new(extruded, parts);
    let groups = groups(&members, extruded.complex, job);
    let outcomes = groups.iter().map(|group| build(group, Vec::new(), &extruded, job));
    let mut outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
    let complex = loop {
        let (complex, new) = graft::graft(extruded.complex, &outcomes, job);
        let Some((i, blamed)) = blame(&complex, &new, extruded.complex, &outcomes, job) else {
            break complex;
        };
        let refused = [&outcomes[i].refused[..], &[blamed]].concat();
        outcomes[i] = build(&groups[i], refused, &extruded, job)?;
    };

    let mut claims = Claims::default();
    for mut outcome in outcomes {
        body_groups.push(BodyGroup::of(&outcome, &extruded));
        refused.append(&mut outcome.refused);
        if let Some(mut block) = outcome.block {
            claims.append(block.claims);
            collapsed.append(&mut block.collapsed);
        }
    }
    body_groups.sort_by_key(|group| group.bodies[0]);
    refused.sort_by_key(|refusal| refusal.part);
    collapsed.sort_unstable();
    let is_in = |part| {
        collapsed.binary_search(&part).is_err() && refused.binary_search_by_key(&part, |it| it.part).is_err()
    };
    // No body is as tall as the column of a 2D parcel, so none can take its outline away.
    let mut reshaped = &claims.losers() - &extruded.unbounded;
    reshaped.extend(members.iter().filter(|member| is_in(member.part)).map(|member| member.unit));
    claims.report(overlaps, parts);
    Ok(Joined { complex, reshaped, collapsed, refused, groups: body_groups })
}

/// The bodies that enclose space, in an order that does not depend on that of `parts`.
fn members(
    parts: &[&UnitPart],
    collapsed: &mut Vec<PartId>,
    refused: &mut Vec<Refusal>,
    job: Job,
) -> Vec<Member> {
    let mut members = Vec::new();
    for (part, body) in parts.iter().enumerate().filter_map(|(i, part)| Some((PartId::new(i), part.body()?)))
    {
        match enclose(&body.faces, job) {
            Ok(enclosure) if enclosure.facets.is_empty() => collapsed.push(part),
            Ok(enclosure) => members.push(Member { part, unit: body.unit, enclosure }),
            Err(flaw) => refused.push(Refusal { part, flaw }),
        }
    }
    members
        .sort_by(|a, b| a.unit.cmp(&b.unit).then_with(|| a.enclosure.corners().cmp(b.enclosure.corners())));
    members
}

/// Arranges the bodies of a group that are not yet `refused`. Leaves out one after another, the most junior at
/// each defeat, until the rest succeed.
fn build<'a>(
    group: &'a Group<'a>,
    refused: Vec<Refusal>,
    extruded: &Extruded,
    job: Job,
) -> Result<Outcome<'a>, Error> {
    let mut outcome = Outcome {
        group,
        fixed: extruded.fixed(group),
        block: None,
        hosts: Vec::new(),
        sorted_edges: Vec::new(),
        creases: Vec::new(),
        refused,
    };
    let mut bodies = Vec::from_iter(outcome.bodies());
    while !bodies.is_empty() {
        let site = Site::new(&bodies, &group.near, &outcome.fixed, extruded, job);
        let (place, culprit) = match site.build(&mut outcome.hosts) {
            Ok(mut block) => {
                let edges = block.faces.iter().flat_map(Drawing::edges);
                outcome.sorted_edges = edges.filter(|&ends| !outcome.fixed.has_edge(ends)).collect();
                outcome.creases = glue::glue(&mut block, group, extruded.complex, job);
                outcome.block = Some(block);
                break;
            }
            Err(Failure::PastLimit(place)) => return Err(Error::TooManyCrossings(place.plan())),
            Err(Failure::Unresolved(place, facets)) => (place, site.body_among(&facets)),
        };
        let nearest = || (0..bodies.len()).min_by_key(|&i| bodies[i].distance(place));
        let culprit = culprit.or_else(nearest).unwrap_or(0);
        outcome.refused.push(bodies.remove(culprit).defeated_at(place));
    }
    Ok(outcome)
}

impl<'a> Outcome<'a> {
    /// Those that are not refused.
    fn bodies(&self) -> impl Iterator<Item = &'a Member> {
        self.group.bodies.iter().copied().filter(|body| self.refused.iter().all(|it| it.part != body.part))
    }
}

/// The last guard: the body nearest to any fault in the `new` part that the extruded complex did not have,
/// and the position of its outcome.
fn blame(
    complex: &Complex,
    new: &Closure,
    extruded: &Complex,
    outcomes: &[Outcome],
    job: Job,
) -> Option<(usize, Refusal)> {
    let faults = validate_part(complex, new, job);
    let older = if faults.is_empty() { Vec::new() } else { validate(extruded, job) };
    let place = faults.iter().find(|fault| !older.contains(fault))?.place;
    let bodies = outcomes.iter().enumerate().flat_map(|(i, it)| it.bodies().map(move |body| (i, body)));
    let (i, nearest) = bodies.min_by_key(|(_, body)| body.distance(place))?;
    Some((i, nearest.defeated_at(place)))
}
