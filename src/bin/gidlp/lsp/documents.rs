//! The open documents, by their URIs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{self as lsp, TextDocumentContentChangeEvent as Change, Uri};
use gidlp::{Place, Source, Workspace};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::positions::{path_of, uri_of};

/// The text of an open document, with the version that the client has given it.
struct VersionedText {
    version: i32,
    text: String,
}

/// What the client has told the server.
#[derive(Default)]
pub(super) struct Session {
    pub capabilities: Capabilities,
    pub workspace: Workspace,
    documents: HashMap<Uri, VersionedText>,
    /// The URI of each open document as the client spelt it.
    uris: HashMap<PathBuf, Uri>,
    folders: Vec<PathBuf>,
}

impl Session {
    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.folders.retain(|folder| !removed.contains(folder) && !added.contains(folder));
        self.folders.extend(added.into_iter().filter(|folder| folder.is_absolute()));
        self.workspace.set_folders(&self.folders);
    }

    pub fn open(
        &mut self,
        lsp::TextDocumentItem { uri, version, text, .. }: lsp::TextDocumentItem,
    ) {
        self.documents.insert(uri.clone(), VersionedText { version, text });
        self.hand_over(&uri);
    }

    /// Gives the workspace the document's text.
    fn hand_over(&mut self, uri: &Uri) {
        let path = path_of(uri);
        self.workspace.set_text(&path, &self.documents[uri].text);
        self.uris.insert(path, uri.clone());
    }

    pub fn change(&mut self, uri: &Uri, version: i32, changes: Vec<Change>) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        for change in changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => document.text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let offset = |at| self.capabilities.units.offset(&document.text, at);
                    let [start, end] = [part.range.start, part.range.end].map(offset);
                    document.text.replace_range(start..end.max(start), &part.text);
                }
            }
        }
        document.version = version;
        self.hand_over(uri);
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = path_of(uri);
        self.documents.remove(uri);
        self.uris.remove(&path);
        self.workspace.close(&path);
        // The file may still be open under another spelling of its URI, whose text now counts.
        if let Some(other) = self.documents.keys().find(|other| path_of(other) == path).cloned() {
            self.hand_over(&other);
        }
    }

    /// The text of a document, or else of its file.
    pub fn text(&self, uri: &Uri) -> Option<String> {
        let from_disk = || {
            let path = Some(path_of(uri)).filter(|path| path.is_file())?;
            Some(Source::from_file(path).ok()?.text().to_owned())
        };
        self.documents.get(uri).map(|document| document.text.clone()).or_else(from_disk)
    }

    /// The path of a document that a request is about. If its file is open under two URIs, the
    /// workspace gets the text of this one.
    pub fn asked_about(&mut self, uri: &Uri) -> PathBuf {
        let path = path_of(uri);
        if self.documents.contains_key(uri) && self.uris.get(&path) != Some(uri) {
            self.hand_over(uri);
        }
        path
    }

    /// The path and the offset that a request is about.
    pub fn cursor(&mut self, at: &lsp::TextDocumentPositionParams) -> Option<(PathBuf, usize)> {
        let offset =
            self.capabilities.units.offset(&self.text(&at.text_document.uri)?, at.position);
        Some((self.asked_about(&at.text_document.uri), offset))
    }

    pub fn uri(&self, path: &Path) -> Uri {
        self.uris.get(path).cloned().unwrap_or_else(|| uri_of(path))
    }

    pub fn version(&self, uri: &Uri) -> Option<i32> {
        self.documents.get(uri).map(|document| document.version)
    }

    pub fn range(&self, place: &Place) -> lsp::Range {
        self.capabilities.units.range(place)
    }

    pub fn location(&self, place: &Place) -> lsp::Location {
        lsp::Location { uri: self.uri(place.path()), range: self.range(place) }
    }

    /// A workspace edit. If the client allows, it names the version of each document, so that it
    /// cannot be applied to a later one.
    pub fn edit(&self, edits: impl Iterator<Item = (lsp::Location, String)>) -> Value {
        let mut changes = Vec::<(Uri, Vec<_>)>::new();
        for (lsp::Location { uri, range }, new_text) in edits {
            let edit = lsp::TextEdit { range, new_text };
            match changes.iter_mut().rfind(|(known, _)| *known == uri) {
                Some((_, edits)) => edits.push(edit),
                None => changes.push((uri, vec![edit])),
            }
        }
        if !self.capabilities.versioned_edits {
            return json!({ "changes": HashMap::<_, _>::from_iter(changes) });
        }
        let versioned = |(uri, edits): &(Uri, _)| json!({ "textDocument": { "uri": uri, "version": self.version(uri) }, "edits": edits });
        json!({ "documentChanges": changes.iter().map(versioned).collect::<Value>() })
    }
}
