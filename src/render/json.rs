//! Trees as JSON.
//!
//! Nodes, domains and values are flat lists that point into each other by index. So a reader needs
//! no stack for a deep tree, and what is shared is written once.

use serde_json::{Map, Value, json};

use crate::base::diagnostic::LineIndex;
use crate::base::source::Location;
use crate::grammar::model::{Model, Writer};
use crate::parse::tree::notation::{Tags, Token, grammar_text};
use crate::parse::tree::{Kind, Tree, ValueId};

/// A category of more values than this is cut short as text, and is whole only in `values`.
const MAX_VALUES_IN_TEXT: usize = 2000;

/// `tree`, which is one of `model`, with the places of its rules in `lines`.
pub(crate) fn tree(tree: &Tree, model: &Model, lines: &LineIndex<'_>) -> Value {
    let is_node = |node: &usize| tree.nodes[*node].category.is_some();
    let mut ids = vec![0; tree.nodes.len()];
    (0..tree.nodes.len()).filter(is_node).enumerate().for_each(|(id, node)| ids[node] = id);
    let writer = Writer::new(&model.vocabulary);
    let source = |at: Location| json!({ "file": lines.sources.file(at.file).name, "line": lines.start(at).0 });

    let nodes = tree.nodes.iter().enumerate().filter_map(|(index, node)| {
        let (kind, rule, at) = match node.kind {
            Kind::Rule(n) => ("rule", Some(writer.rule(&model.rules[n])), model.rules[n].at.0),
            Kind::Entry(n) => {
                ("entry", Some(writer.entry(&model.entries[n])), model.entries[n].at.0)
            }
            Kind::Domain(at) => ("domain", None, at),
            Kind::Word(_) => return None,
        };
        let children: Vec<_> = tree.daughters(index).filter(is_node).map(|n| ids[n]).collect();
        Some(json!({
            "id": ids[index],
            "name": tree.name(index),
            "category": category(tree, node.category?),
            "value": node.category,
            "yield": tree.positions(index),
            "children": children,
            "domain": node.domain,
            "kind": kind,
            "rule": rule,
            "source": source(at),
        }))
    });
    let domains = tree.domains.iter().enumerate().map(|(id, domain)| {
        json!({
            "id": id,
            "name": tree.values.name(domain.category),
            "category": category(tree, domain.category),
            "value": domain.category,
            "yield": domain.words.clone().collect::<Vec<_>>(),
            "parent": domain.around,
            "source": source(domain.at),
        })
    });
    let values = (0..tree.values.len()).map(|id| {
        let features =
            tree.values.features(id).map(|(name, value)| (name.to_owned(), value.into()));
        json!({ "type": tree.values.type_name(id), "features": features.collect::<Map<_, _>>() })
    });
    let parts = [
        ("discbracket", tree.to_string().into()),
        ("nodes", nodes.collect()),
        ("domains", domains.collect()),
        ("values", values.collect()),
    ];
    Value::Object(parts.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
}

fn category(tree: &Tree, value: ValueId) -> String {
    match Tags::within(&tree.values, &[value], MAX_VALUES_IN_TEXT) {
        Some(mut tags) => grammar_text(&tags.tokens(value)),
        None => grammar_text(&[Token::Atom(tree.values.type_name(value))]) + "[…]",
    }
}
