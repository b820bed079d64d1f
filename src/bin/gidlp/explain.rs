//! `gidlp explain`, and the reading of diagnostic codes on the command line.

use std::ffi::OsStr;

use anstyle::Style;
use clap::builder::{PossibleValue, TypedValueParser};

use super::wording::paint;
use super::{CommandResult, Console, Status};
use gidlp::{Code, Severity};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A code such as `missing-comma`. Without one, all are listed
    #[arg(value_parser = CodeParser::Explained, hide_possible_values = true)]
    code: Option<&'static str>,
}

pub(crate) fn run(args: &Args, console: &Console) -> CommandResult {
    let bold = |text: &str| paint(text, Style::new().bold(), console.stdout_color);
    let mut page = String::new();
    for code in Code::all().filter(|code| args.code.is_none_or(|name| name == code.name())) {
        let (name, severity, summary) = (code.name(), code.severity().to_string(), code.summary());
        if args.code.is_none() {
            page += &format!("{} {severity:8} {summary}\n", bold(&format!("{name:23}")));
            continue;
        }
        page = format!("{} {summary}\n\n{}\n", bold(&format!("{severity}[{name}]:")), code.text());
        let Some((example, repair)) = code.example() else { continue };
        for (heading, grammar) in [("This grammar raises it:", example), ("Repaired:", repair)] {
            page += &format!("\n{}\n\n", bold(heading));
            page.extend(grammar.lines().map(|line| format!("    {line}\n")));
        }
    }
    console.print(page)?;
    Ok(Status::Success)
}

/// Reads the name of a code, or `warnings`. Shell completions get the names from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CodeParser {
    Allowed,
    Denied,
    Explained,
}

impl CodeParser {
    fn names(self) -> impl Iterator<Item = &'static str> {
        let codes = Code::all().filter(move |code| match self {
            Self::Allowed => code.severity() == Severity::Warning,
            Self::Denied => code.severity() == Severity::Warning || code.example().is_some(),
            Self::Explained => true,
        });
        codes.map(Code::name).chain((self != Self::Explained).then_some("warnings"))
    }

    fn read(self, written: &str) -> Result<&'static str, String> {
        self.names().find(|&name| name == written).ok_or_else(|| match written.parse::<Code>() {
            Ok(code) if code.example().is_some() => {
                "that is an error, and only warnings can be allowed".to_owned()
            }
            Ok(_) => "that is no warning of `check`".to_owned(),
            Err(unknown) => unknown.to_string(),
        })
    }
}

impl TypedValueParser for CodeParser {
    type Value = &'static str;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        let this = *self;
        (move |written: &str| this.read(written)).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names().map(PossibleValue::new)))
    }
}
