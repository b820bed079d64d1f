//! The numbers by which clauses name daughters.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{Daughter, Filler, Number};

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::wording::listing;

/// A message lists at most this many daughters, so that it fits on a line or two.
const LISTED: usize = 8;

/// The tokens of one rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tokens<'r> {
    pub daughters: &'r [Daughter<'r>],
    /// The whole text of the rule's file.
    pub text: &'r str,
    /// Whether two daughters have the same token. The clauses then have no clear meaning, so no
    /// further errors about tokens are useful.
    pub ambiguous: bool,
}

impl<'r> Tokens<'r> {
    pub fn new(daughters: &'r [Daughter<'r>], text: &'r str, draft: &mut Draft) -> Self {
        let mut tokens = Self { daughters, text, ambiguous: false };
        if daughters.iter().any(|daughter| daughter.label.is_some()) {
            for index in 0..daughters.len() {
                let mut same = (0..index).filter(|&earlier| tokens.of(earlier) == tokens.of(index));
                let finding = match (same.next(), same.next()) {
                    (None, _) if tokens.of(index) == 0 => tokens.taken_by_mother(index, draft),
                    (Some(first), None) if tokens.of(index) > 0 => {
                        tokens.shared(first, index, draft)
                    }
                    _ => continue,
                };
                tokens.ambiguous = true;
                draft.report(finding);
            }
        }
        tokens
    }

    /// The token of a daughter.
    pub fn of(&self, index: usize) -> u32 {
        self.daughters[index].label.map_or(index as u32 + 1, |label| label.value)
    }

    pub fn find(&self, token: u32) -> Option<usize> {
        (0..self.daughters.len()).find(|&index| self.of(index) == token)
    }

    /// A daughter's category or words, as written.
    pub fn name(&self, index: usize) -> &'r str {
        let span = match &self.daughters[index].filler {
            Filler::Category(category) => category.span,
            Filler::Words(words) => words.span,
        };
        &self.text[span.range()]
    }

    /// The daughter that `token` names. If there is none, that is reported.
    pub fn resolve(&self, token: Number, draft: &mut Draft) -> Option<u8> {
        if self.ambiguous {
            return None;
        }
        let found = self.find(token.value);
        if found.is_none() {
            draft.report(self.unknown(token, draft));
        }
        found.map(|index| index as u8)
    }

    fn unknown(&self, token: Number, draft: &Draft) -> Finding {
        let (value, count) = (token.value, self.daughters.len());
        let listed =
            (0..count.min(LISTED)).map(|i| format!("{} is `{}`", self.of(i), self.name(i)));
        let mut listed: Vec<_> = listed.collect();
        listed.extend((count > LISTED).then(|| format!("there are {} more", count - LISTED)));
        let at = draft.at(token.span);
        let finding = match value {
            0 => Finding::new(
                DiagnosticCode::UnknownToken,
                "token 0 is not a daughter",
                at,
                "0 is the mother",
            )
            .help("daughters count from 1, and 0 may stand only in a domain, as in `<{0}, H>`"),
            _ => {
                let message = format!("no daughter of this rule has the token {value}");
                Finding::new(DiagnosticCode::UnknownToken, message, at, "no such daughter")
            }
        };
        let finding = finding.help(format!("in this rule, {}", listing(&listed)));
        match (value as usize).checked_sub(1).filter(|&index| index < count) {
            Some(index) => finding.label(
                draft.at(self.daughters[index].span),
                format!(
                    "this is daughter {value}, but its label makes its token {}",
                    self.of(index)
                ),
            ),
            None => finding,
        }
    }

    /// Offers the lowest token that is free in place of the label at `label`.
    fn relabel(&self, label: Span, draft: &Draft) -> SuggestedFix {
        let free = (1..).find(|&token| self.find(token).is_none()).unwrap_or_default();
        SuggestedFix::replace(
            format!("give it the token {free}"),
            draft.at(label),
            format!("_{free}"),
        )
    }

    fn taken_by_mother(&self, index: usize, draft: &Draft) -> Finding {
        let daughter = &self.daughters[index];
        let label = daughter.label.map_or(daughter.span, |label| label.span);
        let message = "the token 0 belongs to the mother";
        Finding::new(
            DiagnosticCode::DuplicateToken,
            message,
            draft.at(label),
            "daughters count from 1",
        )
        .fix(self.relabel(label, draft))
    }

    fn shared(&self, first: usize, second: usize, draft: &Draft) -> Finding {
        let token = self.of(first);
        let [first, second] = [first, second].map(|index| &self.daughters[index]);
        let how = |daughter: &Daughter| match daughter.label {
            Some(_) => format!("this is labelled {token}"),
            None => format!("this has no label, so its token is its position, {token}"),
        };
        let message = format!("two daughters have the token {token}");
        let mut finding = Finding::new(
            DiagnosticCode::DuplicateToken,
            message,
            draft.at(second.span),
            how(second),
        )
        .label(draft.at(first.span), how(first))
        .help("a token names one daughter; to make two daughters agree, give them a variable");
        finding
            .fixes
            .extend(second.label.or(first.label).map(|label| self.relabel(label.span, draft)));
        finding
    }
}
