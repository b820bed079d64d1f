//! Instantiates rules for the case that some of their daughters are empty.
//!
//! Every instance that is found can really be derived. The bounds below may cause some to be
//! missed, which can only cost a warning.

use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::features::{Bindings, FeatureWorkspace, NodeId};
use crate::grammar::model::{Filler, Repeat, TypeId};

/// The most empty categories that are kept for one symbol, and the most instances of one rule. With
/// features there may be infinitely many.
const MOST_KEPT: usize = 16;
/// The largest structure that is followed, as the length of its stored form. A larger one is
/// probably growing without end.
const LONGEST: usize = 4096;

/// Structures as [`FeatureWorkspace::store`] writes them.
pub(super) type Stored = Vec<u32>;

pub(super) struct Instances<'g> {
    analysed: &'g Analysed,
    workspace: FeatureWorkspace<'g>,
    /// For each symbol, categories that derive the empty string. Those of `ANY` are of all symbols.
    empties: Vec<Vec<Stored>>,
}

impl<'g> Instances<'g> {
    pub fn new(analysed: &'g Analysed) -> Self {
        let Analysed { model, backbone, yields, signature } = analysed;
        let empties = vec![Vec::new(); backbone.symbol_count()];
        let mut this = Self { analysed, workspace: FeatureWorkspace::new(signature), empties };
        // Unifying a sign with its own daughter can make a list that copies itself without end.
        // No structure that grows by more than this is kept anyway.
        this.workspace.most_added = LONGEST;
        for entry in model.entries.iter().filter(|entry| entry.words.is_empty()) {
            this.workspace.clear();
            let node = this.workspace.build(&entry.category, &mut Bindings::default());
            if let Some(empty) = node.ok().and_then(|node| this.store(&[node])) {
                this.add_empty(backbone.symbol(&entry.category), &empty);
            }
        }
        let may_be_empty = |&rule: &usize| {
            rule < model.rules.len()
                && yields.production(rule).is_some_and(|words| words.least == 0)
        };
        let mut pending: Vec<_> = (0..model.rules.len()).filter(may_be_empty).collect();
        while let Some(rule) = pending.pop() {
            for empty in this.with_empty_daughters(rule, None) {
                for symbol in this.add_empty(backbone.mother(rule), &empty) {
                    pending.extend(backbone.uses(symbol).filter(may_be_empty));
                }
            }
        }
        this
    }

    /// Records a category that derives the empty string. It returns the symbols for which that
    /// category is new.
    fn add_empty(&mut self, symbol: Symbol, empty: &Stored) -> Vec<Symbol> {
        let mut symbols = vec![symbol, Symbol::ANY];
        symbols.retain(|symbol| {
            let known = &mut self.empties[symbol.index()];
            let is_new = known.len() < MOST_KEPT && !known.contains(empty);
            known.extend(is_new.then(|| empty.clone()));
            is_new
        });
        symbols
    }

    /// The mother and one daughter, for each way in which the other daughters can be empty.
    pub fn of_step(&mut self, rule: usize, daughter: usize) -> Vec<Stored> {
        self.with_empty_daughters(rule, Some(daughter))
    }

    /// The mother and the `kept` daughter, for each way in which the others can be empty.
    fn with_empty_daughters(&mut self, index: usize, kept: Option<usize>) -> Vec<Stored> {
        let rule = &self.analysed.model.rules[index];
        let is_word = |place: usize| rule.daughters[place].category().is_none();
        if kept.is_some_and(is_word) {
            return Vec::new();
        }
        let mut ways: Vec<_> = self.build(index).into_iter().collect();
        for (place, daughter) in rule.daughters.iter().enumerate() {
            let symbol = self.analysed.backbone.daughters(index)[place].0;
            ways = match (&daughter.filler, daughter.repeat) {
                _ if kept == Some(place) => continue,
                (_, Repeat::Optional | Repeat::Star) => continue,
                (Filler::Words(words), Repeat::Once) if words.is_empty() => continue,
                (Filler::Words(_), _) | (_, Repeat::Plus) => return Vec::new(),
                (_, Repeat::Splice) => {
                    ways.iter().filter_map(|way| self.end_list(way, place)).collect()
                }
                (_, Repeat::Once) => self.fill(&ways, place, symbol),
            };
        }
        let project = |way: &Stored| {
            let nodes = self.load(way);
            self.workspace.forget(nodes[0], &self.analysed.model.forgotten);
            let roots: Vec<_> =
                [nodes[0]].into_iter().chain(kept.map(|at| nodes[at + 1])).collect();
            self.store(&roots)
        };
        ways.iter().filter_map(project).collect()
    }

    /// The mother and all daughters of a rule.
    fn build(&mut self, rule: usize) -> Option<Stored> {
        let rule = &self.analysed.model.rules[rule];
        self.workspace.clear();
        let mut bindings = Bindings::default();
        let mut nodes = vec![self.workspace.build(&rule.mother, &mut bindings).ok()?];
        for daughter in &rule.daughters {
            nodes.push(match daughter.category() {
                Some(category) => self.workspace.build(category, &mut bindings).ok()?,
                None => self.workspace.fresh(),
            });
        }
        self.store(&nodes)
    }

    fn end_list(&mut self, way: &Stored, place: usize) -> Option<Stored> {
        let nodes = self.load(way);
        self.workspace.refine(nodes[place + 1], TypeId::NIL).ok()?;
        self.store(&nodes)
    }

    /// Each of `ways` with each empty category that fits its daughter at `place`.
    fn fill(&mut self, ways: &[Stored], place: usize, symbol: Symbol) -> Vec<Stored> {
        let mut filled = Vec::new();
        for way in ways {
            for empty in 0..self.empties[symbol.index()].len() {
                let nodes = self.load(way);
                let empty = self.workspace.load(&self.empties[symbol.index()][empty]).next();
                let fits = empty
                    .is_some_and(|empty| self.workspace.unify(nodes[place + 1], empty).is_ok());
                filled.extend(fits.then(|| self.store(&nodes)).flatten());
                if filled.len() == MOST_KEPT {
                    return filled;
                }
            }
        }
        filled
    }

    /// Joins two chains, each given by its top and bottom category. The bottom of `upper` is
    /// unified with the top of `lower`, and the result is the top and bottom of the whole.
    pub fn compose(&mut self, upper: &Stored, lower: &Stored) -> Option<Stored> {
        let upper = self.load(upper);
        let lower: Vec<_> = self.workspace.load(lower).collect();
        self.workspace.unify(upper[1], lower[0]).ok()?;
        self.workspace.check_acyclic(&[upper[1]]).ok()?;
        self.store(&[upper[0], lower[1]])
    }

    /// Whether the top and the bottom can be one category.
    pub fn closes(&mut self, pair: &Stored) -> bool {
        let pair = self.load(pair);
        self.workspace.unify(pair[0], pair[1]).is_ok()
            && self.workspace.check_acyclic(&pair).is_ok()
    }

    /// Clears the workspace and loads `stored` into it.
    fn load(&mut self, stored: &Stored) -> Vec<NodeId> {
        self.workspace.clear();
        self.workspace.load(stored).collect()
    }

    fn store(&mut self, roots: &[NodeId]) -> Option<Stored> {
        self.workspace.check_acyclic(roots).ok()?;
        // An append that waits may yet fail, so it is not certain that this can be derived.
        self.workspace.waiting_appends().is_empty().then_some(())?;
        let mut stored = Vec::new();
        self.workspace.store(roots, &mut stored);
        (stored.len() <= LONGEST).then_some(stored)
    }
}
