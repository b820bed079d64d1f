//! Sources, diagnostics, wording and spelling suggestions.

pub(crate) mod diagnostic;
pub(crate) mod printable;
pub(crate) mod source;
pub(crate) mod suggest;
pub(crate) mod wording;
