//! What the tests of the tables and of the chart share.

use super::Tables;
use crate::compile::analysis::{Analysed, Symbol};
use crate::compile::lower::lower_text;
use crate::grammar::model::{TypeId, WordId};
use crate::parse::words::Lattice;

/// A grammar whose start category is `s`, with its tables.
pub(crate) struct Fixture {
    pub grammar: Analysed,
    pub tables: Tables,
}

impl Fixture {
    #[track_caller]
    pub fn new(statements: &str) -> Self {
        let lowered = lower_text("grammar.gidlp", &format!("start(s)\n{statements}"));
        let errors: Vec<_> = lowered.findings.iter().filter(|it| it.is_error()).collect();
        assert!(errors.is_empty(), "{statements}\n{errors:?}");
        Self { tables: Tables::new(&lowered.analysed), grammar: lowered.analysed }
    }

    pub fn type_id(&self, name: &str) -> TypeId {
        let mut types = (0..self.grammar.signature.len() as u32).map(TypeId);
        types.find(|&ty| self.grammar.model.vocabulary.type_name(ty) == name).unwrap()
    }

    pub fn symbol(&self, name: &str) -> Symbol {
        self.grammar.backbone.symbol_of_type(self.type_id(name))
    }

    pub fn lattice(&self, sentence: &str) -> Lattice {
        let words = self.words(sentence);
        let positions: Vec<_> = words.iter().map(std::slice::from_ref).collect();
        Lattice::of_words(&self.grammar, &self.tables.lexicon, &positions)
    }

    pub fn words(&self, sentence: &str) -> Vec<WordId> {
        let vocabulary = &self.grammar.model.vocabulary;
        sentence.split_whitespace().map(|word| vocabulary.find_word(word).unwrap()).collect()
    }
}
