//! Statements as they are written.
//!
//! Spans are byte ranges in the text that was read. Names and words are in NFC, without their
//! quotes and escapes, and borrow from that text unless this changed them.

use std::borrow::Cow;

use crate::{Problem, Span};

/// One statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement<'a> {
    /// The codes of the `@allow` attributes before it. The reader does not check them.
    pub allows: Vec<Name<'a>>,
    /// What it says.
    pub kind: StatementKind<'a>,
    /// From its first token to its last, with a closing `.` or `;` but without its attributes.
    pub span: Span,
}

/// The kinds of statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementKind<'a> {
    /// A rule, or lexical entries.
    Rule(Rule<'a>),
    /// `start(S) : [L]`, in any of its spellings.
    Start(Description<'a>),
    /// Global constraints.
    Constraints(Vec<Chain<'a>>),
    /// `<A, [L]>`
    Compaction(Description<'a>),
    /// `gaps N`, or `gaps N else F`.
    Gaps(Number, Option<Factor<'a>>),
    /// `hide a, b`: at least one type.
    Hide(Vec<Name<'a>>),
    /// `spell "written" as "typed"`. Neither holds space, and the first is not empty.
    Spell(Words<'a>, Words<'a>),
    /// `include "path"`. The path is as written: it is not put into NFC.
    Include(Name<'a>),
    /// `type a, b < c [f: v]`
    Type(TypeDeclaration<'a>),
    /// `restrict a.b, c`: at least one path, each of at least one feature.
    Restrict(Vec<Vec<Name<'a>>>),
    /// Nothing but `;` or `.`, or attributes at the end of the file.
    Empty,
    /// A statement that could not be read.
    Broken(Box<Broken<'a>>),
}

/// A name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name<'a> {
    /// The name itself.
    pub text: Cow<'a, str>,
    /// With its quotes, if it has any.
    pub span: Span,
}

/// Quoted words: one, several that are adjacent, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Words<'a> {
    /// All that stands between the quotes.
    pub text: Cow<'a, str>,
    /// With the quotes.
    pub span: Span,
}

impl Words<'_> {
    /// The single words.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.text.split_whitespace()
    }
}

/// A token, a label or a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    /// Its value.
    pub value: u32,
    /// The digits, and in a label the `_` before them.
    pub span: Span,
}

/// A decimal number, perhaps with a sign or an exponent. The reader does not check its range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor<'a> {
    /// As written. It parses as an `f64`.
    pub text: &'a str,
    /// Without the keyword before it.
    pub span: Span,
}

/// A statement with an arrow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// The category before the arrow.
    pub mother: Category<'a>,
    /// `[A]` with its brackets, if the mother is compacted in this way.
    pub brackets: Option<Span>,
    /// Whether the arrow is `=>`.
    pub ordered: bool,
    /// The arrow.
    pub arrow: Span,
    /// What follows the arrow.
    pub body: Body<'a>,
    /// What follows the first `;`, without empty clauses. Entries are read with any kind of clause.
    pub clauses: Vec<Clause<'a>>,
}

/// The right side of a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<'a> {
    /// `"w" | /v+/`: at least one. A lone quoted word is an entry under either arrow.
    Entries(Vec<Form<'a>>),
    /// `B + C`: from two to [`MAX_DAUGHTERS`](crate::MAX_DAUGHTERS) pieces of one word. None is
    /// compacted or spliced, and no quoted one holds space.
    Pieces(Vec<Daughter<'a>>),
    /// From one to [`MAX_DAUGHTERS`](crate::MAX_DAUGHTERS) daughters.
    Daughters(Vec<Daughter<'a>>),
}

/// What one entry covers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form<'a> {
    /// Quoted words.
    Words(Words<'a>),
    /// `/regex/`
    Pattern(Pattern<'a>),
}

impl Form<'_> {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Words(words) => words.span,
            Self::Pattern(pattern) => pattern.span,
        }
    }
}

/// A regular expression. The reader does not check it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern<'a> {
    /// All that stands between the slashes, with its escapes.
    pub text: Cow<'a, str>,
    /// With the slashes.
    pub span: Span,
}

/// A daughter, or a piece of a word rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Daughter<'a> {
    /// Its category or words.
    pub filler: Filler<'a>,
    /// `_2`. It may be any number, even 0.
    pub label: Option<Number>,
    /// How often it stands.
    pub repeat: Repeat,
    /// Whether it is in brackets.
    pub compact: bool,
    /// With its brackets, label and repeat sign.
    pub span: Span,
}

/// What stands as a daughter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Filler<'a> {
    /// A category, or under [`Repeat::Splice`] a list of them.
    Category(Category<'a>),
    /// Quoted words. They are never spliced.
    Words(Words<'a>),
}

/// How often a daughter stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    /// `B`
    Once,
    /// `B?`
    Optional,
    /// `B*`
    Star,
    /// `B+`
    Plus,
    /// `..?list`
    Splice,
}

/// One of a rule's clauses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause<'a> {
    /// Constraints.
    Chain(Chain<'a>),
    /// A domain declaration.
    Domain(Domain<'a>),
    /// `wrap(L, H, R)`. A rule has at most one.
    Wrap(Wrap),
    /// `weight F`. The reader does not check that a rule has just one.
    Weight(Weight<'a>),
    /// `means {TERM}`. A rule has at most one.
    Means(Means<'a>),
}

impl Clause<'_> {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Chain(chain) => chain.span,
            Self::Domain(domain) => domain.span,
            Self::Wrap(wrap) => wrap.span,
            Self::Weight(weight) => weight.span,
            Self::Means(means) => means.span,
        }
    }
}

/// `weight F`
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weight<'a> {
    /// The factor.
    pub factor: Factor<'a>,
    /// The whole clause.
    pub span: Span,
}

/// `means {TERM}`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Means<'a> {
    /// What stands between the braces, byte for byte, but with spaces in place of its comments.
    /// It is not put into NFC.
    pub text: Cow<'a, str>,
    /// Where `text` stands.
    pub term: Span,
    /// The whole clause.
    pub span: Span,
}

/// `a < b << c`. Tokens are read wherever a chain stands, and `~` only between tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain<'a> {
    /// The first term.
    pub first: Side<'a>,
    /// The later terms: at least one.
    pub links: Vec<Link<'a>>,
    /// `else F`, which makes preferences of it.
    pub factor: Option<Factor<'a>>,
    /// The whole chain, with its factor.
    pub span: Span,
}

/// A term of a chain, with its relation to the term before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link<'a> {
    /// The relation.
    pub relation: Relation,
    /// The relation's sign.
    pub sign: Span,
    /// The term.
    pub side: Side<'a>,
}

/// A relation of order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<`
    Precedes,
    /// `<<`
    Immediately,
    /// `~`
    Adjacent,
}

/// A term of a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Side<'a> {
    /// A token.
    Token(Number),
    /// A description.
    Description(Category<'a>),
}

impl Side<'_> {
    /// Where it stands.
    pub fn span(&self) -> Span {
        match self {
            Self::Token(number) => number.span,
            Self::Description(category) => category.span,
        }
    }
}

/// `<{1, 3}, H, [L]>`, in any of its spellings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain<'a> {
    /// At least one. The reader does not check them: one may stand twice, or 0 beside others.
    pub tokens: Vec<Number>,
    /// Left out only where there is one token.
    pub category: Option<Category<'a>>,
    /// The domain's list.
    pub constraints: Vec<Chain<'a>>,
    /// With the angle brackets.
    pub span: Span,
}

/// A category and the constraints of its domain: a start declaration or a global compaction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description<'a> {
    /// The category.
    pub category: Category<'a>,
    /// The domain's list.
    pub constraints: Vec<Chain<'a>>,
}

/// `wrap(L, H, R)`. The reader does not check its tokens, or that no piece stands twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrap {
    /// The pieces of the left part, the head and the right part. `""` is none.
    pub parts: [Vec<Piece>; 3],
    /// The whole clause.
    pub span: Span,
}

/// `2.left`, or a bare `2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Piece {
    /// The daughter.
    pub token: Number,
    /// 0 is left, 1 is head and 2 is right. `None` is all three in order.
    pub part: Option<u8>,
    /// The whole piece.
    pub span: Span,
}

/// `type a, b < c, d [f: v]; 0 < 1`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeDeclaration<'a> {
    /// The declared types: at least one.
    pub names: Vec<Name<'a>>,
    /// Their supertypes.
    pub parents: Vec<Name<'a>>,
    /// A structure without a name, with at least one feature.
    pub constraint: Option<Category<'a>>,
    /// The lexical constraints.
    pub constraints: Vec<Chain<'a>>,
}

/// A category or a description, at most [`MAX_NESTING`](crate::MAX_NESTING) deep.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Category<'a> {
    /// Its form.
    pub kind: CategoryKind<'a>,
    /// Without a label or compaction brackets.
    pub span: Span,
}

/// The forms of a category.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CategoryKind<'a> {
    /// `_` or `[]`. In quotes, `_` is an ordinary name.
    Any,
    /// A bare name, also `np[]`.
    Name(Cow<'a, str>),
    /// `?x`, or a capitalised name that is a whole argument. The name is without the `?`.
    Variable(Cow<'a, str>),
    /// A term, features, or both.
    Structure(Box<Structure<'a>>),
    /// `<a, b | rest>`
    List(Box<List<'a>>),
    /// `nom|acc`: two or more names. It stands only in a feature's value or a term's argument.
    Either(Vec<Name<'a>>),
    /// `a & b & ...`: two or more, none of which is itself of this form.
    All(Vec<Category<'a>>),
}

/// `np(acc)[num: sg]`. It has arguments, or at least one feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure<'a> {
    /// The type. There is one wherever there are arguments.
    pub name: Option<Name<'a>>,
    /// The arguments, if there are parentheses.
    pub arguments: Option<Vec<Category<'a>>>,
    /// In the order written. One may stand twice.
    pub features: Vec<Feature<'a>>,
}

/// `name: value`. The path `a.b: v` is read as `a: [b: v]`, and `+inv` as `inv: +`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Feature<'a> {
    /// The feature.
    pub name: Name<'a>,
    /// Its value.
    pub value: Category<'a>,
}

/// `<a, b | rest>`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct List<'a> {
    /// There are none only in `<>`.
    pub members: Vec<Category<'a>>,
    /// What follows `|`.
    pub rest: Option<Category<'a>>,
}

/// What is left of a statement that could not be read, so that its mistake causes no others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken<'a> {
    /// What is wrong: at least one problem.
    pub problems: Vec<Problem>,
    /// What it seems to be.
    pub intent: Intent,
    /// The names that it may have been meant to provide: those before an arrow, right or wrong.
    pub mothers: Vec<Name<'a>>,
    /// Every name in it, without labels.
    pub names: Vec<Name<'a>>,
    /// Every quoted text in it.
    pub words: Vec<Words<'a>>,
}

/// What a broken statement seems to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// A rule or entry.
    Rule,
    /// A start declaration.
    Start,
    /// A type declaration.
    Type,
    /// An `include`, or a whole file that was not read: anything may be defined there.
    Include,
    /// Anything else.
    Other,
}
