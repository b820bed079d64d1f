use gidlp_syntax::term::{Dialect, Hint, Style, read};

use super::*;

fn normal(term: &Term) -> Result<Term, OutOfSteps> {
    let mut graph = TermGraph::default();
    let id = graph.instantiate(term, |_, _| Err(OutOfSteps))?;
    normalise(&graph, id, super::super::MAX_STEPS)
}

fn normal_text(text: &str) -> Result<String, OutOfSteps> {
    let written = read(text, 0, Dialect::Own).unwrap();
    Ok(normal(&written.term)?.text(Style::Logic))
}

#[test]
fn substitution_captures_no_variable() {
    assert_eq!(normal_text(r"\y.((\x y.see(x, y))(y))").unwrap(), r"\y y1.see(y,y1)");
    assert_eq!(normal_text(r"(\p.exists x.see(x, p))(x)").unwrap(), "exists x1.see(x1,x)");
}

#[test]
fn an_argument_that_is_not_needed_may_have_no_normal_form() {
    assert_eq!(normal_text(r"(\x.done)((\P.P(P))(\P.P(P)))").unwrap(), "done");
}

#[test]
fn a_term_that_never_ends_or_explodes_runs_out_of_steps() {
    let doubling = format!(r"(\D.{}a{})(\x.(x & x))", "D(".repeat(60), ")".repeat(60));
    for text in
        [r"(\P.P(P))(\P.P(P))", r"(\P.P(P, P))(\P.P(P, P))", r"(\P.f(P(P)))(\P.f(P(P)))", &doubling]
    {
        assert_eq!(normal_text(text), Err(OutOfSteps), "{text}");
    }
}

#[test]
fn a_deep_result_needs_no_deep_stack() {
    let text = normal_text(r"(\T.T(T, \P.T(T, T, P), \x.-x, a))(\F x.F(F(x)))").unwrap();
    assert_eq!(text, "-".repeat(1 << 16) + "a");
}

#[test]
fn plus_joins_the_members_of_tuples() {
    assert_eq!(normal_text(r"(\x.(x + c + () + (x,)))((a, b))").unwrap(), "(a, b, c, (a, b))");
}

/// A term as a tree, for the textbook's way: substitute at the leftmost redex, again and again.
#[derive(Clone)]
struct Naive(Op, Vec<Naive>);

impl Naive {
    fn random(random: &mut fastrand::Rng, depth: u32, bound: u32) -> Self {
        let bind = |binder| Op::Bind(binder, Hint("x".into()));
        let op = match random.u8(if depth == 0 { 0..3 } else { 0..16 }) {
            1 | 2 if bound > 0 => Op::Bound(random.u32(..bound)),
            0..=2 => Op::Constant(["a", "x"][random.usize(..2)].into()),
            3..=7 => bind(Binder::Lambda),
            8 => bind(Binder::Exists),
            9 => Op::Infix(Infix::And),
            10 => Op::Tuple(random.u32(..3)),
            _ => Op::Apply,
        };
        let bound = bound + u32::from(matches!(op, Op::Bind(..)));
        let operands = (0..op.arity()).map(|_| Self::random(random, depth - 1, bound)).collect();
        Self(op, operands)
    }

    /// The same term, with each free variable replaced by `change(index, binders)`. `binders`
    /// counts the binders around it.
    fn map(&self, binders: u32, change: &dyn Fn(u32, u32) -> Self) -> Self {
        let inner = binders + u32::from(matches!(self.0, Op::Bind(..)));
        match self.0 {
            Op::Bound(index) if index >= binders => change(index, binders),
            _ => Self(
                self.0.clone(),
                self.1.iter().map(|operand| operand.map(inner, change)).collect(),
            ),
        }
    }

    fn reduce(&mut self) -> bool {
        let (Op::Apply, [Self(Op::Bind(Binder::Lambda, _), body), argument]) =
            (&self.0, &self.1[..])
        else {
            return self.1.iter_mut().any(Self::reduce);
        };
        let variable = |index| Self(Op::Bound(index), Vec::new());
        *self = body[0].map(0, &|index, binders| match index == binders {
            true => argument.map(0, &|free, _| variable(free + binders)),
            false => variable(index - 1),
        });
        true
    }

    fn term(&self) -> Term {
        let operands = self.1.iter().flat_map(|operand| operand.term().ops);
        Term { ops: operands.chain([self.0.clone()]).collect() }
    }
}

#[test]
fn normal_forms_are_those_of_naive_substitution() {
    let (mut random, mut reduced) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let mut naive = Naive::random(&mut random, 6, 0);
        let term = naive.term();
        let steps = (0..40).take_while(|_| naive.term().ops.len() < 500 && naive.reduce()).count();
        if !naive.reduce() {
            assert_eq!(normal(&term), Ok(naive.term()), "{}", term.text(Style::Source));
            reduced += usize::from(steps > 1);
        }
    }
    assert!(reduced > 300, "{reduced}");
}
