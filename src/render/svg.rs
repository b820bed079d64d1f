//! One standalone SVG, with the trees under each other.

use std::fmt::Write;

use super::drawing::draw;
use super::layout::{Rectangle, Size};
use super::scene::{Font, Mark, points, text_width};
use super::xml::escape;
use super::{Caption, DocumentWriter, Unwritable};
use crate::parse::tree::ParseTree;

/// An SVG states its size at its start, so the whole document is held in memory until it ends. This
/// bounds that memory.
const MAX_MIB: usize = 64;

/// The pixels on a screen for each point.
const ZOOM: f64 = 1.6;

#[derive(Default)]
pub(crate) struct Svg {
    body: String,
    size: Size,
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
        scene.marks.iter().for_each(|mark| self.body += &element(mark));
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
