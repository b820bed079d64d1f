//! The places that ask for a category: the start declaration, daughters and pieces.

use gidlp_syntax::Span;

use crate::base::source::Location;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::names::places_of;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Repeat, Term};

/// A place that asks for a category.
#[derive(Clone, Copy)]
pub(super) struct Need<'g> {
    pub category: &'g Term,
    pub at: Location,
    /// How often the daughter or piece stands, and its rule. `None` is the start declaration.
    pub part: Option<(Repeat, Definition<'g>)>,
}

pub(super) fn needs(lowered: &Lowered) -> impl Iterator<Item = Need<'_>> {
    let model = &lowered.analysed.model;
    let start = Need { category: &model.start.category, at: model.start.at.0, part: None };
    let daughters = Definition::rules(model).flat_map(|rule| {
        let parts = rule.parts().filter(|part| part.repeat != Repeat::Splice);
        parts.map(move |own| Need {
            category: own.category,
            at: own.at,
            part: Some((own.repeat, rule)),
        })
    });
    (!lowered.leftovers.start_missing).then_some(start).into_iter().chain(daughters)
}

impl Need<'_> {
    pub fn is_piece(&self) -> bool {
        self.part.is_some_and(|(_, rule)| rule.is_word_rule())
    }

    pub fn label(&self) -> &'static str {
        match self.part.map(|(repeat, _)| repeat) {
            None => "so no sentence has a parse",
            Some(Repeat::Optional | Repeat::Star) if self.is_piece() => {
                "so this piece is never there"
            }
            Some(Repeat::Optional | Repeat::Star) => "so this daughter is never there",
            Some(_) => "so this rule is never used",
        }
    }

    /// The place of `name` within this daughter or start declaration, with its backquotes if it has
    /// any.
    pub fn place_of(&self, name: &str, lowered: &Lowered) -> Option<Location> {
        let text = lowered.sources.text(self.at);
        let keyword = |at: &usize| ["start", "root"].contains(&text[..*at].trim_end());
        let skipped = text.find('(').filter(|at| self.part.is_none() && keyword(at)).unwrap_or(0);
        let span = Span { start: self.at.span.start + skipped as u32, ..self.at.span };
        places_of(&lowered.sources, name, Location { span, ..self.at }).next()
    }
}
