//! The term of each node, from its `means` and the terms of its daughters.

use super::graph::{TermGraph, TermId, TokenValue};
use super::{Meanings, NoMeaning};
use crate::base::sort::SortDyn;
use crate::base::source::Origin;
use crate::grammar::model::{Entry, Filler, Means, Model, PieceFiller, Repeat, WordId};
use crate::parse::forest::{Derivation, License};
use crate::parse::words::{By, WordAnalysis};

type MeaningResult = Result<TermId, NoMeaning>;

/// A daughter or a piece of a node.
#[derive(Clone, Copy)]
struct MeaningChild {
    /// Its index among the daughters or pieces of its mother's rule.
    place: u8,
    /// Its first word, or its first letter.
    start: usize,
    /// This is `None` for a quoted word or piece, whose meaning is its text.
    meaning: Option<MeaningResult>,
}

/// What a rule says of one daughter or piece: whether it repeats, and its text if it is quoted.
type DaughterShape = (Repeat, Option<String>);

struct Composer<'m> {
    model: &'m Model,
    graph: TermGraph,
}

pub(super) fn compose(derivation: &Derivation, model: &Model, words: &[String]) -> Meanings {
    let mut composer = Composer { model, graph: TermGraph::default() };
    let (mut children, mut nodes) =
        (vec![Vec::<MeaningChild>::new(); derivation.nodes.len()], Vec::new());
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        let own = std::mem::take(&mut children[index]);
        let start = node.license.positions().and_then(|mut positions| positions.next());
        let start = own.iter().map(|child| child.start).chain(start).min().unwrap_or(usize::MAX);
        let meaning = match &node.license {
            _ if index == 0 && derivation.is_fragments() => Some(Err(NoMeaning::Fragments)),
            License::Rule(rule) => {
                let rule = &model.rules[*rule];
                let written = |place: usize| match &rule.daughters[place].filler {
                    Filler::Words(words) => {
                        (rule.daughters[place].repeat, Some(text(model, words)))
                    }
                    Filler::Category(_) => (rule.daughters[place].repeat, None),
                };
                Some(composer.rule(rule.means.as_deref(), rule.at, own, written))
            }
            License::Entry(entry, _) => Some(composer.entry(&model.entries[*entry])),
            License::Word(reading, at) => {
                Some(composer.word(reading, &words[at.clone()].join(" ")))
            }
            License::Words(_) => None,
        };
        if let Some((mother, place)) = node.mother {
            children[mother].push(MeaningChild { place, start, meaning });
        }
        nodes.push(meaning.unwrap_or(Err(NoMeaning::Tag)));
    }
    nodes.reverse();
    let at = match &derivation.nodes[0].license {
        _ if derivation.is_fragments() => model.start.at,
        License::Rule(rule) => model.rules[*rule].at,
        License::Entry(entry, _) => model.entries[*entry].at,
        _ => model.start.at,
    };
    Meanings { graph: composer.graph, nodes, at }
}

fn text(model: &Model, words: &[WordId]) -> String {
    words.iter().map(|&word| model.vocabulary.word(word)).collect::<Vec<_>>().join(" ")
}

impl Composer<'_> {
    fn entry(&mut self, entry: &Entry) -> MeaningResult {
        self.leaf(entry.means.as_deref(), entry.at, &text(self.model, &entry.words))
    }

    fn leaf(&mut self, means: Option<&Means>, at: Origin, word: &str) -> MeaningResult {
        let term = &means.ok_or(NoMeaning::Entry(at))?.term;
        self.graph.instantiate(term, |graph, _| Ok(TokenValue::One(graph.constant(word))))
    }

    fn word(&mut self, reading: &WordAnalysis, typed: &str) -> MeaningResult {
        let (model, mut children) = (self.model, vec![Vec::new(); reading.pieces.len()]);
        for (index, piece) in reading.pieces.iter().enumerate().rev() {
            let meaning = match piece.by {
                By::Entry(entry) => Some(self.entry(&model.entries[entry as usize])),
                By::Pattern(pattern) => {
                    let pattern = &model.patterns[pattern as usize];
                    Some(self.leaf(
                        pattern.means.as_deref(),
                        pattern.at,
                        &typed[piece.letters.clone()],
                    ))
                }
                By::WordRule(rule) => {
                    let rule = &model.word_rules[rule as usize];
                    let written = |place: usize| match &rule.pieces[place].filler {
                        PieceFiller::Letters(letters) => {
                            (rule.pieces[place].repeat, Some(letters.to_string()))
                        }
                        PieceFiller::Category(_) => (rule.pieces[place].repeat, None),
                    };
                    let own = std::mem::take(&mut children[index]);
                    Some(self.rule(rule.means.as_deref(), rule.at, own, written))
                }
                By::Quoted => None,
                By::Tag(_) => Some(Err(NoMeaning::Tag)),
            };
            match piece.mother {
                Some((mother, place)) => children[mother].push(MeaningChild {
                    place,
                    start: piece.letters.start,
                    meaning,
                }),
                None => return meaning.unwrap_or(Err(NoMeaning::Tag)),
            }
        }
        Err(NoMeaning::Tag)
    }

    /// The meaning of a node that a rule or a word rule builds. `children` are in reverse order.
    fn rule(
        &mut self,
        means: Option<&Means>,
        at: Origin,
        children: Vec<MeaningChild>,
        written: impl Fn(usize) -> DaughterShape,
    ) -> MeaningResult {
        let Some(means) = means else { return handed_up(&children, at) };
        self.graph.instantiate(&means.term, |graph, token| {
            let place = token as usize - 1;
            let (repeat, quoted) = written(place);
            let quoted = quoted.map(|text| graph.constant(&text));
            let mut own: Vec<_> =
                children.iter().rev().filter(|it| usize::from(it.place) == place).collect();
            if repeat != Repeat::Splice {
                own.sort_dyn_by_key(|copy| copy.start);
            }
            let ids = own.iter().filter_map(|child| child.meaning.or(quoted.map(Ok)));
            let ids = ids.collect::<Result<Vec<_>, _>>()?;
            Ok(match repeat {
                Repeat::Once => TokenValue::One(quoted.unwrap_or_else(|| ids[0])),
                Repeat::Splice => TokenValue::Arguments(ids),
                _ => TokenValue::One(graph.composition(&ids)),
            })
        })
    }
}

/// The meaning of a node without `means`, which is that of its only daughter that has one.
fn handed_up(children: &[MeaningChild], at: Origin) -> MeaningResult {
    let meanings: Vec<_> = children.iter().filter_map(|child| child.meaning).collect();
    let found: Vec<_> = meanings.iter().flatten().collect();
    // An entry without a meaning is normal, as for an auxiliary. But if a rule further down had
    // several meanings and could not combine them, the message should blame that rule.
    let below = meanings.iter().find(|meaning| matches!(meaning, Err(NoMeaning::Rule(_, 2..))));
    match (&found[..], &meanings[..]) {
        ([only], _) => Ok(**only),
        ([], [only]) => *only,
        ([], _) => below.copied().unwrap_or(Err(NoMeaning::Rule(at, 0))),
        _ => Err(NoMeaning::Rule(at, found.len())),
    }
}
