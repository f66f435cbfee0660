//! Binary glTF 2.0: a root node, under it a node for each level, and under that one for each unit.
//! The surface is like one more level, with a node for each relief.
//!
//! A 32-bit float cannot hold a national coordinate. So each mesh is measured from its own middle, and its
//! node is placed, in JSON's decimals, from an origin at the corner of the scene.

use crate::mesh::Mesh;
use crate::scene::{colour, part_colour};
use crate::{Axes, Error, Relief, Scene, SurfaceWriter, Unit, Writer};
use eabnof_kernel::space::Box3;
use eabnof_kernel::{Job, Point3};
use serde_json::{Map, Value, json};

// The codes that glTF takes from OpenGL.
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

/// Writes a GLB file. The units of a level must come together.
pub struct Glb<'a> {
    scene: Scene,
    axes: Axes,
    nodes: List,
    meshes: List,
    accessors: List,
    /// Each with the nodes of its units.
    levels: Vec<(String, Vec<usize>)>,
    /// The nodes of the surface.
    reliefs: Vec<usize>,
    /// The parts that those are. Their materials follow those of the levels.
    parts: Vec<String>,
    positions: Vec<u8>,
    indices: Vec<u8>,
    job: Job<'a>,
}

/// The items of a JSON array, kept as text, which takes a tenth of the memory.
#[derive(Default)]
struct List {
    text: String,
    count: usize,
}

impl List {
    /// Returns the index of the item.
    fn push(&mut self, item: Value) -> usize {
        put!(self.text, "{}{item}", if self.count == 0 { "" } else { "," });
        self.count += 1;
        self.count - 1
    }
}

impl<'a> Glb<'a> {
    /// With no units.
    pub fn new(scene: &Scene, axes: Axes, job: Job<'a>) -> Self {
        let [nodes, meshes, accessors] = Default::default();
        let (levels, reliefs, parts, positions, indices) = Default::default();
        Glb {
            scene: scene.clone(),
            axes,
            nodes,
            meshes,
            accessors,
            levels,
            reliefs,
            parts,
            positions,
            indices,
            job,
        }
    }

    /// Returns its index.
    fn node(&mut self, name: &str, extras: Map<String, Value>, mesh: &Mesh, material: usize) -> usize {
        let mut node = json!({"name": name, "extras": extras});
        if !mesh.points.is_empty() {
            let Box3 { min, max } = Box3::around(mesh.points.iter().copied());
            let [x, y, z] = [0, 1, 2].map(|i| min[i].midpoint(max[i]));
            node["mesh"] = self.mesh(name, mesh, Point3 { x, y, z }, material).into();
            node["translation"] = json!(y_up(Point3 { x, y, z }, self.scene.origin()));
        }
        self.nodes.push(node)
    }

    /// Returns its index. It has no normals, so viewers shade each triangle flat.
    fn mesh(&mut self, name: &str, mesh: &Mesh, middle: Point3, material: usize) -> usize {
        let local =
            Vec::from_iter(mesh.points.iter().map(|&at| y_up(at, middle).map(|length| length as f32)));
        let bound = |choose: fn(f32, f32) -> f32| {
            [0, 1, 2].map(|i| local.iter().map(|point| point[i]).reduce(choose).map(f64::from))
        };
        let positions = self.accessors.push(json!({
            "bufferView": 0, "byteOffset": self.positions.len(), "componentType": FLOAT, "type": "VEC3",
            "count": local.len(), "min": bound(f32::min), "max": bound(f32::max),
        }));
        let indices = self.accessors.push(json!({
            "bufferView": 1, "byteOffset": self.indices.len(), "componentType": UNSIGNED_INT, "type": "SCALAR",
            "count": 3 * mesh.triangles.len(),
        }));
        self.positions.extend(local.iter().flatten().flat_map(|length| length.to_le_bytes()));
        self.indices.extend(mesh.triangles.iter().flatten().flat_map(|&index| word(index)));
        let primitive =
            json!({"attributes": {"POSITION": positions}, "indices": indices, "material": material});
        self.meshes.push(json!({"name": name, "primitives": [primitive]}))
    }

    fn json(mut self) -> String {
        let (mut levels, mut materials) = (Vec::new(), List::default());
        for (i, (name, units)) in self.levels.iter().enumerate() {
            levels.push(self.nodes.push(json!({"name": name, "children": units})));
            materials.push(material(name, colour(i)));
        }
        if !self.reliefs.is_empty() {
            levels.push(self.nodes.push(json!({"name": "surface", "children": self.reliefs})));
        }
        for part in &self.parts {
            // It encloses nothing, so it is seen from below too.
            let mut material = material(part, part_colour(part));
            material["doubleSided"] = true.into();
            materials.push(material);
        }
        let Scene { title, crs, metres: [plan, height], .. } = &self.scene;
        let extras =
            json!({"origin": self.scene.origin().lengths(), "crs": crs.as_ref().map(|crs| crs.short_name())});
        let mut root = json!({"name": title, "scale": [plan, height, plan], "extras": extras});
        if let Axes::LeftHanded { quarter_turns } = self.axes {
            // Under a negative scale, a viewer also turns each triangle over, so that it still looks outward.
            root["scale"] = json!([plan, height, -plan]);
            let (sin, cos) = (f64::from(quarter_turns) * std::f64::consts::FRAC_PI_4).sin_cos();
            root["rotation"] = json!([0, sin, 0, cos]);
        }
        if !levels.is_empty() {
            root["children"] = levels.into();
        }
        let root = self.nodes.push(root);

        let (mut buffers, mut views) = (List::default(), List::default());
        if let (positions @ 1.., indices) = (self.positions.len(), self.indices.len()) {
            buffers.push(json!({"byteLength": positions + indices}));
            views.push(
                json!({"buffer": 0, "byteLength": positions, "byteStride": 12, "target": ARRAY_BUFFER}),
            );
            views.push(json!({"buffer": 0, "byteOffset": positions, "byteLength": indices, "target": ELEMENT_ARRAY_BUFFER}));
        }
        let mut text = String::from(r#"{"asset":{"version":"2.0","generator":"eabnof"}"#);
        put!(text, r#","scene":0,"scenes":[{{"nodes":[{root}]}}]"#);
        let names = ["nodes", "meshes", "materials", "accessors", "bufferViews", "buffers"];
        let lists = [self.nodes, self.meshes, materials, self.accessors, views, buffers];
        // glTF allows no empty array.
        for (name, list) in names.into_iter().zip(lists).filter(|(_, list)| list.count > 0) {
            put!(text, r#","{name}":[{}]"#, list.text);
        }
        text + "}"
    }
}

impl SurfaceWriter for Glb<'_> {
    fn add_relief(&mut self, relief: Relief) {
        let part = self.parts.iter().position(|part| *part == relief.cover.part).unwrap_or_else(|| {
            self.parts.push(relief.cover.part.clone());
            self.parts.len() - 1
        });
        let node = self.node(
            &relief.key,
            relief.attributes(),
            &Mesh::of(&relief.triangles),
            self.levels.len() + part,
        );
        self.reliefs.push(node);
    }
}

impl Writer for Glb<'_> {
    type Document = Vec<u8>;

    fn add(&mut self, unit: Unit) -> Result<(), Error> {
        match self.levels.last_mut() {
            Some((level, units)) if *level == unit.level => units.push(self.nodes.count),
            _ => self.levels.push((unit.level, vec![self.nodes.count])),
        }
        let mesh = Mesh::new(unit.shape.polygons(), self.job)?;
        self.node(&unit.name, unit.attributes, &mesh, self.levels.len() - 1);
        Ok(())
    }

    fn size(&self) -> usize {
        let json = [&self.nodes, &self.meshes, &self.accessors].map(|list| list.text.len());
        json.iter().sum::<usize>() + self.positions.len() + self.indices.len()
    }

    fn finish(self) -> Result<Vec<u8>, Error> {
        let binary = [&self.positions[..], &self.indices].concat();
        let mut json = self.json().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let mut file = [*b"glTF", word(2), word(0)].concat();
        for (kind, chunk) in
            [(b"JSON", json), (b"BIN\0", binary)].into_iter().filter(|(_, it)| !it.is_empty())
        {
            file.extend([word(chunk.len()), *kind].concat());
            file.extend(chunk);
        }
        let length = word(file.len());
        file[8..12].copy_from_slice(&length);
        Ok(file)
    }
}

fn material(name: &str, colour: [u8; 3]) -> Value {
    let [red, green, blue] = colour.map(|part| (f64::from(part) / 255.0).powf(2.2));
    json!({"name": name, "pbrMetallicRoughness": {"baseColorFactor": [red, green, blue, 1], "metallicFactor": 0}})
}

/// East, up and south of `origin`.
fn y_up(point: Point3, origin: Point3) -> [f64; 3] {
    Point3 { x: point.x - origin.x, y: point.z - origin.z, z: origin.y - point.y }.lengths()
}

fn word(number: usize) -> [u8; 4] {
    u32::try_from(number).expect("the caller stops long before 4 GB").to_le_bytes()
}
