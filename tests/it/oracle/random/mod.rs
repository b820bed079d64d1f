//! Random grammars without errors.

mod hpsg;
mod words;

use fastrand::Rng;

use super::grammar::{
    CHOICES, Category, Daughter, Domain, Entry, Factor, Grammar, Name, Order, Relation, Rule, Side,
};

/// A rule that may cover no word of its own has only later ones as daughters, so none is a cycle.
const PHRASES: [Name; 4] = ["S", "P", "Q", "R"];
const LEXICAL: [Name; 4] = ["a", "b", "c", "d"];

/// What a grammar may have beyond bare names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forms {
    pub repeats: bool,
    pub features: bool,
    /// Splices, lexical constraints and `~`.
    pub heads: bool,
    pub wrap: bool,
    /// Many domains of one token, many shared variables, and rules that are nearly the same.
    pub corners: bool,
    /// Weights, preferences and `hide`.
    pub weights: bool,
    /// Word rules with finitely many forms, choices of values, and constraints on a type.
    pub words: bool,
    /// With `words`: spellings, patterns, and word rules without an end to their forms.
    pub letters: bool,
    /// Not with `words`.
    pub meanings: bool,
    /// With `features`, and not with `words`: appends, `resolve` and `forget`.
    pub hpsg: bool,
}

impl Forms {
    pub const BARE: Self = Self {
        repeats: false,
        features: false,
        heads: false,
        wrap: false,
        corners: false,
        weights: false,
        words: false,
        letters: false,
        meanings: false,
        hpsg: false,
    };
    pub const REPEATS: Self = Self { repeats: true, ..Self::BARE };
    pub const FEATURES: Self = Self { features: true, ..Self::BARE };
    pub const HEADS: Self = Self { heads: true, ..Self::BARE };
    pub const WRAP: Self = Self { wrap: true, ..Self::BARE };
    pub const ALL: Self =
        Self { repeats: true, features: true, heads: true, wrap: true, ..Self::BARE };
    pub const CORNERS: &[Self] = &[
        Self { corners: true, ..Self::REPEATS },
        Self { corners: true, ..Self::FEATURES },
        Self { corners: true, repeats: true, ..Self::FEATURES },
        Self { corners: true, wrap: false, ..Self::ALL },
        Self { corners: true, ..Self::ALL },
    ];
    pub const WEIGHTS: &[Self] = &[
        Self { weights: true, ..Self::BARE },
        Self { weights: true, ..Self::FEATURES },
        Self { weights: true, ..Self::HEADS },
        Self { weights: true, ..Self::CORNERS[0] },
        Self { weights: true, ..Self::CORNERS[2] },
        Self { weights: true, ..Self::ALL },
    ];
    pub const WORDS: &[Self] = &[
        Self { words: true, letters: true, ..Self::BARE },
        Self { words: true, letters: true, ..Self::FEATURES },
        Self { words: true, ..Self::WEIGHTS[2] },
        Self { words: true, letters: true, ..Self::WEIGHTS[5] },
        Self { words: true, ..Self::CORNERS[3] },
    ];
    pub const MEANINGS: &[Self] = &[
        Self { meanings: true, ..Self::REPEATS },
        Self { meanings: true, ..Self::HEADS },
        Self { meanings: true, ..Self::CORNERS[3] },
        Self { meanings: true, ..Self::WEIGHTS[5] },
    ];
    pub const HPSG: &[Self] = &[
        Self { hpsg: true, ..Self::FEATURES },
        Self { hpsg: true, ..Self::ALL },
        Self { hpsg: true, ..Self::CORNERS[3] },
        Self { hpsg: true, ..Self::WEIGHTS[1] },
        Self { hpsg: true, ..Self::WEIGHTS[5] },
    ];
    /// Those whose words can all be listed.
    pub const LISTED: &[Self] = Self::EACH.split_at(11).0;
    pub const EACH: &[Self] = &[
        Self::BARE,
        Self::REPEATS,
        Self::FEATURES,
        Self::HEADS,
        Self::WRAP,
        Self::ALL,
        Self::CORNERS[0],
        Self::CORNERS[2],
        Self::CORNERS[3],
        Self::WEIGHTS[3],
        Self::WEIGHTS[5],
        Self::WORDS[4],
        Self::WORDS[3],
        Self::MEANINGS[3],
    ];
}

struct Dice {
    rng: Rng,
    forms: Forms,
    /// Whether phrases are terms, and not feature structures.
    terms: bool,
    /// The names that descriptions mostly have.
    seen: Vec<Name>,
}

pub fn grammar(rng: &mut Rng, forms: Forms) -> Grammar {
    let terms = forms.features && rng.f32() < 0.25;
    let mut grammar = Dice { rng: rng.fork(), forms, terms, seen: Vec::new() }.grammar();
    grammar.has_meanings = forms.meanings;
    grammar.rules.iter_mut().for_each(|rule| rule.has_meaning = forms.meanings);
    grammar
}

/// `name[f: ?x, g: ?other]`
fn both(name: Name, other: Name) -> Category {
    Category::named(name).with("f", Category::variable("x")).with("g", Category::variable(other))
}

/// A value that contains itself once `?x` and `?y` are one.
fn knot() -> Category {
    Category::variable("x").with("h", Category::variable("y"))
}

/// Another rule, which differs only in that its mother's domain names the mother's category.
fn near_copy(rule: &Rule) -> Option<Rule> {
    let whole = rule.whole.clone().filter(|whole| whole.category.is_none())?;
    let whole = Some(Domain { category: Some(rule.mother.clone()), ..whole });
    Some(Rule { whole, ..rule.clone() })
}

impl Dice {
    fn maybe(&mut self, chance: f32) -> bool {
        self.rng.f32() < chance
    }

    /// The second chance is that among corners.
    fn rarely(&mut self, chance: f32, in_corners: f32) -> bool {
        self.maybe(if self.forms.corners { in_corners } else { chance })
    }

    fn factor(&mut self, chance: f32) -> Option<Factor> {
        (self.forms.weights && self.maybe(chance))
            .then(|| self.pick(&["0.5", "0.5", "0.3", "7e-2"]))
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn grammar(mut self) -> Grammar {
        let backbone = self.backbone();
        self.seen = backbone.iter().flat_map(|rule| rule.1.clone()).collect();
        let mut rules: Vec<_> =
            backbone.iter().map(|(mother, names)| self.rule(mother, names)).collect();
        if self.rarely(0.0, 0.3) {
            let copied = self.rng.usize(..rules.len());
            rules.extend(near_copy(&rules[copied]));
        }
        let compactions = (0..self.pick(&[0, 0, 0, 1, 1, 2])).map(|_| {
            let name = backbone[self.rng.usize(..backbone.len())].0;
            (self.description(&[name]), self.orders(0.7))
        });
        let mut grammar = Grammar {
            compactions: compactions.collect(),
            start: if self.maybe(0.5) { self.vague("S") } else { self.category("S") },
            root_orders: self.orders(0.25),
            typed: self.forms.features,
            rules,
            entries: self.entries(),
            orders: self.orders(if self.forms.corners { 0.6 } else { 0.25 }),
            gaps: self.maybe(0.2).then(|| self.rng.u32(0..2)),
            preferred_gaps: self.factor(0.3).map(|factor| (self.pick(&[0, 0, 1]), factor)),
            hidden: (self.forms.weights && !self.terms && self.maybe(0.3))
                .then(|| self.pick(&PHRASES)),
            ..Grammar::default()
        };
        if self.forms.hpsg {
            self.add_hpsg(&mut grammar);
        }
        if self.forms.words {
            self.add_words(&mut grammar);
        }
        grammar
    }

    /// The names in each rule. `e` may be empty, `"` is a word, and `v` brings a spliced list.
    fn backbone(&mut self) -> Vec<(Name, Vec<Name>)> {
        let (mut rules, mut wanted) = (Vec::<(Name, Vec<Name>)>::new(), vec!["S"]);
        for _ in 0..self.rng.usize(2..7) {
            let lacking =
                wanted.iter().copied().find(|&name| rules.iter().all(|own| own.0 != name));
            let mother = lacking.unwrap_or_else(|| self.pick(&wanted));
            let later = PHRASES.iter().skip_while(|&&name| name != mother).skip(1).copied();
            let lower: Vec<_> = later.chain(LEXICAL).chain(["e"]).collect();
            let mut names: Vec<_> =
                (0..self.pick(&[1, 2, 2, 2, 3])).map(|_| self.pick(&lower)).collect();
            match self.rng.u8(..20) {
                0..3 => names = vec![self.pick(&PHRASES), self.pick(&LEXICAL)],
                3..5 => names.push(names[0]),
                5..7 => names.push("e"),
                7 => names.push("\""),
                8 if self.forms.features => names[0] = "ab",
                9..16 if self.forms.heads => {
                    names = [&["v"], &names[1..names.len().min(2)]].concat()
                }
                _ => {}
            }
            names.sort_unstable();
            wanted.extend(names.iter().filter(|name| PHRASES.contains(name)));
            if !rules.contains(&(mother, names.clone())) {
                rules.push((mother, names));
            }
        }
        rules
    }

    fn entries(&mut self) -> Vec<Entry> {
        let mut pairs = vec![("a", "a"), ("b", "b"), ("c", "c"), ("d", "d"), ("e", "e"), ("e", "")];
        for name in ["P", "Q", "R", "a", "b"] {
            let words = self.pick(&["c", "d", "d", "c d", "d d"]);
            pairs.extend(
                self.maybe(if self.forms.words { 0.15 } else { 0.5 }).then_some((name, words)),
            );
        }
        let mut entries = Vec::new();
        for (name, words) in pairs {
            let mut category = self.category(name);
            if self.forms.features && self.rarely(0.0, 0.4) && category.name == Some(name) {
                category = both(name, "x");
            }
            entries.push(Entry { category, words, orders: Vec::new(), weight: self.factor(0.3) });
        }
        for words in ["u", "v"].into_iter().filter(|_| self.seen.contains(&"v")).collect::<Vec<_>>()
        {
            let names = ["a", "b", "c", "e", "R"];
            let names: Vec<_> = (0..self.rng.usize(..4)).map(|_| self.pick(&names)).collect();
            let list = Category::list(names.into_iter().map(|name| self.category(name)).collect());
            let category = self.category("v").with("comps", list);
            let (orders, weight) = (self.token_orders(4, 0.4), self.factor(0.3));
            entries.push(Entry { category, words, orders, weight });
        }
        entries
    }

    fn rule(&mut self, mother: Name, names: &[Name]) -> Rule {
        let mut rule = Rule { mother: self.category(mother), ..Rule::default() };
        let rank = |name| PHRASES.iter().position(|&phrase| phrase == name).unwrap_or(usize::MAX);
        let is_recursive = names.iter().any(|&name| rank(name) <= rank(mother));
        let wraps = self.forms.wrap && !names.contains(&"v") && self.maybe(0.6);
        for (index, &name) in names.iter().enumerate() {
            let may_repeat = self.forms.repeats && !wraps && !is_recursive;
            let daughter = match name {
                "\"" => Daughter::Word(self.pick(&["w", "w", "d", "d", "d c", ""])),
                "v" => Daughter::One(self.category("v").with("comps", Category::variable("list"))),
                _ if index > 0 && name == names[index - 1] && self.maybe(0.7) => {
                    rule.daughters[index - 1].clone()
                }
                _ if may_repeat && self.rarely(0.3, 0.5) => Daughter::Repeated {
                    category: if self.maybe(0.4) { self.vague(name) } else { self.category(name) },
                    sign: self.pick(&['?', '?', '*', '+']),
                    compact_each: self.maybe(0.25),
                },
                _ => Daughter::One(self.category(name)),
            };
            rule.daughters.push(daughter);
        }
        self.rng.shuffle(&mut rule.daughters);
        rule.daughters
            .extend(names.contains(&"v").then(|| Daughter::Spliced(Category::variable("list"))));
        let count = rule.daughters.len();
        (rule.written, rule.weight) = ((0..count).collect(), self.factor(0.4));
        rule.orders = self.token_orders(count, if wraps { 0.1 } else { 0.3 });
        if self.maybe(0.25) {
            let mut sides = [Side::Token(self.rng.usize(..count)), self.side(&self.seen.clone())];
            self.rng.shuffle(&mut sides);
            let [left, right] = sides;
            rule.orders.push(Order(left, self.relation(), right, None));
        }
        if self.maybe(if self.forms.weights { 0.3 } else { 0.15 }) {
            rule.orders.push(self.order(names));
        }
        self.add_domains(&mut rule);
        rule.wrap = wraps.then(|| {
            let mut pieces: Vec<_> = (0..3 * count).map(|piece| (piece / 3, piece % 3)).collect();
            self.rng.shuffle(&mut pieces);
            pieces.retain(|piece| piece.1 == 1 || self.maybe(0.9));
            let middle = pieces.split_off(self.rng.usize(..=pieces.len()));
            let (head, right) = middle.split_at(self.rng.usize(..=middle.len()));
            [pieces, head.to_vec(), right.to_vec()]
        });
        rule
    }

    fn add_domains(&mut self, rule: &mut Rule) {
        rule.whole = self.maybe(0.25).then(|| self.domain_of(Some(&rule.mother)));
        let mut tokens = rule.written.clone();
        while tokens.len() > 1 && self.maybe(0.25) {
            self.rng.shuffle(&mut tokens);
            tokens.truncate(self.rng.usize(2..=tokens.len()));
            tokens.sort_unstable();
            rule.domains.push((tokens.clone(), self.domain()));
            tokens.pop();
        }
        // Often all alike, so that twins stay twins.
        let for_all = self.rarely(0.1, 0.25);
        for (token, daughter) in rule.daughters.iter().enumerate() {
            match daughter {
                Daughter::One(category) if for_all => {
                    let category = self.rarely(0.0, 0.4).then(|| category.clone());
                    rule.domains.push((vec![token], Domain { category, orders: Vec::new() }));
                }
                _ if self.rarely(0.12, 0.35) => {
                    let is_spliced = matches!(daughter, Daughter::Spliced(_));
                    let own = daughter.category().filter(|_| !is_spliced);
                    rule.domains.push((vec![token], self.domain_of(own)));
                }
                _ => {}
            }
        }
    }

    fn domain(&mut self) -> Domain {
        let name = self.pick(&["H", "H", "P", "a", "c"]);
        let category = match self.forms.features && self.rarely(0.02, 0.4) {
            true => Category::named("H").with("f", knot()),
            false => self.category(name),
        };
        Domain { category: Some(category), orders: self.orders(0.5) }
    }

    /// A domain of one token, which stands for nodes of the category `own`.
    fn domain_of(&mut self, own: Option<&Category>) -> Domain {
        let domain = self.domain();
        match self.rng.u8(..10) {
            0..3 => domain,
            3 => Domain { category: own.cloned(), ..domain },
            _ => Domain { category: None, ..domain },
        }
    }

    /// They follow one order of the tokens, and so have no cycle.
    fn token_orders(&mut self, count: usize, chance: f32) -> Vec<Order> {
        let (mut tokens, mut orders) = (Vec::from_iter(0..count), Vec::new());
        self.rng.shuffle(&mut tokens);
        let chance = if self.maybe(0.2) { 1.0 } else { chance };
        for (index, &token) in tokens.iter().enumerate().skip(1) {
            let (earlier, relation) = match self.rng.u8(..10) {
                0 => (self.rng.usize(..index), Relation::Before),
                1..4 if self.forms.heads => (self.rng.usize(..index), Relation::Adjacent),
                _ => (index - 1, self.relation()),
            };
            let order =
                Order(Side::Token(tokens[earlier]), relation, Side::Token(token), self.factor(0.5));
            orders.extend(self.maybe(chance).then_some(order));
        }
        // A preference may go against the others.
        if let Some(factor) = self.factor(0.3).filter(|_| count > 1) {
            let [left, right] = [tokens[count - 1], tokens[0]].map(Side::Token);
            orders.push(Order(left, self.relation(), right, Some(factor)));
        }
        orders
    }

    fn relation(&mut self) -> Relation {
        if self.maybe(0.3) { Relation::JustBefore } else { Relation::Before }
    }

    fn orders(&mut self, chance: f32) -> Vec<Order> {
        let chance = if self.forms.weights { chance + 0.3 } else { chance };
        let count = if self.maybe(chance) { self.rng.usize(1..3) } else { 0 };
        let mut orders = Vec::from_iter((0..count).map(|_| self.order(&self.seen.clone())));
        let mut rng = self.rng.clone();
        for Order(left, relation, right, _) in &mut orders {
            if rng.u8(..5) == 0 {
                *relation = Relation::Second;
                // The two sides may not share a variable.
                if rng.bool()
                    || matches!(left, Side::Description(own) if own.to_string().contains('?'))
                {
                    *right = Side::Description(Category::default());
                }
            }
        }
        orders
    }

    fn order(&mut self, names: &[Name]) -> Order {
        if self.forms.features && self.maybe(0.2) {
            let shared = ["f", "g"].map(|_| (self.pick(&["f", "g"]), self.pick(names)));
            let [left, right] = shared.map(|(feature, name)| {
                let name = (LEXICAL.contains(&name) && self.maybe(0.7)).then_some(name);
                Side::Description(
                    Category { name, ..Category::default() }.with(feature, Category::variable("x")),
                )
            });
            return Order(left, self.relation(), right, self.factor(0.8));
        }
        Order(self.side(names), self.relation(), self.side(names), self.factor(0.8))
    }

    fn side(&mut self, names: &[Name]) -> Side {
        let rare = self.maybe(0.12);
        Side::Description(self.description(if rare { &["H", "S", "\""] } else { names }))
    }

    fn description(&mut self, names: &[Name]) -> Category {
        match self.pick(names) {
            "\"" => Category::default(),
            _ if self.forms.features && self.rarely(0.0, 0.15) => {
                let shared = || Category::variable("z");
                Category::default().with("f", shared()).with("g", shared())
            }
            _ if self.forms.features && self.maybe(0.2) => {
                Category::default().with(self.pick(&["f", "g"]), self.value())
            }
            name if self.maybe(0.5) => self.vague(name),
            name => self.category(name),
        }
    }

    fn vague(&self, name: Name) -> Category {
        match ["S/1", "P/1", "Q/1", "R/1"].into_iter().find(|term| term.starts_with(name)) {
            Some(term) if self.terms => Category::named(term).with("1", Category::default()),
            _ => Category::named(name),
        }
    }

    fn category(&mut self, name: Name) -> Category {
        let mut category = self.vague(name);
        if let Some((_, argument)) = category.features.first_mut() {
            *argument = self.value();
        } else if self.forms.features && self.rarely(0.0, 0.35) {
            category = both(name, self.pick(&["x", "y", "y"]));
        } else if self.forms.features {
            if self.maybe(0.5) {
                category = category.with("f", self.value());
            }
            // These suit the type constraint, so that no category clashes with itself.
            if self.maybe(0.35) {
                category = category.with("g", self.atom(&["p", "q", "pq", "qr"]));
            }
        }
        category
    }

    fn atom(&mut self, names: &[Name]) -> Category {
        match self.maybe(0.5) {
            true => Category::variable(self.pick(&["x", "x", "y"])),
            false if self.forms.words && self.maybe(0.4) => Category::named(self.pick(CHOICES).0),
            false => Category::named(self.pick(names)),
        }
    }

    fn value(&mut self) -> Category {
        let atom = self.atom(&["p", "q", "q", "pq", "pq", "qr", "r"]);
        match self.rng.u8(..16) {
            0 => Category::named("t/1").with("1", atom),
            1 => Category::default().with("h", atom),
            3 if self.rarely(0.0, 0.5) => knot(),
            2 if atom.name == Some("pq") => Category { variable: Some("y"), ..atom },
            _ => atom,
        }
    }
}
