//! Where and how a topology lies on the globe.

use super::selection::Selection;
use crate::store::Topology;
use eabnof_formats::{Axes, wkb};
use eabnof_kernel::{Point, Point3};
use std::f64::consts::FRAC_PI_2;

/// The grid steps along each axis that show where it points.
const STRIDE: i64 = 10_000;

/// The longitude and the latitude of each point, or else why not.
pub fn in_wgs84(topology: &Topology, points: &[Point]) -> Result<Vec<[f64; 2]>, String> {
    let points = wkb::points(&Vec::from_iter(points.iter().map(|&Point { x, y }| Point3 { x, y, z: 0 })));
    let (sql, args) =
        (include_str!("../../sql/queries/in_wgs84.sql"), vec![points.into(), topology.srid.into()]);
    let place = |row: crate::db::Row| row.nullable(0).map_or_else(|| Ok([row.get(1), row.get(2)]), Err);
    topology.db.as_of_statement(|| topology.rows(sql, args, place)).into_iter().collect()
}

/// In the middle of the scene. They are measured, as PostGIS swaps the axes of some systems and not of others.
pub fn axes(Selection { topology, scene, .. }: &Selection) -> Axes {
    let Some(bounds) = scene.bounds.filter(|_| topology.srid != 0) else { return Axes::RightHanded };
    let [x, y] = [0, 1].map(|i| bounds.min[i].midpoint(bounds.max[i]));
    let places =
        in_wgs84(topology, &[Point { x, y }, Point { x: x + STRIDE, y }, Point { x, y: y + STRIDE }]);
    let Ok(&[middle, along_x, along_y]) = places.as_deref() else { return Axes::RightHanded };
    let [[x_east, x_north], [y_east, y_north]] = [along_x, along_y].map(|[longitude, latitude]| {
        let east = (longitude - middle[0] + 180.0).rem_euclid(360.0) - 180.0;
        [east * middle[1].to_radians().cos(), latitude - middle[1]]
    });
    match x_east * y_north < x_north * y_east {
        true => Axes::LeftHanded { quarter_turns: (x_north.atan2(x_east) / FRAC_PI_2).round() as i8 },
        false => Axes::RightHanded,
    }
}
