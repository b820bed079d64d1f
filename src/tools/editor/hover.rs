//! Hover: a category's yields, the domains where a constraint applies, and what a clause says.

use std::path::Path;

use gidlp_syntax::Span;

use super::clauses::{self, code};
use super::names::{self, NameKind, Occurrence};
use super::workspace::Workspace;
use crate::base::diagnostic::LineIndex;
use crate::base::diagnostic::place::Place;
use crate::base::source::Location;
use crate::base::wording::{counted, listing};
use crate::compile::analysis::{Analysed, Yield, top_type};
use crate::compile::lints::unreachable_constraint;
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Hidden, Term, TypeId, Writer};

/// A global constraint may apply in hundreds of domains, and a hover has room for about this many.
const MOST_DOMAINS: usize = 20;

/// Paragraphs in Markdown, and what they are about, if that is one name or clause.
pub(crate) fn hover(
    workspace: &mut Workspace,
    path: &Path,
    offset: usize,
) -> Option<(Vec<String>, Option<Place>)> {
    let asked = workspace.asked_about(path, offset)?;
    let (lowered, file) = workspace.grammar_with(&asked)?;
    let (name, subject) = (names::at(asked.text(), offset), clauses::subject(asked.text(), offset));
    let of_constraint =
        about_constraint(lowered, Location { file, span: Span::new(offset, offset) });
    let of_name = name.as_ref().and_then(|name| about_name(&lowered.analysed, name));
    let span = name.map(|name| name.span).or(subject.as_ref().map(|subject| subject.span));
    let parts =
        subject.map(|subject| subject.about).into_iter().chain(of_constraint).chain(of_name);
    let parts: Vec<_> = parts.collect();
    (!parts.is_empty()).then(|| (parts, span.map(|span| asked.place(span))))
}

fn about_constraint(lowered: &Lowered, cursor: Location) -> Option<String> {
    let domains = unreachable_constraint::domains(lowered, cursor)?;
    if domains.is_empty() {
        return Some("This constraint can apply in no domain.".to_owned());
    }
    let index = LineIndex::new(&lowered.sources);
    let mut text = "This constraint can apply in:\n".to_owned();
    for (at, name) in domains.iter().take(MOST_DOMAINS) {
        let file = lowered.sources.file(at.file).path.file_name().unwrap_or_default();
        let place = format!("{}:{}", file.display(), index.start(*at).0);
        // The description may have a category between its first backquote and its last. That is
        // quoted again for Markdown, since the category may have backquotes of its own.
        let name = match name
            .split_once('`')
            .and_then(|(head, rest)| Some((head, rest.rsplit_once('`')?)))
        {
            Some((head, (category, tail))) => format!("{head}{}{tail}", code(category)),
            None => name.clone(),
        };
        text += &format!("\n- {name} ({})", code(&place));
    }
    if domains.len() > MOST_DOMAINS {
        text += &format!("\n- and {} more", domains.len() - MOST_DOMAINS);
    }
    Some(text)
}

fn about_name(analysed: &Analysed, name: &Occurrence) -> Option<String> {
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
    let provides = |category: &Term| types.compatible(top_type(category), ty);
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
        let entries = if entries.len() == 1 {
            "1 entry".to_owned()
        } else {
            format!("{} entries", entries.len())
        };
        let mut sources = vec![counted(rules.len(), "rule"), entries];
        sources.extend((word_rules > 0).then(|| counted(word_rules, "word rule")));
        sources.extend((patterns > 0).then(|| counted(patterns, "pattern")));
        parts.push(format!("Yield: {words}, from {}.", listing(&sources)));
    } else {
        parts.push("No rule or entry provides it.".to_owned());
    }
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
