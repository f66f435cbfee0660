//! KML 2.2: a folder for each level, and a placemark for each unit.

use crate::mesh::closed;
use crate::scene::colour;
use crate::unit::{Shape, Unit};
use crate::xml::{Content, DECLARATION, Escaped};
use crate::{Axes, Error, Scene, Writer};
use eabnof_kernel::{Point, Polygon3, distinct};

/// What heights are measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Altitude {
    /// Sea level.
    Absolute,
    /// The viewer's terrain.
    RelativeToGround,
}

/// Writes a KML document. The units of a level must come together.
pub struct Kml<F> {
    text: String,
    altitude: Altitude,
    metres: f64,
    axes: Axes,
    to_wgs84: F,
    /// So far. The folder of the last one is open.
    levels: Vec<String>,
}

impl<F: FnMut(&[Point]) -> Result<Vec<[f64; 2]>, String>> Kml<F> {
    /// `to_wgs84` gives the longitude and the latitude of each point, or else why not.
    pub fn new(scene: &Scene, axes: Axes, altitude: Altitude, to_wgs84: F) -> Self {
        let mut text = format!("{DECLARATION}\n<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n");
        put!(text, "<Document><name>{}</name>\n", Escaped(&scene.title));
        Kml { text, altitude, metres: scene.metres[1], axes, to_wgs84, levels: Vec::new() }
    }

    fn close_folder(&mut self) {
        if !self.levels.is_empty() {
            self.text += "</Folder>\n";
        }
    }

    fn geometry(&mut self, shape: &Shape) -> Result<(), Error> {
        let points = distinct(shape.polygons().flat_map(Polygon3::corners).map(|corner| corner.plan()));
        if points.is_empty() {
            return Ok(());
        }
        let places = (self.to_wgs84)(&points).map_err(Error::OffTheGlobe)?;
        let is_on_the_globe = |[east, north]: &[f64; 2]| east.abs() <= 180.0 && north.abs() <= 90.0;
        if places.len() != points.len() || !places.iter().all(is_on_the_globe) {
            return Err(Error::OffTheGlobe("it lies outside the area of its coordinate system".into()));
        }
        let mode = match (shape, self.altitude) {
            (Shape::Flat(_), _) => "clampToGround",
            (_, Altitude::Absolute) => "absolute",
            (_, Altitude::RelativeToGround) => "relativeToGround",
        };
        self.text += "<MultiGeometry>\n";
        for polygon in shape.polygons() {
            put!(self.text, "<Polygon><altitudeMode>{mode}</altitudeMode>");
            for (i, ring) in polygon.rings.iter().enumerate() {
                let boundary = if i == 0 { "outerBoundaryIs" } else { "innerBoundaryIs" };
                put!(self.text, "<{boundary}><LinearRing><coordinates>");
                let mut corners = Vec::from_iter(closed(ring));
                if self.axes != Axes::RightHanded {
                    corners.reverse();
                }
                for corner in corners {
                    let [east, north] = places[points.partition_point(|&point| point < corner.plan())];
                    // Both keep a hundredth of a millimetre.
                    let height = (corner.lengths()[2] * self.metres * 1e5).round() / 1e5;
                    put!(self.text, "{east:.10},{north:.10},{height} ");
                }
                self.text.pop();
                put!(self.text, "</coordinates></LinearRing></{boundary}>");
            }
            self.text += "</Polygon>\n";
        }
        self.text += "</MultiGeometry>";
        Ok(())
    }
}

impl<F: FnMut(&[Point]) -> Result<Vec<[f64; 2]>, String>> Writer for Kml<F> {
    type Document = String;

    fn add(&mut self, unit: Unit) -> Result<(), Error> {
        if self.levels.last() != Some(&unit.level) {
            self.close_folder();
            put!(self.text, "<Folder><name>{}</name>\n", Escaped(&unit.level));
            self.levels.push(unit.level);
        }
        let [red, green, blue] = colour(self.levels.len() - 1);
        put!(self.text, r#"<Placemark id="unit-{}"><name>{}</name>"#, unit.id, Escaped(&unit.name));
        put!(
            self.text,
            "<Style><PolyStyle><color>cc{blue:02x}{green:02x}{red:02x}</color></PolyStyle></Style>"
        );
        self.text += "<ExtendedData>";
        for (name, value) in unit.attributes.iter().filter(|(name, _)| *name != "name") {
            put!(self.text, r#"<Data name="{}"><value>{}</value></Data>"#, Escaped(name), Content(value));
        }
        self.text += "</ExtendedData>";
        self.geometry(&unit.shape)?;
        self.text += "</Placemark>\n";
        Ok(())
    }

    fn size(&self) -> usize {
        self.text.len()
    }

    fn finish(mut self) -> Result<String, Error> {
        self.close_folder();
        Ok(self.text + "</Document>\n</kml>\n")
    }
}
