//! Writes the definitions of a TDL grammar as statements, in their order and with their comments.

use gidlp_syntax::{Position, quote, spell_name};
use rustc_hash::FxHashSet;

use super::TdlFindings;
use super::ast::{Affix, Tail, TdlDefinition, TdlTerm, own_types};
use super::categories::{CategoryWriter, SpecialTypes};
use super::files::{DefinitionKind, TdlGrammar};
use super::hierarchy::{Hierarchy, NodeDescription, TOP};
use super::read::lower_case;
use crate::base::source::Location;
use crate::tools::import::findings::changed;

/// The feature that holds a rule's daughters.
const ARGS: &str = "args";

/// The feature that keeps two instances apart if only their names differ. TDL counts a parse for
/// each, while a statement that is written twice counts once. No feature of TDL has a prime.
const INSTANCE: &str = "instance'";

struct StatementWriter<'a> {
    grammar: &'a TdlGrammar,
    hierarchy: &'a Hierarchy<'a>,
    special: &'a SpecialTypes,
    categories: CategoryWriter<'a>,
    /// The path to an entry's words.
    orthography: Vec<String>,
    /// The rules and entries so far.
    written: FxHashSet<String>,
    /// The type that declares [`INSTANCE`], once that is needed.
    has_instances: Option<&'a str>,
    text: String,
}

pub(super) fn write(grammar: &TdlGrammar, report: &mut TdlFindings) -> String {
    let special = SpecialTypes::new(grammar);
    let hierarchy = Hierarchy::new(grammar, &special.null);
    let mut orthography: Vec<_> =
        grammar.names("orth-path").into_iter().map(|it| it.text).collect();
    if orthography.is_empty() {
        orthography.push("stem".to_owned());
    }
    let rules = grammar
        .definitions
        .iter()
        .filter(|it| matches!(it.0, DefinitionKind::Rule | DefinitionKind::LexicalRule));
    report.rule_names = rules.map(|(_, rule)| rule.name.text.clone()).collect();
    let mut writer = StatementWriter {
        grammar,
        hierarchy: &hierarchy,
        special: &special,
        categories: CategoryWriter::new(&hierarchy, &special, report),
        orthography,
        written: FxHashSet::default(),
        has_instances: None,
        text: String::new(),
    };
    writer.preamble();
    for (role, definition) in &grammar.definitions {
        match role {
            DefinitionKind::Type => writer.type_declaration(definition),
            DefinitionKind::Entry => writer.entry(definition),
            DefinitionKind::Rule | DefinitionKind::LexicalRule => writer.rule(definition, *role),
            DefinitionKind::Other => {}
        }
    }
    writer.added_types();
    writer.text
}

impl<'a> StatementWriter<'a> {
    fn error(&mut self, definition: &TdlDefinition, problem: &str, label: &str) {
        let message = format!("`{}` {problem}", definition.name.text);
        self.categories.report.error(message, definition.name.at, label);
    }

    /// Starts the statement for a definition, with its comments.
    fn begin(&mut self, definition: &'a TdlDefinition) {
        self.categories.begin(&definition.body);
        if !definition.comments.is_empty() {
            self.text.push('\n');
        }
        for line in &definition.comments {
            let gap = if line.is_empty() || line.starts_with(' ') { "" } else { " " };
            let is_unsafe = |c| gidlp_syntax::invisible_name(c).is_some() || c == '\r';
            self.text.extend(["#", gap, &line.replace(is_unsafe, " "), "\n"]);
        }
    }

    fn preamble(&mut self) {
        self.text += "strict\n";
        let deleted = self.grammar.names("deleted-daughters");
        let deleted = deleted.iter().filter(|name| self.hierarchy.has_feature(&name.text));
        let deleted: Vec<_> =
            deleted.map(|name| spell_name(&name.text, Position::Feature)).collect();
        if !deleted.is_empty() {
            self.text += &format!("forget {}\n", deleted.join(", "));
        }
        let separators: Vec<_> = self.grammar.separators.iter().map(|it| quote(it)).collect();
        if !separators.is_empty() {
            self.text += &format!("separators {}\n", separators.join(" | "));
        }
        self.roots();
        self.text.push('\n');
    }

    /// One root is the start category. Several are the daughters of rules for a new one.
    fn roots(&mut self) {
        let roots = self.grammar.names("parsing-roots");
        match &roots[..] {
            [] => {
                let message = "the configuration names no root".to_owned();
                self.categories.report.error(
                    message,
                    Location::default(),
                    "it lacks `parsing-roots`",
                );
            }
            [_] => {}
            [_, second, ..] => {
                let message = "a tree that meets several roots counts once for each";
                self.categories.report.findings.push(changed(
                    message,
                    second.at,
                    "ACE counts it once",
                ));
                self.text += "start(root')\n";
            }
        }
        for name in &roots {
            let mut instances =
                self.grammar.definitions.iter().filter(|it| it.0 == DefinitionKind::Other);
            let Some((_, root)) = instances.find(|it| it.1.name.text == name.text) else {
                let message = format!("the root `{}` is not defined", name.text);
                self.categories.report.error(message, name.at, "no instance has this name");
                continue;
            };
            self.begin(root);
            let category = self.categories.category(&root.body, None, &[], Position::Daughter);
            self.text += &match roots.len() {
                1 => format!("start({category})\n"),
                _ => format!("root' => {category}  # {}\n", name.text),
            };
        }
    }

    fn type_declaration(&mut self, definition: &'a TdlDefinition) {
        if definition.name.text == TOP {
            return;
        }
        self.begin(definition);
        let parents = own_types(&definition.body).filter(|parent| parent.text != TOP);
        let mut parents: Vec<_> =
            parents.map(|it| self.categories.type_name(&it.text, Position::Plain)).collect();
        let mut features = self.categories.features(&definition.body);
        for term in &definition.body {
            match term {
                TdlTerm::Type(_) | TdlTerm::Matrix(_) => {}
                TdlTerm::Coreference(name) if !self.categories.is_shared(name) => {}
                TdlTerm::List(members, Tail::Closed) if members.is_empty() => {
                    parents.push("nil".into())
                }
                TdlTerm::List(members, tail) if !members.is_empty() => {
                    let first = self.categories.category(&members[0], None, &[], Position::Plain);
                    let rest = self.categories.list(&members[1..], tail);
                    parents.push("cons".into());
                    features.push(format!("first: {first}, rest: {rest}"));
                }
                TdlTerm::Unsupported(what, at) => self.categories.report.unsupported(what, *at),
                _ => {
                    let what = "a type that is itself a string, a coreference or an open list";
                    self.categories.report.unsupported(what, definition.name.at);
                }
            }
        }
        self.text += "type ";
        self.text += &self.categories.type_name(&definition.name.text, Position::Plain);
        if !parents.is_empty() {
            self.text.extend([" < ", &parents.join(", ")]);
        }
        if !features.is_empty() {
            self.text.extend([" [", &features.join(", "), "]"]);
        }
        self.text.push('\n');
    }

    fn entry(&mut self, definition: &'a TdlDefinition) {
        self.begin(definition);
        let string = |facts: Vec<NodeDescription<'a>>| {
            facts.into_iter().find_map(|fact| match fact {
                NodeDescription::Term(TdlTerm::String(word)) => Some(&*word.text),
                _ => None,
            })
        };
        let members = self.hierarchy.members(&definition.body, &self.orthography);
        let words: Option<Vec<_>> = members.and_then(|it| it.into_iter().map(string).collect());
        // ACE finds a word in any case, and so do we if the grammar has it in lower case.
        let words = lower_case(&words.unwrap_or_default().join(" "));
        let words = words.split_whitespace().collect::<Vec<_>>().join(" ");
        if words.is_empty() {
            let label = format!("its `{}` must be a list of strings", self.orthography.join("."));
            return self.error(definition, "is an entry without words", &label);
        }
        if let Some(affix) = definition.affixes.first() {
            return self.categories.report.unsupported("an affix outside a lexical rule", affix.at);
        }
        self.instance(definition, None, Vec::new(), &format!("-> {}", quote(&words)));
    }

    fn rule(&mut self, definition: &'a TdlDefinition, role: DefinitionKind) {
        self.begin(definition);
        let count =
            self.hierarchy.members(&definition.body, &[ARGS.to_owned()]).map_or(0, |it| it.len());
        if count == 0 {
            let label = "its `ARGS` must be a list with an end, such as `< sign, sign >`";
            return self.error(definition, "is a rule without a known number of daughters", label);
        }
        if role == DefinitionKind::LexicalRule && count > 1 {
            return self.error(
                definition,
                "is a lexical rule with several daughters",
                "it may have just one",
            );
        }
        let variables: Vec<_> = (0..count).map(|_| self.categories.new_variable("dtr")).collect();
        let more = vec![format!("{ARGS}: <{}>", variables.join(", "))];
        let name = self.rule_type(definition);
        if role == DefinitionKind::Rule {
            if let Some(affix) = definition.affixes.first() {
                self.categories.report.unsupported("an affix outside a lexical rule", affix.at);
            }
            return self.instance(
                definition,
                name.as_deref(),
                more,
                &format!("=> {}", variables.join(" ")),
            );
        }
        let (daughter, mut bodies) = (&variables[0], Vec::new());
        for Affix { is_prefix, removed, added, has_letter_set, at } in &definition.affixes {
            let letters = quote(&lower_case(added));
            match is_prefix {
                _ if *has_letter_set => self.categories.report.unsupported("a letter set", *at),
                _ if !removed.is_empty() || added.contains(char::is_whitespace) => {
                    self.categories.report.unsupported("an affix that replaces letters", *at);
                }
                true => bodies.push(format!("-> {letters} + {daughter}")),
                false => bodies.push(format!("-> {daughter} + {letters}")),
            }
        }
        if definition.affixes.is_empty() {
            bodies.push(format!("-> {daughter} + \"\""));
        }
        for body in bodies {
            self.instance(definition, name.as_deref(), more.clone(), &body);
        }
    }

    /// Declares a type with the rule's name, so that trees show it, and gives that type.
    ///
    /// This is done only if the rule's own type has no subtypes. Otherwise a rule that takes the
    /// phrase could narrow it to one of those, and a new subtype would prevent that.
    fn rule_type(&mut self, TdlDefinition { name, body, .. }: &TdlDefinition) -> Option<String> {
        let [parent] = own_types(body).collect::<Vec<_>>()[..] else { return None };
        if self.hierarchy.has_subtypes(&parent.text)
            || self.hierarchy.has_type(&name.text)
            || name.text == TOP
        {
            return None;
        }
        let [name, parent] =
            [name, parent].map(|it| self.categories.type_name(&it.text, Position::Plain));
        self.text += &format!("type {name} < {parent}\n");
        Some(name.into_owned())
    }

    /// Writes a rule or an entry. If it has no type of its own name, a comment names it.
    fn instance(
        &mut self,
        definition: &'a TdlDefinition,
        name: Option<&str>,
        mut more: Vec<String>,
        body: &str,
    ) {
        let mut category = self.categories.category(&definition.body, name, &more, Position::Plain);
        if !self.written.insert(format!("{category} {body}")) {
            let owner = self.hierarchy.introducer(&definition.body, &self.orthography[0]);
            self.has_instances = self.has_instances.or(owner);
            more.push(format!("{INSTANCE}: {}", quote(&format!("#{}", definition.name.text))));
            category = self.categories.category(&definition.body, name, &more, Position::Plain);
        }
        self.text += &format!("{category} {body}");
        if name.is_none() {
            self.text.extend(["  # ", &definition.name.text]);
        }
        self.text.push('\n');
    }

    /// Declares the strings, and the feature [`INSTANCE`] if it was used.
    fn added_types(&mut self) {
        if let Some(owner) = self.has_instances {
            let owner = self.categories.type_name(owner, Position::Plain);
            self.text += "\n# This feature keeps apart the entries and rules that differed only in their names.\n";
            self.text += &format!("type {owner} [{INSTANCE}: _]\n");
        }
        let strings = std::mem::take(&mut self.categories.strings);
        if !strings.is_empty() && self.hierarchy.has_type(&self.special.string) {
            let string = self.categories.type_name(&self.special.string, Position::Plain);
            self.text += "\n# Each string is a type of its own.\n";
            self.text.extend(strings.iter().map(|own| format!("type {own} < {string}\n")));
        }
    }
}
