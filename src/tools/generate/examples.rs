//! A few words that a pattern matches, to stand for all of them.

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::base::sort::SortDyn;
use crate::grammar::model::Pattern;

/// This many candidates are written for a pattern, since one may fail its look-ahead or be a known
/// word.
const TRIES: usize = 6;

/// Appends a text that `hir` is likely to match. Each `variant` picks other letters, alternatives
/// and numbers of repetitions.
fn write(hir: &Hir, variant: usize, text: &mut String) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => *text += &String::from_utf8_lossy(&literal.0),
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => Some(class.clone()),
                Class::Bytes(class) => class.to_unicode_class(),
            };
            let all = class
                .iter()
                .flat_map(|class| class.ranges())
                .flat_map(|own| own.start()..=own.end());
            let mut letters: Vec<_> =
                all.filter(|c| !c.is_whitespace() && !c.is_control()).take(128).collect();
            letters.sort_dyn_by_key(|c| (!c.is_lowercase(), !c.is_alphanumeric(), *c == '0'));
            text.extend(letters.get((variant + text.len()) % letters.len().clamp(1, 9)));
        }
        HirKind::Repetition(repetition) => {
            let copies =
                (1 + variant as u32 / 2).clamp(repetition.min, repetition.max.unwrap_or(u32::MAX));
            (0..copies).for_each(|_| write(&repetition.sub, variant, text));
        }
        HirKind::Capture(capture) => write(&capture.sub, variant, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write(part, variant, text)),
        HirKind::Alternation(choices) => write(&choices[variant % choices.len()], variant, text),
    }
}

pub(super) fn examples(pattern: &Pattern) -> impl Iterator<Item = String> {
    let hir = regex_syntax::parse(pattern.source()).ok();
    (0..TRIES).filter_map(move |variant| {
        let mut text = String::new();
        write(hir.as_ref()?, variant, &mut text);
        let text = gidlp_syntax::nfc(&text).into_owned();
        (pattern.matches(&text) && !text.contains(char::is_whitespace)).then_some(text)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn examples_are_short_and_plain() {
        let first = |source| examples(&Pattern::new(source).ok().unwrap()).next();
        assert_eq!(
            [r"\p{Lu}.*", "[0-9]{2}(st|th)"].map(first),
            ["Ab", "12st"].map(|w| Some(w.into()))
        );
        assert_eq!(first("a b"), None);
    }
}
