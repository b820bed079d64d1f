//! `gidlp parse`: its flags, its statuses, and how it streams.

use std::io::{BufRead, BufReader, Read, Write};

use serde_json::{Value, json};

use crate::support::Project;

const GERMAN: &str = r#"start(s)
s -> v, [np], [np]; 1 < 2, 1 < 3
np -> det, n; 1 << 2
v -> "sieht" | "zeig's"
det -> "der" | "den"
n -> "Bär" | "Mann"
"#;

/// `n` words have the Catalan number of `n - 1` parses.
const BINARY: &str = "start(s)\ns => s s\ns -> \"a\"\n";

fn project(grammar: &str) -> Project {
    Project::new().file("g.gidlp", grammar)
}

fn times(count: usize) -> String {
    vec!["a"; count].join(" ")
}

#[test]
fn counts_come_one_a_line_and_blank_lines_are_skipped() {
    let input = "a a a a\n\n \t\nb\na\n";
    let run = project(BINARY).run_with_input(&["parse", "g.gidlp", "--count"], input).expect(1);
    assert_eq!(run.stdout, "5\n0\n1\n");
    assert!(run.stderr.contains("line 4: unknown word `b`"), "{}", run.stderr);
}

#[test]
fn a_suite_is_input_without_its_judgements() {
    let project = project(BINARY).file("g.test", "# three\n2: a a a  # wrong or not\n* a\n\na a\n");
    let run = project.run(&["parse", "g.gidlp", "--input", "g.test", "--count"]).expect(0);
    assert_eq!(run.stdout, "2\n1\n1\n");
}

#[test]
fn an_unknown_word_comes_with_the_nearest_known_ones() {
    let run = project(GERMAN).run(&["parse", "g.gidlp", "seiht dem Mann der Bär"]);
    run.snapshot("parse", "unknown_words");
}

#[test]
fn a_sentence_is_read_as_people_type_it_unless_exact() {
    let (project, typed) = (project(GERMAN), "Sieht der Mann den Bär?");
    let run = project.run(&["parse", "g.gidlp", "--count", typed]).expect(0);
    assert_eq!(run.stdout, "1\n");
    assert!(run.stderr.contains("read `Sieht` as `sieht`, read `Bär?` as `Bär`"), "{}", run.stderr);
    assert_eq!(
        project.run(&["parse", "g.gidlp", "--count", "--exact", typed]).expect(1).stdout,
        "0\n"
    );
}

#[test]
fn exact_still_undoes_typography_in_a_word_that_the_grammar_lacks() {
    let grammar = "start(s)\ns -> \"l'eau\" | \"e-mail\" | \"d’or\" | \"d'or\"";
    let words = ["l’eau", "e‑mail", "e-ma\u{AD}il", "d’or", "L'eau", "l'eau."];
    let args = [&["parse", "g.gidlp", "--exact", "--format", "discbracket"], &words[..]].concat();
    let trees = project(grammar).run(&args).expect(1).stdout;
    assert_eq!(trees, "(s 0=l'eau)\n(s 0=e-mail)\n(s 0=e-mail)\n(s 0=d’or)\n");
}

/// `text` as it may be saved, each with the name of the way.
fn resaved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(bytes).collect()
    };
    let mut quotes = ['“', '”'].into_iter().cycle();
    let curl = |c| if c == '"' { quotes.next().unwrap() } else { c };
    vec![
        ("plain", text.into()),
        ("bom", format!("\u{FEFF}{text}").into()),
        ("utf-16le", utf16("\u{FEFF}", u16::to_le_bytes)),
        ("utf-16be", utf16("\u{FEFF}", u16::to_be_bytes)),
        ("utf-16 without a mark", utf16("", u16::to_le_bytes)),
        ("crlf", text.replace('\n', "\r\n").into()),
        ("cr", text.replace('\n', "\r").into()),
        ("no last line end", text.trim_end().into()),
        ("nfd", text.replace('ä', "a\u{308}").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{A0}").into()),
        ("curly quotes", text.replace('\'', "’").chars().map(curl).collect::<String>().into()),
        ("windows-1252", text.chars().map(|c| c as u8).collect()),
    ]
}

#[test]
fn files_give_the_same_counts_however_they_are_saved() {
    let sentences = "sieht der Bär den Mann\nzeig's den Bär der Mann\nder Bär sieht den Mann\n";
    let suite = "1: sieht der Bär den Mann\n1: zeig's den Bär der Mann # so\n* der Bär sieht\n";
    let ways = resaved(GERMAN).into_iter().zip(resaved(sentences)).zip(resaved(suite));
    for (((way, grammar), (_, input)), (_, tests)) in ways {
        for grammar in [&grammar[..], GERMAN.as_bytes()] {
            let project =
                Project::new().file("g.gidlp", grammar).file("in", &input).file("g.test", &tests);
            let parse = ["parse", "g.gidlp", "--count", "--exact"];
            let from_file = project.run(&[&parse[..], &["--input", "in"]].concat());
            assert_eq!(from_file.stdout, "1\n1\n0\n", "{way}");
            assert_eq!(
                from_file.stderr.contains("legacy-encoding"),
                way == "windows-1252",
                "{way}"
            );
            assert_eq!(project.run_with_input(&parse, &input).stdout, "1\n1\n0\n", "{way}");
            assert!(project.run(&["test"]).stdout.ends_with("\n3 passed, 0 failed\n"), "{way}");
        }
    }
}

#[test]
fn input_that_is_not_text_is_refused() {
    let project = project(BINARY);
    let run = project.run_with_input(&["parse", "g.gidlp", "--count"], b"a\na a\0\n").expect(2);
    assert!(run.stderr.contains("line 2 holds a NUL"), "{}", run.stderr);
    let run = project.run(&["parse", "g.gidlp", "--input", "absent"]).expect(2);
    assert!(run.stderr.contains("cannot read absent"), "{}", run.stderr);
}

#[test]
fn a_batch_goes_on_after_a_limit() {
    let input = format!("{}\n{}\na a a\n", times(1025), times(60));
    let args = ["parse", "g.gidlp", "--count", "--max-edges", "200"];
    let run = project(BINARY).run_with_input(&args, input).expect(2);
    assert_eq!(run.stdout, "limit\nlimit\n2\n");
    assert!(run.stderr.contains("line 1: ") && run.stderr.contains("line 2: "), "{}", run.stderr);
}

#[test]
fn the_start_category_and_the_gaps_can_be_overridden() {
    let project = project("start(s)\ns -> x, b\nx -> a, a\na -> \"a\"\nb -> \"b\"\n");
    let count =
        |args: &[&str]| project.run(&[&["parse", "g.gidlp", "--count"], args].concat()).stdout;
    assert_eq!(count(&["a b a", "a a"]), "1\n0\n");
    assert_eq!(count(&["a b a", "a a", "--start", "x"]), "0\n1\n");
    assert_eq!(count(&["a b a", "a a b", "--max-gaps", "0"]), "0\n1\n");
}

#[test]
fn a_start_category_that_the_grammar_lacks_is_a_mistake() {
    let project = project("start(s)\ns -> np(nom)\nnp(nom) -> \"she\"\n");
    let run = |start| project.run(&["parse", "g.gidlp", "she", "--count", "--start", start]);
    run("np").expect(2).snapshot("parse", "unknown_start");
    for (start, count) in [("np(acc)", "0\n"), ("np(_)", "1\n"), ("_", "2\n")] {
        assert_eq!(run(start).stdout, count, "{start}");
    }
}

#[test]
fn parses_with_one_picture_are_told_apart() {
    let project =
        project("start(s)\ns -> n, v\ns -> n, v; <{1}, focus>\nn -> \"he\"\nv -> \"ran\"\n");
    project.run(&["parse", "g.gidlp", "he ran"]).expect(0).snapshot("parse", "same_picture");
}

#[test]
fn ten_trees_are_shown_unless_more_are_asked_for() {
    let project = project(BINARY);
    let trees = |more: &[&str]| {
        let run = project
            .run(&[&["parse", "g.gidlp", "a a a a a", "--format", "discbracket"], more].concat());
        (run.stdout.lines().count(), run.stderr.contains("of 14 parses"))
    };
    assert_eq!(trees(&[]), (10, true));
    assert_eq!(trees(&["--max-trees", "14"]), (14, false));
    assert_eq!(trees(&["--max-trees", "all"]), (14, false));
}

#[test]
fn output_is_the_same_for_every_thread_count() {
    let input: String =
        (0..120).map(|n| times(n * 7 % 13 + 1) + if n % 9 == 0 { " b\n" } else { "\n" }).collect();
    let project = project(BINARY);
    for format in ["json", "tree", "export"] {
        let run = |threads| {
            let args =
                ["parse", "g.gidlp", "--format", format, "--max-trees", "2", "--threads", threads];
            project.run_with_input(&args, &input).expect(1)
        };
        assert!(run("1") == run("5"), "{format}");
    }
}

#[test]
fn a_line_is_answered_before_the_next_comes() {
    let project = project(BINARY);
    for threads in ["1", "3"] {
        let mut child = project
            .command(&["parse", "g.gidlp", "--count", "--threads", threads])
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (words, count) in [(1, "1"), (4, "5"), (3, "2")] {
            writeln!(stdin, "{}", times(words)).unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), count);
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn endless_trees_stream_and_stop_at_a_closed_pipe() {
    let project = project(BINARY);
    for format in ["discbracket", "json", "dot"] {
        let args = ["parse", "g.gidlp", "--format", format, "--max-trees", "all", "--threads", "2"];
        let mut child = project.command(&args).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        writeln!(stdin, "{}", times(40)).unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100_000]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{format}");
    }
}

#[test]
fn json_has_one_object_for_each_sentence() {
    let args = ["parse", "g.gidlp", "--format", "json", "Sieht der Mann den Bär.", "sieht \"er\""];
    let run = project(GERMAN).run(&args).expect(1);
    let objects: Vec<Value> =
        run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let [parsed, unknown] = &objects[..] else { panic!("{}", run.stdout) };
    assert_eq!(parsed["sentence"], "Sieht der Mann den Bär.");
    assert_eq!(parsed["words"], json!(["sieht", "der", "Mann", "den", "Bär"]));
    assert_eq!((&parsed["count"], &parsed["unknown_words"]), (&json!("1"), &json!([])));
    for key in ["active_edges", "passive_edges", "attempts"] {
        assert!(parsed["stats"][key].as_u64().unwrap() > 0, "{key}");
    }
    assert_eq!((&unknown["count"], &unknown["trees"]), (&json!("0"), &json!([])));
    assert_eq!(unknown["unknown_words"], json!(["er"]));
}

#[test]
fn stats_and_traces_stay_off_stdout() {
    let run = project(BINARY)
        .run(&["parse", "g.gidlp", "a a", "--count", "--stats", "--trace"])
        .expect(0);
    assert_eq!(run.stdout, "1\n");
    assert!(run.stderr.contains("passive edges"), "{}", run.stderr);
}

#[test]
fn arguments_that_are_hardly_sentences_get_advice() {
    let project = project(GERMAN).file("corpus.txt", "");
    assert!(
        project.run(&["parse", "g.gidlp", "corpus.txt"]).stderr.contains("`--input corpus.txt`")
    );
    assert!(project.run(&["parse", "g.gidlp", "der", "Mann"]).stderr.contains("in quotes"));
    project.write("ud.conllu", "1\tder\t_\tDET\t_\t_\t0\troot\t_\t_\n");
    let run = project.run(&["parse", "g.gidlp", "--input", "ud.conllu"]);
    assert!(run.stderr.ends_with("write `--input-format conllu`\n"), "{}", run.stderr);
}
