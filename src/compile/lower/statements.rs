//! Adds one statement to the model.

use gidlp_syntax::ast::{self, Body, Intent, Name, Statement, StatementKind};

use super::constraints::{ChainPairs, ChainPlace};
use super::draft::StartSeen;
use super::{Allow, Draft};
use crate::base::diagnostic::{DiagnosticCode, Finding, SuggestedFix};
use crate::base::source::{Location, Origin};
use crate::base::suggest::{Suggester, did_you_mean};
use crate::grammar::model::{Compaction, FeatureId, Gaps, Hidden, TypeDeclaration, TypeId};

impl Draft {
    /// Lowers a statement. `text` is the whole text of its file.
    pub(super) fn statement(&mut self, statement: Statement, text: &str) {
        let at = self.at(statement.span);
        if !statement.allows.is_empty() {
            let codes = statement.allows.iter().filter_map(|name| self.allowed(name)).collect();
            self.leftovers.allows.push(Allow { codes, statement: at });
        }
        let earlier = self.findings.len();
        match statement.kind {
            StatementKind::Rule(rule) => match &rule.body {
                Body::Entries(words) => self.entries(&rule, words),
                Body::Pieces(pieces) => self.word_rule(&rule, pieces, at, text),
                Body::Daughters(daughters) => self.rule(&rule, daughters, at, text),
            },
            StatementKind::Start(start) => self.declare_start(&start, at),
            StatementKind::Constraints(chains) => {
                let orders = self.list(&chains, ChainPlace::Global);
                self.model.constraints.extend(orders.constraints);
                self.model.preferences.extend(orders.preferences);
            }
            StatementKind::Compaction(compaction) => {
                let description = self.term(&compaction.category);
                let ChainPairs { constraints, preferences } =
                    self.list(&compaction.constraints, ChainPlace::List(None));
                self.model.compactions.push(Compaction {
                    description,
                    constraints,
                    preferences,
                    at: Origin(at),
                });
            }
            StatementKind::Gaps(most, None) => self.gaps(Gaps { most: most.value, at: Origin(at) }),
            StatementKind::Gaps(most, Some(factor)) => self.preferred_gaps(most.value, factor, at),
            StatementKind::Spell(written, typed) => self.spelling(&written, &typed, at),
            StatementKind::Sounds(block) => self.sounds(&block, at),
            StatementKind::Table(table) => self.table(&table, text, at),
            StatementKind::Separators(marks) => {
                self.model.separators.extend(marks.iter().map(|mark| (*mark.text).into()));
            }
            StatementKind::Hide(names) => {
                for (id, name) in self.named_types(&names).into_iter().zip(&names) {
                    self.model.hidden.push(Hidden { id, at: self.origin(name.span) });
                }
            }
            StatementKind::Type(declaration) => self.declare_types(&declaration, at),
            StatementKind::Restrict(paths) => {
                let vocabulary = &mut self.model.vocabulary;
                let paths = paths.iter().map(|path| {
                    path.iter().map(|name| vocabulary.intern_feature(&name.text)).collect()
                });
                self.model.restrictor.get_or_insert_default().extend(paths);
            }
            StatementKind::Strict => self.model.is_strict = true,
            StatementKind::Resolve(names) => {
                let features = self.named_features(&names);
                self.resolved.extend(features);
            }
            StatementKind::Forget(names) => {
                let features = self.named_features(&names);
                self.forgotten.extend(features);
            }
            StatementKind::Broken(broken) => {
                self.leftovers.broken.push(at);
                return self.broken(*broken);
            }
            StatementKind::Include(_) | StatementKind::Empty => {}
        }
        if self.findings[earlier..].iter().any(Finding::is_error) {
            self.leftovers.broken.push(at);
        }
    }

    /// The warning that `@allow` names. An error cannot be silenced.
    fn allowed(&mut self, name: &Name) -> Option<DiagnosticCode> {
        if let Some(code) = DiagnosticCode::named(&name.text) {
            return Some(code).filter(|code| !code.is_error());
        }
        let warnings =
            DiagnosticCode::ALL.iter().filter(|code| !code.is_error()).map(|code| code.name());
        let (at, message) = (self.at(name.span), format!("there is no warning `{}`", name.text));
        let finding = match Suggester::new(warnings.clone()).best(&name.text) {
            Some(meant) => {
                Finding::new(DiagnosticCode::Syntax, message, at, did_you_mean(&name.text, meant))
                    .fix(SuggestedFix::replace(format!("write `{meant}`"), at, meant))
            }
            None => Finding::new(
                DiagnosticCode::Syntax,
                message,
                at,
                "`@allow` takes the codes of warnings",
            )
            .help(format!("they are {}", warnings.collect::<Vec<_>>().join(", "))),
        };
        self.report(finding);
        None
    }

    /// Records a `gaps` statement. All of them hold, so the lowest bound is kept, wherever it
    /// stands.
    fn gaps(&mut self, new: Gaps) {
        let Some(old) = self.model.gaps.replace(new) else { return };
        let (kept, idle) = if new.most < old.most { (new, old) } else { (old, new) };
        self.model.gaps = Some(kept);
        let message = "the number of gaps is bounded twice";
        self.report(
            Finding::new(
                DiagnosticCode::DuplicateRule,
                message,
                idle.at.0,
                "this bound has no effect",
            )
            .label(kept.at.0, format!("this one already allows no more than {}", kept.most))
            .help("the lowest bound holds for the whole grammar; keep one `gaps` statement"),
        );
    }

    pub(super) fn named_types(&mut self, names: &[Name]) -> Vec<TypeId> {
        names.iter().map(|name| self.model.vocabulary.intern_type(&name.text, None)).collect()
    }

    fn named_features(&mut self, names: &[Name]) -> Vec<(FeatureId, Location)> {
        let named =
            |name: &Name| (self.model.vocabulary.intern_feature(&name.text), self.at(name.span));
        names.iter().map(named).collect()
    }

    fn declare_types(&mut self, declaration: &ast::TypeDeclaration, at: Location) {
        let ids = self.named_types(&declaration.names);
        let parents = self.named_types(&declaration.parents);
        let constraint = declaration.constraint.as_ref().map(|category| self.term(category));
        let mut orders = self.list(&declaration.constraints, ChainPlace::Entry);
        self.settle_lexical_order(&mut orders);
        self.model.types.extend(ids.into_iter().map(|id| TypeDeclaration {
            id,
            parents: parents.clone(),
            constraint: constraint.clone(),
            alternatives: Vec::new(),
            constraints: orders.constraints.clone(),
            preferences: orders.preferences.clone(),
            at: Origin(at),
        }));
    }

    fn broken(&mut self, broken: ast::Broken) {
        let (mothers, names) = (self.named_types(&broken.mothers), self.named_types(&broken.names));
        self.leftovers.provided.extend(mothers);
        if broken.intent == Intent::Type {
            self.leftovers.provided.extend(&names);
        }
        self.leftovers.mentioned.extend(names);
        match broken.intent {
            Intent::Start if self.start == StartSeen::Nothing => self.start = StartSeen::Broken,
            Intent::Include => self.leftovers.file_missing = true,
            Intent::Type => self.leftovers.types_broken = true,
            Intent::Start | Intent::Rule | Intent::Other => {}
        }
        for problem in broken.problems {
            if problem.repairs.iter().all(|repair| repair.assumes.is_empty()) {
                self.report_problem(problem);
            } else {
                self.undecided.push((self.file, problem));
            }
        }
    }
}
