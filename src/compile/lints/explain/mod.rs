//! What each code means. This text is both `gidlp explain` and `docs/diagnostics.md`.

mod others;
mod texts;

pub(crate) use others::{OTHERS, OtherCode};

use super::explanation::CodeExplanation;
use super::{
    applied_formula, dead_rule, derivation_cycle, detached_constraint, duplicate_rule,
    early_splice, idle_preference, singleton_variable, suspicious_name, undefined_category,
    unknown_feature, unproductive_category, unused_category, vague_order,
};
use crate::base::diagnostic::DiagnosticCode;

/// The explanation of a code of `check`.
pub(crate) fn explanation(code: DiagnosticCode) -> Option<CodeExplanation> {
    Some(match code {
        DiagnosticCode::Syntax => texts::SYNTAX,
        DiagnosticCode::MissingComma => texts::MISSING_COMMA,
        DiagnosticCode::MissingStart => texts::MISSING_START,
        DiagnosticCode::DuplicateStart => texts::DUPLICATE_START,
        DiagnosticCode::UnknownToken => texts::UNKNOWN_TOKEN,
        DiagnosticCode::DuplicateToken => texts::DUPLICATE_TOKEN,
        DiagnosticCode::MisplacedToken => texts::MISPLACED_TOKEN,
        DiagnosticCode::OverlappingDomains => texts::OVERLAPPING_DOMAINS,
        DiagnosticCode::ContradictoryOrder => texts::CONTRADICTORY_ORDER,
        DiagnosticCode::TypeCycle => texts::TYPE_CYCLE,
        DiagnosticCode::InconsistentCategory => texts::INCONSISTENT_CATEGORY,
        DiagnosticCode::UndeclaredFeature => texts::UNDECLARED_FEATURE,
        DiagnosticCode::BadInclude => texts::BAD_INCLUDE,
        DiagnosticCode::BadWeight => texts::BAD_WEIGHT,
        DiagnosticCode::BadPattern => texts::BAD_PATTERN,
        DiagnosticCode::BadSoundRule => texts::BAD_SOUND_RULE,
        DiagnosticCode::BadTable => texts::BAD_TABLE,
        DiagnosticCode::IdleSoundRule => super::sounds::IDLE_SOUND_RULE,
        DiagnosticCode::StuckLetter => super::sounds::STUCK_LETTER,
        DiagnosticCode::Limit => texts::LIMIT,
        DiagnosticCode::UnreachableConstraint => texts::UNREACHABLE_CONSTRAINT,
        DiagnosticCode::UndefinedCategory => undefined_category::EXPLANATION,
        DiagnosticCode::UnusedCategory => unused_category::EXPLANATION,
        DiagnosticCode::UnproductiveCategory => unproductive_category::EXPLANATION,
        DiagnosticCode::DuplicateRule => duplicate_rule::EXPLANATION,
        DiagnosticCode::DerivationCycle => derivation_cycle::EXPLANATION,
        DiagnosticCode::UnknownFeature => unknown_feature::EXPLANATION,
        DiagnosticCode::SingletonVariable => singleton_variable::EXPLANATION,
        DiagnosticCode::UnboundVariable => texts::UNBOUND_VARIABLE,
        DiagnosticCode::AppliedFormula => applied_formula::EXPLANATION,
        DiagnosticCode::LegacyEncoding => texts::LEGACY_ENCODING,
        DiagnosticCode::DeadRule => dead_rule::EXPLANATION,
        DiagnosticCode::SuspiciousName => suspicious_name::EXPLANATION,
        DiagnosticCode::DetachedConstraint => detached_constraint::EXPLANATION,
        DiagnosticCode::EarlySplice => early_splice::EXPLANATION,
        DiagnosticCode::IdlePreference => idle_preference::EXPLANATION,
        DiagnosticCode::VagueOrder => vague_order::EXPLANATION,
        DiagnosticCode::Other(_) => return None,
    })
}

/// Every code of `check`, with its explanation.
pub(crate) fn explanations() -> impl Iterator<Item = (DiagnosticCode, CodeExplanation)> {
    DiagnosticCode::ALL.iter().filter_map(|&code| Some((code, explanation(code)?)))
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use gidlp_syntax::{Charset, Encoding, encode};

    use super::*;
    use crate::base::diagnostic::testing::assert_findings;
    use crate::compile::lints::findings;
    use crate::compile::lower::{Buffers, Lowered, Overrides, lower};

    fn lowered(text: &str, charset: Charset) -> Lowered {
        let (path, mut files) = (Path::new("grammar.gidlp"), Buffers::default());
        files.insert(path, encode(text, Encoding { charset, bom: false }).unwrap());
        lower(path, &files, &Overrides::default()).unwrap()
    }

    #[test]
    fn each_example_raises_its_code_and_each_repair_clears_it() {
        assert_eq!(explanations().count(), DiagnosticCode::ALL.len());
        for (code, explanation) in explanations() {
            let is_legacy = code == DiagnosticCode::LegacyEncoding;
            let charset = if is_legacy { Charset::Windows1252 } else { Charset::Utf8 };
            let example = lowered(explanation.example, charset);
            let found = findings(&example);
            assert!(found.iter().all(|finding| finding.code == code), "{code:?}: {found:?}");
            assert_findings("diagnostics/examples", code.name(), &example.sources, &found);
            assert_eq!(findings(&lowered(explanation.repair, Charset::Utf8)), [], "{code:?}");
        }
    }

    /// The part of the manual's page that is about the codes.
    fn reference() -> String {
        let mut page = "| Code | Severity | Meaning |\n| --- | --- | --- |\n".to_owned();
        for (code, CodeExplanation { summary, .. }) in explanations() {
            page += &format!("| [`{0}`](#{0}) | {1} | {summary} |\n", code.name(), code.severity());
        }
        for (code, CodeExplanation { summary, text, example, repair }) in explanations() {
            let (name, fails) = (code.name(), if code.is_error() { " fails" } else { "" });
            page +=
                &format!("\n### {name}\n\n{summary}\n{text}\n\n```gidlp{fails}\n{example}```\n");
            page += &format!("\nRepaired:\n\n```gidlp\n{repair}```\n");
        }
        page += "\n## Other codes\n";
        for OtherCode { name, summary, text, .. } in OTHERS {
            page += &format!("\n### {name}\n\n{summary}\n{text}\n");
        }
        page
    }

    #[test]
    fn the_manual_has_the_same_text() {
        const HEADING: &str = "\n## The codes\n\n";
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/diagnostics.md");
        let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let (introduction, _) = page.split_once(HEADING).unwrap();
        let current = format!("{introduction}{HEADING}{}", reference());
        if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
            return std::fs::write(path, current).unwrap();
        }
        assert!(page == current, "docs/diagnostics.md is stale: test with INSTA_UPDATE=always");
    }
}
