//! The treebank as trees of unary and binary rules, built from each head outwards.

use smallvec::SmallVec;

use super::heads::Heads;
use super::lexicon::Lexicon;
use super::table::Table;
use crate::parse::prune::{Layout, MOST_PARTS, Rule};
use crate::tools::treebank::{Daughter, Gold, Word};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// A phrase of the treebank.
    Phrase,
    /// A head with some of its sisters.
    Helper,
    /// The hidden phrase over a word with this tag.
    Word,
}

/// A category before it is split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol<'t> {
    pub label: &'t str,
    pub role: Role,
    /// One more than its gaps.
    pub parts: usize,
    /// How many phrases of the treebank below it have the same words. It keeps cycles out.
    pub height: usize,
}

/// What is seen at a node beside its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sign<'t> {
    Class(usize),
    Function(Option<&'t str>),
    /// The tag and the morphology of the head word.
    Head(&'t str, Option<&'t str>),
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    /// With the number of the sign that it has as an unknown word, if it stands in for one.
    Word(Option<u32>),
    /// A rule, and the places of the daughters in the tree.
    Rule(u32, u32, Option<u32>),
}

pub(super) struct Node {
    pub symbol: u32,
    pub below: Below,
    pub signs: SmallVec<[u32; 4]>,
}

/// The symbol of the root.
pub(super) const START: usize = 0;

#[derive(Default)]
pub(super) struct Corpus<'t> {
    pub symbols: Table<Symbol<'t>>,
    pub rules: Table<Rule>,
    /// Each with the symbol that it is seen at.
    pub signs: Table<(usize, Sign<'t>)>,
    /// Daughters stand before their mothers.
    pub trees: Vec<Vec<Node>>,
    /// The trees that were left out, since a phrase has too many gaps.
    pub skipped: usize,
    has_plain_morphology: bool,
}

/// A node while its tree is built.
struct Draft<'t> {
    symbol: Symbol<'t>,
    daughters: Option<(usize, Option<usize>)>,
    function: Option<Option<&'t str>>,
    head: usize,
    words: Vec<usize>,
}

fn parts(words: &[usize]) -> usize {
    words.chunk_by(|a, b| a + 1 == *b).count()
}

fn union(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut words = [a, b].concat();
    words.sort();
    words
}

/// Whether a word's morphology adds at most two bits to its tag. A richer one is mostly gender and
/// number, which would use up the states.
fn has_plain_morphology(trees: &[Gold]) -> bool {
    let (mut tags, mut analyses) = (Table::default(), Table::default());
    for word in trees.iter().flat_map(|tree| &tree.words) {
        tags.add(&word.tag);
        analyses.add((&word.tag, &word.morphology));
    }
    let bits = analyses
        .iter()
        .map(|((tag, _), count)| count as f64 * (tags.count(tag) as f64 / count as f64).log2());
    bits.sum::<f64>() <= 2.0 * tags.counts.iter().sum::<usize>() as f64
}

impl<'t> Corpus<'t> {
    pub fn new(trees: &'t [Gold], lexicon: &Lexicon<'t>) -> Self {
        let heads = Heads::new(trees);
        let mut corpus =
            Self { has_plain_morphology: has_plain_morphology(trees), ..Self::default() };
        let label = &*trees[0].phrases[0].label;
        let start = Symbol { label, role: Role::Phrase, parts: 1, height: usize::MAX };
        corpus.symbols.add(start);
        for tree in trees {
            let mut drafts = drafts(tree, &heads);
            drafts.last_mut().expect("a tree has a root").symbol = start;
            if drafts.iter().any(|draft| draft.symbol.parts > MOST_PARTS) {
                corpus.skipped += 1;
            } else {
                corpus.add(tree, &drafts, lexicon);
            }
        }
        corpus
    }

    fn add(&mut self, tree: &'t Gold, drafts: &[Draft<'t>], lexicon: &Lexicon<'t>) {
        let mut nodes: Vec<Node> = Vec::with_capacity(drafts.len());
        for draft in drafts {
            let symbol = self.symbols.add(draft.symbol);
            let mut sign = |sign| self.signs.add((symbol, sign)) as u32;
            let head = &tree.words[draft.head];
            let mut signs =
                SmallVec::from_iter(draft.function.map(|function| sign(Sign::Function(function))));
            let morphology = head.morphology.as_deref().filter(|_| self.has_plain_morphology);
            signs.push(sign(Sign::Head(&head.tag, morphology)));
            let below = match draft.daughters {
                None => {
                    let entry = lexicon.entry(head);
                    signs.push(sign(Sign::Class(lexicon.class[entry])));
                    Below::Word(lexicon.unknown[entry].map(|class| sign(Sign::Class(class))))
                }
                Some((left, right)) => {
                    let others = right.map_or(&[][..], |right| &drafts[right].words);
                    let rule = self.rules.add(Rule {
                        mother: symbol,
                        left: nodes[left].symbol as usize,
                        right: right.map(|right| nodes[right].symbol as usize),
                        layout: layout(&draft.words, others),
                    });
                    Below::Rule(rule as u32, left as u32, right.map(|right| right as u32))
                }
            };
            nodes.push(Node { symbol: symbol as u32, below, signs });
        }
        self.trees.push(nodes);
    }
}

/// How a mother's `words` are made of those of its second daughter, and the rest.
fn layout(words: &[usize], second: &[usize]) -> Layout {
    let is_second = |word: &usize| second.binary_search(word).is_ok();
    let mut layout = Layout::default();
    for part in words.chunk_by(|a, b| a + 1 == *b) {
        for (place, piece) in part.chunk_by(|a, b| is_second(a) == is_second(b)).enumerate() {
            layout.push(usize::from(is_second(&piece[0])), place == 0);
        }
    }
    layout
}

/// The nodes of a tree: first its words, and last its root.
fn drafts<'t>(tree: &'t Gold, heads: &Heads<'t>) -> Vec<Draft<'t>> {
    let word = |(head, word): (usize, &'t Word)| Draft {
        symbol: Symbol { label: &word.tag, role: Role::Word, parts: 1, height: 0 },
        daughters: None,
        function: Some(word.function.as_deref()),
        head,
        words: vec![head],
    };
    let mut drafts: Vec<_> = tree.words.iter().enumerate().map(word).collect();
    let mut places = vec![0; tree.phrases.len()];
    for (phrase, daughters) in tree.daughters().iter().enumerate().rev() {
        let place = |daughter: &Daughter| match *daughter {
            Daughter::Word(word) => word,
            Daughter::Phrase(phrase) => places[phrase],
        };
        let mut sisters: Vec<_> = daughters.iter().map(place).collect();
        let mut top = sisters.swap_remove(heads.find(tree, phrase, daughters));
        let head = drafts[top].head;
        sisters.sort_by_key(|&sister| drafts[sister].head.abs_diff(head));
        sisters.reverse();
        let (mut before, mut after): (Vec<_>, Vec<_>) =
            sisters.iter().partition(|&&sister| drafts[sister].head < head);

        // What a word takes as dependents goes by its tag more than by its own relation.
        let label = &*tree.phrases[phrase].label;
        let by_tag = tree.of_dependencies && phrase != 0;
        let helper = if by_tag { &tree.words[head].tag } else { label };
        loop {
            let joined =
                |side: &[usize]| Some(union(&drafts[top].words, &drafts[*side.last()?].words));
            let (side, words) = match (joined(&before), joined(&after)) {
                (Some(left), Some(right)) if parts(&left) < parts(&right) => (&mut before, left),
                (_, Some(right)) => (&mut after, right),
                (Some(left), None) => (&mut before, left),
                (None, None) => break,
            };
            let sister = side.pop().expect("it was joined");
            let daughters = match drafts[top].words[0] < drafts[sister].words[0] {
                true => Some((top, Some(sister))),
                false => Some((sister, Some(top))),
            };
            let symbol =
                Symbol { label: helper, role: Role::Helper, parts: parts(&words), height: 0 };
            top = drafts.len();
            drafts.push(Draft { symbol, daughters, function: None, head, words });
        }
        if by_tag || daughters.len() == 1 {
            let Draft { symbol: below, ref words, .. } = drafts[top];
            let height = if below.role == Role::Phrase { below.height + 1 } else { 0 };
            let (symbol, words) = (Symbol { height, ..below }, words.clone());
            drafts.push(Draft {
                symbol,
                daughters: Some((top, None)),
                function: None,
                head,
                words,
            });
        }
        places[phrase] = drafts.len() - 1;
        let whole = &mut drafts[places[phrase]];
        whole.symbol = Symbol { label, role: Role::Phrase, ..whole.symbol };
        whole.function = Some(tree.phrases[phrase].function.as_deref());
    }
    drafts
}
