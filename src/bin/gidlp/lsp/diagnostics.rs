//! Diagnostics and their quick fixes.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use gen_lsp_types as lsp;
use gidlp::{Diagnostic, Fix, Place, Severity};
use serde_json::{Value, json};

use super::capabilities::APPLY_FIX;
use super::documents::Session;

fn convert(session: &Session, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let capabilities = &session.capabilities;
    let mut marks = diagnostic.marks();
    let mut lines = vec![diagnostic.message().to_owned()];
    lines.extend(marks.next().map(|(_, label)| label.to_owned()));
    let mut related = Vec::new();
    for (place, label) in marks {
        if capabilities.related_information {
            let (location, message) = (session.location(&place), label.to_owned());
            related.push(lsp::DiagnosticRelatedInformation { location, message });
        } else {
            let file = place.path().file_name().unwrap_or_default();
            lines.push(format!("{}:{}: {label}", file.display(), place.start().0));
        }
    }
    lines.extend(diagnostic.help().map(|help| format!("help: {help}")));
    lines.extend(diagnostic.fixes().map(|fix| format!("fix: {}", fix.title())));
    let is_needless = matches!(diagnostic.code(), "unused-category" | "duplicate-rule");
    lsp::Diagnostic {
        range: diagnostic.place().map(|place| session.range(&place)).unwrap_or_default(),
        severity: Some(match diagnostic.severity() {
            Severity::Error => lsp::DiagnosticSeverity::Error,
            Severity::Warning => lsp::DiagnosticSeverity::Warning,
            _ => lsp::DiagnosticSeverity::Information,
        }),
        code: Some(lsp::Code::String(diagnostic.code().to_owned())),
        source: Some("gidlp".to_owned()),
        message: lsp::Message::String(lines.join("\n")),
        tags: (is_needless && capabilities.tags).then(|| vec![lsp::DiagnosticTag::Unnecessary]),
        related_information: capabilities.related_information.then_some(related),
        ..Default::default()
    }
}

/// The diagnostics that the client has for each file, and the version that they are of.
#[derive(Default)]
pub(super) struct Published(HashMap<lsp::Uri, (Option<i32>, Vec<lsp::Diagnostic>)>);

impl Published {
    /// The notifications to send: one for each file whose diagnostics or version have changed.
    pub fn update(
        &mut self,
        session: &Session,
        current: BTreeMap<PathBuf, Vec<Diagnostic>>,
    ) -> Vec<lsp::PublishDiagnosticsParams> {
        let current = current.into_iter().map(|(path, diagnostics)| {
            let (uri, all) =
                (session.uri(&path), diagnostics.iter().map(|it| convert(session, it)));
            (uri.clone(), (session.version(&uri), all.collect()))
        });
        let old = std::mem::replace(&mut self.0, current.collect());
        let gone = old.keys().filter(|uri| !self.0.contains_key(uri));
        let cleared = gone.map(|uri| (uri, (None, Vec::new())));
        let news = self.0.iter().filter(|(uri, now)| old.get(uri) != Some(now));
        let all = cleared.chain(news.map(|(uri, now)| (uri, now.clone())));
        let params = all.map(|(uri, (version, diagnostics))| lsp::PublishDiagnosticsParams {
            uri: uri.clone(),
            version,
            diagnostics,
        });
        let mut params: Vec<_> = params.collect();
        params.sort_by(|a, b| a.uri.as_ref().cmp(b.uri.as_ref()));
        params
    }
}

/// The repairs of the diagnostics on the lines of the range.
pub(super) fn quick_fixes(session: &mut Session, params: &lsp::CodeActionParams) -> Vec<Value> {
    // Kinds of code action form a hierarchy, and a client that asks for the empty kind wants them
    // all.
    let is_wanted =
        |kind: &lsp::CodeActionKind| matches!(json!(kind).as_str(), Some("" | "quickfix"));
    let can_fix = session.capabilities.action_literals || session.capabilities.apply_edit;
    if !can_fix || params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Vec::new();
    }
    let path = session.asked_about(&params.text_document.uri);
    let diagnostics = session.workspace.diagnostics().remove(&path).unwrap_or_default();
    let mut actions = Vec::new();
    for diagnostic in &diagnostics {
        let Some(place) = diagnostic.place() else { continue };
        let range = session.range(&place);
        if range.start.line <= params.range.end.line && params.range.start.line <= range.end.line {
            let fixes = diagnostic.fixes();
            actions.extend(
                fixes.map(|fix| action(session, &params.text_document.uri, diagnostic, fix)),
            );
        }
    }
    actions
}

/// The code action for a fix. `uri` is the document that was asked about, whose file may also be
/// open under another URI.
fn action(session: &Session, uri: &lsp::Uri, diagnostic: &Diagnostic, fix: Fix<'_>) -> Value {
    let location = |place: Place| match diagnostic.place() {
        Some(own) if own.path() == place.path() => {
            lsp::Location { uri: uri.clone(), range: session.range(&place) }
        }
        _ => session.location(&place),
    };
    let edit = session.edit(fix.edits().map(|(place, text)| (location(place), text.to_owned())));
    let mut letters = fix.title().chars();
    let title: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    if !session.capabilities.action_literals {
        return json!({ "title": title, "command": APPLY_FIX, "arguments": [edit] });
    }
    let diagnostics = [convert(session, diagnostic)];
    let mut action =
        json!({ "title": title, "kind": "quickfix", "diagnostics": diagnostics, "edit": edit });
    if session.capabilities.preferred_actions {
        action["isPreferred"] = fix.is_certain().into();
    }
    action
}
