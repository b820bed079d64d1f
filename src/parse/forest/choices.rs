//! The choices that tell the parses of a forest apart.
//!
//! In one parse, a word has one reading, and it is the first word of at most one daughter that does
//! not begin its mother. Asking about these two things gives only a few questions for each word,
//! however many parses there are. If their answers are too few to tell the parses apart, there are
//! questions about single phrases too.

use rustc_hash::FxHashMap;

use super::shares::{Share, Shares};
use super::{Count, EdgeId, Link, LinkSource, NodeKind, Outline, Packed};
use crate::base::sort::SortDyn;
use crate::compile::analysis::bits;
use crate::parse::tables::{LexicalItem, Weights};
use crate::parse::words::By;

/// Shares are sums of floating-point numbers, so two that are this close count as equal.
const TOLERANCE: f64 = 1e-9;
/// The most questions about single phrases. More would no longer be read at a glance.
const MOST_PHRASES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Question {
    /// What is the word?
    Reading,
    /// Which piece of the word starts at this byte?
    Piece { start: u32, is_empty: bool },
    /// Which daughter does the word begin?
    Attachment,
    /// Is there this phrase?
    Phrase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Answer {
    /// An entry, a word rule, a pattern or a tag.
    Word(By),
    /// It stands in a rule.
    Quoted,
    /// The piece up to this byte.
    Piece {
        by: By,
        end: u32,
    },
    Daughter(Role),
    /// The rule builds a phrase over the words of this edge.
    Phrase {
        rule: u32,
        edge: EdgeId,
    },
    /// None of the others.
    Otherwise,
}

/// A daughter of a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Role {
    /// The first word of the phrase.
    pub start: u16,
    pub rule: u32,
    pub dot: u8,
    /// How many members of a spliced list come after it.
    pub later: u8,
}

/// A question that the parses answer in more than one way.
#[derive(Clone, Debug)]
pub(crate) struct ForestChoice {
    /// The word that it is about, or the first.
    pub position: usize,
    pub question: Question,
    /// The heaviest first. Their shares mean nothing if the forest is cyclic.
    pub answers: Vec<(Answer, Share)>,
    /// The other words whose choices divide the parses in the same way, so that this answer settles
    /// them too.
    pub settles: Vec<usize>,
}

type Tally = FxHashMap<(usize, Question, Answer), Share>;

struct Finder<'f> {
    forest: &'f Packed,
    shares: Shares<'f>,
    tally: Tally,
}

impl Packed {
    /// The choices, in the order of their words. `is_splice` tells that of a rule's daughter.
    pub(crate) fn choices(
        &self,
        count: &Count,
        weights: Option<&Weights>,
        is_splice: impl Fn(u32, u8) -> bool,
    ) -> Vec<ForestChoice> {
        let shares = Shares::new(self, count.is_infinite(), weights);
        let mut finder = Finder { forest: self, shares, tally: Tally::default() };
        finder.ask_words(is_splice);
        let mut tally: Vec<_> = std::mem::take(&mut finder.tally).into_iter().collect();
        tally.sort_dyn_by_key(|own| own.0);
        let mut choices = Vec::new();
        for run in tally.chunk_by(|a, b| (a.0.0, a.0.1) == (b.0.0, b.0.1)) {
            let ((position, question, _), _) = run[0];
            let answers = run.iter().map(|&((.., answer), share)| (answer, share)).collect();
            let choice = ForestChoice { position, question, answers, settles: Vec::new() };
            match count.is_infinite() {
                true => choices.extend((run.len() > 1).then_some(choice)),
                false => add(&mut choices, choice),
            }
        }
        if !count.is_infinite() {
            finder.ask_phrases(count, &mut choices);
        }
        for choice in &mut choices {
            let weight =
                |share: Share| std::cmp::Reverse((share.of_weight() / TOLERANCE).round() as u64);
            choice.answers.sort_dyn_by_key(|own| weight(own.1));
        }
        choices
    }

    /// The positions of the words of an edge, in order.
    pub(crate) fn positions(&self, edge: EdgeId) -> Vec<usize> {
        let (mut positions, mut pending) = (Vec::new(), vec![edge]);
        while let Some(node) = pending.pop() {
            if let Some(view) = self.view_of(node) {
                positions.extend(bits(view.words(node)));
                continue;
            }
            let extent = self.outline(node).extent;
            let (start, size) = (usize::from(extent.start), usize::from(extent.count));
            // The oldest link of an edge closes no cycle.
            match self.links(node).last().filter(|_| size > 1).map(Link::source) {
                Some(LinkSource::Step { active, daughter, .. }) => {
                    pending.extend([Some(active), daughter].into_iter().flatten())
                }
                _ => positions.extend(start..start + size),
            }
        }
        positions.sort_dyn();
        positions
    }
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.max(b)
}

/// Adds a choice, unless it has only one answer or divides the parses just as an earlier choice
/// does.
fn add(choices: &mut Vec<ForestChoice>, mut choice: ForestChoice) {
    let mut answered = Share::default();
    choice.answers.iter().for_each(|own| answered.add(own.1));
    if answered.of_count() < 1.0 - TOLERANCE {
        choice.answers.push((Answer::Otherwise, answered.rest()));
    }
    if choice.answers.len() < 2 || answered.of_count() > 1.0 + TOLERANCE {
        return;
    }
    let is_same = |a: Share, b: Share| is_close(a.fingerprint(), b.fingerprint());
    let divides_alike = |other: &&mut ForestChoice| {
        other.answers.len() == choice.answers.len()
            && choice.answers.iter().all(|a| other.answers.iter().any(|b| is_same(a.1, b.1)))
    };
    let Some(earlier) = choices.iter_mut().find(divides_alike) else { return choices.push(choice) };
    if choice.question == Question::Phrase {
        // Two questions about phrases also divide the parses alike if each parse has just one of
        // the two phrases.
        let (answer, share) = choice.answers[0];
        let others = earlier.answers.iter_mut().filter(|own| own.0 == Answer::Otherwise);
        others.filter(|own| is_same(own.1, share)).for_each(|own| own.0 = answer);
    } else if earlier.position != choice.position && !earlier.settles.contains(&choice.position) {
        earlier.settles.push(choice.position);
    }
}

impl Finder<'_> {
    fn note(&mut self, position: u16, question: Question, answer: Answer, share: Share) {
        self.tally.entry((position.into(), question, answer)).or_default().add(share);
    }

    /// The passive edges that some parse uses.
    fn phrases(&self) -> Vec<EdgeId> {
        let used = self.shares.used.iter().copied();
        used.filter(|&node| self.forest.outline(node).is_passive()).collect()
    }

    /// Asks of each word how it is read, and which daughter it begins.
    fn ask_words(&mut self, is_splice: impl Fn(u32, u8) -> bool) {
        let forest = self.forest;
        let is_copies = |node: &EdgeId| forest.outline(*node).kind == NodeKind::Copies;
        let of_same_phrase = |link: Link| match link.source() {
            LinkSource::Step { active, daughter, .. } => [Some(active), daughter.filter(is_copies)],
            _ => [None; 2],
        };
        // Rules share their active edges, so each of those is told whose daughters it holds.
        let mut roles = FxHashMap::<EdgeId, FxHashMap<Role, Share>>::default();
        for node in forest.postorder(self.phrases(), of_same_phrase).into_iter().rev() {
            let Outline { extent, kind, .. } = forest.outline(node);
            let inherited = roles.remove(&node).unwrap_or_default();
            if extent.is_empty() {
                continue;
            }
            for (link, own) in self.shares.of_links(node) {
                let whole = self.shares.of_node(node).times(own);
                let LinkSource::Step { rule, dot, active, daughter } = link.source() else {
                    self.ask_reading(extent.start, link, whole);
                    continue;
                };
                let first = (Role { start: extent.start, rule, dot, later: 0 }, whole);
                let first = matches!(kind, NodeKind::Passive(..)).then_some(first);
                let others = inherited.iter().map(|(&role, share)| (role, share.times(own)));
                for (mut role, share) in first.into_iter().chain(others) {
                    // Rules share their copies too, so the links of those do not have the dot.
                    if kind != NodeKind::Copies && role.dot != dot {
                        (role.dot, role.later) = (dot, 0);
                    }
                    if let Some(copies) = daughter.filter(is_copies) {
                        roles.entry(copies).or_default().entry(role).or_default().add(share);
                    } else if let Some(words) = daughter.map(|edge| forest.outline(edge).extent) {
                        if !words.is_empty() && words.start != role.start {
                            let answer = Answer::Daughter(role);
                            self.note(words.start, Question::Attachment, answer, share);
                        }
                        role.later =
                            role.later.saturating_add(is_splice(role.rule, role.dot).into());
                    }
                    if !forest.outline(active).extent.is_empty() {
                        roles.entry(active).or_default().entry(role).or_default().add(share);
                    }
                }
            }
        }
    }

    fn ask_reading(&mut self, position: u16, link: Link, share: Share) {
        let forest = self.forest;
        let [Some(word), _] = link.parts() else {
            let answer = match link.source() {
                LinkSource::Words { lexeme: LexicalItem::Entry(entry), .. } => {
                    Answer::Word(By::Entry(entry))
                }
                _ => Answer::Quoted,
            };
            return self.note(position, Question::Reading, answer, share);
        };
        let mut shares = FxHashMap::from_iter([(word, share)]);
        for piece in forest.postorder([word], Link::parts).into_iter().rev() {
            let whole = shares.get(&piece).copied().unwrap_or_default();
            for (link, own) in self.shares.of_links(piece) {
                let share = whole.times(own);
                let LinkSource::Piece { word_link, parts } = link.source() else { continue };
                parts.into_iter().flatten().for_each(|it| shares.entry(it).or_default().add(share));
                let (word_link, is_leaf) = (forest.word_link(word_link), parts[0].is_none());
                match word_link.by {
                    Some(by) if piece == word => {
                        self.note(position, Question::Reading, Answer::Word(by), share)
                    }
                    Some(by) if is_leaf => {
                        let question = Question::Piece {
                            start: word_link.start,
                            is_empty: word_link.start == word_link.end,
                        };
                        self.note(
                            position,
                            question,
                            Answer::Piece { by, end: word_link.end },
                            share,
                        );
                    }
                    _ => {}
                }
            }
        }
    }

    /// Adds the phrases that divide the parses most evenly, while there are too few choices.
    fn ask_phrases(&self, count: &Count, choices: &mut Vec<ForestChoice>) {
        let most = choices.len() + MOST_PHRASES;
        let are_enough = |choices: &[ForestChoice]| {
            let ways: f64 = choices.iter().map(|choice| choice.answers.len() as f64).product();
            choices.len() == most || ways >= count.to_u64().unwrap_or(u64::MAX) as f64
        };
        if are_enough(choices) {
            return;
        }
        let mut phrases = FxHashMap::default();
        for edge in self.phrases() {
            let Outline { extent, digest, .. } = self.forest.outline(edge);
            for (link, own) in self.shares.of_links(edge) {
                let answer = match link.source() {
                    LinkSource::Step { rule, .. } => (Some(rule), None),
                    LinkSource::Words { lexeme, .. } if extent.is_empty() => (None, lexeme.entry()),
                    _ => continue,
                };
                let key = (extent.count, extent.start, digest, answer);
                let (_, share) = phrases.entry(key).or_insert((edge, Share::default()));
                share.add(self.shares.of_node(edge).times(own));
            }
        }
        let mut phrases: Vec<_> = phrases.into_iter().collect();
        let unevenness = |share: Share| ((share.of_count() - 0.5).abs() / TOLERANCE).round() as u64;
        phrases.sort_dyn_by_key(|&(key, (_, share))| (unevenness(share), key));
        for ((_, start, _, licence), (edge, share)) in phrases {
            let answer = match licence {
                (Some(rule), _) => Answer::Phrase { rule, edge },
                (_, Some(entry)) => Answer::Word(By::Entry(entry)),
                _ => continue,
            };
            let (before, were_enough) = (choices.len(), are_enough(choices));
            let (answers, settles) = (vec![(answer, share)], Vec::new());
            add(
                choices,
                ForestChoice {
                    position: start.into(),
                    question: Question::Phrase,
                    answers,
                    settles,
                },
            );
            choices.truncate(if were_enough { before } else { usize::MAX });
        }
    }
}
