//! Reading a file and, once each, all that it includes.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use gidlp_syntax::ast::StatementKind;
use gidlp_syntax::{MAX_BYTES, Span};
use rustc_hash::FxHashMap;

use super::loader::tidy;
use super::tables::TableStatement;
use super::{Draft, Loader};
use crate::base::diagnostic::{DiagnosticCode, Finding};
use crate::base::source::{FileId, Location, SourceFile, Sources};
use crate::compile::analysis::Components;
use crate::grammar::model::Model;

/// At most this many steps of a circle of includes are marked, so that the message stays on one
/// screen.
const MARKED: usize = 8;
/// Room is reserved for at most this many rules, and as many entries, before a file is read. The
/// estimate comes from the size of the text, and must not let a large file of comments take much
/// memory.
const MOST_RESERVED: usize = 1 << 19;

pub(super) fn open_first(
    path: &Path,
    loader: &dyn Loader,
    draft: &mut Draft,
) -> io::Result<SourceFile> {
    match open(path, FileId(0), MAX_BYTES, loader, draft) {
        Err(error) if error.kind() == ErrorKind::FileTooLarge => {
            draft.leftovers.file_missing = true;
            draft.report(too_large(Location::default(), "this file was not read"));
            Ok(SourceFile { path: path.to_owned(), ..SourceFile::new(path.to_string_lossy(), "") })
        }
        opened => opened,
    }
}

fn open(
    path: &Path,
    id: FileId,
    room: usize,
    loader: &dyn Loader,
    draft: &mut Draft,
) -> io::Result<SourceFile> {
    let decoded = gidlp_syntax::decode(loader.read(path, room)?)
        .map_err(|error| io::Error::new(ErrorKind::InvalidData, error))?;
    if let Some(start) = decoded.legacy_at {
        let letter = decoded.text[start..].chars().next().unwrap_or_default();
        let at = Location { file: id, span: Span::new(start, start + letter.len_utf8()) };
        let message = "this file is not Unicode, and was read as Windows-1252";
        draft.report(
            Finding::new(DiagnosticCode::LegacyEncoding, message, at, format!("read as `{letter}`"))
                .help("save the file as UTF-8; if this letter is wrong, first reopen the file in its real encoding"),
        );
    }
    let file = SourceFile::new(path.to_string_lossy(), decoded.text);
    Ok(SourceFile { path: path.to_owned(), encoding: decoded.encoding, ..file })
}

fn too_large(at: Location, label: &str) -> Finding {
    let message = format!("the grammar is larger than the limit of {} MiB", MAX_BYTES >> 20);
    Finding::new(DiagnosticCode::Limit, message, at, label)
        .help("the limit is on a file together with all that it includes")
}

/// The files so far, and which includes which.
struct Includes<'l> {
    loader: &'l dyn Loader,
    sources: Sources,
    ids: FxHashMap<PathBuf, FileId>,
    /// The bytes that further files may have.
    room: usize,
    edges: Vec<(u32, u32)>,
    /// The path in the statement of each edge.
    places: Vec<Location>,
}

pub(super) fn read_all(first: SourceFile, loader: &dyn Loader, draft: &mut Draft) -> Sources {
    let mut includes = Includes {
        loader,
        ids: FxHashMap::from_iter([(loader.identity(&first.path), FileId(0))]),
        room: MAX_BYTES.saturating_sub(first.text.len()),
        sources: Sources { files: vec![first] },
        edges: Vec::new(),
        places: Vec::new(),
    };
    let mut next = 0;
    while let Some(file) = includes.sources.files.get(next) {
        draft.file = FileId(next as u32);
        make_room(&file.text, &mut draft.model);
        let mut wanted = Vec::new();
        for statement in gidlp_syntax::read(&file.text) {
            if let StatementKind::Include(path) = &statement.kind {
                wanted.push((path.text.to_string(), draft.at(path.span)));
            }
            draft.statement(statement, &file.text);
        }
        wanted.into_iter().for_each(|(path, at)| includes.include(&path, at, draft));
        next += 1;
    }
    includes.report_circles(draft);
    std::mem::take(&mut draft.tables).iter().for_each(|table| includes.table(table, draft));
    includes.sources
}

/// Reserves about as many rules and entries as `text` has, since growing would copy them.
fn make_room(text: &str, model: &mut Model) {
    let (mut arrows, mut words, bytes) = (0, 0, text.as_bytes());
    let shifted = |by| bytes.get(by..).unwrap_or_default().chunks(128);
    for ((first, second), fourth) in shifted(0).zip(shifted(1)).zip(shifted(3)) {
        let (mut own_arrows, mut own_words) = (0_u8, 0_u8);
        for ((&first, &second), &fourth) in first.iter().zip(second).zip(fourth) {
            own_arrows += u8::from(second == b'>');
            own_words += u8::from((first == b'-') & (second == b'>') & (fourth == b'"'));
        }
        (arrows, words) = (arrows + usize::from(own_arrows), words + usize::from(own_words));
    }
    model.rules.reserve((arrows - words + arrows / 32).min(MOST_RESERVED));
    model.entries.reserve((words + arrows / 32).min(MOST_RESERVED));
}

impl Includes<'_> {
    /// The path and the identity of the file that is named at `at`.
    fn resolve(&self, written: &str, at: Location) -> (PathBuf, PathBuf) {
        let joined = self.sources.file(at.file).path.with_file_name(written);
        let identity = self.loader.identity(&joined);
        let short = tidy(&joined);
        (if self.loader.identity(&short) == identity { short } else { joined }, identity)
    }

    /// Each `table` statement gets a copy of its file, so that an `@allow` can cover just its rows.
    fn table(&mut self, table: &TableStatement, draft: &mut Draft) {
        let (path, _) = self.resolve(&table.path, table.path_at);
        match self.add(&path, draft) {
            Ok(id) => table.lower(id, &self.sources.file(id).text, draft),
            Err(error) => {
                draft.leftovers.file_missing = true;
                draft.report(match error.kind() {
                    ErrorKind::FileTooLarge => {
                        too_large(table.path_at, "this table takes it there")
                    }
                    _ => table.unreadable(&path, &error),
                });
            }
        }
    }

    fn include(&mut self, written: &str, at: Location, draft: &mut Draft) {
        let (path, identity) = self.resolve(written, at);
        let id = match self.ids.get(&identity) {
            Some(&id) => id,
            None => match self.add(&path, draft) {
                Ok(id) => *self.ids.entry(identity).or_insert(id),
                Err(error) => {
                    draft.leftovers.file_missing = true;
                    return draft.report(unreadable(written, &path, &error, at));
                }
            },
        };
        self.edges.push((at.file.0, id.0));
        self.places.push(at);
    }

    fn add(&mut self, path: &Path, draft: &mut Draft) -> io::Result<FileId> {
        if self.loader.is_special(path) {
            return Err(io::Error::other("it is a pipe or a device, not a file"));
        }
        let id = FileId(self.sources.files.len() as u32);
        let file = open(path, id, self.room, self.loader, draft)?;
        self.room = self.room.saturating_sub(file.text.len());
        self.sources.files.push(file);
        Ok(id)
    }

    fn report_circles(&self, draft: &mut Draft) {
        for circle in Components::new(self.sources.files.len(), &self.edges).cycles() {
            let Some((&last, earlier)) = circle.split_last() else { continue };
            let included = |edge: usize| &self.sources.file(FileId(self.edges[edge].1)).name;
            let name = included(last);
            let (message, label) = match earlier {
                [] => (format!("`{name}` includes itself"), "this is the file that it stands in"),
                _ => (
                    format!("`{name}` includes itself through other files"),
                    "this closes the circle",
                ),
            };
            let mut finding =
                Finding::new(DiagnosticCode::BadInclude, message, self.places[last], label);
            for &edge in earlier.iter().take(MARKED) {
                finding =
                    finding.label(self.places[edge], format!("`{}` comes in here", included(edge)));
            }
            draft.report(finding.help(
                "remove this `include`: the statements of all files make one grammar, \
                 so a file need not include what it uses",
            ));
        }
    }
}

fn unreadable(written: &str, path: &Path, error: &io::Error, at: Location) -> Finding {
    let message = format!("cannot include `{written}`");
    let bad = |label: &str| Finding::new(DiagnosticCode::BadInclude, &message, at, label);
    match error.kind() {
        ErrorKind::FileTooLarge => too_large(at, "this file takes it past the limit"),
        _ if written.is_empty() => bad("the name of a file belongs between the quotes"),
        ErrorKind::NotFound => bad(&format!("there is no file `{}`", path.display()))
            .help("the path starts from the folder of the file that has the `include`"),
        ErrorKind::IsADirectory => bad("this is a folder").help("include its files one by one"),
        _ => bad(error.to_string().split(" (os error").next().unwrap_or_default()),
    }
}
