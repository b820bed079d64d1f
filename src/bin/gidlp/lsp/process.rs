//! The editor's process, which the server must not outlive.

#[derive(Clone, Copy, Debug)]
pub(super) struct Process(u32);

impl Process {
    /// None if it cannot be seen from here: from within a container, for one, an id means nothing.
    pub fn find(id: u32) -> Option<Self> {
        Some(Self(id)).filter(|process| process.runs())
    }

    #[cfg(unix)]
    pub fn runs(self) -> bool {
        use rustix::process::{Pid, test_kill_process};
        let id = self.0.try_into().ok().and_then(Pid::from_raw);
        id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
    }

    /// Elsewhere the server ends just when its input does.
    #[cfg(not(unix))]
    pub fn runs(self) -> bool {
        self.0 != 0
    }
}
