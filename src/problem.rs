//! What is wrong with a source row, in the words of the `problem` table and of errors.

use eabnof_formats::wkb::Position;
use eabnof_kernel::Size;
use std::cmp::Ordering;

/// A place, as messages give it.
pub fn spot<const N: usize>(place: impl Position<N>) -> String {
    let numbers = place.coordinates().map(|number| number.to_string()).join(" ");
    format!("POINT {}({numbers})", if N == 3 { "Z " } else { "" })
}

/// The values of `problem.kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    BadGeometry,
    BadHeight,
    BadUnit,
    PastLimit,
    TooThin,
    Overlap,
    OutsideParent,
    Unresolved,
    DanglingFace,
    OpenEdge,
    NoArea,
    StrayLabel,
    RivalLabel,
}

/// Tells the rows of `input_rejected` that the making of cells wrote from those that the copy of a source did.
pub const OF_CELLS: &str =
    "kind IN ('unresolved', 'dangling_face', 'open_edge', 'no_area', 'stray_label', 'rival_label')";

impl Kind {
    const OF_CELLS: [Kind; 6] = [
        Kind::Unresolved,
        Kind::DanglingFace,
        Kind::OpenEdge,
        Kind::NoArea,
        Kind::StrayLabel,
        Kind::RivalLabel,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Kind::BadGeometry => "bad_geometry",
            Kind::BadHeight => "bad_height",
            Kind::BadUnit => "bad_unit",
            Kind::PastLimit => "past_limit",
            Kind::TooThin => "too_thin",
            Kind::Overlap => "overlap",
            Kind::OutsideParent => "outside_parent",
            Kind::Unresolved => "unresolved",
            Kind::DanglingFace => "dangling_face",
            Kind::OpenEdge => "open_edge",
            Kind::NoArea => "no_area",
            Kind::StrayLabel => "stray_label",
            Kind::RivalLabel => "rival_label",
        }
    }

    pub fn named(name: &str) -> Option<Kind> {
        use Kind::*;
        let of_rows = [BadGeometry, BadHeight, BadUnit, PastLimit, TooThin, Overlap, OutsideParent];
        of_rows.into_iter().chain(Kind::OF_CELLS).find(|kind| kind.name() == name)
    }

    /// Whether it is among those of [`OF_CELLS`].
    pub fn is_of_cells(self) -> bool {
        Kind::OF_CELLS.contains(&self)
    }
}

/// A row of a source, as its owner knows it.
#[derive(Clone)]
pub struct RowName {
    pub source_id: i64,
    /// With its schema, and quoted where SQL needs that.
    pub source: String,
    /// The columns of the primary key; empty if there is none.
    pub key_name: String,
    /// Without a primary key, the row's number; or nothing in a tracked table, where numbers would not last.
    pub key: String,
    pub level: String,
    pub unit: Option<String>,
}

impl RowName {
    pub fn short(&self) -> String {
        match (self.key_name.as_str(), self.key.as_str()) {
            ("", "") if self.unit.is_none() => "a row".into(),
            ("", "") => format!("a row of unit \"{}\"", self.unit()),
            ("", number) => format!("row number {number}"),
            (name, key) => format!("row {name} = {key}"),
        }
    }

    pub fn long(&self) -> String {
        format!("{} of {}", self.short(), self.source)
    }

    /// The sentence that `problem.message` has for a bad row.
    pub fn blamed_for(&self, cause: &str) -> String {
        format!("{}: {cause}", self.long())
    }

    fn unit(&self) -> &str {
        self.unit.as_deref().unwrap_or_default()
    }
}

#[derive(Clone)]
pub struct Problem {
    pub kind: Kind,
    pub row: RowName,
    pub cause: Cause,
    pub place: Option<[f64; 3]>,
}

#[derive(Clone)]
pub enum Cause {
    /// What is wrong with the row itself, as PostGIS or the kernel has put it.
    Row(String),
    /// `rival` is a row of the unit that keeps the space.
    Overlap { rival: RowName, size: Size },
    /// `parent` is the unit of that level which holds most of it.
    Outside { level: String, parent: Option<String>, size: Size },
}

impl Problem {
    pub fn new(kind: Kind, row: RowName, cause: impl Into<String>, place: Option<[f64; 3]>) -> Problem {
        Problem { kind, row, cause: Cause::Row(cause.into()), place }
    }

    /// For an overlap, a row of the unit that keeps the space.
    pub fn rival(&self) -> Option<&RowName> {
        if let Cause::Overlap { rival, .. } = &self.cause { Some(rival) } else { None }
    }

    /// How much overlaps or sticks out.
    pub fn size(&self) -> Option<Size> {
        match self.cause {
            Cause::Row(_) => None,
            Cause::Overlap { size, .. } | Cause::Outside { size, .. } => Some(size),
        }
    }

    /// The same, unless it is unbounded.
    pub fn volume(&self) -> Option<f64> {
        self.size()?.volume()
    }

    /// Its cause, as a sentence.
    pub fn wording(&self) -> String {
        let unit = self.row.unit();
        match &self.cause {
            Cause::Row(cause) => cause.clone(),
            Cause::Overlap { rival, size } => {
                format!(
                    "unit \"{unit}\" gives up to unit \"{}\" the {} that both claim",
                    rival.unit(),
                    amount(*size)
                )
            }
            Cause::Outside { level, parent, size } => {
                let unit = format!("unit \"{unit}\" of level \"{}\"", self.row.level);
                let amount = amount(*size);
                match parent {
                    Some(parent) => {
                        format!("{unit} sticks out of unit \"{parent}\" of level \"{level}\" by {amount}")
                    }
                    None => {
                        format!("{unit} lies outside every unit of level \"{level}\" with all its {amount}")
                    }
                }
            }
        }
    }

    /// The row at fault, and any that it gives way to.
    pub fn rows(&self) -> impl Iterator<Item = &RowName> {
        std::iter::once(&self.row).chain(self.rival())
    }

    /// For a problem that may stand until the commit: the unit that it gives way to, or a blank for its parent.
    pub fn pending_rival(&self) -> Option<&str> {
        match self.kind {
            Kind::OutsideParent => Some(""),
            _ => self.rival().map(RowName::unit),
        }
    }

    /// An order that owes nothing to the areas in which they were found.
    pub fn by_name(&self, other: &Problem) -> Ordering {
        (&self.row.level, &self.row.unit).cmp(&(&other.row.level, &other.row.unit))
    }

    pub fn involves(&self, source_id: i64) -> bool {
        self.rows().any(|row| row.source_id == source_id)
    }

    /// Its part in the message of an error.
    pub fn headline(&self) -> String {
        let RowName { level, .. } = &self.row;
        match self.rival() {
            Some(other) => {
                format!(
                    "unit \"{}\" would overlap unit \"{}\" in level \"{level}\"",
                    self.row.unit(),
                    other.unit()
                )
            }
            None if self.kind == Kind::OutsideParent => format!("{}{}", self.wording(), self.near()),
            None => format!("{}: {}", self.row.short(), self.wording()),
        }
    }

    fn near(&self) -> String {
        self.place.map(|place| format!(" near {}", spot(place))).unwrap_or_default()
    }

    /// Its line in the detail of an error.
    pub fn detail(&self) -> String {
        let near = self.near();
        match (self.rival(), &self.row.unit) {
            (Some(other), _) => {
                let (unit, senior) = (self.row.unit(), other.unit());
                let claim = match self.volume() {
                    Some(volume) => {
                        format!("\"{unit}\" and \"{senior}\" share {}", amount(Size::Volume(volume)))
                    }
                    None => format!("In plan, {}", self.wording()),
                };
                format!("{claim}{near}; {} and {}.", self.row.long(), other.long())
            }
            (None, Some(unit)) => format!("See {} (unit \"{unit}\"){near}.", self.row.long()),
            (None, None) => format!("See {}{near}.", self.row.long()),
        }
    }
}

/// With three significant digits, or more where they stand before the point.
fn amount(size: Size) -> String {
    let (number, units) = match size {
        Size::Volume(volume) => (volume, "cubic"),
        Size::Unbounded(area) => (area, "square"),
    };
    let decimals = (2.0 - number.log10().floor()).clamp(0.0, 12.0) as usize;
    format!("{number:.decimals$} {units} units")
}
