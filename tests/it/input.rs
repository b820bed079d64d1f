//! How sentences are read: capitals, clitics, prose, tags and CoNLL-U.

use gidlp::{Grammar, InputFormat, Sentence, Strategy};
use serde_json::Value;

use crate::support::Project;
use crate::words::LATIN;

const GERMAN: &str = r#"start(s)
s -> v, np
np -> "wir" | "Essen" | "Dr. No" | "usw."
v -> "essen" | "schmeckt"
"#;

const TAGGED: &str = r#"start(s)
s => np[case: nom] v np[case: acc]? PUNCT?
np[case: ?c] => DET n[case: ?c]
np[case: nom] -> "we"
n -> "can"
v -> "can" | "fish"
n[case: acc] -> stem + "es"
stem -> "fish"
type proper < np
"#;

/// Each sentence of `input` with its line, or else its error.
fn read(format: InputFormat, input: &str) -> Vec<String> {
    let grammar = Grammar::from_source("g", GERMAN).unwrap();
    let show = |sentence: Sentence| format!("{}: {}", sentence.line().unwrap(), sentence.text());
    let sentences = grammar.read_sentences(input.as_bytes(), format);
    sentences.map(|sentence| sentence.map_or_else(|error| error.to_string(), show)).collect()
}

fn conllu(words: &str) -> String {
    let line = |token: &str| match token.split(':').collect::<Vec<_>>()[..] {
        [id, form, tag] => format!("{id}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t_\n"),
        _ => format!("{token}\n"),
    };
    words.split(' ').map(line).collect()
}

#[test]
fn a_capital_at_the_start_does_not_hide_a_word() {
    let project = Project::new().file("g.gidlp", GERMAN);
    let sentences = ["Essen wir?", "Essen schmeckt.", "Essen wir", "Essen Essen Essen!"];
    let run = project.run_with_input(&["parse", "g.gidlp", "--count"], sentences.join("\n"));
    run.snapshot("input", "capital");
    assert_eq!(
        project.run(&["parse", "g.gidlp", "--count", "--exact", "Essen wir?"]).stdout,
        "0\n"
    );
}

#[test]
fn a_clitic_is_a_word_of_its_own() {
    let project = Project::new().file("g.gidlp", LATIN);
    let args = ["parse", "g.gidlp", "--format", "discbracket", "Puella videt, servusque uidet."];
    let run = project.run(&args).expect(0);
    assert_eq!(
        run.stdout,
        "(s (s (n 0=puella) (v 1=videt)) (s (n 2=servus) (v 4=uidet)) 3==que)\n"
    );
    assert!(run.stderr.contains("read `servusque` as `servus` `=que`"), "{}", run.stderr);
}

#[test]
fn prose_is_split_into_sentences_across_lines() {
    let text = "Wir\r\nessen. Dr. No schmeckt! „Essen wir?“ Wir essen usw. Wir\n\nessen\n\n* * *\n\nwir essen. essen wir… ja. z. b. so 好。好";
    let expected = [
        "1: Wir essen.",
        "2: Dr. No schmeckt!",
        "2: „Essen wir?“",
        "2: Wir essen usw.",
        "2: Wir",
        "4: essen",
        "8: wir essen.",
        "8: essen wir… ja. z. b. so 好。",
        "8: 好",
    ];
    assert_eq!(read(InputFormat::Text, text), expected);
    let project = Project::new().file("g.gidlp", GERMAN);
    let run = project.run(&[
        "parse",
        "g.gidlp",
        "--input-format",
        "text",
        "--count",
        "Essen wir? Wir wir.",
    ]);
    assert_eq!(run.stdout, "1\n0\n");
    assert!(run.stderr.contains("sentence 2: "), "{}", run.stderr);
}

#[test]
fn a_tag_picks_readings_or_else_is_the_category() {
    let grammar = Grammar::from_source("g", TAGGED).unwrap();
    for strategy in [Strategy::Earley, Strategy::HeadCorner] {
        let mut parser = grammar.parser().strategy(strategy);
        let mut trees = |line: &str| {
            let sentence =
                Sentence::tagged(line.split(' ').filter_map(|token| token.rsplit_once('/')));
            let forest = parser.parse_sentence(&sentence).unwrap();
            forest.try_trees().map(Result::unwrap).map(|tree| tree.to_string()).collect::<String>()
        };
        assert_eq!(
            trees("we/np can/v the/DET fishes/n ./PUNCT"),
            "(s (np 0=we) (v 1=can) (np (DET 2=the) (n 3=fishes)) (PUNCT 4=.))"
        );
        assert_eq!(trees("we/np can/n"), "");
        // A reading that is kept keeps its features, and a bare tag has none.
        assert_eq!(trees("the/DET fishes/n can/v"), "");
        assert_eq!(trees("the/DET fish/n can/v"), "(s (np (DET 0=the) (n 1=fish)) (v 2=can))");
        assert_eq!(trees("Kim/proper fish/v we/proper"), "");
        assert_eq!(trees("Kim/proper fish/v"), "(s (proper 0=Kim) (v 1=fish))");
        assert_eq!(trees("yes/s"), "(s 0=yes)");
        assert!(parser.parse("we fish").unwrap().count().to_u64() == Some(1));
    }
    let terms =
        Grammar::from_source("g", "start(s)\ns => n(nom) n(acc)\nn(acc) -> \"him\"").unwrap();
    let count = |words: [&str; 2]| {
        let sentence = Sentence::tagged(words.map(|word| (word, "n")));
        terms.parser().parse_sentence(&sentence).unwrap().count().to_string()
    };
    assert_eq!([count(["Kim", "him"]), count(["him", "Kim"])], ["1", "0"]);
}

#[test]
fn a_malformed_line_costs_only_its_sentence() {
    let project = Project::new().file("g.gidlp", TAGGED);
    let tagged = "we/np fish/v\nwe/np fish\n\nwe/np fish/verb\nwe/np fish/v !/X\n";
    project
        .run_with_input(&["parse", "g.gidlp", "--input-format", "tagged", "--count"], tagged)
        .snapshot("input", "tagged");

    let text = conllu(
        "#a 1-2:ab:_ 1:a:X 2:b:X 2.1:c:_  1:a:X oops 3:c:X   1:a:X 3:c:X  1:a:X 1:b:X  #only  1:z:X",
    );
    let expected = [
        "3: a b",
        "line 8: a CoNLL-U line has 10 columns between tabs, but this has 1",
        "line 13: this word has the ID 3, where 2 should come",
        "line 16: a new sentence needs a blank line before it",
        "20: z",
    ];
    assert_eq!(read(InputFormat::Conllu, &text), expected);
}

#[test]
fn conllu_gives_words_and_with_tags_their_upos() {
    let project = Project::new().file("g.gidlp", TAGGED).file("l.gidlp", LATIN);
    let records = |args: &[&str], words| {
        let args = [&["parse", "--input-format", "conllu", "--format", "json"], args].concat();
        let run = project.run_with_input(&args, conllu(words));
        let record: Value = serde_json::from_str(&run.stdout).unwrap();
        format!("{} {} {} {}", record["line"], record["sentence"], record["words"], record["count"])
    };
    let words = "#1 1:We:np 2:swim:v 3:.:PUNCT";
    assert_eq!(records(&["g.gidlp"], words), r#"2 "We swim ." ["we","swim"] "0""#);
    assert_eq!(records(&["g.gidlp", "--tags"], words), r#"2 "We swim ." ["we","swim","."] "1""#);
    let clitic = "1:rosa:_ 2:videt:_ 3-4:rosaque:_ 3:rosa:_ 4:que:_ 5:videt:_";
    assert!(records(&["l.gidlp"], clitic).ends_with(r#""rosa","=que","videt"] "1""#));
    assert!(
        project
            .run(&["parse", "g.gidlp", "--tags", "we"])
            .expect(2)
            .stderr
            .contains("--input-format conllu")
    );
}

#[test]
fn sentences_end_at_the_marks_of_other_scripts() {
    assert_eq!(
        read(InputFormat::Text, "「好。」他走了。「好！」\"好？\"好。\"好\"，好"),
        ["1: 「好。」", "1: 他走了。", "1: 「好！」", "1: \"好？\"", "1: 好。", "1: \"好\"，好"]
    );
    assert_eq!(
        read(InputFormat::Text, "Τι θες; Νερό\u{37e} Ja; Nein"),
        ["1: Τι θες;", "1: Νερό\u{37e}", "1: Ja; Nein"]
    );
}

#[test]
fn a_form_with_a_space_is_one_token() {
    let grammar = "start(s)\ns => N[num: ?n]+ V[num: ?n]\nN[num: sg] -> 'San Remo' | 'San'
        N[num: pl] -> /.+/\nV[num: sg] -> 'shines'\nV[num: pl] -> 'shine'";
    let project = Project::new().file("g.gidlp", grammar);
    let sentence = |name, verb| conllu(&format!("1:{name}:N 2:{verb}:V ")).replace('+', " ");
    let input = [
        ("San+Remo", "shines"),
        ("SAN+REMO", "shines"),
        ("San+Remo", "shine"),
        ("Los+Gatos", "shine"),
    ];
    let input = input.map(|(name, verb)| sentence(name, verb)).concat();
    for flags in [&["--tags"][..], &[]] {
        let args = [&["parse", "g.gidlp", "--input-format", "conllu", "--count"], flags].concat();
        assert_eq!(project.run_with_input(&args, &input).stdout, "1\n1\n0\n1\n", "{flags:?}");
    }
}

#[test]
fn a_form_with_a_space_is_learned_and_scored() {
    let tree =
        "1\tSan Remo\t_\tPROPN\t_\t_\t2\tnsubj\t_\t_\n2\tshines\t_\tVERB\t_\t_\t0\troot\t_\t_\n\n";
    let project = Project::new().file("t.conllu", tree.repeat(12));
    for flags in [&["--readable"][..], &[]] {
        let learned = project.run(&[&["learn", "t.conllu"], flags].concat()).expect(0).stdout;
        assert!(learned.contains("\"San Remo\""), "{learned}");
        project.write("g.gidlp", learned);
        let args = ["parse", "g.gidlp", "--prune", "--format", "discbracket", "San Remo shines"];
        let tree = project.run(&args).expect(0).stdout;
        assert!(tree.contains("(PROPN 0=San 1=Remo)") && tree.contains("2=shines"), "{tree}");
        for flags in [&["--no-tags"][..], &[]] {
            let args = [&["score", "g.gidlp", "t.conllu", "--format", "json"], flags].concat();
            let score: Value = serde_json::from_str(&project.run(&args).expect(0).stdout).unwrap();
            assert_eq!(score["labelled_attachment"], 100.0, "{score}");
        }
    }
}

#[test]
fn a_tag_may_be_named_like_a_list() {
    let project =
        Project::new().file("g.gidlp", "start(s)\ns => cons vow\ncons -> 'p'\nvow -> 'a'");
    let args = ["parse", "g.gidlp", "--input-format", "tagged", "--count"];
    let run = project.run_with_input(&args, "p/cons a/vow\nk/cons a/vow\nk/nil a/vow");
    assert_eq!(run.stdout, "1\n1\n0\n");
    assert!(run.stderr.contains("`nil`, which is no category"), "{}", run.stderr);
}

#[test]
fn empty_input_is_pointed_out() {
    let run = Project::new().file("g.gidlp", GERMAN).run_with_input(&["parse", "g.gidlp"], "\n \n");
    assert!(run.expect(0).stderr.contains("the input has no sentences"));
}

#[test]
fn only_the_first_unknown_words_of_a_batch_get_suggestions() {
    let project =
        Project::new().file("g.gidlp", GERMAN).file("g.test", "* wir schmekct\n".repeat(40));
    let parse = |flags: &[&str]| {
        let args = [&["parse", "g.gidlp", "--count"], flags].concat();
        project.run_with_input(&args, "wir schmekct\n".repeat(40)).stderr
    };
    let counts = |text: &str| ["unknown word `", "did you mean"].map(|it| text.matches(it).count());
    let batch = parse(&["--threads", "4"]);
    assert_eq!((counts(&batch), &batch), ([40, 5], &parse(&["--threads", "1"])));
    assert!(batch.contains("--why seeks them for all"), "{batch}");
    assert_eq!(counts(&parse(&["--why"])), [40, 40]);
    let tested = project.run(&["test", "g.test", "--message-format", "short"]);
    assert_eq!(counts(&(tested.stdout + &tested.stderr)), [40, 5]);
}

#[test]
fn a_suggestion_that_differs_invisibly_says_how() {
    let project = Project::new().file("g.gidlp", "start(s)\ns -> 'mi\u{200c}ravam'");
    let stderr = project.run(&["parse", "g.gidlp", "miravam"]).expect(1).stderr;
    assert!(
        stderr.contains("after `mi` it has U+200C, an invisible zero width non-joiner"),
        "{stderr}"
    );
}
