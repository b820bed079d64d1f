//! The values that do not unify in a tree, and where in the grammar each of them is written.

use super::naming::{ClashSide, Namer, ValueName};
use crate::base::source::Location;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Failure, FeatureWorkspace, NodeId};
use crate::grammar::model::{FeatureId, Model, Term, TypeId};
use crate::parse::forest::{Application, Derivation, License};
use crate::parse::tree::{CategorySite, Child, Constituent, Unify, resolve, resolve_reading};
use crate::parse::words::WordAnalysis;

/// One of two values that clash.
#[derive(Debug)]
pub(super) struct ClashValue {
    /// The name of its type.
    pub name: String,
    /// What a message calls it: "`acc`", "an empty list".
    pub text: String,
    pub source: ValueSource,
    /// The feature and the value as that source has them. A stem may have `last: back` where the
    /// clash is found at the `after` of its suffix.
    pub as_written: ValueName,
    /// The path to it in the category of that source.
    path: Vec<FeatureId>,
    /// The type that this value clashes with.
    rival: TypeId,
    /// The category of that source, if it is an entry.
    pub category: Option<Term>,
    /// The `type` statement whose constraint gave the value, if its source does not write it out.
    pub declaration: Option<Location>,
}

/// The category that a value is written in.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum ValueSource {
    /// The category of an entry over these words.
    Entry(Location, Vec<usize>),
    /// The mother of a rule over these words.
    Mother(Location, Vec<usize>),
    /// A daughter of a rule, or any category inside a word that word rules make.
    Demand(Location),
    /// The start category.
    Start(Location),
    /// The constraint of a type that unification brought in.
    Type,
}

/// A node of a tree does not unify with the daughter of the rule that it stands for.
#[derive(Debug)]
pub(super) struct Clash {
    /// The index of that node.
    pub node: usize,
    pub child: Constituent,
    /// Where that daughter is written.
    pub at: Location,
    /// What a message calls the path from the node's category to the values. There is none if the
    /// values are the category itself, or show where they stand in it, as `np(_, pl)` does.
    pub feature: Option<String>,
    /// If that path is just an argument of the category: which one, from 1, and of how many.
    pub argument: Option<(usize, usize)>,
    /// The length of the path.
    pub depth: usize,
    /// The node's own value, and the one that the rule calls for.
    pub values: [ClashValue; 2],
}

impl Clash {
    /// Whether both values come from entries.
    pub fn is_between_words(&self) -> bool {
        self.values.iter().all(|value| matches!(value.source, ValueSource::Entry(..)))
    }

    /// Whether a message would say the same of both, as for two arguments of one `agr(p1, pl)`.
    pub fn is_same_value(&self, other: &Self) -> bool {
        (self.node, &self.feature) == (other.node, &other.feature)
            && self.values.iter().zip(&other.values).all(|(a, b)| a.text == b.text)
    }
}

/// One part of a category as the grammar writes it, such as the `acc` of `np[case: acc]`.
struct WrittenPart {
    node: NodeId,
    /// The type that is written here. It is `ANY` for a variable, which only hands a value on.
    ty: TypeId,
    site: CategorySite,
    /// The index of the part around this one, and the feature that leads from there to here.
    parent: Option<(usize, FeatureId)>,
}

/// Unifies a tree as a parse is unified, but notes each clash and goes on.
struct TolerantUnifier<'m, 't> {
    workspace: FeatureWorkspace<'m>,
    model: &'m Model,
    tree: &'t Derivation,
    yields: Vec<Vec<usize>>,
    /// Each item says which category made the nodes from that number on. Those that unification
    /// made, for the constraints of types, have none.
    sites: Vec<(usize, Option<CategorySite>)>,
    written: Vec<WrittenPart>,
    /// The nodes whose entries are left out for now, each with its daughter once that is known.
    suspects: Vec<(usize, Option<CategorySite>)>,
    clashes: Vec<Clash>,
}

/// The clashes of a tree. The entries at the nodes `suspects` are unified last. A clash that one of
/// them has a part in is then found at that word, and not somewhere higher in the tree.
pub(super) fn find(grammar: &Analysed, tree: &Derivation, suspects: &[usize]) -> Vec<Clash> {
    let (model, mut tolerant) = (&grammar.model, TolerantUnifier::new(grammar, tree, suspects));
    let Ok(resolved) = resolve(tree, model, &mut tolerant) else { return Vec::new() };
    for (node, place) in std::mem::take(&mut tolerant.suspects) {
        let (License::Entry(entry, _), Some(place)) = (&tree.nodes[node].license, place) else {
            continue;
        };
        let entry = &model.entries[*entry];
        let site = CategorySite { node, at: entry.category_at };
        let own = tolerant.build_at(&entry.category, &mut Bindings::default(), site);
        if own.and_then(|own| tolerant.join(resolved.categories[node], (node, own), place)).is_err()
        {
            return Vec::new();
        }
    }
    tolerant.clashes
}

/// A tree that is just one word.
fn word_tree(reading: &WordAnalysis) -> Derivation {
    let license = License::Word(Box::new(reading.clone()), 0..1);
    Derivation { nodes: vec![Application { license, mother: None }], cut: Default::default() }
}

/// The clashes among the pieces of a word, and its category in spite of them.
pub(super) fn in_word<'g>(
    grammar: &'g Analysed,
    reading: &WordAnalysis,
) -> Option<(Vec<Clash>, FeatureWorkspace<'g>, NodeId)> {
    let tree = word_tree(reading);
    let mut tolerant = TolerantUnifier::new(grammar, &tree, &[]);
    let category = resolve_reading(reading, 0, &grammar.model, &mut tolerant).ok()?[0];
    tolerant.workspace.check_acyclic(&[category]).ok()?;
    Some((tolerant.clashes, tolerant.workspace, category))
}

/// Where, among the pieces and word rules of a `reading`, a `value` of the whole word is written.
/// If the category there has it from the constraint of a type, that statement is given too.
pub(super) fn written_in_word(
    grammar: &Analysed,
    reading: &WordAnalysis,
    value: &ClashValue,
) -> Option<(Location, Option<Location>)> {
    let tree = word_tree(reading);
    let mut tolerant = TolerantUnifier::new(grammar, &tree, &[]);
    let category = resolve_reading(reading, 0, &grammar.model, &mut tolerant).ok()?[0];
    let step = |node, &feature: &FeatureId| tolerant.workspace.value(node, feature);
    let node = tolerant.workspace.find(value.path.iter().try_fold(category, step)?);
    // A type that unification supplied has a meaning only in the workspace that made it.
    let rival = Some(value.rival).filter(|ty| ty.index() < grammar.signature.len());
    let written = tolerant.writer(node, rival.unwrap_or(TypeId::ANY)).map(|own| own.site);
    let at = written.or(tolerant.site(node))?.at.0;
    let statements = reading.statements(&grammar.model).filter(|own| own.category_at.0 == at);
    let categories: Vec<_> = statements.map(|own| own.category).collect();
    Some((at, tolerant.declaration(tolerant.workspace.type_of(node), &categories, false)))
}

impl<'m> Unify<'m> for TolerantUnifier<'m, '_> {
    fn workspace(&mut self) -> &mut FeatureWorkspace<'m> {
        &mut self.workspace
    }

    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<NodeId, Failure> {
        if site.at.0 != self.model.start.at.0 && self.suspects.iter().any(|own| own.0 == site.node)
        {
            return Ok(self.workspace.fresh());
        }
        self.sites.push((self.workspace.len(), Some(site)));
        let built = self.workspace.build(term, scope);
        // The nodes that a splice goes on to add to its list belong to the same rule.
        self.sites.push((self.workspace.len(), Some(site)));
        built.inspect(|&node| self.note_written(term, node, site, None))
    }

    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        site: CategorySite,
    ) -> Result<(), Failure> {
        let wanted = self.build_at(term, scope, site)?;
        self.join(wanted, child, site)
    }

    fn join(
        &mut self,
        wanted: NodeId,
        (child, category): Child,
        site: CategorySite,
    ) -> Result<(), Failure> {
        if let Some(suspect) = self.suspects.iter_mut().find(|own| own.0 == child) {
            suspect.1 = Some(site);
        }
        let name = self.name(self.workspace.type_of(category));
        self.sites.push((self.workspace.len(), None));
        // A message names the values as they were before the two sides were merged, so the
        // workspace is copied first. While the suspects are left out nothing can clash, and no copy
        // is needed.
        let may_clash = self.suspects.is_empty();
        let before = may_clash.then(|| self.workspace.clone());
        let mut unified = self.workspace.unify(wanted, category);
        while let Err(Failure::Clash { node, other, other_node }) = unified {
            let mut sides = [(other, other_node), (self.workspace.type_of(node), Some(node))];
            let is_own = |(_, node): (_, Option<NodeId>)| {
                let above = |&node: &usize| self.tree.nodes[node].mother.map(|mother| mother.0);
                let site = node.and_then(|node| self.site(node));
                std::iter::successors(site.map(|site| site.node), above).any(|node| node == child)
            };
            if is_own(sides[1]) && !is_own(sides[0]) {
                sides.reverse();
            }
            let (after, vocabulary) = (&self.workspace, &self.model.vocabulary);
            let namer = Namer::new(before.as_ref().unwrap_or(after), after, vocabulary, sides);
            let path = namer.path_to_clash(category);
            let clash = Clash {
                node: child,
                child: Constituent { name: name.clone(), words: self.yields[child].clone() },
                at: site.at.0,
                feature: namer.value(category, &path, sides[0]).feature,
                argument: namer.sole_argument(category, &path),
                depth: path.len(),
                values: [
                    self.value(&namer, (category, &path), sides[0], sides[1].0),
                    self.value(&namer, (wanted, &path), sides[1], sides[0].0),
                ],
            };
            self.clashes.push(clash);
            unified = self.workspace.unify_past_clash();
        }
        self.sites.push((self.workspace.len(), Some(site)));
        unified
    }
}

/// Whether `ty` is written in `term`.
fn mentions(term: &Term, ty: TypeId) -> bool {
    let mut found = false;
    term.types(&mut |own| found |= own == ty);
    found
}

impl<'m, 't> TolerantUnifier<'m, 't> {
    fn new(grammar: &'m Analysed, tree: &'t Derivation, suspects: &[usize]) -> Self {
        Self {
            workspace: FeatureWorkspace::new(&grammar.signature),
            model: &grammar.model,
            tree,
            yields: tree.yields(),
            sites: Vec::new(),
            written: Vec::new(),
            suspects: suspects.iter().map(|&node| (node, None)).collect(),
            clashes: Vec::new(),
        }
    }

    fn name(&self, ty: TypeId) -> String {
        self.workspace.types.name(ty, &self.model.vocabulary)
    }

    fn site(&self, node: NodeId) -> Option<CategorySite> {
        self.sites[..self.sites.partition_point(|site| site.0 <= node.index())].last()?.1
    }

    /// Records each part of `term`, which has just been built as `node`.
    fn note_written(
        &mut self,
        term: &Term,
        mut node: NodeId,
        site: CategorySite,
        mut parent: Option<(usize, FeatureId)>,
    ) {
        match term {
            Term::Variable(..) | Term::Append(_) => {}
            Term::Type(ty) => self.written.push(WrittenPart { node, ty: *ty, site, parent }),
            Term::All(terms) => {
                terms.iter().for_each(|it| self.note_written(it, node, site, parent))
            }
            Term::Structure(ty, features) => {
                let index = self.written.len();
                self.written.push(WrittenPart { node, ty: *ty, site, parent });
                for feature in features {
                    let value = self.workspace.require(node, feature.id);
                    self.note_written(&feature.value, value, site, Some((index, feature.id)));
                }
            }
            Term::List(terms) => {
                let Some((rest, members)) = terms.split_last() else { return };
                for member in members {
                    let index = self.written.len();
                    self.written.push(WrittenPart { node, ty: TypeId::CONS, site, parent });
                    let first = self.workspace.require(node, FeatureId::FIRST);
                    self.note_written(member, first, site, Some((index, FeatureId::FIRST)));
                    node = self.workspace.require(node, FeatureId::REST);
                    parent = Some((index, FeatureId::REST));
                }
                self.note_written(rest, node, site, parent);
            }
        }
    }

    /// Finds the part of a category that is to blame for the value of `node`, which clashes with
    /// `rival`.
    ///
    /// Several parts may contribute to the value. The best has exactly that value, or else one that
    /// clashes by itself, as `nom|acc` does with `dat`. Among equals, a word is preferred to a
    /// rule, and an unambiguous word to an ambiguous one. A remaining tie goes to the first, which
    /// is usually the head.
    fn writer(&self, node: NodeId, rival: TypeId) -> Option<&WrittenPart> {
        let (workspace, entries) = (&self.workspace, &self.model.entries);
        let all = self.written.iter().filter(|own| workspace.find(own.node) == node);
        all.filter(|own| own.ty != TypeId::ANY).min_by_key(|own| {
            let of_word = match self.tree.nodes[own.site.node].license {
                License::Entry(entry, _) if own.site.at.0 == entries[entry].category_at.0 => {
                    let readings = entries.iter().filter(|it| it.words == entries[entry].words);
                    (readings.count(), own.site.node)
                }
                _ => (usize::MAX, 0),
            };
            (own.ty != workspace.type_of(node), workspace.types.compatible(own.ty, rival), of_word)
        })
    }

    /// The `type` statement whose constraint gives the value `ty` to the categories `written`, unless
    /// they write that value themselves. With `of_any_type`, the statement may be for any type.
    fn declaration(&self, ty: TypeId, written: &[&Term], of_any_type: bool) -> Option<Location> {
        let is_used = |declared: TypeId| {
            let mut is_used = of_any_type;
            let mut visit = |own| is_used |= self.workspace.types.is_subtype(own, declared);
            written.iter().for_each(|term| term.types(&mut visit));
            is_used
        };
        let mut declarations = self.model.types.iter().filter(|declaration| {
            declaration.constraint.as_ref().is_some_and(|term| mentions(term, ty))
                && is_used(declaration.id)
                && !written.iter().any(|term| mentions(term, ty))
        });
        // If there are several, none is named, since it could be the wrong one.
        let at = declarations.next()?.at.0;
        declarations.all(|other| other.at.0 == at).then_some(at)
    }

    /// One `side` of a clash. `found_at` is the category and the path where the clash was found.
    fn value(
        &self,
        namer: &Namer,
        found_at: (NodeId, &[FeatureId]),
        (ty, node): ClashSide,
        rival: TypeId,
    ) -> ClashValue {
        let model = self.model;
        let site_of_node = node.and_then(|node| self.site(node));
        // If all that is written would allow the rival, the value comes from the constraint of a type.
        let writer = node.and_then(|node| self.writer(node, rival));
        let writer = writer.filter(|own| {
            !self.workspace.types.compatible(own.ty, rival) || site_of_node.is_none()
        });
        // Other words may have narrowed the value since, but a message says what its source has.
        let side @ (ty, _) = (writer.map_or(ty, |own| own.ty), node);
        let name = namer.value(found_at.0, found_at.1, side);
        let (mut root, mut path) = (writer, Vec::new());
        while let Some((parent, feature)) = root.and_then(|own| own.parent) {
            root = Some(&self.written[parent]);
            path.insert(0, feature);
        }
        let as_written = root.map_or(name.clone(), |root| namer.value(root.node, &path, side));
        let site = writer.map(|own| own.site).or(site_of_node);
        if let (None, Some(CategorySite { node, at })) = (writer, site) {
            let root =
                self.written.iter().find(|own| (own.site.node, own.site.at.0) == (node, at.0));
            path = root.map(|root| namer.path_to_clash(root.node)).unwrap_or_default();
        }
        let (source, written) =
            site.map_or((ValueSource::Type, Vec::new()), |CategorySite { node, at }| {
                let words = self.yields[node].clone();
                match self.tree.nodes[node].license {
                    _ if at.0 == model.start.at.0 => {
                        (ValueSource::Start(at.0), vec![&model.start.category])
                    }
                    License::Rule(rule) if model.rules[rule].mother_at.0 == at.0 => {
                        (ValueSource::Mother(at.0, words), model.rules[rule].categories().collect())
                    }
                    License::Rule(rule) => {
                        (ValueSource::Demand(at.0), model.rules[rule].categories().collect())
                    }
                    License::Entry(entry, _) => {
                        (ValueSource::Entry(at.0, words), vec![&model.entries[entry].category])
                    }
                    _ => (ValueSource::Demand(at.0), Vec::new()),
                }
            });
        let declaration = self.declaration(ty, &written, source == ValueSource::Type);
        let category = matches!(source, ValueSource::Entry(..)).then(|| written[0].clone());
        let (name, text) = (self.name(ty), name.text);
        ClashValue { name, text, source, as_written, path, rival, category, declaration }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::compile::lower::lower_text;

    /// The clashes of the first rule over the first two entries.
    fn clashes(text: &str, suspects: &[usize]) -> Vec<Clash> {
        let entry = |n: usize| Application {
            license: License::Entry(n, n..n + 1),
            mother: Some((0, n as u8)),
        };
        let nodes =
            vec![Application { license: License::Rule(0), mother: None }, entry(0), entry(1)];
        find(
            &lower_text("g", text).analysed,
            &Derivation { nodes, cut: Default::default() },
            suspects,
        )
    }

    #[test]
    fn a_clash_is_found_at_the_suspect_under_its_own_path() {
        let text = "start(s)\ns -> n[agr: ?a], v[subj.agr: ?a]\nn[agr: pl] -> \"dogs\"\nv[subj.agr: sg] -> \"barks\"";
        for (suspect, feature, own) in [(1, "`agr`", "pl"), (2, "`subj.agr`", "sg")] {
            let [clash] = &clashes(text, &[suspect])[..] else { panic!("one clash") };
            assert_eq!((clash.feature.as_deref(), &*clash.values[0].name), (Some(feature), own));
            assert!(
                matches!(&clash.values[1].source, ValueSource::Entry(_, at) if at == &[2 - suspect])
            );
        }
    }

    #[test]
    fn only_a_value_that_a_type_gave_has_a_declaration() {
        let text = "start(s)\ntype mass < n [num: sg]\ns -> n[num: ?n], v[num: ?n]\nmass -> \"rice\"\nv[num: pl] -> \"grow\"";
        let [clash] = &clashes(text, &[1])[..] else { panic!("one clash") };
        assert_eq!(clash.values.each_ref().map(|value| value.declaration.is_some()), [true, false]);
    }
}
