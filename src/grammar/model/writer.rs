//! Writes parts of the model as text that the reader turns into the same model.
//!
//! Ids depend on the order of statements, so whatever is a set is sorted by its text.

use gidlp_syntax::term::Style;
use gidlp_syntax::{Position, quote, spell_name};

use super::{
    Constraint, Daughter, Domain, Entry, Factor, Feature, FeatureId, Filler, Means, Members,
    PatternEntry, PieceFiller, Preference, Relation, Repeat, Rule, Side, Spelling, Term, TypeId,
    Vocabulary, WordId, WordPiece, WordRule, Wrap,
};
use crate::base::sort::SortDyn;

/// The names of the three parts of a node under `wrap`.
pub(crate) const PARTS: [&str; 3] = ["left", "head", "right"];

/// Writes parts of a model in the notation, without sugar. A daughter's token is its position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Writer<'v> {
    vocabulary: &'v Vocabulary,
}

impl Relation {
    /// The constraint that has these two sides.
    pub fn between(self, left: &str, right: &str) -> String {
        match (self, right) {
            (Self::Second, "_") => format!("{left} second"),
            _ => format!("{left} {} {right}", self.sign()),
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Precedes => "<",
            Self::Immediately => "<<",
            Self::Adjacent => "~",
            Self::Second => "second after",
        }
    }
}

impl Repeat {
    /// The repeat sign that follows the daughter or piece.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Once | Self::Splice => "",
            Self::Optional => "?",
            Self::Star => "*",
            Self::Plus => "+",
        }
    }
}

impl Members {
    /// The tokens of the members, where a daughter's token is its position.
    pub fn tokens(self) -> Vec<u32> {
        match self {
            Self::Mother => vec![0],
            Self::Daughters(set) => {
                (1..=set.ilog2() + 1).filter(|t| set >> (t - 1) & 1 == 1).collect()
            }
        }
    }
}

/// `text`, made safe for a place where a leading `<` would be read as the start of a domain or of
/// its constraints.
fn unlike_a_list(text: String) -> String {
    if text.starts_with('<') { format!("_ & {text}") } else { text }
}

impl<'v> Writer<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Self {
        Self { vocabulary }
    }

    pub fn term(self, term: &Term) -> String {
        self.term_at(term, Position::Plain)
    }

    /// A named type: `np`, or `np(_)` if it is that of a term.
    pub fn type_name(self, ty: TypeId) -> String {
        self.structure(ty, &[], Position::Plain)
    }

    pub fn path(self, path: &[FeatureId]) -> String {
        let spell = |&id| spell_name(self.vocabulary.feature(id), Position::Feature);
        path.iter().map(spell).collect::<Vec<_>>().join(".")
    }

    /// A side of a constraint, or the category of a domain.
    pub fn description(self, term: &Term) -> String {
        unlike_a_list(self.term_at(term, Position::Side))
    }

    fn term_at(self, term: &Term, position: Position) -> String {
        match term {
            Term::Type(TypeId::NIL) => "<>".to_owned(),
            Term::Type(ty) => self.structure(*ty, &[], position),
            Term::Structure(ty, features) => self.structure(*ty, features, position),
            Term::Variable(id, _) => {
                format!("?{}", spell_name(self.vocabulary.variable(*id), Position::Variable))
            }
            Term::All(terms) => {
                let keyed = terms.iter().map(|term| {
                    (!matches!(term, Term::Variable(..)), self.term_at(term, position))
                });
                let mut parts: Vec<_> = keyed.collect();
                parts.sort_dyn();
                parts.into_iter().map(|part| part.1).collect::<Vec<_>>().join(" & ")
            }
            Term::Append(lists) => lists
                .iter()
                .map(|list| self.term_at(list, position))
                .collect::<Vec<_>>()
                .join(" ++ "),
            Term::List(terms) if terms.iter().any(|term| self.is_choice(term)) => self.cells(terms),
            Term::List(terms) => {
                let mut texts: Vec<_> =
                    terms.iter().map(|term| self.term_at(term, Position::Member)).collect();
                let rest = texts.pop().filter(|rest| rest != "<>");
                let inside = texts.join(", ") + &rest.map_or(String::new(), |r| format!(" | {r}"));
                let before = if inside.starts_with('<') { " " } else { "" };
                let after = if inside.ends_with('-') { " " } else { "" };
                format!("<{before}{inside}{after}>")
            }
        }
    }

    /// Whether it is written with a `|` that only a feature's value or an argument may have.
    fn is_choice(self, term: &Term) -> bool {
        term.own_types().any(|ty| self.vocabulary.alternatives(ty).next().is_some())
    }

    /// Writes a list as `cons[first: ..., rest: ...]`. That is needed if a member is a choice such
    /// as `a|b`, since in `<a|b>` the `|` would start the rest of the list.
    fn cells(self, terms: &[Term]) -> String {
        let rest = match &terms[1..] {
            [rest] => self.term(rest),
            more => self.term(&Term::List(more.into())),
        };
        format!("cons[first: {}, rest: {rest}]", self.term(&terms[0]))
    }

    fn structure(self, ty: TypeId, features: &[Feature], position: Position) -> String {
        let spell = |id| spell_name(self.vocabulary.type_name(id), position);
        let alternatives: Vec<_> = self.vocabulary.alternatives(ty).map(spell).collect();
        let mut text = match ty {
            TypeId::ANY if features.is_empty() => return "_".to_owned(),
            TypeId::ANY => String::new(),
            _ if alternatives.is_empty() => spell(ty).into_owned(),
            _ => alternatives.join("|") + if features.is_empty() { "" } else { " & " },
        };
        let arity = self.vocabulary.arity(ty);
        let mut arguments = vec!["_".to_owned(); arity.unwrap_or(0)];
        let mut named = Vec::new();
        for feature in features {
            let name = self.vocabulary.feature(feature.id);
            let number = name.parse::<usize>().ok().filter(|_| !name.starts_with(['0', '+']));
            match number.and_then(|number| arguments.get_mut(number - 1)) {
                Some(argument) => *argument = self.term_at(&feature.value, Position::Argument),
                None => named.push((name, self.feature(name, &feature.value))),
            }
        }
        if arity.is_some() {
            text += &format!("({})", arguments.join(", "));
        }
        if !named.is_empty() {
            named.sort_dyn();
            let named: Vec<_> = named.into_iter().map(|feature| feature.1).collect();
            text += &format!("[{}]", named.join(", "));
        }
        text
    }

    fn feature(self, name: &str, value: &Term) -> String {
        let (spelled, value) = (spell_name(name, Position::Feature), self.term(value));
        match value.as_str() {
            "+" | "-" if spelled == name => value + name,
            _ => format!("{spelled}: {value}"),
        }
    }

    pub fn words(self, words: &[WordId]) -> String {
        quote(&words.iter().map(|&id| self.vocabulary.word(id)).collect::<Vec<_>>().join(" "))
    }

    /// A constraint of a rule, of a domain or of the whole grammar.
    ///
    /// `first` is the token that [`Side::Token`] counts from.
    fn constraint(self, constraint: &Constraint, first: u8) -> String {
        let [left, right] = [&constraint.left, &constraint.right].map(|side| match side {
            Side::Token(index) => (index + first).to_string(),
            Side::Description(term) => self.description(term),
        });
        constraint.relation.between(&left, &right)
    }

    /// Each constraint once, those between tokens first, with its text.
    pub fn sorted(self, constraints: &[Constraint]) -> Vec<(&Constraint, String)> {
        self.sorted_from(constraints, 1)
    }

    fn sorted_from(self, constraints: &[Constraint], first: u8) -> Vec<(&Constraint, String)> {
        let mut all: Vec<_> = constraints.iter().map(|c| (c, self.constraint(c, first))).collect();
        let rank = |c: &Constraint| (c.descriptions().count(), c.tokens());
        all.sort_dyn_by(|a, b| (rank(a.0), &a.1).cmp(&(rank(b.0), &b.1)));
        all.dedup_by(|a, b| a.1 == b.1);
        all
    }

    /// A preference of a rule, of a domain or of the whole grammar.
    pub fn preference(self, preference: &Preference) -> String {
        self.preference_from(preference, 1)
    }

    fn preference_from(self, Preference { constraint, factor }: &Preference, first: u8) -> String {
        format!("{} else {factor}", self.constraint(constraint, first))
    }

    /// Each preference once, those between tokens first.
    pub fn sorted_preferences(self, preferences: &[Preference]) -> Vec<&Preference> {
        let mut all: Vec<_> = preferences.iter().collect();
        all.sort_dyn_by_cached_key(|p| {
            (p.constraint.descriptions().count(), p.constraint.tokens(), self.preference(p))
        });
        all.dedup();
        all
    }

    /// The constraints and then the preferences.
    fn texts(
        self,
        constraints: &[Constraint],
        preferences: &[Preference],
        first: u8,
    ) -> Vec<String> {
        let plain = self.sorted_from(constraints, first).into_iter().map(|pair| pair.1);
        let preferred = self.sorted_preferences(preferences).into_iter();
        plain.chain(preferred.map(|p| self.preference_from(p, first))).collect()
    }

    /// Lexical constraints and preferences, where token 0 is the entry.
    pub fn lexical(self, constraints: &[Constraint], preferences: &[Preference]) -> Vec<String> {
        self.texts(constraints, preferences, 0)
    }

    /// A domain's list, with its brackets.
    pub fn list(self, constraints: &[Constraint], preferences: &[Preference]) -> String {
        let inside = self.texts(constraints, preferences, 1).join(", ");
        format!("[{inside}]")
    }

    /// A daughter without its label, brackets and repeat sign.
    pub fn filler(self, filler: &Filler) -> String {
        match filler {
            Filler::Category(term) => self.term_at(term, Position::Daughter),
            Filler::Words(words) => self.words(words),
        }
    }

    fn daughter(self, daughter: &Daughter, token: usize) -> String {
        let mut text = format!("{}_{token}", self.filler(&daughter.filler));
        if daughter.repeat == Repeat::Splice {
            text.insert_str(0, "..");
        }
        if daughter.compact_copies {
            // A compacted daughter of type `+` would be written `[+_1]`, which is read as a
            // feature.
            let guard = if text.starts_with(['+', '-']) { "_ & " } else { "" };
            text = format!("[{guard}{text}]");
        }
        text + daughter.repeat.sign()
    }

    /// A piece of a word rule without its label and repeat sign.
    pub fn piece(self, piece: &WordPiece) -> String {
        match &piece.filler {
            PieceFiller::Category(term) => self.term_at(term, Position::Daughter),
            PieceFiller::Letters(letters) => quote(letters),
        }
    }

    /// `{1, 3}`
    pub fn members(members: Members) -> String {
        let tokens: Vec<_> = members.tokens().iter().map(u32::to_string).collect();
        format!("{{{}}}", tokens.join(", "))
    }

    pub fn domain(self, domain: &Domain) -> String {
        let category = domain.category.as_ref().map(|term| unlike_a_list(self.term(term)) + ", ");
        let (members, list) =
            (Self::members(domain.members), self.list(&domain.constraints, &domain.preferences));
        format!("<{members}, {}{list}>", category.unwrap_or_default())
    }

    fn wrap(wrap: &Wrap) -> String {
        let parts = wrap.parts.each_ref().map(|pieces| {
            let pieces = pieces
                .iter()
                .map(|piece| format!("{}.{}", piece.daughter + 1, PARTS[usize::from(piece.part)]));
            pieces.reduce(|a, b| a + " " + &b).unwrap_or_else(|| quote(""))
        });
        format!("wrap({})", parts.join(", "))
    }

    pub fn rule(self, rule: &Rule) -> String {
        let daughters = rule.daughters.iter().zip(1..).map(|(d, token)| self.daughter(d, token));
        let mut domains: Vec<_> = rule.domains.iter().collect();
        domains.sort_dyn_by_key(|domain| domain.members.tokens());
        let mut clauses = self.texts(&rule.constraints, &rule.preferences, 1);
        clauses.extend(domains.into_iter().map(|domain| self.domain(domain)));
        clauses.extend(rule.wrap.as_deref().map(Self::wrap));
        self.statement(
            &rule.mother,
            &daughters.collect::<Vec<_>>().join(", "),
            clauses,
            rule.weight,
            rule.means.as_deref(),
        )
    }

    pub fn entry(self, entry: &Entry) -> String {
        let mut clauses = self.lexical(&entry.constraints, &entry.preferences);
        clauses.extend(entry.gloss.as_deref().map(Self::gloss));
        self.statement(
            &entry.category,
            &self.words(&entry.words),
            clauses,
            entry.weight,
            entry.means.as_deref(),
        )
    }

    pub fn pattern_entry(self, entry: &PatternEntry) -> String {
        let mut clauses = self.lexical(&entry.constraints, &entry.preferences);
        clauses.extend(entry.gloss.as_deref().map(Self::gloss));
        let pattern = format!("/{}/", entry.pattern.source());
        self.statement(&entry.category, &pattern, clauses, entry.weight, entry.means.as_deref())
    }

    /// A word rule. Its lexical constraints are left out, since they come from its types and a word
    /// rule cannot state them.
    pub fn word_rule(self, rule: &WordRule) -> String {
        let piece = |(piece, token): (&WordPiece, usize)| {
            format!("{}_{token}{}", self.piece(piece), piece.repeat.sign())
        };
        let pieces: Vec<_> = rule.pieces.iter().zip(1..).map(piece).collect();
        self.statement(
            &rule.mother,
            &pieces.join(" + "),
            Vec::from_iter(rule.gloss.as_deref().map(Self::gloss)),
            rule.weight,
            rule.means.as_deref(),
        )
    }

    fn gloss(gloss: &str) -> String {
        format!("gloss {}", quote(gloss))
    }

    pub fn spelling(spelling: &Spelling) -> String {
        format!("spell {} as {}", quote(&spelling.written), quote(&spelling.typed))
    }

    fn statement(
        self,
        mother: &Term,
        body: &str,
        mut clauses: Vec<String>,
        weight: Factor,
        means: Option<&Means>,
    ) -> String {
        clauses.extend((weight != Factor::ONE).then(|| format!("weight {weight}")));
        clauses.extend(means.map(|means| format!("means {{{}}}", means.term.text(Style::Source))));
        let separator = if clauses.is_empty() { "" } else { "; " };
        format!("{} -> {body}{separator}{}", unlike_a_list(self.term(mother)), clauses.join(", "))
    }
}
