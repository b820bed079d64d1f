//! The oracle's grammars as `.gidlp` text. Each constraint has a line of its own, which can be deleted.

use std::fmt::{self, Display, Formatter};

use super::grammar::{
    Category, Daughter, Domain, Factor, Grammar, HIERARCHY, Order, Piece, Relation, Rule, Side,
    TYPE_CONSTRAINT,
};
use super::meanings;

fn joined(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// `first` is the number of token 0.
fn order(Order(left, relation, right, factor): &Order, first: usize) -> String {
    let [left, right] = [left, right].map(|side| match side {
        Side::Token(token) => (token + first).to_string(),
        Side::Description(category) => category.to_string(),
    });
    let sign = match relation {
        Relation::Before => "<",
        Relation::JustBefore => "<<",
        Relation::Adjacent => "~",
        Relation::Second => "second after",
    };
    format!("{left} {sign} {right}{}", joined(factor.map(|factor| format!(" else {factor}")), ""))
}

fn weight(factor: Option<Factor>) -> String {
    joined(factor.map(|factor| format!("\n  ; weight {factor}")), "")
}

fn means(term: Option<impl Display>) -> String {
    joined(term.map(|term| format!("\n  ; means {{{term}}}")), "")
}

fn list(orders: &[Order]) -> String {
    let lines = joined(orders.iter().map(|own| format!("\n    {},", order(own, 1))), "");
    if orders.is_empty() { "[]".to_owned() } else { format!("[{lines}\n  ]") }
}

fn clauses(orders: &[Order], first: usize) -> String {
    joined(orders.iter().map(|own| format!("\n  ; {}", order(own, first))), "")
}

fn declaration(tokens: &str, Domain { category, orders }: &Domain) -> String {
    let category = category.as_ref().map(|category| format!(" {category},")).unwrap_or_default();
    format!("\n  ; <{{{tokens}}},{category} {}>", list(orders))
}

fn part(pieces: &[Piece]) -> String {
    let piece =
        |&(token, part): &Piece| format!("{}.{}", token + 1, ["left", "head", "right"][part]);
    if pieces.is_empty() { "\"\"".to_owned() } else { joined(pieces.iter().map(piece), " ") }
}

fn word_piece(piece: &Daughter) -> String {
    match piece {
        Daughter::Word(letters) => format!("{letters:?}"),
        Daughter::Repeated { category, sign, .. } => format!("{category}{sign}"),
        Daughter::One(category) | Daughter::Spliced(category) => category.to_string(),
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "start({}) : {}", self.start, list(&self.root_orders))?;
        if self.typed {
            for (name, parents) in HIERARCHY {
                writeln!(f, "type {name} < {}", parents.join(", "))?;
            }
            let (name, feature, value) = TYPE_CONSTRAINT;
            writeln!(f, "type {name} [{feature}: {value}]")?;
        }
        self.rules.iter().try_for_each(|rule| writeln!(f, "{rule}"))?;
        for entry in &self.entries {
            let term = self.has_meanings.then(|| meanings::of_entry(entry));
            let clauses = clauses(&entry.orders, 0) + &weight(entry.weight) + &means(term);
            writeln!(f, "{} -> {:?}{clauses}", entry.category, entry.words)?;
        }
        if !self.verb_orders.is_empty() {
            writeln!(f, "type v{}", clauses(&self.verb_orders, 0))?;
        }
        for (mother, pieces, factor) in &self.word_rules {
            writeln!(
                f,
                "{mother} -> {}{}",
                joined(pieces.iter().map(word_piece), " + "),
                weight(*factor)
            )?;
        }
        for (written, typed) in &self.spellings {
            writeln!(f, "spell {written:?} as {typed:?}")?;
        }
        for (category, (pattern, _), factor) in &self.patterns {
            writeln!(f, "{category} -> /{pattern}/{}", weight(*factor))?;
        }
        self.orders.iter().try_for_each(|own| writeln!(f, "{}", order(own, 1)))?;
        for (description, orders) in &self.compactions {
            writeln!(f, "<{description}, {}>", list(orders))?;
        }
        if let Some((most, factor)) = self.preferred_gaps {
            writeln!(f, "gaps {most} else {factor}")?;
        }
        self.forgotten.iter().try_for_each(|name| writeln!(f, "forget {name}"))?;
        if self.resolves {
            writeln!(f, "resolve t")?;
        }
        self.hidden.iter().try_for_each(|name| writeln!(f, "hide {name}"))?;
        self.gaps.iter().try_for_each(|gaps| writeln!(f, "gaps {gaps}"))
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let plain = Domain::default();
        let is_bracketed = |token: usize| {
            matches!(self.daughters[token], Daughter::Word(_) | Daughter::One(_))
                && self.domains.contains(&(vec![token], plain.clone()))
        };
        let daughter = |&token: &usize| {
            let label = token + 1;
            let (text, sign, compact) = match &self.daughters[token] {
                Daughter::Word(word) => (format!("{word:?}"), None, false),
                Daughter::One(category) => (category.to_string(), None, false),
                Daughter::Spliced(list) => (format!("..{list}"), None, false),
                Daughter::Repeated { category, sign, compact_each } => {
                    (category.to_string(), Some(sign), *compact_each)
                }
            };
            match compact || is_bracketed(token) {
                true => format!("[{text}_{label}]{}", joined(sign, "")),
                false => format!("{text}_{label}{}", joined(sign, "")),
            }
        };
        match self.whole == Some(plain.clone()) {
            true => write!(f, "[{}]", self.mother)?,
            false => write!(f, "{}", self.mother)?,
        }
        write!(f, " -> {}", joined(self.written.iter().map(daughter), ", "))?;
        f.write_str(&(clauses(&self.orders, 1) + &weight(self.weight)))?;
        f.write_str(&means(self.has_meaning.then(|| meanings::of_rule(self))))?;
        if let Some(whole) = self.whole.as_ref().filter(|&whole| *whole != plain) {
            f.write_str(&declaration("0", whole))?;
        }
        for (tokens, domain) in &self.domains {
            if matches!(tokens[..], [token] if is_bracketed(token)) {
                continue;
            }
            f.write_str(&declaration(&joined(tokens.iter().map(|token| token + 1), ", "), domain))?;
        }
        let wrap = |parts: &[Vec<Piece>; 3]| joined(parts.iter().map(|pieces| part(pieces)), ", ");
        self.wrap.iter().try_for_each(|parts| write!(f, "\n  ; wrap({})", wrap(parts)))
    }
}

impl Display for Category {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_bare = self.features.is_empty();
        match self.variable {
            Some(variable) if is_bare && self.name.is_none() => return write!(f, "?{variable}"),
            Some(variable) => write!(f, "?{variable} & ")?,
            None => {}
        }
        let values = || self.features.iter().map(|pair| &pair.1);
        match self.name {
            None if is_bare => f.write_str("_"),
            Some("++") => f.write_str(&joined(values(), " ++ ")),
            Some("nil") => f.write_str("<>"),
            Some("cons") => write!(f, "<{}>", joined(values(), " | ")),
            Some(name) if is_bare => f.write_str(name),
            Some(name) if let Some((functor, _)) = name.split_once('/') => {
                write!(f, "{functor}({})", joined(values(), ", "))
            }
            name => {
                let pairs = self.features.iter().map(|(name, value)| format!("{name}: {value}"));
                write!(f, "{}[{}]", name.unwrap_or(""), joined(pairs, ", "))
            }
        }
    }
}
