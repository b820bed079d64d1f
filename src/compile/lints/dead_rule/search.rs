//! A search for rules and entries that fill some daughters together, down to a given depth.
//!
//! Word order is ignored, and whatever lies below the depth is assumed to succeed. So a search that
//! fails proves that no tree has these daughters.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::excused::Excused;
use crate::base::sort::SortDyn;
use crate::compile::analysis::Analysed;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::providers::Providers;
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Repeat, Term, TypeId};

/// The most nodes that one search fills. Each takes a level of recursion, so this protects the
/// stack.
const MOST_FILLED: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PartRole {
    Daughter,
    Piece,
    /// A spliced list.
    List,
}

impl PartRole {
    /// The role of a daughter or piece. It is `None` if the rule can do without the part, which
    /// then cannot make the rule dead.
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
struct OpenPart<'g> {
    node: NodeId,
    role: PartRole,
    /// How many more rules are followed below it.
    depth: u8,
    /// Its category as written, if it comes from a rule that the search has followed.
    written: Option<&'g Term>,
}

/// A rule or entry that may fill a goal.
struct ProviderChoice<'g> {
    mother: Cow<'g, Term>,
    number: u32,
    fills_pieces: bool,
    /// Whether its mother has variables, so that its parts can restrict the mother's values.
    passes_values: bool,
    /// Whether one of its required parts is written exactly like its mother, as in
    /// `vp[n: ?n] -> vp[n: ?n], pp`. For a goal that is written in the same way, this rule can be
    /// skipped: whatever fills that part would fill the goal directly.
    recurs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SearchOutcome {
    Impossible,
    /// It is known to succeed, so a deeper search could not fail.
    Possible,
    /// It did not fail at this depth.
    PossibleSoFar,
    OutOfSteps,
}

pub(super) struct DerivationSearch<'g> {
    providers: &'g Providers<'g>,
    excused: &'g Excused,
    pub workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
    /// For each type that is sought, the rules and entries that may fill it. They are gathered on
    /// first use.
    choices: Vec<Option<Rc<[ProviderChoice<'g>]>>>,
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
        Term::All(terms) | Term::List(terms) | Term::Append(terms) => {
            terms.iter().any(has_variables)
        }
    }
}

/// A callback that gets the watched nodes whenever all goals are filled. If it returns true, the
/// search ends.
type OnSolution<'f> = dyn FnMut(&FeatureWorkspace, &[NodeId]) -> bool + 'f;

impl<'g> DerivationSearch<'g> {
    pub fn new(providers: &'g Providers<'g>, excused: &'g Excused) -> Self {
        let Analysed { model, signature, .. } = &providers.lowered.analysed;
        Self {
            providers,
            excused,
            workspace: FeatureWorkspace::new(signature),
            bindings: Bindings::default(),
            choices: vec![None; providers.len()],
            faulty: vec![false; model.rules.len() + model.word_rules.len()],
            steps: 0,
            was_cut: false,
        }
    }

    /// Tries to fill all `parts` of one rule together. `mother` takes part only through the
    /// constraints of its type, which may restrict the variables that it shares with the parts.
    pub fn run<'t>(
        &mut self,
        mother: Option<&Term>,
        parts: impl Iterator<Item = (&'t Term, PartRole)>,
        depth: u8,
    ) -> SearchOutcome {
        self.watch(mother, parts, depth, &[], &mut |_, _| true)
    }

    /// Like [`Self::run`], but calls `found` with the nodes of `watched` for each way of filling
    /// the parts.
    pub fn watch<'t>(
        &mut self,
        mother: Option<&Term>,
        parts: impl Iterator<Item = (&'t Term, PartRole)>,
        depth: u8,
        watched: &[Term],
        found: &mut OnSolution,
    ) -> SearchOutcome {
        self.workspace.clear();
        self.bindings.clear();
        self.was_cut = false;
        let mut build = |term| self.workspace.build(term, &mut self.bindings).ok();
        let goals = parts
            .map(|(term, role)| Some(OpenPart { node: build(term)?, role, depth, written: None }));
        // A rule that clashes with itself has an error of its own.
        let Some(goals) = goals.collect::<Option<Vec<_>>>() else { return SearchOutcome::Possible };
        let mut build = |term| self.workspace.build(term, &mut self.bindings).ok();
        let Some(mut watched) =
            watched.iter().chain(mother).map(&mut build).collect::<Option<Vec<_>>>()
        else {
            return SearchOutcome::Possible;
        };
        watched.truncate(watched.len() - usize::from(mother.is_some()));
        match self.fill(goals, &watched, MOST_FILLED, found) {
            _ if self.steps == 0 => SearchOutcome::OutOfSteps,
            false => SearchOutcome::Impossible,
            true if self.was_cut => SearchOutcome::PossibleSoFar,
            true => SearchOutcome::Possible,
        }
    }

    fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps);
        self.steps > 0
    }

    /// Removes the next goal to work on, and gives it with the type to seek. Goals with a type come
    /// first, and those about which nothing is known are left. A spliced list is replaced by goals
    /// for its members.
    fn next(&mut self, goals: &mut Vec<OpenPart<'g>>) -> Option<(OpenPart<'g>, TypeId)> {
        while self.spend(goals.len()) {
            let is_typed = |goal: &OpenPart| self.workspace.type_of(goal.node) != TypeId::ANY;
            let has_features = |goal: &OpenPart| !self.workspace.features(goal.node).is_empty();
            let index =
                goals.iter().position(is_typed).or_else(|| goals.iter().position(has_features))?;
            let goal = goals.remove(index);
            let ty = self.workspace.type_of(goal.node);
            if goal.role == PartRole::List {
                let parts =
                    [(FeatureId::FIRST, PartRole::Daughter), (FeatureId::REST, PartRole::List)];
                for (feature, role) in parts.into_iter().filter(|_| ty == TypeId::CONS) {
                    let node = self.workspace.value(goal.node, feature);
                    goals.extend(node.map(|node| OpenPart { node, role, written: None, ..goal }));
                }
                continue;
            }
            let is_named = ty.index() < self.providers.len();
            let kind = if is_named { self.providers.kind(ty) } else { TypeId::ANY };
            if !self.excused.frees(self.workspace.types.relative(ty)) {
                return Some((goal, kind));
            }
        }
        None
    }

    fn choices(&mut self, kind: TypeId) -> Rc<[ProviderChoice<'g>]> {
        let (providers, excused) = (self.providers, self.excused);
        let gather = || {
            let (mut seen, mut last) = (FxHashSet::default(), None);
            let all = providers.entries_for(kind).chain(providers.rules_for(kind));
            let choices = all.filter_map(|number| {
                let definition = providers.get(number);
                let (mother, fills_pieces) = (definition.mother(), definition.fills_pieces());
                // The words of one line share their category, but the copies of `resolve` do not.
                let line = Some((definition.mother_at(), fills_pieces, mother));
                if std::mem::replace(&mut last, line) == line && definition.parts().next().is_none()
                {
                    return None;
                }
                let passes_values = definition.parts().next().is_some() && has_variables(mother);
                let recurs = matches!(mother, Term::Structure(..))
                    && definition.parts().any(|part| part.is_required() && part.category == mother);
                let mother = excused.loosened(definition);
                // Equal mothers need only one try. But long categories are seldom equal and are
                // slow to compare, so they are all kept.
                let is_new = passes_values
                    || definition.mother().own_features().count() > 8
                    || seen.insert((mother.clone(), fills_pieces));
                is_new.then_some(ProviderChoice {
                    mother,
                    number,
                    fills_pieces,
                    passes_values,
                    recurs,
                })
            });
            let mut choices: Vec<_> = choices.collect();
            choices.sort_dyn_by_key(|choice| (choice.passes_values, choice.recurs));
            // If every choice is recursive, the category derives nothing. `unproductive-category`
            // reports that, so the search must not fail on it.
            if choices.iter().all(|choice| choice.recurs) {
                choices.iter_mut().for_each(|choice| choice.recurs = false);
            }
            choices.into()
        };
        self.choices[kind.index()].get_or_insert_with(gather).clone()
    }

    /// A quick test before unifying: whether the types of the node and of its values are compatible
    /// with those of `mother`.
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

    /// Whether the goals can be filled in a way that `found` accepts. It also says yes when the
    /// steps run out.
    fn fill(
        &mut self,
        mut goals: Vec<OpenPart<'g>>,
        watched: &[NodeId],
        room: usize,
        found: &mut OnSolution,
    ) -> bool {
        let Some((goal, kind)) = self.next(&mut goals).filter(|_| room > 0) else {
            return self.steps == 0 || found(&self.workspace, watched);
        };
        // A forgotten feature is removed from each mother, so a demand on it cannot rule out any
        // rule.
        self.workspace.forget(goal.node, &self.providers.lowered.analysed.model.forgotten);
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
        for choice in choices.iter().filter(|own| own.fills_pieces || goal.role != PartRole::Piece)
        {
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
            let rest = goals.iter().zip(&roots).map(|(&goal, &node)| OpenPart { node, ..goal });
            let mut rest = rest.collect();
            match self.apply(choice, OpenPart { node: roots[goals.len()], ..goal }, &mut rest) {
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

    /// Unifies the goal with the choice's mother. The choice's parts that have variables become new
    /// goals, since they can restrict its values.
    fn apply(
        &mut self,
        choice: &ProviderChoice,
        goal: OpenPart<'g>,
        goals: &mut Vec<OpenPart<'g>>,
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
        let definition = self.providers.get(choice.number);
        for part in definition.parts().filter(|part| has_variables(part.category)) {
            if let Some(role) = PartRole::of(definition, part.repeat) {
                let node = self.workspace.build(part.category, &mut self.bindings)?;
                goals.push(OpenPart { node, role, depth, written: Some(part.category) });
            }
        }
        Ok(())
    }
}
