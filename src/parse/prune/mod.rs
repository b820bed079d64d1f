//! Pruned parsing. It finds a good parse sooner, and may miss the best one.
//!
//! Whatever it finds is a parse of the grammar. There are two methods.
//!
//! A grammar with latent splits, as defined in [`translate`], is parsed coarse-to-fine. [`passes`]
//! runs [`spans`] on a context-free approximation, [`items`] on the grammar without its features,
//! [`weigh`] on the states of each variant, and last [`decode`].
//!
//! Any other grammar goes to the chart with a lower bound on gaps than its own. [`narrow`] does
//! that.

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
