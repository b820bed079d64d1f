//! One Graphviz graph, with the trees under each other.
//!
//! Left to itself, `dot` would move words to spare crossings. So every node and edge has its place,
//! and the graph asks for the layout engine that keeps them there.

use std::fmt::Write;

use super::labels::{self, Labels};
use super::layout::{Layout, Size};
use super::scene::{LINE, METRICS, points, text_width};
use super::{Caption, Document, EMPTY, Refusal};
use crate::tree::notation::Token;
use crate::tree::{Kind, Tree};

/// The columns in a line of a label.
const LABEL_WIDTH: usize = 24;

/// Graphviz reads no longer string in one piece.
const LONGEST_STRING: usize = 2000;

#[derive(Default)]
pub(crate) struct Dot {
    trees: usize,
    /// Where the next tree begins.
    top: i64,
}

struct Label {
    quoted: String,
    size: Size,
}

impl Document for Dot {
    fn begin(&self) -> &'static str {
        "digraph parses {\n  graph [layout=nop2, pad=0.1];\n  \
         node [shape=plaintext, fontname=\"Times-Roman\", fontsize=10, fixedsize=shape, margin=0];\n  \
         edge [dir=none, penwidth=0.5];\n"
    }

    fn add(&mut self, tree: &Tree, caption: &Caption) -> Result<String, Refusal> {
        let labels = Labels::new(tree, true);
        let of_tokens = |tokens: &Vec<Token<'_>>| Label::new(&labels::line(tokens));
        let nodes: Vec<_> = labels.nodes.iter().map(of_tokens).collect();
        let domains: Vec<_> = labels.domains.iter().map(of_tokens).collect();
        let sizes = |labels: &[Label]| labels.iter().map(|label| label.size).collect::<Vec<_>>();
        let layout = Layout::new(tree, &sizes(&nodes), Some(&sizes(&domains)), &METRICS);

        self.trees += 1;
        let mut text = format!("  subgraph t{} {{ // {}\n", self.trees, caption.title());
        if let Some(heading) = caption.heading() {
            let heading = Label::new(&heading);
            text += &self.node("heading", &heading, heading.size.width / 2, 0, "");
            self.top += 2 * LINE;
        }
        for (index, (area, label)) in layout.outlines.iter().zip(domains).enumerate() {
            let size = Size { width: area.right - area.left, height: area.bottom - area.top };
            let (name, x) = (format!("d{}", index + 1), (area.left + area.right) / 2);
            let style = ", shape=box, style=\"rounded,dashed\", color=\"#3b6ea5\", penwidth=0.5, \
                         labelloc=b, margin=0.02";
            text += &self.node(&name, &Label { size, ..label }, x, area.top, style);
        }
        for (node, (place, label)) in layout.nodes.iter().zip(&nodes).enumerate() {
            let is_word = matches!(tree.nodes[node].kind, Kind::Word(_));
            let style = if is_word { ", fontname=\"Times-Italic\"" } else { "" };
            text += &self.node(&format!("n{node}"), label, place.x, place.top, style);
            if let Some(mother) = tree.nodes[node].mother {
                text += &self.edge(&layout, mother, &format!("n{node}"), (place.x, place.top));
            }
            if !is_word && tree.daughters(node).next().is_none() {
                let name = format!("e{node}");
                text += &self.node(&name, &Label::new(EMPTY), place.x, layout.words, "");
                text += &self.edge(&layout, node, &name, (place.x, layout.words));
            }
        }
        self.top += layout.size.height + 2 * LINE;
        Ok(text + "  }\n")
    }

    fn end(&mut self) -> String {
        "}\n".into()
    }
}

impl Dot {
    fn point(&self, (x, y): (i64, i64)) -> String {
        format!("{},{}", points(x), points(-self.top - y))
    }

    fn node(&self, name: &str, label: &Label, x: i64, top: i64, style: &str) -> String {
        let [width, height] = [label.size.width, label.size.height].map(|side| points(side) / 72.0);
        format!(
            "    t{}{name} [label={}, pos=\"{}\", width={width:.3}, height={height:.3}{style}];\n",
            self.trees,
            label.quoted,
            self.point((x, top + label.size.height / 2)),
        )
    }

    /// Each straight part of the branch is a Bézier curve whose control points are its ends.
    fn edge(&self, layout: &Layout, mother: usize, daughter: &str, foot: (i64, i64)) -> String {
        let place = &layout.nodes[mother];
        let bar = place.bar.unwrap_or(place.bottom);
        let mut corners = vec![(place.x, place.bottom), (place.x, bar), (foot.0, bar), foot];
        corners.dedup();
        let mut spline = self.point(corners[0]);
        for part in corners.windows(2) {
            _ = write!(spline, " {} {1} {1}", self.point(part[0]), self.point(part[1]));
        }
        format!("    t{0}n{mother} -> t{0}{daughter} [pos=\"{spline}\"];\n", self.trees)
    }
}

impl Label {
    fn new(text: &str) -> Self {
        let lines = if text.is_empty() { Vec::new() } else { labels::wrap(text, LABEL_WIDTH) };
        let width = lines.iter().map(|line| text_width(line)).max().unwrap_or(0);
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
