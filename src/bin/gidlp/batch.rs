//! Work on many items at once, with the results in the order of the items.
//!
//! Each thread takes the next item when it is free, and the thread whose item is the oldest writes.
//! Results that are early are held only up to a bound, so memory does not grow with the input.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::{CommandFailure, Console, Status};

/// Finished results wait in memory until all earlier items are written. A thread pauses while they
/// take more bytes than this.
const MOST_HELD: usize = 16 << 20;

/// The oldest item writes its result whenever it has gathered this many bytes, so that long output
/// streams without taking the lock for every piece.
const CHUNK: usize = 32 << 10;

/// Any other item pauses when it has gathered this many bytes, until it is the oldest.
const MOST_GATHERED: usize = 8 << 20;

/// The most threads that are started, so that a mistyped `--threads` cannot exhaust the system.
const MAX_THREADS: usize = 256;

/// Where results go.
pub(crate) trait Sink: Send {
    /// A part of the result of one item.
    type Piece: Send;

    /// About how many bytes `piece` holds apart from itself.
    fn weight(piece: &Self::Piece) -> usize;

    /// A failure ends the process at once, since other threads may be waiting for input.
    fn take(&mut self, piece: Self::Piece) -> Result<(), CommandFailure>;

    /// No further piece is ready.
    fn pause(&mut self) -> Result<(), CommandFailure> {
        Ok(())
    }

    /// The worst status so far, which a closed pipe must not hide.
    fn status(&self) -> Status {
        Status::Success
    }
}

/// Takes the result of one item, piece by piece.
pub(crate) struct Emitter<'a, 's, S: Sink> {
    shared: &'a SharedOutput<'s, S>,
    index: usize,
    pieces: Vec<S::Piece>,
    weight: usize,
}

struct SharedOutput<'s, S: Sink> {
    order: Mutex<WriteQueue<'s, S>>,
    advanced: Condvar,
    console: &'s Console,
}

struct WriteQueue<'s, S: Sink> {
    sink: &'s mut S,
    /// The oldest item that is not finished.
    next: usize,
    early: BTreeMap<usize, (Vec<S::Piece>, usize)>,
    held: usize,
    waiting: usize,
}

/// The threads to use: one a core, unless `wanted` is some other number than 0.
pub(crate) fn threads(wanted: Option<usize>) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    wanted.filter(|&threads| threads > 0).unwrap_or_else(cores).min(MAX_THREADS)
}

/// Does `work` on each of `items`. Each thread has one `state` for all its items.
pub(crate) fn run<T, W, S: Sink>(
    items: impl Iterator<Item = T> + Send,
    threads: usize,
    (sink, console): (&mut S, &Console),
    state: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, T, &mut Emitter<'_, '_, S>) + Sync,
) {
    let threads = threads.min(items.size_hint().1.unwrap_or(usize::MAX));
    let items = Mutex::new(items.fuse().enumerate());
    let order = WriteQueue { sink, next: 0, early: BTreeMap::new(), held: 0, waiting: 0 };
    let shared = SharedOutput { order: Mutex::new(order), advanced: Condvar::new(), console };
    let serve = || {
        let _guard = ExitOnPanic;
        let mut own = None;
        let mut emitter = Emitter { shared: &shared, index: 0, pieces: Vec::new(), weight: 0 };
        let next = || lock(&items).next();
        while let Some((index, item)) = next() {
            emitter.index = index;
            work(own.get_or_insert_with(&state), item, &mut emitter);
            emitter.finish();
        }
    };
    // This thread works too, so the work is done even if the system refuses to start another.
    std::thread::scope(|scope| {
        for _ in 1..threads {
            if std::thread::Builder::new().spawn_scoped(scope, serve).is_err() {
                break;
            }
        }
        serve();
    });
}

/// Keeps the other threads from waiting for ever on the item of one that has panicked.
struct ExitOnPanic;

impl Drop for ExitOnPanic {
    fn drop(&mut self) {
        if std::thread::panicking() {
            std::process::exit(101);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'s, S: Sink> SharedOutput<'s, S> {
    fn when(
        &self,
        ready: impl Fn(&WriteQueue<'s, S>) -> bool,
    ) -> MutexGuard<'_, WriteQueue<'s, S>> {
        let mut order = lock(&self.order);
        while !ready(&order) {
            order.waiting += 1;
            order = self.advanced.wait(order).unwrap_or_else(PoisonError::into_inner);
            order.waiting -= 1;
        }
        order
    }

    fn or_exit(&self, sink: &mut S, step: impl FnOnce(&mut S) -> Result<(), CommandFailure>) {
        if let Err(failure) = step(sink) {
            std::process::exit(failure.report(self.console).max(sink.status()) as i32);
        }
    }
}

impl<S: Sink> Emitter<'_, '_, S> {
    pub fn emit(&mut self, piece: S::Piece) {
        self.weight += S::weight(&piece) + 4 * size_of::<S::Piece>();
        self.pieces.push(piece);
        if self.weight > CHUNK {
            let shared = self.shared;
            let mut order =
                shared.when(|order| order.next == self.index || self.weight < MOST_GATHERED);
            if order.next == self.index {
                self.write(order.sink);
                shared.or_exit(order.sink, S::pause);
            }
        }
    }

    fn write(&mut self, sink: &mut S) {
        self.weight = 0;
        self.shared.or_exit(sink, |sink| self.pieces.drain(..).try_for_each(|it| sink.take(it)));
    }

    fn finish(&mut self) {
        let shared = self.shared;
        let mut guard = shared.when(|order| order.next == self.index || order.held < MOST_HELD);
        let order = &mut *guard;
        if order.next != self.index {
            let weight = std::mem::take(&mut self.weight) + size_of::<[usize; 8]>();
            order.held += weight;
            order.early.insert(self.index, (std::mem::take(&mut self.pieces), weight));
            return;
        }
        self.write(order.sink);
        order.next += 1;
        while let Some((pieces, weight)) = order.early.remove(&order.next) {
            shared.or_exit(order.sink, |sink| pieces.into_iter().try_for_each(|it| sink.take(it)));
            order.held -= weight;
            order.next += 1;
        }
        shared.or_exit(order.sink, S::pause);
        if order.waiting > 0 {
            shared.advanced.notify_all();
        }
    }
}

/// Gathers results that are all kept anyway.
impl<T: Send> Sink for Vec<T> {
    type Piece = T;

    fn weight(_: &T) -> usize {
        0
    }

    fn take(&mut self, piece: T) -> Result<(), CommandFailure> {
        self.push(piece);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    const CONSOLE: Console = Console { stdout_color: false, stderr_color: false };

    #[test]
    fn results_keep_the_order_of_the_items() {
        let mut results = Vec::new();
        run(
            0..300_usize,
            4,
            (&mut results, &CONSOLE),
            || (),
            |(), item, emitter| {
                (0..item % 7 * 400).for_each(|part| emitter.emit((item, part)));
            },
        );
        assert_eq!(results.len(), (0..300).map(|item| item % 7 * 400).sum::<usize>());
        assert!(results.is_sorted());
    }

    struct Heavy(Vec<usize>);

    impl Sink for Heavy {
        type Piece = usize;

        fn weight(_: &usize) -> usize {
            1 << 20
        }

        fn take(&mut self, piece: usize) -> Result<(), CommandFailure> {
            self.0.push(piece);
            Ok(())
        }
    }

    #[test]
    fn others_go_on_past_a_slow_item_but_not_without_bound() {
        let (begun, mut sink) = (AtomicUsize::new(0), Heavy(Vec::new()));
        run(
            0..100,
            2,
            (&mut sink, &CONSOLE),
            || (),
            |(), item, emitter| {
                begun.fetch_add(1, Ordering::SeqCst);
                if item == 0 {
                    while begun.load(Ordering::SeqCst) < 16 {
                        std::thread::yield_now();
                    }
                    std::thread::sleep(std::time::Duration::from_millis(20));
                }
                emitter.emit(if item == 0 { begun.load(Ordering::SeqCst) } else { item });
            },
        );
        assert!((16..20).contains(&sink.0[0]), "{} items began", sink.0[0]);
        assert!(sink.0[1..].iter().copied().eq(1..100));
    }
}
