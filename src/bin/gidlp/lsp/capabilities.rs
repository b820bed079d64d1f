//! What the client supports, and what the server therefore offers.

use serde_json::{Value, json};

use super::positions::Units;
use super::structure::TOKEN_TYPES;

/// The command that applies a fix, for a client that takes no edit in a code action.
pub(super) const APPLY_FIX: &str = "gidlp.applyFix";

/// The kinds of completion that every client knows.
const BASIC_KINDS: std::ops::RangeInclusive<u64> = 1..=18;

/// The tag with which editors grey out text that could be removed.
pub(super) const UNNECESSARY: u64 = 1;

#[derive(Debug, Default)]
pub(super) struct Capabilities {
    pub units: Units,
    pub related_information: bool,
    pub tags: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub apply_edit: bool,
    pub versioned_edits: bool,
    pub markdown: bool,
    pub completion_kinds: Vec<u64>,
    pub nested_symbols: bool,
    pub registers_watchers: bool,
    prepare_rename: bool,
}

impl Capabilities {
    /// Reads only the fields that the server uses, so a malformed field elsewhere does no harm.
    pub fn new(declared: &Value) -> Self {
        let has = |pointer| declared.pointer(pointer) == Some(&Value::Bool(true));
        let list =
            |pointer| declared.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
        let names = |pointer| list(pointer).filter_map(Value::as_str);
        let kinds =
            list("/textDocument/completion/completionItemKind/valueSet").filter_map(Value::as_u64);
        let mut formats = names("/textDocument/hover/contentFormat");
        Self {
            units: names("/general/positionEncodings").find_map(Units::named).unwrap_or_default(),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            tags: list("/textDocument/publishDiagnostics/tagSupport/valueSet")
                .any(|tag| tag == UNNECESSARY),
            action_literals: declared["textDocument"]["codeAction"]["codeActionLiteralSupport"]
                .is_object(),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            apply_edit: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            markdown: formats.find(|format| ["markdown", "plaintext"].contains(format))
                == Some("markdown"),
            completion_kinds: BASIC_KINDS.chain(kinds).collect(),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            registers_watchers: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
        }
    }

    /// The server's capabilities.
    pub fn offered(&self) -> Value {
        let mut offered = json!({
            "positionEncoding": self.units.name(),
            "textDocumentSync": {
                "openClose": true,
                "change": gen_lsp_types::TextDocumentSyncKind::Incremental,
                "save": true,
            },
            "codeActionProvider": self.apply_edit,
            "completionProvider": { "triggerCharacters": ["?", "[", "$", ":"] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": true,
            "semanticTokensProvider": {
                "legend": { "tokenTypes": TOKEN_TYPES.map(|it| it.1), "tokenModifiers": [] },
                "full": true,
                "range": true,
            },
            "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        });
        if self.action_literals {
            offered["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        } else if self.apply_edit {
            offered["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
        }
        if self.prepare_rename {
            offered["renameProvider"] = json!({ "prepareProvider": true });
        }
        offered
    }
}
