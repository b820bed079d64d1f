//! `report`.

use gidlp::{Grammar, Reporter};
use serde_json::{Value, json};

use crate::support::Project;

const GRAMMAR: &str = "start(s)\ns -> n[num: ?n], v[num: ?n]; 1 < 2\n\
    n[num: sg] -> 'canis'\nn[num: pl] -> 'canes'\nv[num: sg] -> 'latrat'\nv[num: pl] -> 'latrant'\n\
    v[num: sg, +old] -> 'latrat'\nadv -> 'non'";

const CORPUS: &str = "Canis latrat.\nCanes latrant.\nLatrat canis.\n\nLatrant canes.\n\
    Canis latrant.\nLupus latrat.\nUlulat lupus.\nCanis non latrat.\n";

fn project() -> Project {
    Project::new().file("g.gidlp", GRAMMAR).file("corpus.txt", CORPUS)
}

#[test]
fn each_sentence_is_counted_once_and_rejections_are_grouped() {
    let run = project().run(&["report", "g.gidlp", "corpus.txt", "--format", "json"]).expect(0);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    let totals = ["sentences", "parsed", "with_unknown_words", "rejected", "explained", "stopped"];
    assert_eq!(totals.map(|name| report[name].as_u64().unwrap()), [8, 2, 2, 4, 4, 0]);
    assert_eq!(
        report["unknown_words"][0],
        json!({"word": "lupus", "count": 2, "alone": 1, "line": 7})
    );
    let causes = report["causes"].as_array().unwrap().iter();
    assert_eq!(
        Value::from_iter(causes.map(|it| json!([it["message"], it["lines"], it["place"]]))),
        json!([
            ["`1 < 2` is broken", [3, 5], "g.gidlp:2:30"],
            ["values clash in `num`", [6], null],
            ["no rule takes \"non\"", [9], null]
        ])
    );
    assert_eq!(report["most_ambiguous"][0]["count"], "2");
}

#[test]
fn only_a_corpus_that_was_read_whole_and_parses_well_enough_passes() {
    let project = project().file("empty.txt", "\n").file("tagged.txt", "canis/n latrat/v\ncanis\n");
    let gate = |corpus, least, more: &[&str]| {
        project.run(&[&["report", "g.gidlp", corpus, "--min-coverage", least], more].concat())
    };
    gate("corpus.txt", "25", &[]).expect(0);
    assert!(gate("corpus.txt", "25.1", &[]).expect(1).stderr.contains("2 of 8"));
    assert!(
        gate("corpus.txt", "1", &["--max-edges", "1"])
            .expect(1)
            .stdout
            .contains("Stopped at a limit")
    );
    assert!(gate("empty.txt", "0", &[]).expect(2).stderr.contains("no sentences"));
    assert!(
        gate("tagged.txt", "0", &["--input-format", "tagged"]).expect(2).stderr.contains("line 2")
    );
    gate("corpus.txt", "101", &[]).expect(2);
}

#[test]
fn a_long_corpus_has_a_sample_explained_that_no_number_of_threads_changes() {
    let grammar = Grammar::from_source("g", GRAMMAR).unwrap();
    let corpus = || ["latrat canis", "canis latrant"].into_iter().cycle().take(600);
    let [one, three] =
        [1, 3].map(|n| Reporter::new().threads(n).report(grammar.parser(), corpus()));
    assert_eq!(one.to_json(), three.to_json());
    assert!((20..600).contains(&one.explained()) && one.to_string().contains("sample"), "{one}");
    assert!(one.causes().iter().all(|cause| cause.lines().iter().any(|&line| line > 400)));
    assert!(one.causes().iter().all(|it| it.words().contains(&("canis".into(), it.count()))));
    assert_eq!(Reporter::new().explain(7).report(grammar.parser(), corpus()).explained(), 7);
}
