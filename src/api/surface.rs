//! The functions that make, edit and ask the ground surface.

use super::dispatch::{self, Answer};
use crate::error::{Result, or_raise, required};
use crate::limits::check_height;
use crate::source::given::{self, Given};
use crate::store::Topology;
use crate::surface::{self, Stats, features, points};
use eabnof_kernel::{Point3, to_length};
use pgrx::pg_sys::Oid;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn create_surface(
    topology: Option<&str>,
    source: Option<Oid>,
    breaklines: Option<Oid>,
    geom: Option<&str>,
) -> TableIterator<'static, (name!(points, i64), name!(triangles, i64))> {
    or_raise(|| {
        let topology = surface::for_load(topology)?;
        let created = surface::create(&topology, required(source, "source")?, breaklines, geom)?;
        Ok(TableIterator::once((created.points as i64, created.triangles as i64)))
    })
}

#[pg_extern(sql = false)]
fn drop_surface(topology: Option<&str>, call: pg_sys::FunctionCallInfo) {
    dispatch::writing(call, || surface::clear(&Topology::locked(topology)?))
}

#[pg_extern(sql = false)]
fn surface_add_point(topology: Option<&str>, point: Option<&[u8]>) {
    editing(topology, |topology| {
        let given = Given::read(topology, point, "point", "Give a PointZ, such as ST_MakePoint(x, y, z).")?;
        points::add(topology, Point3::nearest(given.point()?))
    })
}

#[pg_extern(sql = false)]
fn surface_remove_point(topology: Option<&str>, point: Option<&[u8]>) {
    editing(topology, |topology| {
        let given = Given::read(topology, point, "point", "Give a point of ground_point.")?;
        points::remove(topology, given.place()?)
    })
}

#[pg_extern(sql = false)]
fn surface_raise(topology: Option<&str>, footprint: Option<&[u8]>, top: Option<f64>) -> i64 {
    editing(topology, |topology| {
        let top = check_height("top", required(top, "top")?)?;
        features::raise(topology, given::footprint(topology, footprint, top)?)
    })
}

#[pg_extern(sql = false)]
fn surface_connect(topology: Option<&str>, a: Option<&[u8]>, b: Option<&[u8]>) -> i64 {
    editing(topology, |topology| features::connect(topology, [(a, "a"), (b, "b")]))
}

#[pg_extern(sql = false)]
fn surface_remove(topology: Option<&str>, feature: Option<i64>) {
    editing(topology, |topology| features::remove(topology, required(feature, "feature")?))
}

#[pg_extern(sql = false)]
fn surface_drape(topology: Option<&str>, level: Option<&str>, name: Option<&str>) -> i64 {
    editing(topology, |topology| surface::drape(topology, &surface::named_units(topology, level, name)?))
}

#[pg_extern(sql = false)]
fn surface_assign(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<&str>,
    feature: Option<i64>,
    part: Option<&str>,
) -> Option<i64> {
    editing(topology, |topology| {
        let feature = required(feature, "feature")?;
        features::assign(topology, unit(topology, level, name)?, feature, part)
    })
}

#[pg_extern(sql = false)]
fn surface_assign_patch(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<&str>,
    patch: Option<&[u8]>,
) -> i64 {
    editing(topology, |topology| features::assign_patch(topology, unit(topology, level, name)?, patch))
}

#[pg_extern(sql = false)]
fn surface_stats(
    topology: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(vertices, i64), name!(edges, i64), name!(faces, i64), name!(genus, i64))> {
    asking(call, topology, |topology| {
        let Stats { vertices, edges, faces, genus, .. } = surface::census(topology)?;
        Ok(TableIterator::once((vertices, edges, faces, genus)))
    })
}

#[expect(clippy::type_complexity, reason = "these are the columns of the SQL function")]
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
        let place = given.place()?;
        let height = given.point().ok().map(|point| Point3::nearest(point).z);
        let hits = surface::hits(topology, place, height)?.into_iter();
        Ok(TableIterator::new(
            hits.map(|hit| (hit.id, hit.unit, hit.part.into(), hit.z, hit.side.map(String::from))),
        ))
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

/// Runs `edit` with the surface locked.
fn editing<T>(name: Option<&str>, edit: impl FnOnce(&Topology) -> Result<T>) -> T {
    or_raise(|| edit(&surface::for_edit(name)?))
}

/// Runs `ask` on the surface as the calling statement sees it.
fn asking<T: Answer>(
    call: pg_sys::FunctionCallInfo,
    name: Option<&str>,
    ask: impl FnOnce(&Topology) -> Result<T>,
) -> T {
    dispatch::reading(call, || {
        let topology = Topology::open(name)?;
        topology.db.as_of_statement(|| topology.require_surface().and_then(|()| ask(&topology)))
    })
}

fn unit(topology: &Topology, level: Option<&str>, name: Option<&str>) -> Result<i64> {
    Ok(surface::named_units(topology, level, Some(required(name, "name")?))?[0])
}
