//! Interlinear glossed text, for a terminal and for LaTeX's package gb4e.

use unicode_width::UnicodeWidthStr;

use super::latex_text::escape;
use crate::base::printable::printable;
use crate::parse::glosses::Glossed;

/// The words on one line and their glosses on the next, lined up by the width that they take on a
/// screen. If that is more than `most` columns, they go on in further pairs of lines.
pub(crate) fn text(words: &[Glossed], most: Option<usize>) -> String {
    let (mut pairs, mut used) = (vec![[String::new(), String::new()]], 0);
    for word in words {
        let cells = [&word.segmented, &word.gloss].map(|text| printable(text));
        let width = cells[0].width().max(cells[1].width());
        if used > 0 && most.is_some_and(|most| used + width > most) {
            pairs.push(Default::default());
            used = 0;
        }
        used += width + 2;
        for (line, cell) in pairs.last_mut().into_iter().flatten().zip(&cells) {
            *line += &format!("{cell}{}", " ".repeat(width + 2 - cell.width()));
        }
    }
    let pairs = pairs
        .iter()
        .map(|[words, glosses]| format!("{}\n{}\n", words.trim_end(), glosses.trim_end()));
    pairs.collect::<Vec<_>>().join("\n")
}

pub(crate) const GB4E_BEGIN: &str = concat!(
    "% Made by gidlp. It compiles with pdflatex, lualatex or xelatex.\n",
    "\\documentclass{article}\n\\usepackage{iftex,graphicx}\n\n",
    include_str!("letters.tex"),
    "\\usepackage{gb4e}\n\\noautomath\n\n\\begin{document}\n\\null\n",
);

pub(crate) const GB4E_END: &str = "\n\\end{document}\n";

/// One numbered example.
pub(crate) fn gb4e(words: &[Glossed]) -> String {
    let line = |cell: &dyn Fn(&Glossed) -> String| {
        let cells: Vec<_> = words.iter().map(|word| format!("{{{}}}", cell(word))).collect();
        if cells.is_empty() { "{}".to_owned() } else { cells.join(" ") }
    };
    let forms = line(&|word| latex(&word.segmented));
    let glosses = line(&|word| match word.has_gloss {
        true => with_small_capitals(&word.gloss),
        false => latex(&word.gloss),
    });
    format!("\n\\begin{{exe}}\n\\ex\n\\gll {forms}\\\\\n     {glosses}\\\\\n\\end{{exe}}\n")
}

/// Text in LaTeX. People copy these lines into papers, so a sign is kept from forming a ligature
/// only where it would, as in `--`.
fn latex(text: &str) -> String {
    let alone =
        ['-', '<', '>', ','].into_iter().filter(|sign| !text.contains(&format!("{sign}{sign}")));
    alone.fold(escape(text).source, |source, sign| {
        source.replace(&format!("{sign}\\/"), &sign.to_string())
    })
}

/// A gloss in LaTeX. A grammatical label is a run of capitals and digits, such as `PL` or `3SG`, but
/// not the English word `I`.
fn with_small_capitals(gloss: &str) -> String {
    let letters: Vec<_> = gloss.chars().collect();
    let runs = letters.chunk_by(|&a, &b| gidlp_syntax::is_letter(a) == gidlp_syntax::is_letter(b));
    let written = runs.map(String::from_iter).map(|run| {
        match run.contains(char::is_uppercase) && !run.contains(char::is_lowercase) && run != "I" {
            true => format!("\\textsc{{{}}}", latex(&run.to_lowercase())),
            false => latex(&run),
        }
    });
    written.collect()
}
