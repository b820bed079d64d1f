//! Tokens with tags. They are never split, since each tag is that of one word.

use super::folding::is_punctuation;
use super::{Leeway, Reader, Token};
use crate::parse::words::{Lattice, Tag, Word};

impl Reader<'_, '_, '_> {
    pub(super) fn tagged_token(&mut self, text: &str, name: &str) {
        let tag = self.lexicon.tags().get(name).cloned().unwrap_or_default();
        let (start, is_prose) = (self.sentence.words.len(), self.leeway == Leeway::Prose);
        let known = self.find(text);
        let is_quoted =
            |token: &Token| token.word.spelt.iter().any(|&id| self.lexicon.stands_in_rule(id));
        let is_unknown = tag.is_empty() && !known.as_ref().is_some_and(is_quoted);
        if is_unknown && is_prose && known.is_none() && text.chars().all(is_punctuation) {
            return self.sentence.note(text, start);
        }
        let token = known.unwrap_or_else(|| {
            let token =
                self.stand_in(text, &tag).unwrap_or_else(|| Token::new(text, Word::default()));
            if token.text != text {
                self.sentence.changes.push((text.to_owned(), start..start + 1));
            }
            token
        });
        self.push(Token { tag: Some((name.to_owned(), tag)), is_unknown, ..token });
    }

    /// For a token that is not known, a word that has a reading with its tag.
    fn stand_in(&mut self, text: &str, tag: &Tag) -> Option<Token> {
        let others = [Self::guess, Self::find_in_another_case, Self::lone_clitic];
        let others = &others[..if self.leeway == Leeway::Prose { 3 } else { 1 }];
        others.iter().find_map(|find| find(self, text).filter(|token| self.has_reading(token, tag)))
    }

    pub(super) fn has_reading(&self, token: &Token, tag: &Tag) -> bool {
        Lattice::has_reading(self.lexicon.grammar, self.lexicon.lexemes(), &token.word, tag)
    }
}
