//! The `gidlp` command.

fn main() -> std::process::ExitCode {
    gidlp::run_command()
}
