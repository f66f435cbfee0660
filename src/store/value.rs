//! The values of our columns, on their way to and from PostgreSQL.

use crate::db::Row;
use pgrx::datum::DatumWithOid;
use std::fmt::{self, Display, Write};
use xxhash_rust::xxh3::xxh3_128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    Float,
    Text,
    /// Text that reads the same in every encoding.
    Ascii,
    /// An array of whole numbers. An array of arrays would have to be square, so it goes into a statement as text.
    Ints,
    /// An array of floats, as text both ways.
    Floats,
    Bytes,
    /// Travels as little-endian ISO WKB. The column gives it its SRID.
    Geometry,
}

/// Equal values of a column are equal here, whether they were derived or read back.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    Ints(Vec<i64>),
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
conversions!(bool => Bool, i64 => Int, f64 => Float, String => Text, &str => Text, Vec<u8> => Bytes);

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::Null, Into::into)
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Null => f.write_str("NULL"),
            Value::Bool(truth) => truth.fmt(f),
            Value::Int(number) => number.fmt(f),
            Value::Float(number) => number.fmt(f),
            Value::Text(text) => text.fmt(f),
            Value::Ints(numbers) => Value::array(numbers).fmt(f),
            Value::Bytes(bytes) => write!(f, "{} bytes", bytes.len()),
        }
    }
}

impl Value {
    /// In bytes, roughly.
    pub fn size(&self) -> usize {
        match self {
            Value::Text(text) => text.len(),
            Value::Ints(numbers) => 8 * numbers.len(),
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

    pub fn integer(&self) -> Option<i64> {
        if let Value::Int(number) = self { Some(*number) } else { None }
    }

    pub fn float(&self) -> Option<f64> {
        if let Value::Float(number) = self { Some(*number) } else { None }
    }

    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = self { Some(text) } else { None }
    }

    /// NULL has none.
    pub fn integers(&self) -> &[i64] {
        if let Value::Ints(numbers) = self { numbers } else { &[] }
    }

    pub fn bytes(&self) -> Option<&[u8]> {
        if let Value::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    /// Among a billion rows, the chance that two share a digest is below 1 in 10^20.
    pub fn digest(values: &[Value]) -> u128 {
        let chain =
            |digest: u128, own: u128| xxh3_128([digest.to_le_bytes(), own.to_le_bytes()].as_flattened());
        values.iter().fold(0, |digest, value| {
            let own = match value {
                Value::Null => 0,
                Value::Bool(truth) => 3 << 64 | u128::from(*truth),
                Value::Int(number) => 1 << 64 | u128::from(number.cast_unsigned()),
                Value::Float(number) => 2 << 64 | u128::from(number.to_bits()),
                Value::Text(text) => xxh3_128(text.as_bytes()),
                Value::Ints(numbers) => {
                    xxh3_128(&Vec::from_iter(numbers.iter().flat_map(|it| it.to_le_bytes())))
                }
                Value::Bytes(bytes) => xxh3_128(bytes),
            };
            chain(digest, own)
        })
    }
}

impl Type {
    /// The expression that reads a column for [`Type::read`].
    pub fn selected(self, column: &str) -> String {
        match self {
            Type::Int => format!("{column}::int8"),
            Type::Bool | Type::Float | Type::Text | Type::Ascii | Type::Bytes => column.into(),
            Type::Ints => format!("{column}::int8[]"),
            Type::Floats => format!("{column}::text"),
            Type::Geometry => format!("@postgis@.ST_AsBinary({column}, 'NDR'::text)"),
        }
    }

    pub fn read(self, row: &Row, column: usize) -> Value {
        match self {
            Type::Bool => row.nullable::<bool>(column).into(),
            Type::Int => row.nullable::<i64>(column).into(),
            Type::Float => row.nullable::<f64>(column).into(),
            Type::Text | Type::Ascii | Type::Floats => row.nullable::<String>(column).into(),
            Type::Ints => {
                let numbers = row.nullable::<Vec<Option<i64>>>(column);
                numbers.map(|it| Value::Ints(it.into_iter().map(Option::unwrap_or_default).collect())).into()
            }
            Type::Bytes | Type::Geometry => row.nullable::<Vec<u8>>(column).into(),
        }
    }

    /// The expression that turns an element of [`Type::argument`] into a value of the column.
    pub fn stored(self, element: &str) -> String {
        match self {
            Type::Bool | Type::Int | Type::Float | Type::Text | Type::Ascii | Type::Bytes => element.into(),
            Type::Ints => format!("{element}::int8[]"),
            Type::Floats => format!("{element}::float8[]"),
            Type::Geometry => format!("{element}::@postgis@.geometry"),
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
            Type::Bool => gather!(Bool(truth) => *truth),
            Type::Int => gather!(Int(number) => *number),
            Type::Float => gather!(Float(number) => *number),
            Type::Text | Type::Ascii | Type::Floats => gather!(Text(text) => text.as_str()),
            Type::Ints => gather!(Ints(numbers) => Value::array(numbers).to_string()),
            Type::Bytes | Type::Geometry => gather!(Bytes(bytes) => bytes.as_slice()),
        }
    }
}
