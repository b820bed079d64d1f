//! The one way in which a grammar gets the text of its files.
//!
//! No stage opens a file itself, so all of them can run in a browser. The loader that reads the
//! disk is in `api/files.rs`.

use std::fmt::Debug;
use std::io;
use std::panic::RefUnwindSafe;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

/// Gives the contents of files by their paths.
pub(crate) trait Loader {
    /// The file's bytes. If there are more than `most`, it fails with `FileTooLarge`.
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>>;

    /// Whether it is a pipe or a device, which may never end or never answer.
    fn is_special(&self, path: &Path) -> bool;

    /// A path that is the same however the file is reached, as through a link or with `..`.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// A loader that has folders, and that [`Buffers`] can fall back on.
pub(crate) trait FileSystem: Loader + Debug + Sync + RefUnwindSafe {
    fn exists(&self, path: &Path) -> bool;

    /// The `.gidlp` files in `folder`, down to `depth` levels. It looks at `most` names at most.
    fn grammars_in(&self, folder: &Path, depth: usize, most: usize) -> Vec<PathBuf>;
}

/// Fails as [`Loader::read`] must if a file of this size is too large.
pub(crate) fn at_most(size: u64, most: usize) -> io::Result<()> {
    if size > most as u64 { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(()) }
}

/// Files in memory, such as an editor's unsaved ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    files: FxHashMap<PathBuf, Vec<u8>>,
    /// Where all other files come from. Without it, there are no others.
    disk: Option<&'static dyn FileSystem>,
}

impl Buffers {
    /// No buffers yet, so that every file comes from `disk`.
    pub fn over(disk: &'static dyn FileSystem) -> Self {
        Self { disk: Some(disk), ..Self::default() }
    }

    pub fn insert(&mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        self.files.insert(self.identity(path.as_ref()), bytes.into());
    }
}

impl Loader for Buffers {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        match (self.files.get(&self.identity(path)), self.disk) {
            (Some(bytes), _) => at_most(bytes.len() as u64, most).map(|()| bytes.clone()),
            (None, Some(disk)) => disk.read(path, most),
            (None, None) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn is_special(&self, path: &Path) -> bool {
        self.disk.is_some_and(|disk| disk.is_special(path))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let Some(disk) = self.disk else { return tidy(path) };
        // A file that is yet to be saved has the identity that it will have.
        let unsaved = || Some(disk.identity(path.parent()?).join(path.file_name()?));
        tidy(&(!disk.exists(path)).then(unsaved).flatten().unwrap_or_else(|| disk.identity(path)))
    }
}

/// `path` without `.` and `folder/..`. If such a folder is a link, the result names another file.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let mut kept = Vec::new();
    for component in path.components() {
        match (component, kept.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = kept.pop(),
            _ => kept.push(component),
        }
    }
    kept.iter().collect()
}
