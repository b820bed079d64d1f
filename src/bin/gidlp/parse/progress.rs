//! Shows on a terminal that a slow sentence is still being parsed.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

/// A sentence gets a spinner only after this long, so that a quick batch does not flicker.
const PATIENCE: Duration = Duration::from_secs(1);

/// Whether some thread is showing a spinner. There is room for only one.
static IS_SHOWN: AtomicBool = AtomicBool::new(false);

struct Spinner(ProgressBar);

impl Drop for Spinner {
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
            line.get_or_init(|| Spinner(ProgressBar::new_spinner()));
        }
        if let Some(Spinner(bar)) = line.get() {
            let seconds = elapsed.as_secs_f64();
            bar.set_message(format!("{place}parsing for {seconds:.1} s; --timeout sets a limit"));
            bar.tick();
        }
        false
    };
    gidlp::interruptible(tick, parse)
}
