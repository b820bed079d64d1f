//! Encodes a rule or an entry as a list of numbers. Two lists are equal exactly if the statements
//! say the same.

use gidlp_syntax::term::Op;
use smallvec::SmallVec;

use crate::base::sort::SortDyn;
use crate::compile::analysis::bits;
use crate::grammar::model::{
    Constraint, Entry, Filler, MAX_DAUGHTERS, Means, Members, PatternEntry, PieceFiller,
    Preference, Relation, Rule, Side, Term, VarId, WordId, WordRule,
};

/// What comes next in a key.
enum KeyMarker {
    Type,
    Variable,
    Structure,
    All,
    List,
    Words,
    Token,
    OwnCategory,
    Append,
}

#[derive(Debug)]
pub(super) struct IdentityKey {
    pub numbers: Vec<u32>,
    /// Each occurrence of a variable so far, with its place in `numbers`. It is `None` if the
    /// variables go into the key by name.
    variables: Option<Vec<(VarId, u32)>>,
}

impl IdentityKey {
    /// A key in which the names of variables make no difference.
    pub fn renaming() -> Self {
        Self { numbers: Vec::new(), variables: Some(Vec::new()) }
    }

    /// A key that tells the variables of a rule's categories apart by name.
    pub fn literal() -> Self {
        Self { numbers: Vec::new(), variables: None }
    }

    fn restart(&mut self) {
        self.numbers.clear();
        self.variables.iter_mut().for_each(Vec::clear);
    }

    /// Ends the scope of the variables, and appends for each the places where it stands. These
    /// lists are sorted, so neither a variable's name nor its place within `?x & ?y` shows.
    fn close_scope(&mut self) {
        let Some(variables) = &mut self.variables else { return };
        variables.sort_dyn();
        let each = variables.chunk_by(|a, b| a.0 == b.0);
        let mut lists: Vec<SmallVec<[u32; 4]>> =
            each.map(|same| same.iter().map(|own| own.1).collect()).collect();
        lists.sort_dyn();
        self.numbers.push(lists.len() as u32);
        for list in lists {
            self.numbers.push(list.len() as u32);
            self.numbers.extend(list);
        }
    }

    pub fn entry(&mut self, entry: &Entry) {
        self.restart();
        self.words(&entry.words);
        self.term(&entry.category);
        self.constraints(&entry.constraints, &entry.preferences, &|token| token);
        self.gloss(entry.gloss.as_deref());
        self.finish(entry.means.as_deref(), |index| index);
    }

    pub fn pattern_entry(&mut self, entry: &PatternEntry) {
        self.restart();
        self.letters(entry.pattern.source());
        self.term(&entry.category);
        self.constraints(&entry.constraints, &entry.preferences, &|token| token);
        self.gloss(entry.gloss.as_deref());
        self.finish(entry.means.as_deref(), |index| index);
    }

    pub fn word_rule(&mut self, rule: &WordRule) {
        self.restart();
        self.term(&rule.mother);
        for piece in &rule.pieces {
            self.numbers.push(piece.repeat as u32);
            match &piece.filler {
                PieceFiller::Category(term) => self.term(term),
                PieceFiller::Letters(letters) => self.letters(letters),
            }
        }
        self.gloss(rule.gloss.as_deref());
        self.finish(rule.means.as_deref(), |index| index);
    }

    pub fn preference(&mut self, preference: &Preference) {
        self.restart();
        self.constraints(&[], std::slice::from_ref(preference), &|token| token);
    }

    /// The key of `rule` as if its daughters were written in `order`.
    pub fn rule(&mut self, rule: &Rule, order: &[u8]) {
        self.restart();
        let mut places = [0; MAX_DAUGHTERS];
        order.iter().zip(0..).for_each(|(&index, place)| places[usize::from(index)] = place);
        let place = |index: u8| places[usize::from(index)];

        self.term(&rule.mother);
        self.numbers.extend([order.len() as u32, rule.domains.len() as u32]);
        for daughter in order.iter().map(|&index| &rule.daughters[usize::from(index)]) {
            self.numbers.push((daughter.repeat as u32) << 1 | u32::from(daughter.compact_copies));
            match &daughter.filler {
                Filler::Category(term) => self.term(term),
                Filler::Words(words) => self.words(words),
            }
        }
        self.constraints(&rule.constraints, &rule.preferences, &place);

        let moved = rule.domains.iter().map(|domain| match domain.members {
            Members::Mother => (0, domain),
            Members::Daughters(set) => (bits(set).map(|d| 1_u64 << places[d]).sum(), domain),
        });
        let mut domains: SmallVec<[_; 4]> = moved.collect();
        domains.sort_dyn_by_key(|domain| domain.0);
        for (members, domain) in domains {
            self.numbers.extend([members as u32, (members >> 32) as u32]);
            match &domain.category {
                Some(term) => self.term(term),
                None => self.numbers.push(KeyMarker::OwnCategory as u32),
            }
            self.constraints(&domain.constraints, &domain.preferences, &place);
        }
        for pieces in rule.wrap.iter().flat_map(|wrap| &wrap.parts) {
            self.numbers.push(pieces.len() as u32);
            self.numbers.extend(pieces.iter().map(|p| u32::from(place(p.daughter) * 3 + p.part)));
        }
        self.finish(rule.means.as_deref(), place);
    }

    /// Ends the key of a statement with its variables and its term. The term comes last, so it
    /// needs no length.
    fn finish(&mut self, means: Option<&Means>, place: impl Fn(u8) -> u8) {
        self.close_scope();
        let Some(means) = means else { return };
        self.numbers.push(u32::MAX);
        for op in &means.term.ops {
            self.numbers.extend(match op {
                Op::Constant(_) => [0, 0],
                Op::Bound(between) => [1, *between],
                Op::Token(0) => [2, 0],
                Op::Token(position) => [3, place(*position as u8 - 1).into()],
                Op::Bind(binder, _) => [4, *binder as u32],
                Op::Apply => [5, 0],
                Op::Not => [6, 0],
                Op::Infix(infix) => [7, *infix as u32],
                Op::Tuple(members) => [8, *members],
            });
            if let Op::Constant(text) = op {
                self.letters(text);
            }
        }
    }

    /// No gloss is empty, so the empty text can stand for a missing one.
    fn gloss(&mut self, gloss: Option<&str>) {
        self.letters(gloss.unwrap_or_default());
    }

    fn words(&mut self, words: &[WordId]) {
        self.numbers.extend([KeyMarker::Words as u32, words.len() as u32]);
        self.numbers.extend(words.iter().map(|word| word.0));
    }

    fn letters(&mut self, letters: &str) {
        self.numbers.extend([KeyMarker::Words as u32, letters.len() as u32]);
        self.numbers.extend(letters.bytes().map(u32::from));
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Type(ty) => self.numbers.extend([KeyMarker::Type as u32, ty.0]),
            Term::Variable(id, _) => self.variable(*id, self.numbers.len()),
            Term::Structure(ty, features) => {
                self.numbers.extend([KeyMarker::Structure as u32, ty.0, features.len() as u32]);
                for feature in features {
                    self.numbers.push(feature.id.0);
                    self.term(&feature.value);
                }
            }
            Term::All(terms) => {
                let place = self.numbers.len();
                self.numbers.extend([KeyMarker::All as u32, terms.len() as u32]);
                for term in terms {
                    match term {
                        Term::Variable(id, _) => self.variable(*id, place),
                        _ => self.term(term),
                    }
                }
            }
            Term::List(terms) | Term::Append(terms) => {
                let tag =
                    if matches!(term, Term::List(_)) { KeyMarker::List } else { KeyMarker::Append };
                self.numbers.extend([tag as u32, terms.len() as u32]);
                terms.iter().for_each(|term| self.term(term));
            }
        }
    }

    fn variable(&mut self, id: VarId, place: usize) {
        self.numbers.push(KeyMarker::Variable as u32);
        match &mut self.variables {
            Some(variables) => variables.push((id, place as u32)),
            None => self.numbers.push(id.0),
        }
    }

    /// Appends the constraints and preferences, sorted and without repeats. `place` gives the new
    /// position of each daughter.
    fn constraints(
        &mut self,
        constraints: &[Constraint],
        preferences: &[Preference],
        place: &impl Fn(u8) -> u8,
    ) {
        let (mut of_tokens, mut others) = (SmallVec::<[u32; 8]>::new(), Vec::new());
        for constraint in constraints {
            match between_tokens(constraint, place) {
                Some(number) => of_tokens.push(number),
                None => others.push(scoped(constraint, place)),
            }
        }
        for Preference { constraint, factor } in preferences {
            let bits = factor.get().to_bits();
            let mut own = vec![u32::MAX, bits as u32, (bits >> 32) as u32];
            match between_tokens(constraint, place) {
                Some(number) => own.extend([u32::MAX, number]),
                None => own.extend(scoped(constraint, place)),
            }
            others.push(own);
        }
        of_tokens.sort_dyn();
        of_tokens.dedup();
        others.sort_dyn();
        others.dedup();
        self.numbers.extend([of_tokens.len() as u32, others.len() as u32]);
        self.numbers.extend(of_tokens.into_iter().chain(others.into_iter().flatten()));
    }
}

/// The key of a constraint with a description. Its variables are its own, so their names never count.
fn scoped(constraint: &Constraint, place: &impl Fn(u8) -> u8) -> Vec<u32> {
    let mut own = IdentityKey::renaming();
    own.numbers.push(constraint.relation as u32);
    for side in [&constraint.left, &constraint.right] {
        match side {
            Side::Token(t) => own.numbers.extend([KeyMarker::Token as u32, place(*t).into()]),
            Side::Description(term) => own.term(term),
        }
    }
    own.close_scope();
    own.numbers
}

/// The constraint as one number, if both its sides are tokens.
fn between_tokens(constraint: &Constraint, place: &impl Fn(u8) -> u8) -> Option<u32> {
    let (left, right) = constraint.tokens()?;
    let mut pair = [place(left), place(right)];
    if constraint.relation == Relation::Adjacent {
        pair.sort_dyn();
    }
    Some(u32::from_le_bytes([pair[0], pair[1], constraint.relation as u8, 0]))
}
