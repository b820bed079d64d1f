//! Hover: a category's yields, and the domains where a constraint applies.

use gen_lsp_types as lsp;
use gidlp_syntax::Span;

use super::names::{self, Kind, Occurrence};
use super::workspace::Workspace;
use crate::base::diagnostic::{LineIndex, Lines};
use crate::base::source::Location;
use crate::base::wording::counted;
use crate::compile::analysis::{Analysed, Yield, top_type};
use crate::compile::lints::unreachable_constraint;
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Term, TypeId};

const MOST_DOMAINS: usize = 20;

pub(super) fn hover(
    workspace: &Workspace,
    at: &lsp::TextDocumentPositionParams,
) -> Option<lsp::Hover> {
    let (path, text, offset) = workspace.cursor(at)?;
    let (grammar, file) = workspace.grammars_with(&path).next()?;
    let name = names::at(&text, offset);
    let cursor = Location { file, span: Span::new(offset, offset) };
    let of_name = name.as_ref().and_then(|name| about_name(&grammar.lowered.analysed, name));
    let parts: Vec<_> =
        about_constraint(&grammar.lowered, cursor).into_iter().chain(of_name).collect();
    let content =
        lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: parts.join("\n\n---\n\n") };
    let range = name.map(|name| workspace.units.range(&Lines::new(&text), name.span));
    (!parts.is_empty())
        .then_some(lsp::Hover { contents: lsp::Contents::MarkupContent(content), range })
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
        // A category in it stands between the first backquote and the last.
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

/// `text` as Markdown code, whatever it holds.
fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace(['\r', '\n'], " "))
}

fn about_name(analysed: &Analysed, name: &Occurrence) -> Option<String> {
    let Analysed { model, signature, yields, .. } = analysed;
    let Kind::Type(arity) = name.kind else { return None };
    let vocabulary = &model.vocabulary;
    let is_it =
        |&ty: &TypeId| vocabulary.type_name(ty) == name.name && vocabulary.arity(ty) == arity;
    let ty = (1..vocabulary.type_count() as u32).map(TypeId).find(is_it)?;

    let types = Types::new(signature);
    let provides = |category: &Term| types.compatible(top_type(category), ty);
    let rules = model.rules.iter().enumerate().filter(|(_, rule)| provides(&rule.mother));
    let rules: Vec<_> = rules.map(|(index, _)| yields.production(index)).collect();
    let entries = model.entries.iter().filter(|entry| provides(&entry.category));
    let entries: Vec<_> = entries.map(|entry| entry.words.len() as u64).collect();
    let lexical = entries.iter().map(|&words| Yield { least: words, most: words });
    let all = rules.iter().flatten().copied().chain(lexical);

    let mut parts = vec![code(&vocabulary.type_text(ty))];
    if !rules.is_empty() || !entries.is_empty() {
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
        parts.push(format!("Yield: {words}, from {} and {entries}.", counted(rules.len(), "rule")));
    } else {
        parts.push("No rule or entry provides it.".to_owned());
    }
    let names =
        |types: Vec<TypeId>| Vec::from_iter(types.iter().map(|&ty| code(vocabulary.type_name(ty))));
    let above =
        model.types.iter().filter(|it| it.id == ty).flat_map(|it| it.parents.iter().copied());
    let below = model.types.iter().filter(|it| it.parents.contains(&ty)).map(|it| it.id);
    for (title, names) in
        [("Supertypes", names(above.collect())), ("Subtypes", names(below.collect()))]
    {
        parts.extend((!names.is_empty()).then(|| format!("{title}: {}.", names.join(", "))));
    }
    Some(parts.join("\n\n"))
}
