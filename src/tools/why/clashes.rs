//! The values that do not unify in a tree, and where each came from.

use super::naming::{Place, place};
use crate::base::source::Location;
use crate::compile::analysis::Analysed;
use crate::grammar::features::{Bindings, Failure, NodeId, Workspace};
use crate::grammar::model::{Model, Term, TypeId};
use crate::parse::forest::{Application, Derivation, License};
use crate::parse::tree::{Child, Constituent, Site, Unify, resolve};
use crate::parse::words::Reading;

/// One of two values that clash.
#[derive(Debug)]
pub(super) struct Value {
    /// The name of its type.
    pub name: String,
    /// What a message calls it: "`acc`", "an empty list".
    pub text: String,
    pub ty: TypeId,
    pub source: Source,
    /// The category of that source, if it is an entry.
    pub category: Option<Term>,
    /// The declaration whose constraint gave it, if its source does not have it in writing.
    pub declaration: Option<Location>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// The category of an entry over these words.
    Entry(Location, Vec<usize>),
    /// The mother of a rule over these words.
    Mother(Location, Vec<usize>),
    /// A daughter of a rule.
    Demand(Location),
    /// The start category.
    Start(Location),
    /// The constraint of a type that unification brought in.
    Type,
}

#[derive(Debug)]
pub(super) struct Clash {
    /// The node of the tree that does not fit its place.
    pub node: usize,
    pub child: Constituent,
    /// That place.
    pub at: Location,
    /// What a message calls the path from the node's category to the values, unless they show it.
    pub feature: Option<String>,
    /// If that path is just an argument of the category: which one, from 1, and of how many.
    pub argument: Option<(usize, usize)>,
    /// The length of the path.
    pub depth: usize,
    /// The node's own value, and the one that its place calls for.
    pub values: [Value; 2],
}

impl Clash {
    /// Whether both values come from entries.
    pub fn is_between_words(&self) -> bool {
        self.values.iter().all(|value| matches!(value.source, Source::Entry(..)))
    }
}

/// Unifies past each clash, and notes it.
struct Tolerant<'m, 't> {
    workspace: Workspace<'m>,
    model: &'m Model,
    tree: &'t Derivation,
    yields: Vec<Vec<usize>>,
    /// Where the nodes from each number on were written, unless unification made them.
    sites: Vec<(usize, Option<Site>)>,
    /// The entries that are left out for now, each with its place once that is known.
    suspects: Vec<(usize, Option<Site>)>,
    clashes: Vec<Clash>,
}

/// The clashes of a tree. The entries at the nodes `suspects` are unified last, so that a clash that
/// one of them has a part in is found at its own category.
pub(super) fn find(grammar: &Analysed, tree: &Derivation, suspects: &[usize]) -> Vec<Clash> {
    let (model, mut tolerant) = (&grammar.model, Tolerant::new(grammar, tree, suspects));
    let Ok(resolved) = resolve(tree, model, &mut tolerant) else { return Vec::new() };
    for (node, place) in std::mem::take(&mut tolerant.suspects) {
        let (License::Entry(entry, _), Some(place)) = (&tree.nodes[node].license, place) else {
            continue;
        };
        let entry = &model.entries[*entry];
        let site = Site { node, at: entry.category_at };
        let own = tolerant.build_at(&entry.category, &mut Bindings::default(), site);
        if own.and_then(|own| tolerant.join(resolved.categories[node], (node, own), place)).is_err()
        {
            return Vec::new();
        }
    }
    tolerant.clashes
}

/// The clashes among the pieces of a word, and its category in spite of them.
pub(super) fn in_word<'g>(
    grammar: &'g Analysed,
    reading: &Reading,
) -> Option<(Vec<Clash>, Workspace<'g>, NodeId)> {
    let license = License::Word(Box::new(reading.clone()), 0);
    let tree = Derivation { nodes: vec![Application { license, mother: None }] };
    let mut tolerant = Tolerant::new(grammar, &tree, &[]);
    let category = resolve(&tree, &grammar.model, &mut tolerant).ok()?.categories[0];
    // It need not be a sentence.
    tolerant.clashes.retain(|clash| clash.at != grammar.model.start.at.0);
    Some((tolerant.clashes, tolerant.workspace, category))
}

impl<'m, 't> Tolerant<'m, 't> {
    fn new(grammar: &'m Analysed, tree: &'t Derivation, suspects: &[usize]) -> Self {
        Self {
            workspace: Workspace::new(&grammar.signature),
            model: &grammar.model,
            tree,
            yields: tree.yields(),
            sites: Vec::new(),
            suspects: suspects.iter().map(|&node| (node, None)).collect(),
            clashes: Vec::new(),
        }
    }
}

impl<'m> Unify<'m> for Tolerant<'m, '_> {
    fn workspace(&mut self) -> &mut Workspace<'m> {
        &mut self.workspace
    }

    fn build_at(
        &mut self,
        term: &Term,
        scope: &mut Bindings,
        site: Site,
    ) -> Result<NodeId, Failure> {
        if site.at.0 != self.model.start.at.0 && self.suspects.iter().any(|own| own.0 == site.node)
        {
            return Ok(self.workspace.fresh());
        }
        self.sites.push((self.workspace.len(), Some(site)));
        let built = self.workspace.build(term, scope);
        // What a splice adds to its list is still its rule's.
        self.sites.push((self.workspace.len(), Some(site)));
        built
    }

    fn fit(
        &mut self,
        term: &Term,
        child: Child,
        scope: &mut Bindings,
        site: Site,
    ) -> Result<(), Failure> {
        let wanted = self.build_at(term, scope, site)?;
        self.join(wanted, child, site)
    }

    fn join(
        &mut self,
        wanted: NodeId,
        (child, category): Child,
        site: Site,
    ) -> Result<(), Failure> {
        if let Some(suspect) = self.suspects.iter_mut().find(|own| own.0 == child) {
            suspect.1 = Some(site);
        }
        let name = self.name(self.workspace.type_of(category));
        self.sites.push((self.workspace.len(), None));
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
            let place = place(&self.workspace, &self.model.vocabulary, category, sides);
            let Place { feature, argument, depth, texts: [own, called_for] } = place;
            self.clashes.push(Clash {
                node: child,
                child: Constituent { name: name.clone(), words: self.yields[child].clone() },
                at: site.at.0,
                feature,
                argument,
                depth,
                values: [self.value(sides[0], own), self.value(sides[1], called_for)],
            });
            unified = self.workspace.unify_past_clash();
        }
        self.sites.push((self.workspace.len(), Some(site)));
        unified
    }
}

/// Whether `ty` is written in `term`.
pub(super) fn mentions(term: &Term, ty: TypeId) -> bool {
    let mut found = false;
    term.types(&mut |own| found |= own == ty);
    found
}

impl Tolerant<'_, '_> {
    fn name(&self, ty: TypeId) -> String {
        self.workspace.types.name(ty, &self.model.vocabulary)
    }

    fn site(&self, node: NodeId) -> Option<Site> {
        self.sites[..self.sites.partition_point(|site| site.0 <= node.index())].last()?.1
    }

    /// Of the entries that have the value at `node` in writing, one of the least ambiguous word, and
    /// then the first. Rules tend to name their head first, so a noun goes before its adjectives.
    fn clearest_entry(&self, ty: TypeId, node: NodeId) -> Option<Site> {
        let all = (0..self.workspace.len() as u32).map(NodeId);
        let sites =
            all.filter(|&own| self.workspace.find(own) == node).filter_map(|own| self.site(own));
        let entries = &self.model.entries;
        let ranked = sites.filter_map(|site| {
            let License::Entry(entry, _) = self.tree.nodes[site.node].license else { return None };
            let readings =
                || entries.iter().filter(|own| own.words == entries[entry].words).count();
            mentions(&entries[entry].category, ty).then(|| ((readings(), site.node), site))
        });
        ranked.min_by_key(|ranked| ranked.0).map(|ranked| ranked.1)
    }

    fn value(&self, (ty, node): (TypeId, Option<NodeId>), text: String) -> Value {
        let model = self.model;
        let site = node.and_then(|node| self.clearest_entry(ty, node).or(self.site(node)));
        let (source, written) = site.map_or((Source::Type, Vec::new()), |Site { node, at }| {
            let words = self.yields[node].clone();
            match self.tree.nodes[node].license {
                _ if at.0 == model.start.at.0 => (Source::Start(at.0), vec![&model.start.category]),
                License::Rule(rule) if model.rules[rule].mother_at.0 == at.0 => {
                    (Source::Mother(at.0, words), model.rules[rule].categories().collect())
                }
                License::Rule(rule) => {
                    (Source::Demand(at.0), model.rules[rule].categories().collect())
                }
                License::Entry(entry, _) => {
                    (Source::Entry(at.0, words), vec![&model.entries[entry].category])
                }
                _ => (Source::Demand(at.0), Vec::new()),
            }
        });
        let is_used = |declared: TypeId| {
            let mut is_used = source == Source::Type;
            let mut visit = |own| is_used |= self.workspace.types.is_subtype(own, declared);
            written.iter().for_each(|term| term.types(&mut visit));
            is_used
        };
        let mut declarations = model.types.iter().filter(|declaration| {
            declaration.constraint.as_ref().is_some_and(|term| mentions(term, ty))
                && is_used(declaration.id)
                && !written.iter().any(|term| mentions(term, ty))
        });
        // Of several, none is named, since it could be the wrong one.
        let declaration = declarations.next().map(|own| own.at.0);
        let declaration = declaration.filter(|&at| declarations.all(|other| other.at.0 == at));
        let category = matches!(source, Source::Entry(..)).then(|| written[0].clone());
        Value { name: self.name(ty), text, ty, source, category, declaration }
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
        find(&lower_text("g", text).analysed, &Derivation { nodes }, suspects)
    }

    #[test]
    fn a_clash_is_found_at_the_suspect_under_its_own_path() {
        let text = "start(s)\ns -> n[agr: ?a], v[subj.agr: ?a]\nn[agr: pl] -> \"dogs\"\nv[subj.agr: sg] -> \"barks\"";
        for (suspect, feature, own) in [(1, "`agr`", "pl"), (2, "`subj.agr`", "sg")] {
            let [clash] = &clashes(text, &[suspect])[..] else { panic!("one clash") };
            assert_eq!((clash.feature.as_deref(), &*clash.values[0].name), (Some(feature), own));
            assert!(
                matches!(&clash.values[1].source, Source::Entry(_, at) if at == &[2 - suspect])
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
