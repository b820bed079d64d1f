//! Reports the lexical constraints of entries and types whose words never stand beside a splice.

use rustc_hash::FxHashSet;

use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{Location, Places};
use crate::compile::analysis::{Analysed, Groups, Symbol, top_type};
use crate::compile::lints::definition::Definition;
use crate::compile::lower::Lowered;
use crate::grammar::features::Types;
use crate::grammar::model::{Constraint, Daughter, Preference, Repeat, TypeId, Writer};

/// The symbols that stand beside a spliced daughter, themselves or as a piece of such a word.
fn heads(Analysed { model, backbone, .. }: &Analysed) -> FxHashSet<Symbol> {
    let is_spliced = |daughter: &&Daughter| daughter.repeat == Repeat::Splice;
    let splicing = model.rules.iter().filter(|rule| rule.daughters.iter().any(|d| is_spliced(&d)));
    let heads = splicing.flat_map(|rule| &rule.daughters).filter(|daughter| !is_spliced(daughter));
    let mut pending: Vec<_> =
        heads.filter_map(Daughter::category).map(|term| backbone.symbol(term)).collect();
    let pieces = model.word_rules.iter().flat_map(|rule| {
        let mother = backbone.symbol(&rule.mother).index();
        rule.categories().skip(1).map(move |piece| (mother, backbone.symbol(piece)))
    });
    let pieces: Vec<_> = pieces.collect();
    let (pieces, mut heads) =
        (Groups::new(backbone.symbol_count(), pieces.into_iter()), FxHashSet::default());
    while let Some(symbol) = pending.pop() {
        if heads.insert(symbol) {
            pending.extend(&pieces[symbol.index()]);
        }
    }
    heads
}

/// The smallest span that covers all the constraints and preferences whose place `is_own` accepts.
fn hull(
    (constraints, preferences): (&[Constraint], &[Preference]),
    is_own: impl Fn(Location) -> bool,
) -> Option<Location> {
    let all = constraints.iter().chain(preferences.iter().map(|own| &own.constraint));
    let places = all.map(|own| own.at.0).filter(|&at| is_own(at));
    places.reduce(|a, b| Location { span: a.span.to(b.span), ..a })
}

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let Analysed { model, backbone, signature, .. } = &lowered.analysed;
    let declared =
        model.types.iter().filter(|own| own.constraints.len() + own.preferences.len() > 0);
    let declared: Vec<_> = declared.collect();
    let carriers = Definition::all(model).filter(|own| !matches!(own.lexical(), ([], [])));
    if declared.is_empty() && carriers.clone().next().is_none()
        || !lowered.leftovers.broken.is_empty()
    {
        return Vec::new();
    }
    let heads = heads(&lowered.analysed);
    let is_head = |own: &Definition| {
        heads.contains(&Symbol::ANY) || heads.contains(&backbone.symbol(own.mother()))
    };
    let (of_types, mut seen) =
        (Places::new(declared.iter().map(|own| own.at.0)), FxHashSet::default());
    let mut findings = Vec::new();
    for entry in carriers.clone().filter(|own| !is_head(own) && seen.insert(own.mother_at())) {
        let at = hull(entry.lexical(), |at| !of_types.cover(at));
        findings
            .extend(at.map(|at| without_splice(lowered, "entry", top_type(entry.mother()), at)));
    }
    let carried: FxHashSet<_> =
        carriers.map(|own| (top_type(own.mother()), is_head(&own))).collect();
    let types = Types::new(signature);
    for same in declared.chunk_by(|a, b| a.at.0 == b.at.0) {
        let below =
            carried.iter().filter(|own| same.iter().any(|up| types.is_subtype(own.0, up.id)));
        let Some(at) = hull((&same[0].constraints, &same[0].preferences), |_| true) else {
            continue;
        };
        match below.map(|own| own.1).max() {
            Some(true) => {}
            Some(false) => findings.push(without_splice(lowered, "type", same[0].id, at)),
            None => {
                let name = model.vocabulary.type_name(same[0].id);
                let message = format!(
                    "this type's constraints can never apply: no entry or word rule is a `{name}`"
                );
                findings.push(
                    Finding::new(DiagnosticCode::UnreachableConstraint, message, at, "no word carries these")
                        .help("only a word carries them, whose category is written with this type or one below it"),
                );
            }
        }
    }
    findings
}

fn without_splice(lowered: &Lowered, owner: &str, ty: TypeId, at: Location) -> Finding {
    let name = Writer::new(&lowered.analysed.model.vocabulary).type_name(ty);
    let message = format!(
        "this {owner}'s constraints can never apply: no rule has a spliced list beside `{name}`"
    );
    let label = "0 is the entry, and 1, 2, ... are spliced daughters";
    Finding::new(DiagnosticCode::UnreachableConstraint, message, at, label)
        .help(format!("splice the entry's own list, as in `vp -> {name}[comps: ?comps], ..?comps`"))
        .help("daughters that a rule names one by one are ordered in that rule's clauses")
}
