//! `gidlp explain`, and the reading of diagnostic codes on the command line.

use std::ffi::OsStr;

use anstyle::Style;
use clap::builder::{PossibleValue, TypedValueParser};

use super::{Console, Outcome, Status};
use crate::base::diagnostic::Code;
use crate::base::diagnostic::render::paint;
use crate::base::suggest::{Suggester, did_you_mean};
use crate::compile::lints::explain::{Explanation, OTHERS, Other, explanation, explanations};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// A code such as `missing-comma`. Without one, all are listed
    #[arg(value_parser = CodeParser::Explained, hide_possible_values = true)]
    code: Option<std::option::Option<Code>>,
}

pub(super) fn run(args: &Args, console: &Console) -> Outcome {
    let bold = |text: &str| paint(text, Style::new().bold(), console.stdout_color);
    let own = explanations().map(|(code, Explanation { summary, text, .. })| Other {
        name: code.name(),
        severity: code.severity(),
        summary,
        text,
    });
    let code = args.code.flatten();
    let mut page = String::new();
    for Other { name, severity, summary, text } in own.chain(OTHERS.iter().copied()) {
        if code.is_none() {
            let name = bold(&format!("{name:23}"));
            page += &format!("{name} {:8} {summary}\n", severity.to_string());
        } else if code.map(Code::name) == Some(name) {
            page = format!("{} {summary}\n\n{text}\n", bold(&format!("{severity}[{name}]:")));
        }
    }
    if let Some(Explanation { example, repair, .. }) = code.and_then(explanation) {
        for (heading, grammar) in [("This grammar raises it:", example), ("Repaired:", repair)] {
            page += &format!("\n{}\n\n", bold(heading));
            page.extend(grammar.lines().map(|line| format!("    {line}\n")));
        }
    }
    console.print(page)?;
    Ok(Status::Success)
}

/// Reads a code, or `warnings` as `None`. Shell completions get the names from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodeParser {
    Allowed,
    Denied,
    Explained,
}

impl CodeParser {
    fn names(self) -> impl Iterator<Item = &'static str> {
        let codes = Code::ALL.iter().filter(move |code| self != Self::Allowed || !code.is_error());
        let more = match self {
            Self::Explained => OTHERS.iter().map(|other| other.name).collect(),
            Self::Allowed | Self::Denied => vec!["warnings"],
        };
        codes.map(|code| code.name()).chain(more)
    }

    fn read(self, written: &str) -> Result<Option<Code>, String> {
        let other = OTHERS.iter().find(|other| other.name == written);
        match Code::named(written) {
            code if self.names().any(|name| name == written) => {
                Ok(code.or(other.map(|other| Code::Other(other.name))))
            }
            None if other.is_some() => Err("that is no warning of `check`".to_owned()),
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
