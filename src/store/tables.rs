//! The columns of each table that we write, and which of them make a row the same row.

use super::value::Type::{self, Ascii, Bool, Bytes, Float, Floats, Geometry, Int, Ints, Text};
use super::{Figure, Value};
use crate::db::Row;

pub type Column = (&'static str, Type);

/// A table with an `id` besides these columns.
pub struct Table {
    /// As users know it.
    pub name: &'static str,
    /// Whether that is a view, over a table of the same name after an underscore.
    pub is_behind_view: bool,
    /// A row keeps its id for as long as these stay the same.
    pub key: &'static [Column],
    pub rest: &'static [Column],
    pub figures: &'static [Figure],
}

impl Table {
    /// In the order of a row's values.
    pub fn columns(&self) -> impl Iterator<Item = Column> + Clone + use<> {
        self.key.iter().chain(self.rest).copied()
    }

    pub fn position(&self, column: &str) -> usize {
        self.columns().position(|(name, _)| name == column).expect("the table has this column")
    }

    /// For a template of a statement.
    pub fn sql_name(&self) -> String {
        format!("@topology@.{}{}", if self.is_behind_view { "_" } else { "" }, self.name)
    }

    /// A condition that takes [`super::box_args`].
    pub fn in_boxes(&self) -> String {
        let geom = match self.figures {
            [Figure::Face] => {
                "@topology@._geom('face', id, shape, cell_bits)::@postgis@.geometry(PolygonZ, @srid@)"
            }
            [Figure::Footprint] => {
                "@topology@._geom('footprint', id, shape, cell_bits)::@postgis@.geometry(Polygon, @srid@)"
            }
            [Figure::Volume] => {
                "@topology@._geom('volume', id, shape, cell_bits)::@postgis@.geometry(MultiPolygonZ, @srid@)"
            }
            _ => "geom",
        };
        super::IN_BOXES.replacen("geom", geom, 1)
    }

    /// Gives what [`Table::read`] takes, and then the id.
    pub(super) fn select(&self, condition: &str) -> String {
        format!(
            "SELECT {}, id FROM {} t WHERE {condition}",
            self.list(|name, kind| kind.selected(name)),
            self.sql_name()
        )
    }

    pub(super) fn select_ids(&self) -> String {
        format!("SELECT id FROM {} t", self.sql_name())
    }

    pub(super) fn read(&self, row: &Row) -> Vec<Value> {
        self.columns().enumerate().map(|(i, (_, kind))| kind.read(row, i)).collect()
    }

    pub(super) fn list(&self, item: impl Fn(&str, Type) -> String) -> String {
        Vec::from_iter(self.columns().map(|(name, kind)| item(name, kind))).join(", ")
    }
}

const PLAIN: Table = Table { name: "", is_behind_view: false, key: &[], rest: &[], figures: &[] };
const BEHIND_VIEW: Table = Table { is_behind_view: true, ..PLAIN };

const GEOM: Column = ("geom", Geometry);
const SHAPE: Column = ("shape", Bytes);
const CELL_BITS: Column = ("cell_bits", Int);
const STACK: Column = ("stack", Ascii);

/// A row's key does not identify it: row numbers change when nothing else does.
pub const INPUT_FOOTPRINT: Table = Table {
    name: "input_footprint",
    key: &[("source_id", Int), ("level", Text), ("unit", Text), ("bottoms", Floats), ("tops", Floats), GEOM],
    rest: &[("source_key", Text)],
    ..PLAIN
};
pub const INPUT_BODY: Table = Table {
    name: "input_body",
    key: &[("source_id", Int), ("level", Text), ("unit", Text), GEOM],
    rest: &[("source_key", Text)],
    ..PLAIN
};
pub const INPUT_FACE: Table = Table { name: "input_face", ..INPUT_BODY };
pub const INPUT_LABEL: Table = Table { name: "input_label", ..INPUT_BODY };
pub const INPUT_REJECTED: Table = Table {
    name: "input_rejected",
    key: &[("source_id", Int), ("level", Text), ("unit", Text), ("kind", Text), ("cause", Text), GEOM],
    rest: &[("source_key", Text)],
    ..PLAIN
};

pub const NODE: Table = Table { name: "node", key: &[GEOM], ..PLAIN };
pub const EDGE: Table = Table { name: "edge", rest: &[("start_node", Int), ("end_node", Int)], ..NODE };
pub const FACE: Table = Table {
    name: "face",
    key: &[SHAPE],
    rest: &[
        ("front_volume", Int),
        ("back_volume", Int),
        ("front_shell", Int),
        ("back_shell", Int),
        ("edges", Ints),
        ("ring_sizes", Ints),
        ("inner_edges", Ints),
        ("area", Float),
        CELL_BITS,
    ],
    figures: &[Figure::Face],
    ..BEHIND_VIEW
};
pub const VOLUME: Table = Table {
    name: "volume",
    key: &[("unit_ids", Ints), ("first_node", Int)],
    rest: &[("volume", Float), SHAPE, CELL_BITS],
    figures: &[Figure::Volume],
    ..BEHIND_VIEW
};
pub const SHELL: Table = Table { name: "shell", key: &[("volume_id", Int), ("start", Ints)], ..BEHIND_VIEW };

pub const FOOTPRINT_FACE: Table = Table {
    name: "footprint_face",
    key: &[SHAPE],
    rest: &[STACK, CELL_BITS],
    figures: &[Figure::Footprint],
    ..BEHIND_VIEW
};
pub const FOOTPRINT_EDGE: Table =
    Table { name: "footprint_edge", key: &[GEOM], rest: &[STACK], ..BEHIND_VIEW };
pub const FOOTPRINT_POINT: Table = Table { name: "footprint_point", ..FOOTPRINT_EDGE };
pub const SNAPPED_HEIGHTS: Table =
    Table { name: "_snapped_heights", key: &[("part_id", Int)], rest: &[("heights", Ints)], ..PLAIN };

pub const UNIT: Table = Table { name: "unit", key: &[("level", Text), ("name", Text)], ..PLAIN };
pub const UNIT_VOLUME: Table =
    Table { name: "unit_volume", key: &[("unit_id", Int), ("volume_id", Int)], ..PLAIN };
pub const UNIT_SHAPE: Table = Table {
    name: "unit_shape",
    key: &[("unit_id", Int)],
    rest: &[
        ("z_min", Float),
        ("z_max", Float),
        ("volume", Float),
        ("area", Float),
        ("is_shadow", Bool),
        SHAPE,
        ("outline", Bytes),
        CELL_BITS,
        ("outline_cell_bits", Int),
    ],
    figures: &[Figure::Skin, Figure::Outline],
    ..BEHIND_VIEW
};
pub const ADJACENCY: Table = Table {
    name: "adjacency",
    key: &[("unit_id", Int), ("neighbour_id", Int)],
    rest: &[("dimension", Int), ("area", Float)],
    ..PLAIN
};
pub const PROBLEM: Table = Table {
    name: "problem",
    key: &[
        ("kind", Text),
        ("source", Text),
        ("source_key", Text),
        ("level", Text),
        ("unit", Text),
        ("other_unit", Text),
    ],
    rest: &[
        ("other_source", Text),
        ("other_source_key", Text),
        ("volume", Float),
        ("message", Text),
        GEOM,
        ("rejected_id", Int),
        ("source_id", Int),
        ("other_source_id", Int),
        ("area", Float),
        ("parent", Text),
        ("parent_level", Text),
        ("cause", Text),
    ],
    ..BEHIND_VIEW
};

pub const GROUND_POINT: Table = Table { name: "ground_point", ..NODE };
pub const GROUND_BREAKLINE: Table = Table { name: "ground_breakline", ..NODE };
pub const GROUND_LINE: Table = Table { name: "_ground_line", key: &[("is_draped", Bool), GEOM], ..PLAIN };
pub const DERIVED_POINT: Table = Table { name: "_derived_point", ..NODE };
pub const GROUND_TRIANGLE: Table =
    Table { name: "ground_triangle", key: &[GEOM], rest: &[("area", Float), ("pieces", Int)], ..PLAIN };
pub const SURFACE_PIECE: Table = Table {
    name: "surface_piece",
    key: &[GEOM],
    rest: &[("ground_id", Int), ("feature_id", Int), ("unit_id", Int), ("area", Float), ("part", Text)],
    ..PLAIN
};
pub const UNIT_GROUND: Table =
    Table { name: "unit_ground", key: &[("unit_id", Int)], rest: &[("relation", Text)], ..PLAIN };
