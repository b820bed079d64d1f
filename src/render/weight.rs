//! Weights and broken preferences in words.

use crate::base::diagnostic::LineIndex;
use crate::base::printable::printable;
use crate::base::wording::{counted, excerpt};
use crate::grammar::model::Relation;
use crate::parse::tree::{Constituent, Fault, ParseTree, Violation};

/// At most this many broken preferences are listed under a picture, so that it stays on the screen.
const MOST_BREACHES: usize = 20;

/// Writes a weight with six significant digits. It works from the natural logarithm, since the
/// weight itself may be too small for a float.
pub(crate) fn weight(log: f64) -> String {
    let decimal = log / std::f64::consts::LN_10;
    // Rounding may carry into the exponent.
    let scaled = format!("{:.5e}", 10_f64.powf(decimal - decimal.floor()));
    let (digits, carry) = scaled.split_once('e').unwrap_or((&scaled, "0"));
    let exponent = decimal.floor() as i64 + i64::from(carry == "1");
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    match exponent {
        0 => digits.to_owned(),
        -4..0 => format!("0.{}{}", "0".repeat((-1 - exponent) as usize), digits.replace('.', "")),
        _ => format!("{digits}e{exponent}"),
    }
}

/// `prefers "er" before "das Buch"`
pub(crate) fn preference(fault: &Fault, words: &[String]) -> String {
    let quoted = |own: &Constituent| format!("\"{}\"", excerpt(&own.words, |at| &words[at]));
    match fault {
        Fault::Order { left, relation, right, .. } => {
            let relation = match relation {
                Relation::Precedes => "before",
                Relation::Immediately | Relation::Second => "right before",
                Relation::Adjacent => "next to",
            };
            format!("prefers {} {relation} {}", quoted(left), quoted(right))
        }
        Fault::NotSecond { words: own, .. } => {
            format!("prefers \"{}\" in second position", excerpt(own, |at| &words[at]))
        }
        Fault::Twice([a, b]) => format!("prefers only one of {} and {}", quoted(a), quoted(b)),
        Fault::TooManyGaps(phrase, 0) | Fault::Gap(phrase) | Fault::Wrap(phrase, _) => {
            format!("prefers no gap in {}", quoted(phrase))
        }
        Fault::TooManyGaps(phrase, most) => {
            format!("prefers at most {} in {}", counted(most, "gap"), quoted(phrase))
        }
    }
}

/// A line for each preference that the tree breaks.
pub(crate) fn breaches(tree: &ParseTree, lines: &LineIndex<'_>) -> String {
    let all = &tree.account.violations;
    let line = |Violation { at, fault, factor }: &Violation| {
        let (file, line) = (&lines.sources.file(at.file).name, lines.start(*at).0);
        format!(
            "{}\n",
            printable(&format!("× {factor}: {file}:{line} {}", preference(fault, &tree.words)))
        )
    };
    let more = all.len().checked_sub(MOST_BREACHES).filter(|&more| more > 0);
    let more = more.map(|more| format!("and {more} more\n"));
    all.iter().take(MOST_BREACHES).map(line).chain(more).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_weight_has_six_digits_at_any_size() {
        for text in ["1", "0.5", "0.1", "0.0225", "0.000140625", "1e-5", "3.51562e-6", "1e-300"] {
            assert_eq!(super::weight(text.parse::<f64>().unwrap().ln()), text);
        }
        assert_eq!(super::weight(0.999_999_9_f64.ln()), "1");
        assert_eq!(super::weight(1000.0 * 0.02_f64.ln()), "1.07151e-1699");
    }
}
