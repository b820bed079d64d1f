//! The diagnostic codes.

use std::fmt;

/// How grave a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar can be used, but probably does not say what was intended.
    Warning,
    /// Nothing is wrong with the grammar.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $is_error:literal,)*) => {
        /// What kind of finding a diagnostic is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum DiagnosticCode {
            $($variant,)*
            /// Something that `check` never raises, such as `no-parse`.
            Other(&'static str),
        }

        impl DiagnosticCode {
            /// The codes of `check`.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* Self::Other(name) => name }
            }

            /// Whether a grammar with this finding cannot be used.
            pub fn is_error(self) -> bool {
                match self { $(Self::$variant => $is_error,)* Self::Other(_) => false }
            }
        }
    };
}

codes! {
    Syntax "syntax" true,
    MissingComma "missing-comma" true,
    MissingStart "missing-start" true,
    DuplicateStart "duplicate-start" true,
    UnknownToken "unknown-token" true,
    DuplicateToken "duplicate-token" true,
    MisplacedToken "misplaced-token" true,
    OverlappingDomains "overlapping-domains" true,
    ContradictoryOrder "contradictory-order" true,
    TypeCycle "type-cycle" true,
    InconsistentCategory "inconsistent-category" true,
    UndeclaredFeature "undeclared-feature" true,
    BadInclude "bad-include" true,
    BadWeight "bad-weight" true,
    BadPattern "bad-pattern" true,
    BadSoundRule "bad-sound-rule" true,
    BadTable "bad-table" true,
    Limit "limit" true,
    UnreachableConstraint "unreachable-constraint" false,
    UndefinedCategory "undefined-category" false,
    UnusedCategory "unused-category" false,
    UnproductiveCategory "unproductive-category" false,
    DuplicateRule "duplicate-rule" false,
    DerivationCycle "derivation-cycle" false,
    UnknownFeature "unknown-feature" false,
    SingletonVariable "singleton-variable" false,
    DeadRule "dead-rule" false,
    SuspiciousName "suspicious-name" false,
    DetachedConstraint "detached-constraint" false,
    EarlySplice "early-splice" false,
    IdlePreference "idle-preference" false,
    UnboundVariable "unbound-variable" false,
    AppliedFormula "applied-formula" false,
    VagueOrder "vague-order" false,
    IdleSoundRule "idle-sound-rule" false,
    StuckLetter "stuck-letter" false,
    LegacyEncoding "legacy-encoding" false,
}

impl DiagnosticCode {
    /// The code of `check` that has this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// The severity of a code of `check`, unless `--deny` raises it.
    pub fn severity(self) -> Severity {
        if self.is_error() { Severity::Error } else { Severity::Warning }
    }
}
