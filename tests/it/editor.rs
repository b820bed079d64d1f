//! The language server, over stdio, on non-ASCII text in a folder whose name has a space.

mod forms;
mod highlights;
mod protocol;
mod structure;
mod suites;
mod values;

use serde_json::{Value, json};

use crate::lsp_client::{Client, file_uri};
use crate::support::Project;

const MAIN: &str =
    "start(satz) : [Nömen < verb]\ninclude \"wörter.gidlp\"\nsatz -> \"𐌰\", Nömen, verb[num: sg]\n";
const WORDS: &str = "Nömen -> \"Hund\" | \"der Hund\"\nverb -> \"bellt\"\n";

struct Session {
    project: Project,
    client: Client,
    main: String,
    words: String,
    /// The answer to `initialize`.
    capabilities: Value,
}

impl Session {
    /// That of a client which takes all that the server has, but versioned edits.
    fn new(encodings: &[&str]) -> Self {
        let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
        Self::with(json!({
            "general": { "positionEncodings": encodings },
            "textDocument": {
                "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
                "completion": { "completionItemKind": { "valueSet": Vec::from_iter(1..=25) } },
                "hover": { "contentFormat": ["markdown", "plaintext"] },
                "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1, 2] } },
                "rename": { "prepareSupport": true },
            },
        }))
    }

    fn with(capabilities: Value) -> Self {
        let project = Project::new()
            .file("my grammar/main.gidlp", MAIN)
            .file("my grammar/wörter.gidlp", WORDS);
        let uri = |name| file_uri(&project.path(name).canonicalize().unwrap());
        let (main, words) = (uri("my grammar/main.gidlp"), uri("my grammar/wörter.gidlp"));
        let mut client = Client::start(&[]);
        let params = json!({ "capabilities": capabilities });
        let capabilities = client.request("initialize", params)["result"]["capabilities"].take();
        client.notify("initialized", json!({}));
        Self { project, client, main, words, capabilities }
    }

    /// A request about a position in the main file.
    fn ask(&mut self, method: &str, line: u32, character: u32, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.main });
        params["position"] = json!({ "line": line, "character": character });
        self.client.request(&format!("textDocument/{method}"), params)
    }

    /// The codes that were last published for a file. A request for fixes is answered after them.
    fn codes(&mut self, uri: &str) -> Vec<String> {
        self.diagnostics(uri).iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
    }

    fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let params = json!({ "range": range(0, 0, 0), "context": { "diagnostics": [] } });
        self.ask("codeAction", 0, 0, params);
        let last = self.client.notifications.iter().rfind(|it| it["params"]["uri"] == uri).unwrap();
        last["params"]["diagnostics"].as_array().unwrap().clone()
    }

    fn end(mut self) {
        assert_eq!(self.client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
        assert_eq!(self.client.exit(), Some(0));
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

/// Applies edits whose positions count characters.
fn edited(text: &str, edits: &Value) -> String {
    let mut characters: Vec<_> = text.chars().collect();
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::chars).count() + position["character"].as_u64().unwrap() as usize
    };
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        characters.splice(range, edit["newText"].as_str().unwrap().chars());
    }
    characters.into_iter().collect()
}

#[test]
fn diagnostics_follow_edits_includes_and_unsaved_buffers() {
    let mut session = Session::new(&[]);
    let (main, words) = (session.main.clone(), session.words.clone());
    session.client.open(&words, WORDS);
    assert_eq!(session.codes(&words), [""; 0], "a part is checked within its grammar");
    session.client.change(&words, 2, json!({ "range": range(0, 0, 5), "text": "anders" }));
    assert_eq!(session.codes(&words), ["unused-category"]);
    assert!(session.codes(&main).contains(&"undefined-category".to_owned()));
    session.client.open(&main, MAIN);
    session.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": words } }));
    assert_eq!((session.codes(&main), session.codes(&words)), (vec![], vec![]));

    session.project.write("my grammar/wörter.gidlp", format!("{WORDS}x -> a b\n"));
    session.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(session.codes(&words), ["missing-comma"]);
    session.client.open("untitled:Untitled-1", "\u{FEFF}s -> \"a\"");
    assert_eq!(session.codes("untitled:Untitled-1"), ["missing-start"]);
    session.end();
}

#[test]
fn positions_are_in_the_encoding_agreed_on() {
    for (offered, agreed, start, end) in [
        (&[][..], "utf-16", 14, 19),
        (&["utf-8", "utf-16"], "utf-8", 16, 22),
        (&["x", "utf-32"], "utf-32", 13, 18),
    ] {
        let mut session = Session::new(offered);
        assert_eq!(session.capabilities["positionEncoding"], agreed);
        session.client.open(&session.main, MAIN);
        assert_eq!(
            session.ask("prepareRename", 2, start, json!({}))["result"],
            range(2, start, end)
        );
        session.end();
    }
}

#[test]
fn names_lead_across_files() {
    let mut session = Session::new(&["utf-32"]);
    let (main, words) = (session.main.clone(), session.words.clone());
    session.client.open(&main, MAIN);
    let definition = session.ask("definition", 2, 15, json!({}));
    assert_eq!(definition["result"], json!([{ "uri": words, "range": range(0, 0, 5) }]));
    assert_eq!(session.ask("definition", 1, 12, json!({}))["result"][0]["uri"], words);
    for (with_definitions, count) in [(true, 3), (false, 2)] {
        let context = json!({ "context": { "includeDeclaration": with_definitions } });
        assert_eq!(
            session.ask("references", 2, 15, context)["result"].as_array().unwrap().len(),
            count
        );
    }
    let hover = session.ask("hover", 2, 0, json!({}));
    assert_eq!(
        hover["result"]["contents"]["value"],
        "`satz`\n\nYield: 3 to 4 words, from 1 rule and 0 entries."
    );
    let hover = session.ask("hover", 0, 21, json!({}));
    let expected = "This constraint can apply in:\n\n- the root domain (`main.gidlp:1`)";
    assert_eq!(hover["result"]["contents"]["value"], expected);
    session.end();
}

#[test]
fn renaming_keeps_every_grammar_whole() {
    let mut session = Session::new(&["utf-32"]);
    let other =
        "start(x)\ninclude \"wörter.gidlp\"\ntype Nömen < y\nx -> f(`Nömen`), Nömen(a), Nömen_1\n";
    session.project.write("my grammar/other.gidlp", other);
    session.client.open(&session.main, MAIN);
    let renamed = session.ask("rename", 2, 15, json!({ "newName": "N'" }));
    let changes = &renamed["result"]["changes"];
    assert_eq!(edited(MAIN, &changes[&session.main]), MAIN.replace("Nömen", "N'"));
    assert_eq!(edited(WORDS, &changes[&session.words]), WORDS.replace("Nömen", "N'"));
    assert_eq!(
        edited(other, &changes[session.main.replace("main.gidlp", "other.gidlp")]),
        "start(x)\ninclude \"wörter.gidlp\"\ntype N' < y\nx -> f(`N'`), Nömen(a), N'_1\n"
    );
    for refused in ["verb", "", "nil"] {
        assert_eq!(
            session.ask("rename", 2, 15, json!({ "newName": refused }))["error"]["code"],
            -32803
        );
    }
    session.end();
}

#[test]
fn fixes_completions_and_formatting_are_edits() {
    let mut session = Session::new(&["utf-32"]);
    let main = session.main.clone();
    let text = format!("{MAIN}satz -> Nömen verb\n");
    session.client.open(&main, &text);
    let params = json!({ "range": range(3, 0, 0), "context": { "diagnostics": [] } });
    let actions = session.ask("codeAction", 0, 0, params)["result"].take();
    let repaired =
        |action: &Value| edited(&text, &action["edit"]["changes"][&main]).split_off(MAIN.len());
    let repairs: Vec<_> = actions.as_array().unwrap().iter().map(repaired).collect();
    assert_eq!(repairs, ["satz => Nömen verb\n", "satz -> Nömen, verb\n"]);
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    assert_eq!(session.ask("formatting", 0, 0, options.clone())["result"], Value::Null);

    for (line, labels) in
        [("satz -> Nö", &["Nömen", "satz", "sg", "verb"][..]), ("satz -> verb[", &["num"])]
    {
        session.client.change(&main, 2, json!({ "text": format!("{MAIN}{line}") }));
        let list =
            session.ask("completion", 3, line.chars().count() as u32, json!({}))["result"].take();
        let offered: Vec<_> =
            list["items"].as_array().unwrap().iter().map(|it| &it["label"]).collect();
        assert_eq!(offered, labels);
    }

    let untidy = MAIN.replace(" -> ", "->");
    session.client.change(&main, 3, json!({ "text": untidy }));
    assert_eq!(edited(&untidy, &session.ask("formatting", 0, 0, options)["result"]), MAIN);
    session.end();
}

#[test]
fn malformed_messages_get_errors_and_the_session_goes_on() {
    let mut session = Session::new(&[]);
    for (body, code) in
        [("{not json", -32700), ("[]", -32600), (r#"{"id":{},"method":"x"}"#, -32600)]
    {
        session.client.send(body);
        assert_eq!(session.client.receive()["error"]["code"], code, "{body}");
    }
    assert_eq!(session.client.request("no/such", Value::Null)["error"]["code"], -32601);
    assert_eq!(session.client.request("textDocument/hover", json!(7))["error"]["code"], -32602);
    session.client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    session.client.change("file:///never/opened.gidlp", 2, json!({ "text": "" }));
    session.client.open(&session.main, MAIN);
    session.client.change(&session.main, 2, json!({ "range": range(99, 7, 2), "text": "" }));
    assert_eq!(session.ask("hover", 4_000_000, 9, json!({})).get("result"), Some(&Value::Null));
    assert!(session.ask("hover", 2, 0, json!({}))["result"].is_object());
    session.end();
}

#[test]
fn a_session_out_of_order_is_refused() {
    let mut client = Client::start(&[]);
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(client.exit(), Some(1));
}
