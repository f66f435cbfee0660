//! Reads the selected units with their attributes and shapes, a few at a time.

use super::selection::Selection;
use crate::db::Row;
use crate::error::{Error, Result};
use crate::problem::spot;
use crate::progress::Cancellable;
use crate::store::Topology;
use eabnof_formats::wkb::{self, Unreadable};
use eabnof_formats::{self as formats, Face, Shape, Unit, solids};
use eabnof_kernel::{Point3, Watcher};
use std::collections::{HashMap, VecDeque};

/// Enough to hide the cost of a statement.
const UNITS_A_QUERY: usize = 100;

pub struct Units {
    pub selection: Selection,
    /// Positions in the catalogue.
    order: Vec<usize>,
    done: usize,
    ready: VecDeque<Unit>,
}

impl Units {
    pub fn by_name(selection: Selection) -> Units {
        Units::in_order((0..selection.catalogue.entries().len()).collect(), selection)
    }

    pub fn by_family(selection: Selection) -> Units {
        Units::in_order(selection.catalogue.by_family(), selection)
    }

    fn in_order(order: Vec<usize>, selection: Selection) -> Units {
        selection.topology.progress.stage("exporting");
        Units { selection, order, done: 0, ready: VecDeque::new() }
    }

    /// The next unit, if there is one and it is wanted.
    pub fn next_if(&mut self, is_wanted: impl FnOnce(&Unit) -> bool) -> Result<Option<Unit>> {
        let topology = &self.selection.topology;
        topology.progress.check_cancel();
        if self.ready.is_empty() && self.done < self.order.len() {
            topology.progress.count(self.done, Some(self.order.len()));
            let positions = &self.order[self.done..self.order.len().min(self.done + UNITS_A_QUERY)];
            self.ready = topology.db.as_of_statement(|| read(&self.selection, positions))?;
            self.done += positions.len();
        }
        Ok(if self.ready.front().is_some_and(is_wanted) { self.ready.pop_front() } else { None })
    }
}

fn read(Selection { topology, catalogue, .. }: &Selection, positions: &[usize]) -> Result<VecDeque<Unit>> {
    let mut ids = Vec::from_iter(positions.iter().map(|&position| catalogue.entries()[position].id));
    let details = include_str!("../../sql/queries/exported_details.sql");
    let sql = include_str!("../../sql/queries/exported_attributes.sql").replace("@details@", details);
    let rows =
        topology.rows(&sql, vec![ids.clone().into()], |row| (row.get(0), (row.get(1), row.nullable(2))));
    let mut rows: HashMap<i64, (String, Option<Vec<u8>>)> = rows.into_iter().collect();

    ids.retain(|id| rows.get(id).is_some_and(|(_, outline)| outline.is_none()));
    let sql = topology.sql(include_str!("../../sql/queries/exported_faces.sql"));
    let mut faces = HashMap::<i64, Vec<_>>::new();
    for (unit, face) in topology.db.stream(&sql, vec![ids.into()], |row| (row.get(0), face(&row))) {
        faces.entry(unit).or_default().push(face);
    }

    let unit = |&position: &usize| {
        let entry = &catalogue.entries()[position];
        let name = label(&entry.level, &entry.name);
        let (attributes, outline) = rows.remove(&entry.id).ok_or(Error::Outdated)?;
        let attributes: serde_json::Map<_, _> =
            serde_json::from_str(&attributes).map_err(|cause| damaged(&name, cause))?;
        let shape = match outline {
            Some(outline) => {
                Shape::Flat(wkb::read_shape(&outline, &Cancellable).map_err(|cause| damaged(&name, cause))?)
            }
            None => {
                let faces =
                    faces.remove(&entry.id).into_iter().flatten().collect::<std::result::Result<Vec<_>, _>>();
                let faces = faces.map_err(|cause| damaged(&name, cause))?;
                if faces.is_empty() && attributes.contains_key("z_min") {
                    return Err(damaged(&name, "its faces are missing"));
                }
                Shape::Solids(solids(faces, topology.job()).map_err(|error| refusal(topology, &name, error))?)
            }
        };
        Ok(catalogue.unit(position, attributes, shape))
    };
    positions.iter().map(unit).collect()
}

fn face(row: &Row) -> std::result::Result<Face, Unreadable> {
    let mut polygon = wkb::read_polygons(&row.get::<Vec<u8>>(5), &Cancellable)?.remove(0);
    if !row.get::<bool>(4) {
        polygon.rings.iter_mut().for_each(|ring| ring.reverse());
    }
    // An edge in the face of a bounded unit is bounded too.
    let ends: Vec<Point3> =
        row.nullable::<Vec<u8>>(6).map_or(Ok(Vec::new()), |ends| wkb::read_points(&ends))?;
    let inner_edges = ends.as_chunks().0.to_vec();
    Ok(Face { id: row.get(1), polygon, inside: row.get(2), outside: row.nullable(3), inner_edges })
}

/// How a message names a unit.
pub fn label(level: &str, name: &str) -> String {
    format!("unit \"{name}\" of level \"{level}\"")
}

fn damaged(what: &str, cause: impl std::fmt::Display) -> Error {
    Error::Damaged {
        message: format!("{what} cannot be exported: {cause}"),
        hint: "Call eabnof.validate, and then eabnof.rebuild.",
    }
}

/// `what` is the unit or the whole that a format refused.
pub fn refusal(topology: &Topology, what: &str, error: formats::Error) -> Error {
    let near = |place: [f64; 3]| format!("near {}", spot(place));
    match error {
        formats::Error::Open(place) => damaged(what, format!("its faces do not close up {}", near(place))),
        formats::Error::Tangled(place) => damaged(what, format!("a face crosses itself {}", near(place))),
        formats::Error::TooIntricate => Error::PastLimit {
            message: format!("{what} has faces that touch in too many places to be triangulated"),
            hint: "Export it as CityJSON, CityGML or KML, which keep polygons.",
        },
        formats::Error::OffTheGlobe(cause) => Error::argument(
            format!("{what} has no place in WGS 84: {cause}"),
            format!("Check that its coordinates are in SRID {}.", topology.srid),
        ),
        formats::Error::NoSolids => Error::argument(
            "no bounded unit is selected, and a POLY file cannot be empty",
            "Choose another level, or a larger area.",
        ),
    }
}
