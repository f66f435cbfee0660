//! Reads one geometry of a city object.

use super::document::{Templates, label, parse};
use eabnof_kernel::tin::GivenFace;
use eabnof_kernel::{Watcher, nested};
use serde::Deserialize;
use serde_json::value::RawValue;

/// A geometry with real coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Geometry {
    /// As CityJSON calls it. That of an instance is its template's.
    pub kind: String,
    /// Its level of detail.
    pub lod: Option<String>,
    /// Its coordinates.
    pub parts: Parts,
    /// How many of the faces each member of a MultiSolid or a CompositeSolid has. None has none.
    members: Vec<usize>,
}

impl Geometry {
    /// Itself, and apart from it each member that lies inside another. Among the other shells, that would read as a cavity.
    pub fn unnested(self, watcher: &dyn Watcher) -> Vec<Geometry> {
        let (kind, lod, faces, members) = match self {
            Geometry { kind, lod, parts: Parts::Shells(faces), members } if members.len() > 1 => {
                (kind, lod, faces, members)
            }
            other => return vec![other],
        };
        let mut faces = faces.into_iter();
        let solids = Vec::from_iter(members.iter().map(|&count| Vec::from_iter(faces.by_ref().take(count))));
        let mut groups = vec![Vec::new()];
        for (is_nested, solid) in nested(&solids, watcher).into_iter().zip(solids) {
            if is_nested { groups.push(vec![solid]) } else { groups[0].push(solid) }
        }
        let geometry = |solids: Vec<Vec<GivenFace>>| Geometry {
            kind: kind.clone(),
            lod: lod.clone(),
            members: solids.iter().map(Vec::len).collect(),
            parts: Parts::Shells(solids.into_iter().flatten().collect()),
        };
        groups.into_iter().filter(|solids| !solids.is_empty()).map(geometry).collect()
    }
}

/// What a geometry consists of.
#[derive(Clone, Debug, PartialEq)]
pub enum Parts {
    /// Those of a MultiPoint.
    Points(Vec<[f64; 3]>),
    /// Each has two points or more.
    Lines(Vec<Vec<[f64; 3]>>),
    /// Each ring is closed, and has four points or more.
    Surfaces(Vec<GivenFace>),
    /// The same, for all shells of all solids.
    Shells(Vec<GivenFace>),
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Given<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    lod: Option<&'a RawValue>,
    #[serde(borrow)]
    boundaries: &'a RawValue,
    template: Option<usize>,
    #[serde(rename = "transformationMatrix")]
    matrix: Option<[f64; 16]>,
}

type Surface = Vec<Vec<usize>>;
type Solid = Vec<Vec<Surface>>;

/// Fails with a clause about the geometry.
pub fn read(
    raw: &RawValue,
    vertices: &[[f64; 3]],
    templates: &Templates,
    watcher: &dyn Watcher,
) -> Result<Geometry, String> {
    let vertex = |vertices, index| {
        watcher.check_cancel();
        vertex(vertices, index)
    };
    let given: Given = parse(raw)?;
    watcher.check_cancel();
    if given.kind != "GeometryInstance" {
        return resolved(given, |index| vertex(vertices, index));
    }
    let (Some(number), Some(matrix)) = (given.template, given.matrix) else {
        return Err("an instance needs a template and a transformationMatrix".into());
    };
    if matrix[12..] != [0.0, 0.0, 0.0, 1.0] {
        return Err("its transformationMatrix does not end in the row 0, 0, 0, 1".into());
    }
    let template = templates.templates.get(number).ok_or_else(|| format!("there is no template {number}"))?;
    let [anchor] = parse(given.boundaries)?;
    let anchor = vertex(vertices, anchor)?;
    resolved(parse(template)?, |index| {
        let [x, y, z] = vertex(&templates.vertices, index)?;
        let rows = matrix.as_chunks::<4>().0;
        finite([0, 1, 2].map(|i| rows[i][0] * x + rows[i][1] * y + rows[i][2] * z + rows[i][3] + anchor[i]))
    })
}

fn vertex(vertices: &[[f64; 3]], index: usize) -> Result<[f64; 3], String> {
    let missing = || format!("there is no vertex {index}, as the list has {}", vertices.len());
    finite(*vertices.get(index).ok_or_else(missing)?)
}

fn finite(point: [f64; 3]) -> Result<[f64; 3], String> {
    if point.iter().all(|length| length.is_finite()) {
        Ok(point)
    } else {
        Err("a coordinate overflows".into())
    }
}

/// PostGIS takes no line of one point and no ring of under four, so these repeat a point. A load then reports them.
fn resolved(given: Given, at: impl Fn(usize) -> Result<[f64; 3], String>) -> Result<Geometry, String> {
    let points = |indices: Vec<usize>| indices.into_iter().map(&at).collect::<Result<Vec<_>, _>>();
    let paths = |lists: Vec<Vec<usize>>, least: usize, is_ring: bool| {
        let path = |mut indices: Vec<usize>| {
            if is_ring && indices.first() != indices.last() {
                indices.push(indices[0]);
            }
            indices.resize(indices.len().max(least), indices[0]);
            points(indices)
        };
        lists.into_iter().filter(|indices| !indices.is_empty()).map(path).collect::<Result<Vec<_>, _>>()
    };
    let faces = |surfaces: Vec<Surface>| {
        let face = |rings: Surface| {
            if rings[0].is_empty() {
                Err("a surface has holes and no outer ring".into())
            } else {
                paths(rings, 4, true)
            }
        };
        let given = surfaces.into_iter().filter(|rings| rings.iter().any(|ring| !ring.is_empty()));
        given.map(face).collect::<Result<Vec<_>, _>>()
    };
    let Given { kind, lod, boundaries, .. } = given;
    let misfit = |cause: String| format!("its boundaries are not those of a {kind}: {cause}");
    let mut members = Vec::new();
    let parts = match &*kind {
        "MultiPoint" => Parts::Points(points(parse(boundaries).map_err(misfit)?)?),
        "MultiLineString" => Parts::Lines(paths(parse(boundaries).map_err(misfit)?, 2, false)?),
        "MultiSurface" | "CompositeSurface" => Parts::Surfaces(faces(parse(boundaries).map_err(misfit)?)?),
        "Solid" => Parts::Shells(faces(parse::<Solid>(boundaries).map_err(misfit)?.concat())?),
        "MultiSolid" | "CompositeSolid" => {
            let solids: Vec<Solid> = parse(boundaries).map_err(misfit)?;
            let solids =
                solids.into_iter().map(|shells| faces(shells.concat())).collect::<Result<Vec<_>, _>>()?;
            members.extend(solids.iter().map(Vec::len).filter(|&count| count > 0));
            Parts::Shells(solids.into_iter().flatten().collect())
        }
        _ => return Err(format!("its type {kind:?} is not one of CityJSON's")),
    };
    let lod = lod.map(|lod| label(lod).filter(|lod| !lod.contains('\0')).ok_or("its lod is not a number"));
    Ok(Geometry { kind, lod: lod.transpose()?, parts, members })
}

/// An upper bound on the bytes that a piece of JSON takes once it is read.
pub fn weight(raw: &RawValue) -> usize {
    raw.get()
        .bytes()
        .map(|byte| {
            if b"[{".contains(&byte) {
                48
            } else if byte == b',' {
                32
            } else {
                1
            }
        })
        .sum()
}

/// If the geometry is an instance.
pub fn template_of<'a>(raw: &RawValue, templates: &Templates<'a>) -> Option<&'a RawValue> {
    let number =
        if templates.templates.is_empty() { None } else { parse(raw).ok().and_then(|it: Given| it.template) };
    templates.templates.get(number?).copied()
}
