//! Gives a condition back the units of its numbers, which the normal form holds as bare numbers in SI units.

use super::{exact_decimal, terms_of};
use crate::base::{Dimension, Rational, Unit};
use crate::expr::{Comparison, Expr, Kind, Measure, Measures, Symbol, measure, quantity, unsigned};

const MOST_DIGITS: usize = 12;

/// Takes each name as it was declared.
struct Declared;

impl Measures for Declared {
    fn measure(&self, name: &Symbol) -> Measure {
        Measure::of_declared(name)
    }

    fn constant(&self, exponent: &Expr) -> Option<Rational> {
        exponent.as_rational()
    }
}

fn dimension_of(term: &Expr) -> Option<Dimension> {
    measure::measure(term, &Declared).ok()?.dimension().cloned()
}

/// Each term in the dimension of the first that has a name: `t ≤ 40 min` for `t ≤ 2400`.
pub(super) fn with_units(comparison: Comparison) -> Comparison {
    let Comparison { left, relation, right } = &comparison;
    if let Some(number) = in_unit_of(left, right) {
        return Comparison::new(left.clone(), *relation, number);
    }
    let named = terms_of(left.clone()).into_iter().find(|term| !term.names().is_empty());
    let Some(wanted) = named.and_then(|term| dimension_of(&term)) else { return comparison };
    let restored = |term: Expr| {
        let Some(found) = dimension_of(&term).filter(|found| *found != wanted) else { return term };
        let (unit, (is_negative, size)) = (Unit::usual(&(&wanted / &found)), unsigned(term));
        let with_unit = |number: &Expr| {
            Some(quantity(Kind::Decimal(exact_decimal(&number.as_rational()?, MOST_DIGITS)?).into(), Some(&unit)))
        };
        let size = match size.kind() {
            Kind::Product(all) if let Some(first) = with_unit(&all[0]) => first * Expr::product(all[1..].to_vec()),
            _ => with_unit(&size).unwrap_or_else(|| size.clone() * quantity(1.into(), Some(&unit))),
        };
        if is_negative { -size } else { size }
    };
    comparison.map(|side| Expr::sum(terms_of(side.clone()).into_iter().map(restored).collect()))
}

/// A number as a value of a name, in the unit that the name was declared with, if a decimal gives it exactly.
fn in_unit_of(name: &Expr, number: &Expr) -> Option<Expr> {
    let Kind::Name(name) = name.kind() else { return None };
    let unit = name.unit.as_ref().filter(|_| !name.dimension.is_none())?;
    let number = number.as_rational().filter(|own| !own.is_zero())?;
    let measured = (number - unit.offset()) / unit.scale().as_rational()?;
    Some(quantity(Kind::Decimal(exact_decimal(&measured, MOST_DIGITS)?).into(), Some(unit)))
}
