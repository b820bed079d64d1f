//! gidlp for the playground's workers: a job comes in as JSON, and its answer goes out as JSON.
//!
//! A job has all that it needs, so a worker may be replaced at any time. What a [`Session`] keeps
//! only saves work. `src/engine/jobs.ts` has the same jobs and answers as TypeScript types.

mod editing;
mod parsing;
mod places;

use serde::Deserialize;
use serde_json::Value;
use wasm_bindgen::prelude::*;

use editing::{Cursor, Editor};
use parsing::{Drawing, Parses, Project};

#[derive(Clone, Deserialize, PartialEq)]
struct File {
    name: String,
    text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Job {
    Highlight(File),
    Format(File),
    Decode { bytes: Vec<u8> },
    Import { file: File, lossy: bool },
    Explain { code: String },
    Check(Project),
    Hover(Cursor),
    Complete(Cursor),
    Define(Cursor),
    Parse { project: Project, sentence: String },
    Why { project: Project, sentence: String },
    Draw { project: Project, sentence: String, drawing: Drawing },
    Save { project: Project, sentence: String, drawing: Drawing, format: String },
    Orders { project: Project, sentence: String, most: usize },
    Samples { project: Project, suite: Option<File>, most: usize },
    Suite { project: Project, suite: File },
    Compiled { project: Project },
}

/// The state of one worker.
#[wasm_bindgen]
#[derive(Default)]
pub struct Session {
    editor: Editor,
    parses: Parses,
}

#[wasm_bindgen]
impl Session {
    /// From now on a panic is thrown with its message. The module must not be used after that.
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
        Self::default()
    }

    /// Gives `{"Ok": answer}`, or `{"Err": refusal}` if the user's text allows no answer.
    pub fn run(&mut self, job: &str) -> Result<String, JsError> {
        Ok(serde_json::to_string(&self.answer(serde_json::from_str(job)?))?)
    }
}

impl Session {
    fn answer(&mut self, job: Job) -> Result<Value, places::Refusal> {
        let Self { editor, parses } = self;
        match job {
            Job::Highlight(file) => Ok(editing::highlight(&file)),
            Job::Format(file) => editing::format(&file),
            Job::Decode { bytes } => editing::decode(&bytes),
            Job::Import { file, lossy } => editing::import(&file, lossy),
            Job::Explain { code } => Ok(editing::explain(&code)),
            Job::Check(project) => editing::check(&project),
            Job::Hover(cursor) => Ok(editor.hover(cursor)),
            Job::Complete(cursor) => Ok(editor.complete(cursor)),
            Job::Define(cursor) => Ok(editor.define(cursor)),
            Job::Parse { project, sentence } => parses.of(project)?.parse(&sentence),
            Job::Why { project, sentence } => parses.of(project)?.why(&sentence),
            Job::Draw { project, sentence, drawing } => {
                parses.of(project)?.draw(&sentence, &drawing)
            }
            Job::Save { project, sentence, drawing, format } => {
                parses.of(project)?.save(&sentence, &drawing, &format)
            }
            Job::Orders { project, sentence, most } => parses.of(project)?.orders(&sentence, most),
            Job::Samples { project, suite, most } => Ok(parses.of(project)?.samples(suite, most)),
            Job::Suite { project, suite } => Ok(parses.of(project)?.test(&suite)),
            Job::Compiled { project } => Ok(parses.of(project)?.compiled()),
        }
    }
}
