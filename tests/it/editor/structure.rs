//! Semantic tokens, the outline and suites, over the protocol.

use serde_json::{Value, json};

use super::{MAIN, Session, WORDS, range};

/// The line, start, length and type of each token.
fn tokens(session: &mut Session, method: &str, params: Value) -> Vec<String> {
    let data = session.ask(method, 0, 0, params)["result"]["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let types = &session.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let (mut line, mut start) = (0, 0);
    let tokens = data.chunks(5).map(|token| {
        (line, start) = (line + token[0], token[1] + if token[0] == 0 { start } else { 0 });
        format!("{line}:{start}+{} {}", token[2], types[token[3]].as_str().unwrap())
    });
    tokens.collect()
}

#[test]
fn semantic_tokens_count_in_the_encoding_agreed_on() {
    for (encoding, word, after) in [("utf-16", 4, 11), ("utf-8", 6, 13), ("utf-32", 3, 10)] {
        let mut session = Session::new(&[encoding]);
        session.client.open(&session.main, "# c\r\n\r\ns -> \"𐌰\", v[f: x]");
        let expected = [
            "0:0+3 comment".to_owned(),
            "2:0+1 type".to_owned(),
            "2:2+2 operator".to_owned(),
            format!("2:5+{word} string"),
            format!("2:{after}+1 type"),
            format!("2:{}+1 property", after + 2),
            format!("2:{}+1 enumMember", after + 5),
        ];
        assert_eq!(tokens(&mut session, "semanticTokens/full", json!({})), expected);
        let last_line = json!({ "range": range(2, 0, 30) });
        assert_eq!(tokens(&mut session, "semanticTokens/range", last_line), expected[1..]);
        session.end();
    }
}

#[test]
fn the_outline_is_a_tree_only_for_a_client_that_takes_one() {
    for is_nested in [true, false] {
        let symbols = json!({ "hierarchicalDocumentSymbolSupport": is_nested });
        let mut session = Session::with(json!({ "textDocument": { "documentSymbol": symbols } }));
        session.client.open(&session.main, "n(sg) -> \"a\"\nn(pl) -> \"b\"\n");
        let outline = session.ask("documentSymbol", 0, 0, json!({}))["result"].take();
        assert_eq!(outline[0]["name"], "n");
        if is_nested {
            let child = &outline[0]["children"][1];
            assert_eq!(
                [&child["range"], &child["selectionRange"]],
                [&range(1, 0, 12), &range(1, 0, 5)]
            );
        } else {
            assert_eq!([&outline[2]["name"], &outline[2]["containerName"]], ["n(pl)", "n"]);
            assert_eq!(
                outline[2]["location"],
                json!({ "uri": session.main, "range": range(1, 0, 12) })
            );
        }
        session.end();
    }
}

/// The next diagnostics that are published for a finished run of a suite.
fn results(session: &mut Session, suite: &str) -> Vec<Value> {
    loop {
        let params = session.client.receive()["params"].take();
        let all = params["diagnostics"].as_array().filter(|_| params["uri"] == suite);
        if let Some(all) = all.filter(|all| all.iter().all(|it| it["severity"] != 3)) {
            return all.clone();
        }
    }
}

#[test]
fn a_suite_is_run_again_when_it_or_its_grammar_changes() {
    let mut session = Session::new(&[]);
    let (suite, words) = (session.main.replace(".gidlp", ".test"), session.words.clone());
    session.client.open(&suite, "𐌰 Hund bellt\n𐌰 bellt Hund\n");
    let failed = results(&mut session, &suite);
    assert_eq!((failed.len(), &failed[0]["range"]), (1, &range(1, 0, 13)));
    assert_eq!(failed[0]["relatedInformation"][0]["location"]["uri"], session.main);

    session.client.change(&suite, 2, json!({ "range": range(1, 0, 0), "text": "* " }));
    assert_eq!(results(&mut session, &suite), [Value::Null; 0]);
    session.client.open(&words, &WORDS.replace("bellt", "ruft"));
    let codes = results(&mut session, &suite).into_iter().map(|it| it["code"].clone());
    assert_eq!(Vec::from_iter(codes), ["failed-test", "vacuous-test"]);
    session.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": suite } }));
    assert_eq!(results(&mut session, &suite), [Value::Null; 0]);

    session.main = suite;
    session.client.open(&session.main, "a<b");
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    assert_eq!(session.ask("formatting", 0, 0, options).get("result"), Some(&Value::Null));
    session.end();
}

#[test]
fn a_request_is_answered_while_a_suite_has_hours_to_go() {
    let mut session = Session::new(&[]);
    let suite = session.main.replace(".gidlp", ".test");
    session.client.open(&session.main, &format!("{MAIN}satz -> satz, satz\nsatz -> \"a\""));
    let slow = (0..20_000).map(|number| format!("{} # {number}\n", "a ".repeat(14)));
    session.client.open(&suite, &String::from_iter(slow));
    let so_far = loop {
        let params = session.client.receive()["params"].take();
        if params["uri"] == suite {
            break params["diagnostics"].as_array().unwrap().last().unwrap().clone();
        }
    };
    assert_eq!((&so_far["code"], &so_far["severity"]), (&json!("unchecked-test"), &json!(3)));
    assert!(session.ask("hover", 2, 0, json!({}))["result"].is_object());
    session.end();
}
