//! Finds the pages of the manual, and takes them apart.

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use std::path::{Path, PathBuf};

pub struct Page {
    pub path: PathBuf,
    pub text: String,
}

pub struct Block {
    /// Empty for a block that is only indented.
    pub language: String,
    pub code: String,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn events(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES)
}

pub fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut open) = (Vec::new(), None);
    for event in events(text) {
        match (event, &mut open) {
            (Event::Start(Tag::CodeBlock(kind)), _) => {
                let language =
                    if let CodeBlockKind::Fenced(name) = kind { name.to_string() } else { String::new() };
                open = Some(Block { language, code: String::new() });
            }
            (Event::Text(code), Some(block)) => block.code += &code,
            (Event::End(TagEnd::CodeBlock), _) => blocks.extend(open.take()),
            _ => {}
        }
    }
    blocks
}

impl Page {
    /// From the root of the checkout.
    pub fn at(path: impl AsRef<Path>) -> Page {
        let path = root().join(path).canonicalize().unwrap();
        Page { text: std::fs::read_to_string(&path).unwrap(), path }
    }

    pub fn all() -> Vec<Page> {
        let (mut folders, mut pages) = (vec![root().join("docs")], vec![Page::at("README.md")]);
        while let Some(folder) = folders.pop() {
            for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_dir() {
                    folders.push(path);
                } else if path.extension().is_some_and(|extension| extension == "md") {
                    pages.push(Page::at(path));
                }
            }
        }
        pages
    }

    pub fn name(&self) -> &str {
        self.path.file_name().unwrap().to_str().unwrap()
    }

    /// What stands between backticks in the running text and the tables.
    pub fn spans(&self) -> Vec<String> {
        let spans = events(&self.text).filter_map(|event| match event {
            Event::Code(span) => Some(span.to_string()),
            _ => None,
        });
        spans.collect()
    }

    /// The targets of its links and pictures.
    pub fn links(&self) -> Vec<String> {
        let links = events(&self.text).filter_map(|event| match event {
            Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                Some(dest_url.to_string())
            }
            Event::Html(tag) | Event::InlineHtml(tag) => {
                Some(tag.split_once("src=\"")?.1.split_once('"')?.0.into())
            }
            _ => None,
        });
        links.collect()
    }

    /// Those of its headings, as GitHub spells them.
    pub fn anchors(&self) -> Vec<String> {
        let (mut anchors, mut heading) = (Vec::new(), String::new());
        for event in events(&self.text) {
            match event {
                Event::Start(Tag::Heading { .. }) => heading.clear(),
                Event::Text(words) | Event::Code(words) => heading += &words,
                Event::End(TagEnd::Heading(_)) => {
                    let anchor = heading.to_lowercase().replace(' ', "-");
                    anchors.push(anchor.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""));
                }
                _ => {}
            }
        }
        anchors
    }

    /// The file that a link leads to, and the anchor in it.
    pub fn target<'a>(&self, link: &'a str) -> (PathBuf, Option<&'a str>) {
        let (file, anchor) = link.split_once('#').map_or((link, None), |(file, anchor)| (file, Some(anchor)));
        (if file.is_empty() { self.path.clone() } else { self.path.with_file_name("").join(file) }, anchor)
    }
}
