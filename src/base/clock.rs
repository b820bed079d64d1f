//! The one source of the time.
//!
//! `std::time::Instant::now` panics in a browser, so the stages use this `Instant`. It is the
//! standard one wherever that works, and in a browser it reads `performance.now()`.

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(crate) use std::time::Instant;

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(crate) use web_time::Instant;
