//! Tells whether a group of bodies was given the same in two runs.

use super::extruded::Extruded;
use super::outcome::Outcome;
use crate::base::grid::Point;
use crate::base::groups::distinct;
use crate::input::{Body, PartId};
use crate::space::Polygon3;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Bodies that were arranged together, with the extruded faces near them.
#[derive(Clone, Debug, PartialEq)]
pub struct BodyGroup {
    /// In order, with those that were refused or collapsed. A body that encloses nothing is a group by itself.
    pub bodies: Vec<PartId>,
    /// Of all that decides the group's faces: coordinates, fixed edges and units, but no positions in lists.
    /// Only one build of the program is sure to give the same number, so it must not be stored.
    pub digest: u64,
    /// The corners in plan, in order, of each extruded face as far as it went into the arrangement.
    pub faces: Vec<Vec<Point>>,
}

impl BodyGroup {
    /// Of a body that is refused or collapses by itself.
    pub(super) fn alone(part: PartId, body: &Body) -> BodyGroup {
        let mut hasher = DefaultHasher::new();
        body.unit.hash(&mut hasher);
        distinct(body.faces.iter().map(Polygon3::canonical)).iter().for_each(|it| it.rings.hash(&mut hasher));
        BodyGroup { bodies: vec![part], digest: hasher.finish(), faces: Vec::new() }
    }

    pub(super) fn of(outcome: &Outcome, extruded: &Extruded) -> BodyGroup {
        let Outcome { group, fixed, hosts, rejections, refused, .. } = outcome;
        let mut hasher = DefaultHasher::new();
        (group.bodies.len(), group.near.len(), rejections.len(), fixed).hash(&mut hasher);
        for body in &group.bodies {
            let is_refused = refused.iter().any(|refusal| refusal.part == body.part);
            (body.unit, is_refused, body.enclosure.facets.len()).hash(&mut hasher);
            body.enclosure.facets.iter().for_each(|it| (&it.border, it.origin.number).hash(&mut hasher));
        }
        for piece in &group.near {
            (&piece.rings, distinct(&piece.inner_edges)).hash(&mut hasher);
            [piece.back, piece.front].map(|volume| extruded.claims(volume)).hash(&mut hasher);
        }
        hosts.iter().for_each(|&volume| extruded.claims(volume).hash(&mut hasher));

        let corners = group.near.iter().map(|piece| piece.rings.iter().flatten());
        BodyGroup {
            bodies: distinct(group.bodies.iter().map(|body| body.part)),
            digest: hasher.finish(),
            faces: corners.map(|corners| distinct(corners.map(|corner| corner.plan()))).collect(),
        }
    }
}
