//! Turns the treebank into trees of unary and binary rules.
//!
//! A phrase is built from its head outwards, one sister at a time. So `NP -> D A N` with the head
//! `N` becomes `NP-bar -> A N` and `NP -> D NP-bar`.

use smallvec::SmallVec;

use super::counts::Counts;
use super::heads::Heads;
use super::lexicon::TagClasses;
use crate::base::sort::SortDyn;
use crate::parse::prune::{Layout, MOST_PARTS, SkeletonRule};
use crate::tools::treebank::{Gold, TreebankDaughter, TreebankWord};

/// What a symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum BaseSymbolKind {
    /// A phrase of the treebank.
    Phrase,
    /// A head with some of its sisters, such as `NP-bar`.
    Helper,
    /// The hidden phrase over a word with this tag.
    Word,
}

/// A category, before it is split into latent states.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct BaseSymbol<'t> {
    pub label: &'t str,
    pub role: BaseSymbolKind,
    /// The number of continuous blocks in its yield, which is one more than its gaps.
    pub parts: usize,
    /// How many phrases of the treebank below it have the same yield. A unary rule always leads to
    /// a lower height, so unary rules cannot form a cycle.
    pub height: usize,
}

/// Something that is observed at a node, besides the rule that expands it. A latent state has to
/// predict these too, which guides the splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Observation<'t> {
    Class(usize),
    Function(Option<&'t str>),
    /// The tag and the morphology of the head word.
    Head(&'t str, Option<&'t str>),
}

/// What a node dominates.
#[derive(Clone, Copy)]
pub(super) enum Below {
    /// A word. If it is rare enough to stand in for unknown words, this has the number of the
    /// observation that it would make as an unknown word.
    Word(Option<u32>),
    /// The number of a rule, and the indexes of its daughters in the tree.
    Rule(u32, u32, Option<u32>),
}

pub(super) struct BinaryNode {
    pub symbol: u32,
    pub below: Below,
    pub observations: SmallVec<[u32; 4]>,
}

/// The symbol of the root.
pub(super) const START: usize = 0;

/// The binarised trees, with their symbols, rules and observations numbered.
#[derive(Default)]
pub(super) struct BinarisedCorpus<'t> {
    pub symbols: Counts<BaseSymbol<'t>>,
    pub rules: Counts<SkeletonRule>,
    /// Each observation, with the symbol at which it is made.
    pub observations: Counts<(usize, Observation<'t>)>,
    /// The nodes of each tree. Daughters stand before their mothers.
    pub trees: Vec<Vec<BinaryNode>>,
    /// How many trees were left out because a phrase has too many gaps.
    pub skipped: usize,
    has_plain_morphology: bool,
}

/// A node of a tree that is being binarised. Its symbol has no number yet.
struct PendingNode<'t> {
    symbol: BaseSymbol<'t>,
    daughters: Option<(usize, Option<usize>)>,
    function: Option<Option<&'t str>>,
    head: usize,
    words: Vec<usize>,
}

/// The number of continuous blocks in a sorted yield.
fn parts(words: &[usize]) -> usize {
    words.chunk_by(|a, b| a + 1 == *b).count()
}

fn union(a: &[usize], b: &[usize]) -> Vec<usize> {
    let mut words = [a, b].concat();
    words.sort_dyn();
    words
}

/// Whether the morphology of a word carries at most two bits of information beyond its tag. A
/// richer morphology is mostly gender and number. It is then ignored, since telling those apart
/// would use up the states.
fn has_plain_morphology(trees: &[Gold]) -> bool {
    let (mut tags, mut analyses) = (Counts::default(), Counts::default());
    for word in trees.iter().flat_map(|tree| &tree.words) {
        tags.add(&word.tag);
        analyses.add((&word.tag, &word.morphology));
    }
    let bits = analyses
        .iter()
        .map(|((tag, _), count)| count as f64 * (tags.count(tag) as f64 / count as f64).log2());
    bits.sum::<f64>() <= 2.0 * tags.counts.iter().sum::<usize>() as f64
}

impl<'t> BinarisedCorpus<'t> {
    pub fn new(trees: &'t [Gold], lexicon: &TagClasses<'t>) -> Self {
        let heads = Heads::new(trees);
        let has_plain_morphology = lexicon.has_features || has_plain_morphology(trees);
        let mut corpus = Self { has_plain_morphology, ..Self::default() };
        let label = &*trees[0].phrases[0].label;
        let start =
            BaseSymbol { label, role: BaseSymbolKind::Phrase, parts: 1, height: usize::MAX };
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

    fn add(&mut self, tree: &'t Gold, drafts: &[PendingNode<'t>], lexicon: &TagClasses<'t>) {
        let mut nodes: Vec<BinaryNode> = Vec::with_capacity(drafts.len());
        for draft in drafts {
            let symbol = self.symbols.add(draft.symbol);
            let mut observation = |observation| self.observations.add((symbol, observation)) as u32;
            let head = &tree.words[draft.head];
            let mut observations = SmallVec::from_iter(
                draft.function.map(|function| observation(Observation::Function(function))),
            );
            let morphology = head.morphology.as_deref().filter(|_| self.has_plain_morphology);
            observations.push(observation(Observation::Head(&head.tag, morphology)));
            let below = match draft.daughters {
                None => {
                    let entry = lexicon.entry(head);
                    observations.push(observation(Observation::Class(lexicon.class[entry])));
                    Below::Word(
                        lexicon.unknown[entry].map(|class| observation(Observation::Class(class))),
                    )
                }
                Some((left, right)) => {
                    let others = right.map_or(&[][..], |right| &drafts[right].words);
                    let rule = self.rules.add(SkeletonRule {
                        mother: symbol,
                        left: nodes[left].symbol as usize,
                        right: right.map(|right| nodes[right].symbol as usize),
                        layout: layout(&draft.words, others),
                    });
                    Below::Rule(rule as u32, left as u32, right.map(|right| right as u32))
                }
            };
            nodes.push(BinaryNode { symbol: symbol as u32, below, observations });
        }
        self.trees.push(nodes);
    }
}

/// How the daughters' blocks interleave in the mother's yield `words`. The second daughter has the
/// words `second`, and the first has the rest.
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

/// Binarises one tree. The nodes of its words come first, and its root comes last.
fn drafts<'t>(tree: &'t Gold, heads: &Heads<'t>) -> Vec<PendingNode<'t>> {
    let word = |(head, word): (usize, &'t TreebankWord)| PendingNode {
        symbol: BaseSymbol { label: &word.tag, role: BaseSymbolKind::Word, parts: 1, height: 0 },
        daughters: None,
        function: Some(word.function.as_deref()),
        head,
        words: vec![head],
    };
    let mut drafts: Vec<_> = tree.words.iter().enumerate().map(word).collect();
    let mut places = vec![0; tree.phrases.len()];
    for (phrase, daughters) in tree.daughters().iter().enumerate().rev() {
        let place = |daughter: &TreebankDaughter| match *daughter {
            TreebankDaughter::Word(word) => word,
            TreebankDaughter::Phrase(phrase) => places[phrase],
        };
        let mut sisters: Vec<_> = daughters.iter().map(place).collect();
        let mut top = sisters.swap_remove(heads.find(tree, phrase, daughters));
        let head = drafts[top].head;
        sisters.sort_dyn_by_key(|&sister| drafts[sister].head.abs_diff(head));
        sisters.reverse();
        let (mut before, mut after): (Vec<_>, Vec<_>) =
            sisters.iter().partition(|&&sister| drafts[sister].head < head);

        // In a dependency tree the helper is named after the head's tag, since the tag says more
        // about a word's dependents than the word's own relation does.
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
            let symbol = BaseSymbol {
                label: helper,
                role: BaseSymbolKind::Helper,
                parts: parts(&words),
                height: 0,
            };
            top = drafts.len();
            drafts.push(PendingNode { symbol, daughters, function: None, head, words });
        }
        if by_tag || daughters.len() == 1 {
            let PendingNode { symbol: below, ref words, .. } = drafts[top];
            let height = if below.role == BaseSymbolKind::Phrase { below.height + 1 } else { 0 };
            let (symbol, words) = (BaseSymbol { height, ..below }, words.clone());
            drafts.push(PendingNode {
                symbol,
                daughters: Some((top, None)),
                function: None,
                head,
                words,
            });
        }
        places[phrase] = drafts.len() - 1;
        let whole = &mut drafts[places[phrase]];
        whole.symbol = BaseSymbol { label, role: BaseSymbolKind::Phrase, ..whole.symbol };
        whole.function = Some(tree.phrases[phrase].function.as_deref());
    }
    drafts
}
