use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Dialect, Style, Term, read};
use crate::Problem;

fn term(text: &str) -> Result<Term, Box<Problem>> {
    read(text, 0, Dialect::Own).map(|written| written.term)
}

fn printed(text: &str) -> String {
    term(text).unwrap().text(Style::Logic)
}

#[test]
fn signs_have_the_precedences_of_nltk() {
    for (text, expected) in [
        ("a & b | c -> d <-> e", "((((a & b) | c) -> d) <-> e)"),
        ("a -> b -> c", "((a -> b) -> c)"),
        ("a & b & (c & d)", "(a & b & (c & d))"),
        (r"\x.P(x) & Q(x)", r"(\x1.P(x1) & Q(x))"),
        (r"\x.P(x)(a)", r"(\x.P(x))(a)"),
        ("exists x.x = y & P(y)", "(exists x.(x = y) & P(y))"),
        ("-a = b", "((-a) = b)"),
        ("a != b", "-(a = b)"),
        ("see(a)(b & c)", "see(a,(b & c))"),
        (r"\x\y.some z (P(z))", r"\x y.exists z.P(z)"),
    ] {
        assert_eq!(printed(text), expected, "{text}");
    }
}

#[test]
fn other_spellings_are_the_same_term() {
    let plain = term(r"\P Q.all x.(-P(x) -> exists y.((Q(y) & a | b) <-> c))").unwrap();
    for text in [
        "λP.λQ.∀x.(¬P(x) → ∃y.((Q(y) ∧ a ∨ b) ↔ c))",
        "λnounλverb.forall x.(not noun(x) implies exist y.((verb(y) and a or b) iff c))",
        r"\P Q.all x.(!P(x) => some y.((Q(y) ^ a | b) <=> c))",
    ] {
        assert_eq!(term(text).unwrap(), plain, "{text}");
    }
    assert_eq!(printed("λx.λόγος(x)"), r"\x.λόγος(x)");
}

#[test]
fn what_is_printed_has_only_names_that_nltk_reads() {
    assert_eq!(printed(r"\noun thing e.noun(thing, e(a))"), r"\N t E.N(t,E(a))");
    assert_eq!(
        printed(r#"\x.is("x", "zu lesen", "all", "a-b", x)"#),
        r"\x1.is(x,zu_lesen,all_,a_b,x1)"
    );
}

#[test]
fn a_formula_with_arguments_is_printed_so_that_nltk_reads_it() {
    assert_eq!(printed(r"\x.((-F)(x, a))"), r"\x.((\F1.F1(x,a))(-F))");
}

#[test]
fn a_tuple_keeps_the_text_of_its_members() {
    assert_eq!(
        printed(r#"(a, "b c", "d=\"e\"", "", (f,), ())"#),
        r#"(a, "b c", 'd="e"', "", (f,), ())"#
    );
}

#[test]
fn a_mistake_is_named() {
    for (text, message) in [
        ("see(a, b", "this `(` is never closed"),
        ("see(a))", "this `)` closes nothing"),
        ("see a", "expected the end of the term, found `a`"),
        (r"\x dog(x)", "expected `.` after the variables, found `(`"),
        ("all(dogs)", "expected a variable to bind, found `(`"),
        ("a &", "expected a term, found nothing"),
        ("$np", "expected a daughter's number after `$`"),
        ("?v(?n)", "a term does not see the variables of categories"),
        ("rain()", "there is no argument in these brackets"),
        (&"f(".repeat(100_000), "this term is nested past the limit of 128 levels"),
        (&"(".repeat(100_000), "this term is nested past the limit of 128 levels"),
    ] {
        assert_eq!(term(text).unwrap_err().message, message);
    }
}

#[test]
fn a_long_chain_is_read_and_printed_without_recursion() {
    let text = format!("({})", vec!["a"; 100_000].join(" & "));
    assert_eq!(printed(&text), text);
}

const PIECES: &[&str] = &[
    "x",
    "y",
    "P",
    "dog",
    "$1",
    "\"a b\"",
    "\\x.",
    "\\P y.",
    "exists x.",
    "λ",
    "-",
    ">",
    "(",
    "(",
    ")",
    ")",
    "P(x)",
    "(x)",
    ",",
    " & ",
    " = ",
    "!=",
    " -> ",
    " + ",
    " ",
    ".",
    "'",
    "all",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_a_located_mistake_or_prints_to_the_same_term(
        pieces in prop::collection::vec(select(PIECES), 0..8),
    ) {
        let text = pieces.concat();
        match term(&text) {
            Ok(read) => {
                prop_assert_eq!(term(&read.text(Style::Source)), Ok(read.clone()));
                let logic = read.text(Style::Logic);
                prop_assert_eq!(printed(&logic), logic);
            }
            Err(problem) => prop_assert!(text.get(problem.labels[0].0.range()).is_some()),
        }
    }
}
