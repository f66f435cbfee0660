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
mod outcome;
mod surroundings;
mod vicinity;
mod volumes;

pub use digest::BodyGroup;
pub use enclose::{Enclosure, enclose};
pub use flaw::Flaw;

use crate::base::grid::Point3;
use crate::base::id::Id;
use crate::complex::Complex;
use crate::extrude::Overlap;
use crate::input::{PartId, Unit, UnitPart};
use crate::job::{Error, Job};
use crate::space::Hull;
use crate::validate::{Fault, validate, validate_part};
use claims::Claims;
use extruded::Extruded;
use groups::groups;
use outcome::Outcome;
use std::cell::LazyCell;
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
    hull: Hull,
    enclosure: Enclosure,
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
    let outcomes = groups.iter().map(|group| Outcome::of(group, &extruded, job));
    let mut outcomes = outcomes.collect::<Result<Vec<_>, _>>()?;
    // The last guard: no fault that the extruded complex did not have.
    let older = LazyCell::new(|| validate(extruded.complex, job));
    let complex = loop {
        let (complex, new) = graft::graft(extruded.complex, &outcomes, job);
        let fault = validate_part(&complex, &new, job).into_iter().find(|fault| !older.contains(fault));
        let blamed = fault.and_then(|Fault { place, .. }| {
            let distances = outcomes.iter_mut().filter_map(|it| Some((it.distance(place)?, it)));
            Some((distances.min_by_key(|it| it.0)?.1, place))
        });
        let Some((outcome, place)) = blamed else { break complex };
        outcome.reject(place, &extruded, job)?;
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
            Ok(enclosure) => {
                members.push(Member { part, unit: body.unit, hull: Hull::of(&body.faces, job), enclosure })
            }
            Err(flaw) => refused.push(Refusal { part, flaw }),
        }
    }
    members
        .sort_by(|a, b| a.unit.cmp(&b.unit).then_with(|| a.enclosure.corners().cmp(b.enclosure.corners())));
    members
}
