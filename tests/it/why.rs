//! Why a sentence has no parse.

use crate::support::{Project, Run};

fn why(grammar: &str, sentence: &str) -> Run {
    Project::new().file("g.gidlp", grammar).run(&["parse", "g.gidlp", sentence]).expect(1)
}

/// A grammar with an entry for each of the `words`, whose category is that word in capitals.
fn with_words(grammar: &str, words: &str) -> String {
    let entry = |word: &str| format!("\n{} -> \"{word}\"", word.to_uppercase());
    grammar.to_owned() + &words.split(' ').map(entry).collect::<String>()
}

#[test]
fn a_broken_constraint_is_marked_with_its_words() {
    let grammar = include_str!("../../grammars/papers/domains.gidlp");
    let run = why(grammar, "f e j e k g i k j");
    assert!(run.stderr.contains("`E < F` is broken by \"f e\" (words 1 and 2)"), "{}", run.stderr);
    run.snapshot("why", "order");
}

#[test]
fn each_kind_of_condition_is_explained_in_its_own_terms() {
    let cases = [
        ("gap", "start(s)\ns -> [p], C\np -> A, B", "a c b"),
        ("arrow", "start(s)\ns => A B C", "b a c"),
        ("adjacent", "start(s)\ns -> A, B, C; 1 ~ 2", "a c b"),
        ("at_most_one", "start(s) : [A < A]\ns -> A*, B, C", "a b a c"),
        ("gaps", "start(s)\ngaps 0\ns -> p, C\np -> A, B", "a c b"),
        (
            "wrap",
            "start(s)\ns -> p, C; wrap(1.head, 2, 1.right)\np -> A, B; wrap(\"\", 1, 2)",
            "a b c",
        ),
        ("entry", "start(s)\ns -> v(?l), ..?l, C\nv(<A, B>) -> \"v\"; 0 < 1, 1 < 2", "v b a c"),
        ("two", "start(s)\ns -> A, B, C; 1 < 2, 1 < 3", "b c a"),
    ];
    for (name, grammar, sentence) in cases {
        why(&with_words(grammar, "a b c"), sentence).snapshot("why", name);
    }
}

#[test]
fn the_analysis_that_breaks_least_is_chosen() {
    let grammar = "start(s)\ns -> A, B, C; 1 < 2, 1 < 3\ns -> C, B, A; 2 << 3";
    let stderr = why(&with_words(grammar, "a b c"), "b c a").stderr;
    assert!(stderr.contains("`2 << 3` is broken by \"b c\" (words 1 and 2)"), "{stderr}");
}

#[test]
fn a_clash_has_its_path_its_values_and_their_words() {
    let grammar = r#"start(s)
s => np[agr: ?a] v[agr: ?a]
np[agr: ?a] => det n[agr: ?a]
det -> "the"
n[agr.num: pl] -> "dogs"
v[agr.num: sg] -> "barks"
"#;
    why(grammar, "the dogs barks").snapshot("why", "clash");
}

#[test]
fn clashes_that_tie_are_all_named() {
    let grammar = "start(s)\ns -> v, n(nom), n(dat)\nv -> \"hilft\"\nn(nom) -> \"er\" | \"sie\"\nn(dat) -> \"ihr\"";
    why(grammar, "er hilft sie").snapshot("why", "tie");
}

#[test]
fn a_complement_that_is_left_over_is_named() {
    let grammar =
        "start(vp(<>))\nvp(Rest) -> vp(<np | ?Rest>), np\nvp(<np>) -> \"knows\"\nnp -> \"Kim\"";
    let stderr = why(grammar, "knows").stderr;
    assert!(stderr.contains("`np`, where the start category calls for an empty list"), "{stderr}");
    assert!(!stderr.lines().next().unwrap().contains(['<', '>']), "{stderr}");
}

#[test]
fn without_a_tree_to_blame_the_largest_pieces_are_shown() {
    let grammar = with_words("start(s)\ns => p C p\np => A B", "a b c");
    why(&grammar, "a b c").snapshot("why", "pieces");
}

#[test]
fn a_slip_in_the_grammar_is_pointed_out() {
    let cases = [
        ("s -> n, v\nn -> \"he\", \"she\"", "write `|` in place of the commas"),
        ("s -> n, vreb\nn -> \"he\"", "`gidlp check` shows"),
        ("s -> n(acc), v\nn(ac\u{441}) -> \"he\"", "is Cyrillic (U+0441)"),
    ];
    for (rules, advice) in cases {
        let stderr = why(&format!("start(s)\n{rules}\nv -> \"sleeps\""), "he sleeps").stderr;
        assert!(stderr.contains(advice), "{stderr}");
    }
}

#[test]
fn the_search_says_when_it_runs_out() {
    let grammar = with_words("start(s)\ns => p B B\np => p p\np => A", "a b");
    let stderr = why(&grammar, &format!("{}b", "a ".repeat(24))).stderr;
    assert!(stderr.contains("ran out of its budget"), "{stderr}");
}

#[test]
fn lines_of_input_are_explained_only_on_request() {
    let project = Project::new().file("g.gidlp", with_words("start(s)\ns => A B", "a b"));
    let explains =
        |args: &[&str]| project.run_with_input(args, "b a").stderr.contains("[no-parse]");
    assert!(!explains(&["parse", "g.gidlp"]));
    assert!(explains(&["parse", "g.gidlp", "--why"]));
}

const LATIN: &str = r#"start(s)
gaps 1
s -> v[num: ?n, val: intr], np[case: nom, num: ?n], adjunct*
s -> v[num: ?n, val: tr], np[case: nom, num: ?n], np[case: acc], adjunct*
s -> v[val: tr], np[case: acc], adjunct*
np[case: ?c, num: ?n] -> n[case: ?c, num: ?n], adj[case: ?c, num: ?n]*, np[case: gen]?
adjunct -> p[case: ?c], np[case: ?c]; 1 < 2
p[case: abl] -> "in"
n[case: nom, num: sg] -> "servus" | "dominus" | "rosa"
n[case: acc, num: sg] -> "servum" | "dominum" | "rosam"
n[case: gen, num: sg] -> "servi" | "domini" | "rosae"
n[case: nom, num: pl] -> "servi" | "domini" | "rosae"
n[case: acc, num: pl] -> "servos" | "dominos" | "rosas"
n[case: abl, num: pl] -> "servis" | "dominis" | "rosis"
adj[case: nom, num: sg] -> "bonus" | "magnus"
adj[case: gen, num: sg] -> "boni" | "magni"
adj[case: nom, num: pl] -> "boni" | "magni"
v[num: sg, val: tr] -> "amat"
v[num: sg, val: intr] -> "ambulat" | "it"
v[num: pl, val: intr] -> "ambulant" | "eunt"
"#;

/// The headline, the words that it blames, and all that a person is shown.
fn blame(grammar: &str, sentence: &str) -> (String, Vec<u64>, String) {
    let project = Project::new().file("g.gidlp", grammar);
    let args = ["parse", "g.gidlp", "--why", "--format", "json"];
    let run = project.run_with_input(&args, sentence).expect(1);
    let record: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(record["line"], 1);
    let words =
        record["why"]["words"].as_array().unwrap().iter().map(|word| word.as_u64().unwrap());
    (record["why"]["message"].as_str().unwrap().to_owned(), words.collect(), run.stderr)
}

#[test]
fn the_one_word_whose_form_would_mend_the_sentence_is_blamed() {
    for (sentence, word, feature, offer) in [
        ("boni domini ambulat", 2, "`num`", "ambulant"),
        ("servum magnus amat rosas", 0, "`case`", "servus"),
        ("ambulat boni servi in rosis", 0, "`num`", "ambulant"),
    ] {
        let (headline, words, stderr) = blame(LATIN, sentence);
        let wrong = sentence.split(' ').nth(word).unwrap();
        assert_eq!(words, [word as u64], "{stderr}");
        assert!(
            headline.starts_with(&format!("\"{wrong}\"")) && headline.contains(feature),
            "{stderr}"
        );
        assert!(
            stderr.contains(&format!("it parses with \"{offer}\" for \"{wrong}\"")),
            "{stderr}"
        );
    }
}

#[test]
fn a_word_that_does_not_look_related_is_not_offered() {
    let (headline, words, stderr) = blame(LATIN, "bonus servus eunt");
    assert_eq!(words, [2]);
    assert!(headline.contains("`num`") && !stderr.contains("parses with"), "{stderr}");
}

#[test]
fn a_related_word_is_not_offered_unless_the_sentence_parses_with_it() {
    let grammar = "start(s)\ns -> n[num: ?n], v[num: ?n, +fin]\nn[num: pl] -> 'dogs'\n\
        v[num: sg, +fin] -> 'barks'\nv[num: pl, -fin] -> 'barking'";
    let (headline, _, stderr) = blame(grammar, "dogs barks");
    assert!(headline.contains("`num`") && !stderr.contains("parses with"), "{stderr}");
}

#[test]
fn two_words_in_the_wrong_form_are_both_named() {
    let (_, words, stderr) = blame(LATIN, "bonus servum ambulat in rosas");
    assert_eq!(words, [1, 4], "{stderr}");
    assert!(stderr.contains("\"servus\" for \"servum\" (word 2) and \"rosis\" for"), "{stderr}");
}

#[test]
fn a_grammar_without_features_gets_offers_too() {
    let grammar = "start(S)\nS => Nsg Vsg\nS => Npl Vpl\nNpl -> 'people'\nNsg -> 'Kim'\nVsg -> 'runs'\nVpl -> 'run'";
    let (headline, words, stderr) = blame(grammar, "people runs");
    assert_eq!(
        (&*headline, words),
        ("\"runs\" (word 2) is `Vsg`, where a rule calls for `Vpl`", vec![1])
    );
    assert!(stderr.contains("it parses with \"run\""), "{stderr}");
}

#[test]
fn the_word_that_has_to_move_is_blamed_and_the_order_shown() {
    let grammar = with_words("start(s) : [A < _]\ns -> A, p\np => B C D", "a b c d");
    let (_, words, stderr) = blame(&grammar, "b c d a");
    assert_eq!(words, [3]);
    assert!(stderr.contains("it parses in the order \"a b c d\""), "{stderr}");
}

#[test]
fn words_that_no_one_move_puts_right_are_explained_by_what_they_break() {
    let grammar =
        with_words("start(s)\ns -> A, B, C, D, E; 1 < 2, 4 < 5, 2 < 3, 3 < 4", "a b c d e");
    let (_, _, stderr) = blame(&grammar, "b a c e d");
    assert!(
        stderr.contains("breaks 2 conditions") && stderr.contains("(s (B 0=b) (A 1=a)"),
        "{stderr}"
    );
}

#[test]
fn a_word_too_many_and_an_unknown_word_are_blamed() {
    let grammar = with_words("start(s)\ns => A B", "a b c");
    let (headline, words, _) = blame(&grammar, "a c b");
    assert!(headline.ends_with("without \"c\" (word 2)") && words == [1], "{headline}");
    assert_eq!(blame(&grammar, "a x b y").1, [1]);
}

#[test]
fn a_clash_between_rules_alone_is_found() {
    let grammar = with_words("start(s)\ns -> p[kind: main]\np[kind: sub] -> A, B", "a b");
    let (headline, ..) = blame(&grammar, "a b");
    assert!(
        headline.contains("has the wrong `kind`: `sub`, where a rule calls for `main`"),
        "{headline}"
    );
}

#[test]
fn a_type_is_named_only_for_a_value_that_its_constraint_gave() {
    let rules = "start(s)\ntype v [comps: _]\ns -> v[comps: ?l], ..?l\nnp[case: nom] -> 'he'\n";
    let written = blame(&format!("{rules}v[comps: <np[case: acc]>] -> 'sees'"), "sees he").2;
    assert!(!written.contains("constraint") && !written.contains("cons`"), "{written}");
    let inherited = format!("{rules}type tr < v [comps: <np[case: acc]>]\ntr -> 'sees'");
    let inherited = blame(&inherited, "sees he").2;
    assert!(inherited.contains("this type's constraint gives `acc`"), "{inherited}");
}

#[test]
fn weights_preferences_and_hidden_phrases_are_never_to_blame() {
    let grammar = "start(s)\nhide p\nB < A else 0.5\ngaps 0 else 0.1\n\
        s -> p, C, D, E; 2 < 1 else 0.2, 2 < 3, 3 < 4, 1 < 2, weight 0.5\np -> A, B; 1 < 2";
    let grammar = with_words(grammar, "a b c d e");
    let (headline, ..) = blame(&grammar, "a b d c e");
    assert!(headline.starts_with("`2 < 3` is broken"), "{headline}");
    let (headline, ..) = blame(&grammar, "b a c e d");
    assert!(headline.contains("breaks 2 conditions"), "{headline}");
}

const DECLENSION: &str = r#"start(s)
s -> v[num: ?n], np[case: nom, num: ?n], np[case: acc]; 2 < 1
np[case: ?c, num: ?n] -> n[case: ?c, num: ?n]
np[case: ?c, num: pl] => n[case: ?c] n[case: ?c] "=que"
n[case: ?c, num: ?n] -> stem[decl: ?d] + ending[decl: ?d, case: ?c, num: ?n]
v[num: ?n] -> root + person[num: ?n]
stem[decl: first] -> "puell" | "ros"
stem[decl: second] -> "serv" | "hort"
ending[decl: first, case: nom, num: sg] -> "a"
ending[decl: first, case: acc, num: pl] -> "ās"
ending[decl: second, case: nom, num: sg] -> "us"
ending[decl: second, case: acc, num: pl] -> "ōs"
root -> "ama" | "vide"
person[num: sg] -> "t"
person[num: pl] -> "nt"
n[case: nom, num: sg] -> /\p{Lu}\w+/
spell "ā" as "a"
spell "ō" as "o"
"#;

#[test]
fn a_wrong_ending_is_marked_and_another_form_offered() {
    let (headline, words, stderr) = blame(DECLENSION, "puella amant rosas");
    assert!(headline.contains("`num`") && words == [1], "{stderr}");
    assert!(stderr.contains("the piece \"nt\" of \"amant\" (word 2) has `pl`"), "{stderr}");
    assert!(stderr.contains("it parses with \"amat\""), "{stderr}");
    assert!(blame(DECLENSION, "Iulia amat servus").2.contains("it parses with \"servōs\""));
}

#[test]
fn a_word_is_judged_by_its_reading_of_the_right_type() {
    let grammar = r#"start(s)
s => det[case: ?c, num: ?n] n[case: ?c, num: ?n]
det[case: dat, num: pl] -> "den"
n[case: nom, num: sg] -> root + ""
n[case: dat, num: pl] -> root + "en"
root -> "Hund"
"#;
    let (headline, ..) = blame(grammar, "den Hund");
    assert!(headline.contains("`num` and `case`") && !headline.contains("root"), "{headline}");
}

#[test]
fn made_words_and_clitics_can_be_out_of_place_or_disagree() {
    let (headline, _, stderr) = blame(DECLENSION, "amat puella rosas");
    assert!(
        headline.starts_with("`2 < 1` is broken") && stderr.contains("\"puella amat rosas\""),
        "{stderr}"
    );
    let (_, words, stderr) = blame(DECLENSION, "puella servusque amat rosas");
    assert!(words == [3] && stderr.contains("it parses with \"amant\""), "{stderr}");
}

#[test]
fn an_ending_of_another_declension_is_named_with_the_form_that_was_meant() {
    let (headline, words, _) = blame(DECLENSION, "puella amat servas");
    let expected = "unknown word `servas`: the `decl` of \"serv\" is `second`, but \"as\" goes with \
                    `first`; did you mean `servōs`?";
    assert_eq!((&*headline, words), (expected, vec![2]));
}

#[test]
fn an_unknown_word_gets_a_form_and_never_a_bare_stem() {
    for (word, offer) in [("puela", "`puella`"), ("hortuss", "`hortus`"), ("sevus", "`servus`")] {
        let (headline, ..) = blame(DECLENSION, &format!("{word} amat rosas"));
        assert!(headline.contains(&format!("did you mean {offer}")), "{headline}");
    }
    assert!(!blame(DECLENSION, "puel amat rosas").0.contains("`puell`"));
    assert_eq!(blame(DECLENSION, "hort").0, "\"hort\" (word 1) is only a piece of a word");
}

#[test]
fn a_tagged_sentence_is_blamed_on_a_tag_or_a_form() {
    let project = Project::new().file("g.gidlp", DECLENSION);
    let args = ["parse", "g.gidlp", "--why", "--input-format", "tagged"];
    let why = |line| project.run_with_input(&args, line).expect(1).stderr;
    assert!(why("puella/n amat/n rosas/n").contains("\"amat\" (word 2) has the wrong tag"));
    assert!(why("puella/n amant/v xyz/n").contains("it parses with \"amat\""));
}

#[test]
fn a_bound_on_gaps_that_is_a_flag_is_named_as_one() {
    let project = Project::new().file("g.gidlp", "start(s)\ns -> x, 'b'\nx -> 'a', 'c'");
    let told = project.run(&["parse", "g.gidlp", "--max-gaps", "0", "a b c"]).expect(1).stderr;
    assert!(
        told.contains("--max-gaps") && !told.contains("``") && !told.contains("g.gidlp"),
        "{told}"
    );
}

#[test]
fn a_list_that_is_missing_is_blamed_on_its_word() {
    let words = "v[comps: <n>] -> 'sees'\nv[mood: main] -> 'sleeps'\nv -> 'snores'\nn -> 'Kim'";
    for rules in ["s -> v[comps: ?c], ..?c\n", "s -> vp[l: ?c], ..?c\nvp[l: ?l] -> v[comps: ?l]"] {
        let project = Project::new().file("g.gidlp", format!("start(s)\n{rules}\n{words}"));
        let told = project.run(&["parse", "g.gidlp", "Kim sleeps sees"]).expect(2).stderr;
        assert!(told.contains("a word is `v[mood: main]`, which does not give the list"), "{told}");
        assert_eq!(told.matches("a word is").count(), 1, "{told}");
    }
}

#[test]
fn a_value_that_is_a_term_is_named_whole_and_once() {
    let grammar = "start(s)\ns => 'x' n[poss: agr(p3, sg)]\nn[poss: agr(p3, sg)] -> 'evi'\n\
        n[poss: agr(p1, pl)] -> 'evimiz'\nn[poss: agr(p1, sg)] -> 'evim'";
    for (word, value) in [("evimiz", "agr(p1, pl)"), ("evim", "agr(p1, sg)")] {
        let (headline, _, stderr) = blame(grammar, &format!("x {word}"));
        let end = format!("has the wrong `poss`: `{value}`, where a rule calls for `agr(p3, sg)`");
        assert!(headline.ends_with(&end) && !stderr.contains("` and `"), "{stderr}");
    }
}

#[test]
fn a_value_is_marked_where_it_is_written_and_not_where_it_is_handed_up() {
    let in_phrase = "start(s)\ns -> p[case: nom]\np[case: ?c] ->\n    n[case: ?c & acc]\nn -> 'it'";
    let stderr = blame(in_phrase, "it").2;
    assert!(stderr.contains("4 │") && !stderr.contains("3 │"), "{stderr}");
    let in_word = "start(s)\ns -> n[num: sg]\nn[num: ?n, big: ?b] -> stem[big: ?b] + end[num: ?n]\n\
        end[num: pl] -> mark + 's'\nstem[big: pl] -> 'cat'\nmark -> ''\nend[num: sg] -> ''";
    let stderr = blame(in_word, "cats").2;
    assert!(
        stderr.contains("4 │") && !stderr.contains("3 │") && !stderr.contains("5 │"),
        "{stderr}"
    );
}

#[test]
fn a_value_that_a_piece_inherits_is_marked_in_its_type() {
    let grammar = "start(s)\ntype tr < root [obj: acc]\ns -> v[obj: ?c], n[case: ?c]\n\
        v[obj: ?c] -> root[obj: ?c] + 't'\ntr -> 'ama'\nn[case: nom] -> 'rosa'\nn[case: acc] -> 'rosam'";
    let stderr = blame(grammar, "amat rosa").2;
    assert!(
        stderr.contains("type's constraint gives `acc`") && !stderr.contains("4 │"),
        "{stderr}"
    );
}

#[test]
fn a_feature_is_named_as_each_word_has_it() {
    let phrase = "start(s)\ns => pron[agr: ?a] n[poss: ?a]\npron[agr: p1] -> 'benim'\n\
        pron[agr: p2] -> 'benin'\nn[poss: p1] -> 'evim'\nn[poss: p2] -> 'evin'";
    let (headline, ..) = blame(phrase, "benim evin");
    let end = "\"benim\" has `p1` in `agr`, but \"evin\" has `p2` in `poss`";
    assert!(headline.ends_with(end), "{headline}");
    let word = "start(n)\nn -> stem[vowel: ?v] + plural[after: ?v]\nstem[vowel: front] -> 'ev'\n\
        plural[after: back] -> 'lar'\nplural[after: front] -> 'ler'";
    let (headline, ..) = blame(word, "evlar");
    assert!(headline.contains("the `vowel` of \"ev\" is `front`"), "{headline}");
}

#[test]
fn the_nearest_form_of_a_stem_is_offered_and_not_a_derived_word() {
    let rules = "start(s)\ns => 'iki' n[num: sg]\n";
    let made = "n[num: sg] -> stem + 'lık'\nn[num: sg] -> stem + ''\nn[num: pl] -> stem + 'lar'\n\
        stem -> 'kitap' | 'okul'";
    let listed = "n[num: sg] -> 'kitaplık' | 'kitap'\nn[num: pl] -> 'kitaplar'";
    for words in [made, listed] {
        let stderr = blame(&format!("{rules}{words}"), "iki kitaplar").2;
        assert!(stderr.contains("it parses with \"kitap\" for"), "{stderr}");
    }
}

#[test]
fn a_noun_that_is_missing_is_not_explained_as_a_wrong_verb() {
    let latin = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/latin/latin.gidlp");
    let told = |word| Project::new().run(&["parse", latin, word]).expect(1).stderr;
    for word in ["regnis", "regnum"] {
        let told = told(word);
        assert!(told.contains("no `stem` \"regn\"") && !told.contains("goes with"), "{told}");
    }
    assert!(told("amabent").contains("did you mean `amābant`"));
}

#[test]
fn a_broken_constraint_is_named_whenever_another_order_parses() {
    let forms = "s => A B C D E n[num: sg]\nn[num: sg] -> 'cat'\nn[num: pl] -> 'cats'";
    // The other order has the larger tree, and is one word, one phrase or two moves away.
    for order in ["B A C D E", "C D A B E", "B A C E D"] {
        let grammar = format!("start(s)\n{forms}\ns -> p\np -> q\nq => {order} n[num: pl]");
        let (headline, _, stderr) = blame(&with_words(&grammar, "a b c d e"), "a b c d e cats");
        assert!(headline.contains("`num`") && stderr.contains("must come"), "{stderr}");
    }
}
