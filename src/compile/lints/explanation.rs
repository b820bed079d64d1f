//! The form in which a lint or an error explains itself.

#[derive(Clone, Copy, Debug)]
pub(crate) struct CodeExplanation {
    /// One sentence.
    pub summary: &'static str,
    /// Paragraphs, in lines of at most 100 characters.
    pub text: &'static str,
    /// A grammar that raises the code, and no other.
    pub example: &'static str,
    /// The same grammar, repaired so that it raises nothing.
    pub repair: &'static str,
}
