//! Finds the places where a text names a category, a type, a feature or a constant.

use std::borrow::Cow;

use gidlp_syntax::ast::{
    Body, Category, CategoryKind, Chain, Clause, Filler, Name, Rule, Side, StatementKind, Table,
};
use gidlp_syntax::{Position, Span};

use super::clauses::statement_at;
use super::terms::{self, TermRole};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum NameKind {
    /// A category or a type, with its number of arguments.
    Type(Option<usize>),
    /// A name after `hide`, which stands for the categories of that name with any number of
    /// arguments.
    Hidden,
    Feature,
    /// A constant of a term.
    Constant,
    /// A name in a statement that could not be read. It may be of any kind.
    Unread,
}

#[derive(Clone, Debug)]
pub(super) struct Occurrence<'t> {
    pub name: Cow<'t, str>,
    pub kind: NameKind,
    pub span: Span,
    /// Its position in the statement, which decides whether a new name needs backquotes there.
    pub position: Position,
    /// Whether it is a mother, an entry's or a domain's category, or declared by `type`.
    pub is_definition: bool,
}

impl Occurrence<'_> {
    /// Whether the two may name the same thing.
    pub fn is_like(&self, other: &Occurrence) -> bool {
        self.name == other.name
            && match (self.kind, other.kind) {
                (NameKind::Hidden, NameKind::Type(_)) | (NameKind::Type(_), NameKind::Hidden) => {
                    true
                }
                (NameKind::Constant, kind) | (kind, NameKind::Constant) => {
                    kind == NameKind::Constant
                }
                (own, other) => {
                    own == other || own == NameKind::Unread || other == NameKind::Unread
                }
            }
    }
}

/// Whether a cursor at `offset` is on `span`, or right after it.
pub(super) fn touches(span: Span, offset: usize) -> bool {
    (span.start as usize..=span.end as usize).contains(&offset)
}

/// The name under the cursor.
pub(super) fn at(text: &str, offset: usize) -> Option<Occurrence<'_>> {
    let statement = statement_at(text, offset)?;
    let mut found = Collector::default();
    found.statement(statement.kind, text);
    found.0.into_iter().filter(|name| touches(name.span, offset)).max_by_key(|name| name.span.start)
}

/// Every name of a text, in order.
pub(super) fn all(text: &str) -> Vec<Occurrence<'_>> {
    let mut found = Collector::default();
    gidlp_syntax::read(text).for_each(|statement| found.statement(statement.kind, text));
    found.0.sort_by_key(|name| name.span);
    found.0
}

#[derive(Default)]
struct Collector<'t>(Vec<Occurrence<'t>>);

impl<'t> Collector<'t> {
    fn add(&mut self, name: Name<'t>, kind: NameKind, position: Position, is_definition: bool) {
        self.0.push(Occurrence { name: name.text, kind, span: name.span, position, is_definition });
    }

    fn uses(&mut self, names: Vec<Name<'t>>, kind: NameKind, position: Position) {
        names.into_iter().for_each(|name| self.add(name, kind, position, false));
    }

    /// Adds the names of a table's entry, but not its columns.
    fn table(&mut self, table: &Table<'_>, text: &str) {
        let is_column = |span: Span| table.columns.iter().any(|it| it.heading.span == span);
        for own in all(&table.sample(text)).into_iter().filter(|own| !is_column(own.span)) {
            let Occurrence { name, kind, span, position, is_definition } = own;
            self.add(Name { text: name.into_owned().into(), span }, kind, position, is_definition);
        }
    }

    /// `text` is that of the statement's file.
    fn statement(&mut self, statement: StatementKind<'t>, text: &str) {
        match statement {
            StatementKind::Table(table) => self.table(&table, text),
            StatementKind::Rule(rule) => self.rule(rule),
            StatementKind::Start(domain) | StatementKind::Compaction(domain) => {
                self.category(domain.category, Position::Member, false);
                self.chains(domain.constraints);
            }
            StatementKind::Constraints(chains) => self.chains(chains),
            StatementKind::Type(declaration) => {
                for (names, is_definition) in
                    [(declaration.names, true), (declaration.parents, false)]
                {
                    for name in names {
                        self.add(name, NameKind::Type(None), Position::Plain, is_definition);
                    }
                }
                if let Some(constraint) = declaration.constraint {
                    self.category(constraint, Position::Plain, true);
                }
            }
            StatementKind::Hide(names) => self.uses(names, NameKind::Hidden, Position::Plain),
            StatementKind::Restrict(paths) => {
                for name in paths.into_iter().flatten() {
                    self.add(name, NameKind::Feature, Position::Feature, false);
                }
            }
            StatementKind::Resolve(names) | StatementKind::Forget(names) => {
                self.uses(names, NameKind::Feature, Position::Feature);
            }
            StatementKind::Broken(broken) => {
                for name in broken.names {
                    let is_mother =
                        broken.mothers.first().is_some_and(|mother| mother.span == name.span);
                    self.add(name, NameKind::Unread, Position::Plain, is_mother);
                }
            }
            StatementKind::Gaps(..)
            | StatementKind::Spell(..)
            | StatementKind::Strict
            | StatementKind::Sounds(_)
            | StatementKind::Separators(_)
            | StatementKind::Include(_)
            | StatementKind::Empty => {}
        }
    }

    fn rule(&mut self, rule: Rule<'t>) {
        self.category(rule.mother, Position::Plain, true);
        if let Body::Daughters(daughters) | Body::Pieces(daughters) = rule.body {
            for daughter in daughters {
                if let Filler::Category(category) = daughter.filler {
                    self.category(category, Position::Daughter, false);
                }
            }
        }
        for clause in rule.clauses {
            match clause {
                Clause::Chain(chain) => self.chains([chain]),
                Clause::Domain(domain) => {
                    if let Some(category) = domain.category {
                        self.category(category, Position::Member, true);
                    }
                    self.chains(domain.constraints);
                }
                Clause::Means(means) => {
                    let words = terms::words(&means.text, means.term.start as usize).into_iter();
                    let constants = words.filter(|word| word.role == TermRole::Constant);
                    let names =
                        constants.map(|it| Name { text: it.text.to_owned().into(), span: it.span });
                    self.uses(names.collect(), NameKind::Constant, Position::Plain);
                }
                Clause::Wrap(_) | Clause::Weight(_) | Clause::Gloss(_) => {}
            }
        }
    }

    fn chains(&mut self, chains: impl IntoIterator<Item = Chain<'t>>) {
        for chain in chains {
            for side in
                [chain.first].into_iter().chain(chain.links.into_iter().map(|link| link.side))
            {
                if let Side::Description(category) = side {
                    self.category(category, Position::Side, false);
                }
            }
        }
    }

    /// Collects the names in a category. If the category `defines` something, that is its type, or
    /// its features if it has no type.
    fn category(
        &mut self,
        Category { kind, span }: Category<'t>,
        position: Position,
        defines: bool,
    ) {
        match kind {
            CategoryKind::Any | CategoryKind::Variable(_) => {}
            CategoryKind::Name(text) => {
                self.add(Name { text, span }, NameKind::Type(None), position, defines)
            }
            CategoryKind::Either(names) => self.uses(names, NameKind::Type(None), position),
            CategoryKind::All(parts) => {
                parts.into_iter().for_each(|part| self.category(part, position, defines));
            }
            CategoryKind::Append(lists) => {
                lists.into_iter().for_each(|list| self.category(list, position, false));
            }
            CategoryKind::List(list) => {
                for member in list.members.into_iter().chain(list.rest) {
                    self.category(member, Position::Member, false);
                }
            }
            CategoryKind::Structure(structure) => {
                let defines_features = defines && structure.name.is_none();
                if let Some(name) = structure.name {
                    self.add(
                        name,
                        NameKind::Type(structure.arguments.as_ref().map(Vec::len)),
                        position,
                        defines,
                    );
                }
                for argument in structure.arguments.into_iter().flatten() {
                    self.category(argument, Position::Argument, false);
                }
                for feature in structure.features {
                    self.add(feature.name, NameKind::Feature, Position::Feature, defines_features);
                    self.category(feature.value, Position::Plain, false);
                }
            }
        }
    }
}
