//! `gidlp lsp`: the protocol (LSP 3.17) around [`gidlp::Workspace`].
//!
//! One thread reads messages, and another answers them in order.

mod capabilities;
mod diagnostics;
mod documents;
mod features;
mod positions;
mod process;
mod server;
mod transport;

use std::io::{self, BufRead, BufReader, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::{CommandResult, Console, Status};
use server::Server;
use transport::Incoming;

/// How often an idle server checks that its editor is still running.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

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
    let was_shut_down =
        serve(BufReader::new(io::stdin()), &mut console.stdout(), args.client_process_id)?;
    // The protocol asks for status 1 after an `exit` without a `shutdown`.
    Ok(if was_shut_down { Status::Success } else { Status::Findings })
}

/// Serves a client until it sends `exit`, its input ends, or the process with the id `editor` ends.
/// Gives whether the client sent `shutdown` first.
fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut impl Write,
    editor: Option<u32>,
) -> io::Result<bool> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        std::iter::from_fn(|| transport::read(&mut input)).all(|read| sender.send(read).is_ok())
    });
    let mut server = Server::new(editor);
    loop {
        let first = match receiver.recv_timeout(POLL_INTERVAL) {
            Ok(first) => first,
            Err(RecvTimeoutError::Timeout) if !server.is_orphaned() => continue,
            Err(_) => return Ok(server.is_shut_down),
        };
        // Edits that came while the last one was checked are checked together.
        for incoming in std::iter::once(first).chain(receiver.try_iter()) {
            match incoming {
                Incoming::Message(message) => server.handle(message),
                Incoming::Malformed(answer) => transport::write(&answer, output)?,
                Incoming::Response => {}
            }
            server.outbox.drain(..).try_for_each(|message| message.write(output))?;
            if server.has_exited {
                return Ok(server.is_shut_down);
            }
        }
        server.publish();
        server.outbox.drain(..).try_for_each(|message| message.write(output))?;
    }
}
