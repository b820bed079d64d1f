//! The message formats, one a file. Each gives text; none prints.

mod excerpt;
mod github;
mod human;
mod json;
pub(crate) mod sarif;
mod short;

use anstyle::Style;

pub(crate) use human::human;
pub(crate) use {github::github, human::heading, json::json, short::short};

/// `text` in `style` if `color` is on.
pub(crate) fn paint(text: impl std::fmt::Display, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.to_string() }
}
