//! Writes a CityJSON document, or one line of a sequence.

use crate::mesh::Vertices;
use crate::shells::{Face, Solid};
use crate::unit::{Class, Shape, Unit};
use crate::{Error, Relief, Scene, SurfaceWriter, Writer};
use eabnof_kernel::{Point3, Polygon3, RESOLUTION};
use serde_json::{Value, json};
use std::collections::HashMap;

/// About what a vertex takes as text.
const VERTEX_BYTES: usize = 26;

/// Writes on one line. A parent must come before its children.
pub struct CityJson {
    text: String,
    origin: Point3,
    vertices: Vertices,
    /// The units so far, by their keys.
    written: HashMap<String, Written>,
}

/// Whether a unit is a BuildingUnit depends on its shape, so its parent learns of it only after being written.
struct Written {
    /// Whether a BuildingUnit can be part of it.
    is_building: bool,
    /// Where its members end in the text.
    end: usize,
    children: Vec<String>,
}

impl CityJson {
    /// A whole document. With no units, it is the first line of a sequence.
    pub fn document(scene: &Scene) -> CityJson {
        let transform = json!({"scale": vec![RESOLUTION; 3], "translate": scene.origin().lengths()});
        let mut metadata = json!({"title": scene.title});
        if let Some(crs) = &scene.crs {
            metadata["referenceSystem"] = crs.url().into();
        }
        if let Some(extent) = scene.extent() {
            metadata["geographicalExtent"] = extent.concat().into();
        }
        let members =
            format!(r#""type":"CityJSON","version":"2.0","transform":{transform},"metadata":{metadata}"#);
        CityJson::opened(scene, &members)
    }

    /// A further line of a sequence, for the relief or the unit that has this key.
    pub fn feature(scene: &Scene, key: &str) -> CityJson {
        CityJson::opened(scene, &format!(r#""type":"CityJSONFeature","id":{}"#, json!(key)))
    }

    fn opened(scene: &Scene, members: &str) -> CityJson {
        let text = format!(r#"{{{members},"CityObjects":{{"#);
        CityJson { text, origin: scene.origin(), vertices: Vertices::default(), written: HashMap::new() }
    }

    fn object(&mut self, key: &str, object: &Value) {
        let comma = if self.text.ends_with('{') { "" } else { "," };
        put!(self.text, "{comma}{}:{object}", json!(key));
    }

    /// Whether the parent of a unit is among the units so far.
    pub fn has_parent_of(&self, unit: &Unit) -> bool {
        unit.parent.as_ref().is_some_and(|parent| self.written.contains_key(parent))
    }

    /// Whether a unit would be a BuildingUnit here. The specification gives no other type of ours a parent.
    pub fn takes_as_child(&self, unit: &Unit) -> bool {
        let parent = unit.parent.as_ref().and_then(|parent| self.written.get(parent));
        unit.class() == Class::BuildingUnit && parent.is_some_and(|parent| parent.is_building)
    }

    /// The text so far, with the `children` of each object that has any.
    fn with_children(text: String, written: &HashMap<String, Written>) -> String {
        let mut parents = Vec::from_iter(written.values().filter(|it| !it.children.is_empty()));
        if parents.is_empty() {
            return text;
        }
        parents.sort_unstable_by_key(|parent| parent.end);
        let mut whole = String::with_capacity(text.len());
        let mut done = 0;
        for parent in parents {
            put!(whole, r#"{},"children":{}"#, &text[done..parent.end], json!(parent.children));
            done = parent.end;
        }
        whole + &text[done..]
    }

    fn geometry(&mut self, shape: &Shape) -> Option<Value> {
        shape.polygons().next()?;
        let (kind, lod, boundaries) = match shape {
            Shape::Flat(polygons) => {
                ("MultiSurface", "0", polygons.iter().map(|it| self.surface(it)).collect())
            }
            Shape::Solids(solids) => match &solids[..] {
                [solid] => ("Solid", "1", self.solid(solid)),
                _ => ("MultiSolid", "1", solids.iter().map(|solid| self.solid(solid)).collect()),
            },
        };
        let mut geometry = json!({"type": kind, "lod": lod});
        geometry["boundaries"] = boundaries;
        Some(geometry)
    }

    fn solid(&mut self, solid: &Solid) -> Value {
        let shell =
            |shell: &Vec<Face>| Value::from_iter(shell.iter().map(|face| self.surface(&face.polygon)));
        solid.shells.iter().map(shell).collect()
    }

    fn surface(&mut self, polygon: &Polygon3) -> Value {
        let ring = |ring: &Vec<Point3>| Value::from_iter(ring.iter().map(|&at| self.vertices.number(at)));
        polygon.rings.iter().map(ring).collect()
    }
}

impl SurfaceWriter for CityJson {
    fn add_relief(&mut self, relief: Relief) {
        let mut object = json!({"type": "TINRelief", "attributes": relief.attributes()});
        object["geometry"] = json!([{"type": "CompositeSurface", "lod": "1"}]);
        let faces = self.vertices.corners(&relief.triangles).into_iter().map(|ring| json!([ring]));
        object["geometry"][0]["boundaries"] = faces.collect();
        self.object(&relief.key, &object);
    }
}

impl Writer for CityJson {
    type Document = String;

    fn add(&mut self, unit: Unit) -> Result<(), Error> {
        let is_child = self.takes_as_child(&unit);
        let kind = match unit.class() {
            Class::Building => "Building",
            Class::BuildingUnit if is_child => "BuildingUnit",
            Class::LandUse => "LandUse",
            Class::BuildingUnit | Class::Generic => "GenericCityObject",
        };
        let is_building = is_child || unit.class() == Class::Building;
        let mut object = json!({"type": kind, "attributes": unit.attributes});
        if let Some(geometry) = self.geometry(&unit.shape) {
            object["geometry"] = Value::Array(vec![geometry]);
        }
        if let Some(parent) = unit.parent.filter(|_| is_child) {
            object["parents"] = json!([parent]);
            self.written.entry(parent).and_modify(|parent| parent.children.push(unit.key.clone()));
        }
        self.object(&unit.key, &object);
        self.written
            .insert(unit.key, Written { is_building, end: self.text.len() - 1, children: Vec::new() });
        Ok(())
    }

    fn size(&self) -> usize {
        self.text.len() + VERTEX_BYTES * self.vertices.points.len()
    }

    fn finish(self) -> Result<String, Error> {
        let CityJson { text, origin, vertices, written } = self;
        let mut text = CityJson::with_children(text, &written);
        text += r#"},"vertices":["#;
        for (i, Point3 { x, y, z }) in vertices.points.into_iter().enumerate() {
            put!(
                text,
                "{}[{},{},{}]",
                if i == 0 { "" } else { "," },
                x - origin.x,
                y - origin.y,
                z - origin.z
            );
        }
        Ok(text + "]}")
    }
}
