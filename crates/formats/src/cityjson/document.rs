//! The members of a CityJSON document or feature. City objects stay text until their turn comes.

use eabnof_kernel::Watcher;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_json::value::RawValue;
use std::fmt;
use std::marker::PhantomData;

#[derive(Deserialize)]
#[serde(expecting = "a CityJSON object", bound = "W: Watcher + Default")]
pub struct Document<'a, W> {
    #[serde(rename = "type")]
    pub kind: Option<String>,
    #[serde(borrow)]
    pub version: Option<&'a RawValue>,
    pub transform: Option<Transform>,
    pub metadata: Option<Metadata>,
    #[serde(borrow, rename = "CityObjects")]
    pub objects: Option<Objects<'a, W>>,
    pub vertices: Option<Vec<CancelChecked<[f64; 3], W>>>,
    #[serde(borrow, rename = "geometry-templates")]
    pub templates: Option<Templates<'a>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(expecting = "a transform")]
pub struct Transform {
    pub scale: [f64; 3],
    translate: [f64; 3],
}

#[derive(Deserialize)]
#[serde(expecting = "an object of metadata")]
pub struct Metadata {
    #[serde(rename = "referenceSystem")]
    pub reference_system: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object of templates")]
pub struct Templates<'a> {
    #[serde(borrow)]
    pub templates: Vec<&'a RawValue>,
    #[serde(rename = "vertices-templates")]
    pub vertices: Vec<[f64; 3]>,
}

/// In the order of the text. A map would drop one of two that have the same id.
pub struct Objects<'a, W>(pub Vec<(String, &'a RawValue)>, pub PhantomData<W>);

/// Lets a `W` check for a cancel as it is read. A derived reader can carry no value along, but it can a type.
pub struct CancelChecked<T, W>(pub T, PhantomData<W>);

#[derive(Deserialize)]
#[serde(expecting = "a city object")]
pub struct Object<'a> {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(borrow)]
    pub attributes: Option<&'a RawValue>,
    pub parents: Option<Vec<String>>,
    #[serde(borrow)]
    pub geometry: Option<Vec<&'a RawValue>>,
}

impl Transform {
    /// Under a decimal scale, one division gives the float that the decimal coordinate itself parses to.
    pub fn apply(&self, vertex: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|i| {
            let (scale, translate) = (self.scale[i], self.translate[i]);
            let steps = scale.recip().round();
            let offset = (translate * steps).round();
            if steps.recip() == scale && offset / steps == translate {
                (vertex[i] + offset) / steps
            } else {
                vertex[i] * scale + translate
            }
        })
    }
}

/// A version or a level of detail, which is a string or a number.
pub fn label(raw: &RawValue) -> Option<String> {
    let is_number = raw.get().starts_with(|c: char| c.is_ascii_digit());
    if is_number { Some(raw.get().into()) } else { serde_json::from_str(raw.get()).ok() }
}

/// Reads a part of the text. The error has no position, as that would count from the start of the part.
pub fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(raw.get()).map_err(|error| {
        let position = format!(" at line {} column {}", error.line(), error.column());
        error.to_string().trim_end_matches(&position).into()
    })
}

/// Whether a text or a key holds U+0000, which PostgreSQL cannot.
pub fn has_nul(value: &Value) -> bool {
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(has_nul),
        Value::Object(members) => members.iter().any(|(key, value)| key.contains('\0') || has_nul(value)),
        _ => false,
    }
}

impl<'de, T: Deserialize<'de>, W: Watcher + Default> Deserialize<'de> for CancelChecked<T, W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        W::default().check_cancel();
        T::deserialize(deserializer).map(|value| CancelChecked(value, PhantomData))
    }
}

impl<'de: 'a, 'a, W: Watcher + Default> Deserialize<'de> for Objects<'a, W> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Members<W>(W);
        impl<'de, W: Watcher> Visitor<'de> for Members<W> {
            type Value = Objects<'de, W>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("city objects by their ids")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                let members =
                    std::iter::from_fn(|| map.next_entry().transpose()).inspect(|_| self.0.check_cancel());
                Ok(Objects(members.collect::<Result<_, _>>()?, PhantomData))
            }
        }
        deserializer.deserialize_map(Members(W::default()))
    }
}
