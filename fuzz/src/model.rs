//! Holds a model against the parts that it was derived from.

use crate::export;
use crate::scene::reversed;
use crate::skin::{Place, Skin};
use eabnof_kernel::{Flaw, Id, Job, Model, RESOLUTION, Unit, UnitPart, derive, distinct, validate};
use std::collections::BTreeMap;

/// The space that a part asks for.
struct Claim {
    unit: Unit,
    is_unbounded: bool,
    skin: Skin,
}

/// No boundary may have moved further than `leeway`.
pub fn check(parts: &[UnitPart], leeway: f64, job: Job) -> Model {
    crate::show(&(job.tolerance.length(), parts));
    let model = derive(&Vec::from_iter(parts), job).expect("a small scene is within the limits");
    assert_eq!(validate(&model.complex, job), []);
    check_order(&model, parts, job);

    let kept = parts.iter().enumerate().filter(|(i, _)| model.refused.iter().all(|it| it.part.index() != *i));
    let claims = Vec::from_iter(kept.flat_map(|(_, part)| claims(part)));
    let skins = BTreeMap::from_iter(model.units.iter().map(|(&unit, shape)| {
        (unit, Skin::of(&Vec::from_iter(shape.boundary.iter().map(|&side| model.complex.outward(side)))))
    }));
    for node in model.complex.nodes.iter().filter(|node| node.is_finite()) {
        let is_near = |claim: &Claim| claim.skin.distance(node.lengths()) <= leeway;
        assert!(claims.iter().any(is_near), "{node:?} is far from all that was given");
    }
    for place in claims.iter().flat_map(|claim| claim.skin.probes(2.0 * leeway)) {
        check_place(place, &claims, &skins, &model, parts, leeway);
    }
    check_volumes(&model, &claims, leeway);
    export::check(&model, job);
    model
}

fn claims(part: &UnitPart) -> impl Iterator<Item = Claim> {
    let skins = match part {
        UnitPart::Footprint(footprint) => Skin::prisms(footprint),
        UnitPart::Body(body) => vec![Skin::of(&body.faces)],
    };
    skins.into_iter().map(|skin| Claim { unit: part.unit(), is_unbounded: part.is_unbounded(), skin })
}

/// Neither the order of the parts matters, nor the direction of their rings.
fn check_order(model: &Model, parts: &[UnitPart], job: Job) {
    let mut others = Vec::from_iter(parts.iter().rev().cloned());
    for part in &mut others {
        match part {
            UnitPart::Body(body) => body.faces = reversed(&body.faces),
            UnitPart::Footprint(footprint) => {
                footprint.intervals.reverse();
                footprint.shape.iter_mut().for_each(|polygon| polygon.exterior_mut(|ring| ring.0.reverse()));
            }
        }
    }
    let other = derive(&Vec::from_iter(&others), job).expect("it was within the limits");
    assert!(other.complex == model.complex, "the order changes the complex");
    assert!(other.units == model.units && other.contacts == model.contacts, "the order changes the units");
    assert_eq!(overlaps(&other, &others), overlaps(model, parts), "the order changes the overlaps");
    let refused = |model: &Model, parts: &[UnitPart]| {
        let is_crowded = |flaw| matches!(flaw, Flaw::Crowded(_));
        distinct(model.refused.iter().map(|it| (parts[it.part.index()].unit(), is_crowded(it.flaw))))
    };
    assert_eq!(refused(&other, &others), refused(model, parts), "the order changes the refusals");
}

fn overlaps(model: &Model, parts: &[UnitPart]) -> Vec<[Unit; 2]> {
    distinct(model.overlaps.iter().map(|it| [it.senior, it.junior].map(|part| parts[part.index()].unit())))
}

/// Away from all boundaries, the senior claim of each level holds a place, and its rivals are reported.
fn check_place(
    place: Place,
    claims: &[Claim],
    skins: &BTreeMap<Unit, Skin>,
    model: &Model,
    parts: &[UnitPart],
    leeway: f64,
) {
    let mut rivals = Vec::new();
    for claim in claims {
        match claim.skin.winding(place).filter(|_| claim.skin.distance(place) > leeway) {
            None => return,
            Some(0) => {}
            Some(_) => rivals.push((claim.unit.level, claim.is_unbounded, claim.unit)),
        }
    }
    let rivals = distinct(rivals);
    let holders = Vec::from_iter(rivals.chunk_by(|a, b| a.0 == b.0).map(|level| level[0].2));
    assert!(holders.iter().all(|unit| skins.contains_key(unit)), "one of {holders:?} is lost");
    for (unit, skin) in skins {
        let expected = i32::from(holders.contains(unit));
        assert_eq!(skin.winding(place).unwrap_or(expected), expected, "{unit:?} at {place:?}");
    }
    for level in rivals.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|level| level.len() > 1) {
        let pair = [level[0].2, level[1].2];
        assert!(
            overlaps(model, parts).contains(&pair),
            "{pair:?} overlap at {place:?}, and that is not reported"
        );
    }
}

/// A unit has no more than its claims together, and no less than its largest without those of its seniors.
fn check_volumes(model: &Model, claims: &[Claim], leeway: f64) {
    for unit in distinct(claims.iter().filter(|claim| !claim.is_unbounded).map(|claim| claim.unit)) {
        let bearing =
            claims.iter().filter(|it| it.unit.level == unit.level && it.unit <= unit && !it.is_unbounded);
        let sizes = |is_own| {
            bearing.clone().filter(move |it| (it.unit == unit) == is_own).map(|it| it.skin.volume().abs())
        };
        let slack = bearing.clone().map(|it| it.skin.slack(leeway)).sum::<f64>() + RESOLUTION.powi(3);
        let least = sizes(true).fold(0.0, f64::max) - sizes(false).sum::<f64>();
        let most: f64 = sizes(true).sum();
        let found = model.units.get(&unit).map_or(0.0, |shape| model.complex.enclosed(&shape.boundary));
        assert!(
            least - slack <= found && found <= most + slack,
            "{unit:?} has {found}, not {least} to {most}"
        );
    }
}
