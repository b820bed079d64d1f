//! The choices that make a sentence ambiguous, worded for the grammar writer.

use crate::base::source::Location;
use crate::base::wording::{counted, excerpt};
use crate::grammar::model::{Model, Repeat, Term, Writer};
use crate::parse::Program;
use crate::parse::forest::{self, Answer, Count, Packed, Question, Role};
use crate::parse::words::By;

/// A question that the parses answer in more than one way.
#[derive(Clone, Debug)]
pub(crate) struct WordedChoice {
    /// The start of an English sentence, such as `"saw" (word 2) is`, which each alternative
    /// completes.
    pub question: String,
    /// The words whose analysis the answer settles. The question is about the first of them.
    pub words: Vec<usize>,
    pub alternatives: Vec<WordedAnswer>,
}

#[derive(Clone, Debug)]
pub(crate) struct WordedAnswer {
    pub text: String,
    pub at: Option<Location>,
    /// Its share of the parses, and of their total weight. Neither exists if there are infinitely
    /// many parses.
    pub shares: Option<[f64; 2]>,
}

struct Wording<'a> {
    model: &'a Model,
    forest: &'a Packed,
    words: &'a [&'a str],
}

pub(crate) fn choices(
    program: &Program,
    forest: &Packed,
    count: &Count,
    words: &[&str],
) -> Vec<WordedChoice> {
    let model = &program.analysed().model;
    let is_splice = |rule: u32, dot: u8| {
        model.rules[rule as usize].daughters[usize::from(dot)].repeat == Repeat::Splice
    };
    let wording = Wording { model, forest, words };
    let worded = |choice: forest::ForestChoice| {
        let alternatives = choice.answers.iter().map(|&(answer, share)| {
            let (text, at) = wording.answer(&choice, answer);
            let shares = [share.of_count(), share.of_weight()].map(|share| share.min(1.0));
            WordedAnswer { text, at, shares: (!count.is_infinite()).then_some(shares) }
        });
        WordedChoice {
            question: wording.question(&choice),
            words: [choice.position]
                .into_iter()
                .chain(choice.settles.iter().copied())
                .filter(|&at| at < words.len())
                .collect(),
            alternatives: alternatives.collect(),
        }
    };
    forest.choices(count, program.weights(), is_splice).into_iter().map(worded).collect()
}

impl Wording<'_> {
    fn word(&self, position: usize) -> String {
        format!("\"{}\" (word {})", excerpt(&[position], |at| self.words[at]), position + 1)
    }

    fn letters(&self, position: usize, start: u32, end: u32) -> String {
        // A piece may be an entry of several words, so its letters may go on in the next ones.
        let text = self.words[position..].join(" ");
        text.get(start as usize..end as usize).unwrap_or_default().to_owned()
    }

    fn question(
        &self,
        &forest::ForestChoice { position, question, .. }: &forest::ForestChoice,
    ) -> String {
        match question {
            Question::Reading => format!("{} is", self.word(position)),
            Question::Piece { start: 0, .. } => format!("{} starts with", self.word(position)),
            Question::Piece { start, .. } => {
                format!(
                    "in {}, after \"{}\" comes",
                    self.word(position),
                    self.letters(position, 0, start)
                )
            }
            Question::Attachment => format!("{} begins", self.word(position)),
            Question::Phrase => "there is".to_owned(),
        }
    }

    fn term(&self, term: &Term) -> String {
        format!("`{}`", Writer::new(&self.model.vocabulary).term(term))
    }

    /// The type of a category, if it has one.
    fn name(&self, term: &Term) -> String {
        let name = term.own_types().next().map(|ty| self.model.vocabulary.type_name(ty));
        name.map_or_else(|| "phrase".to_owned(), |name| format!("`{name}`"))
    }

    fn category(&self, by: By) -> (String, Option<Location>) {
        match (by.statement(self.model), by) {
            (Some(own), _) => (self.term(own.category), Some(own.at.0)),
            (None, By::Tag(ty)) => (self.term(&Term::Type(ty)), None),
            (None, _) => ("letters of a word rule".to_owned(), None),
        }
    }

    fn answer(&self, choice: &forest::ForestChoice, answer: Answer) -> (String, Option<Location>) {
        let model = self.model;
        match (answer, choice.question) {
            (Answer::Word(by), question) => {
                let (category, at) = self.category(by);
                let size =
                    if let By::Entry(n) = by { model.entries[n as usize].words.len() } else { 1 };
                match (question, size) {
                    (Question::Phrase, _) => (format!("an empty {category}"), at),
                    (_, 2..) => (format!("the first of {size} words of {category}"), at),
                    _ => (category, at),
                }
            }
            (Answer::Piece { by, end }, Question::Piece { start, .. }) => {
                let (category, at) = self.category(by);
                (format!("\"{}\" as {category}", self.letters(choice.position, start, end)), at)
            }
            (Answer::Daughter(role), _) => {
                (self.daughter(role), Some(model.rules[role.rule as usize].at.0))
            }
            (Answer::Phrase { rule, edge }, _) => {
                let (rule, positions) = (&model.rules[rule as usize], self.forest.positions(edge));
                let text = match positions.first() {
                    Some(first) => {
                        let words = excerpt(&positions, |at| self.words[at]);
                        format!(
                            "the {} \"{words}\" (from word {})",
                            self.name(&rule.mother),
                            first + 1
                        )
                    }
                    None => format!("an empty {}", self.name(&rule.mother)),
                };
                (text, Some(rule.at.0))
            }
            (Answer::Quoted, _) => ("a quoted word of a rule".to_owned(), None),
            (_, Question::Phrase) => ("no such phrase".to_owned(), None),
            (_, Question::Piece { .. }) => ("no such piece".to_owned(), None),
            (_, Question::Reading) => ("a later word of an entry".to_owned(), None),
            (_, Question::Attachment) => {
                ("nothing, as it is a later word of an entry".to_owned(), None)
            }
        }
    }

    fn daughter(&self, Role { start, rule, dot, later }: Role) -> String {
        let rule = &self.model.rules[rule as usize];
        let daughter = &rule.daughters[usize::from(dot)];
        let filler = Writer::new(&self.model.vocabulary).filler(&daughter.filler);
        let has_namesake =
            rule.daughters.iter().filter(|own| own.filler == daughter.filler).count() > 1;
        let which = match (daughter.repeat, later) {
            (Repeat::Splice, 0) => format!("the last member of `{filler}`"),
            (Repeat::Splice, _) => {
                format!("the member of `{filler}` that is {} from its end", counted(later, "place"))
            }
            _ if has_namesake => format!("`{filler}`, daughter {},", dot + 1),
            _ => format!("`{filler}`"),
        };
        format!(
            "{which} in the {} that starts at {}",
            self.name(&rule.mother),
            self.word(start.into())
        )
    }
}
