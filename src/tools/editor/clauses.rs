//! Explains what stands under the cursor if that is not a name: a token, a variable of a term, a
//! keyword, a sign, a weight, a pattern or a spelling.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{
    Body, Chain, Clause, Daughter, Form, Number, Relation, Repeat, Rule, Side, Statement,
    StatementKind,
};

use super::highlight::{self, Highlight};
use super::names::touches;
use super::terms::{self, TermRole};

/// A piece of a statement that hover can explain.
pub(super) struct HoverTarget {
    pub span: Span,
    /// A sentence in Markdown.
    pub about: String,
    /// Where "go to definition" leads. That is always in the same statement.
    pub target: Option<Span>,
}

pub(super) fn statement_at(text: &str, offset: usize) -> Option<Statement<'_>> {
    gidlp_syntax::read(text).find(|statement| touches(statement.span, offset))
}

/// The daughters or pieces with their tokens.
pub(super) fn tokens<'r, 't>(rule: &'r Rule<'t>) -> impl Iterator<Item = (u32, &'r Daughter<'t>)> {
    let daughters = match &rule.body {
        Body::Daughters(daughters) | Body::Pieces(daughters) => &daughters[..],
        Body::Entries(_) => &[],
    };
    daughters.iter().zip(1..).map(|(it, place)| (it.label.map_or(place, |label| label.value), it))
}

/// `text` as Markdown code. The fence is longer than any run of backquotes in it.
pub(crate) fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace(['\r', '\n'], " "))
}

fn plain(span: Span, about: String) -> Option<HoverTarget> {
    Some(HoverTarget { span, about, target: None })
}

pub(super) fn subject(text: &str, offset: usize) -> Option<HoverTarget> {
    let statement = statement_at(text, offset)?;
    if let Some(span) = append_at(text, statement.span, offset) {
        let about = "The two lists, one after the other. If only the whole is known, each way to cut it is a parse of its own.";
        return plain(span, about.to_owned());
    }
    let keyword = |word: &str, about: &str| {
        let span = Span { end: statement.span.start + word.len() as u32, ..statement.span };
        plain(span, about.to_owned()).filter(|_| touches(span, offset))
    };
    match &statement.kind {
        StatementKind::Strict => keyword(
            "strict",
            "Each feature belongs to the one most general type that declares it, and a node that has the feature has that type.",
        ),
        StatementKind::Resolve(_) => keyword(
            "resolve",
            "A rule or entry whose mother leaves a choice for one of these features stands for one copy for each most specific type.",
        ),
        StatementKind::Forget(_) => {
            keyword("forget", "When a rule or word rule is done, its mother loses these features.")
        }
        StatementKind::Restrict(_) => keyword(
            "restrict",
            "Prediction keeps only these paths. That changes the speed of a parse, and never its result.",
        ),
        StatementKind::Hide(_) => keyword(
            "hide",
            "Trees leave out the phrases of these types, and show their daughters in their place.",
        ),
        StatementKind::Table(table) => super::tables::subject(table, statement.span, offset),
        StatementKind::Rule(rule) => in_rule(rule, text, offset),
        StatementKind::Separators(_) => plain(
            statement.span,
            "In a sentence, these divide words as white space does.".to_owned(),
        ),
        StatementKind::Spell(written, typed) => {
            let [written, typed] =
                [written, typed].map(|letters| code(&text[letters.span.range()]));
            plain(
                statement.span,
                format!("Wherever the grammar has {written}, a sentence may have {typed}."),
            )
        }
        StatementKind::Sounds(block) => super::sounds::subject(block, text, offset).or_else(|| {
            keyword("sounds", "These rules apply, in order, to the joined pieces of each word that a word rule builds.")
        }),
        StatementKind::Gaps(most, Some(factor)) => {
            let (most, factor) = (most.value, factor.text);
            plain(
                statement.span,
                format!(
                    "Each gap of a node beyond {most} multiplies the weight of a parse by {factor}."
                ),
            )
        }
        StatementKind::Type(declaration) => in_chains(&declaration.constraints, None, text, offset),
        StatementKind::Constraints(chains) => in_chains(chains, None, text, offset),
        StatementKind::Start(domain) | StatementKind::Compaction(domain) => {
            in_chains(&domain.constraints, None, text, offset)
        }
        _ => None,
    }
}

/// The `++` under the cursor. The syntax tree has no span for the sign.
fn append_at(text: &str, statement: Span, offset: usize) -> Option<Span> {
    let start = statement.start as usize;
    let mut signs =
        highlight::grammar(&text[statement.range()]).into_iter().filter_map(|(at, kind)| {
            let span = Span::new(start + at.start, start + at.end);
            let sign = text[span.range()].trim_matches(['<', '>']);
            (kind == Highlight::Operator && matches!(sign, "++" | "⊕")).then_some(span)
        });
    signs.find(|&span| touches(span, offset))
}

fn in_rule(rule: &Rule<'_>, text: &str, offset: usize) -> Option<HoverTarget> {
    if let Body::Entries(forms) = &rule.body
        && let Some(Form::Pattern(pattern)) = forms.iter().find(|form| touches(form.span(), offset))
    {
        let about = "A pattern. It applies only to a word that no entry, rule or word rule has.";
        return plain(pattern.span, about.to_owned());
    }
    let on = |numbers: &mut dyn Iterator<Item = Number>| {
        numbers.filter(|it| touches(it.span, offset)).find_map(|it| token(it, Some(rule), text))
    };
    match rule.clauses.iter().find(|clause| touches(clause.span(), offset))? {
        Clause::Chain(chain) => in_chains(std::slice::from_ref(chain), Some(rule), text, offset),
        Clause::Domain(domain) => on(&mut domain.tokens.iter().copied())
            .or_else(|| in_chains(&domain.constraints, None, text, offset)),
        Clause::Wrap(wrap) => on(&mut wrap.parts.iter().flatten().map(|piece| piece.token)),
        Clause::Weight(weight) => plain(
            weight.span,
            format!("Each use multiplies the weight of a parse by {}.", weight.factor.text),
        ),
        Clause::Gloss(gloss) => {
            plain(gloss.span, format!("Interlinear text shows this as {}.", code(&gloss.text)))
        }
        Clause::Means(means) => {
            let words = terms::words(&means.text, means.term.start as usize);
            let word = words.iter().rfind(|word| touches(word.span, offset))?;
            match word.role {
                TermRole::Token(token) => {
                    meaning_of(Number { value: token, span: word.span }, rule, text)
                }
                TermRole::Other(_) => None,
                TermRole::Constant => {
                    plain(word.span, format!("{} is a constant.", code(word.text)))
                }
                TermRole::Variable(binder) => Some(HoverTarget {
                    span: word.span,
                    about: format!("{} is a bound variable.", code(word.text)),
                    target: Some(binder),
                }),
            }
        }
    }
}

/// What is under the cursor in one of `chains`. If they stand in no `rule`, they are lexical
/// constraints, and their tokens count spliced daughters.
fn in_chains(
    chains: &[Chain<'_>],
    rule: Option<&Rule<'_>>,
    text: &str,
    offset: usize,
) -> Option<HoverTarget> {
    let chain = chains.iter().find(|chain| touches(chain.span, offset))?;
    if let Some(factor) = chain.factor.filter(|factor| touches(factor.span, offset)) {
        let about = format!(
            "Breaking this preference multiplies the weight of a parse by {}.",
            factor.text
        );
        return plain(factor.span, about);
    }
    if let Some(link) =
        chain.links.iter().find(|it| it.relation == Relation::Second && touches(it.sign, offset))
    {
        let about = "All that matches this description stands together, right after one element that opens the domain.";
        return plain(link.sign, about.to_owned());
    }
    let mut sides = chain.links.iter().map(|link| &link.side).chain([&chain.first]);
    match sides.find(|side| touches(side.span(), offset))? {
        Side::Token(number) => token(*number, rule, text),
        Side::Description(_) => None,
    }
}

fn token(
    Number { value, span }: Number,
    rule: Option<&Rule<'_>>,
    text: &str,
) -> Option<HoverTarget> {
    let Some(rule) = rule.filter(|rule| !matches!(rule.body, Body::Entries(_))) else {
        return plain(
            span,
            match value {
                0 => "Token 0 is the entry.".to_owned(),
                _ => format!(
                    "Token {value} is spliced daughter {value} of the rule that the entry stands in."
                ),
            },
        );
    };
    let target = match value {
        0 => rule.mother.span,
        _ => tokens(rule).find(|it| it.0 == value)?.1.span,
    };
    Some(HoverTarget {
        span,
        about: format!("Token {value} is {}.", code(&text[target.range()])),
        target: Some(target),
    })
}

/// Explains `$n` in a term.
fn meaning_of(Number { value, span }: Number, rule: &Rule<'_>, text: &str) -> Option<HoverTarget> {
    if value == 0 && matches!(rule.body, Body::Entries(_)) {
        return plain(span, "`$0` is the entry's word, as a constant.".to_owned());
    }
    let (_, daughter) = tokens(rule).find(|it| it.0 == value)?;
    let what = match daughter.repeat {
        Repeat::Once => "the meaning of",
        Repeat::Splice => "one argument for each member of",
        _ => "the function that applies the meaning of each copy of",
    };
    let about = format!("`${value}` is {what} {}.", code(&text[daughter.span.range()]));
    Some(HoverTarget { span, about, target: Some(daughter.span) })
}
