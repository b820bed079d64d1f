//! The message for each reason why two sides never meet.

use super::reason::{HiddenSides, WhyUnreachable};
use super::subject::{DeadConstraint, site_category, site_head, site_name};
use crate::base::diagnostic::Finding;
use crate::base::wording::{brief, counted};
use crate::compile::analysis::reach::{ConstraintScope, Owner};
use crate::compile::analysis::{Analysed, Symbol};
use crate::grammar::model::{Members, Model, Rule, Writer};

/// How many of the rules that lead to a compaction get a label. More would bury the compaction
/// itself.
const MARKED: usize = 3;

const UNRELATED: &str = "a constraint orders two elements that stand side by side in one tree";

pub(super) fn explain(subject: &DeadConstraint, reason: &WhyUnreachable) -> Finding {
    let [a, b] = [0, 1].map(|side| subject.name(side));
    match *reason {
        WhyUnreachable::NoDaughter { ref sides, meet_elsewhere } => {
            subject.no_daughter(sides, meet_elsewhere)
        }
        WhyUnreachable::OneDaughter(daughter) => subject
            .finding("just one daughter matches it", subject.at, "this needs two daughters")
            .label(subject.rule().daughters[daughter].at.0, "this is the only one")
            .help("among a rule's clauses, two categories order only that rule's own daughters"),
        WhyUnreachable::NotMember { side, daughter } => {
            let name = subject.name(side);
            subject
                .marked(&format!("{name} is outside its domain"))
                .label(subject.rule().daughters[daughter].at.0, "this daughter is not one of the domain's tokens")
                .help("a domain's list orders only what is inside it")
                .help("add this daughter's token to the domain, or order the two among the rule's own clauses")
        }
        WhyUnreachable::Dominates { upper, rule } => {
            subject.dominates(upper, &subject.model().rules[rule as usize])
        }
        WhyUnreachable::WithinToken => {
            let token = usize::from(subject.is_token(1));
            let (daughter, other) = (subject.name(token), subject.name(1 - token));
            subject
                .marked(&format!(
                    "the only {other} in its domain is {daughter} itself, or a part of it"
                ))
                .help(format!("{UNRELATED}; a phrase is neither before nor after its own parts"))
        }
        WhyUnreachable::Alternatives(symbol, rules) => subject.alternatives(symbol, rules),
        WhyUnreachable::Single if a == b => {
            subject.marked(&format!("{} a second {a}", subject.lacks())).help(format!(
                "`{}` means \"at most one {a}\", and the rules already see to that",
                subject.written()
            ))
        }
        WhyUnreachable::Single => subject
            .marked(&format!("{a} and {b} only ever match one and the same element"))
            .help(UNRELATED),
        WhyUnreachable::Hidden(ref hidden) => subject.hidden(hidden),
        WhyUnreachable::Outside { side, works_in } => {
            let finding = subject.marked(&format!("{} {}", subject.lacks(), subject.name(side)));
            subject
                .point_to(works_in, finding.help("a domain's list orders only what is inside it"))
        }
        WhyUnreachable::Apart => subject
            .marked(&format!("no tree has {a} and {b} side by side"))
            .help("no rule has one of them under one daughter, and the other under another"),
        WhyUnreachable::Unsought => {
            subject.marked(&format!("{} both {a} and {b}", subject.lacks())).help(
                "there are too many of these to trace each: repair the first ones, and check again",
            )
        }
    }
}

impl DeadConstraint<'_> {
    fn model(&self) -> &Model {
        &self.lowered.analysed.model
    }

    fn mother(&self, rule: &Rule) -> String {
        brief(&Writer::new(&self.model().vocabulary).term(&rule.mother))
    }

    /// The rule in which the constraint is stated. This is called only for reasons that arise
    /// within a rule.
    fn rule(&self) -> &Rule {
        let (ConstraintScope::Rule(rule) | ConstraintScope::Domain { rule, .. }) = self.scope
        else {
            unreachable!("a reason that names a daughter is about a rule")
        };
        &self.model().rules[rule as usize]
    }

    /// The first words of a sentence such as "the root domain never has".
    fn lacks(&self) -> String {
        match self.owner() {
            Some(owner) => format!("{} never has", site_name(owner, self.lowered)),
            None => "no domain has".to_owned(),
        }
    }

    /// A finding that marks the constraint and its domain.
    fn marked(&self, why: &str) -> Finding {
        let label = match self.applies_to_tags {
            _ if self.constraint.is_second() => "this has nothing to put second",
            true => "without tags, this has no two elements to order",
            false => "this never has two elements to order",
        };
        let finding = self.finding(why, self.at, label);
        match self.owner() {
            Some(owner) => {
                let name = site_name(owner, self.lowered);
                finding.label(site_head(owner, self.lowered), format!("it holds only in {name}"))
            }
            None => finding,
        }
    }

    fn no_daughter(&self, sides: &[usize], meet_elsewhere: bool) -> Finding {
        let names: Vec<_> = sides.iter().map(|&side| self.name(side)).collect();
        let why = format!("this rule has no daughter {}", names.join(" or "));
        let at = if let [side] = sides { self.places[*side] } else { self.at };
        let finding = self
            .finding(&why, at, "no daughter matches this")
            .help("among a rule's clauses, two categories order only that rule's own daughters");
        match meet_elsewhere {
            true => finding.help(format!(
                "the two do meet in a domain: put `{}` on a line of its own to order them there",
                self.written()
            )),
            false => finding,
        }
    }

    fn dominates(&self, upper: usize, rule: &Rule) -> Finding {
        let (above, below) = (self.name(upper), self.name(1 - upper));
        let why = match above == below {
            true => format!("wherever a domain has two of {above}, one dominates the other"),
            false => format!("wherever a domain has both, {above} dominates {below}"),
        };
        self.marked(&why)
            .label(rule.at.0, format!("this rule puts {below} inside {above}"))
            .help(format!("a phrase is neither before nor after its own parts; to place {below} within {above}, order it against its sisters"))
    }

    fn alternatives(&self, symbol: Symbol, rules: [Option<u32>; 2]) -> Finding {
        let Analysed { model, backbone, .. } = &self.lowered.analysed;
        let rules = rules.map(|rule| rule.map(|rule| &model.rules[rule as usize]));
        let whole = match rules.iter().flatten().next() {
            Some(rule) if symbol != Symbol::ANY => format!("`{}`", self.mother(rule)),
            _ => "one daughter".to_owned(),
        };
        let why = format!(
            "{} and {} come only from different alternatives of {whole}",
            self.name(0),
            self.name(1)
        );
        let mut finding = self.marked(&why);
        for (side, rule) in rules.into_iter().enumerate() {
            let in_sight = || {
                let mut rules =
                    backbone.productions(symbol).filter_map(|rule| model.rules.get(rule));
                let rule =
                    rules.find(|r| r.domain(Members::Mother).is_none_or(|d| d.category.is_none()));
                let entry = || Some(model.entries[backbone.entries(symbol).next()?].category_at.0);
                rule.map(|rule| rule.at.0).or_else(entry)
            };
            if let Some(at) = rule.map(|rule| rule.at.0).or_else(in_sight) {
                finding = finding.label(at, format!("this brings {}", self.name(side)));
            }
        }
        finding.help("a node is built by one rule, so no tree has the two side by side; is a rule with both missing?")
    }

    fn hidden(&self, HiddenSides { by, way, works_in }: &HiddenSides) -> Finding {
        let hidden_by = |owner| {
            let sides = (0..2).filter(|&side| by[side] == Some(owner)).map(|side| self.name(side));
            let mut names: Vec<_> = sides.collect();
            names.dedup();
            names.join(" and ")
        };
        let mut owners: Vec<_> = by.iter().flatten().copied().collect();
        owners.dedup();
        let mut finding = self.marked(&match owners[..] {
            [owner] if by[0] == by[1] => format!("a compaction hides {}", hidden_by(owner)),
            [owner] => format!(
                "a compaction hides {} from {}",
                hidden_by(owner),
                self.name(usize::from(by[0].is_some()))
            ),
            _ => format!(
                "{} and {} are compacted into different domains",
                self.name(0),
                self.name(1)
            ),
        });
        if self.owner().is_none() {
            finding.labels[0].message = match (0..2).find(|&side| self.is_token(side)) {
                Some(side) => {
                    format!("this holds in the domain that {} stands in", self.name(side))
                }
                None => "this holds in every domain, but in each on its own".to_owned(),
            };
        }
        for &owner in &owners {
            let (at, category) =
                (site_head(owner, self.lowered), site_category(owner, self.lowered));
            let what = if self.lowered.sources.text(at).starts_with(['=', '⇒']) {
                "this arrow compacts, and so"
            } else {
                "this"
            };
            let says = format!(
                "{what} hides {}: from outside, there is only one `{category}`",
                hidden_by(owner)
            );
            finding = finding.label(at, says);
        }
        finding = self.lead_there(way, finding);
        if works_in.is_some() {
            return self.point_to(*works_in, finding);
        }
        if let Some(token) = (0..2).find(|&side| self.is_token(side) && by[side].is_some()) {
            return finding.help(format!(
                "a token is ordered only within its own domain; to reach {}, remove the compaction, or order the domain as a whole",
                self.name(1 - token)
            ));
        }
        finding.help("no constraint reaches into a domain from outside: order the domain as a whole, or remove the compaction")
    }

    /// Marks the rules that lead to a compaction, unless they have a mark already.
    fn lead_there(&self, way: &[u32], mut finding: Finding) -> Finding {
        let rules: Vec<_> = way.iter().map(|&rule| &self.model().rules[rule as usize]).collect();
        let is_marked =
            |rule: &Rule| finding.labels.iter().any(|label| rule.at.0.contains(label.at));
        let unmarked: Vec<_> = rules.iter().filter(|rule| !is_marked(rule)).collect();
        for rule in unmarked.iter().take(MARKED) {
            finding = finding.label(rule.at.0, "this rule leads there");
        }
        match unmarked.get(MARKED..) {
            Some(more @ [.., last]) => finding.help(format!(
                "the way goes on through {}, the last for `{}`",
                counted(more.len(), "more rule"),
                self.mother(last)
            )),
            _ => finding,
        }
    }

    /// Says in which domain the constraint would work.
    fn point_to(&self, works_in: Option<Owner>, mut finding: Finding) -> Finding {
        let Some(owner) = works_in else { return finding };
        let (at, written) = (site_head(owner, self.lowered), self.written());
        if finding.labels.iter().all(|label| label.at != at) {
            finding = finding.label(at, "the two do meet in this domain");
        }
        let name = site_name(owner, self.lowered);
        let finding = finding.help(format!(
            "it would work in {name}: put `{written}` on a line of its own, where it holds in every domain"
        ));
        match (owner, self.lowered.sources.text(at).starts_with('[')) {
            (Owner::Declared { rule, domain }, true) => {
                let members =
                    self.model().rules[rule as usize].domains[usize::from(domain)].members;
                let token = if members == Members::Mother { "0" } else { "TOKEN" };
                finding.help(format!(
                    "for just that domain, put the clause `<{{{token}}}, [{written}]>` in place of its brackets"
                ))
            }
            _ if self.lowered.sources.text(at).starts_with(['[', '=', '⇒']) => finding,
            _ => finding.help("for just that domain, move it to that domain's list"),
        }
    }
}
