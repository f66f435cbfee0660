//! The values of our columns, on their way to and from PostgreSQL.

use crate::db::{Row, jsonb};
use pgrx::datum::DatumWithOid;
use std::fmt::{self, Display, Write};
use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Float,
    Text,
    /// Of the named element type. An array of arrays would have to be square, so it travels as text.
    Array(&'static str),
    /// An array of flat objects.
    Json,
    /// Travels as little-endian ISO WKB. The column gives it its SRID.
    Geometry,
}

/// Equal values of a column are equal here, whether they were derived or read back.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Int(i64),
    Float(f64),
    Text(String),
    Bytes(Vec<u8>),
}

macro_rules! conversions {
    ($($type:ty => $variant:ident),+) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Value {
                Value::$variant(value.into())
            }
        }
    )+};
}
conversions!(i64 => Int, f64 => Float, String => Text, &str => Text, Vec<u8> => Bytes);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::Null, Into::into)
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Null => f.write_str("NULL"),
            Value::Int(number) => number.fmt(f),
            Value::Float(number) => number.fmt(f),
            Value::Text(text) => text.fmt(f),
            Value::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
        }
    }
}

impl Value {
    /// In bytes, roughly.
    pub fn size(&self) -> usize {
        match self {
            Value::Text(text) => text.len(),
            Value::Bytes(bytes) => bytes.len(),
            _ => 8,
        }
    }

    /// Numbers as PostgreSQL writes an array of them.
    pub fn array(numbers: impl IntoIterator<Item = impl Display>) -> Value {
        let mut text = String::from("{");
        for (i, number) in numbers.into_iter().enumerate() {
            _ = write!(text, "{}{number}", if i == 0 { "" } else { "," });
        }
        Value::Text(text + "}")
    }

    /// The number, or those of an array.
    pub fn integers(&self) -> impl Iterator<Item = i64> {
        let (single, array) = match self {
            Value::Int(number) => (Some(*number), ""),
            Value::Text(text) => (None, text.as_str()),
            _ => (None, ""),
        };
        single.into_iter().chain(array.split(['{', ',', '}']).filter_map(|number| number.parse().ok()))
    }

    /// Among a billion rows, the chance that two share a digest is below 1 in 10^20.
    pub fn digest(values: &[Value]) -> u128 {
        values.iter().fold(0, |digest: u128, value| {
            let own = match value {
                Value::Null => 0,
                Value::Int(number) => 1 << 64 | u128::from(number.cast_unsigned()),
                Value::Float(number) => 2 << 64 | u128::from(number.to_bits()),
                Value::Text(text) => xxh3_128(text.as_bytes()),
                Value::Bytes(bytes) => xxh3_128(bytes),
            };
            xxh3_128([digest.to_le_bytes(), own.to_le_bytes()].as_flattened())
        })
    }
}

impl Type {
    /// The expression that reads a column for [`Type::read`].
    pub fn selected(self, column: &str, postgis: &str) -> String {
        match self {
            Type::Int => format!("{column}::int8"),
            Type::Float | Type::Text => column.into(),
            Type::Array(_) | Type::Json => format!("{column}::text"),
            Type::Geometry => format!("{postgis}.ST_AsBinary({column}, 'NDR'::text)"),
        }
    }

    pub fn read(self, row: &Row, column: usize) -> Value {
        match self {
            Type::Int => row.nullable::<i64>(column).into(),
            Type::Float => row.nullable::<f64>(column).into(),
            Type::Text | Type::Array(_) | Type::Json => row.nullable::<String>(column).into(),
            Type::Geometry => row.nullable::<Vec<u8>>(column).into(),
        }
    }

    /// The expression that turns an element of [`Type::argument`] into a value of the column.
    pub fn stored(self, element: &str, postgis: &str) -> String {
        match self {
            Type::Int | Type::Float | Type::Text | Type::Json => element.into(),
            Type::Array(of) => format!("{element}::{of}[]"),
            Type::Geometry => format!("{element}::{postgis}.geometry"),
        }
    }

    /// One column of many rows, as an array.
    pub fn argument<'a>(self, values: impl Iterator<Item = &'a Value>) -> DatumWithOid<'static> {
        macro_rules! gather {
            ($variant:ident($name:ident) => $element:expr) => {
                Vec::from_iter(values.map(|value| match value {
                    Value::$variant($name) => Some($element),
                    Value::Null => None,
                    other => unreachable!("{other:?} is in a column of another type"),
                }))
                .into()
            };
        }
        match self {
            Type::Int => gather!(Int(number) => *number),
            Type::Float => gather!(Float(number) => *number),
            Type::Text | Type::Array(_) => gather!(Text(text) => text.as_str()),
            Type::Json => jsonb::arrays_of_objects(values.map(|value| match value {
                Value::Text(text) => text.as_str(),
                other => unreachable!("{other:?} is not JSON"),
            })),
            Type::Geometry => gather!(Bytes(bytes) => bytes.as_slice()),
        }
    }
}
