//! Sums up all the rows that a unit has a part in, without their ids.
//!
//! A row's digest covers the names of all its units. So if a unit's digest stays the same, its rows
//! do, and so do the units that it shares them with. So two areas agree on a seam if they agree on its digests.

use crate::change::input::Input;
use crate::change::plan::found::Found;
use crate::change::problems::found_row;
use crate::store::Value;
use eabnof_kernel::{
    Complex, Contact, FaceId, Footprints, Id, IdVec, NodeId, Point, Point3, Storey, StoreyId, Unit,
};
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

struct Sums {
    /// The digest of each unit's name, and the sum so far.
    units: HashMap<Unit, (u64, u64)>,
}

/// Of all the rows of `input`.
pub fn digests(Found { model, problems }: &Found, input: &Input) -> BTreeMap<Unit, i64> {
    let rows = &input.rows;
    let units = model.units.keys().map(|&unit| (unit, (input.name(unit).digest() as u64, 0)));
    let mut sums = Sums { units: units.collect() };
    let at_nodes = sums.add_complex(&model.complex);
    if rows.iter().any(|row| row.part.body().is_some()) {
        sums.add_touches(&model.contacts, &at_nodes);
    }
    sums.add_plan(&model.footprints);
    for (unit, shape) in &model.units {
        sums.add([unit], plan(shape.outline.iter().flatten().flatten()));
    }
    // A height that shows in no row can still pass a snap on.
    for (row, snapped) in rows.iter().zip(model.heights.iter()) {
        let Some(footprint) = row.part.footprint() else { continue };
        let spans = footprint.intervals.iter().chain(snapped).flat_map(|span| [span.bottom, span.top]);
        sums.add([&footprint.unit], chain(spans.map(i64::cast_unsigned)));
    }
    for (units, problem) in problems {
        sums.add(units, Value::digest(&found_row(problem)) as u64);
    }
    sums.units.into_iter().map(|(unit, (_, sum))| (unit, sum.cast_signed())).collect()
}

impl Sums {
    fn add<'a>(&mut self, units: impl IntoIterator<Item = &'a Unit>, digest: u64) {
        for unit in units {
            self.units.entry(*unit).and_modify(|(_, sum)| *sum = sum.wrapping_add(digest));
        }
    }

    fn names<'a>(&self, units: impl IntoIterator<Item = &'a Unit>) -> u64 {
        chain(units.into_iter().map(|unit| self.units[unit].0))
    }

    /// Returns the units at each node, in order.
    fn add_complex(&mut self, complex: &Complex) -> Vec<(NodeId, Unit)> {
        let edge = |edge| {
            space([complex.edges[edge].start, complex.edges[edge].end].map(|node| complex.nodes[node]))
        };
        let mut at_edges = Vec::new();
        for (id, face) in complex.faces.entries() {
            let sides = [face.front, face.back].map(|volume| complex.units(volume));
            let inner = chain(face.inner_edges.iter().copied().map(edge));
            let digest = chain([rings(complex, id), inner, self.names(sides[0]), self.names(sides[1])]);
            self.add(sides.into_iter().flatten(), digest);
            at_edges.extend(
                face.edges().flat_map(|edge| sides.into_iter().flatten().map(move |&unit| (edge, unit))),
            );
        }
        self.add_shared(&mut at_edges, edge);
        let ends =
            |&(edge, unit): &(_, Unit)| [(complex.edges[edge].start, unit), (complex.edges[edge].end, unit)];
        let mut at_nodes = at_edges.iter().flat_map(ends).collect();
        self.add_shared(&mut at_nodes, |node| space([complex.nodes[node]]));
        at_nodes
    }

    /// The tip of a body can touch a face in its middle. The two units then share no row but their contact.
    fn add_touches(&mut self, contacts: &[Contact], at_nodes: &[(NodeId, Unit)]) {
        let mut touches = BTreeSet::from_iter(contacts.iter().map(|contact| contact.units));
        for same in at_nodes.chunk_by(|a, b| a.0 == b.0) {
            for (i, a) in same.iter().enumerate() {
                same[i + 1..].iter().for_each(|b| _ = touches.remove(&[a.1, b.1]));
            }
        }
        touches.iter().for_each(|units| self.add(units, self.names(units)));
    }

    /// Leaves `owners` in order, each once.
    fn add_shared<I: Id>(&mut self, owners: &mut Vec<(I, Unit)>, place: impl Fn(I) -> u64) {
        owners.sort_unstable();
        owners.dedup();
        for same in owners.chunk_by(|a, b| a.0 == b.0) {
            let units = same.iter().map(|owner| &owner.1);
            self.add(units.clone(), chain([place(same[0].0), self.names(units)]));
        }
    }

    fn add_plan(&mut self, Footprints { storeys, faces, edges, points }: &Footprints) {
        let spelt = storeys.iter().map(|Storey { span, units }| {
            [span.bottom.cast_unsigned(), span.top.cast_unsigned(), self.names(units)]
        });
        let spelt = IdVec::<StoreyId, _>::from_iter(spelt);
        let mut sums: IdVec<StoreyId, u64> = vec![0; storeys.len()].into();
        let features = (faces.iter().map(|face| (&face.storeys, plan(face.geometry.iter().flatten()))))
            .chain(edges.iter().map(|edge| (&edge.storeys, plan(&edge.geometry))))
            .chain(points.iter().map(|point| (&point.storeys, plan([&point.geometry]))));
        for (ids, place) in features {
            let digest = chain(ids.iter().flat_map(|&id| spelt[id]).chain([place]));
            ids.iter().for_each(|&id| sums[id] = sums[id].wrapping_add(digest));
        }
        storeys.entries().for_each(|(id, storey)| self.add(&storey.units, sums[id]));
    }
}

fn rings(complex: &Complex, face: FaceId) -> u64 {
    chain(complex.corners(face).map(space))
}

fn space(points: impl IntoIterator<Item = Point3>) -> u64 {
    chain(points.into_iter().flat_map(|p| [p.x, p.y, p.z]).map(i64::cast_unsigned))
}

fn plan<'a>(points: impl IntoIterator<Item = &'a Point>) -> u64 {
    chain(points.into_iter().flat_map(|p| [p.x, p.y]).map(i64::cast_unsigned))
}

fn chain(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(0, |digest, number| xxh3_64_with_seed(&number.to_le_bytes(), digest))
}
