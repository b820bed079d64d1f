//! The readable grammar of a dependency treebank.
//!
//! Each class of words heads a hidden phrase, which takes its dependents one at a time. So an arc
//! is made by two rules, one for each of its ends:
//!
//! ```text
//! VERB-phrase -> VERB-phrase, obj
//! obj -> NOUN-phrase
//! ```
//!
//! Each count is then a plain count of the treebank's arcs. Rare rules are left out, and the arcs
//! that no rule makes are given the relation `dep`, so that their sentences still parse.

mod agreement;
mod attachments;
mod markers;
mod write;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::kinds::{Kinds, WordClass};
use super::{ABOUT_GAPS, MOST_STATEMENTS, order, words};
use crate::base::sort::SortDyn;
use crate::tools::treebank::Gold;
use agreement::{FeatureDemand, ValueCounts};
use attachments::Attachment;

/// The most rules, which leaves a quarter of the statements for order.
const MOST_RULES: usize = 225;

/// The most features in which words agree, such as case, gender and number. Each further one makes
/// the rules longer, and divides the entries.
const MOST_AGREEING: usize = 3;

/// The relation of Universal Dependencies for an arc of which nothing more is known.
const UNSPECIFIED: &str = "dep";

/// A rule for a root or for [`UNSPECIFIED`] may be this many times rarer than the others. Leaving it out loses
/// sentences, while leaving out another rule loses only a label.
const LAST_RESORT_RATIO: usize = 4;

/// The mother and the daughters of a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum RuleShape<'a> {
    /// `VERB-phrase -> VERB-phrase, obj`, or without a class `ROOT -> root`.
    Head(Option<&'a WordClass>, &'a str),
    /// `obj -> NOUN-phrase`.
    Dependent(&'a str, &'a WordClass),
    /// `obl -> NOUN-phrase, case`, where the last daughter is a [marker](markers).
    Marked(&'a str, &'a WordClass, &'a str),
}

/// Which side of its head a dependent takes.
struct DependentSide {
    precedes: bool,
    /// How many dependents stand on that side.
    kept: usize,
    /// The factor of a preference. A constraint has none.
    factor: Option<f64>,
}

struct ArcRule<'a> {
    /// The attachments of the treebank that have its shape. For a marked rule they are the markers.
    cases: Vec<&'a Attachment<'a>>,
    /// How many of those this rule makes. A marked rule takes some from the two others.
    uses: usize,
    conditions: Vec<FeatureDemand<'a>>,
    side: Option<DependentSide>,
}

type Rules<'a> = BTreeMap<RuleShape<'a>, ArcRule<'a>>;

pub(super) fn grammar(trees: &[Gold]) -> Option<String> {
    let kinds = Kinds::new(trees);
    let (all, sentences) = attachments::all(trees, &kinds);
    let mut candidates = plain_rules(&all);
    let features = add_conditions(&all, &mut candidates);

    // Raise the threshold until few enough rules are left, but stop before none is.
    let (mut least, mut rules) = (1usize, choose(&all, &candidates, 1));
    while size(&rules) > MOST_RULES {
        let next = least + least.div_ceil(8);
        let fewer = choose(&all, &candidates, next);
        if fewer.is_empty() {
            break;
        }
        (least, rules) = (next, fewer);
    }
    for (shape, rule) in &mut rules {
        let own = candidates.remove(shape).filter(|_| shape.relation() != UNSPECIFIED);
        rule.conditions = own.map(|own| own.conditions).unwrap_or_default();
    }
    add_sides(&mut rules, order::evidence(trees.len()));

    let mut text = write::rules(trees, &all, &sentences, &rules, least);
    let used = rules.keys().filter_map(|shape| shape.dependent_class()).collect();
    words::write(&mut text, trees, &kinds, &used, &features);
    (!rules.is_empty()).then_some(text)
}

impl<'a> RuleShape<'a> {
    fn relation(self) -> &'a str {
        let (Self::Head(_, relation) | Self::Dependent(relation, _) | Self::Marked(relation, ..)) =
            self;
        relation
    }

    /// The relation that stands among its daughters.
    fn dependent(self) -> Option<&'a str> {
        if let Self::Head(_, relation) | Self::Marked(_, _, relation) = self {
            Some(relation)
        } else {
            None
        }
    }

    fn is_binary(self) -> bool {
        matches!(self, Self::Head(Some(_), _) | Self::Marked(..))
    }

    fn dependent_class(self) -> Option<&'a WordClass> {
        if let Self::Dependent(_, class) | Self::Marked(_, class, _) = self {
            Some(class)
        } else {
            None
        }
    }

    /// The two rules that make an arc, if it has this `relation`.
    fn of_arc(all: &'a [Attachment<'a>], arc: &'a Attachment<'a>, relation: &'a str) -> [Self; 2] {
        let head = arc.head.map(|head| &all[head].class);
        [Self::Head(head, relation), Self::Dependent(relation, &arc.class)]
    }
}

impl ArcRule<'_> {
    fn new() -> Self {
        Self { cases: Vec::new(), uses: 0, conditions: Vec::new(), side: None }
    }

    fn is_of_roots(&self) -> bool {
        self.cases.iter().all(|arc| arc.head.is_none())
    }
}

/// The number of rules in the text, where each class also has one that starts its phrase.
fn size(rules: &Rules<'_>) -> usize {
    rules.len() + BTreeSet::from_iter(rules.keys().filter_map(|it| it.dependent_class())).len()
}

/// Every rule that the treebank shows, apart from those for its own [`UNSPECIFIED`] arcs.
fn plain_rules<'a>(all: &'a [Attachment<'a>]) -> Rules<'a> {
    let mut rules = Rules::new();
    let marked = |head: &'a Attachment<'a>, marker: &'a Attachment<'a>| {
        RuleShape::Marked(head.relation, &head.class, marker.relation)
    };
    let known = || all.iter().filter(|arc| arc.relation != UNSPECIFIED || arc.head.is_none());
    for arc in known() {
        for shape in RuleShape::of_arc(all, arc, arc.relation) {
            rules.entry(shape).or_insert_with(ArcRule::new).cases.push(arc);
        }
        if let Some(marker) = arc.marker.filter(|&marker| all[marker].relation != UNSPECIFIED) {
            rules.entry(marked(arc, &all[marker])).or_insert_with(ArcRule::new).uses += 1;
        }
    }
    for arc in known() {
        let rule = arc.head.and_then(|head| rules.get_mut(&marked(&all[head], arc)));
        rule.into_iter().for_each(|rule| rule.cases.push(arc));
    }
    rules
}

/// Gives the rules their conditions, and returns the features in which some words agree. A relation
/// can demand a value only of those features, since a phrase passes on no others.
fn add_conditions<'a>(all: &'a [Attachment<'a>], rules: &mut Rules<'a>) -> BTreeSet<&'a str> {
    let mut evidence = BTreeMap::<_, usize>::new();
    for (_, rule) in rules.iter_mut().filter(|rule| matches!(rule.0, RuleShape::Head(..))) {
        let pairs = rule.cases.iter().filter_map(|arc| Some((all[arc.head?].word, arc.word)));
        rule.conditions = agreement::agreements(&Vec::from_iter(pairs));
        rule.conditions.iter().for_each(|it| *evidence.entry(it.feature).or_default() += it.kept);
    }
    let mut features: Vec<_> = evidence.keys().copied().collect();
    features.sort_dyn_by_key(|feature| Reverse(evidence[feature]));
    let features: BTreeSet<_> = features.into_iter().take(MOST_AGREEING).collect();
    let mut of_classes = BTreeMap::new();
    for (&shape, rule) in rules {
        if let RuleShape::Dependent(_, class) = shape
            && !rule.is_of_roots()
        {
            let of_class = of_classes.entry(class).or_insert_with(|| {
                ValueCounts::of(all.iter().filter(|it| it.class == *class).map(|it| it.word))
            });
            let own = ValueCounts::of(rule.cases.iter().map(|arc| arc.word));
            rule.conditions = agreement::demands(&own, of_class);
        }
        rule.conditions.retain(|condition| features.contains(condition.feature));
    }
    features
}

/// The `candidates` that make at least `least` arcs, and rules for [`UNSPECIFIED`] that make the
/// other arcs. They are yet to get their conditions.
fn choose<'a>(all: &'a [Attachment<'a>], candidates: &Rules<'a>, least: usize) -> Rules<'a> {
    let copy =
        |rule: &ArcRule<'a>, uses| ArcRule { cases: rule.cases.clone(), uses, ..ArcRule::new() };
    let mut rules = Rules::new();
    for (&shape, rule) in candidates {
        let uses = if let RuleShape::Marked(..) = shape { rule.uses } else { rule.cases.len() };
        let ratio = if rule.is_of_roots() { LAST_RESORT_RATIO } else { 1 };
        rules.extend((ratio * uses >= least).then(|| (shape, copy(rule, uses))));
    }
    let marked = rules.iter().filter_map(|(&shape, rule)| match shape {
        RuleShape::Marked(relation, class, marker) => Some((relation, class, marker, rule.uses)),
        _ => None,
    });
    for (relation, class, marker, uses) in marked.collect::<Vec<_>>() {
        for shape in [RuleShape::Dependent(relation, class), RuleShape::Head(Some(class), marker)] {
            rules.entry(shape).and_modify(|rule| rule.uses -= uses);
        }
    }
    // The rule without the marker stays, since a sentence without its full stop is still a sentence.
    rules.retain(|shape, rule| rule.uses >= least || !shape.is_binary());

    let mut unspecified = Rules::new();
    for (index, arc) in all.iter().enumerate().filter(|arc| arc.1.head.is_some()) {
        let head = arc.head.map(|head| &all[head]);
        let fits = |shape: RuleShape<'a>| {
            let allows = |it: &FeatureDemand<'_>| it.allows(head.map(|head| head.word), arc.word);
            rules.contains_key(&shape) && candidates[&shape].conditions.iter().all(allows)
        };
        let is_marker = head.is_some_and(|head| {
            head.marker == Some(index)
                && fits(RuleShape::Marked(head.relation, &head.class, arc.relation))
        });
        let [of_head, of_dependent] = RuleShape::of_arc(all, arc, arc.relation);
        if !(fits(of_dependent) && (is_marker || fits(of_head))) {
            for shape in RuleShape::of_arc(all, arc, UNSPECIFIED) {
                let rule = unspecified.entry(shape).or_insert_with(ArcRule::new);
                rule.cases.push(arc);
                rule.uses += 1;
            }
        }
    }
    rules.extend(unspecified.into_iter().filter(|rule| LAST_RESORT_RATIO * rule.1.uses >= least));
    keep_useful(&mut rules);
    rules
}

/// Drops the rules that derive no words, or that the root does not lead to.
fn keep_useful(rules: &mut Rules<'_>) {
    let plain = rules.keys().filter(|shape| matches!(shape, RuleShape::Dependent(..)));
    let productive: BTreeSet<_> = plain.map(|shape| shape.relation()).collect();
    rules.retain(|shape, _| shape.dependent().is_none_or(|it| productive.contains(it)));
    let (mut classes, mut relations) = (BTreeSet::from([None]), BTreeSet::new());
    let mut reached = BTreeSet::new();
    while let Some(&shape) = rules.keys().find(|&shape| {
        let is_reached = match shape {
            RuleShape::Head(class, _) => classes.contains(class),
            _ => relations.contains(shape.relation()),
        };
        is_reached && !reached.contains(shape)
    }) {
        reached.insert(shape);
        classes.insert(shape.dependent_class());
        relations.extend(shape.dependent());
    }
    rules.retain(|shape, _| reached.contains(shape));
}

/// Gives a side to the rules whose order says most about the treebank, as far as there is room.
fn add_sides(rules: &mut Rules<'_>, evidence: usize) {
    let room = MOST_STATEMENTS.saturating_sub(size(rules) + ABOUT_GAPS);
    let mut found = Vec::new();
    for (shape, rule) in rules {
        let (seen, before) = (rule.cases.len(), rule.cases.iter().filter(|it| it.precedes).count());
        let kept = before.max(seen - before);
        if shape.is_binary()
            && shape.relation() != UNSPECIFIED
            && seen >= evidence
            && order::is_most(kept, seen)
        {
            // A constraint would also forbid the two phrases to interleave.
            let is_strict = kept == seen && rule.cases.iter().all(|case| case.is_apart);
            let factor = (!is_strict).then(|| (seen - kept).max(1) as f64 / (kept.max(2)) as f64);
            let gain = order::gain(kept, seen) * rule.uses as f64 / seen as f64;
            found.push((gain, DependentSide { precedes: kept == before, kept, factor }, rule));
        }
    }
    found.sort_dyn_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().take(room).for_each(|(_, side, rule)| rule.side = Some(side));
}
