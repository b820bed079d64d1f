//! `gidlp compile`

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::load::load;
use super::{CommandResult, Console, Status};
use gidlp::{Compiler, printable};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The grammar
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,

    /// How to write the model
    #[arg(long, value_enum, default_value_t = CompiledFormat::Text)]
    format: CompiledFormat,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CompiledFormat {
    /// A grammar without sugar, which parses like its source
    Text,
    /// The same as one JSON object
    Json,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let grammar = load(&args.file, &Compiler::new(), console)?;
    let write = |out: &mut dyn Write| match args.format {
        CompiledFormat::Text => out.write_all(grammar.compiled_text().as_bytes()),
        CompiledFormat::Json => grammar.write_compiled_json(out),
    };
    let mut stdout = console.stdout();
    if io::stdout().is_terminal() {
        // The notation has no escape for a control character in a word, so a file gets it as it is.
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        String::from_utf8_lossy(&bytes)
            .lines()
            .try_for_each(|line| writeln!(stdout, "{}", printable(line)))?;
    } else {
        write(&mut stdout)?;
    }
    stdout.flush()?;
    Ok(Status::Success)
}
