//! The JSON form. Fields may be added; any other change raises the version.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Compiled, Expanded};
use crate::compile::analysis::Yield;
use crate::compile::analysis::reach::Node;
use crate::grammar::model::{
    Constraint, Daughter, Entry, Filler, PARTS, Repeat, Side, WordId, Wrap,
};

const VERSION: u32 = 1;

impl Compiled<'_> {
    /// One object, with a line for each member of its lists, so that no tree of it all is built.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let writer = self.writer();
        let start = json!({
            "category": writer.term(&self.start.category),
            "constraints": self.list(&self.start.constraints, 1),
            "reaches": self.names(self.root),
        });
        let (gaps, restrict) =
            (json!(self.analysed.model.gaps.map(|g| g.most)), json!(self.restrictor()));
        write!(out, "{{\n  \"version\": {VERSION},\n  \"start\": {start},\n")?;
        write!(out, "  \"gaps\": {gaps},\n  \"restrict\": {restrict}")?;
        let types = self.types.iter().map(|declared| {
            json!({ "name": declared.name, "parents": declared.parents, "constraints": declared.constraints })
        });
        let compactions = self.compactions.iter().map(|compaction| {
            let category = writer.term(&compaction.description);
            json!({ "category": category, "constraints": self.list(&compaction.constraints, 1) })
        });
        array(out, "types", types)?;
        array(out, "constraints", self.list(&self.constraints, 1).into_iter())?;
        array(out, "compactions", compactions)?;
        array(out, "rules", self.rules.iter().map(|rule| self.json_rule(&rule.1)))?;
        array(out, "entries", self.entries.iter().map(|entry| self.json_entry(entry.1)))?;
        writeln!(out, "\n}}")
    }

    /// `first` is the token that [`Side::Token`] counts from.
    fn list(&self, constraints: &[Constraint], first: u8) -> Vec<Value> {
        let side = |side: &Side| match side {
            Side::Token(index) => json!(index + first),
            Side::Description(term) => json!(self.writer().term(term)),
        };
        let sorted = self.writer().sorted(constraints).into_iter().map(|(constraint, _)| {
            let Constraint { left, relation, right, .. } = constraint;
            json!({ "left": side(left), "relation": relation.sign(), "right": side(right) })
        });
        sorted.collect()
    }

    fn names(&self, content: Node) -> Value {
        let (names, has_more) = self.reached.by(content);
        json!({ "categories": names.collect::<Vec<_>>(), "complete": !has_more })
    }

    fn words(&self, words: &[WordId]) -> Value {
        words.iter().map(|&word| self.vocabulary.word(word)).collect()
    }

    fn daughter(&self, daughter: &Daughter, token: usize) -> Value {
        let (category, words) = match &daughter.filler {
            Filler::Category(term) => (Some(self.writer().term(term)), None),
            Filler::Words(words) => (None, Some(self.words(words))),
        };
        let repeat = match daughter.repeat {
            Repeat::Once => "once",
            Repeat::Optional => "optional",
            Repeat::Star => "any",
            Repeat::Plus => "some",
            Repeat::Splice => "splice",
        };
        json!({
            "token": token,
            "category": category,
            "words": words,
            "repeat": repeat,
            "compact_copies": daughter.compact_copies,
            "twin_of": daughter.twin.map(|index| index + 1),
        })
    }

    fn json_rule(&self, Expanded { rule, contents, words, .. }: &Expanded) -> Value {
        let daughters = rule.daughters.iter().zip(1..).map(|(d, token)| self.daughter(d, token));
        let domains = rule.domains.iter().zip(contents).map(|(domain, &(_, content))| {
            json!({
                "tokens": domain.members.tokens(),
                "category": domain.category.as_ref().map(|term| self.writer().term(term)),
                "constraints": self.list(&domain.constraints, 1),
                "reaches": self.names(content),
            })
        });
        let bounds = |Yield { least, most }| json!({ "min": least, "max": (most != Yield::UNBOUNDED).then_some(most) });
        json!({
            "mother": self.writer().term(&rule.mother),
            "daughters": daughters.collect::<Value>(),
            "constraints": self.list(&rule.constraints, 1),
            "domains": domains.collect::<Value>(),
            "wrap": rule.wrap.as_deref().map(wrap),
            "yield": words.map(bounds),
        })
    }

    fn json_entry(&self, entry: &Entry) -> Value {
        json!({
            "category": self.writer().term(&entry.category),
            "words": self.words(&entry.words),
            "constraints": self.list(&entry.constraints, 0),
        })
    }
}

fn wrap(wrap: &Wrap) -> Value {
    let parts = wrap.parts.iter().map(|pieces| {
        let pieces = pieces.iter();
        pieces
            .map(|p| json!({ "token": p.daughter + 1, "part": PARTS[usize::from(p.part)] }))
            .collect::<Value>()
    });
    PARTS.into_iter().zip(parts).collect()
}

fn array(out: &mut dyn Write, key: &str, members: impl Iterator<Item = Value>) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut is_empty = true;
    for member in members {
        let before = if std::mem::take(&mut is_empty) { "\n    " } else { ",\n    " };
        out.write_all(before.as_bytes())?;
        out.write_all(&serde_json::to_vec(&member)?)?;
    }
    write!(out, "{}]", if is_empty { "" } else { "\n  " })
}
