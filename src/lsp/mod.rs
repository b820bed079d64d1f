//! The language server. One thread reads messages, and another answers them in order.

mod completion;
mod diagnostics;
mod formatting;
mod hover;
mod names;
mod navigation;
mod positions;
mod server;
mod transport;
mod workspace;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;

use server::Server;
use transport::Incoming;

/// Serves a client until it says `exit` or its input ends. Gives whether it said `shutdown` first.
pub fn serve(
    mut input: impl BufRead + Send + 'static,
    output: &mut impl Write,
) -> io::Result<bool> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        std::iter::from_fn(|| transport::read(&mut input)).all(|read| sender.send(read).is_ok())
    });
    let mut server = Server::default();
    while let Ok(first) = receiver.recv() {
        // Edits that came while the last one was checked are checked together.
        for incoming in std::iter::once(first).chain(receiver.try_iter()) {
            match incoming {
                Incoming::Message(message) => server.handle(message),
                Incoming::Malformed(answer) => transport::write(&answer, output)?,
            }
            server.outbox.drain(..).try_for_each(|message| message.write(output))?;
            if server.has_exited {
                return Ok(server.is_shut_down);
            }
        }
        server.publish();
        server.outbox.drain(..).try_for_each(|message| message.write(output))?;
    }
    Ok(server.is_shut_down)
}
