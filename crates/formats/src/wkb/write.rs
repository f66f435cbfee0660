//! Writes little-endian ISO WKB, byte for byte as PostGIS does.

use crate::cityjson::Parts;
use eabnof_kernel::space::Triangle;
use eabnof_kernel::tin::GivenFace;
use eabnof_kernel::{Complex, FaceSide, Point, Point3, Polygon3, Watcher};

#[derive(Clone, Copy)]
enum Shape {
    Point = 1,
    Line = 2,
    Polygon = 3,
    MultiPoint = 4,
    MultiLine = 5,
    MultiPolygon = 6,
    Surface = 15,
    Tin = 16,
    Triangle = 17,
}

/// What has a place in `N` dimensions.
pub trait Position<const N: usize>: Copy {
    /// In the units of the coordinate system.
    fn coordinates(self) -> [f64; N];
}

impl Position<2> for Point {
    fn coordinates(self) -> [f64; 2] {
        self.lengths()
    }
}

impl Position<3> for Point3 {
    fn coordinates(self) -> [f64; 3] {
        self.lengths()
    }
}

impl<const N: usize> Position<N> for [f64; N] {
    fn coordinates(self) -> [f64; N] {
        self
    }
}

struct Writer<const N: usize>(Vec<u8>);

impl<const N: usize> Writer<N> {
    fn new(shape: Shape) -> Self {
        let mut writer = Writer(Vec::with_capacity(160));
        writer.header(shape);
        writer
    }

    fn header(&mut self, shape: Shape) {
        self.0.push(1);
        self.count(shape as usize + 1000 * (N - 2));
    }

    fn count(&mut self, count: usize) {
        self.0.extend((count as u32).to_le_bytes());
    }

    fn points(&mut self, points: impl IntoIterator<Item = impl Position<N>>) {
        self.0.extend(points.into_iter().flat_map(Position::coordinates).flat_map(f64::to_le_bytes));
    }

    /// Closes each ring.
    fn rings<P: Position<N>>(
        &mut self,
        rings: impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = P> + Clone>,
    ) {
        self.count(rings.len());
        for ring in rings {
            self.count(ring.len() + 1);
            self.points(ring.clone().chain(ring.take(1)));
        }
    }
}

fn collection<const N: usize>(shape: Shape, members: impl ExactSizeIterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut writer = Writer::<N>::new(shape);
    writer.count(members.len());
    members.for_each(|member| writer.0.extend(member));
    writer.0
}

/// A Point.
pub fn point<const N: usize>(point: impl Position<N>) -> Vec<u8> {
    let mut writer = Writer::new(Shape::Point);
    writer.points([point]);
    writer.0
}

/// A LineString of two points.
pub fn line<const N: usize>(ends: [impl Position<N>; 2]) -> Vec<u8> {
    path(&ends)
}

/// A LineString.
pub fn path<const N: usize>(points: &[impl Position<N>]) -> Vec<u8> {
    let mut writer = Writer::new(Shape::Line);
    writer.count(points.len());
    writer.points(points.iter().copied());
    writer.0
}

/// A Polygon, of open rings.
pub fn polygon<const N: usize, P: Position<N>>(
    rings: impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = P> + Clone>,
) -> Vec<u8> {
    let mut writer = Writer::new(Shape::Polygon);
    writer.rings(rings);
    writer.0
}

/// A Polygon in plan, of open rings.
pub fn plan_polygon(rings: &[Vec<Point>]) -> Vec<u8> {
    polygon(rings.iter().map(|ring| ring.iter().copied()))
}

/// A PolygonZ of three corners.
pub fn triangle(triangle: Triangle) -> Vec<u8> {
    polygon(std::iter::once(triangle.0.into_iter()))
}

/// A MultiPolygon in plan.
pub fn multipolygon(shape: &geo::MultiPolygon) -> Vec<u8> {
    let open = |ring: &geo::LineString| Vec::from_iter(ring.lines().map(|side| <[f64; 2]>::from(side.start)));
    let parts = shape.0.iter().map(|part| {
        let rings = Vec::from_iter([part.exterior()].into_iter().chain(part.interiors()).map(open));
        polygon(rings.iter().map(|ring| ring.iter().copied()))
    });
    collection::<2>(Shape::MultiPolygon, parts)
}

/// A MultiPolygonZ of open rings, which need not be on the grid.
pub fn lifted_polygons(polygons: &[Vec<Vec<[f64; 3]>>]) -> Vec<u8> {
    let parts = polygons.iter().map(|rings| polygon(rings.iter().map(|ring| ring.iter().copied())));
    collection::<3>(Shape::MultiPolygon, parts)
}

/// A MultiPointZ.
pub fn points(points: &[Point3]) -> Vec<u8> {
    collection::<3>(Shape::MultiPoint, points.iter().copied().map(point))
}

/// PostGIS takes no ring of under three corners, so such a ring repeats its last.
pub fn given_polygon(rings: &[Vec<Point3>]) -> Vec<u8> {
    let rings = Vec::from_iter(rings.iter().filter(|ring| !ring.is_empty()));
    polygon(rings.iter().map(|ring| (0..ring.len().max(3)).map(|i| ring[i.min(ring.len() - 1)])))
}

/// A MultiPolygonZ.
pub fn polygons(polygons: &[Polygon3]) -> Vec<u8> {
    collection::<3>(Shape::MultiPolygon, polygons.iter().map(|polygon| given_polygon(&polygon.rings)))
}

/// A MultiPolygonZ of faces, each turned outward.
pub fn faces(complex: &Complex, sides: &[FaceSide]) -> Vec<u8> {
    let mut writer = Writer::new(Shape::MultiPolygon);
    writer.count(sides.len());
    for side in sides {
        writer.header(Shape::Polygon);
        if side.outward {
            writer.rings(complex.corners(side.face));
        } else {
            writer.rings(complex.corners(side.face).map(Iterator::rev));
        }
    }
    writer.0
}

/// A MultiPolygonZ as a PolyhedralSurfaceZ, which differs only in its header.
pub fn as_surface(faces: &[u8]) -> Vec<u8> {
    let mut writer = Writer::<3>::new(Shape::Surface);
    writer.0.extend(&faces[writer.0.len()..]);
    writer.0
}

/// A TIN Z.
pub fn tin(triangles: &[[[f64; 3]; 3]]) -> Vec<u8> {
    let mut writer = Writer::new(Shape::Tin);
    writer.count(triangles.len());
    for triangle in triangles {
        writer.header(Shape::Triangle);
        writer.rings(std::iter::once(triangle.iter().copied()));
    }
    writer.0
}

/// A geometry of CityJSON, as a MultiPointZ, MultiLineStringZ, MultiPolygonZ or PolyhedralSurfaceZ.
pub fn parts(parts: &Parts, watcher: &dyn Watcher) -> Vec<u8> {
    let cancellable = |shape, members: &mut dyn ExactSizeIterator<Item = Vec<u8>>| {
        collection::<3>(shape, members.inspect(|_| watcher.check_cancel()))
    };
    // The writer closes each ring itself.
    let face = |rings: &GivenFace| polygon(rings.iter().map(|ring| ring[..ring.len() - 1].iter().copied()));
    match parts {
        Parts::Points(points) => cancellable(Shape::MultiPoint, &mut points.iter().copied().map(point)),
        Parts::Lines(lines) => cancellable(Shape::MultiLine, &mut lines.iter().map(|line| path(line))),
        Parts::Surfaces(faces) => cancellable(Shape::MultiPolygon, &mut faces.iter().map(face)),
        Parts::Shells(faces) => cancellable(Shape::Surface, &mut faces.iter().map(face)),
    }
}
