//! What can be known of a grammar before any sentence (Daniels 2005, section 5.2.2).

mod backbone;
mod contiguity;
mod cycles;
mod gaps;
mod groups;
mod identity;
mod plain;
pub(crate) mod reach;
mod token_order;
mod unary_cycles;
mod yields;

pub(crate) use backbone::{Backbone, Symbol, top_type};
pub(crate) use contiguity::Contiguity;
pub(crate) use cycles::Components;
pub(crate) use gaps::{GapBound, Growth, gap_bounds};
pub(crate) use groups::Groups;
pub(crate) use identity::{Identities, mark_twins};
pub(crate) use plain::PlainNames;
pub(crate) use token_order::{TokenOrder, bits};
pub(crate) use unary_cycles::{cycle_may_be_free, cycle_may_change_meaning};
pub(crate) use yields::{Yield, Yields};

use crate::grammar::features::Signature;
use crate::grammar::model::Model;

/// A model with the analyses that every later stage needs.
#[derive(Clone, Debug)]
pub(crate) struct Analysed {
    pub model: Model,
    pub signature: Signature,
    pub backbone: Backbone,
    pub yields: Yields,
}

impl Analysed {
    /// `signature` must have been built from the types of this model.
    pub fn new(model: Model, signature: Signature) -> Self {
        let backbone = Backbone::new(&model, &signature);
        let yields = Yields::new(&model, &backbone);
        Self { model, signature, backbone, yields }
    }
}
