//! Imports go one way: in each crate, no module comes back to itself by those that it uses.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The code of a file or a folder, without comments and tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| !line.starts_with("#[cfg(test)]"));
    lines.filter(|line| !line.trim_start().starts_with("//")).collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').filter(|word| !word.is_empty())
}

/// The modules that each uses, directly or by a name that the root takes from them.
fn imports(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut modules = BTreeMap::from_iter(
        paths.map(|it| (it.file_stem().unwrap().to_str().unwrap().to_owned(), code(&it))),
    );
    let root = modules.remove("lib").unwrap();
    let mut homes = BTreeMap::from_iter(modules.keys().map(|name| (name.as_str(), name.as_str())));
    for export in root.split("pub use ").skip(1) {
        let mut names = words(export.split(';').next().unwrap());
        let module = names.next().unwrap();
        names.for_each(|name| _ = homes.entry(name).or_insert(module));
    }
    let used = |name: &str, code: &str| {
        let paths = code.split("crate::").skip(1);
        let names = paths.flat_map(|path| match path.strip_prefix('{') {
            Some(list) => Vec::from_iter(words(list.split(';').next().unwrap())),
            None => Vec::from_iter(words(path).next()),
        });
        names.filter_map(|it| homes.get(it)).filter(|&&it| it != name).map(|it| it.to_string()).collect()
    };
    modules.iter().map(|(name, code)| (name.clone(), used(name, code))).collect()
}

#[test]
fn no_module_imports_itself_in_a_circle() {
    for folder in ["src", "crates/kernel/src", "crates/formats/src"] {
        let mut left = imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder));
        assert!(left.values().any(|used| used.len() > 3), "no imports were found in {folder}");
        while let Some(lowest) = left.iter().find(|(_, used)| used.is_empty()).map(|(name, _)| name.clone()) {
            left.remove(&lowest);
            left.values_mut().for_each(|used| _ = used.remove(&lowest));
        }
        assert!(left.is_empty(), "these modules of {folder} are in a circle, or rest on one: {left:#?}");
    }
}
