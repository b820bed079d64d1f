//! Pruned parsing. It finds a good parse sooner, and may miss the best one.
//!
//! Whatever it finds is a parse of the grammar. What a grammar uses decides how:
//!
//! - One with latent splits ([`translate`] says what that takes) is parsed coarse-to-fine, by the
//!   [`passes`]: [`spans`], then [`items`], then each variant's states in [`weigh`], then [`decode`].
//! - Any other goes to the chart, with fewer gaps than it allows, in [`narrow`].

mod decode;
mod items;
mod layout;
mod narrow;
mod passes;
mod sentence;
mod skeleton;
mod spans;
mod translate;
pub(crate) mod vectors;
mod weigh;

pub(crate) use layout::{Layout, MOST_PARTS};
pub(crate) use narrow::parse_narrowed;
pub(crate) use skeleton::SkeletonRule;
pub(crate) use spans::Spans as Scratch;
pub(crate) use translate::Latent;
