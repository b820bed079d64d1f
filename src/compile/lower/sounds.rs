//! Lowers the block `sounds {...}`: resolves its classes, pairs those of an output with those of
//! its target, and makes an automaton of each context.

use std::collections::BTreeMap;
use std::sync::Arc;

use gidlp_syntax::Span;
use gidlp_syntax::sounds::{Boundary, Context, RewriteRule, SoundBlock, SoundItem, SoundLine};

use super::Draft;
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::sort::SortDyn;
use crate::base::source::{Location, Origin};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::base::wording::counted;
use crate::grammar::sounds::{
    Alphabet, ClassStrings, ContextAutomaton, ContextState, OutputItem, SoundRule, Sounds,
};

/// The most rules in a block, and the most classes. Each letter of a word goes through all rules.
const MAX_RULES: usize = 256;
/// The most letters in one line, and in the whole block, when each class is written out. A class
/// may list an earlier one twice, so a few lines could otherwise fill the memory.
const MAX_LINE_LETTERS: usize = 4096;
const MAX_BLOCK_LETTERS: usize = 1 << 18;

/// The error is reported already.
struct Reported;

struct BlockLowering<'d> {
    draft: &'d mut Draft,
    block: &'d SoundBlock,
    alphabet: Alphabet,
    /// The classes so far, with their places. One whose line has an error has no members.
    classes: BTreeMap<&'d str, (Option<ClassStrings>, Span)>,
    line_letters: usize,
    block_letters: usize,
}

impl Draft {
    /// `at` is the place of the whole statement.
    pub(super) fn sounds(&mut self, block: &SoundBlock, at: Location) {
        let keyword = Span { end: at.span.start + "sounds".len() as u32, ..at.span };
        if let Some(first) = self.model.sounds.as_ref().map(|first| first.at.0) {
            let message = "the grammar has a second `sounds` block";
            return self.report(
                Finding::new(
                    DiagnosticCode::BadSoundRule,
                    message,
                    self.at(keyword),
                    "this is the second",
                )
                .label(first, "the first is here")
                .help("the order of sound rules matters, so put them all in one block"),
            );
        }
        let (at, (alphabet, classes, line_letters, block_letters)) =
            (self.origin(keyword), Default::default());
        let lowering =
            BlockLowering { draft: self, block, alphabet, classes, line_letters, block_letters };
        self.model.sounds = Some(Arc::new(lowering.sounds(at)));
    }
}

impl<'d> BlockLowering<'d> {
    fn sounds(mut self, at: Origin) -> Sounds {
        let mut rules = Vec::new();
        for line in &self.block.lines {
            self.line_letters = 0;
            match line {
                SoundLine::Class(name, _) if self.classes.len() == MAX_RULES => {
                    self.limit(format!("a block may have {MAX_RULES} classes"), name.span);
                    break;
                }
                SoundLine::Class(name, parts) => self.class(name, parts),
                SoundLine::Rule(rule) if rules.len() == MAX_RULES => {
                    self.limit(format!("a block may have {MAX_RULES} sound rules"), rule.span);
                    break;
                }
                SoundLine::Rule(rule) => rules.extend(self.rule(rule).ok()),
            }
            if self.block_letters > MAX_BLOCK_LETTERS {
                let limit = format!("this block has more than {MAX_BLOCK_LETTERS} letters");
                self.limit(limit + " when its classes are written out", at.0.span);
                break;
            }
        }
        let classes = self.classes.into_iter();
        let classes = classes.filter_map(|(name, (members, _))| Some((name.to_owned(), members?)));
        Sounds { alphabet: self.alphabet, classes: classes.collect(), rules, at }
    }

    fn limit(&mut self, message: String, span: Span) -> Reported {
        self.report(Finding::new(
            DiagnosticCode::Limit,
            message,
            self.draft.at(span),
            "past the limit",
        ))
    }

    fn error(&self, message: impl Into<String>, span: Span, label: impl Into<String>) -> Finding {
        Finding::new(DiagnosticCode::BadSoundRule, message, self.draft.at(span), label)
    }

    fn report(&mut self, finding: Finding) -> Reported {
        self.draft.report(finding);
        Reported
    }

    fn class(&mut self, name: &'d SoundItem, parts: &[SoundItem]) {
        if let Some(&(_, first)) = self.classes.get(name.class()) {
            let message = format!("the class `{}` is defined twice", name.class());
            let error = self.error(message, name.span, "this is the second time");
            self.report(error.label(self.draft.at(first), "the first is here"));
            return;
        }
        let members = self.class_members(name, parts).ok();
        self.classes.insert(name.class(), (members, name.span));
    }

    fn class_members(
        &mut self,
        name: &SoundItem,
        parts: &[SoundItem],
    ) -> Result<ClassStrings, Reported> {
        if name.class() != name.text {
            let message = "the name of a class cannot end in a label";
            let error = self.error(message, name.span, "a label tells two uses of a class apart");
            return Err(self.report(error.help("write `V1`, and keep `V_1` for a rule's target")));
        }
        let mut members = Vec::new();
        for part in parts {
            let own = match part.is_class {
                true => self.members(part)?,
                false => self.listed(part.text.split_whitespace(), part.span)?,
            };
            members.extend_from_slice(&own);
        }
        if members.is_empty() {
            let message = format!("the class `{}` has no members", name.text);
            let error = self.error(message, name.span, "no letter belongs to it");
            return Err(
                self.report(error.help("list them with spaces between, as in `V = \"a e\"`"))
            );
        }
        Ok(members.into())
    }

    fn listed<'t>(
        &mut self,
        texts: impl Iterator<Item = &'t str>,
        span: Span,
    ) -> Result<ClassStrings, Reported> {
        let members = texts.map(|text| self.alphabet.intern(text)).collect();
        self.counted(members, span)
    }

    /// `members`, unless they take the line past its limit.
    fn counted(&mut self, members: ClassStrings, span: Span) -> Result<ClassStrings, Reported> {
        let letters: usize = members.iter().map(|member| member.len().max(1)).sum();
        self.line_letters += letters;
        if self.line_letters > MAX_LINE_LETTERS {
            let limit = format!("this line has more than {MAX_LINE_LETTERS} letters");
            return Err(self.limit(limit + " when its classes are written out", span));
        }
        self.block_letters += letters;
        Ok(members)
    }

    /// What a class, or a string in a rule, stands for.
    fn members(&mut self, item: &SoundItem) -> Result<ClassStrings, Reported> {
        if item.is_class {
            return match self.classes.get(item.class()) {
                Some((members, _)) => self.counted(members.clone().ok_or(Reported)?, item.span),
                None => Err(self.report(self.unknown_class(item))),
            };
        }
        if item.text.contains(char::is_whitespace) {
            let error = self.error("a word has no space in it", item.span, "this has a space");
            let help = "only a class is split at spaces: define `V = \"a e\"`, and write `V` here";
            return Err(self.report(error.help(help)));
        }
        self.listed([&*item.text].into_iter(), item.span)
    }

    fn unknown_class(&self, item: &SoundItem) -> Finding {
        let (name, at) = (item.class(), self.draft.at(item.span));
        let error =
            |label: &str| self.error(format!("there is no class `{name}`"), item.span, label);
        let later = self.block.lines.iter().find_map(|line| match line {
            SoundLine::Class(own, _) if own.class() == name => Some(own.span),
            _ => None,
        });
        if let Some(later) = later {
            let message = format!("the class `{name}` is used before it is defined");
            return self
                .error(message, item.span, "it is used here")
                .label(self.draft.at(later), "move this line up");
        }
        let quoted = |text: &str| {
            SuggestedFix::replace(format!("write `\"{text}\"`"), at, format!("\"{text}\""))
        };
        if ["0", "Ø"].contains(&name) {
            return error("`\"\"` stands for no letters").fix(quoted(""));
        }
        if !name.contains(char::is_uppercase) && name.chars().count() <= 2 {
            return error("letters stand in quotes").fix(quoted(name));
        }
        match Suggester::new(self.classes.keys().copied()).best(name) {
            Some(meant) => error(&did_you_mean(name, meant)).fix(SuggestedFix::replace(
                format!("write `{meant}`"),
                at,
                meant,
            )),
            None => error("it is not defined above")
                .help(format!("define it as in `{name} = \"a e i\"`, or put letters in quotes")),
        }
    }

    fn rule(&mut self, rule: &RewriteRule) -> Result<SoundRule, Reported> {
        let target: Vec<_> =
            rule.target.iter().map(|item| self.members(item)).collect::<Result<_, _>>()?;
        let output = (0..rule.output.len()).map(|index| self.output(rule, index, &target));
        Ok(SoundRule {
            output: output.collect::<Result<_, _>>()?,
            target,
            left: self.automaton(&rule.left)?,
            right: self.automaton(&rule.right)?,
            inserts_before_joint: rule.right.first() == Some(&Context::Boundary(Boundary::Joint)),
            is_optional: false,
            text: rule.to_string(),
            at: self.draft.origin(rule.span),
        })
    }

    /// The item of the rule's output that has this index.
    fn output(
        &mut self,
        rule: &RewriteRule,
        index: usize,
        target: &[ClassStrings],
    ) -> Result<OutputItem, Reported> {
        let own = &rule.output[index];
        let (members, name) = (self.members(own)?, own.class());
        if !own.is_class {
            return Ok(OutputItem::Letters(members[0].clone()));
        }
        let is_same = |other: &SoundItem| other.is_class && other.text == own.text;
        let classes: Vec<_> = (0..target.len()).filter(|&at| rule.target[at].is_class).collect();
        let same: Vec<_> = classes.iter().filter(|&&at| is_same(&rule.target[at])).collect();
        let error = match (&same[..], &classes[..]) {
            ([item], _) => {
                let is_last = !rule.output[index + 1..].iter().any(is_same);
                return Ok(OutputItem::Matched { item: **item, is_last });
            }
            ([], &[item]) if target[item].len() == members.len() => {
                return Ok(OutputItem::Paired { item, members });
            }
            ([], &[item]) => {
                let source = &rule.target[item];
                let size = |members: &ClassStrings| {
                    format!("this has {}", counted(members.len(), "member"))
                };
                self.error(format!("`{}` and `{name}` do not pair", source.text), own.span, size(&members))
                    .label(self.draft.at(source.span), size(&target[item]))
                    .help("each member becomes the one at the same place in the other class, which may list a letter twice")
            }
            ([], _) => {
                let label = format!("the target has {} classes", classes.len());
                self.error(format!("`{}` has no class to pair with", own.text), own.span, label).help(
                    "a class in the output repeats one of the target, or pairs with the target's only class, as in `Hard -> Soft`",
                )
            }
            _ => {
                let message = format!("the target has `{}` more than once", own.text);
                self.error(message, own.span, "this could be either")
                    .help(format!("tell them apart as `{name}_1` and `{name}_2`"))
            }
        };
        Err(self.report(error))
    }

    fn automaton(&mut self, parts: &[Context]) -> Result<ContextAutomaton, Reported> {
        let mut automaton = ContextAutomaton::default();
        automaton.start = self.sequence(parts, 0, &mut automaton)?;
        Ok(automaton)
    }

    /// Adds the states that read `parts` and then lead to `next`, and gives the first of them.
    fn sequence(
        &mut self,
        parts: &[Context],
        next: u32,
        automaton: &mut ContextAutomaton,
    ) -> Result<u32, Reported> {
        parts.iter().rev().try_fold(next, |next, part| self.part(part, next, automaton))
    }

    fn part(
        &mut self,
        part: &Context,
        next: u32,
        automaton: &mut ContextAutomaton,
    ) -> Result<u32, Reported> {
        let node = match part {
            Context::Boundary(boundary) => ContextState::Boundary(*boundary, next),
            Context::Optional(part) => {
                ContextState::Fork(vec![self.part(part, next, automaton)?, next])
            }
            Context::Star(part) => {
                let again = automaton.add(ContextState::Fork(Vec::new()));
                let first = self.part(part, again, automaton)?;
                automaton.nodes[again as usize] = ContextState::Fork(vec![first, next]);
                return Ok(again);
            }
            Context::Either(options) => {
                let firsts = options.iter().map(|option| self.sequence(option, next, automaton));
                ContextState::Fork(firsts.collect::<Result<_, _>>()?)
            }
            Context::Item(item) => {
                let members = self.members(item)?;
                let (single, others): (Vec<_>, Vec<_>) =
                    members.iter().partition(|it| it.len() == 1);
                let mut letters: Vec<_> = single.iter().map(|member| member[0]).collect();
                letters.sort_dyn();
                let mut firsts = vec![automaton.add(ContextState::Letters(letters.into(), next))];
                for member in others {
                    let add =
                        |next, &letter| automaton.add(ContextState::Letters([letter].into(), next));
                    firsts.push(member.iter().rev().fold(next, add));
                }
                ContextState::Fork(firsts)
            }
        };
        Ok(automaton.add(node))
    }
}
