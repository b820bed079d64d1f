//! Lexemes that are mistakes in themselves: unclosed quotes, bad escapes, comments of other
//! languages, and characters that the notation has no use for.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use super::{ErrorCase, code, edit, printed, weights, words};
use crate::chars::{
    invisible_name, is_letter, is_line_end, is_rare_line_end, label_length, nfc, straight_quote,
};
use crate::lexer::{Kind, is_escapable};
use crate::{Position, Problem, Span, spell_name};

/// How many lines of one statement are reported. Checking a repair reads the whole statement again,
/// so without a limit a long statement would take quadratic time.
const MOST_LINES: usize = 20;

/// The first such mistake of each line.
pub(super) fn problems(case: &ErrorCase<'_, '_>) -> Vec<Problem> {
    let mut found = Vec::new();
    let mut start = 0;
    while start < case.lexed.end() && found.len() < MOST_LINES {
        let line = start..case.run(start + 1, |index| !case.lexed.get(index).starts_line);
        start = line.end;
        found.extend(line.clone().find(|&index| case.kind(index).is_bad()).map(|index| {
            match case.kind(index) {
                Kind::UnclosedQuote => unclosed_quote(case, index),
                Kind::UnclosedPattern => words::unclosed_pattern(case, index),
                Kind::UnclosedTerm => weights::unclosed_term(case, index),
                Kind::BadEscape => bad_escape(case, index),
                Kind::ForeignComment => foreign_comment(case, index),
                _ => stray(case, index, line),
            }
        }));
    }
    found
}

fn first_char(text: &str) -> char {
    text.chars().next().unwrap_or(' ')
}

fn unclosed_quote(case: &ErrorCase<'_, '_>, index: usize) -> Problem {
    let (source, start) = (case.source(index), case.span(index).start as usize);
    let open = first_char(source);
    let quote = straight_quote(open).unwrap_or(open);
    let at = Span::new(start, start + open.len_utf8());
    let inside = &source[open.len_utf8()..];
    let what = if open == '`' { "backquote" } else { "quote" };
    let problem = Problem::new(
        format!("this {what} is never closed"),
        at,
        "still open at the end of the line",
    );
    if case.is_glued(index) && case.before(index) == Kind::Name {
        return if case.is_glued(index - 1) && case.before(index - 1) == Kind::Quoted {
            problem.label(case.span(index - 2), "this may be the text that lacks its closing quote")
        } else {
            let message = format!("this {what} closes nothing");
            let edits = vec![edit(case.span(index - 1).before(), quote)];
            let problem = Problem::new(message, at, format!("no {what} opens the text before it"));
            case.if_it_reads(problem, false, &format!("add the opening {what}"), edits)
        }
        .help(format!("quoted text starts and ends with {}", code(&quote.to_string())));
    }
    if inside.contains(['"', '\'']) && inside.trim_end().ends_with(&format!("\\{quote}")) {
        return problem.help(
            "`\\` makes the quote after it part of the word; a backslash itself is written `\\\\`",
        );
    }
    let written = inside.split(['#', '%']).next().unwrap_or_default().trim_end();
    let end = Span::new(at.end as usize, at.end as usize + written.len());
    // In `"dog'` the other kind of quote was meant to close it.
    let wrong = written.strip_suffix(|c| straight_quote(c).is_some()).unwrap_or(written);
    let place = Span { start: end.start + wrong.len() as u32, ..end };
    let help =
        format!("quoted text ends with {} on the line where it starts", code(&quote.to_string()));
    problem.help(help).offer(format!("add the closing {what}"), [(place, quote)])
}

fn bad_escape(case: &ErrorCase<'_, '_>, index: usize) -> Problem {
    let (source, start) = (case.source(index), case.span(index).start as usize);
    let (mut chars, mut bad) = (source.char_indices(), Vec::new());
    while let Some((at, c)) = chars.next() {
        if let Some((_, next)) = (c == '\\').then(|| chars.next()).flatten()
            && !is_escapable(next)
        {
            bad.push(Span::new(start + at, start + at + 1 + next.len_utf8()));
        }
    }
    let first = bad.first().copied().unwrap_or(case.span(index));
    let message = format!("{} is not an escape", code(&case.lexed.text[first.range()]));
    let problem =
        Problem::new(message, first, "`\\` may stand only before a quote or another `\\`")
            .help("write any other character as itself, and a backslash as `\\\\`");
    if case.source(case.head) == "include" {
        let edits = bad.iter().map(|at| (Span { end: at.start + 1, ..*at }, "/"));
        return problem.fix("write the path with `/`, which works on every system", edits);
    }
    problem.offer("double the backslash", bad.iter().map(|at| (at.before(), "\\")))
}

fn foreign_comment(case: &ErrorCase<'_, '_>, index: usize) -> Problem {
    let (source, span) = (case.source(index), case.span(index));
    let opening = Span { end: span.start + 2, ..span };
    let problem = Problem::new(
        format!("`{}` does not start a comment", &source[..2]),
        opening,
        "not a comment",
    )
    .help("a comment starts with `#` or `%`, and ends with its line");
    let title = "start the comment with `#`";
    if source.starts_with("//") {
        let slashes = source.len() - source.trim_start_matches('/').len();
        let is_apart = !(case.is_glued(index) && case.before(index).is_name());
        return problem.repair(
            is_apart,
            title,
            [(Span { end: span.start + slashes as u32, ..span }, "#")],
        );
    }
    let is_last = case.kind(index + 1) == Kind::End || case.lexed.get(index + 1).starts_line;
    match source[2..].strip_suffix("*/") {
        Some(inside) if is_last => {
            let lines = inside.trim_end().split(is_line_end).filter(|line| !line.trim().is_empty());
            let lines: Vec<_> = lines.map(|line| format!("# {}", line.trim())).collect();
            problem.fix(title, [(span, lines.join(case.newline))])
        }
        _ => problem,
    }
}

/// The ASCII sign that `c` looks like.
fn look_alike(c: char) -> Option<&'static str> {
    const SIGNS: &str = "()[]{}<>,;:.|&?*+=~#%\"'@-";
    Some(match c {
        '‐'..='―' | '−' => "-",
        '\u{2329}' | '\u{3008}' | '‹' | '≺' => "<",
        '\u{232A}' | '\u{3009}' | '›' => ">",
        '⟪' | '⪡' => "<<",
        '«' | '»' | '″' | '「' | '」' => "\"",
        '´' | '′' => "'",
        '،' | '、' => ",",
        '؛' => ";",
        '。' => ".",
        '∣' | '│' | '¦' => "|",
        '∗' => "*",
        '∼' | '˜' => "~",
        '…' => "..",
        '【' => "[",
        '】' => "]",
        _ => {
            let at = SIGNS.find(&std::iter::once(c).nfkc().collect::<String>())?;
            SIGNS.get(at..=at).filter(|_| !c.is_ascii())?
        }
    })
}

fn stray(case: &ErrorCase<'_, '_>, index: usize, line: Range<usize>) -> Problem {
    let (c, here) = (first_char(case.source(index)), case.span(index));
    let strays = || line.clone().filter(|&index| case.kind(index) == Kind::Stray);
    let char_at = |index: usize| first_char(case.source(index));
    let number = format!("U+{:04X}", u32::from(c));
    if let Some(name) = invisible_name(c) {
        let all = strays().filter(|&index| invisible_name(char_at(index)).is_some());
        // The repair keeps what the writer sees. A Hangul filler or blank Braille looks like a space.
        let repair = |c| match c {
            _ if is_rare_line_end(c) => (case.newline, "make it a plain line end"),
            '\u{3164}' | '\u{FFA0}' | '\u{2800}' => (" ", "make it a plain space"),
            _ => ("", "remove it"),
        };
        let (new, title) = (|index| repair(char_at(index)).0, repair(c).1);
        return Problem::new(format!("an invisible character stands here: {name} ({number})"), here, name)
            .help("such characters come with text that is pasted from a web page, a PDF or a word processor")
            .fix(title, all.map(|index| (case.span(index), new(index))));
    }
    if let Some(problem) = printed::sign(case, index) {
        return problem;
    }
    if let Some(sign) = look_alike(c) {
        let edits = strays().filter_map(|i| Some(edit(case.span(i), look_alike(char_at(i))?)));
        let edits: Vec<_> = edits.collect();
        let message = format!("`{c}` ({number}) is not `{sign}`, though it looks like it");
        // These may be meant as in prose: `‹dog›` as a quoted word, `…` as "and so on", and a dash
        // between spaces as punctuation.
        let may_be_prose = |index: usize| match char_at(index) {
            '‹' => case.before(index).is_arrow() || case.before(index) == Kind::Bar,
            '…' => case.kind(index + 1) != Kind::Question,
            '‐'..='―' => !case.is_glued(index) && !case.is_glued(index + 1),
            _ => false,
        };
        let certain = case.reads_after(&edits) && !strays().any(may_be_prose);
        return Problem::new(message, here, format!("expected `{sign}`")).repair(
            certain,
            format!("write `{sign}`"),
            edits,
        );
    }
    if let Some(problem) = lambda(case, index) {
        return problem;
    }
    if matches!(c, '∅' | 'ϵ') {
        return Problem::new(format!("`{c}` is not the empty string"), here, "expected `\"\"`")
            .offer("write `\"\"`", [(here, "\"\"")])
            .help("no word is written `\"\"`, no constraint `[]`, and the empty list `<>`");
    }
    let problem = match c {
        '\u{FFFD}' => {
            return Problem::new(
                "a character was lost here",
                here,
                "the replacement character (U+FFFD)",
            )
            .help("the file was once saved in the wrong encoding; type the character again");
        }
        '\\' if case.kind(index + 1) == Kind::End || case.lexed.get(index + 1).starts_line => {
            return Problem::new("`\\` does not continue a line", here, "not needed")
                .help("a statement goes on after `,` `;` `|` or an arrow, into a line that is indented further");
        }
        '/' | '\\' => Problem::new(
            format!("`{c}` cannot stand in a bare name"),
            here,
            "a slash has no meaning of its own",
        )
        .help("to pass a gap up the tree, give it a feature, as in `s[slash: np]`"),
        _ => Problem::new(
            format!("`{c}` ({number}) has no meaning here"),
            here,
            "not part of the notation",
        ),
    };
    backquote(
        case,
        index,
        problem.help(
            "a name is letters and digits with `_`, `-` or `'`; any other text needs backquotes",
        ),
    )
}

/// Offers backquotes for the run of touching names and signs around `index`.
pub(super) fn backquote(case: &ErrorCase<'_, '_>, index: usize, problem: Problem) -> Problem {
    let joins = |index: usize| {
        use Kind::*;
        matches!(case.kind(index), Name | Stray | Plus | Minus | Dot | Star | At | Equals)
    };
    let start = (1..=index).rev().find(|&i| !(case.is_glued(i) && joins(i - 1))).unwrap_or(0);
    let mut end = case.run(index + 1, |i| case.is_glued(i) && joins(i));
    if case.kind(end) == Kind::End && end > index + 1 && case.kind(end - 1) == Kind::Dot {
        end -= 1;
    }
    let (text, span) = (case.text(start..end), case.spans(start..end));
    if end == start + 1 && !text.starts_with(is_letter) && case.kind(start) != Kind::Stray {
        return problem;
    }
    let (name, label) = text.split_at(text.len() - label_length(text));
    let name = nfc(name);
    let new = format!("{}{label}", spell_name(&name, Position::Feature));
    problem.offer("put the name in backquotes", [(span, new)])
}

/// `\x.dog(x)` or `λx.dog(x)`, if it starts at `index`.
pub(super) fn lambda(case: &ErrorCase<'_, '_>, index: usize) -> Option<Problem> {
    let is_binder = case.source(index).starts_with(['\\', 'λ']);
    let dot = case.run(index + 1, |index| case.kind(index) == Kind::Name);
    let is_slash = case.is_glued(index) && case.before(index).is_name();
    (is_binder && !is_slash && case.kind(dot) == Kind::Dot).then(|| {
        Problem::new(
            "a category cannot hold a lambda term",
            case.spans(index..dot + 1),
            "a lambda term starts here",
        )
        .help("a meaning goes in a clause of its own: `v -> \"barks\"; means {\\x.bark(x)}`")
    })
}
