//! Finding and replacing a user's files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::{Console, Failure};
use crate::base::diagnostic::Severity;
use crate::compile::lower::{Disk, Loader};
use crate::compile::project;

/// The files that `paths` name, and those with `extension` under the folders that they name.
///
/// Each folder's files are sorted, and no file comes twice. Hidden files and folders and `target`
/// are passed over, and so are links to folders. `NAME.gidlp.snap` has the extension `snap`.
pub(super) fn find(paths: &[PathBuf], extension: &str) -> Result<Vec<PathBuf>, Failure> {
    let mut found = Vec::new();
    for path in paths {
        if !fs::metadata(path).map_err(|error| Failure::file("read", path, &error))?.is_dir() {
            found.push(path.clone());
            continue;
        }
        for entry in project::walk(path, usize::MAX) {
            let file = entry.map_err(|error| {
                let at = error.path().unwrap_or(path).to_owned();
                let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
                Failure::file("read", &at, &cause)
            })?;
            if project::is_file_with(&file, extension) {
                found.push(file.strip_prefix(".").unwrap_or(&file).to_owned());
            }
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|file| seen.insert(identity(file)));
    Ok(found)
}

/// Like [`find`] for grammars, and leaves out a suite that was named among them.
pub(super) fn grammars(paths: &[PathBuf], console: &Console) -> Result<Vec<PathBuf>, Failure> {
    let mut found = find(paths, "gidlp")?;
    for suite in found.extract_if(.., |path| is_suite(path)) {
        let message =
            format!("{} is a suite and not a grammar; `gidlp test` runs it", suite.display());
        console.say(Severity::Warning, &message);
    }
    Ok(found)
}

pub(super) fn is_suite(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "test")
}

/// A path that is the same however the file is reached.
pub(super) fn identity(path: &Path) -> PathBuf {
    Disk.identity(path)
}

/// Gives a file new content, or makes it, all at once. Its permissions and links to it stay.
pub(super) fn replace(path: &Path, content: &[u8]) -> Result<(), Failure> {
    write_atomically(&identity(path), content).map_err(|error| Failure::file("write", path, &error))
}

/// Like [`replace`], and makes the folders that are missing.
pub(super) fn create(path: &Path, content: &[u8]) -> Result<(), Failure> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|error| Failure::file("make", folder, &error))?;
    replace(path, content)
}

fn write_atomically(path: &Path, content: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A rename would put a plain file in place of a pipe or a device.
        Some(old) if !old.is_file() => return fs::write(path, content),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("the file is read-only"));
        }
        _ => {}
    }
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let create = |name: &Path| fs::File::create_new(name);
    let mut file = tempfile::Builder::new().prefix(".gidlp").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(content)?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_gives_its_files_once_and_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        for name in ["b.gidlp", "a/z.gidlp", ".git/x.gidlp", "target/x.gidlp", "s/b.gidlp.snap"] {
            fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
            fs::write(root.join(name), "").unwrap();
        }
        let found = find(&[root.to_owned(), root.join("a/../b.gidlp")], "gidlp").unwrap();
        assert_eq!(found, [root.join("a/z.gidlp"), root.join("b.gidlp")]);
    }

    #[cfg(unix)]
    #[test]
    fn replacing_keeps_links_and_permissions() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        replace(&link, b"new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
