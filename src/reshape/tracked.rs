//! Makes a split or a merge by writing the rows of a tracked table.

use super::cutter::Cutter;
use super::reunion::{self, Reunion};
use super::table::{Table, Values, json};
use crate::change::{self, InputRow};
use crate::error::{Error, Result};
use crate::source::{Mapping, Place, Reader, Source, SourceKind, drawn};
use crate::store::{Name, Topology};
use crate::track::Anchor;
use eabnof_kernel::UnitPart;
use pgrx::spi::quote_identifier;

pub struct Tracked<'a> {
    pub topology: &'a Topology,
    pub source: Source,
    pub table: Table,
    pub(super) reader: Reader,
    pub(super) unit_column: String,
}

/// A good row of the table.
pub struct TableRow {
    pub place: Place,
    pub unit: String,
    pub part: UnitPart,
    /// As the copy of the source has it.
    pub wkb: Vec<u8>,
    /// Turns the numbers in its height columns into the topology's unit.
    pub height_scale: f64,
}

impl<'a> Tracked<'a> {
    /// The tracked tables that any of the parts came from.
    pub fn behind(topology: &'a Topology, parts: &[InputRow]) -> Result<Vec<Self>> {
        let has_parts = |source_id: i64| parts.iter().any(|part| part.source_id == source_id);
        let anchors = Anchor::of(topology).into_iter().filter(|anchor| has_parts(anchor.source_id));
        let tables = anchors.map(|Anchor { source_id, relation, mapping, .. }| {
            let source = Source::with_id(topology, source_id, relation)?;
            let reader = Reader::new(topology, relation, source.kind, mapping, None)?;
            Tracked::new(topology, source, reader)
        });
        let drawings = drawn::sources(topology).filter(|source| has_parts(source.id)).map(|source| {
            let reader = drawn::reader(topology, &source.level, None)?;
            Tracked::new(topology, source, reader)
        });
        tables.chain(drawings).collect()
    }

    fn new(topology: &'a Topology, source: Source, reader: Reader) -> Result<Self> {
        let mapping = &reader.mapping;
        let refusal = |cause: &str, hint: &str| {
            Err(Error::argument(format!("tracked table {} {cause}", source.name), hint))
        };
        let unit_column = match (&mapping.unit, mapping.key.as_deref()) {
            _ if source.kind == SourceKind::Faces => {
                return refusal(
                    "holds loose faces, and no units",
                    "Add or delete the faces between the cells, and their labels.",
                );
            }
            (Some(unit), _) | (None, Some([unit])) => unit.clone(),
            _ => {
                return refusal(
                    "has no one column that names its units",
                    "Load it again with unit => '...'.",
                );
            }
        };
        Ok(Tracked {
            topology,
            source,
            table: Table::new(topology, &reader, &unit_column),
            reader,
            unit_column,
        })
    }

    /// Locks the rows behind those of the parts that are its own.
    pub fn lock(&self, parts: &[InputRow]) -> Vec<Place> {
        let (keys, units) = self.own(parts).map(|part| (part.key.as_str(), part.name.unit.as_str())).unzip();
        self.reader.lock(keys, units)
    }

    pub fn split(&self, parts: &[InputRow], into: &[Name], cutter: &Cutter) -> Result<()> {
        let (rows, mut plans) = (self.rows(parts)?, Vec::new());
        for row in &rows {
            let sides = cutter.cut(&row.part)?;
            let mut sides =
                Vec::from_iter(sides.into_iter().zip(into).filter_map(|(shape, name)| Some((shape?, name))));
            // The row itself stays with the piece that keeps its name.
            sides.sort_by_key(|(_, name)| name.unit != row.unit);
            let pieces = sides
                .into_iter()
                .map(|(shape, name)| self.spell(row, &[], name, shape))
                .collect::<Result<Vec<_>>>()?;
            plans.push((self.shape_of(&row.place), pieces.concat()));
        }
        let firsts =
            Vec::from_iter(rows.iter().zip(&plans).map(|(row, (_, pieces))| (&row.place, &pieces[0])));
        for (first, (whole, pieces)) in
            self.table.update(&firsts)?.into_iter().zip(&plans).filter(|(_, plan)| plan.1.len() > 1)
        {
            let mut shapes = vec![self.shape_of(&first)];
            for piece in &pieces[1..] {
                shapes.push(self.shape_of(&self.table.insert(&first, piece)?));
            }
            reunion::remember(self, whole, &shapes);
        }
        Ok(())
    }

    /// The rows take the name. They become fewer only where a split made them, or where a unit can have just one.
    pub fn merge(&self, parts: &[InputRow], into: &Name) -> Result<()> {
        let rows = self.rows(parts)?;
        let is_unique = self.table.column(&self.unit_column).is_some_and(|column| column.is_unique);
        let Reunion { mut kept, cuts } = Reunion::of(self, &rows, is_unique);
        if is_unique && kept.len() > 1 {
            let keeper = rows.iter().position(|row| row.unit == into.unit).unwrap_or_default();
            let [values] =
                <[_; 1]>::try_from(self.spell(&rows[keeper], &rows, into, reunion::union(self, &rows)?)?)
                    .map_err(|_| {
                        self.table.cannot_hold(
                            "the units do not make one piece",
                            "Let the table hold several polygons or intervals in a row.",
                        )
                    })?;
            kept = [(keeper, values)].into();
        } else {
            reunion::forget(self, cuts);
        }
        kept.values_mut()
            .for_each(|values| _ = values.insert(self.unit_column.clone(), Some(into.unit.clone())));
        let gone = rows.iter().enumerate().filter(|(i, _)| !kept.contains_key(i));
        let gone = Vec::from_iter(gone.map(|(_, row)| &row.place));
        self.keep_in_history(&gone, &Vec::from_iter(kept.keys().map(|&i| &rows[i].place)));
        self.table.delete(&gone)?;
        self.table
            .update(&Vec::from_iter(kept.iter().map(|(&i, values)| (&rows[i].place, values))))
            .map(|_| ())
    }

    /// Notes those of the rows that go whose other columns no row that stays has.
    fn keep_in_history(&self, gone: &[&Place], kept: &[&Place]) {
        let kept = Vec::from_iter(kept.iter().map(|place| self.others_of(place)));
        for place in gone.iter().filter(|place| !kept.contains(&self.others_of(place))) {
            let row = self.table.values(place, &Vec::from_iter(self.table.copied()));
            self.topology.note_merged_row(self.source.id, json(&row));
        }
    }

    /// The geometry and the heights of a row.
    pub fn shape_of(&self, place: &Place) -> Values {
        self.table.values(place, &self.shape_columns())
    }

    /// All else that a piece took over from its row.
    pub fn others_of(&self, place: &Place) -> Values {
        let others = self
            .table
            .copied()
            .filter(|column| *column != self.unit_column && !self.shape_columns().contains(column));
        self.table.values(place, &Vec::from_iter(others))
    }

    fn own<'p>(&self, parts: &'p [InputRow]) -> impl Iterator<Item = &'p InputRow> {
        parts.iter().filter(|part| part.source_id == self.source.id)
    }

    /// By unit, in the order of `parts`.
    fn rows(&self, parts: &[InputRow]) -> Result<Vec<TableRow>> {
        let order = |unit: &str| parts.iter().position(|part| part.name.unit == unit);
        let rows = self.lock(parts).into_iter().filter_map(|place| {
            let raw = self.reader.row_at(self.topology, &place)?;
            let height_scale = raw.height_scale();
            let (intervals, wkb) = (raw.check(self.topology.tolerance, true).ok()?, raw.wkb.ok()?);
            Some(TableRow {
                place,
                unit: raw.unit.filter(|unit| order(unit).is_some())?,
                part: change::part(&wkb, intervals)?,
                wkb,
                height_scale,
            })
        });
        let mut rows = Vec::from_iter(rows);
        if rows.len() != self.own(parts).count() {
            let message = format!(
                "the rows of tracked table {} that you may change are not those of the units",
                self.source.name
            );
            return Err(Error::argument(
                message,
                "Look at its row security, and at what eabnof.validate finds.",
            ));
        }
        rows.sort_by_key(|row| order(&row.unit));
        Ok(rows)
    }

    fn shape_columns(&self) -> Vec<&str> {
        let Mapping { geom, bottom, top, height, .. } = &self.reader.mapping;
        [geom, bottom, top, height].into_iter().filter_map(Option::as_deref).collect()
    }

    pub(super) fn geom_column(&self) -> &str {
        self.shape_columns()[0]
    }

    pub(super) fn geometry(&self) -> String {
        format!("s.{}::{}.geometry", quote_identifier(self.geom_column()), self.topology.db.postgis)
    }

    pub(super) fn has_bottom_in_z(&self) -> bool {
        self.source.kind == SourceKind::Footprints && self.reader.mapping.bottom.is_none()
    }
}
