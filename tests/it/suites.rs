//! `gidlp test`.

use crate::support::{Project, snapshot};

pub const GRAMMAR: &str = r#"start(s)
s -> np, v; 1 < 2
s -> np, v, adv
np -> "dogs" | "cats"
v -> "bark"
adv -> "<loudly>"
"#;

pub fn project(suite: &str) -> Project {
    Project::new().file("en/g.gidlp", GRAMMAR).file("en/g.test", suite)
}

#[test]
fn a_suite_that_holds_passes() {
    let run = project("dogs bark\n* bark dogs # order\n\n1 : bark <loudly> cats\n")
        .run(&["test"])
        .expect(0);
    assert_eq!(
        run.stdout,
        "ok     en/g.test: 3 passed, 0 failed\n\n0 snapshots compared\n3 passed, 0 failed\n"
    );
    assert!(
        run.stderr.starts_with("warning[missing-snapshot]: en/g.gidlp has no"),
        "{}",
        run.stderr
    );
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
    let grammar = "start(s)\ns -> ..?list, v[takes: ?list]\nv[takes: _] -> \"rains\" | \"snows\"\n";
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
fn coverage_can_leave_out_the_entries() {
    let stdout = project("dogs bark\n").run(&["test", "--coverage=rules", "en"]).expect(0).stdout;
    assert!(stdout.contains("coverage: 1 of 2 rules\n") && !stdout.contains("entry"), "{stdout}");
}

#[test]
fn words_are_read_as_parse_reads_them() {
    project("Dogs bark.\n").run(&["test"]).expect(0);
    project("Dogs bark.\n").run(&["test", "--exact"]).expect(1);
    project("* Dogs bark.\n").run(&["test"]).expect(1);
    project("* Dogs bark.\n").run(&["test", "--exact"]).expect(0);
}

#[test]
fn a_line_that_tests_nothing_can_be_denied() {
    let project = project("dogs bark\n* dgos bark\n");
    assert!(project.run(&["test"]).expect(0).stderr.contains("warning[vacuous-test]"));
    assert_eq!(project.run(&["test", "--allow", "warnings"]).expect(0).stderr, "");
    let run = project.run(&["test", "--deny", "vacuous-test", "--junit", "out.xml"]).expect(1);
    assert!(run.stdout.ends_with("2 passed, 0 failed, 1 warning denied\n"), "{}", run.stdout);
    assert!(project.read("out.xml").contains("<failure type=\"vacuous-test\""));
}

#[test]
fn a_machine_format_has_the_failures_and_the_warnings_and_nothing_else() {
    let run =
        project("* dogs bark\n* dgos bark\n").run(&["test", "--message-format", "json"]).expect(1);
    let found = run.stdout.lines().map(|line| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("{} {} {}", json["file"], json["line"], json["code"]).replace('"', "")
    });
    let expected =
        ["en/g.test 1 failed-test", "en/g.test 2 vacuous-test", "en/g.gidlp 1 missing-snapshot"];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert!(run.stderr.ends_with("1 passed, 1 failed\n"), "{}", run.stderr);
}

#[test]
fn quiet_prints_only_what_failed_and_the_totals() {
    let project = project("dogs bark\n").file("h.gidlp", GRAMMAR).file("h.test", "dgos\n");
    let stdout = project.run(&["test", "--quiet"]).expect(1).stdout;
    assert!(!stdout.contains("en/g.test") && stdout.contains("FAILED h.test"), "{stdout}");
}

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_junit_file() {
    let project = project(&"dgos bark\n".repeat(3000));
    let mut child =
        project.command(&["test", "--junit", "out.xml", "-A", "warnings"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
    let xml = project.read("out.xml");
    let names = xml.split("<testcase name=").skip(1).map(|case| case.split(" classname").next());
    assert_eq!(names.collect::<std::collections::HashSet<_>>().len(), 3000);
}

const PREFERRING: &str = r#"start(s)
s -> subject, object, v; 1 < 2 else 0.4
subject -> "Kim" | "Lee"
object -> "Lee" | "Kim" | "him"
v -> "sees"
"#;

#[test]
fn a_suite_can_rank_sentences_and_name_the_best_tree() {
    let suite = "better: Kim sees him > him sees Kim\n\
        best: Kim sees Lee => (s (subject 0=Kim) (v 1=sees) (object 2=Lee))\n\
        better: him sees Kim > Kim sees him\n\
        better: Kim sees him > sees Kim him\n\
        better: Kim sees him > him sees him\n\
        best: Kim sees Lee => (s (object 0=Kim) (v 1=sees) (subject 2=Lee))\n";
    let project = Project::new().file("g.gidlp", PREFERRING).file("g.test", suite);
    project.run(&["test", "-A", "warnings"]).expect(1).snapshot("suites", "weights");
    // A tree that comes first only by a tie is not the best.
    project.write("g.gidlp", PREFERRING.replace("; 1 < 2 else 0.4", ""));
    assert_eq!(project.run(&["test"]).expect(1).stdout.matches("just as heavy").count(), 2);
}

#[test]
fn diff_finds_the_sentences_whose_best_tree_a_weight_has_changed() {
    let project =
        Project::new().file("old.gidlp", PREFERRING).file("in.txt", "Kim sees Lee\nKim sees him\n");
    for (preference, totals) in
        [("2 < 1 else 0.4", "1 changed\n"), ("1 < 2 else 0.5", "0 changed\n")]
    {
        project.write("new.gidlp", PREFERRING.replace("1 < 2 else 0.4", preference));
        let stdout =
            project.run(&["diff", "old.gidlp", "new.gidlp", "--input", "in.txt"]).expect(1).stdout;
        assert!(stdout.ends_with(totals), "{stdout}");
    }
}

/// The output of a suite of one line, which must end with this status.
fn judged(rules: &str, line: &str, status: i32) -> String {
    let project = Project::new().file("g.gidlp", format!("start(s)\n{rules}\n"));
    let run = project.file("g.test", line).run(&["test"]).expect(status);
    run.stdout + &run.stderr
}

#[test]
fn best_sees_a_rival_among_thousands_of_ties_and_never_passes_on_a_part_of_them() {
    let words = "w[num: sg] -> \"a\"\nw[num: pl] -> \"a\"";
    let line = |top: &str, length: usize| {
        let leaves: String = (0..length).map(|position| format!(" (w {position}=a)")).collect();
        format!("best: {}=> (s ({top}{leaves}))", "a ".repeat(length))
    };
    let both = format!("s => left\ns => right\nleft => w+\nright => w+\n{words}");
    for top in ["left", "right"] {
        assert!(judged(&both, &line(top, 11), 1).contains("another tree is just as heavy"));
    }
    let one = format!("s => left\nleft => w+\n{words}");
    judged(&one, &line("left", 11), 0);
    // Fifty readings of three words make 125,000 parses.
    let readings: String = (0..50).map(|n| format!("w[num: n{n}] -> \"a\"\n")).collect();
    let many = format!("s => left\nleft => w w w\n{readings}");
    assert!(judged(&many, &line("left", 3), 2).contains("the rest were not checked"));
}

#[test]
fn parses_with_a_cycle_are_ruled_out_or_said_not_to_be_checked() {
    let entry = "s -> \"a\"; means {a}";
    for (cycle, line, status) in [
        ("s -> s; means {neg($1)}", "* a => {neg(a)}", 2),
        ("s -> s; means {neg($1)}", "a => {neg(a)}", 2),
        ("s -> s; means {neg($1)}", "a => {a}", 0),
        ("s -> s + \"\"; means {neg($1)}", "* a => {neg(a)}", 2),
        ("s -> s, e; means {neg($1)}\ne -> \"\"", "* a => {neg(a)}", 2),
        ("s -> s", "* a => {neg(a)}", 0),
        ("s -> s", "a => {neg(a)}", 1),
        ("s -> s", "best: a => (s 0=a)", 2),
        ("s -> s; weight 0.5", "best: a => (s 0=a)", 0),
    ] {
        let output = judged(&format!("{cycle}\n{entry}"), line, status);
        assert_eq!(output.contains("were not checked"), status == 2, "{cycle}: {line}");
    }
}
