//! Stops a long job from outside, as Python does on Ctrl-C.
//!
//! The condition for stopping is stored with the thread. So it reaches every parse that a job
//! makes, without being passed through each call.

use std::cell::RefCell;
use std::rc::Rc;

use super::clock::Instant;

type Test = Option<Rc<dyn Fn() -> bool>>;

thread_local! {
    static SHOULD_STOP: RefCell<Test> = const { RefCell::new(None) };
}

/// Runs `job`, and stops each parse that it makes on this thread once `should_stop` is true.
///
/// The parser asks many times a second. A stopped parse is an error, like one that hit a limit.
/// [`Parser::parse_many`](crate::Parser::parse_many) asks too, while it waits for its threads.
///
/// ```
/// let grammar = gidlp::Grammar::from_source("toy", "start(s)\ns -> s, s\ns -> \"a\"")?;
/// assert!(gidlp::interruptible(|| true, || grammar.parse("a a a")).is_err());
/// # Ok::<(), gidlp::CompileError>(())
/// ```
pub fn interruptible<T>(should_stop: impl Fn() -> bool + 'static, job: impl FnOnce() -> T) -> T {
    struct Restore(Test);

    impl Drop for Restore {
        fn drop(&mut self) {
            SHOULD_STOP.set(self.0.take());
        }
    }

    let _outer = Restore(SHOULD_STOP.replace(Some(Rc::new(should_stop))));
    job()
}

/// Whether the job on this thread is to stop.
pub(crate) fn is_requested() -> bool {
    SHOULD_STOP.with_borrow(Clone::clone).is_some_and(|should_stop| should_stop())
}

/// Whether a job with this `deadline` is to stop, for that reason or on request.
pub(crate) fn is_due(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() > deadline) || is_requested()
}
