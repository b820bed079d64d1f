//! The order in which the server does its work. The inbox is filled before the server starts, so
//! nothing here depends on the clock.

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use super::*;

const URI: &str = "untitled:g";

fn notification(method: &str, params: Value) -> Incoming {
    Incoming::Message(Notification::new(method.to_owned(), params).into())
}

fn request(id: i32, method: &str) -> Incoming {
    let start = json!({ "line": 0, "character": 6 });
    let params = json!({
        "textDocument": { "uri": URI },
        "position": start,
        "range": { "start": start, "end": start },
        "context": { "diagnostics": [] },
    });
    Incoming::Message(Request::new(id.into(), method.to_owned(), params).into())
}

fn cancel(id: i32) -> Incoming {
    notification("$/cancelRequest", json!({ "id": id }))
}

/// What the server sends, after its answer to `initialize`, if all of `messages` are waiting.
fn sent(messages: impl IntoIterator<Item = Incoming>) -> Vec<Value> {
    let document = json!({ "uri": URI, "languageId": "gidlp", "version": 0, "text": "start(s)" });
    let open = notification("textDocument/didOpen", json!({ "textDocument": document }));
    let (inbox, mut output) = (Inbox::default(), Vec::new());
    let all = [request(0, "initialize"), open].into_iter().chain(messages).chain([Incoming::End]);
    all.for_each(|message| inbox.push(message));
    serve(&inbox, &mut output, None).unwrap();
    let mut output = &output[..];
    let all = std::iter::from_fn(|| Message::read(&mut output).unwrap());
    all.skip(1).map(|message| json!(message)).collect()
}

#[test]
fn ten_keystrokes_with_their_requests_cost_one_check() {
    let methods = ["completion", "semanticTokens/full", "documentSymbol", "codeAction"];
    let keystrokes = (1..=10).flat_map(|version| {
        let change = json!({ "text": format!("start(s)\ns -> {}", "a".repeat(version as usize)) });
        let params =
            json!({ "textDocument": { "uri": URI, "version": version }, "contentChanges": [change] });
        let requests = methods.map(|method| request(version, &format!("textDocument/{method}")));
        [notification("textDocument/didChange", params)].into_iter().chain(requests)
    });
    let (answers, published): (Vec<_>, Vec<_>) =
        sent(keystrokes).into_iter().partition(|message| message.get("id").is_some());
    assert_eq!(answers.iter().filter(|answer| answer.get("result").is_some()).count(), 40);
    assert_eq!(Vec::from_iter(published.iter().map(|it| &it["params"]["version"])), [10]);
}

#[test]
fn a_waiting_request_that_is_cancelled_gets_an_error_and_no_other_does() {
    let hover = |id| request(id, "textDocument/hover");
    let malformed = notification("$/cancelRequest", Value::Null);
    let sent = sent([cancel(3), hover(1), hover(2), hover(3), cancel(2), cancel(9), malformed]);
    let answers = sent[..3].iter().map(|it| json!([it["id"], it["error"]["code"]]));
    assert_eq!(Value::from_iter(answers), json!([[1, null], [2, -32800], [3, null]]));
}

#[test]
fn a_running_request_that_is_cancelled_is_interrupted() {
    let grammar = gidlp::Grammar::from_source("g", "start(s)\ns -> \"a\"").unwrap();
    for cancelled in [1, 2] {
        let inbox = Inbox::default();
        inbox.push(request(1, "textDocument/hover"));
        inbox.take(Duration::ZERO);
        let answer = server::unless_cancelled(&inbox, || {
            inbox.push(cancel(cancelled));
            assert_eq!(grammar.parse("a").is_err(), cancelled == 1);
            Ok(Value::Null)
        });
        assert_eq!(answer.err().map(|(code, _)| code as i32), (cancelled == 1).then_some(-32800));
    }
}
