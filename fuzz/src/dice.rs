//! Choices that a fuzzer's bytes make. Once those run out, each choice is the first.

use arbitrary::{Arbitrary, Unstructured};
use std::ops::RangeInclusive;

pub struct Dice<'a>(Unstructured<'a>);

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Dice(Unstructured::new(bytes))
    }

    pub fn any<T: Arbitrary<'a> + Default>(&mut self) -> T {
        self.0.arbitrary().unwrap_or_default()
    }

    pub fn count(&mut self, range: RangeInclusive<usize>) -> usize {
        self.0.int_in_range(range).expect("it falls back on the least")
    }

    pub fn one_in(&mut self, chances: usize) -> bool {
        self.count(1..=chances) == chances
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.count(0..=items.len() - 1)].clone()
    }

    /// From -1 to 1.
    pub fn signed(&mut self) -> f64 {
        f64::from(self.any::<i8>()) / 128.0
    }

    pub fn list<T>(&mut self, range: RangeInclusive<usize>, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.count(range)).map(|_| item(self)).collect()
    }

    /// Overwrites, inserts or removes a few bytes, or cuts off the end.
    pub fn damage(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.count(1..=4) {
            let at = self.count(0..=bytes.len());
            let end = bytes.len().min(at + self.count(0..=8));
            match self.one_in(8) {
                true => bytes.truncate(at),
                false if self.any() => bytes[at..end].fill_with(|| self.any()),
                false => drop(bytes.splice(at..end, self.list(0..=12, Dice::any))),
            }
        }
    }
}
