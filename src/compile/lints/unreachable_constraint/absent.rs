//! Explains a description that matches nothing in the whole grammar.

use std::cell::OnceCell;

use gidlp_syntax::{Position, quote, spell_name};
use rustc_hash::FxHashMap;

use super::subject::DeadConstraint;
use crate::base::diagnostic::{DiagnosticCode, Finding, Label, SuggestedFix};
use crate::base::source::Location;
use crate::base::suggest::{Suggester, did_you_mean, only_here};
use crate::base::wording::brief;
use crate::compile::analysis::reach::{Absence, Matcher, ReachNode};
use crate::compile::analysis::{Analysed, Symbol, top_type};
use crate::compile::lints::definition::Definition;
use crate::compile::lints::names::places_of;
use crate::compile::lower::Lowered;
use crate::grammar::model::{Compaction, Feature, FeatureId, Side, Term, TypeId, WordId, Writer};

/// Why a description matches nothing.
#[derive(Debug, Default)]
struct NoMatch {
    why: String,
    /// The first label marks the description itself.
    labels: Vec<Label>,
    help: Option<String>,
    fix: Option<SuggestedFix>,
}

impl NoMatch {
    fn new(why: String, at: Location, message: impl Into<String>) -> Self {
        Self { why, labels: vec![Label { at, message: message.into() }], ..Self::default() }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// The names that the grammar has, for suggestions. They are gathered when the first unknown name
/// is met.
#[derive(Debug)]
struct KnownNames<'g> {
    types: FxHashMap<&'g str, TypeId>,
    near_types: Suggester<'g>,
    near_features: Suggester<'g>,
    /// The first entry of each single word.
    words: FxHashMap<WordId, usize>,
    /// For each type that stands in a mother or an entry, the place of that. It is `None` if there
    /// are several.
    sole: FxHashMap<TypeId, Option<Location>>,
}

#[derive(Debug)]
pub(super) struct NoMatchReporter<'g> {
    lowered: &'g Lowered,
    known: OnceCell<KnownNames<'g>>,
    /// For each symbol, its first daughter, domain or start declaration.
    uses: FxHashMap<Symbol, Location>,
}

impl<'g> NoMatchReporter<'g> {
    pub fn new(lowered: &'g Lowered) -> Self {
        let Analysed { model, backbone, .. } = &lowered.analysed;
        let daughters = model.rules.iter().flat_map(|rule| &rule.daughters).rev();
        let uses = daughters.filter_map(|d| Some((backbone.symbol(d.node_category()?), d.at.0)));
        let domains = model.rules.iter().flat_map(|rule| &rule.domains);
        let named = domains.filter_map(|d| Some((backbone.symbol(d.category.as_ref()?), d.at.0)));
        let start = (backbone.symbol(&model.start.category), model.start.at.0);
        Self {
            lowered,
            known: OnceCell::new(),
            uses: [start].into_iter().chain(named).chain(uses).collect(),
        }
    }

    pub fn compaction(
        &self,
        compaction: &Compaction,
        matcher: &Matcher,
        matches_tags: bool,
    ) -> Finding {
        let written = brief(&self.writer().description(&compaction.description));
        let lack = self.lack(&compaction.description, compaction.at.0, matcher);
        let matches = if matches_tags { "only tagged input: otherwise" } else { "nothing:" };
        let message = format!("the compaction of `{written}` matches {matches} {}", lack.why);
        let new = |label: Label| {
            Finding::new(DiagnosticCode::UnreachableConstraint, message, label.at, label.message)
        };
        assemble(vec![lack], new)
    }

    /// The finding, if a side matches no element anywhere.
    pub fn constraint(
        &self,
        subject: &DeadConstraint,
        sides: [&[ReachNode]; 2],
        matcher: &Matcher,
    ) -> Option<Finding> {
        let (left, right) = (&subject.constraint.left, &subject.constraint.right);
        let lacks = [left, right].into_iter().enumerate().filter_map(|(index, side)| match side {
            Side::Description(term)
                if sides[index].is_empty()
                    && (index == 0 || left != right && !subject.constraint.is_second()) =>
            {
                let is_absent = subject.local_rule().is_none() || matcher.absence(term).is_some();
                is_absent.then(|| self.lack(term, subject.places[index], matcher))
            }
            _ => None,
        });
        let lacks: Vec<_> = lacks.collect();
        let why = lacks
            .iter()
            .map(|lack| lack.why.clone())
            .reduce(|a, b| if a == b { a } else { format!("{a}, and {b}") })?;
        Some(assemble(lacks, |label| subject.finding(&why, label.at, label.message)))
    }

    /// The finding for `D second after H` where nothing matches `H`, so that no sentence can have a
    /// `D`.
    pub fn host(&self, subject: &DeadConstraint, matcher: &Matcher) -> Option<Finding> {
        let lack = self.lack(subject.constraint.right.description()?, subject.places[1], matcher);
        let message = format!("`{}` can never be met: {}", subject.written(), lack.why);
        let new = |own: Label| {
            Finding::new(DiagnosticCode::UndefinedCategory, message, own.at, own.message)
        };
        Some(assemble(vec![lack], new))
    }

    fn writer(&self) -> Writer<'g> {
        Writer::new(&self.lowered.analysed.model.vocabulary)
    }

    fn known(&self, matcher: &Matcher) -> &KnownNames<'g> {
        self.known.get_or_init(|| {
            let model = &self.lowered.analysed.model;
            let written = matcher.types.ones().map(|id| TypeId(id as u32));
            let declared = model.types.iter().flat_map(|d| d.parents.iter().copied().chain([d.id]));
            let types = declared.chain(written).map(|ty| (model.vocabulary.type_name(ty), ty));
            let types: FxHashMap<_, _> = types.collect();
            let features =
                matcher.features.ones().map(|id| model.vocabulary.feature(FeatureId(id as u32)));
            let entries = model.entries.iter().enumerate().rev();
            let words = entries
                .filter(|entry| entry.1.words.len() == 1)
                .map(|(i, entry)| (entry.words[0], i));
            let mut sole = FxHashMap::<_, Option<_>>::default();
            for own in Definition::all(model) {
                let at = own.mother_at();
                own.mother().walk(&mut |term| {
                    if let Term::Type(ty) | Term::Structure(ty, _) = *term {
                        sole.entry(ty).or_insert(Some(at)).take_if(|first| *first != at);
                    }
                });
            }
            KnownNames {
                sole,
                near_types: Suggester::new(types.keys().copied()),
                near_features: Suggester::new(features),
                words: words.collect(),
                types,
            }
        })
    }

    fn lack(&self, description: &Term, at: Location, matcher: &Matcher) -> NoMatch {
        let Analysed { model, backbone, .. } = &self.lowered.analysed;
        let (symbol, name) =
            (backbone.symbol(description), self.writer().type_name(top_type(description)));
        match matcher.absence(description) {
            Some(Absence::Type(ty)) => {
                return self.no_type(ty, ty == top_type(description), at, matcher);
            }
            Some(Absence::Feature(feature)) => {
                return self.no_feature(feature, "category", matcher);
            }
            None => {}
        }
        let rules = backbone.productions(symbol).filter_map(|rule| model.rules.get(rule));
        let mut entries = backbone.entries(symbol).map(|entry| model.entries[entry].category_at.0);
        let provider = rules.map(|rule| rule.mother_at.0).next().or(entries.next());
        let used = self.uses.get(&symbol).or(self.uses.get(&Symbol::ANY));
        let provider = provider.or_else(|| {
            let mut all = Definition::all(model);
            all.find(|own| backbone.symbol(own.mother()) == symbol).map(Definition::mother_at)
        });
        let mut pieces =
            model.word_rules.iter().flat_map(|rule| Definition::WordRule(rule).parts());
        if used.is_none()
            && let Some(piece) = pieces.find(|piece| backbone.symbol(piece.category) == symbol)
        {
            let mut lack = NoMatch::new(
                format!("`{name}` is only a piece of words"),
                at,
                "no domain has such an element",
            );
            lack.labels.push(Label { at: piece.at, message: "a piece here".to_owned() });
            return lack.help(
                "constraints order words and phrases; pieces stand in the order of their word rule",
            );
        }
        if used.is_none() && symbol != Symbol::ANY {
            let mut lack = NoMatch::new(
                format!("no rule has `{name}` as a daughter"),
                at,
                "no domain has such an element",
            );
            lack.labels.extend(
                provider.map(|at| Label { at, message: "defined here, but never used".to_owned() }),
            );
            return match provider {
                Some(_) => lack.help("only the start category, daughters and domains are elements"),
                None => lack.help(format!(
                    "`{name}` is only ever a value, which is described as in `[feature: {name}]`"
                )),
            };
        }
        if let Some(feature) =
            matcher.foreign_feature(description, symbol).filter(|_| symbol != Symbol::ANY)
        {
            return self.no_feature(feature, &format!("`{name}`"), matcher);
        }
        let kind = if symbol == Symbol::ANY { "element".to_owned() } else { format!("`{name}`") };
        let mut lack =
            NoMatch::new(format!("no {kind} can have these values"), at, "this matches nothing");
        let examples = [(used.copied(), "used"), (provider, "defined")];
        lack.labels.extend(examples.into_iter().filter(|_| symbol != Symbol::ANY).filter_map(
            |(at, how)| {
                Some(Label { at: at?, message: format!("one place where {kind} is {how}") })
            },
        ));
        lack.help("an element has what its daughter and its rule or entry say of it, and a description must agree with both")
    }

    fn no_feature(&self, feature: &Feature, owner: &str, matcher: &Matcher) -> NoMatch {
        let name = self.lowered.analysed.model.vocabulary.feature(feature.id);
        let (why, at) = (format!("no {owner} has the feature `{name}`"), feature.at.0);
        let is_new = !matcher.features[feature.id.index()];
        match self.known(matcher).near_features.best(name).filter(|_| is_new) {
            Some(meant) => NoMatch {
                fix: self.respell(name, at, &spell_name(meant, Position::Feature)),
                ..NoMatch::new(why, at, did_you_mean(name, meant))
            },
            None => NoMatch::new(why, at, "a feature that a description names must be present").help(
                format!(
                    "give `{name}` a value in the entries or rules that the constraint is about; a mother has only the features that its rule gives it"
                ),
            ),
        }
    }

    fn no_type(&self, ty: TypeId, is_category: bool, at: Location, matcher: &Matcher) -> NoMatch {
        let (model, known) = (&self.lowered.analysed.model, self.known(matcher));
        let (name, shown) = (model.vocabulary.type_name(ty), self.writer().type_name(ty));
        let why =
            format!("there is no {} `{shown}`", if is_category { "category" } else { "value" });
        let word = model.vocabulary.find_word(name).and_then(|word| known.words.get(&word));
        if let Some(&other) = known.types.get(name).filter(|&&other| other != ty) {
            let meant = self.writer().type_name(other);
            let is_bare = model.vocabulary.arity(ty).is_none();
            let fix = self.respell(name, at, &meant).filter(|_| is_bare);
            NoMatch { fix, ..NoMatch::new(why, at, format!("did you mean `{meant}`?")) }.help(
                "the number of arguments is part of a name, and `_` stands for any one argument",
            )
        } else if known.types.contains_key(name) {
            NoMatch::new(
                format!("nothing has the type `{shown}`"),
                at,
                "declared, but in no rule or entry",
            )
        } else if let Some(meant) = known.near_types.best(name) {
            let fix = self.respell(name, at, &spell_name(meant, Position::Side));
            let mut lack = NoMatch { fix, ..NoMatch::new(why, at, did_you_mean(name, meant)) };
            // If the similar value stands only once, the slip may be there, so it is shown. For a
            // category, another warning covers that case.
            let sole =
                known.sole.get(&known.types[meant]).copied().flatten().filter(|_| !is_category);
            lack.labels.extend(sole.map(|at| Label { at, message: only_here(meant) }));
            lack
        } else if let Some(entry) = word.map(|&entry| &model.entries[entry]).filter(|_| is_category)
        {
            let mut lack = NoMatch::new(
                why,
                at,
                format!("\"{name}\" is a word, and constraints order categories"),
            );
            lack.labels.push(Label {
                at: entry.category_at.0,
                message: "this is its category".to_owned(),
            });
            lack.help("to order just this word, give it a category or a feature of its own")
        } else if is_category && model.vocabulary.find_word(name).is_some() {
            NoMatch::new(why, at, format!("\"{name}\" is a word, and constraints order categories")).help(format!(
                "in its own rule, use its position, as in `1 << 2`; or give it a category, as in `particle -> {}`",
                quote(name)
            ))
        } else {
            NoMatch::new(why, at, "no rule, entry or domain has this name")
        }
    }

    /// Puts `meant` in place of `name`, if that stands once within `at`.
    fn respell(&self, name: &str, at: Location, meant: &str) -> Option<SuggestedFix> {
        let mut places = places_of(&self.lowered.sources, name, at);
        let at = places.next().filter(|_| places.next().is_none())?;
        Some(SuggestedFix::replace(format!("write `{meant}`"), at, meant))
    }
}

fn assemble(mut lacks: Vec<NoMatch>, new: impl FnOnce(Label) -> Finding) -> Finding {
    let mut finding = new(lacks[0].labels.remove(0));
    for lack in lacks {
        finding.labels.extend(lack.labels);
        finding.help.extend(lack.help);
        finding.fixes.extend(lack.fix);
    }
    finding.help.dedup();
    finding
}
