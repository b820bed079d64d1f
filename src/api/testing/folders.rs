//! Where the snapshots of a project lie.
//!
//! A folder of snapshots mirrors the folder that contains it: the snapshot of `de/g.gidlp` is
//! `snapshots/de/g.gidlp.snap`. So the name does not depend on how the path was typed or on the
//! current folder. It is the same in every checkout, and no two grammars share it.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::api::files::{FileError, find_files, identity, walk};
use crate::base::sort::SortDyn;

const FOLDER: &str = "snapshots";
const ENDING: &str = ".gidlp.snap";
/// Stands for `..` in the name of a snapshot.
const UP: &str = "_up";
/// How many files of a folder named `snapshots` are looked at to see whether any is ours. Another
/// tool's folder of that name may be huge.
const MOST_SEEN: usize = 10_000;

/// Finds the folders of snapshots. All its paths are canonical.
pub(crate) struct Folders {
    current: PathBuf,
    /// The folder that the user has named.
    named: Option<PathBuf>,
}

impl Folders {
    pub fn new(named: Option<&Path>) -> Result<Self, FileError> {
        let find =
            |path: &Path| canonical(path).map_err(|error| FileError::new("find", path, error));
        Ok(Self { current: find(Path::new("."))?, named: named.map(find).transpose()? })
    }

    /// The folders that may have a snapshot for what is in `folder`, each once.
    fn around(&self, folder: &Path) -> Vec<PathBuf> {
        if let Some(named) = &self.named {
            return vec![named.clone()];
        }
        let mut folders = Vec::new();
        for folder in upwards(&self.current).chain(upwards(folder)).filter(|folder| folder.is_dir())
        {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }

    /// The snapshots of a grammar. It has several if they were written from several folders.
    pub fn stored(&self, grammar: &Path) -> Vec<PathBuf> {
        let grammar = identity(grammar);
        let folders = self.around(grammar.parent().unwrap_or(&grammar)).into_iter();
        let places = folders.map(|folder| folder.join(name(&grammar, &folder)));
        places.filter(|place| place.exists()).map(|place| self.shown(&place)).collect()
    }

    /// Where the first snapshot of a grammar goes: beside others of the project, if there are any.
    pub fn fresh(&self, grammar: &Path) -> PathBuf {
        let (grammar, own) = (identity(grammar), self.current.join(FOLDER));
        let has_ours = |folder: &PathBuf| {
            *folder == own
                || walk(folder, usize::MAX).take(MOST_SEEN).flatten().any(|it| is_ours(&it))
        };
        let used = || self.around(grammar.parent().unwrap_or(&grammar)).into_iter().find(has_ours);
        let folder = self.named.clone().or_else(used).unwrap_or(own.clone());
        self.shown(&folder.join(name(&grammar, &folder)))
    }

    /// Each snapshot for what is under `paths` that has no grammar, with the grammar's path.
    pub fn orphans(&self, paths: &[&Path]) -> Result<Vec<(PathBuf, PathBuf)>, FileError> {
        let mut orphans = Vec::new();
        for path in paths.iter().filter(|path| path.is_dir()).map(|path| identity(path)) {
            let mut folders = self.around(&path);
            if self.named.is_none() {
                let within = walk(&path, usize::MAX).flatten();
                folders.extend(within.filter(|inner| inner.ends_with(FOLDER) && inner.is_dir()));
            }
            for folder in folders {
                // Of a folder further up, only the part that mirrors `path` is searched.
                let is_above = folder.parent().is_some_and(|base| path.starts_with(base));
                let part =
                    if is_above { folder.join(mirrored(&path, &folder)) } else { folder.clone() };
                let snapshots =
                    if part.is_dir() { find_files(&[part], "snap")? } else { Vec::new() };
                for snapshot in snapshots.into_iter().filter(|snapshot| is_ours(snapshot)) {
                    let grammar =
                        grammar(snapshot.strip_prefix(&folder).unwrap_or(&snapshot), &folder);
                    if grammar.starts_with(&path) && !grammar.exists() {
                        orphans.push((self.shown(&snapshot), self.shown(&grammar)));
                    }
                }
            }
        }
        orphans.sort_dyn();
        orphans.dedup();
        Ok(orphans)
    }

    /// The way to `path` from the current folder.
    fn shown(&self, path: &Path) -> PathBuf {
        match shared(&self.current, path) {
            0 | 1 => path.to_owned(),
            common => {
                let up = self.current.components().skip(common).map(|_| Component::ParentDir);
                up.chain(path.components().skip(common)).collect()
            }
        }
    }
}

/// The path `snapshots` in `folder` and in each folder above it, up to the top of the repository.
fn upwards(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let above = |folder: &&Path| !folder.join(".git").exists();
    let count = folder.ancestors().take_while(above).count() + 1;
    folder.ancestors().take(count).map(|folder| folder.join(FOLDER))
}

/// Whether a file is a snapshot of ours. Those of insta have a header, and may have the same ending.
fn is_ours(file: &Path) -> bool {
    let mut start = [0; 3];
    file.as_os_str().as_encoded_bytes().ends_with(ENDING.as_bytes())
        && !(File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && start == *b"---")
}

/// The number of leading components that two paths have in common.
fn shared(a: &Path, b: &Path) -> usize {
    a.components().zip(b.components()).take_while(|(a, b)| a == b).count()
}

/// The name of the snapshot of `grammar` in `folder`.
fn name(grammar: &Path, folder: &Path) -> PathBuf {
    let mut name = mirrored(grammar, folder);
    name.as_mut_os_string().push(".snap");
    name
}

/// The way to `path` from the folder that holds `folder`, with a name in place of each `..`.
fn mirrored(path: &Path, folder: &Path) -> PathBuf {
    let base = folder.parent().unwrap_or(folder);
    let common = shared(base, path);
    let mut name: PathBuf = base.components().skip(common).map(|_| UP).collect();
    for component in path.components().skip(common) {
        match component {
            Component::Normal(part) if looks_like_up(part) => {
                name.push(format!("_{}", part.display()))
            }
            Component::Normal(part) => name.push(part),
            Component::Prefix(drive) => {
                name.push(drive.as_os_str().to_string_lossy().replace(['\\', '?', ':'], ""));
            }
            _ => {}
        }
    }
    name
}

/// The grammar whose snapshot in `folder` has this name.
fn grammar(name: &Path, folder: &Path) -> PathBuf {
    let mut grammar = folder.parent().unwrap_or(folder).to_owned();
    for part in &name.with_extension("") {
        match part.to_str() {
            Some(UP) => drop(grammar.pop()),
            Some(escaped) if looks_like_up(part) => grammar.push(&escaped[1..]),
            _ => grammar.push(part),
        }
    }
    grammar
}

fn looks_like_up(part: &OsStr) -> bool {
    let before = part.to_str().and_then(|part| part.strip_suffix(UP));
    before.is_some_and(|before| before.bytes().all(|byte| byte == b'_'))
}

/// The canonical path that `folder` has, or will have when it is made.
fn canonical(folder: &Path) -> io::Result<PathBuf> {
    let mut canonical = PathBuf::new();
    for component in std::path::absolute(folder)?.components() {
        if component == Component::ParentDir {
            canonical.pop();
        } else {
            canonical = identity(&canonical.join(component));
        }
    }
    Ok(canonical)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_grammar_has_a_name_of_its_own_that_leads_back_to_it() {
        let folder = Path::new("/srv/p/snapshots");
        for (path, expected) in [
            ("/srv/p/de/g.gidlp", "de/g.gidlp.snap"),
            ("/srv/p/g.gidlp", "g.gidlp.snap"),
            ("/srv/g.gidlp", "_up/g.gidlp.snap"),
            ("/srv/p/_up/g.gidlp", "__up/g.gidlp.snap"),
        ] {
            assert_eq!(name(Path::new(path), folder), Path::new(expected));
            assert_eq!(grammar(Path::new(expected), folder), Path::new(path));
        }
    }
}
