//! The grammar without its features and its order: which rules can feed which.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::Groups;
use crate::grammar::features::Signature;
use crate::grammar::model::{Filler, Model, Repeat, Term, TypeId, Words};

/// A class of categories, or the quoted words of a daughter. Types that subtyping connects share
/// one symbol, so categories with different symbols never unify, unless one is [`Symbol::ANY`]. In
/// a grammar of bare names, each name is a symbol of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

impl Symbol {
    /// The symbol of a category without a type, such as `_` or `[case: nom]`. If a mother or an
    /// entry has no type, it can fill any daughter, and then every category has this symbol.
    pub const ANY: Self = Self(TypeId::ANY.0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A context-free skeleton of the grammar, which derives all that the grammar does.
///
/// Production `i` is the model's rule `i`. Where a daughter has no type, more productions follow:
/// one from [`Symbol::ANY`] to each symbol that a rule, an entry, a word rule or a pattern provides.
#[derive(Clone, Debug)]
pub(crate) struct Backbone {
    /// The symbol of each named type. It has the number of the first type of that type's family.
    symbols: Vec<Symbol>,
    /// The quoted words that stand as daughters. Their symbols are numbered after those of the
    /// types.
    words: Vec<Words>,
    mothers: Vec<Symbol>,
    /// A spliced list stands as any number of [`Symbol::ANY`].
    daughters: Groups<(Symbol, Repeat)>,
    entries: Vec<Symbol>,
    /// The symbols of word rules and patterns, sorted.
    made: Vec<Symbol>,
    productions_of: Groups<u32>,
    entries_of: Groups<u32>,
    uses_of: Groups<u32>,
    phrase_structure: FixedBitSet,
}

/// A type that every category which unifies with `term` is related to, or `ANY`.
pub(crate) fn top_type(term: &Term) -> TypeId {
    match term {
        Term::Type(ty) | Term::Structure(ty, _) => *ty,
        Term::Variable(..) | Term::Append(_) => TypeId::ANY,
        Term::List(_) => TypeId::CONS,
        Term::All(terms) => terms.iter().map(top_type).max().unwrap_or(TypeId::ANY),
    }
}

impl Backbone {
    pub fn new(model: &Model, signature: &Signature) -> Self {
        let provided = model.rules.iter().map(|rule| &rule.mother);
        let provided = provided.chain(model.entries.iter().map(|entry| &entry.category));
        let mut provided = provided.chain(model.made_categories());
        let collapsed = provided.any(|term| top_type(term) == TypeId::ANY);
        let symbol =
            |id| if collapsed { Symbol::ANY } else { Symbol(signature.head(TypeId(id)).0) };
        let symbols: Vec<_> = (0..signature.len() as u32).map(symbol).collect();
        let of = |term: &Term| symbols[top_type(term).index()];

        let (mut words, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut daughters = Groups::empty();
        let mut seeks_any = of(&model.start.category) == Symbol::ANY;
        let mut phrase_structure = FixedBitSet::with_capacity(model.rules.len());
        for (index, rule) in model.rules.iter().enumerate() {
            phrase_structure.set(index, model.loosened.is_empty() && rule.is_phrase_structure());
            daughters.push(rule.daughters.iter().map(|daughter| {
                let symbol = match &daughter.filler {
                    Filler::Category(_) if daughter.repeat == Repeat::Splice => Symbol::ANY,
                    Filler::Category(term) => of(term),
                    Filler::Words(these) => *numbers.entry(these).or_insert_with(|| {
                        words.push(these.clone());
                        Symbol((symbols.len() + words.len() - 1) as u32)
                    }),
                };
                seeks_any |= symbol == Symbol::ANY;
                (symbol, daughter.repeat)
            }));
        }
        let mut mothers: Vec<_> = model.rules.iter().map(|rule| of(&rule.mother)).collect();
        let entries: Vec<_> = model.entries.iter().map(|entry| of(&entry.category)).collect();
        let mut made: Vec<_> = model.made_categories().map(of).collect();
        made.sort_unstable();
        made.dedup();
        if seeks_any && !collapsed {
            let mut provided: Vec<_> =
                mothers.iter().chain(&entries).chain(&made).copied().collect();
            provided.sort_unstable();
            provided.dedup();
            for symbol in provided {
                mothers.push(Symbol::ANY);
                daughters.push([(symbol, Repeat::Once)]);
            }
        }

        let count = symbols.len() + words.len();
        let by_symbol =
            |list: &[Symbol]| Groups::new(count, list.iter().map(|s| s.index()).zip(0..));
        let uses = (0..mothers.len())
            .flat_map(|i| daughters[i].iter().map(move |d| (d.0.index(), i as u32)));
        Self {
            productions_of: by_symbol(&mothers),
            entries_of: by_symbol(&entries),
            uses_of: Groups::new(count, uses),
            phrase_structure,
            symbols,
            words,
            mothers,
            daughters,
            entries,
            made,
        }
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len() + self.words.len()
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone + use<> {
        (0..self.symbol_count() as u32).map(Symbol)
    }

    pub fn production_count(&self) -> usize {
        self.mothers.len()
    }

    /// The symbol of a category or a description.
    pub fn symbol(&self, term: &Term) -> Symbol {
        self.symbol_of_type(top_type(term))
    }

    /// The symbol of a named type.
    pub fn symbol_of_type(&self, ty: TypeId) -> Symbol {
        self.symbols[ty.index()]
    }

    /// Whether `description` matches every category that has its symbol. For the symbol `ANY`, that
    /// means every category there is.
    pub fn always_matches(&self, description: &Term, signature: &Signature) -> bool {
        matches!(description, Term::Type(ty)
            if *ty == TypeId::ANY || self.symbol_of_type(*ty) != Symbol::ANY && signature.tops_family(*ty))
    }

    /// The words that a symbol stands for, if it is not a category.
    pub fn words(&self, symbol: Symbol) -> Option<&Words> {
        self.words.get(symbol.index().checked_sub(self.symbols.len())?)
    }

    #[inline]
    pub fn mother(&self, production: usize) -> Symbol {
        self.mothers[production]
    }

    #[inline]
    pub fn daughters(&self, production: usize) -> &[(Symbol, Repeat)] {
        &self.daughters[production]
    }

    /// Whether the production is a rule such as `A => B C D`, with no other clause on order.
    #[inline]
    pub fn is_phrase_structure(&self, production: usize) -> bool {
        self.phrase_structure.contains(production)
    }

    pub fn entry(&self, entry: usize) -> Symbol {
        self.entries[entry]
    }

    /// The productions whose mother is `symbol`.
    pub fn productions(&self, symbol: Symbol) -> impl Iterator<Item = usize> + Clone {
        self.productions_of[symbol.index()].iter().map(|&index| index as usize)
    }

    /// The entries whose category is of `symbol`.
    pub fn entries(&self, symbol: Symbol) -> impl Iterator<Item = usize> + Clone {
        self.entries_of[symbol.index()].iter().map(|&index| index as usize)
    }

    /// Whether a word rule or a pattern can make one word a category of `symbol`.
    pub fn is_made(&self, symbol: Symbol) -> bool {
        self.made.binary_search(&symbol).is_ok()
    }

    /// The productions that have `symbol` as a daughter. One that has it twice is listed twice.
    pub fn uses(&self, symbol: Symbol) -> impl Iterator<Item = usize> + Clone {
        self.uses_of[symbol.index()].iter().map(|&index| index as usize)
    }
}
