//! The diagnostic codes.

macro_rules! codes {
    ($($variant:ident $name:literal $is_error:literal,)*) => {
        /// What kind of finding a diagnostic is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Whether it means that the grammar has no meaning.
            pub fn is_error(self) -> bool {
                match self { $(Self::$variant => $is_error,)* }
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
    BadInclude "bad-include" true,
    Limit "limit" true,
    UnreachableConstraint "unreachable-constraint" false,
    UndefinedCategory "undefined-category" false,
    UnusedCategory "unused-category" false,
    UnproductiveCategory "unproductive-category" false,
    DuplicateRule "duplicate-rule" false,
    DerivationCycle "derivation-cycle" false,
    UnknownFeature "unknown-feature" false,
    SingletonVariable "singleton-variable" false,
    LegacyEncoding "legacy-encoding" false,
}
