//! Interlinear glosses by the Leipzig rules: `-` at a joint, `<>` round an infix, `~` behind a copy,
//! and `.` before the gloss of a piece that has no letters.

use gidlp_syntax::nfc;

use super::tree::{ParseTree, TreeNodeKind};
use super::words::{By, WordAnalysis, derivation};
use crate::grammar::model::Model;

/// A word as the two lines of an interlinear text have it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Glossed {
    /// `ev-ler`
    pub segmented: String,
    /// `house-PL`. A piece without a gloss shows its letters.
    pub gloss: String,
    /// Whether the grammar gives a gloss to any of it.
    pub has_gloss: bool,
}

/// Letters that stand together and belong to one glossed piece.
struct LetterRun {
    /// The index of that piece in the reading.
    piece: usize,
    text: String,
    is_copy: bool,
}

/// A gloss of several words is one item of its line: `go out` is `go.out`.
fn as_item(gloss: &str) -> String {
    gloss.split_whitespace().collect::<Vec<_>>().join(".")
}

impl Glossed {
    fn whole(text: &str, gloss: Option<&str>) -> Self {
        let (segmented, has_gloss) = (text.to_owned(), gloss.is_some());
        Self { segmented, gloss: gloss.map_or_else(|| text.to_owned(), as_item), has_gloss }
    }

    /// The gloss, unless it would only repeat the letters.
    pub fn into_gloss(self) -> Option<String> {
        self.has_gloss.then_some(self.gloss)
    }

    /// The glosses of a reading of the word `typed`.
    pub fn new(reading: &WordAnalysis, typed: &str, model: &Model) -> Self {
        let own = |piece: usize| reading.pieces[piece].by.gloss(model);
        if own(0).is_some() || !matches!(reading.by(), By::WordRule(_)) {
            return Self::whole(typed, own(0));
        }
        // For each piece, the piece whose gloss covers it: the highest above it that has a gloss,
        // or else itself.
        let mut glossed: Vec<usize> = Vec::new();
        for (index, piece) in reading.pieces.iter().enumerate() {
            let above = piece.mother.map(|(mother, _)| glossed[mother]);
            glossed.push(above.filter(|&above| own(above).is_some()).unwrap_or(index));
        }
        let runs = runs(reading, typed, model, &glossed);
        let mut glosses = vec![String::new(); glossed.len()];
        for run in &runs {
            match own(run.piece) {
                Some(gloss) => glosses[run.piece] = as_item(gloss),
                None => glosses[run.piece] += &run.text,
            }
        }
        // A piece without letters adds its gloss to the piece before it, or else to the next.
        let (mut last, mut before_first) = (None, String::new());
        for piece in (0..glossed.len()).filter(|&piece| glossed[piece] == piece) {
            if !glosses[piece].is_empty() {
                glosses[piece].insert_str(0, &std::mem::take(&mut before_first));
                last = Some(piece);
            } else if let Some(gloss) = own(piece).map(as_item) {
                match last {
                    Some(last) => glosses[last] += &format!(".{gloss}"),
                    None => before_first += &format!("{gloss}."),
                }
            }
        }
        let has_gloss = (0..glossed.len()).any(|piece| own(piece).is_some());
        Self { has_gloss, ..Self::joined(&runs, &glosses) }
    }

    /// Joins the runs, and the glosses of their pieces. All that stands between two runs of one
    /// piece is infixed in it.
    fn joined(mut runs: &[LetterRun], glosses: &[String]) -> Self {
        let (mut word, mut joint) = (Self::default(), "");
        while let Some(host) = runs.first().map(|run| run.piece) {
            let own;
            (own, runs) =
                runs.split_at(1 + runs.iter().rposition(|it| it.piece == host).unwrap_or(0));
            word.segmented += joint;
            word.gloss += joint;
            for run in own {
                if run.piece == host {
                    word.segmented += &run.text;
                } else {
                    word.segmented += &format!("<{}>", run.text);
                    word.gloss += &format!("<{}>", glosses[run.piece]);
                }
            }
            word.gloss += &glosses[host];
            joint = if own.iter().any(|run| run.is_copy) { "~" } else { "-" };
        }
        Self { segmented: nfc(&word.segmented).into_owned(), ..word }
    }
}

/// The letters of a word from left to right. `glossed` has the glossed piece for each piece.
fn runs(reading: &WordAnalysis, typed: &str, model: &Model, glossed: &[usize]) -> Vec<LetterRun> {
    let (leaves, mut runs) = (reading.leaves().collect::<Vec<_>>(), Vec::<LetterRun>::new());
    let mut add = |leaf: usize, text: &str, is_copy: bool| match runs.last_mut() {
        _ if text.is_empty() => {}
        Some(last) if last.piece == glossed[leaf] => {
            last.text += text;
            last.is_copy |= is_copy;
        }
        _ => runs.push(LetterRun { piece: glossed[leaf], text: text.to_owned(), is_copy }),
    };
    match derivation(reading, typed, model) {
        Some(derivation) => {
            for segment in derivation.surface() {
                let letter = String::from_iter(segment.letter.concrete());
                add(leaves[usize::from(segment.piece)], &letter, segment.is_copy);
            }
        }
        None => {
            for &leaf in &leaves {
                add(
                    leaf,
                    typed.get(reading.pieces[leaf].letters.clone()).unwrap_or_default(),
                    false,
                );
            }
        }
    }
    runs
}

/// The glosses of a node of `tree`, if it is an entry or a word that word rules make.
pub(crate) fn of_node(tree: &ParseTree, node: usize, model: &Model) -> Option<Glossed> {
    let text =
        || tree.positions(node).iter().map(|&at| &*tree.words[at]).collect::<Vec<_>>().join(" ");
    match tree.nodes[node].kind {
        TreeNodeKind::Entry(entry) => {
            Some(Glossed::whole(&text(), model.entries[entry].gloss.as_deref()))
        }
        TreeNodeKind::Reading(index) => {
            Some(Glossed::new(&tree.readings.get(index)?.reading, &text(), model))
        }
        _ => None,
    }
}

/// The columns of the interlinear text of `tree`, each with the position of its last word. An entry
/// of several words is one column, and an entry without a word has none.
pub(crate) fn of_tree(tree: &ParseTree, model: &Model) -> Vec<(usize, Glossed)> {
    let mut columns: Vec<_> =
        tree.words.iter().map(|word| Some(Glossed::whole(word, None))).collect();
    for node in 0..tree.nodes.len() {
        if let Some(glossed) = of_node(tree, node, model)
            && let Some((&last, earlier)) = tree.positions(node).split_last()
        {
            earlier.iter().for_each(|&position| columns[position] = None);
            columns[last] = Some(glossed);
        }
    }
    (0..).zip(columns).filter_map(|(position, column)| Some((position, column?))).collect()
}
