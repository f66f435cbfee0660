//! Takes the numbers of little-endian ISO WKB off the front of some bytes.

use super::Unreadable;
use eabnof_kernel::tin::GivenFace;

/// What is still to be read.
#[derive(Clone)]
pub struct Bytes<'a>(pub &'a [u8]);

impl Bytes<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], Unreadable> {
        let (first, rest) = self.0.split_first_chunk().ok_or(Unreadable::Malformed)?;
        self.0 = rest;
        Ok(*first)
    }

    /// The code of a type, and whether it has Z and M.
    pub fn header(&mut self) -> Result<(u32, bool, bool), Unreadable> {
        if self.take()? != [1] {
            return Err(Unreadable::Malformed);
        }
        let code = self.count()?;
        Ok((code % 1000, matches!(code / 1000, 1 | 3), code / 1000 >= 2))
    }

    pub fn count(&mut self) -> Result<u32, Unreadable> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn point(&mut self, has_z: bool, has_m: bool) -> Result<[f64; 3], Unreadable> {
        let mut number = || self.take().map(f64::from_le_bytes);
        let point = [number()?, number()?, if has_z { number()? } else { 0.0 }];
        if has_m {
            number()?;
        }
        Ok(point)
    }

    /// That of a Point. An empty one is written as NaN.
    pub fn point_or_none(&mut self, has_z: bool, has_m: bool) -> Result<Option<[f64; 3]>, Unreadable> {
        let point @ [x, y, z] = self.point(has_z, has_m)?;
        Ok((!(x.is_nan() && y.is_nan() && (z.is_nan() || !has_z))).then_some(point))
    }

    /// The points of a line or a ring.
    pub fn path(&mut self, has_z: bool, has_m: bool) -> Result<Vec<[f64; 3]>, Unreadable> {
        self.list(|bytes| bytes.point(has_z, has_m))
    }

    pub fn face(&mut self, has_z: bool, has_m: bool) -> Result<GivenFace, Unreadable> {
        self.list(|bytes| bytes.path(has_z, has_m))
    }

    /// A count, and so many items.
    pub fn list<T>(
        &mut self,
        item: impl Fn(&mut Self) -> Result<T, Unreadable>,
    ) -> Result<Vec<T>, Unreadable> {
        let count = self.count()? as usize;
        // The count may be false. No point takes under 16 bytes.
        let mut items = Vec::with_capacity(count.min(self.0.len() / 16));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }
}
