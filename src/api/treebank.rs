//! Treebanks, and the grammars that are learned from them.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::{fmt, fs, thread};

use gidlp_syntax::DecodeError;

use super::batch::or_all_cores;
use crate::base::interrupt;
use crate::printable;
use crate::tools::learn::{self, LearnVariant, Unlearned, VARIANTS, Variant};
use crate::tools::treebank::{self, Gold};

/// A treebank is held in memory whole, so a larger file is refused. Real ones are far smaller.
const MAX_BYTES: u64 = 2 << 30;

/// Sentences with their trees, from NEGRA export (formats 3 and 4), discbracket or CoNLL-U.
///
/// The format is recognised from the content. In CoNLL-U, each word heads a phrase whose label is
/// its relation. A clone is cheap, and several treebanks [`collect`](Iterator::collect) into one.
///
/// ```
/// let treebank = gidlp::Treebank::from_text("toy", "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))")?;
/// assert_eq!(treebank.len(), 1);
/// let error = gidlp::Treebank::from_text("toy", "(S (V 0=is))\n(S (V 1=is))").unwrap_err();
/// assert_eq!(error.to_string(), "toy:2: the tree has no word at position 0");
/// # Ok::<(), gidlp::TreebankError>(())
/// ```
#[derive(Clone)]
pub struct Treebank {
    pub(super) trees: Arc<Vec<Gold>>,
    is_legacy: bool,
}

impl Treebank {
    /// Reads a file in any encoding that a grammar may have.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, TreebankError> {
        let name = path.as_ref().to_string_lossy();
        let file =
            fs::File::open(&path).map_err(|error| TreebankError::unreadable(&name, error))?;
        Self::from_reader(&name, file)
    }

    /// Reads `reader` to its end. `name` stands for it in messages.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Self, TreebankError> {
        let unreadable = |error| TreebankError::unreadable(name, error);
        let mut bytes = Vec::new();
        if reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64
            > MAX_BYTES
        {
            let message = format!("it is larger than the limit of {} GiB", MAX_BYTES >> 30);
            return Err(unreadable(io::Error::new(ErrorKind::FileTooLarge, message)));
        }
        let decoded = gidlp_syntax::decode(bytes).map_err(|error| match error {
            DecodeError::Binary { line } | DecodeError::Damaged { line, .. } => TreebankError {
                file: name.into(),
                cause: TreebankCause::Malformed(line, error.to_string()),
            },
            DecodeError::Foreign(_) => unreadable(io::Error::new(ErrorKind::InvalidData, error)),
        })?;
        Ok(Self { is_legacy: decoded.legacy_at.is_some(), ..Self::from_text(name, &decoded.text)? })
    }

    /// Reads a treebank's text. `name` stands for it in messages.
    pub fn from_text(name: &str, text: &str) -> Result<Self, TreebankError> {
        match treebank::read(text) {
            Ok(trees) => Ok(Self { trees: Arc::new(trees), is_legacy: false }),
            Err(error) => Err(TreebankError {
                file: name.into(),
                cause: TreebankCause::Malformed(error.line, error.message),
            }),
        }
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.trees.len()
    }

    /// Whether it has no sentence. One that was read from a text has at least one.
    pub fn is_empty(&self) -> bool {
        self.trees.is_empty()
    }

    /// Whether a file was not Unicode, and was read as Windows-1252.
    pub fn is_legacy(&self) -> bool {
        self.is_legacy
    }

    /// The sentence at an index, from 0.
    pub fn get(&self, index: usize) -> Option<GoldSentence<'_>> {
        self.trees.get(index).map(GoldSentence)
    }

    /// The treebank of the sentences at these indices, in that order. It is `None` if one is past
    /// the end.
    ///
    /// ```
    /// let treebank = gidlp::Treebank::from_text("toy", "(S (V 0=go))\n(S (V 0=stay))")?;
    /// let held_out = treebank.select(1..2).unwrap();
    /// assert_eq!(held_out.get(0).unwrap().to_string(), "(ROOT (S (V 0=stay)))");
    /// # Ok::<(), gidlp::TreebankError>(())
    /// ```
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Option<Self> {
        let trees = indices.into_iter().map(|index| self.trees.get(index).cloned());
        Some(Self { trees: Arc::new(trees.collect::<Option<_>>()?), ..*self })
    }

    /// The treebank as bytes to store or send. [`from_bytes`](Self::from_bytes) reads them, in this
    /// release and every later one.
    pub fn to_bytes(&self) -> Vec<u8> {
        treebank::stored::to_bytes(&self.trees, self.is_legacy)
    }

    /// Reads what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, TreebankError> {
        let (trees, is_legacy) = treebank::stored::from_bytes(bytes).map_err(|reason| {
            let error = io::Error::new(ErrorKind::InvalidData, reason);
            TreebankError::unreadable("the bytes of a treebank", error)
        })?;
        Ok(Self { trees: Arc::new(trees), is_legacy })
    }
}

/// A sentence of a [`Treebank`]. It displays as its tree, in the `discbracket` format.
#[derive(Clone, Copy, Debug)]
pub struct GoldSentence<'t>(&'t Gold);

impl<'t> GoldSentence<'t> {
    /// Each word with its tag.
    pub fn words(self) -> impl ExactSizeIterator<Item = (&'t str, &'t str)> {
        self.0.words.iter().map(|word| (&*word.form, &*word.tag))
    }

    /// The line of its file where it starts, from 1.
    pub fn line(self) -> usize {
        self.0.line
    }
}

impl fmt::Display for GoldSentence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromIterator<Treebank> for Treebank {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let (mut trees, mut is_legacy) = (Vec::new(), false);
        for part in parts {
            trees.append(&mut Arc::unwrap_or_clone(part.trees));
            is_legacy |= part.is_legacy;
        }
        Self { trees: Arc::new(trees), is_legacy }
    }
}

impl fmt::Debug for Treebank {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Treebank").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Why there is no [`Treebank`]: its file could not be read, or is malformed.
#[derive(Debug)]
pub struct TreebankError {
    file: String,
    cause: TreebankCause,
}

#[derive(Debug)]
enum TreebankCause {
    Unreadable(io::Error),
    Malformed(usize, String),
}

impl TreebankError {
    fn unreadable(name: &str, error: io::Error) -> Self {
        Self { file: name.into(), cause: TreebankCause::Unreadable(error) }
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line of the mistake, from 1. There is none if the file could not be read:
    /// [`source`](std::error::Error::source) is then the [`io::Error`].
    pub fn line(&self) -> Option<usize> {
        if let TreebankCause::Malformed(line, _) = self.cause { Some(line) } else { None }
    }
}

impl fmt::Display for TreebankError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = printable(&self.file);
        match &self.cause {
            TreebankCause::Unreadable(_) => write!(f, "cannot read {file}"),
            TreebankCause::Malformed(line, message) => write!(f, "{file}:{line}: {message}"),
        }
    }
}

impl std::error::Error for TreebankError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let TreebankCause::Unreadable(error) = &self.cause { Some(error) } else { None }
    }
}

/// Reads a weighted grammar off a [`Treebank`]. The result is the same on every run.
///
/// ```
/// let treebank = gidlp::Treebank::from_text("toy", "(S (VP (V 0=is) (A 2=rich)) (N 1=Kim))")?;
/// let learned = gidlp::Learner::new().learn(&treebank)?;
/// let grammar = gidlp::Grammar::from_source("learned", learned.text())?;
/// let best = grammar.parse("is Kim rich")?.try_trees().next().unwrap()?;
/// assert_eq!(best.to_string(), "(ROOT (S (VP (V 0=is) (A 2=rich)) (N 1=Kim)))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Learner {
    is_readable: bool,
    threads: usize,
}

impl Default for Learner {
    fn default() -> Self {
        Self::new()
    }
}

impl Learner {
    /// A learner that aims at accuracy, on one thread.
    pub fn new() -> Self {
        Self { is_readable: false, threads: 1 }
    }

    /// Aims at a grammar to read and edit, of at most 300 rules and constraints.
    pub fn readable(mut self, readable: bool) -> Self {
        self.is_readable = readable;
        self
    }

    /// Sets the most threads, or with 0 allows all cores. It does not change the result.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Learns a grammar. [`interruptible`](crate::interruptible) can stop it.
    pub fn learn(&self, treebank: &Treebank) -> Result<Learned, LearnError> {
        self.learn_with_progress(treebank, |_, _| {})
    }

    /// The same, and tells `progress` how many steps are done, and of how many.
    pub fn learn_with_progress(
        &self,
        treebank: &Treebank,
        mut progress: impl FnMut(usize, usize),
    ) -> Result<Learned, LearnError> {
        let learned = match self.is_readable {
            true => learn::readable(&treebank.trees),
            false => learn::accurate(&treebank.trees, |learn_one| {
                let mut done = 0;
                learn_variants(learn_one, or_all_cores(self.threads), &mut || {
                    done += 1;
                    progress(done, learn::STEPS);
                    !interrupt::is_requested()
                })
            }),
        };
        learned.map(|it| Learned { text: it.text, skipped: it.skipped }).map_err(LearnError)
    }
}

/// Learns all variants on up to `threads` threads.
///
/// `after_step` is called after each step of any variant, and stops the work by returning false.
/// It always runs on the caller's thread, since that is where progress and interrupts belong.
fn learn_variants(
    learn_one: &LearnVariant<'_>,
    threads: usize,
    after_step: &mut dyn FnMut() -> bool,
) -> Option<Vec<Variant>> {
    let found: [OnceLock<Variant>; VARIANTS] = Default::default();
    let (next, is_stopped) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = |goes_on: &dyn Fn() -> bool| {
        loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(slot) = found.get(number) else { return };
            let Some(variant) = learn_one(number, goes_on) else { return };
            slot.get_or_init(|| variant);
        }
    };
    if threads > 1 {
        let (sender, steps) = mpsc::channel();
        let serve = |sender: mpsc::Sender<()>| {
            work(&|| sender.send(()).is_ok() && !is_stopped.load(Ordering::Relaxed));
        };
        thread::scope(|scope| {
            for sender in std::iter::repeat_n(sender, threads.min(VARIANTS)) {
                _ = thread::Builder::new().spawn_scoped(scope, || serve(sender));
            }
            for () in steps {
                is_stopped.fetch_or(!after_step(), Ordering::Relaxed);
            }
        });
    }
    if is_stopped.load(Ordering::Relaxed) {
        return None;
    }
    // This does whatever is left, which is everything if no thread was started.
    let after_step = RefCell::new(after_step);
    work(&|| after_step.borrow_mut()());
    found.into_iter().map(OnceLock::into_inner).collect()
}

/// A grammar that was read off a treebank.
#[derive(Clone)]
pub struct Learned {
    text: String,
    skipped: usize,
}

impl Learned {
    /// The grammar, as a `.gidlp` file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many trees were left out, since their rules would need a phrase with more than two gaps.
    pub fn skipped(&self) -> usize {
        self.skipped
    }
}

/// Leaves out the text, which may be megabytes long.
impl fmt::Debug for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Learned").field("skipped", &self.skipped).finish_non_exhaustive()
    }
}

/// Why no grammar was learned: no tree was of use, or the work was interrupted.
#[derive(Clone, Debug)]
pub struct LearnError(Unlearned);

impl fmt::Display for LearnError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Unlearned::NoUsableTree => {
                "the treebank has no tree whose phrases have at most two gaps"
            }
            Unlearned::Interrupted => "learning was interrupted",
        })
    }
}

impl std::error::Error for LearnError {}
