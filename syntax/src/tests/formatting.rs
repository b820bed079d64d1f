//! The standard layout.

use super::meaning;
use crate::format;

#[track_caller]
fn assert_formats(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
    assert_eq!(meaning(text), meaning(expected));
}

#[test]
fn spaces_are_made_regular_and_spellings_stay() {
    for (text, expected) in [
        (
            "[ s ]→a₁,[ b ]*,..?c;1<<2<3;;⟨{1,2},h,[a≪b]⟩ .",
            "[s] → a₁, [b]*, ..?c; 1 << 2 < 3; ; ⟨{1, 2}, h, [a ≪ b]⟩.",
        ),
        ("start (s):[a<b,]", "start(s) : [a < b,]"),
        (
            "type  a,b<c[ f :< x|?y >,+g,h . i = ?z&_ ]",
            "type a, b < c [f: <x | ?y>, +g, h.i=?z & _]",
        ),
        ("a=>b?  < c,- >'d'", "a => b? <c, - > 'd'"),
        ("a< <b>,c<<<d>", "a < <b>, c << <d>"),
        ("@ allow ( x,y )  < np,[ ] >", "@allow(x, y) <np, []>"),
        (
            "a->b,c;wrap( 2  1.left,1.head,\"\" ),1~2",
            "a -> b, c; wrap(2 1.left, 1.head, \"\"), 1 ~ 2",
        ),
        ("n->a+  +'b'?  +[f:x | y];weight  0.5", "n -> a+ + 'b'? + [f: x|y]; weight 0.5"),
        ("n->/a  #/|'b';means{ \\x.f( x ) }", "n -> /a  #/ | 'b'; means {\\x.f( x )}"),
        ("spell  'a'as  'b'", "spell 'a' as 'b'"),
        ("hide  a,b", "hide a, b"),
        ("type a[f:<g(b | c)|d>];0<1  else  1e-3", "type a [f: <g(b|c) | d>]; 0 < 1 else 1e-3"),
        ("a -> b; means {f( # one  \n   x)}  # two", "a -> b; means {f( # one\n   x)}  # two"),
        ("include\"x\"", "include \"x\""),
    ] {
        assert_formats(text, &format!("{expected}\n"));
    }
}

#[test]
fn comments_line_breaks_and_groups_stay() {
    assert_formats(
        "\n\n  % head  \nstart(s) : [ # one\na < b,   # two\n # three\n  ]\n\n\n  n -> \"猫\" # cat\n | \"a\" # a\n# end",
        "% head\nstart(s) : [  # one\n    a < b,    # two\n    # three\n]\n\nn -> \"猫\"  # cat\n    | \"a\"  # a\n# end\n",
    );
    assert_formats(" \n\n", "");
}

#[test]
fn a_long_statement_breaks_at_its_outermost_joints() {
    let [a, b, c] = ["a", "b", "c"].map(|letter| letter.repeat(40));
    for (text, expected) in [
        (format!("s -> {a}, {b}; 1 < 2, {c} < 1"), format!("s -> {a}, {b};\n    1 < 2, {c} < 1\n")),
        (format!("n -> '{a}' | '{b}' | '{c}'"), format!("n -> '{a}' | '{b}'\n    | '{c}'\n")),
        (format!("n -> {a} + {b} + {c}"), format!("n ->\n    {a} + {b} + {c}\n")),
        (format!("s => {a} {b} {c}"), format!("s => {a} {b},\n    {c}\n")),
        (format!("s -> {a}, x[f: {b}, g: {c}]"), format!("s -> {a},\n    x[f: {b}, g: {c}]\n")),
    ] {
        assert_formats(&text, &expected);
    }
}

#[test]
fn a_mistake_stops_it() {
    assert_eq!(format("a -> b c\nd -> \"e").unwrap_err().len(), 2);
}
