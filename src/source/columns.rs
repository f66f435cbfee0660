//! Finds the columns that a call names.

use crate::db::Db;
use crate::error::{Error, Result};
use pgrx::pg_sys::Oid;
use pgrx::spi::quote_identifier;
use std::collections::BTreeSet;

/// Which column of a source holds what.
#[derive(Clone, Default, PartialEq)]
pub struct Mapping {
    pub geom: Option<String>,
    pub unit: Option<String>,
    pub bottom: Option<String>,
    pub top: Option<String>,
    pub height: Option<String>,
    /// For a tracked table, its primary key when tracking began; empty if it had none.
    pub key: Option<Vec<String>>,
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    type_name: String,
    pub is_array: bool,
    is_geometry: bool,
    is_height: bool,
    place_in_key: Option<i32>,
    /// The type in which to look a value up.
    pub compared_as: String,
}

pub struct Columns<'a> {
    source: &'a str,
    all: Vec<Column>,
}

impl Mapping {
    /// By default, labels are named by a column called `unit`. Of several geometries, theirs is called as that of the faces.
    pub fn of_labels(db: &Db, relation: Oid, unit: Option<String>, faces: &Mapping) -> Result<Mapping> {
        let name = db.relation(relation)?.name;
        let columns = Columns::of(db, relation, &name);
        let geom = columns
            .geometry(None)
            .or_else(|error| columns.geometry(faces.geom.as_deref()).map_err(|_| error))?;
        let default = || columns.all.iter().map(|column| column.name.clone()).find(|name| name == "unit");
        Ok(Mapping { geom: Some(geom.name.clone()), unit: unit.or_else(default), ..Mapping::default() })
    }

    /// The column that plays each part: geom, unit, bottom, top and height, then those of the key.
    pub fn roles(&self) -> impl Iterator<Item = Option<&str>> {
        let named = [&self.geom, &self.unit, &self.bottom, &self.top, &self.height].map(Option::as_deref);
        named.into_iter().chain(self.key.iter().flatten().map(|column| Some(column.as_str())))
    }

    /// Each once.
    pub fn columns(&self) -> Vec<&str> {
        BTreeSet::from_iter(self.roles().flatten()).into_iter().collect()
    }
}

impl Column {
    pub fn quoted(&self) -> String {
        quote_identifier(&self.name)
    }
}

impl<'a> Columns<'a> {
    pub fn of(db: &Db, relation: Oid, source: &'a str) -> Self {
        let (sql, args) = (
            include_str!("../../sql/queries/columns.sql"),
            vec![relation.into(), db.postgis.as_str().into()],
        );
        let all = db.as_of_latest(|| {
            db.rows(sql, args, |row| Column {
                name: row.get(0),
                type_name: row.get(1),
                is_array: row.get(2),
                is_geometry: row.get(3),
                is_height: row.get(4),
                place_in_key: row.nullable(5),
                compared_as: row.get(6),
            })
        });
        Columns { source, all }
    }

    pub fn primary_key(&self) -> Vec<&Column> {
        let mut key: Vec<&Column> = self.all.iter().filter(|column| column.place_in_key.is_some()).collect();
        key.sort_by_key(|column| column.place_in_key);
        key
    }

    /// The named columns, or else the primary key.
    pub fn key(&self, names: Option<&[String]>) -> Result<Vec<&Column>> {
        let named = |name: &String| self.suited("key", name, |_| true, "");
        names.map_or_else(|| Ok(self.primary_key()), |names| names.iter().map(named).collect())
    }

    pub fn geometry(&self, name: Option<&str>) -> Result<&Column> {
        if let Some(name) = name {
            return self.suited("geom", name, |column| column.is_geometry, "geometry or geography");
        }
        match self.all.iter().filter(|column| column.is_geometry).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            [] => Err(Error::argument(
                format!("{} has no geometry column", self.source),
                "Load a view that makes one.",
            )),
            ref several => {
                let hint = format!("Choose among {} with geom => '...'.", names(several.iter().copied()));
                Err(Error::argument(format!("{} has more than one geometry column", self.source), hint))
            }
        }
    }

    pub fn unit(&self, name: &str) -> Result<&Column> {
        self.suited(
            "unit",
            name,
            |column| !column.is_array && !column.is_geometry,
            "text or another plain value",
        )
    }

    /// The lower and the upper column of footprints.
    pub fn heights(&self, mapping: &Mapping) -> Result<(Option<&Column>, &Column)> {
        let upper = match (&mapping.top, &mapping.height) {
            (Some(top), None) => self.height("top", top)?,
            (None, Some(height)) => self.height("height", height)?,
            _ => {
                return Err(Error::argument(
                    "give either top or height",
                    "Each takes the name of a column: top => 'z1'.",
                ));
            }
        };
        Ok((mapping.bottom.as_deref().map(|bottom| self.height("bottom", bottom)).transpose()?, upper))
    }

    fn height(&self, argument: &str, name: &str) -> Result<&Column> {
        self.suited(argument, name, |column| column.is_height, "numbers or text, or arrays of them")
    }

    fn suited(
        &self,
        argument: &str,
        name: &str,
        suits: fn(&Column) -> bool,
        wanted: &str,
    ) -> Result<&Column> {
        let source = self.source;
        match self.all.iter().find(|column| column.name == name) {
            Some(column) if suits(column) => Ok(column),
            Some(column) => Err(Error::argument(
                format!("column \"{name}\" of {source}, given as {argument}, has type {}", column.type_name),
                format!("It must hold {wanted}. Load a view that converts it."),
            )),
            None => Err(Error::argument(
                format!("{source} has no column \"{name}\", given as {argument}"),
                format!("Its columns are {}. Case matters.", names(self.all.iter())),
            )),
        }
    }
}

fn names<'a>(columns: impl Iterator<Item = &'a Column>) -> String {
    columns.map(|column| format!("\"{}\"", column.name)).collect::<Vec<_>>().join(", ")
}
