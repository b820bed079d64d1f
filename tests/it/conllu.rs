//! CoNLL-U in and out, the grammars that are learned from it, and other tools' conventions.

use fastrand::Rng;
use gidlp::{Grammar, Learner, Scorer, Sentence, Treebank};
use regex::Regex;

use crate::support::Project;

/// CoNLL-U from rows of `ID FORM UPOS FEATS HEAD DEPREL` that are separated by `;`.
fn conllu(rows: &str) -> String {
    let row = |row: &str| match row.split_whitespace().collect::<Vec<_>>()[..] {
        [id, form, tag, feats, head, relation] => {
            format!("{id}\t{form}\t_\t{tag}\t_\t{feats}\t{head}\t{relation}\t_\t_\n")
        }
        _ => format!("{}\n", row.trim()),
    };
    rows.split(';').map(row).collect::<String>() + "\n"
}

fn parse(grammar: &str, input: &str, flags: &[&str]) -> crate::support::Run {
    let args = [&["parse", "g.gidlp", "--input-format", "conllu"], flags].concat();
    Project::new().file("g.gidlp", grammar).run_with_input(&args, input)
}

#[test]
fn features_agree_and_order_although_the_grammar_names_no_value() {
    let pairs =
        [("Sing", "Sing"), ("Sing", "Plur"), ("Plur,Sing", "Plur"), ("Dual,Sing", "Plur,Tri")];
    let sentence = |(a, b)| conllu(&format!("1 a NOUN Number={a} _ _; 2 b VERB Number={b} _ _"));
    let input: String = pairs.map(sentence).concat();
    for strategy in ["earley", "head-corner"] {
        let counts = |grammar| {
            parse(grammar, &input, &["--features", "--count", "--strategy", strategy]).stdout
        };
        assert_eq!(counts("start(s)\ns -> NOUN[Number: ?n], VERB[Number: ?n]"), "1\n0\n1\n0\n");
        let ordered = "start(s)\ns -> NOUN, VERB\nVERB[Number: Plur] < NOUN";
        assert_eq!(counts(ordered), "1\n0\n0\n1\n");
        let compiled = Grammar::from_source("g", ordered).unwrap().compiled_text();
        assert!(compiled.contains("VERB[Number: Plur] < NOUN"), "{compiled}");
        let found = gidlp::Compiler::new().check_source("g", ordered);
        assert!(found.iter().all(|it| it.code() != "unreachable-constraint"), "{found:?}");
    }
    let agreeing = "start(s)\ns -> NOUN[Number: ?n], VERB[Number: ?n]";
    let why = parse(agreeing, &sentence(pairs[1]), &["--features", "--why"]).expect(1);
    assert!(why.stderr.contains("`Number`"), "{why:?}");
    let shown = parse(agreeing, &sentence(pairs[2]), &["--features"]).expect(0);
    assert!(shown.stdout.contains("NOUN[Number: Plur]"), "{shown:?}");
    let malformed = parse(agreeing, &conllu("1 a NOUN Sing _ _"), &["--features"]).expect(2);
    assert!(malformed.stderr.contains("`Name=Value`"));
}

const ROSES: &str = "start(root)\nroot -> VERB, obj\nobj -> NOUN, cc?\ncc -> CCONJ\n\
    VERB -> 'amat'\nNOUN -> 'rosam'\nCCONJ -> '=que'";

#[test]
fn only_heads_and_relations_change_and_every_sentence_has_one_root() {
    let parsed = "# sent_id = 1; 1-2 rosamque _ _ _ _; 1 rosam NOUN Case=Acc 3 obj; 2 que CCONJ _ 1 cc; \
                  2.1 e _ _ _ _; 3 amat VERB _ 0 root";
    let rejected =
        "1 rosam NOUN _ 3 obj; 2 eheu INTJ _ 3 dep; 3 amat VERB _ 0 root; 4 amat VERB _ 3 dep";
    let expected = conllu(parsed) + &conllu(rejected);
    let blank = Regex::new(r"\t\d\t[a-z]+\t").unwrap().replace_all(&expected, "\t_\t_\t");
    for flags in [&["--tags"][..], &[], &["--multiword"]] {
        let run = parse(ROSES, &blank, &[flags, &["--format", "conllu"]].concat()).expect(1);
        assert!(run.stdout.starts_with(&conllu(parsed)), "{flags:?}\n{}", run.stdout);
        assert_eq!(run.stdout.matches("\t0\troot").count(), 2);
        assert_eq!((run.stdout.matches("\troot").count(), run.stdout.lines().count()), (2, 12));
    }
    let stopped = parse(ROSES, &blank, &["--format", "conllu", "--max-edges", "1"]).expect(2);
    assert_eq!(stopped.stdout.lines().count(), 12);
    let words = "start(n)\nn -> 'rosam' + 'que'";
    let token = conllu("1-2 rosamque _ _ _ _; 1 rosam X _ 0 root; 2 que X _ 1 dep");
    assert_eq!(
        parse(words, &token, &["--multiword", "--format", "conllu"]).expect(0).stdout,
        token
    );
    parse(words, &token, &["--count"]).expect(1);
}

#[test]
fn a_plain_sentence_gets_the_comments_that_the_format_demands() {
    let run = Project::new().file("g.gidlp", ROSES).run(&[
        "parse",
        "g.gidlp",
        "rosam amat",
        "--format",
        "conllu",
    ]);
    let expected = "# sent_id = 1; # text = rosam amat; 1 rosam NOUN _ 2 obj; 2 amat VERB _ 0 root";
    assert_eq!(run.expect(0).stdout, conllu(expected));
}

/// Clauses in which only case tells subject from object. An adjective agrees with its noun, and may
/// stand anywhere. An `xcomp` mostly precedes its verb, and the rare `ccomp` follows it.
fn latin(seed: u64, trees: usize, stem: &str) -> String {
    let mut random = Rng::with_seed(seed);
    let tree = |_| {
        let number = ["Sing", "Plur"][random.usize(..2)];
        let mut words = vec![
            ("cepit".to_owned(), "VERB", "_".to_owned(), "", "root"),
            (
                format!("{stem}{}", random.u8(..9)),
                "NOUN",
                "Case=Nom|Number=Sing".into(),
                "root",
                "nsubj",
            ),
            (
                format!("{stem}{}", random.u8(..9)),
                "NOUN",
                format!("Case=Acc|Number={number}"),
                "root",
                "obj",
            ),
        ];
        let (_, _, feats, _, relation) = words[random.usize(1..3)].clone();
        words.push((
            format!("magn{}{}", &feats[5..8], &feats[16..]),
            "ADJ",
            feats,
            relation,
            "amod",
        ));
        random.shuffle(&mut words);
        let (relation, place) =
            [("xcomp", 0), ("xcomp", 0), ("xcomp", 0), ("xcomp", 4), ("ccomp", 4)]
                [random.usize(..5)];
        words.insert(place, ("ire".into(), "AUX", "_".into(), "root", relation));
        let rows = words.iter().zip(1..).map(|((form, tag, feats, head, relation), id)| {
            let head = words.iter().position(|it| it.4 == *head).map_or(0, |at| at + 1);
            format!("{id} {form} {tag} {feats} {head} {relation}")
        });
        conllu(&Vec::from_iter(rows).join(";"))
    };
    (0..trees).map(tree).collect()
}

fn treebank(text: &str) -> Treebank {
    Treebank::from_text("treebank", text).unwrap()
}

fn learned(text: &str, readable: bool) -> String {
    Learner::new().readable(readable).learn(&treebank(text)).unwrap().text().to_owned()
}

#[test]
fn learned_grammars_use_features_and_outlive_what_they_have_not_seen() {
    for readable in [false, true] {
        let text = learned(&latin(1, 60, "urb"), readable);
        assert_eq!(gidlp::Compiler::new().check_source("learned", &text).len(), 0, "{text}");
        let grammar = Grammar::from_source("learned", &text).unwrap();
        let score = |test: &str, features| {
            Scorer::new().features(features).score(grammar.parser().prune(true), &treebank(test))
        };
        let test = latin(2, 12, "urb");
        let [without, with] =
            [false, true].map(|it| score(&test, it).labelled_attachment().unwrap());
        assert!(with > without + 5.0, "{with} against {without}\n{text}");

        let unseen = score(&test.replace("\tAUX\t", "\tSYM\t"), true);
        assert_eq!((unseen.coverage(), unseen.unknown_tags()), (Some(100.0), vec!["SYM"]));
        if !readable {
            assert_eq!(score(&test.replace("=Acc", "=Loc,Voc"), true).coverage(), Some(100.0));
            let export = parse(&text, &test, &["--features", "--prune", "--format", "export"]);
            assert!(export.stdout.contains("\tNOUN\t--\t") && !export.stdout.contains("s:"));
        }
    }
}

#[test]
fn the_counts_of_a_readable_grammar_are_those_of_the_treebank() {
    // Each tag that is added has a relation of its own, until many rules have to be left out.
    let rare =
        |n: usize| conllu(&format!("1 a T{n} _ 2 r{n}; 2 cepit VERB _ 0 root")).repeat(1 + n % 3);
    let text = latin(3, 100, "urb") + &(0..150).map(rare).collect::<String>();
    // Each arc as the tags of its head and its dependent, its relation, and whether it points left.
    let mut arcs = Vec::new();
    for sentence in text.split("\n\n") {
        let rows: Vec<Vec<_>> = sentence.lines().map(|line| line.split('\t').collect()).collect();
        for (id, row) in (1..).zip(&rows) {
            let head: usize = row[6].parse().unwrap();
            arcs.push((
                head.checked_sub(1).map_or("", |at| rows[at][3]),
                row[3],
                row[7],
                id < head,
            ));
        }
    }
    let grammar = learned(&text, true);
    assert!(grammar.contains("are left out") && grammar.contains(", ccomp"), "{grammar}");
    let bare = Regex::new(r"\[agr[^\]]*\]|[\[\]`]").unwrap().replace_all(&grammar, "");
    let find = |pattern: &str| {
        let found = Regex::new(pattern).unwrap();
        let found: Vec<_> = found.captures_iter(&bare).map(|it| it.extract::<3>().1).collect();
        assert!(found.len() > 2, "{pattern}\n{bare}");
        found
    };
    for [head, relation, count] in find(r"(?m)^(\w+)-phrase -> \w+-phrase, (\w+).*# (\d+)$") {
        assert_eq!(
            arcs.iter().filter(|it| (it.0, it.2) == (head, relation)).count().to_string(),
            count
        );
    }
    for [relation, tag, count] in find(r"(?m)^(\w+) -> (\w+)-phrase[; ].*# (\d+)$") {
        assert_eq!(
            arcs.iter().filter(|it| (it.1, it.2) == (tag, relation)).count().to_string(),
            count
        );
    }
    let head_rules = &bare[..bare.find("\n# root").unwrap()];
    let orders = Regex::new(r"# (\S+) < (\S+): (\d+ of \d+)").unwrap();
    for (_, [left, right, counts]) in orders.captures_iter(head_rules).map(|it| it.extract()) {
        let precedes = right.ends_with("-phrase");
        let (head, relation) = if precedes { (right, left) } else { (left, right) };
        let own =
            arcs.iter().filter(|it| (it.0, it.2) == (head.trim_end_matches("-phrase"), relation));
        let (kept, seen) = (own.clone().filter(|it| it.3 == precedes).count(), own.count());
        assert!(format!("{kept} of {seen}") == counts && 2 * kept > seen, "{left} < {right}");
    }
    assert!(
        head_rules.contains("xcomp < VERB-phrase") && head_rules.contains("VERB-phrase < ccomp")
    );
    let size = grammar.lines().filter(|it| !it.starts_with('#') && !it.contains(['"', '/']));
    assert!(size.filter(|it| it.contains(['>', '<']) || it.starts_with("gaps")).count() <= 300);
}

#[test]
fn agreement_joins_an_adjective_to_its_noun_across_a_gap() {
    let text = learned(&latin(4, 60, "urb").replace("=Nom|Number=Sing", "=Nom|Number=Dual"), true);
    assert!(text.contains("amod[agr: ?a]"), "{text}");
    let sentence = "1 x ADJ Case=Acc|Number=Sing _ _; 2 y NOUN Case=Nom|Number=Dual _ _; \
                    3 cepit VERB _ _ _; 4 z NOUN Case=Acc|Number=Sing _ _";
    let run = parse(
        &text,
        &conllu(sentence),
        &["--features", "--format", "discbracket", "--max-trees", "1"],
    );
    assert!(run.stdout.contains("(obj (amod (ADJ 0=x)) (NOUN 3=z))"), "{run:?}\n{text}");
}

#[test]
fn score_prints_attachment_without_subtypes_and_blames_tags() {
    let gold = conllu("1 rosam NOUN _ 2 obj:x; 2 amat VERB _ 0 root");
    let project = Project::new().file("g.gidlp", ROSES).file("gold", &gold);
    let table = project.run(&["score", "g.gidlp", "gold"]).expect(0);
    let figures =
        Regex::new(r"\nlabelled attachment +50.00\nthe same, without subtypes +100.00").unwrap();
    assert!(figures.is_match(&table.stdout) && !table.stderr.contains("tags"), "{table:?}");
    for (tag, is_lacking) in [("PROPN", true), ("CCONJ", false)] {
        project.write("gold", gold.replace("NOUN", tag));
        let notes = project.run(&["score", "g.gidlp", "gold"]).stderr;
        assert!(notes.contains("tags are why 1 of 1"), "{notes}");
        assert_eq!(notes.contains("lacks these tags: `PROPN`"), is_lacking);
    }
}

#[test]
fn brackets_are_read_and_scored_as_other_tools_do() {
    let source = "start(S)\nS -> NP, ADVP, `$(`\nNP -> N\nADVP -> P";
    let grammar = Grammar::from_source("g", source).unwrap();
    let texts = [
        "(S (NP-SBJ=1 (N 0=Kim)) (PRT (P 1=up)) ($[ 2=*))",
        "(VROOT(S(NP(N 1))(ADVP-DIR(P 2))($LRB 3)))\tKim up *",
    ];
    for text in texts {
        let score = Scorer::new().score(grammar.parser(), &treebank(text));
        assert_eq!([score.phrases().f1(), score.exact_match()], [Some(100.0); 2], "{text}");
    }
    let tagged = Sentence::tagged([("Kim", "N"), ("up", "P"), ("*", "$[")]);
    assert_eq!(grammar.parser().parse_sentence(&tagged).unwrap().count().to_u64(), Some(1));
    let mixed = Treebank::from_text("t", "(S (N 1=a))\n(S (N 0=a))").unwrap_err();
    assert!(mixed.to_string().starts_with("t:2: this tree counts its words from 0"));
}
