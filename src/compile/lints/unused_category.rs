//! `unused-category`: a category that cannot be reached from the start.

use rustc_hash::FxHashMap;

use super::explanation::CodeExplanation;
use super::providers::{Descent, Providers, named_like};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::wording::listed;
use crate::grammar::model::TypeId;

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A category cannot be reached from the start category.",
    text: "\
No chain of rules leads from the start category to this one, so no parse uses its rules and
entries. Make it a daughter somewhere, or remove it. Categories that only an unused one leads to
are listed with it, and not reported themselves.",
    example: "start(np)\nnp -> det, noun\ndet -> \"the\"\nnoun -> \"dog\"\nadj -> \"old\"\n",
    repair: "start(np)\nnp -> det, adj*, noun\ndet -> \"the\"\nnoun -> \"dog\"\nadj -> \"old\"\n",
};

/// `meant` are the types that some misspelt name was probably meant to be, and they count as used.
/// `passed` are the types that a daughter without a type, such as a splice, can have. If it is
/// `None`, such a daughter uses every type.
pub(super) fn check(
    providers: &Providers,
    meant: &[TypeId],
    passed: Option<&[TypeId]>,
) -> Vec<Finding> {
    let (lowered, model) = (providers.lowered, &providers.lowered.analysed.model);
    let vocabulary = &model.vocabulary;
    let start = providers.kind_of(&model.start.category);
    let is_startless = providers.fillers(start).is_empty() && !providers.is_excused(start);
    if lowered.leftovers.start_missing || lowered.leftovers.types_broken || is_startless {
        return Vec::new();
    }
    let mut walk = Descent::new(providers);
    walk.sought[TypeId::ANY.index()] = passed.is_some();
    let used = meant.iter().chain(passed.into_iter().flatten()).copied().chain([start]);
    used.chain(named_like(lowered, &lowered.leftovers.mentioned)).for_each(|ty| walk.seek(ty));

    // Only the top of each unused part is reported. Walk from each type in turn that no earlier
    // walk has reached. Taking these starting points in reverse order then leaves just those that
    // nothing else leads to.
    let mut trial = walk.clone();
    let mut tops = providers.defined.clone();
    tops.retain(|&ty| !trial.descend(vec![ty]).is_empty());
    let used = providers.defined.iter().filter(|ty| walk.reached[ty.index()]);
    let by_name: FxHashMap<_, _> = match tops[..] {
        [] => FxHashMap::default(),
        _ => used.map(|&ty| (vocabulary.type_name(ty), ty)).collect(),
    };
    let report = |&ty: &TypeId| {
        let below = walk.descend(vec![ty]);
        let (_, below) = below.split_first()?;
        let (name, start) = (vocabulary.type_text(ty), vocabulary.type_text(start));
        let label = format!("no rule leads here from the start category `{start}`");
        let message = format!("`{name}` is never used");
        let finding = Finding::new(
            DiagnosticCode::UnusedCategory,
            message,
            providers.first_place(ty),
            label,
        )
        .help(match by_name.get(vocabulary.type_name(ty)) {
            Some(&other) => format!(
                "the number of arguments is part of a name; did you mean `{}`, which is used?",
                vocabulary.type_text(other)
            ),
            None => format!("make `{name}` a daughter of a rule that is used, or remove it"),
        });
        Some(match below {
            [] => finding,
            _ => {
                let below = listed(below.iter().map(|&ty| vocabulary.type_text(ty)));
                finding.help(format!("what it leads to is unused as well: {below}"))
            }
        })
    };
    tops.iter().rev().filter_map(report).collect()
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::{raised, snapshot};

    #[test]
    fn only_the_top_of_an_unused_part_is_reported() {
        snapshot("unused-part", "start(s)\ns -> \"a\"\np -> \"in\"\npp -> p, np\nnp -> \"it\"\n");
        let circle = "start(s)\ns -> \"a\"\na -> b, s\nb -> a, s\nb -> \"b\"\n";
        assert_eq!(raised(circle), [(3, "unused-category")]);
    }

    #[test]
    fn another_number_of_arguments_is_named() {
        snapshot("unused-arity", "start(n(_))\nn(nom) -> \"he\"\nn(nom, f) -> \"she\"\n");
    }

    #[test]
    fn a_sister_type_is_not_used_by_its_sister() {
        let text = "start(noun)\ntype noun, verb < sign\nnoun -> \"a\"\nverb -> \"b\"\n";
        assert_eq!(raised(text), [(4, "unused-category")]);
        assert_eq!(raised(&text.replace("start(noun)", "start(sign)")), []);
    }

    #[test]
    fn a_splice_uses_what_the_lists_have() {
        let text = "start(s)\ns -> v[a: ?l], ..?l\nv[a: <n>] -> \"a\"\nn -> \"b\"\npp -> \"c\"\n";
        assert_eq!(raised(text), [(5, "unused-category")]);
        assert_eq!(raised(&text.replace("<n>", "<n, _>")), []);
        assert_eq!(raised(&text.replace("..?l", "..?l, [f: x]")), []);
        assert_eq!(raised("start(s)\ns -> v[a: ?l], ..?l\nv[a: <n>] -> \"a\"\nn -> \"b\"\n"), []);
    }

    #[test]
    fn without_a_start_nothing_is_unused() {
        assert_eq!(raised("s -> \"a\"\nt -> \"b\"\n"), [(1, "missing-start")]);
    }
}
