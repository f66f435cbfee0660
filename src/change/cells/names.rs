//! Names cells: by the labels in them, or else by where they are.

use super::pieces::Piece;
use crate::problem::{Kind, Problem};
use eabnof_kernel::{Point3, Solids};
use std::collections::HashSet;

/// How each generated name starts.
const GENERATED: &str = "cell at ";

/// A condition that takes an array of [`stem`]s. Two indexes repeat its expressions.
pub const OF_STEMS: &str = "left(unit, 8) = 'cell at ' AND split_part(unit, ' (', 1) = ANY ($1)";

/// A name without its number, if it is like a generated one. Only names with one stem can displace each other.
pub fn stem(name: &str) -> Option<String> {
    name.split(" (").next().filter(|stem| stem.starts_with(GENERATED)).map(String::from)
}

/// `labels` are in the order of their names, and the first in a cell names it.
pub fn of_cells(built: &Solids, labels: &[Piece<Point3>], problems: &mut Vec<Problem>) -> Vec<String> {
    let mut given: Vec<Option<&String>> = vec![None; built.solids.len()];
    for (label, cells) in labels.iter().zip(&built.labelled) {
        let &[cell] = &cells[..] else {
            problems.push(stray(label, cells.len()));
            continue;
        };
        match given[cell] {
            None => given[cell] = label.row.unit.as_ref(),
            Some(name) if Some(name) == label.row.unit.as_ref() => {}
            Some(name) => {
                problems.push(problem(
                    label,
                    Kind::RivalLabel,
                    format!("the label lies in the cell that is named \"{name}\""),
                ));
            }
        }
    }

    let mut taken: HashSet<String> = labels.iter().filter_map(|label| label.row.unit.clone()).collect();
    let mut generated = |centre: Point3| {
        let [x, y, z] = centre.lengths();
        let (mut name, mut number) = (format!("{GENERATED}{x} {y} {z}"), 1);
        while !taken.insert(name.clone()) {
            number += 1;
            name = format!("{GENERATED}{x} {y} {z} ({number})");
        }
        name
    };
    let cells = built.solids.iter().zip(given);
    cells.map(|(solid, name)| name.cloned().unwrap_or_else(|| generated(solid.centre))).collect()
}

/// For a label that lies in no cell, or in `count` of them.
pub fn stray(label: &Piece<Point3>, count: usize) -> Problem {
    let cause = match count {
        0 => "the label lies in no cell".into(),
        _ => format!("the label lies on the border of {count} cells"),
    };
    problem(label, Kind::StrayLabel, cause)
}

fn problem(label: &Piece<Point3>, kind: Kind, cause: String) -> Problem {
    Problem::new(kind, label.row.clone(), cause, Some(label.shape.lengths()))
}
