//! Finds the places where a text names a category, a type, a feature or a constant.

use std::borrow::Cow;

use gidlp_syntax::ast::{
    Body, Category, CategoryKind, Chain, Clause, Feature, Filler, Name, Rule, Side, StatementKind,
    Table,
};
use gidlp_syntax::{Position, Span, read_category};

use super::clauses::statement_at;
use super::terms::{self, TermRole};
use crate::base::sort::SortDyn;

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

/// What a value is the value of.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot<'t> {
    Feature(Cow<'t, str>),
    /// An argument of the term with this name, counted from 1.
    Argument(Cow<'t, str>, usize),
}

#[derive(Clone, Debug)]
pub(super) struct Occurrence<'t> {
    pub name: Cow<'t, str>,
    pub kind: NameKind,
    pub span: Span,
    /// Its position in the statement, which decides whether a new name needs backquotes there.
    pub position: Position,
    /// Whether the name is defined here: as a mother, as the category of an entry or a domain, or in
    /// a `type` statement.
    pub is_definition: bool,
    pub value_of: Option<Slot<'t>>,
}

impl Occurrence<'_> {
    fn into_owned(self) -> Occurrence<'static> {
        let owned = |name: Cow<str>| Cow::Owned(name.into_owned());
        let value_of = self.value_of.map(|slot| match slot {
            Slot::Feature(name) => Slot::Feature(owned(name)),
            Slot::Argument(name, number) => Slot::Argument(owned(name), number),
        });
        let Self { kind, span, position, is_definition, .. } = self;
        Occurrence { name: owned(self.name), kind, span, position, is_definition, value_of }
    }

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
    found.0.sort_dyn_by_key(|name| name.span);
    found.0
}

/// The names in a cell of a table, with their spans in `cell`. The cell takes the place of `column`.
pub(super) fn in_cell(cell: &str, column: &Occurrence) -> Vec<Occurrence<'static>> {
    // A choice such as `m|f` can be read only as a value.
    const BEFORE: &str = "[f: ";
    let (text, mut found) = (format!("{BEFORE}{cell}]"), Collector::default());
    // As a whole argument, a capitalised name is a variable.
    if column.position == Position::Argument
        && cell.starts_with(char::is_uppercase)
        && !cell.contains(['|', '&', '(', '['])
    {
        return Vec::new();
    }
    if let Ok(Category { kind: CategoryKind::Structure(structure), .. }) = read_category(&text)
        && let Ok([Feature { value, .. }]) = <[_; 1]>::try_from(structure.features)
    {
        let is_bare = matches!(value.kind, CategoryKind::Name(_));
        found.category(value, column.position, column.is_definition, column.value_of.as_ref());
        // In `$type(nom)` and `[$feature: +]`, what is around the column says what the name is.
        found.0.iter_mut().filter(|_| is_bare).for_each(|name| name.kind = column.kind);
    } else {
        let unread = |name: Occurrence| Occurrence { kind: NameKind::Unread, ..name.into_owned() };
        return all(cell).into_iter().map(unread).collect();
    }
    let moved = found.0.into_iter().map(|name| {
        let range = name.span.range();
        let span = Span::new(range.start - BEFORE.len(), range.end - BEFORE.len());
        Occurrence { span, ..name.into_owned() }
    });
    moved.collect()
}

#[derive(Default)]
struct Collector<'t>(Vec<Occurrence<'t>>);

impl<'t> Collector<'t> {
    fn add(&mut self, name: Name<'t>, kind: NameKind, position: Position, is_definition: bool) {
        let Name { text: name, span } = name;
        self.0.push(Occurrence { name, kind, span, position, is_definition, value_of: None });
    }

    fn uses(&mut self, names: Vec<Name<'t>>, kind: NameKind, position: Position) {
        names.into_iter().for_each(|name| self.add(name, kind, position, false));
    }

    /// Adds the names of a table's entry, but not its columns.
    fn table(&mut self, table: &Table<'_>, text: &str) {
        let is_column = |span: Span| table.columns.iter().any(|it| it.heading.span == span);
        for own in all(&table.sample(text)).into_iter().filter(|own| !is_column(own.span)) {
            self.0.push(own.into_owned());
        }
    }

    /// `text` is that of the statement's file.
    fn statement(&mut self, statement: StatementKind<'t>, text: &str) {
        match statement {
            StatementKind::Table(table) => self.table(&table, text),
            StatementKind::Rule(rule) => self.rule(rule),
            StatementKind::Start(domain) | StatementKind::Compaction(domain) => {
                self.category(domain.category, Position::Member, false, None);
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
                    self.category(constraint, Position::Plain, true, None);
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
        self.category(rule.mother, Position::Plain, true, None);
        if let Body::Daughters(daughters) | Body::Pieces(daughters) = rule.body {
            for daughter in daughters {
                if let Filler::Category(category) = daughter.filler {
                    self.category(category, Position::Daughter, false, None);
                }
            }
        }
        for clause in rule.clauses {
            match clause {
                Clause::Chain(chain) => self.chains([chain]),
                Clause::Domain(domain) => {
                    if let Some(category) = domain.category {
                        self.category(category, Position::Member, true, None);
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
                    self.category(category, Position::Side, false, None);
                }
            }
        }
    }

    /// Collects the names in a category, which may be the value of `slot`. If the category `defines`
    /// something, that is its type, or its features if it has no type.
    fn category(
        &mut self,
        Category { kind, span }: Category<'t>,
        position: Position,
        defines: bool,
        slot: Option<&Slot<'t>>,
    ) {
        let mut add_type = |Name { text: name, span }, arity| {
            let (kind, value_of) = (NameKind::Type(arity), slot.cloned());
            self.0.push(Occurrence {
                name,
                kind,
                span,
                position,
                is_definition: defines,
                value_of,
            });
        };
        match kind {
            CategoryKind::Any | CategoryKind::Variable(_) => {}
            CategoryKind::Name(text) => add_type(Name { text, span }, None),
            CategoryKind::Either(names) => names.into_iter().for_each(|name| add_type(name, None)),
            CategoryKind::All(parts) => {
                parts.into_iter().for_each(|part| self.category(part, position, defines, slot));
            }
            CategoryKind::Append(lists) => {
                lists.into_iter().for_each(|list| self.category(list, position, false, None));
            }
            CategoryKind::List(list) => {
                for member in list.members.into_iter().chain(list.rest) {
                    self.category(member, Position::Member, false, None);
                }
            }
            CategoryKind::Structure(structure) => {
                let defines_features = defines && structure.name.is_none();
                if let Some(name) = structure.name {
                    let term = name.text.clone();
                    add_type(name, structure.arguments.as_ref().map(Vec::len));
                    for (argument, number) in structure.arguments.into_iter().flatten().zip(1..) {
                        let slot = Slot::Argument(term.clone(), number);
                        self.category(argument, Position::Argument, false, Some(&slot));
                    }
                }
                for feature in structure.features {
                    let slot = Slot::Feature(feature.name.text.clone());
                    self.add(feature.name, NameKind::Feature, Position::Feature, defines_features);
                    self.category(feature.value, Position::Plain, false, Some(&slot));
                }
            }
        }
    }
}
