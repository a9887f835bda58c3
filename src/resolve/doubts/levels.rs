//! Whether a value in kelvin is meant as a temperature or as a rise. Its unit allows both, so this goes by its form
//! and its names. It decides what is said about a statement, and never what the statement means.

use std::cell::Cell;

use super::names::{is_called_rise, is_called_temperature};
use crate::base::unit::Reading;
use crate::base::{Dimension, Unit};
use crate::expr::{Context, Definitions, Expr, Function, Kind};

/// A number of kelvins below this is as likely a rise as a temperature.
const COLDEST: f64 = 200.0;
/// How many parts of a value and its definitions are looked at.
const MOST_PARTS: usize = 200;

/// How many temperatures a value adds up to, if its form tells: one for a temperature, and none for a rise.
pub fn levels_in(value: &Expr, context: &Context) -> Option<i64> {
    levels(value, context, &Cell::new(MOST_PARTS))
}

fn levels(value: &Expr, context: &Context, left: &Cell<usize>) -> Option<i64> {
    left.set(left.get().checked_sub(1)?);
    let of = |part: &Expr| levels(part, context, left);
    match value.kind() {
        Kind::Quantity(number, unit) if unit.dimension().is_temperature() => match unit.reading() {
            Reading::Point(..) => Some(1),
            Reading::Difference => Some(0),
            Reading::Plain => ((number.as_rational()? * unit.scale().as_rational()?).to_f64() >= COLDEST).then_some(1),
        },
        Kind::Name(name) | Kind::Call(name, _) if name.dimension.is_temperature() => {
            match name.unit.as_ref().map(Unit::reading) {
                Some(Reading::Point(..)) => Some(1),
                Some(Reading::Difference) => Some(0),
                _ if is_called_rise(name) => Some(0),
                _ => context.body(name).and_then(of).or(is_called_temperature(name).then_some(1)),
            }
        }
        Kind::Negative(inner) => Some(-of(inner)?),
        Kind::At { of: inner, .. } | Kind::Limit { of: inner, .. } => of(inner),
        Kind::Apply(Function::Abs, inner) => Some(of(&inner[0])?.abs()),
        Kind::Sum(terms) => terms.iter().map(of).sum(),
        Kind::Product(_) | Kind::Quotient(..) => {
            let mut factors = value.factors();
            factors.retain(|(factor, _)| factor.as_rational().is_none());
            if let [(only, 1)] = &factors[..] {
                return of(only).filter(|own| *own == 0);
            }
            let has_level = || factors.iter().any(|(factor, _)| of(factor) == Some(1));
            (factors.iter().any(|(factor, _)| is_per_rise(factor)) && !has_level()).then_some(0)
        }
        _ => None,
    }
}

/// Whether its unit goes with differences only: one with `degC` in it, or that of a thermal resistance.
fn is_per_rise(factor: &Expr) -> bool {
    let unit = match factor.kind() {
        Kind::Quantity(_, unit) => Some(unit),
        Kind::Name(name) => name.unit.as_ref(),
        _ => None,
    };
    unit.filter(|unit| unit.parts().len() > 1).is_some_and(|unit| {
        let is_in_kelvin = unit.dimension().exponents()[Dimension::TEMPERATURE].is_one();
        unit.parts().iter().any(|part| {
            part.name.ends_with("degC") || part.name.ends_with("degF") || is_in_kelvin && part.name.ends_with('W')
        })
    })
}
