//! Writes one Graphviz graph, with the trees under each other.
//!
//! Left to itself, `dot` would reorder the words to avoid crossing branches. So every node and edge
//! gets a fixed position, and the graph asks for the layout engine that keeps those.

use super::labels::{self, Labels};
use super::layout::{Size, TreeLayout};
use super::scene::{BREAK, LINE, METRICS, has_italics, points, text_width};
use super::{Caption, DocumentWriter, EMPTY, Unwritable, formula};
use crate::parse::tree::notation::NotationToken;
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// A label is wrapped at this many columns, so that a large category does not spread the tree.
const LABEL_WIDTH: usize = 24;

/// Graphviz cannot read a very long string, so one is cut into parts of this length, joined by `+`.
const LONGEST_STRING: usize = 2000;

/// Where Times is missing, Graphviz takes a font such as DejaVu Serif, which is this much wider.
const WIDTH_PERCENT: i64 = 122;

type Point = (i64, i64);

#[derive(Default)]
pub(crate) struct DotGraph {
    trees: usize,
    /// Where the next tree begins.
    top: i64,
}

/// A mother, with the points where its branches meet its daughters, from left to right.
struct Branching {
    node: usize,
    feet: Vec<Point>,
}

struct QuotedLabel {
    quoted: String,
    size: Size,
}

impl DocumentWriter for DotGraph {
    fn begin(&self) -> &'static str {
        "digraph parses {\n  graph [layout=nop2, pad=0.1];\n  \
         node [shape=plaintext, fontname=\"Times-Roman\", fontsize=10, fixedsize=shape, margin=0];\n  \
         edge [dir=none, penwidth=0.5];\n"
    }

    fn add(&mut self, tree: &ParseTree, caption: &Caption) -> Result<String, Unwritable> {
        let tree = &*tree.without_hidden_domains();
        let labels = Labels::new(tree, true);
        let of_tokens = |tokens: &Vec<NotationToken<'_>>| QuotedLabel::new(&labels::line(tokens));
        let nodes: Vec<_> = (labels.nodes.iter().enumerate())
            .map(|(node, tokens)| match tree.formula(node).map(formula::plain) {
                Some(formula) => QuotedLabel::of_parts(&[&labels::line(tokens), &formula]),
                None => of_tokens(tokens),
            })
            .collect();
        let domains: Vec<_> = labels.domains.iter().map(of_tokens).collect();
        let sizes =
            |labels: &[QuotedLabel]| labels.iter().map(|label| label.size).collect::<Vec<_>>();
        let layout = TreeLayout::new(tree, &sizes(&nodes), Some(&sizes(&domains)), &METRICS);

        self.trees += 1;
        let mut text = format!("  subgraph t{} {{ // {}\n", self.trees, caption.title());
        if let Some(heading) = caption.heading() {
            let heading = QuotedLabel::new(&heading);
            text += &self.node("heading", &heading, heading.size.width / 2, 0, "");
            self.top += 2 * LINE;
        }
        for (index, (area, label)) in layout.outlines.iter().zip(domains).enumerate() {
            let size = Size { width: area.right - area.left, height: area.bottom - area.top };
            let (name, x) = (format!("d{}", index + 1), (area.left + area.right) / 2);
            let style = ", shape=box, style=\"rounded,dashed\", color=\"#3b6ea5\", penwidth=0.5";
            text += &self.node(
                &name,
                &QuotedLabel { size, ..QuotedLabel::new("") },
                x,
                area.top,
                style,
            );
            if label.size.height > 0 {
                let top = area.bottom - METRICS.padding / 2 - label.size.height;
                text += &self.node(&format!("{name}name"), &label, x, top, "");
            }
        }
        let mut edges = String::new();
        for (node, (place, label)) in layout.nodes.iter().zip(&nodes).enumerate() {
            let is_word = matches!(tree.nodes[node].kind, TreeNodeKind::Word(_));
            let is_italic = is_word && has_italics(tree.name(node));
            let style = if is_italic { ", fontname=\"Times-Italic\"" } else { "" };
            text += &self.node(&format!("n{node}"), label, place.x, place.top, style);
            let mother = Branching { node, feet: layout.feet(tree, node) };
            for daughter in tree.daughters(node) {
                let foot = (layout.nodes[daughter].x, layout.nodes[daughter].top);
                edges += &self.edge(&layout, &mother, &format!("n{daughter}"), foot);
            }
            if !is_word && tree.daughters(node).next().is_none() {
                let name = format!("e{node}");
                text += &self.node(&name, &QuotedLabel::new(EMPTY), place.x, layout.words, "");
                edges += &self.edge(&layout, &mother, &name, (place.x, layout.words));
            }
        }
        self.top += layout.size.height + 2 * LINE;
        Ok(text + &edges + "  }\n")
    }

    fn end(&mut self) -> String {
        "}\n".into()
    }
}

impl DotGraph {
    fn point(&self, (x, y): Point) -> String {
        format!("{},{}", points(x), points(-self.top - y))
    }

    fn node(&self, name: &str, label: &QuotedLabel, x: i64, top: i64, style: &str) -> String {
        let [width, height] = [label.size.width, label.size.height].map(|side| points(side) / 72.0);
        format!(
            "    t{}{name} [label={}, pos=\"{}\", width={width:.3}, height={height:.3}{style}];\n",
            self.trees,
            label.quoted,
            self.point((x, top + label.size.height / 2)),
        )
    }

    /// The edge from `mother` to the daughter at `foot`. So that no line is drawn twice, it
    /// includes only the part of the bar up to the next sister towards the stem. It has a break
    /// wherever another stem crosses.
    fn edge(&self, layout: &TreeLayout, mother: &Branching, daughter: &str, foot: Point) -> String {
        let place = &layout.nodes[mother.node];
        let bar = place.bar.unwrap_or(place.bottom);
        let index = mother.feet.partition_point(|other| other.0 < foot.0);
        let (left, right) = match foot.0 < place.x {
            true => (foot.0, mother.feet.get(index + 1).map_or(place.x, |f| f.0.min(place.x))),
            false => (mother.feet[..index].last().map_or(place.x, |f| f.0.max(place.x)), foot.0),
        };
        let mut lines = vec![[(foot.0, bar), foot]];
        if index == 0 {
            lines.push([(place.x, place.bottom), (place.x, bar)]);
        }
        let mut start = left;
        for &x in place.crossings.iter().filter(|x| (left..right).contains(x)) {
            lines.push([(start, bar), (x - BREAK, bar)]);
            start = x + BREAK;
        }
        lines.push([(start, bar), (right, bar)]);
        // Each line is a Bézier curve whose control points are its ends.
        let curve = |&[a, b]: &[Point; 2]| format!("{0} {0} {1} {1}", self.point(a), self.point(b));
        let curves: Vec<_> = lines.iter().filter(|[a, b]| a != b).map(curve).collect();
        let (tree, node) = (self.trees, mother.node);
        format!("    t{tree}n{node} -> t{tree}{daughter} [pos=\"{}\"];\n", curves.join(";"))
    }
}

impl QuotedLabel {
    fn new(text: &str) -> Self {
        Self::of_parts(&[text])
    }

    /// A label in which each of `parts` starts a new line.
    fn of_parts(parts: &[&str]) -> Self {
        let parts = parts.iter().filter(|part| !part.is_empty());
        let lines: Vec<_> = parts.flat_map(|part| labels::wrap(part, LABEL_WIDTH)).collect();
        let width = lines.iter().map(|line| text_width(line)).max().unwrap_or(0);
        let width = width * WIDTH_PERCENT / 100;
        let mut quoted = String::from('"');
        for (index, c) in lines.join("\n").chars().enumerate() {
            if index % LONGEST_STRING == LONGEST_STRING - 1 {
                quoted += "\" + \"";
            }
            match c {
                '"' | '\\' => quoted.extend(['\\', c]),
                '&' => quoted += "&amp;",
                '\n' => quoted += "\\l",
                _ => quoted.push(c),
            }
        }
        quoted += if lines.len() > 1 { "\\l\"" } else { "\"" };
        Self { quoted, size: Size { width, height: LINE * lines.len() as i64 } }
    }
}
