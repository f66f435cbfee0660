//! Reads points and lines in space.

use super::Unreadable;
use eabnof_kernel::{COORDINATE_LIMIT, Point3};
use geo_traits::{
    CoordTrait, Dimensions, GeometryCollectionTrait, GeometryTrait, GeometryType, LineStringTrait,
    MultiLineStringTrait, MultiPointTrait, PointTrait,
};

/// What a geometry must be made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// With Z.
    Points,
    /// With or without Z.
    Lines,
}

/// The points of a MultiPointZ, on the grid.
pub fn read_points(bytes: &[u8]) -> Result<Vec<Point3>, Unreadable> {
    let geometry = ::wkb::reader::read_wkb(bytes).map_err(|_| Unreadable::Malformed)?;
    let GeometryType::MultiPoint(points) = geometry.as_type() else { return Err(Unreadable::Malformed) };
    let points = points.points().map(|point| {
        let lengths = [0, 1, 2].map(|i| point.coord().and_then(|coord| coord.nth(i)).unwrap_or(f64::NAN));
        check(lengths.iter()).map(|()| Point3::nearest(lengths))
    });
    points.collect()
}

/// Each line, or each point alone, on the grid; and whether they have Z.
pub fn read_paths(bytes: &[u8], holds: Holds) -> Result<(Vec<Vec<Point3>>, bool), Unreadable> {
    let geometry = ::wkb::reader::read_wkb(bytes).map_err(|_| Unreadable::Malformed)?;
    let has_z = matches!(geometry.dim(), Dimensions::Xyz | Dimensions::Xyzm);
    let mut paths = Vec::new();
    collect(&geometry, holds, has_z, &mut paths).ok_or(Unreadable::Malformed)?;
    if paths.iter().all(Vec::is_empty) {
        return Err(Unreadable::Empty);
    } else if holds == Holds::Points && !has_z {
        return Err(Unreadable::NoZ);
    }
    check(paths.iter().flatten().flatten())?;
    Ok((paths.into_iter().map(|path| path.into_iter().map(Point3::nearest).collect()).collect(), has_z))
}

fn check<'a>(mut numbers: impl Iterator<Item = &'a f64> + Clone) -> Result<(), Unreadable> {
    if !numbers.clone().all(|number| number.is_finite()) {
        Err(Unreadable::NotFinite)
    } else if numbers.any(|number| number.abs() > COORDINATE_LIMIT) {
        Err(Unreadable::PastLimit)
    } else {
        Ok(())
    }
}

/// `None` if there is anything but what it should hold.
fn collect(
    geometry: &impl GeometryTrait<T = f64>,
    holds: Holds,
    has_z: bool,
    paths: &mut Vec<Vec<[f64; 3]>>,
) -> Option<()> {
    fn path(coords: impl IntoIterator<Item = impl CoordTrait<T = f64>>, has_z: bool) -> Vec<[f64; 3]> {
        coords.into_iter().map(|it| [it.x(), it.y(), it.nth(2).filter(|_| has_z).unwrap_or(0.0)]).collect()
    }
    match (geometry.as_type(), holds) {
        (GeometryType::Point(point), Holds::Points) => paths.push(path(point.coord(), has_z)),
        (GeometryType::MultiPoint(all), Holds::Points) => {
            paths.extend(all.points().map(|it| path(it.coord(), has_z)))
        }
        (GeometryType::LineString(line), Holds::Lines) => paths.push(path(line.coords(), has_z)),
        (GeometryType::MultiLineString(all), Holds::Lines) => {
            paths.extend(all.line_strings().map(|it| path(it.coords(), has_z)));
        }
        (GeometryType::GeometryCollection(all), _) => {
            all.geometries().try_for_each(|part| collect(&part, holds, has_z, paths))?;
        }
        _ => return None,
    }
    Some(())
}
