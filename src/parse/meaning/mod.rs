//! The meanings of a finished parse. The chart never sees them.

mod compose;
mod graph;
mod normalise;

use gidlp_syntax::term::{Op, Term};

use self::graph::{TermGraph, TermId};
use self::normalise::normalise;
use super::forest::Derivation;
use crate::base::diagnostic::{DiagnosticCode, Finding, Severity};
use crate::base::source::Origin;
use crate::grammar::model::Model;

/// The most reduction steps for one term, since a term may have no normal form. Writing each part
/// of the result counts as a step too, which bounds its size.
const MAX_STEPS: usize = 1_000_000;
/// The most steps, and the most parts, for the term of each node in a picture. A picture has many
/// nodes, and a larger term would not fit beside one.
const MAX_SHOWN: (usize, usize) = (50_000, 500);

/// The normal form of a term without tokens, if it has one within the limit.
pub(crate) fn normal_form(term: &Term) -> Option<Term> {
    let mut graph = TermGraph::default();
    let id = graph.instantiate(term, |_, _| Err(())).ok()?;
    normalise(&graph, id, MAX_STEPS).ok()
}

/// The terms of the nodes of one parse. Each is reduced only when it is asked for.
#[derive(Clone, Debug)]
pub(crate) struct Meanings {
    graph: TermGraph,
    /// One for each node of the derivation.
    nodes: Vec<Result<TermId, NoMeaning>>,
    /// Where the rule or entry of the root is written.
    at: Origin,
}

/// Why a node has no meaning.
#[derive(Clone, Copy, Debug)]
enum NoMeaning {
    /// An entry has no `means`.
    Entry(Origin),
    /// A rule has no `means`, and not exactly one of its daughters has a meaning. The number says
    /// how many have one.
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

    /// The meaning of a node of the derivation, if it has one. A term that is too large for a
    /// picture is shown as `…`.
    pub fn shown(&self, node: usize) -> Option<Term> {
        let term = normalise(&self.graph, self.nodes[node].ok()?, MAX_SHOWN.0).ok();
        let term = term.filter(|term| term.ops.len() <= MAX_SHOWN.1);
        Some(term.unwrap_or_else(|| Term { ops: vec![Op::Constant("…".into())] }))
    }

    /// The meaning of the parse in normal form, or why there is none.
    pub fn of_root(&self) -> Result<Term, Box<Finding>> {
        let id = self.nodes[0].map_err(|cause| Box::new(cause.finding()))?;
        normalise(&self.graph, id, MAX_STEPS).map_err(|_| {
            let message = format!("this meaning has no normal form within the limit of {MAX_STEPS} steps");
            let help = "a term that applies a variable to itself, as `\\P.P(P)` does, may never end, and one that uses a variable twice may double at each level";
            Box::new(Finding::new(DiagnosticCode::Limit, message, self.at.0, "the root of the parse").help(help))
        })
    }
}

impl NoMeaning {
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
