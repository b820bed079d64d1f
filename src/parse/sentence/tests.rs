use super::*;
use crate::Grammar;
use crate::parse::words::{Analyser, Morphology};

/// Each way to read `given` under `rules`, with a star on the unknown words.
fn ways(rules: &str, given: Given, leeway: Leeway) -> String {
    let grammar = Grammar::from_source("g", &format!("start(w)\n{rules}")).unwrap();
    let (grammar, morphology) = (grammar.analysed(), Morphology::new(grammar.analysed()));
    let mut analyser = Analyser::new(grammar, morphology.as_ref());
    let ways = Tokeniser::new(&WordIndex::new(grammar), &mut analyser, given, leeway).read();
    let show = |token: &Token| format!("{}{}", if token.is_unknown { "*" } else { "" }, token.text);
    let show = |way: &TokenisedSentence| way.words.iter().map(show).collect::<Vec<_>>().join(" ");
    ways.iter().map(show).collect::<Vec<_>>().join(" | ")
}

fn entries(words: &str) -> String {
    words.split(' ').map(|word| format!("w -> \"{word}\"\n")).collect()
}

fn prose(words: &str, line: &str) -> String {
    ways(&entries(words), Given::Line(line), Leeway::Prose)
}

#[test]
fn punctuation_is_split_off_and_kept_only_if_it_is_a_word() {
    assert_eq!(prose("gab Buch", "Gab (Buch)?"), "gab Buch");
    assert_eq!(prose("ja , ... ?", "„Ja, ja...“ ! ja?!"), "ja , ja ... ja ?");
    assert_eq!(prose("z.B. 's", "(z.B., 's)"), "z.B. 's");
    assert_eq!(prose("रामः 好", "रामः। 「好」。"), "रामः 好");
    assert_eq!(prose("a", "$a a+ b."), "*$a *a+ *b");
}

#[test]
fn another_case_comes_after_punctuation() {
    assert_eq!(prose("sie Sie", "Sie. sie SIE"), "Sie sie sie");
    assert_eq!(prose("Straße McCoy iyi", "STRASSE mccoy İyi"), "Straße McCoy iyi");
    let inflected = "w -> x + \"s\"\nx -> \"dog\" | \"Hund\" | \"l’o\"";
    assert_eq!(
        ways(inflected, Given::Line("Dogs DOGS hunds l'os"), Leeway::Prose),
        "dogs dogs Hunds l’os"
    );
}

#[test]
fn exact_reading_only_undoes_what_editors_do() {
    let exact = |words, line| ways(&entries(words), Given::Line(line), Leeway::Typography);
    assert_eq!(exact("gab Buch", "Gab\u{a0}Buch?"), "*Gab *Buch?");
    assert_eq!(exact("don't l’eau", "don’t\tl'eau"), "don't l’eau");
    assert_eq!(exact("Bär", "Ba\u{308}r \u{200b} B\u{ad}är"), "Bär Bär");
    assert_eq!(exact("' ’", "’ '"), "’ '");
    assert_eq!(exact("arma =que", "armaque"), "*armaque");
}

#[test]
fn without_leeway_a_word_is_only_normalised() {
    let line = Given::Line("don’t Ba\u{308}r B\u{ad}är");
    assert_eq!(ways(&entries("don't Bär"), line, Leeway::None), "*don’t Bär *B\u{ad}är");
}

#[test]
fn clitics_are_split_off_last() {
    assert_eq!(prose("arma virum =que", "Arma virumque, Virumque"), "arma virum =que virum =que");
    assert_eq!(
        prose("ita itaque Atque at =que", "itaque atque que =que"),
        "itaque Atque *que =que"
    );
    assert_eq!(prose("eau l'= qu'=", "(L’eau) qu'l'eau"), "l'= eau qu'= l'= eau");
    assert_eq!(prose("dá =me =lo", "dámelo dálome xme"), "dá =me =lo dá =lo =me *xme");
    assert_eq!(prose("dogs =' x <=", "dogs' <x"), "dogs *<x");
}

#[test]
fn the_first_word_is_tried_small_only_after_a_final_mark() {
    let words = "Essen essen wir usw. ?";
    assert_eq!(prose(words, "Essen wir?"), "Essen wir ? | essen wir ?");
    assert_eq!(prose(words, "„Essen wir!“"), "Essen wir | essen wir");
    assert_eq!(prose(words, "Essen wir ."), "Essen wir | essen wir");
    for line in ["Essen wir", "Essen wir ?", "Essen usw."] {
        assert_eq!(prose(words, line), line);
    }
    assert_eq!(prose(words, "Essen. wir,"), "Essen wir");
}

#[test]
fn a_pattern_takes_only_the_punctuation_that_it_needs() {
    let read = |rules, line| ways(rules, Given::Line(line), Leeway::Prose);
    assert_eq!(read("w -> /.+/ | \"a\"", "(a), \"xyz\" ."), "a xyz");
    assert_eq!(read("w -> /[0-9]+\\./ | \"21\" | /[,;]/", "21., (3.) 21 4"), "21. , 3. 21 *4");
}

#[test]
fn a_guess_and_a_known_word_in_another_case_are_both_tried() {
    let read =
        |line| ways("w -> /\\p{Lu}.*/ | \"rosa\" | \"=que\"", Given::Line(line), Leeway::Prose);
    assert_eq!(read("Rosa rosa"), "Rosa rosa | rosa rosa");
    assert_eq!(read("Rosa Iulia."), "rosa Iulia | Rosa Iulia");
    assert_eq!(read("rosa Iuliaque"), "rosa Iuliaque | rosa Iulia =que");
}

#[test]
fn tokens_keep_their_tags_and_are_never_split() {
    let rules = "w -> n, v, \"to\"\nn -> \"dog\"\nv -> \"bark\"\nc -> \"=que\"";
    let read = |line: &str, leeway| {
        let split =
            |token: &str| token.rsplit_once('/').map(|(w, t)| (w.to_owned(), Some(t.to_owned())));
        ways(
            rules,
            Given::Tokens(&line.split(' ').filter_map(split).collect::<Vec<_>>(), &[]),
            leeway,
        )
    };
    let line = "Dog/n Bark/n dog,/n que/c to/X dog/X ,/n ./X";
    assert_eq!(read(line, Leeway::Prose), "dog Bark dog, =que to *dog ,");
    assert_eq!(read(line, Leeway::Typography), "Dog Bark dog, que to *dog , *.");
}

#[test]
fn another_case_is_unicodes_or_else_the_turkic_one() {
    let line = "kızi Ilık KIZI İlik ILIK";
    assert_eq!(prose("kızı ilik", line), "*kızi *Ilık kızı ilik ilik");
    assert_eq!(prose("Işık İzmir mi =mı", "ışık izmir mı IŞIKMI"), "Işık İzmir *mı Işık =mı");
    assert_eq!(prose("Işık ışık ?", "Işık?"), "Işık ? | ışık ?");
    let built = "w -> x + y\nx -> 'inek' | 'ışık' | 'straße' | 'McCoy' | 'λόγ'\ny -> 'ler' | 'ος'";
    assert_eq!(
        ways(
            built,
            Given::Line("İnekler IŞIKLER STRASSELER mccoyler ΛΌΓΟΣ ınekler"),
            Leeway::Prose
        ),
        "inekler ışıkler straßeler McCoyler λόγος *ınekler"
    );
    assert_eq!(ways("w -> 'Rōma'\nspell 'ō' as 'o'", Given::Line("ROMA"), Leeway::Prose), "Roma");
}

#[test]
fn an_apostrophe_is_a_letter_before_it_is_punctuation() {
    assert_eq!(prose("paʼ pa ʼa a", "pa’ pa'. pa 'a"), "paʼ paʼ pa ʼa");
    let read = |rules, line| ways(rules, Given::Line(line), Leeway::Prose);
    assert_eq!(read("w -> x + \"’s\"\nx -> 'paʼ'", "pa''s"), "paʼ’s");
    assert_eq!(read("w -> /[a-zʼ]+/", "ka’ k'a"), "kaʼ kʼa");
    assert_eq!(read("w -> /\\p{L}+/", "‘ka’"), "ka");
}

#[test]
fn a_stray_joiner_is_ignored_and_a_zero_width_space_divides() {
    assert_eq!(prose("ab c\u{200c}d", "a\u{200d}b c\u{200c}d\u{200d} cd"), "ab c\u{200c}d *cd");
    assert_eq!(prose("ab a\u{200c}b", "a\u{200c}b"), "a\u{200c}b");
    assert_eq!(prose("a b ab cd", "a\u{200b}b. c\u{200b}d a\u{200b}x"), "a b cd a *x");
}

#[test]
fn a_pattern_leaves_a_word_its_punctuation() {
    let read = |rules, line| ways(rules, Given::Line(line), Leeway::Prose);
    let learned = "w -> 'amat' | '.' | /\\p{Ll}+/ | /.*\\P{L}/";
    assert_eq!(read(learned, "amat. Amat. videt. (amat)"), "amat . amat . videt . ( amat )");
    assert_eq!(read("w -> 'amat' | /[a-z]+\\./", "etc. amat."), "etc. amat | etc. amat.");
    assert_eq!(read("w -> 'rosa' | /#[a-z]+/", "#rosa"), "#rosa");
    assert_eq!(read("w -> /[a-z]+\\p{P}/", "abc!"), "abc!");
}

#[test]
fn a_semicolon_after_greek_is_a_final_mark() {
    assert_eq!(prose("Τι τι", "Τι\u{37e}"), "Τι | τι");
    assert_eq!(prose("Ti ti", "Ti;"), "Ti");
}
