//! CityGML 2.0, at LOD1.

use crate::mesh::closed;
use crate::shells::{Face, Solid};
use crate::unit::{Class, Shape, Unit};
use crate::xml::{Content, DECLARATION, Escaped};
use crate::{Crs, Error, Scene, Writer};
use eabnof_kernel::{Point3, Polygon3};
use serde_json::Value;
use std::collections::HashMap;

/// The prefix, the path and the schema of each module.
const MODULES: [(&str, &str, &str); 4] = [
    ("core", "citygml/2.0", "cityGMLBase"),
    ("bldg", "citygml/building/2.0", "building"),
    ("luse", "citygml/landuse/2.0", "landUse"),
    ("gen", "citygml/generics/2.0", "generics"),
];

/// Writes a CityModel.
pub struct CityGml {
    text: String,
    /// The attributes of an envelope or a geometry.
    reference_system: String,
    /// For each face that is written, the volume that it looks out of. `None` if nothing is linked.
    written: Option<HashMap<i64, i64>>,
}

impl CityGml {
    /// With `xlinks`, each face is written once, and further units refer to it.
    pub fn new(scene: &Scene, xlinks: bool) -> CityGml {
        // GML allows no dimension without a name. A posList has one all the same, or readers would take pairs.
        let named = |crs: &Crs| format!(r#" srsName="{}" srsDimension="3""#, crs.short_name());
        let reference_system = scene.crs.as_ref().map(named).unwrap_or_default();
        let (mut text, mut schemas) = (format!("{DECLARATION}\n<core:CityModel"), Vec::new());
        for (prefix, path, schema) in MODULES {
            put!(text, r#" xmlns:{prefix}="http://www.opengis.net/{path}""#);
            schemas.push(format!(
                "http://www.opengis.net/{path} http://schemas.opengis.net/{path}/{schema}.xsd"
            ));
        }
        text += r#" xmlns:gml="http://www.opengis.net/gml" xmlns:xlink="http://www.w3.org/1999/xlink""#;
        text += r#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance""#;
        put!(text, " xsi:schemaLocation=\"{}\">\n", schemas.join(" "));
        put!(text, "<gml:name>{}</gml:name>\n", Escaped(&scene.title));
        if let Some(extent) = scene.extent() {
            let [low, high] = extent.map(|[x, y, z]| format!("{x} {y} {z}"));
            put!(
                text,
                "<gml:boundedBy><gml:Envelope{reference_system}><gml:lowerCorner>{low}</gml:lowerCorner>"
            );
            put!(text, "<gml:upperCorner>{high}</gml:upperCorner></gml:Envelope></gml:boundedBy>\n");
        }
        CityGml { text, reference_system, written: xlinks.then(HashMap::new) }
    }

    fn attribute(&mut self, name: &str, value: &Value) {
        let kind = match value {
            Value::Number(_) if name.ends_with("_id") => "int",
            Value::Number(_) => "double",
            _ => "string",
        };
        let (name, value) = (Escaped(name), Content(value));
        put!(
            self.text,
            r#"<gen:{kind}Attribute name="{name}"><gen:value>{value}</gen:value></gen:{kind}Attribute>"#
        );
    }

    fn solids(&mut self, solids: &[Solid]) {
        let reference_system = self.reference_system.clone();
        if let [solid] = solids {
            return self.solid(solid, &reference_system);
        }
        // GDAL reads no gml:MultiSolid.
        put!(self.text, "<gml:MultiGeometry{reference_system}>");
        for solid in solids {
            self.text += "<gml:geometryMember>";
            self.solid(solid, "");
            self.text += "</gml:geometryMember>";
        }
        self.text += "</gml:MultiGeometry>";
    }

    fn solid(&mut self, solid: &Solid, attributes: &str) {
        put!(self.text, "<gml:Solid{attributes}>");
        for (i, shell) in solid.shells.iter().enumerate() {
            put!(self.text, "<gml:{}><gml:CompositeSurface>\n", boundary(i));
            shell.iter().for_each(|face| self.face(face));
            put!(self.text, "</gml:CompositeSurface></gml:{}>", boundary(i));
        }
        self.text += "</gml:Solid>";
    }

    fn face(&mut self, &Face { id, inside, ref polygon, .. }: &Face) {
        let Some(written) = &mut self.written else { return self.member(polygon, "") };
        match written.get(&id) {
            None => {
                written.insert(id, inside);
                self.member(polygon, &format!(r#" gml:id="face-{id}""#));
            }
            Some(&first) if first == inside => {
                put!(self.text, "<gml:surfaceMember xlink:href=\"#face-{id}\"/>\n")
            }
            Some(_) => {
                self.text += r#"<gml:surfaceMember><gml:OrientableSurface orientation="-">"#;
                put!(self.text, r##"<gml:baseSurface xlink:href="#face-{id}"/>"##);
                self.text += "</gml:OrientableSurface></gml:surfaceMember>\n";
            }
        }
    }

    fn member(&mut self, polygon: &Polygon3, attributes: &str) {
        put!(self.text, "<gml:surfaceMember><gml:Polygon{attributes}>");
        for (i, ring) in polygon.rings.iter().enumerate() {
            put!(self.text, r#"<gml:{}><gml:LinearRing><gml:posList srsDimension="3">"#, boundary(i));
            closed(ring).map(Point3::lengths).for_each(|[x, y, z]| put!(self.text, "{x} {y} {z} "));
            self.text.pop();
            put!(self.text, "</gml:posList></gml:LinearRing></gml:{}>", boundary(i));
        }
        self.text += "</gml:Polygon></gml:surfaceMember>\n";
    }
}

/// The element of the ring or the shell with this number.
fn boundary(number: usize) -> &'static str {
    if number == 0 { "exterior" } else { "interior" }
}

impl Writer for CityGml {
    type Document = String;

    fn add(&mut self, unit: Unit) -> Result<(), Error> {
        let (element, property) = match unit.class() {
            Class::Building => ("bldg:Building", "bldg:lod1Solid"),
            Class::LandUse => ("luse:LandUse", "luse:lod1MultiSurface"),
            Class::BuildingUnit | Class::Generic => ("gen:GenericCityObject", "gen:lod1Geometry"),
        };
        put!(self.text, r#"<core:cityObjectMember><{element} gml:id="unit-{}">"#, unit.id);
        put!(self.text, "<gml:name>{}</gml:name>", Escaped(&unit.name));
        for (name, value) in unit.attributes.iter().filter(|(name, _)| *name != "name") {
            self.attribute(name, value);
        }
        if unit.shape.polygons().next().is_some() {
            put!(self.text, "\n<{property}>");
            match &unit.shape {
                Shape::Solids(solids) => self.solids(solids),
                Shape::Flat(polygons) => {
                    put!(self.text, "<gml:MultiSurface{}>\n", self.reference_system);
                    polygons.iter().for_each(|polygon| self.member(polygon, ""));
                    self.text += "</gml:MultiSurface>";
                }
            }
            put!(self.text, "</{property}>");
        }
        put!(self.text, "</{element}></core:cityObjectMember>\n");
        Ok(())
    }

    fn size(&self) -> usize {
        self.text.len()
    }

    fn finish(self) -> Result<String, Error> {
        Ok(self.text + "</core:CityModel>\n")
    }
}
