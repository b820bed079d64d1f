//! Builds the statements of the compiled form from a model.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::expand::Expanded;
use super::variables::renamed;
use super::{distinct, expand};
use crate::base::sort::SortDyn;
use crate::base::source::Location;
use crate::compile::analysis::reach::{
    AssumedTags, ConstraintPlacement, ReachNode, Reached, is_marker,
};
use crate::compile::analysis::{Analysed, PlainNames};
use crate::grammar::model::{
    Compaction, Constraint, Entry, Model, PatternEntry, Preference, Relation, Side, Spelling,
    Start, Term, TypeId, Vocabulary, WordRule, Writer,
};

/// The statements of the compiled form. Each list is sorted by text.
#[derive(Debug)]
pub(crate) struct Compiled<'g> {
    pub(super) analysed: &'g Analysed,
    /// The model's vocabulary, extended by the names of markers such as `distinct-2`.
    pub(super) vocabulary: Vocabulary,
    pub(super) reached: Reached,
    pub(super) start: Start,
    pub(super) root: ReachNode,
    pub(super) types: Vec<Declared>,
    /// The global statements that cannot be written out on the domains, such as a constraint that
    /// applies inside `[b]*`.
    pub(super) constraints: Vec<Constraint>,
    pub(super) preferences: Vec<Preference>,
    pub(super) compactions: Vec<Compaction>,
    pub(super) rules: Vec<(String, Expanded)>,
    pub(super) word_rules: Vec<(String, &'g WordRule)>,
    /// The entries, without the lexical constraints that they inherit. Those are printed with the
    /// types.
    pub(super) entries: Vec<(String, Cow<'g, Entry>)>,
    pub(super) patterns: Vec<(String, PatternEntry)>,
    pub(super) spellings: Vec<(String, &'g Spelling)>,
}

/// All that the `type` statements say of one type, as text.
#[derive(Debug, Default)]
pub(super) struct Declared {
    pub(super) name: String,
    pub(super) parents: Vec<String>,
    pub(super) constraints: Vec<String>,
    pub(super) lexical_constraints: Vec<Constraint>,
    pub(super) lexical_preferences: Vec<Preference>,
}

/// The places of the lexical constraints and preferences that types declare.
struct Inherited(FxHashSet<Location>);

impl Inherited {
    fn new(model: &Model) -> Self {
        let all = model.types.iter().flat_map(|declaration| {
            let preferred = declaration.preferences.iter().map(|p| &p.constraint);
            declaration.constraints.iter().chain(preferred)
        });
        Self(all.map(|constraint| constraint.at.0).collect())
    }

    /// The constraints and preferences that an entry states itself, and does not inherit.
    fn own(
        &self,
        constraints: &[Constraint],
        preferences: &[Preference],
    ) -> (Box<[Constraint]>, Box<[Preference]>) {
        let is_own = |constraint: &Constraint| !self.0.contains(&constraint.at.0);
        (
            constraints.iter().filter(|c| is_own(c)).cloned().collect(),
            preferences.iter().filter(|p| is_own(&p.constraint)).cloned().collect(),
        )
    }

    fn entry<'g>(&self, entry: &'g Entry) -> Cow<'g, Entry> {
        if self.0.is_empty() {
            return Cow::Borrowed(entry);
        }
        let (constraints, preferences) = self.own(&entry.constraints, &entry.preferences);
        Cow::Owned(Entry { constraints, preferences, ..entry.clone() })
    }

    fn pattern_entry(&self, entry: &PatternEntry) -> PatternEntry {
        let (constraints, preferences) = self.own(&entry.constraints, &entry.preferences);
        PatternEntry { constraints, preferences, ..entry.clone() }
    }
}

/// Pairs each item with its text, and sorts by that.
fn by_text<T>(items: impl IntoIterator<Item = T>, text: impl Fn(&T) -> String) -> Vec<(String, T)> {
    let mut all: Vec<_> = items.into_iter().map(|item| (text(&item), item)).collect();
    all.sort_dyn_by(|a, b| a.0.cmp(&b.0));
    all
}

fn sorted_set(items: impl IntoIterator<Item = String>) -> Vec<String> {
    items.into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

impl<'g> Compiled<'g> {
    pub fn new(analysed: &'g Analysed) -> Self {
        Self::under(AssumedTags::All, analysed)
    }

    /// The compiled form without the constraints that only other `tags` could make apply.
    pub fn under(tags: AssumedTags, analysed: &'g Analysed) -> Self {
        let model = &analysed.model;
        let mut placement = ConstraintPlacement::new(analysed, tags);
        let reached = Reached::new(analysed, &mut placement);
        let expansion = expand::GlobalExpansion::new(analysed, &placement);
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
            rule.domains.sort_dyn_by_key(|domain| domain.members.tokens());
            expanded.contents.sort_dyn_by_key(|content| content.0.tokens());
            (writer.rule(rule), expanded)
        });
        let mut rules: Vec<_> = written_out.collect();
        rules.sort_dyn_by(|a, b| a.0.cmp(&b.0));
        let inherited = Inherited::new(model);
        let entries = model.entries.iter().map(|entry| inherited.entry(entry));
        let patterns = model.patterns.iter().map(|entry| inherited.pattern_entry(entry));
        let mut compiled = Self {
            word_rules: by_text(&model.word_rules, |rule| writer.word_rule(rule)),
            entries: by_text(entries, |entry| writer.entry(entry)),
            patterns: by_text(patterns, |entry| writer.pattern_entry(entry)),
            spellings: by_text(&model.spellings, |spelling| Writer::spelling(spelling)),
            analysed,
            reached,
            start: expansion.start(),
            root: placement.graph.root(),
            types: declared(analysed),
            constraints: expansion.kept_constraints(),
            preferences: expansion.kept_preferences(),
            compactions: expansion.kept_compactions(),
            vocabulary,
            rules,
        };
        if tags == AssumedTags::All {
            compiled.keep_tags(&placement);
        }
        compiled
    }

    /// If a dropped constraint had the last mention of a name, and the name makes a difference as a
    /// tag, this keeps it. It goes into a constraint that never applies, such as `det <
    /// distinct-1`.
    ///
    /// A tag must be a name of the grammar. So `s -> _` accepts `x/det` only while some statement
    /// has `det`. And the tag `np` stands for `np(_)` only while no statement has a bare `np`.
    fn keep_tags(&mut self, placement: &ConstraintPlacement) {
        let model = &self.analysed.model;
        let mut kept = placement.matcher.types.clone();
        kept.extend(model.hidden.iter().map(|hidden| hidden.id.index()));
        for declaration in &model.types {
            let related = declaration.parents.iter().chain(&declaration.alternatives);
            kept.extend(related.chain([&declaration.id]).map(|ty| ty.index()));
        }
        let of_rules = self.rules.iter().flat_map(|(_, Expanded { rule, .. })| {
            let lists = rule.domains.iter().map(|own| (&own.constraints, &own.preferences));
            lists.chain([(&rule.constraints, &rule.preferences)])
        });
        let lists = of_rules
            .chain(self.compactions.iter().map(|own| (&own.constraints, &own.preferences)))
            .chain([(&self.start.constraints, &self.start.preferences)])
            .chain([(&self.constraints, &self.preferences)]);
        let constraints = lists.flat_map(|(plain, preferences)| {
            plain.iter().chain(preferences.iter().map(|own| &own.constraint))
        });
        let compacted = self.compactions.iter().map(|own| &own.description);
        for description in constraints.flat_map(Constraint::descriptions).chain(compacted) {
            description.types(&mut |ty| kept.grow_and_insert(ty.index()));
        }

        let vocabulary = &model.vocabulary;
        let all = (TypeId::CONS.0 + 1..vocabulary.type_count() as u32).map(TypeId);
        let terms =
            all.clone().filter(|&ty| kept.contains(ty.index()) && vocabulary.arity(ty).is_some());
        let term_names: FxHashSet<_> = terms.map(|ty| vocabulary.type_name(ty)).collect();
        let lost = all.filter(|&ty| {
            let name = vocabulary.type_name(ty);
            let hides_term = || vocabulary.arity(ty).is_none() && term_names.contains(name);
            !kept.contains(ty.index())
                && (placement.matcher.takes_any_tag || hides_term())
                && !is_marker(name)
        });
        for ty in lost {
            let left = Side::Description(Term::Type(ty));
            let right = distinct::marker(1, &placement.matcher.types, &mut self.vocabulary);
            let (relation, at) = (Relation::Precedes, model.start.at);
            self.constraints.push(Constraint { left, relation, right, at });
        }
    }

    pub(super) fn writer(&self) -> Writer<'_> {
        Writer::new(&self.vocabulary)
    }

    pub(super) fn hidden(&self) -> Vec<String> {
        let hidden = self.analysed.model.hidden.iter();
        sorted_set(hidden.map(|hidden| self.writer().type_name(hidden.id)))
    }

    pub(super) fn forgotten(&self) -> Vec<String> {
        sorted_set(self.analysed.model.forgotten.iter().map(|&id| self.writer().path(&[id])))
    }

    pub(super) fn restrictor(&self) -> Option<Vec<String>> {
        let paths = self.analysed.model.restrictor.as_ref()?;
        Some(sorted_set(paths.iter().map(|path| self.writer().path(path))))
    }
}

fn declared(Analysed { model, .. }: &Analysed) -> Vec<Declared> {
    let writer = Writer::new(&model.vocabulary);
    let mut by_name = std::collections::BTreeMap::<_, Declared>::new();
    for declaration in model.types.iter().filter(|d| d.alternatives.is_empty()) {
        let all = by_name.entry(writer.type_name(declaration.id)).or_default();
        all.parents.extend(declaration.parents.iter().map(|&parent| writer.type_name(parent)));
        all.constraints.extend(declaration.constraint.iter().map(|term| writer.term(term)));
        all.lexical_constraints.extend_from_slice(&declaration.constraints);
        all.lexical_preferences.extend_from_slice(&declaration.preferences);
    }
    let merged = by_name.into_iter().map(|(name, mut all)| {
        // The names of variables must not decide which constraint comes first.
        all.constraints.sort_dyn_by_cached_key(|text| (renamed(text), text.clone()));
        all.constraints.dedup_by_key(|text| renamed(text));
        Declared { name, parents: sorted_set(all.parents), ..all }
    });
    merged.collect()
}
