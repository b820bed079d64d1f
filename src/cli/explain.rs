//! `gidlp explain`, and the reading of diagnostic codes on the command line.

use std::ffi::OsStr;

use anstyle::Style;
use clap::builder::{PossibleValue, TypedValueParser};

use super::{Console, Outcome, Status};
use crate::diagnostic::Code;
use crate::diagnostic::render::paint;
use crate::lints::explain::{Explanation, explanation, explanations};
use crate::suggest::{Suggester, did_you_mean};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A code such as `missing-comma`. Without one, all are listed
    #[arg(value_parser = CodeParser { takes_errors: true, takes_all: false }, hide_possible_values = true)]
    code: Option<std::option::Option<Code>>,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let bold = |text: &str| paint(text, Style::new().bold(), console.stdout_color);
    let chosen = args.code.flatten().and_then(|code| Some((code, explanation(code)?)));
    let Some((code, Explanation { summary, text, example, repair })) = chosen else {
        let row = |(code, explanation): (Code, Explanation)| {
            let name = bold(&format!("{:23}", code.name()));
            format!("{name} {:8} {}\n", code.severity().to_string(), explanation.summary)
        };
        console.print(explanations().map(row).collect::<String>())?;
        return Ok(Status::Success);
    };
    let indented =
        |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
    console.print(format!(
        "{} {summary}\n\n{text}\n\n{}\n\n{}\n{}\n\n{}",
        bold(&format!("{}[{}]:", code.severity(), code.name())),
        bold("This grammar raises it:"),
        indented(example),
        bold("Repaired:"),
        indented(repair),
    ))?;
    Ok(Status::Success)
}

/// Reads a code, or `warnings` as `None`. Shell completions get the names from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct CodeParser {
    pub takes_errors: bool,
    pub takes_all: bool,
}

impl CodeParser {
    fn names(self) -> impl Iterator<Item = &'static str> {
        let codes = Code::ALL.iter().filter(move |code| self.takes_errors || !code.is_error());
        codes.map(|code| code.name()).chain(self.takes_all.then_some("warnings"))
    }

    fn read(self, written: &str) -> Result<Option<Code>, String> {
        match Code::named(written) {
            code if self.names().any(|name| name == written) => Ok(code),
            Some(_) => Err("that is an error, and only warnings can be allowed".to_owned()),
            None => Err(match Suggester::new(self.names()).best(written) {
                Some(meant) => format!("there is no such code; {}", did_you_mean(written, meant)),
                None => "there is no such code; `gidlp explain` lists them".to_owned(),
            }),
        }
    }
}

impl TypedValueParser for CodeParser {
    type Value = Option<Code>;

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
