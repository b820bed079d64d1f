//! A LaTeX document with a TikZ picture for each tree, each on a page of its own size.

use std::fmt::Write;

use super::drawing::draw;
use super::latex_text::{Escaped, escape, width};
use super::layout::Rectangle;
use super::scene::{Font, Mark, Text, points};
use super::{Caption, DocumentWriter, Unwritable, formula};
use crate::parse::tree::ParseTree;

/// More marks than this may not fit in TeX's memory.
const MAX_MARKS: usize = 20_000;

/// The longest side of a page, in points. PDF allows little more.
const MAX_SIDE: f64 = 14_000.0;

#[derive(Default)]
pub(crate) struct Latex {
    has_pages: bool,
    has_stand_ins: bool,
}

impl DocumentWriter for Latex {
    fn begin(&self) -> &'static str {
        concat!(
            "% Made by gidlp. It compiles with pdflatex, lualatex or xelatex.\n",
            "% To use a tree in a paper, include its page of the PDF, or copy this preamble and its tikzpicture.\n",
            "\\documentclass{article}\n",
            "\\usepackage{iftex,tikz}\n",
            "\n",
            include_str!("letters.tex"),
            include_str!("preamble.tex"),
        )
    }

    fn add(&mut self, tree: &ParseTree, caption: &Caption) -> Result<String, Unwritable> {
        let scene = draw(tree, caption, width);
        if scene.marks.len() > MAX_MARKS {
            let limit =
                format!("it has more than the {MAX_MARKS} labels and lines that TeX can hold");
            return Err(Unwritable::Tree(limit));
        }
        let scale = (MAX_SIDE / points(scene.size.width.max(scene.size.height))).min(1.0);
        let pen = Pen { scale };
        let shrunk =
            if scale < 1.0 { format!(", nodes={{scale={scale:.4}}}") } else { String::new() };
        let mut page = format!(
            "\n% {}\n\\begin{{gidlppage}}\n\\begin{{tikzpicture}}[gidlp{shrunk}]\n\
             \\useasboundingbox (0,0) rectangle {};\n",
            caption.title(),
            pen.point(scene.size.width, scene.size.height),
        );
        for mark in &scene.marks {
            let command = match mark {
                Mark::Text(text) => {
                    let escaped =
                        text.term.as_ref().map_or_else(|| escape(&text.text), formula::latex);
                    self.has_stand_ins |= escaped.has_stand_ins;
                    pen.text(text, escaped)
                }
                Mark::Line(corners) => {
                    let corners: Vec<_> = corners.iter().map(|&(x, y)| pen.point(x, y)).collect();
                    format!("\\draw {}", corners.join(" -- "))
                }
                Mark::Frame(area) => format!("\\draw {}", pen.rectangle(area)),
                Mark::Outline(area) => format!("\\draw[gidlp domain] {}", pen.rectangle(area)),
            };
            _ = writeln!(page, "{command};");
        }
        self.has_pages = true;
        Ok(page + "\\end{tikzpicture}\n\\end{gidlppage}\n")
    }

    fn end(&mut self) -> String {
        let blank =
            if self.has_pages { "" } else { "\\begin{gidlppage}no parse\\end{gidlppage}\n" };
        format!("{blank}\n\\end{{document}}\n")
    }

    fn note(&self) -> Option<&'static str> {
        self.has_stand_ins.then_some(
            "pdflatex has no font for some of these letters, and will print a transliteration or \
             their code points\nlualatex and xelatex print the letters themselves from the same \
             file, in FreeSerif or a font that you name in its first lines",
        )
    }
}

/// Writes TikZ coordinates, scaled down if the page would be too large.
struct Pen {
    scale: f64,
}

impl Pen {
    fn point(&self, x: i64, y: i64) -> String {
        let [x, y] = [x, y].map(|length| points((length as f64 * self.scale).round() as i64));
        format!("({x},{y})")
    }

    fn rectangle(&self, area: &Rectangle) -> String {
        format!(
            "{} rectangle {}",
            self.point(area.left, area.top),
            self.point(area.right, area.bottom)
        )
    }

    fn text(&self, text: &Text, Escaped { mut source, .. }: Escaped) -> String {
        // The width is known only for ASCII text. Any other is shrunk to the room that it was
        // given.
        if (!text.text.is_ascii() || text.term.is_some()) && points(text.width) < MAX_SIDE {
            source = format!("\\gidlpfit{{{}pt}}{{{source}}}", points(text.width + 20));
        }
        let font = match text.font {
            Font::Roman => "",
            Font::Italic => "\\itshape ",
            Font::Small => "\\scriptsize ",
        };
        let anchor = if text.centred { "" } else { "[anchor=base west]" };
        format!("\\node{anchor} at {} {{{font}{source}}}", self.point(text.x, text.baseline()))
    }
}
