//! `gidlp fmt`.

use std::fs;

use crate::support::Project;

const UNTIDY: &str = "start( s )\n\n\n  s->np,vp;1<2 # order\nnp->\"Jörg\"|\"Åsa\"\nvp→'läuft'";
const TIDY: &str =
    "start(s)\n\ns -> np, vp; 1 < 2  # order\nnp -> \"Jörg\" | \"Åsa\"\nvp → 'läuft'\n";

#[test]
fn a_folder_is_formatted_in_place() {
    let project = Project::new().file("a/g.gidlp", UNTIDY).file("a/notes.txt", UNTIDY);
    let run = project.run(&["fmt", "."]).expect(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
    assert_eq!(project.read("a/g.gidlp"), TIDY);
    assert_eq!(project.read("a/notes.txt"), UNTIDY);
}

#[test]
fn check_names_the_first_untidy_line_and_changes_nothing() {
    let untidy = TIDY.replace("np ->", "np->");
    let project = Project::new().file("bad.gidlp", &untidy).file("good.gidlp", TIDY);
    assert_eq!(
        project.run(&["fmt", "--check", "."]).expect(1).stdout,
        "bad.gidlp:4: not formatted\n"
    );
    assert_eq!(project.read("bad.gidlp"), untidy);
    project.run(&["fmt", "--check", "good.gidlp"]).expect(0);
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_and_the_others_are_formatted() {
    let broken = "start( s )\ns->np vp\n";
    let project = Project::new().file("a.gidlp", broken).file("b.gidlp", UNTIDY);
    project.run(&["fmt", "a.gidlp", "b.gidlp"]).expect(2).snapshot("fmt", "syntax_error");
    assert_eq!(project.read("a.gidlp"), broken);
    assert_eq!(project.read("b.gidlp"), TIDY);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('→', "->").chars().map(|c| c as u8).collect(),
    ];
    for save in savers {
        let project = Project::new().file("g.gidlp", save(UNTIDY));
        project.run(&["fmt", "g.gidlp"]).expect(0);
        assert_eq!(fs::read(project.path("g.gidlp")).unwrap(), save(TIDY));
    }
}

#[test]
fn stdin_is_formatted_to_stdout() {
    assert_eq!(Project::new().run_with_input(&["fmt", "-"], UNTIDY).expect(0).stdout, TIDY);
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    let run = Project::new().file("g.gidlp", b"PK\x03\x04\0\0").run(&["fmt", "g.gidlp"]).expect(2);
    assert!(run.stderr.contains("cannot read g.gidlp: it is a zip archive"), "{}", run.stderr);
}
