//! A user's text in LaTeX.
//!
//! pdflatex can be relied on only for the Latin script, so each run of other letters is written with
//! a stand-in: Greek from the mathematical font, Devanagari in IAST, Cyrillic in ISO 9, and any
//! other by its code points.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::scene::text_width;
use crate::base::sort::SortDyn;

pub(super) struct Escaped {
    pub source: String,
    pub has_stand_ins: bool,
}

/// How a combining mark is put on its letter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Accent {
    /// By this accent of LaTeX's, which can stand only on a plain letter.
    Above(&'static str),
    /// By setting this glyph over whatever the letter has so far.
    Over(&'static str),
    /// By this command, which takes any letter.
    Around(&'static str),
    /// By setting this glyph under the letter.
    Under(&'static str),
}

fn accent(c: char) -> Option<Accent> {
    use Accent::{Above, Around, Over, Under};
    Some(match c {
        '\u{300}' => Above("`"),
        '\u{301}' => Above("'"),
        '\u{302}' => Above("^"),
        '\u{303}' => Above("~"),
        '\u{304}' | '\u{305}' => Above("="),
        '\u{306}' => Above("u"),
        '\u{307}' => Above("."),
        '\u{308}' => Above("\""),
        '\u{309}' => Over(r"\raisebox{1.15ex}{\reflectbox{\scalebox{0.55}{c}}}"),
        '\u{30A}' => Above("r"),
        '\u{30B}' => Above("H"),
        '\u{30C}' => Above("v"),
        '\u{30D}' => Over(r"\rule[1.2ex]{0.4pt}{0.45ex}"),
        '\u{30F}' => Over(r"\reflectbox{\H{}}"),
        '\u{310}' => Over(r"\rlap{\u{}}\raisebox{0.15ex}{\makebox[0.5em]{\.{}}}"),
        '\u{311}' => Over(r"\raisebox{2.8ex}[1.6ex][0pt]{\scalebox{1}[-1]{\u{}}}"),
        '\u{313}' => Over(r"\raisebox{1.45ex}{\scalebox{0.7}{,}}"),
        '\u{31B}' => Around("gidlphorn"),
        '\u{323}' => Around("d"),
        '\u{324}' => Under(r#"\"{}"#),
        '\u{325}' => Under(r"\r{}"),
        '\u{326}' => Around("textcommabelow"),
        '\u{327}' => Around("c"),
        '\u{328}' => Around("k"),
        '\u{329}' => Under(r"\rule[1.2ex]{0.4pt}{0.45ex}"),
        '\u{32C}' => Under(r"\v{}"),
        '\u{32D}' => Under(r"\^{}"),
        '\u{32E}' => Under(r"\u{}"),
        '\u{32F}' => Under(r"\raisebox{2.8ex}[1.6ex][0pt]{\scalebox{1}[-1]{\u{}}}"),
        '\u{330}' => Under(r"\~{}"),
        '\u{331}' | '\u{332}' => Under(r"\={}"),
        _ => return None,
    })
}

/// A letter of the Latin script that the T1 fonts lack, made of one that they have.
fn made_letter(c: char) -> Option<String> {
    let turned = "əeǝeƎEɔcƆCɐaɯmʌvɹrʍwɥhʎy";
    let barred = "ɨiƗIʉuɄUɵoŧtŦTĦHǥg";
    let base = |pairs: &str| {
        pairs
            .chars()
            .step_by(2)
            .position(|own| own == c)
            .and_then(|at| pairs.chars().nth(2 * at + 1))
    };
    let other = match c {
        'ɛ' => Some(r"\ensuremath{\varepsilon}"),
        'ɣ' => Some(r"\ensuremath{\gamma}"),
        'ɩ' | 'ɪ' => Some(r"\scalebox{0.65}{I}"),
        'ɑ' => Some(r"\ensuremath{\alpha}"),
        'ħ' => Some(r"\ensuremath{\hbar}"),
        'ɡ' => Some("g"),
        'ʼ' | 'ʾ' => Some(r"\textquoteright{}"),
        'ʻ' | 'ʿ' => Some(r"\textquoteleft{}"),
        'ʰ' => Some(r"\textsuperscript{h}"),
        'ʲ' => Some(r"\textsuperscript{j}"),
        'ʷ' => Some(r"\textsuperscript{w}"),
        'ː' | '꞉' => Some(":"),
        'ĳ' => Some("ij"),
        'Ĳ' => Some("IJ"),
        'ŀ' => Some("l·"),
        _ => None,
    };
    (other.map(str::to_owned))
        .or_else(|| Some(format!(r"\rotatebox[origin=c]{{180}}{{{}}}", base(turned)?)))
        .or_else(|| Some(format!(r"\gidlpbar{{{}}}", base(barred)?)))
}

/// The Greek letters from U+03B1 on, and from U+0391 on. A single Latin letter is printed as it is,
/// and a longer name is a LaTeX command.
const GREEK: [&str; 2] = [
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma \
     sigma tau upsilon varphi chi psi omega",
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega",
];

/// The ISO 9 forms of the Cyrillic letters from U+0430 on.
const CYRILLIC: &str = "a b v g d e ž z i j k l m n o p r s t u f h c č š ŝ \" y ' è û â è ë đ ǵ ê ẑ ì ï ǰ l\u{302} \
     n\u{302} ć ḱ ì ŭ d\u{302}";

/// The IAST forms of the Devanagari consonants from U+0915 on.
const CONSONANTS: &str =
    "k kh g gh ṅ c ch j jh ñ ṭ ṭh ḍ ḍh ṇ t th d dh n n p ph b bh m y r r l ḷ ḷ v ś ṣ s h";

/// The IAST forms of the Devanagari vowels from U+0905 on.
const VOWELS: &str = "a ā i ī u ū ṛ ḷ ê e e ai ô o o au";

/// The IAST forms of the Devanagari vowel signs from U+093E on.
const VOWEL_SIGNS: &str = "ā i ī u ū ṛ ṝ ê e e ai ô o o au";

fn look_up(table: &'static str, first: char, c: char) -> Option<&'static str> {
    table.split(' ').nth((c as usize).checked_sub(first as usize)?)
}

fn math_accent(c: char) -> Option<&'static str> {
    let command = look_up("grave acute hat tilde bar bar breve dot ddot", '\u{300}', c);
    command.or((c == '\u{30C}').then_some("check"))
}

/// Whether the T1 fonts have `c` as it is.
fn is_direct(c: char) -> bool {
    matches!(c, ' '..='~' | '¡'..='ÿ') || "ĐđıŁłŊŋŒœ‘’‚“”„‹›–—…†‡•€".contains(c)
}

fn is_latin(c: char) -> bool {
    is_direct(c)
        || c.nfd()
            .all(|part| is_direct(part) || accent(part).is_some() || made_letter(part).is_some())
}

/// The runs of `text`, each with whether it is Latin.
fn runs(mut text: &str) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let latin = is_latin(text.chars().next()?);
        let ends = |c| is_latin(c) != latin && accent(c).is_none();
        let run;
        (run, text) = text.split_at(text.find(ends).unwrap_or(text.len()));
        Some((run, latin))
    })
}

pub(super) fn escape(text: &str) -> Escaped {
    let mut escaped = Escaped { source: String::new(), has_stand_ins: false };
    for (run, is_latin) in runs(text) {
        let first = run.chars().next().map_or(0, u32::from);
        if is_latin {
            escaped.source += &latin(run);
        } else if run == super::EMPTY {
            escaped.source += &stand_in(run);
        } else {
            escaped.has_stand_ins = true;
            let (script, stand_in) = (script(first), stand_in(run));
            _ = write!(
                escaped.source,
                "\\gidlpscript{{{script}}}{{{first:X}}}{{{run}}}{{{stand_in}}}"
            );
        }
    }
    escaped
}

/// fontspec's name for the script of a code point, if its letters join or change places. Without it,
/// the vowel sign of `चि` is printed on the next letter.
fn script(code: u32) -> &'static str {
    const INDIC: &str = "Devanagari Bengali Gurmukhi Gujarati Oriya Tamil Telugu Kannada Malayalam \
                         Sinhala Thai Lao Tibetan Tibetan Myanmar";
    match code {
        0x590..0x600 => "Hebrew",
        0x600..0x700 | 0x750..0x780 => "Arabic",
        0x700..0x750 => "Syriac",
        0x780..0x7C0 => "Thaana",
        0x900..0x1080 => INDIC.split(' ').nth((code as usize - 0x900) / 0x80).unwrap_or("Default"),
        0x1780..0x1800 => "Khmer",
        _ => "Default",
    }
}

/// The width to reserve for `text`, enough for its letters and for their transliteration. A
/// stand-in of code points is far wider than the letters, so it gets no extra room and is shrunk to
/// fit.
pub(super) fn width(text: &str) -> i64 {
    let of_run = |(run, is_latin): (&str, bool)| match is_latin {
        true => text_width(run),
        false => text_width(&transliterate(run)).clamp(text_width(run), 2 * text_width(run)),
    };
    runs(text).map(of_run).sum()
}

/// Escapes text in which each character is Latin, or a Greek letter without accents.
fn latin(text: &str) -> String {
    let mut letters: Vec<(Option<char>, Vec<char>)> = Vec::new();
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let has_marks = characters.peek().is_some_and(|&next| accent(next).is_some());
        for part in if is_direct(c) && !has_marks { vec![c] } else { c.nfd().collect() } {
            match (accent(part), letters.last_mut()) {
                (Some(_), Some((_, marks))) => marks.push(part),
                (Some(_), None) => letters.push((None, vec![part])),
                (None, _) => letters.push((Some(part), Vec::new())),
            }
        }
    }
    letters.into_iter().map(|(base, marks)| accented(base, marks)).collect()
}

fn accented(base: Option<char>, mut marks: Vec<char>) -> String {
    let mut text = base.map(letter).unwrap_or_default();
    // A text accent would stand beside a mathematical letter.
    if text.starts_with('$') {
        let commands = marks.into_iter().filter_map(math_accent);
        return commands.fold(text, |text, own| format!("$\\{own}{{{}}}$", text.trim_matches('$')));
    }
    let is_on_top = |mark: &char| matches!(accent(*mark), Some(Accent::Above(_) | Accent::Over(_)));
    marks.sort_dyn_by_key(|mark| !is_on_top(mark));
    let mut is_plain = base.is_none_or(is_direct);
    if matches!(base, Some('i' | 'j')) && marks.iter().any(is_on_top) {
        text.insert(0, '\\');
    }
    for accent in marks.into_iter().filter_map(accent) {
        text = match accent {
            Accent::Above(command) if !is_plain => {
                format!("\\gidlpover{{\\{command}{{}}}}{{{text}}}")
            }
            Accent::Above(command) | Accent::Around(command) => format!("\\{command}{{{text}}}"),
            Accent::Over(glyph) => format!("\\gidlpover{{{glyph}}}{{{text}}}"),
            Accent::Under(glyph) => format!("\\gidlpunder{{{glyph}}}{{{text}}}"),
        };
        is_plain = false;
    }
    text
}

fn letter(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '"' => "\\textquotedbl{}".into(),
        '\'' => "\\textquotesingle{}".into(),
        '`' => "\\textasciigrave{}".into(),
        // Two of these would make a ligature.
        '-' | '<' | '>' | ',' => format!("{c}\\/"),
        _ => match greek(c) {
            Some(name) if name.len() == 1 => format!("${name}$"),
            Some(name) => format!("$\\{name}$"),
            None => made_letter(c).unwrap_or_else(|| c.into()),
        },
    }
}

fn greek(c: char) -> Option<&'static str> {
    look_up(GREEK[0], 'α', c).or_else(|| look_up(GREEK[1], 'Α', c))
}

fn stand_in(run: &str) -> String {
    latin(&transliterate(run))
}

/// `run` in characters that [`latin`] takes.
fn transliterate(run: &str) -> String {
    let mut text = String::new();
    // Whether the text ends in the `a` that a Devanagari consonant has unless a sign follows.
    let mut has_inherent_vowel = false;
    for c in run.chars() {
        let consonant = look_up(CONSONANTS, 'क', c);
        let sign = look_up(VOWEL_SIGNS, 'ा', c).or((c == '्').then_some(""));
        let small = c.to_lowercase().next().unwrap_or(c);
        let base = c.nfd().next().unwrap_or(c);
        if let Some(consonant) = consonant {
            text.extend([consonant, "a"]);
        } else if let Some(sign) = sign {
            text.truncate(text.len() - usize::from(has_inherent_vowel));
            text += sign;
        } else if matches!(c, '़' | '\u{200C}' | '\u{200D}') {
            continue;
        } else if let Some(other) = look_up(VOWELS, 'अ', c).or(look_up("m\u{306} ṃ ḥ", 'ँ', c))
        {
            text += other;
        } else if let Some(letter) = look_up(CYRILLIC, 'а', small) {
            text += &if c == small { letter.to_owned() } else { letter.to_uppercase() };
        } else if greek(base).is_some() {
            text.extend(c.nfd().filter(|&part| part == base || accent(part).is_some()));
        } else if accent(c).is_some() {
            text.push(c);
        } else {
            _ = write!(text, "[U+{:04X}]", u32::from(c));
        }
        has_inherent_vowel = consonant.is_some();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_become_text() {
        let escaped = escape("$_%\\{ṛ--}");
        assert_eq!(escaped.source, r"\$\_\%\textbackslash{}\{\d{r}-\/-\/\}");
        assert!(!escaped.has_stand_ins);
    }

    #[test]
    fn latin_letters_keep_their_marks() {
        for (word, source) in [
            ("Uluṟu", r"Ulu\gidlpunder{\={}}{r}u"),
            ("kr\u{325}ta", r"k\gidlpunder{\r{}}{r}ta"),
            ("người", r"ng\gidlphorn{u}\gidlphorn{\`{o}}i"),
            ("și", r"\textcommabelow{s}i"),
            ("ṝ", r"\d{\={r}}"),
            ("ế", r"\gidlpover{\'{}}{\^{e}}"),
            ("ə\u{301}", r"\gidlpover{\'{}}{\rotatebox[origin=c]{180}{e}}"),
        ] {
            assert_eq!(escape(word).source, source);
        }
    }

    #[test]
    fn each_letter_of_latin_extended_additional_has_a_glyph() {
        let letters = ('\u{1E00}'..='\u{1E99}').chain('\u{1EA0}'..='\u{1EF9}');
        assert!(!escape(&String::from_iter(letters)).has_stand_ins);
    }

    #[test]
    fn other_scripts_have_a_stand_in() {
        assert_eq!(transliterate("अगच्छत्"), "agacchat");
        assert_eq!(transliterate("संस्कृतम्"), "saṃskṛtam");
        assert_eq!(transliterate("Щука"), "Ŝuka");
        assert_eq!(escape("a語").source, r"a\gidlpscript{Default}{8A9E}{語}{[U+8A9E]}");
        assert_eq!(escape("चि").source, r"\gidlpscript{Devanagari}{91A}{चि}{ci}");
        assert_eq!(['த', 'က', 'س'].map(|c| script(c.into())), ["Tamil", "Myanmar", "Arabic"]);
        assert_eq!(stand_in("ὅς"), r"$\acute{o}$$\varsigma$");
    }
}
