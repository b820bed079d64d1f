//! Calling the library as Python expects it: without the GIL, open to Ctrl-C, and without panics.

use std::cell::{Cell, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::errors::raise;

/// The time between two looks for a signal. Each look has to wait for the GIL.
const INTERVAL: Duration = Duration::from_millis(100);

/// Runs `job` while other threads may run Python. A signal whose handler raises ends it.
pub fn run<T: Send>(py: Python<'_>, job: impl FnOnce() -> T + Send) -> PyResult<T> {
    run_until(py, |_| job())
}

/// Like [`run`], for a job with a loop of its own. It is told whether to stop.
pub fn run_until<T: Send>(
    py: Python<'_>,
    job: impl FnOnce(&dyn Fn() -> bool) -> T + Send,
) -> PyResult<T> {
    let (result, raised) = py.detach(|| {
        let raised = Rc::new(OnceCell::new());
        let (seen, last_look) = (Rc::clone(&raised), Cell::new(Instant::now()));
        let should_stop = Rc::new(move || {
            if seen.get().is_none() && last_look.get().elapsed() > INTERVAL {
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    _ = seen.set(error);
                }
                last_look.set(Instant::now());
            }
            seen.get().is_some()
        });
        let asked = Rc::clone(&should_stop);
        let job = move || gidlp::interruptible(move || asked(), || job(&*should_stop));
        let result = catch_unwind(AssertUnwindSafe(job));
        (result, Rc::into_inner(raised).and_then(OnceCell::into_inner))
    });
    raised.map_or(Ok(()), Err)?;
    result.map_err(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        raise(py, "InternalError", (format!("this is a fault in gidlp: {message}"),))
    })
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The strategy or the format with this name, as on the command line.
pub fn named<T: ValueEnum>(kind: &str, name: &str) -> PyResult<T> {
    T::from_str(name, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names =
            Vec::from_iter(values.map(|value| format!("'{}'", value.get_name()))).join(", ");
        PyValueError::new_err(format!("there is no {kind} '{name}'; there are {names}"))
    })
}
