//! What a document says of all its units.

use eabnof_kernel::Point3;
use eabnof_kernel::space::Box3;

/// A coordinate system, as an authority lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crs {
    /// Such as `EPSG`. Letters, digits and `_` alone.
    pub authority: String,
    /// Its number there.
    pub code: i32,
}

/// The setting of an export.
#[derive(Clone, Debug)]
pub struct Scene {
    /// The name of the topology.
    pub title: String,
    /// `None` for local coordinates.
    pub crs: Option<Crs>,
    /// The metres in one unit of length: in plan, and in height.
    pub metres: [f64; 2],
    /// `None` if nothing has a shape.
    pub bounds: Option<Box3>,
}

/// How x and y lie on the globe, seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axes {
    /// y is left of x, as north is of east. Local coordinates are taken to be so.
    RightHanded,
    /// y is right of x, so the coordinates as they stand give a mirror image.
    LeftHanded {
        /// Anticlockwise from east to x.
        quarter_turns: i8,
    },
}

impl Crs {
    /// The one that a URL, a URN or a text such as `EPSG:7415` names. Of several in a compound name, the first.
    ///
    /// ```
    /// use eabnof_formats::Crs;
    ///
    /// let crs = Crs::named("urn:ogc:def:crs,crs:EPSG:6.12:25832,crs:EPSG:6.12:5783").unwrap();
    /// assert_eq!(crs.url(), "https://www.opengis.net/def/crs/EPSG/0/25832");
    /// ```
    pub fn named(name: &str) -> Option<Crs> {
        let first = name.split([',', '&', '+']).find(|part| part.contains(|c: char| c.is_ascii_digit()))?;
        let mut words = first.rsplit([':', '/', '#']).map(str::trim).filter(|word| !word.is_empty());
        let code = words.next()?.parse().ok()?;
        Crs::new(words.find(|word| word.starts_with(|c: char| c.is_ascii_alphabetic()))?, code)
    }

    /// `None` if the authority's name could not stand in a URL.
    pub fn new(authority: &str, code: i32) -> Option<Crs> {
        let is_plain =
            !authority.is_empty() && authority.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        is_plain.then(|| Crs { authority: authority.to_ascii_uppercase(), code })
    }

    /// Its name at the OGC, which is never fetched.
    pub fn url(&self) -> String {
        format!("https://www.opengis.net/def/crs/{}/0/{}", self.authority, self.code)
    }

    /// Under a name of this form, readers take the easting first, whatever order the authority gives.
    pub(crate) fn short_name(&self) -> String {
        format!("{}:{}", self.authority, self.code)
    }
}

impl Scene {
    /// The least and the greatest corner.
    pub(crate) fn extent(&self) -> Option<[[f64; 3]; 2]> {
        self.bounds.map(|Box3 { min, max }| [min, max].map(|[x, y, z]| Point3 { x, y, z }.lengths()))
    }

    /// The least corner, rounded down to whole units of length.
    pub(crate) fn origin(&self) -> Point3 {
        Point3::nearest(self.extent().unwrap_or_default()[0].map(f64::floor))
    }
}

/// The red, green and blue of the level with this number. They are Okabe and Ito's, which the colour-blind tell apart.
pub fn colour(level: usize) -> [u8; 3] {
    const COLOURS: [[u8; 3]; 6] =
        [[230, 159, 0], [86, 180, 233], [0, 158, 115], [204, 121, 167], [0, 114, 178], [213, 94, 0]];
    COLOURS[level % COLOURS.len()]
}

/// The red, green and blue of a part of the surface.
pub fn part_colour(part: &str) -> [u8; 3] {
    match part {
        "roof" => [190, 130, 115],
        "wall" => [205, 205, 210],
        "bridge" => [125, 140, 160],
        "tunnel" => [95, 90, 95],
        _ => [215, 205, 175],
    }
}
