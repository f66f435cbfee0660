//! Tiny well-known binary, on the kernel's grid. It takes a quarter of the space of WKB, and PostGIS reads it without loss.
//!
//! ```
//! use eabnof_formats::twkb::Layout;
//! use eabnof_kernel::{Point3, Polygon3};
//!
//! let corners = [[0.0, 0.0, 3.0], [4.0, 0.0, 3.0], [0.0, 4.0, 3.0]].map(Point3::nearest);
//! let roof = vec![Polygon3 { rings: vec![corners.into()] }];
//! let layout = Layout { is_multi: false, has_z: true };
//! assert_eq!(layout.read(&layout.write(&roof)), Some(roof));
//! ```

use crate::varint::{Reader, Writer};
use eabnof_kernel::Polygon3;

/// The grid has so many.
const DECIMALS: u8 = 4;

const POLYGON: u8 = 3;
const MULTIPOLYGON: u8 = 6;
const HAS_MORE_DIMENSIONS: u8 = 8;

/// The type of a geometry.
#[derive(Clone, Copy)]
pub struct Layout {
    /// A MultiPolygon; or else a Polygon.
    pub is_multi: bool,
    /// Without, all heights are 0.
    pub has_z: bool,
}

impl Layout {
    /// A Polygon takes just one.
    pub fn write(self, polygons: &[Polygon3]) -> Vec<u8> {
        let mut writer = Writer::new(&self.header(), self.has_z);
        if self.is_multi {
            writer.count(polygons.len());
        }
        polygons.iter().for_each(|polygon| writer.rings(polygon, 1));
        writer.bytes
    }

    /// `None` unless [`Layout::write`] could have written it.
    pub fn read(self, bytes: &[u8]) -> Option<Vec<Polygon3>> {
        let mut reader = Reader::new(bytes.strip_prefix(&self.header()[..])?, self.has_z);
        let count = if self.is_multi { reader.count()? } else { 1 };
        let polygons = (0..count).map(|_| reader.rings(1)).collect::<Option<_>>()?;
        reader.bytes.is_empty().then_some(polygons)
    }

    fn header(self) -> Vec<u8> {
        let kind = (2 * DECIMALS) << 4 | if self.is_multi { MULTIPOLYGON } else { POLYGON };
        if self.has_z { vec![kind, HAS_MORE_DIMENSIONS, DECIMALS << 2 | 1] } else { vec![kind, 0] }
    }
}
