//! `gidlp check`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::levels::LevelArgs;
use super::reporter::{DiagnosticPrinter, MessageFormat};
use super::wording::counted;
use super::{CommandFailure, CommandResult, Console, Status, files};
use gidlp::{Code, Compiler, Diagnostic, Severity, main_files, replace_file};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Grammars, or folders of them. A file that another includes is checked as part of it
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    levels: LevelArgs,
    /// Apply the repairs that are certain, and report what is left
    #[arg(long)]
    fix: bool,
    /// Also note each grammar's size, and which categories can have unboundedly many gaps
    #[arg(long)]
    stats: bool,
    /// The form of the messages
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let found = files::grammars(&args.paths, console)?;
    if found.is_empty() {
        let folders: Vec<_> = args.paths.iter().map(|path| path.to_string_lossy()).collect();
        return Err(CommandFailure::Message(format!(
            "there is no .gidlp file in {}",
            folders.join(" or ")
        )));
    }
    let compiler = Compiler::new().levels(args.levels.levels()).stats(args.stats);
    let mut reporter = DiagnosticPrinter::new(args.message_format, console);
    let (mut status, mut grammars) = (Status::Success, 0);
    for path in main_files(&found) {
        match check(&path, args.fix, &compiler, console) {
            Ok(diagnostics) => {
                reporter.report(diagnostics);
                grammars += 1;
            }
            Err(failure) => status = status.max(failure.report(console)),
        }
    }
    let summary = summary(reporter.reported(), grammars);
    let found = reporter.finish(status == Status::Success);
    if args.message_format == MessageFormat::Human && grammars > 0 {
        console.eprint(&summary);
    }
    Ok(status.max(found))
}

fn check(
    path: &Path,
    fix: bool,
    compiler: &Compiler,
    console: &Console,
) -> Result<Vec<Diagnostic>, CommandFailure> {
    if fix {
        let repaired = compiler.repair(path).map_err(|error| {
            let verb = if error.kind() == ErrorKind::InvalidInput { "repair" } else { "read" };
            CommandFailure::file(verb, path, &error)
        })?;
        for file in repaired {
            replace_file(file.path(), file.content())?;
            let (repairs, path) = (counted(file.repairs(), "repair"), file.path().display());
            console.say(Severity::Note, &format!("made {repairs} in {path}"));
        }
    }
    compiler.check(path).map_err(|error| CommandFailure::file("read", path, &error))
}

fn summary(reported: &[Diagnostic], grammars: usize) -> String {
    let count = |severity| reported.iter().filter(|it| it.severity() == severity).count();
    let found = match (count(Severity::Error), count(Severity::Warning)) {
        (0, 0) => "no errors, no warnings".to_owned(),
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => {
            format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    };
    let mut text = String::new();
    let mut codes = reported.iter().filter_map(|it| it.code().parse::<Code>().ok());
    if let Some(code) = codes.find(|code| code.example().is_some()) {
        text += &format!("To learn more about a code, try `gidlp explain {}`.\n", code.name());
    }
    let repairable = reported.iter().filter(|it| it.fixes().any(|fix| fix.is_certain())).count();
    if repairable > 0 {
        text += &format!("`gidlp check --fix` can make {}.\n", counted(repairable, "repair"));
    }
    text + &format!("Checked {}: {found}.\n", counted(grammars, "grammar"))
}
