//! Some pieces of a large figure, as bytes. This is part of a topology's stored format.
//!
//! Each piece begins with a signed number. After 0 come the open rings of a polygon, as TWKB has them.
//! Any other is the tag of a segment, whose two ends follow.

use crate::varint::{Reader, Writer};
use eabnof_kernel::figure::{Piece, Segment};

/// The same pieces in the same order give the same bytes.
pub fn write<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Vec<u8> {
    let mut writer = Writer::new(&[], true);
    for piece in pieces {
        match piece {
            Piece::Segment(Segment { from, to, tag }) => {
                writer.signed(*tag);
                writer.point(*from);
                writer.point(*to);
            }
            Piece::Polygon(polygon) => {
                writer.signed(0);
                writer.rings(polygon, 0);
            }
        }
    }
    writer.bytes
}

/// The pieces of all these chunks; `None` if one is damaged.
pub fn read<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    for bytes in chunks {
        let mut reader = Reader::new(bytes, true);
        while !reader.bytes.is_empty() {
            pieces.push(match reader.signed()? {
                0 => Piece::Polygon(reader.rings(0)?),
                tag => Piece::Segment(Segment { from: reader.point()?, to: reader.point()?, tag }),
            });
        }
    }
    Some(pieces)
}
