//! Checks, parses, explains, draws and snapshot-tests a grammar, with the library alone.
//!
//! `cargo run --example tour --no-default-features`

use std::error::Error;
use std::fs;

use gidlp::{Compiler, Format, Grammar, Levels, OutputOptions, Sentence, Tester};

const GRAMMAR: &str = r#"start(vp) : [v < _]
vp -> verb, np
verb -> v, prt
[np] -> det, n; 1 << 2
v -> "wake"
prt -> "up"
det -> "your"
n -> "friend"
"#;

const SUITE: &str = "wake your friend up\n* up wake your friend\n";

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("wake.gidlp");

    println!("A check finds a slip.\n");
    for diagnostic in Compiler::new().check_source("draft", &GRAMMAR.replace("v, prt", "v, prtt")) {
        print!("{}", diagnostic.to_human(false));
    }

    fs::write(&path, GRAMMAR)?;
    let grammar = Grammar::from_file(&path)?;
    let mut parser = grammar.parser();
    let forest = parser.parse_sentence(&Sentence::new("Wake your friend up!"))?;
    println!("A sentence has {} parse.\n", forest.count());
    for tree in forest.try_trees() {
        println!("{}", tree?.render(Format::Tree, &OutputOptions::new())?);
    }

    println!("Another has none.\n");
    let why = parser.parse("up wake your friend")?.why().ok_or("it should be rejected")?;
    why.diagnostics().iter().for_each(|reason| print!("{}", reason.to_human(false)));

    fs::write(path.with_extension("test"), SUITE)?;
    let strict = Levels::new().deny("warnings");
    let tester = Tester::new().snapshots(folder.path().join("snapshots")).levels(strict);
    tester.clone().update(true).run(&[&path], |_| {})?;
    assert!(tester.run(&[&path], |_| {})?.has_passed());

    println!("The snapshot catches a change that the suite misses.\n");
    fs::write(&path, GRAMMAR.replace("det, n; 1 << 2", "det, n"))?;
    let report = tester.run(&[&path], |_| {})?;
    assert!(!report.has_passed());
    for test in report.suites()[0].tests() {
        print!("{}: {:?}\n{}", test.name(), test.verdict(), test.details());
    }
    Ok(())
}

#[test]
fn it_runs() -> Result<(), Box<dyn Error>> {
    main()
}
