//! Turns the kernel's models into rows. The values of each are in the order of `store::tables`.

use super::areas::Area;
use super::batch::Batch;
use super::input::Input;
use super::intervals;
use super::part::Part;
use super::problems::found_row;
use super::shared::SharedRows;
use crate::error::{Error, Result};
use crate::store::{Finding, IN_BOXES, Mode, OF_UNITS, Sync, Topology, Value, box_args, name_args, tables};
use eabnof_formats::wkb;
use eabnof_kernel::{Complex, Footprints, Id, IdVec, Role, StoreyId, Unit, VolumeId, Watcher, distinct};
use std::cell::OnceCell;
use std::collections::BTreeMap;

macro_rules! tables {
    ($($field:ident: $table:ident),+) => {
        /// The derived tables of a topology: all their rows, or those of a part.
        pub struct Tables<'a> {
            topology: &'a Topology,
            part: Option<Part>,
            shared: SharedRows,
            /// The ids of the units whose shapes have been written.
            reshaped: Vec<i64>,
            $($field: Sync<'a>),+
        }

        impl<'a> Tables<'a> {
            fn open(topology: &'a Topology, mode: Mode, mut part: Option<Part>) -> Self {
                let mut open = |table| match &mut part {
                    Some(part) => part.open(topology, table),
                    None => Sync::open_all(topology, table, mode),
                };
                let (shared, reshaped) = Default::default();
                Tables { topology, shared, reshaped, $($field: open(&tables::$table),)+ part }
            }

            /// For all rows: whether any was stored at the start.
            pub fn has_rows(&self) -> bool {
                $(self.$field.had_rows())||+
            }

            fn into_list(self) -> Vec<Sync<'a>> {
                vec![$(self.$field),+]
            }
        }
    };
}

// In the order that `Part::open` needs.
tables! {
    unit: UNIT, unit_volume: UNIT_VOLUME, unit_shape: UNIT_SHAPE, adjacency: ADJACENCY,
    volume: VOLUME, shell: SHELL, face: FACE, edge: EDGE, node: NODE,
    footprint_face: FOOTPRINT_FACE, footprint_edge: FOOTPRINT_EDGE, footprint_point: FOOTPRINT_POINT,
    problem: PROBLEM
}

/// Which units' rows are written, and the ids of all units that those rows name.
struct Owners<'a> {
    role: &'a dyn Fn(Unit) -> Role,
    /// In order.
    own: Vec<Unit>,
    ids: BTreeMap<Unit, i64>,
}

/// A storey, as the rows of the plan list it.
struct Listed {
    json: OnceCell<String>,
    is_own: bool,
    is_on_seam: bool,
}

impl Owners<'_> {
    fn any<'a>(&self, units: impl IntoIterator<Item = &'a Unit>, has_role: fn(Role) -> bool) -> bool {
        units.into_iter().any(|&unit| has_role((self.role)(unit)))
    }
}

impl<'a> Tables<'a> {
    pub fn whole(topology: &'a Topology, mode: Mode) -> Self {
        Tables::open(topology, mode, None)
    }

    pub fn part(topology: &'a Topology, part: Part) -> Self {
        Tables::open(topology, Mode::Write, Some(part))
    }

    pub fn put_part(&mut self, input: &Input, batch: &Batch) -> Result<()> {
        let own = self.part.as_ref().map(|part| part.units.clone()).unwrap_or_default();
        self.put(input, batch, &|unit| if own.contains(&unit) { Role::Inner } else { Role::Context })
    }

    /// Writes the rows of its own units, and those that they refer to.
    pub fn put_area(&mut self, area: &Area, batch: &Batch) -> Result<()> {
        self.shared.enter(area);
        if self.has_rows() {
            self.topology.progress.stage("reading the stored rows");
            let (job, is_named) = (self.topology.job(), |role| role != Role::Context);
            let names = |has_role| name_args(distinct(area.rows(has_role).map(|row| &row.name)));
            self.unit.look_at("(level, name) IN (SELECT * FROM unnest($1, $2))", || names(is_named));
            self.problem.look_at(&format!("rejected_id IS NULL AND {OF_UNITS}"), || names(Role::is_own));
            let [own, named] =
                [Role::is_own, is_named].map(|has_role| area.ground(has_role, job).merged(job));
            for sync in [&mut self.volume, &mut self.node] {
                sync.look_at(IN_BOXES, || box_args(&named));
            }
            let plan = [&mut self.footprint_face, &mut self.footprint_edge, &mut self.footprint_point];
            for sync in plan.into_iter().chain([&mut self.face, &mut self.edge]) {
                sync.look_at(IN_BOXES, || box_args(&own));
            }
        }
        self.put(&area.input, batch, &|unit| area.role(unit))
    }

    /// Takes the rows of `problem` that no batch gave. Returns the totals that a load returns, and what a check found.
    pub fn finish(mut self, problems: Vec<Vec<Value>>) -> ([i64; 6], Vec<Finding>) {
        self.problem.look_at("true", Vec::new);
        self.problem.put(problems);
        let totals = [&self.unit, &self.volume, &self.face, &self.edge, &self.node, &self.problem]
            .map(|sync| sync.count);
        if self.unit.mode() == Mode::Write {
            // The table `unit` has a trigger for those that go.
            self.topology.note("unit", std::mem::take(&mut self.reshaped));
        }
        (totals, self.into_list().into_iter().flat_map(Finding::all).collect())
    }

    fn put(&mut self, input: &Input, batch: &Batch, role: &dyn Fn(Unit) -> Role) -> Result<()> {
        if self.unit.mode() == Mode::Write {
            self.topology.progress.stage("storing");
        }
        let problems = batch.problems.iter().filter(|(units, _)| role(units[0]).is_own());
        self.problem.put(problems.map(|(_, problem)| found_row(problem)));

        let named =
            Vec::from_iter(batch.model.units.keys().copied().filter(|&unit| role(unit) != Role::Context));
        let rows = named.iter().map(|&unit| {
            let name = input.name(unit);
            (vec![name.level.as_str().into(), name.unit.as_str().into()], role(unit).is_on_seam())
        });
        let ids = named.iter().copied().zip(self.shared.put(&mut self.unit, rows));
        let ids = self.part.iter().flat_map(|part| part.stored.ids()).chain(ids).collect();
        let units =
            Owners { role, own: named.into_iter().filter(|&unit| role(unit).is_own()).collect(), ids };

        let volumes = self.put_complex(&batch.model.complex, &units)?;
        self.put_units(batch, &units, &volumes);
        self.put_plan(&batch.model.footprints, &units);
        Ok(())
    }

    fn put_plan(&mut self, plan: &Footprints, units: &Owners) {
        let storeys = plan.storeys.iter().map(|storey| Listed {
            json: OnceCell::new(),
            is_own: units.any(&storey.units, Role::is_own),
            is_on_seam: units.any(&storey.units, Role::is_on_seam),
        });
        let storeys = IdVec::<StoreyId, _>::from_iter(storeys);
        let row = |ids: &[StoreyId], wkb: &dyn Fn() -> Vec<u8>| {
            let json = |&id: &StoreyId| {
                let element = || intervals::element(&plan.storeys[id], |unit| units.ids[unit]);
                storeys[id].json.get_or_init(element).as_str()
            };
            ids.iter().any(|&id| storeys[id].is_own).then(|| {
                let row = vec![wkb().into(), intervals::value(ids.iter().map(json))];
                (row, ids.iter().any(|&id| storeys[id].is_on_seam))
            })
        };
        let faces = plan.faces.iter().filter_map(|it| row(&it.storeys, &|| wkb::plan_polygon(&it.geometry)));
        self.shared.put(&mut self.footprint_face, faces);
        let edges = plan.edges.iter().filter_map(|it| row(&it.storeys, &|| wkb::line(it.geometry)));
        self.shared.put(&mut self.footprint_edge, edges);
        let points = plan.points.iter().filter_map(|it| row(&it.storeys, &|| wkb::point(it.geometry)));
        self.shared.put(&mut self.footprint_point, points);
    }

    fn put_complex(&mut self, complex: &Complex, units: &Owners) -> Result<IdVec<VolumeId, i64>> {
        let own = complex.closure(|volume| units.any(&volume.units, Role::is_own));
        let seam = complex.closure(|volume| units.any(&volume.units, Role::is_on_seam));
        let is_own = |volume: &VolumeId| own.volumes.binary_search(volume).is_ok();
        let sides = |face| [complex.faces[face].front, complex.faces[face].back];
        // A face at a seam refers to a volume of the next area, and that to its first node.
        let beside = own.faces.iter().flat_map(|&face| sides(face)).flatten();
        let beside = distinct(beside.filter(|volume| self.part.is_none() && !is_own(volume)));
        let due_nodes = distinct(beside.iter().map(|&id| complex.first_node(id)).chain(own.nodes));
        let due_volumes = distinct(beside.iter().chain(&own.volumes).copied());

        let shared = &mut self.shared;
        let nodes = put(shared, &mut self.node, &complex.nodes, [&due_nodes, &seam.nodes], |id| {
            vec![wkb::point(complex.nodes[id]).into()]
        });

        let edges = put(shared, &mut self.edge, &complex.edges, [&own.edges, &seam.edges], |id| {
            let edge = complex.edges[id];
            let line = wkb::line([complex.nodes[edge.start], complex.nodes[edge.end]]);
            vec![line.into(), nodes[edge.start].into(), nodes[edge.end].into()]
        });

        let mut volumes =
            put(shared, &mut self.volume, &complex.volumes, [&due_volumes, &seam.volumes], |id| {
                let sides = complex.volumes[id].shells.concat();
                vec![
                    Value::array(complex.volumes[id].units.iter().map(|unit| units.ids[unit])),
                    nodes[complex.first_node(id)].into(),
                    complex.size(&sides).volume().into(),
                    wkb::faces(complex, &sides).into(),
                ]
            });

        // In an edit, the volumes of other units have not changed, and nor have the faces that bound them.
        for (part, &id) in self.part.iter().flat_map(|part| own.faces.iter().map(move |id| (part, id))) {
            for (side, volume) in sides(id).into_iter().enumerate() {
                if let Some(volume) = volume.filter(|volume| !is_own(volume)) {
                    let stored =
                        part.borders.get(&wkb::polygon(complex.corners(id))).and_then(|ids| ids[side]);
                    volumes[volume] = stored.ok_or_else(|| Error::Damaged {
                        message: format!("topology {} lacks a face near this edit", self.topology.schema),
                        hint: "Call eabnof.rebuild.",
                    })?;
                }
            }
        }

        let faces = put(shared, &mut self.face, &complex.faces, [&own.faces, &seam.faces], |id| {
            let face = &complex.faces[id];
            vec![
                wkb::polygon(complex.corners(id)).into(),
                face.front.map(|volume| volumes[volume]).into(),
                face.back.map(|volume| volumes[volume]).into(),
                Value::array(face.rings.iter().flatten().map(|step| signed(edges[step.edge], step.forward))),
                Value::array(face.rings.iter().map(Vec::len)),
                Value::array(face.inner_edges.iter().map(|&edge| edges[edge])),
                complex.finite_area(id).into(),
            ]
        });

        let own_ids = || vec![Vec::from_iter(own.volumes.iter().map(|&id| volumes[id])).into()];
        self.shell.look_at("volume_id = ANY ($1)", own_ids);
        let shells = own
            .volumes
            .iter()
            .flat_map(|&id| (0..).zip(&complex.volumes[id].shells).map(move |shell| (id, shell)));
        let shells = shells.map(|(id, (number, sides))| {
            let sides = Value::array(sides.iter().map(|side| signed(faces[side.face], side.outward)));
            (vec![volumes[id].into(), Value::Int(number), sides], seam.volumes.binary_search(&id).is_ok())
        });
        shared.put(&mut self.shell, shells);
        Ok(volumes)
    }

    fn put_units(
        &mut self,
        batch: &Batch,
        Owners { role, own, ids }: &Owners,
        volumes: &IdVec<VolumeId, i64>,
    ) {
        let written = Vec::from_iter(own.iter().map(|unit| ids[unit]));
        for sync in [&mut self.unit_volume, &mut self.unit_shape, &mut self.adjacency] {
            sync.look_at("unit_id = ANY ($1)", || vec![written.clone().into()]);
        }
        let (complex, shapes) =
            (&batch.model.complex, own.iter().map(|unit| (unit, &batch.model.units[unit])));
        let held =
            shapes.clone().flat_map(|(unit, shape)| shape.volumes.iter().map(move |&volume| (unit, volume)));
        self.unit_volume.put(held.map(|(unit, volume)| vec![ids[unit].into(), volumes[volume].into()]));

        self.unit_shape.put(shapes.map(|(unit, shape)| {
            let span = shape.span(complex).map(|span| span.finite_lengths());
            let faces = span.map(|_| wkb::faces(complex, &shape.boundary));
            let solid = faces.as_deref().map(wkb::as_surface);
            vec![
                ids[unit].into(),
                span.and_then(|[bottom, _]| bottom).into(),
                span.and_then(|[_, top]| top).into(),
                complex.size(&shape.boundary).volume().into(),
                shape.area().into(),
                faces.into(),
                solid.into(),
                span.map(|_| wkb::plan_polygons(&shape.outline)).into(),
                batch.digests[unit].into(),
            ]
        }));
        self.reshaped.extend(self.unit_shape.changes.iter().map(|&place| written[place]));

        self.adjacency.put(batch.model.contacts.iter().flat_map(|contact| {
            let ([a, b], area) = (contact.units, Some(contact.area).filter(|area| area.is_finite()));
            [(a, b), (b, a)].into_iter().filter(|&(unit, _)| role(unit).is_own()).map(move |(a, b)| {
                vec![ids[&a].into(), ids[&b].into(), i64::from(contact.dimension).into(), area.into()]
            })
        }));
    }
}

/// Writes the `due` of `all`, and returns the id of each. The others have 0. Both lists are in order.
fn put<I: Id, T>(
    shared: &mut SharedRows,
    sync: &mut Sync,
    all: &IdVec<I, T>,
    [due, on_seams]: [&[I]; 2],
    row: impl Fn(I) -> Vec<Value>,
) -> IdVec<I, i64> {
    let mut ids: IdVec<I, i64> = vec![0; all.len()].into();
    let rows = due.iter().map(|item| (row(*item), on_seams.binary_search(item).is_ok()));
    due.iter().zip(shared.put(sync, rows)).for_each(|(&item, id)| ids[item] = id);
    ids
}

fn signed(id: i64, is_positive: bool) -> i64 {
    if is_positive { id } else { -id }
}
