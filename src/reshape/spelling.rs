//! Spells a piece of a unit as the values of a tracked table's columns.

use super::cutter::Shape;
use super::table::Values;
use super::tracked::{TableRow, Tracked};
use crate::error::Result;
use crate::source::{Mapping, SourceHeights};
use crate::store::Name;
use eabnof_formats::wkb;
use eabnof_kernel::Interval;

impl Tracked<'_> {
    /// The rows that hold a piece of `row`, as far as they differ from it.
    /// A union takes its Z from all the rows that were `merged` in it.
    pub fn spell(
        &self,
        row: &TableRow,
        merged: &[TableRow],
        name: &Name,
        shape: Shape,
    ) -> Result<Vec<Values>> {
        let mut rows = match shape {
            Shape::Whole => vec![Values::new()],
            Shape::Plan(plan) => self.fitted(row, self.with_z(&plan, row, merged), None),
            Shape::Body(faces) if row.part.body().is_some() => self.fitted(row, wkb::polygons(&faces), None),
            Shape::Body(_) => {
                let hint = "Cut upright or level; or call eabnof.untrack first; or hold the unit in a table of solids.";
                return Err(self.table.cannot_hold("a sloped cut leaves no footprints", hint));
            }
            Shape::Heights(intervals) => self.with_heights(row, &intervals)?,
        };
        rows.iter_mut()
            .for_each(|values| _ = values.insert(self.unit_column.clone(), Some(name.unit.clone())));
        Ok(rows)
    }

    /// A geometry as the column takes it, perhaps in several rows. `z` lifts a plan to that height.
    fn fitted(&self, row: &TableRow, wkb: Vec<u8>, z: Option<f64>) -> Vec<Values> {
        let takes_any_type =
            self.table.column(self.geom_column()).is_some_and(|column| column.takes_any_type);
        let piece = self
            .topology
            .sql("coalesce(@postgis@.ST_Force3DZ($3::@postgis@.geometry, $4), $3::@postgis@.geometry)");
        let list = format!("eabnof._fitted({piece}, {}, $5, $6)::pg_catalog.text", self.geometry());
        let args = vec![wkb.into(), z.into(), self.topology.srid.into(), takes_any_type.into()];
        self.table
            .select(&row.place, &list, args, |row| [(self.geom_column().into(), row.nullable(0))].into())
    }

    fn with_heights(&self, row: &TableRow, intervals: &[Interval]) -> Result<Vec<Values>> {
        let (Mapping { bottom, top, height, .. }, [lower_is_array, upper_is_array]) =
            (&self.reader.mapping, self.reader.arrays());
        let per_row = if lower_is_array && upper_is_array { intervals.len() } else { 1 };
        let mut rows = Vec::new();
        for spans in intervals.chunks(per_row) {
            let text = |is_array, number: fn(SourceHeights) -> f64| {
                let numbers = spans.iter().map(|&span| number(SourceHeights::of(span, row.height_scale)));
                let numbers = Vec::from_iter(numbers.map(|number| number.to_string())).join(",");
                Some(if is_array { format!("{{{numbers}}}") } else { numbers })
            };
            let heights = [
                (bottom, text(lower_is_array, |span| span.bottom)),
                (top, text(upper_is_array, |span| span.top)),
                (height, text(upper_is_array, |span| span.height)),
            ];
            let heights = Values::from_iter(
                heights.into_iter().filter_map(|(column, text)| Some((column.clone()?, text))),
            );
            for mut values in self.lifted(row, spans[0].lengths()[0])? {
                values.extend(heights.clone());
                rows.push(values);
            }
        }
        Ok(rows)
    }

    /// Where no column holds the bottom, the geometry does. A piece that has the bottom of its row keeps its Z.
    fn lifted(&self, row: &TableRow, bottom: f64) -> Result<Vec<Values>> {
        let Some(span) = self.span_from_z(row) else { return Ok(vec![Values::new()]) };
        if span.lengths()[0] == bottom {
            return Ok(vec![self.table.values(&row.place, &[self.geom_column()])]);
        }
        let list = format!("{}.ST_Zmflag({}) >= 2", self.topology.db.postgis, self.geometry());
        if bottom != 0.0 && self.table.select(&row.place, &list, vec![], |row| row.get::<bool>(0)) != [true] {
            return Err(self.table.cannot_hold(
                "it has no column for the bottom",
                "Add one, and load the table again with bottom => '...'.",
            ));
        }
        Ok(self.fitted(row, row.wkb.clone(), Some(bottom)))
    }
}
