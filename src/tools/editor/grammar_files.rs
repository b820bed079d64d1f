//! All the files in which a name may stand: those of the grammars that share one file, and their
//! tables.

use std::collections::BTreeMap;

use super::names::{self, Occurrence};
use super::open_files::{File, OpenFiles};
use super::tables::{self, TableNames};
use crate::base::interrupt;
use crate::base::sort::SortDyn;

pub(super) struct GrammarFiles {
    pub files: Vec<File>,
    /// One for each `table` statement whose file can be read.
    pub tables: Vec<TableNames>,
}

impl GrammarFiles {
    /// The files of all grammars that `file` is a part of. After an interrupt it is `None`.
    pub fn around(open: &mut OpenFiles, file: &File) -> Option<Self> {
        Self::spreading(open, file, |_| false)
    }

    /// The same, but if `spreads` is true of one of the files, the other grammars that include it
    /// are added too. A name that changes in a shared file must change in all of them.
    pub fn spreading(
        open: &mut OpenFiles,
        file: &File,
        spreads: impl Fn(&Occurrence) -> bool,
    ) -> Option<Self> {
        let (mut others, mut files, mut tables) =
            (open.all_grammars(), BTreeMap::new(), Vec::new());
        let mut pending = vec![file.identity.clone()];
        while let Some(shared) = pending.pop() {
            let joined: Vec<_> =
                others.extract_if(.., |(_, files)| files.contains(&shared)).collect();
            for identity in joined.into_iter().flat_map(|(_, files)| files).chain([shared]) {
                if interrupt::is_requested() {
                    return None;
                }
                let new = (!files.contains_key(&identity)).then(|| open.file(&identity));
                let Some(file) = new.flatten() else { continue };
                let own = tables::read_by(open, &file);
                let is_shared = others.iter().any(|(_, files)| files.contains(&identity));
                let in_cells = || own.iter().flat_map(|table| &table.names).any(&spreads);
                if is_shared && (names::all(file.text()).iter().any(&spreads) || in_cells()) {
                    pending.push(identity.clone());
                }
                tables.extend(own);
                files.insert(identity, file);
            }
        }
        Some(Self { files: files.into_values().collect(), tables })
    }

    /// Every name with its file. A cell that two `table` statements read comes twice.
    pub fn names(&self) -> impl Iterator<Item = (Occurrence<'_>, &File)> {
        let written = self
            .files
            .iter()
            .flat_map(|file| names::all(file.text()).into_iter().map(move |name| (name, file)));
        let in_cells = self
            .tables
            .iter()
            .flat_map(|table| table.names.iter().map(|name| (name.clone(), &table.file)));
        written.chain(in_cells)
    }

    /// The names that are like `wanted`, each once, in the order of their files and places.
    pub fn find(&self, wanted: &Occurrence) -> Vec<(Occurrence<'_>, &File)> {
        let mut found: Vec<_> = self.names().filter(|(name, _)| name.is_like(wanted)).collect();
        found.sort_dyn_by_key(|&(ref name, file)| (&file.identity, name.span));
        found.dedup_by_key(|&mut (ref name, file)| (&file.identity, name.span));
        found
    }
}
