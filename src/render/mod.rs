//! Writes trees as pictures and in exchange formats, with a file for each format. All give text,
//! and none prints.

pub(crate) mod conllu;
pub(crate) mod contrast;
mod dot;
mod drawing;
mod export;
mod formula;
pub(crate) mod interlinear;
pub(crate) mod json;
pub(crate) mod junit;
mod labels;
mod latex;
mod latex_text;
mod layout;
mod matrix;
mod scene;
mod svg;
pub(crate) mod table;
pub(crate) mod terminal;
pub(crate) mod weight;
mod xml;

pub(crate) use dot::DotGraph;
pub(crate) use export::Export;
pub(crate) use latex::Latex;
pub(crate) use svg::Svg;

use crate::parse::tree::ParseTree;

/// A format in which all the trees of a run make one document.
pub(crate) trait DocumentWriter: Send {
    /// The text before the first tree.
    fn begin(&self) -> &'static str;

    /// Takes the next tree, and gives the text that can be written now.
    fn add(&mut self, tree: &ParseTree, caption: &Caption) -> Result<String, Unwritable>;

    /// The rest of the text.
    fn end(&mut self) -> String;

    /// What the user should know of the finished document.
    fn note(&self) -> Option<&'static str> {
        None
    }
}

/// Which tree of a run this is.
#[derive(Clone, Debug)]
pub(crate) struct Caption {
    /// The number of the sentence, from 1.
    pub sentence: usize,
    /// The number of the parse, from 1.
    pub parse: usize,
    /// How many parses the sentence has, in digits or as `inf`.
    pub count: String,
    /// The logarithm of the tree's weight, if the grammar has weights.
    pub log_weight: Option<f64>,
}

impl Caption {
    /// The line above the picture. There is none for a sentence's only parse, unless it has a
    /// weight.
    pub fn heading(&self) -> Option<String> {
        let place = match self.count.as_str() {
            // A rejected sentence has only its fragments.
            "0" | "1" => None,
            "inf" => Some(format!("parse {} of infinitely many", self.parse)),
            count => Some(format!("parse {} of {count}", self.parse)),
        };
        let weight = self.log_weight.map(|log| format!("weight {}", weight::weight(log)));
        place.into_iter().chain(weight).reduce(|place, weight| format!("{place}, {weight}"))
    }

    fn title(&self) -> String {
        format!("sentence {}, parse {}", self.sentence, self.parse)
    }
}

/// Why a document does not take a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Unwritable {
    /// The format cannot hold this tree, but may take the next.
    Tree(String),
    /// The document has reached its limit, and takes no more trees.
    Full(String),
}

/// What stands under a node without words or daughters.
const EMPTY: &str = "ε";
