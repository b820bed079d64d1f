//! The reader's messages, as a grammar writer sees them.

mod repairs;

use crate::support::{Project, snapshot};

/// Each line is a mistake of its own, and `fmt` reports just those of the reader.
fn assert_messages(name: &str, grammar: &str) {
    let run = Project::new().file("g.gidlp", grammar).run(&["fmt", "g.gidlp"]).expect(2);
    snapshot("syntax", name, &run.stderr);
}

#[test]
fn other_notations() {
    assert_messages(
        "other_notations",
        r#"S -> NP VP
S ::= NP VP
s --> np, vp.
VP -> V NP | V
NP > VP
s => v (np)
start S
NP/NP -> ""
v[sem: <\x.bark(x)>] -> "barks"
s -> np // subject
S -> NP, VP [0.5]
"#,
    );
}

#[test]
fn slips() {
    assert_messages(
        "slips",
        "S_0 -> NP_1
s -> NP_1, VP_2; NP_1 < 2
s -> np, vp 1 < 2
s -> np [case: acc]
s -> [np, vp
s -> [np, vp]
s -> np, vp; 1 <
n -> \"dog
n -> 'don't'
n\u{200B}p -> det
s -> np\u{FF0C} vp
s -> np,
vp
s => np
  vp
  pp
s -> np;
  np -> n
s -> a, b; <{1, 2}>
gaps 99999999999
",
    );
}
