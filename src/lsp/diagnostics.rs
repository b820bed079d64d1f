//! Diagnostics and their quick fixes.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;

use gen_lsp_types as lsp;
use rustc_hash::FxHashSet;

use super::positions::path_of;
use super::workspace::{Checked, Workspace};
use crate::base::diagnostic::{Code, Finding, Fix, LineIndex};
use crate::base::source::Location;

/// Turns one grammar's findings into the protocol's terms.
struct Converter<'w> {
    workspace: &'w Workspace,
    grammar: &'w Checked,
    index: LineIndex<'w>,
}

impl<'w> Converter<'w> {
    fn new(workspace: &'w Workspace, grammar: &'w Checked) -> Self {
        Self { workspace, grammar, index: LineIndex::new(&grammar.lowered.sources) }
    }

    fn range(&self, at: Location) -> lsp::Range {
        self.workspace.units.range(self.index.file(at.file), at.span)
    }

    fn uri(&self, at: Location) -> lsp::Uri {
        self.workspace.uri(&self.grammar.paths[at.file.0 as usize])
    }

    fn diagnostic(&self, finding: &Finding) -> lsp::Diagnostic {
        let primary = finding.labels.iter().take(1).map(|label| label.message.clone());
        let lines = [finding.message.clone()].into_iter().chain(primary).chain(finding.advice());
        let related =
            finding.labels.iter().skip(1).map(|label| lsp::DiagnosticRelatedInformation {
                location: lsp::Location { uri: self.uri(label.at), range: self.range(label.at) },
                message: label.message.clone(),
            });
        let is_needless = matches!(finding.code, Code::UnusedCategory | Code::DuplicateRule);
        lsp::Diagnostic {
            range: self.range(finding.at().unwrap_or_default()),
            tags: is_needless.then(|| vec![lsp::DiagnosticTag::Unnecessary]),
            related_information: Some(related.collect()),
            ..plain(finding.code, lines.collect::<Vec<_>>().join("\n"))
        }
    }

    fn action(&self, finding: &Finding, fix: &Fix) -> lsp::CodeAction {
        let mut changes = HashMap::<_, Vec<_>>::new();
        for edit in &fix.edits {
            let change = lsp::TextEdit { range: self.range(edit.at), new_text: edit.text.clone() };
            changes.entry(self.uri(edit.at)).or_default().push(change);
        }
        let mut letters = fix.title.chars();
        let capital = letters.next().into_iter().flat_map(char::to_uppercase);
        lsp::CodeAction {
            title: capital.chain(letters).collect(),
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(vec![self.diagnostic(finding)]),
            is_preferred: Some(fix.certain),
            edit: Some(lsp::WorkspaceEdit { changes: Some(changes), ..Default::default() }),
            ..Default::default()
        }
    }
}

/// A diagnostic at the start of its file.
fn plain(code: Code, message: String) -> lsp::Diagnostic {
    use lsp::DiagnosticSeverity::{Error, Warning};
    lsp::Diagnostic {
        severity: Some(if code.is_error() { Error } else { Warning }),
        code: Some(lsp::Code::String(code.name().to_owned())),
        source: Some("gidlp".to_owned()),
        message: lsp::Message::String(message),
        ..Default::default()
    }
}

/// The diagnostics that the client has for each file.
#[derive(Default)]
pub(super) struct Published(BTreeMap<PathBuf, (lsp::Uri, Vec<lsp::Diagnostic>)>);

impl Published {
    /// What to send: the diagnostics of the `changed` documents, and of any file where they differ.
    pub fn update(
        &mut self,
        workspace: &Workspace,
        changed: &BTreeSet<PathBuf>,
    ) -> Vec<lsp::PublishDiagnosticsParams> {
        let mut current = BTreeMap::new();
        let mut seen = FxHashSet::default();
        let mut add = |path: &PathBuf, diagnostic: Option<lsp::Diagnostic>| {
            let (_, all) =
                current.entry(path.clone()).or_insert_with(|| (workspace.uri(path), Vec::new()));
            // Two grammars may find the same in a file that they share.
            all.extend(
                diagnostic.filter(|it| seen.insert((path.clone(), it.range, it.message.clone()))),
            );
        };
        workspace.documents.keys().for_each(|path| add(path, None));
        for (root, grammar) in &workspace.grammars {
            match grammar {
                Err(reason) => {
                    add(root, Some(plain(Code::Syntax, format!("cannot read this file: {reason}"))))
                }
                Ok(grammar) => {
                    let converter = Converter::new(workspace, grammar);
                    for finding in &grammar.findings {
                        let file = finding.at().unwrap_or_default().file;
                        add(&grammar.paths[file.0 as usize], Some(converter.diagnostic(finding)));
                    }
                }
            }
        }
        let old = std::mem::replace(&mut self.0, current);
        let gone =
            old.iter().filter(|(path, (uri, _))| self.0.get(*path).is_none_or(|now| now.0 != *uri));
        let cleared = gone.map(|(_, (uri, _))| (uri, None, Vec::new()));
        let news = self
            .0
            .iter()
            .filter(|(path, now)| changed.contains(*path) || old.get(*path) != Some(now));
        let news = news.map(|(path, (uri, diagnostics))| {
            (uri, workspace.documents.get(path).map(|open| open.version), diagnostics.clone())
        });
        let params = |(uri, version, diagnostics): (&lsp::Uri, _, _)| {
            lsp::PublishDiagnosticsParams { uri: uri.clone(), version, diagnostics }
        };
        cleared.chain(news).map(params).collect()
    }
}

/// The repairs of the findings on the lines of the range.
pub(super) fn quick_fixes(
    workspace: &Workspace,
    params: &lsp::CodeActionParams,
) -> Vec<lsp::CodeActionResponse> {
    let mut actions: Vec<lsp::CodeAction> = Vec::new();
    let kinds = params.context.only.as_ref();
    if kinds.is_some_and(|kinds| !kinds.contains(&lsp::CodeActionKind::QuickFix)) {
        return Vec::new();
    }
    for (grammar, file) in workspace.grammars_with(&path_of(&params.text_document.uri)) {
        let converter = Converter::new(workspace, grammar);
        let is_near = |finding: &&Finding| {
            let range = finding.at().filter(|at| at.file == file).map(|at| converter.range(at));
            range.is_some_and(|range| {
                range.start.line <= params.range.end.line
                    && params.range.start.line <= range.end.line
            })
        };
        let near = grammar.findings.iter().filter(is_near);
        let mut own: Vec<_> =
            near.flat_map(|it| it.fixes.iter().map(|fix| converter.action(it, fix))).collect();
        own.retain(|action| actions.iter().all(|earlier| earlier.edit != action.edit));
        actions.append(&mut own);
    }
    actions.into_iter().map(lsp::CodeActionResponse::CodeAction).collect()
}
