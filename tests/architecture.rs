//! The rules of docs/architecture.md, checked on the source text.

use std::fs;
use std::path::{Path, PathBuf};

/// Each may import only those before it.
const LAYERS: [&str; 10] =
    ["problem", "schedule", "solver", "planning", "formats", "embed", "store", "jobs", "http", "cli"];

fn source_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| rust_files(&entry.unwrap().path())).collect()
    } else {
        Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then(|| path.to_owned()))
    }
}

/// A top-level module's files, each with its text but for comment lines.
fn code_of(module: &str) -> Vec<(PathBuf, String)> {
    let mut files = rust_files(&source_root().join(module));
    files.extend(Some(source_root().join(format!("{module}.rs"))).filter(|file| file.exists()));
    assert!(!files.is_empty(), "there is no module {module}");
    let code = |file: &Path| {
        let text = fs::read_to_string(file).unwrap();
        text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
    };
    files.into_iter().map(|file| (file.clone(), code(&file))).collect()
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The names that directly follow `prefix`, also within a group such as `crate::{a, b::c}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let first_name = |text: &'a str| text.trim_start().split(|character| !is_in_name(character)).next().unwrap();
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        if !rest.starts_with('{') {
            names.push(first_name(rest));
            continue;
        }
        let mut depth = 0;
        for (place, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => names.push(first_name(&rest[place + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn grouped_imports_are_read() {
    let code = "use crate::a::x; use crate::{b::{y, z},\n c,\n}; crate::d()";
    assert_eq!(names_after("crate::", code), ["a", "b", "c", "d"]);
}

#[test]
fn every_top_level_module_has_a_layer() {
    for entry in fs::read_dir(source_root()).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(rust_files(&path).is_empty() || ["lib", "main"].contains(&name) || LAYERS.contains(&name), "{name}");
    }
}

#[test]
fn imports_run_one_way() {
    for (height, layer) in LAYERS.iter().enumerate() {
        for (file, code) in code_of(layer) {
            let depth =
                file.strip_prefix(source_root()).unwrap().iter().count() - usize::from(file.ends_with("mod.rs"));
            let by_super = names_after(&"super::".repeat(depth), &code).into_iter().filter(|it| LAYERS.contains(it));
            for name in names_after("crate::", &code).into_iter().chain(by_super) {
                assert!(LAYERS[..=height].contains(&name), "{} imports {name}", file.display());
            }
        }
    }
}

#[test]
fn the_solver_knows_no_input_output_async_ids_or_dates() {
    let forbidden = [
        "async",
        "await",
        "tokio",
        "sqlx",
        "serde",
        "serde_json",
        "jiff",
        "SystemTime",
        "tracing",
        "println",
        "eprintln",
    ];
    for (file, code) in code_of("solver").into_iter().chain(code_of("problem/instance")) {
        let file = file.display();
        for word in code.split(|character| !is_in_name(character)) {
            assert!(!forbidden.contains(&word), "{file} uses {word}");
        }
        for name in names_after("std::", &code) {
            assert!(!["env", "fs", "io", "net", "path", "process"].contains(&name), "{file} uses std::{name}");
        }
        // Ids and dates live in the rest of `problem`, and in `schedule`.
        assert!(names_after("crate::", &code).iter().all(|name| ["problem", "solver"].contains(name)), "{file}");
        assert!(names_after("crate::problem::", &code).iter().all(|&name| name == "instance"), "{file}");
    }
}
