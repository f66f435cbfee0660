//! Writes a selection in each format.

use super::globe::{axes, in_wgs84};
use super::limit;
use super::reliefs::Reliefs;
use super::selection::Selection;
use super::units::{Units, label, refusal};
use crate::error::{Error, Result};
use crate::progress::quiet_job;
use crate::store::Topology;
use eabnof_formats::cityjson::CityJson;
use eabnof_formats::{
    Altitude, Axes, CityGml, Glb, Kml, Obj, Poly, Shape, SurfaceWriter, Unit, Writer, fits_xml,
};
use eabnof_kernel::Job;
use pgrx::{notice, warning};

pub fn cityjson(mut selection: Selection) -> Result<String> {
    let reliefs = Reliefs::add_to(&mut selection);
    write_all(CityJson::document(&selection.scene), Units::by_family(selection), reliefs)
}

/// The header, and then a line for each unit that is no BuildingUnit, with its BuildingUnits, and for each piece of the surface.
pub fn cityjson_lines(mut selection: Selection) -> impl Iterator<Item = Result<String>> {
    let mut reliefs = Reliefs::add_to(&mut selection);
    let mut units = Units::by_family(selection);
    let header = write(CityJson::document(&units.selection.scene), &mut units, |_| false);
    // The features that the next unit could still join: those of its ancestors.
    let mut open: Vec<CityJson> = Vec::new();
    let mut feature = move || {
        while let Some(unit) = units.next_if(|unit| open.last().is_none_or(|it| it.has_parent_of(unit)))? {
            let joined = open.pop_if(|writer| writer.takes_as_child(&unit));
            let mut writer = joined.unwrap_or_else(|| CityJson::feature(&units.selection.scene, &unit.key));
            add(&mut writer, unit, &units.selection.topology)?;
            open.push(writer);
        }
        let Selection { topology, scene, .. } = &units.selection;
        if let Some(writer) = open.pop() {
            return finish(writer, topology).map(Some);
        }
        let Some(relief) = reliefs.next(topology)? else { return Ok(None) };
        let mut writer = CityJson::feature(scene, &relief.key);
        writer.add_relief(relief);
        finish(writer, topology).map(Some)
    };
    std::iter::once(header).chain(std::iter::from_fn(move || feature().transpose()))
}

pub fn citygml(selection: Selection, xlinks: bool) -> Result<String> {
    write_xml(CityGml::new(&selection.scene, xlinks), selection)
}

/// Selects nothing before it knows that the topology has a place on the globe.
pub fn kml(
    topology: &Topology,
    altitude: Altitude,
    select: impl FnOnce() -> Result<Selection>,
) -> Result<String> {
    if topology.srid == 0 {
        let message =
            format!("topology {} has local coordinates, which have no place in WGS 84", topology.schema);
        return Err(Error::argument(
            message,
            "Load the data into a topology with an SRID, or choose another format.",
        ));
    }
    let selection = select()?;
    write_xml(
        Kml::new(&selection.scene, axes(&selection), altitude, |points| in_wgs84(topology, points)),
        selection,
    )
}

pub fn poly(selection: Selection) -> Result<String> {
    warn_of_mirror(&selection, "POLY");
    let writer = Poly::new(&selection.scene, job(&selection)?);
    let mut flat = 0;
    let text = write(writer, &mut Units::by_name(selection), |unit| {
        flat += usize::from(matches!(unit.shape, Shape::Flat(_)));
        true
    })?;
    if flat > 0 {
        notice!("2D parcels have no volume to mesh, so the POLY file leaves out {flat}");
    }
    Ok(text)
}

pub fn obj(mut selection: Selection) -> Result<String> {
    let reliefs = Reliefs::add_to(&mut selection);
    warn_of_mirror(&selection, "OBJ");
    write_all(Obj::new(&selection.scene, job(&selection)?), Units::by_name(selection), reliefs)
}

pub fn glb(mut selection: Selection) -> Result<Vec<u8>> {
    let reliefs = Reliefs::add_to(&mut selection);
    write_all(
        Glb::new(&selection.scene, axes(&selection), job(&selection)?),
        Units::by_name(selection),
        reliefs,
    )
}

/// For a format that holds the stored coordinates, and cannot say how their axes lie.
fn warn_of_mirror(selection: &Selection, format: &str) {
    if axes(selection) != Axes::RightHanded {
        warning!(
            "the axes of SRID {} are left-handed, so programs show the {format} file as a mirror image",
            selection.topology.srid
        );
    }
}

fn job(selection: &Selection) -> Result<Job<'static>> {
    quiet_job(selection.topology.tolerance.length())
}

/// Writes units for as long as they are wanted, and ends the document.
fn write<W: Writer>(
    mut writer: W,
    units: &mut Units,
    mut is_wanted: impl FnMut(&Unit) -> bool,
) -> Result<W::Document> {
    while let Some(unit) = units.next_if(&mut is_wanted)? {
        add(&mut writer, unit, &units.selection.topology)?;
    }
    finish(writer, &units.selection.topology)
}

/// Writes the units and then the surface, and ends the document.
fn write_all<W: SurfaceWriter>(mut writer: W, mut units: Units, mut reliefs: Reliefs) -> Result<W::Document> {
    while let Some(unit) = units.next_if(|_| true)? {
        add(&mut writer, unit, &units.selection.topology)?;
    }
    while let Some(relief) = reliefs.next(&units.selection.topology)? {
        writer.add_relief(relief);
        limit::check(writer.size())?;
    }
    finish(writer, &units.selection.topology)
}

fn finish<W: Writer>(writer: W, topology: &Topology) -> Result<W::Document> {
    let document = writer.finish().map_err(|error| refusal(topology, "a unit", error))?;
    limit::check(document.as_ref().len())?;
    Ok(document)
}

fn add(writer: &mut impl Writer, unit: Unit, topology: &Topology) -> Result<()> {
    let name = label(&unit.level, &unit.name);
    writer.add(unit).map_err(|error| refusal(topology, &name, error))?;
    limit::check(writer.size())
}

/// Warns of the texts that change on the way.
fn write_xml<W: Writer>(writer: W, selection: Selection) -> Result<W::Document> {
    let (mut first, mut count) = (None, 0);
    let document = write(writer, &mut Units::by_name(selection), |unit| {
        if !unit.attributes.values().filter_map(|value| value.as_str()).all(fits_xml) {
            first.get_or_insert(unit.id);
            count += 1;
        }
        true
    })?;
    if let Some(id) = first {
        let others = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
        warning!(
            "XML cannot hold control characters, so U+FFFD stands for them in the texts of unit {id}{others}"
        );
    }
    Ok(document)
}
