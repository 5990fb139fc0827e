//! The rules of `docs/architecture.md` on who may import whom. Tests are exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use petgraph::graph::{DiGraph, NodeIndex};

/// A folder imports only from its own row and those above it here.
const LAYERS: [&[&str]; 9] = [
    &["choice", "cost", "error", "graph", "parameters", "run"],
    &["mip", "search"],
    &["problem"],
    &["format", "proof", "report"],
    &["certify"],
    &["routing"],
    &["solver"],
    &["catalog"],
    &["cli", "lib", "main"],
];

/// The path of a module from the crate's root.
type Module = Vec<String>;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Each module that has a file, with the others of which its code names an item.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut texts = BTreeMap::new();
    for path in sources(Path::new("src")) {
        let parts = path.with_extension("");
        let mut module: Module = parts.iter().skip(1).map(|p| p.to_string_lossy().into()).collect();
        module.retain(|part| part != "mod");
        if path.extension().is_some_and(|form| form == "rs") && !module.contains(&"tests".into()) {
            texts.insert(module, fs::read_to_string(&path).unwrap());
        }
    }
    let file_of = |mut path: Module| {
        while !path.is_empty() && !texts.contains_key(&path) {
            path.pop();
        }
        Some(path).filter(|path| !path.is_empty())
    };
    let imported = |(module, text): (&Module, &String)| {
        (module.clone(), named_paths(module, text).into_iter().filter_map(file_of).collect())
    };
    texts.iter().map(imported).collect()
}

/// The paths in a module's code that start with `crate` or `super`, each from the crate's root.
fn named_paths(module: &Module, text: &str) -> Vec<Module> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.replace("pub(in crate", "");
    let mut paths = Vec::new();
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    for (start, _) in starts.filter(|&(start, _)| !code[..start].ends_with("::")) {
        let rest = &code[start..];
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap();
        let mut path = module.clone();
        for part in rest[..end].split("::").filter(|part| !part.is_empty()) {
            match part {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                _ => path.push(part.to_owned()),
            }
        }
        let list = rest[end..].strip_prefix('{').and_then(|list| list.split('}').next());
        for item in list.filter(|_| rest[..end].ends_with("::")).unwrap_or("").split(',') {
            paths.push([&path[..], &[item.trim().to_owned()]].concat());
        }
    }
    paths
}

fn all_imports() -> Vec<(Module, Module)> {
    let pairs = |(module, others): (Module, BTreeSet<Module>)| {
        others.into_iter().map(move |other| (module.clone(), other))
    };
    imports().into_iter().flat_map(pairs).collect()
}

#[test]
fn imports_point_downwards() {
    let layer = |module: &Module| LAYERS.iter().position(|row| row.contains(&&*module[0])).unwrap();
    let imports = all_imports();
    assert!(imports.len() > 1000);
    for (module, other) in imports {
        assert!(layer(&other) <= layer(&module), "{module:?} uses {other:?}");
    }
}

#[test]
fn checkers_and_the_verifier_use_no_engine() {
    for (module, other) in all_imports() {
        let is_trusted = ["problem", "proof"].contains(&&*module[0]);
        assert!(!is_trusted || !LAYERS[1].contains(&&*other[0]), "{module:?} uses {other:?}");
    }
}

#[test]
fn no_solver_uses_another() {
    let solver = |module: &Module| {
        let is_folder = |name: &&String| Path::new("src/solver").join(name).is_dir();
        module.get(1).filter(|_| module[0] == "solver").filter(is_folder).cloned()
    };
    for (module, other) in all_imports() {
        if let (Some(own), Some(used)) = (solver(&module), solver(&other)) {
            assert_eq!(own, used, "{module:?} uses {other:?}");
        }
    }
}

/// A module and its own parts may use each other.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = DiGraph::<Module, ()>::new();
    let nodes: BTreeMap<_, _> =
        imports().into_keys().map(|module| (module.clone(), graph.add_node(module))).collect();
    for (module, other) in all_imports() {
        if !module.starts_with(&other) && !other.starts_with(&module) {
            graph.add_edge(nodes[&module], nodes[&other], ());
        }
    }
    let mut circles = petgraph::algo::tarjan_scc(&graph);
    circles.retain(|circle| circle.len() > 1);
    let names =
        |circle: &Vec<NodeIndex>| Vec::from_iter(circle.iter().map(|&node| graph[node].join("/")));
    assert!(circles.is_empty(), "{:#?}", Vec::from_iter(circles.iter().map(names)));
}
