//! The `gidlp` command.

fn main() {}
