//! Facts that hold of a daughter in every parse, such as that it has no gap. If a fact cannot be
//! proved, the answer is no.

use rustc_hash::FxHashMap;

use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::compile::lints::definition::Definition;
use crate::compile::lints::providers::Providers;
use crate::grammar::features::{Bindings, FeatureWorkspace, MatchVerdict};
use crate::grammar::model::{Compaction, Daughter, Members, Repeat, Rule, Term, TypeId};

/// How many rules deep a question is followed. Each level is a recursive call, so this protects the
/// stack.
const MOST_DEPTH: usize = 8;
/// The budget: this many steps for each rule and entry, and `STEPS_IN_ANY_CASE` more. It keeps
/// `check` linear in the size of the grammar. Once it is spent, nothing more is proved.
const STEPS_EACH: usize = 20;
const STEPS_IN_ANY_CASE: usize = 200_000;

/// How a daughter or a domain appears to the constraints of the domain around it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Appearance<'g> {
    Words,
    /// A domain with a category of its own.
    Named(&'g Term),
    /// A node that is compacted under its own category.
    Node(&'g Term),
    /// A node that is not compacted here. The rule that builds it may hide it behind another
    /// category, or may leave its daughters visible.
    Open(&'g Term),
}

/// A daughter or a domain of a rule, as an element that constraints can order.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleElement<'g> {
    pub daughters: u64,
    pub is_domain: bool,
    pub look: Appearance<'g>,
    /// The rule's innermost domain of daughters around it.
    pub home: Option<usize>,
}

/// A question about every rule and entry that can fill a daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ProviderQuestion<'g> {
    /// Is its node always without a gap?
    Contiguous,
    /// Does its mother stay visible, and not hidden behind the category of a domain?
    Unhidden,
    /// Does its mother match this description?
    Mother(&'g Term),
    /// Does the visible element match this description? That is the mother, or the category that
    /// hides the mother.
    Shown(&'g Term),
    /// Is there a visible element below its mother that covers a word and matches this description?
    Below(&'g Term),
}

pub(super) struct DaughterFacts<'g> {
    pub analysed: &'g Analysed,
    pub providers: &'g Providers<'g>,
    workspace: FeatureWorkspace<'g>,
    subsumed: FxHashMap<(&'g Term, &'g Term), bool>,
    answers: FxHashMap<(ProviderQuestion<'g>, TypeId), bool>,
    /// The questions that are being answered. If one comes up again further down, it may be assumed
    /// true, by induction on the height of the tree.
    assumed: Vec<(ProviderQuestion<'g>, TypeId)>,
    steps: usize,
}

/// The rule's innermost domain of daughters that has all of `set`, and is not `own`.
pub(super) fn home(rule: &Rule, set: u64, own: Option<usize>) -> Option<usize> {
    let around = rule.domains.iter().enumerate().filter_map(|(index, d)| match d.members {
        Members::Daughters(all) if set & !all == 0 && Some(index) != own => Some((all, index)),
        _ => None,
    });
    around.min_by_key(|(all, _)| all.count_ones()).map(|(_, index)| index)
}

/// The daughters and the domains of daughters. A splice is left out, as it may have no member.
pub(super) fn members(rule: &Rule) -> impl Iterator<Item = RuleElement<'_>> {
    let daughters = rule.daughters.iter().enumerate().map(|(index, daughter)| RuleElement {
        daughters: 1 << index,
        is_domain: false,
        look: match daughter.node_category() {
            None => Appearance::Words,
            Some(term) if daughter.compact_copies => Appearance::Node(term),
            Some(term) => Appearance::Open(term),
        },
        home: home(rule, 1 << index, None),
    });
    let domains = rule.domains.iter().enumerate().filter_map(|(index, domain)| {
        let Members::Daughters(set) = domain.members else { return None };
        let own = rule.daughters[set.ilog2() as usize].node_category();
        let look = domain.category.as_ref().map(Appearance::Named).or(own.map(Appearance::Node));
        let (look, home) = (look.unwrap_or(Appearance::Words), home(rule, set, Some(index)));
        Some(RuleElement { daughters: set, is_domain: true, look, home })
    });
    daughters.chain(domains)
}

impl<'g> DaughterFacts<'g> {
    pub fn new(analysed: &'g Analysed, providers: &'g Providers<'g>) -> Self {
        let model = &analysed.model;
        Self {
            analysed,
            providers,
            workspace: FeatureWorkspace::new(&analysed.signature),
            subsumed: FxHashMap::default(),
            answers: FxHashMap::default(),
            assumed: Vec::new(),
            steps: STEPS_IN_ANY_CASE + STEPS_EACH * (model.rules.len() + model.entries.len()),
        }
    }

    /// Spends one step of the budget, and says whether any is left.
    pub fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    /// The daughters that always cover a word.
    pub fn solid(&self, number: usize) -> u64 {
        let Analysed { model, backbone, yields, .. } = self.analysed;
        let daughters = backbone.daughters(number).iter().zip(&model.rules[number].daughters);
        let is_solid = |(&(symbol, repeat), daughter): (&_, &Daughter)| {
            let kind = daughter.category().map(|term| self.providers.kind_of(term));
            yields.daughter(symbol, repeat).is_some_and(|own| own.least > 0)
                && !kind.is_some_and(|kind| self.providers.is_excused(kind))
        };
        daughters.enumerate().map(|(index, own)| u64::from(is_solid(own)) << index).sum()
    }

    /// Whether a daughter has no gap, even if no domain of its rule says so.
    pub fn is_contiguous(&mut self, daughter: &'g Daughter) -> bool {
        let Some(term) = daughter.category() else { return !daughter.may_repeat() };
        daughter.repeat == Repeat::Once
            && (self.analysed.model.gaps.is_some_and(|gaps| gaps.most == 0)
                || self.ask(ProviderQuestion::Contiguous, term)
                || !self.compactions(term).is_empty())
    }

    /// The global compactions that match every node of `term`.
    pub fn compactions(&mut self, term: &'g Term) -> Vec<&'g Compaction> {
        let all = self.analysed.model.compactions.iter();
        all.map_while(|own| self.step().then(|| (own, self.is(&own.description, term))))
            .filter_map(|(own, matches)| matches.then_some(own))
            .collect()
    }

    /// Whether some global compaction may match a node of `term`. It also says yes when the budget
    /// is spent.
    pub fn may_be_compacted(&mut self, term: &Term) -> bool {
        let mut all = self.analysed.model.compactions.iter();
        all.any(|own| !self.step() || self.may_meet(&own.description, term))
    }

    /// Whether the element matches the description.
    pub fn shows(&mut self, description: &'g Term, look: Appearance<'g>) -> bool {
        match look {
            Appearance::Words => *description == Term::ANY,
            Appearance::Named(term) => self.subsumes(description, term),
            Appearance::Node(term) => self.is(description, term),
            Appearance::Open(term) if self.ask(ProviderQuestion::Unhidden, term) => {
                self.is(description, term)
            }
            Appearance::Open(term) if !self.compactions(term).is_empty() => {
                self.is(description, term)
            }
            Appearance::Open(term) => {
                self.ask(ProviderQuestion::Shown(description), term)
                    && (!self.may_be_compacted(term) || self.is(description, term))
            }
        }
    }

    /// Whether this element always has a visible element below it that covers a word and matches
    /// the description.
    pub fn has_below(&mut self, description: &'g Term, look: Appearance<'g>) -> bool {
        matches!(look, Appearance::Open(term)
            if self.ask(ProviderQuestion::Below(description), term) && !self.may_be_compacted(term))
    }

    /// Whether the types of the two have a common subtype.
    pub fn may_meet(&self, description: &Term, term: &Term) -> bool {
        let types = &self.workspace.types;
        description.own_types().all(|a| term.own_types().all(|b| types.compatible(a, b)))
    }

    /// Whether every node that fills a daughter written as `term` matches.
    fn is(&mut self, description: &'g Term, term: &'g Term) -> bool {
        self.may_meet(description, term)
            && (self.subsumes(description, term)
                || self.ask(ProviderQuestion::Mother(description), term))
    }

    /// Whether all that unifies with `term` matches.
    pub fn subsumes(&mut self, description: &'g Term, term: &'g Term) -> bool {
        if !self.may_meet(description, term) {
            return false;
        }
        let workspace = &mut self.workspace;
        *self.subsumed.entry((description, term)).or_insert_with(|| {
            workspace.clear();
            workspace.build(term, &mut Bindings::default()).is_ok_and(|node| {
                workspace.forget(node, &self.providers.lowered.analysed.model.forgotten);
                workspace.mark_open(&[node]);
                workspace.matches(&[(description, node)]) == MatchVerdict::Yes
            })
        })
    }

    fn ask(&mut self, question: ProviderQuestion<'g>, term: &Term) -> bool {
        let (providers, kind) = (self.providers, self.providers.kind_of(term));
        let key = (question, kind);
        if let Some(&known) = self.answers.get(&key) {
            return known;
        }
        if self.assumed.contains(&key) {
            return true;
        }
        let fillers = providers.fillers(kind);
        if self.assumed.len() == MOST_DEPTH || providers.is_excused(kind) || fillers.is_empty() {
            return false;
        }
        self.assumed.push(key);
        let entries = providers.entries_for(kind).take(match question {
            // All entries give the same answer to these questions, so one is enough.
            ProviderQuestion::Contiguous
            | ProviderQuestion::Unhidden
            | ProviderQuestion::Below(_) => 1,
            ProviderQuestion::Mother(_) | ProviderQuestion::Shown(_) => usize::MAX,
        });
        let mut all = entries.chain(providers.rules_for(kind));
        let answer = all.all(|number| self.step() && self.answer(question, number));
        self.assumed.pop();
        let rests_on_others =
            matches!(question, ProviderQuestion::Contiguous | ProviderQuestion::Below(_));
        if !answer || !rests_on_others || self.assumed.is_empty() {
            self.answers.insert(key, answer);
        }
        answer
    }

    fn answer(&mut self, question: ProviderQuestion<'g>, number: u32) -> bool {
        let definition = self.providers.get(number);
        let rule = if let Definition::Rule(rule) = definition { Some(rule) } else { None };
        let whole = rule.and_then(|rule| rule.domain(Members::Mother));
        let hider = whole.and_then(|domain| domain.category.as_ref());
        match question {
            ProviderQuestion::Unhidden => hider.is_none(),
            ProviderQuestion::Mother(description) => {
                self.subsumes(description, definition.mother())
            }
            ProviderQuestion::Shown(description) => {
                self.subsumes(description, hider.unwrap_or(definition.mother()))
            }
            ProviderQuestion::Contiguous => {
                whole.is_some() || rule.is_none_or(|rule| self.joins(rule, number as usize))
            }
            ProviderQuestion::Below(description) => {
                rule.filter(|_| whole.is_none()).is_some_and(|rule| {
                    let solid = self.solid(number as usize);
                    members(rule)
                        .filter(|own| own.home.is_none() && own.daughters & solid != 0)
                        .any(|own| {
                            self.shows(description, own.look)
                                || self.has_below(description, own.look)
                        })
                })
            }
        }
    }

    /// Whether the rule's mother never has a gap, because its daughters form one domain or one
    /// chain of `<<`.
    fn joins(&mut self, rule: &'g Rule, number: usize) -> bool {
        let order = TokenOrder::new(rule);
        let loose_ends = bits(order.all()).filter(|&d| order[d].just_after == 0).count();
        rule.domain(Members::Daughters(order.all())).is_some()
            || loose_ends == 1
                && self.solid(number) == order.all()
                && rule.daughters.iter().all(|daughter| self.is_contiguous(daughter))
    }
}
