//! Suggests what an undefined name may have been meant to be.

use std::cell::OnceCell;

use gidlp_syntax::{Position, quote, spell_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Need, needs};
use super::unifiers::MOST_PROVIDERS;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::suggest::{Suggester, did_you_mean, look_alike};
use crate::compile::analysis::reach::ConstraintScope;
use crate::compile::analysis::top_type;
use crate::compile::lints::definition::Definition;
use crate::compile::lints::providers::Providers;
use crate::compile::lints::slip::{FoldedName, Slip};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Term, TypeId};

/// [`Suggester`] offers nothing for names of up to this many letters, so they get a check of their
/// own here.
const SHORT: usize = 2;

/// How each type is used. Renaming a daughter is not offered if its name also stands elsewhere,
/// since the two places would then no longer match.
struct TypeUses {
    /// The types of the daughters, the pieces and the start category.
    needed: FxHashSet<TypeId>,
    /// The types that stand in descriptions, in `type` statements or as members of lists.
    otherwise: FxHashSet<TypeId>,
    /// Those that are the value of a feature or an argument.
    values: FxHashSet<TypeId>,
}

impl TypeUses {
    fn new(lowered: &Lowered) -> Self {
        let model = &lowered.analysed.model;
        let described =
            ConstraintScope::all(model).flat_map(|(constraint, _)| constraint.descriptions());
        let described = described.chain(model.compactions.iter().map(|it| &it.description));
        let declared = model.types.iter().flat_map(|it| it.parents.iter().copied().chain([it.id]));
        let mut otherwise: FxHashSet<_> = described.map(top_type).chain(declared).collect();
        let mut values = FxHashSet::default();
        for category in model.node_categories() {
            category.walk(&mut |term| match term {
                Term::List(members) => otherwise.extend(members.iter().map(top_type)),
                Term::Structure(_, own) => values.extend(own.iter().map(|it| top_type(&it.value))),
                _ => {}
            });
        }
        let needed = needs(lowered).map(|need| top_type(need.category)).collect();
        Self { needed, otherwise, values }
    }
}

/// Finds what an undefined name may stand for.
pub(super) struct NameAdvisor<'g> {
    providers: &'g Providers<'g>,
    /// The names that are provided, and the types that have each. They are gathered on first use.
    known: OnceCell<(Suggester<'g>, FxHashMap<&'g str, Vec<TypeId>>)>,
    uses: OnceCell<TypeUses>,
    pub meant: Vec<TypeId>,
}

impl<'g> NameAdvisor<'g> {
    pub fn new(providers: &'g Providers<'g>) -> Self {
        Self { providers, known: OnceCell::new(), uses: OnceCell::new(), meant: Vec::new() }
    }

    pub fn report(&mut self, ty: TypeId, needs: &[Need]) -> Finding {
        let (lowered, providers, first) = (self.providers.lowered, self.providers, needs[0]);
        let vocabulary = &lowered.analysed.model.vocabulary;
        let (suggester, by_name) = self.known.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for ty in (1..providers.len() as u32).map(TypeId) {
                if !providers.fillers(ty).is_empty() {
                    by_name.entry(vocabulary.type_name(ty)).or_default().push(ty);
                }
            }
            (Suggester::new(by_name.keys().copied()), by_name)
        });
        let (name, text) = (vocabulary.type_name(ty), vocabulary.type_text(ty));
        let at = first.place_of(name, lowered).filter(|_| first.part.is_none());
        let message = format!("no rule or entry provides `{text}`");
        let finding = Finding::new(
            DiagnosticCode::UndefinedCategory,
            message,
            at.unwrap_or(first.at),
            first.label(),
        );
        let definition = |ty: TypeId| providers.first_place(providers.fillers(ty)[0]);

        if let Some(others) = by_name.get(name) {
            self.meant.extend(others);
            let (other, place) = (vocabulary.type_text(others[0]), definition(others[0]));
            return finding.label(place, format!("this is `{other}`")).help(format!(
                "the number of arguments is part of a name, so `{text}` and `{other}` are different \
                 categories; did you mean `{other}`?"
            ));
        }
        let is_known_word = vocabulary.find_word(name).is_some();
        // In `J -> j` the name that is most alike would give `J -> J`.
        let is_circular = |meant: &&str| {
            needs.iter().any(|need| match need.part {
                Some((_, Definition::Rule(rule))) if rule.daughters.len() == 1 => {
                    vocabulary.type_name(top_type(&rule.mother)) == *meant
                }
                _ => false,
            })
        };
        let uses = self.uses.get_or_init(|| TypeUses::new(lowered));
        // Two short names such as `nn` and `n` are often alike by chance. So one is suggested only
        // if no rule uses it yet.
        let idle = || {
            let letters = Some(FoldedName::new(name)).filter(|_| name.chars().count() <= SHORT)?;
            let others = providers
                .defined
                .iter()
                .filter(|own| !uses.needed.contains(own))
                .take(MOST_PROVIDERS);
            let others = others.filter(|&&own| vocabulary.arity(own) == vocabulary.arity(ty));
            let slips = others
                .map(|&own| vocabulary.type_name(own))
                .filter(|own| by_name.contains_key(own));
            let slips = slips.filter_map(|own| Some((letters.slip(&FoldedName::new(own))?, own)));
            slips.filter(|own| own.0 != Slip::Short).min().map(|own| own.1)
        };
        // Some papers print a daughter's label as a superscript, as in `V¹`.
        let unraised = name.replace(['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'], "");
        let unraised = by_name.get_key_value(&*unraised).map(|(&own, _)| own);
        let meant = suggester.best(name).or(unraised).or_else(idle);
        let Some(meant) = meant.filter(|meant| !is_circular(meant)) else {
            return self.offer_word(finding, name, first, is_known_word, true);
        };
        self.meant.extend(&by_name[meant]);
        let places = needs.iter().map(|need| need.place_of(name, lowered));
        let places: Vec<_> = places.flatten().collect();
        let mut finding = finding
            .label(definition(by_name[meant][0]), format!("`{meant}` is provided here"))
            .help(did_you_mean(name, meant));
        if uses.otherwise.contains(&ty) {
            finding = finding.help(format!(
                "`{name}` stands in other places too, so the slip may be in `{meant}`"
            ));
        } else if !places.is_empty() {
            // Only a letter of another script is a slip for certain, and only if the repair
            // reaches every use of the name and gives a category that exists.
            let certain = meant.is_ascii()
                && look_alike(name, meant).is_some()
                && places.len() == needs.len()
                && !uses.values.contains(&ty)
                && by_name[meant].iter().any(|&own| vocabulary.arity(own) == vocabulary.arity(ty));
            let spelt = spell_name(meant, Position::Daughter);
            let fix = SuggestedFix::replace_all(format!("write `{meant}`"), places, &spelt);
            finding = finding.fix(SuggestedFix { certain, ..fix });
        }
        // Do not suggest quotes if the category that was probably meant has no other use. It would
        // then be left unused.
        match is_known_word || by_name[meant].iter().all(|ty| uses.needed.contains(ty)) {
            true => self.offer_word(finding, name, first, is_known_word, false),
            false => finding,
        }
    }

    /// Adds the advice to quote the name, if it may well be a word.
    fn offer_word(
        &self,
        finding: Finding,
        name: &str,
        need: Need,
        is_known_word: bool,
        is_last_resort: bool,
    ) -> Finding {
        let is_bare = matches!(need.category, Term::Type(_));
        let is_alone =
            matches!(need.part, Some((_, Definition::Rule(rule))) if rule.daughters.len() == 1);
        let looks_like_word = !name.contains('_') && name.chars().any(|c| !c.is_uppercase());
        let is_likely = is_known_word || is_alone && looks_like_word;
        match need.place_of(name, self.providers.lowered) {
            Some(at) if is_bare && is_last_resort && need.is_piece() && looks_like_word => finding
                .help(format!(
                    "add an entry for `{name}`; without quotes it is a category, and not letters"
                ))
                .fix(SuggestedFix::replace(
                    "if these are letters, put them in quotes",
                    at,
                    quote(name),
                )),
            Some(at) if is_bare && is_likely && need.part.is_some() => finding
                .help(format!("without quotes, `{name}` is a category and not a word"))
                .fix(SuggestedFix::replace("if it is a word, put it in quotes", at, quote(name))),
            _ if is_last_resort && is_bare => {
                finding.help(format!("add a rule or an entry that has `{name}` before its arrow"))
            }
            _ => finding,
        }
    }
}
