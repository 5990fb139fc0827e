//! A folder imports only from layers below its own, and no checker knows a solver.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 7] = [
    &["choice", "cost", "error", "graph", "run"],
    &["mip", "search"],
    &["problem"],
    &["format", "proof", "report"],
    &["certify"],
    &["solver"],
    &["cli", "cmst", "exams", "fleet", "gap", "rnc", "lib", "main", "postman", "tour", "vrptw"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn imports_point_downwards() {
    let layer = |name: &str| LAYERS.iter().position(|layer| layer.contains(&name));
    let is_test = |path: &Path| path.iter().any(|part| part == "tests" || part == "tests.rs");
    for path in sources(Path::new("src")).iter().filter(|path| !is_test(path)) {
        let module = Path::new(path.iter().nth(1).unwrap()).file_stem().unwrap().to_str().unwrap();
        let text = fs::read_to_string(path).unwrap();
        let code: String =
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        for rest in code.split("crate::").skip(1) {
            let imported = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
            let is_upwards = layer(imported) > Some(layer(module).unwrap());
            let is_biased = ["problem", "proof"].contains(&module) && LAYERS[1].contains(&imported);
            assert!(!is_upwards && !is_biased, "{path:?} uses {imported}");
        }
    }
}
