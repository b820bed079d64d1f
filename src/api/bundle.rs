//! A grammar as bytes, with all that it includes, for another process or machine.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::source::SourceFile;
use crate::compile::lints;
use crate::compile::lower::{self, Loader, Lowered, Overrides};
use crate::{CompileError, Compiler, Diagnostic, Grammar};

/// What is needed, besides a grammar's texts, to compile it again. Users store this, so a field may
/// be added only with a default, and none may be renamed.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Recipe {
    /// Which file each path led to. It is empty if the grammar was compiled from a string.
    identities: BTreeMap<String, String>,
    /// The start category that overrides the grammar's: its name in messages, and its text.
    pub start: Option<(String, String)>,
    max_gaps: Option<u32>,
}

impl Recipe {
    pub fn new(overrides: &Overrides, identities: BTreeMap<String, String>) -> Self {
        let start = overrides.start.as_ref().map(|it| (it.name.clone(), it.text.clone()));
        Self { identities, start, max_gaps: overrides.max_gaps }
    }
}

/// A loader that notes which file each path leads to. Through links, several paths may lead to one
/// file.
pub(super) struct RecordingLoader<'l> {
    pub loader: &'l dyn Loader,
    pub identities: RefCell<BTreeMap<String, String>>,
}

impl Loader for RecordingLoader<'_> {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        self.loader.read(path, most)
    }

    fn is_special(&self, path: &Path) -> bool {
        self.loader.is_special(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let identity = self.loader.identity(path);
        let [from, to] = [path, &identity].map(key);
        self.identities.borrow_mut().insert(from, to);
        identity
    }
}

/// A path with `/` as its separator, so that a bundle from Windows opens elsewhere.
fn key(path: &Path) -> String {
    path.to_string_lossy().replace('\\', "/")
}

#[derive(Serialize, Deserialize)]
struct Bundle {
    /// The path and the text of each file. The first includes the others.
    files: Vec<(String, String)>,
    recipe: Recipe,
}

/// The files of a bundle, by their identities.
struct BundleLoader<'b> {
    identities: &'b BTreeMap<String, String>,
    texts: BTreeMap<&'b String, &'b String>,
}

impl Loader for BundleLoader<'_> {
    fn read(&self, path: &Path, _: usize) -> io::Result<Vec<u8>> {
        let text = self.identities.get(&key(path)).and_then(|identity| self.texts.get(identity));
        // The byte-order mark tells the decoder that this is UTF-8.
        Ok(format!("\u{FEFF}{}", text.ok_or(io::ErrorKind::NotFound)?).into_bytes())
    }

    fn is_special(&self, _: &Path) -> bool {
        false
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.identities.get(&key(path)).map_or(path, Path::new).to_owned()
    }
}

/// See [`Grammar::to_bytes`].
pub(super) fn to_bytes(grammar: &Grammar) -> Vec<u8> {
    serde_json::to_vec(&Bundle::of(grammar)).expect("every key is a string")
}

/// See [`Grammar::from_bytes`].
pub(super) fn from_bytes(bytes: &[u8]) -> Result<Grammar, CompileError> {
    let read = || {
        let bundle: Bundle = serde_json::from_slice(bytes)?;
        Ok((bundle.lower()?, bundle.recipe))
    };
    let unreadable = |error| CompileError::unreadable(Path::new("the bytes of a grammar"), error);
    let (lowered, recipe) = read().map_err(unreadable)?;
    Compiler::grammar(lowered, recipe)
}

/// Lowers the texts of `grammar` again, since it does not keep what the lints need.
pub(super) fn warnings(grammar: &Grammar) -> Vec<Diagnostic> {
    let lowered = Bundle::of(grammar).lower().expect("its own texts can be read");
    Diagnostic::all(lints::findings(&lowered), &lowered.sources)
}

impl Bundle {
    fn of(grammar: &Grammar) -> Self {
        let files =
            grammar.sources().files.iter().map(|file| (file.name.clone(), file.text.clone()));
        let mut bundle = Bundle { files: files.collect(), recipe: Recipe::clone(&grammar.recipe) };
        bundle.files.truncate(bundle.files.len() - usize::from(bundle.recipe.start.is_some()));
        bundle
    }

    fn lower(&self) -> io::Result<Lowered> {
        let Recipe { identities, start, max_gaps } = &self.recipe;
        let (name, text) = self.files.first().ok_or(io::ErrorKind::InvalidData)?;
        let start = start.as_ref().map(|(name, category)| SourceFile::new(name, category));
        let overrides = Overrides { start, max_gaps: *max_gaps };
        if identities.is_empty() {
            return Ok(lower::lower_text_with(name, text, &overrides));
        }
        let identity = |path: &String| identities.get(&key(Path::new(path)));
        let texts = self.files.iter().filter_map(|(path, text)| Some((identity(path)?, text)));
        lower::lower(
            Path::new(name),
            &BundleLoader { identities, texts: texts.collect() },
            &overrides,
        )
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_grammar_outlives_its_files_however_they_were_reached() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let main = "start(s)\ninclude \"words.gidlp\"\ninclude \"link.gidlp\"\ns -> n, n";
        fs::write(path("main.gidlp"), main).unwrap();
        fs::write(path("words.gidlp"), b"n -> \"B\xE4r\"").unwrap();
        std::os::unix::fs::symlink(path("words.gidlp"), path("link.gidlp")).unwrap();
        let grammar = Compiler::new().start("n").max_gaps(0).compile(path("main.gidlp")).unwrap();
        drop(folder);
        let copy = Grammar::from_bytes(&grammar.to_bytes()).unwrap();
        assert_eq!(copy.compiled_text(), grammar.compiled_text());
        assert_eq!(copy.to_bytes(), grammar.to_bytes());
        assert_eq!(copy.parse("Bär").unwrap().count().to_u64(), Some(1));
        assert!(Grammar::from_bytes(b"{").is_err());
    }
}
