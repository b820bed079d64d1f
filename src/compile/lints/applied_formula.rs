//! `applied-formula`: a term gives arguments to a formula, which takes none.

use gidlp_syntax::term::{Binder, Infix, Op};

use super::definition::Definition;
use super::explanation::CodeExplanation;
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::compile::analysis::{Components, Groups, Symbol};
use crate::compile::lower::Lowered;
use crate::grammar::model::{Means, Repeat, Term};

pub(super) const EXPLANATION: CodeExplanation = CodeExplanation {
    summary: "A term gives arguments to a formula.",
    text: "\
A formula such as `a & b`, `-a` or `exists x.a` is true or false, and is no function. Given an
argument, it stays as it is, with the argument beside it. Most often a `\\x.` is missing, or function
and argument have changed places. `check` reports a term that does this whatever its daughters turn
out to be. Where it depends on the words, `parse --format meaning` warns of it.",
    example: "start(s)\ns -> np, v; means {$2($1)}\nnp -> \"Kim\"; means {kim}\nv -> \"eats\"; means {exists y.eat(y)}\n",
    repair: "start(s)\ns -> np, v; means {$2($1)}\nnp -> \"Kim\"; means {kim}\nv -> \"eats\"; means {\\x.exists y.eat(x, y)}\n",
};

/// The most arguments that a meaning takes before it is a formula, if that is known. It is 0 for
/// `a & b`, 1 for `\x.(a & b)`, and unknown for a constant, which may take any number.
type Arity = Option<usize>;

pub(super) fn check(lowered: &Lowered) -> Vec<Finding> {
    let (model, backbone) = (&lowered.analysed.model, &lowered.analysed.backbone);
    if Definition::all(model).all(|own| own.means().is_none()) {
        return Vec::new();
    }
    let symbol = |term: &Term| backbone.symbol(term);
    let all: Vec<_> = Definition::all(model).collect();
    let mothers = all.iter().map(|own| symbol(own.mother()).index());
    let by_mother = Groups::new(backbone.symbol_count(), mothers.zip(0_usize..));
    let edges = all.iter().flat_map(|own| {
        own.parts().map(move |part| (symbol(own.mother()).0, symbol(part.category).0))
    });
    let edges: Vec<_> = edges.collect();
    let components = Components::new(backbone.symbol_count(), &edges);

    // Daughters come before their mothers. Within a recursion, a daughter's arity is not yet known.
    let mut arities: Vec<Arity> = vec![None; backbone.symbol_count()];
    let arity_of = |own: Definition, arities: &[Arity]| {
        let of_daughter = |position| {
            let part = own.part(position).filter(|part| part.repeat == Repeat::Once)?;
            arities[symbol(part.category).index()]
        };
        match (own.means(), own.parts().collect::<Vec<_>>().as_slice()) {
            (Some(means), _) => arity(own, means, of_daughter),
            (None, [only]) if only.repeat == Repeat::Once => {
                Ok(arities[symbol(only.category).index()])
            }
            (None, _) => Ok(None),
        }
    };
    let in_order = (0..components.count).flat_map(|number| &components.members[number]);
    for mother in in_order.map(|&id| Symbol(id)).filter(|&own| own != Symbol::ANY) {
        let each =
            by_mother[mother.index()].iter().map(|&own| arity_of(all[own], &arities).ok()?);
        arities[mother.index()] = each.reduce(|a, b| Some(a?.max(b?))).flatten();
    }
    // A statement that was dropped for an error might have given a daughter another meaning.
    if !lowered.leftovers.broken.is_empty() || lowered.leftovers.file_missing {
        arities.fill(None);
    }

    let faulty =
        all.iter().filter_map(|&own| Some((own, own.means()?, arity_of(own, &arities).err()?)));
    let mut findings: Vec<_> = faulty
        .map(|(own, means, daughter)| {
            let message = "this term gives an argument to a formula";
            let mut finding = Finding::new(
                DiagnosticCode::AppliedFormula,
                message,
                means.at.0,
                "so it cannot be reduced",
            );
            if let Some(part) = daughter.and_then(|position| own.part(position)) {
                finding = finding.label(part.at, "no meaning of this takes so many arguments");
                let first = all[by_mother[symbol(part.category).index()][0]];
                if let Some(other) = first.means().filter(|other| other.at.0 != means.at.0) {
                    finding = finding.label(other.at.0, "this is one of them");
                }
            }
            finding.help("is a `\\x.` missing, or have function and argument changed places?")
        })
        .collect();
    // The words of `n -> "a" | "b"` share one term.
    findings.dedup();
    findings
}

/// The arity of a term. If it applies a formula, the error has the position of the daughter that
/// the formula comes from, unless it is written in the term itself.
fn arity(
    definition: Definition,
    means: &Means,
    of_daughter: impl Fn(u32) -> Arity,
) -> Result<Arity, Option<u32>> {
    let mut stack: Vec<(Arity, Option<u32>)> = Vec::new();
    for (index, op) in means.term.ops.iter().enumerate() {
        let operands = stack.split_off(stack.len() - op.arity());
        // A splice is one argument for each member of its list, and there may be none.
        let is_splice = |op: &Op| {
            matches!(op, Op::Token(position)
                if definition.part(*position).is_some_and(|part| part.repeat == Repeat::Splice))
        };
        stack.push(match (op, operands.first().copied()) {
            (Op::Token(position), _) => (of_daughter(*position), Some(*position)),
            (Op::Bind(Binder::Lambda, _), Some((body, from))) => (body.map(|n| n + 1), from),
            (Op::Apply, Some(function)) if is_splice(&means.term.ops[index - 1]) => function,
            (Op::Apply, Some((Some(0), from))) => return Err(from),
            (Op::Apply, Some((function, from))) => (function.map(|n| n - 1), from),
            _ => (is_formula(op).then_some(0), None),
        });
    }
    Ok(stack.pop().and_then(|whole| whole.0))
}

/// Whether a term that ends in `op` is a formula.
pub(crate) fn is_formula(op: &Op) -> bool {
    match op {
        Op::Not | Op::Bind(Binder::Exists | Binder::All, _) => true,
        Op::Infix(sign) => *sign != Infix::Join,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::raised;

    fn lines(rule: &str, verbs: &[&str]) -> Vec<(usize, &'static str)> {
        let verbs = verbs.iter().map(|term| format!("v -> \"v\" | \"w\"; means {{{term}}}\n"));
        let verbs: String = verbs.collect();
        raised(&format!(
            "start(s)\ns -> np, vp; means {{{rule}}}\nvp -> v\nnp -> \"n\"; means {{kim}}\n{verbs}"
        ))
    }

    #[test]
    fn a_formula_takes_no_argument_wherever_it_comes_from() {
        assert_eq!(lines("$2($1)", &["a & b", "-a"]), [(2, "applied-formula")]);
        assert_eq!(lines("$2($1, $1)", &["\\x.(a(x) & b)"]), [(2, "applied-formula")]);
        assert_eq!(lines("$2($1)", &["(a | b)(c)"]), [(5, "applied-formula")]);
    }

    #[test]
    fn one_meaning_that_may_take_it_is_enough() {
        assert_eq!(lines("$2($1)", &["\\x.(a(x) & b)", "a & b"]), []);
        assert_eq!(lines("$2($1, $1)", &["see"]), []);
        assert_eq!(lines("$1($2)", &["a & b"]), []);
    }
}
