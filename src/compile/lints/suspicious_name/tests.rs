use crate::compile::lints::testing::{assert_repairs, raised, snapshot};

const GRAMMAR: &str = r#"start(s) : [topic < verb]
s -> np[case: nom, agr: ?agr], verb[form: fin(?agr)], np[case: acc]; <{1}, topic>
s -> np[case: nom, agr: ?agr], aux[form: fin(?agr)], verb[form: inf]; <{1}, topic>
np[case: ?case, agr: ?agr] -> det[case: ?case, agr: ?agr], count-noun[agr: ?agr]
np[case: nom, agr: 2sg] -> "thou"
np[case: acc, agr: 3sg] -> "her"
det[case: nom, agr: 3sg] -> "a"
det[case: acc, agr: 3sg] -> "one"
count-noun[agr: 3sg] -> "bird"
count-noun[agr: 3sg] -> "dog"
verb[form: fin(2sg)] -> "seest"
verb[form: fin(2sg)] -> "hearest"
verb[form: fin(3sg)] -> "sees"
verb[form: inf] -> "see"
verb[form: inf] -> "hear"
aux[form: fin(3sg)] -> "can"
np[case: ?case, agr: ?agr] -> noun[case: ?case, agr: ?agr]
noun[case: nom, agr: 3sg] -> "water"
type pron < noun
pron[case: nom, agr: 3sg] -> "it"
"#;

fn with(line: usize, right: &str, wrong: &str) -> String {
    let mut lines: Vec<_> = GRAMMAR.lines().map(str::to_owned).collect();
    assert!(lines[line - 1].contains(right));
    lines[line - 1] = lines[line - 1].replacen(right, wrong, 1);
    lines.join("\n") + "\n"
}

#[test]
fn each_slip_gets_one_warning_and_its_repair() {
    assert_eq!(raised(GRAMMAR), []);
    for (line, right, wrong) in [
        (3, "topic", "topik"),
        (11, "2sg", "2gs"),
        (11, "2sg", "2, sg"),
        (14, "inf", "Inf"),
        (9, "count-noun", "countnoun"),
        (9, "count-noun", "count_noun"),
        (4, "agr: ?agr", "agr: agr"),
        (4, "noun[agr: ?agr", "noun[agr: agr"),
        (2, "fin(?agr)", "fin(agr)"),
        (19, "noun", "nuon"),
        (19, "pron", "prno"),
        (7, "nom", "nomm"),
        (8, "acc", "ac"),
        (5, "case", "csae"),
        (11, "fin(", "fn("),
    ] {
        let text = with(line, right, wrong);
        assert_eq!(raised(&text), [(line, "suspicious-name")], "{wrong}");
        assert_eq!(assert_repairs(&text), [GRAMMAR], "{wrong}");
    }
}

#[test]
fn says_what_was_meant() {
    snapshot("suspicious-domain", &with(3, "topic", "topik"));
    snapshot("suspicious-arity", &with(11, "2sg", "2, sg"));
    snapshot("suspicious-supertype", &with(19, "noun", "nuon"));
}

#[test]
fn a_capital_is_a_variable_only_as_an_argument() {
    let text = "start(s)\ns[sem: sings(Agent)] -> np[sem: Agent]\nnp[sem: kim] -> \"Kim\"\n";
    snapshot("suspicious-capital", text);
    assert_eq!(assert_repairs(text), [text.replace(": Agent", ": ?Agent")]);
}

#[test]
fn a_slip_in_a_definition_is_blamed_where_other_statements_agree() {
    for (text, line) in [
        ("start(s)\ns -> det, n\ndet < n\ndte -> \"a\"\nn -> \"b\"\n", 4),
        ("start(n[case: x])\ntype n [csae: _]\nn[case: x] -> \"a\"\nn[case: y] -> \"b\"\n", 2),
    ] {
        assert_eq!(raised(text), [(line, "suspicious-name")], "{text}");
        assert_eq!(assert_repairs(text).len(), 1);
    }
}

#[test]
fn a_misspelt_daughter_causes_nothing_else() {
    for daughter in ["Det", "pn", "et"] {
        let (other, rest) =
            (if daughter == "pn" { "det" } else { "np" }, "det -> \"a\"\nnp -> \"b\"\n");
        let text = format!("start(s)\ns -> {daughter}, {other}\ndet < np\n{rest}");
        assert_eq!(raised(&text), [(2, "undefined-category")], "{daughter}");
    }
}

#[test]
fn a_name_may_be_like_another_on_purpose() {
    for lines in [
        "verb[form: fin(1sg)] -> \"see\"",
        "verb[form: imp] -> \"look\"",
        "verb[form: ing] -> \"seeing\"\ntype ing < form",
        "verb[form: inf, tense: pres] -> \"a\"\naux[tense: pres] -> \"b\"\naux[tense: pret] -> \"c\"",
        "s -> det[lemma: one], np; <{1, 2}, top>\ndet[lemma: once] -> \"once\"",
        "type nom, acc < cause\ntype 2sg, 3sg < non",
        "@allow(suspicious-name)\nverb[form: Inf] -> \"be\"",
    ] {
        assert_eq!(raised(&format!("{GRAMMAR}{lines}\n")), [], "{lines}");
    }
}

#[test]
fn the_older_warnings_keep_what_they_say_better() {
    assert_eq!(raised(&with(4, "count-noun", "count-nuon")), [(4, "undefined-category")]);
    assert_eq!(raised(&with(3, "inf", "ifn")), [(3, "undefined-category")]);
    assert_eq!(raised(&with(1, "topic", "topik")), [(1, "unreachable-constraint")]);
    assert_eq!(raised(&format!("{GRAMMAR}def -> \"the\"\n")), [(21, "unused-category")]);
}
