//! Whole numbers in as few bytes as they need, and points as steps from the one before. TWKB spells them so.

use eabnof_kernel::{Point3, Polygon3};

const ORIGIN: Point3 = Point3 { x: 0, y: 0, z: 0 };

pub struct Writer {
    pub bytes: Vec<u8>,
    has_z: bool,
    last: Point3,
}

pub struct Reader<'a> {
    pub bytes: &'a [u8],
    has_z: bool,
    last: Point3,
}

impl Writer {
    pub fn new(header: &[u8], has_z: bool) -> Writer {
        let mut bytes = Vec::with_capacity(64);
        bytes.extend(header);
        Writer { bytes, has_z, last: ORIGIN }
    }

    pub fn count(&mut self, count: usize) {
        self.unsigned(count as u64);
    }

    pub fn signed(&mut self, number: i64) {
        self.unsigned((number << 1 ^ number >> 63).cast_unsigned());
    }

    pub fn point(&mut self, point: Point3) {
        self.signed(point.x - self.last.x);
        self.signed(point.y - self.last.y);
        if self.has_z {
            self.signed(point.z - self.last.z);
        }
        self.last = point;
    }

    /// With `closing` 1, each ring repeats its first point.
    pub fn rings(&mut self, polygon: &Polygon3, closing: usize) {
        self.count(polygon.rings.len());
        for ring in &polygon.rings {
            self.count(ring.len() + closing);
            ring.iter().chain(&ring[..closing]).for_each(|&point| self.point(point));
        }
    }

    fn unsigned(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8], has_z: bool) -> Self {
        Reader { bytes, has_z, last: ORIGIN }
    }

    /// Of things that follow, and so no more than there are bytes left.
    pub fn count(&mut self) -> Option<usize> {
        usize::try_from(self.unsigned()?).ok().filter(|&count| count <= self.bytes.len())
    }

    pub fn signed(&mut self) -> Option<i64> {
        let number = self.unsigned()?;
        Some((number >> 1).cast_signed() ^ -(number & 1).cast_signed())
    }

    /// `None` beyond the range in which the kernel is exact.
    pub fn point(&mut self) -> Option<Point3> {
        let x = self.last.x.checked_add(self.signed()?)?;
        let y = self.last.y.checked_add(self.signed()?)?;
        let z = if self.has_z { self.last.z.checked_add(self.signed()?)? } else { 0 };
        self.last = Point3 { x, y, z };
        self.last.is_in_range().then_some(self.last)
    }

    /// As [`Writer::rings`] wrote them. There is one at least, and each has a point.
    pub fn rings(&mut self, closing: usize) -> Option<Polygon3> {
        let ring = |reader: &mut Self| {
            let count = reader.count().filter(|&count| count > closing)?;
            let mut ring = Vec::with_capacity(count);
            for _ in 0..count {
                ring.push(reader.point()?);
            }
            ring.truncate(count - closing);
            Some(ring)
        };
        let count = self.count().filter(|&count| count > 0)?;
        Some(Polygon3 { rings: (0..count).map(|_| ring(self)).collect::<Option<_>>()? })
    }

    fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let (&byte, rest) = self.bytes.split_first()?;
            self.bytes = rest;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }
}
