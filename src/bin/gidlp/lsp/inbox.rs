//! The messages that have been read and wait for their turn, and the cancelling of requests.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use lsp_server::{Message, RequestId};
use serde_json::{Value, from_value};

use super::transport::Incoming;

/// The reading thread and the answering thread each have a clone.
#[derive(Clone, Default)]
pub(super) struct Inbox(Arc<(Mutex<MessageQueue>, Condvar)>);

#[derive(Default)]
struct MessageQueue {
    /// Each message, and whether it is a request that has been cancelled.
    waiting: VecDeque<(Incoming, bool)>,
    /// The request that was taken last, and whether it has been cancelled.
    running: Option<RequestId>,
    is_cancelled: bool,
}

fn id_of(incoming: &Incoming) -> Option<&RequestId> {
    match incoming {
        Incoming::Message(Message::Request(request)) => Some(&request.id),
        _ => None,
    }
}

/// The parameters of a notification, if it has this method.
fn params_of<'i>(incoming: &'i Incoming, method: &str) -> Option<&'i Value> {
    match incoming {
        Incoming::Message(Message::Notification(own)) if own.method == method => Some(&own.params),
        _ => None,
    }
}

impl Inbox {
    fn lock(&self) -> MutexGuard<'_, MessageQueue> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a message. A `$/cancelRequest` does not wait, but takes effect at once.
    pub fn push(&self, incoming: Incoming) {
        let mut queue = self.lock();
        let Some(params) = params_of(&incoming, "$/cancelRequest") else {
            queue.waiting.push_back((incoming, false));
            return self.0.1.notify_one();
        };
        let Ok(id) = from_value::<RequestId>(params["id"].clone()) else { return };
        match queue.waiting.iter_mut().find(|(own, _)| id_of(own) == Some(&id)) {
            Some((_, is_cancelled)) => *is_cancelled = true,
            None => queue.is_cancelled |= queue.running == Some(id),
        }
    }

    /// The next message, if one comes within `patience`.
    pub fn take(&self, patience: Duration) -> Option<Incoming> {
        let waited = self.0.1.wait_timeout_while(self.lock(), patience, |it| it.waiting.is_empty());
        let mut queue = waited.unwrap_or_else(PoisonError::into_inner).0;
        let (incoming, is_cancelled) = queue.waiting.pop_front()?;
        (queue.running, queue.is_cancelled) = (id_of(&incoming).cloned(), is_cancelled);
        Some(incoming)
    }

    /// Whether the request that was taken last has been cancelled, before or since.
    pub fn is_cancelled(&self) -> bool {
        self.lock().is_cancelled
    }

    pub fn is_empty(&self) -> bool {
        self.lock().waiting.is_empty()
    }

    /// Whether an edit of the document with this URI is waiting.
    pub fn has_edit_of(&self, uri: &Value) -> bool {
        let queue = self.lock();
        let mut edits =
            queue.waiting.iter().filter_map(|it| params_of(&it.0, "textDocument/didChange"));
        edits.any(|edit| edit["textDocument"]["uri"] == *uri)
    }
}
