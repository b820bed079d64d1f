//! Small pieces of what the command says.

use std::fmt::Display;

use anstyle::Style;

use gidlp::Diagnostic;

/// How the library's help names a setting, and how a command line does.
const FLAGS: [(&str, &str); 3] = [
    ("the option `prune`", "`gidlp parse --prune`"),
    ("the option `start`", "`gidlp parse --start CATEGORY`"),
    ("the strategy `earley`", "`--strategy earley`"),
];

/// The same diagnostic, with "the option `max_edges`" and its like written as `--max-edges`.
pub(crate) fn with_flags(diagnostic: &Diagnostic) -> Diagnostic {
    diagnostic.clone().map_help(|help| {
        let help = FLAGS.iter().fold(help.to_owned(), |help, (own, flag)| help.replace(own, flag));
        let mut pieces = help.split("the option `");
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |help, piece| {
            let (name, rest) = piece.split_at(piece.find('`').unwrap_or(0));
            format!("{help}`--{}{rest}", name.replace('_', "-"))
        })
    })
}

/// "1 error", "2 errors".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// A count of parses in words.
pub(crate) fn parses(count: &str) -> String {
    match count {
        "0" => "no parse".to_owned(),
        "inf" => "infinitely many parses".to_owned(),
        "limit" => "stopped".to_owned(),
        _ => counted(count, "parse"),
    }
}

/// `text` in `style` if `color` is on.
pub(crate) fn paint(text: impl Display, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.to_string() }
}
