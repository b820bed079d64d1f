//! The life cycle of a session, and which message goes where.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::capabilities::{APPLY_FIX, Capabilities};
use super::diagnostics::{self, Published};
use super::documents::Session;
use super::inbox::Inbox;
use super::positions::path_of;
use super::process::Process;
use super::{features, structure};

type Answer = Result<Value, (ErrorCode, String)>;

const WATCHED_FILES: &str = "workspace/didChangeWatchedFiles";

/// The suites run for this long before their first results are published. Each further run is
/// twice as long, so that a slow line which has to start again is finished in the end.
const FIRST_RUN: Duration = Duration::from_millis(500);

/// What is left to do before the client's diagnostics are up to date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Pending {
    /// The grammars are to be checked, and after that the suites to be run.
    Check,
    /// The suites are to be run. Their results so far are published after this time.
    Suites(Duration),
    #[default]
    Nothing,
}

#[derive(Default)]
pub(super) struct Server {
    inbox: Inbox,
    session: Session,
    of_grammars: Published,
    of_suites: Published,
    pub pending: Pending,
    editor: Option<Process>,
    /// How many requests the server has made.
    requests: i32,
    is_initialized: bool,
    pub is_shut_down: bool,
    pub has_exited: bool,
    /// The messages that are yet to be sent to the client.
    pub outbox: Vec<Message>,
}

/// Decodes the parameters of a request for `handler`, and encodes its result or its error.
fn attempt<P: DeserializeOwned, R: Serialize>(
    params: Value,
    handler: impl FnOnce(P) -> Result<R, String>,
) -> Answer {
    let params =
        from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
    handler(params).map(|result| json!(result)).map_err(|reason| (ErrorCode::RequestFailed, reason))
}

/// The same for a request that cannot fail.
fn answer<P: DeserializeOwned, R: Serialize>(
    params: Value,
    handler: impl FnOnce(P) -> R,
) -> Answer {
    attempt(params, |params| Ok(handler(params)))
}

/// Answers the request that was last taken from `inbox`, unless the client cancels it. A job that
/// is running by then is interrupted.
pub(super) fn unless_cancelled(inbox: &Inbox, job: impl FnOnce() -> Answer) -> Answer {
    let watched = inbox.clone();
    let run = || gidlp::interruptible(move || watched.is_cancelled(), job);
    let answer = (!inbox.is_cancelled()).then(run).filter(|_| !inbox.is_cancelled());
    answer.unwrap_or_else(|| Err((ErrorCode::RequestCanceled, "the request was cancelled".into())))
}

/// The paths of a list of workspace folders.
fn folders(list: &Value) -> Vec<PathBuf> {
    let uris = list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.map(|uri| path_of(&uri.into())).collect()
}

impl Server {
    pub fn new(inbox: Inbox, editor: Option<u32>) -> Self {
        Self { inbox, editor: editor.and_then(Process::find), ..Self::default() }
    }

    /// Whether the editor has ended without saying so.
    pub fn is_orphaned(&self) -> bool {
        self.editor.is_some_and(|editor| !editor.runs())
    }

    pub fn handle(&mut self, message: Message) {
        match message {
            Message::Request(Request { id, method, params }) => {
                let inbox = self.inbox.clone();
                // The other requests change the server's state, so they are always carried out.
                let respond = || match method.starts_with("textDocument/") {
                    true => unless_cancelled(&inbox, || self.request(&method, params)),
                    false => self.request(&method, params),
                };
                // A panic in one request must not end the user's session.
                let answer = catch_unwind(AssertUnwindSafe(respond));
                let fault = || Err((ErrorCode::InternalError, format!("`{method}` failed")));
                self.outbox.push(Message::Response(match answer.unwrap_or_else(|_| fault()) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, reason)) => Response::new_err(id, code as i32, reason),
                }));
            }
            Message::Notification(Notification { method, params }) => {
                self.has_exited |= method == "exit";
                if self.is_initialized
                    && !self.is_shut_down
                    && let Err(error) = self.notification(&method, params)
                {
                    self.log_error(&format!("`{method}` was ignored: {error}"));
                }
            }
            Message::Response(_) => {}
        }
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.outbox.push(Notification::new(method.to_owned(), params).into());
    }

    fn log_error(&mut self, message: &str) {
        self.notify(
            "window/logMessage",
            json!({ "type": lsp::MessageType::Error, "message": message }),
        );
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.requests += 1;
        let id = format!("gidlp-{}", self.requests).into();
        self.outbox.push(Request::new(id, method.to_owned(), params).into());
    }

    /// Checks the grammars if anything has changed, and sends the diagnostics that are new.
    pub fn check(&mut self) {
        if self.pending == Pending::Check {
            self.pending = Pending::Suites(FIRST_RUN);
            self.publish(|server| {
                let current = server.session.workspace.diagnostics();
                server.of_grammars.update(&server.session, current)
            });
        }
    }

    /// Runs the open suites until they are done, their time is up, or a message comes.
    pub fn run_suites(&mut self) {
        let Pending::Suites(time) = std::mem::take(&mut self.pending) else { return };
        let (inbox, deadline) = (self.inbox.clone(), Instant::now() + time);
        let should_stop = move || !inbox.is_empty() || Instant::now() > deadline;
        self.publish(|server| {
            let workspace = &mut server.session.workspace;
            let current = gidlp::interruptible(should_stop, || workspace.test_diagnostics());
            if !server.inbox.is_empty() {
                // The message may be an edit, and these results would then be out of date.
                server.pending = Pending::Suites(time);
                return Vec::new();
            } else if Instant::now() > deadline {
                server.pending = Pending::Suites(2 * time);
            }
            server.of_suites.update(&server.session, current)
        });
    }

    fn publish(&mut self, job: impl FnOnce(&mut Self) -> Vec<lsp::PublishDiagnosticsParams>) {
        match catch_unwind(AssertUnwindSafe(|| job(self))) {
            Ok(all) => {
                all.iter().for_each(|it| self.notify("textDocument/publishDiagnostics", json!(it)))
            }
            Err(_) => self.log_error("the check failed, so the diagnostics are out of date"),
        }
    }

    fn request(&mut self, method: &str, params: Value) -> Answer {
        let refuse = |code, reason: &str| Err((code, reason.to_owned()));
        let session = &mut self.session;
        match method {
            "initialize" if !self.is_initialized => Ok(self.initialize(&params)),
            _ if !self.is_initialized => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            "initialize" => refuse(ErrorCode::InvalidRequest, "`initialize` comes only once"),
            "shutdown" => {
                self.check();
                (self.is_shut_down, self.pending) = (true, Pending::Nothing);
                Ok(Value::Null)
            }
            // Editors ask for fixes as the user types. Those for an outdated text are of no use, and
            // would cost a check.
            "textDocument/codeAction" if self.inbox.has_edit_of(&params["textDocument"]["uri"]) => {
                Ok(json!([]))
            }
            "textDocument/codeAction" => {
                self.check();
                answer(params, |params| diagnostics::quick_fixes(&mut self.session, &params))
            }
            "textDocument/completion" => answer(params, |at| features::complete(session, &at)),
            "textDocument/definition" => answer(params, |at| features::definition(session, &at)),
            "textDocument/documentSymbol" => answer(params, |params: lsp::DocumentSymbolParams| {
                structure::outline(session, &params.text_document.uri)
            }),
            "textDocument/formatting" => answer(params, |params: lsp::DocumentFormattingParams| {
                features::format(session, &params.text_document.uri)
            }),
            "textDocument/hover" => answer(params, |at| features::hover(session, &at)),
            "textDocument/prepareRename" => {
                attempt(params, |at| features::prepare_rename(session, &at))
            }
            "textDocument/references" => {
                answer(params, |params| features::references(session, &params))
            }
            "textDocument/rename" => attempt(params, |params| features::rename(session, &params)),
            "textDocument/semanticTokens/full" => {
                answer(params, |it: lsp::SemanticTokensParams| {
                    structure::tokens(session, &it.text_document.uri, None)
                })
            }
            "textDocument/semanticTokens/range" => {
                answer(params, |it: lsp::SemanticTokensRangeParams| {
                    structure::tokens(session, &it.text_document.uri, Some(it.range))
                })
            }
            "workspace/executeCommand" if session.capabilities.apply_edit => {
                let edit = &params["arguments"][0];
                if params["command"] != APPLY_FIX || !edit.is_object() {
                    return refuse(
                        ErrorCode::InvalidParams,
                        "the only command applies a quick fix",
                    );
                }
                self.ask("workspace/applyEdit", json!({ "edit": edit }));
                Ok(Value::Null)
            }
            _ => refuse(ErrorCode::MethodNotFound, &format!("`{method}` is not supported")),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let id = params["processId"].as_u64().and_then(|id| id.try_into().ok());
        self.editor = self.editor.or(id.and_then(Process::find));
        // The protocol has three ways to name the folders. The newest one that the client uses
        // counts: `workspaceFolders`, then `rootUri`, then `rootPath`.
        let root = params["rootUri"].as_str().map(|uri| path_of(&uri.into()));
        let root = root.or(params["rootPath"].as_str().map(PathBuf::from));
        let listed = Some(folders(&params["workspaceFolders"])).filter(|listed| !listed.is_empty());
        self.session.change_folders(listed.unwrap_or(Vec::from_iter(root)), &[]);
        self.session.capabilities = Capabilities::new(&params["capabilities"]);
        self.is_initialized = true;
        json!({
            "serverInfo": { "name": "gidlp", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": self.session.capabilities.offered(),
        })
    }

    fn notification(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        let session = &mut self.session;
        match method {
            "initialized" if std::mem::take(&mut session.capabilities.registers_watchers) => {
                let options = json!({ "watchers": [{ "globPattern": "**/*.gidlp" }, { "globPattern": "**/*.{csv,tsv}" }] });
                let watch = json!({ "id": "grammars", "method": WATCHED_FILES, "registerOptions": options });
                self.ask("client/registerCapability", json!({ "registrations": [watch] }));
            }
            "textDocument/didOpen" => {
                session.open(from_value::<lsp::DidOpenTextDocumentParams>(params)?.text_document)
            }
            "textDocument/didChange" => {
                let lsp::DidChangeTextDocumentParams { text_document, content_changes } =
                    from_value(params)?;
                let uri = &text_document.text_document_identifier.uri;
                session.change(uri, text_document.version, content_changes);
            }
            "textDocument/didClose" => {
                session.close(
                    &from_value::<lsp::DidCloseTextDocumentParams>(params)?.text_document.uri,
                );
            }
            "textDocument/didSave" | WATCHED_FILES => session.workspace.reload(),
            "workspace/didChangeWorkspaceFolders" => {
                let event = &params["event"];
                session.change_folders(folders(&event["added"]), &folders(&event["removed"]));
            }
            _ => return Ok(()),
        }
        self.pending = Pending::Check;
        Ok(())
    }
}
