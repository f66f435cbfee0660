//! Turns the model of each area into rows, and compares them with the stored ones.

use super::areas::Area;
use super::shared::SharedRows;
use crate::change::delta::{Delta, Problems};
use crate::change::plan::found::Found;
use crate::change::plan::rows::{self, Side, signed};
use crate::change::problems::{DERIVED, found_row};
use crate::store::chunks::with_extents_only;
use crate::store::{Figure, Mode, OF_UNITS, TableDiff, Topology, Value, box_args, name_args, tables};
use eabnof_formats::wkb;
use eabnof_kernel::{
    Complex, FaceId, FaceSide, Footprints, Id, IdVec, Model, Point, Polygon3, Role, StoreyId, Unit, VolumeId,
    Watcher, distinct,
};
use std::cell::OnceCell;
use std::collections::BTreeMap;

macro_rules! tables {
    ($($field:ident: $table:ident),+) => {
        /// All rows of the derived tables of a topology.
        pub struct Tables<'a> {
            topology: &'a Topology,
            shared: SharedRows,
            $($field: TableDiff<'a>),+
        }

        impl<'a> Tables<'a> {
            pub fn open(topology: &'a Topology, mode: Mode) -> Self {
                let shared = SharedRows::default();
                Tables { topology, shared, $($field: TableDiff::open_all(topology, &tables::$table, mode)),+ }
            }

            /// Whether any was stored at the start.
            pub fn has_rows(&self) -> bool {
                $(self.$field.had_rows())||+
            }

            fn take(&mut self) -> Delta {
                Delta { tables: vec![$(self.$field.take()),+], is_an_area: true, ..Delta::default() }
            }

            fn take_last(self) -> Delta {
                Delta { tables: vec![$(self.$field.finish()),+], ..Delta::default() }
            }
        }
    };
}

tables! {
    unit: UNIT, node: NODE, edge: EDGE, volume: VOLUME, shell: SHELL, face: FACE,
    unit_volume: UNIT_VOLUME, unit_shape: UNIT_SHAPE, adjacency: ADJACENCY,
    footprint_face: FOOTPRINT_FACE, footprint_edge: FOOTPRINT_EDGE, footprint_point: FOOTPRINT_POINT,
    snapped_heights: SNAPPED_HEIGHTS, problem: PROBLEM
}

/// Which units' rows are written, and the ids of all units that those rows name.
struct Owners<'a> {
    area: &'a Area,
    /// In order.
    own: Vec<Unit>,
    ids: BTreeMap<Unit, i64>,
}

/// A storey, as the rows of the overlay list it.
struct Listed {
    text: OnceCell<String>,
    is_own: bool,
    is_on_seam: bool,
}

impl Owners<'_> {
    fn any<'a>(&self, units: impl IntoIterator<Item = &'a Unit>, has_role: fn(Role) -> bool) -> bool {
        units.into_iter().any(|&unit| has_role(self.area.role(unit)))
    }
}

impl Tables<'_> {
    /// For the rows of the area's own units, and those that they refer to.
    pub fn put(&mut self, area: &Area, found: &Found) -> Delta {
        self.shared.enter(area);
        if self.has_rows() {
            self.topology.progress.stage("reading the stored rows");
            with_extents_only(|| self.look_at(area));
        }
        self.topology.progress.stage("comparing");
        let model = &found.model;
        let problems = Vec::from_iter(area.problems(found).cloned());
        self.problem.put(problems.iter().map(found_row));
        let heights = area.input.rows.iter().zip(model.heights.iter()).filter_map(|(row, snapped)| {
            let given = row.part.footprint().filter(|it| area.role(it.unit).is_own())?;
            rows::snapped_heights(row.id, &given.intervals, snapped)
        });
        self.snapped_heights.put(heights);

        let named =
            Vec::from_iter(model.units.keys().copied().filter(|&unit| area.role(unit) != Role::Context));
        let rows = named.iter().map(|&unit| {
            let name = area.input.name(unit);
            (vec![name.level.as_str().into(), name.unit.as_str().into()], area.role(unit).is_on_seam())
        });
        let ids = named.iter().copied().zip(self.shared.put(&mut self.unit, rows)).collect();
        let units =
            Owners { area, own: named.into_iter().filter(|&unit| area.role(unit).is_own()).collect(), ids };

        let volumes = self.put_complex(&model.complex, &units);
        let reshaped = self.put_units(model, &units, &volumes);
        self.put_overlay(&model.footprints, &units);
        Delta { reshaped, problems: Problems { before: Vec::new(), after: problems }, ..self.take() }
    }

    /// Takes the rows of `problem` that no area gave.
    pub fn finish(mut self, problems: Vec<Vec<Value>>) -> Delta {
        self.problem.look_at("true", Vec::new);
        self.problem.put(problems);
        self.take_last()
    }

    fn look_at(&mut self, area: &Area) {
        let job = self.topology.job();
        let is_named = |role| role != Role::Context;
        let names = |has_role| name_args(distinct(area.rows(has_role).map(|row| &row.name)));
        self.unit.look_at("(level, name) IN (SELECT * FROM unnest($1, $2))", || names(is_named));
        self.problem.look_at(&format!("{DERIVED} AND {OF_UNITS}"), || names(Role::is_own));
        let parts = || vec![Vec::from_iter(area.rows(Role::is_own).map(|row| row.id)).into()];
        self.snapped_heights.look_at("part_id = ANY ($1)", parts);

        let [own, named] = [Role::is_own, is_named].map(|has_role| area.ground(has_role, job).merged(job));
        let of_own = [
            &mut self.footprint_face,
            &mut self.footprint_edge,
            &mut self.footprint_point,
            &mut self.face,
            &mut self.edge,
        ];
        let of_named = [&mut self.volume, &mut self.node];
        for (diff, ground) in of_own.into_iter().map(|it| (it, &own)).chain(of_named.map(|it| (it, &named))) {
            diff.look_at(&diff.table().in_boxes(), || box_args(ground.boxes()));
        }
    }

    fn put_overlay(&mut self, plan: &Footprints, units: &Owners) {
        let storeys = plan.storeys.iter().map(|storey| Listed {
            text: OnceCell::new(),
            is_own: units.any(&storey.units, Role::is_own),
            is_on_seam: units.any(&storey.units, Role::is_on_seam),
        });
        let storeys = IdVec::<StoreyId, _>::from_iter(storeys);
        let text = |&id: &StoreyId| {
            storeys[id].text.get_or_init(|| rows::storey(&plan.storeys[id], |it| units.ids[it])).as_str()
        };
        let row = |ids: &[StoreyId], rings: &[Vec<Point>]| {
            ids.iter().any(|&id| storeys[id].is_own).then(|| {
                let stack = Vec::from_iter(ids.iter().map(text)).join(";");
                (
                    rows::overlay(&Polygon3::horizontal(rings, 0), stack),
                    ids.iter().any(|&id| storeys[id].is_on_seam),
                )
            })
        };
        let faces = plan.faces.iter().filter_map(|it| row(&it.storeys, &it.geometry));
        self.shared.put(&mut self.footprint_face, faces);
        let edges = plan.edges.iter().filter_map(|it| row(&it.storeys, &[it.geometry.into()]));
        self.shared.put(&mut self.footprint_edge, edges);
        let points = plan.points.iter().filter_map(|it| row(&it.storeys, &[vec![it.geometry]]));
        self.shared.put(&mut self.footprint_point, points);
    }

    fn put_complex(&mut self, complex: &Complex, units: &Owners) -> IdVec<VolumeId, i64> {
        let own = complex.closure(|volume| units.any(&volume.units, Role::is_own));
        let seam = complex.closure(|volume| units.any(&volume.units, Role::is_on_seam));
        // A face at a seam refers to a volume of the next area, and that to its first node.
        let beside = own.faces.iter().flat_map(|&face| [complex.faces[face].front, complex.faces[face].back]);
        let due_volumes = distinct(beside.flatten());
        let due_nodes = distinct(due_volumes.iter().map(|&id| complex.first_node(id)).chain(own.nodes));

        let shared = &mut self.shared;
        let nodes = put(shared, &mut self.node, &complex.nodes, [&due_nodes, &seam.nodes], |id| {
            vec![wkb::point(complex.nodes[id]).into()]
        });
        let edges = put(shared, &mut self.edge, &complex.edges, [&own.edges, &seam.edges], |id| {
            let ends = [complex.edges[id].start, complex.edges[id].end];
            rows::edge(ends.map(|node| complex.nodes[node]), ends.map(|node| nodes[node]))
        });
        let volumes = put(shared, &mut self.volume, &complex.volumes, [&due_volumes, &seam.volumes], |id| {
            let sides = complex.volumes[id].shells.concat();
            vec![
                Value::Ints(complex.volumes[id].units.iter().map(|unit| units.ids[unit]).collect()),
                nodes[complex.first_node(id)].into(),
                complex.size(&sides).volume().into(),
                Figure::Volume.write(&skin(complex, &sides)).into(),
                Value::Null,
            ]
        });

        let volume_ids = || vec![Vec::from_iter(due_volumes.iter().map(|&id| volumes[id])).into()];
        self.shell.look_at("volume_id = ANY ($1)", volume_ids);
        let shells = due_volumes
            .iter()
            .flat_map(|&id| complex.volumes[id].shells.iter().enumerate().map(move |it| (id, it)));
        let rows = shells.clone().map(|(id, (number, shell))| {
            let start = (number > 0).then(|| complex.cavity_start(shell));
            (rows::shell(volumes[id], start), seam.volumes.binary_search(&id).is_ok())
        });
        let mut sides: IdVec<FaceId, [Side; 2]> = vec![[None; 2]; complex.faces.len()].into();
        for (shell_id, (id, (_, shell))) in shared.put(&mut self.shell, rows).into_iter().zip(shells) {
            shell
                .iter()
                .for_each(|side| sides[side.face][usize::from(side.outward)] = Some([shell_id, volumes[id]]));
        }

        put(shared, &mut self.face, &complex.faces, [&own.faces, &seam.faces], |id| {
            let face = &complex.faces[id];
            let border = face.rings.iter().flatten().map(|step| signed(edges[step.edge], step.forward));
            let inner = face.inner_edges.iter().map(|&edge| edges[edge]);
            rows::face(
                &complex.outward(FaceSide { face: id, outward: true }),
                sides[id],
                border.collect(),
                inner.collect(),
            )
        });
        volumes
    }

    /// Returns the ids of those whose shapes change.
    fn put_units(
        &mut self,
        model: &Model,
        Owners { area, own, ids }: &Owners,
        volumes: &IdVec<VolumeId, i64>,
    ) -> Vec<i64> {
        let written = Vec::from_iter(own.iter().map(|unit| ids[unit]));
        for diff in [&mut self.unit_volume, &mut self.unit_shape, &mut self.adjacency] {
            diff.look_at("unit_id = ANY ($1)", || vec![written.clone().into()]);
        }
        let complex = &model.complex;
        let shapes = own.iter().map(|unit| (unit, &model.units[unit]));
        let held =
            shapes.clone().flat_map(|(unit, shape)| shape.volumes.iter().map(move |&volume| (unit, volume)));
        self.unit_volume.put(held.map(|(unit, volume)| vec![ids[unit].into(), volumes[volume].into()]));

        self.unit_shape.put(shapes.map(|(unit, shape)| {
            let span = shape.span(complex).map(|span| span.finite_lengths());
            vec![
                ids[unit].into(),
                span.and_then(|[bottom, _]| bottom).into(),
                span.and_then(|[_, top]| top).into(),
                complex.size(&shape.boundary).volume().into(),
                shape.area().into(),
                shape.is_shadow.into(),
                span.map(|_| Figure::Skin.write(&skin(complex, &shape.boundary))).into(),
                (!shape.outline.is_empty())
                    .then(|| Figure::Outline.write(&rows::outline(&shape.outline)))
                    .into(),
                Value::Null,
                Value::Null,
            ]
        }));

        self.adjacency.put(model.contacts.iter().flat_map(|contact| {
            let [a, b] = contact.units;
            let from_own = [[a, b], [b, a]].into_iter().filter(|pair| area.role(pair[0]).is_own());
            from_own.map(|pair| rows::adjacency(pair.map(|unit| ids[&unit]), contact))
        }));
        self.unit_shape.changes.iter().map(|&(place, _)| written[place]).collect()
    }
}

fn skin(complex: &Complex, sides: &[FaceSide]) -> Vec<Polygon3> {
    sides.iter().map(|&side| complex.outward(side)).collect()
}

/// Compares the `due` of `all`, and returns the id of each. The others have 0. Both lists are in order.
fn put<I: Id, T>(
    shared: &mut SharedRows,
    diff: &mut TableDiff,
    all: &IdVec<I, T>,
    [due, on_seams]: [&[I]; 2],
    row: impl Fn(I) -> Vec<Value>,
) -> IdVec<I, i64> {
    let mut ids: IdVec<I, i64> = vec![0; all.len()].into();
    let rows = due.iter().map(|item| (row(*item), on_seams.binary_search(item).is_ok()));
    due.iter().zip(shared.put(diff, rows)).for_each(|(&item, id)| ids[item] = id);
    ids
}
