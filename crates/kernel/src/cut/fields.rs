//! Decides which faces of an overlay are on the left of its line, and which on the right.
//!
//! A field is a set of faces that the line does not part. All of it is on one hand.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, to_length};
use crate::base::id::IdVec;
use crate::job::Job;
use crate::plan::{Overlay, PlanFace, PlanFaceId};
use geo::{Coord, InteriorPoint, LineString, Polygon, Vector2DOps};

/// A side of the line, as one walks along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hand {
    Left,
    Right,
}

impl Hand {
    pub const BOTH: [Hand; 2] = [Hand::Left, Hand::Right];

    pub fn other(self) -> Hand {
        match self {
            Hand::Left => Hand::Right,
            Hand::Right => Hand::Left,
        }
    }
}

/// For how long the line has a field on each hand.
#[derive(Clone, Copy, Default)]
struct Contact {
    /// Where another field is across it. This decides, if there is any.
    parting: [f64; 2],
    /// Where it runs along the outline, or through the field.
    other: [f64; 2],
}

/// `None` if a field is on both hands.
pub fn hands(overlay: &Overlay, line: &[Coord], job: Job) -> Option<IdVec<PlanFaceId, Hand>> {
    let plan = &overlay.plan;
    let mut fields = DisjointSets::new(plan.faces.len());
    for edge in job.cancellable(plan.edges.iter()) {
        if let (Some(left), Some(right), None) = (edge.left, edge.right, overlay.stretches_along(edge).next())
        {
            fields.join(left, right);
        }
    }
    let contacts = contacts(overlay, &mut fields, job);

    let least = to_length(job.tolerance.reach());
    let mut hands: IdVec<PlanFaceId, Hand> = vec![Hand::Left; plan.faces.len()].into();
    for (field, faces) in fields.into_groups().entries() {
        job.check_cancel();
        let Contact { parting, other } = contacts[field];
        let mut found = [parting, other].into_iter().map(|lengths| lengths.map(|length| length > least));
        let hand = match found.find(|found| found.contains(&true)) {
            Some([true, true]) => return None,
            Some([true, _]) => Hand::Left,
            Some(_) => Hand::Right,
            None => {
                let largest =
                    faces.iter().map(|&face| &plan.faces[face]).max_by(|a, b| a.area().total_cmp(&b.area()));
                by_nearest_stretch(place_in(largest.expect("a field has a face")), line, job)
            }
        };
        faces.iter().for_each(|&face| hands[face] = hand);
    }
    Some(hands)
}

/// Under the root of each field.
fn contacts(
    overlay: &Overlay,
    fields: &mut DisjointSets<PlanFaceId>,
    job: Job,
) -> IdVec<PlanFaceId, Contact> {
    let mut contacts: IdVec<PlanFaceId, Contact> = vec![Contact::default(); overlay.plan.faces.len()].into();
    for edge in job.cancellable(overlay.plan.edges.iter()) {
        let [start, end] = overlay.ends(edge);
        let beside = [edge.left, edge.right].map(|face| face.map(|face| fields.root(face)));
        let is_parting = !beside.contains(&None) && beside[0] != beside[1];
        for stretch in overlay.stretches_along(edge) {
            let along = Coord::from((end - start).lengths()).dot_product(stretch.delta())
                / stretch.delta().magnitude();
            for (field, hand) in beside.into_iter().zip(Hand::BOTH) {
                let Some(field) = field else { continue };
                let hand = if along > 0.0 { hand } else { hand.other() };
                let contact = &mut contacts[field];
                let lengths = if is_parting { &mut contact.parting } else { &mut contact.other };
                lengths[hand as usize] += along.abs();
            }
        }
    }
    contacts
}

fn place_in(face: &PlanFace) -> Point {
    let origin = face.rings[0][0];
    let ring =
        |ring: &Vec<Point>| ring.iter().map(|&point| (point - origin).lengths()).collect::<LineString>();
    let holes = face.rings[1..].iter().filter(|hole| hole.len() >= 3).map(ring);
    let inside = Polygon::new(ring(&face.rings[0]), holes.collect()).interior_point();
    inside.map_or(origin, |inside| Point::nearest(inside.0 + Coord::from(origin.lengths())))
}

/// Where a bend is nearest, its two stretches can disagree. The one whose line is further from the place is right.
fn by_nearest_stretch(place: Point, line: &[Coord], job: Job) -> Hand {
    let stretches = job.cancellable(line.windows(2)).map(|pair| [pair[0], pair[1]].map(Point::nearest));
    let measures =
        stretches.filter(|[a, b]| a != b).map(|[a, b]| (place.distance_to(a, b), place.offset(a, b)));
    let nearest = measures.min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.abs().total_cmp(&a.1.abs())));
    if nearest.is_some_and(|(_, offset)| offset < 0.0) { Hand::Right } else { Hand::Left }
}
