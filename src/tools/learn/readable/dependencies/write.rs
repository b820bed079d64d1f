//! The rules for a dependency treebank as text, with the treebank's counts in comments.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;

use gidlp_syntax::{Position, spell_name};

use super::agreement::FeatureDemand;
use super::attachments::Attachment;
use super::{ArcRule, DependentSide, RuleShape, Rules, UNSPECIFIED, size};
use crate::base::sort::SortDyn;
use crate::base::wording::counted;
use crate::tools::learn::notation::{self, FreshNames};
use crate::tools::learn::readable::kinds::{OTHER, WordClass};
use crate::tools::learn::readable::write::{DIGITS, category, gap_bound};
use crate::tools::treebank::Gold;

/// How a phrase passes on the features of its head word.
const SHARED: &str = "agr: ?a";

/// For its weight, a rule counts as used in at least one of this many cases. Nearly every sentence
/// of a treebank has a full stop, and the rules without one must still rank the roots as the
/// treebank does.
const LEAST_USED: f64 = 10.0;

/// The phrases of a class of words, or of a relation.
#[derive(Default)]
struct Phrases<'a> {
    name: String,
    count: usize,
    with_gap: usize,
    /// Whether the rules never need to give one a gap.
    is_compact: bool,
    /// The features of the head word that some rule asks about.
    features: BTreeSet<&'a str>,
}

impl<'a> Phrases<'a> {
    fn new(name: String, heads: impl Iterator<Item = &'a Attachment<'a>>) -> Self {
        heads.fold(Self { name, is_compact: true, ..Self::default() }, |sum, head| Self {
            count: sum.count + 1,
            with_gap: sum.with_gap + usize::from(head.gaps > 0),
            is_compact: sum.is_compact && head.most_gaps == 0,
            ..sum
        })
    }

    fn mother(&self, features: &[String]) -> String {
        let mother = notation::mother(&self.name) + &matrix(features);
        if self.is_compact { format!("[{mother}]") } else { mother }
    }

    fn daughter(&self, features: &[String]) -> String {
        notation::daughter(&self.name) + &matrix(features)
    }

    /// What makes a mother and a daughter share the features, if there are any.
    fn shared(&self) -> Vec<String> {
        Vec::from_iter((!self.features.is_empty()).then(|| SHARED.to_owned()))
    }

    fn heading(&self) -> String {
        format!(
            "\n# {}: {}, {} with a gap\n",
            self.name,
            counted(self.count, "phrase"),
            self.with_gap
        )
    }
}

fn matrix(features: &[String]) -> String {
    if features.is_empty() { String::new() } else { format!("[{}]", features.join(", ")) }
}

/// A feature with a variable of its own name, as in `Case: ?Case`.
fn with_variable(feature: &str) -> String {
    let [name, variable] =
        [Position::Feature, Position::Variable].map(|at| spell_name(feature, at));
    format!("{name}: ?{variable}")
}

struct DependencyWriter<'a> {
    root: String,
    classes: BTreeMap<&'a WordClass, Phrases<'a>>,
    relations: BTreeMap<&'a str, Phrases<'a>>,
    /// How many features the phrases have between them. A rule that agrees in all shares `agr` whole.
    feature_count: usize,
    weights: BTreeMap<RuleShape<'a>, f64>,
    text: String,
}

/// The text of the rules. Those that make fewer than `least` arcs have been left out.
pub(super) fn rules<'a>(
    trees: &[Gold],
    all: &'a [Attachment<'a>],
    sentences: &[Range<usize>],
    rules: &Rules<'a>,
    least: usize,
) -> String {
    let mut writer = DependencyWriter::new(trees, all, rules);
    writer.weigh(rules, trees.len());
    writer.head(rules, trees.len(), least);
    writer.gaps(all, sentences);
    notation::hide(&mut writer.text, writer.classes.values().map(|phrases| &*phrases.name));

    let mut ordered: Vec<_> = rules.iter().collect();
    let group = |shape: RuleShape<'a>| match shape {
        RuleShape::Head(None, _) => (0, Reverse(0), None, ""),
        RuleShape::Head(Some(class), _) => {
            (1, Reverse(writer.classes[class].count), Some(class), "")
        }
        _ => (2, Reverse(writer.relations[shape.relation()].count), None, shape.relation()),
    };
    ordered.sort_dyn_by_key(|&(&shape, rule)| (group(shape), Reverse(rule.cases.len())));
    let mut text = String::new();
    for own in ordered.chunk_by(|a, b| group(*a.0) == group(*b.0)) {
        text += &match *own[0].0 {
            RuleShape::Head(None, _) => "\n".to_owned(),
            RuleShape::Head(Some(class), _) => writer.word_rule(class),
            shape if shape.relation() == UNSPECIFIED => {
                format!("\n# {UNSPECIFIED} stands for the arcs that no other rule makes.\n")
            }
            shape => writer.relations[shape.relation()].heading(),
        };
        own.iter().for_each(|&(&shape, rule)| text += &writer.rule(shape, rule));
    }
    let takes_dependents = |class| {
        rules.keys().any(|shape| matches!(*shape, RuleShape::Head(Some(own), _) if own == class))
    };
    let bare = writer.classes.keys().filter(|&&class| !takes_dependents(class));
    text.extend(bare.map(|class| writer.word_rule(class)));
    writer.text + &text
}

impl<'a> DependencyWriter<'a> {
    fn new(trees: &[Gold], all: &'a [Attachment<'a>], rules: &Rules<'a>) -> Self {
        let (mut fresh, mut classes, mut relations) =
            (FreshNames::new(trees), BTreeMap::new(), BTreeMap::new());
        for shape in rules.keys() {
            let (Some(class), relation) = (shape.dependent_class(), shape.relation()) else {
                continue;
            };
            classes.entry(class).or_insert_with(|| {
                let name = match class.1.as_deref().filter(|&kind| kind != OTHER) {
                    Some(kind) => format!("{}-{kind}-phrase", class.0),
                    None => format!("{}-phrase", class.0),
                };
                Phrases::new(fresh.take(name), all.iter().filter(|it| it.class == *class))
            });
            relations.entry(relation).or_insert_with(|| {
                // A relation with the name of a tag would derive itself.
                let is_tag = all.iter().any(|it| *it.class.0 == *relation);
                let name = if is_tag { fresh.take(relation.into()) } else { relation.into() };
                let heads =
                    all.iter().filter(|it| it.relation == relation || relation == UNSPECIFIED);
                Phrases::new(name, heads)
            });
        }

        // A relation passes features up from its head word only if some rule makes it agree.
        let features =
            |rule: &ArcRule<'a>| Vec::from_iter(rule.conditions.iter().map(|it| it.feature));
        for (&shape, rule) in rules {
            if let RuleShape::Head(Some(class), relation) = shape {
                classes.entry(class).and_modify(|it| it.features.extend(features(rule)));
                relations.entry(relation).and_modify(|it| it.features.extend(features(rule)));
            }
        }
        for (&shape, rule) in rules {
            if let Some(own) = shape.dependent_class().and_then(|class| classes.get_mut(class)) {
                own.features.extend(features(rule));
                own.features.extend(&relations[shape.relation()].features);
            }
        }
        let (root, (weights, text)) = (trees[0].phrases[0].label.to_string(), Default::default());
        let feature_count = BTreeSet::from_iter(classes.values().flat_map(|it| &it.features)).len();
        Self { root, classes, relations, feature_count, weights, text }
    }

    /// Estimates the weights as relative frequencies. The weight of a rule with a condition is
    /// divided by the share of words that would meet it by chance, since only those can use the
    /// rule.
    fn weigh(&mut self, rules: &Rules<'a>, trees: usize) {
        let mut totals = BTreeMap::<_, f64>::new();
        let mother = |shape: RuleShape<'a>| match shape {
            RuleShape::Head(class, _) => (class, None),
            _ => (None, Some(shape.relation())),
        };
        let uses =
            |rule: &ArcRule<'_>| f64::max(rule.uses as f64, rule.cases.len() as f64 / LEAST_USED);
        for (&shape, rule) in rules {
            *totals.entry(mother(shape)).or_default() += uses(rule);
        }
        for (&shape, rule) in rules {
            let side =
                rule.side.as_ref().map_or(0.5, |it| it.kept as f64 / rule.cases.len() as f64);
            let total = totals[&mother(shape)];
            let share = match shape {
                RuleShape::Head(None, _) => 1.0 / trees as f64,
                // On each side of a head the choice is between one more dependent and the end of
                // the phrase. Half of the dependents fall on each side.
                RuleShape::Head(Some(class), _) => {
                    side / (self.classes[class].count as f64 + total / 2.0)
                }
                RuleShape::Dependent(..) => 1.0 / total,
                RuleShape::Marked(..) => side / total,
            };
            let by_chance: f64 = rule.conditions.iter().map(|it| it.by_chance).product();
            self.weights.insert(shape, uses(rule) * share / by_chance);
        }

        // No weight may be above 1, so the weights are rescaled in a way that keeps the ranking. In
        // every parse, a relation is a mother exactly as often as it is a daughter. A factor can
        // therefore be moved from the rules that have it as mother to those that have it as
        // daughter. And since each word has one relation, all weights can then be divided by one
        // number.
        for &relation in self.relations.keys() {
            let own = |shape: &RuleShape<'a>| mother(*shape) == (None, Some(relation));
            let most =
                self.weights.iter().filter(|it| own(it.0)).map(|it| *it.1).fold(1.0, f64::max);
            for (shape, weight) in &mut self.weights {
                *weight /= if own(shape) { most } else { 1.0 };
                *weight *= if shape.dependent() == Some(relation) { most } else { 1.0 };
            }
        }
        let binary = self.weights.iter_mut().filter(|it| it.0.is_binary()).map(|it| it.1);
        let mut binary: Vec<_> = binary.collect();
        let most = binary.iter().map(|weight| **weight).fold(1.0, f64::max);
        binary.iter_mut().for_each(|weight| **weight /= most);
    }

    fn head(&mut self, rules: &Rules<'_>, trees: usize, least: usize) {
        let sides = rules.values().filter(|rule| rule.side.is_some()).count();
        let (trees, size) = (counted(trees, "tree"), counted(size(rules), "rule"));
        _ = writeln!(
            self.text,
            "# Read off {trees}: {size}, and {sides} constraints and preferences in them.\n\
             # Daughter 1 is the head. A comment says how often the treebank has a thing.\n\
             # Order is counted by the positions of the two head words."
        );
        if least > 1 {
            _ = writeln!(
                self.text,
                "# Rules that would be used fewer than {least} times are left out."
            );
        }
        if self.classes.values().any(|phrases| !phrases.features.is_empty()) {
            self.text += "# A phrase has the features of its head word under `agr`.\n";
        }
        _ = writeln!(self.text, "\nstart({})", notation::mother(&self.root));
    }

    fn gaps(&mut self, all: &[Attachment<'_>], sentences: &[Range<usize>]) {
        let of_trees = |gaps: fn(&Attachment<'_>) -> usize| {
            sentences
                .iter()
                .map(move |words| all[words.clone()].iter().map(gaps).max().unwrap_or(0))
        };
        let most = gap_bound(of_trees(|it| it.most_gaps).collect());
        let kept = of_trees(|it| it.gaps).filter(|&gaps| gaps <= most).count();
        _ = writeln!(self.text, "gaps {most}  # {kept} of {}", counted(sentences.len(), "tree"));
        let split = all.iter().filter(|it| it.gaps > 0).count();
        if most > 0 && split > 0 && self.classes.values().any(|phrases| !phrases.is_compact) {
            // A gap is paid for twice: in the hidden phrase, and in the relation above it.
            let factor = notation::factor((split as f64 / all.len() as f64).sqrt(), DIGITS);
            _ = writeln!(
                self.text,
                "gaps 0 else {factor}  # {} of {} phrases",
                all.len() - split,
                all.len()
            );
        }
    }

    /// The heading of a class, and the rule that starts its phrase.
    fn word_rule(&self, class: &WordClass) -> String {
        let phrases = &self.classes[class];
        let features: Vec<_> = phrases.features.iter().copied().map(with_variable).collect();
        let gathered =
            Vec::from_iter((!features.is_empty()).then(|| format!("agr: {}", matrix(&features))));
        let (mother, word) =
            (phrases.mother(&gathered), category(class, &features, notation::daughter));
        format!("{}{mother} -> {word}\n", phrases.heading())
    }

    fn rule(&self, shape: RuleShape<'a>, rule: &ArcRule<'_>) -> String {
        let relation = &self.relations[shape.relation()];
        let written = |it: &FeatureDemand<'_>| match it.value {
            Some(value) => format!("agr.{}", notation::feature((it.feature, value))),
            None => format!("agr.{}", with_variable(it.feature)),
        };
        let conditions: Vec<_> = rule.conditions.iter().map(written).collect();
        let (sides, names) = match shape {
            RuleShape::Head(None, _) => {
                (format!("{} -> {}", notation::mother(&self.root), relation.daughter(&[])), None)
            }
            RuleShape::Head(Some(class), _) => {
                let (head, shared) = (&self.classes[class], self.classes[class].shared());
                let (own, asked) = match conditions.len() == self.feature_count {
                    true => (shared.clone(), shared.clone()),
                    false => ([&shared[..], &conditions].concat(), conditions),
                };
                let daughters = [head.daughter(&own), relation.daughter(&asked)].join(", ");
                (
                    format!("{} -> {daughters}", head.mother(&shared)),
                    Some([&head.name, &relation.name]),
                )
            }
            RuleShape::Dependent(_, class) | RuleShape::Marked(_, class, _) => {
                let (head, shared) = (&self.classes[class], relation.shared());
                let marker = shape.dependent().map(|marker| &self.relations[marker]);
                let daughters = [head.daughter(&[&shared[..], &conditions].concat())].into_iter();
                let daughters: Vec<_> =
                    daughters.chain(marker.map(|it| it.daughter(&[]))).collect();
                let sides = format!("{} -> {}", relation.mother(&shared), daughters.join(", "));
                (sides, marker.map(|marker| [&head.name, &marker.name]))
            }
        };

        let (seen, mut text) = (rule.cases.len(), String::new());
        let evidence =
            rule.conditions.iter().map(|FeatureDemand { feature, value, kept, seen, .. }| {
                let verb = value.map_or("agrees".to_owned(), |value| format!("is {value}"));
                format!("{feature} {verb} in {kept} of {seen}")
            });
        if !rule.conditions.is_empty() {
            _ = writeln!(text, "# In the next rule, {}.", Vec::from_iter(evidence).join(", "));
        }
        let count = match shape.relation() {
            UNSPECIFIED => format!("for {} without a rule", counted(seen, "arc")),
            _ => seen.to_string(),
        };
        _ = writeln!(text, "{sides}{}  # {count}", notation::weight(self.weights[&shape], DIGITS));
        if let (Some(DependentSide { precedes, kept, factor }), Some([head, dependent])) =
            (&rule.side, names)
        {
            let (tokens, [left, right]) =
                if *precedes { ("2 < 1", [dependent, head]) } else { ("1 < 2", [head, dependent]) };
            let factor = factor.map(|it| format!(" else {}", notation::factor(it, DIGITS)));
            let factor = factor.unwrap_or_default();
            _ = writeln!(text, "  ; {tokens}{factor}  # {left} < {right}: {kept} of {seen}");
        }
        text
    }
}
