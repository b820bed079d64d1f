//! NLTK's items as statements.

use gidlp_syntax::{Position, quote, spell_name};

use super::covered::covered;
use super::nltk::{Atom, Item, SLASH, Statement, Symbol, TYPE, Text, Value, feature};
use super::sorts::{Place, Sorts, type_name};

pub(super) fn write<'g>(items: &'g [Item<'g>], sorts: &Sorts<'g>) -> String {
    let mut writer = Writer { sorts, text: String::new() };
    let is_start = |item: &Item<'_>| matches!(item.statement, Some(Statement::Start(_)));
    let mut needs_start = !items.iter().any(is_start);
    let covered = covered(items);
    for (index, item) in items.iter().enumerate() {
        if let Some(statement) = item.statement.as_ref().filter(|_| needs_start) {
            writer.start(statement.head());
            writer.text.push('\n');
            needs_start = false;
        }
        if !item.dropped.is_empty() {
            let dropped = item.dropped.join(" ").replace(['\n', '\r'], " ");
            writer.text.extend(["# left out: ", &dropped, "\n"]);
        }
        match &item.statement {
            Some(Statement::Start(category)) => writer.start(category),
            Some(Statement::Production(mother, alternatives)) => {
                writer.production(mother, alternatives, |own| covered.contains(&(index, own)))
            }
            None => {}
        }
        writer.text.extend([" ", item.comment.unwrap_or_default(), "\n"]);
    }
    writer.text
}

struct Writer<'s, 'g> {
    sorts: &'s Sorts<'g>,
    text: String,
}

/// The words of an alternative that is one terminal or nothing.
fn entry<'g>(alternative: &'g [Symbol<'g>]) -> Option<&'g str> {
    match alternative {
        [] => Some(""),
        [Symbol::Terminal(words)] => Some(words),
        _ => None,
    }
}

impl<'g> Writer<'_, 'g> {
    fn start(&mut self, category: &'g Value<'g>) {
        self.text.push_str("start(");
        self.value(category, Place::Nonterminal, Position::Plain);
        self.text.push(')');
    }

    /// A rule for each alternative, but one statement for each run of entries.
    fn production(
        &mut self,
        mother: &'g Value<'g>,
        alternatives: &'g [Vec<Symbol<'g>>],
        is_covered: impl Fn(usize) -> bool,
    ) {
        let runs = alternatives.chunk_by(|one, next| entry(one).is_some() && entry(next).is_some());
        let mut next = 0;
        for run in runs {
            let index = next;
            next += run.len();
            if index > 0 {
                self.text.push('\n');
            }
            let start = self.text.len();
            self.value(mother, Place::Nonterminal, Position::Plain);
            let entries: Vec<_> = run.iter().filter_map(|one| entry(one)).map(quote).collect();
            if !entries.is_empty() {
                self.text.extend([" -> ", &entries.join(" | ")]);
                continue;
            }
            self.text.push_str(" =>");
            for symbol in &run[0] {
                self.text.push(' ');
                match symbol {
                    Symbol::Terminal(words) => self.text.push_str(&quote(words)),
                    Symbol::Nonterminal(value) => {
                        self.value(value, Place::Nonterminal, Position::Daughter)
                    }
                }
            }
            if is_covered(index) {
                let rule = self.text.split_off(start).replace(['\n', '\r'], " ");
                self.text.extend(["# another rule gives the same trees: ", &rule]);
            }
        }
    }

    fn name(&mut self, name: &str, position: Position) {
        self.text.push_str(&spell_name(name, position));
    }

    fn value(&mut self, value: &'g Value<'g>, place: Place<'g>, position: Position) {
        match value {
            Value::Atom(atom) => {
                let name = self.atom(atom, place);
                self.name(&name, position);
            }
            Value::Variable(name) => {
                self.text.push('?');
                // Tags have taken the numbers.
                let is_number = name.starts_with(|c: char| c.is_ascii_digit());
                self.name(
                    &format!("{name}{}", if is_number { "'" } else { "" }),
                    Position::Variable,
                );
            }
            Value::Link(tag) => self.text.push_str(&format!("?{tag}")),
            Value::Tagged(tag, value) => {
                self.text.push_str(&format!("?{tag} & "));
                self.value(value, place, Position::Member);
            }
            Value::List(members) => {
                self.text.push('<');
                for member in members {
                    self.comma_unless_after('<');
                    self.value(member, Place::Member, Position::Member);
                }
                self.text.push('>');
            }
            Value::Structure(features) => self.structure(features, place, position),
            Value::Dropped => self.text.push('_'),
        }
    }

    /// The name that stands for an atom, and for no other that it can meet.
    fn atom(&self, atom: &'g Atom<'g>, place: Place<'g>) -> Text<'g> {
        let sort = self.sorts.at(place);
        match atom {
            Atom::Boolean(on) => if *on { "+" } else { "-" }.into(),
            // To Python, 1 is `True` and 0 is `False`.
            Atom::Other(text) if text == "1" && sort.has(&Atom::Boolean(true)) => "+".into(),
            Atom::Other(text) if text == "0" && sort.has(&Atom::Boolean(false)) => "-".into(),
            Atom::Text(text) if sort.has_look_alike(text) => format!("'{text}'").into(),
            Atom::Text(text) | Atom::Other(text) => text.as_ref().into(),
        }
    }

    fn comma_unless_after(&mut self, opener: char) {
        if !self.text.ends_with(opener) {
            self.text.push_str(", ");
        }
    }

    fn structure(
        &mut self,
        features: &'g [(Text<'g>, Value<'g>)],
        place: Place<'g>,
        position: Position,
    ) {
        let sorts = self.sorts;
        let (sort, name) = (sorts.at(place), type_name(features));
        let mut listed = features.iter().filter(|(own, _)| sort.is_boxed || own != TYPE).peekable();
        let lacks_slash = feature(features, SLASH).is_none() && sort.needs_default_slash(name);
        let has_brackets = lacks_slash || listed.peek().is_some();
        match if sort.is_boxed { Some(sorts.box_type.as_str()) } else { name } {
            Some(name) => self.name(name, position),
            None if !has_brackets => self.text.push('_'),
            None => {}
        }
        if !has_brackets {
            return;
        }
        self.text.push('[');
        for (own, value) in listed {
            self.comma_unless_after('[');
            let name = match own.as_ref() {
                TYPE => &sorts.box_feature,
                SLASH => &sorts.slash,
                name => name,
            };
            let name = spell_name(name, Position::Feature);
            if let Value::Atom(Atom::Boolean(on)) = value {
                self.text.extend([if *on { "+" } else { "-" }, &name]);
            } else {
                self.text.extend([&name, ": "]);
                self.value(value, Place::Feature(own), Position::Plain);
            }
        }
        if lacks_slash {
            self.comma_unless_after('[');
            self.text.extend(["-", &sorts.slash]);
        }
        self.text.push(']');
    }
}
