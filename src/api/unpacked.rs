//! A parse whose categories and domains are worked out when they are first asked for.

use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use crate::Grammar;
use crate::parse::forest::Derivation;
use crate::parse::tables::Cost;
use crate::parse::tree::ParseTree;

/// A parse whose tree is built when it is first needed. Its weight, and usually its `discbracket`
/// text, can be had from the derivation alone, which is much cheaper.
#[derive(Clone)]
pub(crate) struct Unpacked {
    pub cost: Cost,
    /// What the tree is built from. It is `None` if the tree was there from the start.
    source: Option<(Derivation, Grammar, Arc<[String]>)>,
    tree: OnceLock<ParseTree>,
}

impl Unpacked {
    /// A parse of `words`, for which the forest has found this `cost`.
    pub fn new(
        derivation: Derivation,
        cost: Cost,
        grammar: &Grammar,
        words: &Arc<[String]>,
    ) -> Self {
        let source = Some((derivation, grammar.clone(), Arc::clone(words)));
        let parse = Self { cost, source, tree: OnceLock::new() };
        debug_assert_eq!(parse.account.cost, cost, "{parse} pays what the chart found");
        debug_assert_eq!(parse.to_string(), parse.deref().to_string());
        parse
    }

    /// About how many nodes and values it has.
    pub fn size(&self) -> usize {
        let built = self.tree.get().map(|tree| tree.nodes.len() + tree.values.len());
        built.or(self.source.as_ref().map(|source| source.0.nodes.len())).unwrap_or_default()
    }
}

impl From<ParseTree> for Unpacked {
    fn from(tree: ParseTree) -> Self {
        Self { cost: tree.account.cost, source: None, tree: tree.into() }
    }
}

impl Deref for Unpacked {
    type Target = ParseTree;

    fn deref(&self) -> &ParseTree {
        self.tree.get_or_init(|| {
            let (derivation, grammar, words) = self.source.as_ref().expect("it has no tree yet");
            ParseTree::weighed(
                derivation,
                grammar.analysed(),
                words.to_vec(),
                grammar.program().weights(),
            )
        })
    }
}

impl fmt::Display for Unpacked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source = self.source.as_ref();
        match source
            .and_then(|(parse, grammar, words)| parse.discbracket(grammar.analysed(), words))
        {
            Some(text) => f.write_str(&text),
            None => self.deref().fmt(f),
        }
    }
}
