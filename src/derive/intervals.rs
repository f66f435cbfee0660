//! The `intervals` column of the footprint tables.

use crate::store::Value;
use eabnof_kernel::{Storey, Unit};
use serde::{Deserialize, Serialize};

/// The fields are in the order of jsonb: the shortest first.
#[derive(Serialize, Deserialize)]
struct Element {
    top: Option<f64>,
    units: Vec<i64>,
    bottom: Option<f64>,
}

/// Spelt as PostgreSQL spells it, so that a stored value can be compared as text.
pub fn element(storey: &Storey, id: impl Fn(&Unit) -> i64) -> String {
    let ([bottom, top], units) = (storey.span.finite_lengths(), storey.units.iter().map(id).collect());
    let json = serde_json::to_string(&Element { bottom, top, units }).expect("numbers serialise");
    json.replace(',', ", ").replace(':', ": ")
}

pub fn value<'a>(elements: impl Iterator<Item = &'a str> + Clone) -> Value {
    let mut json = String::with_capacity(elements.clone().map(|element| element.len() + 2).sum());
    for element in elements {
        json.extend([if json.is_empty() { "[" } else { ", " }, element]);
    }
    (json + "]").into()
}

/// The ids of the units that it names. A damaged value names none.
pub fn units(value: &Value) -> impl Iterator<Item = i64> {
    let text = if let Value::Text(text) = value { text } else { "" };
    let elements: Vec<Element> = serde_json::from_str(text).unwrap_or_default();
    elements.into_iter().flat_map(|element| element.units)
}
