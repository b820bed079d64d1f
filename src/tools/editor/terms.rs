//! Finds the names in a term. A term that is being typed is usually unfinished, so it is scanned as
//! plain text and not parsed.

use gidlp_syntax::Span;

use super::highlight::Highlight;

/// The keywords of NLTK's logic, each with whether it binds a variable.
pub(super) const KEYWORDS: [(&str, bool); 11] = [
    ("exists", true),
    ("all", true),
    ("iota", true),
    ("exist", true),
    ("some", true),
    ("forall", true),
    ("not", false),
    ("and", false),
    ("or", false),
    ("implies", false),
    ("iff", false),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TermRole {
    /// `$n`
    Token(u32),
    Constant,
    /// A bound variable, with the place where its binder names it.
    Variable(Span),
    /// A keyword, a sign, quoted text or a comment.
    Other(Highlight),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct TermWord<'t> {
    pub text: &'t str,
    pub role: TermRole,
    pub span: Span,
}

fn is_in_word(c: char) -> bool {
    !c.is_whitespace() && !"-\\.(),!&^|={}$\"<>↔→≠∧∨¬∃∀".contains(c)
}

/// The tokens, constants and variables of a term that stands at `offset`.
pub(super) fn words(term: &str, offset: usize) -> Vec<TermWord<'_>> {
    let mut found = parts(term, offset);
    found.retain(|part| !matches!(part.role, TermRole::Other(_)));
    found
}

/// All of a term that stands at `offset`, except for white space, brackets and punctuation.
pub(super) fn parts(term: &str, offset: usize) -> Vec<TermWord<'_>> {
    let (mut found, mut rest, mut is_binding) = (Vec::new(), term, false);
    // The variables in scope, and how many of them there were at each open bracket.
    let (mut bound, mut open) = (Vec::<(&str, Span)>::new(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let is_lambda = first == 'λ'
            && after.trim_start_matches(|c: char| is_in_word(c) || c == ' ').starts_with('.');
        let is_comment = matches!(first, '#' | '%')
            && term[..term.len() - rest.len()].ends_with(char::is_whitespace);
        let length = match first {
            _ if is_comment => rest.find(['\r', '\n']).unwrap_or(rest.len()),
            '"' | '\'' => after.find(first).map_or(rest.len(), |end| end + 2),
            _ if is_lambda || first == '+' => first.len_utf8(),
            _ if first == '$' || is_in_word(first) => {
                rest.len() - after.trim_start_matches(is_in_word).len()
            }
            _ => first.len_utf8(),
        };
        let start = offset + term.len() - rest.len();
        let (text, span) = (&rest[..length], Span::new(start, start + length));
        rest = &rest[length..];
        let keyword = KEYWORDS.iter().find(|keyword| keyword.0 == text);
        is_binding |= is_lambda || "\\∃∀".contains(first) || keyword.is_some_and(|it| it.1);
        match first {
            '.' => is_binding = false,
            '(' => open.push(bound.len()),
            ',' => bound.truncate(open.last().copied().unwrap_or(0)),
            ')' => bound.truncate(open.pop().unwrap_or(0)),
            _ => {}
        }
        let role = match first {
            _ if first.is_whitespace() || ".(),{}".contains(first) => continue,
            _ if is_comment => TermRole::Other(Highlight::Comment),
            _ if keyword.is_some() => TermRole::Other(Highlight::Keyword),
            // In the entry of a table, `$name` is a column.
            '$' => text[1..].parse().map_or(TermRole::Other(Highlight::Variable), TermRole::Token),
            '"' | '\'' => TermRole::Other(Highlight::String),
            _ if is_lambda || first == '+' || !is_in_word(first) => {
                TermRole::Other(Highlight::Operator)
            }
            _ => {
                bound.extend(is_binding.then_some((text, span)));
                let binder = bound.iter().rfind(|variable| variable.0 == text);
                binder.map_or(TermRole::Constant, |it| TermRole::Variable(it.1))
            }
        };
        found.push(TermWord { text, role, span });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_a_variable_within_reach_of_its_binder() {
        let found = words("f(λx y.$12(x, \"y\"), x) & all z.z", 0);
        let role = |word: &TermWord| match word.role {
            TermRole::Token(token) => format!("token {token}"),
            TermRole::Constant | TermRole::Other(_) => word.text.to_owned(),
            TermRole::Variable(binder) => format!("{}@{}", word.text, binder.start),
        };
        let roles: Vec<_> = found.iter().map(role).collect();
        assert_eq!(roles, ["f", "x@4", "y@6", "token 12", "x@4", "x", "z@30", "z@30"]);
    }
}
