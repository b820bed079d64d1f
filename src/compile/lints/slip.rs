//! How one name may be a slip of the hand for another.

use crate::base::suggest::folded;

/// A kind of slip. The kinds are ordered from the most likely to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slip {
    /// The same name with another number of arguments.
    Arity,
    /// Only case, accents, scripts, `-` and `_` differ.
    Style,
    /// Two letters have changed places.
    Swap,
    /// A letter is added or missing.
    Length,
    /// One letter is replaced by another.
    Letter,
    /// A name of two letters has lost one.
    Short,
}

/// A name without its case, accents, hyphens and underscores, ready to be compared.
#[derive(Clone, Debug)]
pub(crate) struct FoldedName(Vec<char>);

impl FoldedName {
    pub fn new(name: &str) -> Self {
        let mut letters = folded(name);
        letters.retain(|letter| !"-_".contains(*letter));
        Self(letters)
    }

    /// The slip between two different names. Those that a number or a prime tells apart, as `1sg`
    /// and `2sg` or `n` and `n'`, differ on purpose, and so do `np` and `vp`.
    pub fn slip(&self, other: &Self) -> Option<Slip> {
        let (a, b) = (&self.0[..], &other.0[..]);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        if long.len() > short.len() + 1 || short.is_empty() {
            return None;
        }
        let same = short.iter().zip(long).take_while(|(a, b)| a == b).count();
        let is_letter = |c: &char| c.is_alphabetic();
        match (&short[same..], &long[same..]) {
            ([], []) => Some(Slip::Style),
            (rest, [added, others @ ..]) if rest == others => {
                let is_doubled = same > 0 && long[same - 1] == *added;
                let slip = if short.len() > 1 { Slip::Length } else { Slip::Short };
                (is_letter(added) || is_doubled && long.len() > 2).then_some(slip)
            }
            ([a, rest @ ..], [b, others @ ..]) if rest == others => {
                ((is_letter(a) || is_letter(b)) && short.len() > 2).then_some(Slip::Letter)
            }
            ([a, b, rest @ ..], [c, d, others @ ..]) if (a, b, rest) == (d, c, others) => {
                (is_letter(a) || is_letter(b)).then_some(Slip::Swap)
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_is_one_edit_that_is_hardly_meant() {
        let slip = |a, b| FoldedName::new(a).slip(&FoldedName::new(b));
        assert_eq!(slip("countnoun", "Count-noun"), Some(Slip::Style));
        assert_eq!(slip("2gs", "2sg"), Some(Slip::Swap));
        assert_eq!(slip("mas", "masc"), Some(Slip::Length));
        assert_eq!(slip("l", "lb"), Some(Slip::Short));
        assert_eq!(slip("topik", "topic"), Some(Slip::Letter));
        for (a, b) in [("1sg", "2sg"), ("np", "vp"), ("np", "np2"), ("nom", "acc"), ("+", "-")] {
            assert_eq!(slip(a, b), None, "{a} {b}");
        }
    }
}
