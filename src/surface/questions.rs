//! `surface_stats`, `surface_at`, `ground_height` and `ground_range`.

use super::catalogue::{part_name, part_named};
use super::flaws::explain;
use crate::db::Row;
use crate::error::{Error, Result};
use crate::problem::spot;
use crate::remote::{self, Answer};
use crate::source::given::{self, Given};
use crate::store::Topology;
use crate::store::ground::{IN_BOX, WKB, box_arg};
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Flaw, Mesh, Part, height_in};
use eabnof_kernel::{Bounds, Point3, distinct, to_length};
use pgrx::prelude::*;

/// A row of `surface_3d`.
pub struct Face {
    id: i64,
    unit: Option<i64>,
    pub part: Part,
    pub triangle: Triangle,
}

/// Counted on the stored faces.
pub struct Stats {
    pub vertices: i64,
    pub edges: i64,
    pub faces: i64,
    pub genus: i64,
    /// Whether it is connected, has one rim, and nowhere touches itself.
    pub is_one_sheet: bool,
}

pub fn faces_in(topology: &Topology, bounds: Bounds) -> Result<Vec<Face>> {
    let sql =
        format!("SELECT id, unit_id, part, {WKB} FROM @topology@.surface_3d WHERE {IN_BOX} ORDER BY id");
    let read = |row: Row| {
        let part = part_named(&row.get::<String>(2)).unwrap_or(Part::Ground);
        Ok(Face { id: row.get(0), unit: row.nullable(1), part, triangle: topology.triangle(&row, 3)? })
    };
    topology.rows(&sql, box_arg(bounds), read).into_iter().collect()
}

pub fn census(topology: &Topology) -> Result<Stats> {
    let sql = topology.sql(&format!("SELECT {WKB} FROM @topology@.surface_3d"));
    let faces: Vec<Triangle> =
        topology.db.stream(&sql, vec![], |row| topology.triangle(&row, 0)).collect::<Result<_>>()?;
    let (mesh, _) =
        Mesh::of_faces(faces.iter().map(|face| &face.0[..]), topology.job()).map_err(|flaw| match flaw {
            Flaw::Pinched(place) => Error::Damaged {
                message: format!(
                    "two faces of the surface run the same way along an edge at {}",
                    spot(place)
                ),
                hint: "Call eabnof.rebuild.",
            },
            other => explain(other, |_| String::new()),
        })?;
    let census = mesh.census();
    let places = distinct(faces.iter().flat_map(|face| face.0)).len();
    Ok(Stats {
        vertices: census.vertices as i64,
        edges: census.edges as i64,
        faces: faces.len() as i64,
        genus: census.genus() as i64,
        is_one_sheet: (census.shells, census.faces, census.vertices) == (1, faces.len() + 1, places),
    })
}

/// Runs `ask` on the surface as the calling statement sees it.
fn asking<T: Answer>(
    call: pg_sys::FunctionCallInfo,
    name: Option<&str>,
    ask: impl FnOnce(&Topology) -> Result<T>,
) -> T {
    remote::reading(call, || {
        let topology = Topology::open(name)?;
        topology.db.as_of_statement(|| topology.require_surface().and_then(|()| ask(&topology)))
    })
}

#[pg_extern(sql = false)]
fn surface_stats(
    topology: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(vertices, i64), name!(edges, i64), name!(faces, i64), name!(genus, i64))> {
    asking(call, topology, |topology| {
        let Stats { vertices, edges, faces, genus, .. } = census(topology)?;
        Ok(TableIterator::once((vertices, edges, faces, genus)))
    })
}

#[pg_extern(sql = false)]
fn ground_height(
    topology: Option<&str>,
    point: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> Option<f64> {
    asking(call, topology, |topology| {
        let place = Given::read(topology, point, "point", "Give a point.")?.place()?;
        topology.terrain([place], |terrain| terrain.height(place).map(to_length))
    })
}

#[pg_extern(sql = false)]
fn ground_range(
    topology: Option<&str>,
    footprint: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(lowest, Option<f64>), name!(highest, Option<f64>))> {
    asking(call, topology, |topology| {
        let range = topology.ground_range(&given::footprint(topology, footprint, 0.0)?)?;
        Ok(TableIterator::once([0, 1].map(|end| range.ok().map(|range| range[end])).into()))
    })
}

#[expect(clippy::type_complexity, reason = "cargo-pgrx cannot see through an alias")]
#[pg_extern(sql = false)]
fn surface_at(
    topology: Option<&str>,
    point: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<
    'static,
    (
        name!(id, i64),
        name!(unit_id, Option<i64>),
        name!(part, String),
        name!(z, f64),
        name!(side, Option<String>),
    ),
> {
    asking(call, topology, |topology| {
        let given = Given::read(topology, point, "point", "Give a point.")?;
        let (place, height) = (given.place()?, given.point().ok().map(|point| Point3::nearest(point).z));
        let faces = faces_in(topology, Bounds::at(place))?;
        let mut hits =
            Vec::from_iter(faces.iter().filter_map(|face| Some((height_in(face.triangle, place)?, face))));
        hits.sort_by(|a, b| b.0.total_cmp(&a.0));
        // On an edge, faces that say the same count once.
        let mut said = std::collections::HashSet::new();
        hits.retain(|(z, face)| said.insert((z.round() as i64, face.unit, part_name(face.part))));
        let side = |rise: i64| match rise {
            _ if topology.tolerance.closes(rise.abs()) => "on",
            1.. => "above",
            _ => "below",
        };
        let row = |&(z, face): &(f64, &Face)| {
            (
                face.id,
                face.unit,
                part_name(face.part).into(),
                to_length(z),
                height.map(|height| side(z.round() as i64 - height).into()),
            )
        };
        Ok(TableIterator::new(Vec::from_iter(hits.iter().map(row))))
    })
}
