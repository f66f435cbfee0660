//! Builds and runs the query that reads a source.

use super::columns::{Column, Columns, Mapping};
use super::heights::{Given, Upper};
use super::kind::SourceKind;
use super::row::{Heights, RawRow};
use super::selection::{Picker, Place, Selection};
use crate::db::{Args, Db, QueryMode, Relation, Row};
use crate::error::{Error, Result};
use crate::problem::Kind;
use crate::store::Topology;
use eabnof_kernel::COORDINATE_LIMIT;
use pgrx::pg_sys::Oid;
use pgrx::spi::{quote_identifier, quote_literal};

pub struct Reader {
    pub relation: Oid,
    pub kind: SourceKind,
    /// With its schema, and quoted where SQL needs that.
    pub name: String,
    pub bare_name: String,
    /// Empty if it has no primary key.
    pub key_name: String,
    /// With the geometry column filled in.
    pub mapping: Mapping,
    db: Db,
    query: String,
    /// Which rows of the relation are the source's.
    filter: String,
    picker: Picker,
    bottom_is_array: bool,
    upper_is_array: bool,
}

impl Reader {
    /// Reads as the caller, or as `owner`.
    pub fn new(
        topology: &Topology,
        relation: Oid,
        kind: SourceKind,
        mut mapping: Mapping,
        owner: Option<Oid>,
    ) -> Result<Reader> {
        let db = &topology.db;
        let Relation { name, bare_name, is_table } = db.relation(relation)?;
        let columns = Columns::of(db, relation, &name);

        let geom = columns.geometry(mapping.geom.as_deref())?;
        let heights = (kind == SourceKind::Footprints).then(|| columns.heights(&mapping)).transpose()?;
        let unit = mapping.unit.as_deref().map(|unit| columns.unit(unit)).transpose()?;
        let key_columns = columns.key(mapping.key.as_deref())?;
        let (key_name, key) = Reader::key(&key_columns, mapping.key.is_some());
        let unit_text = match unit {
            Some(unit) => format!("s.{}::pg_catalog.text", unit.quoted()),
            None if kind == SourceKind::Faces => "NULL::pg_catalog.text".into(),
            None => key.clone(),
        };

        let given = format!("s.{}::{}.geometry", geom.quoted(), db.postgis);
        let texts = |column: Option<&Column>| column.map_or("NULL::pg_catalog.text[]".into(), as_texts);
        let query = match kind {
            SourceKind::Footprints | SourceKind::Parcels => format!(
                "SELECT {key}, {unit_text}, {bottom}, {upper}, f.* FROM {name} s, eabnof._footprint({given}, $1, $2, $3, $4) f",
                bottom = texts(heights.and_then(|(bottom, _)| bottom)),
                upper = texts(heights.map(|(_, upper)| upper)),
            ),
            _ => format!(
                "SELECT {key}, {unit_text}, f.* FROM {name} s, eabnof._in_space({given}, $1, $2, {is_label}) f",
                is_label = kind == SourceKind::Labels,
            ),
        };
        let picker = match key_columns.is_empty() {
            true => {
                Picker { identity: unit_text, is_by_unit: true, columns: unit.into_iter().cloned().collect() }
            }
            false => Picker {
                identity: key,
                is_by_unit: false,
                columns: key_columns.into_iter().cloned().collect(),
            },
        };
        let (bottom_is_array, upper_is_array) = heights.map_or((false, false), |(bottom, upper)| {
            (bottom.is_some_and(|bottom| bottom.is_array), upper.is_array)
        });
        mapping.geom = Some(geom.name.clone());
        let db = db.under(
            owner.map_or(if is_table { QueryMode::Table } else { QueryMode::View }, QueryMode::OwnedBy),
        );
        Ok(Reader {
            relation,
            kind,
            name,
            bare_name,
            key_name,
            mapping,
            db,
            query,
            filter: "true".into(),
            picker,
            bottom_is_array,
            upper_is_array,
        })
    }

    /// The name of a key, and the expression that gives it as text for the row `s`.
    pub(super) fn key(columns: &[&Column], is_tracked: bool) -> (String, String) {
        let (key_name, key) = match &Vec::from_iter(columns.iter().map(|column| column.quoted()))[..] {
            [] if is_tracked => (String::new(), "''".into()),
            [] => (String::new(), "pg_catalog.row_number() OVER ()".into()),
            [only] => (only.clone(), format!("s.{only}")),
            several => (format!("({})", several.join(", ")), format!("ROW(s.{})", several.join(", s."))),
        };
        (key_name, format!("coalesce(({key})::pg_catalog.text, '')"))
    }

    /// Keeps to the rows that have this in their column `level`.
    pub fn of_level(self, level: &str) -> Reader {
        Reader { filter: format!("s.level OPERATOR(pg_catalog.=) {}", quote_literal(level)), ..self }
    }

    pub fn primary_key(db: &Db, relation: Oid) -> Vec<String> {
        Columns::of(db, relation, "").primary_key().into_iter().map(|column| column.name.clone()).collect()
    }

    /// Whether each row belongs to a unit. Loose faces need not.
    pub fn names_units(&self) -> bool {
        self.kind != SourceKind::Faces || self.mapping.unit.is_some()
    }

    /// The rows of a tracked table that are in `relations`, which `args` provides.
    pub fn selection(&self, relations: &[String], args: impl FnOnce() -> Args<'static>) -> Selection {
        self.picker.pick(&self.db, relations, args)
    }

    /// A relation with all rows of the units that another has rows of, if units can have several.
    pub fn whole_units(&self, rows: &str) -> Option<String> {
        let unit = quote_identifier(self.mapping.unit.as_ref()?);
        Some(format!("(SELECT * FROM {} WHERE {unit}::text IN (SELECT {unit}::text FROM {rows}))", self.name))
    }

    pub fn rows(&self, topology: &Topology, selection: Option<&Selection>) -> impl Iterator<Item = RawRow> {
        let (mut query, mut args) =
            (format!("{} WHERE {}", self.query, self.filter), self.arguments(topology));
        if let Some((condition, values)) =
            selection.map(|selection| self.picker.condition(selection, args.len() + 1))
        {
            query = format!("{query} AND ({condition})");
            args.extend(values);
        }
        let rows = self.db.stream(&query, args, move |row| self.raw(&row));
        rows.filter(move |row| {
            selection.is_none_or(|selection| {
                selection.contains(&if selection.is_by_unit {
                    row.unit.clone()
                } else {
                    Some(row.key.clone())
                })
            })
        })
    }

    /// Locks the rows of a tracked table that have these keys, or else these units, and tells where each is.
    pub fn lock(&self, keys: Vec<&str>, units: Vec<&str>) -> Vec<Place> {
        let (condition, identities) =
            (self.picker.by_identity(), if self.picker.is_by_unit { units } else { keys });
        let sql = format!(
            "SELECT s.tableoid, s.ctid::pg_catalog.text FROM {} s WHERE {condition} FOR UPDATE",
            self.name
        );
        self.db.run(&sql, || vec![identities.into()], |row| Place::read(&row))
    }

    pub fn row_at(&self, topology: &Topology, place: &Place) -> Option<RawRow> {
        let args = self.arguments(topology).into_iter().chain(place.args()).collect();
        self.db.first(&format!("{} WHERE {}", self.query, Place::condition(5)), args, |row| self.raw(&row))
    }

    /// Runs `work` as the role that reads the relation.
    pub fn as_reader<T>(&self, work: impl FnOnce() -> T) -> T {
        self.db.in_a_row(work)
    }

    /// Fails if the key names the units, and two rows have the same. A primary key does not reach across inheritance.
    pub fn require_distinct_names(&self) -> Result<()> {
        let sql = "SELECT FROM pg_class WHERE oid = $1 AND relkind = 'r' AND relhassubclass";
        let has_children =
            || self.db.under(QueryMode::Cached).first(sql, vec![self.relation.into()], |_| ()).is_some();
        if self.mapping.unit.is_some() || !self.names_units() || self.key_name.is_empty() || !has_children() {
            return Ok(());
        }
        let Reader { name, key_name, picker: Picker { identity, .. }, .. } = self;
        let sql = format!(
            "SELECT {identity} FROM {name} s GROUP BY 1 HAVING pg_catalog.count(*) > 1 ORDER BY 1 LIMIT 1"
        );
        self.db.first(&sql, vec![], |row| row.get::<String>(0)).map_or(Ok(()), |key| {
            Err(Error::argument(
                format!(
                    "{name} and the tables that inherit from it have several rows with {key_name} = {key}"
                ),
                "They would become one unit. Give unit => '...', or load each table by itself.",
            ))
        })
    }

    /// Whether row security hides a row from the caller that the topology has a copy of.
    pub fn misses_stored_rows(&self, topology: &Topology, source_id: i64) -> bool {
        let sql = "SELECT relowner FROM pg_class WHERE oid = $1 AND row_security_active(oid)";
        let Some(owner) = topology.db.first(sql, vec![self.relation.into()], |row| row.get(0)) else {
            return false;
        };
        let column = if self.picker.is_by_unit { "unit" } else { "source_key" };
        let sql = format!("SELECT {column} FROM {} WHERE source_id = $1", self.kind.table().sql_name());
        let stored: Vec<Option<String>> = topology.rows(&sql, vec![source_id.into()], |row| row.nullable(0));
        let sql = format!(
            "SELECT pg_catalog.count(*) FROM (SELECT {} AS identity FROM {} s) r
             WHERE coalesce(identity, '') IN (SELECT coalesce(stored, '') FROM pg_catalog.unnest($1) stored)",
            self.picker.identity, self.name
        );
        let count = |db: &Db| db.first(&sql, vec![stored.clone().into()], |row| row.get::<i64>(0));
        count(&self.db) != count(&self.db.under(QueryMode::OwnedBy(owner)))
    }

    /// Whether the lower and the upper column are arrays.
    pub fn arrays(&self) -> [bool; 2] {
        [self.bottom_is_array, self.upper_is_array]
    }

    fn arguments(&self, topology: &Topology) -> Args<'static> {
        let wants_z = self.kind == SourceKind::Footprints && self.mapping.bottom.is_none();
        vec![
            topology.srid.into(),
            topology.tolerance.length().into(),
            COORDINATE_LIMIT.into(),
            wants_z.into(),
        ]
    }

    fn raw(&self, row: &Row) -> RawRow {
        let heights = match self.kind {
            SourceKind::Footprints => self.heights(row),
            SourceKind::Parcels => Heights::Unbounded,
            kind => return RawRow::in_space(row, kind == SourceKind::Labels),
        };
        let kind = if row.get(7) { Kind::PastLimit } else { Kind::BadGeometry };
        RawRow {
            key: row.get(0),
            unit: row.nullable(1),
            wkb: row.nullable(4).ok_or_else(|| (kind, row.get(6))),
            place: row.nullable(8).zip(row.nullable(9)).map(|(x, y)| [x, y, 0.0]),
            heights,
        }
    }

    fn heights(&self, row: &Row) -> Heights {
        let upper = if self.mapping.top.is_some() { Upper::Top } else { Upper::Height };
        let lowest_z = || vec![Some(row.nullable::<f64>(5).unwrap_or(0.0).to_string())];
        // Until the extension is updated, `_footprint` lacks this column.
        let scale = (row.width() > 10).then(|| row.nullable(10)).flatten().unwrap_or(1.0);
        let bottom = Given {
            name: if self.mapping.bottom.is_none() { "the lowest Z" } else { "bottom" },
            texts: row.nullable(2).unwrap_or_else(lowest_z),
            is_array: self.bottom_is_array,
            scale,
        };
        Heights::Given(
            bottom,
            (upper, Given { name: upper.name(), texts: row.get(3), is_array: self.upper_is_array, scale }),
        )
    }
}

/// A height column, scalar or array, as a flat array of text that is never NULL.
fn as_texts(column: &Column) -> String {
    match column.is_array {
        true => format!("ARRAY(SELECT pg_catalog.unnest(s.{})::pg_catalog.text)", column.quoted()),
        false => format!("ARRAY[s.{}::pg_catalog.text]", column.quoted()),
    }
}
