//! Where `@allow` silences which warnings.

use std::collections::BTreeMap;

use crate::base::diagnostic::DiagnosticCode;
use crate::base::source::{Location, Places};
use crate::compile::lower::Leftovers;

/// For each code, the statements that allow it.
pub(super) struct Allowed(BTreeMap<DiagnosticCode, Places>);

impl Allowed {
    pub fn new(leftovers: &Leftovers) -> Self {
        let statements = |code| {
            let allows = leftovers.allows.iter().filter(|allow| allow.codes.contains(&code));
            (code, Places::new(allows.map(|allow| allow.statement)))
        };
        Self(DiagnosticCode::ALL.iter().copied().map(statements).collect())
    }

    pub fn silences(&self, code: DiagnosticCode, at: Location) -> bool {
        self.0.get(&code).is_some_and(|statements| statements.cover(at))
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::lints::testing::raised;

    #[test]
    fn an_allow_holds_for_its_codes_on_the_next_statement() {
        let text = "start(s)\n@allow(undefined-category)\ns -> a, b[f: ?x]\ns -> a\n";
        assert_eq!(raised(text), [(3, "singleton-variable"), (4, "undefined-category")]);
    }
}
