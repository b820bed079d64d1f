//! Follows a configuration to the files of its grammar, and sorts their definitions by kind.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use gidlp_syntax::MAX_BYTES;
use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Environment, TdlDefinition, TdlName, TdlStatement};
use super::read::{self, lower_case};
use super::{TdlFindings, repp};
use crate::base::source::{FileId, Location, SourceFile, Sources};
use crate::compile::lower::Loader;

/// The settings of ACE that change what parses, and that no `.gidlp` grammar can follow.
const UNSUPPORTED_SETTINGS: [(&str, &str); 5] = [
    ("token-mapping", "token mapping"),
    ("irregular-forms", "a table of irregular forms"),
    ("spanning-only-rules", "a list of rules that must span the sentence"),
    ("fragment-only-rules", "a list of rules for fragments only"),
    ("preprocessor-modules", "a preprocessor with modules"),
];

/// What a definition is, by the environment that it stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum DefinitionKind {
    Type,
    Entry,
    Rule,
    LexicalRule,
    /// An instance without a status, such as a root or a label.
    Other,
}

/// All that a configuration leads to.
#[derive(Debug, Default)]
pub(super) struct TdlGrammar {
    settings: FxHashMap<String, Vec<TdlName>>,
    /// The definitions, in the order in which they are read.
    pub definitions: Vec<(DefinitionKind, TdlDefinition)>,
    pub separators: Vec<String>,
}

impl TdlGrammar {
    /// The values of a setting, as names of the grammar.
    pub fn names(&self, key: &str) -> Vec<TdlName> {
        let values = self.settings.get(key).into_iter().flatten();
        values.map(|value| TdlName { text: lower_case(&value.text), at: value.at }).collect()
    }

    /// The value of a setting that has one name, or `usual` if it is not set.
    pub fn name(&self, key: &str, usual: &str) -> String {
        self.names(key).pop().map_or_else(|| usual.to_owned(), |name| name.text)
    }
}

pub(super) struct FileReader<'a> {
    loader: &'a dyn Loader,
    sources: &'a mut Sources,
    report: &'a mut TdlFindings,
    seen: FxHashSet<PathBuf>,
    grammar: TdlGrammar,
}

impl<'a> FileReader<'a> {
    /// Reads the grammar whose configuration is the first of `sources`. It gives `None` if a file
    /// cannot be read, since all that it defines would otherwise be reported as missing.
    pub fn read(
        loader: &'a dyn Loader,
        sources: &'a mut Sources,
        report: &'a mut TdlFindings,
    ) -> Option<TdlGrammar> {
        let seen = FxHashSet::from_iter([loader.identity(&sources.files[0].path)]);
        let mut this = Self { loader, sources, report, seen, grammar: TdlGrammar::default() };
        this.configuration()?;
        let first = |this: &Self, key: &str| this.grammar.settings.get(key)?.first().cloned();
        if let Some(name) = first(&this, "preprocessor") {
            let file = this.open(&name, &name.text)?;
            this.grammar.separators =
                repp::separators(&this.sources.file(file).text, file, this.report);
        }
        let Some(top) = first(&this, "grammar-top") else { return this.not_a_configuration() };
        this.definitions(&top)?;
        Some(this.grammar)
    }

    fn not_a_configuration<T>(&mut self) -> Option<T> {
        let message = "this is not the configuration of a grammar for ACE".to_owned();
        let label = "it has no `grammar-top`; import the file that is usually `ace/config.tdl`";
        self.report.error(message, Location::default(), label);
        None
    }

    /// Reads the settings. Of two for one key the later holds, as in ACE.
    fn configuration(&mut self) -> Option<()> {
        let text = &self.sources.files[0].text;
        if !text.contains("grammar-top") && (!text.contains("include") || text.contains(":begin")) {
            return self.not_a_configuration();
        }
        let mut pending = self.report.unless_unread(read::settings(text, FileId(0)))?;
        pending.reverse();
        while let Some(read::Setting { key, values }) = pending.pop() {
            if let ("include", [name]) = (&*key.text, &values[..]) {
                let file = self.open(name, &name.text)?;
                let settings = read::settings(&self.sources.file(file).text, file);
                pending.extend(self.report.unless_unread(settings)?.into_iter().rev());
                continue;
            }
            let is_off =
                |value: &TdlName| ["no", "false", "disabled", "off"].contains(&&*value.text);
            let feature = UNSUPPORTED_SETTINGS.iter().find(|it| it.0 == key.text);
            if let Some((_, what)) = feature.filter(|_| !values.iter().all(is_off)) {
                self.report.unsupported(what, key.at);
            }
            self.grammar.settings.insert(key.text, values);
        }
        Some(())
    }

    fn definitions(&mut self, top: &TdlName) -> Option<()> {
        // Each `:begin` that is open, with the role of its definitions unless they are left out.
        let mut open = Vec::<(Option<DefinitionKind>, Location)>::new();
        let mut pending = vec![TdlStatement::Include(top.clone())];
        while let Some(item) = pending.pop() {
            match item {
                TdlStatement::Include(name) => {
                    let has_extension = name.text.ends_with(".tdl");
                    let path = [&*name.text, if has_extension { "" } else { ".tdl" }].concat();
                    let file = self.open(&name, &path)?;
                    let items = read::items(&self.sources.file(file).text, file);
                    pending.extend(self.report.unless_unread(items)?.into_iter().rev());
                }
                TdlStatement::Begin(environment, at) => open.push((self.role(&environment), at)),
                TdlStatement::End(is_type, at) => {
                    if open
                        .pop()
                        .is_none_or(|(role, _)| is_type != (role == Some(DefinitionKind::Type)))
                    {
                        let message = "this `:end` has no `:begin` of its kind".to_owned();
                        self.report.error(message, at, "it closes nothing");
                        return None;
                    }
                }
                TdlStatement::LetterSet(at) => self.report.unsupported("a letter set", at),
                TdlStatement::Definition(definition) => {
                    let role = open.last().map_or(Some(DefinitionKind::Type), |&(role, _)| role);
                    self.grammar.definitions.extend(role.map(|role| (role, definition)));
                }
            }
        }
        let Some((_, at)) = open.pop() else { return Some(()) };
        self.report.error("this `:begin` has no `:end`".to_owned(), at, "it is never closed");
        None
    }

    fn role(&mut self, environment: &Environment) -> Option<DefinitionKind> {
        let status = match environment {
            Environment::Types => return Some(DefinitionKind::Type),
            Environment::Instances(None) => return Some(DefinitionKind::Other),
            Environment::Instances(Some(status)) => status,
        };
        let what = match &*status.text {
            "lex-entry" => return Some(DefinitionKind::Entry),
            "rule" => return Some(DefinitionKind::Rule),
            "lex-rule" => return Some(DefinitionKind::LexicalRule),
            "token-mapping-rule" => "token mapping",
            "generic-lex-entry" => "a generic entry",
            "lexical-filtering-rule" | "post-generation-mapping-rule" => "chart mapping",
            other => &format!("the status `{other}`"),
        };
        self.report.unsupported(what, status.at);
        None
    }

    /// Reads the file at `path`, which is relative to the file where `name` stands.
    fn open(&mut self, name: &TdlName, path: &str) -> Option<FileId> {
        let folder = self.sources.file(name.at.file).path.parent().unwrap_or(Path::new(""));
        let path = folder.join(path);
        let decoded = if self.loader.is_special(&path) {
            Err("it is a pipe or a device".to_owned())
        } else if !self.seen.insert(self.loader.identity(&path)) {
            Err("it has been included already".to_owned())
        } else {
            let bytes = self.loader.read(&path, MAX_BYTES).map_err(|error| match error.kind() {
                ErrorKind::NotFound => "there is no such file".to_owned(),
                _ => error.to_string(),
            });
            bytes.and_then(|bytes| gidlp_syntax::decode(bytes).map_err(|error| error.to_string()))
        };
        match decoded {
            Ok(decoded) => {
                let file = SourceFile::new(path.to_string_lossy(), decoded.text);
                self.sources.files.push(SourceFile { path, ..file });
                Some(FileId(self.sources.files.len() as u32 - 1))
            }
            Err(cause) => {
                self.report.error(format!("cannot read {}", path.display()), name.at, &cause);
                None
            }
        }
    }
}
