//! Reads messages, and goes on after a malformed one. The reader of lsp-server would stop there.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

pub(super) enum Incoming {
    Message(Message),
    /// The error to answer with.
    Malformed(Value),
    /// A response to one of the server's own requests. It is ignored, since the server needs none
    /// of them.
    Response,
    /// The end of the input.
    End,
}

/// The next message, unless the input has ended.
pub(super) fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let (mut length, mut line) = (None, Vec::new());
    let length = loop {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // If the last message gave too short a length, the rest of its body stands before this
        // header.
        match (header.rsplit_once("content-length:"), length) {
            (Some((_, number)), _) => length = number.trim().parse::<u64>().ok(),
            (None, Some(length)) if header.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(decode(&body))
}

fn decode(body: &[u8]) -> Incoming {
    let refuse = |id: Option<Value>, code: ErrorCode, message: String| {
        let id = id.filter(|id| id.is_number() || id.is_string());
        let error = json!({ "code": code as i32, "message": message });
        Incoming::Malformed(json!({ "jsonrpc": "2.0", "id": id, "error": error }))
    };
    let value: Value = match serde_json::from_slice(body) {
        Ok(value) => value,
        Err(error) => return refuse(None, ErrorCode::ParseError, error.to_string()),
    };
    if value.get("method").is_none() && value.get("result").or(value.get("error")).is_some() {
        return Incoming::Response;
    }
    let id = value.get("id").filter(|id| !id.is_null()).cloned();
    match serde_json::from_value(value) {
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => {
            Incoming::Message(message)
        }
        _ => refuse(id, ErrorCode::InvalidRequest, "this is not a request".to_owned()),
    }
}

/// Writes an answer that lsp-server has no type for, since its id may be `null`.
pub(super) fn write(answer: &Value, output: &mut impl Write) -> io::Result<()> {
    let body = answer.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
