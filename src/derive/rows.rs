//! Turns the kernel's models into rows. The values of each are in the order of `store::tables`.

use super::input::Input;
use super::problems::{found_row, rejected_row};
use crate::problem::Problem;
use crate::store::{Finding, Mode, Sync, Topology, Value, tables, wkb};
use eabnof_kernel::{Complex, EdgeId, FaceId, IdVec, Model, NodeId, PlanFeature, Unit, VolumeId, Watcher};
use serde::Serialize;
use std::collections::BTreeMap;

type UnitIds = BTreeMap<Unit, i64>;

macro_rules! tables {
    ($($field:ident: $table:ident),+) => {
        /// All the derived tables of a topology.
        pub struct Tables<'a> {
            $($field: Sync<'a>),+
        }

        impl<'a> Tables<'a> {
            pub fn open(topology: &'a Topology, mode: Mode) -> Self {
                topology.progress.stage("reading the stored rows");
                Tables { $($field: Sync::open(topology, &tables::$table, "true", mode)),+ }
            }

            fn into_list(self) -> Vec<Sync<'a>> {
                vec![$(self.$field),+]
            }
        }
    };
}

tables! {
    node: NODE, edge: EDGE, face: FACE, volume: VOLUME, shell: SHELL,
    unit: UNIT, unit_volume: UNIT_VOLUME, unit_shape: UNIT_SHAPE, adjacency: ADJACENCY,
    footprint_face: FOOTPRINT_FACE, footprint_edge: FOOTPRINT_EDGE, footprint_point: FOOTPRINT_POINT,
    problem: PROBLEM
}

/// An element of `intervals`. The fields are in alphabetical order, as a stored one is read back.
#[derive(Serialize)]
struct IntervalJson {
    bottom: f64,
    top: f64,
    units: Vec<i64>,
}

impl Tables<'_> {
    pub fn put(&mut self, model: &Model, input: &Input, problems: &[Problem]) {
        let names = model.units.keys().map(|&unit| input.name(unit));
        let ids = self.unit.put(names.map(|(level, name)| vec![level.as_str().into(), name.as_str().into()]));
        let units: UnitIds = model.units.keys().copied().zip(ids).collect();
        let volumes = self.put_complex(&model.complex, &units);
        self.put_units(model, &units, &volumes);

        let plan = &model.footprints;
        self.footprint_face
            .put(plan.faces.iter().map(|face| plan_row(wkb::plan_polygon(&face.geometry), face, &units)));
        self.footprint_edge
            .put(plan.edges.iter().map(|edge| plan_row(wkb::line(edge.geometry), edge, &units)));
        self.footprint_point
            .put(plan.points.iter().map(|point| plan_row(wkb::point(point.geometry), point, &units)));
        self.problem.put(problems.iter().map(found_row));
    }

    /// Returns the totals that a load returns, and what a check found.
    pub fn finish(mut self, input: &Input) -> ([i64; 6], Vec<Finding>) {
        self.problem.put(input.rejected.iter().map(rejected_row));
        let totals = [&self.unit, &self.volume, &self.face, &self.edge, &self.node, &self.problem]
            .map(|sync| sync.count);
        let mut findings = Vec::new();
        for mut sync in self.into_list() {
            findings.extend(sync.finish().into_iter().map(|difference| Finding::of(&sync, difference)));
        }
        (totals, findings)
    }

    fn put_complex(&mut self, complex: &Complex, units: &UnitIds) -> IdVec<VolumeId, i64> {
        let nodes: IdVec<NodeId, i64> =
            self.node.put(complex.nodes.iter().map(|&node| vec![wkb::point(node).into()])).into();

        let rows = complex.edges.iter().map(|edge| {
            let line = wkb::line([complex.nodes[edge.start], complex.nodes[edge.end]]);
            vec![line.into(), nodes[edge.start].into(), nodes[edge.end].into()]
        });
        let edges: IdVec<EdgeId, i64> = self.edge.put(rows).into();

        let rows = complex.volumes.entries().map(|(id, volume)| {
            let sides = volume.shells.concat();
            let unit_ids = Value::array(volume.units.iter().map(|unit| units[unit]));
            let first_node = nodes[complex.first_node(id)];
            vec![
                unit_ids,
                first_node.into(),
                complex.enclosed(&sides).into(),
                wkb::faces(complex, &sides).into(),
            ]
        });
        let volumes: IdVec<VolumeId, i64> = self.volume.put(rows).into();

        let rows = complex.faces.entries().map(|(id, face)| {
            vec![
                wkb::polygon(complex.corners(id)).into(),
                face.front.map(|volume| volumes[volume]).into(),
                face.back.map(|volume| volumes[volume]).into(),
                Value::array(face.rings.iter().flatten().map(|step| signed(edges[step.edge], step.forward))),
                Value::array(face.rings.iter().map(Vec::len)),
                Value::array(face.inner_edges.iter().map(|&edge| edges[edge])),
                complex.area(id).into(),
            ]
        });
        let faces: IdVec<FaceId, i64> = self.face.put(rows).into();

        let shells = complex
            .volumes
            .entries()
            .flat_map(|(id, volume)| (0..).zip(&volume.shells).map(move |shell| (id, shell)));
        self.shell.put(shells.map(|(id, (number, sides))| {
            let sides = Value::array(sides.iter().map(|side| signed(faces[side.face], side.outward)));
            vec![volumes[id].into(), Value::Int(number), sides]
        }));
        volumes
    }

    fn put_units(&mut self, model: &Model, units: &UnitIds, volumes: &IdVec<VolumeId, i64>) {
        let complex = &model.complex;
        let held = model
            .units
            .iter()
            .flat_map(|(unit, shape)| shape.volumes.iter().map(move |&volume| (unit, volume)));
        self.unit_volume.put(held.map(|(unit, volume)| vec![units[unit].into(), volumes[volume].into()]));

        self.unit_shape.put(model.units.iter().map(|(unit, shape)| {
            let span = shape.span(complex).map(|span| span.lengths());
            let faces = span.map(|_| wkb::faces(complex, &shape.boundary));
            let solid = faces.as_deref().map(wkb::as_surface);
            vec![
                units[unit].into(),
                span.map(|[bottom, _]| bottom).into(),
                span.map(|[_, top]| top).into(),
                complex.enclosed(&shape.boundary).into(),
                shape.area().into(),
                faces.into(),
                solid.into(),
                span.map(|_| wkb::plan_polygons(&shape.outline)).into(),
            ]
        }));

        self.adjacency.put(model.contacts.iter().flat_map(|contact| {
            let [a, b] = contact.units.map(|unit| units[&unit]);
            [(a, b), (b, a)].map(|(a, b)| {
                vec![a.into(), b.into(), i64::from(contact.dimension).into(), contact.area.into()]
            })
        }));
    }
}

fn signed(id: i64, is_positive: bool) -> i64 {
    if is_positive { id } else { -id }
}

fn plan_row<G>(wkb: Vec<u8>, feature: &PlanFeature<G>, units: &UnitIds) -> Vec<Value> {
    let intervals = feature.storeys.iter().map(|storey| {
        let [bottom, top] = storey.span.lengths();
        IntervalJson { bottom, top, units: storey.units.iter().map(|unit| units[unit]).collect() }
    });
    let json = serde_json::to_string(&Vec::from_iter(intervals)).expect("numbers serialise");
    vec![wkb.into(), json.into()]
}
