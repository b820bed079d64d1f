//! The life cycle of a session, and which message goes where.

use std::panic::{AssertUnwindSafe, catch_unwind};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, from_value, json};

use super::diagnostics::{self, Published};
use super::positions::{Units, path_of};
use super::workspace::Workspace;
use super::{completion, formatting, hover, navigation};

type Answer = Result<Value, (ErrorCode, String)>;

#[derive(Default)]
pub(super) struct Server {
    workspace: Workspace,
    published: Published,
    is_initialized: bool,
    pub is_shut_down: bool,
    pub has_exited: bool,
    /// What is to be sent.
    pub outbox: Vec<Message>,
}

/// Reads the parameters of a request of kind `R`, and writes the result.
fn answer<R: lsp::Request>(
    params: Value,
    handler: impl FnOnce(R::Params) -> Result<R::Result, String>,
) -> Answer {
    let params =
        from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    handler(params).map(|result| json!(result)).map_err(|reason| (ErrorCode::RequestFailed, reason))
}

impl Server {
    pub fn handle(&mut self, message: Message) {
        match message {
            Message::Request(Request { id, method, params }) => {
                self.publish();
                // A fault of ours in one request must not cost the writer the session.
                let answer = catch_unwind(AssertUnwindSafe(|| self.request(&method, params)));
                let fault = || Err((ErrorCode::InternalError, format!("`{method}` failed")));
                self.outbox.push(Message::Response(match answer.unwrap_or_else(|_| fault()) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, reason)) => Response::new_err(id, code as i32, reason),
                }));
            }
            Message::Notification(Notification { method, params }) => {
                self.has_exited |= method == "exit";
                if self.is_initialized
                    && let Err(error) = self.notification(&method, params)
                {
                    let message = format!("`{method}` was ignored: {error}");
                    self.notify("window/logMessage", json!({ "type": 1, "message": message }));
                }
            }
            Message::Response(_) => {}
        }
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification::new(method.to_owned(), params).into());
    }

    /// Checks what has changed, and sends the diagnostics that have.
    pub fn publish(&mut self) {
        if !self.is_initialized || self.is_shut_down {
            return;
        }
        let update = || {
            let changed = self.workspace.refresh()?;
            Some(self.published.update(&self.workspace, &changed))
        };
        for params in catch_unwind(AssertUnwindSafe(update)).ok().flatten().unwrap_or_default() {
            self.notify("textDocument/publishDiagnostics", json!(params));
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason: &str| Err((code, reason.to_owned()));
        let workspace = &mut self.workspace;
        match method {
            "initialize" if !self.is_initialized => Ok(self.initialize(&params)),
            _ if !self.is_initialized => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            "initialize" => refuse(ErrorCode::InvalidRequest, "`initialize` comes only once"),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            "textDocument/codeAction" => answer::<lsp::CodeActionRequest>(params, |params| {
                Ok(Some(diagnostics::quick_fixes(workspace, &params)))
            }),
            "textDocument/completion" => answer::<lsp::CompletionRequest>(params, |params| {
                Ok(completion::complete(workspace, &params.text_document_position_params))
            }),
            "textDocument/definition" => answer::<lsp::DefinitionRequest>(params, |params| {
                Ok(navigation::definition(workspace, &params.text_document_position_params))
            }),
            "textDocument/formatting" => {
                answer::<lsp::DocumentFormattingRequest>(params, |params| {
                    Ok(formatting::format(workspace, &params.text_document.uri))
                })
            }
            "textDocument/hover" => answer::<lsp::HoverRequest>(params, |params| {
                Ok(hover::hover(workspace, &params.text_document_position_params))
            }),
            "textDocument/prepareRename" => answer::<lsp::PrepareRenameRequest>(params, |params| {
                navigation::prepare_rename(workspace, &params.text_document_position_params)
            }),
            "textDocument/references" => answer::<lsp::ReferencesRequest>(params, |params| {
                Ok(navigation::references(workspace, &params))
            }),
            "textDocument/rename" => answer::<lsp::RenameRequest>(params, |params| {
                navigation::rename(workspace, &params).map(Some)
            }),
            _ => refuse(ErrorCode::MethodNotFound, &format!("`{method}` is not supported")),
        }
    }

    /// Reads only the fields that matter, so that a client's other ones cannot make it fail.
    fn initialize(&mut self, params: &Value) -> Value {
        let list =
            |pointer| params.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
        let offered = list("/capabilities/general/positionEncodings");
        let units = offered.filter_map(Value::as_str).find_map(Units::named).unwrap_or_default();
        let folders =
            list("/workspaceFolders").map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        self.workspace.folders =
            folders.filter_map(|uri| Some(path_of(&uri.as_str()?.into()))).collect();
        self.workspace.folders.dedup();
        self.workspace.units = units;
        self.is_initialized = true;
        json!({
            "serverInfo": { "name": "gidlp", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": units.name(),
                "textDocumentSync": {
                    "openClose": true,
                    "change": lsp::TextDocumentSyncKind::Incremental,
                    "save": true,
                },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "completionProvider": { "triggerCharacters": ["?", "["] },
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
            },
        })
    }

    fn notification(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            "textDocument/didOpen" => {
                let params: lsp::DidOpenTextDocumentParams = from_value(params)?;
                self.workspace.open(params.text_document);
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document, content_changes } =
                    from_value(params)?;
                let uri = &text_document.text_document_identifier.uri;
                self.workspace.change(uri, text_document.version, content_changes);
            }
            "textDocument/didClose" => {
                let params: lsp::DidCloseTextDocumentParams = from_value(params)?;
                self.workspace.close(&params.text_document.uri);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.reread_disk()
            }
            _ => {}
        }
        Ok(())
    }
}
