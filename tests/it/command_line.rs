//! What all commands share: statuses, colour and failing streams.

use crate::support::Project;

#[test]
fn wrong_usage_is_status_2() {
    let project = Project::new();
    assert!(project.run(&[]).expect(2).stderr.contains("Usage: gidlp"));
    assert!(project.run(&["completions", "csh"]).expect(2).stderr.contains("possible values"));
    assert!(project.run(&["--version"]).expect(0).stdout.starts_with("gidlp "));
}

#[test]
fn every_shell_has_completions() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(Project::new().run(&["completions", shell]).expect(0).stdout.contains("color"));
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Project::new().command(&["completions", "zsh"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_status_2() {
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    let project = Project::new();
    let output = project.command(&["completions", "zsh"]).stdout(full()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).starts_with("error: cannot write the output"));
    let status = project.command(&["completions", "zsh"]).stdout(full()).stderr(full()).status();
    assert_eq!(status.unwrap().code(), Some(2));
}
