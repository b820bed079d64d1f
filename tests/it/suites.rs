//! `gidlp test`.

use crate::support::{Project, snapshot};

const GRAMMAR: &str = r#"start(s)
s -> np, v; 1 < 2
s -> np, v, adv
np -> "dogs" | "cats"
v -> "bark"
adv -> "<loudly>"
"#;

fn project(suite: &str) -> Project {
    Project::new().file("en/g.gidlp", GRAMMAR).file("en/g.test", suite)
}

#[test]
fn a_suite_that_holds_passes() {
    let run = project("dogs bark\n* bark dogs # order\n\n1 : bark <loudly> cats\n")
        .run(&["test"])
        .expect(0);
    assert_eq!(run.stdout, "ok     en/g.test: 3 passed, 0 failed\n\n3 passed, 0 failed\n");
    assert_eq!(run.stderr, "");
}

#[test]
fn each_failure_is_reported_at_its_line() {
    let project =
        project("# wrong\n* dogs bark\n2: cats bark <loudly>\ncats bakr\ndogs bark\n* dgos bark\n");
    project.run(&["test", "--junit", "out/junit.xml"]).expect(1).snapshot("suites", "failures");
    snapshot("suites", "junit", &project.read("out/junit.xml"));
}

#[test]
fn a_wrong_count_says_where_the_parses_differ() {
    let grammar = "start(n)\nn => n n\nn -> \"red\" | \"wine\" | \"glass\"\n";
    let project = Project::new().file("g.gidlp", grammar).file("g.test", "1: red wine glass\n");
    project.run(&["test"]).expect(1).snapshot("suites", "contrast");
}

#[test]
fn a_missing_parse_comes_with_a_reason() {
    let run = project("bark dogs\n").run(&["test", "en/g.test"]).expect(1);
    assert!(
        run.stdout.starts_with("FAIL en/g.test:1: expected a parse, found none"),
        "{}",
        run.stdout
    );
    assert!(run.stdout.contains("[no-parse]"), "{}", run.stdout);
}

#[test]
fn what_cannot_be_run_is_an_error_and_the_rest_still_runs() {
    let project = project("dogs bark\ntwo: dogs bark\n")
        .file("alone.test", "a\n")
        .file("broken.gidlp", "start(s)\ns -> a b\n")
        .file("broken.test", "a\n");
    project.run(&["test"]).expect(2).snapshot("suites", "errors");
}

#[test]
fn a_limit_is_an_error_even_for_a_starred_sentence() {
    let run = project("* bark <loudly> cats\n").run(&["test", "--max-edges", "1"]).expect(2);
    assert!(run.stdout.ends_with("0 passed, 0 failed, 1 error\n"), "{}", run.stdout);
}

#[test]
fn one_reason_for_stopping_is_given_once() {
    let grammar =
        "start(s)\ns -> ..?list, v[takes: ?list]\nv[takes: <>] -> \"rains\" | \"snows\"\n";
    let project = Project::new().file("g.gidlp", grammar).file("g.test", "rains\nsnows\n");
    let stderr = project.run(&["test"]).expect(2).stderr;
    let times =
        ["the parse was stopped", "[unknown-list]"].map(|text| stderr.matches(text).count());
    assert_eq!(times, [2, 1], "{stderr}");
}

#[test]
fn nothing_to_test_is_a_failure() {
    for project in [Project::new(), Project::new().file("g.gidlp", GRAMMAR), project("# none\n")] {
        assert!(project.run(&["test"]).expect(1).stderr.contains("nothing to test"));
    }
    assert!(
        Project::new().run(&["test", "absent"]).expect(2).stderr.contains("cannot read absent")
    );
}

#[test]
fn coverage_lists_what_no_parse_used() {
    project("dogs bark\n* bark cats\n")
        .run(&["test", "--coverage"])
        .expect(0)
        .snapshot("suites", "coverage");
}

#[test]
fn a_snapshot_fails_only_when_the_compiled_form_changes() {
    let project = project("dogs bark\n");
    assert!(project.run(&["test", "--update"]).expect(0).stdout.contains("snapshot written"));
    let name = "snapshots/en/g.gidlp.snap";
    let stored = project.read(name);
    assert_eq!(stored, project.run(&["compile", "en/g.gidlp"]).stdout);

    project.write(name, stored.replace('\n', "\r\n"));
    project.write("en/g.gidlp", format!("# a comment\n{GRAMMAR}"));
    assert!(project.run(&["test"]).expect(0).stdout.contains("snapshot matches"));

    project.write("en/g.gidlp", GRAMMAR.replace("1 < 2", "1 << 2"));
    project.run(&["test"]).expect(1).snapshot("suites", "changed_snapshot");
    project.run(&["test", "--update"]).expect(0);
    project.run(&["test"]).expect(0);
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
    let mut inside = project.command(&["test", "--snapshots", "../kept"]);
    let output = inside.current_dir(project.path("en")).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("snapshot matches"));
}

#[test]
fn a_snapshot_that_was_made_from_another_folder_is_pointed_out() {
    let project = project("dogs bark\n");
    project.run(&["test", "--update", "--snapshots", "en/snapshots"]).expect(0);
    let stderr = project.run(&["test"]).expect(0).stderr;
    assert!(stderr.contains("not compared without `--snapshots en/snapshots`"), "{stderr}");
}

#[test]
fn a_word_that_only_parse_would_find_is_explained() {
    let run = project("Dogs bark.\n").run(&["test"]).expect(1);
    assert_eq!(run.stdout.matches("case and punctuation count").count(), 2, "{}", run.stdout);
}

#[test]
fn update_spares_included_parts_and_the_snapshots_of_broken_grammars() {
    let project = Project::new()
        .file("g.gidlp", "start(s)\ninclude \"words.gidlp\"\n")
        .file("words.gidlp", "s -> \"a\"\n");
    project.run(&["test", "--update"]).expect(0);
    assert!(!project.path("snapshots/words.gidlp.snap").exists());
    let stored = project.read("snapshots/g.gidlp.snap");
    project.write("words.gidlp", "s -> a b\n");
    project.run(&["test", "--update"]).expect(2);
    assert_eq!(project.read("snapshots/g.gidlp.snap"), stored);
}
