//! Adds appends, `resolve` and `forget` to a random grammar.

use super::super::grammar::{Category, Daughter, Grammar, Order, Side};
use super::Dice;

impl Dice {
    /// Lists go under the feature `l`, and the values that are resolved under `t`.
    pub(super) fn add_hpsg(&mut self, grammar: &mut Grammar) {
        grammar.resolves = self.maybe(0.4);
        grammar.forgotten = self.maybe(0.4).then(|| self.pick(&["f", "g", "l", "t"]));
        for entry in &mut grammar.entries {
            let list = if self.maybe(0.8) { self.closed_list() } else { self.open_list() };
            self.add_feature(&mut entry.category, 0.8, "l", list);
            self.add_field(&mut entry.category, grammar.resolves);
        }
        for rule in &mut grammar.rules {
            let list = self.open_list();
            self.add_feature(&mut rule.mother, 0.6, "l", list);
            self.add_field(&mut rule.mother, grammar.resolves);
            for daughter in &mut rule.daughters {
                if let Daughter::One(category) | Daughter::Repeated { category, .. } = daughter {
                    let list = self.open_list();
                    self.add_feature(category, 0.4, "l", list);
                }
            }
        }
        let (starting, field) = (self.open_list(), self.pick(&["p", "q"]));
        self.add_feature(&mut grammar.start, 0.15, "l", starting);
        let feature = match grammar.resolves {
            true => ("t", Category::named(field)),
            false => ("l", Category::list(vec![Category::named(field)])),
        };
        let sides = [
            Side::Description(Category::default().with(feature.0, feature.1)),
            self.side(&self.seen.clone()),
        ];
        let [left, right] = sides;
        let order = Order(left, self.relation(), right, self.factor(0.8));
        grammar.orders.extend(self.maybe(0.6).then_some(order));
    }

    fn add_feature(
        &mut self,
        category: &mut Category,
        chance: f32,
        name: &'static str,
        value: Category,
    ) {
        let is_term = category.name.is_some_and(|name| name.contains('/'));
        if !is_term && self.maybe(chance) {
            category.features.push((name, value));
        }
    }

    fn add_field(&mut self, category: &mut Category, resolves: bool) {
        let value = Category::named(self.pick(&["pq", "p", "q"]));
        self.add_feature(category, if resolves { 0.25 } else { 0.0 }, "t", value);
    }

    fn closed_list(&mut self) -> Category {
        let members = (0..self.rng.usize(..3)).map(|_| Category::named(self.pick(&["p", "q"])));
        Category::list(members.collect())
    }

    /// The member `?x` is shared with other features, so the cut can decide a constraint.
    fn open_list(&mut self) -> Category {
        let [k, m] = ["k", "m"].map(Category::variable);
        let (any, one) = (Category::default, Category::list(vec![Category::variable("x")]));
        match self.rng.u8(..8) {
            0 | 1 => k,
            2 => m,
            3 | 4 => Category::append(k, m),
            5 => Category::append(k, one),
            6 => Category::append(any(), Category::append(one, any())),
            _ => Category::append(any(), m),
        }
    }
}
