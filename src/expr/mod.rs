//! The written form of mathematics, in the author's order and grouping, and the context that gives names a meaning.
//!
//! Nothing here simplifies or decides equality; `==` on an expression compares shapes.

mod comparison;
mod context;
mod failure;
pub mod function;
pub mod measure;
mod name;
mod rule;
mod symbol;
mod text;
mod tree;

pub use comparison::{Chain, Comparison};
pub use context::{Assumption, Context, Definition, Mark, Solution};
pub use failure::Breakdown;
pub use function::Function;
pub use measure::{DimensionError, Measure, Measures};
pub use name::name_to_latex;
pub use rule::Rule;
pub use symbol::{Declaration, Definitions, NoDefinitions, Symbol};
pub use tree::{Branch, Expr, Kind};
