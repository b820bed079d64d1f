//! Trees in each format.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Project, repository, snapshot};

/// Daniels 2005, grammar (68), whose parse is figures 4.1 and 4.2.
const DOMAINS: &str = r#"start(A)
A -> B, C, [D]; 2 < 3
B -> F, G, E
C -> E, D, I; <{1, 2}, H>
D -> J, K
E -> "e"
F -> "f"
G -> "g"
I -> "i"
J -> "j"
K -> "k"
E < F
"#;

const FEATURES: &str = r#"start(s[mood: plain])
s[mood: ?m] -> v[mood: ?m, takes: ?list], ..?list, gap
[np[agr: ?a]] -> "the", n[agr: ?a]
v[takes: <np[agr: [num: sg]], pp(to, _)>] -> "talks"
n[agr: [per: 3]] -> "sheep"
pp(to, me) -> "to me"
gap -> ""
"#;

const AWKWARD: &str = r##"start(`s (1)`)
`s (1)` => `<&>`[`a"b`: `$_%\`] w+
`<&>` -> "<&>"
w -> "$_%\\" | "\"" | "(" | ")" | "#500" | "#EOS" | "%%" | "\\N&amp;" | "{~^}" | "--" | "Łódź"
w -> "नगरम्" | "λόγος" | "слово" | "言葉" | "ŋəṛ"
"##;

const AWKWARD_WORDS: &str =
    r#"<&> $_%\ " ( ) #500 #EOS %% \N&amp; {~^} -- Łódź नगरम् λόγος слово 言葉 ŋəṛ"#;

fn show(grammar: &str, sentence: &str, flags: &[&str]) -> String {
    let args = [&["parse", "g.gidlp", "--exact", sentence], flags].concat();
    Project::new().file("g.gidlp", grammar).run(&args).expect(0).stdout
}

fn json_tree(grammar: &str, sentence: &str) -> Value {
    let answer: Value =
        serde_json::from_str(&show(grammar, sentence, &["--format", "json"])).unwrap();
    answer["trees"][0].clone()
}

fn column<'v>(list: &'v Value, key: &str) -> Vec<&'v Value> {
    list.as_array().unwrap().iter().map(|item| &item[key]).collect()
}

#[test]
fn each_format_has_its_picture() {
    for format in ["tree", "discbracket", "export", "svg", "dot"] {
        snapshot("trees", format, &show(DOMAINS, "e f j e k g i k j", &["--format", format]));
    }
    snapshot("trees", "domains", &show(DOMAINS, "e f j e k g i k j", &["--domains"]));
    snapshot("trees", "features", &show(FEATURES, "the sheep talks to me", &[]));
    snapshot("trees", "latex", &show(FEATURES, "the sheep talks to me", &["--format", "latex"]));
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let read = |path| fs::read_to_string(repository(path)).unwrap();
    let sentence = "kurdu-jarra-rlu ka-pala maliki wajili-pi-nyi wita-jarra-rlu";
    assert!(
        show(&read("grammars/warlpiri.gidlp"), sentence, &["--format", "svg"])
            == read("docs/warlpiri.svg"),
        "run: gidlp parse grammars/warlpiri.gidlp '{sentence}' --format svg > docs/warlpiri.svg"
    );
}

#[test]
fn discbracket_leaves_out_empty_nodes_and_escapes_brackets() {
    let brackets = |grammar, sentence| show(grammar, sentence, &["--format", "discbracket"]);
    assert_eq!(
        brackets(FEATURES, "the sheep talks to me"),
        "(s (np 0=the (n 1=sheep)) (v 2=talks) (pp 3=to 4=me))\n"
    );
    assert_eq!(
        brackets(AWKWARD, "<&> ( )"),
        "(s_#LRB#1#RRB# (<&> 0=<&>) (w 1=#LRB#) (w 2=#RRB#))\n"
    );
}

#[test]
fn wide_and_combining_letters_keep_their_columns() {
    snapshot("trees", "scripts", &show(AWKWARD, "<&> 言葉 नगरम् 言葉 ŋəṛ", &[]));
}

#[test]
fn json_has_final_categories_with_their_sources() {
    let tree = json_tree(FEATURES, "the sheep talks to me");
    let nodes = &tree["nodes"];
    assert_eq!(column(nodes, "name"), ["s", "np", "n", "v", "pp", "gap"]);
    assert_eq!(nodes[2]["category"], "n[agr: [num: sg, per: 3]]");
    assert_eq!(
        nodes[3]["category"],
        "v[mood: plain, takes: <np[agr: [num: sg, per: 3]], pp(to, me)>]"
    );
    assert_eq!((&nodes[1]["yield"], &nodes[1]["children"]), (&json!([0, 1]), &json!([2])));
    assert_eq!(nodes[1]["source"], json!({ "file": "g.gidlp", "line": 3 }));
    let agr = |node: usize| {
        &tree["values"][nodes[node]["value"].as_u64().unwrap() as usize]["features"]["agr"]
    };
    assert!(agr(1).is_u64() && agr(1) == agr(2));
}

#[test]
fn a_variable_of_one_repeated_daughter_is_new_in_each_copy() {
    let grammar =
        "start(s)\ns[b: ?b] -> x[a: ?a, b: ?b]+\nx[a: 1] -> \"p\"\nx[a: 2, b: 3] -> \"q\"";
    let tree = json_tree(grammar, "p q");
    assert_eq!(column(&tree["nodes"], "category"), ["s[b: 3]", "x[b: 3, a: 1]", "x[b: 3, a: 2]"]);
}

#[test]
fn domains_come_from_rules_copies_and_global_compactions() {
    let grammar = r#"start(s)
        s -> [a]*, b[f: ?f], b[f: no], c[f: ?f]; 2 < 3
        <b[f: yes], []>
        [a] -> w, w
        b -> x; <{0}, hidden>
        x -> "x"
        w -> "w"
        c[f: yes] -> "c""#;
    let domains = show(grammar, "w w x x c", &["--domains", "--format", "discbracket"]);
    assert_eq!(domains, "(s (a (w 0=w) (w 1=w)) (b (hidden (x 2=x))) (hidden (x 3=x)) (c 4=c))\n");
    let tree = json_tree(grammar, "w w x x c");
    let mut yields = column(&tree["domains"], "yield");
    yields.sort_by_key(|words| words.to_string());
    assert_eq!(json!(yields), json!([[0, 1, 2, 3, 4], [0, 1], [2], [2], [3]]));
}

const FORMATS: [&str; 7] = ["tree", "json", "discbracket", "export", "svg", "latex", "dot"];

/// The size of the output in each format. Those that cannot hold the tree must say so.
fn sizes(grammar: &str, sentence: &str) -> Vec<usize> {
    let project = Project::new().file("g.gidlp", grammar);
    let size = |format| {
        let run = project.run(&["parse", "g.gidlp", sentence, "--format", format]);
        let is_refused = matches!(format, "export" | "latex") && run.stderr.contains("is left out");
        run.expect(if is_refused { 2 } else { 0 }).stdout.len()
    };
    FORMATS.map(size).to_vec()
}

#[test]
fn deep_trees_and_long_lists_need_no_stack() {
    let chain: String = (0..20_000).map(|n| format!("c{n} => c{}\n", n + 1)).collect();
    let list = vec!["m"; 20_000].join(", ");
    let sizes = sizes(&format!("start(c0)\n{chain}c20000[l: <{list}>] -> \"a\""), "a");
    assert!(sizes[2] > 20_000 * "(c1 )".len());
}

#[test]
fn shared_structure_is_written_once() {
    let grammar = "start(s)\ns[v: [l: ?x, r: ?x]] => \"a\" s[v: ?x]\ns[v: end] -> \"b\"";
    let sizes = sizes(grammar, &format!("{}b", "a ".repeat(64)));
    assert!(sizes.iter().all(|&size| size < 1 << 20), "{sizes:?}");
}

const PIECES: &str = r#"start(s)
s -> [np[agr: ?a]], v[agr: ?a], "to"?, gap; means {$2($1)}
np[agr: ?a] -> n[agr: ?a, case: nom]
n[agr: [num: ?n], case: nom] -> stem + ending[num: ?n]; means {$1}
v[agr: [num: ?n]] -> base + ending[num: ?n]; means {$1}
base -> "re" + root + ""
stem -> "cat" | "<&$_>"; means {$0}
root -> "turn"; means {$0}
ending[num: sg] -> ""
ending[num: pl] -> "s"
v -> "gave up"; means {quit}
gap -> ""
"#;

#[test]
fn pictures_show_the_pieces_of_words() {
    let flags = ["--pieces", "--show", "num,agr.num"];
    let pictures = [&[][..], &["--domains"], &["--meanings"]]
        .map(|more| show(PIECES, "cat to return", &[&flags, more].concat()));
    snapshot("trees", "pieces", &pictures.concat());
    let project = Project::new().file("g.gidlp", PIECES);
    let run = project.run(&["parse", "g.gidlp", "cats return", "--pieces", "--fragments"]);
    let picture = run.expect(1).stdout;
    let letters: Vec<_> = picture.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(letters, ["cat-", "-s", "re-", "-turn-", "-Ø"]);
    for (format, text) in [("svg", "&lt;&amp;$_&gt;-"), ("dot", "<&amp;$_>-"), ("latex", r"\&\$\_")]
    {
        let picture = show(PIECES, "<&$_>s returns", &["--pieces", "--format", format]);
        assert!(picture.contains(text) && picture.contains("ending"), "{picture}");
    }
}

#[test]
fn a_picture_of_too_many_pieces_is_left_out() {
    let project = Project::new().file("g.gidlp", "start(n)\nn -> n + \"a\"\nn -> \"a\"");
    let run = project.run(&["parse", "g.gidlp", "--pieces", "aa", &"a".repeat(3000)]).expect(2);
    let limit = "sentence 2: parse 1 is left out: a picture shows at most 4096 pieces of words";
    assert_eq!(run.stderr, format!("error: {limit}\n"));
    assert!(run.stdout.contains("a-"), "{}", run.stdout);
}

#[test]
fn show_picks_features_and_orders_them() {
    let labels = |paths| show(FEATURES, "the sheep talks to me", &["--show", paths]);
    let picture = labels("agr.per, agr.num,1");
    assert!(picture.contains("n[agr.per: 3, agr.num: sg]"), "{picture}");
    assert!(picture.contains("pp[1: to]") && !picture.contains("mood"), "{picture}");
    assert!(labels("1,2").contains("pp(to, me)"));
    assert!(labels("takes").contains("v[takes: <#1 np, #2 pp>]"));
    assert!(!labels("").contains(['[', '(']));
}

#[test]
fn show_points_out_a_path_that_no_tree_has() {
    let project = Project::new().file("g.gidlp", PIECES);
    let args = ["parse", "g.gidlp", "cat gave up", "--show", "num,Case,agr,tense"];
    let warning = "warning: --show: no category in these trees has";
    let (case, tense) =
        (format!("{warning} `Case`; did you mean `case`?\n"), format!("{warning} `tense`\n"));
    let num = format!("{warning} `num`; did you mean `agr.num`?\n");
    assert_eq!(project.run(&args).expect(0).stderr, format!("{num}{case}{tense}"));
    assert_eq!(project.run(&[&args[..], &["--pieces"]].concat()).stderr, case + &tense);
}

#[test]
fn preterminals_give_each_word_one_tag() {
    let tagged = |flags: &[&str]| {
        show(PIECES, "cat to gave up", &[&["--preterminals", "--format"], flags].concat())
    };
    assert_eq!(
        tagged(&["discbracket"]),
        "(s (np (n 0=cat)) (s_word 1=to) (v (v_word 2=gave) (v_word 3=up)))\n"
    );
    assert_eq!(tagged(&["discbracket", "--domains", "--pieces"]), tagged(&["discbracket"]));
    let export = tagged(&["export"]);
    let tags = export.lines().filter(|line| !line.starts_with('#'));
    let tags: Vec<_> = tags.filter_map(|line| line.split('\t').nth(1)).collect();
    assert_eq!(tags, ["n", "s_word", "v_word", "v_word"]);
}

#[test]
fn control_characters_reach_no_output() {
    let project = Project::new().file("g.gidlp", "start(s)\ns -> \"a\"");
    for format in FORMATS {
        let run = project.run(&["parse", "g.gidlp", "a\u{1b}[2J", "--format", format]).expect(1);
        assert!(!(run.stdout + &run.stderr).contains('\u{1b}'), "{format}");
    }
}

#[test]
fn hebrew_and_arabic_words_keep_their_places_in_a_terminal() {
    let project = Project::new().file("g.gidlp", "start(s)\ns => n v\nn -> \"דן\"\nv -> \"كتب\"");
    let picture = project.run(&["parse", "g.gidlp", "דן كتب"]).expect(0).stdout;
    let words: Vec<_> = picture.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(words, ["\u{200E}דן\u{200E}", "\u{200E}كتب\u{200E}"]);
    let note = project.run(&["parse", "g.gidlp", "كتب דן"]).expect(1).stderr;
    assert!(note.contains("\"\u{200E}كتب דן\u{200E}\" (words 1 and 2)"), "{note}");
    let plain = project.run(&["parse", "g.gidlp", "דן كتب", "--format", "discbracket"]).stdout;
    assert!(!plain.contains('\u{200E}'), "{plain}");
}

/// Writes several awkward sentences in `format` to `file`, runs `script` there, and gives its output.
fn through(format: &str, file: &str, script: &str) -> String {
    let project = Project::new().file("g.gidlp", AWKWARD);
    let args = ["parse", "g.gidlp", "--exact", "--format", format, AWKWARD_WORDS, "( (", "<&> ("];
    project.write(file, project.run(&args).expect(1).stdout);
    let output =
        Command::new("sh").args(["-ec", script]).current_dir(project.path("")).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success() && stderr.is_empty(), "{stdout}{stderr}");
    stdout
}

fn assert_has_words(text: &str, words: &str) {
    let found: Vec<_> = text.split_whitespace().collect();
    for word in words.split(' ') {
        assert!(found.contains(&word), "{word} is not in\n{text}");
    }
}

#[test]
#[ignore = "needs xmllint"]
fn svg_keeps_awkward_words() {
    assert_has_words(&through("svg", "t.svg", "xmllint --xpath 'string(/)' t.svg"), AWKWARD_WORDS);
}

#[test]
#[ignore = "needs Graphviz and xmllint"]
fn dot_keeps_awkward_words() {
    let text = through("dot", "t.dot", "dot -Tsvg t.dot | xmllint --nonet --xpath 'string(/)' -");
    assert_has_words(&text, AWKWARD_WORDS);
}

#[test]
#[ignore = "needs pdflatex with TikZ, and pdftotext"]
fn latex_keeps_awkward_words() {
    let text = through(
        "latex",
        "t.tex",
        "pdflatex -halt-on-error t.tex >log 2>&1 || tail log; pdftotext t.pdf -",
    );
    assert_has_words(&text, r#"<&> $_%\ " ( ) #500 %% \N&amp; {~^} -- nagaram slovo"#);
    assert_eq!(text.matches('\u{c}').count(), 2, "pages");
}

#[test]
#[ignore = "needs pdflatex with TikZ"]
fn latex_sets_every_mark_on_a_latin_letter() {
    let marks: String = ('\u{300}'..='\u{313}').chain('\u{323}'..='\u{332}').collect();
    let marks = marks.replace(['\u{30E}', '\u{312}', '\u{32A}', '\u{32B}'], "");
    let stacked: String = marks.chars().flat_map(|mark| ['i', mark, 'ə', mark]).collect();
    let sentence = format!("Uluṟu kr\u{325}ta người și ṝɔħɨ {stacked}");
    let project = Project::new().file("g.gidlp", format!("start(s)\ns -> \"{sentence}\""));
    let latex = project.run(&["parse", "g.gidlp", &sentence, "--format", "latex"]).expect(0).stdout;
    assert!(!latex.contains("[U+"), "{latex}");
    project.write("t.tex", latex);
    let mut pdflatex = Command::new("pdflatex");
    let run = pdflatex.args(["-halt-on-error", "t.tex"]).current_dir(project.path("")).output();
    assert!(run.unwrap().status.success());
}

#[test]
#[ignore = "needs Python's treetools"]
fn export_keeps_awkward_words() {
    let script = r#"python3 -c "
from treetools import treeinput, trees
for tree in treeinput.export('t.export', 'utf-8'):
    print(*(word.data['word'] for word in trees.terminals(tree)))""#;
    let escaped = AWKWARD_WORDS.replace('#', "\\#").replace("%%", "\\%\\%");
    assert_eq!(through("export", "t.export", script), format!("{escaped}\n<&> (\n"));
}
