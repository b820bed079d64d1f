//! `learn`, `score` and `parse --prune`.

use std::collections::BTreeSet;

use fastrand::Rng;
use gidlp::{Grammar, Learner, Scorer, Sentence, Treebank};
use serde_json::Value;

use crate::support::Project;

/// Labels and words that the notation could mistake, and a label that is also a tag.
const LABELS: [&str; 6] = ["S", "NP_1", "start", "a`b", "N", "N-bar"];
const TAGS: [&str; 5] = ["N", "$,", "weight", "3", "_"];
const WORDS: [&str; 8] = ["a", "b", "Öl", "\"", "\\", "/", "%", "=que"];

/// A random tree over `words`, which may have gaps and unary cycles.
fn random_tree(random: &mut Rng, mut words: Vec<usize>, is_top: bool) -> String {
    if words.len() == 1 && !is_top && random.u8(..4) > 0 {
        return format!(
            "({} {}={})",
            TAGS[random.usize(..TAGS.len())],
            words[0],
            WORDS[random.usize(..WORDS.len())]
        );
    }
    if random.u8(..4) == 0 {
        random.shuffle(&mut words);
    }
    let mut daughters = String::new();
    while !words.is_empty() {
        let own = words.split_off(random.usize(..words.len()));
        daughters += &format!(" {}", random_tree(random, own, false));
    }
    format!("({}{daughters})", LABELS[random.usize(..LABELS.len())])
}

fn random_phrases(seed: u64, trees: usize) -> String {
    let random = &mut Rng::with_seed(seed);
    let tree = |_| {
        let words = (0..random.usize(1..6)).collect();
        random_tree(random, words, true) + "\n"
    };
    (0..trees).map(tree).collect()
}

fn random_dependencies(seed: u64, trees: usize) -> String {
    let (mut random, mut text) = (Rng::with_seed(seed), String::new());
    for _ in 0..trees {
        let mut order = Vec::from_iter(1..=random.usize(1..6));
        random.shuffle(&mut order);
        for id in 1..=order.len() {
            let rank = order.iter().position(|&other| other == id).unwrap();
            let head = if rank == 0 { 0 } else { order[random.usize(..rank)] };
            let relation =
                if rank == 0 { "root" } else { ["obl:arg", "det", "N"][random.usize(..3)] };
            let (word, tag) = (["a", "b c", "_"][random.usize(..3)], TAGS[random.usize(..4)]);
            text += &format!("{id}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n");
        }
        text.push('\n');
    }
    text
}

fn learned(treebank: &str, readable: bool) -> String {
    let treebank = Treebank::from_text("treebank", treebank).unwrap();
    Learner::new().readable(readable).learn(&treebank).unwrap().text().to_owned()
}

/// Sentences where a prepositional phrase goes with a verb or with its object, as the preposition
/// says. The object's may be extraposed.
fn attachments(seed: u64, trees: usize) -> String {
    let mut random = Rng::with_seed(seed);
    let tree = |_| {
        let [a, b, c] = [(); 3].map(|()| ["cats", "dogs", "owls"][random.usize(..3)]);
        let (subject, object) = (format!("(NP (N 0={a})) (V 1=see)"), format!("(N 2={b})"));
        match random.u8(..3) {
            0 => format!("(S {subject} (NP {object}) (PP (P 3=at) (N 4={c})))\n"),
            1 => format!("(S {subject} (NP {object} (PP (P 3=of) (N 4={c}))))\n"),
            _ => format!("(S {subject} (NP {object} (PP (P 4=of) (N 5={c}))) (A 3=now))\n"),
        }
    };
    (0..trees).map(tree).collect()
}

#[test]
fn any_treebank_gives_grammars_without_a_warning() {
    for seed in 0..12 {
        let trees = [1, 3, 12][seed as usize % 3];
        for treebank in [random_phrases(seed, trees), random_dependencies(seed, trees)] {
            for readable in [false, true] {
                let text = learned(&treebank, readable);
                let found = gidlp::Compiler::new().check_source("learned", &text);
                assert!(found.is_empty(), "{treebank}\n{text}\n{found:?}");
                assert_eq!(gidlp_syntax::format(&text).as_ref(), Ok(&text));
            }
        }
    }
}

#[test]
fn a_learned_grammar_has_the_trees_that_it_was_learned_from() {
    for seed in 0..6 {
        let no_cycle = random_dependencies(seed, 5).replace("\tN\t_\t_\n", "\tobj\t_\t_\n");
        let cases = [
            (random_phrases(seed, 5), false),
            (random_dependencies(seed, 5), false),
            (no_cycle, true),
        ];
        for (text, readable) in cases {
            let grammar = Grammar::from_source("learned", &learned(&text, readable)).unwrap();
            let score =
                Scorer::new().score(grammar.parser(), &Treebank::from_text("own", &text).unwrap());
            assert_eq!(score.right_tree_among_parses(), Some(100.0), "{text}");
        }
    }
}

#[test]
fn splits_learn_what_the_labels_do_not_say_on_any_number_of_threads() {
    let treebank = Treebank::from_text("train", &attachments(1, 120)).unwrap();
    let [one, three] =
        [1, 3].map(|threads| Learner::new().threads(threads).learn(&treebank).unwrap());
    assert!(one.text() == three.text());
    let grammar = Grammar::from_source("learned", one.text()).unwrap();
    for (prune, tags, noun) in [(true, true, "emus"), (true, false, "owls"), (false, true, "emus")]
    {
        let unseen = Treebank::from_text("test", &attachments(2, 6).replace("owls", noun)).unwrap();
        let score = Scorer::new().tags(tags).score(grammar.parser().prune(prune), &unseen);
        assert_eq!(
            (score.exact_match(), score.discontinuous_phrases().f1()),
            (Some(100.0), Some(100.0))
        );
    }
}

#[test]
fn learning_reports_its_steps_and_can_be_interrupted() {
    let treebank = Treebank::from_text("train", &attachments(1, 5)).unwrap();
    let mut last = (0, 1);
    Learner::new().learn_with_progress(&treebank, |done, all| last = (done, all)).unwrap();
    assert_eq!(last.0, last.1);
    assert!(gidlp::interruptible(|| true, || Learner::new().learn(&treebank)).is_err());
}

#[test]
fn a_pruned_tree_is_one_of_the_exact_trees_with_its_weight() {
    let mut cut = 0;
    for seed in 0..5 {
        let grammar =
            Grammar::from_source("learned", &learned(&random_phrases(seed, 3).repeat(25), false))
                .unwrap();
        let (mut exact, mut pruned) = (grammar.parser(), grammar.parser().prune(true));
        let mut random = Rng::with_seed(seed);
        for length in [1, 2, 3, 3] {
            let word = |_| (["a", "b", "new"][random.usize(..3)], TAGS[random.usize(..3)]);
            let sentence = Sentence::tagged((0..length).map(word));
            let [all, few] =
                [&mut exact, &mut pruned].map(|it| it.parse_sentence(&sentence).unwrap());
            assert_eq!(all.count().is_zero(), few.count().is_zero(), "{sentence:?}");
            cut += usize::from(all.count() != few.count());
            for tree in few.try_trees().map(Result::unwrap).take(1) {
                let mut heavy = all
                    .try_trees()
                    .map(Result::unwrap)
                    .take_while(|it| it.log_weight() > tree.log_weight() - 1e-9);
                let is_same = |it: gidlp::Tree| {
                    it.to_string() == tree.to_string() && it.log_weight() < tree.log_weight() + 1e-9
                };
                assert!(heavy.any(is_same), "{tree}");
            }
        }
    }
    assert!(cut > 5);
}

#[test]
fn any_grammar_is_pruned_by_its_gaps_and_widened_if_need_be() {
    let free = "start(s)\ns -> s, s; weight 0.5\ns -> \"a\"\n";
    let source = format!("{free}s -> x, \"c\"; weight 0.5\nx -> \"b\", \"b\"");
    let grammar = Grammar::from_source("free", &source).unwrap();
    let mut parser = grammar.parser().prune(true);
    assert_eq!(parser.parse("a a a a").unwrap().count().to_u64(), Some(15));
    assert!(parser.parse("a c").unwrap().count().is_zero());
    for sentence in ["a ".repeat(40), "a ".repeat(13) + "b c b"] {
        let forest = parser.parse(&sentence).unwrap();
        let tree = forest.try_trees().next().unwrap().unwrap();
        assert!(
            forest.is_pruned()
                && tree.root().words().count() == sentence.split_whitespace().count()
        );
    }
}

#[test]
fn a_readable_grammar_states_order_apart_and_gives_counts() {
    let usual = "(S (NP (D 0=the) (A 1=old) (A 2=old) (N 3=dog)) (V 4=barks))\n".repeat(2)
        + &"(S (NP (D 0=the) (N 1=dog)) (V 2=barks))\n".repeat(6);
    let rare = "(S (V 0=barks) (NP (N 1=dog)))\n".repeat(2);
    crate::support::snapshot("treebanks", "readable", &learned(&(usual + &rare), true));
}

#[test]
fn a_dependent_that_tells_a_relation_stands_in_its_rule_and_may_be_absent() {
    let sentence = |rows: &[(&str, usize, &str)]| {
        let row = |((tag, head, relation), id): (&(_, _, _), usize)| {
            format!("{id}\tw\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
        };
        rows.iter().zip(1..).map(row).collect::<String>() + "\n"
    };
    let joined = [("V", 0, "root"), ("C", 3, "cc"), ("V", 1, "conj"), ("P", 1, "punct")];
    let text = learned(&sentence(&joined).repeat(30), true);
    assert!(
        text.contains("[conj] -> V-phrase") && text.contains("cc < V-phrase: 30 of 30"),
        "{text}"
    );
    let grammar = Grammar::from_source("learned", &text).unwrap();
    let tags = |tags: &str| Sentence::tagged(tags.split(' ').map(|tag| ("w", tag)));
    for (sentence, count) in [("V C V P", 1), ("V C V", 1), ("C V P", 0)] {
        let forest = grammar.parser().parse_sentence(&tags(sentence)).unwrap();
        assert_eq!(forest.count().to_u64(), Some(count), "{sentence}\n{text}");
    }
}

#[test]
fn a_readable_grammar_keeps_to_its_size() {
    let tree = |n: usize| {
        format!("(S (V 0=v) (P{n} (T{n} 1=w) (D 2=d)))\n").repeat(1 + usize::from(n < 40))
    };
    let text = learned(&(0..400).map(tree).collect::<String>(), true);
    let lines = text.lines().filter(|line| !line.starts_with('#') && !line.contains(['"', '/']));
    let size =
        lines.filter(|line| line.contains(['>', '<', '~']) || line.starts_with("gaps")).count();
    assert!((100..=300).contains(&size), "{size}");
}

const FLAT: &str =
    "start(S)\nS -> NP, V, P?\nNP -> D?, N\nD -> 'the'\nN -> 'dog'\nV -> 'barks'\nP -> ','";

#[test]
fn score_counts_phrases_without_punctuation_and_lists_the_worst() {
    let treebank = "(S (NP (D 0=the) (N 2=dog)) (V 1=barks))\n\
                    (S (NP (D 0=the) (P 1=,) (N 2=dog)) (VP (V 3=barks)))\n\
                    (S (NP (D 0=the) (N 1=dog)))\n\
                    (S (V 0=a) (V 1=a) (V 2=a) (V 3=a) (V 4=a))\n";
    let project = Project::new().file("g.gidlp", FLAT).file("gold", treebank);
    let args = ["score", "g.gidlp", "gold", "--max-words", "4", "--no-prune", "--worst", "5"];
    project.run(&args).snapshot("treebanks", "score");
    let json = project
        .run(&["score", "g.gidlp", "gold", "--max-words", "4", "--format", "json"])
        .expect(0);
    let json: Value = serde_json::from_str(&json.stdout).unwrap();
    assert_eq!(
        (&json["phrases"]["precision"], &json["discontinuous_phrases"]["f1"]),
        (&100.0.into(), &100.0.into())
    );
    assert_eq!((&json["pruned"], &json["right_tree_among_parses"]), (&true.into(), &Value::Null));
    assert!(
        project
            .run(&["score", "g.gidlp", "gold", "--max-edges", "1"])
            .expect(2)
            .stderr
            .contains("hit a limit")
    );
}

#[test]
fn a_token_that_is_dropped_or_split_shifts_no_other() {
    let source = "start(s)\ns -> np, vp, q?\nnp -> n\nvp -> v\nn -> 'dog' | '10 000'\nv -> 'barks'\nq -> '=ne'";
    let grammar = Grammar::from_source("g", source).unwrap();
    let comma = "(s (np (n 0=dog)) (mark 1=,) (vp (v 2=barks)))";
    let clitic = "(s (vp (v 0=barksne)) (np (n 1=dog)))";
    for (text, tags) in [(comma, true), (comma, false), (clitic, false)] {
        let treebank = Treebank::from_text("gold", text).unwrap();
        let score = Scorer::new().tags(tags).score(grammar.parser(), &treebank);
        assert_eq!([score.phrases().f1(), score.exact_match()], [Some(100.0); 2], "{text}");
    }
    let flat =
        Treebank::from_text("gold", "(s (np (n 0=dog)) (mark 1=,) (vp (v 2=barks)))").unwrap();
    let rival = Grammar::from_source(
        "g",
        &format!("{source}\ns -> n, v\nnp -> x\nx -> n").replace("vp -> v", "vp -> v; weight 0.1"),
    )
    .unwrap();
    let score = Scorer::new().score(rival.parser(), &flat);
    assert_eq!([score.exact_match(), score.right_tree_among_parses()], [Some(0.0), Some(100.0)]);

    let spaced = "1\t10 000\t_\tNUM\t_\t_\t2\tnummod\t_\t_\n2\tdogs\t_\tN\t_\t_\t0\troot\t_\t_\n";
    let grammar = Grammar::from_source("learned", &learned(spaced, true)).unwrap();
    let score = Scorer::new()
        .tags(false)
        .score(grammar.parser(), &Treebank::from_text("gold", spaced).unwrap());
    assert_eq!(score.labelled_attachment(), Some(100.0));
}

#[test]
fn a_daughter_that_is_marked_as_the_head_is_the_head_on_either_side() {
    let tree =
        |number, words: &str| format!("#BOS {number}\n{words}#500\tS\t--\t--\t0\n#EOS {number}\n");
    let (subject, verb) = ("dogs\tN\t--\tSB\t500\n", "bark\tV\t--\tHD\t500\n");
    for functions in [["SB", "HD"], ["su", "pred"]] {
        let text = tree(1, &[subject, verb].concat()) + &tree(2, &[verb, subject].concat());
        let text = learned(&text.replace("SB", functions[0]).replace("HD", functions[1]), true);
        let grammar = Grammar::from_source("learned", &text).unwrap();
        assert_eq!(grammar.parse("dogs bark").unwrap().count().to_u64(), Some(1), "{text}");
        assert!(functions[1] != "HD" || text.contains("[S] -> V, N"), "{text}");
    }
}

#[test]
fn attachments_are_read_from_the_phrases() {
    let row = |id, word, tag, head, relation| {
        format!("{id}\t{word}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    let rows = [
        row(1, "the", "D", 3, "det"),
        row(2, "old", "A", 3, "amod"),
        row(3, "dog", "N", 4, "nsubj"),
        row(4, "barks", "V", 0, "root"),
    ];
    let treebank = Treebank::from_text("gold", &rows.concat()).unwrap();
    let source = "start(root)\nroot -> V, obj, amod\nobj -> N, det\ndet -> D\namod -> A";
    let grammar = Grammar::from_source("g", source).unwrap();
    let score = Scorer::new().score(grammar.parser(), &treebank);
    assert_eq!(
        (score.unlabelled_attachment(), score.labelled_attachment()),
        (Some(75.0), Some(50.0))
    );
    assert_eq!((score.coverage(), score.right_tree_among_parses()), (Some(100.0), Some(0.0)));
}

#[test]
fn a_malformed_treebank_gives_its_place_and_no_grammar() {
    let project =
        Project::new().file("good", "(S (N 0=a))").file("bad", "(S (N 0=a))\n(S (N 0=a)\n");
    let run = project.run(&["learn", "good", "bad"]).expect(2);
    assert_eq!(
        (&*run.stdout, &*run.stderr),
        ("", "error: bad:2: the tree that starts here lacks a `)`\n")
    );
    assert!(project.run(&["learn", "absent"]).expect(2).stderr.contains("cannot read absent"));
    let both = project.run_with_input(&["learn", "good", "-"], "(S (V 0=b))").expect(0).stdout;
    assert!(BTreeSet::from_iter(both.split_whitespace()).is_superset(&["\"a\"", "\"b\""].into()));
}

#[test]
fn a_limit_under_weights_points_to_pruning() {
    let project = Project::new().file("g.gidlp", "start(s)\ns -> s, s; weight 0.5\ns -> 'a'");
    let run = project.run(&["parse", "g.gidlp", "a a a a a a", "--max-edges", "50"]).expect(2);
    assert!(run.stderr.contains("--prune` finds"), "{run:?}");
}

#[test]
fn pruned_output_says_so() {
    let project = Project::new().file("g.gidlp", FLAT);
    let run =
        project.run(&["parse", "g.gidlp", "dog barks", "--format", "json", "--prune"]).expect(0);
    assert!(run.stdout.contains("\"pruned\":true") && run.stderr.contains("may"), "{run:?}");
    let run = project.run(&["parse", "g.gidlp", "dog barks", "--format", "json"]).expect(0);
    assert!(!run.stdout.contains("pruned") && run.stderr.is_empty(), "{run:?}");
}

#[test]
fn empty_daughters_change_no_score() {
    let phrases = "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))";
    let arcs = "1\tis\t_\tV\t_\t_\t0\tS\t_\t_\n2\tKim\t_\tN\t_\t_\t1\tdep\t_\t_\n\
                3\trich\t_\tA\t_\t_\t1\tdep\t_\t_\n";
    // The right tree is the lighter one, so that the forest has to be searched for it.
    let grammar = |extra: &str| {
        let source = format!(
            "start(S)\nS -> V, N, A{extra}\nS -> VP, N{extra}; weight 0.5\nVP -> V, A{extra}\n\
             V -> 'is'\nN -> 'Kim'\nA -> 'rich'\ne -> ''\nf -> e, e\nh -> e\nhide h"
        );
        Grammar::from_source("g", &source).unwrap()
    };
    let plain = grammar("");
    for extra in [", e", ", f", ", [f]", ", h"] {
        let with_empty = grammar(extra);
        for text in [phrases, arcs] {
            let treebank = Treebank::from_text("t", text).unwrap();
            for (tags, prune) in [(true, true), (true, false), (false, true), (false, false)] {
                let [found, expected] = [&with_empty, &plain].map(|grammar| {
                    Scorer::new().tags(tags).score(grammar.parser().prune(prune), &treebank)
                });
                assert_eq!(found.to_json(1), expected.to_json(1), "{extra}");
                if text == phrases && !prune {
                    assert_eq!(found.exact_match(), Some(0.0));
                    assert_eq!(found.right_tree_among_parses(), Some(100.0));
                }
            }
        }
    }
}
