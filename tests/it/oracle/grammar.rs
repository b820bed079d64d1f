//! The oracle's own grammars. A token is the index of a daughter.

use super::words::Pattern;

pub type Name = &'static str;

/// A number, as it is written.
pub type Factor = &'static str;

/// All that a rule may have.
pub const VARIABLES: [Name; 5] = ["x", "y", "list", "k", "m"];

/// Each type with its parents. `pq` and `qr` have a meet without a name, above `q` and `q2`.
pub const HIERARCHY: &[(Name, &[Name])] = &[
    ("a", &["ab"]),
    ("b", &["ab"]),
    ("p", &["pq"]),
    ("q", &["pq", "qr"]),
    ("q2", &["pq", "qr"]),
    ("r", &["qr"]),
];

/// Each choice of values, with the types just above it.
pub const CHOICES: &[(Name, &[Name])] = &[("p|q", &["pq"]), ("p|r", &[]), ("q|r", &["qr"])];

/// A type, and the feature and value that each of its nodes has.
pub const TYPE_CONSTRAINT: (Name, Name, Name) = ("b", "g", "pq");

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub start: Category,
    pub root_orders: Vec<Order>,
    /// Whether it declares [`HIERARCHY`] and [`TYPE_CONSTRAINT`].
    pub typed: bool,
    pub rules: Vec<Rule>,
    pub entries: Vec<Entry>,
    pub orders: Vec<Order>,
    pub compactions: Vec<(Category, Vec<Order>)>,
    pub gaps: Option<u32>,
    pub preferred_gaps: Option<(u32, Factor)>,
    pub hidden: Option<Name>,
    /// The lexical constraints of the type `v`.
    pub verb_orders: Vec<Order>,
    /// Each a mother, its pieces and its weight. A [`Daughter::Word`] is quoted letters.
    pub word_rules: Vec<(Category, Vec<Daughter>, Option<Factor>)>,
    /// Each what is written and what may be typed.
    pub spellings: Vec<(Name, Name)>,
    pub patterns: Vec<(Category, Pattern, Option<Factor>)>,
    /// The words that the oracle tries beyond those of entries.
    pub samples: Vec<Name>,
    /// Whether its entries have [`meanings`](super::meanings). Its rules then have them too.
    pub has_meanings: bool,
    /// The feature that mothers lose.
    pub forgotten: Option<Name>,
    /// Whether it says `resolve t`. Only mothers and entries have that feature.
    pub resolves: bool,
}

/// The default is `_`. A term has a name such as `t/1`, and its arguments are its features. An
/// append has the name `++`, and the features `left` and `right`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Category {
    pub variable: Option<Name>,
    pub name: Option<Name>,
    pub features: Vec<(Name, Category)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub category: Category,
    pub words: Name,
    /// Token 0 is the entry, and the others are the spliced daughters.
    pub orders: Vec<Order>,
    pub weight: Option<Factor>,
}

#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub mother: Category,
    pub daughters: Vec<Daughter>,
    /// The tokens in the order in which they are written, which means nothing.
    pub written: Vec<usize>,
    pub orders: Vec<Order>,
    /// The domain of token 0.
    pub whole: Option<Domain>,
    /// The other domains with their tokens, which are sorted. An outer one comes first.
    pub domains: Vec<(Vec<usize>, Domain)>,
    pub wrap: Option<[Vec<Piece>; 3]>,
    pub has_meaning: bool,
    pub weight: Option<Factor>,
}

/// A token, and 0, 1 or 2 for its left part, head or right part.
pub type Piece = (usize, usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Daughter {
    Word(Name),
    One(Category),
    /// `sign` is `?`, `*` or `+`.
    Repeated {
        category: Category,
        sign: char,
        compact_each: bool,
    },
    Spliced(Category),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Domain {
    pub category: Option<Category>,
    pub orders: Vec<Order>,
}

/// With a factor, it is a preference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order(pub Side, pub Relation, pub Side, pub Option<Factor>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Side {
    Token(usize),
    Description(Category),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Before,
    JustBefore,
    Adjacent,
    Second,
}

impl Grammar {
    /// The same grammar with the copies that `resolve t` stands for.
    pub fn resolved(&self) -> Self {
        let copies = |category: &Category| {
            let value =
                category.features.iter().find(|pair| pair.0 == "t").and_then(|pair| pair.1.name);
            let below = HIERARCHY
                .iter()
                .filter(|own| self.resolves && value.is_some_and(|it| own.1.contains(&it)));
            let mut without = category.clone();
            without.features.retain(|pair| pair.0 != "t");
            let all: Vec<_> =
                below.map(|own| without.clone().with("t", Category::named(own.0))).collect();
            if all.is_empty() { vec![category.clone()] } else { all }
        };
        let rules = self.rules.iter().flat_map(|rule| {
            copies(&rule.mother).into_iter().map(|mother| Rule { mother, ..rule.clone() })
        });
        let entries = self.entries.iter().flat_map(|entry| {
            copies(&entry.category).into_iter().map(|category| Entry { category, ..entry.clone() })
        });
        Self { rules: rules.collect(), entries: entries.collect(), resolves: false, ..self.clone() }
    }
}

impl Category {
    pub fn named(name: Name) -> Self {
        Self { name: Some(name), ..Self::default() }
    }

    pub fn variable(name: Name) -> Self {
        Self { variable: Some(name), ..Self::default() }
    }

    pub fn list(members: Vec<Self>) -> Self {
        let cons = |rest, first| Self::named("cons").with("first", first).with("rest", rest);
        members.into_iter().rev().fold(Self::named("nil"), cons)
    }

    pub fn append(left: Self, right: Self) -> Self {
        Self::named("++").with("left", left).with("right", right)
    }

    pub fn with(mut self, feature: Name, value: Self) -> Self {
        self.features.push((feature, value));
        self
    }

    pub fn has_variable(&self, name: Name) -> bool {
        self.variable == Some(name) || self.features.iter().any(|pair| pair.1.has_variable(name))
    }
}

impl Daughter {
    pub fn category(&self) -> Option<&Category> {
        match self {
            Self::Word(_) => None,
            Self::One(category) | Self::Repeated { category, .. } | Self::Spliced(category) => {
                Some(category)
            }
        }
    }
}

impl Rule {
    /// The mother, the daughters and the categories of the domains.
    pub fn categories(&self) -> impl Iterator<Item = &Category> {
        let domains = self.whole.iter().chain(self.domains.iter().map(|pair| &pair.1));
        let daughters = self.daughters.iter().filter_map(Daughter::category);
        daughters.chain([&self.mother]).chain(domains.filter_map(|d| d.category.as_ref()))
    }

    /// Whether a domain is the one node of a daughter, and not a domain around its copies.
    pub fn is_alone(&self, token: usize) -> bool {
        let own = self.domains.iter().find(|pair| pair.0 == [token]);
        own.is_some_and(|(_, domain)| match self.daughters[token] {
            Daughter::Word(_) | Daughter::One(_) => true,
            Daughter::Repeated { sign: '?', .. } => domain.category.is_none(),
            _ => false,
        })
    }

    /// Whether it has daughters that only its clauses tell apart.
    pub fn has_false_twins(&self) -> bool {
        let is_false = |a, b| self.daughters[a] == self.daughters[b] && !self.are_twins(a, b);
        (0..self.daughters.len()).any(|b| (0..b).any(|a| is_false(a, b)))
    }

    /// Whether two daughters are written alike, and swapping them leaves the clauses as they are.
    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        let swap = |token| {
            if token == a {
                b
            } else if token == b {
                a
            } else {
                token
            }
        };
        let side = |side: &Side| match side {
            Side::Token(token) => Side::Token(swap(*token)),
            description => description.clone(),
        };
        let keeps_order = |Order(left, relation, right, factor): &Order| {
            let has = |left, right| {
                self.orders.contains(&Order(side(left), *relation, side(right), *factor))
            };
            has(left, right) || *relation == Relation::Adjacent && has(right, left)
        };
        let keeps_domain = |(tokens, domain): &(Vec<usize>, Domain)| {
            let mut tokens: Vec<_> = tokens.iter().copied().map(swap).collect();
            tokens.sort_unstable();
            self.domains.contains(&(tokens, domain.clone()))
        };
        self.wrap.is_none()
            && !self.has_meaning
            && matches!(self.daughters[a], Daughter::Word(_) | Daughter::One(_))
            && self.daughters[a] == self.daughters[b]
            && self.orders.iter().all(keeps_order)
            && self.domains.iter().all(keeps_domain)
    }
}
