//! The manual is true: its grammars check, its commands print what it shows, and its links lead somewhere.
//!
//! | Block | Test |
//! | --- | --- |
//! | `gidlp` | A whole grammar, without errors. |
//! | `gidlp fragment` | Statements without a syntax error. |
//! | `gidlp fails` | It raises a diagnostic. |
//! | any, with `file=NAME` | It is saved for the later blocks of its page. |
//! | `console` | Each `$ gidlp` line prints the lines after it, where `...` stands for any lines. |
//!
//! Each page has a scratch folder with a copy of `grammars/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};
use serde_json::Value;

use crate::support::{Project, repository};

#[derive(Default)]
struct Page {
    blocks: Vec<Block>,
    /// Each with its line.
    links: Vec<(usize, String)>,
    anchors: Vec<String>,
}

struct Block {
    line: usize,
    /// The words after its fence.
    info: Vec<String>,
    text: String,
}

impl Page {
    fn new(source: &str) -> Self {
        let (mut page, mut text) = (Self::default(), String::new());
        let mut open = None;
        for (event, range) in Parser::new_ext(source, Options::ENABLE_TABLES).into_offset_iter() {
            let line = source[..range.start].matches('\n').count() + 1;
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push((line, dest_url.into_string()));
                }
                Event::Html(html) | Event::InlineHtml(html) => {
                    let values = ["src=\"", "href=\""].iter().flat_map(|a| html.split(a).skip(1));
                    let values = values.filter_map(|rest| rest.split('"').next());
                    page.links.extend(values.map(|link| (line, link.to_owned())));
                }
                Event::Start(tag @ (Tag::CodeBlock(_) | Tag::Heading { .. })) => {
                    text.clear();
                    open = Some(tag);
                }
                Event::Text(piece) | Event::Code(piece) => text += &piece,
                Event::End(end) => match open.take_if(|tag| tag.to_end() == end) {
                    Some(Tag::Heading { .. }) => page.anchors.push(anchor(&text)),
                    Some(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
                        let info = info.split_whitespace().map(String::from).collect();
                        page.blocks.push(Block { line, info, text: text.clone() });
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        page
    }

    fn read(path: &Path) -> Self {
        Self::new(&fs::read_to_string(path).unwrap())
    }

    /// What is wrong with its blocks, each with the line.
    fn run(&self) -> Vec<(usize, String)> {
        let project = Project::new();
        copy(&repository("grammars"), &project.path("grammars"));
        let faults = |block: &Block| block.run(&project).into_iter();
        self.blocks.iter().flat_map(|b| faults(b).map(|fault| (b.line, fault))).collect()
    }
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let kept = heading.chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).into_iter().flatten().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => _ = fs::copy(entry.path(), to.join(entry.file_name())).unwrap(),
        }
    }
}

impl Block {
    fn has(&self, word: &str) -> bool {
        self.info.iter().any(|own| own == word)
    }

    fn run(&self, project: &Project) -> Vec<String> {
        let file = self.info.iter().find_map(|word| word.strip_prefix("file="));
        if let Some(name) = file {
            project.write(name, &self.text);
        }
        match self.info.first().map(String::as_str) {
            Some("gidlp") => Vec::from_iter(self.check(project, file)),
            Some("console") => {
                let text = format!("\n{}", self.text);
                text.split("\n$ ").skip(1).filter_map(|step| replay(project, step)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn check(&self, project: &Project, file: Option<&str>) -> Option<String> {
        let name = file.unwrap_or("unnamed-block.gidlp");
        project.write(name, &self.text);
        let run = project.run(&["check", name, "--message-format", "json"]);
        if file.is_none() {
            fs::remove_file(project.path(name)).unwrap();
        }
        let codes = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let codes: Vec<_> = codes.map(|diagnostic| diagnostic["code"].clone()).collect();
        let holds = if self.has("fails") {
            !codes.is_empty()
        } else if self.has("fragment") {
            run.status < 2 && !codes.iter().any(|code| code == "syntax" || code == "missing-comma")
        } else {
            run.status == 0
        };
        let info = self.info.join(" ");
        (!holds).then(|| format!("this `{info}` block gives\n{}{}", run.stdout, run.stderr))
    }
}

/// Runs the first line of `step` if it calls `gidlp`, and says how the output differs from the rest.
fn replay(project: &Project, step: &str) -> Option<String> {
    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
    if !command.split("| ").any(|part| part.starts_with("gidlp ")) {
        return None;
    }
    let script = format!("gidlp() {{ \"$0\" \"$@\"; }}; exec 2>&1; {command}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_gidlp")]).current_dir(project.path(""));
    let output = shell.env_remove("CLICOLOR_FORCE").stdin(Stdio::null()).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let [expected, found] = [shown, &printed]
        .map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    (!fits(&expected, &found)).then(|| format!("`{command}` prints\n{printed}"))
}

fn fits(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        [first, rest @ ..] if first.trim() == "..." => {
            (0..=found.len()).any(|skipped| fits(rest, &found[skipped..]))
        }
        [first, rest @ ..] => found.first() == Some(first) && fits(rest, &found[1..]),
    }
}

/// Why `link`, which stands in the page at `path`, leads nowhere.
fn broken(path: &Path, link: &str) -> Option<String> {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { path.to_owned() } else { path.parent()?.join(file) };
    if file.contains(':') {
        None
    } else if !target.exists() {
        Some(format!("there is no file {file}"))
    } else {
        let is_section = !fragment.is_empty() && target.extension()? == "md";
        (is_section && !Page::read(&target).anchors.iter().any(|anchor| anchor == fragment))
            .then(|| format!("there is no heading for {link}"))
    }
}

/// Fails with all that `faults` finds in the pages at the top and under `docs/`.
fn assert_true(faults: impl Fn(&Path) -> Vec<(usize, String)>) {
    let entries = ["", "docs"].iter().flat_map(|folder| fs::read_dir(repository(folder)).unwrap());
    let mut pages: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    assert!(!pages.is_empty());
    let mut report = String::new();
    for path in pages {
        for (line, fault) in faults(&path) {
            report += &format!("\n{}:{line}: {fault}\n", path.display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn grammars_check_and_commands_print_what_is_shown() {
    assert_true(|path| Page::read(path).run());
}

#[test]
fn relative_links_resolve() {
    assert_true(|path| {
        let links = Page::read(path).links.into_iter();
        links.filter_map(|(line, link)| Some((line, broken(path, &link)?))).collect()
    });
}

#[test]
#[ignore = "builds a crate"]
fn the_crate_for_insta_fails_until_a_change_is_accepted() {
    let project = Project::new().file("Cargo.lock", fs::read(repository("Cargo.lock")).unwrap());
    let own = format!("{:?}", repository(""));
    for block in Page::read(&repository("docs/ci.md")).blocks {
        if let Some(name) = block.info.iter().find_map(|word| word.strip_prefix("file=")) {
            let folder = if block.has("gidlp") { "grammars/" } else { "" };
            project.write(&format!("{folder}{name}"), block.text.replace("\"../gidlp\"", &own));
        }
    }
    // `always` does to every change what `cargo insta review` does to one that is accepted.
    let passes = |update: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.arg("test").current_dir(project.path("")).env("INSTA_UPDATE", update);
        cargo.env_remove("CI").env("CARGO_TARGET_DIR", repository("target"));
        let output = cargo.output().unwrap();
        let ran = String::from_utf8_lossy(&output.stdout).contains("running 1 test");
        assert!(ran, "{}", String::from_utf8_lossy(&output.stderr));
        output.status.success()
    };
    assert_eq!(["no", "always", "no"].map(passes), [false, true, true]);
    let grammar = "grammars/clause.gidlp";
    project.write(grammar, project.read(grammar).replace("1 << 2", "2 < 1"));
    assert!(!passes("no"));
}

#[test]
fn a_false_page_is_caught() {
    let blocks = [
        ("gidlp file=g.gidlp\nstart(s)\ns -> \"a\"", true),
        ("gidlp\ns -> \"a\"", false),
        ("gidlp fragment\ns -> a, b", true),
        ("gidlp fragment\ns -> a b", false),
        ("gidlp fails\nstart(s)\ns -> \"a\"", false),
        ("console\n$ gidlp parse g.gidlp --count a 'a a' a\n1\n0\n...\n1", true),
        ("console\n$ gidlp parse g.gidlp --count a a\n1", false),
        ("console\n$ gidlp parse g.gidlp --count a\n...\n2", false),
    ];
    let page = Page::new(&blocks.map(|(block, _)| format!("```{block}\n```\n")).concat());
    let faults = page.run();
    let holds = page.blocks.iter().map(|block| faults.iter().all(|fault| fault.0 != block.line));
    assert_eq!(holds.collect::<Vec<_>>(), blocks.map(|(_, holds)| holds));

    let page = repository("docs/editors.md");
    let links = ["#vs-code", "nltk.md#what-becomes-what", "nltk.md#absent", "absent.md"];
    assert_eq!(links.map(|link| broken(&page, link).is_some()), [false, false, true, true]);
}
