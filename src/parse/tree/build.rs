//! Builds the tree of a derivation.

use super::domains::{self, ResolvedParse, Stretch, join};
use super::values::Copier;
use super::{ParseTree, Pieces, TreeNodeKind, Vertex, cuts, resolve, weigh};
use crate::compile::analysis::Analysed;
use crate::grammar::features::FeatureWorkspace;
use crate::grammar::model::{Hidden, Rule};
use crate::parse::forest::{Application, Derivation, License};
use crate::parse::tables::Weights;

impl ParseTree {
    /// The tree of a parse of `words`, with no regard to its weight.
    pub(crate) fn typed(derivation: &Derivation, grammar: &Analysed, words: Vec<String>) -> Self {
        Self::weighed(derivation, grammar, words, None)
    }

    /// The tree of a parse of `words`. With `weights`, it also has its cost and the preferences
    /// that it breaks.
    pub(crate) fn weighed(
        derivation: &Derivation,
        grammar: &Analysed,
        words: Vec<String>,
        weights: Option<&Weights>,
    ) -> Self {
        let model = &grammar.model;
        let mut workspace = FeatureWorkspace::new(&grammar.signature);
        let resolved = resolve(derivation, model, &mut workspace).expect("a parse unifies");
        cuts::take(derivation.cut, derivation, model, &resolved, &mut workspace, weights);
        let extents = extents(derivation);
        let parse = ResolvedParse { derivation, model, resolved: &resolved, extents: &extents };
        let mut copier = Copier::default();
        let (places, hidden) = (places(&parse), hidden(&parse, &workspace));

        // Each draft is paired with the node of the derivation that it comes from.
        let (mut drafts, mut word_drafts) = (Vec::new(), Vec::new());
        let (mut readings, mut pieces) = (Vec::new(), resolved.pieces.iter().rev());
        let mut indices = Vec::with_capacity(derivation.nodes.len());
        let word = |at, mother| Vertex::new(TreeNodeKind::Word(at), None, mother, 2 * at + 1);
        for (node, application) in derivation.nodes.iter().enumerate() {
            let mother = application.mother.map(|(mother, _)| indices[mother]);
            indices.push(mother.filter(|_| hidden[node]).unwrap_or(drafts.len()));
            let (kind, positions) = match application.license.clone() {
                _ if hidden[node] => continue,
                _ if node == 0 && derivation.is_fragments() => {
                    (Some(TreeNodeKind::Fragments), 0..0)
                }
                License::Rule(rule) => (Some(TreeNodeKind::Rule(rule)), 0..0),
                License::Entry(entry, positions) => (Some(TreeNodeKind::Entry(entry)), positions),
                License::Words(positions) => (None, positions),
                License::Word(reading, positions) => {
                    let (_, nodes) = pieces.next().expect("each reading has been resolved");
                    readings.push(Pieces::new(
                        positions.clone(),
                        *reading,
                        nodes,
                        &workspace,
                        &mut copier,
                    ));
                    (Some(TreeNodeKind::Reading(readings.len() - 1)), positions)
                }
            };
            let above_words = if kind.is_some() { Some(drafts.len()) } else { mother };
            if let Some(kind) = kind {
                let category = copier.id(&workspace, resolved.categories[node]);
                drafts.push((node, Vertex::new(kind, Some(category), mother, places[node])));
            }
            word_drafts.extend(positions.map(|position| (node, word(position, above_words))));
        }

        let (domains, around) = domains::find(&parse, &hidden, &mut workspace, &mut copier);
        let drafts = drafts.into_iter().chain(word_drafts);
        let drafts: Vec<_> = drafts
            .map(|(node, draft)| Vertex {
                domain: around[node],
                origin: draft.category.and(Some(node)),
                ..draft
            })
            .collect();
        let mut values = copier.finish(&workspace, &model.vocabulary);
        if derivation.is_fragments() {
            values.rename(domains[0].category, "fragments");
        }
        let account = weights
            .map(|weights| weigh::account(derivation, model, &resolved, &mut workspace, weights));
        Self {
            readings,
            account: account.unwrap_or_default(),
            ..Self::arrange(words, &drafts, domains, values, derivation.clone().into())
        }
    }
}

/// For each node, whether `hide` leaves it out. It hides phrases and empty entries, but never the
/// root or the node over a word.
fn hidden(
    ResolvedParse { derivation, model, resolved, .. }: &ResolvedParse<'_>,
    workspace: &FeatureWorkspace<'_>,
) -> Vec<bool> {
    let is_hidden = |(node, &category): (&Application, _)| {
        let is_below =
            |own: &Hidden| workspace.types.is_subtype(workspace.type_of(category), own.id);
        node.license.positions().is_none_or(|words| words.is_empty())
            && node.mother.is_some()
            && model.hidden.iter().any(is_below)
    };
    derivation.nodes.iter().zip(&resolved.categories).map(is_hidden).collect()
}

fn extents(derivation: &Derivation) -> Vec<Stretch> {
    let mut extents = vec![None; derivation.nodes.len()];
    for (node, application) in derivation.nodes.iter().enumerate().rev() {
        if let Some(words) = application.license.positions() {
            extents[node] = Some(words).filter(|words| !words.is_empty());
        }
        if let Some((mother, _)) = application.mother {
            extents[mother] = join(extents[mother].take(), extents[node].clone());
        }
    }
    extents
}

/// The [`Vertex::place`] of each node.
fn places(parse: &ResolvedParse<'_>) -> Vec<usize> {
    let of_words = |extent: &Stretch| extent.as_ref().map_or(0, |words| 2 * words.start + 1);
    let mut places: Vec<_> = parse.extents.iter().map(of_words).collect();
    for (node, application) in parse.derivation.nodes.iter().enumerate() {
        let License::Rule(rule) = application.license else { continue };
        let daughters = &parse.resolved.daughters[node];
        let is_empty = |&&(child, _): &&(usize, u8)| parse.extents[child].is_none();
        if !daughters.iter().any(|daughter| is_empty(&daughter)) {
            continue;
        }
        let rule = &parse.model.rules[rule];
        let tokens = parse.token_extents(node, rule);
        for &(child, token) in daughters.iter().filter(is_empty) {
            places[child] = empty_place(rule, token, &tokens).unwrap_or(places[node]);
        }
    }
    places
}

/// Where a daughter without words is shown. It goes beside a sister that an order constraint
/// relates it to, or else beside the nearest sister in the rule that has words.
fn empty_place(rule: &Rule, token: u8, tokens: &[Stretch]) -> Option<usize> {
    let pairs = || rule.constraints.iter().filter_map(|constraint| constraint.tokens());
    let words = |other: u8| tokens[usize::from(other)].as_ref();
    let after = pairs().filter(|pair| pair.1 == token).filter_map(|pair| words(pair.0));
    let before = pairs().filter(|pair| pair.0 == token).filter_map(|pair| words(pair.1));
    let (earlier, later) = tokens.split_at(usize::from(token));
    let position = (after.map(|words| words.end).max())
        .or_else(|| before.map(|words| words.start).min())
        .or_else(|| earlier.iter().flatten().next_back().map(|words| words.end))
        .or_else(|| later.iter().flatten().next().map(|words| words.start));
    position.map(|position| 2 * position)
}
