//! The bundled grammars.

use std::fs;

use crate::support::{Project, Run, repository, snapshot};

fn run(args: &[&str]) -> Run {
    Project::new().command(args).current_dir(repository("")).output().unwrap().into()
}

#[test]
fn the_suites_and_snapshots_hold_under_earley() {
    run(&["test", "grammars"]).expect(0);
}

/// Bottom-up parsing cannot end on `harrison`.
#[test]
fn the_suites_hold_under_head_corner_too() {
    let run = run(&["test", "grammars", "--strategy", "head-corner"]).expect(2);
    let suites = run.stdout.lines().filter(|line| line.contains(".test: "));
    let (passed, others): (Vec<_>, Vec<_>) = suites.partition(|line| line.starts_with("ok"));
    assert!(passed.len() > 50, "{}", run.stdout);
    assert!(matches!(others[..], [only] if only.contains("harrison.test")), "{}", run.stdout);
    assert!(run.stderr.contains("use `--strategy earley`"), "{}", run.stderr);
}

#[test]
fn they_are_formatted_and_have_no_warnings() {
    run(&["check", "--deny", "warnings", "grammars"]).expect(0);
    run(&["fmt", "--check", "grammars"]).expect(0);
}

#[test]
fn the_library_gives_the_compiled_forms_of_the_papers_to_insta() {
    let paths = fs::read_dir(repository("grammars/papers")).unwrap().map(|own| own.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|end| end == "gidlp")) {
        let text = gidlp::Grammar::from_file(&path).unwrap().compiled_text();
        snapshot("compiled", path.file_stem().unwrap().to_str().unwrap(), &text);
    }
}

#[test]
fn the_compiled_form_is_json_too() {
    let run = run(&["compile", "grammars/papers/figure-5-7.gidlp", "--format", "json"]).expect(0);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stdout).unwrap()["version"], 1);
    snapshot("compiled", "json", &run.stdout);
}
