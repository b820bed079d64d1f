//! The term of each node, from its `means` and the terms of its daughters.

use super::program::{Code, Filling, Program};
use super::{Lack, Meanings};
use crate::base::source::Origin;
use crate::grammar::model::{Entry, Filler, Means, Model, PieceFiller, Repeat, WordId};
use crate::parse::forest::{Derivation, License};
use crate::parse::words::{By, Reading};

type Meaning = Result<Code, Lack>;

/// A daughter or a piece of a node.
#[derive(Clone, Copy)]
struct Child {
    /// Which of its mother's it is, from 0.
    place: u8,
    /// Its first word, or its first letter.
    start: usize,
    /// None if it is quoted.
    meaning: Option<Meaning>,
}

/// How a rule has one daughter or piece: how often, and its text if it is quoted.
type Written = (Repeat, Option<String>);

struct Composer<'m> {
    model: &'m Model,
    program: Program,
}

pub(super) fn compose(derivation: &Derivation, model: &Model, words: &[String]) -> Meanings {
    let mut composer = Composer { model, program: Program::default() };
    let (mut children, mut nodes) = (vec![Vec::<Child>::new(); derivation.nodes.len()], Vec::new());
    for (index, node) in derivation.nodes.iter().enumerate().rev() {
        let own = std::mem::take(&mut children[index]);
        let start = node.license.positions().and_then(|mut positions| positions.next());
        let start = own.iter().map(|child| child.start).chain(start).min().unwrap_or(usize::MAX);
        let meaning = match &node.license {
            _ if index == 0 && derivation.is_fragments() => Some(Err(Lack::Fragments)),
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
            License::Word(reading, position) => Some(composer.word(reading, &words[*position])),
            License::Words(_) => None,
        };
        if let Some((mother, place)) = node.mother {
            children[mother].push(Child { place, start, meaning });
        }
        nodes.push(meaning.unwrap_or(Err(Lack::Tag)));
    }
    nodes.reverse();
    let at = match &derivation.nodes[0].license {
        _ if derivation.is_fragments() => model.start.at,
        License::Rule(rule) => model.rules[*rule].at,
        License::Entry(entry, _) => model.entries[*entry].at,
        _ => model.start.at,
    };
    Meanings { program: composer.program, nodes, at }
}

fn text(model: &Model, words: &[WordId]) -> String {
    words.iter().map(|&word| model.vocabulary.word(word)).collect::<Vec<_>>().join(" ")
}

impl Composer<'_> {
    fn entry(&mut self, entry: &Entry) -> Meaning {
        self.leaf(entry.means.as_deref(), entry.at, &text(self.model, &entry.words))
    }

    fn leaf(&mut self, means: Option<&Means>, at: Origin, word: &str) -> Meaning {
        let term = &means.ok_or(Lack::Entry(at))?.term;
        self.program.instantiate(term, |program, _| Ok(Filling::One(program.constant(word))))
    }

    fn word(&mut self, reading: &Reading, typed: &str) -> Meaning {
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
                By::Tag(_) => Some(Err(Lack::Tag)),
            };
            match piece.mother {
                Some((mother, place)) => {
                    children[mother].push(Child { place, start: piece.letters.start, meaning })
                }
                None => return meaning.unwrap_or(Err(Lack::Tag)),
            }
        }
        Err(Lack::Tag)
    }

    /// `children` come last first.
    fn rule(
        &mut self,
        means: Option<&Means>,
        at: Origin,
        children: Vec<Child>,
        written: impl Fn(usize) -> Written,
    ) -> Meaning {
        let Some(means) = means else { return handed_up(&children, at) };
        self.program.instantiate(&means.term, |program, token| {
            let place = token as usize - 1;
            let (repeat, quoted) = written(place);
            let quoted = quoted.map(|text| program.constant(&text));
            let mut own: Vec<_> =
                children.iter().rev().filter(|it| usize::from(it.place) == place).collect();
            if repeat != Repeat::Splice {
                own.sort_by_key(|copy| copy.start);
            }
            let codes = own.iter().filter_map(|child| child.meaning.or(quoted.map(Ok)));
            let codes = codes.collect::<Result<Vec<_>, _>>()?;
            Ok(match repeat {
                Repeat::Once => Filling::One(quoted.unwrap_or_else(|| codes[0])),
                Repeat::Splice => Filling::Arguments(codes),
                _ => Filling::One(program.composition(&codes)),
            })
        })
    }
}

/// The meaning of a node without `means`.
fn handed_up(children: &[Child], at: Origin) -> Meaning {
    let meanings: Vec<_> = children.iter().filter_map(|child| child.meaning).collect();
    let found: Vec<_> = meanings.iter().flatten().collect();
    // An entry may well mean nothing, but a rule below that could not combine its daughters is the cause.
    let below = meanings.iter().find(|meaning| matches!(meaning, Err(Lack::Rule(_, 2..))));
    match (&found[..], &meanings[..]) {
        ([only], _) => Ok(**only),
        ([], [only]) => *only,
        ([], _) => below.copied().unwrap_or(Err(Lack::Rule(at, 0))),
        _ => Err(Lack::Rule(at, found.len())),
    }
}
