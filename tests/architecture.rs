//! The rules on what may import what, checked on the tokens of the source. Test code is exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// A folder may import those in earlier rows, and no other.
const LAYERS: &[&[&str]] = &[
    &["support"],
    &["trusted::base"],
    &["trusted::expression"],
    &["trusted::formula"],
    &["trusted::pattern"],
    &["trusted::eval", "trusted::lower", "trusted::values"],
    &["trusted::model"],
    &["trusted::certificate"],
    &["trusted::verify"],
    &["advice", "fret"],
    &["trace"],
    &["rewrite", "monitor", "sat"],
    &["engine", "log", "verilog"],
    &["solve", "verifier"],
    &["explain"],
    &["api"],
    &["cli"],
];
const SOLVER: [&str; 6] = ["log", "engine", "monitor", "sat", "solve", "varisat"];

/// In these folders, and in those below them, the files import each other in no cycle.
const WITHOUT_CYCLES: &[&str] = &[
    "api",
    "cli",
    "engine",
    "fret",
    "monitor",
    "rewrite",
    "sat",
    "solve",
    "support",
    "trusted::base",
    "trusted::lower",
    "trusted::model::read",
    "verifier",
    "verilog",
];

/// All that the programs take from inside the library. None of it knows of formulas or models.
const PLUMBING: [&str; 4] =
    ["trusted::base::file", "support::memory", "support::output", "support::printable"];

type Graph = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct Imports {
    /// What each part imports. A part is a folder of `src` or of `trusted`, or a file of `cli`.
    parts: Graph,
    /// For each module, the paths that it mentions, each from the root of the crate.
    paths: BTreeMap<Vec<String>, BTreeSet<Vec<String>>>,
}

impl Imports {
    fn of_the_crate() -> Imports {
        let mut imports = Imports::default();
        imports.read(&[]);
        // What the root exports counts as the part that it comes from.
        let origin = |name: &String| {
            let export = imports.paths[&Vec::new()].iter().find(|path| path.last() == Some(name));
            export.filter(|_| !imports.parts.contains_key(name)).map_or(name.clone(), |path| part(path))
        };
        let parts = imports.parts.iter().map(|(part, all)| (part.clone(), all.iter().map(origin).collect()));
        Imports { parts: parts.collect(), ..imports }
    }

    fn read(&mut self, module: &[String]) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module.join("/"));
        let candidates = [path.join("mod.rs"), path.join("lib.rs"), path.with_extension("rs")];
        let text = candidates.iter().find_map(|file| std::fs::read_to_string(file).ok()).unwrap();
        self.scan(text.parse().unwrap(), module, &[]);
    }

    /// `prefix` is the path before the braces of a `use` list, if these tokens are one.
    fn scan(&mut self, tokens: TokenStream, module: &[String], prefix: &[String]) {
        self.parts.entry(part(module)).or_default();
        self.paths.entry(module.to_vec()).or_default();
        let (mut tokens, mut path) = (tokens.into_iter().peekable(), prefix.to_vec());
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) if group.to_string().replace(' ', "") == "[cfg(test)]" => {
                    tokens.find(ends_item);
                }
                TokenTree::Group(group) => self.scan(group.stream(), module, &std::mem::take(&mut path)),
                TokenTree::Ident(word) if word == "mod" => {
                    let inner = [module, &[tokens.next().unwrap().to_string()]].concat();
                    match tokens.next() {
                        Some(TokenTree::Group(body)) => self.scan(body.stream(), &inner, &[]),
                        _ => self.read(&inner),
                    }
                }
                TokenTree::Ident(word) => {
                    path.push(word.to_string());
                    if !tokens.peek().is_some_and(continues_path) {
                        self.note(module, &std::mem::take(&mut path));
                    }
                }
                _ if is_sign(&token, ':') => {}
                _ => {
                    path.extend(is_sign(&token, '*').then(|| "*".into()));
                    self.note(module, &path);
                    path = if is_sign(&token, ',') { prefix.to_vec() } else { Vec::new() };
                }
            }
        }
    }

    fn note(&mut self, module: &[String], path: &[String]) {
        let ups = path.iter().take_while(|&word| word == "super").count();
        let target = match path.first().map(String::as_str) {
            Some("varisat") => {
                self.parts.entry(part(module)).or_default().insert(path[0].clone());
                return;
            }
            _ if path.len() <= ups.max(1) => return,
            Some("crate") => path[1..].to_vec(),
            Some("self") => [module, &path[1..]].concat(),
            // A path without `super` may start with a child. Any other counts as the module's own.
            _ => [&module[..module.len() - ups], &path[ups..]].concat(),
        };
        if ups > 0 || path[0] == "crate" {
            self.parts.entry(part(module)).or_default().insert(part(&target));
        }
        self.paths.entry(module.to_vec()).or_default().insert(target);
    }

    /// The imports among the files of `folder`. A subfolder counts as one file. To declare a module or
    /// to call a method imports nothing, so the `impl` blocks of one type may be spread over files.
    fn within(&self, folder: &[String]) -> Graph {
        let file = |path: &[String]| {
            let child = path.get(..=folder.len()).filter(|&child| self.paths.contains_key(child));
            child.map_or("mod".into(), |child| child[folder.len()].clone())
        };
        let mut graph = Graph::new();
        for (module, paths) in self.paths.iter().filter(|(module, _)| module.starts_with(folder)) {
            let files = paths.iter().filter(|path| path.starts_with(folder)).map(|path| file(path));
            graph.entry(file(module)).or_default().extend(files.filter(|to| *to != file(module)));
        }
        graph
    }

    /// The parts that `start` imports, directly or not.
    fn reached_from(&self, start: &str) -> BTreeSet<String> {
        let (mut reached, mut todo) = (BTreeSet::new(), vec![start.to_owned()]);
        while let Some(part) = todo.pop() {
            if reached.insert(part.clone()) && part != "varisat" {
                // What is no part is an item of `cli` itself, which imports everything.
                todo.extend(self.parts.get(&part).map_or(SOLVER.map(String::from).into(), Clone::clone));
            }
        }
        reached
    }
}

/// The files that lie on a cycle or between two. The others are peeled off, from both ends.
fn tangled(mut graph: Graph) -> Vec<String> {
    loop {
        let is_inner = |file: &String| {
            graph[file].iter().any(|to| graph.contains_key(to))
                && graph.values().any(|all| all.contains(file))
        };
        match graph.keys().find(|file| !is_inner(file)).cloned() {
            Some(file) => graph.remove(&file),
            None => return graph.into_keys().collect(),
        };
    }
}

fn segments(path: &str) -> Vec<String> {
    path.split("::").map(String::from).collect()
}

fn part(path: &[String]) -> String {
    let depth = if path.first().is_some_and(|folder| folder == "cli" || folder == "trusted") { 2 } else { 1 };
    path[..depth.min(path.len())].join("::")
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

/// Whether `token` starts a `::`.
fn continues_path(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == ':' && punct.spacing() == Spacing::Joint)
}

fn ends_item(token: &TokenTree) -> bool {
    is_sign(token, ';') || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

#[test]
fn the_checker_reaches_nothing_of_the_solver() {
    let mut imports = Imports::of_the_crate();
    // `--resynthesise` runs the front end for Verilog. That can only add a reason to refuse.
    imports.parts.insert("verilog".into(), BTreeSet::new());
    for start in ["trusted::verify", "cli::checker"] {
        let reached = imports.reached_from(start);
        assert!(reached.contains("trusted::eval"), "the imports of {start} were not found");
        assert!(!SOLVER.iter().any(|&part| reached.contains(part)), "{start} reaches {reached:?}");
    }
}

#[test]
fn the_trusted_code_takes_from_outside_only_what_knows_of_no_claim() {
    let imports = Imports::of_the_crate();
    assert!(imports.reached_from("support").iter().eq(["support"]));
    for part in imports.parts.keys().filter(|part| part.starts_with("trusted")) {
        let mut outside = imports.parts[part].iter().filter(|to| !to.starts_with("trusted"));
        assert!(outside.all(|to| to == "support"), "{part} imports {:?}", imports.parts[part]);
    }
}

#[test]
fn each_layer_imports_only_earlier_ones() {
    let folder = |part: &str| if part.starts_with("cli::") { "cli" } else { part }.to_owned();
    let row = |folder: &str| {
        let row = LAYERS.iter().position(|layer| layer.contains(&folder));
        row.unwrap_or_else(|| panic!("`{folder}` is in no layer"))
    };
    for (part, imported) in Imports::of_the_crate().parts.iter().filter(|(_, imported)| !imported.is_empty())
    {
        let from = folder(part);
        for to in imported.iter().map(|part| folder(part)).filter(|to| *to != from && to != "varisat") {
            assert!(row(&to) < row(&from), "{part} imports {to}");
        }
    }
}

#[test]
fn the_programs_import_only_what_the_library_exports() {
    let imports = Imports::of_the_crate();
    let is_exported = |name: &String| imports.paths[&Vec::new()].iter().any(|path| path.last() == Some(name));
    let helpers = PLUMBING.map(segments);
    for (module, paths) in imports.paths.iter().filter(|(module, _)| module.starts_with(&segments("cli"))) {
        for path in paths.iter().filter(|path| path[0] != "cli") {
            let is_public = is_exported(&path[0]) && !imports.paths.contains_key(&path[..1]);
            assert!(
                is_public || helpers.iter().any(|it| path.starts_with(it)),
                "{module:?} imports {path:?}"
            );
        }
    }
}

#[test]
fn the_files_of_a_folder_import_each_other_in_no_cycle() {
    let imports = Imports::of_the_crate();
    for top in WITHOUT_CYCLES.iter().copied().map(segments) {
        assert!(imports.paths.contains_key(&top), "{top:?} is no folder");
        for folder in imports.paths.keys().filter(|module| module.starts_with(&top)) {
            let files = tangled(imports.within(folder));
            assert!(files.is_empty(), "in {}, {files:?} import each other", folder.join("::"));
        }
    }
}

#[test]
fn a_cycle_is_seen_however_it_is_written() {
    let cases: [(&str, &[&str]); 7] = [
        (
            "mod a { use super::b::B; } mod b { use super::a::{self, A}; } mod c { use super::a; }",
            &["a", "b"],
        ),
        ("mod a { fn f() { crate::top::b::g() } } mod b { mod c { use crate::top::a::f; } }", &["a", "b"]),
        ("mod a { use super::Shared; } fn f() { a::g() }", &["a", "mod"]),
        ("mod a { pub(super) struct A; } use self::a::A;", &[]),
        ("mod a { use super::*; } use self::a::A;", &["a", "mod"]),
        ("mod a { use super::B; } mod b { use super::a::A; } pub use b::B;", &["a", "b", "mod"]),
        (
            "mod a { use super::Parser; impl Parser { pub(super) fn a() {} } } fn f(a: Parser) { Parser::a() }",
            &[],
        ),
    ];
    for (source, expected) in cases {
        let mut imports = Imports::default();
        imports.scan(source.parse().unwrap(), &segments("top"), &[]);
        assert_eq!(tangled(imports.within(&segments("top"))), expected, "{source}");
    }
}

#[test]
fn every_way_to_write_an_import_is_seen() {
    let source = r#"
        use crate::{trusted::base::{bits, aig}, engine};
        use super::super::sat::Solver;
        /// [`crate::explain`]
        pub(crate) fn f(x: crate::solve::Aim) { assert!(varisat::Solver::new(), "crate::api"); }
        mod inner { use super::super::super::monitor::*; }
        #[cfg(test)]
        mod tests { use crate::cli; }
    "#;
    let mut imports = Imports::default();
    imports.scan(source.parse().unwrap(), &["log".into(), "atoms".into()], &[]);
    assert!(imports.parts["log"].iter().eq([
        "engine",
        "monitor",
        "sat",
        "solve",
        "trusted::base",
        "varisat"
    ]));
}
