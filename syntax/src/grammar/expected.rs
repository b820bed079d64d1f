//! What a production can expect, with the words for the message and a line of advice. The entries
//! from `PiecesAlone` on name a condition that was broken, and `mistakes` has a message of its own
//! for most of them.

use super::category::CategoryUse;

macro_rules! expectations {
    ($($name:ident $(($inner:ty))? $what:literal $help:expr,)*) => {
        /// What a parser expected where it failed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Expected {
            $($name $(($inner))?,)*
        }

        impl Expected {
            /// What to put after "expected", and advice.
            pub fn wording(self) -> (&'static str, &'static str) {
                match self {
                    $(Self::$name { .. } => ($what, $help),)*
                }
            }
        }
    };
}

const RULE: &str = "a rule is written `s -> np, vp; 1 < 2`, and an entry `n -> \"dog\" | \"cat\"`";
const CLAUSES: &str =
    "after a rule's `;` come constraints such as `1 < 2`, and domains such as `<{1, 2}, h, []>`";
const ORDER: &str = "`a < b` puts `a` anywhere before `b`, and `a << b` puts it right before `b`";
const FEATURES: &str = "features are written `np[case: acc, agr.num: sg, +def]`";
const TERM: &str = "a term is written `np(acc, ?n)`";
const LIST: &str = "a list is written `<np, pp>`, `<np | ?rest>` or `<>`";
const DOMAIN: &str =
    "a domain is written `<{1, 3}, h, [a < b]>`: its tokens, its category, then its constraints";
const COMPACTION: &str = "a global compaction is written `<np>` or `<np, [det < n]>`";
const START: &str = "a start declaration is written `start(s)` or `start(s) : [a < b]`";
const TYPE: &str =
    "types are declared as in `type nom, acc < case` or `type noun < sign [case: _]`";
const WRAP: &str =
    "as in `wrap(2 1.left, 1.head, \"\")`, each of the three parts is `\"\"` or pieces";
const LABEL: &str = "only a daughter has a label, as in `np_1` or `np(acc)_1`";
const PIECES: &str = "a word rule joins the pieces of one word, as in `n -> stem + \"s\"?`";
const SPELL: &str = "`spell \"ā\" as \"a\"` lets a sentence have `a` wherever the grammar has `ā`";
const SEPARATORS: &str = "`separators \"-\" | \"=\"` lets those divide the words of a sentence, as white space always does";
const HIDE: &str = "`hide vp, n-bar` leaves the phrases of those types out of trees";
const MEANS: &str = "a meaning is written `s -> np, vp; means {$2($1)}`";
const GLOSS: &str = "a gloss is written `stem -> \"ev\"; gloss \"house\"`";
const TABLE: &str = "a table is read as in `table \"nouns.csv\" as n[gender: $gender] -> $form`";
const ALLOW: &str = "warnings are silenced as in `@allow(unused-category, duplicate-rule)`";

expectations! {
    End "the end of the statement" "each statement stands on a line of its own",
    Mother "a mother category" RULE,
    Arrow "`->` or `=>` after the mother" "a rule has one mother; a name with spaces or signs in it goes in backquotes",
    Daughter "a daughter" "a daughter is a category such as `np`, or a quoted word such as `\"to\"`",
    MoreDaughters "`,` and another daughter, or `;` and constraints" RULE,
    Spliced "a list to splice" "`..?args` makes each member of the list `?args` a daughter",
    CompactionEnd "`]` after the compacted category" "`[np]` compacts one node; features are written `[case: acc]`",
    Word "a quoted word" "the words of an entry are written `n -> \"dog\" | \"cat\"`",
    MoreWords "`|` and another word, or the end of the entry" "the words of an entry are written `n -> \"dog\" | \"hot dog\"`",
    MoreClauses "`,` or `;` before another clause" CLAUSES,
    Constraint "a constraint" ORDER,
    Relation "`<` or `<<`" ORDER,
    Side "a token or a category" "a constraint has two sides, as in `1 < 2` or `det < n`",
    Host "a category after `after`" "`v second after np` puts `v` right after a first `np`, and `v second` after any one word or phrase",
    SecondCategory "a category before `second`" "`second` takes a category and no token, as in `clitic second`",
    MoreChains "`,` before another constraint" "constraints are listed as in `det < n, adj < n`",
    ConstraintList "a list of constraints in brackets" "a domain's constraints are listed as in `[det < n, adj < n]`, and `[]` is none",
    MoreConstraints "`,` and another constraint, or `]`" "a domain's constraints are listed as in `[det < n, adj < n]`",
    MoreAngledConstraints "`,` and another constraint, or `>`" "a domain's constraints are listed as in `[det < n, adj < n]` or `<det < n, adj < n>`",
    TokenSet "the domain's tokens in braces" DOMAIN,
    Token "a daughter's token" "a token is a number: a daughter's label, or else its position from 1; `0` is the mother",
    MoreTokens "`,` and another token, or the end of the tokens" DOMAIN,
    DomainCategory "the domain's category" DOMAIN,
    DomainEnd "`>` to end the domain" DOMAIN,
    Compacted "the category to compact" COMPACTION,
    GlobalCompactionEnd "`>` to end the compaction" COMPACTION,
    Piece "a piece such as `1.head`, or `\"\"`" WRAP,
    PartName "`left`, `head` or `right`" WRAP,
    MoreParts "`,` and another part, or `)`" WRAP,
    Conjunct "a category" "`?x & np` is both `?x` and `np` at once",
    Argument "an argument" TERM,
    MoreArguments "`,` and another argument, or `)`" TERM,
    Member "a member of the list" LIST,
    MoreMembers "`,` and another member, or `>` to end the list" LIST,
    ListEnd "`>` after the rest of the list" LIST,
    Feature "a feature" FEATURES,
    Colon "`:` and the feature's value" FEATURES,
    Value "the feature's value" "a value is a category such as `acc` or `[num: sg]`, a variable such as `?x`, a list, or `_` for anything",
    MoreFeatures "`,` and another feature, or `]`" FEATURES,
    StartOpen "the start category in parentheses" START,
    StartCategory "the start category" START,
    StartEnd "`)` after the start category" START,
    StartConstraints "`:` before the constraints of the root domain" START,
    TypeName "a type's name" TYPE,
    MoreTypes "`,`, `<` and supertypes, features in brackets, or the end of the declaration" TYPE,
    GapCount "a whole number" "`gaps 1` lets no node have more than one gap; without a `gaps` statement there is no bound",
    FileName "a file name in quotes" "a file is included as in `include \"lexicon.gidlp\"`",
    Path "a feature" "the paths that prediction keeps are listed as in `restrict head.case, subcat.first`",
    Allow "`@allow(...)`, the only attribute" ALLOW,
    Code "a warning's code" ALLOW,
    MoreCodes "`,` and another code, or `)`" ALLOW,
    MorePieces "`+` and another piece, or the end of the word rule" PIECES,
    Spelled "letters in quotes" SPELL,
    As "`as`" SPELL,
    OneSpelling "the end of the spelling" SPELL,
    Appended "a list" "two lists are joined as in `?a ++ ?b` or `?rest ++ <np>`",
    NoAppend "the end of the category" "`++` joins lists in a value or a splice, as in `v[comps: ?a ++ ?b]`; a single `+` joins the pieces of a word",
    StrictEnd "the end of the line" "`strict` stands alone, and holds for the whole grammar",
    ListedFeature "a feature" "features are listed as in `resolve topo` and `forget args, dtrs`",
    MoreListedFeatures "`,` and another feature" "`resolve` and `forget` take features of the category itself, and no paths",
    Separator "a separator in quotes" SEPARATORS,
    Mark "a separator of at least one character, with no space" SEPARATORS,
    MoreSeparators "`|` and another separator" SEPARATORS,
    HiddenName "a type's name" HIDE,
    MoreHidden "`,` and another type's name" HIDE,
    Factor "a factor such as `0.5`" "a factor is a decimal above 0 and at most 1, as in `weight 0.25` or `1 < 2 else 1e-6`",
    Gloss "a gloss in quotes" GLOSS,
    OneGloss "just one `gloss`" GLOSS,
    TableAs "`as` and an entry" TABLE,
    TableEntry "an entry" TABLE,
    Heading "the heading of a column right after `$`" "a heading with spaces or signs in it goes in backquotes",
    Term "a term in braces" MEANS,
    Alternative "a type's name" "`|` joins names, as in `[case: nom|acc]`; for a choice of anything else, write the statement twice",
    PiecesAlone "either daughters or pieces" PIECES,
    PlainPiece "a category or quoted letters" PIECES,
    NoSpace "letters without a space" PIECES,
    SomeLetters "at least one letter" SPELL,
    OneMeans "just one `means`" MEANS,
    Comma "`,` between the daughters" RULE,
    NoLabel(CategoryUse) "a category without a label" LABEL,
    LabelLast "the label after the whole category" LABEL,
    OneLabel "just one label" LABEL,
    OneRepeat "just one repeat sign" RULE,
    OneWrap "just one `wrap`" WRAP,
    ThreeParts "three parts" WRAP,
    VariableName "a variable's name" "a variable is written `?x`, and `_` stands for anything",
    AdjacentTokens "tokens on both sides of `~`" CLAUSES,
    CategoryOfSeveral "the domain's category" DOMAIN,
    SmallerNumber "a smaller number" CLAUSES,
    LessNesting "less nesting" FEATURES,
    FewerDaughters "fewer daughters" RULE,
}
