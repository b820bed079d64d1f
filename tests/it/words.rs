//! Word rules, spellings and patterns, and the commands that show them.

use gidlp::{Grammar, Strategy};
use serde_json::{Value, json};

use crate::support::Project;

pub const LATIN: &str = r#"start(s)
s -> v, n[case: nom], n[case: acc]?
s -> s, "=que", s; 1 < 3
n[case: ?c] -> stem[decl: ?d] + ending[decl: ?d, case: ?c]
v -> root + "t"
stem[decl: a] -> "puell" | "ros" | /\p{Lu}\w*/
stem[decl: o] -> "serv"
ending[decl: a, case: nom] -> "a"
ending[decl: a, case: acc] -> "am"
ending[decl: a, case: abl] -> "ā"
ending[decl: o, case: nom] -> "us"
ending[decl: o, case: voc] -> ""
root -> "vide"
spell "ā" as "a"
spell "v" as "u"
"#;

const COMPOUNDS: &str = "start(n)\nn -> n + n\nn -> \"a\"";

fn compile(source: &str) -> Grammar {
    Grammar::from_source("g", source).unwrap()
}

/// The count of each sentence, which both strategies and the compiled form agree on.
#[track_caller]
fn counts(source: &str, sentences: &[&str]) -> String {
    let grammar = compile(source);
    let compiled = compile(&grammar.compiled_text());
    let runs = [
        (&grammar, Strategy::Earley),
        (&grammar, Strategy::HeadCorner),
        (&compiled, Strategy::Earley),
    ];
    let [first, others @ ..] = runs.map(|(grammar, strategy)| {
        let mut parser = grammar.parser().strategy(strategy);
        let count = |sentence: &&str| match parser.parse(sentence) {
            Ok(forest) if forest.count().to_u64().is_some_and(|count| count < 500) => {
                assert_eq!(
                    forest.count().to_u64(),
                    Some(forest.try_trees().flatten().count() as u64)
                );
                forest.count().to_string()
            }
            Ok(forest) => forest.count().to_string(),
            Err(error) => error.diagnostic().code().to_owned(),
        };
        sentences.iter().map(count).collect::<Vec<_>>().join(" ")
    });
    assert_eq!(others, [first.clone(), first.clone()]);
    first
}

#[test]
fn a_word_is_one_node_and_is_shown_as_it_was_typed() {
    let grammar = compile(LATIN);
    let trees: Vec<_> =
        grammar.parse("seruus rosam uidet").unwrap().try_trees().map(Result::unwrap).collect();
    assert_eq!(
        trees.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["(s (n 0=seruus) (n 1=rosam) (v 2=uidet))"]
    );
    let noun = trees[0].root().children().nth(1).unwrap();
    assert_eq!((noun.category().as_str(), noun.children().count()), ("n[case: acc]", 0));
    assert_eq!(
        counts(LATIN, &["puella videt", "puellā videt", "puell videt", "servam videt"]),
        "1 0 0 0"
    );
}

#[test]
fn each_cut_and_each_bracketing_is_a_reading() {
    assert_eq!(counts(COMPOUNDS, &["a", "aa", "aaaa", "aaaaaaa", "ab"]), "1 1 5 132 0");
    // The 59th Catalan number.
    assert_eq!(counts(COMPOUNDS, &[&"a".repeat(60)]), "405944995127576985730643443367112");
    let stars = "start(w)\nw -> x* + x+ + y?\nx -> \"a\" | \"\"\ny -> \"b\" | \"\"";
    assert_eq!(counts(stars, &["a", "aaa", "aab", "b"]), "1 3 2 0");
}

#[test]
fn empty_pieces_derive_and_a_word_rule_covers_a_letter() {
    let source =
        "start(s)\ns -> \"x\", w\nw -> e + a + \"\"\nw -> e + e\ne -> \"\"\na -> \"a\" | \"\"";
    assert_eq!(counts(source, &["x a", "x"]), "1 0");
}

#[test]
fn a_cycle_makes_the_count_infinite_and_lists_the_readings_without_one() {
    let source =
        "start(a)\na -> b + \"\"\nb -> a + \"\"\na -> \"x\"\nb -> \"x\"\na -> \"y\" + \"z\"";
    assert_eq!(counts(source, &["x", "yz"]), "inf inf");
    let grammar = compile(source);
    assert_eq!(
        ["x", "yz"].map(|word| grammar.parse(word).unwrap().try_trees().flatten().count()),
        [2, 1]
    );
}

#[test]
fn a_variable_of_one_repeated_piece_is_new_in_each_copy() {
    let lexicon = "start(w)\nx[f: p] -> \"p\"\nx[f: q] -> \"q\"\n";
    assert_eq!(counts(&format!("{lexicon}w -> \"a\" + x[f: ?f]*"), &["apq", "app"]), "1 1");
    assert_eq!(counts(&format!("{lexicon}w[f: ?f] -> \"a\" + x[f: ?f]*"), &["apq", "app"]), "0 1");
}

#[test]
fn a_reading_keeps_shared_values_lists_and_meets_without_a_name() {
    let source = "start(s)\ns -> w[a: p, b: ?x], m[f: ?x]\nw[a: ?x, b: ?x] -> \"w\" + \"\"\n\
        m[f: ?x] -> k[f: ?x] + k[f: ?x]\nk[f: p|q|r] -> \"a\"\nk[f: p|q|t] -> \"b\"\nk[f: q|r|t] -> \"c\"";
    assert_eq!(counts(source, &["w ab", "w ac", "ba w"]), "1 0 1");
    let lists = "start(s)\ns -> v[args: ?a], ..?a\nv[args: <n | ?a>] -> v[args: ?a] + \"+\"\n\
        v[args: <>] -> \"v\"\nn -> \"n\"";
    assert_eq!(counts(lists, &["v+ n", "v++ n", "n v++ n"]), "1 0 2");
    assert_eq!(counts(lists, &[&format!("v{}", "+".repeat(300))]), "0");
}

#[test]
fn a_word_carries_the_constraints_of_all_its_pieces() {
    let source = "start(s)\ns -> v[c: ?c], ..?c\nv[c: ?c] -> stem[c: ?c] + end\n\
        stem[c: <a, e, b>] -> \"v\"; 1 < 2\nend -> \"1\"; 2 < 3\nend -> \"2\"; 0 < 1 else 0.5\n\
        a -> \"a\"\nb -> \"b\"\ne -> \"\"";
    assert_eq!(counts(source, &["v1 a b", "v1 b a", "v2 b a"]), "1 0 1");
}

#[test]
fn spellings_apply_to_all_quoted_words_and_an_entry_fits_once() {
    let source = "start(s)\ns -> \"ā\", x\nx -> \"hā hā\" | \"hh\" | \"ha\" | \"hā\"\nspell \"ā\" as \"a\"\nspell \"h\" as \"\"";
    assert_eq!(counts(source, &["a ha ā", "ā h", "a ha", "a hā", "hā hh"]), "2 1 2 1 0");
}

#[test]
fn patterns_apply_only_to_words_that_are_not_known() {
    let source = "start(s)\ns -> n\ns -> n, \"rule\"\nn -> /[a-z]+/\nv -> root + \"s\"\nroot -> \"run\"\nspell \"u\" as \"v\"";
    assert_eq!(
        counts(source, &["dog", "runs", "run", "rvns", "rule", "rvle", "s", "Dog"]),
        "1 0 0 0 0 0 1 0"
    );
    assert_eq!(counts(LATIN, &["Iulia Claudiam videt", "Iulius videt"]), "1 0");
}

#[test]
fn hard_words_end_in_a_limit_that_names_its_cause() {
    let limit = |source: &str, word: &str| {
        let error = compile(source).parse(word).unwrap_err();
        assert_eq!(error.diagnostic().code(), "limit");
        let (place, label) = error.diagnostic().marks().next().unwrap();
        format!("{}: {label}", place.start().0)
    };
    assert_eq!(
        limit(COMPOUNDS, &"a".repeat(2_000)),
        "2: this rule was still cutting its 2000 letters"
    );
    assert_eq!(
        limit(COMPOUNDS, &"b".repeat(100_001)),
        "2: word rules, spellings and patterns have this limit"
    );
    let growing = "start(a)\na[f: z] -> \"a\"\na[f: s(?x)] -> a[f: ?x] + \"\"";
    assert_eq!(limit(growing, "a"), "3: this rule makes ever larger categories");
    assert_eq!(limit(&growing.replace("\"\"", "\"a\""), &"a".repeat(200)), "3: this builds it");
    let pattern = "start(w)\nw -> x + x\nx -> /[ab]*a[ab]{900}/";
    assert_eq!(
        limit(pattern, &"a".repeat(3_000)),
        "3: this pattern was still being tried on its 3000 letters"
    );
}

#[test]
fn a_long_word_with_one_cut_has_its_tree() {
    let source = "start(w)\nw -> w + \"a\"\nw -> \"b\"";
    assert_eq!(counts(source, &[&format!("b{}", "a".repeat(70_000)), &"c".repeat(90_000)]), "1 0");
}

#[test]
fn json_has_the_pieces_of_a_word() {
    let project = Project::new().file("g.gidlp", LATIN);
    let run = project.run(&["parse", "g.gidlp", "--format", "json", "puella uidet"]).expect(0);
    let record: Value = serde_json::from_str(&run.stdout).unwrap();
    let [noun, verb] = [1, 2].map(|node| &record["trees"][0]["nodes"][node]);
    assert_eq!((&noun["kind"], &noun["source"]["line"]), (&json!("word-rule"), &json!(4)));
    let fields = |piece: &Value| {
        json!([piece["text"], piece["category"], piece["kind"], piece["source"]["line"]])
    };
    assert_eq!(fields(&noun["pieces"][1]), json!(["a", "ending[case: nom, decl: a]", "entry", 8]));
    assert_eq!(fields(&verb["pieces"][1]), json!(["t", null, "quoted", null]));
}

#[test]
fn lookup_shows_each_reading_with_its_pieces_and_places() {
    let project = Project::new().file("g.gidlp", LATIN).file("n.gidlp", COMPOUNDS);
    project
        .run(&["lookup", "g.gidlp", "puella", "Uidetque", "Iuliam", "serv", "puellus"])
        .snapshot("words", "lookup");
    project
        .run(&["lookup", "g.gidlp", "--format", "json", "uidet"])
        .snapshot("words", "lookup_json");
    project.run(&["lookup", "n.gidlp", "--limit", "1", "aaaa"]).snapshot("words", "lookup_limited");
    assert!(
        project
            .run(&["lookup", "n.gidlp", &"a".repeat(100_001)])
            .expect(2)
            .stderr
            .contains("limit")
    );
}

#[test]
fn forms_are_the_words_that_have_a_piece() {
    let forms = |source: &str, piece, most| {
        let paradigm = compile(source).paradigm(piece, most).unwrap();
        let words: Vec<_> = paradigm.forms().iter().map(|form| form.word()).collect();
        words.join(" ") + if paradigm.is_complete() { "" } else { " ..." }
    };
    assert_eq!(forms(LATIN, "ros", 9), "rosa rosam rosā");
    assert_eq!(forms(LATIN, "ros", 3), "rosa rosam rosā");
    assert_eq!(forms(LATIN, "ros", 2), "rosa rosam ...");
    assert_eq!(forms(LATIN, "seru", 9), "servus serv");
    assert_eq!(forms(LATIN, "am", 9), "puellam rosam");
    assert_eq!(forms(LATIN, "t", 9), "videt");
    assert_eq!(forms(LATIN, "Iuli", 9), "Iulia Iuliam Iuliā");
    assert_eq!(forms(LATIN, "pu", 9), "");
    assert_eq!(forms(COMPOUNDS, "a", 3), "a aa aaa ...");
    let derived = "start(v)\nv -> pre? + theme + end\ntheme -> root + \"a\"\nroot -> \"am\"\npre -> \"ad\"\nend -> \"t\" | \"m\"";
    assert_eq!(forms(derived, "ama", 9), "amat amam adamat adamam");
    assert_eq!(forms(derived, "amat", 9), "amat");
    assert_eq!(forms("start(n)\nn -> \"dog\"", "dog", 9), "dog");
    for rule in ["n -> stem+ + \"s\"", "n -> stem* + \"s\"", "n -> stem + stem? + \"s\""] {
        let compounds = format!("start(n)\n{rule}\nstem -> \"a\" | \"b\"");
        assert!(forms(&compounds, "a", 4).starts_with("as aas abs bas"), "{rule}");
    }

    let spelt = "start(n)\nn[a: _, b: ?b, c: [d: _]] -> x + y(?b)\nx -> \"reg\" | \"rēg\"\n\
        y(q) -> \"ō\"\ny(p) -> \"e\"\ny(_) -> \"ī\"\nspell \"ē\" as \"e\"";
    let table = compile(spelt).paradigm("reg", 9).unwrap().to_string();
    assert_eq!(table, "regō  n[b: q]  reg + ō\nrege  n[b: p]  reg + e\nregī  n        reg + ī\n");

    let project = Project::new().file("g.gidlp", LATIN);
    project.run(&["generate", "g.gidlp", "--forms", "puell"]).snapshot("words", "forms");
    project.run(&["generate", "g.gidlp", "--forms", "pu"]).snapshot("words", "no_forms");
}

#[test]
fn coverage_counts_word_rules_patterns_and_pieces() {
    let project =
        Project::new().file("g.gidlp", LATIN).file("g.test", "puella videt\n* Iuliam servus\n");
    project.run(&["test", "g.test", "--coverage"]).snapshot("words", "coverage");
}

#[test]
fn pieces_may_compose_into_one_letter() {
    let tones = "start(v)\nv -> root + tone + 't'?\nv -> '가' + 'ᆫ다'\nroot -> 'ba' | 'bɛ' | 'viê'
        tone -> '\u{301}' | '\u{323}'";
    assert_eq!(
        counts(tones, &["bá", "bɛ́", "간다", "việt", "viết", "bà", "ba", "갈다"]),
        "1 1 1 1 1 0 0 0"
    );
    let guessed =
        "start(v)\nv -> root + '\u{301}'\nv -> root + any\nroot -> /[a-z]+/\nany -> /\\P{L}/";
    assert_eq!(counts(guessed, &["bá", "bà", "ba1"]), "1 0 1");

    let project = Project::new().file("g.gidlp", tones);
    let generated = project.run(&["generate", "g.gidlp"]).expect(0).stdout;
    assert!(generated.lines().any(|word| word == "việt"), "{generated}");
    for format in ["tree", "json"] {
        let args = ["parse", "g.gidlp", "--exact", "--pieces", "--format", format];
        project.run_with_input(&args, &generated).expect(0);
    }
    let forms = project.run(&["generate", "g.gidlp", "--forms", "ba"]).expect(0).stdout;
    assert!(forms.starts_with("bá ") && forms.contains("ba + \u{301}"), "{forms}");
    project.run(&["parse", "g.gidlp", "BÁ"]).expect(0);
}

#[test]
fn paradigms_heed_the_start_category() {
    let project = Project::new().file("g.gidlp", LATIN);
    let forms = |start| project.run(&["generate", "g.gidlp", "--forms", "ros", "--start", start]);
    assert_eq!(forms("n[case: acc]").expect(0).stdout, "rosam  n[case: acc]  ros + am\n");
    assert!(forms("v").expect(1).stderr.contains("no word of the category `v` has"));
}

#[test]
fn a_word_rule_joins_onto_the_ends_of_an_entry_of_several_words() {
    let text =
        "start(s)\ns -> n, 'melt'\nn -> 'ex-'? + stem + stem* + 's'?\nstem -> 'ice cream' | 'cake'";
    let project = Project::new().file("g.gidlp", text);
    let sentences = [
        "ice cream melt",
        "melt Ex-ice creams.",
        "cakeice creamice creamice creams melt",
        "ices cream melt",
        "ice melt creams",
    ];
    for strategy in ["earley", "head-corner"] {
        let parse = ["parse", "g.gidlp", "--count", "--strategy", strategy];
        assert_eq!(project.run(&[&parse[..], &sentences].concat()).stdout, "1\n1\n1\n0\n0\n");
    }
    let output = |args: &[&str]| project.run(args).expect(0).stdout;
    let parse = |more: &[&str]| output(&[&["parse", "g.gidlp", "melt ice creams"], more].concat());
    assert_eq!(parse(&["--format", "discbracket"]), "(s 0=melt (n 1=ice 2=creams))\n");
    assert!(parse(&["--pieces"]).contains("ice cream-"));
    assert!(parse(&["--format", "json"]).contains(r#""text":"ice cream""#));
    assert!(output(&["lookup", "g.gidlp", "ice creams"]).contains("ice cream"));
    assert_eq!(output(&["check", "g.gidlp", "--deny", "warnings"]), "");
}

#[test]
fn separators_divide_words_unless_the_sentence_is_exact() {
    let project =
        Project::new().file("g.gidlp", "separators '=' | '-'|'-x-'\nstart(s)\ns => 'a' 'b'\n");
    let count =
        |more: &[&str]| project.run(&[&["parse", "g.gidlp", "--count"], more].concat()).stdout;
    assert_eq!(count(&["a-b", "=A==b.", "a-x-b", "a+b"]), "1\n1\n1\n0\n");
    assert_eq!(count(&["--exact", "a-b", "a b"]), "0\n1\n");
    let compiled = project.run(&["compile", "g.gidlp"]).stdout;
    assert!(compiled.contains("\nseparators \"-\" | \"-x-\" | \"=\"\n"), "{compiled}");
    project.write("g.gidlp", "separators ''\nstart(s)\ns -> 'a'");
    assert!(project.run(&["check", "g.gidlp"]).expect(1).stderr.contains("at least one character"));
}
