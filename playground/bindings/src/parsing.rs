//! The jobs that need a compiled grammar.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use gidlp::{
    Compiler, Document, Ending, Forest, Format, Grammar, OutputOptions, Parser, Sentence, Suite,
    Tester, Tree, Trees, format_weight,
};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::File;
use crate::places::{Refusal, diagnostic, diagnostics, place};

/// Samples are only a hint, so no more than a moment goes into each.
const SAMPLE_EDGES: u64 = 100_000;

/// The files of a grammar, and the name of the one that includes the others.
#[derive(Deserialize, PartialEq)]
pub struct Project {
    files: Vec<File>,
    pub main: String,
}

impl Project {
    pub fn compiler(&self) -> Compiler {
        Compiler::new().in_memory(self.files.iter().map(|file| (&file.name, &*file.text)))
    }
}

/// Which parse is to be drawn, from 0, and how.
#[derive(Deserialize)]
pub struct Drawing {
    index: usize,
    domains: bool,
    features: bool,
    meanings: bool,
    pieces: bool,
}

impl Drawing {
    fn options(&self) -> OutputOptions {
        let options = OutputOptions::new().domains(self.domains);
        let options = options.meanings(self.meanings).pieces(self.pieces);
        if self.features { options } else { options.show([""; 0]) }
    }
}

/// The last project, and what came of compiling it.
#[derive(Default)]
pub struct Parses(Option<(Project, Result<Compiled, Refusal>)>);

impl Parses {
    pub fn of(&mut self, project: Project) -> Result<&mut Compiled, Refusal> {
        self.0.take_if(|(last, _)| *last != project);
        let (_, compiled) = self.0.get_or_insert_with(|| {
            let grammar = project.compiler().compile(&project.main);
            (project, grammar.map(Compiled::new).map_err(Refusal::from))
        });
        compiled.as_mut().map_err(|refusal| refusal.clone())
    }
}

/// A grammar, and the last sentence that it parsed.
pub struct Compiled {
    grammar: Grammar,
    parser: Parser<'static>,
    last: Option<Parsed>,
}

struct Parsed {
    sentence: String,
    forest: Forest<'static>,
    unpacked: Vec<Tree>,
    rest: Trees,
}

impl Parsed {
    fn tree(&mut self, index: usize) -> Result<Option<&Tree>, Refusal> {
        while self.unpacked.len() <= index
            && let Some(tree) = self.rest.next()
        {
            self.unpacked.push(tree.map_err(Refusal::plain)?);
        }
        Ok(self.unpacked.get(index))
    }
}

impl Compiled {
    fn new(grammar: Grammar) -> Self {
        Self { parser: grammar.parser().into_owned(), grammar, last: None }
    }

    fn parsed(&mut self, sentence: &str) -> Result<&mut Parsed, Refusal> {
        let parsed = match self.last.take().filter(|last| last.sentence == sentence) {
            Some(last) => last,
            None => {
                let forest = self.parser.parse_sentence(&Sentence::new(sentence));
                let forest = forest.map_err(|error| Refusal::from(error.diagnostic()))?;
                let rest = forest.try_trees();
                Parsed { sentence: sentence.to_owned(), forest, unpacked: Vec::new(), rest }
            }
        };
        Ok(self.last.insert(parsed))
    }

    pub fn parse(&mut self, sentence: &str) -> Result<Value, Refusal> {
        let forest = &self.parsed(sentence)?.forest;
        Ok(json!({
            "count": forest.count().to_string(),
            "words": Value::from_iter(forest.words().iter()),
            "changes": Value::from_iter(forest.words().changes()),
        }))
    }

    pub fn why(&mut self, sentence: &str) -> Result<Value, Refusal> {
        let why = self.parsed(sentence)?.forest.why();
        Ok(why
            .map(|it| json!({ "words": it.words(), "reasons": diagnostics(it.diagnostics()) }))
            .into())
    }

    /// A parse as a picture and as JSON, or null if there are not so many.
    pub fn draw(&mut self, sentence: &str, drawing: &Drawing) -> Result<Value, Refusal> {
        let has_weights = self.grammar.has_weights();
        let parsed = self.parsed(sentence)?;
        let has_next = !matches!(parsed.tree(drawing.index + 1), Ok(None));
        let Some(tree) = parsed.tree(drawing.index)? else { return Ok(Value::Null) };
        let options = drawing.options().node_ids(true);
        let render = |format| tree.render(format, &options).map_err(Refusal::plain);
        let broken = tree.broken_preferences().map(|it| {
            json!({ "message": it.to_string(), "factor": it.factor(), "place": place(&it.place()) })
        });
        Ok(json!({
            "svg": render(Format::Svg)?,
            "json": render(Format::Json)?,
            "weight": has_weights.then(|| format_weight(tree.log_weight())),
            "broken": Value::from_iter(broken),
            "noMeaning": tree.meaning().err().map(|error| diagnostic(error.diagnostic())),
            "hasNext": has_next,
        }))
    }

    pub fn save(
        &mut self,
        sentence: &str,
        drawing: &Drawing,
        format: &str,
    ) -> Result<Value, Refusal> {
        let format = match format {
            "svg" => Format::Svg,
            "latex" => Format::Latex,
            "gb4e" => Format::Gb4e,
            other => return Err(Refusal::plain(format!("there is no format `{other}`"))),
        };
        let tree = self.parsed(sentence)?.tree(drawing.index)?;
        let tree = tree.ok_or_else(|| Refusal::plain("there is no such parse"))?;
        let mut document = Document::new(format, &drawing.options());
        let mut text = document.begin().to_owned();
        text += &document.add(tree, 1).map_err(Refusal::plain)?;
        text += &document.end();
        Ok(json!({ "text": text, "note": document.note() }))
    }

    pub fn orders(&mut self, sentence: &str, most: usize) -> Result<Value, Refusal> {
        let (words, mut orders) = (self.parser.read(&Sentence::new(sentence)), Vec::new());
        let ending = self.grammar.generator().weighted_orders(&words, |order, log_weight| {
            if orders.len() == most {
                return ControlFlow::Break(());
            }
            let weight = self.grammar.has_weights().then(|| format_weight(log_weight));
            orders.push(json!({ "sentence": order.join(" "), "weight": weight }));
            ControlFlow::Continue(())
        });
        Ok(json!({
            "orders": orders,
            "isComplete": matches!(ending, Ok(Ending::Exhausted)),
            "limit": ending.err().as_ref().map(diagnostic),
            "unknown": Value::from_iter(words.complaints()),
        }))
    }

    /// Some sentences that parse: those of the suite, or else the grammar's shortest.
    pub fn samples(&self, suite: Option<File>, most: usize) -> Value {
        let suite = suite.map(|it| Suite::from_source(&it.name, &it.text).sentences(&self.grammar));
        let mut parser = self.grammar.parser().max_edges(SAMPLE_EDGES).count_only(true);
        let parses =
            |it: &Sentence| parser.parse_sentence(it).is_ok_and(|it| !it.count().is_zero());
        let accepted = suite.into_iter().flatten().filter(parses).take(most);
        let mut samples: Vec<_> = accepted.map(|it| it.text().to_owned()).collect();
        if samples.is_empty() {
            // At a limit, those that were found so far will do.
            _ = self.grammar.generator().max_edges(SAMPLE_EDGES).sentences(|words| {
                samples.extend((!words.is_empty()).then(|| words.join(" ")));
                if samples.len() < most {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
        }
        samples.into()
    }

    pub fn test(&self, suite: &File) -> Value {
        let suite = Suite::from_source(&suite.name, &suite.text);
        let sentences = suite.sentences(&self.grammar);
        let by_line: BTreeMap<_, _> =
            sentences.iter().rev().map(|it| (it.line(), it.text())).collect();
        let report = Tester::new().threads(1).run_suite(&self.grammar, &suite);
        let tests = report.tests().iter().map(|test| {
            json!({
                "name": test.name(),
                "line": test.line(),
                "sentence": by_line.get(&test.line()),
                "failure": test.diagnostic().map(diagnostic),
                "reasons": diagnostics(test.reasons()),
                "details": test.details(),
            })
        });
        json!({ "tests": Value::from_iter(tests), "warnings": diagnostics(report.diagnostics()) })
    }

    pub fn compiled(&self) -> Value {
        self.grammar.compiled_text().into()
    }
}
