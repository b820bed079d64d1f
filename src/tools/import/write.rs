//! Writes the rewritten lines of an NLTK grammar as `.gidlp` statements.

use gidlp_syntax::term::Style;
use gidlp_syntax::{Position, quote, spell_name};

use super::nltk::{
    Atom, NltkLine, NltkRule, NltkStatement, NltkSymbol, NltkText, NltkValue, SLASH, TYPE, feature,
    type_name,
};
use super::sorts::{ValuePosition, ValueSorts};

pub(super) fn write<'g>(items: &'g [NltkLine<'g>], sorts: &ValueSorts<'g>) -> String {
    let mut writer = ImportWriter { sorts, text: String::new() };
    for item in items {
        if !item.dropped.is_empty() {
            let dropped = item.dropped.join(" ").replace(['\n', '\r'], " ");
            writer.text.extend(["# left out: ", &dropped, "\n"]);
        }
        match &item.statement {
            Some(NltkStatement::Start(category)) => writer.start(category),
            Some(NltkStatement::Production(rules)) => writer.production(rules),
            None => {}
        }
        writer.text.extend([" ", item.comment.unwrap_or_default(), "\n"]);
    }
    writer.text
}

struct ImportWriter<'s, 'g> {
    sorts: &'s ValueSorts<'g>,
    text: String,
}

/// The words of a rule that has one terminal or nothing.
fn entry<'g>(rule: &'g NltkRule<'g>) -> Option<&'g str> {
    match &rule.daughters[..] {
        [] => Some(""),
        [NltkSymbol::Terminal(words)] => Some(words),
        _ => None,
    }
}

/// Whether two rules are entries that differ only in their words.
fn are_one_statement(one: &NltkRule<'_>, next: &NltkRule<'_>) -> bool {
    let rest = |rule: &NltkRule<'_>| (entry(rule).is_some(), rule.probability, rule.omitted);
    entry(one).is_some()
        && rest(one) == rest(next)
        && one.mother == next.mother
        && one.meaning == next.meaning
}

impl<'g> ImportWriter<'_, 'g> {
    fn start(&mut self, category: &'g NltkValue<'g>) {
        self.text.push_str("start(");
        self.value(category, ValuePosition::Nonterminal, Position::Plain);
        self.text.push(')');
    }

    /// Writes a statement for each rule. Consecutive entries that differ only in their words share
    /// one statement.
    fn production(&mut self, rules: &'g [NltkRule<'g>]) {
        for (index, run) in rules.chunk_by(are_one_statement).enumerate() {
            if index > 0 {
                self.text.push('\n');
            }
            let (start, rule) = (self.text.len(), &run[0]);
            self.value(&rule.mother, ValuePosition::Nonterminal, Position::Plain);
            let entries: Vec<_> = run.iter().filter_map(entry).map(quote).collect();
            if entries.is_empty() {
                self.daughters(&rule.daughters);
            } else {
                self.text.extend([" -> ", &entries.join(" | ")]);
            }
            let weight = rule.probability.filter(|&probability| probability < 1.0);
            // `{:?}` writes a very small number with an exponent, as in `1e-300`.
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

    fn daughters(&mut self, daughters: &'g [NltkSymbol<'g>]) {
        self.text.push_str(" =>");
        for symbol in daughters {
            self.text.push(' ');
            match symbol {
                NltkSymbol::Terminal(words) => self.text.push_str(&quote(words)),
                NltkSymbol::Nonterminal(value) => {
                    self.value(value, ValuePosition::Nonterminal, Position::Daughter)
                }
            }
        }
    }

    fn name(&mut self, name: &str, position: Position) {
        self.text.push_str(&spell_name(name, position));
    }

    fn value(&mut self, value: &'g NltkValue<'g>, place: ValuePosition<'g>, position: Position) {
        match value {
            NltkValue::Atom(atom) => {
                let name = self.atom(atom, place);
                self.name(&name, position);
            }
            NltkValue::Variable(name) => {
                self.text.push('?');
                // The tag `(1)` is written `?1`, so a variable of that name gets a prime.
                let is_number = name.starts_with(|c: char| c.is_ascii_digit());
                self.name(
                    &format!("{name}{}", if is_number { "'" } else { "" }),
                    Position::Variable,
                );
            }
            NltkValue::Link(tag) => self.text.push_str(&format!("?{tag}")),
            NltkValue::Tagged(tag, value) => {
                self.text.push_str(&format!("?{tag} & "));
                self.value(value, place, Position::Member);
            }
            NltkValue::List(members) => {
                self.text.push('<');
                for member in members {
                    self.comma_unless_after('<');
                    self.value(member, ValuePosition::Member, Position::Member);
                }
                self.text.push('>');
            }
            NltkValue::Structure(features) => self.structure(features, place, position),
            // Terms and sequences have become meanings or atoms by now.
            NltkValue::Logic(_) | NltkValue::Sequence(_) | NltkValue::Any => self.text.push('_'),
        }
    }

    /// The name to write for an atom. It differs from that of every other atom which this one could
    /// be unified with.
    fn atom(&self, atom: &'g Atom<'g>, place: ValuePosition<'g>) -> NltkText<'g> {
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
        features: &'g [(NltkText<'g>, NltkValue<'g>)],
        place: ValuePosition<'g>,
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
            if let NltkValue::Atom(Atom::Boolean(on)) = value {
                self.text.extend([if *on { "+" } else { "-" }, &name]);
            } else {
                self.text.extend([&name, ": "]);
                self.value(value, ValuePosition::Feature(own), Position::Plain);
            }
        }
        if lacks_slash {
            self.comma_unless_after('[');
            self.text.extend(["-", &sorts.slash]);
        }
        self.text.push(']');
    }
}
