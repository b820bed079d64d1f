//! The compiled form of a grammar: no sugar, and each constraint just where it can apply.
//!
//! It is the same whatever the order, comments, spelling and labels of the source. Its text is a
//! grammar that gives the same parses, and that compiles to itself.

mod distinct;
mod expand;
mod json;
#[cfg(test)]
mod tests;
mod text;

use crate::compile::analysis::reach::{Node, Placement, Reached};
use crate::compile::analysis::{Analysed, PlainNames, Yield};
use crate::grammar::model::{
    Compaction, Constraint, Entry, Members, Rule, Start, Term, Vocabulary, Writer,
};

/// Everything in it is in the order of its text.
#[derive(Debug)]
pub(crate) struct Compiled<'g> {
    analysed: &'g Analysed,
    /// The model's, and the names that keep rules and daughters apart.
    vocabulary: Vocabulary,
    reached: Reached,
    start: Start,
    root: Node,
    types: Vec<Declared>,
    /// The global statements that have no finite expansion.
    constraints: Vec<Constraint>,
    compactions: Vec<Compaction>,
    rules: Vec<(String, Expanded)>,
    entries: Vec<(String, &'g Entry)>,
}

/// A rule with the global statements written out.
#[derive(Debug)]
struct Expanded {
    rule: Rule,
    /// The content of each domain.
    contents: Vec<(Members, Node)>,
    words: Option<Yield>,
    /// Whether it has a constraint that only keeps it, or one of its daughters, apart from another.
    is_marked: bool,
}

/// All that the `type` statements say of one type, as text.
#[derive(Debug, Default)]
struct Declared {
    name: String,
    parents: Vec<String>,
    constraints: Vec<String>,
}

fn sorted_set(items: impl IntoIterator<Item = String>) -> Vec<String> {
    items.into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

impl<'g> Compiled<'g> {
    pub fn new(analysed: &'g Analysed) -> Self {
        let model = &analysed.model;
        let mut placement = Placement::new(analysed);
        let reached = Reached::new(analysed, &mut placement);
        let expansion = expand::Expansion::new(analysed, &placement);
        let mut rules: Vec<_> = (0..model.rules.len()).map(|rule| expansion.rule(rule)).collect();
        let mut vocabulary = model.vocabulary.clone();
        distinct::keep_apart(
            &mut rules,
            &model.rules,
            &placement.matcher.types,
            &model.types,
            &mut vocabulary,
        );

        let (writer, plain) =
            (Writer::new(&vocabulary), PlainNames::new(model, &analysed.signature));
        let written_out = rules.into_iter().map(|mut expanded| {
            let rule = &mut expanded.rule;
            for index in 0..rule.domains.len() {
                let own = plain.of_member(rule, rule.domains[index].members).map(Term::Type);
                rule.domains[index].category = rule.domains[index].category.take().or(own);
            }
            rule.domains.sort_by_key(|domain| domain.members.tokens());
            expanded.contents.sort_by_key(|content| content.0.tokens());
            (writer.rule(rule), expanded)
        });
        let mut rules: Vec<_> = written_out.collect();
        rules.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut entries: Vec<_> = model.entries.iter().map(|e| (writer.entry(e), e)).collect();
        entries.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Self {
            analysed,
            reached,
            start: expansion.start(),
            root: placement.graph.root(),
            types: declared(analysed),
            constraints: expansion.kept_constraints(),
            compactions: expansion.kept_compactions(),
            vocabulary,
            rules,
            entries,
        }
    }

    fn writer(&self) -> Writer<'_> {
        Writer::new(&self.vocabulary)
    }

    fn restrictor(&self) -> Option<Vec<String>> {
        let paths = self.analysed.model.restrictor.as_ref()?;
        Some(sorted_set(paths.iter().map(|path| self.writer().path(path))))
    }
}

fn declared(Analysed { model, .. }: &Analysed) -> Vec<Declared> {
    let writer = Writer::new(&model.vocabulary);
    let mut by_name = std::collections::BTreeMap::<_, Declared>::new();
    for declaration in &model.types {
        let all = by_name.entry(writer.type_name(declaration.id)).or_default();
        all.parents.extend(declaration.parents.iter().map(|&parent| writer.type_name(parent)));
        all.constraints.extend(declaration.constraint.iter().map(|term| writer.term(term)));
    }
    let merged = by_name.into_iter().map(|(name, all)| Declared {
        name,
        parents: sorted_set(all.parents),
        constraints: sorted_set(all.constraints),
    });
    merged.collect()
}
