//! The reader of CityJSON, against a plain walk over the same JSON. A sound text must be read; a damaged one may be refused.

use crate::dice::Dice;
use eabnof_formats::cityjson::{Limits, Parts, Reader, Row};
use eabnof_formats::{Crs, wkb};
use serde_json::{Deserializer, Map, Value, json};

pub(crate) const LIMITS: Limits = Limits { row: 1 << 24, repeated: 1 << 24 };

/// With how deep their boundaries nest.
const TYPES: [(&str, usize); 7] = [
    ("MultiPoint", 1),
    ("MultiLineString", 2),
    ("MultiSurface", 3),
    ("CompositeSurface", 3),
    ("Solid", 4),
    ("MultiSolid", 5),
    ("CompositeSolid", 5),
];

const VERTICES: usize = 5;

pub fn check(bytes: &[u8]) {
    let dice = &mut Dice::new(bytes);
    let (has_odd_values, is_damaged) = (dice.any(), dice.one_in(4));
    let mut documents = vec![header(dice)];
    documents.extend(dice.list(0..=2, |dice| document("CityJSONFeature", dice)));
    if has_odd_values {
        for _ in 0..dice.count(1..=3) {
            let line = dice.count(0..=documents.len() - 1);
            replace(&mut documents[line], dice);
        }
    }
    let mut text = Vec::from_iter(documents.iter().map(Value::to_string)).join("\n").into_bytes();
    if is_damaged {
        dice.damage(&mut text);
    }
    let text = String::from_utf8_lossy(&text);
    crate::show(&text);
    match Reader::<()>::new(&text, LIMITS).collect::<Result<Vec<Row>, _>>() {
        Ok(rows) => compare(rows, &text),
        Err(fault) => assert!(has_odd_values || is_damaged, "{fault:?} for {text}"),
    }
}

fn header(dice: &mut Dice) -> Value {
    let mut header = document("CityJSON", dice);
    header["version"] = dice.pick(&["2.0", "1.1", "1.0"]).into();
    let scale = [(); 3].map(|()| dice.pick(&[0.001, 1.0, 0.3, 25.0, -0.01, 1e-9]));
    header["transform"] = json!({"scale": scale, "translate": point(dice)});
    header["metadata"] =
        json!({"referenceSystem": dice.pick(&["https://www.opengis.net/def/crs/EPSG/0/7415", "EPSG:28992"])});
    let vertices = [(); VERTICES].map(|()| point(dice));
    header["geometry-templates"] =
        json!({"templates": [geometry(dice), geometry(dice)], "vertices-templates": vertices});
    header
}

fn document(kind: &str, dice: &mut Dice) -> Value {
    let objects = dice.list(0..=2, |dice| {
        let geometry = dice.list(0..=2, |dice| if dice.one_in(4) { instance(dice) } else { geometry(dice) });
        let object = json!({"type": "Building", "attributes": {"a": name(dice)}, "parents": dice.list(0..=2, name), "geometry": geometry});
        (name(dice), object)
    });
    let vertices = [(); VERTICES].map(|()| [(); 3].map(|()| dice.any::<i8>()));
    json!({"type": kind, "CityObjects": Map::from_iter(objects), "vertices": vertices})
}

fn name(dice: &mut Dice) -> String {
    dice.list(0..=2, |dice| dice.pick(&['a', 'b', '"', '\\', '\n', 'é', '🏠'])).into_iter().collect()
}

fn point(dice: &mut Dice) -> [f64; 3] {
    [(); 3].map(|()| dice.pick(&[0.0, 1.0, 0.125, 84_901.237, -5_412_345.678_9]))
}

fn geometry(dice: &mut Dice) -> Value {
    fn boundaries(depth: usize, dice: &mut Dice) -> Value {
        match depth {
            0 => dice.count(0..=VERTICES - 1).into(),
            _ => dice.list(1..=if depth == 1 { 4 } else { 2 }, |dice| boundaries(depth - 1, dice)).into(),
        }
    }
    let (kind, depth) = dice.pick(&TYPES);
    json!({"type": kind, "lod": dice.pick(&[json!("2.2"), json!(1)]), "boundaries": boundaries(depth, dice)})
}

fn instance(dice: &mut Dice) -> Value {
    let mut matrix = [(); 4].map(|()| point(dice)).concat();
    matrix.extend([0.0, 0.0, 0.0, 1.0]);
    let (template, anchor) = (dice.count(0..=1), dice.count(0..=VERTICES - 1));
    json!({"type": "GeometryInstance", "template": template, "boundaries": [anchor], "transformationMatrix": matrix})
}

/// Puts an odd value somewhere in `value`.
fn replace(value: &mut Value, dice: &mut Dice) {
    let mut members: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(members) => members.values_mut().collect(),
        _ => Vec::new(),
    };
    if !members.is_empty() && !dice.one_in(6) {
        let member = dice.count(0..=members.len() - 1);
        return replace(members[member], dice);
    }
    *value = match dice.count(0..=6) {
        0 => dice.pick(&[json!(null), json!([]), json!({}), json!([[]]), json!(true), json!("\0")]),
        1 => dice.pick(&[0.0, 2.0, -1.0, 1e308, 5e-324, 1e-300]).into(),
        2 => dice.pick(&[0, 1, 7, u64::MAX]).into(),
        3 => dice.any::<f64>().into(),
        4 => dice.any::<String>().into(),
        5 => dice.pick(&TYPES).0.into(),
        _ => json!([value]),
    };
}

fn compare(rows: Vec<Row>, text: &str) {
    for row in &rows {
        assert!(serde_json::from_str::<Value>(row.attributes).is_ok_and(|it| it.is_object()));
        let texts = [&row.name, &row.kind].into_iter().chain(&row.parent);
        assert!(texts.into_iter().all(|text| !text.contains('\0')), "PostgreSQL cannot hold {row:?}");
        _ = row.reference_system.as_deref().map(Crs::named);
    }
    // The reader skips padding, and what it has no use for.
    let Ok(documents) = Deserializer::from_str(text).into_iter().collect::<Result<Vec<Value>, _>>() else {
        return;
    };
    let (mut rows, mut header) = (&rows[..], &documents[0]);
    for document in &documents {
        header = if document["type"] == "CityJSON" { document } else { header };
        let objects = document["CityObjects"].as_object().unwrap_or_else(|| panic!("no objects in {text}"));
        let count = objects.values().map(|object| items(&object["geometry"]).len().max(1)).sum();
        let own = rows.split_off(..count).unwrap_or_else(|| panic!("rows are lost of {text}"));
        for (name, object) in objects {
            for (i, row) in own.iter().filter(|row| row.name == *name).enumerate() {
                assert!(
                    object["type"] == row.kind && object["parents"][0] == json!(row.parent),
                    "{row:?} of {text}"
                );
                let expected = places(&object["geometry"][i], document, header);
                let found = row.geometry.as_ref().map_or(Vec::new(), |geometry| corners(&geometry.parts));
                assert!(are_alike(&found, &expected), "{found:?} for {expected:?} of {text}");
            }
        }
    }
    assert_eq!(rows, []);
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A coordinate, and the size of the terms that it is the sum of.
type Sum = (f64, f64);

/// Those of the indices of a geometry, in order.
fn places(geometry: &Value, document: &Value, header: &Value) -> Vec<[Sum; 3]> {
    fn indices(value: &Value) -> Vec<usize> {
        value
            .as_u64()
            .map_or_else(|| items(value).iter().flat_map(indices).collect(), |index| vec![index as usize])
    }
    let sum = |terms: &[f64]| (terms.iter().sum(), terms.iter().map(|term| term.abs()).sum());
    let number = |value: &Value| value.as_f64().unwrap_or(f64::NAN);
    let transform = [document, header].into_iter().map(|it| &it["transform"]).find(|it| !it.is_null());
    let vertex = |index: usize| {
        [0, 1, 2].map(|i| match (number(&document["vertices"][index][i]), transform) {
            (given, Some(it)) => sum(&[given * number(&it["scale"][i]), number(&it["translate"][i])]),
            (given, None) => sum(&[given]),
        })
    };
    let own = indices(&geometry["boundaries"]);
    if geometry["type"] != "GeometryInstance" {
        return own.into_iter().map(vertex).collect();
    }
    let (templates, anchor) = (&header["geometry-templates"], vertex(own[0]));
    let matrix = |row: usize, column: usize| number(&geometry["transformationMatrix"][4 * row + column]);
    let placed = |index: usize| {
        [0, 1, 2].map(|row| {
            let term = |i: usize| matrix(row, i) * number(&templates["vertices-templates"][index][i]);
            let (length, size): Sum = sum(&[term(0), term(1), term(2), matrix(row, 3)]);
            (length / matrix(3, 3) + anchor[row].0, size + anchor[row].1)
        })
    };
    let template = &templates["templates"][indices(&geometry["template"])[0]];
    indices(&template["boundaries"]).into_iter().map(placed).collect()
}

/// In order. They must be finite, and the same in WKB.
fn corners(parts: &Parts) -> Vec<[f64; 3]> {
    let bytes = wkb::parts(parts, &());
    let corners = match parts {
        Parts::Points(points) => points.clone(),
        Parts::Lines(lines) => lines.concat(),
        Parts::Surfaces(faces) | Parts::Shells(faces) => {
            assert_eq!(wkb::read_faces_or_none(&bytes, &()).as_ref(), Ok(faces));
            faces.concat().concat()
        }
    };
    assert_eq!(wkb::Extent::of(&bytes, None, &()).map(|extent| extent.vertices), Ok(corners.len() as u64));
    assert!(corners.iter().flatten().all(|length| length.is_finite()));
    corners
}

/// The reader may repeat a corner, to close a ring or to fill it up.
fn are_alike(found: &[[f64; 3]], expected: &[[Sum; 3]]) -> bool {
    let is_near = |found: &[f64; 3], expected: &[Sum; 3]| {
        found.iter().zip(expected).all(|(found, (length, size))| (found - length).abs() <= 1e-14 * size)
    };
    let mut rest = found.iter();
    expected.iter().all(|place| rest.any(|corner| is_near(corner, place)))
        && found.iter().all(|corner| expected.iter().any(|place| is_near(corner, place)))
}
