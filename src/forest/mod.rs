//! The packed forest: counting, and lazy unpacking.

mod derivation;
