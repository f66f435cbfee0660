//! The units that a patch changes: their rows and shapes, their neighbours, and their problems.

use super::Misfit;
use super::lookup::Draft;
use super::surroundings::Surroundings;
use crate::change::input::{Age, Input, InputRow};
use crate::change::plan::found::Found;
use crate::change::plan::rows;
use crate::change::problems::{self, DERIVED, found_row};
use crate::error::Result;
use crate::store::figure::Shape;
use crate::store::tables::{ADJACENCY, PROBLEM, UNIT, UNIT_SHAPE};
use crate::store::{Figure, Name, OF_UNITS, Record, TableDelta, Topology, Value, name_args};
use eabnof_kernel::patch::{Comparison, Patch, UnitChange};
use eabnof_kernel::{Contact, Interval, Model, Point, Unit, UnitPart, UnitShape};
use std::collections::{BTreeMap, BTreeSet};

pub struct Units<'a> {
    input: &'a Input,
    /// Of each unit around the window that is stored, and in the end of each that comes.
    pub ids: BTreeMap<Unit, i64>,
    /// The rows of `_unit_shape` of those that change.
    shapes: BTreeMap<Unit, Record>,
    /// Those that change, and that the window must have all of: to tell their outlines, their problems, or whether they still exist.
    pub whole: BTreeSet<Unit>,
}

impl<'a> Units<'a> {
    pub fn read(topology: &Topology, input: &'a Input, patch: &Patch, new: &Model) -> Self {
        let stored = Record::read(
            topology,
            &UNIT,
            ("(level, name) IN (SELECT * FROM unnest($1, $2))", name_args(input.names())),
        );
        let ids = BTreeMap::from_iter(
            stored.iter().filter_map(|it| Some((input.unit(&name_in(it, "name")?)?, it.id))),
        );
        let changed =
            BTreeMap::from_iter(patch.units.keys().filter_map(|unit| Some((*ids.get(unit)?, *unit))));
        let shapes = Record::read(
            topology,
            &UNIT_SHAPE,
            ("unit_id = ANY ($1)", vec![Vec::from_iter(changed.keys().copied()).into()]),
        );
        let shapes = BTreeMap::from_iter(shapes.into_iter().map(|it| (changed[&it.owner(Figure::Skin)], it)));
        // To gain or lose a 2D parcel changes how all footprints of the unit meet bodies.
        let mut parcels = BTreeMap::<Unit, i32>::new();
        for row in input.rows.iter().filter(|row| row.part.is_unbounded() && input.may_have_annexes(row)) {
            *parcels.entry(row.part.unit()).or_default() +=
                i32::from(row.age == Age::Came) - i32::from(row.age == Age::Gone);
        }
        let must_be_whole = |(unit, change): &(&Unit, &UnitChange)| {
            change.must_be_whole
                || parcels.get(unit).is_some_and(|&gained| gained != 0)
                || input.within(&input.name(**unit).level).is_some()
                || shapes.get(unit).is_some_and(|it| *it.get("is_shadow") == Value::Bool(true))
                || new.units.get(unit).is_none_or(|shape| shape.boundary.is_empty())
        };
        let whole = patch.units.iter().filter(must_be_whole).map(|(unit, _)| *unit).collect();
        Units { input, ids, shapes, whole }
    }

    /// Tells the comparison where the units lie that it must have all of, or all the common ground of.
    /// Returns those of them with a body that is not among the `derived` rows, and that `around` does not require yet.
    pub fn require(
        &self,
        comparison: &mut Comparison,
        around: &Surroundings,
        derived: &[&InputRow],
    ) -> Result<Vec<Name>> {
        let pairs = Vec::from_iter(
            comparison.patch.pairs.iter().filter(|(_, is_whole)| **is_whole).map(|(pair, _)| *pair),
        );
        let names = BTreeSet::from_iter(
            self.whole.iter().chain(pairs.iter().flatten()).map(|&it| self.input.name(it)),
        );
        let far = around.far_rows(&names)?;
        let mut parts = BTreeMap::<&Name, Vec<&UnitPart>>::new();
        for InputRow { name, part, .. } in self.input.rows.iter().chain(&far) {
            parts.entry(name).or_default().push(part);
        }
        let of = |unit: Unit| &parts[self.input.name(unit)][..];
        self.whole.iter().for_each(|&unit| comparison.require_unit(unit, of(unit).iter().copied()));
        pairs.into_iter().for_each(|pair| comparison.require_pair(pair, pair.map(of)));

        let derived = BTreeSet::from_iter(derived.iter().map(|row| row.id));
        let bodies = self
            .input
            .rows
            .iter()
            .chain(&far)
            .filter(|row| row.part.body().is_some() && row.age == Age::Stays);
        let lacking = bodies.filter(|row| !derived.contains(&row.id)).map(|row| &row.name);
        Ok(lacking.filter(|name| names.contains(name) && !around.required.contains(name)).cloned().collect())
    }

    pub fn add_rows(
        &mut self,
        draft: &mut Draft,
        patch: &Patch,
        found: &Found,
    ) -> std::result::Result<(), Misfit> {
        let model = &found.model;
        let mut units = TableDelta::new(&UNIT);
        let new = Vec::from_iter(
            patch.units.keys().filter(|it| model.units.contains_key(it) && !self.ids.contains_key(it)),
        );
        let names = new.iter().map(|&&unit| self.input.name(unit));
        units.added = draft
            .records(&UNIT, names.map(|name| vec![name.level.as_str().into(), name.unit.as_str().into()]));
        self.ids.extend(new.into_iter().zip(&units.added).map(|(&unit, record)| (unit, record.id)));

        let mut shapes = TableDelta::new(&UNIT_SHAPE);
        for (unit, change) in &patch.units {
            let stored = self.shapes.get(unit);
            let Some(shape) = model.units.get(unit) else {
                units.removed.extend(self.ids.get(unit));
                shapes.removed.extend(stored.map(|record| record.id));
                continue;
            };
            let mut record = stored.cloned().unwrap_or_else(|| blank_shape(self.ids[unit]));
            self.revise(draft, &mut record, change, self.whole.contains(unit).then_some(shape))?;
            let is_the_same = stored.is_some_and(|stored| stored.values == record.values);
            if !is_the_same || !change.skin.is_empty() || !change.outline.is_empty() {
                draft.delta.reshaped.push(self.ids[unit]);
            }
            match stored {
                None => shapes.added.push(record),
                Some(_) => shapes.changed.extend((!is_the_same).then_some(record)),
            }
        }
        draft.allot(&mut shapes.added);
        draft.push(units);
        draft.push(shapes);
        self.add_contacts(draft, patch, model)?;
        self.add_problems(draft, patch, found);
        Ok(())
    }

    /// `whole` is the unit's shape, if the window has all of it.
    fn revise(
        &self,
        draft: &mut Draft,
        record: &mut Record,
        change: &UnitChange,
        whole: Option<&UnitShape>,
    ) -> std::result::Result<(), Misfit> {
        if !change.skin.is_empty() {
            let extent = draft.revise(record, Figure::Skin, &change.skin)?.extent;
            let span = extent
                .map(|it| Interval { bottom: it.bounds.min[2], top: it.bounds.max[2] }.finite_lengths());
            record.set("z_min", span.and_then(|[bottom, _]| bottom));
            record.set("z_max", span.and_then(|[_, top]| top));
        }
        if let Some(shape) = whole {
            let outline = Shape { polygons: rows::outline(&shape.outline), edges: Vec::new() };
            let pieces = Figure::Outline.pieces(&outline);
            record.set_shape(Figure::Outline, outline, &pieces);
            record.set("is_shadow", shape.is_shadow);
        } else if !change.outline.is_empty() {
            draft.revise(record, Figure::Outline, &change.outline)?;
        }
        Ok(())
    }

    fn add_contacts(
        &self,
        draft: &mut Draft,
        patch: &Patch,
        model: &Model,
    ) -> std::result::Result<(), Misfit> {
        let ids = |pair: [Unit; 2]| Some([*self.ids.get(&pair[0])?, *self.ids.get(&pair[1])?]);
        let directed = Vec::from_iter(
            patch.pairs.keys().filter_map(|&pair| ids(pair)).flat_map(|[a, b]| [[a, b], [b, a]]),
        );
        if directed.is_empty() {
            return Ok(());
        }
        let args = [0, 1].map(|end| Vec::from_iter(directed.iter().map(|ids| ids[end])).into());
        let condition = "(unit_id, neighbour_id) IN (SELECT * FROM unnest($1, $2))";
        let stored = Record::read(draft.topology, &ADJACENCY, (condition, args.into()));
        let rows_of = |contact: &Contact| {
            let outlines =
                contact.units.iter().filter_map(|unit| model.units.get(unit)).map(|it| &it.outline);
            let misfit = Misfit(
                outlines.flatten().flatten().flatten().next().copied().unwrap_or(Point { x: 0, y: 0 }),
            );
            match ids(contact.units) {
                Some([a, b]) => Ok(([[a, b], [b, a]].map(|ids| rows::adjacency(ids, contact)), misfit)),
                None => Err(misfit),
            }
        };
        let known = BTreeSet::from_iter(stored.iter().map(|record| Value::digest(&record.values)));
        for contact in &patch.old_contacts {
            let ([row, _], misfit) = rows_of(contact)?;
            known.contains(&Value::digest(&row)).then_some(()).ok_or(misfit)?;
        }
        let mut rows = Vec::new();
        for contact in model.contacts.iter().filter(|contact| patch.pairs.contains_key(&contact.units)) {
            rows.extend(rows_of(contact)?.0);
        }
        draft.replace(&ADJACENCY, &stored, rows);
        Ok(())
    }

    /// Those of the units that are whole, and the overlaps of the pairs whose common ground is.
    fn add_problems(&self, draft: &mut Draft, patch: &Patch, found: &Found) {
        let is_in_question = |[a, b]: [Unit; 2]| match a == b {
            true => self.whole.contains(&a),
            false => patch.pairs.get(&[a.min(b), a.max(b)]) == Some(&true),
        };
        let pairs = patch.pairs.iter().filter(|(_, is_whole)| **is_whole).flat_map(|(pair, _)| pair);
        let names = BTreeSet::from_iter(self.whole.iter().chain(pairs).map(|&unit| self.input.name(unit)));
        if names.is_empty() {
            return;
        }
        let mut stored =
            Record::read(draft.topology, &PROBLEM, (&format!("{DERIVED} AND {OF_UNITS}"), name_args(names)));
        stored.retain(|record| {
            let unit = |column| name_in(record, column).map(|name| self.input.unit(&name));
            let own = unit("unit").flatten();
            own.zip(unit("other_unit").unwrap_or(own)).is_some_and(|units| is_in_question(units.into()))
        });
        let after =
            found.problems.iter().filter(|(units, _)| is_in_question(*units)).map(|(_, it)| it.clone());
        let after = Vec::from_iter(after);
        draft.replace(&PROBLEM, &stored, after.iter().map(found_row));
        draft.delta.problems.before =
            stored.iter().filter_map(|it| problems::from_record(it, &self.input.sources)).collect();
        draft.delta.problems.after = after;
    }
}

/// That of a unit which holds no space.
fn blank_shape(unit_id: i64) -> Record {
    let mut record = Record::blank(&UNIT_SHAPE, 0);
    record.set("unit_id", unit_id);
    record.set("volume", 0.0);
    record.set("area", 0.0);
    record.set("is_shadow", false);
    record
}

fn name_in(record: &Record, column: &str) -> Option<Name> {
    Some(Name { level: record.get("level").text()?.into(), unit: record.get(column).text()?.into() })
}
