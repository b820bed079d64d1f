//! The text form, which is the snapshot format. A change to it changes every user's snapshots.

use super::expand::Expanded;
use super::form::{Compiled, Declared};
use crate::compile::analysis::Yield;
use crate::compile::analysis::reach::{ReachNode, is_marker};
use crate::grammar::model::{Side, Term, Writer};

/// Stands before each statement that has a marker such as `distinct-2`, which never applies.
const MARKED: &str = "@allow(unreachable-constraint)\n";

impl Compiled<'_> {
    pub fn text(&self) -> String {
        let (writer, model) = (self.writer(), &self.analysed.model);
        let (category, list) = (
            writer.term(&self.start.category),
            writer.list(&self.start.constraints, &self.start.preferences),
        );
        let mut text =
            format!("start({category}) : {list}  # reaches {}\n", self.reaches(self.root));
        text.extend(model.gaps.map(|gaps| format!("gaps {}\n", gaps.most)));
        text.extend(model.preferred_gaps.map(|g| format!("gaps {} else {}\n", g.most, g.factor)));
        text.extend(self.restrictor().map(|paths| format!("restrict {}\n", paths.join(", "))));
        text.extend(model.is_strict.then_some("strict\n"));
        if !model.forgotten.is_empty() {
            text += &format!("forget {}\n", self.forgotten().join(", "));
        }
        if !model.separators.is_empty() {
            let marks: Vec<_> =
                model.separators.iter().map(|mark| gidlp_syntax::quote(mark)).collect();
            text += &format!("separators {}\n", marks.join(" | "));
        }
        if !model.hidden.is_empty() {
            text += &format!("hide {}\n", self.hidden().join(", "));
        }

        section(&mut text, self.types.iter().map(|declared| declaration(declared, writer)));
        let constraints = writer.sorted(&self.constraints).into_iter().map(|(own, text)| {
            let is_marked = matches!(own.right, Side::Description(Term::Type(ty))
                if is_marker(self.vocabulary.type_name(ty)));
            if is_marked { format!("{MARKED}{text}") } else { text }
        });
        let preferences = writer.sorted_preferences(&self.preferences).into_iter();
        let constraints = constraints.chain(preferences.map(|p| writer.preference(p)));
        let compactions = self.compactions.iter().map(|compaction| {
            let description = writer.description(&compaction.description);
            format!(
                "<{description}, {}>",
                writer.list(&compaction.constraints, &compaction.preferences)
            )
        });
        section(&mut text, constraints.chain(compactions));
        section(&mut text, self.rules.iter().map(|(rule, expanded)| self.rule(rule, expanded)));
        section(&mut text, self.word_rules.iter().map(|rule| &rule.0));
        let patterns = self.patterns.iter().map(|entry| &entry.0);
        section(&mut text, self.entries.iter().map(|entry| &entry.0).chain(patterns));
        section(&mut text, self.spellings.iter().map(|spelling| &spelling.0));
        section(&mut text, model.sounds.iter().map(|sounds| sounds.text()));
        text
    }

    fn reaches(&self, content: ReachNode) -> String {
        let (names, has_more) = self.reached.by(content);
        let names: Vec<_> = names.chain(has_more.then_some("...")).collect();
        if names.is_empty() { "only words".to_owned() } else { names.join(", ") }
    }

    fn rule(&self, rule: &str, expanded: &Expanded) -> String {
        let words = match expanded.words {
            None => "no yield".to_owned(),
            Some(Yield { least, most: Yield::UNBOUNDED }) => format!("yield {least} or more"),
            Some(Yield { least, most }) if least == most => format!("yield {least}"),
            Some(Yield { least, most }) => format!("yield {least} to {most}"),
        };
        let mut line = format!("{}{rule}  # {words}", if expanded.is_marked { MARKED } else { "" });
        for &(members, content) in &expanded.contents {
            line += &format!("; {} reaches {}", Writer::members(members), self.reaches(content));
        }
        line
    }
}

/// Adds the lines after a blank one, if there are any.
fn section(text: &mut String, lines: impl Iterator<Item = impl AsRef<str>>) {
    for (number, line) in lines.enumerate() {
        text.extend([if number == 0 { "\n" } else { "" }, line.as_ref(), "\n"]);
    }
}

/// The `type` statements of one type. Each feature constraint gets its own statement, because it
/// has its own variables.
fn declaration(declared: &Declared, writer: Writer<'_>) -> String {
    let Declared { name, parents, constraints, .. } = declared;
    let mut text = format!("type {name}");
    if !parents.is_empty() {
        text += &format!(" < {}", parents.join(", "));
    }
    if !constraints.is_empty() {
        text += &format!(" {}", constraints.join(&format!("\ntype {name} ")));
    }
    let lexical = writer.lexical(&declared.lexical_constraints, &declared.lexical_preferences);
    if !lexical.is_empty() {
        text += &format!("; {}", lexical.join(", "));
    }
    text
}
