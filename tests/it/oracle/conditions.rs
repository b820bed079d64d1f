//! What the grammar asks of the word order of one finished tree.

use std::rc::Rc;

use super::grammar::{Category, Daughter, Domain, Factor, Grammar, Order, Relation, Side};
use super::trees::{Kind, Node, Phrase, Words};
use super::values::{Store, Value};

#[derive(Clone, PartialEq, Eq)]
pub enum Condition {
    MostGaps(Words, u32),
    Ordered(Words, Relation, Words),
    /// In a domain with all the words `of`, the `words` are together and follow one of the `hosts`.
    Second {
        words: Words,
        hosts: Vec<Words>,
        of: Words,
    },
    Empty(Words),
    /// It picks one of the trees that count as the same parse.
    StartsNoLater(Words, Words),
}

impl Condition {
    /// `places` has the positions of each set of the tree's words.
    pub fn holds(&self, places: &[Words]) -> bool {
        let place = |words: Words| places[words as usize];
        let start = |words| place(words).trailing_zeros();
        let end = |words| Words::BITS - place(words).leading_zeros();
        match *self {
            Self::MostGaps(words, most) => {
                (place(words) & !(place(words) << 1)).count_ones() <= most + 1
            }
            Self::Ordered(a, _, b) if a == 0 || b == 0 || a & b != 0 => true,
            Self::Ordered(a, Relation::Before, b) => end(a) <= start(b),
            Self::Ordered(a, Relation::JustBefore, b) => end(a) == start(b),
            Self::Ordered(a, Relation::Adjacent, b) => end(a) == start(b) || end(b) == start(a),
            Self::Ordered(_, Relation::Second, _) => unreachable!("`second` binds no pairs"),
            Self::Second { words: 0, .. } => true,
            Self::Second { words, ref hosts, of } => {
                let before = place(of) & ((1 << start(words)) - 1);
                Self::MostGaps(words, 0).holds(places)
                    && hosts.iter().any(|&host| host != 0 && place(host) == before)
            }
            Self::Empty(words) => words == 0,
            Self::StartsNoLater(a, b) => start(a) <= start(b),
        }
    }
}

/// What one tree asks of word order.
#[derive(Default)]
pub struct Demands {
    pub conditions: Vec<Condition>,
    /// Each factor counts unless all its conditions hold. One without any always counts.
    factors: Vec<(Factor, Option<Vec<Condition>>)>,
}

impl Demands {
    pub fn weight(&self, places: &[Words]) -> f64 {
        let holds = |all: &Vec<Condition>| all.iter().all(|condition| condition.holds(places));
        let counted = self.factors.iter().filter(|own| !own.1.as_ref().is_some_and(holds));
        counted.map(|own| own.0.parse::<f64>().unwrap()).product()
    }
}

type Element = (Value, Words);

/// A domain of the tree.
#[derive(Default)]
struct Field<'g> {
    elements: Vec<Element>,
    /// Each with the words of its token, if it has one.
    orders: Vec<(&'g Order, Words)>,
}

struct Walk<'a, 'g> {
    grammar: &'g Grammar,
    store: &'a Store,
    fields: Vec<Field<'g>>,
    found: Vec<Condition>,
    factors: Vec<(Factor, Option<Vec<Condition>>)>,
}

pub fn of<'g>(grammar: &'g Grammar, store: &Store, root: &Node<'g>) -> Demands {
    let (found, factors) = Default::default();
    let mut walk = Walk { grammar, store, fields: vec![Field::default()], found, factors };
    let compacted = walk.compaction(root).unwrap_or_default();
    walk.impose(0, grammar.root_orders.iter().chain(&grammar.orders).chain(compacted));
    walk.join(root);
    walk.place(root, 0);
    for Field { elements, orders } in std::mem::take(&mut walk.fields) {
        for (index, &(order, token)) in orders.iter().enumerate() {
            if order.3.is_none() || !orders[..index].iter().any(|own| are_alike(own.0, order)) {
                walk.pairs(order, token, &elements);
            }
        }
    }
    Demands { conditions: walk.found, factors: walk.factors }
}

/// Whether two orders are the same but for the names of their variables.
fn are_alike(a: &Order, b: &Order) -> bool {
    let [a, b] = [a, b].map(|order| {
        let text = format!("{order:?}");
        let mut names: Vec<_> = ["\"x\"", "\"y\"", "\"z\""].into();
        names.sort_by_key(|name| text.find(name).unwrap_or(usize::MAX));
        names.iter().zip(0..).fold(text, |text, (name, n)| text.replace(name, &n.to_string()))
    });
    a == b
}

fn union<'a, 'g: 'a>(nodes: impl IntoIterator<Item = &'a Rc<Node<'g>>>) -> Words {
    nodes.into_iter().fold(0, |words, node| words | node.words)
}

/// A node's left part, head and right part.
fn parts(node: &Node<'_>) -> [Words; 3] {
    match &node.kind {
        Kind::Phrase(Phrase { rule, fills, .. }) if let Some(wrap) = &rule.wrap => {
            let piece = |&(token, part): &(usize, usize)| parts(&fills[token][0])[part];
            wrap.each_ref().map(|pieces| pieces.iter().map(piece).sum())
        }
        _ => [0, node.words, 0],
    }
}

impl<'g> Walk<'_, 'g> {
    fn impose(&mut self, field: usize, orders: impl IntoIterator<Item = &'g Order>) {
        self.fields[field].orders.extend(orders.into_iter().map(|order| (order, 0)));
    }

    /// A new domain, which is an element of the one around it.
    fn open(&mut self, around: usize, element: Element, orders: &'g [Order]) -> usize {
        self.found.push(Condition::MostGaps(element.1, 0));
        self.fields[around].elements.push(element);
        self.fields.push(Field::default());
        self.impose(self.fields.len() - 1, orders.iter().chain(&self.grammar.orders));
        self.fields.len() - 1
    }

    /// The constraints of the global compactions that match, if any does.
    fn compaction(&self, node: &Node<'_>) -> Option<Vec<&'g Order>> {
        let matches = |own: &Category| self.store.matches(own, node.category, &mut Vec::new());
        let mut found = self.grammar.compactions.iter().filter(|own| matches(&own.0)).peekable();
        found.peek()?;
        Some(found.flat_map(|own| &own.1).collect())
    }

    fn place(&mut self, node: &Node<'g>, mut field: usize) {
        self.found.extend(self.grammar.gaps.map(|most| Condition::MostGaps(node.words, most)));
        if let Some((free, factor)) = self.grammar.preferred_gaps {
            let each = |most| (factor, Some(vec![Condition::MostGaps(node.words, most)]));
            self.factors.extend((free..node.words.count_ones()).map(each));
        }
        let weights = match &node.kind {
            Kind::Word => &[],
            Kind::Entry(_, weights) => &weights[..],
            Kind::Phrase(phrase) => phrase.rule.weight.as_slice(),
        };
        self.factors.extend(weights.iter().map(|&factor| (factor, None)));
        if let Kind::Phrase(phrase) = &node.kind {
            if let Some(Domain { orders, .. }) = &phrase.rule.whole {
                field = self.open(
                    field,
                    (phrase.domains[0].unwrap_or(node.category), node.words),
                    orders,
                );
            }
            self.place_daughters(phrase, field);
            self.among_daughters(phrase);
            self.wrap(node, phrase);
        } else {
            self.run((0..Words::BITS).map(|word| node.words & 1 << word));
        }
        self.fields[field].elements.push((node.category, node.words));
    }

    fn place_daughters(&mut self, Phrase { rule, fills, domains }: &Phrase<'g>, around: usize) {
        // For each token, its innermost domain, and the one that it stands in.
        let (mut inner, mut outer) = (vec![around; fills.len()], vec![around; fills.len()]);
        for ((tokens, domain), category) in rule.domains.iter().zip(&domains[1..]) {
            let own = fills[tokens[0]].first().map(|node| node.category);
            let Some(category) = category.or(own) else { continue };
            let words = union(tokens.iter().flat_map(|&token| &fills[token]));
            let field = self.open(inner[tokens[0]], (category, words), &domain.orders);
            for &token in tokens {
                outer[token] = if tokens.len() == 1 { inner[token] } else { field };
                inner[token] = field;
            }
        }
        for order in &rule.orders {
            if let Order(Side::Token(token), _, Side::Description(_), _)
            | Order(Side::Description(_), _, Side::Token(token), _) = *order
            {
                self.fields[outer[token]].orders.push((order, union(&fills[token])));
            }
        }
        for (token, daughter) in rule.daughters.iter().enumerate() {
            let is_alone = rule.is_alone(token);
            let is_bracketed = matches!(daughter, Daughter::Repeated { compact_each: true, .. });
            for node in &fills[token] {
                let (compacted, mut field) = (self.compaction(node), inner[token]);
                if !is_alone && (is_bracketed || compacted.is_some()) {
                    field = self.open(field, (node.category, node.words), &[]);
                }
                self.impose(field, compacted.unwrap_or_default());
                self.place(node, field);
            }
        }
    }

    fn among_daughters(&mut self, Phrase { rule, fills, .. }: &Phrase<'g>) {
        let words: Vec<_> = fills.iter().map(union).collect();
        self.tokens(&rule.orders, &words);
        let elements: Vec<_> =
            fills.iter().flatten().map(|own| (own.category, own.words)).collect();
        for order in &rule.orders {
            if let Order(Side::Description(_), _, Side::Description(_), _) = order {
                self.pairs(order, 0, &elements);
            }
        }

        let is_spliced = |token: &usize| matches!(rule.daughters[*token], Daughter::Spliced(_));
        let (spliced, others): (Vec<_>, Vec<_>) = (0..fills.len()).partition(is_spliced);
        for head in others.into_iter().flat_map(|token| &fills[token]) {
            if let Kind::Entry(orders, _) = &head.kind {
                let members = spliced.iter().flat_map(|&token| &fills[token]);
                let words: Vec<_> =
                    [head].into_iter().chain(members).map(|own| own.words).collect();
                self.tokens(orders, &words);
            }
        }

        for (token, fill) in fills.iter().enumerate() {
            let twins = (0..token).filter(|&other| rule.are_twins(other, token));
            self.found
                .extend(twins.map(|twin| Condition::StartsNoLater(words[twin], words[token])));
            if let Daughter::Repeated { .. } = rule.daughters[token] {
                let copies = fill.windows(2).map(|pair| (pair[0].words, pair[1].words));
                self.found.extend(copies.map(|(a, b)| Condition::StartsNoLater(a, b)));
            }
        }
    }

    /// The constraints between two tokens, where order passes through an empty one.
    fn tokens(&mut self, orders: &[Order], words: &[Words]) {
        let mut links = Vec::new();
        for order in orders {
            if let Order(Side::Token(a), relation, Side::Token(b), factor) = *order
                && a.max(b) < words.len()
            {
                let ordered = vec![Condition::Ordered(words[a], relation, words[b])];
                match factor {
                    Some(factor) => self.factors.push((factor, Some(ordered))),
                    None => links.push((a, relation, b)),
                }
            }
        }
        // The pieces of a word may bring constraints that form a cycle.
        let (mut paths, mut seen) = (links.clone(), Vec::new());
        while let Some((a, first, b)) = paths.pop() {
            if seen.contains(&(a, first, b)) {
                continue;
            }
            seen.push((a, first, b));
            self.found.push(Condition::Ordered(words[a], first, words[b]));
            for &(_, second, c) in links.iter().filter(|link| link.0 == b && words[b] == 0) {
                if first != Relation::Adjacent && second != Relation::Adjacent {
                    paths.push((a, if first == second { first } else { Relation::Before }, c));
                }
            }
        }
    }

    /// A constraint with a description, on all that it matches.
    fn pairs(&mut self, order: &Order, token: Words, elements: &[Element]) {
        let (Order(left, relation, right, factor), mut found) = (order, Vec::new());
        if *relation == Relation::Second {
            let [seconds, hosts] = [left, right].map(|side| {
                let Side::Description(own) = side else { unreachable!("`second` takes no token") };
                let matching =
                    elements.iter().filter(|it| self.store.matches(own, it.0, &mut Vec::new()));
                Vec::from_iter(matching.map(|element| element.1))
            });
            let words = seconds.iter().fold(0, |all, own| all | own);
            found.push(Condition::Second {
                words,
                hosts,
                of: elements.iter().fold(0, |all, own| all | own.1),
            });
        }
        for a in elements.iter().filter(|_| *relation != Relation::Second) {
            for b in elements {
                let mut bindings = Vec::new();
                let mut words = |side: &Side, &(value, words): &Element| match side {
                    Side::Token(_) => Some(token),
                    Side::Description(own) => {
                        self.store.matches(own, value, &mut bindings).then_some(words)
                    }
                };
                if let (Some(a), Some(b)) = (words(left, a), words(right, b)) {
                    found.push(Condition::Ordered(a, *relation, b));
                }
            }
        }
        match factor {
            Some(factor) => self.factors.push((factor, Some(found))),
            None => self.found.extend(found),
        }
    }

    fn wrap(&mut self, node: &Node<'g>, Phrase { rule, fills, .. }: &Phrase<'g>) {
        let Some(wrap) = &rule.wrap else {
            return fills.iter().flatten().for_each(|daughter| self.join(daughter));
        };
        for pieces in wrap {
            self.run(pieces.iter().map(|&(token, part)| parts(&fills[token][0])[part]));
        }
        self.found.push(Condition::Empty(node.words - parts(node).iter().sum::<Words>()));
    }

    /// The parts of a wrapped node are adjacent and in order.
    fn join(&mut self, node: &Node<'g>) {
        if matches!(&node.kind, Kind::Phrase(phrase) if phrase.rule.wrap.is_some()) {
            self.run(parts(node));
        }
    }

    /// The pieces follow each other without a gap.
    fn run(&mut self, pieces: impl IntoIterator<Item = Words>) {
        let pieces: Vec<_> = pieces.into_iter().filter(|&piece| piece != 0).collect();
        self.found.push(Condition::MostGaps(pieces.iter().sum(), 0));
        let neighbours = pieces.windows(2).map(|pair| (pair[0], pair[1]));
        self.found.extend(neighbours.map(|(a, b)| Condition::Ordered(a, Relation::JustBefore, b)));
    }
}
