//! Reads the bare ground.

use super::Topology;
use crate::db::{Args, Row};
use crate::error::{Error, Result};
use crate::progress::Cancellable;
use eabnof_formats::wkb;
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Terrain, as_sliver, meets, plan_bounds};
use eabnof_kernel::{Bounds, Point, Point3, Polygon3, RESOLUTION, to_length};

/// A condition that takes [`box_arg`].
pub const IN_BOX: &str = "geom OPERATOR(@postgis@.&&) $1::@postgis@.geometry";

/// The column `geom`, as the readers of WKB take it.
pub const WKB: &str = "@postgis@.ST_AsBinary(geom, 'NDR'::text)";

/// A row of `ground_triangle`.
#[derive(Clone, Copy)]
pub struct Facet {
    pub id: i64,
    pub triangle: Triangle,
    /// How many stand in for it; `None` if it is itself a face of the surface.
    pub pieces: Option<i32>,
}

pub fn box_arg(bounds: Bounds) -> Args<'static> {
    vec![wkb::line([bounds.min, bounds.max]).into()]
}

pub fn triangles(facets: &[Facet]) -> Vec<Triangle> {
    facets.iter().map(|facet| facet.triangle).collect()
}

/// Of the triangles, and of `least`.
pub fn bounds(triangles: impl IntoIterator<Item = Triangle>, least: Bounds) -> Bounds {
    triangles.into_iter().map(plan_bounds).fold(least, Bounds::union)
}

impl Topology {
    pub fn has_surface(&self) -> bool {
        !self.as_owner(|| self.rows("SELECT FROM @topology@.surface", vec![], |_| ())).is_empty()
    }

    /// A ground from a release before 0.4.0 has none, and stays as that derived it.
    pub fn keeps_survey(&self) -> bool {
        !self.as_owner(|| self.rows("SELECT FROM @topology@._ground_survey", vec![], |_| ())).is_empty()
    }

    pub fn require_surface(&self) -> Result<()> {
        if self.has_surface() { Ok(()) } else { Err(self.no_surface()) }
    }

    pub fn no_surface(&self) -> Error {
        Error::argument(
            format!("topology {} has no surface", self.schema),
            "Make one with eabnof.create_surface.",
        )
    }

    /// A face of the surface, from the WKB in a column.
    pub fn triangle(&self, row: &Row, column: usize) -> Result<Triangle> {
        wkb::read_triangle(&row.get::<Vec<u8>>(column), &Cancellable).ok_or_else(|| Error::Damaged {
            message: format!("a face of the surface of topology {} is no triangle", self.schema),
            hint: "Call eabnof.rebuild.",
        })
    }

    /// The triangles that have a point in a box.
    pub fn facets(&self, bounds: Bounds) -> Result<Vec<Facet>> {
        let sql = format!("SELECT id, {WKB}, pieces FROM @topology@.ground_triangle WHERE {IN_BOX}");
        let read = |row: Row| {
            Ok(Facet { id: row.get(0), triangle: self.triangle(&row, 1)?, pieces: row.nullable(2) })
        };
        let mut facets: Vec<Facet> =
            self.db.stream(&self.sql(&sql), box_arg(bounds), read).collect::<Result<_>>()?;
        facets.retain(|facet| meets(facet.triangle, bounds));
        Ok(facets)
    }

    /// A box with room for all that snaps to it.
    pub fn around(&self, bounds: Bounds) -> Bounds {
        bounds.grown(2.0 * self.tolerance.length() / RESOLUTION + 4.0)
    }

    /// Asks about the ground under some places.
    pub fn terrain<T>(
        &self,
        places: impl IntoIterator<Item = Point>,
        ask: impl FnOnce(&mut Terrain) -> T,
    ) -> Result<T> {
        let mut facets =
            Bounds::around(places).map_or(Ok(Vec::new()), |bounds| self.facets(self.around(bounds)))?;
        let is_fin =
            |facet: &Facet| facet.pieces == Some(0) && as_sliver(facet.triangle, self.job()).is_some();
        let has_fins = facets.iter().any(is_fin) && self.keeps_survey();
        facets.retain(|facet| !(has_fins && is_fin(facet)));
        Ok(ask(&mut Terrain::new(&triangles(&facets), self.job()).trimmed(has_fins)))
    }

    /// The lowest and the highest ground under faces, in lengths; or else a corner that is off the terrain.
    pub fn ground_range(&self, faces: &[Polygon3]) -> Result<std::result::Result<[f64; 2], Point>> {
        let places = faces.iter().flat_map(Polygon3::corners).map(Point3::plan);
        self.terrain(places, |terrain| {
            terrain.range(faces).map(|range| range.map(|steps| to_length(steps.round())))
        })
    }
}
