//! The trusted kernel: the normal form, facts, signs, zeros, calculus, and the conditions that results rest on.
//!
//! It words nothing and presents nothing. Values can be read from outside, but made only by its own operations.

mod algebra;
mod calculus;
mod conditions;
mod elimination;
mod failure;
mod normalize;
#[cfg(test)]
mod tests;

pub use algebra::*;
pub use calculus::{Antiderivative, Integral, Piece, Technique};
pub use conditions::{Condition, Guard, Guarded, Need};
pub use elimination::{Elimination, decompose};
pub use failure::{Assignment, Failure, Result, Unsolved};
pub use normalize::{Abbreviations, Bindings, Cache, Fact, Normalizer};
