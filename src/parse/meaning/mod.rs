//! The meanings of a finished parse. The chart never sees them.

mod compose;
mod normalise;
mod program;

use gidlp_syntax::term::{Op, Term};

use self::normalise::normalise;
use self::program::{Code, Program};
use super::forest::Derivation;
use crate::base::diagnostic::{Code as DiagnosticCode, Finding, Severity};
use crate::base::source::Origin;
use crate::grammar::model::Model;

/// The most steps for one term. Each part of the result takes one too.
const MAX_STEPS: usize = 1_000_000;
/// The most steps, and the most parts, for the term of each node in a picture.
const MAX_SHOWN: (usize, usize) = (50_000, 500);

/// The normal form of a term without tokens, if it has one within the limit.
pub(crate) fn normal_form(term: &Term) -> Option<Term> {
    let mut program = Program::default();
    let code = program.instantiate(term, |_, _| Err(())).ok()?;
    normalise(&program, code, MAX_STEPS).ok()
}

/// The terms of the nodes of one parse, not yet worked out.
#[derive(Clone, Debug)]
pub(crate) struct Meanings {
    program: Program,
    /// One for each node of the derivation.
    nodes: Vec<Result<Code, Lack>>,
    /// The statement of the root.
    at: Origin,
}

/// Why a node has no meaning.
#[derive(Clone, Copy, Debug)]
enum Lack {
    /// An entry has no `means`.
    Entry(Origin),
    /// A rule has none, and this many daughters that have a meaning.
    Rule(Origin, usize),
    /// The word has only the category of its tag.
    Tag,
    /// The sentence was rejected.
    Fragments,
}

impl Meanings {
    /// `words` are those of the sentence, as typed.
    pub fn new(derivation: &Derivation, model: &Model, words: &[String]) -> Self {
        compose::compose(derivation, model, words)
    }

    /// The meaning of a node of the derivation, if it has one. It is `…` if no picture can hold it.
    pub fn shown(&self, node: usize) -> Option<Term> {
        let term = normalise(&self.program, self.nodes[node].ok()?, MAX_SHOWN.0).ok();
        let term = term.filter(|term| term.ops.len() <= MAX_SHOWN.1);
        Some(term.unwrap_or_else(|| Term { ops: vec![Op::Constant("…".into())] }))
    }

    /// The meaning of the parse in normal form, or why there is none.
    pub fn of_root(&self) -> Result<Term, Box<Finding>> {
        let code = self.nodes[0].map_err(|lack| Box::new(lack.finding()))?;
        normalise(&self.program, code, MAX_STEPS).map_err(|_| {
            let message = format!("this meaning has no normal form within the limit of {MAX_STEPS} steps");
            let help = "a term that applies a variable to itself, as `\\P.P(P)` does, may never end, and one that uses a variable twice may double at each level";
            Box::new(Finding::new(DiagnosticCode::Limit, message, self.at.0, "the root of the parse").help(help))
        })
    }
}

impl Lack {
    fn finding(self) -> Finding {
        let finding = |cause| {
            Finding::other(
                Severity::Error,
                "no-meaning",
                format!("this parse has no meaning, as {cause}"),
            )
        };
        match self {
            Self::Entry(at) => finding("an entry lacks a `means`")
                .label(at.0, "this entry")
                .help("`; means {$0}` gives it its word as a constant"),
            Self::Rule(at, daughters) => {
                let label = match daughters {
                    0 => "none of its daughters has a meaning to hand up".to_owned(),
                    _ => format!(
                        "{daughters} of its daughters have a meaning, and nothing says how they combine"
                    ),
                };
                finding("a rule lacks a `means`")
                    .label(at.0, label)
                    .help("add a clause such as `means {$1($2)}`")
            }
            Self::Tag => finding("the grammar has no entry for a tagged word"),
            Self::Fragments => finding("it is only the fragments of a rejected sentence"),
        }
    }
}
