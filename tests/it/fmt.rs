//! `gidlp fmt`.

use std::fs;

use crate::support::Project;

const UNTIDY: &str = "start( s )\n\n\n  s->np,vp;1<2 # order\nnp->\"Jörg\"|\"Åsa\"\nvp→'läuft'";
const TIDY: &str =
    "start(s)\n\ns -> np, vp; 1 < 2  # order\nnp -> \"Jörg\" | \"Åsa\"\nvp → 'läuft'\n";

#[test]
fn a_folder_is_formatted_in_place() {
    let project = Project::new().file("a/g.gidlp", UNTIDY).file("a/notes.txt", UNTIDY);
    let run = project.run(&["fmt", "."]).expect(0);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", ""));
    assert_eq!(project.read("a/g.gidlp"), TIDY);
    assert_eq!(project.read("a/notes.txt"), UNTIDY);
}

#[test]
fn check_names_the_first_untidy_line_and_changes_nothing() {
    let untidy = TIDY.replace("np ->", "np->");
    let project = Project::new().file("bad.gidlp", &untidy).file("good.gidlp", TIDY);
    assert_eq!(
        project.run(&["fmt", "--check", "."]).expect(1).stdout,
        "bad.gidlp:4: not formatted\n"
    );
    assert_eq!(project.read("bad.gidlp"), untidy);
    project.run(&["fmt", "--check", "good.gidlp"]).expect(0);
}

#[test]
fn a_file_with_a_syntax_error_is_left_alone_and_the_others_are_formatted() {
    let broken = "start( s )\ns->np vp\n";
    let project = Project::new().file("a.gidlp", broken).file("b.gidlp", UNTIDY);
    project.run(&["fmt", "a.gidlp", "b.gidlp"]).expect(2).snapshot("fmt", "syntax_error");
    assert_eq!(project.read("a.gidlp"), broken);
    assert_eq!(project.read("b.gidlp"), TIDY);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let savers: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('→', "->").chars().map(|c| c as u8).collect(),
    ];
    for save in savers {
        let project = Project::new().file("g.gidlp", save(UNTIDY));
        project.run(&["fmt", "g.gidlp"]).expect(0);
        assert_eq!(fs::read(project.path("g.gidlp")).unwrap(), save(TIDY));
    }
}

#[test]
fn stdin_is_formatted_to_stdout() {
    assert_eq!(Project::new().run_with_input(&["fmt", "-"], UNTIDY).expect(0).stdout, TIDY);
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    let run = Project::new().file("g.gidlp", b"PK\x03\x04\0\0").run(&["fmt", "g.gidlp"]).expect(2);
    assert!(run.stderr.contains("cannot read g.gidlp: it is a zip archive"), "{}", run.stderr);
}

#[cfg(unix)]
mod owners {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    use super::*;
    use crate::support::Run;

    const NOBODY: u32 = 65534;
    /// `fmt` and `check --fix` both change it.
    const TEXT: &str = "start(s)\ns->'a'\ns->'a'\n";
    const COMMANDS: [&[&str]; 2] = [&["fmt", "g.gidlp"], &["check", "--fix", "g.gidlp"]];

    /// A grammar with this mode in a folder that all may write, and whether the tests run as root.
    fn project(mode: u32) -> (Project, bool) {
        let project = Project::new().file("g.gidlp", TEXT);
        fs::set_permissions(project.path(""), Permissions::from_mode(0o777)).unwrap();
        fs::set_permissions(project.path("g.gidlp"), Permissions::from_mode(mode)).unwrap();
        let is_root = fs::metadata(project.path("g.gidlp")).unwrap().uid() == 0;
        (project, is_root)
    }

    /// The build folder may be closed to that user, so it runs a copy.
    fn run_as_nobody(project: &Project, args: &[&str]) -> Run {
        let copy = project.path("gidlp");
        let copied = Command::new("cp").arg(env!("CARGO_BIN_EXE_gidlp")).arg(&copy).status();
        assert!(copied.unwrap().success());
        let mut command = Command::new(copy);
        command.args(args).current_dir(project.path("")).uid(NOBODY).gid(NOBODY);
        command.output().unwrap().into()
    }

    #[test]
    fn a_file_that_the_user_may_not_write_is_left_alone() {
        for args in COMMANDS {
            let (project, is_root) = project(0o464);
            let run = if is_root { run_as_nobody(&project, args) } else { project.run(args) };
            assert!(run.expect(2).stderr.contains("cannot write g.gidlp: Permission denied"));
            assert_eq!(project.read("g.gidlp"), TEXT);
        }
    }

    #[test]
    fn hard_links_stay() {
        for args in COMMANDS {
            let (project, _) = project(0o644);
            fs::hard_link(project.path("g.gidlp"), project.path("link")).unwrap();
            project.run(args).expect(0);
            assert_ne!(project.read("link"), TEXT);
            assert_eq!(project.read("link"), project.read("g.gidlp"));
        }
    }

    #[test]
    #[ignore = "needs root"]
    fn the_owner_stays() {
        for (args, owner) in COMMANDS.into_iter().flat_map(|args| [(args, 0), (args, NOBODY)]) {
            let (project, is_root) = project(0o666);
            if !is_root {
                return eprintln!("skipped: only root can give a file away");
            }
            chown(project.path("g.gidlp"), Some(owner), Some(owner)).unwrap();
            if owner == 0 { run_as_nobody(&project, args) } else { project.run(args) }.expect(0);
            let after = fs::metadata(project.path("g.gidlp")).unwrap();
            assert_eq!((after.uid(), after.gid()), (owner, owner));
            assert_ne!(project.read("g.gidlp"), TEXT);
        }
    }
}
