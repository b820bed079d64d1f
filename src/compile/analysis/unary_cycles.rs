//! Whether going round a cycle such as `s -> s` can give a parse a new meaning, or cost it nothing.
//!
//! A forest with infinitely many parses lists only those without a cycle. These questions say
//! whether the others could change the verdict of a test. Features are ignored, so a "no" is
//! certain.

use super::{Analysed, Components, Symbol};
use crate::grammar::model::{Factor, PieceFiller, Repeat};

/// A step from a mother down to a daughter or piece that can cover all of the mother's yield.
struct UnaryStep {
    edge: (u32, u32),
    /// Whether its rule has the weight 1.
    is_free: bool,
    /// Whether the mother always has just this daughter's meaning.
    keeps_meaning: bool,
}

/// Whether a parse with a cycle may be as heavy as the same parse without it.
pub(crate) fn cycle_may_be_free(analysed: &Analysed) -> bool {
    let mut steps = steps(analysed);
    steps.retain(|step| step.is_free);
    on_cycles(analysed, steps).next().is_some()
}

/// Whether a parse with a cycle may have a meaning that the same parse without it lacks.
pub(crate) fn cycle_may_change_meaning(analysed: &Analysed) -> bool {
    on_cycles(analysed, steps(analysed)).any(|step| !step.keeps_meaning)
}

fn on_cycles(analysed: &Analysed, mut steps: Vec<UnaryStep>) -> impl Iterator<Item = UnaryStep> {
    let edges: Vec<_> = steps.iter().map(|step| step.edge).collect();
    let components = Components::new(analysed.backbone.symbol_count(), &edges);
    steps.retain(|step| components.joined(step.edge.0, step.edge.1));
    steps.into_iter()
}

fn steps(Analysed { model, backbone, yields, .. }: &Analysed) -> Vec<UnaryStep> {
    let may_be_empty =
        |symbol, repeat| yields.daughter(symbol, repeat).is_some_and(|words| words.least == 0);
    let mut steps = Vec::new();
    // Each part comes with whether it may be empty. Quoted letters have no symbol.
    let mut add = |mother: Symbol, parts: Vec<(Option<Symbol>, bool)>, weight, has_means: bool| {
        let required = parts.iter().filter(|part| !part.1).count();
        let categories = parts.iter().filter_map(|&(symbol, is_empty)| Some((symbol?, is_empty)));
        let keeps_meaning = !has_means && categories.clone().count() == 1;
        for (symbol, _) in categories.filter(|part| required == usize::from(!part.1)) {
            let is_free = weight == Factor::ONE;
            steps.push(UnaryStep { edge: (mother.0, symbol.0), is_free, keeps_meaning });
        }
    };
    for production in 0..backbone.production_count() {
        let daughters = backbone.daughters(production).iter();
        let parts = daughters.map(|&(symbol, repeat)| (Some(symbol), may_be_empty(symbol, repeat)));
        let (weight, has_means) = match model.rules.get(production) {
            // The members of a spliced list may be empty, and have meanings of their own.
            Some(rule) => {
                let splices = rule.daughters.iter().any(|own| own.repeat == Repeat::Splice);
                (rule.weight, rule.means.is_some() || splices)
            }
            None => (Factor::ONE, false),
        };
        add(backbone.mother(production), parts.collect(), weight, has_means);
    }
    for rule in &model.word_rules {
        let mother = backbone.symbol(&rule.mother);
        let is_optional = |repeat| matches!(repeat, Repeat::Optional | Repeat::Star);
        let parts = rule.pieces.iter().map(|piece| match &piece.filler {
            PieceFiller::Letters(letters) => {
                (None, letters.is_empty() || is_optional(piece.repeat))
            }
            PieceFiller::Category(term) => {
                let symbol = backbone.symbol(term);
                (Some(symbol), symbol == Symbol::ANY || may_be_empty(symbol, piece.repeat))
            }
        });
        add(mother, parts.collect(), rule.weight, rule.means.is_some());
        // A piece without a type can be filled by this rule.
        if mother != Symbol::ANY {
            add(Symbol::ANY, vec![(Some(mother), false)], Factor::ONE, false);
        }
    }
    steps
}
