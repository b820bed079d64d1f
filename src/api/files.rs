//! The disk: reading, finding and replacing a user's files.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::{error, fmt};

use rustc_hash::FxHashSet;
use tempfile::NamedTempFile;

use crate::compile::lower::{FileSystem, Loader, at_most};
use crate::compile::project::IncludeGraph;

/// The loader that reads real files.
#[derive(Debug)]
pub(crate) struct Disk;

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
        identity(path)
    }
}

impl FileSystem for Disk {
    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn grammars_in(&self, folder: &Path, depth: usize, most: usize) -> Vec<PathBuf> {
        let found = walk(folder, depth).take(most).flatten();
        found.filter(|path| is_file_with(path, "gidlp")).collect()
    }
}

/// A file or folder that could not be read or written.
#[derive(Debug)]
pub struct FileError {
    verb: &'static str,
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    pub(crate) fn new(verb: &'static str, path: &Path, cause: io::Error) -> Self {
        Self { verb, path: path.to_owned(), cause }
    }

    /// Which it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.cause.kind()
    }
}

/// "cannot read PATH: REASON".
impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = self.cause.to_string();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        write!(f, "cannot {} {}: {reason}", self.verb, self.path.display())
    }
}

impl error::Error for FileError {}

/// A path that is the same however the file is reached.
pub(crate) fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// A browser has no folders.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub(crate) fn walk(_: &Path, _: usize) -> impl Iterator<Item = Result<PathBuf, FileError>> {
    std::iter::empty()
}

/// What is in a folder, as [`find_files`] searches it.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub(crate) fn walk(
    folder: &Path,
    depth: usize,
) -> impl Iterator<Item = Result<PathBuf, FileError>> {
    // Inside a repository, a `.gitignore` from a folder above the repository is not used. Neither
    // are the user's personal excludes, so that every clone finds the same files.
    let is_in_repository = identity(folder).ancestors().any(|above| above.join(".git").exists());
    let entries = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .git_ignore(true)
        .parents(true)
        .require_git(is_in_repository)
        .max_depth(Some(depth))
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| {
            let name = entry.file_name().as_encoded_bytes();
            !name.starts_with(b".") && name != b"target"
        })
        .build();
    entries.filter_map(move |entry| match entry {
        Ok(entry) => Some(Ok(entry.into_path())),
        // Git too passes over a pattern that it cannot read.
        Err(error) => {
            let kind = error.io_error()?.kind();
            let at = if let ignore::Error::WithPath { path, .. } = &error { path } else { folder };
            Some(Err(FileError::new("read", at, kind.into())))
        }
    })
}

fn is_file_with(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own == extension) && path.is_file()
}

/// The files that `paths` name, and those with `extension` under the folders that they name.
///
/// Each folder's files are sorted, and no file comes twice. A search passes over what a
/// `.gitignore` ignores, hidden names, `target`, and links to folders. `NAME.gidlp.snap` has the
/// extension `snap`.
pub fn find_files(paths: &[impl AsRef<Path>], extension: &str) -> Result<Vec<PathBuf>, FileError> {
    let mut found = Vec::new();
    for path in paths.iter().map(AsRef::as_ref) {
        if !fs::metadata(path).map_err(|error| FileError::new("read", path, error))?.is_dir() {
            found.push(path.to_owned());
            continue;
        }
        for file in walk(path, usize::MAX) {
            let file = file?;
            if is_file_with(&file, extension) {
                found.push(file.strip_prefix(".").unwrap_or(&file).to_owned());
            }
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|file| seen.insert(identity(file)));
    Ok(found)
}

/// Those of `files` that no other of them includes. Each is a grammar, and the rest are their parts.
pub fn main_files(files: &[PathBuf]) -> Vec<PathBuf> {
    IncludeGraph::default().roots(files, &Disk)
}

/// Gives a file new content, or makes it. It fails on a file that the user may not write.
///
/// The file keeps its owner, its permissions and all links to it. It changes all at once, unless it
/// has hard links, belongs to another user, or stands in a folder that takes no new file: then it is
/// overwritten where it is, once there is known to be room.
pub fn replace_file(path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Result<(), FileError> {
    let path = path.as_ref();
    replace(&identity(path), content.as_ref()).map_err(|error| FileError::new("write", path, error))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = match fs::symlink_metadata(path) {
        // A rename would put a plain file in place of a pipe, a device or a link to a new file.
        Ok(old) if !old.is_file() => return fs::write(path, content),
        Ok(old) if old.permissions().readonly() => {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        Ok(old) => old,
        Err(_) => return rename_over(beside(path)?, path, content),
    };
    // A rename needs only permission to write the folder. Opening the file checks that the user
    // may write the file itself.
    let file = File::options().write(true).open(path)?;
    match successor(path, &old) {
        Ok(Some(new)) => {
            drop(file);
            rename_over(new, path, content)
        }
        Err(error) if error.kind() != ErrorKind::PermissionDenied => Err(error),
        _ => overwrite(file, old.len(), content),
    }
}

/// An empty file in the folder of `path`, which goes away when it is dropped.
fn beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".gidlp").make_in(folder, |name| File::create_new(name))
}

/// An empty file with the owner and permissions of the `old` one. It is `None` if the owner cannot
/// be kept, or if the old file has hard links, which a rename would break.
fn successor(path: &Path, old: &Metadata) -> io::Result<Option<NamedTempFile>> {
    let new = beside(path)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let own = new.as_file().metadata()?;
        let has_same_owner = (own.uid(), own.gid()) == (old.uid(), old.gid())
            || fchown(new.as_file(), Some(old.uid()), Some(old.gid())).is_ok();
        if old.nlink() > 1 || !has_same_owner {
            return Ok(None);
        }
    }
    new.as_file().set_permissions(old.permissions())?;
    Ok(Some(new))
}

fn rename_over(mut new: NamedTempFile, path: &Path, content: &[u8]) -> io::Result<()> {
    new.write_all(content)?;
    new.as_file().sync_all()?;
    new.persist(path)?;
    Ok(())
}

/// What goes past the old end is written first, so that a full disk leaves the old content whole.
fn overwrite(mut file: File, old_size: u64, content: &[u8]) -> io::Result<()> {
    let (within, beyond) = content.split_at(old_size.min(content.len() as u64) as usize);
    file.seek(SeekFrom::Start(old_size))?;
    if let Err(error) = file.write_all(beyond).and_then(|()| file.sync_all()) {
        return file.set_len(old_size).and(Err(error));
    }
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(content.len() as u64)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_of(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn found(root: &Path, paths: &[&str]) -> Vec<String> {
        let paths: Vec<_> = paths.iter().map(|path| root.join(path)).collect();
        let name = |file: &PathBuf| file.strip_prefix(root).unwrap().to_str().unwrap().to_owned();
        find_files(&paths, "gidlp").unwrap().iter().map(|it| name(it).replace('\\', "/")).collect()
    }

    #[test]
    fn a_folder_gives_its_files_once_and_in_order() {
        let names = ["b.gidlp", "a/z.gidlp", ".git/x.gidlp", "target/x.gidlp", "s/b.gidlp.snap"];
        let folder = folder_of(&names.map(|name| (name, "")));
        assert_eq!(found(folder.path(), &["", "a/../b.gidlp"]), ["a/z.gidlp", "b.gidlp"]);
    }

    #[test]
    fn an_ignored_file_is_found_only_by_its_name() {
        let folder = folder_of(&[
            (".gitignore", "old/\n*.tmp.gidlp\n!keep.tmp.gidlp\n[\n"),
            ("old/a.gidlp", ""),
            ("new/a.tmp.gidlp", ""),
            ("new/keep.tmp.gidlp", ""),
        ]);
        assert_eq!(found(folder.path(), &[""]), ["new/keep.tmp.gidlp"]);
        assert_eq!(found(folder.path(), &["new"]), ["new/keep.tmp.gidlp"]);
        assert_eq!(found(folder.path(), &["old", "new/a.tmp.gidlp"]).len(), 2);
    }

    #[test]
    fn a_gitignore_above_the_repository_does_not_count() {
        let folder = folder_of(&[(".gitignore", "*"), ("r/.git/HEAD", ""), ("r/a.gidlp", "")]);
        assert_eq!(found(folder.path(), &["r"]), ["r/a.gidlp"]);
    }

    #[cfg(unix)]
    #[test]
    fn replacing_keeps_links_and_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = folder_of(&[("file", "old")]);
        let [file, soft, hard] = ["file", "soft", "hard"].map(|name| folder.path().join(name));
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &soft).unwrap();
        replace_file(&soft, "new").unwrap();
        assert!(soft.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        fs::hard_link(&file, &hard).unwrap();
        for content in ["much longer", "short"] {
            replace_file(&file, content).unwrap();
            assert_eq!(fs::read_to_string(&hard).unwrap(), content);
        }
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    }
}
