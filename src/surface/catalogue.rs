//! The rows of `surface_feature`.

use crate::db::{Args, Row};
use crate::error::{Error, Result};
use crate::progress::Cancellable;
use crate::store::Topology;
use crate::store::ground::{IN_BOX, WKB, box_arg};
use eabnof_formats::wkb;
use eabnof_kernel::surface::{Feature, Kind, Part, Piece, Shape, Site};
use eabnof_kernel::{Bounds, Polygon3};
use std::collections::HashMap;

const KINDS: [(Kind, &str); 4] =
    [(Kind::Block, "block"), (Kind::Link, "connection"), (Kind::Drape, "drape"), (Kind::Patch, "patch")];
const SITES: [(Site, &str); 3] = [(Site::Ground, "ground"), (Site::Roof, "roof"), (Site::Wall, "wall")];
const PARTS: [(Part, &str); 5] = [
    (Part::Ground, "ground"),
    (Part::Roof, "roof"),
    (Part::Wall, "wall"),
    (Part::Bridge, "bridge"),
    (Part::Tunnel, "tunnel"),
];

fn name_of<T: PartialEq>(names: &[(T, &'static str)], value: T) -> &'static str {
    names.iter().find(|it| it.0 == value).expect("each value has a name").1
}

fn named<T: Copy>(names: &[(T, &str)], name: &str) -> Option<T> {
    names.iter().find(|it| it.1 == name).map(|it| it.0)
}

pub fn part_name(part: Part) -> &'static str {
    name_of(&PARTS, part)
}

pub fn part_named(name: &str) -> Option<Part> {
    named(&PARTS, name)
}

/// Some features, the earliest first.
#[derive(Default)]
pub struct Catalogue {
    pub features: Vec<Feature>,
    pub ids: Vec<i64>,
    /// The one that the caller has not been told the id of.
    pub new: Option<i64>,
    units: Vec<Option<i64>>,
    /// By block or connection: each part that was given away, or the whole, and to whom.
    given: HashMap<i64, Vec<(Option<Part>, i64)>>,
}

impl Catalogue {
    pub fn read(topology: &Topology, (condition, args): (&str, Args)) -> Result<Catalogue> {
        let sql = format!(
            "SELECT id, kind, unit_id, target_id, part, sites, {WKB} FROM @topology@.surface_feature
             WHERE {condition} ORDER BY coalesce(rank, id), id"
        );
        let mut all = Catalogue::default();
        let added = topology.rows(&sql, args, |row| {
            all.add(&row).ok_or_else(|| Error::Damaged {
                message: format!(
                    "row {} of {}.surface_feature cannot be read",
                    row.get::<i64>(0),
                    topology.schema
                ),
                hint: "Delete it, and call eabnof.rebuild.",
            })
        });
        added.into_iter().collect::<Result<()>>().map(|()| all)
    }

    /// Those that can touch a box.
    pub fn near(topology: &Topology, bounds: Bounds) -> Result<Catalogue> {
        Catalogue::read(topology, (IN_BOX, box_arg(topology.around(bounds))))
    }

    /// With those that they can snap to.
    pub fn with_neighbours(topology: &Topology, bounds: Bounds) -> Result<Catalogue> {
        let near = Catalogue::near(topology, bounds)?.features;
        Catalogue::near(topology, near.iter().map(|it| it.bounds(topology.job())).fold(bounds, Bounds::union))
    }

    fn add(&mut self, row: &Row) -> Option<()> {
        if let Some(target) = row.nullable(3) {
            let part = row.nullable::<String>(4).map_or(Some(None), |name| part_named(&name).map(Some))?;
            self.given.entry(target).or_default().push((part, row.nullable(2)?));
            return Some(());
        }
        let (kind, sites) = (named(&KINDS, &row.get::<String>(1))?, row.nullable::<String>(5));
        let mut sites = sites.iter().flat_map(|sites| sites.split(',')).chain(std::iter::repeat("ground"));
        let polygons = wkb::read_polygons(&row.get::<Vec<u8>>(6), &Cancellable).ok()?;
        let shapes =
            polygons.into_iter().map(|polygon| Some(Shape { polygon, site: named(&SITES, sites.next()?)? }));
        let shapes: Vec<Shape> = shapes.collect::<Option<_>>()?;
        (kind != Kind::Link || shapes.len() == 2).then(|| {
            self.features.push(Feature { kind, shapes });
            self.ids.push(row.get(0));
            self.units.push(row.nullable(2));
        })
    }

    /// The places of the connections and the patches, each of which is derived whole or not at all.
    pub fn indivisible(&self) -> impl Iterator<Item = usize> {
        (0..self.features.len()).filter(|&i| matches!(self.features[i].kind, Kind::Link | Kind::Patch))
    }

    /// A patch goes before the part of a feature, and that before a drape.
    pub fn unit_of(&self, piece: &Piece) -> Option<i64> {
        let of_part = || {
            let given = self.given.get(&self.ids[piece.feature?])?;
            given.iter().rfind(|(part, _)| part.is_none_or(|part| part == piece.part)).map(|it| it.1)
        };
        piece.patch.and_then(|i| self.units[i]).or_else(of_part).or_else(|| self.units[piece.drape?])
    }

    /// As messages have it.
    pub fn name(&self, topology: &Topology, place: usize) -> String {
        let sql = "SELECT format('the drape of unit \"%s\"', name) FROM @topology@.unit WHERE id = $1";
        let kind = self.features[place].kind;
        if self.new == Some(self.ids[place]) {
            return format!("the new {}", name_of(&KINDS, kind));
        }
        let drape = topology.rows(sql, vec![self.units[place].into()], |row| row.get(0)).pop();
        drape.filter(|_| kind == Kind::Drape).unwrap_or(format!(
            "{} {}",
            name_of(&KINDS, kind),
            self.ids[place]
        ))
    }
}

/// Gives the id of the new row.
pub fn insert(topology: &Topology, feature: &Feature, unit: Option<i64>) -> i64 {
    let polygons: Vec<Polygon3> = feature.shapes.iter().map(|shape| shape.polygon.clone()).collect();
    let sites = Vec::from_iter(feature.shapes.iter().map(|shape| name_of(&SITES, shape.site))).join(",");
    let sites = matches!(feature.kind, Kind::Link | Kind::Patch).then_some(sites);
    let sql = "INSERT INTO @topology@.surface_feature (kind, unit_id, sites, geom)
               VALUES ($1, $2, $3, $4::@postgis@.geometry) RETURNING id";
    let args = vec![
        name_of(&KINDS, feature.kind).into(),
        unit.into(),
        sites.into(),
        wkb::polygons(&polygons).into(),
    ];
    topology.write(sql, args, |row| row.get(0)).remove(0)
}
