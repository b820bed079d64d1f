//! Writes the terms of TDL as categories.

use std::borrow::Cow;

use gidlp_syntax::{Position, quote, spell_name};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::TdlFindings;
use super::ast::{Attribute, Tail, TdlName, TdlTerm, own_attributes, own_types, walk};
use super::files::TdlGrammar;
use super::hierarchy::{Hierarchy, TOP};

/// The names that a grammar gives to the types that TDL's brackets and quotes stand for.
pub(super) struct SpecialTypes {
    pub list: String,
    pub cons: String,
    pub null: String,
    pub difference_list: String,
    pub string: String,
}

impl SpecialTypes {
    pub fn new(grammar: &TdlGrammar) -> Self {
        Self {
            list: grammar.name("list-type", "list"),
            cons: grammar.name("cons-type", "cons"),
            null: grammar.name("null-type", "null"),
            difference_list: grammar.name("diff-list-type", "diff-list"),
            string: grammar.name("string-type", "string"),
        }
    }
}

pub(super) struct CategoryWriter<'a> {
    hierarchy: &'a Hierarchy<'a>,
    special: &'a SpecialTypes,
    pub report: &'a mut TdlFindings,
    /// The strings so far, as they are written. Each becomes a type.
    pub strings: IndexSet<String, FxBuildHasher>,
    /// How often each coreference stands in the current definition.
    uses: FxHashMap<&'a str, usize>,
    /// How many variables have been made up for it.
    invented: usize,
}

impl<'a> CategoryWriter<'a> {
    pub fn new(
        hierarchy: &'a Hierarchy<'a>,
        special: &'a SpecialTypes,
        report: &'a mut TdlFindings,
    ) -> Self {
        let (strings, uses, invented) = Default::default();
        Self { hierarchy, special, report, strings, uses, invented }
    }

    /// Starts on a definition, which is the scope of its coreferences.
    pub fn begin(&mut self, body: &'a [TdlTerm]) {
        self.hierarchy.check_names(body, self.report);
        self.uses.clear();
        self.invented = 0;
        walk(body, &mut |term| {
            if let TdlTerm::Coreference(name) = term {
                *self.uses.entry(name).or_default() += 1;
            }
        });
    }

    /// A variable such as `?dtr1`, which the definition does not have yet.
    pub fn new_variable(&mut self, stem: &str) -> String {
        loop {
            self.invented += 1;
            let name = format!("{stem}{}", self.invented);
            if !self.uses.contains_key(&*name) {
                return format!("?{name}");
            }
        }
    }

    /// Our name for a type. The two types of lists become `cons` and `nil`, so that `<a, b>` builds
    /// them. Another type with one of those names gets a prime, which no name of TDL has.
    pub fn type_name<'n>(&self, name: &'n str, position: Position) -> Cow<'n, str> {
        match name {
            TOP => "_".into(),
            _ if name == self.special.cons => "cons".into(),
            _ if name == self.special.null => "nil".into(),
            "cons" | "nil" => format!("{name}'").into(),
            _ => spell_name(name, position),
        }
    }

    /// A string is a name in quotes. If a type or a rule could have that name, the quotes become
    /// part of the string's own.
    fn string(&mut self, text: &str) -> String {
        let is_taken = self.hierarchy.has_type(text)
            || self.report.rule_names.contains(text)
            || ["", "_", "cons", "nil", "cons'", "nil'"].contains(&text)
            || text.starts_with('"');
        let written = match is_taken {
            true => spell_name(&format!("\"{text}\""), Position::Plain).into_owned(),
            false => quote(text),
        };
        self.strings.insert(written.clone());
        written
    }

    /// The category for a conjunction. `more` are features of our own for its top node, and `name`
    /// replaces its types.
    pub fn category(
        &mut self,
        terms: &[TdlTerm],
        name: Option<&str>,
        more: &[String],
        position: Position,
    ) -> String {
        let (mut parts, mut lists) = (Vec::new(), Vec::new());
        for term in terms {
            match term {
                TdlTerm::Coreference(name) if self.is_shared(name) => {
                    let position =
                        if name.ends_with('-') { Position::Member } else { Position::Variable };
                    parts.push(match &**name {
                        "+" => "?`+`".to_owned(),
                        _ => format!("?{}", spell_name(name, position)),
                    });
                }
                TdlTerm::String(string) => parts.push(self.string(&string.text)),
                TdlTerm::List(members, tail) => lists.push(self.list(members, tail)),
                TdlTerm::DifferenceList(members, at) => {
                    let name = TdlName { text: self.special.difference_list.clone(), at: *at };
                    self.hierarchy.check_names(&[TdlTerm::Type(name)], self.report);
                    let name = self.type_name(&self.special.difference_list, Position::Plain);
                    let (members, last) = (self.members(members), self.new_variable("last"));
                    let list = if members.is_empty() {
                        last.clone()
                    } else {
                        format!("<{members} | {last}>")
                    };
                    lists.push(format!("{name}[list: {list}, last: {last}]"));
                }
                TdlTerm::Unsupported(what, at) => self.report.unsupported(what, *at),
                TdlTerm::Coreference(_) | TdlTerm::Type(_) | TdlTerm::Matrix(_) => {}
            }
        }
        let named = own_types(terms).filter(|it| it.text != TOP);
        let mut types: Vec<_> = match name {
            Some(name) => vec![name.into()],
            None => named.map(|it| self.type_name(&it.text, position)).collect(),
        };
        // In TDL, `FIRST` and `REST` bring in their type as any feature does. Under `strict` they
        // do not, so it is written out.
        if own_attributes(terms).any(|it| is_of_list(&it.path[0]))
            && !types.contains(&"cons".into())
        {
            types.push("cons".into());
        }
        let mut features = self.features(terms);
        features.extend_from_slice(more);
        let last = if features.is_empty() { None } else { Some(types.pop().unwrap_or_default()) };
        parts.extend(types.into_iter().map(|it| if it == "nil" { "<>".into() } else { it.into() }));
        parts.extend(last.map(|last| format!("{last}[{}]", features.join(", "))));
        parts.append(&mut lists);
        if parts.is_empty() { "_".to_owned() } else { parts.join(" & ") }
    }

    /// Whether a coreference stands twice. One that stands once says nothing, and is left out.
    pub fn is_shared(&self, coreference: &str) -> bool {
        self.uses.get(coreference) > Some(&1)
    }

    /// Each attribute at the top of a conjunction, as `path: value`.
    pub fn features(&mut self, terms: &[TdlTerm]) -> Vec<String> {
        own_attributes(terms).map(|attribute| self.feature(attribute)).collect()
    }

    fn feature(&mut self, Attribute { path, value }: &Attribute) -> String {
        let (mut text, mut open) = (spell_name(&path[0].text, Position::Feature).into_owned(), 0);
        for feature in &path[1..] {
            open += usize::from(is_of_list(feature));
            text += if is_of_list(feature) { ": cons[" } else { "." };
            text += &spell_name(&feature.text, Position::Feature);
        }
        text += ": ";
        text += &self.category(value, None, &[], Position::Plain);
        text.extend(std::iter::repeat_n(']', open));
        text
    }

    fn members(&mut self, members: &[Vec<TdlTerm>]) -> String {
        let members = members.iter().map(|member| self.member(member));
        members.collect::<Vec<_>>().join(", ")
    }

    fn member(&mut self, member: &[TdlTerm]) -> String {
        self.category(member, None, &[], Position::Member)
    }

    pub fn list(&mut self, members: &[Vec<TdlTerm>], tail: &Tail) -> String {
        let written = self.members(members);
        let rest = match tail {
            Tail::Closed => return format!("<{written}>"),
            Tail::Open if !self.hierarchy.has_type(&self.special.list) => "_".to_owned(),
            Tail::Open => self.type_name(&self.special.list, Position::Member).into_owned(),
            Tail::Rest(rest) => self.member(rest),
        };
        if members.is_empty() { rest } else { format!("<{written} | {rest}>") }
    }
}

fn is_of_list(feature: &TdlName) -> bool {
    matches!(&*feature.text, "first" | "rest")
}
