//! The words of a term. One that is being typed is seldom whole, so it is read as plain text.

use gidlp_syntax::Span;

/// The names that stand for a sign, and whether each is a binder.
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
pub(super) enum Role {
    /// `$n`
    Token(u32),
    Constant,
    /// With the place where the nearest binder before it names it.
    Variable(Span),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word<'t> {
    pub text: &'t str,
    pub role: Role,
    pub span: Span,
}

fn is_in_word(c: char) -> bool {
    !c.is_whitespace() && !"-\\.(),!&^|={}$\"<>↔→≠∧∨¬∃∀".contains(c)
}

/// The tokens, constants and variables of a term that stands at `offset`.
pub(super) fn words(term: &str, offset: usize) -> Vec<Word<'_>> {
    let (mut found, mut rest, mut is_binding) = (Vec::new(), term, false);
    // The variables in scope, and how many of them there were at each open bracket.
    let (mut bound, mut open) = (Vec::<(&str, Span)>::new(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let is_lambda = first == 'λ'
            && after.trim_start_matches(|c: char| is_in_word(c) || c == ' ').starts_with('.');
        let length = match first {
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
        match first {
            _ if is_lambda || keyword.is_some_and(|keyword| keyword.1) => is_binding = true,
            '\\' | '∃' | '∀' => is_binding = true,
            '.' => is_binding = false,
            '(' => open.push(bound.len()),
            ',' => bound.truncate(open.last().copied().unwrap_or(0)),
            ')' => bound.truncate(open.pop().unwrap_or(0)),
            '$' => found.extend(text[1..].parse().map(|token| Word {
                text,
                role: Role::Token(token),
                span,
            })),
            '\'' | '+' => {}
            _ if is_in_word(first) && keyword.is_none() => {
                bound.extend(is_binding.then_some((text, span)));
                let binder = bound.iter().rfind(|variable| variable.0 == text);
                found.push(Word {
                    text,
                    role: binder.map_or(Role::Constant, |it| Role::Variable(it.1)),
                    span,
                });
            }
            _ => {}
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_a_variable_within_reach_of_its_binder() {
        let found = words("f(λx y.$12(x, \"y\"), x) & all z.z", 0);
        let role = |word: &Word| match word.role {
            Role::Token(token) => format!("token {token}"),
            Role::Constant => word.text.to_owned(),
            Role::Variable(binder) => format!("{}@{}", word.text, binder.start),
        };
        let roles: Vec<_> = found.iter().map(role).collect();
        assert_eq!(roles, ["f", "x@4", "y@6", "token 12", "x@4", "x", "z@30", "z@30"]);
    }
}
