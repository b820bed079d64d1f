//! A program that uses all of the first release's API. It must go on building and running as it is.

#![allow(deprecated, reason = "what is deprecated must keep working")]

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use gidlp::*;

const SOURCE: &str = r#"
start(vp) : [v < _]
vp -> verb, np[case: acc]
verb -> v, prt
v -> "wake"
prt -> "up"
np[case: acc] -> "Kim"
"#;

fn shared<T: Send + Sync + Unpin + Debug>() {}
fn unwinds<T: UnwindSafe + RefUnwindSafe>() {}
fn cloned<T: Clone>() {}
fn copied<T: Copy>() {}
fn key<T: Clone + Eq + Hash>() {}
fn shown<T: Display>() {}
fn reported<T: Error + miette::Diagnostic + Send + Sync + 'static>() {}

const _: &[fn()] = &[
    shared::<(Grammar, Parser<'_>, Forest<'_>, Tree, Node<'_>, Count, Strategy, Severity)>,
    shared::<(Diagnostic, CompileError, ParseError)>,
    unwinds::<(Grammar, Parser<'_>, Forest<'_>, Tree, Node<'_>, Count, Strategy, Severity)>,
    unwinds::<(Diagnostic, ParseError)>,
    cloned::<(Grammar, Tree, Diagnostic)>,
    copied::<(Node<'_>, Strategy, Severity)>,
    key::<(Count, Strategy, Severity)>,
    shown::<Tree>,
    shown::<Count>,
    shown::<Severity>,
    reported::<Diagnostic>,
    reported::<CompileError>,
    reported::<ParseError>,
];

struct Session<'g> {
    parser: Parser<'g>,
    last: Option<Forest<'g>>,
}

fn shorten<'long: 'short, 'short>(
    all: (Forest<'long>, Node<'long>),
) -> (Forest<'short>, Node<'short>) {
    all
}

fn sent<T: Send + Sync>(value: T) -> T {
    value
}

#[test]
fn parsing() -> Result<(), Box<dyn Error>> {
    let from_source: fn(&str, &str) -> Result<Grammar, CompileError> = Grammar::from_source;
    let new_parser: for<'g> fn(&'g Grammar) -> Parser<'g> = Grammar::parser;
    let grammar = from_source("particles", SOURCE)?;
    let compiled: String = grammar.compiled_text();
    assert_eq!(from_source("compiled", &compiled)?.compiled_text(), compiled);

    for strategy in [Strategy::default(), Strategy::Earley, Strategy::HeadCorner] {
        let parser = new_parser(&grammar).strategy(strategy).max_edges(1_000_u64);
        let mut session = Session { parser: parser.timeout(Duration::from_secs(600)), last: None };
        session.last = Some(session.parser.parse(" wake\tKim up ")?);
        let forest = session.last.take().unwrap();
        let count: &Count = forest.count();
        assert_eq!((count.to_u64(), count.is_zero(), count.is_infinite()), (Some(1), false, false));

        let tree: Tree = sent(forest.trees()).next().unwrap();
        assert_eq!(tree.to_string(), "(vp (verb (v 0=wake) (prt 2=up)) (np 1=Kim))");
        assert_eq!(tree.domains().to_string(), "(vp (v 0=wake) (np 1=Kim) (prt 2=up))");
        let (_, root) = shorten((forest, tree.root()));
        let children: Vec<Node<'_>> = sent(root.children()).collect();
        let words: Vec<(usize, &str)> = sent(children[0].words()).collect();
        assert_eq!((children[0].name(), words), ("verb", vec![(0, "wake"), (2, "up")]));
        assert_eq!(children[1].category(), String::from("np[case: acc]"));
    }

    let forest = grammar.parse("Wake Kim up! Wake")?;
    let unknown: &[String] = forest.unknown_words();
    assert_eq!(unknown, ["Wake", "up!", "Wake"]);
    assert_eq!((forest.count().to_string(), forest.trees().count()), ("0".to_owned(), 0));
    assert!(grammar.parse("wake K\u{ad}im up")?.count().is_zero());

    let error: ParseError = grammar.parser().max_edges(1).parse("wake Kim up").unwrap_err();
    let diagnostic: &Diagnostic = error.diagnostic();
    assert_eq!((diagnostic.code(), diagnostic.severity()), ("limit", Severity::Error));
    Ok(())
}

#[test]
fn mistakes() -> Result<(), Box<dyn Error>> {
    use miette::Diagnostic as _;

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("dogs.gidlp");
    let error: CompileError = Grammar::from_file(&path).unwrap_err();
    assert!(error.diagnostics().is_empty() && error.source().unwrap().is::<io::Error>());
    assert_eq!(check(&path).unwrap_err().kind(), io::ErrorKind::NotFound);

    std::fs::write(&path, "start(s)\ns -> nuon\nnoun -> \"dog\"\n")?;
    Grammar::from_file(&path)?;
    let found: io::Result<Vec<Diagnostic>> = check(path.as_path());
    let [first] = &found?[..] else { panic!("there is one warning") };
    let place: (&str, usize, usize) = (first.file(), first.line(), first.column());
    assert_eq!(place, (path.to_str().unwrap(), 2, 6));
    assert_eq!((first.code(), first.severity()), ("undefined-category", Severity::Warning));
    assert!(first.message().contains("nuon") && first.help().all(|help: &str| !help.is_empty()));
    assert_eq!(first.labels().unwrap().next().unwrap().offset(), 14);
    assert!(first.source_code().is_some() && first.related().is_none());
    assert_eq!(Severity::Note.to_string(), "note");

    let error = Grammar::from_source("toy", "start(s)\ns -> np vp").unwrap_err();
    assert_eq!(error.code().unwrap().to_string(), "missing-comma");
    assert!(error.labels().is_some() && error.source_code().is_some());
    Ok(())
}

#[cfg(feature = "cli")]
#[test]
fn a_strategy_is_a_value_of_clap() {
    use clap::ValueEnum;
    assert_eq!(Strategy::from_str("head-corner", false), Ok(Strategy::HeadCorner));
}
