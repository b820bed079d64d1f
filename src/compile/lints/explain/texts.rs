//! The explanations of the errors, and of the warnings whose checks have no place for them.

use crate::compile::lints::explanation::CodeExplanation;

pub(super) const SYNTAX: CodeExplanation = CodeExplanation {
    summary: "A statement cannot be read.",
    text: "\
The message says what was expected. Reading goes on at the next statement, so one run shows every
statement that has a mistake. A statement ends with its line, unless a bracket is open, the next
line starts with `,` `;` or `|`, or the line ends in a sign such as `,` or `->` and the next is
indented. `gidlp check --fix` repairs the mistakes that have only one reading.",
    example: r#"start(np)
np ::= det, noun
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np -> det, noun
det -> "the"
noun -> "dog"
"#,
};

pub(super) const MISSING_COMMA: CodeExplanation = CodeExplanation {
    summary: "The daughters of a `->` rule have no commas between them.",
    text: "\
`S -> NP VP` could mean two things, so you have to choose. `S => NP VP` is a phrase structure rule:
the daughters are adjacent, and in that order. `S -> NP, VP` is an ID rule: they come in any order,
and may be interleaved, until a constraint says otherwise.",
    example: r#"start(np)
np -> det noun
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np => det noun
det -> "the"
noun -> "dog"
"#,
};

pub(super) const MISSING_START: CodeExplanation = CodeExplanation {
    summary: "The grammar does not name its start category.",
    text: "\
A grammar has one `start(...)` statement, in its own file or in one that it includes. The first rule
is not taken for it, since the order of statements never matters. NLTK's `%start S` is a comment
here. If the file is a part of a larger grammar, check that grammar, or the folder that has both.",
    example: r#"np => det noun
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np => det noun
det -> "the"
noun -> "dog"
"#,
};

pub(super) const DUPLICATE_START: CodeExplanation = CodeExplanation {
    summary: "The grammar names more than one start category.",
    text: "\
Keep one `start(...)`. For several kinds of sentence, give the start category a rule for each. To
try another category once, use `gidlp parse --start`.",
    example: r#"start(yes)
start(no)
yes -> "yes"
no -> "no"
"#,
    repair: r#"start(answer)
answer -> yes
answer -> no
yes -> "yes"
no -> "no"
"#,
};

pub(super) const UNKNOWN_TOKEN: CodeExplanation = CodeExplanation {
    summary: "A clause names a token that no daughter has.",
    text: "\
A daughter's token is its label, as in `noun_2`, or else its position, counted from 1. Token 0 is
the mother, which a rule can compact but not order.",
    example: r#"start(np)
np -> det, noun; 1 < 3
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np -> det, noun; 1 < 2
det -> "the"
noun -> "dog"
"#,
};

pub(super) const DUPLICATE_TOKEN: CodeExplanation = CodeExplanation {
    summary: "Two daughters have the same token.",
    text: "\
A constraint on that token could mean either. A daughter without a label has its position as its
token, so a label can clash with that too. A piece that stands twice in `wrap` is this error too.",
    example: r#"start(np)
np -> det_1, noun_1
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np -> det_1, noun_2
det -> "the"
noun -> "dog"
"#,
};

pub(super) const MISPLACED_TOKEN: CodeExplanation = CodeExplanation {
    summary: "A token stands where only a description can.",
    text: "\
A token is a daughter of one rule, so it means something only in that rule's own clauses. A global
constraint and a domain's list relate whatever elements match their categories. Move the constraint
into the rule, or write categories.",
    example: r#"start(np)
np -> det, noun
1 < noun
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np -> det, noun
det < noun
det -> "the"
noun -> "dog"
"#,
};

pub(super) const OVERLAPPING_DOMAINS: CodeExplanation = CodeExplanation {
    summary: "Two domains of a rule cross, or have the same tokens.",
    text: "\
Each daughter is an element of one innermost domain. So two domains of a rule either share no token,
or one lies wholly inside the other. Brackets around a daughter are a domain too.",
    example: r#"start(s)
s -> "a", "b", "c"; <{1, 2}, x>, <{2, 3}, y>
"#,
    repair: r#"start(s)
s -> "a", "b", "c"; <{1, 2}, x>, <{1, 2, 3}, y>
"#,
};

pub(super) const CONTRADICTORY_ORDER: CodeExplanation = CodeExplanation {
    summary: "The token constraints of a rule or an entry form a cycle.",
    text: "\
No order of the daughters can keep them all. The message shows the cycle: remove or reverse one of
its constraints. A `=>` rule already orders its daughters as they are written.",
    example: r#"start(np)
np -> det, noun; 1 < 2, 2 << 1
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(np)
np -> det, noun; 1 << 2
det -> "the"
noun -> "dog"
"#,
};

pub(super) const TYPE_CYCLE: CodeExplanation = CodeExplanation {
    summary: "A type is below itself, or inside its own constraint.",
    text: "\
`type a < b` puts `a` below `b`, and no chain of such statements may lead back to `a`. Nor may a
type's features require a value of that same type, as every node of it would be endless. Give such
a value a supertype, or `_`.",
    example: r#"start(sign)
type noun < sign
type sign < noun
noun -> "dog"
"#,
    repair: r#"start(sign)
type noun < sign
noun -> "dog"
"#,
};

pub(super) const UNDECLARED_FEATURE: CodeExplanation = CodeExplanation {
    summary: "Under `strict`, a feature has no type to belong to, or stands on another type.",
    text: "\
In a grammar that says `strict`, each feature belongs to the most general type that declares it,
and a node with the feature has that type. So some type has to declare it, and if several do, one of
them must be above all the others. The arguments of terms and the cells of lists need no declaration.",
    example: r#"strict
start(noun)
type noun [num: _]
noun[case: nom] -> "dogs"
"#,
    repair: r#"strict
start(noun)
type noun [num: _, case: _]
noun[case: nom] -> "dogs"
"#,
};

pub(super) const INCONSISTENT_CATEGORY: CodeExplanation = CodeExplanation {
    summary: "A category clashes with itself or with its type.",
    text: "\
No structure can have all that the category asks for: one feature has two values that do not unify,
a value contradicts the `type` statement, or a variable would have to contain itself. For either of
two values, write two rules, or use a common supertype.",
    example: r#"start(noun)
type noun [num: sg]
noun[num: pl] -> "dogs"
"#,
    repair: r#"start(noun)
type noun [num: _]
noun[num: pl] -> "dogs"
"#,
};

pub(super) const BAD_INCLUDE: CodeExplanation = CodeExplanation {
    summary: "An included file cannot be read, or includes the file that includes it.",
    text: "\
The path is relative to the file that has the `include`, not to the current folder. Two files may
both include a third, which is then read once, but includes may not go round in a circle.",
    example: r#"start(noun)
include "no-such-file.gidlp"
"#,
    repair: r#"start(noun)
noun -> "dog"
"#,
};

pub(super) const BAD_WEIGHT: CodeExplanation = CodeExplanation {
    summary: "A factor is out of range or out of place, or one rule has two weights.",
    text: "\
The factor after `weight` or `else` is above 0 and at most 1, since it makes a parse lighter and never
rules it out. To favour one reading, give the others a factor below 1. A preference stands between
two tokens or two descriptions, and a grammar has at most one `gaps` with `else`. A rule or entry that
is written twice counts once, so its copies must have the same weight.",
    example: r#"start(np)
np -> noun, adj; 1 < 2 else 2
noun -> "canis"
adj -> "bonus"
"#,
    repair: r#"start(np)
np -> noun, adj; 1 < 2 else 0.5
noun -> "canis"
adj -> "bonus"
"#,
};

pub(super) const BAD_PATTERN: CodeExplanation = CodeExplanation {
    summary: "A pattern is not a regular expression.",
    text: "\
What stands between the slashes has the syntax of Rust's `regex` crate, with `\\/` for a slash. It has
no look-around and no backreferences. A pattern must match a whole word, so it needs no `^` or `$`.",
    example: "start(number)\nnumber -> \"one\" | /[0-9+/\n",
    repair: "start(number)\nnumber -> \"one\" | /[0-9]+/\n",
};

pub(super) const BAD_SOUND_RULE: CodeExplanation = CodeExplanation {
    summary: "A line of the `sounds` block has an unknown class, or classes that do not pair.",
    text: "\
A class must be defined above its first use, and letters stand in quotes. A class in a rule's output
either repeats a class of the target, or pairs with the target's only class. Two classes pair member
by member, so they must be equally long. A grammar has at most one block.",
    example: r#"start(n)
n -> "kitap" + "ı"
sounds {
    Hard = "p t k"
    Soft = "b d"
    Hard -> Soft / _ + "ı"
}
"#,
    repair: r#"start(n)
n -> "kitap" + "ı"
sounds {
    Hard = "p t k"
    Soft = "b d ğ"
    Hard -> Soft / _ + "ı"
}
"#,
};

pub(super) const BAD_TABLE: CodeExplanation = CodeExplanation {
    summary: "A table or one of its columns is missing, or a cell cannot be read.",
    text: "\
The path of a table starts from the folder of the file that names it. Each `$name` must be the heading
of one column. A cell for a type or a value holds a category as the grammar writes it, such as `m|f`,
and the cell for the word must not be empty. A table is read no further after twenty bad rows.",
    example: "start(n)\ntable \"no-such-file.csv\" as n -> $form\n",
    repair: "start(n)\nn -> \"rosa\"\n",
};

pub(super) const LIMIT: CodeExplanation = CodeExplanation {
    summary: "The grammar is past one of the stated limits.",
    text: "\
A grammar may have 64 MiB of text, a category may be nested 128 deep, a rule may have 64 daughters,
a chain may have 256 terms, and subtyping may connect 32,768 types. The length of a list is not
depth. Split a long rule, or use a repeated daughter.",
    example: r#"start(s)
s => a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a,
     a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a a
a -> "a"
"#,
    repair: r#"start(s)
s => a+
a -> "a"
"#,
};

pub(super) const UNREACHABLE_CONSTRAINT: CodeExplanation = CodeExplanation {
    summary: "A constraint or a global compaction can never apply.",
    text: "\
A constraint relates two elements of one domain, neither of which is above the other. In no domain
where this one holds can two such elements match its sides, so it forbids nothing. The message says
why: a name exists nowhere, a compaction hides it from the domain, the two come only from different
alternatives, or one always dominates the other. Below, the brackets hide `det` and `noun` from the
root domain, so the constraint belongs to the domain of `np`.

Every category is taken to be derivable, and so is a subtype that has no entry, since a tag can stand
for it. If only a tag in place of the grammar's own rules and entries could make the constraint
apply, the message says so, and the compiled form keeps the constraint. With features a case may be
missed, but a constraint that can apply to input without tags is never reported.",
    example: r#"start(s) : [det < noun]
s -> np, "barks"
[np] -> det, noun
det -> "the"
noun -> "dog"
"#,
    repair: r#"start(s)
s -> np, "barks"
np -> det, noun; <{0}, np, [det < noun]>
det -> "the"
noun -> "dog"
"#,
};

pub(super) const UNBOUND_VARIABLE: CodeExplanation = CodeExplanation {
    summary: "A name in a term looks like a variable, but nothing binds it.",
    text: "\
So it is a constant. As in NLTK, a binder reaches only to the next `&`, `|` or `->`, and a body with
one of these needs brackets. The warning is for a name that is bound elsewhere in the term, and for
`x`, `y`, `z`, `e`, `P`, `Q`, `X` and `Y`, with or without digits. A quoted name is never a variable.",
    example: r#"start(noun)
noun -> "puppy"; means {\x.dog(x) & young(x)}
"#,
    repair: r#"start(noun)
noun -> "puppy"; means {\x.(dog(x) & young(x))}
"#,
};

pub(super) const LEGACY_ENCODING: CodeExplanation = CodeExplanation {
    summary: "The file is not Unicode, and was read as Windows-1252.",
    text: "\
That is right for most old files in western European languages. In any other legacy encoding, the
letters outside ASCII come out wrong, and their words are not found. Save the file as UTF-8; UTF-16
is read too. The example raises this when it is saved as Windows-1252 or Latin-1, and the repair is
the same text in UTF-8.",
    example: r#"start(noun)
noun -> "Bücher"
"#,
    repair: r#"start(noun)
noun -> "Bücher"
"#,
};
