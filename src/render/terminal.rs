//! Trees in box drawing characters.

use std::borrow::Cow;

use anstyle::{AnsiColor, Style};

use super::labels::{self, Labels};
use super::layout::{Metrics, Size, TreeLayout};
use super::{EMPTY, formula};
use crate::base::diagnostic::render::paint;
use crate::base::direction::{Unit, marked};
use crate::base::printable::columns;
use crate::base::sort::SortDyn;
use crate::parse::tree::notation::NotationToken;
use crate::parse::tree::{ParseTree, TreeNodeKind};

const METRICS: Metrics = Metrics { line: 1, margin: 1, drop: 0, clearance: 0, rise: 1, padding: 0 };

/// A category with features that is wider than this goes in a note under the tree.
const WIDEST_LABEL: usize = 26;

/// A note is wrapped so that it fits a terminal of 80 columns with its number.
const NOTE_WIDTH: usize = 76;

/// What the picture is shown on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Screen {
    pub color: bool,
    /// A picture of more columns is cut into strips.
    pub width: Option<usize>,
}

/// Something to print in a row.
enum Ink<'a> {
    /// Each character is one column wide.
    Lines(Cow<'static, str>),
    Label(&'a str, Style),
}

/// For each row, its contents, each with the column where it starts.
type Rows<'a> = Vec<Vec<(usize, Ink<'a>)>>;

pub(crate) fn draw(tree: &ParseTree, screen: Screen) -> String {
    let (texts, notes) = texts(tree);
    let size = |text: &String| Size { width: columns(text).max(1) as i64, height: 1 };
    let layout = TreeLayout::new(tree, &texts.iter().map(size).collect::<Vec<_>>(), None, &METRICS);
    let mut rows = rows(tree, &layout, &texts);
    rows.iter_mut().for_each(|row| row.sort_dyn_by_key(|&(column, _)| column));
    let cuts = cuts(&rows, layout.size.width as usize - 1, screen.width);
    let strips = cuts.windows(2).map(|cut| strip(&rows, cut[0], cut[1], screen.color));
    let picture = strips.collect::<Vec<_>>().join("\n");
    if notes.is_empty() { picture } else { [picture, notes].join("\n") }
}

/// The label of each node, and the notes that some of them point to.
fn texts(tree: &ParseTree) -> (Vec<String>, String) {
    let (mut notes, mut count) = (String::new(), 0_usize);
    let labels = Labels::new(tree, false).nodes.into_iter().enumerate().map(|(node, tokens)| {
        let text = labels::line(&tokens);
        let fits = columns(&text) <= WIDEST_LABEL
            || !matches!(tokens.last(), Some(NotationToken::Close(_)));
        let formula = tree.formula(node).map(formula::plain);
        if fits && formula.is_none() {
            return text;
        }
        count += 1;
        let mark = superscript(count);
        let margin = format!("{mark:>3} ");
        notes.reserve(2 * text.len());
        let noted = (!fits).then_some(&text).into_iter().chain(&formula);
        for (number, line) in noted.flat_map(|text| labels::wrap(text, NOTE_WIDTH)).enumerate() {
            notes.extend([
                if number == 0 { &margin } else { "    " },
                &marked(line, Unit::Word),
                "\n",
            ]);
        }
        if fits {
            return text + &mark;
        }
        let tag = tokens.first().copied().filter(|token| matches!(token, NotationToken::Tag(_)));
        let short: Vec<_> =
            tag.into_iter().chain([NotationToken::Atom(Some(tree.name(node)))]).collect();
        labels::line(&short) + &mark
    });
    (labels.collect(), notes)
}

fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect()
}

fn rows<'a>(tree: &ParseTree, layout: &TreeLayout, texts: &'a [String]) -> Rows<'a> {
    let mut rows: Rows<'a> = (0..layout.size.height).map(|_| Vec::new()).collect();
    // The margin of the leftmost label is left off.
    let mut put = |x: i64, y: i64, ink| rows[y as usize].push((x as usize - 1, ink));
    for (node, place) in layout.nodes.iter().enumerate() {
        let style = match tree.nodes[node].kind {
            TreeNodeKind::Word(_) => Style::new().bold(),
            _ => AnsiColor::Cyan.on_default(),
        };
        let text = &texts[node];
        put(place.x - columns(text) as i64 / 2, place.top, Ink::Label(text, style));
        let feet = layout.feet(tree, node);
        let Some(&(left, _)) = feet.first() else { continue };
        put(left, place.bottom, Ink::Lines(bar(place.x, &feet, &place.crossings).into()));
        for (x, top) in feet {
            (place.bottom + 1..top).for_each(|y| put(x, y, Ink::Lines("│".into())));
        }
    }
    layout.empty_places(tree).for_each(|x| put(x, layout.words, Ink::Label(EMPTY, Style::new())));
    rows
}

/// The row of characters for a bar. A stem that only crosses the bar is drawn as `│`, and one that
/// joins it as `┼`.
fn bar(stem: i64, feet: &[(i64, i64)], crossings: &[i64]) -> String {
    let (left, right) = (feet[0].0, feet[feet.len() - 1].0);
    let piece = |x| {
        let has_foot = feet.binary_search_by_key(&x, |foot| foot.0).is_ok();
        match (x == stem, has_foot, x == left, x == right) {
            (_, _, true, true) => '│',
            (true, _, true, _) => '├',
            (true, _, _, true) => '┤',
            (_, _, true, _) => '┌',
            (_, _, _, true) => '┐',
            (true, true, ..) => '┼',
            (true, false, ..) => '┴',
            (false, true, ..) => '┬',
            _ if crossings.binary_search(&x).is_ok() => '│',
            _ => '─',
        }
    };
    let mut row = String::with_capacity('─'.len_utf8() * (right + 1 - left) as usize);
    row.extend((left..=right).map(piece));
    row
}

/// The columns at which a picture is cut into strips, from 0 to `end`. A cut avoids labels if it
/// can.
fn cuts(rows: &Rows<'_>, end: usize, width: Option<usize>) -> Vec<usize> {
    let Some(width) = width.filter(|&width| width > 0 && width < end) else { return vec![0, end] };
    let mut is_free = vec![true; end + 1];
    for (column, ink) in rows.iter().flatten() {
        if let Ink::Label(text, _) = ink {
            is_free[column + 1..column + columns(text).max(1)].fill(false);
        }
    }
    let (mut cuts, mut start) = (vec![0], 0);
    while start < end {
        let most = end.min(start + width);
        let within = (start + 1..=most).rev();
        start = within.chain(most..end).find(|&column| is_free[column]).unwrap_or(end);
        cuts.push(start);
    }
    cuts
}

fn strip(rows: &Rows<'_>, start: usize, end: usize, color: bool) -> String {
    let mut text = String::new();
    for row in rows {
        let mut at = start;
        for (column, ink) in row.iter().take_while(|(column, _)| *column < end) {
            let (piece, width) = match ink {
                Ink::Label(label, style) if *column >= start => {
                    let text = marked(label, Unit::Word);
                    (if color { paint(text, *style, color).into() } else { text }, columns(label))
                }
                Ink::Label(..) => continue,
                // A stem that crosses a bar was drawn with the bar, so whatever lies before `at` is
                // skipped.
                Ink::Lines(lines) => {
                    let shown = lines.chars().take(end - column).skip(at.saturating_sub(*column));
                    let width = shown.clone().count();
                    let is_whole = width == lines.chars().count();
                    (if is_whole { Cow::Borrowed(&**lines) } else { shown.collect() }, width)
                }
            };
            if !piece.is_empty() {
                text.extend(std::iter::repeat_n(' ', column.saturating_sub(at)));
                text += &piece;
                at = at.max(*column) + width;
            }
        }
        if !text.is_empty() {
            text.push('\n');
        }
    }
    text
}
