//! `--deny` and `--allow`.

use super::explain::CodeParser;
use gidlp::Levels;

#[derive(Debug, clap::Args)]
pub(crate) struct LevelArgs {
    /// Make this warning an error, or with `warnings` all of them
    #[arg(
        long,
        short = 'D',
        value_name = "CODE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = CodeParser::Denied)]
    deny: Vec<&'static str>,
    /// Do not report this warning, or with `warnings` any
    #[arg(
        long,
        short = 'A',
        value_name = "CODE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = CodeParser::Allowed)]
    allow: Vec<&'static str>,
}

impl LevelArgs {
    pub fn levels(&self) -> Levels {
        let levels = self.deny.iter().copied().fold(Levels::new(), Levels::deny);
        self.allow.iter().copied().fold(levels, Levels::allow)
    }
}
