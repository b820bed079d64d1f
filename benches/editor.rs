//! The time from an edit to its diagnostics, through the real language server.
//!
//! `GIDLP_BENCH_GRAMMAR=FILE` takes that grammar in place of a generated one of ATIS's size.

#[path = "../tests/it/lsp_client.rs"]
mod lsp_client;
mod support;

use std::path::PathBuf;

use criterion::Criterion;
use lsp_client::Client;
use serde_json::{Value, json};

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = std::env::var_os("GIDLP_BENCH_GRAMMAR").map(PathBuf::from).unwrap_or_else(|| {
        let path = folder.path().join("generated.gidlp");
        std::fs::write(&path, support::context_free(4600)).unwrap();
        path
    });
    let uri = lsp_client::file_uri(&path.canonicalize().unwrap());
    let mut client = Client::start(&[]);
    client.request("initialize", json!({ "capabilities": {} }));
    client.open(&uri, &std::fs::read_to_string(path).unwrap());

    // The edits put in a rule with a misspelt daughter, and take it out again.
    let (mut criterion, mut version) = (Criterion::default().configure_from_args(), 1);
    criterion.bench_function("diagnostics after an edit", |bencher| {
        bencher.iter(|| {
            version += 1;
            let (lines, text) = if version % 2 == 0 { (0, "added -> mispelt\n") } else { (1, "") };
            let [start, end] = [0, lines].map(|line| json!({ "line": line, "character": 0 }));
            client.change(
                &uri,
                version,
                json!({ "range": { "start": start, "end": end }, "text": text }),
            );
            while client.receive()["params"]["version"] != version {}
        });
    });
    criterion.final_summary();
    client.request("shutdown", Value::Null);
    assert_eq!(client.exit(), Some(0));
}
