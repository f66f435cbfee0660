//! Turns the rows of a forwarded call into what its function returns.

use crate::db::Row;
use pgrx::iter::{SetOfIterator, TableIterator};
use pgrx::{FromDatum, IntoDatum};

pub trait Answer {
    type Item;
    fn read(row: &Row) -> Self::Item;
    fn gather(items: Vec<Self::Item>) -> Self;
}

pub trait Column {
    fn read(row: &Row, column: usize) -> Self;
}

impl<T: FromDatum + IntoDatum> Column for Option<T> {
    fn read(row: &Row, column: usize) -> Self {
        row.nullable(column)
    }
}

impl<T: Column> Answer for T {
    type Item = T;

    fn read(row: &Row) -> T {
        <T as Column>::read(row, 0)
    }

    fn gather(mut items: Vec<T>) -> T {
        items.pop().expect("a topology has one row of settings")
    }
}

impl Column for () {
    fn read(_: &Row, _: usize) {}
}

impl Answer for SetOfIterator<'static, String> {
    type Item = String;

    fn read(row: &Row) -> String {
        row.get(0)
    }

    fn gather(items: Vec<String>) -> Self {
        SetOfIterator::new(items)
    }
}

macro_rules! columns {
    ($($kind:ty),*) => {$(
        impl Column for $kind {
            fn read(row: &Row, column: usize) -> Self {
                row.get(column)
            }
        }
    )*};
}
columns!(i32, i64, f64, String, Vec<u8>);

macro_rules! table {
    ($($kind:ident $column:literal),*) => {
        impl<$($kind: Column + 'static),*> Answer for TableIterator<'static, ($($kind,)*)> {
            type Item = ($($kind,)*);

            fn read(row: &Row) -> Self::Item {
                ($(<$kind as Column>::read(row, $column),)*)
            }

            fn gather(items: Vec<Self::Item>) -> Self {
                TableIterator::new(items)
            }
        }
    };
}
table!(A 0, B 1);
table!(A 0, B 1, C 2);
table!(A 0, B 1, C 2, D 3);
table!(A 0, B 1, C 2, D 3, E 4);
table!(A 0, B 1, C 2, D 3, E 4, F 5);
