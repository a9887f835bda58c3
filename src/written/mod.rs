//! The written form of mathematics: the author's order and grouping, ready to print.
//!
//! Nothing here simplifies or decides equality; `==` on an expression compares shapes.

mod expr;
mod notation;
mod number;
mod relation;
mod step;
mod symbol;
mod text;

pub use expr::{Branch, Expr, Function, Kind};
pub use notation::name_to_latex;
pub(crate) use number::by_value;
pub use number::{Decimal, Rational};
pub use relation::{Chain, Comparison, Relation};
pub use step::{Line, Reason, Rule, Step, Working};
pub use symbol::{Declaration, Definitions, NoDefinitions, Symbol};
