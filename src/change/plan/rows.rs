//! The values of the rows that both kinds of plan make. Each list is in the order of `store::tables`.

use crate::store::record::ring_sizes;
use crate::store::{Figure, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Contact, Interval, Point3, Polygon3, Storey, Unit};
use std::fmt::Write;

/// The ids of a shell and its volume; `None` is empty space.
pub type Side = Option<[i64; 2]>;

/// `edges` are negative where a ring runs against them.
pub fn face(
    shape: &Polygon3,
    [front, back]: [Side; 2],
    edges: Vec<i64>,
    inner_edges: Vec<i64>,
) -> Vec<Value> {
    let ids = |place: usize| [front, back].map(|side| Value::from(side.map(|ids| ids[place])));
    let mut row = Vec::with_capacity(10);
    row.push(Figure::Face.write(std::slice::from_ref(shape)).into());
    row.extend(ids(1));
    row.extend(ids(0));
    row.extend([Value::Ints(edges), ring_sizes(shape)]);
    row.push((!inner_edges.is_empty()).then_some(Value::Ints(inner_edges)).into());
    row.extend([shape.finite_area().into(), Value::Null]);
    row
}

pub fn edge(ends: [Point3; 2], [start, end]: [i64; 2]) -> Vec<Value> {
    vec![wkb::line(ends).into(), start.into(), end.into()]
}

pub fn shell(volume: i64, start: Option<[Point3; 2]>) -> Vec<Value> {
    vec![volume.into(), start.map(|ends| Value::Ints(ends.map(Point3::steps).concat())).into()]
}

/// A point, an edge or a face of the overlay, which is given at height 0.
pub fn overlay(shape: &Polygon3, stack: String) -> Vec<Value> {
    match shape.rings[0][..] {
        [point] => vec![wkb::point(point.plan()).into(), stack.into()],
        [a, b] => vec![wkb::line([a.plan(), b.plan()]).into(), stack.into()],
        _ => vec![Figure::Footprint.write(std::slice::from_ref(shape)).into(), stack.into(), Value::Null],
    }
}

/// One interval of a stack. They are joined by semicolons: see `sql/topology/footprints.sql`.
pub fn storey(Storey { span, units }: &Storey, id: impl Fn(&Unit) -> i64) -> String {
    let [bottom, top] = span.finite_lengths().map(|height| serde_json::Value::from(height).to_string());
    let mut text = format!("{bottom}:{top}");
    for (i, unit) in units.iter().enumerate() {
        _ = write!(text, "{}{}", if i == 0 { '=' } else { ',' }, id(unit));
    }
    text
}

/// From the first unit's side.
pub fn adjacency(ids: [i64; 2], contact: &Contact) -> Vec<Value> {
    let area = Some(contact.area).filter(|area| area.is_finite());
    vec![ids[0].into(), ids[1].into(), i64::from(contact.dimension).into(), area.into()]
}

/// `None` if snapping has moved none of them.
pub fn snapped_heights(part_id: i64, given: &[Interval], snapped: &[Interval]) -> Option<Vec<Value>> {
    let heights = || snapped.iter().flat_map(|span| [span.bottom, span.top]).collect();
    (given != snapped).then(|| vec![part_id.into(), Value::Ints(heights())])
}

pub fn outline(polygons: &[Vec<Vec<eabnof_kernel::Point>>]) -> Vec<Polygon3> {
    polygons.iter().map(|rings| Polygon3::horizontal(rings, 0)).collect()
}

pub fn signed(id: i64, is_positive: bool) -> i64 {
    if is_positive { id } else { -id }
}
