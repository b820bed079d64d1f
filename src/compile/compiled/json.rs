//! The JSON form. Fields may be added; any other change raises the version.
//!
//! The fields for words, weights and meanings are left out where they would say nothing.

use std::io::{self, Write};

use gidlp_syntax::term::Style;
use serde::Serialize;

use super::{Compiled, Declared, Expanded};
use crate::compile::analysis::Yield;
use crate::compile::analysis::reach::Node;
use crate::grammar::model::{
    self, Factor, Filler, Means, PARTS, PieceFiller, Preference, Repeat, WordId,
};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct Start<'c> {
    category: String,
    #[serde(flatten)]
    order: Order,
    reaches: Reaches<'c>,
}

#[derive(Serialize)]
struct Reaches<'c> {
    categories: Vec<&'c str>,
    complete: bool,
}

#[derive(Serialize)]
struct Order {
    constraints: Vec<Constraint>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    preferences: Vec<Constraint>,
}

#[derive(Serialize)]
struct Constraint {
    left: Side,
    relation: &'static str,
    right: Side,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<f64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Side {
    Token(u8),
    Description(String),
}

#[derive(Serialize)]
struct PreferredGaps {
    most: u32,
    factor: f64,
}

#[derive(Serialize)]
struct Type<'c> {
    name: &'c str,
    parents: &'c [String],
    constraints: &'c [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    lexical: Option<Order>,
}

#[derive(Serialize)]
struct Compaction {
    category: String,
    #[serde(flatten)]
    order: Order,
}

/// What rules, word rules and entries have in common.
#[derive(Serialize)]
struct Clauses {
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    means: Option<String>,
}

#[derive(Serialize)]
struct Rule<'c> {
    mother: String,
    daughters: Vec<Daughter<'c>>,
    #[serde(flatten)]
    order: Order,
    domains: Vec<Domain<'c>>,
    wrap: Option<Wrap>,
    #[serde(rename = "yield")]
    words: Option<Bounds>,
    #[serde(flatten)]
    clauses: Clauses,
}

#[derive(Serialize)]
struct Daughter<'c> {
    token: usize,
    category: Option<String>,
    words: Option<Vec<&'c str>>,
    repeat: &'static str,
    compact_copies: bool,
    twin_of: Option<u8>,
}

#[derive(Serialize)]
struct Domain<'c> {
    tokens: Vec<u32>,
    category: Option<String>,
    #[serde(flatten)]
    order: Order,
    reaches: Reaches<'c>,
}

#[derive(Serialize)]
struct Wrap {
    left: Vec<WrapPiece>,
    head: Vec<WrapPiece>,
    right: Vec<WrapPiece>,
}

#[derive(Serialize)]
struct WrapPiece {
    token: u8,
    part: &'static str,
}

#[derive(Serialize)]
struct Bounds {
    min: u64,
    max: Option<u64>,
}

#[derive(Serialize)]
struct WordRule<'c> {
    mother: String,
    pieces: Vec<Piece<'c>>,
    #[serde(flatten)]
    clauses: Clauses,
}

#[derive(Serialize)]
struct Piece<'c> {
    token: usize,
    category: Option<String>,
    letters: Option<&'c str>,
    repeat: &'static str,
}

#[derive(Serialize)]
struct Entry<'c> {
    category: String,
    #[serde(flatten)]
    form: Form<'c>,
    #[serde(flatten)]
    order: Order,
    #[serde(flatten)]
    clauses: Clauses,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Form<'c> {
    Words(Vec<&'c str>),
    Pattern(&'c str),
}

#[derive(Serialize)]
struct Spelling<'c> {
    written: &'c str,
    typed: &'c str,
}

impl Compiled<'_> {
    /// One object, with a line for each member of its lists, so that no tree of it all is built.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (writer, model) = (self.writer(), &self.analysed.model);
        write!(out, "{{\n  \"version\": {VERSION}")?;
        let start = Start {
            category: writer.term(&self.start.category),
            order: self.order(&self.start.constraints, &self.start.preferences, 1),
            reaches: self.names(self.root),
        };
        field(out, "start", start)?;
        field(out, "gaps", model.gaps.map(|gaps| gaps.most))?;
        if let Some(model::PreferredGaps { most, factor, .. }) = model.preferred_gaps {
            field(out, "preferred_gaps", PreferredGaps { most, factor: factor.get() })?;
        }
        field(out, "restrict", self.restrictor())?;
        if !model.hidden.is_empty() {
            field(out, "hide", self.hidden())?;
        }
        array(out, "types", self.types.iter().map(|declared| self.json_type(declared)))?;
        let global = self.order(&self.constraints, &self.preferences, 1);
        array(out, "constraints", global.constraints.iter())?;
        array_if_any(out, "preferences", global.preferences.iter())?;
        let compactions = self.compactions.iter().map(|compaction| Compaction {
            category: writer.term(&compaction.description),
            order: self.order(&compaction.constraints, &compaction.preferences, 1),
        });
        array(out, "compactions", compactions)?;
        array(out, "rules", self.rules.iter().map(|rule| self.json_rule(&rule.1)))?;
        array_if_any(out, "word_rules", self.word_rules.iter().map(|r| self.json_word_rule(r.1)))?;
        let entries = self.entries.iter().map(|(_, entry)| Entry {
            category: writer.term(&entry.category),
            form: Form::Words(self.words(&entry.words)),
            order: self.order(&entry.constraints, &entry.preferences, 0),
            clauses: clauses(entry.weight, entry.means.as_deref()),
        });
        array(out, "entries", entries)?;
        let patterns = self.patterns.iter().map(|(_, entry)| Entry {
            category: writer.term(&entry.category),
            form: Form::Pattern(entry.pattern.source()),
            order: self.order(&entry.constraints, &entry.preferences, 0),
            clauses: clauses(entry.weight, entry.means.as_deref()),
        });
        array_if_any(out, "patterns", patterns)?;
        let spellings =
            self.spellings.iter().map(|(_, s)| Spelling { written: &s.written, typed: &s.typed });
        array_if_any(out, "spellings", spellings)?;
        writeln!(out, "\n}}")
    }

    /// `first` is the token that [`model::Side::Token`] counts from.
    fn order(
        &self,
        constraints: &[model::Constraint],
        preferences: &[Preference],
        first: u8,
    ) -> Order {
        let writer = self.writer();
        let side = |side: &model::Side| match side {
            model::Side::Token(index) => Side::Token(index + first),
            model::Side::Description(term) => Side::Description(writer.term(term)),
        };
        let one = |model::Constraint { left, relation, right, .. }: &model::Constraint, factor| {
            Constraint { left: side(left), relation: relation.sign(), right: side(right), factor }
        };
        let preferences = writer.sorted_preferences(preferences).into_iter();
        Order {
            constraints: writer.sorted(constraints).iter().map(|pair| one(pair.0, None)).collect(),
            preferences: preferences.map(|p| one(&p.constraint, Some(p.factor.get()))).collect(),
        }
    }

    fn names(&self, content: Node) -> Reaches<'_> {
        let (names, has_more) = self.reached.by(content);
        Reaches { categories: names.collect(), complete: !has_more }
    }

    fn words(&self, words: &[WordId]) -> Vec<&str> {
        words.iter().map(|&word| self.vocabulary.word(word)).collect()
    }

    fn json_type<'c>(&self, declared: &'c Declared) -> Type<'c> {
        let Declared { name, parents, constraints, lexical_constraints, lexical_preferences } =
            declared;
        let has_order = !lexical_constraints.is_empty() || !lexical_preferences.is_empty();
        let lexical = has_order.then(|| self.order(lexical_constraints, lexical_preferences, 0));
        Type { name, parents, constraints, lexical }
    }

    fn daughter(&self, daughter: &model::Daughter, token: usize) -> Daughter<'_> {
        let (category, words) = match &daughter.filler {
            Filler::Category(term) => (Some(self.writer().term(term)), None),
            Filler::Words(words) => (None, Some(self.words(words))),
        };
        Daughter {
            token,
            category,
            words,
            repeat: repeat(daughter.repeat),
            compact_copies: daughter.compact_copies,
            twin_of: daughter.twin.map(|index| index + 1),
        }
    }

    fn json_rule(&self, Expanded { rule, contents, words, .. }: &Expanded) -> Rule<'_> {
        let daughters = rule.daughters.iter().zip(1..).map(|(d, token)| self.daughter(d, token));
        let domains = rule.domains.iter().zip(contents).map(|(domain, &(_, content))| Domain {
            tokens: domain.members.tokens(),
            category: domain.category.as_ref().map(|term| self.writer().term(term)),
            order: self.order(&domain.constraints, &domain.preferences, 1),
            reaches: self.names(content),
        });
        let bounds = |Yield { least, most }| Bounds {
            min: least,
            max: (most != Yield::UNBOUNDED).then_some(most),
        };
        Rule {
            mother: self.writer().term(&rule.mother),
            daughters: daughters.collect(),
            order: self.order(&rule.constraints, &rule.preferences, 1),
            domains: domains.collect(),
            wrap: rule.wrap.as_deref().map(wrap),
            words: words.map(bounds),
            clauses: clauses(rule.weight, rule.means.as_deref()),
        }
    }

    fn json_word_rule<'c>(&self, rule: &'c model::WordRule) -> WordRule<'c> {
        let pieces = rule.pieces.iter().zip(1..).map(|(piece, token)| {
            let (category, letters) = match &piece.filler {
                PieceFiller::Category(term) => (Some(self.writer().term(term)), None),
                PieceFiller::Letters(letters) => (None, Some(&**letters)),
            };
            Piece { token, category, letters, repeat: repeat(piece.repeat) }
        });
        WordRule {
            mother: self.writer().term(&rule.mother),
            pieces: pieces.collect(),
            clauses: clauses(rule.weight, rule.means.as_deref()),
        }
    }
}

fn clauses(weight: Factor, means: Option<&Means>) -> Clauses {
    let means = means.map(|means| means.term.text(Style::Source));
    Clauses { weight: (weight != Factor::ONE).then_some(weight.get()), means }
}

fn repeat(repeat: Repeat) -> &'static str {
    match repeat {
        Repeat::Once => "once",
        Repeat::Optional => "optional",
        Repeat::Star => "any",
        Repeat::Plus => "some",
        Repeat::Splice => "splice",
    }
}

fn wrap(wrap: &model::Wrap) -> Wrap {
    let piece =
        |p: &model::Piece| WrapPiece { token: p.daughter + 1, part: PARTS[usize::from(p.part)] };
    let [left, head, right] =
        wrap.parts.each_ref().map(|pieces| pieces.iter().map(piece).collect());
    Wrap { left, head, right }
}

fn field(out: &mut dyn Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": {}", serde_json::to_string(&value)?)
}

fn array(
    out: &mut dyn Write,
    key: &str,
    members: impl Iterator<Item = impl Serialize>,
) -> io::Result<()> {
    write!(out, ",\n  \"{key}\": [")?;
    let mut is_empty = true;
    for member in members {
        let before = if std::mem::take(&mut is_empty) { "\n    " } else { ",\n    " };
        out.write_all(before.as_bytes())?;
        out.write_all(&serde_json::to_vec(&member)?)?;
    }
    write!(out, "{}]", if is_empty { "" } else { "\n  " })
}

fn array_if_any(
    out: &mut dyn Write,
    key: &str,
    members: impl ExactSizeIterator<Item = impl Serialize>,
) -> io::Result<()> {
    if members.len() == 0 { Ok(()) } else { array(out, key, members) }
}
