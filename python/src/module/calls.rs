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

/// How often a job checks for a signal such as Ctrl-C. Each check waits for the GIL, so it should
/// be rare.
const INTERVAL: Duration = Duration::from_millis(100);

/// Runs `job` while other threads may run Python. A signal whose handler raises ends it.
pub fn run<T: Send>(py: Python<'_>, job: impl FnOnce() -> T + Send) -> PyResult<T> {
    run_watched(py, None, |_| job())
}

/// The link from a running job to Python, through which it checks for signals and reports progress.
pub struct Watch {
    progress: Option<Py<PyAny>>,
    last_look: Cell<Instant>,
    /// The exception that a signal's handler or `progress` has raised.
    raised: OnceCell<PyErr>,
}

impl Watch {
    pub fn should_stop(&self) -> bool {
        if self.last_look.get().elapsed() > INTERVAL {
            self.call(|py| py.check_signals());
            self.last_look.set(Instant::now());
        }
        self.raised.get().is_some()
    }

    /// Tells how many steps are done, and of how many.
    pub fn report(&self, done: usize, all: usize) {
        if let Some(progress) = &self.progress {
            self.call(|py| progress.call1(py, (done, all)).map(drop));
        }
    }

    fn call(&self, python: impl FnOnce(Python<'_>) -> PyResult<()>) {
        if self.raised.get().is_none()
            && let Some(Err(error)) = Python::try_attach(python)
        {
            _ = self.raised.set(error);
        }
    }
}

/// Like [`run`], for a job with a loop of its own. An exception from `progress` ends it too.
pub fn run_watched<T: Send>(
    py: Python<'_>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&Watch) -> T + Send,
) -> PyResult<T> {
    let (result, raised) = py.detach(|| {
        let watch =
            Rc::new(Watch { progress, last_look: Instant::now().into(), raised: OnceCell::new() });
        let asked = Rc::clone(&watch);
        let job = || gidlp::interruptible(move || asked.should_stop(), || job(&watch));
        let result = catch_unwind(AssertUnwindSafe(job));
        (result, Rc::into_inner(watch).and_then(|watch| watch.raised.into_inner()))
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
