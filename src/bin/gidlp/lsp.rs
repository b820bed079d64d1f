//! `gidlp lsp`.

use std::io::{self, BufReader};

use super::{Console, Outcome, Status};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Changes nothing: some editors always pass it
    #[arg(long = "stdio")]
    _stdio: bool,
}

pub(crate) fn run(console: &Console) -> Outcome {
    let was_shut_down = gidlp::lsp::serve(BufReader::new(io::stdin()), &mut console.stdout())?;
    // The protocol asks for status 1 after an `exit` without a `shutdown`.
    Ok(if was_shut_down { Status::Success } else { Status::Findings })
}
