//! What is true of a daughter in every parse. Where that is not known, the answer is no.

use rustc_hash::FxHashMap;

use crate::compile::analysis::{Analysed, TokenOrder, bits};
use crate::compile::lints::{Definition, Inventory};
use crate::grammar::features::{Bindings, Verdict, Workspace};
use crate::grammar::model::{Compaction, Daughter, Members, Repeat, Rule, Term, TypeId};

/// How many rules deep a question is followed.
const MOST_DEPTH: usize = 8;
/// The steps that may be taken for each rule and entry. Past that, nothing more is certain.
const STEPS_EACH: usize = 20;
const STEPS_IN_ANY_CASE: usize = 200_000;

/// How a daughter or a domain shows itself to the domain that it is in.
#[derive(Clone, Copy, Debug)]
pub(super) enum Look<'g> {
    Words,
    /// A domain with a category of its own.
    Named(&'g Term),
    /// A node that is compacted under its own category.
    Node(&'g Term),
    /// A node that its own rule may hide, and whose daughters may be in sight.
    Open(&'g Term),
}

/// An element that a rule makes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member<'g> {
    pub daughters: u64,
    pub is_domain: bool,
    pub look: Look<'g>,
    /// The rule's innermost domain of daughters around it.
    pub home: Option<usize>,
}

/// A question about every rule and entry that can fill a daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question<'g> {
    /// Has its node no gap?
    Contiguous,
    /// Does it leave its mother in sight?
    Unhidden,
    /// Does its mother match?
    Mother(&'g Term),
    /// Does its mother match, or the category that hides the mother?
    Shown(&'g Term),
    /// Is an element with a word in sight below its mother, that matches?
    Below(&'g Term),
}

pub(super) struct Certain<'g> {
    pub analysed: &'g Analysed,
    pub inventory: &'g Inventory,
    workspace: Workspace<'g>,
    subsumed: FxHashMap<(&'g Term, &'g Term), bool>,
    answers: FxHashMap<(Question<'g>, TypeId), bool>,
    /// The open questions. By induction on a tree's height, they may be taken as true below.
    assumed: Vec<(Question<'g>, TypeId)>,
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
pub(super) fn members(rule: &Rule) -> impl Iterator<Item = Member<'_>> {
    let daughters = rule.daughters.iter().enumerate().map(|(index, daughter)| Member {
        daughters: 1 << index,
        is_domain: false,
        look: match daughter.node_category() {
            None => Look::Words,
            Some(term) if daughter.compact_copies => Look::Node(term),
            Some(term) => Look::Open(term),
        },
        home: home(rule, 1 << index, None),
    });
    let domains = rule.domains.iter().enumerate().filter_map(|(index, domain)| {
        let Members::Daughters(set) = domain.members else { return None };
        let own = rule.daughters[set.ilog2() as usize].node_category();
        let look = domain.category.as_ref().map(Look::Named).or(own.map(Look::Node));
        let (look, home) = (look.unwrap_or(Look::Words), home(rule, set, Some(index)));
        Some(Member { daughters: set, is_domain: true, look, home })
    });
    daughters.chain(domains)
}

impl<'g> Certain<'g> {
    pub fn new(analysed: &'g Analysed, inventory: &'g Inventory) -> Self {
        let model = &analysed.model;
        Self {
            analysed,
            inventory,
            workspace: Workspace::new(&analysed.signature),
            subsumed: FxHashMap::default(),
            answers: FxHashMap::default(),
            assumed: Vec::new(),
            steps: STEPS_IN_ANY_CASE + STEPS_EACH * (model.rules.len() + model.entries.len()),
        }
    }

    /// Takes a step, unless none is left.
    pub fn step(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    /// The daughters that always cover a word.
    pub fn solid(&self, number: usize) -> u64 {
        let Analysed { model, backbone, yields, .. } = self.analysed;
        let daughters = backbone.daughters(number).iter().zip(&model.rules[number].daughters);
        let is_solid = |(&(symbol, repeat), daughter): (&_, &Daughter)| {
            let kind = daughter.category().map(|term| self.inventory.kind_of(term));
            yields.daughter(symbol, repeat).is_some_and(|own| own.least > 0)
                && !kind.is_some_and(|kind| self.inventory.excused[kind.index()])
        };
        daughters.enumerate().map(|(index, own)| u64::from(is_solid(own)) << index).sum()
    }

    /// Whether a daughter has no gap, even if no domain of its rule says so.
    pub fn is_contiguous(&mut self, daughter: &'g Daughter) -> bool {
        let Some(term) = daughter.category() else { return !daughter.may_repeat() };
        daughter.repeat == Repeat::Once
            && (self.analysed.model.gaps.is_some_and(|gaps| gaps.most == 0)
                || self.ask(Question::Contiguous, term)
                || !self.compactions(term).is_empty())
    }

    /// The global compactions that match every node of `term`.
    pub fn compactions(&mut self, term: &'g Term) -> Vec<&'g Compaction> {
        let all = self.analysed.model.compactions.iter();
        all.map_while(|own| self.step().then(|| (own, self.is(&own.description, term))))
            .filter_map(|(own, matches)| matches.then_some(own))
            .collect()
    }

    /// False only if no global compaction matches any node of `term`.
    pub fn may_be_compacted(&mut self, term: &Term) -> bool {
        let mut all = self.analysed.model.compactions.iter();
        all.any(|own| !self.step() || self.may_meet(&own.description, term))
    }

    /// Whether the element matches the description.
    pub fn shows(&mut self, description: &'g Term, look: Look<'g>) -> bool {
        match look {
            Look::Words => *description == Term::ANY,
            Look::Named(term) => self.subsumes(description, term),
            Look::Node(term) => self.is(description, term),
            Look::Open(term) if self.ask(Question::Unhidden, term) => self.is(description, term),
            Look::Open(term) if !self.compactions(term).is_empty() => self.is(description, term),
            Look::Open(term) => {
                self.ask(Question::Shown(description), term)
                    && (!self.may_be_compacted(term) || self.is(description, term))
            }
        }
    }

    /// Whether an element that matches, and that has a word, is in sight under this one.
    pub fn has_below(&mut self, description: &'g Term, look: Look<'g>) -> bool {
        matches!(look, Look::Open(term)
            if self.ask(Question::Below(description), term) && !self.may_be_compacted(term))
    }

    /// Whether the types of the two have a common subtype.
    pub fn may_meet(&self, description: &Term, term: &Term) -> bool {
        let types = &self.workspace.types;
        description.own_types().all(|a| term.own_types().all(|b| types.compatible(a, b)))
    }

    /// Whether every node that fills a daughter written as `term` matches.
    fn is(&mut self, description: &'g Term, term: &'g Term) -> bool {
        self.may_meet(description, term)
            && (self.subsumes(description, term) || self.ask(Question::Mother(description), term))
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
                workspace.mark_open(&[node]);
                workspace.matches(&[(description, node)]) == Verdict::Yes
            })
        })
    }

    fn ask(&mut self, question: Question<'g>, term: &Term) -> bool {
        let (inventory, kind) = (self.inventory, self.inventory.kind_of(term));
        let key = (question, kind);
        if let Some(&known) = self.answers.get(&key) {
            return known;
        }
        if self.assumed.contains(&key) {
            return true;
        }
        let fillers = &inventory.fillers[kind.index()];
        if self.assumed.len() == MOST_DEPTH || inventory.excused[kind.index()] || fillers.is_empty()
        {
            return false;
        }
        self.assumed.push(key);
        let entries =
            fillers.iter().flat_map(|ty| &inventory.entries[ty.index()]).take(match question {
                // One entry answers these for all.
                Question::Contiguous | Question::Unhidden | Question::Below(_) => 1,
                Question::Mother(_) | Question::Shown(_) => usize::MAX,
            });
        let mut all = entries.chain(fillers.iter().flat_map(|ty| &inventory.rules[ty.index()]));
        let answer = all.all(|&number| self.step() && self.answer(question, number));
        self.assumed.pop();
        let rests_on_others = matches!(question, Question::Contiguous | Question::Below(_));
        if !answer || !rests_on_others || self.assumed.is_empty() {
            self.answers.insert(key, answer);
        }
        answer
    }

    fn answer(&mut self, question: Question<'g>, number: u32) -> bool {
        let definition = Definition::numbered(&self.analysed.model, number);
        let rule = if let Definition::Rule(rule) = definition { Some(rule) } else { None };
        let whole = rule.and_then(|rule| rule.domain(Members::Mother));
        let hider = whole.and_then(|domain| domain.category.as_ref());
        match question {
            Question::Unhidden => hider.is_none(),
            Question::Mother(description) => self.subsumes(description, definition.mother()),
            Question::Shown(description) => {
                self.subsumes(description, hider.unwrap_or(definition.mother()))
            }
            Question::Contiguous => {
                whole.is_some() || rule.is_none_or(|rule| self.joins(rule, number as usize))
            }
            Question::Below(description) => rule.filter(|_| whole.is_none()).is_some_and(|rule| {
                let solid = self.solid(number as usize);
                members(rule).filter(|own| own.home.is_none() && own.daughters & solid != 0).any(
                    |own| {
                        self.shows(description, own.look) || self.has_below(description, own.look)
                    },
                )
            }),
        }
    }

    /// Whether a rule's daughters leave no gap: they are one domain, or a row of `<<`.
    fn joins(&mut self, rule: &'g Rule, number: usize) -> bool {
        let order = TokenOrder::new(rule);
        let loose_ends = bits(order.all()).filter(|&d| order[d].just_after == 0).count();
        rule.domain(Members::Daughters(order.all())).is_some()
            || loose_ends == 1
                && self.solid(number) == order.all()
                && rule.daughters.iter().all(|daughter| self.is_contiguous(daughter))
    }
}
