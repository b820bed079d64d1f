//! The flags that say how a file holds its sentences, which `parse` and `report` share.

use std::error::Error;
use std::io::{self, Read};
use std::path::Path;

use super::CommandFailure;
use gidlp::{Grammar, InputError, InputFormat, Sentences};

#[derive(Debug, clap::Args)]
pub(crate) struct CorpusArgs {
    /// How the input holds its sentences
    #[arg(long, value_name = "FORMAT", default_value = "lines")]
    pub input_format: InputFormat,
    /// Take the UPOS column of CoNLL-U as the words' tags
    #[arg(long)]
    tags: bool,
    /// Take those tags with the FEATS column as their features
    #[arg(long)]
    features: bool,
    /// Read the multiword tokens of CoNLL-U as they are written, in place of their words
    #[arg(long)]
    multiword: bool,
    /// Split words at white space only, and try no other case and no clitics
    #[arg(long)]
    pub exact: bool,
}

impl CorpusArgs {
    /// Refuses a flag that the input format has no use for.
    pub fn check(&self) -> Result<(), CommandFailure> {
        let flag = match self.input_format {
            InputFormat::Conllu => return Ok(()),
            _ if self.features => "`--features` takes the FEATS",
            _ if self.multiword => "`--multiword` takes the multiword tokens",
            format if self.tags && format != InputFormat::Tagged => "`--tags` takes the tags",
            _ => return Ok(()),
        };
        Err(CommandFailure::Message(format!(
            "{flag} of CoNLL-U, and needs `--input-format conllu`"
        )))
    }

    pub fn read<R: Read>(&self, reader: R, grammar: &Grammar) -> Sentences<R> {
        let sentences = grammar.read_sentences(reader, self.input_format).exact(self.exact);
        sentences.tags(self.tags).features(self.features).multiword(self.multiword)
    }

    /// A note for a file that is named like CoNLL-U, but was read line by line.
    pub fn advice(&self, path: &Path) -> Option<&'static str> {
        let is_conllu = path.extension().is_some_and(|it| it == "conllu");
        (is_conllu && self.input_format == InputFormat::Lines).then_some(
            "each line was read as a sentence; for CoNLL-U, write `--input-format conllu`",
        )
    }
}

pub(crate) fn failure(error: &InputError, path: &Path) -> CommandFailure {
    match error.source().and_then(|cause| cause.downcast_ref::<io::Error>()) {
        Some(cause) => CommandFailure::file("read", path, cause),
        None => CommandFailure::Message(format!("{}: {error}", path.display())),
    }
}
