//! What changed between two grammars, found on their compiled forms.

mod changes;
mod outline;
mod places;
mod same;
mod sounds;
#[cfg(test)]
mod tests;

use anstyle::AnsiColor;

use changes::ChangeSign;
pub(crate) use changes::GrammarChange;

use crate::base::diagnostic::render::paint;
use crate::base::printable::printable;
use crate::base::source::Sources;
use crate::compile::analysis::Analysed;
use crate::compile::analysis::reach::AssumedTags;
use crate::compile::compiled::Compiled;
use crate::grammar::model::Model;

/// The changes from `old` to `new`, whose files are `sources`. The list is empty exactly if the two
/// are the same grammar.
pub(crate) fn changes(old: &Analysed, new: &Analysed, sources: &Sources) -> Vec<GrammarChange> {
    changes_under(AssumedTags::All, old, new, sources)
}

/// Whether the two would be the same grammar if input had no tags.
pub(crate) fn differ_only_under_tags(old: &Analysed, new: &Analysed, sources: &Sources) -> bool {
    changes_under(AssumedTags::Daughters, old, new, sources).is_empty()
}

fn has_lexical_constraints(model: &Model) -> bool {
    let of_entries = model.entries.iter().map(|own| own.constraints.len() + own.preferences.len());
    let of_patterns =
        model.patterns.iter().map(|own| own.constraints.len() + own.preferences.len());
    let of_types = model.types.iter().map(|own| own.constraints.len() + own.preferences.len());
    of_entries.chain(of_patterns).chain(of_types).any(|count| count > 0)
}

fn changes_under(
    tags: AssumedTags,
    old: &Analysed,
    new: &Analysed,
    sources: &Sources,
) -> Vec<GrammarChange> {
    let texts = [old, new].map(|grammar| Compiled::under(tags, grammar).text());
    if texts[0] == texts[1] {
        return Vec::new();
    }
    let outlines = texts.each_ref().map(|text| outline::outlines(text));
    let sides = outlines.each_ref().map(Vec::as_slice);
    let places = places::PlaceNamer::new(&new.model, sources);
    let mut changes = changes::ChangeFinder::new(sides, places)
        .find(same::unshared(sides, has_lexical_constraints(&new.model)));
    changes.extend(sounds::change(&old.model, &new.model));
    changes
}

/// The changes for a person to read, with a blank line between them.
pub(crate) fn render(changes: &[GrammarChange], color: bool) -> String {
    let block = |change: &GrammarChange| {
        let mut text = String::new();
        for (sign, line) in &change.lines {
            let (sign, hue) = match sign {
                ChangeSign::Removed => ('-', AnsiColor::Red),
                ChangeSign::Added => ('+', AnsiColor::Green),
            };
            text += &(paint(format!("{sign} {}", printable(line)), hue.on_default(), color) + "\n");
        }
        for (number, line) in change.place.iter().flat_map(|place| place.lines()).enumerate() {
            text.extend([if number == 0 { "  in " } else { "    " }, &printable(line), "\n"]);
        }
        text
    };
    changes.iter().map(block).collect::<Vec<_>>().join("\n")
}
