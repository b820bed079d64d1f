//! One standalone SVG, with the trees under each other.

use std::fmt::Write;

use super::drawing::draw;
use super::layout::{Rectangle, Size};
use super::scene::{Font, Mark, Scene, points, text_width};
use super::xml::escape;
use super::{Caption, DocumentWriter, Unwritable};
use crate::parse::tree::{ParseTree, TreeNodeKind};

/// An SVG states its size at its start, so the whole document is held in memory until it ends. This
/// bounds that memory.
const MAX_MIB: usize = 64;

/// The pixels on a screen for each point.
const ZOOM: f64 = 1.6;

pub(crate) struct Svg {
    body: String,
    size: Size,
    /// Whether each node is a group with its id in the JSON of the tree.
    node_ids: bool,
}

impl Svg {
    pub fn new(node_ids: bool) -> Self {
        Self { body: String::new(), size: Size::default(), node_ids }
    }

    fn write(&mut self, marks: &[Mark]) {
        marks.iter().for_each(|mark| self.body += &element(mark));
    }

    /// Writes `scene` with a group for each node of `tree`. A word or a piece of one has no id of
    /// its own, and takes that of the node above it.
    fn write_in_groups(&mut self, scene: &Scene, tree: &ParseTree) {
        let (mut ids, mut next, mut drawn) = (Vec::new(), 0.., 0);
        for (node, drawing) in tree.nodes.iter().zip(&scene.nodes) {
            let above = node.mother.map(|mother| ids[mother]);
            let (class, id) = match node.kind {
                TreeNodeKind::Word(_) => ("word", above),
                TreeNodeKind::Added => ("piece", above),
                _ => ("node", next.next()),
            };
            let id = id.unwrap_or(0);
            ids.push(id);
            self.write(&scene.marks[drawn..drawing.marks.start]);
            _ = writeln!(self.body, "<g class=\"{class}\" data-node=\"{id}\">");
            self.body += &rectangle(&drawing.label, "class=\"label\" fill=\"none\"");
            self.write(&scene.marks[drawing.marks.clone()]);
            self.body += "</g>\n";
            drawn = drawing.marks.end;
        }
        self.write(&scene.marks[drawn..]);
    }
}

impl DocumentWriter for Svg {
    fn begin(&self) -> &'static str {
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    }

    fn add(&mut self, tree: &ParseTree, caption: &Caption) -> Result<String, Unwritable> {
        if self.body.len() > MAX_MIB << 20 {
            return Err(Unwritable::Full(format!(
                "the SVG has reached its limit of {MAX_MIB} MiB"
            )));
        }
        let scene = draw(tree, caption, text_width);
        let (top, sentence) = (points(self.size.height), escape(&tree.words.join(" ")));
        _ = writeln!(self.body, "<g transform=\"translate(0 {top})\">\n<title>{sentence}</title>");
        match self.node_ids {
            true => self.write_in_groups(&scene, tree),
            false => self.write(&scene.marks),
        }
        self.body += "</g>\n";
        self.size.width = self.size.width.max(scene.size.width);
        self.size.height += scene.size.height;
        Ok(String::new())
    }

    fn end(&mut self) -> String {
        let (width, height) = (points(self.size.width.max(10)), points(self.size.height.max(10)));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" \
             viewBox=\"0 0 {width} {height}\" font-size=\"10\" \
             font-family=\"'Latin Modern Roman', 'Times New Roman', Times, serif\" \
             stroke-width=\"0.5\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            width * ZOOM,
            height * ZOOM,
            self.body,
        )
    }
}

fn element(mark: &Mark) -> String {
    match mark {
        Mark::Text(text) => {
            let anchor = if text.centred { " text-anchor=\"middle\"" } else { "" };
            let font = match text.font {
                Font::Roman => "",
                Font::Italic => " font-style=\"italic\"",
                Font::Small => " font-size=\"7\"",
            };
            let (x, y, content) = (points(text.x), points(text.baseline()), escape(&text.text));
            format!("<text x=\"{x}\" y=\"{y}\"{anchor}{font}>{content}</text>\n")
        }
        Mark::Line(corners) => {
            let corners = corners.iter().map(|&(x, y)| format!("{},{}", points(x), points(y)));
            let corners = corners.collect::<Vec<_>>().join(" ");
            format!("<polyline points=\"{corners}\" fill=\"none\" stroke=\"black\"/>\n")
        }
        Mark::Frame(area) => rectangle(area, "fill=\"none\" stroke=\"black\" stroke-width=\"0.4\""),
        Mark::Outline(area) => rectangle(
            area,
            "rx=\"4\" fill=\"#3b6ea5\" fill-opacity=\"0.06\" stroke=\"#3b6ea5\" \
             stroke-dasharray=\"2 1.5\"",
        ),
    }
}

fn rectangle(&Rectangle { left, top, right, bottom }: &Rectangle, style: &str) -> String {
    let [x, y, width, height] = [left, top, right - left, bottom - top].map(points);
    format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {style}/>\n")
}
