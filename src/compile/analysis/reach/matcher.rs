//! Whether a description can match an element in some finished parse.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Element;
use crate::compile::analysis::{Analysed, Groups, Symbol};
use crate::grammar::features::{Bindings, Failure, NodeId, Verdict, Workspace};
use crate::grammar::model::{Feature, FeatureId, Members, Repeat, Rule, Term, TypeId};

/// Something that a description asks for, and that no category has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Absence<'t> {
    Type(TypeId),
    Feature(&'t Feature),
}

#[derive(Debug)]
pub(crate) struct Matcher<'g> {
    analysed: &'g Analysed,
    workspace: Workspace<'g>,
    bindings: Bindings,
    /// The different mothers and entries of each symbol, and whether their rule leaves them in sight.
    providers: Groups<(&'g Term, bool)>,
    provided: FxHashMap<(&'g Term, Symbol, bool), bool>,
    /// The types that are written in a category or in a type's constraint.
    pub types: FixedBitSet,
    /// The same, by the head of their family.
    families: Groups<TypeId>,
    pub features: FixedBitSet,
    /// The features that the nodes of each symbol can have, unless variables can bring others.
    own_features: Option<FxHashSet<(Symbol, FeatureId)>>,
}

/// Whether it matches everything.
fn is_vacuous(description: &Term) -> bool {
    description.own_types().next().is_none() && description.own_features().next().is_none()
}

impl<'g> Matcher<'g> {
    pub fn new(analysed: &'g Analysed) -> Self {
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
        // Splicing takes a list apart, whether or not one is written.
        let mut daughters = model.rules.iter().flat_map(|rule| &rule.daughters);
        if daughters.any(|daughter| daughter.repeat == Repeat::Splice) {
            note(&Term::List([Term::ANY, Term::Type(TypeId::NIL)].into()), Symbol::ANY);
        }
        let written: Vec<_> = types.ones().map(|id| TypeId(id as u32)).collect();
        Self {
            analysed,
            workspace: Workspace::new(signature),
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
        let mut found = None;
        description.walk(&mut |term| {
            let ty = term.own_types().find(|&ty| {
                let family = &self.families[self.analysed.signature.head(ty).index()];
                !self.types[ty.index()]
                    && !family.iter().any(|&t| self.workspace.types.compatible(t, ty))
            });
            let feature = || term.own_features().find(|f| !self.features[f.id.index()]);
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
        let known = self.own_features.as_ref()?;
        description.own_features().find(|feature| !known.contains(&(symbol, feature.id)))
    }

    /// Whether `description` matches a node that unifies with `term`: always, never or maybe.
    pub fn verdict(&mut self, description: &'g Term, term: &'g Term) -> Verdict {
        let Analysed { signature, backbone, .. } = self.analysed;
        let is_its_symbol = backbone.symbol(description) == backbone.symbol(term);
        if is_vacuous(description)
            || is_its_symbol && backbone.always_matches(description, signature)
        {
            Verdict::Yes
        } else if self.absence(description).is_some()
            || !self.may_match(description, Element::Node(term))
        {
            Verdict::No
        } else {
            self.subsumes(description, term, true).max(Verdict::Undecided)
        }
    }

    /// The caller has seen to [`Self::absence`].
    pub fn may_match(&mut self, description: &'g Term, element: Element<'g>) -> bool {
        let term = match element {
            Element::Words => return is_vacuous(description),
            Element::Named(term) => {
                let mut is_open = false;
                term.variables(&mut |_| is_open = true);
                return match is_open {
                    true => self.unify(description, term),
                    false => self.subsumes(description, term, false) != Verdict::No,
                };
            }
            Element::Unhidden(term) | Element::Node(term) => term,
        };
        let backbone = &self.analysed.backbone;
        let symbol = backbone.symbol(term).max(backbone.symbol(description));
        if !self.unify(description, term) || self.foreign_feature(description, symbol).is_some() {
            return false;
        }
        // A daughter that nothing provides is taken to be derivable.
        self.is_provided(description, symbol, matches!(element, Element::Unhidden(_)))
            || !self.is_provided(term, symbol, false)
    }

    /// Whether a mother or an entry unifies with `term`.
    fn is_provided(&mut self, term: &'g Term, symbol: Symbol, in_sight: bool) -> bool {
        if let Some(&known) = self.provided.get(&(term, symbol, in_sight)) {
            return known;
        }
        let found = (0..self.providers[symbol.index()].len()).any(|index| {
            let (provider, is_in_sight) = self.providers[symbol.index()][index];
            (is_in_sight || !in_sight) && self.unify(term, provider)
        });
        self.provided.insert((term, symbol, in_sight), found);
        found
    }

    fn build(&mut self, term: &Term) -> Result<NodeId, Failure> {
        self.workspace.clear();
        self.bindings.clear();
        self.workspace.build(term, &mut self.bindings)
    }

    /// Whether one node can have both, each with variables of its own.
    fn unify(&mut self, a: &Term, b: &Term) -> bool {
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

    /// Whether `description` matches a node of `term`, which may or may not learn more.
    fn subsumes(&mut self, description: &Term, term: &Term, is_open: bool) -> Verdict {
        let Ok(node) = self.build(term) else { return Verdict::Undecided };
        if is_open {
            self.workspace.mark_open(&[node]);
        }
        self.workspace.matches(&[(description, node)])
    }
}
