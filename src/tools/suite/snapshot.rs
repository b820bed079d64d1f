//! Where a grammar's snapshot is, and how it differs.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use similar::TextDiff;

/// Stands for `..` in the name of a snapshot.
const UP: &str = "_up";

/// The name of the snapshot of `grammar` in `folder`. Both paths are canonical.
///
/// It is the way to the grammar from the folder that holds `folder`. So it depends on no spelling
/// and on no current folder, it is the same in every checkout, and no two grammars share it.
pub(crate) fn name(grammar: &Path, folder: &Path) -> PathBuf {
    let base = folder.parent().unwrap_or(folder);
    let common = base.components().zip(grammar.components()).take_while(|(a, b)| a == b).count();
    let mut name: PathBuf = base.components().skip(common).map(|_| UP).collect();
    for component in grammar.components().skip(common) {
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
    name.as_mut_os_string().push(".snap");
    name
}

fn looks_like_up(part: &OsStr) -> bool {
    let before = part.to_str().and_then(|part| part.strip_suffix(UP));
    before.is_some_and(|before| before.bytes().all(|byte| byte == b'_'))
}

/// The unified diff from a stored snapshot to `compiled`, unless only the ends of lines differ.
pub(crate) fn difference(stored: &str, compiled: &str) -> Option<String> {
    let lines = |text: &str| {
        let text = gidlp_syntax::nfc(text).replace("\r\n", "\n").replace('\r', "\n");
        text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>()
    };
    let (stored, compiled) = (lines(stored), lines(compiled));
    (stored != compiled).then(|| {
        // Past this time the diff is still right, but may not be the shortest.
        let diff =
            TextDiff::configure().timeout(Duration::from_secs(5)).diff_lines(&stored, &compiled);
        diff.unified_diff().context_radius(2).header("snapshot", "compiled now").to_string()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_grammars_have_different_names() {
        let name = |grammar: &str| name(Path::new(grammar), Path::new("/srv/p/snapshots"));
        assert_eq!(name("/srv/p/de/g.gidlp"), Path::new("de/g.gidlp.snap"));
        assert_eq!(name("/srv/p/g.gidlp"), Path::new("g.gidlp.snap"));
        assert_eq!(name("/srv/g.gidlp"), Path::new("_up/g.gidlp.snap"));
        assert_eq!(name("/srv/p/_up/g.gidlp"), Path::new("__up/g.gidlp.snap"));
    }

    #[test]
    fn line_ends_make_no_difference() {
        assert_eq!(difference("a \r\nb\t\r\n\r\n", "a\nb\n"), None);
        assert!(difference("a\r\nb\r\n", "a\nc\n").unwrap().ends_with(" a\n-b\n+c\n"));
    }
}
