//! Reads a CityJSON document or a sequence, a row at a time.

use super::document::{Document, Object, Objects, Templates, Transform, has_nul, label, parse};
use super::geometry::{self, Geometry, template_of, weight};
use eabnof_kernel::Watcher;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};
use std::collections::HashSet;
use std::vec;

const VERSIONS: [&str; 3] = ["1.0", "1.1", "2.0"];

/// One geometry of a city object, or an object that has none.
#[derive(Clone, Debug, PartialEq)]
pub struct Row<'a> {
    /// The id of the object.
    pub name: String,
    /// Its type.
    pub kind: String,
    /// A JSON object, as it was written.
    pub attributes: &'a str,
    /// The id of its first parent.
    pub parent: Option<String>,
    /// As the document names it.
    pub reference_system: Option<String>,
    /// `None` if the object has none.
    pub geometry: Option<Geometry>,
}

/// Why the rows end early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A sentence that says what is wrong, and where.
    Malformed(String),
    /// One row of the object with this id would take more bytes than it may.
    TooLarge(String),
    /// With the object of this id, the rows would repeat so many bytes of the text.
    TooRepetitive(String, u64),
}

/// How much a text may give, in bytes.
#[derive(Clone, Copy)]
pub struct Limits {
    /// In one row.
    pub row: usize,
    /// Of templates, and of what the rows of one object share, as often as that is repeated.
    pub repeated: u64,
}

/// An iterator over the rows, in the order of the text. A `W` follows it.
pub struct Reader<'a, W> {
    watcher: W,
    text: &'a str,
    /// How many bytes of it have been read.
    offset: usize,
    limits: Limits,
    /// What counts towards [`Limits::repeated`] so far.
    repeated: u64,
    header: Option<Header<'a>>,
    vertices: Vec<[f64; 3]>,
    objects: vec::IntoIter<(String, &'a RawValue)>,
    /// The object whose turn it is, and its geometries to come.
    current: Option<(Row<'a>, vec::IntoIter<&'a RawValue>)>,
}

/// What the features of a sequence take from its first line.
struct Header<'a> {
    transform: Option<Transform>,
    reference_system: Option<String>,
    templates: Templates<'a>,
}

impl<'a, W: Watcher + Default> Reader<'a, W> {
    /// At the start of the text.
    pub fn new(text: &'a str, limits: Limits) -> Self {
        let (watcher, header, vertices, objects, current) = Default::default();
        Reader { watcher, text, offset: 0, limits, repeated: 0, header, vertices, objects, current }
    }

    fn row(&mut self) -> Result<Option<Row<'a>>, Fault> {
        loop {
            self.watcher.check_cancel();
            if let (Some((row, geometries)), Some(header)) = (&mut self.current, &self.header)
                && let Some(raw) = geometries.next()
            {
                if weight(raw) + template_of(raw, &header.templates).map_or(0, weight) > self.limits.row {
                    return Err(Fault::TooLarge(row.name.clone()));
                }
                let geometry = geometry::read(raw, &self.vertices, &header.templates, &self.watcher)
                    .map_err(|cause| {
                        Fault::Malformed(format!(
                            "a geometry of city object {:?} cannot be read: {cause}",
                            row.name
                        ))
                    })?;
                return Ok(Some(Row { geometry: Some(geometry), ..row.clone() }));
            }
            if let Some((name, raw)) = self.objects.next() {
                match self.object(name, raw)? {
                    (row, geometries) if geometries.is_empty() => return Ok(Some(row)),
                    (row, geometries) => self.current = Some((row, geometries.into_iter())),
                }
            } else if !self.open_next()? {
                return Ok(None);
            }
        }
    }

    fn object(&self, name: String, raw: &'a RawValue) -> Result<(Row<'a>, Vec<&'a RawValue>), Fault> {
        let malformed =
            |cause: &str| Fault::Malformed(format!("city object {name:?} cannot be read: {cause}"));
        let Object { kind, attributes, parents, geometry } = parse(raw).map_err(|cause| malformed(&cause))?;
        if attributes.is_some_and(|raw| weight(raw) > self.limits.row) {
            return Err(Fault::TooLarge(name));
        }
        let values: Option<Value> = attributes.map(parse).transpose().map_err(|cause| malformed(&cause))?;
        if values.as_ref().is_some_and(|values| !values.is_object()) {
            return Err(malformed("its attributes are not an object"));
        }
        let parent = parents.into_iter().flatten().next();
        if values.iter().any(has_nul) || [&name, &kind].into_iter().chain(&parent).any(|it| it.contains('\0'))
        {
            return Err(malformed(r"it holds the character \u0000"));
        }
        let reference_system = self.header.as_ref().and_then(|header| header.reference_system.clone());
        let attributes = attributes.map_or("{}", RawValue::get);
        Ok((
            Row { name, kind, attributes, parent, reference_system, geometry: None },
            geometry.unwrap_or_default(),
        ))
    }

    /// Takes up the next document or feature, if there is one.
    fn open_next(&mut self) -> Result<bool, Fault> {
        // A byte order mark, and the separator of a JSON text sequence.
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1e}');
        let rest = self.text[self.offset..].trim_start_matches(is_padding);
        let before = &self.text[..self.text.len() - rest.len()];
        let line = |within: usize| before.matches('\n').count() + within;
        let mut documents = Deserializer::from_str(rest).into_iter::<Document<W>>();
        match documents.next() {
            None if self.header.is_some() => Ok(false),
            None => Err(Fault::Malformed("the document is empty".into())),
            Some(Err(error)) => {
                let (message, position) = (error.to_string(), format!(" at line {}", error.line()));
                let cause = message.rsplit_once(&position).map_or(&*message, |(cause, _)| cause);
                let (line, column) = (line(error.line()), error.column());
                Err(Fault::Malformed(format!(
                    "the document is not CityJSON: {cause}, at line {line}, column {column}"
                )))
            }
            Some(Ok(document)) => {
                self.offset = before.len() + documents.byte_offset();
                let malformed =
                    |cause| Fault::Malformed(format!("the JSON object at line {} {cause}", line(1)));
                self.open(document).map_err(malformed)?;
                self.count_repeats().map(|()| true)
            }
        }
    }

    /// Of the objects to come, before any gives a row. One that cannot be read is refused in its turn.
    fn count_repeats(&mut self) -> Result<(), Fault> {
        let Some(header) = &self.header else { return Ok(()) };
        for (name, raw) in self.objects.as_slice() {
            self.watcher.check_cancel();
            let Ok(Object { kind, attributes, parents, geometry: Some(geometries) }) = parse(raw) else {
                continue;
            };
            let parent = parents.iter().flatten().next();
            let shared =
                [name, &kind].into_iter().chain(parent).chain(&header.reference_system).map(String::len);
            let shared: usize = shared.chain(attributes.map(|raw| raw.get().len())).sum();
            let templates = geometries.iter().filter_map(|raw| template_of(raw, &header.templates));
            self.repeated += shared as u64 * geometries.len().saturating_sub(1) as u64;
            self.repeated += templates.map(|template| template.get().len() as u64).sum::<u64>();
            if self.repeated > self.limits.repeated {
                return Err(Fault::TooRepetitive(name.clone(), self.repeated));
            }
        }
        Ok(())
    }

    /// Fails with a predicate about the document.
    fn open(&mut self, document: Document<'a, W>) -> Result<(), String> {
        let Document { kind, version, transform, metadata, objects, vertices, templates } = document;
        match kind.as_deref() {
            Some("CityJSON") => {
                let version = version.and_then(label).ok_or("has no version")?;
                let minor = Vec::from_iter(version.split('.').take(2)).join(".");
                if !VERSIONS.contains(&&*minor) {
                    return Err(format!("has version {version:?}, and not one of {}", VERSIONS.join(", ")));
                } else if transform.is_none() && minor != VERSIONS[0] {
                    return Err(format!(
                        "has no transform, which gives its vertices their place in version {minor}"
                    ));
                }
                let reference_system =
                    metadata.and_then(|it| it.reference_system).filter(|it| !it.is_empty());
                self.header =
                    Some(Header { transform, reference_system, templates: templates.unwrap_or_default() });
            }
            Some("CityJSONFeature") => {}
            Some(other) => return Err(format!("is of type {other:?}, and not CityJSON or CityJSONFeature")),
            None => return Err("has no type".into()),
        }
        let header = self.header.as_ref().ok_or("is a feature, and no CityJSON object comes before it")?;
        let Objects(objects, _) = objects.ok_or("has no CityObjects")?;
        let mut names = HashSet::new();
        if let Some((name, _)) =
            objects.iter().inspect(|_| self.watcher.check_cancel()).find(|(name, _)| !names.insert(name))
        {
            return Err(format!("has two city objects with the id {name:?}"));
        }
        self.vertices = vertices.unwrap_or_default().into_iter().map(|vertex| vertex.0).collect();
        if let Some(transform) = transform.or(header.transform) {
            if transform.scale.contains(&0.0) {
                return Err("has a transform with a scale of 0".into());
            }
            for vertex in &mut self.vertices {
                self.watcher.check_cancel();
                *vertex = transform.apply(*vertex);
            }
        }
        self.objects = objects.into_iter();
        Ok(())
    }
}

impl<'a, W: Watcher + Default> Iterator for Reader<'a, W> {
    type Item = Result<Row<'a>, Fault>;

    /// After a fault, what follows means nothing.
    fn next(&mut self) -> Option<Self::Item> {
        self.row().transpose()
    }
}
