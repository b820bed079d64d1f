//! The editor's process, which the server must not outlive.

#[derive(Clone, Copy, Debug)]
pub(super) struct Process(u32);

impl Process {
    /// The process with this id, or `None` if it cannot be seen. In a container, for example, the
    /// editor's id means nothing.
    pub fn find(id: u32) -> Option<Self> {
        Some(Self(id)).filter(|process| process.runs())
    }

    #[cfg(unix)]
    pub fn runs(self) -> bool {
        use rustix::process::{Pid, test_kill_process};
        let id = self.0.try_into().ok().and_then(Pid::from_raw);
        id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
    }

    /// On other systems the process is not watched, and the server ends when its input does.
    #[cfg(not(unix))]
    pub fn runs(self) -> bool {
        self.0 != 0
    }
}
