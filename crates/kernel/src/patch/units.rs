//! Compares what two models say of units: their parts, their outlines, and each other.

use super::Parts;
use super::trust::Trust;
use crate::base::grid::Interval;
use crate::base::id::Id;
use crate::bodies::BodyGroup;
use crate::extrude::Overlap;
use crate::figure::{Piece, Revision};
use crate::input::{PartId, Unit};
use crate::model::Model;
use crate::space::Polygon3;
use std::collections::{BTreeMap, BTreeSet};

/// The change to one unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UnitChange {
    /// To the faces that bound it, turned outward.
    pub skin: Revision,
    /// At height 0. It means nothing if the unit must be whole.
    pub outline: Revision,
    /// Whether its outline is a shadow, or one of its parts is left out. Only a window with all of it can then tell more.
    pub must_be_whole: bool,
}

/// A height that snaps otherwise moves the whole footprint.
pub fn compare_parts(
    parts: &Parts,
    models: [&Model; 2],
    units: &mut BTreeMap<Unit, UnitChange>,
    trust: &mut Trust,
) {
    for (position, versions) in parts.versions.iter().enumerate() {
        let ids = [0, 1].map(|age| parts.id(age, position));
        let flaws = [0, 1].map(|age| {
            let (model, id) = (models[age], ids[age]?);
            let refusal = model.refused.iter().find(|refusal| refusal.part == id).map(|it| &it.flaw);
            (refusal.is_some() || model.collapsed.contains(&id)).then_some(refusal)
        });
        let part = versions[1].or(versions[0]).expect("a part is old or new");
        if parts.is_changed(position) || flaws[0] != flaws[1] {
            units.entry(part.unit()).or_default().must_be_whole |= flaws != [None; 2];
        }
        if let [Some(old), Some(new)] = ids
            && models[0].heights[old] != models[1].heights[new]
        {
            trust.require_part(part);
        }
    }
}

/// Rounding anywhere in a group can change any of its faces, so a group that changes must lie inside.
pub fn compare_groups(parts: &Parts, models: [&Model; 2], trust: &mut Trust) {
    let digests = models.map(|model| BTreeSet::from_iter(model.body_groups.iter().map(|group| group.digest)));
    for age in [0, 1] {
        let changed =
            models[age].body_groups.iter().filter(|group| !digests[1 - age].contains(&group.digest));
        changed.for_each(|group| require_group(parts, age, group, trust));
    }
}

pub fn require_group(parts: &Parts, age: usize, group: &BodyGroup, trust: &mut Trust) {
    group.bodies.iter().for_each(|&body| trust.require_part(parts.get(age, body)));
    // Their heights are not known here, and a wall that a body meets may be of any.
    let Interval { bottom, top } = Interval::UNBOUNDED;
    trust.require(group.faces.iter().flatten().flat_map(|corner| [corner.at(bottom), corner.at(top)]));
}

pub fn compare_outlines(models: [&Model; 2], units: &mut BTreeMap<Unit, UnitChange>, trust: &mut Trust) {
    for unit in BTreeSet::from_iter(models.iter().flat_map(|model| model.units.keys())) {
        let shapes = models.map(|model| model.units.get(unit));
        let [old, new] = shapes.map(|shape| shape.map_or(&[][..], |shape| &shape.outline));
        let are_shadows = shapes.map(|shape| shape.is_some_and(|shape| shape.is_shadow));
        if old == new && are_shadows[0] == are_shadows[1] && !units.contains_key(unit) {
            continue;
        }
        let change = units.entry(*unit).or_default();
        change.must_be_whole |= are_shadows != [false; 2];
        if !change.must_be_whole {
            old.iter().for_each(|rings| change.outline.remove_polygon(&Polygon3::horizontal(rings, 0)));
            new.iter().for_each(|rings| change.outline.add_polygon(&Polygon3::horizontal(rings, 0)));
            trust.require(change.outline.pieces().flat_map(Piece::corners));
        }
    }
}

/// See [`super::Patch::pairs`]. `touching` have a face between them that changes.
pub fn pairs(parts: &Parts, models: [&Model; 2], touching: BTreeSet<[Unit; 2]>) -> BTreeMap<[Unit; 2], bool> {
    let contacts = models.map(|model| BTreeMap::from_iter(model.contacts.iter().map(|it| (it.units, it))));
    let mut pairs = BTreeMap::new();
    for units in touching.into_iter().chain(differing(&contacts)) {
        pairs.insert(units, contacts[1].get(&units).is_none_or(|contact| contact.area.is_finite()));
    }

    let contests = models.map(|model| &model.clipping.contests);
    let digests = contests.map(|all| BTreeMap::from_iter(all.iter().map(|(units, it)| (*units, it.digest))));
    let mut disputed = Vec::from_iter(differing(&digests));
    let overlaps = [0, 1].map(|age| {
        let position = |id: PartId| parts.positions[age][id.index()];
        let mut overlaps = BTreeMap::new();
        for &Overlap { junior, senior, size, place } in &models[age].overlaps {
            let [a, b] = [junior, senior].map(|id| parts.get(age, id).unit());
            overlaps.insert([a.min(b), a.max(b)], (position(junior), position(senior), size, place));
            disputed.extend(parts.any_changed(age, &[junior, senior]).then_some([a.min(b), a.max(b)]));
        }
        disputed
            .extend(contests[age].iter().filter(|it| parts.any_changed(age, &it.1.parts)).map(|it| *it.0));
        overlaps
    });
    pairs.extend(disputed.into_iter().chain(differing(&overlaps)).map(|units| (units, true)));
    pairs
}

fn differing<V: PartialEq>([old, new]: &[BTreeMap<[Unit; 2], V>; 2]) -> impl Iterator<Item = [Unit; 2]> {
    old.keys().chain(new.keys()).copied().filter(|units| old.get(units) != new.get(units))
}
