//! Explains a word whose pieces are right, but which breaks a sound rule.
//!
//! The word is analysed again with each rule free to apply or not, so that `evlar` is found as `ev`
//! and `l{A}r`. The real rules then give the form that was meant.

use gidlp_syntax::nfc;

use crate::base::diagnostic::Finding;
use crate::compile::analysis::Analysed;
use crate::grammar::sounds::{Letter, Segment, SoundDerivation, Sounds};
use crate::parse::sentence::WordIndex;
use crate::parse::words::{Morphology, derivation};

/// `finding` with the pieces of `word`, their right form and the rule that it breaks, if word rules
/// build it but for the sound rules.
pub(super) fn wrong_form(
    grammar: &Analysed,
    morphology: &Morphology,
    lexicon: &WordIndex,
    word: &str,
    finding: &Finding,
) -> Option<Finding> {
    let (model, packed) = (&grammar.model, morphology.without_sound_contexts(grammar, word)?);
    let (sounds, readings) = (model.sounds.as_ref()?, packed.heaviest(model));
    let whole =
        packed.roots.iter().zip(&readings).filter(|(root, _)| !lexicon.is_piece(&root.0.category));
    let meant = whole.filter_map(|(_, reading)| {
        let derivation = derivation(reading, word, model)?;
        Some((nfc(&derivation.word()?).into_owned(), derivation))
    });
    let (right, derivation) = meant.min_by_key(|(right, _)| strsim::levenshtein(right, word))?;
    let pieces = sounds.form_text(&derivation.underlying);
    let mut finding = finding.clone();
    finding.message += &format!("; the sound rules make `{right}` of `{pieces}`");
    if let Some((rule, applies)) = broken_rule(sounds, &derivation, word) {
        let (rule, how) = (&sounds.rules[rule], if applies { "applies" } else { "does not apply" });
        finding.message += &format!(", where `{}` {how}", rule.text);
        finding = finding.label(rule.at.0, format!("this rule {how}"));
    }
    Some(finding)
}

/// The rule to blame for the first letter in which `word` differs from the right form, and whether
/// that rule applies in the right form.
fn broken_rule(sounds: &Sounds, derivation: &SoundDerivation, word: &str) -> Option<(usize, bool)> {
    let (right, typed) = (derivation.surface(), word.chars().map(Letter::from).collect::<Vec<_>>());
    let same = right.iter().zip(&typed).take_while(|(own, letter)| own.letter == **letter).count();
    let forms = derivation.steps.iter().map(|(_, form)| form);
    let steps: Vec<_> =
        [&derivation.underlying].into_iter().chain(forms).zip(&derivation.steps).collect();
    let last_that = |is_it: &dyn Fn(&[Segment], &[Segment]) -> bool| {
        steps
            .iter()
            .rfind(|(before, (_, after))| is_it(before, after))
            .map(|(_, step)| (step.0, true))
    };
    let (wanted, found) = (right.get(same), typed.get(same));
    let of_wanted = |form: &[Segment]| form.iter().filter(|&it| Some(it) == wanted).count();
    let piece = wanted.or(right.last())?.piece;
    // Whatever a rule deleted there may have been an abstract letter, so any loss counts.
    let near = |form: &[Segment]| form.iter().filter(|it| it.piece.abs_diff(piece) <= 1).count();
    let deleted = || last_that(&|before, after| near(after) < near(before));
    let is_longer = typed.len() > right.len();
    let writes_found =
        |rule: &usize| found.is_some_and(|it| sounds.rules[*rule].written().contains(it));
    is_longer
        .then(deleted)
        .flatten()
        .or_else(|| last_that(&|before, after| of_wanted(after) > of_wanted(before)))
        .or_else(|| (0..sounds.rules.len()).find(writes_found).map(|rule| (rule, false)))
}
