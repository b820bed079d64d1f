//! The jobs that are about a grammar's text.

use gidlp::{Code, Source, Workspace};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::File;
use crate::parsing::Project;
use crate::places::{Refusal, byte_offset, diagnostics, place, units};

/// The start, the end and the kind of each token.
pub fn highlight(File { name, text }: &File) -> Value {
    let (mut bytes, mut offset) = (0, 0);
    let mut advance = |to: usize| {
        offset += units(&text[bytes..to]);
        bytes = to;
        offset
    };
    let tokens = gidlp::highlight(name, text).into_iter();
    tokens.map(|(at, kind)| json!([advance(at.start), advance(at.end), kind.name()])).collect()
}

pub fn format(file: &File) -> Result<Value, Refusal> {
    Ok(Source::new(&file.name, &file.text).format()?.text().into())
}

/// The text of a file in any encoding that a grammar may have.
pub fn decode(bytes: &[u8]) -> Result<Value, Refusal> {
    Ok(Source::from_reader("", bytes).map_err(Refusal::plain)?.text().into())
}

pub fn import(file: &File, lossy: bool) -> Result<Value, Refusal> {
    let imported = Source::new(&file.name, &file.text).import_nltk(lossy)?;
    Ok(json!({ "text": imported.text(), "warnings": diagnostics(imported.warnings()) }))
}

pub fn explain(code: &str) -> Value {
    code.parse().ok().map(Code::text).into()
}

pub fn check(project: &Project) -> Result<Value, Refusal> {
    Ok(diagnostics(&project.compiler().check(&project.main).map_err(Refusal::plain)?))
}

/// A position in one of some files.
#[derive(Deserialize)]
pub struct Cursor {
    files: Vec<File>,
    file: String,
    offset: usize,
}

/// A workspace, and the files that are open in it.
#[derive(Default)]
pub struct Editor {
    workspace: Workspace,
    open: Vec<File>,
}

impl Editor {
    /// Opens the cursor's files in place of all others, and gives its file and its offset in bytes.
    fn go_to(&mut self, Cursor { files, file, offset }: Cursor) -> (String, usize) {
        for closed in self.open.iter().filter(|old| files.iter().all(|new| new.name != old.name)) {
            self.workspace.close(&closed.name);
        }
        for changed in files.iter().filter(|new| !self.open.contains(new)) {
            self.workspace.set_text(&changed.name, &changed.text);
        }
        self.open = files;
        let text = self.open.iter().find(|it| it.name == file).map_or("", |it| &it.text);
        (file, byte_offset(text, offset))
    }

    pub fn hover(&mut self, cursor: Cursor) -> Value {
        let (file, offset) = self.go_to(cursor);
        let hover = self.workspace.hover(file, offset);
        hover
            .map(|it| json!({ "markdown": it.to_markdown(), "place": it.place().map(place) }))
            .into()
    }

    /// All completions replace the same text, so its place is given once.
    pub fn complete(&mut self, cursor: Cursor) -> Value {
        let (file, offset) = self.go_to(cursor);
        let all = self.workspace.completions(file, offset);
        let options = all.iter().map(|it| {
            let kind = format!("{:?}", it.kind()).to_lowercase();
            json!({ "label": it.label(), "kind": kind, "text": it.text() })
        });
        let options = Value::from_iter(options);
        all.first().map(|first| json!({ "place": place(first.place()), "options": options })).into()
    }

    /// The first definition of what stands at the cursor.
    pub fn define(&mut self, cursor: Cursor) -> Value {
        let (file, offset) = self.go_to(cursor);
        self.workspace.definitions(file, offset).first().map(place).into()
    }
}
