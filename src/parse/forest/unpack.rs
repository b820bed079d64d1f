//! The parses of a forest, one at a time.
//!
//! A parse is the list of the links chosen on a walk from the root. The next one changes the last
//! choice that has an alternative, like an odometer, so each costs only its own size.

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::Application;
use super::{Derivation, Link, Packed, Source};

/// The most nodes in a tree. Only empty categories that multiply each other get near it.
pub(crate) const MAX_TREE_NODES: usize = 1 << 21;

/// The link taken at a node, and the next that could be.
#[derive(Clone, Copy)]
struct Choice {
    taken: usize,
    alternative: Option<usize>,
}

enum Task {
    Enter { node: u32, mother: Option<(usize, u8)> },
    Leave(u32),
}

/// The parses of a forest. If they are infinitely many, those in which no category dominates
/// itself over the same words.
pub(crate) struct Derivations<'f> {
    forest: &'f Packed,
    cyclic: bool,
    roots: std::vec::IntoIter<u32>,
    root: Option<u32>,
    choices: Vec<Choice>,
    /// How many choices the walk has used.
    used: usize,
    /// Links in an order that does not depend on how the chart was filled.
    sorted: FxHashMap<u32, Vec<Link>>,
    /// The category and size of each node above the walk, if the forest is cyclic.
    above: FxHashSet<(Option<u32>, u16)>,
    /// Whether the parses ended early, at one of more than [`MAX_TREE_NODES`] nodes.
    pub cut_short: bool,
}

impl Packed {
    pub(crate) fn derivations(&self, cyclic: bool) -> Derivations<'_> {
        let mut roots = self.roots.clone();
        roots.sort_by_cached_key(|&root| self.links(root).map(|link| self.rank(link)).min());
        let mut roots = roots.into_iter();
        Derivations {
            forest: self,
            cyclic,
            root: roots.next(),
            roots,
            choices: Vec::new(),
            used: 0,
            sorted: FxHashMap::default(),
            above: FxHashSet::default(),
            cut_short: false,
        }
    }

    fn rank(&self, link: Link) -> (bool, Option<u32>, Option<(u16, u16, u32)>) {
        match link.source() {
            Source::Words { lexeme, .. } => (false, lexeme.entry(), None),
            // Cuts are numbered in the order of the word's own analysis.
            Source::Piece { cut, .. } => (false, Some(1 << 31 | cut), None),
            Source::Step { rule, daughter, .. } => {
                let outline = daughter.map(|daughter| self.outlines[daughter as usize]);
                (
                    true,
                    Some(rule),
                    outline.map(|outline| (outline.start, outline.size, outline.digest)),
                )
            }
        }
    }
}

impl Derivations<'_> {
    fn label(&self, node: u32) -> (Option<u32>, u16) {
        let outline = self.forest.outlines[node as usize];
        (outline.category, outline.size)
    }

    /// Whether `link`, of a node over `size` words, has a derivation that avoids what is above.
    fn avoids_cycle(&self, link: Link, size: u16) -> bool {
        let same_words = |link: Link| {
            link.parts().into_iter().flatten().filter(|&part| self.label(part).1 == size)
        };
        let mut nodes: Vec<_> = same_words(link).collect();
        let mut seen: FxHashSet<_> = nodes.iter().copied().collect();
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            next += 1;
            nodes.extend(
                self.forest.links(node).flat_map(same_words).filter(|&part| seen.insert(part)),
            );
        }
        nodes.retain(|&node| !self.above.contains(&self.label(node)));
        nodes.reverse();
        let mut derivable = FxHashSet::default();
        loop {
            let before = nodes.len();
            nodes.retain(|&node| {
                let mut links = self.forest.links(node).peekable();
                let derives = links.peek().is_none()
                    || links.any(|link| same_words(link).all(|part| derivable.contains(&part)));
                !(derives && derivable.insert(node))
            });
            if nodes.len() == before {
                return same_words(link).all(|part| derivable.contains(&part));
            }
        }
    }

    /// The link that this parse takes at `node`, which has some.
    fn choose(&mut self, node: u32) -> Option<Link> {
        let forest = self.forest;
        if forest.cursors[node as usize].left == 1 {
            return forest.links(node).next();
        }
        self.sorted.entry(node).or_insert_with(|| {
            let mut links: Vec<_> = forest.links(node).collect();
            links.sort_by_key(|&link| forest.rank(link));
            links
        });
        let links = &self.sorted[&node];
        let usable = |from| {
            (from..links.len())
                .find(|&at| !self.cyclic || self.avoids_cycle(links[at], self.label(node).1))
        };
        let taken = match self.choices.get(self.used) {
            Some(choice) => choice.taken,
            None => usable(0)?,
        };
        // Only the last of the old choices has changed.
        if self.used + 1 >= self.choices.len() {
            let alternative = usable(taken + 1);
            self.choices.truncate(self.used);
            self.choices.push(Choice { taken, alternative });
        }
        self.used += 1;
        Some(links[taken])
    }

    /// Follows the choices, and makes the first where they run out. `None` is a dead end.
    fn walk(&mut self, root: u32) -> Option<Derivation> {
        self.used = 0;
        self.above.clear();
        let mut nodes = Vec::new();
        let mut tasks = vec![Task::Enter { node: root, mother: None }];
        while let Some(task) = tasks.pop() {
            let (node, mother) = match task {
                Task::Enter { node, mother } => (node, mother),
                Task::Leave(node) => {
                    self.above.remove(&self.label(node));
                    continue;
                }
            };
            self.cut_short = nodes.len() == MAX_TREE_NODES;
            if self.cut_short || self.cyclic && !self.above.insert(self.label(node)) {
                return None;
            }
            tasks.push(Task::Leave(node));
            let mut link = self.choose(node)?;
            let license = self.forest.license(node, link);
            loop {
                let (earlier, last) = self.forest.unfold(link);
                let below =
                    |(node, place)| Task::Enter { node, mother: Some((nodes.len(), place)) };
                tasks.extend(last.map(below));
                let Some(earlier) = earlier else { break };
                link = self.choose(earlier)?;
            }
            nodes.push(Application { license, mother });
        }
        Some(Derivation::gathering_pieces(nodes))
    }

    /// Moves on to the choices of the next parse.
    fn turn(&mut self) {
        while let Some(choice) = self.choices.pop() {
            if let Some(taken) = choice.alternative {
                return self.choices.push(Choice { taken, alternative: None });
            }
        }
        self.root = self.roots.next();
    }
}

impl Iterator for Derivations<'_> {
    type Item = Derivation;

    fn next(&mut self) -> Option<Derivation> {
        while !self.cut_short {
            let derivation = self.walk(self.root?);
            self.turn();
            if derivation.is_some() {
                return derivation;
            }
        }
        None
    }
}
