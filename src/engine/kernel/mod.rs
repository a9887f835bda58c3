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
mod unknowns;

pub use algebra::*;
pub use calculus::{Antiderivative, Integral, Piece, Technique};
pub use conditions::{Condition, Guard, Guarded, Need};
pub use elimination::{Elimination, decompose};
pub use failure::{Assignment, Failure, Result, Unsolved};
pub use normalize::{Abbreviations, Bindings, Cache, Fact, Normalizer};
pub use unknowns::Jet;

/// Maps the items in order, and stops at the first failure.
pub fn try_map<T, U>(items: impl IntoIterator<Item = T>, map: impl FnMut(T) -> Result<U>) -> Result<Vec<U>> {
    items.into_iter().map(map).collect()
}

/// The distinct items, in ascending order.
fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}
