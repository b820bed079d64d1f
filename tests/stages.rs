//! A folder of `src` uses only the stages before it.
//!
//! The command is a crate of its own, so the compiler holds it to the public API.

use std::fs;

use regex::Regex;

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
const STAGES: [&str; 7] = ["base", "grammar", "compile", "parse", "tools", "render", "api"];

/// The first name after each `crate::` in `source`, outside comments and tests.
fn used_names(source: &str) -> Vec<String> {
    let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = String::from_iter(product.lines().filter(|line| !line.trim().starts_with("//")));
    let paths = Regex::new(r"\bcrate::(\{[^;]*\}|\w+)").unwrap();
    let heads = Regex::new(r"(?:^|[{,])\s*(\w+)").unwrap();
    let paths = paths.captures_iter(&code).map(|path| path.get(1).unwrap().as_str());
    paths.flat_map(|path| heads.captures_iter(path).map(|head| head[1].to_owned())).collect()
}

/// Each use in `folder` of a name that `is_allowed` refuses.
fn breaches(folder: &str, is_allowed: impl Fn(&str) -> bool) -> Vec<String> {
    let files = gidlp::find_files(&[format!("{SOURCE}/{folder}")], "rs").unwrap();
    assert!(!files.is_empty());
    let mut found = Vec::new();
    for file in
        files.iter().filter(|file| !file.ends_with("tests.rs") && !file.ends_with("testing.rs"))
    {
        let source = fs::read_to_string(file).unwrap().replace('\r', "");
        let refused = used_names(&source).into_iter().filter(|name| !is_allowed(name));
        found.extend(refused.map(|name| format!("{} uses crate::{name}", file.display())));
    }
    found
}

#[test]
fn a_stage_uses_only_those_before_it() {
    let stage = |(place, folder): (usize, &&str)| {
        breaches(folder, |name| STAGES[..=place].contains(&name) || *folder == "api")
    };
    assert_eq!(Vec::from_iter(STAGES.iter().enumerate().flat_map(stage)), [""; 0]);
}

#[test]
fn every_folder_is_a_stage_or_a_client() {
    for entry in fs::read_dir(SOURCE).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let is_known =
            STAGES.contains(&&*name) || ["bin", "lsp", "lib.rs", "fuzzing.rs"].contains(&&*name);
        assert!(
            is_known || name.starts_with('.'),
            "src/{name} has no place in the order of the stages"
        );
    }
}

#[test]
fn uses_are_seen_in_every_form() {
    let source =
        "use crate::{\n  Grammar,\n  tools::why,\n};\n// crate::api\nfn f() { crate::render::g() }";
    assert_eq!(used_names(source), ["Grammar", "tools", "render"]);
}
