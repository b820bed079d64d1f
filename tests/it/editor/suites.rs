//! Suites in the editor, through the library.

use std::cell::Cell;
use std::rc::Rc;

use gidlp::{Diagnostic, Workspace, interruptible};

const GRAMMAR: &str = r#"start(s)
include "words.gidlp"
s -> n[num: ?n], v[num: ?n]; 1 < 2, means {$2($1)}
n[num: pl] -> stem + "s"
"#;
const WORDS: &str =
    "stem -> \"dog\"; gloss \"hound\", means {dog}\nv[num: pl] -> \"bark\"; means {$0}\n";

fn workspace(suite: &str) -> Workspace {
    let mut workspace = Workspace::new();
    for (path, text) in [("g.gidlp", GRAMMAR), ("words.gidlp", WORDS), ("g.test", suite)] {
        workspace.set_text(path, text);
    }
    workspace
}

fn diagnostics(workspace: &mut Workspace) -> Vec<Diagnostic> {
    workspace.test_diagnostics().remove(std::path::Path::new("g.test")).unwrap()
}

fn codes(workspace: &mut Workspace) -> Vec<String> {
    let show = |it: &Diagnostic| format!("{} {}[{}]", it.line(), it.severity(), it.code());
    diagnostics(workspace).iter().map(show).collect()
}

#[test]
fn each_faulty_line_is_marked_in_the_editors_own_text() {
    let suite = "\u{FEFF}Dogs bark.\r\n# cafe\u{301}\r\n  bark dogs  \r\ntwo: dogs bark\r* cats bark\n\
        dogs bark => {bark(cat)}\nword: dogs\n2: dogs bark";
    let mut workspace = workspace(suite);
    assert!(workspace.diagnostics().iter().all(|(path, all)| all.is_empty() && path != "g.test"));
    let failed = |line| format!("{line} error[failed-test]");
    let vacuous = "5 warning[vacuous-test]".to_owned();
    assert_eq!(codes(&mut workspace), [failed(3), failed(4), vacuous, failed(6), failed(8)]);
    let all = diagnostics(&mut workspace);
    assert_eq!(&suite[all[0].place().unwrap().range()], "bark dogs");
    assert!(
        all[0].marks().any(|(place, _)| (place.path(), place.start().0) == ("g.gidlp".as_ref(), 3))
    );
    assert!(all[3].help().any(|help| help == "found    bark(dog)"), "{}", all[3].to_human(false));
}

#[test]
fn a_suite_follows_the_unsaved_files_of_its_grammar() {
    let mut workspace = workspace("dogs howl");
    assert_eq!(codes(&mut workspace), ["1 error[failed-test]"]);
    workspace.set_text("words.gidlp", &WORDS.replace("bark", "howl"));
    assert_eq!(codes(&mut workspace), [""; 0]);
    workspace.set_text("words.gidlp", "stem -> a b");
    assert_eq!(codes(&mut workspace), ["1 warning[unchecked-test]"]);
    workspace.set_text("words.gidlp", "stem -> \"dog\"\ntable \"v.csv\" as v -> $form");
    workspace.set_text("v.csv", "form\nbark\n");
    assert_eq!(codes(&mut workspace), ["1 error[failed-test]"]);
    workspace.set_text("v.csv", "form\nhowl\n");
    assert_eq!(codes(&mut workspace), [""; 0]);
    workspace.set_text("g.test", "# soon");
    assert_eq!(codes(&mut workspace), ["1 warning[vacuous-test]"]);
    workspace.close("g.gidlp");
    assert_eq!(
        diagnostics(&mut workspace)[0].message(),
        "the suite has no grammar: g.gidlp is missing"
    );
}

#[test]
fn a_sentence_that_takes_too_long_is_no_pass() {
    let mut workspace = workspace(&format!("* {0}\n{0}\n* a", "a ".repeat(40)));
    workspace.set_text("g.gidlp", "start(s)\ns -> s, s\ns -> \"a\"");
    let expected =
        ["1 warning[unchecked-test]", "2 warning[unchecked-test]", "3 error[failed-test]"];
    assert_eq!(codes(&mut workspace), expected);
}

#[test]
fn an_interrupted_run_says_so_and_the_next_goes_on() {
    let mut workspace = workspace("* dogs bark\ndogs bark\nbark dogs");
    let all = ["1 error[failed-test]", "3 error[failed-test]"];
    for allowed in 0.. {
        let asked = Rc::new(Cell::new(0));
        let should_stop = move || asked.replace(asked.get() + 1) >= allowed;
        let found = interruptible(should_stop, || codes(&mut workspace));
        if found == all {
            assert!(allowed > 0);
            break;
        }
        assert!(found.last().unwrap().ends_with("note[unchecked-test]"), "{found:?}");
    }
    // Only a new line is tested after an edit of the suite.
    workspace.set_text("g.test", "\n* dogs bark\ndogs");
    let found = interruptible(|| true, || codes(&mut workspace));
    assert_eq!(found, ["2 error[failed-test]", "3 note[unchecked-test]"]);
}

#[test]
fn a_search_among_very_many_parses_asks_for_an_interrupt_at_each() {
    let sentence = "a ".repeat(7);
    let polls = |line: String| {
        let (mut workspace, asked) = (workspace(&line), Rc::new(Cell::new(0)));
        workspace.set_text("g.gidlp", "start(s)\ns => s s; means {f}\ns -> \"a\"");
        let counter = Rc::clone(&asked);
        let should_stop = move || counter.replace(counter.get() + 1) == usize::MAX;
        interruptible(should_stop, || diagnostics(&mut workspace));
        asked.get()
    };
    let of_parse = polls(format!("132: {sentence}"));
    assert!(polls(format!("* {sentence} => {{g}}")) >= of_parse + 132);
    assert!(polls(format!("best: {sentence} => (s 0=a)")) >= of_parse + 132);
}

#[test]
fn a_word_of_a_suite_shows_its_readings_and_leads_to_them() {
    let suite = "* Dogs meow. # bark";
    let mut workspace = workspace(suite);
    let mut hover = |offset| workspace.hover("g.test", offset).map(|it| it.to_string());
    assert_eq!(hover(3).unwrap(), "`dogs` has 1 reading:\n\n- `n[num: pl]`, `dog-s` `hound-s`");
    assert_eq!(hover(8).unwrap(), "The grammar does not have `meow`.");
    assert_eq!([hover(0), hover(16), hover(99)], [None, None, None]);
    let places = workspace.definitions("g.test", 3);
    assert_eq!(places[0].to_string(), "words.gidlp:1:9");
    assert!(
        workspace.completions("g.test", 3).is_empty() && workspace.outline("g.test").is_empty()
    );
}

#[test]
fn a_workspace_keeps_the_traits_that_it_was_released_with() {
    fn has_them<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(own: T) -> T {
        own
    }
    assert!(has_them(Workspace::new()).diagnostics().is_empty());
}
