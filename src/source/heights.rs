//! Reads the intervals of a row from its height columns.

use crate::limits::{MOST_INTERVALS, too_many};
use crate::problem::Kind;
use eabnof_kernel::{COORDINATE_LIMIT, Interval, Tolerance};

/// Why a row is left out.
pub type Refusal = (Kind, String);

/// What the upper column holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Upper {
    Top,
    Height,
}

impl Upper {
    pub fn name(self) -> &'static str {
        if self == Upper::Top { "top" } else { "height" }
    }
}

/// The values of one column in one row. A scalar serves every interval.
pub struct Given {
    pub name: &'static str,
    pub texts: Vec<Option<String>>,
    pub is_array: bool,
    /// Turns them into the topology's unit.
    pub scale: f64,
}

impl Given {
    pub fn numbers(&self) -> Result<Vec<f64>, Refusal> {
        if self.texts.is_empty() {
            return Err((Kind::BadHeight, format!("{} is NULL or empty", self.name)));
        } else if self.texts.len() > MOST_INTERVALS {
            let cause = too_many(self.name, self.texts.len() as u64, "values", MOST_INTERVALS as u64);
            return Err((Kind::PastLimit, cause));
        }
        self.texts.iter().map(|text| Ok(number(self.name, text.as_deref())? * self.scale)).collect()
    }
}

pub fn intervals(
    bottom: &Given,
    (kind, upper): &(Upper, Given),
    tolerance: Tolerance,
) -> Result<Vec<Interval>, Refusal> {
    let (bottoms, uppers) = (bottom.numbers()?, upper.numbers()?);
    if bottom.is_array && upper.is_array && bottoms.len() != uppers.len() {
        let cause = format!("bottom has {} values and {} has {}", bottoms.len(), upper.name, uppers.len());
        return Err((Kind::BadHeight, cause));
    }
    let pairs = bottoms.iter().cycle().zip(uppers.iter().cycle()).take(bottoms.len().max(uppers.len()));
    let interval = |(&low, &value): (&f64, &f64)| {
        let high = if *kind == Upper::Top { value } else { low + value };
        let interval = Interval::from_lengths(low, high);
        if low.abs().max(high.abs()) > COORDINATE_LIMIT {
            Err((
                Kind::PastLimit,
                format!("its heights reach past the limit of {COORDINATE_LIMIT} from zero"),
            ))
        } else if high <= low && *kind == Upper::Top {
            Err((Kind::BadHeight, format!("top {high} is not above {} {low}", bottom.name)))
        } else if value <= 0.0 && *kind == Upper::Height {
            Err((Kind::BadHeight, format!("height {value} is not above zero")))
        } else if tolerance.closes(interval.top - interval.bottom) {
            Err((Kind::TooThin, format!("from {low} to {high} it is no taller than the tolerance")))
        } else {
            Ok(interval)
        }
    };
    pairs.map(interval).collect()
}

/// An interval as the columns of a source would give it.
pub struct SourceHeights {
    pub bottom: f64,
    pub top: f64,
    pub height: f64,
}

impl SourceHeights {
    /// Each number has the fewest decimals that are read as the same step of the grid. `scale` is that of [`Given`].
    pub fn of(span: Interval, scale: f64) -> SourceHeights {
        let shortest = |base: f64, z: f64| {
            let exact = z / scale - base;
            let mut choices =
                (0..12).filter_map(|decimals| format!("{exact:.decimals$}").parse::<f64>().ok());
            let is_same = |number: &f64| {
                let read = Interval::from_lengths(base * scale + number * scale, z);
                read.bottom == read.top
            };
            choices.find(is_same).unwrap_or(exact)
        };
        let [low, high] = span.lengths();
        let bottom = shortest(0.0, low);
        SourceHeights { bottom, top: shortest(0.0, high), height: shortest(bottom, high) }
    }
}

/// A comma or a point is the decimal mark. Digits are never grouped: `1,234.5` is no number.
fn number(name: &str, text: Option<&str>) -> Result<f64, Refusal> {
    let bad = |what: String| Err((Kind::BadHeight, format!("{name} is {what}")));
    let Some(text) = text else { return bad("NULL".into()) };
    match text.trim().replace(',', ".").replace('\u{2212}', "-").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(number),
        Ok(number) => bad(if number.is_nan() { "NaN" } else { "infinite" }.into()),
        Err(_) if text.trim().is_empty() => bad("blank".into()),
        Err(_) => bad(format!("\"{}\", which is not a number", text.chars().take(40).collect::<String>())),
    }
}
