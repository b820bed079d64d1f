//! NLTK's items as statements.

use gidlp_syntax::term::Style;
use gidlp_syntax::{Position, quote, spell_name};

use super::nltk::{
    Atom, Item, Rule, SLASH, Statement, Symbol, TYPE, Text, Value, feature, type_name,
};
use super::sorts::{Place, Sorts};

pub(super) fn write<'g>(items: &'g [Item<'g>], sorts: &Sorts<'g>) -> String {
    let mut writer = Writer { sorts, text: String::new() };
    for item in items {
        if !item.dropped.is_empty() {
            let dropped = item.dropped.join(" ").replace(['\n', '\r'], " ");
            writer.text.extend(["# left out: ", &dropped, "\n"]);
        }
        match &item.statement {
            Some(Statement::Start(category)) => writer.start(category),
            Some(Statement::Production(rules)) => writer.production(rules),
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

/// The words of a rule that has one terminal or nothing.
fn entry<'g>(rule: &'g Rule<'g>) -> Option<&'g str> {
    match &rule.daughters[..] {
        [] => Some(""),
        [Symbol::Terminal(words)] => Some(words),
        _ => None,
    }
}

/// Whether two rules are entries that differ only in their words.
fn are_one_statement(one: &Rule<'_>, next: &Rule<'_>) -> bool {
    let rest = |rule: &Rule<'_>| (entry(rule).is_some(), rule.probability, rule.omitted);
    entry(one).is_some()
        && rest(one) == rest(next)
        && one.mother == next.mother
        && one.meaning == next.meaning
}

impl<'g> Writer<'_, 'g> {
    fn start(&mut self, category: &'g Value<'g>) {
        self.text.push_str("start(");
        self.value(category, Place::Nonterminal, Position::Plain);
        self.text.push(')');
    }

    /// A statement for each rule, but one for each run of like entries.
    fn production(&mut self, rules: &'g [Rule<'g>]) {
        for (index, run) in rules.chunk_by(are_one_statement).enumerate() {
            if index > 0 {
                self.text.push('\n');
            }
            let (start, rule) = (self.text.len(), &run[0]);
            self.value(&rule.mother, Place::Nonterminal, Position::Plain);
            let entries: Vec<_> = run.iter().filter_map(entry).map(quote).collect();
            if entries.is_empty() {
                self.daughters(&rule.daughters);
            } else {
                self.text.extend([" -> ", &entries.join(" | ")]);
            }
            let weight = rule.probability.filter(|&probability| probability < 1.0);
            // This spelling of a number turns to an exponent where it would be long.
            let weight = weight.map(|weight| format!("; weight {weight:?}"));
            let meaning =
                rule.meaning.as_ref().map(|t| format!("; means {{{}}}", t.text(Style::Source)));
            self.text.extend(weight.into_iter().chain(meaning));
            if let Some(reason) = rule.omitted {
                let rule = self.text.split_off(start).replace(['\n', '\r'], " ");
                self.text.extend(["# ", reason, ": ", &rule]);
            }
        }
    }

    fn daughters(&mut self, daughters: &'g [Symbol<'g>]) {
        self.text.push_str(" =>");
        for symbol in daughters {
            self.text.push(' ');
            match symbol {
                Symbol::Terminal(words) => self.text.push_str(&quote(words)),
                Symbol::Nonterminal(value) => {
                    self.value(value, Place::Nonterminal, Position::Daughter)
                }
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
            // Terms and sequences have become meanings or atoms by now.
            Value::Logic(_) | Value::Sequence(_) | Value::Any => self.text.push('_'),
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
