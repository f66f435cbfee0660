//! Makes the faces of the surface, and the rows that hold them.

use super::catalogue::{Catalogue, part_name};
use super::flaws::explain;
use crate::db::Args;
use crate::error::{Error, Result};
use crate::problem::spot;
use crate::store::tables::{GROUND_TRIANGLE, SURFACE_PIECE};
use crate::store::{Finding, Mode, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Terrain, Visible, visible, visible_without_fins};
use eabnof_kernel::{Bounds, Point3, Watcher};
use std::ops::Range;

/// The surface over some triangles of the ground.
pub struct Derived<'a> {
    topology: &'a Topology,
    ground: &'a [Triangle],
    catalogue: &'a Catalogue,
    visible: Visible,
}

/// The stored rows to compare with.
pub struct Scope<'a> {
    pub triangles: (&'a str, Args<'a>),
    pub pieces: (&'a str, Args<'a>),
}

pub fn triangle_row(triangle: Triangle, pieces: Option<i64>) -> Vec<Value> {
    vec![wkb::triangle(triangle).into(), triangle.area().into(), pieces.into()]
}

/// Fails if a feature has a corner in a box that is off the ground, which has all triangles near that box.
pub fn require_on_terrain(
    topology: &Topology,
    ground: &[Triangle],
    catalogue: &Catalogue,
    within: Option<Bounds>,
) -> Result<()> {
    let mut terrain = Terrain::new(if catalogue.features.is_empty() { &[] } else { ground }, topology.job());
    for (i, feature) in catalogue.features.iter().enumerate() {
        let mut corners =
            feature.corners().map(Point3::plan).filter(|&it| within.is_none_or(|bounds| bounds.holds(it)));
        if let Some(place) = corners.find(|&place| terrain.height(place).is_none()) {
            return Err(Error::argument(
                format!("{} would reach off the terrain at {}", catalogue.name(topology, i), spot(place)),
                "Widen the terrain with eabnof.surface_add_point. eabnof.surface_remove takes a feature away.",
            ));
        }
    }
    Ok(())
}

impl<'a> Derived<'a> {
    /// Over the first `wanted` triangles, and with the connections and patches `whole`.
    pub fn new(
        topology: &'a Topology,
        ground: &'a [Triangle],
        wanted: usize,
        catalogue: &'a Catalogue,
        whole: &[usize],
    ) -> Result<Self> {
        let derive = if topology.keeps_survey() { visible_without_fins } else { visible };
        let visible = derive(ground, wanted, &catalogue.features, whole, topology.job())
            .map_err(|flaw| explain(flaw, |i| catalogue.name(topology, i)))?;
        Ok(Derived { topology, ground, catalogue, visible })
    }

    /// Writes or checks the rows of some triangles and of their pieces. The tubes go with the range that starts at 0.
    pub fn sync(&self, range: Range<usize>, scope: Scope, mode: Mode) -> Vec<Finding> {
        let Derived { topology, ground, catalogue, visible } = self;
        topology.progress.stage("writing");
        let mut counts = Vec::from_iter(visible.is_cut.iter().map(|is_cut| is_cut.then_some(0)));
        for i in visible.pieces.iter().filter_map(|piece| piece.ground) {
            counts[i] = counts[i].map(|count| count + 1);
        }
        let mut triangles = TableDiff::open(topology, &GROUND_TRIANGLE, scope.triangles, mode);
        let ids = triangles.put(range.clone().map(|i| triangle_row(ground[i], counts[i])));

        let mut pieces = TableDiff::open(topology, &SURFACE_PIECE, scope.pieces, mode);
        let own = visible
            .pieces
            .iter()
            .filter(|piece| piece.ground.map_or(range.start == 0, |i| range.contains(&i)));
        pieces.put(own.map(|piece| {
            vec![
                wkb::triangle(piece.triangle).into(),
                piece.ground.map(|i| ids[i - range.start]).into(),
                piece.feature.map(|i| catalogue.ids[i]).into(),
                catalogue.unit_of(piece).into(),
                piece.triangle.area().into(),
                part_name(piece.part).into(),
            ]
        }));
        [triangles, pieces].into_iter().flat_map(|diff| Finding::all(topology, diff.finish())).collect()
    }
}
