//! The nodes, edges, faces, shells and volumes that a patch changes.

use super::Misfit;
use super::lookup::{Draft, Nearby};
use crate::change::plan::rows::{self, Side, signed};
use crate::store::tables::{EDGE, FACE, NODE, SHELL, Table, UNIT_VOLUME, VOLUME};
use crate::store::{Figure, Record, TableDelta, Value};
use eabnof_kernel::figure::{Piece, Revision, Segment};
use eabnof_kernel::patch::{Changes, FaceSides, Fate, Locator, Patch};
use eabnof_kernel::{Point3, Polygon3, Unit, around};
use foldhash::HashMap;
use std::collections::BTreeMap;

/// The ids of the shells and the volumes of a patch, by their numbers there.
#[derive(Default)]
struct Spaces {
    shells: BTreeMap<usize, i64>,
    volumes: BTreeMap<usize, i64>,
}

/// The ids of nodes or of edges, by their corners.
struct Ids<'a> {
    stored: Nearby<'a>,
    added: HashMap<Polygon3, i64>,
}

pub fn add_rows(draft: &mut Draft, patch: &Patch, unit_ids: &BTreeMap<Unit, i64>) -> Result<(), Misfit> {
    let stored = draft.nearby(&FACE, patch.faces.places());
    let faces = patch.faces.old.iter().map(|old| stored.find(&old.locator)).collect::<Result<Vec<_>, _>>()?;
    patch.faces.new.iter().try_for_each(|(shape, _)| stored.require_none(shape))?;
    let mut spaces = Spaces::of(patch, &faces)?;
    let (mut volumes, starts) = revise_volumes(draft, patch, &mut spaces, unit_ids)?;

    let ends = patch.edges.new.iter().flat_map(|(edge, ())| edge.corners());
    let nodes = Ids::new(draft, &NODE, &patch.nodes, ends.chain(starts.values().copied()), |node| {
        Ok(vec![eabnof_formats::wkb::point(node.rings[0][0]).into()])
    })?;
    let edges = Ids::new(draft, &EDGE, &patch.edges, used_edges(&patch.faces).map(|[a, _]| a), |edge| {
        let [a, b] = [edge.rings[0][0], edge.rings[0][1]];
        Ok(rows::edge([a, b], [nodes.of(&[a])?, nodes.of(&[b])?]))
    })?;
    for record in volumes.added.iter_mut().chain(&mut volumes.changed) {
        if let Some(&start) = starts.get(&record.id) {
            record.set("first_node", nodes.of(&[start])?);
        }
    }
    let held = volumes
        .added
        .iter()
        .flat_map(|it| it.get("unit_ids").integers().iter().map(|&unit| vec![unit.into(), it.id.into()]));
    let held = Vec::from_iter(held);
    let let_go = draft.by_ids(&UNIT_VOLUME, "volume_id", volumes.removed.clone());
    draft.push(volumes);
    draft.replace(&UNIT_VOLUME, &let_go, held);
    revise_shells(draft, patch, &mut spaces)?;
    revise_faces(draft, patch, &faces, &spaces, &edges)
}

impl Spaces {
    /// Of those that were there before, as their stored faces name them.
    fn of(patch: &Patch, faces: &[&Record]) -> Result<Spaces, Misfit> {
        let mut spaces = Spaces::default();
        for (old, record) in patch.faces.old.iter().zip(faces) {
            let columns = [["front_shell", "front_volume"], ["back_shell", "back_volume"]];
            for (shell, columns) in old.facts.shells.into_iter().zip(columns) {
                let fits = match (shell, columns.map(|column| record.get(column).integer())) {
                    (None, [None, None]) => true,
                    (Some(shell), [Some(shell_id), Some(volume_id)]) => {
                        *spaces.shells.entry(shell).or_insert(shell_id) == shell_id
                            && *spaces.volumes.entry(patch.shells[&shell].volume).or_insert(volume_id)
                                == volume_id
                    }
                    _ => false,
                };
                if !fits {
                    return Err(Misfit(old.locator.place()));
                }
            }
        }
        Ok(spaces)
    }

    fn sides(&self, patch: &Patch, facts: &FaceSides) -> [Side; 2] {
        facts
            .shells
            .map(|shell| shell.map(|shell| [self.shells[&shell], self.volumes[&patch.shells[&shell].volume]]))
    }
}

/// Also gives the least corner of each volume that has a new one, by its id.
fn revise_volumes(
    draft: &mut Draft,
    patch: &Patch,
    spaces: &mut Spaces,
    unit_ids: &BTreeMap<Unit, i64>,
) -> Result<(TableDelta, BTreeMap<i64, Point3>), Misfit> {
    let mut delta = TableDelta::new(&VOLUME);
    let mut starts = BTreeMap::new();
    let ids_of = |units: &[Unit]| {
        Value::Ints(units.iter().map(|it| unit_ids.get(it).copied().unwrap_or_default()).collect())
    };

    let new = patch.volumes.iter().filter(|(_, volume)| !volume.exists[0]);
    delta.added = draft.records(&VOLUME, new.clone().map(|_| Record::blank(&VOLUME, 0).values));
    for ((&number, volume), record) in new.zip(&mut delta.added) {
        spaces.volumes.insert(number, record.id);
        record.set("unit_ids", ids_of(&volume.units));
        starts.extend(
            draft.revise(record, Figure::Volume, &volume.skin)?.extent.map(|it| (record.id, it.least)),
        );
    }

    let mut skins = BTreeMap::<i64, (&[Unit], Revision)>::new();
    for (number, volume) in patch.volumes.iter().filter(|(_, volume)| volume.exists[0]) {
        match volume.exists[1] {
            true => skins
                .entry(spaces.volumes[number])
                .or_insert((&volume.units, Revision::default()))
                .1
                .extend(&volume.skin),
            false => delta.removed.push(spaces.volumes[number]),
        }
    }
    let stored = draft.by_ids(&VOLUME, "id", skins.keys().copied().collect());
    for (id, (units, skin)) in skins {
        let Some(place) = skin.pieces().next().map(Piece::place) else { continue };
        let stored = stored
            .iter()
            .find(|it| it.id == id && *it.get("unit_ids") == ids_of(units))
            .ok_or(Misfit(place))?;
        let mut record = stored.clone();
        let revised = draft.revise(&mut record, Figure::Volume, &skin)?;
        starts.extend(revised.extent.filter(|_| revised.has_new_start).map(|it| (id, it.least)));
        delta.changed.extend((record.values != stored.values).then_some(record));
    }
    Ok((delta, starts))
}

fn revise_shells(draft: &mut Draft, patch: &Patch, spaces: &mut Spaces) -> Result<(), Misfit> {
    // A cavity that leaves the window may have its least face anywhere. It must not be one that changes.
    let open = patch.shells.iter().filter(|(_, shell)| shell.is_open);
    let open =
        Vec::from_iter(open.filter_map(|(number, shell)| Some((spaces.shells[number], shell.least_change?))));
    let stored = draft.by_ids(&SHELL, "id", open.iter().map(|(id, _)| *id).collect());
    for (id, least) in open {
        let start = stored.iter().find(|record| record.id == id).map(|record| record.get("start").integers());
        if start.is_none_or(|start| start.get(..3).is_some_and(|start| least.steps()[..] <= *start)) {
            return Err(Misfit(least.plan()));
        }
    }

    let mut delta = TableDelta::new(&SHELL);
    let gone = patch.shells.iter().filter(|(_, shell)| !shell.exists[1]);
    delta.removed = gone.map(|(number, _)| spaces.shells[number]).collect();
    let new = patch.shells.iter().filter(|(_, shell)| !shell.exists[0]);
    delta.added =
        draft.records(&SHELL, new.clone().map(|(_, it)| rows::shell(spaces.volumes[&it.volume], it.start)));
    spaces.shells.extend(new.zip(&delta.added).map(|((&number, _), record)| (number, record.id)));
    draft.push(delta);
    Ok(())
}

fn revise_faces(
    draft: &mut Draft,
    patch: &Patch,
    stored: &[&Record],
    spaces: &Spaces,
    edges: &Ids,
) -> Result<(), Misfit> {
    let step = |from: Point3, to: Point3| Ok(signed(edges.of(&[from.min(to), from.max(to)])?, from < to));
    let row = |shape: &Polygon3, facts: &FaceSides| {
        let border = shape.rings.iter().flat_map(|ring| around(ring)).map(|(from, to)| step(from, to));
        let inner = facts.inner_edges.iter().map(|ends| edges.of(ends));
        Ok(rows::face(
            shape,
            spaces.sides(patch, facts),
            border.collect::<Result<_, _>>()?,
            inner.collect::<Result<_, _>>()?,
        ))
    };
    let with_ids = |pieces: &std::collections::BTreeSet<Piece>| {
        let numbered = pieces.iter().map(|piece| match *piece {
            Piece::Segment(Segment { from, to, .. }) => {
                Ok(Piece::Segment(Segment { from, to, tag: step(from, to)? }))
            }
            Piece::Polygon(_) => Err(Misfit(piece.place())),
        });
        numbered.collect::<Result<_, _>>()
    };

    let mut delta = TableDelta::new(&FACE);
    let mut revisions = Vec::new();
    for (old, &record) in patch.faces.old.iter().zip(stored) {
        match (&old.fate, &old.locator) {
            (Fate::Removed, _) => delta.removed.push(record.id),
            (Fate::Changed(facts), Locator::Whole(shape)) => {
                delta.changed.push(Record { values: row(shape, facts)?, ..record.clone() });
            }
            (Fate::Patched(Revision { gone, came }), _) => {
                revisions.push((record, Revision { gone: with_ids(gone)?, came: with_ids(came)? }));
            }
            _ => {}
        }
    }
    delta.changed.extend(draft.revise_all(Figure::Face, revisions)?);
    let rows =
        patch.faces.new.iter().map(|(shape, facts)| row(shape, facts)).collect::<Result<Vec<_>, _>>()?;
    delta.added = draft.records(&FACE, rows.into_iter());
    draft.push(delta);
    Ok(())
}

/// The edges whose ids the rows of these faces need, each from its lesser end.
fn used_edges(faces: &Changes<FaceSides>) -> impl Iterator<Item = [Point3; 2]> {
    let mut edges = Vec::new();
    let mut add_face = |shape: &Polygon3, facts: &FaceSides| {
        edges.extend(shape.rings.iter().flat_map(|ring| around(ring)).map(<[Point3; 2]>::from));
        edges.extend(&facts.inner_edges);
    };
    faces.new.iter().for_each(|(shape, facts)| add_face(shape, facts));
    for old in &faces.old {
        if let (Fate::Changed(facts), Locator::Whole(shape)) = (&old.fate, &old.locator) {
            add_face(shape, facts);
        }
    }
    for old in &faces.old {
        if let Fate::Patched(revision) = &old.fate {
            edges.extend(revision.pieces().filter_map(Piece::segment).map(|it| [it.from, it.to]));
        }
    }
    edges.into_iter().map(|[a, b]| [a.min(b), a.max(b)])
}

impl<'a> Ids<'a> {
    /// Adds the rows that come and go. It can then tell the ids of those, and of any that begin at one of `wanted`.
    fn new(
        draft: &mut Draft<'a>,
        table: &'static Table,
        changes: &Changes<()>,
        wanted: impl Iterator<Item = Point3>,
        row: impl Fn(&Polygon3) -> Result<Vec<Value>, Misfit>,
    ) -> Result<Self, Misfit> {
        let stored = draft.nearby(table, changes.places().chain(wanted.map(Point3::plan)));
        let mut delta = TableDelta::new(table);
        delta.removed =
            changes.old.iter().map(|old| Ok(stored.find(&old.locator)?.id)).collect::<Result<_, _>>()?;
        let rows = changes.new.iter().map(|(shape, ())| stored.require_none(shape).and_then(|()| row(shape)));
        delta.added = draft.records(table, rows.collect::<Result<Vec<_>, _>>()?.into_iter());
        let added = changes
            .new
            .iter()
            .zip(&delta.added)
            .map(|((shape, ()), record)| (shape.clone(), record.id))
            .collect();
        draft.push(delta);
        Ok(Ids { stored, added })
    }

    fn of(&self, corners: &[Point3]) -> Result<i64, Misfit> {
        let shape = Polygon3 { rings: vec![corners.to_vec()] };
        let id = self.added.get(&shape).copied().or_else(|| Some(self.stored.with_shape(&shape)?.id));
        id.ok_or(Misfit(corners[0].plan()))
    }
}
