//! The units before and after, and that no space was lost.

use super::cutter::Cutter;
use crate::error::{Error, Result};
use crate::store::{Name, Topology};
use eabnof_formats::wkb;
use geo::{Euclidean, Length, MultiPolygon};

/// A unit that holds space.
pub struct Measured {
    pub id: i64,
    pub name: Name,
    pub area: f64,
    /// `None` for a 2D parcel, as are the heights.
    pub volume: Option<f64>,
    pub heights: Option<(f64, f64)>,
    pub outline: MultiPolygon,
}

impl Measured {
    pub fn read(topology: &Topology, name: &Name) -> Option<Measured> {
        let sql = "SELECT u.id, area, volume, z_min, z_max, @postgis@.ST_AsBinary(outline, 'NDR'::text)
                   FROM @topology@.unit u JOIN @topology@.unit_shape s ON s.unit_id = u.id WHERE level = $1 AND name = $2";
        let args = vec![name.level.as_str().into(), name.unit.as_str().into()];
        let read = topology.rows(sql, args, |row| {
            Some(Measured {
                id: row.get(0),
                name: name.clone(),
                area: row.nullable(1)?,
                volume: row.nullable(2),
                heights: row.nullable(3).zip(row.nullable(4)),
                outline: wkb::read_multipolygon(&row.nullable::<Vec<u8>>(5)?)?,
            })
        });
        read.into_iter().next()?
    }

    fn perimeter(&self) -> f64 {
        let rings = self
            .outline
            .iter()
            .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()));
        rings.map(|ring| Euclidean.length(ring)).sum()
    }

    /// Its volume or, if it is unbounded, its area; and by how much snapping could change that, in tolerances.
    fn size(&self) -> (f64, f64) {
        match self.volume.zip(self.heights) {
            Some((volume, (low, high))) => (volume, 2.0 * self.area + self.perimeter() * (high - low)),
            None => (self.area, self.perimeter()),
        }
    }
}

/// The new units, if they hold just the space that the old ones did.
pub fn outcome(
    topology: &Topology,
    before: &[Measured],
    into: &[Name],
    cutter: Option<&Cutter>,
) -> Result<Vec<Measured>> {
    let unit = |name: &Name| {
        Measured::read(topology, name).ok_or_else(|| match cutter {
            Some(_) => Error::argument(
                format!("the cutter does not divide unit \"{}\": it leaves nothing for \"{}\"", before[0].name.unit, name.unit),
                "It must pass through the unit, farther than the tolerance from its sides. A tracked table must keep the name as it is given.",
            ),
            None => Error::argument(
                format!("unit \"{}\" would hold no space", name.unit),
                "A tracked table must keep the name as it is given, and no other unit may claim all its space.",
            ),
        })
    };
    let after = into.iter().map(unit).collect::<Result<Vec<_>>>()?;
    if let Some(cutter) = cutter {
        cutter.confirm(&after)?;
    }
    let all = || before.iter().chain(&after);
    let [old, new] = [before, &after].map(|units| units.iter().map(|unit| unit.size().0).sum::<f64>());
    let slack = topology.tolerance.length() * all().map(|unit| unit.size().1).sum::<f64>();
    let is_comparable = all().all(|unit| unit.volume.is_some() == before[0].volume.is_some());
    if is_comparable && (old - new).abs() > slack {
        let units = if before[0].volume.is_some() { "cubic" } else { "square" };
        return Err(Error::argument(
            format!(
                "unit \"{}\" cannot be changed so: {old:.3} {units} units would become {new:.3}",
                before[0].name.unit
            ),
            format!(
                "Where units overlap, their names decide who keeps the space. Resolve its rows in {}.problem first.",
                topology.schema
            ),
        ));
    }
    Ok(after)
}
