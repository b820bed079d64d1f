//! `gidlp completions`.

use clap_complete::Shell;

use super::{CommandResult, Console, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(crate) fn run(args: &Args, mut command: clap::Command, console: &Console) -> CommandResult {
    // clap_complete panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "gidlp", &mut script);
    console.print(script)?;
    Ok(Status::Success)
}
