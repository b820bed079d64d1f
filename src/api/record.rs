//! What came of a sentence, as one line of JSON.

use std::cell::OnceCell;
use std::io;

use serde::{Serialize, Serializer};

use super::choices;
use super::forest::ParserRun;
use crate::base::diagnostic::LineIndex;
use crate::render::json;
use crate::{Forest, Meaning, OutputOptions, Tree};

#[derive(Serialize)]
struct SentenceJson<'a> {
    sentence: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    line: Option<usize>,
    words: Vec<&'a str>,
    count: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pruned: bool,
    unknown_words: Vec<&'a str>,
    trees: LazyTrees<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    choices: Option<Vec<choices::ChoiceJson>>,
    stats: StatsJson,
    #[serde(skip_serializing_if = "Option::is_none")]
    why: Option<WhyJson<'a>>,
}

#[derive(Serialize)]
struct StatsJson {
    active_edges: u64,
    passive_edges: u64,
    attempts: u64,
}

#[derive(Serialize)]
struct WhyJson<'a> {
    message: &'a str,
    words: &'a [usize],
}

/// The trees of a record. Each is unpacked only when it is written, since there may be very many.
struct LazyTrees<'a> {
    forest: Option<&'a Forest<'a>>,
    options: &'a OutputOptions,
    /// The first limit that a tree or its meaning has met.
    limit: OnceCell<io::Error>,
}

impl Serialize for LazyTrees<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let trees = self.forest.into_iter().flat_map(Forest::try_trees);
        let fragments =
            self.forest.filter(|_| self.options.fragments).and_then(|it| it.fragments()?.ok());
        let trees = trees.chain(fragments.map(|fragments| Ok(fragments.tree().clone())));
        let most = if self.options.ambiguity { 0 } else { self.options.max_trees };
        let trees = trees.take(most).map_while(|tree| match tree {
            Ok(tree) => {
                let meaning = tree.meaning();
                if let Some(error) = meaning.as_ref().err().filter(|error| error.is_limit()) {
                    self.limit.get_or_init(|| io::Error::other(error.clone()));
                }
                Some(TreeWithMeaning(
                    if self.options.domains { tree.domains() } else { tree },
                    meaning.ok(),
                ))
            }
            Err(error) => self.limit.set(io::Error::other(error)).ok().and(None),
        });
        serializer.collect_seq(trees)
    }
}

struct TreeWithMeaning<T>(T, Option<Meaning>);

impl<T: std::borrow::Borrow<Tree>> Serialize for TreeWithMeaning<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Tree { inner, grammar, .. } = self.0.borrow();
        let lines = LineIndex::new(grammar.sources());
        let meaning = self.1.as_ref().map(Meaning::to_string);
        json::tree(inner, meaning, &grammar.analysed().model, &lines).serialize(serializer)
    }
}

/// One tree as a line of JSON.
pub(super) fn json_line(tree: &Tree) -> String {
    serde_json::to_string(&TreeWithMeaning(tree, tree.meaning().ok()))
        .expect("every key is a string")
        + "\n"
}

/// Writes the line for a run. There is no `forest` if the parser stopped at a limit.
pub(super) fn write(
    ParserRun { words, stats, settings, .. }: &ParserRun,
    forest: Option<&Forest<'_>>,
    out: &mut dyn io::Write,
    options: &OutputOptions,
) -> io::Result<()> {
    let why = forest.filter(|_| options.why).and_then(Forest::why);
    let record = SentenceJson {
        sentence: words.sentence().text().trim(),
        line: words.sentence().line(),
        words: words.iter().collect(),
        count: forest.map_or_else(|| "limit".to_owned(), |forest| forest.count().to_string()),
        pruned: settings.prune,
        unknown_words: words.unknown().collect(),
        trees: LazyTrees { forest, options, limit: OnceCell::new() },
        choices: forest
            .filter(|_| options.ambiguity)
            .map(|it| it.choices().into_iter().map(choices::ChoiceJson::of).collect()),
        stats: StatsJson {
            active_edges: stats.active_edges(),
            passive_edges: stats.passive_edges(),
            attempts: stats.attempts(),
        },
        why: why.as_ref().map(|why| WhyJson { message: why.message(), words: why.words() }),
    };
    serde_json::to_writer(&mut *out, &record)?;
    out.write_all(b"\n")?;
    record.trees.limit.into_inner().map_or(Ok(()), Err)
}
