//! Finds the grammar's words and pieces that occur at a position of a typed word, under its `spell`
//! statements.

use fst::raw::{CompiledAddr, Fst, Node, Output};
use rustc_hash::FxHashSet;
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, is_nfc_quick};

use crate::base::sort::SortDyn;
use crate::grammar::model::Spelling;

/// Whether NFC may merge the start of `piece` into the letter before it, or move it past an accent.
pub(super) fn starts_combining(piece: &str) -> bool {
    piece.chars().next().is_some_and(|c| {
        canonical_combining_class(c) != 0 || is_nfc_quick([c].into_iter()) == IsNormalized::Maybe
    })
}

/// Words and pieces as a grammar writes them, in a finite-state transducer. It maps each to its
/// rank, which is its index in alphabetical order.
pub(super) struct TextIndex(Fst<Vec<u8>>);

/// A partial match: a state of the transducer, the output so far, and the next typed byte.
type Path = (CompiledAddr, u64, usize);

/// The result of a search, and buffers that the next search reuses.
#[derive(Debug, Default)]
pub(super) struct TextSearch {
    /// The rank of each text that was found, and where it ends. The list is sorted and has no
    /// duplicates.
    pub found: Vec<(u32, u32)>,
    pending: Vec<Path>,
    seen: FxHashSet<Path>,
}

impl TextIndex {
    /// The texts must be in order, and none may come twice.
    pub fn new<'t>(sorted: impl Iterator<Item = &'t str>) -> Self {
        Self(Fst::from_iter_map(sorted.zip(0..)).expect("the texts are sorted"))
    }

    pub fn rank(&self, text: &str) -> Option<usize> {
        self.0.get(text).map(|rank| rank.value() as usize)
    }

    /// Finds the texts that `typed` can be read as from `start` on, in at most `most` steps, and
    /// gives the steps that it took.
    pub fn search(
        &self,
        typed: &str,
        start: usize,
        spellings: &Spellings,
        search: &mut TextSearch,
        most: u64,
    ) -> u64 {
        let TextSearch { found, pending, seen } = search;
        let (typed, mut steps) = (typed.as_bytes(), 0);
        found.clear();
        pending.clear();
        if !seen.is_empty() {
            *seen = FxHashSet::default();
        }
        pending.push((self.0.root().addr(), 0, start));
        while let Some((state, rank, mut at)) = pending.pop() {
            let mut here = Some((self.0.node(state), Output::new(rank)));
            while let Some((node, rank)) = here.filter(|_| steps <= most) {
                steps += 1;
                if node.is_final() {
                    found.push((rank.cat(node.final_output()).value() as u32, at as u32));
                }
                for spelling in spellings.at(&typed[at..]) {
                    steps += 1;
                    let mut written = spelling.written.bytes();
                    let after = written.try_fold((node, rank), |from, byte| self.step(from, byte));
                    let end = at + spelling.typed.len();
                    let path = after.map(|(node, rank)| (node.addr(), rank.value(), end));
                    pending.extend(path.filter(|&path| seen.insert(path)));
                }
                here = typed.get(at).and_then(|&byte| self.step((node, rank), byte));
                at += 1;
            }
        }
        found.sort_dyn();
        found.dedup();
        steps
    }

    #[inline]
    fn step<'f>(&'f self, from: (Node<'f>, Output), byte: u8) -> Option<(Node<'f>, Output)> {
        let arc = from.0.transition(from.0.find_input(byte)?);
        Some((self.0.node(arc.addr), from.1.cat(arc.out)))
    }
}

/// The spellings of a grammar, sorted by what is typed.
#[derive(Debug, Default)]
pub(super) struct Spellings {
    all: Vec<Spelling>,
    /// For each byte value, the index of the first spelling whose typed form starts with that byte
    /// or a greater one. The spellings that are typed as nothing come before all others.
    firsts: Vec<usize>,
}

impl Spellings {
    pub fn new(spellings: &[Spelling]) -> Self {
        let mut all = spellings.to_vec();
        all.sort_dyn_by(|a, b| a.typed.cmp(&b.typed));
        let first = |spelling: &Spelling| spelling.typed.bytes().next().map(usize::from);
        let firsts = (0..=256).map(|byte| all.partition_point(|s| first(s) < Some(byte))).collect();
        Self { all, firsts }
    }

    /// Whether some letters may be left out.
    pub fn drop_letters(&self) -> bool {
        self.firsts[0] > 0
    }

    /// The spellings whose typed form is a prefix of `typed`.
    #[inline]
    fn at<'s>(&'s self, typed: &'s [u8]) -> impl Iterator<Item = &'s Spelling> {
        let run = |byte: usize| self.firsts[byte]..self.firsts[byte + 1];
        let near = &self.all[typed.first().map_or(0..0, |&byte| run(byte.into()))];
        let fitting = near.iter().filter(|spelling| typed.starts_with(spelling.typed.as_bytes()));
        self.all[..self.firsts[0]].iter().chain(fitting)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(
        texts: &[&'static str],
        spell: &[(&str, &str)],
        typed: &str,
    ) -> Vec<(&'static str, u32)> {
        let spelling = |&(written, typed): &(&str, &str)| Spelling {
            written: written.into(),
            typed: typed.into(),
            at: Default::default(),
        };
        let spellings = Spellings::new(&spell.iter().map(spelling).collect::<Vec<_>>());
        let mut search = TextSearch::default();
        let steps =
            TextIndex::new(texts.iter().copied()).search(typed, 0, &spellings, &mut search, 99_999);
        assert!(steps < 99_999);
        search.found.iter().map(|&(rank, end)| (texts[rank as usize], end)).collect()
    }

    #[test]
    fn a_spelling_works_one_way_and_is_not_respelt() {
        let (texts, spell) = (["a", "b", "ā"], [("ā", "a"), ("a", "b")]);
        assert_eq!(found(&texts, &spell, "a"), [("a", 1), ("ā", 1)]);
        assert_eq!(found(&texts, &spell, "ā"), [("ā", 2)]);
        assert_eq!(found(&texts, &spell, "b"), [("a", 1), ("b", 1)]);
    }

    #[test]
    fn a_text_that_fits_in_many_ways_is_found_once() {
        let long = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
        let ends: Vec<_> = (0..=20).map(|end| (long, end)).collect();
        assert_eq!(found(&[long], &[("a", ""), ("aa", "a")], &long[..20]), ends);
    }
}
