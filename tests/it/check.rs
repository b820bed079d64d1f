//! `gidlp check` and `gidlp explain`.

use serde_json::Value;

use crate::support::Project;

const UNUSED: &str = "start(s)\ns -> \"a\"\nt -> \"b\"\n";

/// `file:line:column severity code` for each diagnostic.
fn found(project: &Project, args: &[&str], status: i32) -> Vec<String> {
    let run = project.run(&[&["check", "--message-format=json"], args].concat()).expect(status);
    let describe = |line: &str| {
        let it: Value = serde_json::from_str(line).unwrap();
        let [file, severity, code] =
            ["file", "severity", "code"].map(|key| it[key].as_str().unwrap());
        format!("{}:{}:{} {severity} {code}", file.replace('\\', "/"), it["line"], it["column"])
    };
    run.stdout.lines().map(describe).collect()
}

#[test]
fn every_format_shows_the_same_findings() {
    let grammar = "start(s)\rs -> 語, `50%{0}`\rs -> 語 語\r語 -> \"go\"\r";
    let project = Project::new().file("a b,c.gidlp", grammar);
    for format in ["human", "short", "json", "github"] {
        project
            .run(&["check", ".", "--message-format", format])
            .expect(1)
            .snapshot("check", format);
    }
    let run = project.run(&["check", ".", "--message-format", "sarif"]).expect(1);
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(log["runs"][0]["columnKind"], "unicodeCodePoints");
    assert_eq!(log["runs"][0]["tool"]["driver"]["rules"][0]["id"], "syntax");
    crate::support::snapshot("check", "sarif-results", &format!("{:#}", log["runs"][0]["results"]));
}

#[test]
fn common_mistakes_have_messages_of_their_own() {
    for (name, statement) in [
        ("greater-than", "s -> a, b; a > b"),
        ("bar-between-bodies", "s -> a, b | b"),
        ("label-on-the-mother", "s_0 -> a, b"),
        ("invisible-character", "s -> a,\u{200B} b"),
        ("unclosed-bracket", "s -> [a, b"),
        ("unclosed-quote", "s -> a, b, \"c"),
        ("comma-for-semicolon", "s -> a, b, 1 < 2"),
        ("unfinished-constraint", "s -> a, b; 1 <"),
    ] {
        let grammar = format!("start(s)\n{statement}\na -> \"a\"\nb -> \"b\"\n");
        let run = Project::new().file("g.gidlp", grammar).run(&["check", "g.gidlp"]).expect(1);
        crate::support::snapshot("check/mistakes", name, &run.stderr);
    }
}

#[test]
fn a_part_is_checked_within_its_grammars_and_reported_once() {
    let project = Project::new()
        .file("a.gidlp", "start(s)\ninclude \"parts/words.gidlp\"\n")
        .file("b/b.gidlp", "start(s)\ninclude \"../parts/words.gidlp\"\n")
        .file("parts/words.gidlp", "s -> \"a\"\nt -> \"b\"\n");
    let expected = ["parts/words.gidlp:2:1 warning unused-category"];
    assert_eq!(found(&project, &["."], 0), expected);
    assert_eq!(found(&project, &["parts/words.gidlp", "b/b.gidlp"], 0), expected);
    assert_eq!(found(&project, &["parts"], 1), ["parts/words.gidlp:1:1 error missing-start"]);
    assert!(project.run(&["check", "."]).stderr.ends_with("Checked 2 grammars: 1 warning.\n"));
}

#[test]
fn what_cannot_be_checked_is_status_2() {
    let project =
        Project::new().file("empty/x.txt", "").file("a.gidlp", "\0\0x").file("b.gidlp", UNUSED);
    assert!(project.run(&["check", "empty"]).expect(2).stderr.contains("no .gidlp file in empty"));
    assert!(
        project.run(&["check", "gone.gidlp"]).expect(2).stderr.contains("cannot read gone.gidlp")
    );
    assert_eq!(found(&project, &["."], 2), ["b.gidlp:3:1 warning unused-category"]);
}

#[test]
fn a_suite_is_not_taken_for_a_grammar() {
    let project =
        Project::new().file("g.gidlp", "start(s)\ns -> \"a\"\n").file("g.test", "* a  a\n");
    for command in ["check", "fmt"] {
        let stderr = project.run(&[command, "g.gidlp", "g.test"]).expect(0).stderr;
        assert!(stderr.contains("g.test is a suite"), "{stderr}");
    }
    project.run(&["check", "g.test"]).expect(2);
}

#[test]
fn flags_raise_and_silence_warnings() {
    let project = Project::new().file("g.gidlp", UNUSED);
    let denied = ["g.gidlp:3:1 error unused-category"];
    assert_eq!(found(&project, &[".", "--deny", "warnings"], 1), denied);
    assert_eq!(found(&project, &[".", "--allow=warnings", "--deny=unused-category"], 1), denied);
    assert!(found(&project, &[".", "--allow=unused-category", "--deny=warnings"], 0).is_empty());
    assert_eq!(found(&project, &[".", "--deny", "duplicate-rule,limit"], 0).len(), 1);
    assert!(
        project.run(&["check", ".", "--allow", "syntax"]).expect(2).stderr.contains("is an error")
    );
    let misspelt = project.run(&["check", ".", "--deny", "unused-categroy"]).expect(2);
    assert!(misspelt.stderr.contains("did you mean `unused-category`?"));
    project.write("g.gidlp", UNUSED.replace("t ->", "@allow(unused-category)\nt ->"));
    assert!(found(&project, &[".", "--deny", "warnings"], 0).is_empty());
}

#[test]
fn only_the_human_form_cuts_a_flood_short() {
    let entries: String = (0..40).map(|n| format!("c{n} -> \"w\"\n")).collect();
    let project = Project::new().file("g.gidlp", format!("start(s)\ns -> \"a\"\n{entries}"));
    let human = project.run(&["check", "."]).stderr;
    assert_eq!(human.matches("warning[").count(), 25);
    assert!(human.contains("15 more of `unused-category`") && human.ends_with("40 warnings.\n"));
    assert_eq!(project.run(&["check", ".", "--message-format=short"]).stderr.lines().count(), 40);
}

#[test]
fn fix_changes_no_other_byte() {
    let before = "start(s)\r\ns  ->\tn,n  # Bücher \r\ns -> n,n\r\nn -> \"ä\"|\"b\" | \"ä\" | \"b\"\r\nn -> n n";
    let after = "start(s)\r\ns  ->\tn,n  # Bücher \r\nn -> \"ä\"|\"b\"\r\nn -> n n";
    let savings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{}", text.replace('\n', "")).into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for save in savings {
        let project = Project::new().file("g.gidlp", save(before));
        let left = found(&project, &[".", "--fix", "--allow=legacy-encoding"], 1);
        assert_eq!(left, ["g.gidlp:4:6 error missing-comma"]);
        assert_eq!(std::fs::read(project.path("g.gidlp")).unwrap(), save(after));
    }
}

#[test]
fn fix_follows_includes_and_leaves_guesses_alone() {
    let main = "start(s)\ninclude \"part.gidlp\"\ns -> nuon\nnp -> \"it\" # a copy\n";
    let project = Project::new()
        .file("g.gidlp", main)
        .file("part.gidlp", "s -> nр, [nр]\nnp -> \"it\"\nnoun -> \"dog\"\n");
    let run = project.run(&["check", "--fix", "g.gidlp"]).expect(0);
    assert!(run.stderr.starts_with("note: made 1 repair in part.gidlp\n"), "{}", run.stderr);
    assert_eq!(project.read("part.gidlp"), "s -> np, [np]\nnp -> \"it\"\nnoun -> \"dog\"\n");
    assert_eq!(project.read("g.gidlp"), main);
}

#[test]
fn stats_are_notes_that_deny_leaves_alone() {
    let project =
        Project::new().file("g.gidlp", "start(s)\ns -> x, x\nx -> \"a\", x\nx -> \"a\"\n");
    project
        .run(&["check", ".", "--stats", "--deny", "warnings"])
        .expect(0)
        .snapshot("check", "stats");
}

#[test]
fn colour_comes_only_when_asked_for() {
    let project = Project::new().file("g.gidlp", UNUSED);
    assert!(!project.run(&["check", "."]).stderr.contains('\u{1B}'));
    let colored = project.run(&["check", ".", "--color", "always"]).stderr;
    assert!(colored.contains("\u{1B}[33m") && colored.contains("g.gidlp:3:1"));
}

#[test]
fn a_closed_pipe_does_not_hide_errors() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let project = Project::new().file("g.gidlp", "s ->");
    let output =
        project.command(&["check", ".", "--message-format=json"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn explain_shows_one_code_or_lists_all() {
    let project = Project::new();
    project.run(&["explain", "missing-comma"]).expect(0).snapshot("check", "explain");
    assert_eq!(
        project.run(&["explain"]).expect(0).stdout.lines().count(),
        gidlp::Code::all().count()
    );
    let other = project.run(&["explain", "unknown-list"]).expect(0).stdout;
    assert!(other.starts_with("error[unknown-list]: A parse came to"), "{other}");
    assert!(
        project.run(&["explain", "missing_comma"]).expect(2).stderr.contains("`missing-comma`?")
    );
}

#[test]
fn the_library_gives_labels_to_miette() {
    let project = Project::new().file("g.gidlp", UNUSED);
    let diagnostics = gidlp::check(project.path("g.gidlp")).unwrap();
    assert_eq!((diagnostics[0].severity(), diagnostics[0].line()), (gidlp::Severity::Warning, 3));
    let diagnostic: &dyn miette::Diagnostic = &diagnostics[0];
    let label = diagnostic.labels().unwrap().next().unwrap();
    let source = diagnostic.source_code().unwrap().read_span(label.inner(), 0, 0).unwrap();
    assert_eq!(source.data(), b"t");
}
