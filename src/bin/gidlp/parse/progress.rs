//! Shows on a terminal that a slow sentence is still being parsed.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

/// How long a sentence takes before it is shown.
const PATIENCE: Duration = Duration::from_secs(1);

/// Whether some thread has the line.
static IS_SHOWN: AtomicBool = AtomicBool::new(false);

struct Line(ProgressBar);

impl Drop for Line {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        IS_SHOWN.store(false, Ordering::Release);
    }
}

/// Runs `parse` on the sentence that `place` names, as in `line 3: `.
pub(super) fn showing<T>(place: String, parse: impl FnOnce() -> T) -> T {
    let (started, line) = (Instant::now(), OnceCell::new());
    let tick = move || {
        let elapsed = started.elapsed();
        if elapsed >= PATIENCE && !IS_SHOWN.swap(true, Ordering::Acquire) {
            line.get_or_init(|| Line(ProgressBar::new_spinner()));
        }
        if let Some(Line(bar)) = line.get() {
            let seconds = elapsed.as_secs_f64();
            bar.set_message(format!("{place}parsing for {seconds:.1} s; --timeout sets a limit"));
            bar.tick();
        }
        false
    };
    gidlp::interruptible(tick, parse)
}
