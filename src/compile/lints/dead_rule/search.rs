//! A search for rules and entries that fill some daughters together, down to a given depth.
//!
//! Order plays no part, and what is not followed is taken to succeed. So a search that fails
//! proves that no tree has these daughters.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Excused;
use crate::compile::lints::{Definition, Inventory};
use crate::grammar::features::{Bindings, Failure, NodeId, Signature, Workspace};
use crate::grammar::model::{FeatureId, Model, Repeat, Term, TypeId};

/// The most daughters that one search fills in a row, which bounds its recursion.
const MOST_FILLED: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Daughter,
    Piece,
    /// A spliced list.
    List,
}

impl Role {
    /// That of a part which is sought in every use of its rule.
    pub fn of(definition: Definition, repeat: Repeat) -> Option<Self> {
        match repeat {
            Repeat::Optional | Repeat::Star => None,
            Repeat::Splice => Some(Self::List),
            _ if definition.is_word_rule() => Some(Self::Piece),
            _ => Some(Self::Daughter),
        }
    }
}

/// A node that is still to be filled.
#[derive(Clone, Copy, Debug)]
struct Goal<'g> {
    node: NodeId,
    role: Role,
    /// How many more rules are followed below it.
    depth: u8,
    /// The part that it was made for, if it is one of a rule that was followed.
    written: Option<&'g Term>,
}

/// A rule or entry that may fill a goal.
struct Choice<'g> {
    mother: Cow<'g, Term>,
    number: u32,
    fills_pieces: bool,
    /// Whether its parts can tell more about its mother.
    passes_values: bool,
    /// Whether it needs a part that is written just as its mother, as `vp[n: ?n] -> vp[n: ?n], pp`
    /// does. What fills that part could fill a goal that is written so too, without this rule.
    recurs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Impossible,
    /// No deeper search could fail.
    Possible,
    /// It did not fail at this depth.
    PossibleSoFar,
    OutOfSteps,
}

pub(super) struct Search<'g> {
    model: &'g Model,
    inventory: &'g Inventory,
    excused: &'g Excused,
    pub workspace: Workspace<'g>,
    bindings: Bindings,
    /// By the type that is sought.
    choices: Vec<Option<Rc<[Choice<'g>]>>>,
    /// The rules whose parts are not followed, as they have a fault of their own.
    pub faulty: Vec<bool>,
    pub steps: usize,
    was_cut: bool,
}

pub(super) fn has_variables(term: &Term) -> bool {
    match term {
        Term::Type(_) => false,
        Term::Variable(..) => true,
        Term::Structure(_, features) => features.iter().any(|own| has_variables(&own.value)),
        Term::All(terms) | Term::List(terms) => terms.iter().any(has_variables),
    }
}

/// What to do with the watched nodes once all goals are filled. True ends the search.
type Found<'f> = dyn FnMut(&Workspace, &[NodeId]) -> bool + 'f;

impl<'g> Search<'g> {
    pub fn new(
        model: &'g Model,
        signature: &'g Signature,
        inventory: &'g Inventory,
        excused: &'g Excused,
    ) -> Self {
        Self {
            model,
            inventory,
            excused,
            workspace: Workspace::new(signature),
            bindings: Bindings::default(),
            choices: vec![None; inventory.len()],
            faulty: vec![false; model.rules.len() + model.word_rules.len()],
            steps: 0,
            was_cut: false,
        }
    }

    /// Seeks the `parts` of one rule together. Of `mother`, only its type's constraints count.
    pub fn run<'t>(
        &mut self,
        mother: Option<&Term>,
        parts: impl Iterator<Item = (&'t Term, Role)>,
        depth: u8,
    ) -> Outcome {
        self.watch(mother, parts, depth, &[], &mut |_, _| true)
    }

    /// The same, and shows `found` the nodes of `watched` under each way of filling the parts.
    pub fn watch<'t>(
        &mut self,
        mother: Option<&Term>,
        parts: impl Iterator<Item = (&'t Term, Role)>,
        depth: u8,
        watched: &[Term],
        found: &mut Found,
    ) -> Outcome {
        self.workspace.clear();
        self.bindings.clear();
        self.was_cut = false;
        let mut build = |term| self.workspace.build(term, &mut self.bindings).ok();
        let goals =
            parts.map(|(term, role)| Some(Goal { node: build(term)?, role, depth, written: None }));
        // A rule that clashes with itself has an error of its own.
        let Some(goals) = goals.collect::<Option<Vec<_>>>() else { return Outcome::Possible };
        let mut build = |term| self.workspace.build(term, &mut self.bindings).ok();
        let Some(mut watched) =
            watched.iter().chain(mother).map(&mut build).collect::<Option<Vec<_>>>()
        else {
            return Outcome::Possible;
        };
        watched.truncate(watched.len() - usize::from(mother.is_some()));
        match self.fill(goals, &watched, MOST_FILLED, found) {
            _ if self.steps == 0 => Outcome::OutOfSteps,
            false => Outcome::Impossible,
            true if self.was_cut => Outcome::PossibleSoFar,
            true => Outcome::Possible,
        }
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps);
        self.steps > 0
    }

    /// Takes the first goal of which something is known, with the type to seek. A list becomes its members.
    fn next(&mut self, goals: &mut Vec<Goal<'g>>) -> Option<(Goal<'g>, TypeId)> {
        while self.spend(goals.len()) {
            let is_typed = |goal: &Goal| self.workspace.type_of(goal.node) != TypeId::ANY;
            let has_features = |goal: &Goal| !self.workspace.features(goal.node).is_empty();
            let index =
                goals.iter().position(is_typed).or_else(|| goals.iter().position(has_features))?;
            let goal = goals.remove(index);
            let ty = self.workspace.type_of(goal.node);
            if goal.role == Role::List {
                let parts = [(FeatureId::FIRST, Role::Daughter), (FeatureId::REST, Role::List)];
                for (feature, role) in parts.into_iter().filter(|_| ty == TypeId::CONS) {
                    let node = self.workspace.value(goal.node, feature);
                    goals.extend(node.map(|node| Goal { node, role, written: None, ..goal }));
                }
                continue;
            }
            let is_named = ty.index() < self.inventory.len();
            let kind = if is_named { self.inventory.kind(ty) } else { TypeId::ANY };
            if !self.excused.frees(self.workspace.types.relative(ty)) {
                return Some((goal, kind));
            }
        }
        None
    }

    fn choices(&mut self, kind: TypeId) -> Rc<[Choice<'g>]> {
        let (model, inventory, excused) = (self.model, self.inventory, self.excused);
        let gather = || {
            let fillers = inventory.fillers[kind.index()].iter();
            let entries = fillers.clone().flat_map(|ty| &inventory.entries[ty.index()]);
            let (mut seen, mut last) = (FxHashSet::default(), None);
            let all = entries.chain(fillers.flat_map(|ty| &inventory.rules[ty.index()]));
            let choices = all.filter_map(|&number| {
                let definition = Definition::numbered(model, number);
                let (mother, fills_pieces) = (definition.mother(), definition.fills_pieces());
                let line = Some((definition.mother_at(), fills_pieces));
                if std::mem::replace(&mut last, line) == line {
                    return None;
                }
                let passes_values = definition.parts().next().is_some() && has_variables(mother);
                let recurs = matches!(mother, Term::Structure(..))
                    && definition.parts().any(|part| part.is_required() && part.category == mother);
                let mother = excused.loosened(definition);
                // Long categories seldom come twice, and cost much to compare.
                let is_new = passes_values
                    || definition.mother().own_features().count() > 8
                    || seen.insert((mother.clone(), fills_pieces));
                is_new.then_some(Choice { mother, number, fills_pieces, passes_values, recurs })
            });
            let mut choices: Vec<_> = choices.collect();
            choices.sort_by_key(|choice| (choice.passes_values, choice.recurs));
            // With no way out of the recursion, that is `unproductive-category`.
            if choices.iter().all(|choice| choice.recurs) {
                choices.iter_mut().for_each(|choice| choice.recurs = false);
            }
            choices.into()
        };
        self.choices[kind.index()].get_or_insert_with(gather).clone()
    }

    /// Whether the types of the node and of its values leave a chance to unify with `mother`.
    fn may_suit(&self, ty: TypeId, values: &[(FeatureId, TypeId)], mother: &Term) -> bool {
        let types = &self.workspace.types;
        let Term::Structure(own, features) = mother else { return true };
        let mut at = 0;
        types.compatible(ty, *own)
            && values.iter().all(|&(id, value)| {
                while at < features.len() && features[at].id < id {
                    at += 1;
                }
                match features.get(at).filter(|own| own.id == id).map(|own| &own.value) {
                    Some(Term::Type(own) | Term::Structure(own, _)) => {
                        types.compatible(value, *own)
                    }
                    _ => true,
                }
            })
    }

    /// False only if the goals cannot be filled in a way that `found` takes.
    fn fill(
        &mut self,
        mut goals: Vec<Goal<'g>>,
        watched: &[NodeId],
        room: usize,
        found: &mut Found,
    ) -> bool {
        let Some((goal, kind)) = self.next(&mut goals).filter(|_| room > 0) else {
            return self.steps == 0 || found(&self.workspace, watched);
        };
        let (choices, ty) = (self.choices(kind), self.workspace.type_of(goal.node));
        let values = self.workspace.features(goal.node).iter();
        let values = values.map(|&(feature, value)| (feature, self.workspace.type_of(value)));
        let values: SmallVec<[_; 32]> = values.filter(|value| value.1 != TypeId::ANY).collect();
        let mut roots: Vec<_> = goals
            .iter()
            .chain([&goal])
            .map(|own| own.node)
            .chain(watched.iter().copied())
            .collect();
        let (mut stored, mut is_spoilt) = (Vec::new(), false);
        self.workspace.store(&roots, &mut stored);
        for choice in choices.iter().filter(|own| own.fills_pieces || goal.role != Role::Piece) {
            if !self.spend(1 + values.len() / 8) {
                return true;
            }
            let is_needless = choice.recurs
                && goal.written == Some(&choice.mother)
                && !self.faulty[choice.number as usize];
            if is_needless || !self.may_suit(ty, &values, &choice.mother) {
                continue;
            }
            if std::mem::replace(&mut is_spoilt, true) {
                self.workspace.clear();
                roots = self.workspace.load(&stored).collect();
            }
            self.spend(8 + stored.len() / 8);
            let rest = goals.iter().zip(&roots).map(|(&goal, &node)| Goal { node, ..goal });
            let mut rest = rest.collect();
            match self.apply(choice, Goal { node: roots[goals.len()], ..goal }, &mut rest) {
                Err(Failure::TooLarge) => self.steps = 0,
                Err(_) => {}
                Ok(()) if self.fill(rest, &roots[goals.len() + 1..], room - 1, found) => {
                    return true;
                }
                Ok(()) => {}
            }
        }
        false
    }

    /// Unifies the goal with the choice's mother, and adds the parts that may tell more.
    fn apply(
        &mut self,
        choice: &Choice,
        goal: Goal<'g>,
        goals: &mut Vec<Goal<'g>>,
    ) -> Result<(), Failure> {
        self.bindings.clear();
        self.workspace.impose(&choice.mother, goal.node, &mut self.bindings)?;
        if !choice.passes_values || self.faulty[choice.number as usize] {
            return Ok(());
        }
        let Some(depth) = goal.depth.checked_sub(1) else {
            self.was_cut = true;
            return Ok(());
        };
        let definition = Definition::numbered(self.model, choice.number);
        for part in definition.parts().filter(|part| has_variables(part.category)) {
            if let Some(role) = Role::of(definition, part.repeat) {
                let node = self.workspace.build(part.category, &mut self.bindings)?;
                goals.push(Goal { node, role, depth, written: Some(part.category) });
            }
        }
        Ok(())
    }
}
