//! The values that each feature takes, for completion and hover.
//!
//! They are collected from the text, so they are known without a check and in a grammar with errors.

use std::collections::{BTreeMap, BTreeSet};

use gidlp_syntax::ast::StatementKind;

use super::grammar_files::GrammarFiles;
use super::names::{NameKind, Occurrence, Slot};
use super::open_files::File;

#[derive(Default)]
pub(super) struct Values<'t> {
    /// The names that are written as the value of each feature or argument.
    written: BTreeMap<Slot<'t>, BTreeSet<String>>,
    /// The types right below each declared type, and those right above it.
    below: BTreeMap<String, Vec<String>>,
    above: BTreeMap<String, Vec<String>>,
}

impl<'t> Values<'t> {
    /// It leaves out the names of which `is_counted` is false.
    pub fn new(files: &'t GrammarFiles, is_counted: impl Fn(&Occurrence, &File) -> bool) -> Self {
        let mut values = Self::default();
        for (name, _) in files.names().filter(|(name, file)| is_counted(name, file)) {
            if let (Some(slot), NameKind::Type(_)) = (name.value_of, name.kind) {
                values.written.entry(slot).or_default().insert(name.name.into_owned());
            }
        }
        for statement in files.files.iter().flat_map(|file| gidlp_syntax::read(file.text())) {
            let StatementKind::Type(declaration) = statement.kind else { continue };
            for (name, parent) in declaration
                .names
                .iter()
                .flat_map(|it| std::iter::repeat(it).zip(&declaration.parents))
            {
                let (name, parent) = (name.text.to_string(), parent.text.to_string());
                values.below.entry(parent.clone()).or_default().push(name.clone());
                values.above.entry(name).or_default().push(parent);
            }
        }
        values
    }

    /// The values that are written in `slot`, with their subtypes.
    ///
    /// If none of them has subtypes, nothing says which type the values are of. Their sisters are
    /// then added: `case: nom` and `type nom, acc < case` give `acc` too. So are the subtypes of a
    /// type that is named like the feature.
    pub fn of(&self, slot: &Slot) -> BTreeSet<&str> {
        let written = self.written.iter().filter(|(own, _)| *own == slot).flat_map(|it| it.1);
        let mut pending: Vec<&str> = written.map(String::as_str).collect();
        let below = |name: &str| self.below.get(name).into_iter().flatten().map(String::as_str);
        if !pending.iter().any(|name| self.below.contains_key(*name)) {
            let parents = pending.iter().filter_map(|name| self.above.get(*name)).flatten();
            let parents: BTreeSet<_> = parents.collect();
            pending.extend(parents.into_iter().flat_map(|parent| below(parent)));
        }
        if let Slot::Feature(feature) = slot {
            pending.extend(below(feature));
        }
        let mut found = BTreeSet::new();
        while let Some(name) = pending.pop() {
            if found.insert(name) {
                pending.extend(below(name));
            }
        }
        found
    }

    /// The features and arguments that take a subtype of `name` as their value.
    pub fn slots_below(&self, name: &str) -> Vec<&Slot<'t>> {
        let below = self.below.get(name).map_or(&[][..], Vec::as_slice);
        let takes_one = |values: BTreeSet<&str>| below.iter().any(|it| values.contains(&**it));
        self.written.keys().filter(|slot| takes_one(self.of(slot))).collect()
    }

    /// The features and arguments that take the value `name`.
    pub fn slots_with(&self, name: &str) -> Vec<&Slot<'t>> {
        self.written.keys().filter(|slot| self.of(slot).contains(name)).collect()
    }
}
