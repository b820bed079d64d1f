//! Typesets categories as attribute-value matrices.
//!
//! The parts of a line are centred vertically on its axis. Where a part goes depends on sizes that
//! are known only later. So each part is set in a coordinate frame of its own, whose origin is the
//! left end of its axis, and the frames are placed at the end.

use super::layout::{Rectangle, Size};
use super::scene::{Font, LINE, Mark, Measure, Scene, Text};
use crate::parse::tree::notation::{Bracket, NotationToken};

/// The width of a space, in tenths of a point like all lengths here.
const SPACE: i64 = 30;

/// How far the ends of a square bracket, or the point of an angle bracket, stand out.
const SERIF: i64 = 28;

/// The room above and below the content of a matrix, inside its brackets and again outside.
const LEADING: i64 = 12;

#[derive(Clone, Copy, Default)]
struct Coordinates {
    /// The index of the frame around it, which is lower than its own. `x` and `y` are relative to
    /// that.
    around: usize,
    x: i64,
    y: i64,
}

/// A line that is being filled.
#[derive(Clone, Copy)]
struct OpenLine {
    frame: usize,
    size: Size,
}

/// A matrix, term or list that is open.
struct Group<'a> {
    bracket: Bracket,
    name: Option<&'a str>,
    frame: usize,
    /// The line in which it stands.
    outer: OpenLine,
    features: Vec<&'a str>,
    /// The values of the features so far. That of the last feature is still the current line.
    rows: Vec<OpenLine>,
}

struct Typesetter {
    measure: Measure,
    frames: Vec<Coordinates>,
    marks: Vec<(usize, Mark)>,
    line: OpenLine,
}

pub(super) fn typeset(tokens: &[NotationToken<'_>], measure: Measure) -> Scene {
    if let [NotationToken::Atom(name)] = tokens {
        return Scene::of_text(Text::new(name.unwrap_or("_"), Font::Roman, measure));
    }
    let line = OpenLine { frame: 0, size: Size::default() };
    let mut setter =
        Typesetter { measure, frames: vec![Coordinates::default()], marks: Vec::new(), line };
    let mut groups: Vec<Group<'_>> = Vec::new();
    for &token in tokens {
        match (token, groups.last_mut()) {
            (NotationToken::Tag(tag), _) => {
                setter.tag(tag);
                setter.advance(SPACE, 0);
            }
            (NotationToken::Reference(tag), _) => setter.tag(tag),
            (NotationToken::Atom(name), _) => setter.text(name.unwrap_or("_")),
            (NotationToken::Choice(names), _) => setter.text(names),
            (NotationToken::Open(bracket, name), _) => groups.push(setter.open(bracket, name)),
            (NotationToken::Feature(feature), Some(group)) => group.features.push(feature),
            (NotationToken::Comma, Some(group)) if group.bracket == Bracket::Matrix => {
                group.rows.push(setter.new_line(group.frame));
            }
            (NotationToken::Comma, _) => setter.text(", "),
            (NotationToken::Bar, _) => setter.bar(),
            (NotationToken::Close(_), _) => {
                groups.pop().into_iter().for_each(|group| setter.close(group))
            }
            (NotationToken::Feature(_), None) => {}
        }
    }
    setter.finish()
}

impl Typesetter {
    fn frame(&mut self, around: usize, x: i64) -> usize {
        self.frames.push(Coordinates { around, x, y: 0 });
        self.frames.len() - 1
    }

    /// Starts a new line in the frame `around`, and gives the line that was current.
    fn new_line(&mut self, around: usize) -> OpenLine {
        let line = OpenLine { frame: self.frame(around, 0), size: Size::default() };
        std::mem::replace(&mut self.line, line)
    }

    fn advance(&mut self, width: i64, height: i64) {
        self.line.size.width += width;
        self.line.size.height = self.line.size.height.max(height);
    }

    /// Adds `mark` at the end of the current line.
    fn mark(&mut self, mark: Mark) {
        self.marks.push((self.line.frame, mark.moved(self.line.size.width, 0)));
    }

    fn text(&mut self, text: &str) {
        let mut text = Text::new(text, Font::Roman, self.measure);
        let width = text.width;
        text.text.truncate(text.text.trim_end().len());
        self.mark(Mark::Text(text));
        self.advance(width, LINE);
    }

    fn tag(&mut self, tag: usize) {
        let text = Text::new(&tag.to_string(), Font::Small, self.measure);
        let width = text.width + SPACE;
        self.mark(Mark::Frame(Rectangle { left: 0, top: -42, right: width, bottom: 42 }));
        self.mark(Mark::Text(Text { x: width / 2, centred: true, ..text }));
        self.advance(width, LINE);
    }

    fn bar(&mut self) {
        self.mark(Mark::Line(vec![(SPACE, -LINE * 2 / 5), (SPACE, LINE * 2 / 5)]));
        self.advance(2 * SPACE, LINE);
    }

    fn open<'a>(&mut self, bracket: Bracket, name: Option<&'a str>) -> Group<'a> {
        if bracket == Bracket::Term {
            self.text(&format!("{}(", name.unwrap_or("_")));
        }
        let frame = self.frame(self.line.frame, self.line.size.width);
        let outer = self.new_line(frame);
        Group { bracket, name, frame, outer, features: Vec::new(), rows: Vec::new() }
    }

    fn close(&mut self, mut group: Group<'_>) {
        let last = std::mem::replace(&mut self.line, group.outer);
        match group.bracket {
            Bracket::Term => {
                self.advance(last.size.width, last.size.height);
                self.text(")");
            }
            Bracket::List => self.close_list(last),
            Bracket::Matrix => {
                group.rows.push(last);
                self.close_matrix(&group);
            }
        }
    }

    fn close_list(&mut self, members: OpenLine) {
        let (side, height) = (SERIF + SPACE / 2, members.size.height.max(LINE));
        let (width, half) = (members.size.width + 2 * side, height / 2 - LEADING);
        self.frames[members.frame].x = side;
        for (point, ends) in [(0, SERIF), (width, width - SERIF)] {
            self.mark(Mark::Line(vec![(ends, -half), (point, 0), (ends, half)]));
        }
        self.advance(width, height);
    }

    /// Sets the name of the type, and under it a row for each feature, with the values aligned.
    fn close_matrix(&mut self, group: &Group<'_>) {
        let measure = self.measure;
        let name = group.name.map(|name| Text::new(name, Font::Italic, measure));
        let features = group.features.iter().map(|name| Text::new(name, Font::Roman, measure));
        let features: Vec<_> = features.collect();
        let side = SERIF + SPACE / 3;
        let values = side + features.iter().map(|text| text.width).max().unwrap_or(0) + 2 * SPACE;
        let heights = group.rows.iter().map(|row| row.size.height);
        let height = heights.chain(name.as_ref().map(|_| LINE)).sum::<i64>();
        let ends = group.rows.iter().map(|row| values + row.size.width);
        let width =
            ends.chain(name.as_ref().map(|text| side + text.width)).max().unwrap_or(0) + side;

        let mut top = -height / 2;
        if let Some(name) = name {
            self.mark(Mark::Text(name).moved(side, top + LINE / 2));
            top += LINE;
        }
        for (feature, row) in features.into_iter().zip(&group.rows) {
            let axis = top + row.size.height / 2;
            self.mark(Mark::Text(feature).moved(side, axis));
            self.frames[row.frame] = Coordinates { around: group.frame, x: values, y: axis };
            top += row.size.height;
        }
        let half = height / 2 + LEADING;
        for (back, ends) in [(0, SERIF), (width, width - SERIF)] {
            self.mark(Mark::Line(vec![(ends, -half), (back, -half), (back, half), (ends, half)]));
        }
        self.advance(width, height + 4 * LEADING);
    }

    fn finish(mut self) -> Scene {
        self.frames[0].y = self.line.size.height / 2;
        for index in 1..self.frames.len() {
            let Coordinates { x, y, .. } = self.frames[self.frames[index].around];
            self.frames[index].x += x;
            self.frames[index].y += y;
        }
        let place =
            |(frame, mark): (usize, Mark)| mark.moved(self.frames[frame].x, self.frames[frame].y);
        let marks = self.marks.into_iter().map(place).collect();
        Scene { size: self.line.size, marks, nodes: Vec::new() }
    }
}
