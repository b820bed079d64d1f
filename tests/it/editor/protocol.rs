//! What LSP 3.17 asks of a server, beyond its features.

use std::path::Path;

use serde_json::{Value, json};

use super::{MAIN, Session, WORDS, edited, range};
use crate::lsp_client::{Client, file_uri as uri};

fn formatting(session: &mut Session, uri: &str) -> Value {
    let params = json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 4, "insertSpaces": true } });
    session.client.request("textDocument/formatting", params)["result"].take()
}

/// The URI of a file in a link to the session's folder.
#[cfg(unix)]
fn linked(session: &Session) -> impl Fn(&str) -> String + use<> {
    let link = session.project.path("link");
    std::os::unix::fs::symlink(session.project.path("my grammar"), &link).unwrap();
    move |name| uri(&link.join(name))
}

#[cfg(unix)]
#[test]
fn a_new_file_behind_a_link_keeps_its_edits_when_it_is_saved() {
    let mut session = Session::new(&["utf-32"]);
    let new = linked(&session)("new.gidlp");
    session.client.open(&new, "start(s)\n");
    session.project.write("my grammar/new.gidlp", "start(s)\n");
    session.client.notify("textDocument/didSave", json!({ "textDocument": { "uri": new } }));
    session.client.change(&new, 2, json!({ "range": range(1, 0, 0), "text": "s->'a'" }));
    assert_eq!(session.codes(&new), [""; 0]);
    assert_eq!(edited("start(s)\ns->'a'", &formatting(&mut session, &new)), "start(s)\ns -> 'a'\n");
    session.end();
}

#[cfg(unix)]
#[test]
fn files_are_named_through_the_link_that_the_client_took() {
    let mut session = Session::new(&["utf-32"]);
    let linked = linked(&session);
    session.main = linked("main.gidlp");
    session.client.open(&session.main, &format!("{MAIN}include \"unsaved.gidlp\"\n"));
    session.client.open(&linked("unsaved.gidlp"), "verb -> \"ruft\"\n");
    assert_eq!(session.codes(&linked("main.gidlp")), [""; 0]);
    assert_eq!(
        session.ask("definition", 2, 15, json!({}))["result"][0]["uri"],
        linked("wörter.gidlp")
    );
    session.end();
}

#[cfg(unix)]
#[test]
fn two_documents_on_one_file_have_each_their_text() {
    let mut session = Session::new(&["utf-32"]);
    let (main, other) = (session.main.clone(), linked(&session)("main.gidlp"));
    let untidy = format!("\n\n{MAIN}");
    session.client.open(&main, MAIN);
    session.client.open(&other, &untidy);
    assert_eq!(session.ask("prepareRename", 2, 13, json!({}))["result"], range(2, 13, 18));
    assert_eq!(formatting(&mut session, &main), json!([]));
    session.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": main } }));
    assert_eq!(edited(&untidy, &formatting(&mut session, &other)), MAIN);
    session.end();
}

#[test]
fn watchers_are_registered_with_a_client_that_allows_it() {
    for is_allowed in [true, false] {
        let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": is_allowed } });
        let mut session = Session::with(json!({ "workspace": watching }));
        session.ask("hover", 0, 0, json!({}));
        let requests = std::mem::take(&mut session.client.notifications);
        assert_eq!(requests.len(), usize::from(is_allowed));
        for request in requests {
            assert_eq!(request["method"], "client/registerCapability");
            let registration = &request["params"]["registrations"][0];
            assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
            assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.gidlp");
            session.client.send(
                &json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }).to_string(),
            );
        }
        session.client.send(r#"{"jsonrpc":"2.0","id":null,"error":{"code":-32700,"message":""}}"#);
        session.ask("hover", 0, 0, json!({}));
        assert_eq!(session.client.notifications, [Value::Null; 0], "an answer is not answered");
        session.end();
    }
}

#[test]
fn a_change_of_folders_changes_the_grammars_that_are_known() {
    let mut session = Session::new(&[]);
    assert_eq!(session.capabilities["workspace"]["workspaceFolders"]["changeNotifications"], true);
    session.project.write("far/main.gidlp", MAIN.replace("wörter", "a/b/wörter"));
    session.project.write("far/a/b/wörter.gidlp", WORDS);
    let part = uri(&session.project.path("far/a/b/wörter.gidlp"));
    let folders = json!([{ "uri": uri(&session.project.path("far")), "name": "far" }]);
    session.client.open(&part, WORDS);
    for (event, codes) in [
        (json!({ "added": folders, "removed": [] }), &[][..]),
        (json!({ "added": [], "removed": folders }), &["missing-start"]),
    ] {
        session.client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        assert_eq!(session.codes(&part), codes);
    }
    session.end();
}

const REPEATED: &str = "start(s)\ns -> \"a\"\ns -> \"a\"\n@allow(";

#[test]
fn a_client_gets_only_what_it_has_declared() {
    for (mut session, has_all) in [(Session::with(json!({})), false), (Session::new(&[]), true)] {
        let main = session.main.clone();
        assert_eq!(session.capabilities["renameProvider"].is_object(), has_all);
        assert_eq!(session.capabilities["codeActionProvider"].is_object(), has_all);
        session.client.open(&main, REPEATED);
        let copy = session.diagnostics(&main).remove(0);
        assert_eq!([copy["tags"].is_array(), copy["relatedInformation"].is_array()], [has_all; 2]);
        assert_eq!(copy["message"].as_str().unwrap().contains("main.gidlp:2: the first"), !has_all);
        let hover = session.ask("hover", 1, 0, json!({}));
        assert_eq!(
            hover["result"]["contents"]["kind"],
            if has_all { "markdown" } else { "plaintext" }
        );
        let completion = session.ask("completion", 3, 7, json!({}));
        assert_eq!(completion["result"]["items"][0]["kind"], if has_all { 21 } else { 12 });
        let params =
            json!({ "range": range(2, 0, 0), "context": { "diagnostics": [], "only": [""] } });
        let actions = session.ask("codeAction", 0, 0, params)["result"].take();
        assert_eq!(actions.as_array().unwrap().len(), usize::from(has_all));
        session.end();
    }
}

#[test]
fn without_literals_a_fix_is_a_command_and_an_edit_has_its_version() {
    let workspace = json!({ "applyEdit": true, "workspaceEdit": { "documentChanges": true } });
    let mut session = Session::with(json!({ "workspace": workspace }));
    session.client.open(&session.main, REPEATED);
    let params = json!({ "range": range(2, 0, 0), "context": { "diagnostics": [] } });
    let command = session.ask("codeAction", 0, 0, params)["result"][0].take();
    assert_eq!(session.capabilities["executeCommandProvider"]["commands"][0], command["command"]);
    session.client.request("workspace/executeCommand", command);
    let request = session.client.notifications.pop().unwrap();
    assert_eq!(request["method"], "workspace/applyEdit");
    let change = &request["params"]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], json!({ "uri": session.main, "version": 1 }));
    assert_eq!(edited(REPEATED, &change["edits"]), "start(s)\ns -> \"a\"\n@allow(");
    session.end();
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_its_editor() {
    use std::process::{Command, Stdio};

    let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let flag = format!("--clientProcessId={}", editor.id());
    let clients =
        [(&[&*flag, "--stdio"][..], None), (&[], Some(editor.id()))].map(|(flags, id)| {
            let mut client = Client::start(flags);
            client.request("initialize", json!({ "processId": id, "capabilities": {} }));
            client
        });
    editor.wait().unwrap();
    assert_eq!(clients.map(|mut client| client.status()), [Some(1); 2]);
}

/// As a module of the command, it cannot see the library's private parts. Nor may it use the reader.
#[test]
fn the_server_uses_only_the_public_api() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/bin/gidlp/lsp");
    let own = gidlp::find_files(&[folder], "rs").unwrap();
    assert!(own.len() > 5);
    for file in own {
        let text = std::fs::read_to_string(&file).unwrap();
        assert!(!text.contains("#[path") && !text.contains("gidlp_syntax"), "{}", file.display());
    }
}
