//! Reads the rows of a CityJSON document.

use super::limit;
use crate::db::Db;
use crate::error::{Error, Result};
use crate::limits::MOST_REPEATED_BYTES;
use crate::progress::Cancellable;
use eabnof_formats::Crs;
use eabnof_formats::cityjson::{Fault, Limits, Reader, Row};
use std::collections::HashMap;

/// Each row comes with its SRID: the given one, or else that of the reference system which its document names.
pub fn cityjson(
    document: Option<&str>,
    given_srid: Option<i32>,
) -> Result<impl Iterator<Item = Result<(Row<'_>, i32)>>> {
    given_srid.filter(|&srid| srid != 0).map_or(Ok(()), known_srid)?;
    let mut srids = HashMap::from([(None, 0)]);
    let limits = Limits { row: limit::bytes(), repeated: MOST_REPEATED_BYTES };
    let rows = document.into_iter().flat_map(move |text| Reader::<Cancellable>::new(text, limits));
    let mut repeated = 0;
    let rows = rows.flat_map(move |row| -> Box<dyn Iterator<Item = std::result::Result<Row, Fault>>> {
        match row.and_then(|row| unnested(row, &mut repeated)) {
            Ok(rows) => Box::new(rows.map(Ok)),
            Err(fault) => Box::new(std::iter::once(Err(fault))),
        }
    });
    Ok(rows.map(move |row| {
        let row = row.map_err(refusal)?;
        if let Some(srid) = given_srid.or_else(|| srids.get(&row.reference_system).copied()) {
            return Ok((row, srid));
        }
        let srid = srid(row.reference_system.as_deref().unwrap_or_default())?;
        srids.insert(row.reference_system.clone(), srid);
        Ok((row, srid))
    }))
}

/// A further row for each solid that lies inside another of its geometry. `repeated` counts the bytes that those repeat.
fn unnested<'a>(
    mut row: Row<'a>,
    repeated: &mut u64,
) -> std::result::Result<impl Iterator<Item = Row<'a>> + use<'a>, Fault> {
    let geometries = match row.geometry.take() {
        Some(geometry) => Vec::from_iter(geometry.unnested(&Cancellable).into_iter().map(Some)),
        None => vec![None],
    };
    let texts = [&row.name, &row.kind].into_iter().chain(&row.parent).map(String::len);
    *repeated += (texts.sum::<usize>() + row.attributes.len()) as u64 * (geometries.len() as u64 - 1);
    if *repeated > MOST_REPEATED_BYTES {
        return Err(Fault::TooRepetitive(row.name, *repeated));
    }
    Ok(geometries.into_iter().map(move |geometry| Row { geometry, ..row.clone() }))
}

fn refusal(fault: Fault) -> Error {
    match fault {
        Fault::Malformed(message) => Error::argument(
            message,
            "Give the text of a CityJSON file, or all lines of a CityJSONSeq file. The program cjval lists the faults of one.",
        ),
        Fault::TooLarge(name) => limit::exceeded(
            &format!("city object {name:?}"),
            "Divide the object, or take it out of the file.",
        ),
        Fault::TooRepetitive(name, bytes) => Error::PastLimit {
            message: format!(
                "up to city object {name:?}, the rows would repeat {bytes} bytes of templates and attributes, which is past the limit of {MOST_REPEATED_BYTES}"
            ),
            hint: "Give the objects in several documents, or take the instances of templates out.",
        },
    }
}

/// That of a reference system, by its name in a document.
fn srid(name: &str) -> Result<i32> {
    let db = Db::new();
    let sql = format!(
        "SELECT srid FROM {}.spatial_ref_sys WHERE upper(auth_name) = $1 AND auth_srid = $2 ORDER BY srid <> auth_srid, srid",
        db.postgis
    );
    let find =
        |Crs { authority, code }| db.first(&sql, vec![authority.into(), code.into()], |row| row.get(0));
    Crs::named(name).and_then(find).ok_or_else(|| {
        Error::argument(
            format!("the document's reference system {name:?} is not in spatial_ref_sys"),
            "Name its SRID with srid => ..., or give srid => 0 to take the coordinates as they are.",
        )
    })
}

fn known_srid(srid: i32) -> Result<()> {
    let db = Db::new();
    let sql = format!("SELECT FROM {}.spatial_ref_sys WHERE srid = $1", db.postgis);
    db.first(&sql, vec![srid.into()], |_| ()).ok_or_else(|| {
        Error::argument(
            format!("SRID {srid} is not in spatial_ref_sys"),
            "Give one that is, or 0 for local coordinates.",
        )
    })
}
