//! Weights, `hide`, `--ambiguity` and `--fragments`, as a user meets them.

use gidlp::{Grammar, Strategy};
use serde_json::{Value, json};

use crate::support::Project;

const ATTACHMENT: &str = "start(s)\ns => np vp\nvp => v np; weight 0.6\nvp => vp pp; weight 0.4\n\
    np => np pp; weight 0.2\npp => p np\nnp -> \"she\" | \"birds\" | \"roofs\"\nv -> \"saw\"\np -> \"on\"";

const LATIN: &str = "start(s)\ngaps 0 else 0.1\ns -> v, np, np; np < v else 0.6\n\
    np -> n, adj*; 1 ~ 2 else 0.9\nv -> \"vident\"\nn -> \"canes\" | \"cives\"\nadj -> \"fortes\"";

fn json(grammar: &str, args: &[&str]) -> Value {
    let project = Project::new().file("g.gidlp", grammar);
    let run = project.run(&[&["parse", "g.gidlp", "--format", "json"], args].concat());
    assert!(run.status < 2, "{}", run.stderr);
    serde_json::from_str(&run.stdout).unwrap()
}

fn weights(grammar: &str, sentence: &str) -> Vec<String> {
    let grammar = Grammar::from_source("g", grammar).unwrap();
    let [earley, head_corner] = [Strategy::Earley, Strategy::HeadCorner].map(|strategy| {
        let forest = grammar.parser().strategy(strategy).parse(sentence).unwrap();
        forest
            .try_trees()
            .map(Result::unwrap)
            .map(|tree| gidlp::format_weight(tree.log_weight()))
            .collect::<Vec<_>>()
    });
    assert_eq!(earley, head_corner);
    earley
}

#[test]
fn a_tree_says_what_it_paid_for() {
    let tree = &json(LATIN, &["canes cives vident fortes"])["trees"][0];
    assert!((tree["log_weight"].as_f64().unwrap().exp() - 0.054).abs() < 1e-12);
    let broken = tree["broken_preferences"].as_array().unwrap().iter();
    let broken: Vec<_> =
        broken.map(|it| json!([it["source"]["line"], it["factor"], it["words"]])).collect();
    let expected = json!([[2, 0.1, [[0, 3]]], [3, 0.6, [[0, 3], [2]]], [4, 0.9, [[0], [3]]]]);
    assert_eq!(json!(broken), expected);
    assert_eq!(
        json(ATTACHMENT.replace("; weight", " #").as_str(), &["she saw birds"])["trees"][0]["log_weight"],
        0.0
    );
}

#[test]
fn a_very_long_sentence_does_not_underflow() {
    let grammar = "start(s)\ns => w+\nw -> \"a\"; weight 1e-6";
    assert_eq!(weights(grammar, &"a ".repeat(500)), ["1e-3000"]);
}

#[test]
fn the_pieces_of_a_word_have_weights_and_preferences() {
    let grammar = "start(s)\ns -> v[takes: ?l], ..?l\nv[takes: ?l] -> stem[takes: ?l] + end*; weight 0.5\n\
        stem[takes: <o>] -> \"am\"; 1 < 0 else 0.3\nend -> \"a\" | \"t\"; weight 0.2\nend -> \"at\"; weight 0.1\n\
        o -> /x+/; weight 0.9";
    assert_eq!(weights(grammar, "xx amat"), ["0.045", "0.018"]);
    assert_eq!(weights(grammar, "amat xx"), ["0.0135", "0.0054"]);
}

#[test]
fn a_hidden_phrase_is_no_node_in_any_format() {
    let grammar =
        "start(s)\nhide glue, s, x\ntype stick < glue\ns => x stick\n[stick] -> x, s?\nx -> \"a\"";
    let project = Project::new().file("g.gidlp", grammar);
    let output =
        |format| project.run(&["parse", "g.gidlp", "a a a a", "--format", format]).expect(0).stdout;
    assert!(output("discbracket").starts_with("(s (x 0=a) (x 1=a) (x 2=a) (x 3=a))\n"));
    for format in ["tree", "export"] {
        assert!(!output(format).contains("stick"), "{format}");
    }
    let tree = &json(grammar, &["a a"])["trees"][0];
    assert_eq!(tree["nodes"].as_array().unwrap().len(), 3);
    // It is still a domain.
    assert_eq!(tree["domains"][1]["name"], "stick");
    assert!(["svg", "latex", "dot"].into_iter().all(|format| !output(format).contains("stick")));
}

#[test]
fn an_empty_entry_can_be_hidden_but_a_word_cannot() {
    let grammar = "start(s)\nhide trace\ns => trace v trace\ntrace -> '' | 'it'\nv -> 'rains'";
    let project = Project::new().file("g.gidlp", grammar);
    project.run(&["check", "g.gidlp", "--deny", "warnings"]).expect(0);
    for format in ["tree", "svg", "latex", "dot"] {
        let run = project.run(&["parse", "g.gidlp", "it rains", "--format", format]).expect(0);
        assert_eq!(run.stdout.matches("trace").count(), 1, "{}", run.stdout);
    }
    assert_eq!(json(grammar, &["rains"])["trees"][0]["nodes"].as_array().unwrap().len(), 2);
}

#[test]
fn orders_come_the_heaviest_first_and_then_alphabetically() {
    let names = ["l", "k", "j", "i", "h"];
    let entries: String = names.iter().map(|name| format!("{name} -> \"{name}\"\n")).collect();
    let grammar =
        format!("start(s)\ns -> {}\n{} else 0.5\n{entries}", names.join(", "), names.join(" < "));
    let project = Project::new().file("g.gidlp", grammar);
    let run =
        project.run(&["generate", "g.gidlp", "--orders", "h i j k l", "--weights", "--limit", "2"]);
    assert_eq!(run.expect(0).stdout, "1\tl k j i h\n0.5\tk l j i h\n");
}

#[test]
fn hundreds_of_parses_have_a_choice_for_each_attachment() {
    let answer =
        json(ATTACHMENT, &[&format!("she saw birds{}", " on roofs".repeat(6)), "--ambiguity"]);
    assert_eq!((&answer["count"], &answer["trees"]), (&json!("429"), &json!([])));
    let choices = answer["choices"].as_array().unwrap();
    let words: Vec<_> = choices.iter().map(|choice| &choice["words"]).collect();
    assert_eq!(json!(words), json!([[3], [5], [7], [9], [11], [13]]));
    // The first goes with the verb in as many parses as a sentence with one fewer has.
    let first = choices[0]["alternatives"].as_array().unwrap();
    let with_verb = first.iter().find(|it| it["source"]["line"] == 4).unwrap();
    assert!((with_verb["share"].as_f64().unwrap() - 132.0 / 429.0).abs() < 1e-8);
}

#[test]
fn choices_are_shown_in_the_authors_words() {
    let grammars = [
        (
            "np[c: ?c] => d[c: ?c] n\ns -> np[c: x], np[c: y]\nd[c: x] -> \"d\"\nd[c: y] -> \"d\"\nn -> \"n\"",
            "d n d n",
        ),
        ("s -> x\ns -> y\nx -> w\ny -> w\nw -> \"w\"", "w"),
        ("s -> \"w\", e\ne -> \"\"\ne -> f\nf -> \"\"", "w"),
        ("s -> stem + end*\nstem -> \"am\"\nend -> \"a\" | \"t\" | \"at\"; weight 0.5", "amat"),
        ("s => w+\nw -> \"a\" | \"b\" | \"a b\"", "a b"),
        ("s -> v[l: ?l], ..?l\nv[l: <n[c: x], n[c: y]>] -> \"v\"\nn -> \"n\"", "v n n"),
        ("s -> s\ns => s s\ns -> \"a\"", "a a a"),
    ];
    let mut text = String::new();
    for (grammar, sentence) in grammars {
        let project = Project::new().file("g.gidlp", format!("start(s)\n{grammar}"));
        let run = project.run(&["parse", "g.gidlp", sentence, "--ambiguity"]).expect(0);
        text += &format!("-----\n{grammar}\n-----\n{}{}", run.stdout, run.stderr);
    }
    crate::support::snapshot("weights", "choices", &text);
}

fn fragments(grammar: &str, sentence: &str) -> String {
    let answer = json(grammar, &[sentence, "--fragments"]);
    assert_eq!(answer["count"], "0");
    answer["trees"][0]["discbracket"].as_str().unwrap().to_owned()
}

#[test]
fn fragments_are_the_fewest_and_then_the_heaviest() {
    let grammar = "start(s)\ns => \"z\"\nw -> \"a\" | \"b\" | \"c\" | \"d\"\nbc => \"b\" \"c\"\n\
        ab => \"a\" \"b\"; weight 0.1\ncd => \"c\" \"d\"; weight 0.1\nother => \"c\" \"d\"; weight 0.2";
    assert_eq!(fragments(grammar, "a b c d"), "(fragments (ab 0=a 1=b) (other 2=c 3=d))");
    assert_eq!(fragments(grammar, "a b c"), "(fragments (w 0=a) (bc 1=b 2=c))");
    assert_eq!(fragments(grammar, "z what z"), "(fragments (s 0=z) 1=what (s 2=z))");
    assert_eq!(
        fragments(LATIN, "canes vident fortes"),
        "(fragments (np (n 0=canes) (adj 2=fortes)) (v 1=vident))"
    );
}

#[test]
fn fragments_keep_the_constraints_that_wait_for_features() {
    let grammar = "start(s)\ns -> q[f: u], \"z\"\nq[f: ?x] -> p[f: ?x], c\np[f: ?x] -> a[f: ?x], b\n\
        <p[f: u], [a < b]>\na -> \"a\"\nb -> \"b\"\nc -> \"c\"";
    assert_eq!(fragments(grammar, "b c a"), "(fragments (q (p (b 0=b) (a 2=a)) (c 1=c)))");
}

#[test]
fn fragments_come_in_every_format_and_the_sentence_stays_rejected() {
    let project = Project::new().file("g.gidlp", ATTACHMENT);
    let run = |flags: &[&str]| {
        project.run(&[&["parse", "g.gidlp", "saw birds oh she", "--fragments"], flags].concat())
    };
    for format in ["tree", "json", "discbracket", "export", "svg", "latex", "dot"] {
        for domains in [&[][..], &["--domains"]] {
            let output = run(&[&["--format", format], domains].concat()).expect(1).stdout;
            // The export format has no line for the root.
            assert!(
                output.contains("oh") && (output.contains("fragments") || format == "export"),
                "{output}"
            );
        }
    }
    assert_eq!(run(&["--count"]).expect(1).stdout, "0\n");
    assert_eq!(
        json(ATTACHMENT, &["she saw birds", "--fragments"]),
        json(ATTACHMENT, &["she saw birds"])
    );
}
