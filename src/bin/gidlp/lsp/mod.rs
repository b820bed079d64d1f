//! `gidlp lsp`: the protocol (LSP 3.17) around [`gidlp::Workspace`].
//!
//! One thread reads messages, and another answers them in order. That one checks the grammars and runs
//! the suites only while no message waits, so a run of edits costs one check.

mod capabilities;
mod diagnostics;
mod documents;
mod features;
mod inbox;
mod positions;
mod process;
mod server;
mod structure;
#[cfg(test)]
mod tests;
mod transport;

use std::io::{self, BufReader, Write};
use std::time::Duration;

use super::{CommandResult, Console, Status};
use inbox::Inbox;
use server::{Pending, Server};
use transport::Incoming;

/// How often an idle server checks that its editor is still running.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// An editor sends the requests that go with a keystroke right after its edit. The check waits this
/// long, so that they need not wait for it.
const PAUSE_BEFORE_CHECK: Duration = Duration::from_millis(5);

/// The suites need a compiled grammar, which is not worth making between two keystrokes.
const PAUSE_BEFORE_SUITES: Duration = Duration::from_millis(150);

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Changes nothing: some editors always pass it
    #[arg(long = "stdio")]
    _stdio: bool,
    /// End when the process with this id does
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let inbox = Inbox::default();
    let filled = inbox.clone();
    std::thread::spawn(move || {
        let mut input = BufReader::new(io::stdin());
        let messages = std::iter::from_fn(|| transport::read(&mut input));
        messages.chain([Incoming::End]).for_each(|message| filled.push(message));
    });
    let was_shut_down = serve(&inbox, &mut console.stdout(), args.client_process_id)?;
    // The protocol asks for status 1 after an `exit` without a `shutdown`.
    Ok(if was_shut_down { Status::Success } else { Status::Findings })
}

/// Serves a client until it sends `exit`, its input ends, or the process with the id `editor` ends.
/// Gives whether the client sent `shutdown` first.
fn serve(inbox: &Inbox, output: &mut impl Write, editor: Option<u32>) -> io::Result<bool> {
    let mut server = Server::new(inbox.clone(), editor);
    while !server.has_exited {
        let patience = match server.pending {
            Pending::Check => PAUSE_BEFORE_CHECK,
            Pending::Suites(_) => PAUSE_BEFORE_SUITES,
            Pending::Nothing => POLL_INTERVAL,
        };
        match inbox.take(patience) {
            Some(Incoming::Message(message)) => server.handle(message),
            Some(Incoming::Malformed(answer)) => transport::write(&answer, output)?,
            Some(Incoming::Response) => {}
            Some(Incoming::End) => {
                server.check();
                server.has_exited = true;
            }
            None if server.is_orphaned() => break,
            None if server.pending == Pending::Check => server.check(),
            None => server.run_suites(),
        }
        server.outbox.drain(..).try_for_each(|message| message.write(output))?;
    }
    Ok(server.is_shut_down)
}
