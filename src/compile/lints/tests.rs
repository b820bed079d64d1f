//! Every lint, on word rules, patterns, alternatives, lexical constraints of types and preferences.

use super::testing::{assert_repairs, raised, snapshot};

const GRAMMAR: &str = r#"start(s)
s -> n[case: nom, num: ?n], verb[num: ?n, comps: ?comps], ..?comps; weight 0.9
s -> name, verb[comps: <>]; 1 < 2 else 0.5
n[case: ?c, num: ?n] -> stem[decl: ?d] + ending[decl: ?d, case: ?c, num: ?n]
stem[decl: ?d] -> stem[decl: ?d] + "ul"
stem[decl: first] -> "puell" | "ros"
stem[decl: second] -> "serv"
ending[decl: first, case: nom|abl, num: sg] -> "ā"
ending[decl: first, case: acc, num: sg] -> "am"
ending[decl: second, case: nom, num: sg] -> "us"
ending[decl: second, case: nom|acc, num: pl] -> "a"
verb[num: ?n, comps: ?comps] -> root[comps: ?comps] + person[num: ?n]
root[comps: <n[case: acc]>] -> "ama"; 0 ~ 1
root[comps: <>] -> "ambula"
person[num: sg] -> "t"
type verb [num: _, comps: _]; 1 < 0 else 0.8
name -> /\p{Lu}.*/
spell "ā" as "a"
n[case: nom] < n[case: acc] else 0.4
gaps 0 else 0.3
hide s
"#;

#[test]
fn the_forms_raise_nothing_by_themselves() {
    assert_eq!(raised(GRAMMAR), []);
}

#[test]
fn each_mistake_in_them_gets_one_warning() {
    for (lines, code) in [
        ("n -> stem + endnig", "undefined-category"),
        ("n -> stem[decl: fifth] + \"es\"", "dead-rule"),
        ("n -> stem + ending[decl: fifth]", "undefined-category"),
        ("n -> s + \"que\"", "undefined-category"),
        ("hide verbs", "undefined-category"),
        ("adverb -> stem + \"e\"", "unused-category"),
        ("number -> /[0-9]+/", "unused-category"),
        ("loop -> loop + \"a\"\nn -> loop + \"b\"", "unproductive-category"),
        ("n -> stem[decl: ?d] + \"x\"", "singleton-variable"),
        ("n[case: ?c] -> /x.*/", "singleton-variable"),
        ("n[num: ?m] < verb else 0.5", "singleton-variable"),
        ("verb[mood: imp] -> root + \"te\"", "unknown-feature"),
        ("verb[mood: imp] -> /.*te/", "unknown-feature"),
        ("stem[decl: ?d] -> stem[decl: ?d] + \"\"", "derivation-cycle"),
        ("stem -> \"in\"? + stem + link\nlink -> \"\"", "derivation-cycle"),
        (
            "n -> ending[decl: first, num: ?n] + ending[case: acc, decl: second, num: ?n]",
            "dead-rule",
        ),
        ("s -> n[case: abl, num: pl], verb", "dead-rule"),
        ("stem[decl: frist] -> \"vi\"", "suspicious-name"),
        ("ending[decl: first, case: nmo|acc, num: pl] -> \"ae\"", "suspicious-name"),
        ("n[case: c] -> \"x\" + ending[case: ?c]", "suspicious-name"),
        ("nuon < verb else 0.5", "unreachable-constraint"),
        ("name < n[case: dat] else 0.5", "unreachable-constraint"),
        ("s -> n, n; verb < n else 0.5", "unreachable-constraint"),
        ("s -> n, n; <{0}, s, [name < n else 0.5]>", "unreachable-constraint"),
        ("name -> \"Io\"; 0 < 1 else 0.5", "unreachable-constraint"),
        ("type name; 0 < 1", "unreachable-constraint"),
        ("type prep; 0 < 1", "unreachable-constraint"),
    ] {
        assert_eq!(raised(&format!("{GRAMMAR}{lines}\n")), [(22, code)], "{lines}");
    }
}

#[test]
fn a_name_among_alternatives_is_repaired_alone() {
    let text = GRAMMAR.replace("nom|acc", "nom|cac");
    assert_eq!(assert_repairs(&text), [GRAMMAR]);
}

#[test]
fn a_word_rule_that_adds_a_letter_or_changes_a_value_is_no_cycle() {
    for lines in [
        "stem[decl: second] -> stem[decl: first] + \"\"",
        "stem -> stem + link\nlink -> mark? + mark?\nmark -> \"i\" | \"\"",
    ] {
        assert_eq!(raised(&format!("{GRAMMAR}{lines}\n")), [], "{lines}");
    }
}

#[test]
fn messages_speak_of_pieces() {
    snapshot(
        "word-rules",
        "start(s)\ns -> n, n; stem < n\nn -> stem[decl: ?d] + ending[decl: ?d]\nn -> s + \"que\"\n\
         n -> n + \"\"\nstem < n\nstem[decl: first] -> \"ros\"\nending[decl: second] -> \"us\"\nhide np\n",
    );
}

#[test]
fn a_repair_is_certain_only_if_it_gives_a_category_that_exists() {
    let is_certain = |text: &str| {
        let found = super::findings(&crate::compile::lower::lower_text("grammar.gidlp", text));
        found.iter().flat_map(|finding| &finding.fixes).any(|fix| fix.certain)
    };
    assert!(is_certain("% start s\ns -> \"a\""));
    assert!(!is_certain("% start here\ns -> \"a\""));
    assert!(!is_certain("% start s\ns(fin) -> \"a\""));
    // The `р` of `nр` is Cyrillic.
    assert!(is_certain("start(s)\ns -> nр\nnp -> \"a\""));
    assert!(!is_certain("start(s)\ns -> nр(nom)\nnp -> \"a\""));
    assert!(!is_certain("start(s)\ns[gap: nр] -> nр\nnp -> \"a\""));
}
