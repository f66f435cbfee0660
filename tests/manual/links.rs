//! Links lead somewhere, and each page can be found.

use super::page::Page;

#[test]
fn each_link_and_anchor_resolves() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for link in page.links().iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = page.target(link);
            if !file.exists()
                || anchor.is_some_and(|anchor| !Page::at(file).anchors().contains(&anchor.into()))
            {
                broken.push(format!("{}: {link}", page.name()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_readme_leads_to_each_page() {
    let readme = Page::at("README.md");
    let linked =
        Vec::from_iter(readme.links().iter().filter_map(|link| readme.target(link).0.canonicalize().ok()));
    for page in Page::all() {
        assert!(page.path == readme.path || linked.contains(&page.path), "{}", page.name());
    }
}
