//! Finds and counts the stored faces of the surface.

use super::catalogue::{part_name, part_named};
use super::flaws::explain;
use crate::db::Row;
use crate::error::{Error, Result};
use crate::problem::spot;
use crate::store::Topology;
use crate::store::ground::{IN_BOX, WKB, box_arg};
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Flaw, Mesh, Part, height_in};
use eabnof_kernel::{Bounds, Point, distinct, to_length};

/// A row of `surface_3d`.
pub struct Face {
    id: i64,
    unit: Option<i64>,
    pub part: Part,
    pub triangle: Triangle,
}

/// Where a vertical line meets a face.
pub struct Hit {
    pub id: i64,
    pub unit: Option<i64>,
    pub part: &'static str,
    pub z: f64,
    /// How the face lies to a given height.
    pub side: Option<&'static str>,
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

/// The faces over and under a place, the highest first. `height` is that of the point which they are compared with.
pub fn hits(topology: &Topology, place: Point, height: Option<i64>) -> Result<Vec<Hit>> {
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
    let hit = |(z, face): (f64, &Face)| Hit {
        id: face.id,
        unit: face.unit,
        part: part_name(face.part),
        z: to_length(z),
        side: height.map(|height| side(z.round() as i64 - height)),
    };
    Ok(hits.into_iter().map(hit).collect())
}
