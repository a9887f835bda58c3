//! Zeros and signs over a range.
use super::{Outcome, Trouble, real::Precision};
use crate::written::{Definitions, Expr, Rational, Symbol};
/// A closed range; `None` is unbounded.
#[derive(Clone, Debug)]
pub struct Range {
    pub symbol: Symbol,
    pub lower: Option<Rational>,
    pub upper: Option<Rational>,
}
pub fn sign_on(_: &Expr, _: &[Range]) -> Option<std::cmp::Ordering> {
    None
}
pub fn roots(_: &Expr, _: &Range) -> Outcome<Vec<(Rational, Rational)>> {
    Err(Trouble::Unsure)
}
pub fn refine(
    _: &Precision,
    _: &dyn Definitions,
    _: &Expr,
    _: &Symbol,
    bracket: (Rational, Rational),
) -> Outcome<(Rational, Rational)> {
    Ok(bracket)
}
