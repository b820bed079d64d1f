//! Input at and past each limit, in bounded memory and on a small stack.

use std::process::Command;

use crate::support::{Project, Run};

/// Runs `gidlp` on the grammar `g.gidlp`, with 3 GiB of address space and 1 MiB of stack.
fn confined(grammar: &str, args: &[&str]) -> Run {
    let project = Project::new().file("g.gidlp", grammar);
    let script = "ulimit -v 3145728; ulimit -s 1024; exec \"$0\" \"$@\"";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_gidlp"), args[0], "g.gidlp"]).args(&args[1..]);
    shell.current_dir(project.path("")).env_remove("CLICOLOR_FORCE").output().unwrap().into()
}

#[track_caller]
fn assert_refused(run: Run, status: i32, reason: &str) {
    let stderr = run.expect(status).stderr;
    assert!(stderr.contains("[limit]") && stderr.contains(reason), "{stderr}");
    assert!(stderr.len() < 4000, "the message has {} bytes", stderr.len());
}

#[test]
fn a_grammar_has_at_most_64_mib() {
    assert_refused(confined(&"\n".repeat((64 << 20) + 1), &["check"]), 1, "64 MiB");
}

#[test]
fn categories_nest_at_most_128_deep() {
    for (open, close) in [("f(", ")"), ("[f: ", "]"), ("<", ">")] {
        let grammar = |depth| {
            format!("start(s(_))\ns({}x{}) -> \"a\"", open.repeat(depth), close.repeat(depth))
        };
        assert_eq!(confined(&grammar(120), &["parse", "a", "--count"]).expect(0).stdout, "1\n");
        assert_refused(confined(&grammar(100_000), &["check"]), 1, "128");
    }
}

#[test]
fn the_length_of_a_list_is_not_depth() {
    let grammar = format!("start(s(?l))\ns(<x{}>) -> \"a\"", ", x".repeat(20_000));
    for args in [&["compile"][..], &["fmt"], &["parse", "a"], &["generate"]] {
        confined(&grammar, args).expect(0);
    }
}

#[test]
fn a_rule_has_at_most_64_daughters() {
    let grammar = |daughters| format!("start(s)\ns => {}\na -> \"a\"", "a ".repeat(daughters));
    let run = confined(&grammar(64), &["parse", &"a ".repeat(64), "--count"]);
    assert_eq!(run.expect(0).stdout, "1\n");
    assert_refused(confined(&grammar(65), &["check"]), 1, "64");
}

#[test]
fn a_sentence_has_at_most_1024_words() {
    let count = |words: usize| {
        let grammar = "start(s)\ns => s \"a\"\ns -> \"b\"";
        confined(grammar, &["parse", &format!("b{}", " a".repeat(words - 1)), "--count"])
    };
    assert_eq!(count(1024).expect(0).stdout, "1\n");
    assert_refused(count(1025), 2, "1025 words");
}

#[test]
fn a_full_chart_names_what_filled_it_and_what_would_bound_it() {
    let (grammar, sentence) = (include_str!("../../grammars/papers/suhre9.gidlp"), "a ".repeat(40));
    let count = |flag, value| confined(grammar, &["parse", &sentence, "--count", flag, value]);
    count("--max-edges", "20000").expect(2).snapshot("limits", "edges");
    assert_refused(count("--timeout", "0.05"), 2, "time limit of 0.05 s");
}

#[test]
fn a_hopeless_sentence_is_refused_long_before_the_limit() {
    let grammar = include_str!("../../grammars/papers/suhre9.gidlp");
    let run = confined(grammar, &["parse", &"a ".repeat(40), "--format", "json"]);
    let parsed: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(parsed["stats"]["attempts"].as_u64().unwrap() < 8_000_000, "{parsed}");
    assert_refused(run, 2, "filled most by `A`");
}

#[test]
fn a_hopeless_sentence_is_refused_early_under_a_bound_on_gaps_too() {
    let grammar = include_str!("../../grammars/papers/suhre9.gidlp");
    let run =
        confined(grammar, &["parse", &"a ".repeat(40), "--format", "json", "--max-gaps", "2"]);
    let parsed: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(parsed["stats"]["attempts"].as_u64().unwrap() < 8_000_000, "{parsed}");
    assert_refused(run, 2, "would take more");
}

#[test]
#[cfg(target_os = "linux")]
fn a_slow_sentence_shows_progress_on_a_terminal_only() {
    let project =
        Project::new().file("g.gidlp", include_str!("../../grammars/papers/suhre9.gidlp"));
    let parse = format!(
        "'{}' parse g.gidlp '{}' --max-gaps 1 --count --max-edges 4000000000 --timeout 1.5",
        env!("CARGO_BIN_EXE_gidlp"),
        "a ".repeat(64),
    );
    // `script` gives its command a terminal.
    for (program, last, is_shown) in [("script", "/dev/null", true), ("sh", "sh", false)] {
        let mut command = Command::new(program);
        command.args(["-c", &parse, last]).env("TERM", "xterm").current_dir(project.path(""));
        let Run { stdout, stderr, .. } = command.output().unwrap().into();
        let said = stdout + &stderr;
        assert!(said.contains("time limit") && said.contains("parsing for") == is_shown, "{said}");
    }
}

#[test]
fn ever_larger_categories_name_their_rule() {
    let grammar = "start(s)\ns -> a(_)\na(next(N)) -> a(N)\na(zero) -> \"a\"";
    confined(grammar, &["parse", "a", "--count"]).expect(2).snapshot("limits", "growth");
}

#[test]
fn a_long_chain_of_rules_needs_no_stack() {
    let rules: String = (0..10_000).map(|n| format!("c{n} -> c{}\n", n + 1)).collect();
    let grammar = format!("start(c0)\n{rules}c10000 -> \"a\"");
    let commands: [&[&str]; 5] = [
        &["check", "--stats"],
        &["compile"],
        &["generate"],
        &["parse", "a", "--format", "json"],
        &["parse", "a", "--strategy", "head-corner"],
    ];
    for args in commands {
        confined(&grammar, args).expect(0);
    }
    confined(&grammar, &["parse", "a a"]).expect(1);
}
