//! Puts the differences that a check found into words.

use super::record::Record;
use super::value::{Type, Value};
use super::{TableDelta, Topology};
use eabnof_formats::wkb;

/// A row of `validate`.
pub struct Finding {
    pub kind: &'static str,
    pub message: String,
    pub wkb: Option<Vec<u8>>,
}

/// A row that is not as it should be.
pub enum Difference {
    Missing(Record),
    /// As it is stored, and as it should be.
    Changed(Record, Record),
    Surplus(Record),
}

impl TableDelta {
    /// With the stored rows that it is about.
    pub fn differences(self, topology: &Topology) -> Vec<Difference> {
        let stored = |id: i64| {
            let record = Record::read(topology, self.table, ("id = $1", vec![id.into()])).pop();
            record.map_or(Record::blank(self.table, id), |record| record.unpacked(topology))
        };
        let changed = self.changed.into_iter().map(|due| Difference::Changed(stored(due.id), due));
        let surplus = self.removed.into_iter().map(|id| Difference::Surplus(stored(id)));
        let differences = self.added.into_iter().map(Difference::Missing).chain(changed).chain(surplus);
        differences
            .filter(|it| topology.stand_ins.is_none_or(|older| !(older.is_excused)(topology, it)))
            .collect()
    }
}

impl Finding {
    /// About a row, whose geometry it shows.
    pub fn on_row(kind: &'static str, message: String, record: &Record) -> Finding {
        let of_figure = record.table.figures.first().map(|&figure| {
            let polygons = figure.read(record.twkb(figure)?)?;
            Some(match &polygons[..] {
                [only] => wkb::given_polygon(&only.rings),
                _ => wkb::polygons(&polygons),
            })
        });
        let geom = record.table.columns().zip(&record.values).find(|((_, kind), _)| *kind == Type::Geometry);
        let wkb = of_figure.unwrap_or_else(|| geom?.1.bytes().map(Vec::from));
        Finding { kind, message, wkb }
    }

    /// For a derived table, whose name is the kind.
    pub fn all(topology: &Topology, delta: TableDelta) -> Vec<Finding> {
        delta.differences(topology).into_iter().map(Finding::of).collect()
    }

    fn of(difference: Difference) -> Finding {
        let is_shown = |value: &Value| !matches!(value, Value::Bytes(_));
        let (message, record) = match difference {
            Difference::Missing(due) => {
                let key = due.table.key.iter().zip(&due.values).filter(|(_, value)| is_shown(value));
                let key: String = key.map(|((column, _), value)| format!(", {column} = {value}")).collect();
                (format!("lacks a row that follows from the input{}", key.replacen(',', ":", 1)), due)
            }
            Difference::Surplus(stored) => (format!("{} does not follow from the input", stored.id), stored),
            Difference::Changed(stored, due) => {
                let values = due.table.columns().zip(stored.values.iter().zip(&due.values));
                let wrong =
                    values.filter(|(_, (has, due))| has != due).map(
                        |((column, _), (has, due))| match is_shown(has) && is_shown(due) {
                            true => format!("{column} = {has} where the input gives {due}"),
                            false => format!("a {column} that is out of date"),
                        },
                    );
                (format!("{} has {}", due.id, Vec::from_iter(wrong).join(", and ")), due)
            }
        };
        Finding::on_row(record.table.name, format!("{} {message}", record.table.name), &record)
    }
}
