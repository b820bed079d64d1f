//! `undefined-category`: a daughter or start category that no rule or entry can provide.

mod names;
mod needs;
mod unifiers;

use std::cell::OnceCell;

use gidlp_syntax::{Position, spell_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::allowed::Allowed;
use super::explanation::CodeExplanation;
use super::providers::Providers;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::suggest::{Suggester, did_you_mean, only_here};
use crate::base::wording::{brief, listed};
use crate::compile::analysis::top_type;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Hidden, Term, TypeId, Writer};
use names::NameAdvisor;
use needs::{Need, needs};
use unifiers::{MOST_PROVIDERS, Unifiers, value_of};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A daughter or the start category is one that no rule or entry can provide.",
    text: "\
A rule with such a daughter is never used. Most often the name is misspelt, has another number of
arguments than where it is defined, or is a word that lacks its quotes: `n -> dog` asks for a
category `dog`, and `n -> \"dog\"` for the word. With features, the daughter must unify with some
mother or entry. A piece of a word rule needs an entry of one word, a pattern or a word rule. Each
category is reported once, where it is first needed.",
    example: "start(np)\nnp -> det, nuon\ndet -> \"the\"\nnoun -> \"dog\"\n",
    repair: "start(np)\nnp -> det, noun\ndet -> \"the\"\nnoun -> \"dog\"\n",
};

pub(super) struct Undefined {
    pub findings: Vec<Finding>,
    /// The defined types that the undefined ones were probably meant to be.
    pub meant: Vec<TypeId>,
}

/// What is missing. All places that miss the same thing share one diagnostic.
#[derive(PartialEq, Eq, Hash)]
enum Unprovided {
    Type(TypeId),
    /// The type is provided, but never with these values together.
    Features(Term),
    /// A piece that only phrases could fill.
    Piece(TypeId),
}

pub(super) fn check(lowered: &Lowered, providers: &Providers, allowed: &Allowed) -> Undefined {
    let mut unifiers = Unifiers::new(providers, false);
    let mut pieces = None;
    let (mut cores, mut lacks) =
        (FxHashMap::default(), FxHashMap::<Unprovided, Vec<Need>>::default());
    for need in needs(lowered) {
        let (category, ty) = (need.category, providers.kind_of(need.category));
        if providers.is_excused(ty)
            || ty == TypeId::ANY && !lowered.leftovers.broken.is_empty()
            || !need.is_piece() && unifiers.has_bare(category)
            || allowed.silences(DiagnosticCode::UndefinedCategory, need.at)
        {
            continue;
        }
        if providers.fillers(ty).is_empty() {
            lacks.entry(Unprovided::Type(top_type(category))).or_default().push(need);
            continue;
        }
        let is_term = lowered.analysed.model.vocabulary.arity(top_type(category)).is_some();
        let core = || (!unifiers.may_provide(category)).then(|| unifiers.core(category, is_term));
        if let Some(core) = cores.entry(category).or_insert_with(core) {
            lacks.entry(Unprovided::Features(core.clone())).or_default().push(need);
        } else if need.is_piece() {
            let pieces = pieces.get_or_insert_with(|| Unifiers::new(providers, true));
            if !pieces.has_bare(category) && !pieces.may_provide(category) {
                lacks.entry(Unprovided::Piece(top_type(category))).or_default().push(need);
            }
        }
    }
    let mut lacks: Vec<_> = lacks.into_iter().collect();
    lacks.iter_mut().for_each(|(_, needs)| needs.sort_dyn_by_key(|need| need.at));
    lacks.sort_dyn_by_key(|(_, needs)| needs[0].at);

    let mut names = NameAdvisor::new(providers);
    let report = |(lack, needs): (Unprovided, Vec<Need>)| {
        let finding = match lack {
            Unprovided::Type(ty) => names.report(ty, &needs),
            Unprovided::Features(core) => report_features(lowered, &unifiers, &core, needs[0]),
            Unprovided::Piece(_) => report_piece(lowered, &unifiers, needs[0]),
        };
        match &needs[1..] {
            [] => finding,
            [other] => finding.label(other.at, "and here"),
            [next, more @ ..] => {
                finding.label(next.at, format!("and here ({} uses in all)", more.len() + 2))
            }
        }
    };
    let mut findings: Vec<_> = lacks.into_iter().map(report).collect();
    findings.extend(hidden(lowered, providers));
    Undefined { findings, meant: names.meant }
}

/// The names after `hide` that no phrase has.
fn hidden(lowered: &Lowered, providers: &Providers) -> Vec<Finding> {
    let model = &lowered.analysed.model;
    let (vocabulary, rules) = (&model.vocabulary, model.rules.len() as u32);
    // An empty entry is hidden like a phrase.
    let empty = model.entries.iter().filter(|entry| entry.words.is_empty());
    let empty: FxHashSet<_> = empty.map(|own| providers.kind(top_type(&own.category))).collect();
    let is_phrase = |ty: &TypeId| {
        empty.contains(ty) || providers.rules(*ty).first().is_some_and(|&rule| rule < rules)
    };
    let phrases = providers.defined.iter().filter(|ty| !model.hidden.is_empty() && is_phrase(ty));
    let names: FxHashSet<_> = phrases.map(|&ty| vocabulary.type_name(ty)).collect();
    let (suggester, mut findings) = (OnceCell::new(), Vec::new());
    for Hidden { id, at } in &model.hidden {
        let (name, fillers) = (vocabulary.type_name(*id), providers.fillers(*id));
        if names.contains(name) || fillers.iter().any(is_phrase) || providers.is_excused(*id) {
            continue;
        }
        let message = format!("no rule makes a phrase of the type `{name}`");
        let finding =
            Finding::new(DiagnosticCode::UndefinedCategory, message, at.0, "so this hides nothing");
        findings.push(
            match suggester.get_or_init(|| Suggester::new(names.iter().copied())).best(name) {
                _ if !fillers.is_empty() => {
                    finding.help("`hide` leaves out phrases, and never the node of a word")
                }
                Some(meant) => finding.help(did_you_mean(name, meant)).fix(SuggestedFix::replace(
                    format!("write `{meant}`"),
                    at.0,
                    spell_name(meant, Position::Plain),
                )),
                None => finding,
            },
        );
    }
    findings
}

/// The finding for the start category, if nothing provides its type at all.
pub(crate) fn start(lowered: &Lowered) -> Option<Finding> {
    let (providers, need) = (&Providers::new(lowered), needs(lowered).next()?);
    let is_lacking = providers.fillers(top_type(need.category)).is_empty();
    let mut names = NameAdvisor::new(providers);
    is_lacking.then(|| names.report(top_type(need.category), &[need]))
}

/// The finding for a piece that only phrase rules provide.
fn report_piece(lowered: &Lowered, unifiers: &Unifiers, need: Need) -> Finding {
    let written = brief(&Writer::new(&lowered.analysed.model.vocabulary).term(need.category));
    let message = format!("no entry or word rule provides the piece `{written}`");
    let finding = Finding::new(DiagnosticCode::UndefinedCategory, message, need.at, need.label());
    let others = unifiers.of_its_type(need.category).take(1);
    others.fold(finding, |finding, (_, at)| finding.label(at, "this has the type")).help(
        "a piece is never filled by a phrase rule; \
         to derive one piece from another, write a word rule such as `stem -> root + \"\"`",
    )
}

/// The finding for a category whose type is provided, but never with features that unify.
fn report_features(lowered: &Lowered, unifiers: &Unifiers, core: &Term, need: Need) -> Finding {
    let vocabulary = &lowered.analysed.model.vocabulary;
    let writer = Writer::new(vocabulary);
    let brief = |term: &Term| brief(&writer.term(term));
    let message = format!("no rule or entry provides `{}`", brief(core));
    let mut finding =
        Finding::new(DiagnosticCode::UndefinedCategory, message, need.at, need.label());
    if let Some((_, at)) = unifiers.of_its_type(core).next() {
        finding = finding.label(at, "this has the type, but does not unify with it");
    }
    let mut features = core.own_features().filter(|feature| feature.value != Term::ANY);
    let feature = match (features.next(), features.next()) {
        (Some(only), None) => only,
        (Some(_), Some(_)) => {
            return finding.help("no one mother or entry has these values together");
        }
        (None, _) => return finding.help("the constraints of the two types clash"),
    };
    let candidates = unifiers.of_its_type(need.category).take(MOST_PROVIDERS);
    let values = candidates.filter_map(|(term, _)| value_of(term, feature.id));
    let mut seen = FxHashSet::default();
    let values: Vec<_> = values.filter(|&value| seen.insert(value)).map(brief).collect();
    let (name, wanted) = (vocabulary.feature(feature.id), brief(&feature.value));
    let is_argument =
        vocabulary.arity(top_type(need.category)).is_some() && name.parse::<u32>().is_ok();
    let place = if is_argument { format!("argument {name}") } else { format!("`{name}`") };
    if values.is_empty() {
        return finding
            .help(format!("the types that are provided do not allow `{wanted}` as {place}"));
    }
    finding = finding.help(format!(
        "this asks for `{wanted}` as {place}, and what is provided has {}",
        listed(values.iter())
    ));
    let is_capital = |value: &String| value.starts_with(char::is_uppercase);
    match Suggester::new(values.iter().map(String::as_str)).best(&wanted) {
        Some(meant) => {
            let has_it =
                |term| value_of(term, feature.id).is_some_and(|value| brief(value) == meant);
            let others = unifiers.of_its_type(need.category).take(MOST_PROVIDERS);
            let mut places: Vec<_> = others.filter(|own| has_it(own.0)).map(|own| own.1).collect();
            places.dedup();
            if let [at] = places[..] {
                finding.labels.retain(|label| label.at != at);
                finding = finding.label(at, only_here(meant));
            }
            finding.help(did_you_mean(&wanted, meant))
        }
        None if is_capital(&wanted) && !values.iter().any(is_capital) => {
            finding.help(format!("as the value of a feature, a variable is written `?{wanted}`"))
        }
        None => finding,
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn says_what_may_have_been_meant() {
        snapshot("undefined-word", "start(n)\nn -> dog\n");
        snapshot("undefined-capital", "start(s)\ns -> n[case: C]\nn[case: nom] -> \"he\"\n");
        snapshot("undefined-start", "start(S)\ns -> \"yes\"\n");
        snapshot("undefined-arity", "start(s)\ns -> np, np_2\nnp(nom) -> \"she\"\n");
        snapshot("undefined-look-alike", "start(s)\ns -> [nр], v?\nnp -> \"she\"\n");
        snapshot(
            "undefined-value",
            "start(s)\ns -> n[case: akk, num: sg], d(gen)\ns -> n[case: nom, num: pl], d(nom)\n\
             n[case: nom, num: sg] -> \"he\"\nn[case: ack, num: pl] -> \"them\"\nd(nom) -> \"the\"\n",
        );
    }

    #[test]
    fn a_near_value_that_stands_once_may_be_the_slip() {
        let entries = "v(up) -> \"wake\"\nv(noone) -> \"go\" | \"run\"\n";
        snapshot(
            "slip-in-either",
            &format!(
                "start(s)\ns -> v(none)\ns -> v(up), n(_); n(pronoun) < v(_)\n{entries}n(prnoun) -> \"it\""
            ),
        );
    }

    #[test]
    fn a_category_is_reported_once_and_causes_nothing_else() {
        let text = "start(s)\ns -> np, np\nnp -> nuon\nnp -> nuon, nuon\nnoun -> \"dog\"\n";
        assert_eq!(raised(text), [(3, "undefined-category")]);
    }

    #[test]
    fn a_broken_statement_still_provides_its_mother() {
        let text = "start(s)\ns -> np(nom)\nnp(nom) -> det n\ndet -> \"a\"\nn -> \"b\"\n";
        assert_eq!(raised(text), [(3, "missing-comma")]);
        assert_eq!(raised("start(s)\ninclude \"gone.gidlp\"\ns -> np\n"), [(2, "bad-include")]);
    }

    #[test]
    fn whatever_unifies_provides() {
        for rest in [
            "s -> sign\ntype noun < sign\nnoun -> \"a\"",
            "s -> a\ntype c < a, b\nb -> \"a\"",
            "s -> [case: nom], \"b\"\nn[case: _] -> \"a\"",
            "s -> n[case: nom]\n[num: sg] -> \"a\"",
            "s -> n[case: nom]\ntype nom < case\nn[case: case] -> \"a\"\nn[case: x] -> \"b\"",
            "s -> n[f: ?x, g: ?x]\nn[f: a] -> \"a\"",
        ] {
            assert_eq!(raised(&format!("start(s)\n{rest}\n")), [], "{rest}");
        }
    }

    #[test]
    fn shared_values_and_type_constraints_count() {
        for rest in [
            "s -> n[f: ?x, g: ?x]\nn[f: a, g: b] -> \"a\"",
            "s -> sign[f: a]\ntype noun < sign [f: b]\nnoun -> \"a\"",
        ] {
            assert_eq!(raised(&format!("start(s)\n{rest}\n")), [(2, "undefined-category")]);
        }
    }
}
