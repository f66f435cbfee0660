//! `surface_raise`, `surface_connect`, `surface_assign`, `surface_assign_patch` and `surface_remove`.

use super::catalogue::{self, Catalogue, part_named};
use super::flaws::explain;
use super::questions::faces_in;
use super::{for_edit, units, window};
use crate::error::{Error, Result, or_raise, required};
use crate::limits::check_height;
use crate::source::given;
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::space::Axis;
use eabnof_kernel::surface::{Feature, Kind, Part, Shape, Site};
use eabnof_kernel::{Bounds, Point, Point3, Polygon3};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn surface_raise(topology: Option<&str>, footprint: Option<&[u8]>, top: Option<f64>) -> i64 {
    or_raise(|| {
        let (topology, top) = (for_edit(topology)?, check_height("top", required(top, "top")?)?);
        let polygons = given::footprint(&topology, footprint, top)?;
        let shapes = polygons.into_iter().map(|polygon| Shape { polygon, site: Site::Ground }).collect();
        let id = add(&topology, &Feature { kind: Kind::Block, shapes }, None)?;
        let sql = "SELECT FROM @topology@.surface_piece WHERE feature_id = $1 LIMIT 1";
        let is_there = topology.rows(sql, vec![id.into()], |_| id).pop();
        is_there
            .ok_or_else(|| Error::argument("footprint is no wider than the tolerance", "Give a larger one."))
    })
}

#[pg_extern(sql = false)]
fn surface_connect(topology: Option<&str>, a: Option<&[u8]>, b: Option<&[u8]>) -> i64 {
    or_raise(|| {
        let topology = for_edit(topology)?;
        let mouth = |(ewkb, argument)| match <[Shape; 1]>::try_from(patches(&topology, ewkb, argument)?) {
            Ok([mouth]) => Ok(mouth),
            Err(all) => {
                Err(Error::argument(format!("{argument} has {} polygons", all.len()), "Give one PolygonZ."))
            }
        };
        let shapes = [(a, "a"), (b, "b")].into_iter().map(mouth).collect::<Result<_>>()?;
        add(&topology, &Feature { kind: Kind::Link, shapes }, None)
    })
}

#[pg_extern(sql = false)]
fn surface_assign_patch(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<&str>,
    patch: Option<&[u8]>,
) -> i64 {
    or_raise(|| {
        let topology = for_edit(topology)?;
        let unit = units::named(&topology, level, Some(required(name, "name")?))?[0];
        add(
            &topology,
            &Feature { kind: Kind::Patch, shapes: patches(&topology, patch, "patch")? },
            Some(unit),
        )
    })
}

#[pg_extern(sql = false)]
fn surface_assign(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<&str>,
    feature: Option<i64>,
    part: Option<&str>,
) -> Option<i64> {
    or_raise(|| {
        let (topology, id) = (for_edit(topology)?, required(feature, "feature")?);
        let unit = units::named(&topology, level, Some(required(name, "name")?))?[0];
        let target = stored(&topology, id)?;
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
        let insert =
            || topology.write(sql, vec![id.into(), unit.into(), part.into()], |row| row.get(0)).pop();
        window::change(&topology, target.bounds(topology.job()), insert)
    })
}

#[pg_extern(sql = false)]
fn surface_remove(topology: Option<&str>, feature: Option<i64>) {
    or_raise(|| {
        let (topology, id) = (for_edit(topology)?, required(feature, "feature")?);
        let sql = "SELECT coalesce(target_id, id) FROM @topology@.surface_feature WHERE id = $1";
        let shaped = topology.rows(sql, vec![id.into()], |row| row.get(0)).pop().unwrap_or(id);
        window::change(&topology, stored(&topology, shaped)?.bounds(topology.job()), || {
            let sql = "DELETE FROM @topology@.surface_piece WHERE feature_id = $1 AND ground_id IS NULL;
                       DELETE FROM @topology@.surface_feature WHERE id = $1";
            topology.execute(sql, || vec![id.into()]);
            None
        })
        .map(drop)
    })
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
