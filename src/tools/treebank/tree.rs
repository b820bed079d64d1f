//! A sentence with the tree that a treebank gives it.

use std::fmt;

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

use super::{MOST_PHRASES, MOST_WORDS, Malformed, SharedString, malformed, shown};
use crate::base::printable::is_unprintable;
use crate::base::sort::SortDyn;
use crate::parse::tree::write_escaped;

/// The label of the node over a whole sentence, where the treebank has none.
pub(crate) const ROOT: &str = "ROOT";

/// Whether treebanks use `label` for the node over a whole sentence.
pub(crate) fn is_root_label(label: &str) -> bool {
    matches!(label, ROOT | "VROOT" | "TOP")
}

/// Whether `word` is made of punctuation marks alone.
pub(crate) fn is_punctuation(word: &str) -> bool {
    word.chars()
        .all(|c| c == '`' || c.general_category_group() == GeneralCategoryGroup::Punctuation)
}

/// A sentence of a treebank, with at least one word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gold {
    pub words: Vec<TreebankWord>,
    /// The root comes first, and each other phrase after its mother. Each has a word under it.
    pub phrases: Vec<Phrase>,
    /// Whether it was made of dependencies. Each phrase but the root then has one word as a
    /// daughter, its head, and that word's relation as its label.
    pub of_dependencies: bool,
    /// Where it starts in its file, from 1.
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TreebankWord {
    pub form: SharedString,
    pub tag: SharedString,
    pub morphology: Option<SharedString>,
    pub function: Option<SharedString>,
    /// The index of its mother among the phrases.
    pub mother: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Phrase {
    pub label: SharedString,
    pub function: Option<SharedString>,
    /// The index of its mother among the phrases. The root is its own mother.
    pub mother: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TreebankDaughter {
    Word(usize),
    Phrase(usize),
}

impl Gold {
    /// The tree of `words` under `phrases`, each with its line. The root is the first phrase, and
    /// the others stand in any order. Those without a word are left out.
    pub(super) fn new(
        line: usize,
        words: Vec<(usize, TreebankWord)>,
        phrases: Vec<(usize, Phrase)>,
    ) -> Result<Self, Malformed> {
        if words.is_empty() {
            return malformed(line, "this sentence has no word");
        }
        if words.len() > MOST_WORDS || phrases.len() > MOST_PHRASES {
            let limit = format!("{MOST_WORDS} words and {MOST_PHRASES} phrases");
            return malformed(line, format!("this sentence is past the limit of {limit}"));
        }
        let tags = words.iter().map(|(line, word)| (*line, &word.tag));
        let mut labels = tags.chain(phrases.iter().map(|(line, phrase)| (*line, &phrase.label)));
        if let Some((line, label)) = labels.find(|(_, label)| label.contains(is_unprintable)) {
            let message =
                format!("the label `{}` has a character that cannot be seen", shown(label));
            return malformed(line, message);
        }

        let mut places = vec![None; phrases.len()];
        places[0] = Some(0);
        let mut ordered = vec![phrases[0].1.clone()];
        let mut words: Vec<_> = words.into_iter().map(|(_, word)| word).collect();
        let mut path = Vec::new();
        for word in &mut words {
            let mut above = word.mother;
            let mut mother = loop {
                match places[above] {
                    Some(place) => break place,
                    None if path.len() > phrases.len() => {
                        return malformed(phrases[above].0, "this node stands below itself");
                    }
                    None => path.push(above),
                }
                above = phrases[above].1.mother;
            };
            while let Some(phrase) = path.pop() {
                ordered.push(Phrase { mother, ..phrases[phrase].1.clone() });
                mother = ordered.len() - 1;
                places[phrase] = Some(mother);
            }
            word.mother = mother;
        }
        Ok(Self { words, phrases: ordered, of_dependencies: false, line })
    }

    /// The daughters of each phrase: its words, then its phrases.
    pub fn daughters(&self) -> Vec<Vec<TreebankDaughter>> {
        let mut daughters = vec![Vec::new(); self.phrases.len()];
        for (index, word) in self.words.iter().enumerate() {
            daughters[word.mother].push(TreebankDaughter::Word(index));
        }
        for (index, phrase) in self.phrases.iter().enumerate().skip(1) {
            daughters[phrase.mother].push(TreebankDaughter::Phrase(index));
        }
        daughters
    }

    /// `phrase` and those above it, up to the root.
    pub fn upwards(&self, phrase: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(phrase), |&at| (at != 0).then(|| self.phrases[at].mother))
    }

    /// The positions of each phrase's words, in order.
    pub fn yields(&self) -> Vec<Vec<usize>> {
        let mut yields = vec![Vec::new(); self.phrases.len()];
        for (position, word) in self.words.iter().enumerate() {
            self.upwards(word.mother).for_each(|phrase| yields[phrase].push(position));
        }
        yields
    }

    /// The tag or the label of a daughter.
    pub fn label(&self, daughter: TreebankDaughter) -> &SharedString {
        match daughter {
            TreebankDaughter::Word(word) => &self.words[word].tag,
            TreebankDaughter::Phrase(phrase) => &self.phrases[phrase].label,
        }
    }

    pub fn function(&self, daughter: TreebankDaughter) -> Option<&SharedString> {
        match daughter {
            TreebankDaughter::Word(word) => self.words[word].function.as_ref(),
            TreebankDaughter::Phrase(phrase) => self.phrases[phrase].function.as_ref(),
        }
    }

    /// The same tree, with each punctuation mark that hangs from the root moved into the lowest
    /// phrase over the words on both its sides. NEGRA and TIGER leave all marks on the root, where
    /// they would split every phrase around them.
    pub fn with_punctuation_lowered(&self) -> Self {
        let mut tree = self.clone();
        let is_loose = |word: &TreebankWord| word.mother == 0 && is_punctuation(&word.form);
        let anchors: Vec<_> =
            (0..self.words.len()).filter(|&at| !is_loose(&self.words[at])).collect();
        for pair in anchors.windows(2).filter(|pair| pair[0] + 1 < pair[1]) {
            let (mut left, mut right) = (self.words[pair[0]].mother, self.words[pair[1]].mother);
            while left != right {
                let lower = if left > right { &mut left } else { &mut right };
                *lower = self.phrases[*lower].mother;
            }
            tree.words[pair[0] + 1..pair[1]].iter_mut().for_each(|word| word.mother = left);
        }
        tree
    }
}

/// The tree in `discbracket`, with the daughters of each phrase in the order of their first words.
impl fmt::Display for Gold {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut daughters, yields) = (self.daughters(), self.yields());
        // `None` stands for the end of a phrase.
        let mut pending = vec![Some(TreebankDaughter::Phrase(0))];
        while let Some(next) = pending.pop() {
            let Some(node) = next else {
                f.write_str(")")?;
                continue;
            };
            f.write_str(if node == TreebankDaughter::Phrase(0) { "(" } else { " (" })?;
            write_escaped(f, self.label(node))?;
            pending.push(None);
            match node {
                TreebankDaughter::Word(position) => {
                    write!(f, " {position}=")?;
                    write_escaped(f, &self.words[position].form)?;
                }
                TreebankDaughter::Phrase(phrase) => {
                    daughters[phrase].sort_dyn_by_key(|&daughter| match daughter {
                        TreebankDaughter::Word(position) => position,
                        TreebankDaughter::Phrase(own) => yields[own][0],
                    });
                    pending.extend(daughters[phrase].drain(..).rev().map(Some));
                }
            }
        }
        Ok(())
    }
}
