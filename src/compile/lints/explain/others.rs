//! The codes that are no finding of a plain `check`: other commands or `--stats` print them.

use crate::base::diagnostic::Severity;

#[derive(Clone, Copy, Debug)]
pub(crate) struct OtherCode {
    pub name: &'static str,
    pub severity: Severity,
    /// One sentence.
    pub summary: &'static str,
    /// In lines of at most 100 characters.
    pub text: &'static str,
}

pub(crate) const OTHERS: &[OtherCode] = &[
    OtherCode {
        name: "no-parse",
        severity: Severity::Note,
        summary: "Why `parse` or `test` found no parse of a sentence.",
        text: "\
If the sentence would have a parse with fewer conditions on order, the note marks those conditions
and the words that break them. If two values clash, it names them. Otherwise it shows the largest
pieces that were found. `parse` gives it for sentences that are arguments, and with `--why` for others.",
    },
    OtherCode {
        name: "unknown-list",
        severity: Severity::Error,
        summary: "A parse came to a spliced daughter whose list was not known.",
        text: "\
`..?list` stands for the members of a list, so all of them must be known once the rule's other
daughters are found. In `s -> v[takes: ?args], ..?args`, each entry that can be that `v` must give
the whole list, such as `<np, pp>` or `<>`.",
    },
    OtherCode {
        name: "no-meaning",
        severity: Severity::Error,
        summary: "A parse was asked for its meaning, and has none.",
        text: "\
A node without `means` has the meaning of its one daughter that has one. If there is not exactly one,
it has none, and neither has a term that uses it. The message marks the rule or entry that needs a
`means`. Under `parse --format meaning` the status is 1.",
    },
    OtherCode {
        name: "failed-test",
        severity: Severity::Error,
        summary: "A line of a suite or a snapshot did not pass, or could not be run.",
        text: "\
This is how `test` gives a failure under `--message-format`. Without that flag it also shows the
trees, the reason for a missing parse, or what has changed since the snapshot.",
    },
    OtherCode {
        name: "missing-snapshot",
        severity: Severity::Warning,
        summary: "`test` found a grammar that has no snapshot.",
        text: "\
The grammar is new or was renamed, or `snapshots/` is gone. Only its suite guards it, if it has one.
`gidlp test --update` writes the snapshot. A project that wants none says `--allow missing-snapshot`.",
    },
    OtherCode {
        name: "orphan-snapshot",
        severity: Severity::Warning,
        summary: "`test` found a snapshot that has no grammar.",
        text: "\
Its grammar was renamed, moved or deleted, so it is compared with nothing. Move the snapshot as the
grammar was moved, or delete it. `--update` never deletes a file.",
    },
    OtherCode {
        name: "vacuous-test",
        severity: Severity::Warning,
        summary: "A starred sentence has a word that the grammar lacks, or a suite has no sentence.",
        text: "\
Such a sentence is rejected whatever the rules say, so it tests nothing. Correct the word, or add it
to the grammar.",
    },
    OtherCode {
        name: "unchecked-test",
        severity: Severity::Warning,
        summary: "The editor did not test a suite, or a line of it.",
        text: "\
The grammar has errors, or the sentence needs more than the tenth of the usual limits that an editor
allows. `gidlp test` runs it with the full limits. As a note, it marks the lines that are still to come.",
    },
    OtherCode {
        name: "unsupported",
        severity: Severity::Error,
        summary: "`import` met something that no .gidlp grammar can say.",
        text: "\
These are cyclic structures, and terms that constrain the parse. `--lossy` leaves them out with a
warning; the grammar keeps every parse, and may have more.",
    },
    OtherCode {
        name: "changed",
        severity: Severity::Warning,
        summary: "`import` kept something whose meaning differs from NLTK's.",
        text: "\
A terminal with a space is one token in NLTK, and several adjacent words here. Two rules may give one
tree, which NLTK counts once. A probability of 0 becomes a tiny weight, and a set in a meaning a tuple.",
    },
    OtherCode {
        name: "stats",
        severity: Severity::Note,
        summary: "The size of a grammar, under `check --stats`.",
        text: "It says nothing against the grammar, and never changes the exit status.",
    },
    OtherCode {
        name: "unbounded-gaps",
        severity: Severity::Note,
        summary: "A category can have any number of gaps, under `check --stats`.",
        text: "\
A recursive rule or a repeated daughter can add a gap each time, so parsing time can grow
exponentially with the sentence. Compact the phrase, as in `[np] -> adj, np`, or bound the gaps of
every node with a line such as `gaps 2`.",
    },
];
