//! A folder of `src` uses only the stages before it, and only `api` uses files and threads.
//!
//! The command is a crate of its own, so the compiler holds it to the public API.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use regex::Regex;

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src");
const STAGES: [&str; 7] = ["base", "grammar", "compile", "parse", "tools", "render", "api"];

/// `source` on one line, without its comments and its tests.
fn product_code(source: &str) -> String {
    let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    Vec::from_iter(product.lines().filter(|line| !line.trim().starts_with("//"))).join(" ")
}

/// The first name after each `crate::` in `source`, outside comments and tests.
fn used_names(source: &str) -> Vec<String> {
    static PATHS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\bcrate::(\{[^;]*\}|\w+)").unwrap());
    static HEADS: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?:^|[{,])\s*(\w+)").unwrap());
    let code = product_code(source);
    let paths = PATHS.captures_iter(&code).map(|path| path.get(1).unwrap().as_str());
    paths.flat_map(|path| HEADS.captures_iter(path).map(|head| head[1].to_owned())).collect()
}

/// What a browser lacks: files, threads, the environment and processes.
const HOST: &str = r"(?x)
    \bstd::(\{[^;]*\b)?(fs|thread|env|process|net)\b
    | \b(tempfile|ignore|rayon)::
    | \.(is_file|is_dir|try_exists|canonicalize|metadata|symlink_metadata|read_dir)\(
    | (path|file|folder)\.exists\(";

/// The clocks of the standard library, which panic in a browser.
const CLOCK: &str = r"\btime::(\{[^;]*\b)?(Instant|SystemTime)\b";

/// The path and the text of each file in `folder` that is not only for tests.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let mut files = gidlp::find_files(&[format!("{SOURCE}/{folder}")], "rs").unwrap();
    assert!(!files.is_empty());
    files.retain(|file| !file.ends_with("tests.rs") && !file.ends_with("testing.rs"));
    let read = |file: &PathBuf| fs::read_to_string(file).unwrap().replace('\r', "");
    files.iter().map(|file| (file.clone(), read(file))).collect()
}

/// Each use in `folder` of a name that `is_allowed` refuses.
fn breaches(folder: &str, is_allowed: impl Fn(&str) -> bool) -> Vec<String> {
    let mut found = Vec::new();
    for (file, source) in sources(folder) {
        let refused = used_names(&source).into_iter().filter(|name| !is_allowed(name));
        found.extend(refused.map(|name| format!("{} uses crate::{name}", file.display())));
    }
    found
}

/// The files of `folders` whose code matches `pattern`.
fn files_with(pattern: &str, folders: impl Iterator<Item = &'static str>) -> Vec<PathBuf> {
    let pattern = Regex::new(pattern).unwrap();
    let all = folders.flat_map(sources);
    all.filter(|(_, source)| pattern.is_match(&product_code(source))).map(|it| it.0).collect()
}

#[test]
fn no_stage_before_the_api_uses_files_or_threads() {
    let stages = STAGES.into_iter().filter(|&stage| stage != "api").chain(["../syntax/src"]);
    let mut found = files_with(HOST, stages);
    found.retain(|file| !file.parent().unwrap().ends_with("tests"));
    assert_eq!(found, [""; 0].map(PathBuf::from));
}

#[test]
fn only_one_file_reads_the_standard_clock() {
    let found = files_with(CLOCK, STAGES.into_iter());
    assert_eq!(found, [PathBuf::from(SOURCE).join("base/clock.rs")]);
}

#[test]
fn the_host_is_seen_in_every_form() {
    let [host, clock] = [HOST, CLOCK].map(|pattern| Regex::new(pattern).unwrap());
    for code in ["use std::{fmt, fs};", "std::thread::scope(f)", "path.is_dir()"] {
        assert!(host.is_match(code), "{code}");
    }
    assert!(clock.is_match("use std::time::{Duration, Instant};"));
    let harmless = "use std::{fmt, io}; use std::time::Duration; word.exists(); clock::Instant";
    assert!(!host.is_match(harmless) && !clock.is_match(harmless));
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
