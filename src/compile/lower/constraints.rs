//! Turns a chain such as `a < b < c` into constraints on pairs, and reports cycles among them.

use gidlp_syntax::ast::{self, Chain, Number};
use rustc_hash::FxHashSet;

use super::Draft;
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::compile::analysis::{Components, Identities};
use crate::grammar::model::{Constraint, MAX_DAUGHTERS, Preference, Relation, Side, Writer};

/// The most terms of one chain. A chain stands for a constraint on each pair of its terms, so this
/// many make about 32,000 constraints.
const MAX_CHAIN: usize = 256;

/// Where a chain stands, which decides what its tokens mean.
#[derive(Clone, Copy, Debug)]
pub(super) enum ChainPlace<'r> {
    Rule(&'r Tokens<'r>),
    Entry,
    /// In a domain's list, with the tokens of its rule if it has one.
    List(Option<&'r Tokens<'r>>),
    Global,
}

/// The constraints and preferences that some chains stand for.
#[derive(Clone, Debug, Default)]
pub(super) struct ChainPairs {
    pub constraints: Vec<Constraint>,
    pub preferences: Vec<Preference>,
}

pub(super) fn sides<'c>(chain: &'c Chain<'c>) -> impl Iterator<Item = &'c ast::Side<'c>> {
    std::iter::once(&chain.first).chain(chain.links.iter().map(|link| &link.side))
}

impl Draft {
    pub(super) fn list(&mut self, chains: &[Chain], place: ChainPlace) -> ChainPairs {
        let mut orders = ChainPairs::default();
        chains.iter().for_each(|chain| self.chain(chain, place, &mut orders));
        Identities::dedup_preferences(&mut orders.preferences, Writer::new(&self.model.vocabulary));
        orders
    }

    /// Adds the chain's pairs to `orders`, unless it has a mistake.
    pub(super) fn chain(&mut self, chain: &Chain, place: ChainPlace, orders: &mut ChainPairs) {
        if let Some(finding) = self.out_of_place(chain, place) {
            return self.report(finding);
        }
        let mut terms = Vec::with_capacity(chain.links.len() + 1);
        for side in sides(chain) {
            let lowered = match (side, place) {
                (ast::Side::Description(category), _) => {
                    Some(Side::Description(self.term(category)))
                }
                (ast::Side::Token(token), ChainPlace::Rule(tokens)) => {
                    tokens.resolve(*token, self).map(Side::Token)
                }
                (ast::Side::Token(token), _) => self.entry_token(*token).map(Side::Token),
            };
            terms.extend(lowered.map(|lowered| (lowered, side.span())));
        }
        if terms.len() <= chain.links.len() {
            return;
        }
        if let [(Side::Description(left), _), (Side::Description(host), at)] = &terms[..]
            && chain.links[0].relation == ast::Relation::Second
            && left.shares_variable_with(host)
        {
            let message = "the two descriptions of `second` cannot share a variable";
            let finding =
                Finding::new(DiagnosticCode::Syntax, message, self.at(*at), "this shares one");
            return self.report(finding.help("write one `second` for each value of the variable"));
        }
        let factor = match chain.factor.map(|factor| self.preferred(chain, factor)) {
            Some(None) => return,
            factor => factor.flatten(),
        };
        if terms.iter().any(|term| term.0.description().is_some()) {
            self.leftovers.chains.push(terms.iter().map(|term| self.at(term.1)).collect());
        }
        for distance in 1..terms.len() {
            for ((left, right), link) in terms.iter().zip(&terms[distance..]).zip(&chain.links) {
                let relation = match link.relation {
                    ast::Relation::Immediately if distance == 1 => Relation::Immediately,
                    ast::Relation::Adjacent if distance == 1 => Relation::Adjacent,
                    ast::Relation::Second => Relation::Second,
                    _ => Relation::Precedes,
                };
                let at = self.origin(left.1.to(right.1));
                let mut constraint =
                    Constraint { left: left.0.clone(), relation, right: right.0.clone(), at };
                if relation == Relation::Adjacent && constraint.tokens().is_some_and(|(a, b)| a > b)
                {
                    std::mem::swap(&mut constraint.left, &mut constraint.right);
                }
                match factor {
                    Some(factor) => orders.preferences.push(Preference { constraint, factor }),
                    None => orders.constraints.push(constraint),
                }
            }
        }
    }

    fn entry_token(&mut self, token: Number) -> Option<u8> {
        if token.value < MAX_DAUGHTERS as u32 {
            return Some(token.value as u8);
        }
        let (message, most) = (format!("an entry has no token {}", token.value), MAX_DAUGHTERS - 1);
        self.report(
            Finding::new(
                DiagnosticCode::UnknownToken,
                message,
                self.at(token.span),
                "no such daughter",
            )
            .help(format!("0 is the entry, and 1 to {most} are the spliced daughters beside it")),
        );
        None
    }

    /// Why the chain cannot stand at `place`, if it cannot.
    fn out_of_place(&self, chain: &Chain, place: ChainPlace) -> Option<Finding> {
        if let Some(link) = chain.links.get(MAX_CHAIN - 1) {
            let message = format!("a chain may have at most {MAX_CHAIN} terms");
            return Some(
                Finding::new(DiagnosticCode::Limit, message, self.at(link.side.span()), "this is one too many")
                    .help("a chain orders every pair of its terms; give those that behave alike a common supertype"),
            );
        }
        let tokens = sides(chain).filter_map(|side| match side {
            ast::Side::Token(token) => Some(*token),
            ast::Side::Description(_) => None,
        });
        match place {
            ChainPlace::Rule(_) => chain.links.iter().find(|it| it.relation == ast::Relation::Second).map(|link| {
                let message = "`second` cannot stand among a rule's clauses";
                Finding::new(DiagnosticCode::Syntax, message, self.at(link.sign), "this counts from the start of a domain")
                    .help("put it in a domain's list, as in `<{0}, s, [clitic second]>`, or on a line of its own for every domain")
            }),
            ChainPlace::Entry => sides(chain).find(|s| matches!(s, ast::Side::Description(_))).map(|side| {
                let message = "the constraints of a lexical entry take only tokens";
                Finding::new(DiagnosticCode::Syntax, message, self.at(side.span()), "this is a description")
                    .help("0 is the entry, and 1, 2, ... are the spliced daughters beside it, as in `0 < 1`")
                    .help("to order categories, put the constraint on a line of its own")
            }),
            ChainPlace::List(rule) => self.misplaced(&tokens.collect::<Vec<_>>(), "a domain's list", rule).map(|f| {
                f.help("a list orders the domain's elements by category, from whatever rule they come")
                    .help("to order daughters by token, put the constraint among their rule's clauses: `s -> a, b; 1 < 2`")
            }),
            ChainPlace::Global => self.misplaced(&tokens.collect::<Vec<_>>(), "a global constraint", None).map(|f| {
                f.help("a constraint on a line of its own holds in every domain, and takes categories: `np < verb`")
                    .help("if it belongs to the rule above, start this line with `;`")
            }),
        }
    }

    fn misplaced(&self, tokens: &[Number], place: &str, rule: Option<&Tokens>) -> Option<Finding> {
        let (first, others) = tokens.split_first()?;
        let message = format!("a token cannot stand in {place}");
        let label = "a number names a daughter, and only in its rule's own clauses";
        let mut finding =
            Finding::new(DiagnosticCode::MisplacedToken, message, self.at(first.span), label);
        for token in others.iter().take(3) {
            finding = finding.label(self.at(token.span), "likewise");
        }
        let by_category = tokens.iter().map(|token| {
            let name = rule.and_then(|rule| Some(rule.name(rule.find(token.value)?)));
            let name = name.filter(|name| !name.starts_with(['"', '\'', '“', '‘', '„']))?;
            Some(SuggestedFix::replace("", self.at(token.span), name).edits)
        });
        if let Some(edits) = by_category.collect::<Option<Vec<_>>>() {
            let title = "name the daughters by their categories".to_owned();
            finding = finding.fix(SuggestedFix { title, edits: edits.concat(), certain: false });
        }
        Some(finding)
    }

    /// [`Self::settle_order`] for an entry or a type.
    pub(super) fn settle_lexical_order(&mut self, orders: &mut ChainPairs) {
        self.settle_order(orders, u32::from, |token| match token {
            0 => "the entry".to_owned(),
            _ => format!("spliced daughter {token}"),
        });
    }

    /// Removes repeated preferences and repeated constraints between tokens. Constraints that form
    /// a cycle are reported and dropped. Preferences may form one, since they only rank.
    ///
    /// For the messages, `token` gives the token of a daughter, and `name` gives its category as
    /// written.
    pub(super) fn settle_order(
        &mut self,
        ChainPairs { constraints, preferences }: &mut ChainPairs,
        token: impl Fn(u8) -> u32,
        name: impl Fn(u8) -> String,
    ) {
        Identities::dedup_preferences(preferences, Writer::new(&self.model.vocabulary));
        let is_loop = |p: &mut Preference| p.constraint.tokens().is_some_and(|(a, b)| a == b);
        for preference in preferences.extract_if(.., is_loop) {
            self.report(contradiction(&[&preference.constraint], &token, &name));
        }
        let mut seen = FxHashSet::default();
        constraints.retain(|c| c.tokens().is_none_or(|tokens| seen.insert((tokens, c.relation))));
        let edge = |constraint: &Constraint| {
            let (left, right) = constraint.tokens()?;
            let is_directed = constraint.relation != Relation::Adjacent || left == right;
            is_directed.then_some((u32::from(left), u32::from(right)))
        };
        if constraints.iter().filter_map(edge).all(|(left, right)| left < right) {
            return;
        }
        // `1 < 2 < 3` implies `1 < 3`. Such pairs are left out of the search, so that the message
        // shows a cycle as it is written.
        let implied = |c: &Constraint| {
            let is_inside =
                |other: &Constraint| other.at.0 != c.at.0 && c.at.0.contains(other.at.0);
            constraints.iter().any(|other| edge(other).is_some() && is_inside(other))
        };
        let all: Vec<_> = constraints.iter().filter_map(edge).collect();
        let components = Components::new(MAX_DAUGHTERS, &all);
        let is_cyclic = |c: &Constraint| edge(c).is_some_and(|(a, b)| components.joined(a, b));
        let cyclic: Vec<_> = constraints.iter().filter(|c| is_cyclic(c)).collect();
        let written: Vec<_> = cyclic.iter().copied().filter(|c| !implied(c)).collect();
        let cycles = [written, cyclic].into_iter().map(|among| {
            let edges: Vec<_> = among.iter().filter_map(|c| edge(c)).collect();
            let cycles = Components::new(MAX_DAUGHTERS, &edges).cycles().into_iter();
            cycles.map(|cycle| cycle.iter().map(|&i| among[i]).collect()).collect::<Vec<Vec<_>>>()
        });
        for cycle in cycles.into_iter().find(|cycles| !cycles.is_empty()).unwrap_or_default() {
            self.report(contradiction(&cycle, &token, &name));
        }
        constraints.retain(|constraint| !is_cyclic(constraint));
    }
}

fn contradiction(
    cycle: &[&Constraint],
    token: &impl Fn(u8) -> u32,
    name: &impl Fn(u8) -> String,
) -> Finding {
    let mut steps: Vec<_> = cycle.iter().filter_map(|c| Some((c.tokens()?, *c))).collect();
    let first = steps[0].0.0;
    let path = steps.iter().fold(token(first).to_string(), |path, ((_, right), constraint)| {
        format!("{path} {} {}", constraint.relation.sign(), token(*right))
    });
    let message = format!("no order of the daughters satisfies {path}");
    let before = |(left, right)| format!("{} before {}", name(left), name(right));
    let (pair, last) = steps.remove(steps.len() - 1);
    if steps.is_empty() {
        let label = format!("both sides are {}", name(first));
        return Finding::new(DiagnosticCode::ContradictoryOrder, message, last.at.0, label)
            .help("a constraint relates two different daughters");
    }
    let label = format!("but this puts {}", before(pair));
    let finding = Finding::new(DiagnosticCode::ContradictoryOrder, message, last.at.0, label);
    let finding = steps.iter().fold(finding, |finding, (pair, constraint)| {
        finding.label(constraint.at.0, format!("this puts {}", before(*pair)))
    });
    finding.help(
        "all constraints hold at once: remove or reverse one of them; \
         daughters that no constraint orders may stand in any order",
    )
}
