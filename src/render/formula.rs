//! A meaning in a picture, with the signs of logic.

use gidlp_syntax::term::{Binder, Infix, Piece, Style, Term};

use super::latex_text::{Escaped, escape};
use crate::base::printable::printable;

/// The logical sign for a piece of a term, as a character and in LaTeX. It is `None` for a piece
/// that is drawn as it is written.
fn sign(piece: &Piece<'_>) -> Option<[&'static str; 2]> {
    Some(match piece {
        Piece::Binder(Binder::Lambda) => ["λ", "\\lambda "],
        Piece::Binder(Binder::Exists) => ["∃", "\\exists "],
        Piece::Binder(Binder::All) => ["∀", "\\forall "],
        Piece::Binder(Binder::Iota) => ["ι", "\\iota "],
        Piece::Not => ["¬", "\\neg "],
        Piece::Infix(Infix::And) => [" ∧ ", "\\wedge "],
        Piece::Infix(Infix::Or) => [" ∨ ", "\\vee "],
        Piece::Infix(Infix::Implies) => [" → ", "\\rightarrow "],
        Piece::Infix(Infix::Iff) => [" ↔ ", "\\leftrightarrow "],
        Piece::Mark(",") => [", ", ","],
        Piece::Mark(" ") => [" ", "\\,"],
        _ => return None,
    })
}

/// `λx.(dog(x) ∧ old(x))`
pub(super) fn plain(term: &Term) -> String {
    let pieces = term.pieces(Style::Logic);
    let texts = pieces.iter().map(|piece| sign(piece).map_or(piece.text(), |[plain, _]| plain));
    printable(&texts.collect::<String>()).into_owned()
}

/// The term in math mode, with its variables in italics and its constants upright.
pub(super) fn latex(term: &Term) -> Escaped {
    let mut formula = Escaped { source: "$".to_owned(), has_stand_ins: false };
    for piece in term.pieces(Style::Logic) {
        formula.source += &match &piece {
            Piece::Constant(text) => {
                let Escaped { source, has_stand_ins } = escape(&printable(text));
                formula.has_stand_ins |= has_stand_ins;
                format!("\\mbox{{{source}}}")
            }
            Piece::Variable(name) if name.len() > 1 => format!("{}_{{{}}}", &name[..1], &name[1..]),
            _ => sign(&piece).map_or(piece.text(), |[_, latex]| latex).to_owned(),
        };
    }
    formula.source.push('$');
    formula
}
