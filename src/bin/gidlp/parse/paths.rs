//! Finds the paths of `--show` that occur in none of the trees, since those are probably misspelt.

use std::sync::{Mutex, PoisonError};

use crate::Console;
use gidlp::{OutputOptions, Severity, Tree};

/// Missing paths, each perhaps with a path that may have been meant.
type PathSuggestions = Vec<(String, Option<String>)>;

/// The paths that all trees so far lack. It is `None` before the first tree.
#[derive(Default)]
pub(super) struct MissingPaths(Mutex<Option<PathSuggestions>>);

impl MissingPaths {
    /// Keeps only the paths that `tree` lacks too. The result does not depend on the order of the
    /// trees, which come from several threads.
    pub fn add(&self, tree: &Tree, options: &OutputOptions) {
        let own = tree.missing_paths(options);
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.get_or_insert_with(|| own.clone()).retain_mut(|(path, meant)| {
            let Some((_, other)) = own.iter().find(|(missing, _)| missing == path) else {
                return false;
            };
            *meant = meant.iter().chain(other).min_by_key(|path| (path.len(), *path)).cloned();
            true
        });
    }

    pub fn report(self, console: &Console) {
        let all = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        for (path, meant) in all.into_iter().flatten() {
            let hint = meant.map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
            let message = format!("--show: no category in these trees has `{path}`{hint}");
            console.say(Severity::Warning, &message);
        }
    }
}
