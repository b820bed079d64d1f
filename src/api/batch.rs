//! Many sentences on many threads, with the forests in the order of the sentences.

use std::collections::VecDeque;
use std::iter::Fuse;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fmt, thread};

use crate::base::interrupt;
use crate::{Forest, ParseError, Parser, Sentence, interruptible};

/// How many sentences are read ahead for each thread. That keeps the threads busy behind one slow
/// sentence, without reading an endless input to its end.
const AHEAD: usize = 32;
/// No further sentence is begun while the finished forests that wait for their turn take more bytes
/// than this.
const MOST_HELD: usize = 64 << 20;
/// A mistyped number of threads must not exhaust the system.
const MAX_THREADS: usize = 256;
/// While the caller waits for a forest, it checks for an interrupt this often.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

type ParseResult = Result<Forest<'static>, ParseError>;

/// See [`Parser::parse_many`].
pub(super) fn parse_many<I>(
    parser: Parser<'_>,
    sentences: I,
    threads: usize,
) -> Forests<I::IntoIter>
where
    I: IntoIterator<Item: Into<Sentence>>,
{
    let threads = or_all_cores(threads);
    let threads = if threads == 1 { 0 } else { threads.min(MAX_THREADS) };
    let pool = Pool { parser: parser.into_owned(), shared: Arc::default(), threads, started: 0 };
    Forests { sentences: sentences.into_iter().fuse(), pool }
}

/// The number of threads to use, where 0 means one for each core.
pub(super) fn or_all_cores(threads: usize) -> usize {
    let cores = || thread::available_parallelism().ok();
    NonZeroUsize::new(threads).or_else(cores).map_or(1, NonZeroUsize::get)
}

/// The iterator of [`Parser::parse_many`].
pub struct Forests<I> {
    sentences: Fuse<I>,
    pool: Pool,
}

impl<I: Iterator<Item: Into<Sentence>>> Iterator for Forests<I> {
    type Item = Result<Forest<'static>, ParseError>;

    fn next(&mut self) -> Option<Self::Item> {
        let room = (AHEAD * self.pool.threads).max(1) - self.pool.shared.lock().results.len();
        self.sentences.by_ref().take(room).for_each(|sentence| self.pool.push(sentence.into()));
        self.pool.pop()
    }
}

impl<I> fmt::Debug for Forests<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forests").field("parser", &self.pool.parser).finish_non_exhaustive()
    }
}

struct Pool {
    /// For the caller's thread, where no other can be had.
    parser: Parser<'static>,
    shared: Arc<SharedQueue>,
    /// The most threads to start.
    threads: usize,
    started: usize,
}

#[derive(Default)]
struct SharedQueue {
    queue: Mutex<Queue>,
    work_ready: Condvar,
    result_ready: Condvar,
}

/// The state that the caller and the threads share.
#[derive(Default)]
struct Queue {
    /// How many forests have been given out.
    given: usize,
    /// A place for each sentence that has been taken since.
    results: VecDeque<Option<thread::Result<ParseResult>>>,
    /// The last of those sentences, which no thread has begun.
    waiting: VecDeque<Sentence>,
    /// The bytes in `results`.
    held: usize,
    /// The parses of the sentences before this one are to stop.
    stop_before: usize,
}

fn bytes(result: &thread::Result<ParseResult>) -> usize {
    if let Ok(Ok(forest)) = result { forest.parsed.packed.bytes() } else { 0 }
}

impl SharedQueue {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(self: Arc<Self>, mut parser: Parser<'static>) {
        let idle = |queue: &mut Queue| {
            queue.stop_before < usize::MAX && (queue.waiting.is_empty() || queue.held > MOST_HELD)
        };
        loop {
            let queue = self.work_ready.wait_while(self.lock(), idle);
            let mut queue = queue.unwrap_or_else(PoisonError::into_inner);
            let index = queue.given + queue.results.len() - queue.waiting.len();
            let Some(sentence) = queue.waiting.pop_front() else { return };
            drop(queue);

            let shared = Arc::clone(&self);
            let should_stop = move || index < shared.lock().stop_before;
            let parse = AssertUnwindSafe(|| parser.parse_sentence(&sentence));
            let result = interruptible(should_stop, || panic::catch_unwind(parse));
            if result.is_err() {
                parser = Parser::new(parser.grammar(), parser.settings);
            }

            let mut queue = self.lock();
            queue.held += bytes(&result);
            let place = index - queue.given;
            queue.results[place] = Some(result);
            if place == 0 {
                self.result_ready.notify_one();
            }
        }
    }
}

impl Pool {
    fn push(&mut self, sentence: Sentence) {
        if self.started < self.threads {
            let shared = Arc::clone(&self.shared);
            let parser = Parser::new(self.parser.grammar(), self.parser.settings);
            match thread::Builder::new().spawn(move || shared.serve(parser)) {
                Ok(_) => self.started += 1,
                Err(_) => self.threads = self.started,
            }
        }
        let mut queue = self.shared.lock();
        queue.results.push_back(None);
        queue.waiting.push_back(sentence);
        self.shared.work_ready.notify_one();
    }

    fn pop(&mut self) -> Option<ParseResult> {
        let mut queue = self.shared.lock();
        if self.started == 0 {
            queue.results.pop_front();
            return Some(self.parser.parse_sentence(&queue.waiting.pop_front()?));
        }
        while queue.results.front()?.is_none() {
            drop(queue);
            let is_interrupted = interrupt::is_requested();
            queue = self.shared.lock();
            if is_interrupted {
                queue.stop_before = queue.given + queue.results.len();
            }
            let pending = |queue: &mut Queue| queue.results[0].is_none();
            let waited = self.shared.result_ready.wait_timeout_while(queue, POLL_INTERVAL, pending);
            queue = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
        let result = queue.results.pop_front()??;
        queue.given += 1;
        if queue.held > MOST_HELD {
            self.shared.work_ready.notify_all();
        }
        queue.held -= bytes(&result);
        drop(queue);
        Some(result.unwrap_or_else(|panic| panic::resume_unwind(panic)))
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut queue = self.shared.lock();
        queue.stop_before = usize::MAX;
        queue.waiting.clear();
        self.shared.work_ready.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::Grammar;

    fn grammar() -> Grammar {
        Grammar::from_source("g", "start(s)\ns -> s, s\ns -> \"a\"").unwrap()
    }

    #[test]
    fn every_number_of_threads_gives_the_same_forests() {
        let grammar = grammar();
        let counts = |threads| {
            let sentences = (0..200).map(|n| "a ".repeat(n % 9));
            let forests = grammar.parser().max_edges(200).parse_many(sentences, threads);
            Vec::from_iter(forests.map(|it| it.ok().map(|forest| forest.count().to_string())))
        };
        let alone = counts(1);
        assert_eq!((alone.len(), alone[4].as_deref(), &alone[8]), (200, Some("15"), &None));
        assert_eq!(counts(3), alone);
    }

    #[test]
    fn only_so_many_sentences_are_taken_ahead() {
        let taken = Cell::new(0);
        let sentences = std::iter::repeat("a").inspect(|_| taken.set(taken.get() + 1));
        assert_eq!(grammar().parser().parse_many(sentences, 2).take(10).count(), 10);
        assert_eq!(taken.get(), 2 * AHEAD + 9);
    }
}
