//! The written form of mathematics, in the author's order and grouping, and the context that gives names a meaning.
//!
//! Nothing here simplifies or decides equality; `==` on an expression compares shapes.

mod comparison;
mod constants;
mod context;
mod evidence;
mod failure;
pub mod function;
mod inherit;
pub mod measure;
mod name;
mod notation;
mod premise;
mod rule;
mod shape;
mod stated;
mod symbol;
mod text;
mod tree;

pub use comparison::{Chain, Comparison};
pub use constants::Constants;
pub use context::{Assumption, Context, Definition, Mark, Solution};
pub use evidence::{Evidence, Method, PremiseUse, ProvedCase};
pub use failure::{Breakdown, EquationClass, Invalid, Unsupported};
pub use function::Function;
pub use measure::{DimensionError, Measure, Measures};
pub use name::name_to_latex;
pub use notation::{Column, Format, Notation};
pub use premise::{Boundary, Premise, Problem, Reference};
pub use rule::Rule;
pub use shape::{Binder, negated, quantity, unsigned};
pub use stated::Stated;
pub use symbol::{Declaration, Definitions, NoDefinitions, Symbol};
pub use text::brief;
pub use tree::{Branch, Expr, Kind};
