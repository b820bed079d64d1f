//! Lowers the clause `wrap(L, H, R)`.

use gidlp_syntax::{Span, ast};

use super::Draft;
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::grammar::model::{PARTS, Piece, Wrap};

impl Draft {
    /// The lowered clause. If it has a mistake, that is reported, and the result is `None`.
    pub(super) fn wrap(&mut self, written: &ast::Wrap, tokens: &Tokens) -> Option<Wrap> {
        let earlier = self.findings.len();
        for (index, daughter) in tokens.daughters.iter().enumerate() {
            let how = match daughter.repeat {
                ast::Repeat::Once => continue,
                ast::Repeat::Optional => "optional",
                ast::Repeat::Star | ast::Repeat::Plus => "repeated",
                ast::Repeat::Splice => "spliced",
            };
            let message = format!("a rule with `wrap` cannot have a daughter that is {how}");
            let label = format!("`{}` is {how}", tokens.name(index));
            self.report(
                Finding::new(DiagnosticCode::Syntax, message, self.at(daughter.span), label)
                    .label(self.at(written.span), "this takes the three parts of exactly one node for each daughter")
                    .help("write one rule for each number of daughters, or a recursive rule that adds one at a time"),
            );
        }
        let mut used = vec![[None; 3]; tokens.daughters.len()];
        let parts = written.parts.each_ref().map(|pieces| {
            pieces.iter().flat_map(|piece| self.pieces(piece, tokens, &mut used)).collect()
        });
        let is_sound = self.findings.len() == earlier && !tokens.ambiguous;
        is_sound.then(|| Wrap { parts, at: self.origin(written.span) })
    }

    /// The pieces of one argument of `wrap`. `used` records where each part of each daughter has
    /// stood so far, so that a second use can be reported.
    fn pieces(
        &mut self,
        written: &ast::Piece,
        tokens: &Tokens,
        used: &mut [[Option<Span>; 3]],
    ) -> Vec<Piece> {
        let Some(daughter) = tokens.resolve(written.token, self) else { return Vec::new() };
        let parts = written.part.map_or(0..3, |part| part..part + 1);
        let used = &mut used[usize::from(daughter)];
        let again = parts.clone().find_map(|part| Some((part, used[usize::from(part)]?)));
        if let Some((part, first)) = again {
            let token = written.token.value;
            let message = format!("the piece `{token}.{}` is used twice", PARTS[usize::from(part)]);
            self.report(
                Finding::new(
                    DiagnosticCode::DuplicateToken,
                    message,
                    self.at(written.span),
                    "used again here",
                )
                .label(self.at(first), "first used here")
                .help(format!(
                    "a word stands in one place only, so each piece does; \
                         a bare `{token}` is `{token}.left {token}.head {token}.right`"
                )),
            );
        }
        parts.clone().for_each(|part| _ = used[usize::from(part)].get_or_insert(written.span));
        parts.map(|part| Piece { daughter, part }).collect()
    }
}
