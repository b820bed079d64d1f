//! Trees as JSON.
//!
//! Nodes, domains and values are flat lists that point into each other by index. So a reader needs
//! no stack for a deep tree, and what is shared is written once.

use serde::{Serialize, Serializer};

use crate::base::diagnostic::LineIndex;
use crate::base::source::Location;
use crate::grammar::model::{Model, Writer};
use crate::parse::tree::notation::{NotationToken, Tags, grammar_text};
use crate::parse::tree::{ParseTree, Pieces, TreeNodeKind, ValueId};
use crate::parse::words::By;

/// Written out as text, a category with much sharing can be exponentially long. One with more
/// values than this is abbreviated there, and is complete only in `values`.
const MAX_VALUES_IN_TEXT: usize = 2000;

#[derive(Serialize)]
pub(crate) struct TreeJson<'t> {
    discbracket: String,
    log_weight: f64,
    meaning: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    broken_preferences: Vec<PreferenceJson<'t>>,
    nodes: Vec<NodeJson<'t>>,
    domains: Vec<DomainJson<'t>>,
    values: Vec<ValueJson<'t>>,
}

#[derive(Serialize)]
struct NodeJson<'t> {
    id: usize,
    name: &'t str,
    category: String,
    value: ValueId,
    r#yield: Vec<usize>,
    children: Vec<usize>,
    domain: usize,
    kind: &'static str,
    rule: Option<String>,
    /// A node that comes from the tag of tagged input has no source.
    source: Option<SourceJson<'t>>,
    /// A word that has a gloss has both: `house-PL` and `ev-ler`.
    #[serde(skip_serializing_if = "Option::is_none")]
    gloss: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    segmented: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pieces: Vec<PieceJson<'t>>,
}

/// A piece of a word, in preorder.
#[derive(Serialize)]
struct PieceJson<'t> {
    text: String,
    /// Letters that a word rule quotes have no category, rule or source.
    category: Option<String>,
    value: Option<ValueId>,
    /// The piece that it is part of, unless that is the whole word.
    parent: Option<usize>,
    kind: &'static str,
    rule: Option<String>,
    source: Option<SourceJson<'t>>,
}

#[derive(Serialize)]
struct PreferenceJson<'t> {
    message: String,
    factor: f64,
    words: Vec<&'t [usize]>,
    source: SourceJson<'t>,
}

#[derive(Serialize)]
struct DomainJson<'t> {
    id: usize,
    name: &'t str,
    category: String,
    value: ValueId,
    r#yield: Vec<usize>,
    parent: Option<usize>,
    source: SourceJson<'t>,
}

#[derive(Serialize)]
struct ValueJson<'t> {
    r#type: Option<&'t str>,
    #[serde(serialize_with = "as_object")]
    features: Vec<(&'t str, ValueId)>,
}

#[derive(Serialize)]
struct SourceJson<'t> {
    file: &'t str,
    line: usize,
}

fn as_object<S: Serializer>(pairs: &[(&str, ValueId)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}

/// The JSON of `tree`, which is a parse under `model`. `lines` gives the lines of its rules.
pub(crate) fn tree<'t>(
    tree: &'t ParseTree,
    meaning: Option<String>,
    model: &Model,
    lines: &LineIndex<'t>,
) -> TreeJson<'t> {
    let is_node = |node: &usize| tree.nodes[*node].category.is_some();
    let mut ids = vec![0; tree.nodes.len()];
    (0..tree.nodes.len()).filter(is_node).enumerate().for_each(|(id, node)| ids[node] = id);
    let (writer, sources) = (Writer::new(&model.vocabulary), lines.sources);
    let source =
        |at: Location| SourceJson { file: &sources.file(at.file).name, line: lines.start(at).0 };

    let nodes = tree.nodes.iter().enumerate().filter_map(|(index, node)| {
        let (kind, rule, at) = match node.kind {
            TreeNodeKind::Rule(n) => {
                ("rule", Some(writer.rule(&model.rules[n])), Some(model.rules[n].at.0))
            }
            TreeNodeKind::Entry(n) => license(By::Entry(n as u32), model),
            TreeNodeKind::Reading(n) => license(tree.readings[n].reading.by(), model),
            TreeNodeKind::Domain(at) => ("domain", None, Some(at)),
            TreeNodeKind::Fragments => ("fragments", None, None),
            TreeNodeKind::Word(_) | TreeNodeKind::Added => return None,
        };
        let glossed = crate::parse::glosses::of_node(tree, index, model).filter(|it| it.has_gloss);
        let (gloss, segmented) = glossed.map(|it| (it.gloss, it.segmented)).unzip();
        Some(NodeJson {
            gloss,
            segmented,
            id: ids[index],
            name: tree.name(index),
            category: category(tree, node.category?),
            value: node.category?,
            r#yield: tree.positions(index),
            children: tree.daughters(index).filter(is_node).map(|n| ids[n]).collect(),
            domain: node.domain,
            kind,
            rule,
            source: at.map(source),
            pieces: match node.kind {
                TreeNodeKind::Reading(n) => pieces(tree, &tree.readings[n], model, source),
                _ => Vec::new(),
            },
        })
    });
    let domains = tree.domains.iter().enumerate().map(|(id, domain)| DomainJson {
        id,
        name: tree.values.name(domain.category),
        category: category(tree, domain.category),
        value: domain.category,
        r#yield: domain.words.clone().collect(),
        parent: domain.around,
        source: source(domain.at),
    });
    let values = (0..tree.values.len()).map(|id| ValueJson {
        r#type: tree.values.type_name(id),
        features: tree.values.features(id).collect(),
    });
    let broken = tree.account.violations.iter().map(|breach| PreferenceJson {
        message: super::weight::preference(&breach.fault, &tree.words),
        factor: breach.factor.get(),
        words: breach.fault.sides(),
        source: source(breach.at),
    });
    TreeJson {
        discbracket: tree.to_string(),
        log_weight: tree.account.cost.log_weight(),
        meaning,
        broken_preferences: broken.collect(),
        nodes: nodes.collect(),
        domains: domains.collect(),
        values: values.collect(),
    }
}

/// The kind, the text and the place of the statement that licenses a word or a piece.
fn license(by: By, model: &Model) -> (&'static str, Option<String>, Option<Location>) {
    (by.kind(), by.text(model), by.statement(model).map(|statement| statement.at.0))
}

fn pieces<'t>(
    tree: &'t ParseTree,
    word: &Pieces,
    model: &Model,
    source: impl Fn(Location) -> SourceJson<'t>,
) -> Vec<PieceJson<'t>> {
    let text = word.text(&tree.words);
    let pieces = word.reading.pieces.iter().zip(&word.categories).skip(1);
    let pieces = pieces.map(|(piece, &value)| {
        let (kind, rule, at) = license(piece.by, model);
        let value = (piece.by != By::Quoted).then_some(value);
        PieceJson {
            text: text[piece.letters.clone()].to_owned(),
            category: value.map(|value| category(tree, value)),
            value,
            parent: piece.mother.and_then(|(mother, _)| mother.checked_sub(1)),
            kind,
            rule,
            source: at.map(&source),
        }
    });
    pieces.collect()
}

fn category(tree: &ParseTree, value: ValueId) -> String {
    match Tags::within(&tree.values, &[value], MAX_VALUES_IN_TEXT) {
        Some(mut tags) => grammar_text(&tags.tokens(value)),
        None => grammar_text(&[NotationToken::Atom(tree.values.type_name(value))]) + "[…]",
    }
}
