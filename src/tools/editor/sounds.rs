//! Explains the class or the rule under the cursor in a `sounds` block.

use gidlp_syntax::sounds::{Context, SoundBlock, SoundItem, SoundLine};

use super::clauses::{HoverTarget, code};
use super::names::touches;

pub(super) fn subject(block: &SoundBlock, text: &str, offset: usize) -> Option<HoverTarget> {
    let mut items = block.lines.iter().flat_map(items);
    if let Some(used) = items.find(|item| item.is_class && touches(item.span, offset)) {
        return block.lines.iter().find_map(|line| match line {
            SoundLine::Class(name, parts) if name.class() == used.class() => {
                let definition = &text[name.span.to(parts.last()?.span).range()];
                let about = format!("The class {}.", code(definition));
                Some(HoverTarget { span: used.span, about, target: Some(name.span) })
            }
            _ => None,
        });
    }
    let rules = block.lines.iter().filter_map(|line| match line {
        SoundLine::Rule(rule) => Some(rule.span),
        SoundLine::Class(..) => None,
    });
    let (span, number) = rules.clone().zip(1..).find(|&(span, _)| touches(span, offset))?;
    let about = format!(
        "Sound rule {number} of {}. It goes once over the word, from the left, after the rules above it.",
        rules.count()
    );
    Some(HoverTarget { span, about, target: None })
}

/// All strings and names of a line.
fn items(line: &SoundLine) -> Vec<&SoundItem> {
    let rule = match line {
        SoundLine::Class(name, parts) => return parts.iter().chain([name]).collect(),
        SoundLine::Rule(rule) => rule,
    };
    let mut items: Vec<_> = rule.target.iter().chain(&rule.output).collect();
    let mut pending: Vec<_> = rule.left.iter().chain(&rule.right).collect();
    while let Some(part) = pending.pop() {
        match part {
            Context::Item(item) => items.push(item),
            Context::Boundary(_) => {}
            Context::Star(part) | Context::Optional(part) => pending.push(part),
            Context::Either(options) => pending.extend(options.iter().flatten()),
        }
    }
    items
}
