//! The counter against the chart.

use super::{Counter, Meter, has_more_links_than};
use crate::compile::lower::lower_text;
use crate::parse::chart::limits::Budget;
use crate::parse::chart::{Engine, Settings, Stats};
use crate::parse::tables::Tables;
use crate::parse::tables::testing::Fixture;
use crate::parse::words::Lattice;

/// What the counter says by itself, and the number of its products.
fn count(fixture: &Fixture, sentence: &[&str]) -> Option<(String, u64)> {
    stats(fixture, sentence).map(|(count, stats)| (count, stats.attempts))
}

fn stats(Fixture { grammar, tables }: &Fixture, sentence: &[&str]) -> Option<(String, Stats)> {
    let words = sentence.iter().map(|word| grammar.model.vocabulary.find_word(word));
    let words: Vec<_> = words.collect::<Option<_>>()?;
    let positions: Vec<_> = words.iter().map(std::slice::from_ref).collect();
    let lattice = Lattice::of_words(grammar, &tables.lexicon, &positions);
    let mut rival = |_| false;
    let mut meter = Meter::new(&Budget::new(&Settings::default()), &mut rival);
    let count = Counter::new(grammar, tables)?.count(&lattice, &mut meter)?;
    Some((count.to_string(), meter.stats))
}

fn count_as(rules: &str, length: usize) -> Option<(String, u64)> {
    count(&Fixture::new(rules), &vec!["a"; length])
}

#[test]
fn spans_count_past_128_bits() {
    let catalan = "289450081175264899454283846029490767264392230";
    assert_eq!(count_as("s => s s\ns -> \"a\"", 80).unwrap().0, catalan);
}

#[test]
fn each_split_of_a_word_set_is_one_product() {
    // The pairs of sets of 6 words that share none, each pair once.
    let splits = (3_u64.pow(6) - 2 * 2_u64.pow(6)).div_ceil(2);
    assert_eq!(count_as("s -> s, s\ns -> \"a\"", 6), Some(("945".to_owned(), splits)));
}

#[test]
fn rules_share_the_sets_of_their_copies() {
    let one = "s -> a, b*\nb -> a\na -> \"a\"\nc -> \"a\"";
    let (alone, both) =
        (count_as(one, 8).unwrap(), count_as(&format!("{one}\ns -> c, b*"), 8).unwrap());
    assert_eq!((&*alone.0, &*both.0, both.1), ("8", "16", alone.1 + 8));
}

#[test]
fn what_it_cannot_count_is_left_to_the_chart() {
    for rule in ["s -> s", "s -> s, s; s < s", "s[f: [g: ?x]] -> s[f: ?x]", "s -> s, s\ns -> s"] {
        assert_eq!(count_as(&format!("{rule}\ns => s s\ns -> \"a\""), 2), None, "{rule}");
    }
}

#[test]
fn a_daughter_that_cannot_start_with_the_next_word_is_not_waited_for() {
    let rules = "s => x x[f: u]\nx[f: u] -> \"a\"\nx[f: v] => \"b\" x[f: u]";
    let edges = |more: &str| stats(&Fixture::new(&format!("{rules}\n{more}")), &["a", "a"]);
    let (alone, both) = (edges("").unwrap(), edges("s => x[f: ?x] x[f: v, g: ?x]").unwrap());
    assert_eq!((&*alone.0, &alone), ("1", &both));
}

#[test]
fn an_atom_that_gains_a_feature_is_left_to_the_chart() {
    let rules = |rule| format!("{rule}\nx[f: ?v & u, g: ?v] -> \"a\"");
    assert_eq!(count_as(&rules("s => x[f: u, g: u]"), 1).unwrap().0, "1");
    assert_eq!(count_as(&rules("s => x[f: [h: v], g: [h: w]]"), 1), None);
}

#[test]
fn links_are_foreseen_only_for_rules_that_the_chart_would_try() {
    let exceeds = |rule: &str, most| {
        let fixture = Fixture::new(&format!("{rule}\nt => t t\nt -> \"a\"\ns -> \"a\" | \"b\""));
        let (Fixture { grammar, tables }, words) = (&fixture, fixture.words(&"a ".repeat(30)));
        let positions: Vec<_> = words.iter().map(std::slice::from_ref).collect();
        let lattice = Lattice::of_words(grammar, &tables.lexicon, &positions);
        has_more_links_than(most, grammar, tables, &lattice, &Budget::new(&Settings::default()))
    };
    let splits = 31 * 30 * 29 / 6;
    assert!(exceeds("s => t", splits - 1) && !exceeds("s => t", splits));
    assert!(!exceeds("s => t \"b\"", 0));
}

fn pick<'t>(random: &mut fastrand::Rng, options: &[&'t str]) -> &'t str {
    options[random.usize(..options.len())]
}

/// A grammar for the engine of this number: spans, dense or sparse.
fn random_grammar(random: &mut fastrand::Rng, engine: u64) -> String {
    let all = [
        "",
        "[f: u]",
        "[f: v]",
        "[f: ?x]",
        "[f: ?x]",
        "[g: ?x]",
        "[f: ?x, g: ?x]",
        "[f: ?x, g: ?y]",
        "[f: w[g: ?y], g: ?x]",
        "[f: ?y, g: w[g: ?y]]",
    ];
    let features = &all[..[1, 1, 5, all.len()][random.usize(..4)]];
    let category =
        |random: &mut _, names| format!("{}{}", pick(random, names), pick(random, features));
    let mut text = format!("start({})\n", category(random, &["s"]));
    text += match engine {
        0 => pick(random, &["", "x -> \"\"\n", "y -> \"\"\nx -> \"\"\n"]),
        1 => pick(random, &["gaps 1\n", "gaps 1\n", "gaps 0\n"]),
        _ => pick(random, &["", "", "gaps 1\n", "gaps 2\n", "<t, []>\n"]),
    };
    for (name, words) in [("x", "\"a\" | \"b\""), ("y", "\"b\" | \"a b\""), ("t", "\"a\"")] {
        text += &format!("{name}{} -> {words}\n", pick(random, features));
    }
    for mother in ["s", "s", "s", "t", "t"] {
        let count = random.usize(1..=if engine == 1 { 2 } else { 3 });
        let names = if count == 1 { &["x", "y"][..] } else { &["s", "t", "t", "x", "y"] };
        let mut daughters: Vec<_> = (0..count).map(|_| category(random, names)).collect();
        let mother = format!("{mother}{}", pick(random, features));
        if engine == 0 {
            text += &format!("{mother} => {}\n", daughters.join(" "));
            continue;
        }
        let repeats: &[_] = if engine == 1 { &[""] } else { &["", "", "", "?", "*", "+"] };
        for daughter in &mut daughters {
            let compact =
                if random.u8(..5) == 0 { format!("[{daughter}]") } else { daughter.clone() };
            *daughter = compact + pick(random, repeats);
        }
        let clauses = [
            "",
            "",
            "<{0}>",
            "1 < 2",
            "2 < 1",
            "1 << 2",
            "2 << 1",
            "<{0}>, 1 < 2",
            "",
            "1 < 2 < 3",
            "1 << 2 << 3",
            "3 < 1, 3 < 2",
            "3 << 1 < 2",
            "1 < 2 << 3",
            "<{0}>, 2 < 1 < 3",
            "<{3}>",
        ];
        let clauses = pick(random, &clauses[..[3, 8, 16][count - 1]]);
        text += &format!("{mother} -> {}; {clauses}\n", daughters.join(", "));
    }
    text
}

#[test]
fn each_engine_agrees_with_the_chart_on_random_grammars() {
    let scale = std::env::var("GIDLP_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut parsed = [0; 3];
    for seed in 0..300 * scale {
        let mut random = fastrand::Rng::with_seed(seed);
        let text = random_grammar(&mut random, seed % 3);
        let lowered = lower_text("grammar.gidlp", &text);
        if lowered.findings.iter().any(|finding| finding.is_error()) {
            continue;
        }
        let fixture = Fixture { tables: Tables::new(&lowered.analysed), grammar: lowered.analysed };
        let mut engine = Engine::new(&fixture.grammar, &fixture.tables, Settings::default());
        for length in [1, 2, 3, 4, 5, 6] {
            let sentence: Vec<_> = (0..length).map(|_| pick(&mut random, &["a", "b"])).collect();
            let Some((count, _)) = count(&fixture, &sentence) else { continue };
            let expected = engine.parse(&fixture.words(&sentence.join(" "))).count.unwrap();
            assert_eq!(count, expected.to_string(), "{text}{sentence:?}");
            parsed[seed as usize % 3] += u32::from(!expected.is_zero());
        }
    }
    assert!(parsed.iter().all(|&count| count > 100), "{parsed:?}");
}
