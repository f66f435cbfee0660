//! `to_cityjson` and its like, and `from_cityjson`.

use super::dispatch;
use crate::error::{Error, or_raise, required};
use crate::exchange::{Selection, export, import};
use crate::progress::Cancellable;
use crate::store::Topology;
use eabnof_formats::cityjson::Row;
use eabnof_formats::{Altitude, wkb};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn to_cityjson(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> String {
    dispatch::reading(call, || export::cityjson(Selection::new(topology, level, within)?))
}

#[pg_extern(sql = false)]
fn to_cityjsonseq(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> SetOfIterator<'static, String> {
    dispatch::reading(call, || {
        let mut lines = export::cityjson_lines(Selection::new(topology, level, within)?);
        Ok(SetOfIterator::new(std::iter::from_fn(move || or_raise(|| lines.next().transpose()))))
    })
}

#[pg_extern(sql = false)]
fn to_citygml(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    xlinks: Option<bool>,
    call: pg_sys::FunctionCallInfo,
) -> String {
    dispatch::reading(call, || {
        let xlinks = required(xlinks, "xlinks")?;
        export::citygml(Selection::new(topology, level, within)?, xlinks)
    })
}

#[pg_extern(sql = false)]
fn to_kml(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    altitude: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> String {
    dispatch::reading(call, || {
        let altitude = match required(altitude, "altitude")? {
            "absolute" => Altitude::Absolute,
            "relativeToGround" => Altitude::RelativeToGround,
            other => {
                let hint = "Give 'absolute' or 'relativeToGround'.";
                return Err(Error::argument(format!("altitude cannot be \"{other}\""), hint));
            }
        };
        export::kml(&Topology::open(topology)?, altitude, || Selection::new(topology, level, within))
    })
}

#[pg_extern(sql = false)]
fn to_poly(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> String {
    dispatch::reading(call, || export::poly(Selection::new(topology, level, within)?))
}

#[pg_extern(sql = false)]
fn to_obj(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> String {
    dispatch::reading(call, || export::obj(Selection::new(topology, level, within)?))
}

#[pg_extern(sql = false)]
fn to_glb(
    topology: Option<&str>,
    level: Option<&str>,
    within: Option<&[u8]>,
    call: pg_sys::FunctionCallInfo,
) -> Vec<u8> {
    dispatch::reading(call, || export::glb(Selection::new(topology, level, within)?))
}

#[expect(clippy::type_complexity, reason = "these are the columns of the SQL function")]
#[pg_extern(sql = false)]
fn from_cityjson<'a>(
    document: Option<&'a str>,
    given_srid: Option<i32>,
) -> TableIterator<
    'a,
    (
        name!(name, Vec<u8>),
        name!(type, Vec<u8>),
        name!(lod, Option<Vec<u8>>),
        name!(attributes, &'a str),
        name!(wkb, Option<Vec<u8>>),
        name!(srid, i32),
        name!(parent, Option<Vec<u8>>),
        name!(geometry_type, Option<String>),
    ),
> {
    let mut rows = or_raise(|| import::cityjson(document, given_srid));
    let rows = std::iter::from_fn(move || or_raise(|| rows.next().transpose()));
    TableIterator::new(rows.map(|(Row { name, kind, attributes, parent, geometry, .. }, srid)| {
        let wkb = geometry.as_ref().map(|geometry| wkb::parts(&geometry.parts, &Cancellable));
        let (lod, geometry_type) =
            geometry.map_or((None, None), |geometry| (geometry.lod, Some(geometry.kind)));
        (
            name.into(),
            kind.into(),
            lod.map(Vec::from),
            attributes,
            wkb,
            srid,
            parent.map(Vec::from),
            geometry_type,
        )
    }))
}
