//! The names, features, variables and words of a grammar.

use std::borrow::Cow;

use super::interner::StringInterner;
use crate::base::sort::SortDyn;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A type. Named types come first; the signature numbers the meets it supplies after them.
    TypeId,
    /// A feature. The arguments of a term are the features `1`, `2` and so on.
    FeatureId,
    /// A variable's name. Its scope is one rule, entry, constraint or declaration.
    VarId,
    /// A word of the language.
    WordId,
}

impl TypeId {
    /// The type above all others: `_`.
    pub const ANY: Self = Self(0);
    /// The empty list.
    pub const NIL: Self = Self(1);
    /// A list with a `first` and a `rest`.
    pub const CONS: Self = Self(2);
}

impl FeatureId {
    pub const FIRST: Self = Self(0);
    pub const REST: Self = Self(1);
}

/// The type of `np(acc)` is interned as `np`, this separator and `1`. No name can hold a line end,
/// so the key clashes with no name.
const ARITY: char = '\n';

/// The type of `nom|acc` is interned as that text, this separator, and the ids of `nom` and `acc`.
const ALTERNATIVES: &str = "\n|";

/// Every string of a grammar, in NFC.
#[derive(Clone, Debug)]
pub(crate) struct Vocabulary {
    types: StringInterner,
    features: StringInterner,
    variables: StringInterner,
    words: StringInterner,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let (mut types, mut features) = (StringInterner::default(), StringInterner::default());
        // The key of `ANY` ends in a line end, so that a grammar can still have a type that is
        // named `_` in backquotes.
        for name in ["_\n", "nil", "cons"] {
            types.intern(name);
        }
        for name in ["first", "rest"] {
            features.intern(name);
        }
        Self {
            types,
            features,
            variables: StringInterner::default(),
            words: StringInterner::default(),
        }
    }
}

impl Vocabulary {
    /// The type `name`, or with an arity the type of the term `name(...)`.
    pub fn intern_type(&mut self, name: &str, arity: Option<usize>) -> TypeId {
        TypeId(match arity {
            None => self.types.intern(name),
            Some(arity) => self.types.intern(&format!("{name}{ARITY}{arity}")),
        })
    }

    /// The type just above two or more different ones, as in `nom|acc`.
    pub fn intern_alternatives(&mut self, types: &[TypeId]) -> TypeId {
        TypeId(self.types.intern(&self.key_of_alternatives(types)))
    }

    fn key_of_alternatives(&self, types: &[TypeId]) -> String {
        let mut named: Vec<_> =
            types.iter().map(|&id| (self.type_name(id), id.0.to_string())).collect();
        named.sort_dyn();
        let (names, ids): (Vec<_>, Vec<_>) = named.into_iter().unzip();
        format!("{}{ALTERNATIVES}{}", names.join("|"), ids.join("|"))
    }

    /// The value that joins the types with these names by `|`, if the grammar has that value. For
    /// one name it is that type.
    pub fn find_value<'a>(&self, names: impl Iterator<Item = &'a str>) -> Option<TypeId> {
        let types = names.map(|name| self.types.find(name).map(TypeId));
        let mut types: Vec<_> = types.collect::<Option<_>>()?;
        types.sort_dyn();
        types.dedup();
        match types[..] {
            [only] => Some(only),
            _ => self.types.find(&self.key_of_alternatives(&types)).map(TypeId),
        }
    }

    pub fn find_feature(&self, name: &str) -> Option<FeatureId> {
        self.features.find(name).map(FeatureId)
    }

    /// The types that `id` joins, by name, if it is a value such as `nom|acc`. Otherwise none.
    pub fn alternatives(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        let ids = self.types.get(id.0).split_once(ALTERNATIVES).map(|(_, ids)| ids.split('|'));
        ids.into_iter().flatten().filter_map(|id| id.parse().ok().map(TypeId))
    }

    pub fn intern_feature(&mut self, name: &str) -> FeatureId {
        FeatureId(self.features.intern(name))
    }

    pub fn intern_variable(&mut self, name: &str) -> VarId {
        VarId(self.variables.intern(name))
    }

    pub fn intern_word(&mut self, word: &str) -> WordId {
        WordId(self.words.intern(word))
    }

    /// A named type's name, without its arity. `ANY` is `_`.
    pub fn type_name(&self, id: TypeId) -> &str {
        let key = self.types.get(id.0);
        key.split_once(ARITY).map_or(key, |(name, _)| name)
    }

    /// The number of arguments, if this is the type of a term.
    pub fn arity(&self, id: TypeId) -> Option<usize> {
        self.types.get(id.0).split_once(ARITY)?.1.parse().ok()
    }

    /// A named type as messages write it: `np`, or `np(_, _)`.
    pub fn type_text(&self, id: TypeId) -> String {
        let name = self.type_name(id);
        match self.arity(id) {
            Some(arity) => format!("{name}({})", vec!["_"; arity].join(", ")),
            None => name.to_owned(),
        }
    }

    pub fn feature(&self, id: FeatureId) -> &str {
        self.features.get(id.0)
    }

    pub fn variable(&self, id: VarId) -> &str {
        self.variables.get(id.0)
    }

    pub fn word(&self, id: WordId) -> &str {
        self.words.get(id.0)
    }

    /// Adjacent words, with a space between each two.
    pub fn text(&self, words: &[WordId]) -> Cow<'_, str> {
        match words {
            [word] => self.word(*word).into(),
            _ => words.iter().map(|&word| self.word(word)).collect::<Vec<_>>().join(" ").into(),
        }
    }

    pub fn find_word(&self, word: &str) -> Option<WordId> {
        self.words.find(word).map(WordId)
    }

    /// Every word, in the order of their ids.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter()
    }

    pub fn type_count(&self) -> usize {
        self.types.len()
    }

    pub fn feature_count(&self) -> usize {
        self.features.len()
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }
}
