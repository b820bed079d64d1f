//! The domains of a rule: those that brackets and `=>` stand for, and those that are declared.

use gidlp_syntax::ast;
use rustc_hash::FxHashMap;

use super::Draft;
use super::constraints::{ChainPairs, ChainPlace};
use super::tokens::Tokens;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::wording::listing;
use crate::compile::analysis::bits;
use crate::grammar::model::{Domain, Feature, Members, Rule, Term, VarId};

impl Draft {
    pub(super) fn bracket_domains(
        &self,
        written: &ast::Rule,
        daughters: &[ast::Daughter],
        rule: &mut Rule,
    ) {
        let mother = written.brackets.or(written.ordered.then_some(written.arrow));
        let bracketed = daughters.iter().enumerate().filter_map(|(index, daughter)| {
            let is_domain = daughter.compact && daughter.repeat == ast::Repeat::Once;
            is_domain.then_some((Members::Daughters(1 << index), daughter.span))
        });
        let all = mother.map(|span| (Members::Mother, span)).into_iter().chain(bracketed);
        rule.domains.reserve_exact(all.clone().count());
        rule.domains.extend(all.map(|(members, span)| Domain {
            members,
            category: None,
            constraints: Vec::new(),
            preferences: Vec::new(),
            at: self.origin(span),
        }));
    }

    /// Adds a declared domain to `rule`, unless it has a mistake.
    pub(super) fn domain(&mut self, written: &ast::Domain, tokens: &Tokens, rule: &mut Rule) {
        let ChainPairs { constraints, preferences } =
            self.list(&written.constraints, ChainPlace::List(Some(tokens)));
        let members = self.members(written, tokens).filter(|&members| {
            let clash = rule.domains.iter().find_map(|d| self.clash(written, members, d, tokens));
            clash.map(|finding| self.report(finding)).is_none()
        });
        let Some(members) = members else {
            return written.category.iter().for_each(|category| self.mention(category));
        };
        let category = match (&written.category, members) {
            (Some(category), _) => Some(self.term(category)),
            (None, Members::Daughters(set)) => self.of_copies(rule, set.ilog2() as usize),
            (None, Members::Mother) => None,
        };
        rule.domains.push(Domain {
            members,
            category,
            constraints,
            preferences,
            at: self.origin(written.span),
        });
    }

    /// The category for a domain around all copies of a daughter, if none is written. There is no
    /// single node to take it from, so it is the daughter's category as written, with fresh
    /// variables.
    fn of_copies(&mut self, rule: &Rule, index: usize) -> Option<Term> {
        let daughter = Some(&rule.daughters[index]).filter(|daughter| daughter.may_repeat())?;
        let Some(term) = daughter.node_category() else { return Some(Term::ANY) };
        let (mut own, mut taken) = (Vec::new(), Vec::new());
        term.variables(&mut |id| own.push(id));
        rule.categories().for_each(|term| term.variables(&mut |id| taken.push(id)));
        let mut names = FxHashMap::default();
        for (place, &id) in own.iter().enumerate() {
            if own[..place].contains(&id) && !names.contains_key(&id) {
                let vocabulary = &mut self.model.vocabulary;
                let mut fresh = id;
                while taken.contains(&fresh) {
                    let name = format!("{}'", vocabulary.variable(fresh));
                    fresh = vocabulary.intern_variable(&name);
                }
                taken.push(fresh);
                names.insert(id, fresh);
            }
        }
        Some(renamed(term, &names))
    }

    fn members(&mut self, written: &ast::Domain, tokens: &Tokens) -> Option<Members> {
        if let Some(zero) = written.tokens.iter().find(|token| token.value == 0) {
            if written.tokens.len() == 1 {
                return Some(Members::Mother);
            }
            let (message, at) = ("the token 0 must stand alone in its domain", self.at(zero.span));
            self.report(
                Finding::new(DiagnosticCode::OverlappingDomains, message, at, "0 is the mother with all its daughters")
                    .help("write `{0}` to compact the whole phrase, or leave 0 out to compact just the daughters named"),
            );
            return None;
        }
        let (mut set, mut is_sound) = (0_u64, true);
        for token in &written.tokens {
            let Some(index) = tokens.resolve(*token, self) else {
                is_sound = false;
                continue;
            };
            if set >> index & 1 == 1 {
                let message = format!("the token {} stands twice in this domain", token.value);
                let label = format!("`{}` is a member already", tokens.name(index.into()));
                self.report(Finding::new(
                    DiagnosticCode::DuplicateToken,
                    message,
                    self.at(token.span),
                    label,
                ));
                return None;
            }
            set |= 1 << index;
        }
        is_sound.then_some(Members::Daughters(set))
    }

    /// What is wrong with a domain of `members` beside `earlier`, if anything.
    fn clash(
        &self,
        written: &ast::Domain,
        members: Members,
        earlier: &Domain,
        tokens: &Tokens,
    ) -> Option<Finding> {
        let at = self.at(written.span);
        let named = |set: u64| {
            let names =
                bits(set).map(|index| format!("`{}` ({})", tokens.name(index), tokens.of(index)));
            listing(&names.collect::<Vec<_>>())
        };
        if members == earlier.members {
            let who = match members {
                Members::Mother => "the mother".to_owned(),
                Members::Daughters(set) => named(set),
            };
            let (label, help) = match tokens.text[earlier.at.0.span.range()].chars().next() {
                Some('[') => (
                    "the brackets make such a domain already",
                    "remove the brackets: the declaration says all that they do",
                ),
                Some('=' | '⇒') => (
                    "this arrow compacts the mother already",
                    "write the rule with `->` and commas, and state its order as in `1 << 2`",
                ),
                _ => ("so does this one", "make one domain of the two, with both lists in one"),
            };
            let message = "two domains have the same tokens";
            let finding = Finding::new(
                DiagnosticCode::OverlappingDomains,
                message,
                at,
                format!("this domain compacts {who}"),
            );
            return Some(finding.label(earlier.at.0, label).help(help));
        }
        let (Members::Daughters(ours), Members::Daughters(theirs)) = (members, earlier.members)
        else {
            return None;
        };
        let shared = ours & theirs;
        (![0, ours, theirs].contains(&shared)).then(|| {
            let message = format!("two domains cross at {}", named(shared));
            let holds = |own| format!("this one also holds {}", named(own & !shared));
            Finding::new(DiagnosticCode::OverlappingDomains, message, at, holds(ours))
                .label(earlier.at.0, holds(theirs))
                .help(
                    "two domains of a rule must be apart, or one must lie wholly inside the other",
                )
                .help("to keep daughters next to each other without a domain, use `<<` or `~`")
        })
    }
}

/// The term with its variables replaced by their `names`, or else by `_`.
fn renamed(term: &Term, names: &FxHashMap<VarId, VarId>) -> Term {
    let each = |terms: &[Term]| terms.iter().map(|term| renamed(term, names)).collect::<Vec<_>>();
    match term {
        Term::Type(_) => term.clone(),
        Term::Variable(id, at) => names.get(id).map_or(Term::ANY, |&id| Term::Variable(id, *at)),
        Term::Structure(ty, features) => {
            let feature = |f: &Feature| Feature { value: renamed(&f.value, names), ..*f };
            Term::Structure(*ty, features.iter().map(feature).collect())
        }
        Term::Append(terms) => Term::Append(each(terms).into()),
        Term::List(terms) => Term::List(each(terms).into()),
        Term::All(terms) => {
            let mut rest = each(terms);
            rest.retain(|term| *term != Term::ANY);
            if rest.len() > 1 { Term::All(rest.into()) } else { rest.pop().unwrap_or(Term::ANY) }
        }
    }
}
