//! Turns the categories of the AST into terms, with one form for all ways to write the same thing.
//!
//! `[a.b: x, a.c: y]` becomes `[a: [b: x, c: y]]`, so no feature stands twice in a structure.
//! `np & [f: x]` becomes `np[f: x]`, and `cons[first: a, rest: <b>]` becomes `<a, b>`.

use gidlp_syntax::Span;
use gidlp_syntax::ast::{self, Category, CategoryKind};

use super::Draft;
use crate::base::sort::SortDyn;
use crate::grammar::model::{Feature, FeatureId, Term, TypeDeclaration, TypeId, Words};

impl Draft {
    pub(super) fn words(&mut self, words: &ast::Words) -> Words {
        words.iter().map(|word| self.model.vocabulary.intern_word(word)).collect()
    }

    pub(super) fn term(&mut self, category: &Category) -> Term {
        match &category.kind {
            CategoryKind::Any => Term::ANY,
            CategoryKind::Name(name) => Term::Type(self.model.vocabulary.intern_type(name, None)),
            CategoryKind::Variable(name) => Term::Variable(
                self.model.vocabulary.intern_variable(name),
                self.origin(category.span),
            ),
            CategoryKind::Structure(structure) => self.written_structure(structure),
            CategoryKind::List(written) => {
                let members = written.members.iter().map(|member| self.term(member)).collect();
                let rest = written.rest.as_ref().map(|rest| self.term(rest));
                list(members, rest.unwrap_or(Term::Type(TypeId::NIL)))
            }
            CategoryKind::Append(lists) => {
                self.model.appends = Some(self.model.vocabulary.intern_feature("waiting ⊕"));
                self.has_conjunction = true;
                Term::Append(lists.iter().map(|list| self.term(list)).collect())
            }
            CategoryKind::Either(names) => Term::Type(self.either(names, category.span)),
            CategoryKind::All(categories) => {
                let terms = categories.iter().map(|category| self.term(category)).collect();
                self.conjoin(terms)
            }
        }
    }

    /// The type for a value such as `nom|acc`, which lies just above the types that it names. It is
    /// declared where it first occurs.
    fn either(&mut self, names: &[ast::Name], span: Span) -> TypeId {
        let mut alternatives = self.named_types(names);
        alternatives.sort_dyn();
        alternatives.dedup();
        if let [only] = alternatives[..] {
            return only;
        }
        let known = self.model.vocabulary.type_count();
        let id = self.model.vocabulary.intern_alternatives(&alternatives);
        if id.index() == known {
            self.model.types.push(TypeDeclaration {
                id,
                parents: Vec::new(),
                alternatives,
                constraint: None,
                constraints: Vec::new(),
                preferences: Vec::new(),
                at: self.origin(span),
            });
        }
        id
    }

    /// Notes the names of a category that will not be in the model.
    pub(super) fn mention(&mut self, category: &Category) {
        self.term(category).types(&mut |ty| self.leftovers.mentioned.push(ty));
    }

    fn written_structure(&mut self, written: &ast::Structure) -> Term {
        let arity = written.arguments.as_ref().map(Vec::len);
        let name = written.name.as_ref();
        let ty =
            name.map_or(TypeId::ANY, |name| self.model.vocabulary.intern_type(&name.text, arity));
        let mut features = Vec::with_capacity(arity.unwrap_or(0) + written.features.len());
        for (argument, number) in written.arguments.iter().flatten().zip(1_usize..) {
            let id = self.model.vocabulary.intern_feature(&number.to_string());
            features.push(Feature {
                id,
                value: self.term(argument),
                at: self.origin(argument.span),
            });
        }
        for ast::Feature { name, value } in &written.features {
            let id = self.model.vocabulary.intern_feature(&name.text);
            features.push(Feature { id, value: self.term(value), at: self.origin(name.span) });
        }
        self.structure(ty, features)
    }

    fn structure(&mut self, ty: TypeId, mut features: Vec<Feature>) -> Term {
        features.sort_by_key(|feature| feature.id);
        if features.windows(2).any(|pair| pair[0].id == pair[1].id) {
            let runs = features.chunk_by_mut(|a, b| a.id == b.id).map(|run| {
                let values = run.iter_mut().map(|f| std::mem::replace(&mut f.value, Term::ANY));
                Feature { value: self.conjoin(values.collect()), id: run[0].id, at: run[0].at }
            });
            features = runs.collect();
        }
        match (ty, &mut features[..]) {
            (_, []) => Term::Type(ty),
            (TypeId::CONS, [first, rest]) if rest.id == FeatureId::REST => {
                let [first, rest] =
                    [first, rest].map(|f| std::mem::replace(&mut f.value, Term::ANY));
                list(vec![first], rest)
            }
            _ => Term::Structure(ty, features.into()),
        }
    }

    /// The conjunction of `terms`. Structures of the same type are merged into one.
    pub(super) fn conjoin(&mut self, terms: Vec<Term>) -> Term {
        let (mut parts, mut typed) = (Vec::new(), Vec::new());
        let mut pending = terms;
        while let Some(term) = pending.pop() {
            match term {
                Term::All(terms) => pending.extend(terms),
                Term::Type(ty) => typed.push((ty, Vec::new())),
                Term::Structure(ty, features) => typed.push((ty, features.into_vec())),
                Term::Variable(..) | Term::List(_) | Term::Append(_) => parts.push(term),
            }
        }
        parts.reverse();
        // Variables are sorted by name, because their ids depend on the order of the other
        // statements.
        parts.sort_dyn_by_key(|part| match part {
            Term::Variable(id, _) => Ok(self.model.vocabulary.variable(*id)),
            _ => Err(()),
        });
        parts.dedup();
        typed.reverse();
        typed.sort_dyn_by_key(|part| part.0);
        // Features without a type belong to the one type that there is.
        if let Some(&(last, _)) = typed.last()
            && typed.iter().all(|part| part.0 == TypeId::ANY || part.0 == last)
        {
            typed.iter_mut().for_each(|part| part.0 = last);
        }
        for run in typed.chunk_by_mut(|a, b| a.0 == b.0) {
            let features = run.iter_mut().flat_map(|part| std::mem::take(&mut part.1)).collect();
            parts.extend(Some(self.structure(run[0].0, features)).filter(|t| *t != Term::ANY));
        }
        self.has_conjunction |= parts.len() > 1;
        if parts.len() > 1 { Term::All(parts.into()) } else { parts.pop().unwrap_or(Term::ANY) }
    }
}

fn list(mut members: Vec<Term>, rest: Term) -> Term {
    match rest {
        _ if members.is_empty() => return rest,
        Term::List(more) => members.extend(more),
        _ => members.push(rest),
    }
    Term::List(members.into())
}
