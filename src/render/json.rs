//! Trees as JSON.
//!
//! Nodes, domains and values are flat lists that point into each other by index. So a reader needs
//! no stack for a deep tree, and what is shared is written once.

use serde::{Serialize, Serializer};

use crate::base::diagnostic::LineIndex;
use crate::base::source::Location;
use crate::grammar::model::{Model, Writer};
use crate::parse::tree::notation::{Tags, Token, grammar_text};
use crate::parse::tree::{Kind, Tree, ValueId};

/// A category of more values than this is cut short as text, and is whole only in `values`.
const MAX_VALUES_IN_TEXT: usize = 2000;

#[derive(Serialize)]
pub(crate) struct Json<'t> {
    discbracket: String,
    nodes: Vec<Node<'t>>,
    domains: Vec<Domain<'t>>,
    values: Vec<Value<'t>>,
}

#[derive(Serialize)]
struct Node<'t> {
    id: usize,
    name: &'t str,
    category: String,
    value: ValueId,
    r#yield: Vec<usize>,
    children: Vec<usize>,
    domain: usize,
    kind: &'static str,
    rule: Option<String>,
    source: Source<'t>,
}

#[derive(Serialize)]
struct Domain<'t> {
    id: usize,
    name: &'t str,
    category: String,
    value: ValueId,
    r#yield: Vec<usize>,
    parent: Option<usize>,
    source: Source<'t>,
}

#[derive(Serialize)]
struct Value<'t> {
    r#type: Option<&'t str>,
    #[serde(serialize_with = "as_object")]
    features: Vec<(&'t str, ValueId)>,
}

#[derive(Serialize)]
struct Source<'t> {
    file: &'t str,
    line: usize,
}

fn as_object<S: Serializer>(pairs: &[(&str, ValueId)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}

/// `tree`, which is one of `model`, with the places of its rules in `lines`.
pub(crate) fn tree<'t>(tree: &'t Tree, model: &Model, lines: &LineIndex<'t>) -> Json<'t> {
    let is_node = |node: &usize| tree.nodes[*node].category.is_some();
    let mut ids = vec![0; tree.nodes.len()];
    (0..tree.nodes.len()).filter(is_node).enumerate().for_each(|(id, node)| ids[node] = id);
    let (writer, sources) = (Writer::new(&model.vocabulary), lines.sources);
    let source =
        |at: Location| Source { file: &sources.file(at.file).name, line: lines.start(at).0 };

    let nodes = tree.nodes.iter().enumerate().filter_map(|(index, node)| {
        let (kind, rule, at) = match node.kind {
            Kind::Rule(n) => ("rule", Some(writer.rule(&model.rules[n])), model.rules[n].at.0),
            Kind::Entry(n) => {
                ("entry", Some(writer.entry(&model.entries[n])), model.entries[n].at.0)
            }
            Kind::Domain(at) => ("domain", None, at),
            Kind::Word(_) => return None,
        };
        Some(Node {
            id: ids[index],
            name: tree.name(index),
            category: category(tree, node.category?),
            value: node.category?,
            r#yield: tree.positions(index),
            children: tree.daughters(index).filter(is_node).map(|n| ids[n]).collect(),
            domain: node.domain,
            kind,
            rule,
            source: source(at),
        })
    });
    let domains = tree.domains.iter().enumerate().map(|(id, domain)| Domain {
        id,
        name: tree.values.name(domain.category),
        category: category(tree, domain.category),
        value: domain.category,
        r#yield: domain.words.clone().collect(),
        parent: domain.around,
        source: source(domain.at),
    });
    let values = (0..tree.values.len()).map(|id| Value {
        r#type: tree.values.type_name(id),
        features: tree.values.features(id).collect(),
    });
    Json {
        discbracket: tree.to_string(),
        nodes: nodes.collect(),
        domains: domains.collect(),
        values: values.collect(),
    }
}

fn category(tree: &Tree, value: ValueId) -> String {
    match Tags::within(&tree.values, &[value], MAX_VALUES_IN_TEXT) {
        Some(mut tags) => grammar_text(&tags.tokens(value)),
        None => grammar_text(&[Token::Atom(tree.values.type_name(value))]) + "[…]",
    }
}
