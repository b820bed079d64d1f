//! The JSON form. Fields may be added; any other change raises the version.
//!
//! The fields for words, weights and meanings are left out where they would say nothing.

use std::io::{self, Write};

use gidlp_syntax::term::Style;
use serde::Serialize;

use super::expand::Expanded;
use super::form::{Compiled, Declared};
use crate::compile::analysis::Yield;
use crate::compile::analysis::reach::ReachNode;
use crate::grammar::model::{
    self, Factor, Filler, Means, PARTS, PieceFiller, Preference, Repeat, WordId,
};

const VERSION: u32 = 1;

#[derive(Serialize)]
struct JsonStart<'c> {
    category: String,
    #[serde(flatten)]
    order: JsonOrder,
    reaches: JsonReaches<'c>,
}

#[derive(Serialize)]
struct JsonReaches<'c> {
    categories: Vec<&'c str>,
    complete: bool,
}

#[derive(Serialize)]
struct JsonOrder {
    constraints: Vec<JsonConstraint>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    preferences: Vec<JsonConstraint>,
}

#[derive(Serialize)]
struct JsonConstraint {
    left: JsonSide,
    relation: &'static str,
    right: JsonSide,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<f64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonSide {
    Token(u8),
    Description(String),
}

#[derive(Serialize)]
struct JsonPreferredGaps {
    most: u32,
    factor: f64,
}

#[derive(Serialize)]
struct JsonType<'c> {
    name: &'c str,
    parents: &'c [String],
    constraints: &'c [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    lexical: Option<JsonOrder>,
}

#[derive(Serialize)]
struct JsonCompaction {
    category: String,
    #[serde(flatten)]
    order: JsonOrder,
}

/// What rules, word rules and entries have in common.
#[derive(Serialize)]
struct JsonClauses {
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    means: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gloss: Option<String>,
}

#[derive(Serialize)]
struct JsonRule<'c> {
    mother: String,
    daughters: Vec<JsonDaughter<'c>>,
    #[serde(flatten)]
    order: JsonOrder,
    domains: Vec<JsonDomain<'c>>,
    wrap: Option<JsonWrap>,
    #[serde(rename = "yield")]
    words: Option<JsonBounds>,
    #[serde(flatten)]
    clauses: JsonClauses,
}

#[derive(Serialize)]
struct JsonDaughter<'c> {
    token: usize,
    category: Option<String>,
    words: Option<Vec<&'c str>>,
    repeat: &'static str,
    compact_copies: bool,
    twin_of: Option<u8>,
}

#[derive(Serialize)]
struct JsonDomain<'c> {
    tokens: Vec<u32>,
    category: Option<String>,
    #[serde(flatten)]
    order: JsonOrder,
    reaches: JsonReaches<'c>,
}

#[derive(Serialize)]
struct JsonWrap {
    left: Vec<JsonWrapPiece>,
    head: Vec<JsonWrapPiece>,
    right: Vec<JsonWrapPiece>,
}

#[derive(Serialize)]
struct JsonWrapPiece {
    token: u8,
    part: &'static str,
}

#[derive(Serialize)]
struct JsonBounds {
    min: u64,
    max: Option<u64>,
}

#[derive(Serialize)]
struct JsonWordRule<'c> {
    mother: String,
    pieces: Vec<JsonPiece<'c>>,
    #[serde(flatten)]
    clauses: JsonClauses,
}

#[derive(Serialize)]
struct JsonPiece<'c> {
    token: usize,
    category: Option<String>,
    letters: Option<&'c str>,
    repeat: &'static str,
}

#[derive(Serialize)]
struct JsonEntry<'c> {
    category: String,
    #[serde(flatten)]
    form: JsonForm<'c>,
    #[serde(flatten)]
    order: JsonOrder,
    #[serde(flatten)]
    clauses: JsonClauses,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum JsonForm<'c> {
    Words(Vec<&'c str>),
    Pattern(&'c str),
}

#[derive(Serialize)]
struct JsonSpelling<'c> {
    written: &'c str,
    typed: &'c str,
}

impl Compiled<'_> {
    /// Writes one JSON object, with a line for each member of its lists. The members are written
    /// one at a time, so a large grammar is never held as JSON in memory.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let (writer, model) = (self.writer(), &self.analysed.model);
        write!(out, "{{\n  \"version\": {VERSION}")?;
        let start = JsonStart {
            category: writer.term(&self.start.category),
            order: self.order(&self.start.constraints, &self.start.preferences, 1),
            reaches: self.names(self.root),
        };
        field(out, "start", start)?;
        field(out, "gaps", model.gaps.map(|gaps| gaps.most))?;
        if let Some(model::PreferredGaps { most, factor, .. }) = model.preferred_gaps {
            field(out, "preferred_gaps", JsonPreferredGaps { most, factor: factor.get() })?;
        }
        field(out, "restrict", self.restrictor())?;
        if model.is_strict {
            field(out, "strict", true)?;
        }
        if !model.forgotten.is_empty() {
            field(out, "forget", self.forgotten())?;
        }
        if !model.separators.is_empty() {
            field(out, "separators", &model.separators)?;
        }
        if !model.hidden.is_empty() {
            field(out, "hide", self.hidden())?;
        }
        array(out, "types", self.types.iter().map(|declared| self.json_type(declared)))?;
        let global = self.order(&self.constraints, &self.preferences, 1);
        array(out, "constraints", global.constraints.iter())?;
        array_if_any(out, "preferences", global.preferences.iter())?;
        let compactions = self.compactions.iter().map(|compaction| JsonCompaction {
            category: writer.term(&compaction.description),
            order: self.order(&compaction.constraints, &compaction.preferences, 1),
        });
        array(out, "compactions", compactions)?;
        array(out, "rules", self.rules.iter().map(|rule| self.json_rule(&rule.1)))?;
        array_if_any(out, "word_rules", self.word_rules.iter().map(|r| self.json_word_rule(r.1)))?;
        let entries = self.entries.iter().map(|(_, entry)| JsonEntry {
            category: writer.term(&entry.category),
            form: JsonForm::Words(self.words(&entry.words)),
            order: self.order(&entry.constraints, &entry.preferences, 0),
            clauses: clauses(entry.weight, entry.means.as_deref(), entry.gloss.as_deref()),
        });
        array(out, "entries", entries)?;
        let patterns = self.patterns.iter().map(|(_, entry)| JsonEntry {
            category: writer.term(&entry.category),
            form: JsonForm::Pattern(entry.pattern.source()),
            order: self.order(&entry.constraints, &entry.preferences, 0),
            clauses: clauses(entry.weight, entry.means.as_deref(), entry.gloss.as_deref()),
        });
        array_if_any(out, "patterns", patterns)?;
        let spellings = self
            .spellings
            .iter()
            .map(|(_, s)| JsonSpelling { written: &s.written, typed: &s.typed });
        array_if_any(out, "spellings", spellings)?;
        if let Some(sounds) = &model.sounds {
            let classes = sounds.classes.iter().map(|(name, members)| {
                serde_json::json!({ "name": name, "members": sounds.member_texts(members) })
            });
            array(out, "sound_classes", classes)?;
            array(out, "sound_rules", sounds.rules.iter().map(|rule| &rule.text))?;
        }
        writeln!(out, "\n}}")
    }

    /// `first` is the token that [`model::Side::Token`] counts from.
    fn order(
        &self,
        constraints: &[model::Constraint],
        preferences: &[Preference],
        first: u8,
    ) -> JsonOrder {
        let writer = self.writer();
        let side = |side: &model::Side| match side {
            model::Side::Token(index) => JsonSide::Token(index + first),
            model::Side::Description(term) => JsonSide::Description(writer.term(term)),
        };
        let one = |model::Constraint { left, relation, right, .. }: &model::Constraint, factor| {
            JsonConstraint {
                left: side(left),
                relation: relation.sign(),
                right: side(right),
                factor,
            }
        };
        let preferences = writer.sorted_preferences(preferences).into_iter();
        JsonOrder {
            constraints: writer.sorted(constraints).iter().map(|pair| one(pair.0, None)).collect(),
            preferences: preferences.map(|p| one(&p.constraint, Some(p.factor.get()))).collect(),
        }
    }

    fn names(&self, content: ReachNode) -> JsonReaches<'_> {
        let (names, has_more) = self.reached.by(content);
        JsonReaches { categories: names.collect(), complete: !has_more }
    }

    fn words(&self, words: &[WordId]) -> Vec<&str> {
        words.iter().map(|&word| self.vocabulary.word(word)).collect()
    }

    fn json_type<'c>(&self, declared: &'c Declared) -> JsonType<'c> {
        let Declared { name, parents, constraints, lexical_constraints, lexical_preferences } =
            declared;
        let has_order = !lexical_constraints.is_empty() || !lexical_preferences.is_empty();
        let lexical = has_order.then(|| self.order(lexical_constraints, lexical_preferences, 0));
        JsonType { name, parents, constraints, lexical }
    }

    fn daughter(&self, daughter: &model::Daughter, token: usize) -> JsonDaughter<'_> {
        let (category, words) = match &daughter.filler {
            Filler::Category(term) => (Some(self.writer().term(term)), None),
            Filler::Words(words) => (None, Some(self.words(words))),
        };
        JsonDaughter {
            token,
            category,
            words,
            repeat: repeat(daughter.repeat),
            compact_copies: daughter.compact_copies,
            twin_of: daughter.twin.map(|index| index + 1),
        }
    }

    fn json_rule(&self, Expanded { rule, contents, words, .. }: &Expanded) -> JsonRule<'_> {
        let daughters = rule.daughters.iter().zip(1..).map(|(d, token)| self.daughter(d, token));
        let domains = rule.domains.iter().zip(contents).map(|(domain, &(_, content))| JsonDomain {
            tokens: domain.members.tokens(),
            category: domain.category.as_ref().map(|term| self.writer().term(term)),
            order: self.order(&domain.constraints, &domain.preferences, 1),
            reaches: self.names(content),
        });
        let bounds = |Yield { least, most }| JsonBounds {
            min: least,
            max: (most != Yield::UNBOUNDED).then_some(most),
        };
        JsonRule {
            mother: self.writer().term(&rule.mother),
            daughters: daughters.collect(),
            order: self.order(&rule.constraints, &rule.preferences, 1),
            domains: domains.collect(),
            wrap: rule.wrap.as_deref().map(wrap),
            words: words.map(bounds),
            clauses: clauses(rule.weight, rule.means.as_deref(), None),
        }
    }

    fn json_word_rule<'c>(&self, rule: &'c model::WordRule) -> JsonWordRule<'c> {
        let pieces = rule.pieces.iter().zip(1..).map(|(piece, token)| {
            let (category, letters) = match &piece.filler {
                PieceFiller::Category(term) => (Some(self.writer().term(term)), None),
                PieceFiller::Letters(letters) => (None, Some(&**letters)),
            };
            JsonPiece { token, category, letters, repeat: repeat(piece.repeat) }
        });
        JsonWordRule {
            mother: self.writer().term(&rule.mother),
            pieces: pieces.collect(),
            clauses: clauses(rule.weight, rule.means.as_deref(), rule.gloss.as_deref()),
        }
    }
}

fn clauses(weight: Factor, means: Option<&Means>, gloss: Option<&str>) -> JsonClauses {
    let means = means.map(|means| means.term.text(Style::Source));
    JsonClauses {
        weight: (weight != Factor::ONE).then_some(weight.get()),
        means,
        gloss: gloss.map(str::to_owned),
    }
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

fn wrap(wrap: &model::Wrap) -> JsonWrap {
    let piece = |p: &model::Piece| JsonWrapPiece {
        token: p.daughter + 1,
        part: PARTS[usize::from(p.part)],
    };
    let [left, head, right] =
        wrap.parts.each_ref().map(|pieces| pieces.iter().map(piece).collect());
    JsonWrap { left, head, right }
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
