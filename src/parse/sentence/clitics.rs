//! Clitics: words such as `=que` and `l'=`, whose `=` is the side on which they touch their host.

use super::Token;
use super::reader::{Finder, Reader};

/// The most clitics on one host.
const MOST_CLITICS: usize = 4;
/// The most letters in a clitic.
const MOST_LETTERS: usize = 24;
/// What a try at a clitic counts for, in the steps of an analysis.
const STEPS_A_TRY: u64 = 4;

impl<'a, 'l, 'g> Reader<'a, 'l, 'g> {
    /// `text` as a host with the fewest clitics, the host being what the first of `hosts` finds that
    /// finds any. Tokens that someone else has made may be a clitic alone.
    pub(super) fn with_clitics(
        &mut self,
        text: &str,
        hosts: &[Finder<'a, 'l, 'g>],
    ) -> Option<Vec<Token>> {
        if !self.lexicon.has_clitics() {
            return None;
        }
        if self.is_tokenised()
            && let Some(clitic) = self.lone_clitic(text)
        {
            return Some(vec![clitic]);
        }
        let mut tries =
            hosts.iter().flat_map(|&host| (1..=MOST_CLITICS).map(move |count| (host, count)));
        tries.find_map(|(host, count)| self.split(text, count, host))
    }

    pub(super) fn lone_clitic(&mut self, text: &str) -> Option<Token> {
        self.clitic(text, true).or_else(|| self.clitic(text, false))
    }

    /// `text` as a host with so many clitics. The shortest clitics are tried first.
    fn split(&mut self, text: &str, count: usize, host: Finder<'a, 'l, 'g>) -> Option<Vec<Token>> {
        if count == 0 {
            return host(self, text).map(|host| vec![host]);
        }
        let cuts = || text.char_indices().map(|(at, _)| at).filter(|&at| at > 0);
        let after = cuts().rev().take(MOST_LETTERS).find_map(|at| {
            let clitic = self.clitic(&text[at..], true)?;
            Some([self.split(&text[..at], count - 1, host)?, vec![clitic]].concat())
        });
        after.or_else(|| {
            cuts().take(MOST_LETTERS).find_map(|at| {
                let clitic = self.clitic(&text[..at], false)?;
                Some([vec![clitic], self.split(&text[at..], count - 1, host)?].concat())
            })
        })
    }

    /// The clitic with these letters, in any case. Signs such as `<=` are none.
    fn clitic(&mut self, letters: &str, follows_host: bool) -> Option<Token> {
        let is_letter = |c: char| c.is_alphabetic() || matches!(c, '\'' | '’');
        if !self.spend(letters, Ok(STEPS_A_TRY)) || !letters.contains(is_letter) {
            return None;
        }
        let written = if follows_host { format!("={letters}") } else { format!("{letters}=") };
        self.find(&written).or_else(|| self.find(&written.to_lowercase()))
    }
}
