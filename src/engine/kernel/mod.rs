//! The trusted kernel: the normal form, facts, signs, zeros, calculus, and the conditions that results rest on.

mod algebra;
mod calculus;
mod elimination;
mod normalize;

pub use algebra::*;
pub use calculus::*;
pub use elimination::{Branch, decompose};
pub use normalize::{Bindings, Cache, Fact, Guarded, Names, Normalizer};
