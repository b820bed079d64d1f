//! The chart's shortcuts, against what they stand for. For order, that is the plain statement in
//! `grammar::precedence`.

use super::{Engine, Settings, Strategy};
use crate::grammar::model::Relation;
use crate::grammar::precedence::{Extent, TokenPair, through_empty_daughters};
use crate::parse::tables::testing::Fixture;

/// Each of `a`, `b` and `c` covers all the words of its letter, in one way.
const DAUGHTERS: &str = "a -> x+\nb -> y+\nc -> z+\nx -> \"a\"\ny -> \"b\"\nz -> \"c\"\nb -> \"\"";
const RELATIONS: [(Relation, &str); 3] =
    [(Relation::Precedes, "<"), (Relation::Immediately, "<<"), (Relation::Adjacent, "~")];

/// All strings of up to five letters with an `a` and a `c`, each with the extent of each letter.
fn sentences() -> impl Iterator<Item = (String, [Extent; 3])> {
    let all = (2..=5).flat_map(|length| (0..3_usize.pow(length)).map(move |n| (length, n)));
    let spelt = all.map(|(length, number)| {
        let letters: Vec<_> = (0..length).map(|at| number / 3_usize.pow(at) % 3).collect();
        let places = |own| (0..letters.len()).filter(|&at| letters[at] == own).collect::<Vec<_>>();
        let words: Vec<_> = letters.iter().map(|&letter| ["a", "b", "c"][letter]).collect();
        (words.join(" "), [0, 1, 2].map(|own| Extent::of(&places(own))))
    });
    spelt.filter(|(_, [a, _, c])| !a.is_empty() && !c.is_empty()).step_by(2)
}

#[track_caller]
fn check(rules: &str, is_right: impl Fn([Extent; 3]) -> bool) {
    let fixture = Fixture::new(&format!("{rules}\n{DAUGHTERS}"));
    for strategy in [Strategy::Earley, Strategy::HeadCorner] {
        let settings = Settings { strategy, ..Settings::default() };
        let mut engine = Engine::new(&fixture.grammar, &fixture.tables, settings);
        for (sentence, extents) in sentences() {
            let count = engine.parse(&fixture.words(&sentence)).count.unwrap().to_u64();
            assert_eq!(count, Some(is_right(extents).into()), "{rules} on {sentence}");
        }
    }
}

#[test]
fn bounds_between_tokens_agree_with_the_statement() {
    let chains: [[u8; 3]; 3] = [[0, 1, 2], [2, 1, 0], [1, 2, 0]];
    let pairs = RELATIONS.into_iter().flat_map(|one| RELATIONS.map(|other| (one, other)));
    for ((one, other), [first, middle, last]) in pairs.flat_map(|it| chains.map(|c| (it, c))) {
        let written = [(first, one.0, middle), (middle, other.0, last)]
            .map(|(left, relation, right)| TokenPair { left, relation, right, cause: () });
        let [first, middle, last] = [first + 1, middle + 1, last + 1];
        let rule = format!("s -> a, b, c; {first} {} {middle}, {middle} {} {last}", one.1, other.1);
        check(&rule, |extents| {
            let of = |token: u8| extents[usize::from(token)];
            through_empty_daughters(written.into_iter(), |t| of(t).is_empty(), |(), ()| ())
                .iter()
                .all(|pair| pair.relation.holds(of(pair.left), of(pair.right)))
        });
    }
}

#[test]
fn frontiers_of_descriptions_agree_with_the_statement() {
    for (relation, sign) in &RELATIONS[..2] {
        let holds = |[a, _, c]: [Extent; 3]| relation.holds(c, a);
        check(&format!("s -> t, c\nt -> a, b\nc {sign} a"), holds);
        check(&format!("s -> a, b, c; c {sign} a"), holds);
        check(&format!("s -> t, c; 2 {sign} a\nt -> a, b"), holds);
        check(&format!("s -> t; <{{1}}, h, [c {sign} a]>\nt -> a, b, c"), holds);
    }
}

#[test]
fn a_rule_that_grows_without_end_is_harmless_if_no_goal_fits_its_mother() {
    let rules = "s => a[k: one]\na[k: two, f: g[f: ?x]] => a[f: ?x]\na[k: one, f: z] -> \"w\"";
    let fixture = Fixture::new(rules);
    for strategy in [Strategy::Earley, Strategy::HeadCorner] {
        let settings = Settings { strategy, ..Settings::default() };
        let parse =
            Engine::new(&fixture.grammar, &fixture.tables, settings).parse(&fixture.words("w"));
        assert_eq!(parse.count.unwrap().to_u64(), Some(1));
    }
}
