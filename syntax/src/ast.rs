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
    /// The statement itself.
    pub kind: StatementKind<'a>,
    /// It reaches from the first lexeme to the last, with a closing `.` or `;` but without its
    /// attributes.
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
    /// `separators "-" | "="`: at least one. None is empty or holds space.
    Separators(Vec<Words<'a>>),
    /// `include "path"`. The path is as written: it is not put into NFC.
    Include(Name<'a>),
    /// `sounds {...}`
    Sounds(crate::sounds::SoundBlock),
    /// `table "path" as ENTRY`
    Table(Table<'a>),
    /// `type a, b < c [f: v]`
    Type(TypeDeclaration<'a>),
    /// `restrict a.b, c`: at least one path, each of at least one feature.
    Restrict(Vec<Vec<Name<'a>>>),
    /// `strict`
    Strict,
    /// `resolve topo`: at least one feature.
    Resolve(Vec<Name<'a>>),
    /// `forget args, dtrs`: at least one feature.
    Forget(Vec<Name<'a>>),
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
    /// The span includes its quotes, if it has any.
    pub span: Span,
}

/// Quoted words: one, several that are adjacent, or none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Words<'a> {
    /// All that stands between the quotes.
    pub text: Cow<'a, str>,
    /// The span includes the quotes.
    pub span: Span,
}

impl Words<'_> {
    /// The single words.
    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.text.split_whitespace()
    }
}

/// A whole number: the token in `1 < 2`, the label in `np_1`, or the bound in `gaps 1`.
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
    /// The number as it is written. It always parses as an `f64`.
    pub text: &'a str,
    /// The span leaves out the `weight` or `else` before it.
    pub span: Span,
}

/// A statement with an arrow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<'a> {
    /// The category before the arrow.
    pub mother: Category<'a>,
    /// If the mother is written `[A]`, and so is compacted, this is its span with the brackets.
    pub brackets: Option<Span>,
    /// Whether the arrow is `=>`.
    pub ordered: bool,
    /// The arrow.
    pub arrow: Span,
    /// What follows the arrow.
    pub body: Body<'a>,
    /// What follows the first `;`, without empty clauses. The reader lets an entry have any kind of
    /// clause, and the compiler rejects those that only a rule can have.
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
    /// The span includes the slashes.
    pub span: Span,
}

/// A daughter, or a piece of a word rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Daughter<'a> {
    /// Its category or words.
    pub filler: Filler<'a>,
    /// The label, as in `np_2`. The reader takes any number, even 0.
    pub label: Option<Number>,
    /// Whether it is optional, repeated or spliced.
    pub repeat: Repeat,
    /// Whether it is in brackets, as in `[np]`, which compacts it.
    pub compact: bool,
    /// The span includes its brackets, label and repeat sign.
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

/// How many nodes a daughter stands for.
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
    /// A constraint or a chain of them, such as `1 < 2 < 3`.
    Chain(Chain<'a>),
    /// A domain declaration.
    Domain(Domain<'a>),
    /// `wrap(L, H, R)`. A rule has at most one.
    Wrap(Wrap),
    /// `weight F`. The reader does not check that a rule has just one.
    Weight(Weight<'a>),
    /// `means {TERM}`. A rule has at most one.
    Means(Means<'a>),
    /// `gloss "house"`. A rule has at most one.
    Gloss(Gloss<'a>),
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
            Self::Gloss(gloss) => gloss.span,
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

/// `gloss "house"`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gloss<'a> {
    /// What stands between the quotes.
    pub text: Cow<'a, str>,
    /// The whole clause.
    pub span: Span,
}

/// `table "nouns.csv" as stem[decl: $decl] -> $stem`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table<'a> {
    /// The path as it is written.
    pub path: Name<'a>,
    /// All that follows `as`. The reader does not check that it is an entry.
    pub entry: Span,
    /// The columns in it, in the order written.
    pub columns: Vec<Column<'a>>,
}

impl Table<'_> {
    /// A text that has only the entry, at the same offsets as in the file's `text`. Each column is
    /// replaced by a filler of its own length, so the result can be read as an ordinary statement.
    pub fn sample(&self, text: &str) -> String {
        let mut sample = "\n".repeat(self.entry.start as usize) + &text[self.entry.range()];
        for Column { heading, role, .. } in &self.columns {
            let (first, last) = match role {
                ColumnRole::Category | ColumnRole::InTerm => ('a', 'a'),
                ColumnRole::Word | ColumnRole::Gloss => ('"', '"'),
                ColumnRole::Weight => ('0', '1'),
                ColumnRole::Term => ('{', '}'),
            };
            let inside = "0".repeat(heading.span.range().len() - 2);
            sample.replace_range(heading.span.range(), &format!("{first}{inside}{last}"));
        }
        sample
    }
}

/// `$stem` in the entry of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column<'a> {
    /// The heading without the `$`. Its span includes the `$`.
    pub heading: Name<'a>,
    /// What its cells stand for.
    pub role: ColumnRole,
    /// The clause that is left out if the cell is empty.
    pub clause: Option<Span>,
}

/// What the cells of a column stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    /// A type or a value.
    Category,
    /// The entry's word.
    Word,
    /// `gloss $english`
    Gloss,
    /// `weight $frequency`
    Weight,
    /// `means $term`
    Term,
    /// `means {$term}`, or a part of the term in the braces.
    InTerm,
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

/// `a < b << c`. The reader takes tokens in any chain, and the compiler checks that they may stand
/// there. `~` is read only between two tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain<'a> {
    /// The first term.
    pub first: Side<'a>,
    /// The later terms: at least one.
    pub links: Vec<Link<'a>>,
    /// `else F`, which turns each constraint of the chain into a preference.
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
    /// `second` or `second after`. It is a chain's only link, and stands between two descriptions.
    /// Without `after`, the second of them is `_` and has the span of the word `second`.
    Second,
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
    /// The tokens that it compacts, at least one. The reader does not check them, so one may stand
    /// twice, or 0 beside others.
    pub tokens: Vec<Number>,
    /// The domain's category. It can be missing only if there is one token.
    pub category: Option<Category<'a>>,
    /// The constraints that hold inside the domain.
    pub constraints: Vec<Chain<'a>>,
    /// The span includes the angle brackets.
    pub span: Span,
}

/// A category and the constraints of its domain: a start declaration or a global compaction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description<'a> {
    /// The category.
    pub category: Category<'a>,
    /// The constraints that hold inside the domain.
    pub constraints: Vec<Chain<'a>>,
}

/// `wrap(L, H, R)`. The reader does not check its tokens, or that no piece stands twice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrap {
    /// The pieces of the left part, the head and the right part. A part that is written `""` has no
    /// pieces.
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
    /// The span leaves out a label, and the brackets that compact a daughter.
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
    /// `a ++ b ++ ...`: two or more lists. It binds more tightly than `&`, so none of them has
    /// either form. It stands only inside brackets, or as the list of a splice.
    Append(Vec<Category<'a>>),
}

/// `np(acc)[num: sg]`. It has arguments, or at least one feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure<'a> {
    /// The type. It is missing in `[num: sg]`, but never if there are arguments.
    pub name: Option<Name<'a>>,
    /// The arguments, if there are parentheses.
    pub arguments: Option<Vec<Category<'a>>>,
    /// The features, in the order written. The same feature may stand twice.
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
    /// The members before `|`. Only `<>` has none.
    pub members: Vec<Category<'a>>,
    /// What follows `|`.
    pub rest: Option<Category<'a>>,
}

/// A statement that could not be read. It keeps the names and words in it, so that one mistake does
/// not cause further messages, such as that its mother is undefined.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Broken<'a> {
    /// What is wrong: at least one problem.
    pub problems: Vec<Problem>,
    /// The kind of statement that it seems to be.
    pub intent: Intent,
    /// The categories that it may have been meant to define. These are the names before its arrow,
    /// even if the arrow is a wrong one such as `::=`.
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
