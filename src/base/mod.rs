//! Sources, diagnostics, the clock, wording and spelling suggestions.

pub(crate) mod clock;
pub(crate) mod conllu;
pub(crate) mod diagnostic;
pub(crate) mod direction;
pub(crate) mod interrupt;
pub(crate) mod printable;
pub(crate) mod sort;
pub(crate) mod source;
pub(crate) mod suggest;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod wording;
