//! Trees in each output format.

use std::borrow::Cow;
use std::fmt;

use unicode_normalization::UnicodeNormalization;

use crate::Tree;
use crate::base::diagnostic::LineIndex;
use crate::grammar::model::Model;
use crate::parse::tree::notation::Tags;
use crate::parse::{glosses, tree};
use crate::render::interlinear;
use crate::render::terminal::{self, Screen};
use crate::render::{self, DotGraph, Export, Latex, Svg, Unwritable, weight};

/// The most pieces of words in one picture. Its area may grow with the square of their number.
const MOST_PIECES: usize = 4096;

/// A way to write trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// Drawn in the terminal, with crossing branches
    #[default]
    Tree,
    /// One object a line for each sentence
    Json,
    /// One tree a line, in disco-dop's brackets
    Discbracket,
    /// The NEGRA export format
    Export,
    /// One picture, with domains outlined
    Svg,
    /// One LaTeX document, with a TikZ picture for each tree
    Latex,
    /// One Graphviz graph
    Dot,
    /// One term a line
    Meaning,
    /// Interlinear glosses
    Igt,
    /// One LaTeX document, with interlinear glosses for the package gb4e
    Gb4e,
    /// CoNLL-U, with the heads and relations of the best tree
    Conllu,
}

impl Format {
    /// Whether trees in this format need a [`Document`] to stand together in one file.
    pub fn is_document(self) -> bool {
        matches!(self, Self::Gb4e | Self::Export | Self::Svg | Self::Latex | Self::Dot)
    }

    fn is_picture(self) -> bool {
        matches!(self, Self::Tree | Self::Svg | Self::Latex | Self::Dot)
    }
}

/// What is shown of a parse. A format ignores the options that it has no use for.
#[derive(Clone, Debug)]
#[must_use]
pub struct OutputOptions {
    screen: Screen,
    pub(super) max_trees: usize,
    pub(super) domains: bool,
    pub(super) why: bool,
    meanings: bool,
    show: Option<Vec<String>>,
    pieces: bool,
    node_ids: bool,
    preterminals: bool,
    pub(super) fragments: bool,
    pub(super) ambiguity: bool,
}

impl Default for OutputOptions {
    fn default() -> Self {
        Self {
            screen: Screen::default(),
            max_trees: 10,
            domains: false,
            why: false,
            meanings: false,
            show: None,
            pieces: false,
            node_ids: false,
            preterminals: false,
            fragments: false,
            ambiguity: false,
        }
    }
}

impl OutputOptions {
    /// No colour, any width, and constituent trees.
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn has_color(&self) -> bool {
        self.screen.color
    }

    /// Colours a terminal picture with ANSI escapes.
    pub fn color(mut self, color: bool) -> Self {
        self.screen.color = color;
        self
    }

    /// Cuts a terminal picture into strips if it is wider than this many columns.
    pub fn width(mut self, columns: usize) -> Self {
        self.screen.width = Some(columns);
        self
    }

    /// Shows the tree of word order domains in place of the constituent tree.
    pub fn domains(mut self, domains: bool) -> Self {
        self.domains = domains;
        self
    }

    /// Shows the meaning of each node in a picture.
    pub fn meanings(mut self, meanings: bool) -> Self {
        self.meanings = meanings;
        self
    }

    /// Shows only these features in a picture, in this order. Each is a path such as `agr.num`, and
    /// the arguments of a term are `1`, `2` and so on. With no path, it shows only the names.
    ///
    /// ```
    /// use gidlp::{Format, OutputOptions};
    ///
    /// let source = "start(n)\nn[case: acc, agr: [num: sg, per: 3]] -> \"rosam\"";
    /// let tree = gidlp::Grammar::from_source("toy", source)?.parse("rosam")?.try_trees().next().unwrap()?;
    /// let options = OutputOptions::new().show(["agr.num", "case", "per"]);
    /// assert!(tree.render(Format::Tree, &options)?.contains("n[agr.num: sg, case: acc]"));
    /// assert_eq!(tree.missing_paths(&options), [("per".into(), Some("agr.per".into()))]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn show(mut self, paths: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut shown = Vec::new();
        for path in paths {
            let path: String = path.as_ref().trim().nfc().collect();
            if !path.is_empty() && !shown.contains(&path) {
                shown.push(path);
            }
        }
        self.show = Some(shown);
        self
    }

    /// Shows in a picture the pieces that word rules cut each word into.
    pub fn pieces(mut self, pieces: bool) -> Self {
        self.pieces = pieces;
        self
    }

    /// Marks the nodes of an SVG, so that a page can tell which one was clicked.
    ///
    /// Each is a group `<g class="node" data-node="ID">`, with the `id` that the node has in the
    /// JSON of the same tree. The group starts with an invisible `<rect class="label">` over its
    /// label. A word has the class `word` and a piece `piece`, with the id of the node above.
    ///
    /// ```
    /// use gidlp::{Format, OutputOptions};
    ///
    /// let source = "start(s)\ns -> n, v\nn -> stem + 's'\nstem -> 'dog'\nv -> 'bark'";
    /// let tree = gidlp::Grammar::from_source("toy", source)?.parse("dogs bark")?.try_trees().next().unwrap()?;
    /// let svg = tree.render(Format::Svg, &OutputOptions::new().node_ids(true).pieces(true))?;
    /// let groups = svg.lines().filter_map(|line| line.strip_prefix("<g class=\"")?.strip_suffix("\">"));
    /// let groups: Vec<_> = groups.map(|it| it.replace("\" data-node=\"", " ")).collect();
    /// assert_eq!(groups, ["node 0", "node 1", "piece 1", "word 1", "word 1", "node 2", "word 2"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node_ids(mut self, node_ids: bool) -> Self {
        self.node_ids = node_ids;
        self
    }

    /// Gives each word a tag of its own in `discbracket` and `export`, as disco-dop needs. A word
    /// that stands in a rule for `s`, or among others in an entry for `s`, gets `s_word`.
    pub fn preterminals(mut self, preterminals: bool) -> Self {
        self.preterminals = preterminals;
        self
    }

    /// Sets the most trees in the JSON of a sentence. The default is 10.
    pub fn max_trees(mut self, trees: usize) -> Self {
        self.max_trees = trees;
        self
    }

    /// Puts the reason for a rejection into the JSON of a sentence.
    pub fn why(mut self, why: bool) -> Self {
        self.why = why;
        self
    }

    /// Gives the JSON of a rejected sentence its [fragments](crate::Forest::fragments) as a tree.
    pub fn fragments(mut self, fragments: bool) -> Self {
        self.fragments = fragments;
        self
    }

    /// Gives the JSON of a sentence its [choices](crate::Forest::choices), in place of trees.
    pub fn ambiguity(mut self, ambiguity: bool) -> Self {
        self.ambiguity = ambiguity;
        self
    }
}

/// See [`Tree::missing_paths`].
pub(super) fn missing_paths(tree: &Tree, options: &OutputOptions) -> Vec<(String, Option<String>)> {
    let Some(paths) = &options.show else { return Vec::new() };
    let tree = if options.domains { &tree.domains() } else { tree };
    let tree = if options.pieces { &tree.inner.with_pieces() } else { &*tree.inner };
    let missing = paths.iter().filter(|path| !tree.has_path(path));
    missing.map(|path| (path.clone(), tree.similar_path(path))).collect()
}

/// The tree that `format` draws or writes, once the options have been applied.
fn view<'t>(tree: &'t Tree, format: Format, options: &OutputOptions) -> Cow<'t, tree::ParseTree> {
    let mut view = Cow::Borrowed(&*tree.inner);
    // The states of a learned grammar are no morphology, and other tools would take them for that.
    if format == Format::Export && tree.grammar.with_lexicon(|it| it.has_latent_states()) {
        view = Cow::Owned(view.into_owned().showing(&[]));
    }
    if !format.is_picture() {
        return if options.preterminals { Cow::Owned(view.with_preterminals()) } else { view };
    }
    if options.meanings {
        view = Cow::Owned(view.into_owned().with_formulas(&tree.grammar.analysed().model));
    }
    if options.pieces {
        view = Cow::Owned(view.with_pieces());
    } else {
        for (position, word) in glosses::of_tree(&view, &tree.grammar.analysed().model) {
            if let Some(gloss) = word.into_gloss() {
                view.to_mut().words[position] += &format!(" ‘{gloss}’");
            }
        }
    }
    match &options.show {
        Some(paths) => Cow::Owned(view.into_owned().showing(paths)),
        None if has_large_signs(&view, &tree.grammar.analysed().model) => {
            Cow::Owned(view.into_owned().showing(&[]))
        }
        None => view,
    }
}

/// Whether a picture is better with just the names of its categories. Under `strict` a node has all
/// the features of its type, which for a sign of the Grammar Matrix are hundreds.
fn has_large_signs(tree: &tree::ParseTree, model: &Model) -> bool {
    /// A label with more values than this takes several lines of a terminal.
    const MOST_VALUES: usize = 64;
    let mut categories = tree.nodes.iter().filter_map(|node| node.category);
    model.is_strict && categories.any(|it| Tags::within(&tree.values, &[it], MOST_VALUES).is_none())
}

/// Many trees as one file. Each method gives the next piece of its text.
pub struct Document {
    format: Format,
    options: OutputOptions,
    /// It is `None` for a format in which one tree just follows another.
    writer: Option<Box<dyn render::DocumentWriter>>,
}

impl Document {
    /// A document without trees.
    pub fn new(format: Format, options: &OutputOptions) -> Self {
        let writer: Option<Box<dyn render::DocumentWriter>> = match format {
            Format::Tree | Format::Json | Format::Discbracket | Format::Meaning => None,
            Format::Igt | Format::Gb4e | Format::Conllu => None,
            Format::Export => Some(Box::<Export>::default()),
            Format::Svg => Some(Box::new(Svg::new(options.node_ids))),
            Format::Latex => Some(Box::<Latex>::default()),
            Format::Dot => Some(Box::<DotGraph>::default()),
        };
        Self { format, options: options.clone(), writer }
    }

    /// The text before the first tree.
    pub fn begin(&self) -> &str {
        let own = if self.format == Format::Gb4e { interlinear::GB4E_BEGIN } else { "" };
        self.writer.as_ref().map_or(own, |writer| writer.begin())
    }

    /// Takes a tree of the sentence with this number, and gives the text that can be written now.
    pub fn add(&mut self, tree: &Tree, sentence: usize) -> Result<String, OutputError> {
        if matches!(self.format, Format::Igt | Format::Gb4e) {
            let columns = glosses::of_tree(&tree.inner, &tree.grammar.analysed().model);
            let words: Vec<_> = columns.into_iter().map(|(_, word)| word).collect();
            return Ok(match self.format {
                Format::Igt => interlinear::text(&words, self.options.screen.width),
                _ => interlinear::gb4e(&words),
            });
        }
        let domains = self.options.domains.then(|| tree.domains());
        let tree = domains.as_ref().unwrap_or(tree);
        let view = || view(tree, self.format, &self.options);
        let refused = |refusal| OutputError { refusal, sentence, parse: tree.number };
        let pieces = || tree.inner.readings.iter().map(|word| word.reading.pieces.len() - 1);
        if self.options.pieces && self.format.is_picture() && pieces().sum::<usize>() > MOST_PIECES
        {
            let limit = format!("a picture shows at most {MOST_PIECES} pieces of words");
            return Err(refused(Unwritable::Tree(limit)));
        }
        match (&mut self.writer, self.format) {
            (Some(writer), _) => writer.add(&view(), &tree.caption(sentence)).map_err(refused),
            (None, Format::Tree) => {
                let broken = weight::breaches(&tree.inner, &LineIndex::new(tree.grammar.sources()));
                Ok(terminal::draw(&view(), self.options.screen) + &broken)
            }
            (None, Format::Conllu) => {
                let words = tree.inner.words.iter().map(String::as_str).collect();
                Ok(super::conllu::write(
                    Some(tree.root()),
                    words,
                    tree.alignment.as_ref(),
                    sentence,
                ))
            }
            (None, Format::Json) => Ok(super::record::json_line(tree)),
            (None, Format::Meaning) => match tree.meaning() {
                Ok(meaning) => Ok(format!("{}\n", crate::printable(&meaning.to_string()))),
                Err(error) => Err(refused(Unwritable::Tree(error.to_string()))),
            },
            (None, _) if self.options.preterminals => Ok(format!("{}\n", view())),
            (None, _) => Ok(format!("{tree}\n")),
        }
    }

    /// The rest of the text.
    pub fn end(&mut self) -> String {
        let own = if self.format == Format::Gb4e { interlinear::GB4E_END } else { "" };
        self.writer.as_mut().map_or(own.to_owned(), |writer| writer.end())
    }

    /// What the reader should know of the finished document, such as which program can typeset it.
    pub fn note(&self) -> Option<&str> {
        self.writer.as_ref()?.note()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("format", &self.format).finish_non_exhaustive()
    }
}

/// Why a tree was not written: it is past a limit of the format, or has no meaning to write.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutputError {
    refusal: Unwritable,
    sentence: usize,
    parse: usize,
}

impl OutputError {
    /// Whether the document takes no more trees at all. It can still be ended.
    pub fn is_full(&self) -> bool {
        matches!(self.refusal, Unwritable::Full(_))
    }
}

impl fmt::Display for OutputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { sentence, parse, .. } = self;
        match &self.refusal {
            Unwritable::Tree(why) => {
                write!(f, "sentence {sentence}: parse {parse} is left out: {why}")
            }
            Unwritable::Full(why) => {
                write!(f, "{why}; it ends before parse {parse} of sentence {sentence}")
            }
        }
    }
}

impl std::error::Error for OutputError {}
