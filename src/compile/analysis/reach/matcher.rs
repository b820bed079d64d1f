//! Whether a description can match an element in some finished parse.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::PossibleElement;
use crate::compile::analysis::{Analysed, Groups, Symbol, top_type};
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, MatchVerdict, NodeId};
use crate::grammar::model::{Feature, FeatureId, Members, Repeat, Rule, Term, TypeId};

/// Which tags the analysis allows for. In tagged input such as `dogs/NOUN`, the tag is the word's
/// category if no entry fits, so a tag can put a node where no rule or entry would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AssumedTags {
    /// Only a daughter that nothing provides is taken to be a tag. The first two releases compiled
    /// their snapshots in this way.
    Daughters,
    /// Also a subtype of a daughter may be a tag, if nothing provides it, such as `NOUN` under
    /// `nominal`. A grammar that has such a type was probably written for tagged input.
    Subtypes,
    /// Any name of the grammar may be a tag. Only this covers every input.
    All,
}

/// The prefix of the names that the compiled form reserves for constraints that must never apply.
pub(crate) const MARKER: &str = "distinct-";

/// Whether `name` has the form of `distinct-2` or `distinct-2'`.
pub(crate) fn is_marker(name: &str) -> bool {
    name.strip_prefix(MARKER).is_some_and(|rest| rest.trim_end_matches('\'').parse::<u32>().is_ok())
}

/// Something that a description asks for, and that no category has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Absence<'t> {
    Type(TypeId),
    Feature(&'t Feature),
}

#[derive(Debug)]
pub(crate) struct Matcher<'g> {
    analysed: &'g Analysed,
    tags: AssumedTags,
    /// Whether some category has no type, such as `_` or `[case: nom]`, so that every tag fits it.
    pub takes_any_tag: bool,
    /// The features that the constraint of some type gives to its nodes.
    declared_features: FxHashSet<FeatureId>,
    workspace: FeatureWorkspace<'g>,
    bindings: Bindings,
    /// For each symbol, its distinct mothers and entries. The flag is false for a mother that its
    /// rule hides behind another category.
    providers: Groups<(&'g Term, bool)>,
    provided: FxHashMap<(Cow<'g, Term>, Symbol, bool), bool>,
    /// The types that are written in a category or in a type's constraint.
    pub types: FixedBitSet,
    /// Those types again, grouped by the first type of their family.
    families: Groups<TypeId>,
    pub features: FixedBitSet,
    /// The features that the nodes of each symbol can have. It is `None` if some category has no
    /// type or is bound to a variable, since features can then come from anywhere.
    own_features: Option<FxHashSet<(Symbol, FeatureId)>>,
}

/// Whether the description matches everything, as `_` does.
fn is_vacuous(description: &Term) -> bool {
    description.own_types().next().is_none() && description.own_features().next().is_none()
}

impl<'g> Matcher<'g> {
    pub fn new(analysed: &'g Analysed, tags: AssumedTags) -> Self {
        let Analysed { model, signature, backbone, .. } = analysed;
        let in_sight =
            |rule: &Rule| rule.domain(Members::Mother).is_none_or(|d| d.category.is_none());
        let mothers = model.rules.iter().map(|rule| (&rule.mother, in_sight(rule)));
        let mut providers: Vec<_> =
            mothers.chain(model.entries.iter().map(|e| (&e.category, true))).collect();
        providers.extend(model.made_categories().map(|category| (category, true)));
        let mut seen = FxHashSet::default();
        providers.retain(|provider| seen.insert(*provider));
        // An untyped daughter may be any of them.
        let typed =
            providers.iter().map(|p| (backbone.symbol(p.0).index(), *p)).filter(|p| p.0 != 0);
        let keyed = typed.chain(providers.iter().map(|provider| (Symbol::ANY.index(), *provider)));

        let mut types = FixedBitSet::with_capacity(signature.len());
        let mut features = FixedBitSet::with_capacity(model.vocabulary.feature_count());
        let mut own_features = Some(FxHashSet::default());
        let mut note = |term: &Term, symbol| {
            term.types(&mut |ty| types.insert(ty.index()));
            term.walk(&mut |term| match term {
                Term::Structure(_, own) => features.extend(own.iter().map(|f| f.id.index())),
                Term::List(_) => {
                    features.extend([FeatureId::FIRST.index(), FeatureId::REST.index()])
                }
                _ => {}
            });
            own_features.take_if(|_| {
                symbol == Symbol::ANY || !matches!(term, Term::Type(_) | Term::Structure(..))
            });
            if let Some(known) = &mut own_features {
                known.extend(term.own_features().map(|feature| (symbol, feature.id)));
            }
        };
        for term in model.rules.iter().flat_map(Rule::categories).chain(model.node_categories()) {
            note(term, backbone.symbol(term));
        }
        for declaration in &model.types {
            let symbol = backbone.symbol_of_type(declaration.id);
            declaration.constraint.iter().for_each(|term| note(term, symbol));
        }
        // A splice uses the features of lists, even if the grammar writes no list out.
        let mut daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
        if daughters.any(|daughter| daughter.repeat == Repeat::Splice) {
            note(&Term::List([Term::ANY, Term::Type(TypeId::NIL)].into()), Symbol::ANY);
        }
        let written: Vec<_> = types.ones().map(|id| TypeId(id as u32)).collect();
        let declared = model.types.iter().flat_map(|own| &own.constraint);
        Self {
            analysed,
            tags,
            takes_any_tag: model.node_categories().any(|term| top_type(term) == TypeId::ANY),
            declared_features: declared.flat_map(Term::own_features).map(|own| own.id).collect(),
            workspace: FeatureWorkspace::new(signature),
            bindings: Bindings::default(),
            providers: Groups::new(backbone.symbol_count(), keyed),
            provided: FxHashMap::default(),
            families: Groups::new(
                signature.len(),
                written.iter().map(|&ty| (signature.head(ty).index(), ty)),
            ),
            types,
            features,
            own_features,
        }
    }

    /// The first name in `description` that no node can have, anywhere in its structure.
    pub fn absence<'t>(&self, description: &'t Term) -> Option<Absence<'t>> {
        let (mut found, has_feats) = (None, self.feats_may_match(description));
        description.walk(&mut |term| {
            if has_feats && !std::ptr::eq(term, description) {
                return;
            }
            let ty = term.own_types().find(|&ty| {
                let family = &self.families[self.analysed.signature.head(ty).index()];
                let is_tag = self.tags == AssumedTags::All
                    && self.takes_any_tag
                    && !is_marker(self.analysed.model.vocabulary.type_name(ty));
                !self.types[ty.index()]
                    && !is_tag
                    && !family.iter().any(|&t| self.workspace.types.compatible(t, ty))
            });
            let feature =
                || term.own_features().find(|f| !has_feats && !self.features[f.id.index()]);
            found = found.or(ty.map(Absence::Type)).or_else(|| feature().map(Absence::Feature));
        });
        found
    }

    /// A feature of `description` that no node of `symbol` has.
    pub fn foreign_feature<'t>(
        &self,
        description: &'t Term,
        symbol: Symbol,
    ) -> Option<&'t Feature> {
        let known = self.own_features.as_ref().filter(|_| !self.feats_may_match(description))?;
        description.own_features().find(|feature| !known.contains(&(symbol, feature.id)))
    }

    /// Whether `description` matches a node that unifies with `term`: always, never or maybe.
    pub fn verdict(&mut self, description: &'g Term, term: &'g Term) -> MatchVerdict {
        let Analysed { signature, backbone, .. } = self.analysed;
        let is_its_symbol = backbone.symbol(description) == backbone.symbol(term);
        if is_vacuous(description)
            || is_its_symbol && backbone.always_matches(description, signature)
        {
            MatchVerdict::Yes
        } else if self.absence(description).is_some()
            || !self.may_match(description, PossibleElement::Node(term))
        {
            MatchVerdict::No
        } else {
            self.subsumes(description, term, true).max(MatchVerdict::Undecided)
        }
    }

    /// Whether `description` matches the element in some parse. The caller must have checked
    /// already that it has no [`Self::absence`].
    pub fn may_match(&mut self, description: &'g Term, element: PossibleElement<'g>) -> bool {
        self.may_match_under(self.tags, description, element)
    }

    /// Whether the element can stand in a parse of words without tags.
    pub fn occurs_untagged(&mut self, element: PossibleElement<'g>) -> bool {
        static ANYTHING: Term = Term::ANY;
        self.may_match_under(AssumedTags::Daughters, &ANYTHING, element)
    }

    fn may_match_under(
        &mut self,
        tags: AssumedTags,
        description: &'g Term,
        element: PossibleElement<'g>,
    ) -> bool {
        let term = match element {
            PossibleElement::Words => return is_vacuous(description),
            PossibleElement::Named(term) => {
                let mut is_open = false;
                term.variables(&mut |_| is_open = true);
                return match is_open {
                    true => self.unify(description, term),
                    false => self.subsumes(description, term, false) != MatchVerdict::No,
                };
            }
            PossibleElement::Unhidden(term) | PossibleElement::Node(term) => term,
        };
        let backbone = &self.analysed.backbone;
        let symbol = backbone.symbol(term).max(backbone.symbol(description));
        if !self.unify(description, term) || self.foreign_feature(description, symbol).is_some() {
            return false;
        }
        let in_sight = matches!(element, PossibleElement::Unhidden(_));
        if self.is_provided(Cow::Borrowed(description), symbol, in_sight)
            || !self.is_provided(Cow::Borrowed(term), symbol, false)
        {
            return true;
        }
        match tags {
            AssumedTags::Daughters => false,
            AssumedTags::Subtypes => {
                let ty = Cow::Owned(Term::Type(top_type(description)));
                top_type(term) != TypeId::ANY
                    && !self.is_provided(ty, symbol, false)
                    && self.tag_may_match(description, term)
            }
            AssumedTags::All => self.tag_may_match(description, term),
        }
    }

    /// Whether a tagged word that fills the daughter `term` can have the features of `description`.
    /// They must come from the daughter, from a type's constraint, or from the tag's own FEATS.
    fn tag_may_match(&self, description: &Term, term: &Term) -> bool {
        // `_` may be a member of a spliced list, and `?x & np` gets features from the other places
        // where `?x` stands.
        let is_open = top_type(term) == TypeId::ANY || matches!(term, Term::All(_) | Term::List(_));
        is_open
            || self.feats_may_match(description)
            || description.own_features().all(|wanted| {
                self.declared_features.contains(&wanted.id)
                    || term.own_features().any(|own| own.id == wanted.id)
            })
    }

    /// Whether the FEATS of CoNLL-U can give a tag all features of `description`, as they can for
    /// `NOUN[Case: Nom]`. Such features have plain values, and names like `Case` or `VerbForm`.
    fn feats_may_match(&self, description: &Term) -> bool {
        let Analysed { model, backbone, .. } = self.analysed;
        let Term::Structure(_, features) = description else { return false };
        let is_feats = |feature: &Feature| {
            let name = model.vocabulary.feature(feature.id);
            name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.contains(|c: char| c.is_ascii_lowercase())
                && matches!(feature.value, Term::Type(_))
        };
        let may_be_tagged = match self.tags {
            AssumedTags::Daughters => false,
            AssumedTags::Subtypes => {
                model.entries.is_empty()
                    || self.providers[backbone.symbol(description).index()].is_empty()
            }
            AssumedTags::All => true,
        };
        may_be_tagged && features.iter().all(is_feats)
    }

    /// Whether a mother or an entry unifies with `term`. With `in_sight`, a mother that its rule
    /// hides behind another category does not count.
    fn is_provided(&mut self, term: Cow<'g, Term>, symbol: Symbol, in_sight: bool) -> bool {
        let key = (term, symbol, in_sight);
        if let Some(&known) = self.provided.get(&key) {
            return known;
        }
        let found = (0..self.providers[symbol.index()].len()).any(|index| {
            let (provider, is_in_sight) = self.providers[symbol.index()][index];
            (is_in_sight || !in_sight) && self.unify(&key.0, provider)
        });
        self.provided.insert(key, found);
        found
    }

    fn build(&mut self, term: &Term) -> Result<NodeId, Failure> {
        self.workspace.clear();
        self.bindings.clear();
        self.workspace.build(term, &mut self.bindings)
    }

    /// Whether the two unify. They share no variables, even if they use the same names.
    fn unify(&mut self, a: &Term, b: &Term) -> bool {
        let a = &*a.without_features(&self.analysed.model.forgotten);
        let types = &self.workspace.types;
        if !a.own_types().all(|a| b.own_types().all(|b| types.compatible(a, b))) {
            return false;
        }
        if matches!(a, Term::Type(_))
            || matches!(b, Term::Type(_)) && self.analysed.model.types.is_empty()
        {
            return true;
        }
        let unified = self.build(a).and_then(|node| {
            self.bindings.clear();
            self.workspace.impose(b, node, &mut self.bindings)
        });
        !matches!(unified, Err(Failure::Clash { .. }))
    }

    /// Whether `description` matches a node of `term`. With `is_open`, the node may gain more
    /// features later in the parse, so a missing feature leaves the answer undecided.
    fn subsumes(&mut self, description: &Term, term: &Term, is_open: bool) -> MatchVerdict {
        let Ok(node) = self.build(term) else { return MatchVerdict::Undecided };
        if is_open {
            self.workspace.forget(node, &self.analysed.model.forgotten);
            self.workspace.mark_open(&[node]);
        }
        self.workspace.matches(&[(description, node)])
    }
}
