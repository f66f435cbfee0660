//! The units of an export: their order, their keys and their families.

use crate::relief::Cover;
use crate::unit::{Entry, Shape, Unit};
use serde_json::{Map, Value};
use std::collections::{HashMap, HashSet};

/// The entries by level and name, bytewise. A unit is known by its position here.
pub struct Catalogue {
    entries: Vec<Entry>,
    /// Those that are not the unit's name.
    keys: HashMap<usize, String>,
    parents: HashMap<usize, usize>,
    children: HashMap<usize, Vec<usize>>,
}

impl Catalogue {
    /// Takes the entries in any order.
    pub fn new(mut entries: Vec<Entry>) -> Catalogue {
        entries.sort_unstable_by(|a, b| (&a.level, &a.name).cmp(&(&b.level, &b.name)));
        let positions: HashMap<i64, usize> =
            entries.iter().zip(0..).map(|(entry, i)| (entry.id, i)).collect();
        let (mut parents, mut children) = (HashMap::new(), HashMap::<usize, Vec<usize>>::new());
        for (i, entry) in entries.iter().enumerate() {
            let parent = entry.parent_id.and_then(|id| positions.get(&id).copied());
            // A ring of parents would leave its units in no family.
            let is_sound = |&parent: &usize| {
                std::iter::successors(Some(parent), |unit| parents.get(unit).copied()).all(|above| above != i)
            };
            if let Some(parent) = parent.filter(is_sound) {
                parents.insert(i, parent);
                children.entry(parent).or_default().push(i);
            }
        }
        Catalogue { keys: long_keys(&entries), entries, parents, children }
    }

    /// In order.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Each unit that has no parent here, followed by all below it, each after its parent.
    pub fn by_family(&self) -> Vec<usize> {
        let mut pending =
            Vec::from_iter((0..self.entries.len()).rev().filter(|i| !self.parents.contains_key(i)));
        let mut order = Vec::new();
        while let Some(unit) = pending.pop() {
            order.push(unit);
            pending.extend(self.children(unit).rev());
        }
        order
    }

    /// The unit at a position, with these further attributes.
    pub fn unit(&self, position: usize, mut attributes: Map<String, Value>, shape: Shape) -> Unit {
        let Entry { id, level, name, parent_id } = self.entries[position].clone();
        attributes.insert("unit_id".into(), id.into());
        attributes.insert("level".into(), level.as_str().into());
        attributes.insert("name".into(), name.as_str().into());
        attributes.extend(parent_id.map(|id| ("parent_id".into(), id.into())));
        let parent = self.parents.get(&position).map(|&parent| self.key(parent));
        Unit { id, key: self.key(position), level, name, parent, attributes, shape }
    }

    /// Keys for the surface, which none of these units has.
    pub fn relief_keys(&self) -> ReliefKeys {
        let keys = (0..self.entries.len()).map(|position| self.key(position));
        ReliefKeys { taken: keys.filter(|key| key.starts_with("surface:")).collect(), count: 0 }
    }

    fn key(&self, position: usize) -> String {
        self.keys.get(&position).unwrap_or(&self.entries[position].name).clone()
    }

    fn children(&self, position: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.children.get(&position).into_iter().flatten().copied()
    }
}

/// Numbers the pieces of the surface.
pub struct ReliefKeys {
    taken: HashSet<String>,
    count: usize,
}

impl ReliefKeys {
    /// `surface:number:part`, and `:name` if it is a unit's. A number that would give the key of a unit is skipped.
    pub fn next(&mut self, Cover { part, unit, .. }: &Cover) -> String {
        let whose = unit.as_ref().map_or(String::new(), |unit| format!(":{}", unit.name));
        loop {
            self.count += 1;
            let key = format!("surface:{}:{part}{whose}", self.count);
            if !self.taken.contains(&key) {
                return key;
            }
        }
    }
}

/// `level:name` for units that share a name. A number follows if even that is taken.
fn long_keys(entries: &[Entry]) -> HashMap<usize, String> {
    let mut counts = HashMap::<&str, usize>::new();
    entries.iter().for_each(|entry| *counts.entry(&entry.name).or_default() += 1);
    let (mut keys, mut taken) = (HashMap::new(), HashSet::new());
    for (i, Entry { level, name, .. }) in entries.iter().enumerate().filter(|(_, it)| counts[&*it.name] > 1) {
        let numbered = (2_usize..).map(|number| format!("{level}:{name}:{number}"));
        let mut choices = std::iter::once(format!("{level}:{name}")).chain(numbered);
        let key = choices.find(|key| !counts.contains_key(&**key) && taken.insert(key.clone()));
        keys.extend(key.map(|key| (i, key)));
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    fn catalogue(units: &[(&str, &str, Option<i64>)]) -> Catalogue {
        let entry = |(&(level, name, parent_id), id): (&(&str, &str, _), _)| Entry {
            id,
            level: level.into(),
            name: name.into(),
            parent_id,
        };
        Catalogue::new(units.iter().zip(0..).map(entry).collect())
    }

    #[test]
    fn no_two_keys_are_the_same() {
        let catalogue =
            catalogue(&[("a", "1", None), ("b", "1", None), ("c", "a:1", None), ("c", "2", None)]);
        assert_eq!([0, 1, 2, 3].map(|i| catalogue.key(i)), ["a:1:2", "b:1", "2", "a:1"]);
    }

    #[test]
    fn each_unit_is_in_one_family_even_if_parents_form_a_ring() {
        let units = [("a", "1", Some(2)), ("a", "2", Some(9)), ("b", "1", Some(3)), ("c", "1", Some(0))];
        assert_eq!(catalogue(&units).by_family(), [1, 3, 2, 0]);
    }
}
