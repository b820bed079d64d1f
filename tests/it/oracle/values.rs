//! Feature structures, by the textbook: nodes that are merged, in a store that is copied to backtrack.

use super::grammar::{CHOICES, Category, HIERARCHY, Name, TYPE_CONSTRAINT};

pub type Value = usize;
pub type Bindings = Vec<(Name, Value)>;

#[derive(Clone, Default)]
struct Cell {
    /// Its type is the meet of these. With none, it is anything.
    types: Vec<Name>,
    features: Vec<(Name, Value)>,
    merged_into: Option<Value>,
}

/// A step that gives `None` has failed, and leaves the store useless.
#[derive(Clone)]
pub struct Store {
    cells: Vec<Cell>,
    /// The left list, the right list and the whole of each append that is not worked out.
    appends: Vec<[Value; 3]>,
    typed: bool,
}

impl Store {
    pub fn new(typed: bool) -> Self {
        Self { cells: Vec::new(), appends: Vec::new(), typed }
    }

    fn is_below(&self, name: Name, other: Name) -> bool {
        let is_child =
            |(child, parents): &(Name, &[Name])| *child == name && parents.contains(&other);
        other.split('|').any(|own| own == name)
            || name == other
            || self.typed && HIERARCHY.iter().chain(CHOICES).any(is_child)
    }

    /// The meet of the names, if they have one. It stays a list of them if it has no name itself.
    pub fn meet(&self, mut names: Vec<Name>) -> Option<Vec<Name>> {
        names.sort_unstable();
        names.dedup();
        if names.len() < 2 {
            return Some(names);
        }
        let all = names.clone();
        names.retain(|name| !all.iter().any(|low| low != name && self.is_below(low, name)));
        if names.len() < 2 {
            return Some(names);
        }
        let is_common = |low: &Name| names.iter().all(|name| self.is_below(low, name));
        let common: Vec<_> = HIERARCHY.iter().map(|pair| pair.0).filter(is_common).collect();
        match common.len() {
            0 => None,
            1 => Some(common),
            _ => Some(names),
        }
    }

    fn find(&self, value: Value) -> Value {
        self.cells[value].merged_into.map_or(value, |next| self.find(next))
    }

    fn cell(&self, value: Value) -> &Cell {
        &self.cells[self.find(value)]
    }

    pub fn name(&self, value: Value) -> Option<Name> {
        self.cell(value).types.first().copied()
    }

    pub fn feature(&self, value: Value, name: Name) -> Option<Value> {
        self.cell(value).features.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
    }

    pub fn anything(&mut self) -> Value {
        self.cells.push(Cell::default());
        self.cells.len() - 1
    }

    pub fn build(&mut self, category: &Category, bindings: &mut Bindings) -> Option<Value> {
        let value = self.anything();
        if let (Some("++"), [(_, left), (_, right)]) = (category.name, &category.features[..]) {
            let lists = [self.build(left, bindings)?, self.build(right, bindings)?, value];
            self.appends.push(lists);
            return Some(value);
        }
        self.cells[value].types.extend(category.name);
        let (constrained, feature, required) = TYPE_CONSTRAINT;
        if self.typed && category.name == Some(constrained) {
            let required = self.build(&Category::named(required), bindings)?;
            self.add(value, feature, required)?;
        }
        for (name, inner) in &category.features {
            let inner = self.build(inner, bindings)?;
            self.add(value, name, inner)?;
        }
        if let Some(variable) = category.variable {
            match bindings.iter().find(|pair| pair.0 == variable) {
                Some(&(_, bound)) => self.unify(value, bound)?,
                None => bindings.push((variable, value)),
            }
        }
        Some(value)
    }

    fn add(&mut self, value: Value, name: Name, inner: Value) -> Option<()> {
        if let Some(old) = self.feature(value, name) {
            return self.unify(old, inner);
        }
        let value = self.find(value);
        self.cells[value].features.push((name, inner));
        Some(())
    }

    pub fn unify(&mut self, a: Value, b: Value) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Some(());
        }
        let Cell { types, features, .. } = std::mem::take(&mut self.cells[b]);
        self.cells[b].merged_into = Some(a);
        self.cells[a].types = self.meet([&self.cells[a].types[..], &types].concat())?;
        features.into_iter().try_for_each(|(name, inner)| self.add(a, name, inner))
    }

    pub fn forget(&mut self, value: Value, name: Name) {
        let value = self.find(value);
        self.cells[value].features.retain(|pair| pair.0 != name);
    }

    /// The members of a list that is known to its end.
    fn members(&self, list: Value) -> Option<Vec<Value>> {
        match self.name(list)? {
            "nil" => Some(Vec::new()),
            _ => Some(
                [vec![self.feature(list, "first")?], self.members(self.feature(list, "rest")?)?]
                    .concat(),
            ),
        }
    }

    /// Unifies `list` with `members` before `rest`, or else before the empty list.
    fn impose_list(&mut self, list: Value, members: &[Value], rest: Option<Value>) -> Option<()> {
        let mut built = rest.or_else(|| self.build(&Category::named("nil"), &mut Vec::new()))?;
        for &member in members.iter().rev() {
            let features = vec![("first", member), ("rest", built)];
            self.cells.push(Cell { types: vec!["cons"], features, merged_into: None });
            built = self.cells.len() - 1;
        }
        self.unify(list, built)
    }

    /// The store after each way to work out its appends, without those that have a cycle.
    pub fn solutions(mut self) -> Vec<Self> {
        if self.has_cycle() {
            return Vec::new();
        }
        let is_ready =
            |lists: &[Value; 3]| self.members(lists[0]).or(self.members(lists[2])).is_some();
        let Some(ready) = self.appends.iter().rposition(is_ready) else { return vec![self] };
        let [left, right, whole] = self.appends.remove(ready);
        let fronts = match (self.members(left), self.members(whole).unwrap_or_default()) {
            (Some(known), _) => vec![known],
            (None, all) => (0..=all.len()).map(|length| all[..length].to_vec()).collect(),
        };
        let cut = |front: Vec<Value>| {
            let mut store = self.clone();
            store.impose_list(left, &front, None)?;
            store.impose_list(whole, &front, Some(right))?;
            Some(store.solutions())
        };
        fronts.into_iter().filter_map(cut).flatten().collect()
    }

    pub fn has_cycle(&self) -> bool {
        (0..self.cells.len()).any(|value| self.has_path(value, self.cells.len()))
    }

    fn has_path(&self, value: Value, length: usize) -> bool {
        length == 0
            || self.cell(value).features.iter().any(|pair| self.has_path(pair.1, length - 1))
    }

    /// Whether the description subsumes the value.
    pub fn matches(&self, description: &Category, value: Value, bindings: &mut Bindings) -> bool {
        if let Some(variable) = description.variable {
            match bindings.iter().find(|pair| pair.0 == variable) {
                Some(&(_, bound)) if !self.are_equal(bound, value) => return false,
                Some(_) => {}
                None => bindings.push((variable, value)),
            }
        }
        let types = &self.cell(value).types;
        description.name.is_none_or(|name| types.iter().any(|own| self.is_below(own, name)))
            && description.features.iter().all(|(name, inner)| {
                self.feature(value, name).is_some_and(|own| self.matches(inner, own, bindings))
            })
    }

    fn are_equal(&self, a: Value, b: Value) -> bool {
        let (one, other) = (self.cell(a), self.cell(b));
        let is_known = !one.types.is_empty() || !one.features.is_empty();
        self.find(a) == self.find(b)
            || is_known
                && one.types == other.types
                && one.features.len() == other.features.len()
                && one.features.iter().all(|&(name, inner)| {
                    self.feature(b, name).is_some_and(|theirs| self.are_equal(inner, theirs))
                })
    }
}
