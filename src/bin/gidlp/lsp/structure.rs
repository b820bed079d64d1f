//! The requests about a whole document: its outline and its semantic tokens.

use gen_lsp_types::{self as lsp, SymbolKind as Kind};
use gidlp::{Highlight, OutlineItem, OutlineKind};
use serde_json::{Value, json};

use super::documents::Session;
use super::positions::{lines, path_of};

/// The protocol's type of token for each highlight. All are standard ones, so every theme has a
/// colour for them.
pub(super) const TOKEN_TYPES: [(Highlight, &str); 11] = [
    (Highlight::Comment, "comment"),
    (Highlight::String, "string"),
    (Highlight::Pattern, "regexp"),
    (Highlight::Keyword, "keyword"),
    (Highlight::Operator, "operator"),
    (Highlight::Number, "number"),
    (Highlight::Variable, "variable"),
    (Highlight::Feature, "property"),
    (Highlight::Value, "enumMember"),
    (Highlight::Category, "type"),
    (Highlight::Constant, "function"),
];

/// The tokens of a document, or only those on the lines of `range`.
pub(super) fn tokens(
    session: &Session,
    uri: &lsp::Uri,
    range: Option<lsp::Range>,
) -> Option<Value> {
    let (text, units) = (session.text(uri)?, session.capabilities.units);
    let mut highlights = gidlp::highlight(path_of(uri), &text).into_iter().peekable();
    // The position of a token is given as its distance from that of the token before it.
    let (mut data, mut last, mut line_start) = (Vec::new(), lsp::Position::default(), 0);
    for (own, line) in lines(&text).zip(0..) {
        let (mut done, mut character) = (line_start, 0);
        line_start += own.len();
        let is_wanted = range.is_none_or(|it| (it.start.line..=it.end.line).contains(&line));
        while let Some((at, kind)) = highlights.next_if(|(at, _)| at.start < line_start) {
            character += units.length(&text[done..at.start]);
            done = at.start;
            if let Some(index) =
                TOKEN_TYPES.iter().position(|it| it.0 == kind).filter(|_| is_wanted)
            {
                let across = if line == last.line { character - last.character } else { character };
                data.extend([line - last.line, across, units.length(&text[at]), index as u32, 0]);
                last = lsp::Position { line, character };
            }
        }
    }
    Some(json!({ "data": data }))
}

/// The outline as a tree, or as a flat list for a client that takes no tree.
pub(super) fn outline(session: &mut Session, uri: &lsp::Uri) -> Vec<Value> {
    let path = session.asked_about(uri);
    let symbols = session.workspace.outline(path);
    if session.capabilities.nested_symbols {
        return symbols.iter().map(|symbol| nested(session, symbol)).collect();
    }
    let flat = |symbol: &OutlineItem, container: Option<&str>| {
        let location = json!({ "uri": uri, "range": session.range(symbol.place()) });
        let mut flat = json!({ "name": symbol.name(), "kind": kind(symbol), "location": location });
        if let Some(container) = container {
            flat["containerName"] = container.into();
        }
        flat
    };
    let each = symbols.iter().flat_map(|symbol| {
        let children = symbol.children().iter().map(|child| flat(child, Some(symbol.name())));
        [flat(symbol, None)].into_iter().chain(children)
    });
    each.collect()
}

fn nested(session: &Session, symbol: &OutlineItem) -> Value {
    json!({
        "name": symbol.name(),
        "detail": symbol.detail(),
        "kind": kind(symbol),
        "range": session.range(symbol.place()),
        "selectionRange": session.range(symbol.name_place()),
        "children": Vec::from_iter(symbol.children().iter().map(|child| nested(session, child))),
    })
}

/// These are among the kinds that every client knows.
fn kind(symbol: &OutlineItem) -> Kind {
    match symbol.kind() {
        OutlineKind::Rule => Kind::Function,
        OutlineKind::Entry => Kind::String,
        OutlineKind::Type => Kind::Class,
        OutlineKind::Constraint => Kind::Boolean,
        OutlineKind::File => Kind::File,
        _ => Kind::Property,
    }
}
