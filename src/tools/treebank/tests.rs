use super::*;

/// Each phrase with its words, then each word with its tag.
fn outline(text: &str) -> Vec<String> {
    let describe = |tree: Gold| {
        let phrases = tree
            .phrases
            .iter()
            .zip(tree.yields())
            .map(|(phrase, words)| format!("{}{words:?}", phrase.label));
        let words = tree.words.iter().map(|word| format!("{}/{}", word.form, word.tag));
        Vec::from_iter(phrases.chain(words)).join(" ")
    };
    read(text).unwrap().into_iter().map(describe).collect()
}

fn fault(text: &str) -> String {
    let Malformed { line, message } = read(text).unwrap_err();
    format!("{line}: {message}")
}

fn conllu(rows: &[&str]) -> String {
    let row = |row: &&str| match row.split(' ').collect::<Vec<_>>()[..] {
        [id, form, tag, head, relation] => {
            format!("{id}\t{form}\t_\t{tag}\t_\t_\t{head}\t{relation}\t_\t_\n")
        }
        _ => format!("{row}\n"),
    };
    rows.iter().map(row).collect()
}

#[test]
fn one_tree_reads_alike_in_each_format_of_phrases() {
    let texts = [
        "%% a comment\n#FORMAT 3\n#BOT ORIGIN\n0 x\n#EOT ORIGIN\n#BOS 7 1 0 0 %% more\nis V -- HD 500\n\
         Kim N -- SB 501 SB 500 %% a secondary edge\nrich A -- PD 500\n#500 VP -- OC 501\n#501 S -- -- 0\n#EOS 7",
        "#BOS 1\r\nis\tbe\tV\t--\tHD\t501\r\nKim\tKim Lee\tN\t\t--\tSB\t500\r\nrich\trich\tA\t--\tPD\t501\r\n\
         #500\t--\tS\t--\t--\t0\r\n#501\t--\tVP\t--\tOC\t500\r\n#EOS 1\r\n",
        "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))\ta (comment)",
        "(ROOT\n  (S (VP (V 0=is) (NP (T 2=)) (A 3=rich))\n     (N 1=Kim)))\n",
        "( (S (VP (V 0) (A 2)) (N 1)))\tis Kim rich",
    ];
    for text in texts {
        assert_eq!(
            outline(text),
            ["ROOT[0, 1, 2] S[0, 1, 2] VP[0, 2] is/V Kim/N rich/A"],
            "{text}"
        );
    }
}

#[test]
fn words_may_look_like_notation() {
    let export = "#BOS 1\n# X -- -- 0\n#600 X -- -- 0\n5%% X -- -- 0\n#EOS 1";
    assert_eq!(outline(export), ["ROOT[0, 1, 2] #/X #600/X 5%%/X"]);
    assert_eq!(outline("(S ($#LRB# 0=#LRB#) (X 1==))"), ["ROOT[0, 1] S[0, 1] (/$( =/X"]);
}

#[test]
fn crossing_arcs_give_a_gap_and_only_syntactic_words_count() {
    let rows = [
        "# text = ab c",
        "1-2 ab _ _ _",
        "1 a ADJ 3 amod",
        "2 b VERB 0 root",
        "2.1 e _ _ _",
        "3 c NOUN 2 obj",
        "",
    ];
    let tree = "ROOT[0, 1, 2] root[0, 1, 2] obj[0, 2] amod[0] a/ADJ b/VERB c/NOUN";
    assert_eq!(outline(&conllu(&rows).repeat(2)), [tree; 2]);
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let export = |rows: &str| format!("#BOS 1\n{rows}\n#EOS 1");
    let cases = [
        (String::new(), "1: the treebank has no sentence"),
        ("\nhello".into(), "2: this is no treebank"),
        ("#FORMAT 5".into(), "1: only formats 3 and 4"),
        ("#BOS 1\na X -- -- 0\n#BOS 2".into(), "1: this sentence has no `#EOS`"),
        ("#BOS 1\na X -- -- 0\n#EOS 2".into(), "3: expected `#EOS 1`"),
        (export("a a X -- -- 0\nb X -- -- 0"), "3: expected a word, a lemma,"),
        (export("a X -- -- 500"), "2: the sentence has no phrase `#500`"),
        (export("a X -- -- 0\n#500 S -- -- 0"), "3: this phrase has no daughter"),
        (export("a X -- -- 500\n#500 S -- -- 500"), "3: this node stands below itself"),
        (export("a X -- -- 0\n#500 S -- -- 500"), "3: some phrases of this sentence stand below"),
        (
            export("a X -- -- 500\n#500 S -- -- 0\n#500 S -- -- 0"),
            "4: the sentence has another phrase",
        ),
        ("(S (X 0=a))\n(S (X 0=a)\n(S (X 1=a))".into(), "2: the tree that starts here lacks a `)`"),
        ("(S (X 0=a)))".into(), "1: expected `(`"),
        ("(S (X a))".into(), "1: `a` lacks its position"),
        ("(S (X 0=a) (X 0=b))".into(), "1: the tree has two words at position 0"),
        ("(S (X 0=a) 1=b)".into(), "1: a word needs a bracket of its own"),
        ("(S (X\u{1b} 0=a))".into(), "1: the label `X<U+001B>` has a character"),
        (conllu(&["1 a X 0 root", "1 a X 0 root"]), "2: expected word 2, but found 1; a blank"),
        (conllu(&["1 a X 2 dep"]), "1: the HEAD `2` is not a number from 0 to 1"),
        (conllu(&["1 a X 0 root", "2 b X 2 dep"]), "2: this node stands below itself"),
    ];
    for (text, start) in cases {
        assert!(fault(&text).starts_with(start), "{text:?} gives {}", fault(&text));
    }
}

#[test]
fn punctuation_on_the_root_moves_to_where_it_leaves_no_gap() {
    let tree = &read("(ROOT (S (NP (N 0=a) (N 2=b)) (V 4=c)) (P 1=,) (P 3=,) (P 5=.))").unwrap()[0];
    let yields = tree.with_punctuation_lowered().yields();
    assert_eq!(yields, [&[0, 1, 2, 3, 4, 5][..], &[0, 1, 2, 3, 4], &[0, 1, 2]]);
}
