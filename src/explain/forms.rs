//! Small ways to build and inspect a written expression.

use crate::base::Rational;
use crate::expr::{Comparison, Expr, Kind, Symbol};

/// `base^exponent`, or the base alone where the exponent is 1.
pub fn raised(base: &Expr, exponent: Rational) -> Expr {
    if exponent.is_one() { base.clone() } else { base.clone().pow(exponent) }
}

/// `coefficient * expr`, or the expression alone where the coefficient is 1.
pub fn scaled(coefficient: Expr, expr: Expr) -> Expr {
    if coefficient == 1.into() { expr } else { coefficient * expr }
}

pub fn has_minus(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Negative(_))
}

pub fn is_name(expr: &Expr) -> bool {
    matches!(expr.kind(), Kind::Name(_))
}

/// Whether these are one node, and not merely two that read alike.
pub fn same_node(a: &Expr, b: &Expr) -> bool {
    a.address() == b.address()
}

/// Whether this node is a zero of an equation that is known only numerically.
pub fn is_numerical_root(node: &Expr) -> bool {
    matches!(node.kind(), Kind::Root { .. })
}

/// The equation `name = value`.
pub fn named(name: &Symbol, value: Expr) -> Comparison {
    Comparison::equation(name.into(), value)
}
