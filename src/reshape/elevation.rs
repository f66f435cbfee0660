//! Gives a new footprint the Z of the rows that it was made of.

use super::tracked::{TableRow, Tracked};
use eabnof_formats::wkb;
use eabnof_kernel::tin::GivenFace;
use eabnof_kernel::{Elevation, Interval, Point, Point3};
use geo::{Coord, LineString, MultiPolygon};
use std::collections::HashSet;

impl Tracked<'_> {
    /// A plan as WKB, with Z if `row` or `others` have it. Where they share a corner, `row` counts.
    pub(super) fn with_z(&self, plan: &MultiPolygon, row: &TableRow, others: &[TableRow]) -> Vec<u8> {
        let job = self.topology.job();
        let mut given = Vec::new();
        for source in [row].into_iter().chain(others.iter().filter(|other| !std::ptr::eq(*other, row))) {
            given.extend(self.polygons_with_z(source));
        }
        let Some(mut elevation) = Elevation::new(&given, job) else { return wkb::multipolygon(plan) };
        let old = HashSet::from_iter(
            given.iter().flatten().flatten().map(|&corner| Point3::nearest(corner).plan()),
        );

        let mut lift = |ring: &LineString| {
            let corners = job.cancellable(ring.lines()).map(|side| side.start);
            Vec::from_iter(corners.map(|corner @ Coord { x, y }| [x, y, elevation.at(corner, job)]))
        };
        let mut polygons = Vec::new();
        for polygon in plan {
            let mut rings =
                Vec::from_iter([polygon.exterior()].into_iter().chain(polygon.interiors()).map(&mut lift));
            if let Some(span) = self.span_from_z(row) {
                reach_down(&mut rings, span, &old);
            }
            polygons.push(rings);
        }
        wkb::lifted_polygons(&polygons)
    }

    /// An interval of a row whose bottom is its lowest Z.
    pub(super) fn span_from_z(&self, row: &TableRow) -> Option<Interval> {
        row.part.footprint().filter(|_| self.has_bottom_in_z())?.intervals.first().copied()
    }

    /// In the topology's SRID; none if the row has no Z.
    fn polygons_with_z(&self, row: &TableRow) -> Vec<GivenFace> {
        let list = format!("eabnof._with_heights({}, $3, $4)", self.geometry());
        let args = vec![self.topology.srid.into(), self.topology.tolerance.length().into()];
        let found = self.table.select(&row.place, &list, args, |row| row.nullable::<Vec<u8>>(0));
        found.iter().flatten().filter_map(|bytes| wkb::read_lifted_polygons(bytes)).flatten().collect()
    }
}

/// A piece that lies higher up a slope must still have the bottom of its row as its lowest Z, or its space would
/// move. So its outer ring goes straight down to that bottom and up again: at its lowest corner that is not `old`, if it has one.
fn reach_down(rings: &mut [Vec<[f64; 3]>], span: Interval, old: &HashSet<Point>) {
    if rings.iter().flatten().any(|&corner| Point3::nearest(corner).z <= span.bottom) {
        return;
    }
    let outer = &mut rings[0];
    let corners = outer.iter().map(|&corner| Point3::nearest(corner)).enumerate();
    let Some((lowest, _)) = corners.min_by_key(|(_, corner)| (old.contains(&corner.plan()), corner.z)) else {
        return;
    };
    let corner @ [x, y, _] = outer[lowest];
    outer.splice(lowest..lowest, [corner, [x, y, span.lengths()[0]]]);
}
