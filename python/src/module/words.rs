//! The readings of words.

use gidlp::{Place, Reading};
use pyo3::prelude::*;

use super::calls::{run, run_watched};
use super::errors::stopped;
use super::grammar::Grammar;

/// The file, and the line and column of the start and of the end.
pub type Located = (String, usize, usize, usize, usize);

pub fn located(place: &Place) -> Located {
    let (start, end) = (place.start(), place.end());
    (place.file().to_owned(), start.0, start.1, end.0, end.1)
}

/// Its text, category, place, whether it is guessed, its depth and its gloss. The whole word has depth 0.
type Piece = (String, Option<String>, Located, bool, usize, Option<String>);

fn pieces(reading: &Reading) -> Vec<Piece> {
    let (word, place) = (reading.word().to_owned(), located(&reading.place()));
    let whole = (word, Some(reading.category()), place, reading.is_guessed(), 0, reading.gloss());
    let pieces = reading.pieces().map(|piece| {
        let place = located(&piece.place());
        (
            piece.text().to_owned(),
            piece.category(),
            place,
            piece.is_guessed(),
            piece.depth(),
            piece.gloss().map(str::to_owned),
        )
    });
    [whole].into_iter().chain(pieces).collect()
}

#[pyfunction]
pub fn lookup(
    py: Python<'_>,
    grammar: &Grammar,
    word: &str,
    most: usize,
) -> PyResult<Vec<Vec<Piece>>> {
    let found = run_watched(py, None, |watch| {
        let lookup = grammar.inner().parser().lookup(word)?;
        let readings = lookup.readings().take(most).take_while(|_| !watch.should_stop());
        Ok(readings.map(|reading| pieces(&reading)).collect())
    })?;
    found.map_err(|limit| stopped(py, &limit, Some(word)))
}

/// The forms, and whether they are all.
#[pyfunction]
pub fn forms(
    py: Python<'_>,
    grammar: &Grammar,
    piece: &str,
    most: usize,
) -> PyResult<(Vec<Vec<Piece>>, bool)> {
    let found = run(py, || {
        let paradigm = grammar.inner().paradigm(piece, most)?;
        Ok((paradigm.forms().iter().map(pieces).collect(), paradigm.is_complete()))
    })?;
    found.map_err(|limit| stopped(py, &limit, None))
}
