//! A picture as a list of texts and lines, which SVG and LaTeX then write out. Lengths are in
//! tenths of a point.

use std::ops::Range;

use gidlp_syntax::term::Term;
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use super::layout::{Metrics, Rectangle, Size};
use crate::base::printable::printable;

/// The height of a line of text in a font of 10 points.
pub(super) const LINE: i64 = 130;

/// From the middle of a line down to its baseline.
pub(super) const BASELINE: i64 = 30;

pub(super) const METRICS: Metrics =
    Metrics { line: LINE, margin: 50, drop: 110, clearance: 50, rise: 50, padding: 30 };

/// Where a stem crosses a bar, the bar is broken by this much on each side of it.
pub(super) const BREAK: i64 = 22;

/// The room around the whole picture.
const BORDER: i64 = 60;

/// The width of a text in the roman font of a format.
pub(super) type Measure = fn(&str) -> i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Font {
    Roman,
    Italic,
    /// Seven tenths of the size.
    Small,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Text {
    /// Its left end, or its middle if it is `centred`.
    pub x: i64,
    /// The middle of its line.
    pub y: i64,
    pub centred: bool,
    pub font: Font,
    /// The width that is reserved for it.
    pub width: i64,
    pub text: String,
    /// If the text is a meaning, its term. LaTeX sets that as a formula.
    pub term: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Text(Text),
    Line(Vec<(i64, i64)>),
    /// The box of a tag.
    Frame(Rectangle),
    /// The outline of a domain.
    Outline(Rectangle),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scene {
    pub size: Size,
    /// Each is drawn over those before it.
    pub marks: Vec<Mark>,
    /// If it is the picture of a tree, what is drawn for each node.
    pub nodes: Vec<DrawnNode>,
}

#[derive(Clone, Debug)]
pub(super) struct DrawnNode {
    /// Its label and the lines to its daughters, as a range of `Scene::marks`.
    pub marks: Range<usize>,
    pub label: Rectangle,
}

impl Text {
    /// A text that starts at the origin, and is centred vertically on it.
    pub fn new(text: &str, font: Font, measure: Measure) -> Self {
        let text = printable(text).into_owned();
        let (font, percent) = match font {
            Font::Italic if has_italics(&text) => (font, 106),
            Font::Small => (font, 80),
            _ => (Font::Roman, 100),
        };
        Self {
            x: 0,
            y: 0,
            centred: false,
            font,
            width: measure(&text) * percent / 100,
            text,
            term: None,
        }
    }

    pub fn baseline(&self) -> i64 {
        self.y + if self.font == Font::Small { BASELINE * 8 / 10 } else { BASELINE }
    }

    pub fn centred_at(self, x: i64, y: i64) -> Mark {
        Mark::Text(Self { x, y, centred: true, ..self })
    }
}

impl Mark {
    pub fn moved(mut self, dx: i64, dy: i64) -> Self {
        match &mut self {
            Self::Text(Text { x, y, .. }) => (*x, *y) = (*x + dx, *y + dy),
            Self::Line(points) => points.iter_mut().for_each(|p| *p = (p.0 + dx, p.1 + dy)),
            Self::Frame(area) | Self::Outline(area) => *area = area.moved(dx, dy),
        }
        self
    }
}

impl Scene {
    /// A label that is a single text. It is centred, so that an error in its estimated width does
    /// not show.
    pub fn of_text(text: Text) -> Self {
        let size = Size { width: text.width, height: LINE };
        Self { size, marks: vec![text.centred_at(size.width / 2, LINE / 2)], nodes: Vec::new() }
    }

    /// Adds the marks of `label`, with the middle of its top edge at this point. It gives
    /// the area that the label then takes.
    pub fn insert(&mut self, label: Self, middle: i64, top: i64) -> Rectangle {
        let left = middle - label.size.width / 2;
        self.marks.extend(label.marks.into_iter().map(|mark| mark.moved(left, top)));
        Rectangle { left, top, right: left + label.size.width, bottom: top + label.size.height }
    }

    /// With a border, and `heading` above.
    pub fn framed(mut self, heading: Option<Text>) -> Self {
        let (width, height) = heading.as_ref().map_or((0, 0), |text| (text.width, LINE));
        let size = Size {
            width: self.size.width.max(width) + 2 * BORDER,
            height: self.size.height + height + 2 * BORDER,
        };
        let heading = heading.map(|text| Mark::Text(text).moved(BORDER, BORDER + LINE / 2));
        let marks = self.marks.into_iter().map(|mark| mark.moved(BORDER, BORDER + height));
        self.nodes.iter_mut().for_each(|it| it.label = it.label.moved(BORDER, BORDER + height));
        Self { size, marks: marks.chain(heading).collect(), nodes: self.nodes }
    }
}

/// Whether `text` is in Latin letters. Other scripts have no italics, or ones that differ too much.
pub(super) fn has_italics(text: &str) -> bool {
    text.chars().all(|c| matches!(c, ..'\u{250}' | '\u{300}'..'\u{370}' | '\u{1E00}'..='\u{1EFF}'))
}

/// Estimates the width of `text`. ASCII has the widths of Latin Modern Roman, which are close to
/// those of Times. For other scripts it is a generous guess.
pub(super) fn text_width(text: &str) -> i64 {
    const ASCII: [u8; 95] = [
        33, 33, 41, 83, 50, 83, 78, 28, 39, 39, 50, 78, 28, 33, 28, 50, 50, 50, 50, 50, 50, 50, 50,
        50, 50, 50, 28, 28, 78, 78, 78, 47, 92, 75, 71, 72, 76, 68, 65, 78, 75, 36, 51, 78, 62, 92,
        75, 78, 68, 78, 74, 56, 72, 75, 75, 103, 75, 75, 61, 33, 50, 33, 56, 75, 50, 50, 56, 44,
        56, 44, 33, 50, 56, 28, 31, 53, 28, 83, 56, 50, 56, 53, 39, 39, 39, 56, 53, 72, 53, 53, 44,
        50, 28, 50, 56,
    ];
    let width = |c: char| match (c, c.width().unwrap_or(0)) {
        (' '..='~', _) => i64::from(ASCII[c as usize - 32]),
        (_, 0) => 0,
        (_, 2..) => 105,
        _ if c.is_uppercase() => 90,
        (..'\u{530}', _) => 65,
        // The letters of Tamil, Malayalam and their neighbours are wide.
        ('\u{B80}'..'\u{E00}' | '\u{1000}'..'\u{10A0}', _) => 100,
        _ => 75,
    };
    text.nfd().map(width).sum()
}

/// A length in points.
pub(super) fn points(tenths: i64) -> f64 {
    tenths as f64 / 10.0
}
