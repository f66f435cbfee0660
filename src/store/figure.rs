//! The kinds of stored shape. A small one is TWKB in its row, and a large one is chunks: see `sql/topology/chunks.sql`.

use eabnof_formats::twkb::Layout;
use eabnof_kernel::figure::{self, Piece};
use eabnof_kernel::space::Box3;
use eabnof_kernel::{Point3, Polygon3};

/// A polygon with more vertices is large. An edit rewrites and locks a small shape whole.
const MOST_VERTICES: usize = 128;

/// A prism's skin has so many vertices for each of its outline.
const SKIN_FACTOR: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Face,
    /// A face of the overlay.
    Footprint,
    Volume,
    /// The faces of a unit.
    Skin,
    /// A unit seen from above.
    Outline,
}

/// A whole figure.
pub struct Shape {
    pub polygons: Vec<Polygon3>,
    /// For a face, the id of each edge in turn.
    pub edges: Vec<i64>,
}

/// What the row of a large figure knows of it.
#[derive(Clone, Copy, PartialEq)]
pub struct Extent {
    pub bounds: Box3,
    /// Its least corner by x, y and z.
    pub least: Point3,
}

impl Figure {
    /// As `_chunk.figure` has it.
    pub fn name(self) -> &'static str {
        match self {
            Figure::Face => "face",
            Figure::Footprint => "footprint",
            Figure::Volume => "volume",
            Figure::Skin => "skin",
            Figure::Outline => "outline",
        }
    }

    pub fn named(name: &str) -> Option<Figure> {
        let all = [Figure::Face, Figure::Footprint, Figure::Volume, Figure::Skin, Figure::Outline];
        all.into_iter().find(|figure| figure.name() == name)
    }

    /// The columns of its TWKB, and of the size of its cells.
    pub fn columns(self) -> [&'static str; 2] {
        if self == Figure::Outline { ["outline", "outline_cell_bits"] } else { ["shape", "cell_bits"] }
    }

    pub fn measure_column(self) -> Option<&'static str> {
        match self {
            Figure::Face | Figure::Outline => Some("area"),
            Figure::Volume | Figure::Skin => Some("volume"),
            Figure::Footprint => None,
        }
    }

    pub fn most_vertices(self) -> usize {
        if self.is_closed() { SKIN_FACTOR * MOST_VERTICES } else { MOST_VERTICES }
    }

    pub fn write(self, polygons: &[Polygon3]) -> Vec<u8> {
        self.layout().write(polygons)
    }

    pub fn read(self, twkb: &[u8]) -> Option<Vec<Polygon3>> {
        self.layout().read(twkb)
    }

    pub fn pieces(self, Shape { polygons, edges }: &Shape) -> Vec<Piece> {
        match self {
            Figure::Face => polygons.iter().flat_map(|polygon| Piece::of_face(polygon, edges)).collect(),
            _ => polygons.iter().flat_map(Piece::of).collect(),
        }
    }

    /// `None` if the pieces do not close.
    pub fn assemble(self, pieces: impl IntoIterator<Item = Piece>) -> Option<Shape> {
        let (polygons, edges) = match self {
            Figure::Face => figure::face(pieces).map(|(polygon, edges)| (vec![polygon], edges))?,
            Figure::Footprint => (vec![figure::face(pieces)?.0], Vec::new()),
            Figure::Volume => (figure::by_shell(figure::polygons(pieces)?), Vec::new()),
            Figure::Skin | Figure::Outline => (figure::polygons(pieces)?, Vec::new()),
        };
        Some(Shape { polygons, edges })
    }

    /// Its volume if it is closed, and else its area. It must be bounded.
    pub fn measure<'a>(self, pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
        if self.is_closed() { figure::volume(pieces) } else { figure::area(pieces) }
    }

    fn is_closed(self) -> bool {
        matches!(self, Figure::Volume | Figure::Skin)
    }

    fn layout(self) -> Layout {
        Layout {
            is_multi: !matches!(self, Figure::Face | Figure::Footprint),
            has_z: !matches!(self, Figure::Footprint | Figure::Outline),
        }
    }
}

impl Extent {
    pub fn around(corners: impl Iterator<Item = Point3>) -> Option<Extent> {
        corners.map(|corner| Extent { bounds: Box3::around([corner]), least: corner }).reduce(Extent::union)
    }

    pub fn of<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Option<Extent> {
        Extent::around(pieces.into_iter().flat_map(Piece::corners))
    }

    pub fn union(self, other: Extent) -> Extent {
        Extent { bounds: self.bounds.union(other.bounds), least: self.least.min(other.least) }
    }

    /// The least and the greatest corner of its box.
    pub fn diagonal(self) -> [Point3; 2] {
        [self.bounds.min, self.bounds.max].map(|[x, y, z]| Point3 { x, y, z })
    }

    pub fn is_bounded(self) -> bool {
        self.diagonal().into_iter().all(Point3::is_finite)
    }

    /// A geometry of the figure's type, with the figure's box.
    pub fn write(self, figure: Figure) -> Vec<u8> {
        let [min, max] = self.diagonal();
        figure.write(&[Polygon3 { rings: vec![vec![min, max, self.least]] }])
    }

    pub fn read(figure: Figure, twkb: &[u8]) -> Option<Extent> {
        let [min, max, least] = figure.read(twkb)?.first()?.rings[0][..].try_into().ok()?;
        Some(Extent { bounds: Box3::around([min, max]), least })
    }
}
