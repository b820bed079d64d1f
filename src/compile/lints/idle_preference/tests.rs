use crate::compile::lints::findings;
use crate::compile::lints::testing::snapshot;
use crate::compile::lower::lower_text;

fn messages(lines: &str) -> Vec<String> {
    let start = if lines.contains("start(") { "" } else { "start(s)" };
    let text = format!(
        "{lines}\n{start}\ns -> a, b, c, \"!\"\na[f: x] -> \"a\"\na[f: y] -> \"A\"\nb -> \"b\"\nc -> \"c\"\n"
    );
    findings(&lower_text("grammar.gidlp", &text)).into_iter().map(|own| own.message).collect()
}

#[test]
fn a_preference_that_is_enforced() {
    for lines in [
        "s -> a, b; 1 < 2, 1 < 2 else 0.5",
        "s -> a, b?; 1 << 2, 1 ~ 2 else 0.5",
        "s -> a, b, c; 1 < 2, 2 < 3, 1 < 3 else 0.5",
        "s => a b; a < b else 0.5",
        "s -> a*, b; a < b, a[f: x] < b else 0.5",
        "s -> a, b; 1 < 2 else 0.5\na < b",
        "a[f: x] < b else 0.5\na << b",
        "a < b < c else 0.5\na < b < c",
        "start(s) : [a < b else 0.5]\na < b",
        "start(s) : [a < b]\na < b else 0.5",
        "s -> a, b; <{0}, s, [a < b, a < b else 0.5]>",
        "gaps 1\ngaps 1 else 0.5",
        "s -> v[l: ?l], ..?l\nv[l: <b>] -> \"v\" | \"w\"; 0 < 1, 0 < 1 else 0.5",
        "s -> v[l: ?l], ..?l\nv[l: <b>] -> \"v\"\ntype v < head; 0 < 1 else 0.5\ntype head; 0 << 1",
    ] {
        assert_eq!(messages(lines), ["this preference is never broken"], "{lines}");
    }
}

#[test]
fn a_preference_that_is_always_broken() {
    for lines in [
        "s -> a, b; 1 < 2, 2 < 1 else 0.5",
        "s -> a, b, c; 1 < 2 < 3, 1 ~ 3 else 0.5",
        "s -> a, b, c; 1 << 2, 1 << 3 else 0.5",
        "s => a b; b < a else 0.5",
        "a < b < c else 0.5\nc < b",
        "start(s) : [b < a]\na[f: x] << b else 0.5",
    ] {
        assert_eq!(messages(lines), ["this preference is always broken"], "{lines}");
    }
}

#[test]
fn a_preference_that_chooses() {
    for lines in [
        "s -> a, b; 1 < 2, 1 << 2 else 0.5",
        "s -> a, b; 1 ~ 2, 1 < 2 else 0.5",
        "s -> a, b; 1 < 2 else 0.5, 2 < 1 else 0.9",
        "s -> a, b; 1 < 2, a[f: x] << b else 0.5",
        "a < b else 0.5\na[f: x] < b",
        "a < b < c else 0.5\na < b",
        "a < c else 0.5\na < b, b < c",
        "start(s) : [a < b]\na < b else 0.5\ns -> a, b, c; <{1, 2}, h>",
        "gaps 2\ngaps 1 else 0.5",
        "s -> v[l: ?l], ..?l\nv[l: <b>] -> \"v\"; 1 < 0\ntype v; 0 < 1 else 0.5",
    ] {
        assert_eq!(messages(lines), [""; 0], "{lines}");
    }
}

#[test]
fn says_what_decides_it() {
    snapshot(
        "idle-preference",
        "start(s)\ns -> subj, verb, obj; 2 < 3, 3 < 1 else 0.5\nsubj < verb\nsubj << verb else 0.9\n\
         subj < verb else 0.2\nsubj -> \"we\"\nverb -> \"see\"\nobj -> \"them\"\n",
    );
}
