//! The pages of the manual name only files that exist.

use std::fs;
use std::path::{Path, PathBuf};

/// Every file and folder below this one.
fn contents(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            paths.extend(contents(&path));
        }
        paths.push(path);
    }
    paths
}

/// Each page with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let mut pages = Vec::from(["README.md", "CONTRIBUTING.md", "CHANGELOG.md"].map(PathBuf::from));
    pages.extend(["docs", "formulations"].iter().flat_map(|folder| contents(Path::new(folder))));
    pages.retain(|page| page.extension().is_some_and(|form| form == "md"));
    pages.into_iter().map(|page| (page.clone(), fs::read_to_string(page).unwrap())).collect()
}

#[test]
fn source_files_that_a_page_names_exist() {
    let folders = ["src", "tests", "examples", "benches"];
    let sources = Vec::from_iter(folders.iter().flat_map(|folder| contents(Path::new(folder))));
    let mut missing = Vec::new();
    for (page, text) in pages() {
        for word in text.split('`').filter(|word| !word.contains([' ', '\n'])) {
            let is_source = word.ends_with(".rs") || word.starts_with("src/");
            if is_source && !sources.iter().any(|path| path.ends_with(word)) {
                missing.push(format!("{word} in {}", page.display()));
            }
        }
    }
    assert_eq!(missing, [""; 0]);
}

#[test]
fn links_between_pages_lead_somewhere() {
    let mut links = 0;
    for (page, text) in pages() {
        for link in text.split("](").skip(1).filter(|link| !link.starts_with("http")) {
            let file = link.split([')', '#']).next().unwrap();
            assert!(
                page.with_file_name("").join(file).exists() || file.is_empty(),
                "{file} in {page:?}"
            );
            links += 1;
        }
    }
    assert!(links > 50);
}
