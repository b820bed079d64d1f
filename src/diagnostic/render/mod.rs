//! The message formats, one a file. Each gives text; none prints.

mod excerpt;
mod human;

use anstyle::Style;

pub(crate) use human::{heading, human};

/// `text` in `style` if `color` is on.
pub(crate) fn paint(text: impl std::fmt::Display, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.to_string() }
}
