//! The start declaration, and the options that override it.

use gidlp_syntax::{Position, Span, ast, spell_name};

use super::constraints::{ChainPairs, ChainPlace};
use super::draft::StartSeen;
use super::{Draft, Overrides};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::source::{FileId, Location, Origin, Sources};
use crate::grammar::model::{Gaps, Model, Start, Term};

impl Draft {
    pub(super) fn declare_start(&mut self, written: &ast::Description, at: Location) {
        let ChainPairs { constraints, preferences } =
            self.list(&written.constraints, ChainPlace::List(None));
        if self.start != StartSeen::Whole {
            self.start = StartSeen::Whole;
            let category = self.term(&written.category);
            self.model.start = Start { category, constraints, preferences, at: Origin(at) };
            return;
        }
        self.mention(&written.category);
        let message = "the start category is declared twice";
        self.report(
            Finding::new(DiagnosticCode::DuplicateStart, message, at, "declared again here")
                .label(self.model.start.at.0, "first declared here")
                .help("for several kinds of sentence, start from a new category with a rule for each: `start(top)`, `top -> s`, `top -> np`")
                .help("to try another category just once, use the option `start`"),
        );
    }
}

pub(super) fn settle(overrides: &Overrides, sources: &mut Sources, draft: &mut Draft) {
    if let Some(most) = overrides.max_gaps {
        draft.model.gaps = Some(Gaps { most, at: Origin::default() });
    }
    if let Some(start) = &overrides.start {
        // As a file of its own, it can be shown in messages.
        draft.file = FileId(sources.files.len() as u32);
        sources.files.push(start.clone());
        match gidlp_syntax::read_category(&start.text) {
            Ok(category) => {
                draft.model.start.category = draft.term(&category);
                draft.model.start.at = draft.origin(category.span);
            }
            Err(problem) => draft.report_problem(*problem),
        }
        return;
    }
    if draft.start == StartSeen::Whole {
        return;
    }
    draft.leftovers.start_missing = true;
    let rules = draft.model.rules.iter().map(|rule| (&rule.mother, rule.mother_at.0));
    let entries = draft.model.entries.iter().map(|entry| (&entry.category, entry.category_at.0));
    let first = rules.chain(entries).next().map(|(term, at)| (term.own_types().next(), at));
    if let Some((Some(ty), at)) = first {
        (draft.model.start.category, draft.model.start.at) = (Term::Type(ty), Origin(at));
    }
    if draft.start == StartSeen::Nothing && !draft.leftovers.file_missing {
        let finding = missing(sources, &draft.model, first.map(|first| first.1));
        draft.report(finding);
    }
}

/// The error for a grammar without a start declaration. `mother` is the place of its first rule's
/// mother.
fn missing(sources: &Sources, model: &Model, mother: Option<Location>) -> Finding {
    let new = |at, label| {
        Finding::new(DiagnosticCode::MissingStart, "the grammar has no start category", at, label)
    };
    for (file, id) in sources.files.iter().zip(0..) {
        if let Some((span, name)) = gidlp_syntax::start_directive(&file.text) {
            let at = Location { file: FileId(id), span };
            let statement = format!("start({})", spell_name(&name.text, Position::Plain));
            let fix = SuggestedFix::replace(format!("write `{statement}`"), at, statement);
            // `% start here` is only a comment. An included file may serve other grammars too.
            let mothers = model.rules.iter().map(|rule| &rule.mother);
            let provided = mothers
                .chain(model.entries.iter().map(|entry| &entry.category))
                .chain(model.made_categories());
            let is_provided = provided.flat_map(Term::own_types).any(|ty| {
                model.vocabulary.type_name(ty) == name.text && model.vocabulary.arity(ty).is_none()
            });
            return new(at, "`%` starts a comment, so this declares nothing")
                .help("for a whole grammar in NLTK's notation, use `gidlp import`")
                .fix(SuggestedFix { certain: is_provided && id == 0, ..fix });
        }
    }
    let help = "a line such as `start(s)` says which category a whole sentence has";
    let Some(mother) = mother else {
        return new(Location::default(), "a grammar needs a start category and rules").help(help);
    };
    let statement = format!("start({})", sources.text(mother));
    let line_end = if sources.files[0].text.contains("\r\n") { "\r\n" } else { "\n" };
    let top = Location { file: FileId(0), span: Span::new(0, 0) };
    let fix = SuggestedFix::replace(format!("add `{statement}`"), top, statement + line_end);
    new(mother, "the first rule's mother is not taken for it").help(help).fix(fix)
}
