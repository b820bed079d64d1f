//! Word rules, spellings and patterns.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{self, Clause};
use regex_syntax::ast::ErrorKind;
use rustc_hash::FxHashMap;

use super::Draft;
use super::constraints::sides;
use super::entries::says_nothing;
use super::rules::repeat;
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Origin};
use crate::grammar::model::{
    MAX_PATTERN_BYTES, Pattern, PatternError, PieceFiller, Spelling, WordPiece, WordRule,
};

/// The most bytes that the compiled patterns of one grammar may take together. Without it, many
/// patterns that are each within their own limit could fill the memory.
const MAX_BYTES_IN_ALL: usize = 10 * MAX_PATTERN_BYTES;

/// The patterns that have been compiled. Many entries may have the same.
#[derive(Debug, Default)]
pub(super) struct PatternCache {
    by_source: FxHashMap<Box<str>, Pattern>,
    /// The memory that they take together. A pattern that is too large is counted at the limit for
    /// one pattern, so that many such patterns cannot take long to reject.
    bytes: usize,
}

impl Draft {
    pub(super) fn word_rule(
        &mut self,
        written: &ast::Rule,
        pieces: &[ast::Daughter],
        at: Location,
        text: &str,
    ) {
        let tokens = Tokens::new(pieces, text, self);
        let rule = WordRule {
            mother: self.term(&written.mother),
            pieces: pieces.iter().map(|piece| self.piece(piece)).collect(),
            constraints: Box::default(),
            preferences: Box::default(),
            weight: self.weight(written),
            means: self.means(written, Some(&tokens)),
            gloss: super::entries::gloss(written),
            mother_at: self.origin(written.mother.span),
            at: Origin(at),
        };
        self.model.word_rules.push(rule);
        if let Some(finding) =
            written.clauses.iter().find_map(|c| self.not_for_words(c, written, pieces))
        {
            self.report(finding);
        }
    }

    fn piece(&mut self, written: &ast::Daughter) -> WordPiece {
        let filler = match &written.filler {
            ast::Filler::Category(category) => PieceFiller::Category(self.term(category)),
            ast::Filler::Words(letters) => PieceFiller::Letters((*letters.text).into()),
        };
        WordPiece { filler, repeat: repeat(written.repeat), at: self.origin(written.span) }
    }

    /// Why a word rule cannot have this clause, if it cannot.
    fn not_for_words(
        &self,
        clause: &Clause,
        rule: &ast::Rule,
        pieces: &[ast::Daughter],
    ) -> Option<Finding> {
        let is_entry =
            |side: &ast::Side| matches!(side, ast::Side::Token(token) if token.value == 0);
        let (what, help) = match clause {
            Clause::Weight(_) | Clause::Means(_) | Clause::Gloss(_) => return None,
            Clause::Domain(domain) if says_nothing(domain, &rule.mother) => return None,
            Clause::Chain(chain) if sides(chain).any(is_entry) => (
                "a constraint",
                "the word carries the lexical constraints of its pieces and of its type: put this on \
                 the stem's entry, or write `type verb; 0 < 1`",
            ),
            Clause::Chain(_) => {
                ("a constraint", "the pieces of a word are adjacent, in the order written")
            }
            Clause::Domain(_) => {
                ("a domain", "its result is one node over one word, like an entry")
            }
            Clause::Wrap(_) => ("`wrap`", "its result is one node over one word, like an entry"),
        };
        let (message, joined) =
            (format!("a word rule cannot have {what}"), pieces[0].span.to(pieces[1].span));
        let finding = Finding::new(
            DiagnosticCode::Syntax,
            message,
            self.at(clause.span()),
            "its only clauses are `weight`, `means` and `gloss`",
        );
        Some(finding.label(self.at(joined), "`+` joins the pieces of one word").help(help))
    }

    pub(super) fn spelling(&mut self, written: &ast::Words, typed: &ast::Words, at: Location) {
        let [written, typed] = [written, typed].map(|letters| (*letters.text).into());
        self.model.spellings.push(Spelling { written, typed, at: Origin(at) });
    }

    /// The compiled pattern. If there is none, that is reported.
    pub(super) fn pattern(&mut self, written: &ast::Pattern) -> Option<Pattern> {
        if let Some(known) = self.patterns.by_source.get(&*written.text) {
            return Some(known.clone());
        }
        if self.patterns.bytes > MAX_BYTES_IN_ALL {
            return None;
        }
        let (compiled, at) = (Pattern::new(&written.text), self.at(written.span));
        let too_large = |what: &str, limit: usize| {
            let message = format!("{what} past the limit of {} MiB", limit >> 20);
            Finding::new(DiagnosticCode::Limit, message, at, "too large once it is compiled")
                .help("a count such as `{1,500}` copies what it repeats, and `\\w` has all letters of Unicode; write `+` or `*`")
        };
        match &compiled {
            Ok(pattern) => {
                self.patterns.bytes += pattern.bytes();
                self.patterns.by_source.insert(pattern.source().into(), pattern.clone());
            }
            Err(PatternError::Syntax(error)) => self.report(self.bad_pattern(written, error)),
            Err(PatternError::TooLarge) => {
                self.patterns.bytes += MAX_PATTERN_BYTES;
                self.report(too_large("this pattern is", MAX_PATTERN_BYTES));
                return None;
            }
        }
        if self.patterns.bytes > MAX_BYTES_IN_ALL {
            self.report(too_large("with this one, the grammar's patterns are", MAX_BYTES_IN_ALL));
        }
        compiled.ok()
    }

    fn bad_pattern(&self, written: &ast::Pattern, error: &regex_syntax::Error) -> Finding {
        let (cause, part, kind) = match error {
            regex_syntax::Error::Parse(error) => {
                (error.kind().to_string(), Some(error.span()), Some(error.kind()))
            }
            regex_syntax::Error::Translate(error) => {
                (error.kind().to_string(), Some(error.span()), None)
            }
            other => (other.to_string(), None, None),
        };
        // An offset in the pattern is an offset in the file only if normalising to NFC has not
        // changed the pattern.
        let is_verbatim = matches!(written.text, std::borrow::Cow::Borrowed(_));
        let start = written.span.start as usize + 1;
        let span = part.filter(|part| is_verbatim && !part.is_empty());
        let span = span.map_or(written.span, |part| {
            Span::new(start + part.start.offset, start + part.end.offset)
        });
        let help = match kind {
            Some(ErrorKind::UnsupportedLookAround | ErrorKind::UnsupportedBackreference) => {
                "a pattern has neither look-around nor backreferences; a word rule can join several patterns"
            }
            Some(ErrorKind::RepetitionMissing) => {
                "`*`, `+` and `?` repeat what stands before them: any letters are `.*`"
            }
            _ => {
                "the syntax is that of Rust's `regex` crate; write `\\` before a sign that stands for itself, as in `\\(`"
            }
        };
        Finding::new(
            DiagnosticCode::BadPattern,
            "this pattern is not a regular expression",
            self.at(span),
            cause,
        )
        .help(help)
    }
}
