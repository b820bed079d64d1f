//! Where the files of a grammar come from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

pub(crate) trait Loader {
    /// The file's bytes. If there are more than `most`, it fails with `FileTooLarge`.
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>>;

    /// Whether it is a pipe or a device, which may never end or never answer.
    fn is_special(&self, path: &Path) -> bool;

    /// A path that is the same however the file is reached.
    fn identity(&self, path: &Path) -> PathBuf;
}

/// The file system.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Disk;

fn at_most(size: u64, most: usize) -> io::Result<()> {
    if size > most as u64 { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(()) }
}

impl Loader for Disk {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        at_most(size, most)?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(most as u64 + 1).read_to_end(&mut bytes)?;
        at_most(bytes.len() as u64, most).map(|()| bytes)
    }

    fn is_special(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|kind| !kind.is_file() && !kind.is_dir())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
    }
}

/// Files in memory, such as an editor's unsaved ones.
#[derive(Clone, Debug, Default)]
pub(crate) struct Buffers {
    files: FxHashMap<PathBuf, Vec<u8>>,
    /// Where all other files come from.
    disk: Option<Disk>,
}

impl Buffers {
    pub fn over_disk() -> Self {
        Self { disk: Some(Disk), ..Self::default() }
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
        tidy(&(!path.exists()).then(unsaved).flatten().unwrap_or_else(|| disk.identity(path)))
    }
}

/// `path` without `.` and `folder/..`. If the folder is a link, that is another file.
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
