//! What `diff`, and so a snapshot, calls the same grammar.

use fastrand::Rng;
use gidlp::Sentence;

use super::grammar::{Category, Daughter, Grammar, Name, Order, Relation, Side};
use super::random::Forms;
use super::{Case, for_cases, least};

/// The names of the random grammars, and one that only a mutation brings in.
const NAMES: [Name; 11] = ["a", "b", "c", "d", "ab", "v", "S", "P", "Q", "R", "stranger"];

/// The grammar with one constraint added, dropped or turned round.
fn mutant(grammar: &Grammar, rng: &mut Rng) -> Grammar {
    let mut grammar = grammar.clone();
    let mut lists = vec![&mut grammar.orders, &mut grammar.root_orders];
    lists.extend(grammar.compactions.iter_mut().map(|own| &mut own.1));
    for rule in &mut grammar.rules {
        let domains = rule.whole.iter_mut().chain(rule.domains.iter_mut().map(|own| &mut own.1));
        lists.extend(domains.map(|domain| &mut domain.orders));
        lists.push(&mut rule.orders);
    }
    let place = if rng.bool() { 0 } else { rng.usize(..lists.len()) };
    let list = lists.swap_remove(place);
    match (rng.usize(..3), rng.choice(0..list.len())) {
        (0, Some(index)) => drop(list.remove(index)),
        (1, Some(index)) => {
            let Order(left, _, right, _) = &mut list[index];
            std::mem::swap(left, right);
        }
        _ => {
            let [left, right] = [(); 2].map(|()| {
                let category = Category::named(NAMES[rng.usize(..NAMES.len())]);
                let value = Category::named(["p", "q", "r"][rng.usize(..3)]);
                Side::Description(if rng.u8(..4) == 0 {
                    category.with("f", value)
                } else {
                    category
                })
            });
            list.push(Order(left, Relation::Before, right, None));
        }
    }
    grammar
}

/// The grammar with fewer entries and more hidden mothers, so that there is more that only a tag
/// can provide.
fn thinned(grammar: &Grammar, rng: &mut Rng) -> Grammar {
    let mut grammar = grammar.clone();
    let gone = rng.choice(["a", "b", "c"]);
    grammar.entries.retain(|entry| entry.category.name != gone);
    for domain in grammar.rules.iter_mut().filter_map(|rule| rule.whole.as_mut()) {
        domain.category.get_or_insert_with(|| Category::named("H"));
    }
    grammar
}

/// The sentences of the case, and for each rule its daughters as tags, in several orders.
fn sentences(case: &Case, rng: &mut Rng) -> Vec<Sentence> {
    let mut all: Vec<_> = case.sentences.iter().map(|own| Sentence::new(own.join(" "))).collect();
    let tagged = |tags: &[Name]| Sentence::tagged(tags.iter().map(|&tag| ("unheard", tag)));
    for rule in &case.grammar.rules {
        for _ in 0..4 {
            let words = rule.daughters.iter().map(|daughter| match daughter {
                Daughter::Word(word) => (*word, None),
                other => ("unheard", other.category().and_then(|own| own.name)),
            });
            let mut words: Vec<_> = words
                .map(|(word, name)| match name.filter(|&name| name != "ab") {
                    Some(name) => (word, name.split('/').next().unwrap()),
                    None => (word, NAMES[rng.usize(..NAMES.len())]),
                })
                .collect();
            rng.shuffle(&mut words);
            all.push(Sentence::tagged(words));
        }
    }
    for words in &case.sentences {
        let tags: Vec<_> =
            words.iter().map(|&own| rng.choice([own, own, "a", "b"]).unwrap()).collect();
        all.push(tagged(&tags));
    }
    all
}

/// The count and the best weight of each sentence, unless its parse is stopped.
fn behaviour(grammar: &gidlp::Grammar, sentences: &[Sentence]) -> Vec<Option<(String, i64)>> {
    let mut parser = grammar.parser().max_edges(100_000);
    let each = sentences.iter().map(|sentence| {
        let forest = parser.parse_sentence(sentence).ok()?;
        let weight = forest.try_trees().next().map_or(0.0, |tree| tree.unwrap().log_weight());
        Some((forest.count().to_string(), (weight * 1e6).round() as i64))
    });
    each.collect()
}

#[test]
fn grammars_that_behave_differently_never_compare_equal() {
    let (mut equal, mut told_by_tags) = (0, 0);
    for_cases(Forms::EACH, 70, |case| {
        let mut rng = Rng::with_seed(case.seed);
        let (source, sentences) = (thinned(&case.grammar, &mut rng), sentences(case, &mut rng));
        let text = source.to_string();
        let grammar = case.compile(&text);
        let expected = behaviour(&grammar, &sentences);
        let compiled = grammar.compiled_text();
        let mutants = (0..5).map(|_| mutant(&source, &mut rng).to_string());
        for other_text in mutants.chain([compiled]) {
            // A constraint that is turned round may contradict another.
            let Ok(other) = gidlp::Grammar::from_source("mutant", &other_text) else { continue };
            let is_same = grammar.diff(&other).is_empty();
            // Those that differ are parsed only until it is seen that tags can tell some apart.
            if !is_same && told_by_tags >= 3 {
                continue;
            }
            let found = behaviour(&other, &sentences);
            let differs = |&index: &usize| {
                expected[index].is_some()
                    && found[index].is_some()
                    && expected[index] != found[index]
            };
            let witness = (0..sentences.len()).find(differs);
            if let Some(index) = witness {
                assert!(
                    !is_same,
                    "{:?} tells apart\n{text}----- and\n{other_text}",
                    sentences[index].text()
                );
            }
            equal += usize::from(is_same);
            told_by_tags += usize::from(witness.is_some_and(|index| index >= case.sentences.len()));
        }
    });
    assert!(
        equal >= least(100) && told_by_tags >= least(3),
        "{equal} equal, {told_by_tags} told apart by tags"
    );
}

#[test]
fn other_variables_and_another_order_of_daughters_compare_equal() {
    for_cases(Forms::EACH, 140, |case| {
        let mut rng = Rng::with_seed(case.seed);
        let mut source = mutant(&case.grammar, &mut rng);
        // `?x & ?y` is written in the order of the names.
        let conjoin = |source: &Grammar| source.to_string().replace("f: ?x", "f: ?x & ?y");
        let text = conjoin(&source);
        let Ok(grammar) = gidlp::Grammar::from_source("random", &text) else { return };
        for rule in &mut source.rules {
            rng.shuffle(&mut rule.written);
        }
        rng.shuffle(&mut source.rules);
        let other_text = conjoin(&source).replace("?x", "?z").replace("?list", "?a");
        let other = case.compile(&other_text);
        for old in [&grammar, &case.compile(&grammar.compiled_text())] {
            let diff = old.diff(&other);
            assert!(diff.is_empty(), "{diff}\n{text}----- and\n{other_text}");
        }
    });
}
