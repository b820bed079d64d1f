//! Shows on a terminal that a slow sentence is still being parsed, and points to `--prune`.

use std::cell::OnceCell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

/// A sentence gets a spinner only after this long, so that a quick batch does not flicker.
const PATIENCE: Duration = Duration::from_secs(1);

/// After this long, a user would rather hear of a quicker way than wait for the limit.
const PATIENCE_FOR_PRUNING: Duration = Duration::from_secs(2);

/// Whether `--prune` has been suggested. Once is enough for a whole batch.
static IS_SUGGESTED: AtomicBool = AtomicBool::new(false);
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
pub(super) fn watching<T>(
    place: String,
    shows_spinner: bool,
    could_prune: bool,
    parse: impl FnOnce() -> T,
) -> T {
    if !(shows_spinner || could_prune) {
        return parse();
    }
    let (started, line) = (Instant::now(), OnceCell::new());
    let tick = move || {
        let elapsed = started.elapsed();
        if could_prune
            && elapsed >= PATIENCE_FOR_PRUNING
            && !IS_SUGGESTED.swap(true, Ordering::Relaxed)
        {
            // It goes straight out, since the sentence's own messages wait for the parse to end.
            let say = || {
                _ = writeln!(
                    std::io::stderr(),
                    "note: {place}this parse is taking long; `--prune` finds a good parse much sooner, but may miss the best"
                )
            };
            line.get().map_or_else(say, |Spinner(bar)| bar.suspend(say));
        }
        if shows_spinner && elapsed >= PATIENCE && !IS_SHOWN.swap(true, Ordering::Acquire) {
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
