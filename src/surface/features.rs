//! Adds and removes the features of the surface: blocks, connections, and what is given to a unit.

use super::catalogue::{self, Catalogue, part_named};
use super::flaws::explain;
use super::questions::faces_in;
use super::window;
use crate::error::{Error, Result};
use crate::source::given;
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::space::Axis;
use eabnof_kernel::surface::{Feature, Kind, Part, Shape, Site};
use eabnof_kernel::{Bounds, Point, Point3, Polygon3};

/// Raises a block over polygons that lie at its top. This and its like give the id of the new feature.
pub fn raise(topology: &Topology, polygons: Vec<Polygon3>) -> Result<i64> {
    let shapes = polygons.into_iter().map(|polygon| Shape { polygon, site: Site::Ground }).collect();
    let id = add(topology, &Feature { kind: Kind::Block, shapes }, None)?;
    let sql = "SELECT FROM @topology@.surface_piece WHERE feature_id = $1 LIMIT 1";
    let is_there = topology.rows(sql, vec![id.into()], |_| id).pop();
    is_there.ok_or_else(|| Error::argument("footprint is no wider than the tolerance", "Give a larger one."))
}

/// Takes each mouth as its EWKB, with the name of its argument.
pub fn connect(topology: &Topology, mouths: [(Option<&[u8]>, &str); 2]) -> Result<i64> {
    let mouth = |(ewkb, argument)| match <[Shape; 1]>::try_from(patches(topology, ewkb, argument)?) {
        Ok([mouth]) => Ok(mouth),
        Err(all) => {
            Err(Error::argument(format!("{argument} has {} polygons", all.len()), "Give one PolygonZ."))
        }
    };
    let shapes = mouths.into_iter().map(mouth).collect::<Result<_>>()?;
    add(topology, &Feature { kind: Kind::Link, shapes }, None)
}

pub fn assign_patch(topology: &Topology, unit: i64, ewkb: Option<&[u8]>) -> Result<i64> {
    add(topology, &Feature { kind: Kind::Patch, shapes: patches(topology, ewkb, "patch")? }, Some(unit))
}

/// Gives a unit a part of feature `id`, or the whole.
pub fn assign(topology: &Topology, unit: i64, id: i64, part: Option<&str>) -> Result<Option<i64>> {
    let target = stored(topology, id)?;
    match (target.kind, part.map(part_named)) {
        (Kind::Block | Kind::Link, None) | (Kind::Block, Some(Some(Part::Roof | Part::Wall))) => {}
        _ => {
            let message = format!("feature {id} has no {} to give", part.unwrap_or("faces"));
            return Err(Error::argument(
                message,
                "Give the 'roof' or the 'wall' of a block, or the whole of a block or a connection.",
            ));
        }
    }
    let sql = "INSERT INTO @topology@.surface_feature (kind, unit_id, target_id, part, geom)
               SELECT 'part', $2, id, $3, geom FROM @topology@.surface_feature WHERE id = $1 RETURNING id";
    let insert = || topology.write(sql, vec![id.into(), unit.into(), part.into()], |row| row.get(0)).pop();
    window::change(topology, target.bounds(topology.job()), insert)
}

pub fn remove(topology: &Topology, id: i64) -> Result<()> {
    let sql = "SELECT coalesce(target_id, id) FROM @topology@.surface_feature WHERE id = $1";
    let shaped = topology.rows(sql, vec![id.into()], |row| row.get(0)).pop().unwrap_or(id);
    window::change(topology, stored(topology, shaped)?.bounds(topology.job()), || {
        let sql = "DELETE FROM @topology@.surface_piece WHERE feature_id = $1 AND ground_id IS NULL;
                   DELETE FROM @topology@.surface_feature WHERE id = $1";
        topology.execute(sql, || vec![id.into()]);
        None
    })
    .map(drop)
}

fn add(topology: &Topology, feature: &Feature, unit: Option<i64>) -> Result<i64> {
    let insert = || Some(catalogue::insert(topology, feature, unit));
    Ok(window::change(topology, feature.bounds(topology.job()), insert)?.expect("it was inserted"))
}

fn stored(topology: &Topology, id: i64) -> Result<Feature> {
    Catalogue::read(topology, ("id = $1", vec![id.into()]))?.features.pop().ok_or_else(|| {
        Error::argument(
            format!("the surface has no feature {id} that has a shape of its own"),
            format!("{}.surface_feature lists them.", topology.schema),
        )
    })
}

/// The polygons of an argument, each with what it lies on.
fn patches(topology: &Topology, ewkb: Option<&[u8]>, argument: &str) -> Result<Vec<Shape>> {
    let patch = |polygon: Polygon3| {
        let bounds = Bounds::around(polygon.corners().map(Point3::plan)).expect("a polygon has corners");
        let faces = Vec::from_iter(
            faces_in(topology, topology.around(bounds))?.iter().map(|it| (it.triangle, it.part)),
        );
        let shape =
            Shape::on(polygon, &faces, topology.job()).map_err(|flaw| explain(flaw, |_| String::new()))?;
        let axis = if shape.site == Site::Wall { shape.polygon.axis() } else { Axis::Z };
        // The check of the crate `geo` takes the square of the corners, and cannot be cancelled.
        // Holes may part a patch.
        let sql = "SELECT nullif(lower(reason), 'interior is disconnected') FROM @postgis@.ST_IsValidDetail($1::@postgis@.geometry)";
        let flat = |Point { x, y }| Point3 { x, y, z: 0 };
        let seen = |ring: &Vec<Point3>| ring.iter().map(|&corner| flat(axis.project(corner))).collect();
        let seen = wkb::given_polygon(&Vec::from_iter(shape.polygon.rings.iter().map(seen)));
        match topology.rows(sql, vec![seen.into()], |row| row.nullable::<String>(0)).remove(0) {
            None => Ok(shape),
            Some(cause) => Err(Error::argument(
                format!("{argument} is not valid: {cause}"),
                "Give a polygon that does not cross itself.",
            )),
        }
    };
    given::polygons(topology, ewkb, argument)?.into_iter().map(patch).collect()
}
