//! Snapshots under `gidlp test`, and `gidlp diff`.

use std::fs;

use crate::suites::{GRAMMAR, project};
use crate::support::{Project, Run, repository};

const STRICT: [&str; 3] = ["test", "--deny", "warnings"];
const SNAPSHOT: &str = "snapshots/en/g.gidlp.snap";

fn with_snapshot() -> Project {
    let project = project("dogs bark\n").file(".git/HEAD", "");
    assert!(project.run(&["test", "--update"]).expect(0).stdout.contains("snapshot written"));
    project
}

fn run_in(project: &Project, folder: &str, args: &[&str]) -> Run {
    project.command(args).current_dir(project.path(folder)).output().unwrap().into()
}

#[test]
fn a_snapshot_fails_only_when_the_grammar_changes() {
    let project = with_snapshot();
    let stored = project.read(SNAPSHOT);
    assert_eq!(stored, project.run(&["compile", "en/g.gidlp"]).stdout);

    project.write(SNAPSHOT, stored.replace('\n', "\r\n").replace("# yield", "# words"));
    project.write(
        "en/g.gidlp",
        format!("# a comment\n{}", GRAMMAR.replace("np, v, adv", "adv, v, np")),
    );
    assert!(project.run(&STRICT).expect(0).stdout.contains("1 snapshot compared"));

    project.write("en/g.gidlp", GRAMMAR.replace("1 < 2", "1 << 2"));
    project.run(&["test"]).expect(1).snapshot("suites", "changed_snapshot");
    project.run(&["test", "--update"]).expect(0);
    project.run(&STRICT).expect(0);
}

#[test]
fn a_damaged_snapshot_fails() {
    let project = with_snapshot();
    for damaged in [String::new(), format!("<<<<<<< HEAD\n{}", project.read(SNAPSHOT))] {
        project.write(SNAPSHOT, damaged);
        assert!(project.run(&["test"]).expect(1).stdout.contains("is damaged"));
    }
}

#[test]
fn a_snapshot_is_found_however_the_path_is_spelled() {
    let project = project("dogs bark\n").file("de/g.gidlp", "start(s)\ns -> \"ja\"\n");
    project.run(&["test", "--update", "--snapshots", "new/../kept"]).expect(0);
    assert_ne!(project.read("kept/de/g.gidlp.snap"), project.read("kept/en/g.gidlp.snap"));
    let absolute = project.path("en/g.gidlp");
    for path in ["en", "./de/../en/g.test", "de", absolute.to_str().unwrap()] {
        let run = project.run(&["test", path, "--snapshots", "./kept/"]).expect(0);
        assert!(run.stdout.contains("snapshot matches"), "{path}");
    }
}

#[test]
fn snapshots_are_found_and_written_from_any_folder() {
    let project = with_snapshot().file("de/g.gidlp", "start(s)\ns -> \"ja\"\n");
    run_in(&project, "de", &["test", "--update"]).expect(0);
    assert!(project.path("snapshots/de/g.gidlp.snap").exists());
    project.write("en/g.gidlp", GRAMMAR.replace("cats", "rats"));
    for (folder, path) in [("en", "."), ("de", "../en"), ("", "en/g.test")] {
        assert!(
            run_in(&project, folder, &["test", path]).expect(1).stdout.contains("snapshot differs")
        );
    }
}

#[test]
fn a_snapshot_that_was_written_from_a_subfolder_is_compared() {
    let project = project("dogs bark\n");
    run_in(&project, "en", &["test", "--update"]).expect(0);
    assert!(project.run(&STRICT).expect(0).stdout.contains("1 snapshot compared"));
    fs::rename(project.path("en/g.gidlp"), project.path("g.gidlp")).unwrap();
    assert!(project.run(&["test"]).stderr.contains("[orphan-snapshot]"));
}

#[test]
fn a_renamed_grammar_misses_its_snapshot_and_leaves_an_orphan() {
    let project =
        with_snapshot().file("snapshots/t__glob@x.gidlp.snap", "---\nsource: t.rs\n---\n");
    project.run(&STRICT).expect(0);
    fs::rename(project.path("en"), project.path("english")).unwrap();
    project.run(&STRICT).expect(1).snapshot("suites", "renamed");
    project.run(&["test", "--update"]).expect(0);
    project.run(&STRICT).expect(1);
    // It is no snapshot for that path.
    project.run(&["test", "english", "--deny", "warnings"]).expect(0);
}

#[test]
fn a_grammar_with_neither_suite_nor_snapshot_is_pointed_out() {
    let project = with_snapshot().file("part.gidlp", "s -> \"a\"\n");
    project.run(&STRICT).expect(0);
    project.write("new.gidlp", "start(s)\ninclude \"part.gidlp\"\n");
    assert!(project.run(&STRICT).expect(1).stderr.contains("new.gidlp has no snapshot"));
}

#[test]
fn update_spares_the_snapshot_of_a_grammar_that_is_broken_or_fails_its_suite() {
    let project = with_snapshot();
    let stored = project.read(SNAPSHOT);
    project.write("en/g.gidlp", GRAMMAR.replace("1 < 2", "2 < 1"));
    assert!(project.run(&["test", "--update"]).expect(1).stdout.contains("snapshot not updated"));
    project.write("en/g.gidlp", "start(s)\ns -> a b\n");
    project.run(&["test", "--update"]).expect(2);
    assert_eq!(project.read(SNAPSHOT), stored);
}

#[test]
fn the_grammars_suites_and_snapshots_of_the_first_release_still_pass() {
    let folder = repository("tests/fixtures/first-release");
    let run = Project::new().command(&STRICT).current_dir(folder).output().unwrap();
    assert!(Run::from(run).expect(0).stdout.contains("\n25 snapshots compared\n"));
}

#[test]
fn the_grammars_suites_and_snapshots_of_the_second_release_still_pass() {
    let folder = repository("tests/fixtures/second-release");
    let run = Project::new().command(&["test"]).current_dir(folder).output().unwrap();
    assert!(Run::from(run).expect(0).stdout.contains("\n5 snapshots compared\n"));
}

#[test]
fn a_snapshot_that_lacks_a_constraint_on_tags_fails_and_says_so() {
    let rules = "start(s)\ntype n, pron < nominal\ns -> nominal, v\npron -> \"it\"\nv -> \"is\"\n";
    let project = Project::new().file("snapshots/g.gidlp.snap", rules);
    for (constraint, only_tags) in [("n < v", true), ("pron < v", false)] {
        project.write("g.gidlp", format!("{rules}{constraint}\n"));
        let run = project.run(&["test"]).expect(1);
        assert_eq!(run.stdout.contains("only tagged input can tell the two apart"), only_tags);
    }
}

#[cfg(unix)]
#[test]
fn the_pre_commit_hook_fails_on_a_snapshot_that_was_never_added() {
    let hooks = fs::read_to_string(repository(".pre-commit-hooks.yaml")).unwrap();
    let mut entries = hooks.lines().filter_map(|line| line.strip_prefix("  entry: "));
    let entry = entries.find(|entry| entry.contains("gidlp test")).unwrap();
    let project = project("dogs bark\n");
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_gidlp"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let shell = |script: &str| {
        let mut command = std::process::Command::new("sh");
        command.args(["-ec", script]).current_dir(project.path("")).env_clear().env("PATH", &path);
        Run::from(command.output().unwrap())
    };
    shell("git init --quiet; git add .; gidlp test --update").expect(0);
    let hook = format!("{entry} --deny warnings");
    assert!(shell(&hook).expect(1).stderr.contains("has no snapshot"));
    shell(&format!("git add .; {hook}")).expect(0);
}

#[test]
fn diff_says_which_sentences_a_limit_kept_it_from_comparing() {
    let grammar = "start(s)\ns -> \"a\"; means {(\\P.P(P))(\\P.P(P))}\n";
    let project = Project::new().file("g.gidlp", grammar).file("in.txt", "a\n");
    let run = project.run(&["diff", "g.gidlp", "g.gidlp", "--input", "in.txt"]).expect(2);
    assert!(run.stderr.contains("line 1 was not compared: this meaning has no normal form"));
}

#[test]
fn the_grammars_that_the_second_release_stored_as_bytes_still_open() {
    let open = |name: &str| {
        let path = repository(&format!("tests/fixtures/second-release/{name}.bytes"));
        gidlp::Grammar::from_bytes(&fs::read(path).unwrap()).unwrap()
    };
    let count = |name, sentence| open(name).parse(sentence).unwrap().count().to_string();
    assert_eq!((open("text").name(), &*count("text", "a a a a")), ("toy", "15"));

    let grammar = open("files");
    let best = grammar.parse("videt parva Bäram puella").unwrap().try_trees().next();
    let best = best.unwrap().unwrap();
    let expected = "(s (v 0=videt) (np (adj 1=parva) (n 3=puella)) (np (n 2=Bäram)))";
    assert_eq!(best.to_string(), expected);
    assert_eq!(gidlp::format_weight(best.log_weight()), "0.5");

    assert_eq!(["parva puella", "puella videt"].map(|it| count("overrides", it)), ["1", "0"]);
    assert!(open("overrides").compiled_text().contains("gaps 0"));
}

#[test]
fn diff_lists_the_sentences_that_changed() {
    let new = GRAMMAR.replace("1 < 2", "2 < 1") + "s -> np, adv, v; 1 < 2\nv -> \"sleep\"\n";
    let sentences = "dogs bark\nbark dogs\n\ncats <loudly> bark\nbark <loudly> cats\n";
    let project = project("").file("new.gidlp", new).file("in.txt", sentences);
    project
        .run(&["diff", "en/g.gidlp", "new.gidlp", "--input", "in.txt"])
        .expect(1)
        .snapshot("suites", "diff");
    project.run(&["diff", "new.gidlp", "new.gidlp", "--input", "in.txt"]).expect(0);
    project
        .run(&["diff", "new.gidlp", "new.gidlp", "--input", "in.txt", "--max-edges", "1"])
        .expect(2);
}

#[test]
fn diff_shows_a_best_tree_that_changed() {
    let grammar = |order| format!("start(s)\ns -> a, b; {order}\na -> \"x\"\nb -> \"x\"\n");
    let project =
        Project::new().file("1.gidlp", grammar("1 < 2")).file("2.gidlp", grammar("2 < 1"));
    let run = project
        .file("in.test", "1: x x\n")
        .run(&["diff", "1.gidlp", "2.gidlp", "--input", "in.test"]);
    assert!(run.expect(1).stdout.contains("  - (s (a 0=x) (b 1=x))\n  + (s (b 0=x) (a 1=x))\n"));
}
