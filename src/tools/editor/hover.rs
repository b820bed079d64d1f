//! Hover: a category's yields, a feature's values, a word's entries, and the domains where a
//! constraint applies.

use std::collections::BTreeSet;
use std::path::Path;

use gidlp_syntax::ast::{Body, Filler, Form, StatementKind, Words};
use gidlp_syntax::{Span, quote};

use super::clauses::{self, code};
use super::grammar_files::GrammarFiles;
use super::names::{self, NameKind, Occurrence, Slot};
use super::open_files::OpenFiles;
use super::values::Values;
use crate::base::diagnostic::place::Place;
use crate::base::diagnostic::{Finding, SourceLines};
use crate::base::interrupt;
use crate::base::source::{Location, Sources};
use crate::base::wording::{counted, listing};
use crate::compile::analysis::{Analysed, Yield, top_type};
use crate::compile::lints::unreachable_constraint;
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Hidden, Term, TypeId, Writer};

/// A list may have hundreds of domains, values or entries, and a hover has room for about this many.
const MOST_ITEMS: usize = 20;

/// Paragraphs in Markdown, and what they are about, if that is one name or clause.
pub(crate) fn hover(
    open: &mut OpenFiles,
    path: &Path,
    offset: usize,
) -> Option<(Vec<String>, Option<Place>)> {
    let asked = open.asked_about(path, offset)?;
    let (name, subject) = (names::at(asked.text(), offset), clauses::subject(asked.text(), offset));
    let files = name.as_ref().and_then(|_| GrammarFiles::around(open, &asked));
    let values = files.as_ref().map(|files| Values::new(files, |_, _| true));
    if interrupt::is_requested() {
        return None;
    }
    let (lowered, file) = open.grammar_with(&asked)?;
    let of_constraint =
        about_constraint(lowered, Location { file, span: Span::new(offset, offset) });
    let of_name = name.as_ref().zip(values).and_then(|(name, values)| match name.kind {
        NameKind::Feature => Some(about_feature(lowered, &name.name, &values)),
        _ => about_type(&lowered.analysed, name, &values),
    });
    let words = words_at(asked.text(), offset);
    let of_words = words.as_ref().and_then(|words| about_words(lowered, words));
    let span = name.map(|name| name.span).or(subject.as_ref().map(|subject| subject.span));
    let span = span.or(words.map(|words| words.span));
    let parts = subject.map(|subject| subject.about).into_iter();
    let parts: Vec<_> = parts.chain(of_constraint).chain(of_name).chain(of_words).collect();
    (!parts.is_empty()).then(|| (parts, span.map(|span| asked.place(span))))
}

/// A list in Markdown of the first of `items`, of which there are `count`.
pub(crate) fn bullets(items: impl Iterator<Item = String>, count: usize) -> String {
    let more = (count > MOST_ITEMS).then(|| format!("and {} more", count - MOST_ITEMS));
    items.take(MOST_ITEMS).chain(more).map(|item| format!("\n- {item}")).collect()
}

/// `main.gidlp:3`, as Markdown code.
fn file_and_line(sources: &Sources, at: Location) -> String {
    let file = sources.file(at.file);
    let line = SourceLines::of(file).line(at.span.start as usize) + 1;
    code(&format!("{}:{line}", file.path.file_name().unwrap_or_default().display()))
}

/// The first few of `items` in a sentence, and the number of the others.
fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = (items.len() > MOST_ITEMS).then(|| format!("{} more", items.len() - MOST_ITEMS));
    listing(&Vec::from_iter(items.take(MOST_ITEMS).chain(more)))
}

/// The quoted words of an entry, a daughter or a piece that are under the cursor.
fn words_at(text: &str, offset: usize) -> Option<Words<'_>> {
    let StatementKind::Rule(rule) = clauses::statement_at(text, offset)?.kind else { return None };
    let is_here = |words: &Words| names::touches(words.span, offset);
    match rule.body {
        Body::Entries(forms) => forms.into_iter().find_map(|form| match form {
            Form::Words(words) => Some(words).filter(is_here),
            Form::Pattern(_) => None,
        }),
        Body::Daughters(parts) | Body::Pieces(parts) => {
            parts.into_iter().find_map(|part| match part.filler {
                Filler::Words(words) => Some(words).filter(is_here),
                Filler::Category(_) => None,
            })
        }
    }
}

/// Every entry that has the same words, whether it is written in the grammar or in a table.
fn about_words(lowered: &Lowered, words: &Words) -> Option<String> {
    let model = &lowered.analysed.model;
    let ids: Option<Vec<_>> = words.iter().map(|word| model.vocabulary.find_word(word)).collect();
    let entries = model.entries.iter().filter(|entry| ids.as_deref() == Some(&entry.words[..]));
    let entries: Vec<_> = entries.collect();
    let lines = entries.iter().map(|entry| {
        let category = code(&Writer::new(&model.vocabulary).term(&entry.category));
        let gloss =
            entry.gloss.as_ref().map_or(String::new(), |it| format!(", glossed {}", code(it)));
        format!("{category}{gloss} ({})", file_and_line(&lowered.sources, entry.at.0))
    });
    let quoted = code(&quote(&words.text));
    match entries.len() {
        // The statement under the cursor may be an entry that was dropped for an error.
        0 if lowered.findings.iter().any(Finding::is_error) => None,
        0 => Some(format!("{quoted} has no entry of its own.")),
        count => Some(format!("{quoted} has {}:\n{}", entry_count(count), bullets(lines, count))),
    }
}

fn entry_count(count: usize) -> String {
    if count == 1 { "1 entry".to_owned() } else { format!("{count} entries") }
}

fn about_feature(lowered: &Lowered, name: &str, values: &Values) -> String {
    let model = &lowered.analysed.model;
    let mut parts = vec![format!("The feature {}.", code(name))];
    let own = values.of(&Slot::Feature(name.into()));
    parts.extend(
        (!own.is_empty()).then(|| format!("Values: {}.", some_of(own.into_iter().map(code)))),
    );
    if let Some(id) = model.vocabulary.find_feature(name) {
        let has_it = |term: &Term| term.own_features().any(|feature| feature.id == id);
        let declaring = model.types.iter().filter(|it| it.constraint.as_ref().is_some_and(has_it));
        let declaring: BTreeSet<_> = declaring.map(|it| it.id).collect();
        let using = model.node_categories().filter(|it| has_it(it)).flat_map(Term::own_types);
        for (title, types) in [("Declared by", declaring), ("Written on", using.collect())] {
            let names = types.iter().map(|&ty| code(&model.vocabulary.type_text(ty)));
            parts.extend((!types.is_empty()).then(|| format!("{title} {}.", some_of(names))));
        }
        if lowered.leftovers.resolved.contains(&id) {
            parts.push(
                "`resolve` makes a copy of a rule or entry for each value that it allows.".into(),
            );
        }
        if model.forgotten.contains(&id) {
            parts.push("`forget` takes it from a mother when the rule is done.".into());
        }
    }
    parts.join("\n\n")
}

/// Says which features and arguments take `name`, or else one of its subtypes, as their value.
fn about_value(name: &str, values: &Values) -> Option<String> {
    let show = |slot: &&Slot| match slot {
        Slot::Feature(feature) => code(feature),
        Slot::Argument(term, number) => format!("argument {number} of {}", code(term)),
    };
    let slots = values.slots_with(name);
    if slots.is_empty() {
        let slots = Some(values.slots_below(name)).filter(|slots| !slots.is_empty())?;
        return Some(format!("A type of the values of {}.", some_of(slots.iter().map(show))));
    }
    let mut others: BTreeSet<_> = slots.iter().flat_map(|slot| values.of(slot)).collect();
    others.remove(name);
    let beside = match others.len() {
        0 => String::new(),
        _ => format!(", beside {}", some_of(others.into_iter().map(code))),
    };
    Some(format!("A value of {}{beside}.", some_of(slots.iter().map(show))))
}

fn about_constraint(lowered: &Lowered, cursor: Location) -> Option<String> {
    let domains = unreachable_constraint::domains(lowered, cursor)?;
    if domains.is_empty() {
        return Some("This constraint can apply in no domain.".to_owned());
    }
    let lines = domains.iter().map(|(at, name)| {
        // The description may have a category between its first backquote and its last. That is
        // quoted again for Markdown, since the category may have backquotes of its own.
        let name = match name
            .split_once('`')
            .and_then(|(head, rest)| Some((head, rest.rsplit_once('`')?)))
        {
            Some((head, (category, tail))) => format!("{head}{}{tail}", code(category)),
            None => name.clone(),
        };
        format!("{name} ({})", file_and_line(&lowered.sources, *at))
    });
    Some(format!("This constraint can apply in:\n{}", bullets(lines, domains.len())))
}

fn about_type(analysed: &Analysed, name: &Occurrence, values: &Values) -> Option<String> {
    let Analysed { model, signature, yields, .. } = analysed;
    let vocabulary = &model.vocabulary;
    let is_it = |&ty: &TypeId| {
        let has_arity =
            name.kind == NameKind::Hidden || name.kind == NameKind::Type(vocabulary.arity(ty));
        vocabulary.type_name(ty) == name.name && has_arity
    };
    let named = (1..vocabulary.type_count() as u32).map(TypeId).filter(is_it);
    let ty = named.max_by_key(|&ty| model.rules.iter().any(|rule| top_type(&rule.mother) == ty))?;

    let types = Types::new(signature);
    let as_value = about_value(&name.name, values);
    // A mother without a type unifies with `nom` too, but that does not make `nom` a category.
    let provides = |category: &Term| match top_type(category) {
        TypeId::ANY => as_value.is_none(),
        own => types.compatible(own, ty),
    };
    let rules = model.rules.iter().enumerate().filter(|(_, rule)| provides(&rule.mother));
    let rules: Vec<_> = rules.map(|(index, _)| yields.production(index)).collect();
    let entries = model.entries.iter().filter(|entry| provides(&entry.category));
    let entries: Vec<_> = entries.map(|entry| entry.words.len() as u64).collect();
    let word_rules = model.word_rules.iter().filter(|rule| provides(&rule.mother)).count();
    let patterns = model.patterns.iter().filter(|entry| provides(&entry.category)).count();
    let lexical = entries.iter().copied().chain((word_rules + patterns > 0).then_some(1));
    let lexical = lexical.map(|words| Yield { least: words, most: words });
    let all = rules.iter().flatten().copied().chain(lexical);

    let mut parts = vec![code(&vocabulary.type_text(ty))];
    if rules.len() + entries.len() + word_rules + patterns > 0 {
        let words = match (all.clone().map(|it| it.least).min(), all.map(|it| it.most).max()) {
            (Some(least), Some(Yield::UNBOUNDED)) => format!("{least} or more words"),
            (Some(least), Some(most)) if least < most => {
                format!("{least} to {}", counted(most, "word"))
            }
            (Some(least), _) => counted(least, "word"),
            (None, _) => "no string of words".to_owned(),
        };
        let mut sources = vec![counted(rules.len(), "rule"), entry_count(entries.len())];
        sources.extend((word_rules > 0).then(|| counted(word_rules, "word rule")));
        sources.extend((patterns > 0).then(|| counted(patterns, "pattern")));
        parts.push(format!("Yield: {words}, from {}.", listing(&sources)));
    } else if as_value.is_none() {
        parts.push("No rule or entry provides it.".to_owned());
    }
    parts.extend(as_value);
    let is_hidden = |hidden: &Hidden| {
        vocabulary.type_name(hidden.id) == name.name || types.is_subtype(ty, hidden.id)
    };
    if model.hidden.iter().any(is_hidden) {
        parts.push("Trees leave out its phrases.".to_owned());
    }
    let inherited = model.types.iter().filter(|declaration| types.is_subtype(ty, declaration.id));
    let inherited =
        inherited.flat_map(|it| Writer::new(vocabulary).lexical(&it.constraints, &it.preferences));
    let inherited: Vec<_> = inherited.map(|constraint| code(&constraint)).collect();
    parts.extend(
        (!inherited.is_empty()).then(|| format!("Its words carry: {}.", inherited.join(", "))),
    );
    let names =
        |types: Vec<TypeId>| Vec::from_iter(types.iter().map(|&ty| code(vocabulary.type_name(ty))));
    let above =
        model.types.iter().filter(|it| it.id == ty).flat_map(|it| it.parents.iter().copied());
    let below = model.types.iter().filter(|it| it.parents.contains(&ty)).map(|it| it.id);
    let choices = model.types.iter().filter(|it| it.alternatives.contains(&ty)).map(|it| it.id);
    for (title, names) in [
        ("Supertypes", names(above.chain(choices).collect())),
        ("Subtypes", names(below.collect())),
    ] {
        parts.extend((!names.is_empty()).then(|| format!("{title}: {}.", names.join(", "))));
    }
    Some(parts.join("\n\n"))
}
