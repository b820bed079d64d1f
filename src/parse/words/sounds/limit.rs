//! The limits on the analysis of a word under sound rules.

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::Location;
use crate::grammar::sounds::MAX_FORM_LETTERS;
use crate::parse::words::limit::{Exceeded, MAX_WORD_STEPS};

/// The most pieces with letters in one word. The search recurses on them.
pub(super) const MAX_PIECES: usize = 64;

/// The search tries at most this many pieces in a row that the sound rules delete entirely. The
/// length of the word puts no bound on such pieces. A word that has a reading with this many is
/// assumed to have infinitely many readings, and ends in a limit.
pub(super) const MAX_SILENT_PIECES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SoundLimit {
    Steps,
    /// The word has more than [`MAX_FORM_LETTERS`].
    Letters,
    /// The rules give too long an output for one letter, or too many different outputs.
    Cascade,
    Pieces,
    SilentPieces,
}

impl From<SoundLimit> for Exceeded {
    fn from(limit: SoundLimit) -> Self {
        Self::Sounds(limit)
    }
}

impl SoundLimit {
    /// The `limit` error for `word`. `at` is the place of the block.
    pub fn finding(self, word: &str, at: Location) -> Finding {
        let (message, help) = match self {
            Self::Steps => (
                format!("`{word}` takes more than {MAX_WORD_STEPS} steps to analyse"),
                "a rule that deletes many letters lets many pieces fit a word; give it a narrower context",
            ),
            Self::Letters => (
                format!("`{word}` is longer than the limit of {MAX_FORM_LETTERS} letters"),
                "put spaces between the words",
            ),
            Self::Cascade => (
                format!(
                    "the sound rules pass the limit of {MAX_FORM_LETTERS} letters or ways to go on, for one letter of `{word}`"
                ),
                "rules that copy letters multiply each other, and so do rules on one letter whose right contexts are all open",
            ),
            Self::Pieces => (
                format!("`{word}` can be cut into more than {MAX_PIECES} pieces"),
                "put spaces between the words, or let fewer pieces repeat",
            ),
            Self::SilentPieces => (
                format!(
                    "`{word}` has a reading with {MAX_SILENT_PIECES} pieces in a row that leave no letter"
                ),
                "a piece that the rules delete must not repeat freely, or its words have no end of readings",
            ),
        };
        Finding::new(DiagnosticCode::Limit, message, at, "under these sound rules").help(help)
    }
}
