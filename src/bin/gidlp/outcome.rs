//! How a command ends.

use std::io;
use std::path::Path;

use super::Console;
use gidlp::FileError;

/// The exit status. If parts of a job end differently, the greatest status is the job's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success = 0,
    /// Errors under `check`, a rejected sentence, a failed test, an unformatted file.
    Findings = 1,
    /// The job could not be done.
    Failed = 2,
}

/// Why a command stops early.
#[derive(Debug)]
pub(crate) enum CommandFailure {
    /// The reason, in lower case and without a full stop. Further lines may follow the first.
    Message(String),
    /// Writing to stdout failed. `?` turns any `io::Error` into this, so an error from a file must
    /// be mapped first.
    Output(io::Error),
}

pub(crate) type CommandResult = Result<Status, CommandFailure>;

impl CommandFailure {
    pub fn file(verb: &str, path: &Path, error: &io::Error) -> Self {
        Self::Message(Self::reason(verb, path, error))
    }

    /// "cannot `verb` `path`: `error`".
    pub fn reason(verb: &str, path: &Path, error: &io::Error) -> String {
        let reason = error.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        format!("cannot {verb} {}: {reason}", path.display())
    }

    /// Prints the reason, and gives the status. A closed pipe, as after `| head`, is not a failure.
    pub fn report(self, console: &Console) -> Status {
        match self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Status::Success;
            }
            Self::Output(error) => console.error(&format!("cannot write the output: {error}")),
            Self::Message(message) => console.error(&message),
        }
        Status::Failed
    }
}

impl From<io::Error> for CommandFailure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<FileError> for CommandFailure {
    fn from(error: FileError) -> Self {
        Self::Message(error.to_string())
    }
}
