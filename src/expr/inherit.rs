//! The unit that a definition takes over from its formula: `L/2` is in the millimetres of `L`, and `tan(theta)` is not
//! in the degrees of `theta`.

use super::function::Units;
use super::{Context, Expr, Kind, Measure, Notation, Symbol, unsigned};
use crate::base::unit::Reading;
use crate::base::{Rational, Unit};

impl Notation {
    /// Settles how a name that has just been given a value is shown: as its formula suggests, or else as declared.
    pub fn inherit_unit(&mut self, name: &Symbol, body: &Expr, measure: &Measure, context: &Context) {
        // A difference of temperatures is no point.
        let fits = |own: &Unit| own.offset().is_zero() != measure.is_point();
        let unit = self.carried(body, context).filter(fits);
        self.forget_unit(name);
        self.prefer_unit(name, unit);
    }

    /// The unit of a quantity that is of the same kind as the expression, if its dimension turns out to be the same.
    fn carried(&self, expr: &Expr, context: &Context) -> Option<Unit> {
        let of = |part: &Expr| self.carried(part, context);
        match expr.kind() {
            Kind::Quantity(_, unit) => Some(unit.clone()),
            Kind::Name(name) | Kind::Call(name, _) => self.unit_of(name).cloned(),
            Kind::Negative(inner) | Kind::At { of: inner, .. } | Kind::Limit { of: inner, .. } => of(inner),
            Kind::Cases(branches) => of(&branches.first()?.value),
            Kind::Apply(function, all) if matches!(function.record().units, Units::Magnitude | Units::OneOf) => {
                of(all.first()?)
            }
            // A rise in °C prints like a point, so it will not do for a sum that has a temperature in it.
            Kind::Sum(terms) => {
                let is_rise = |unit: &Unit| unit.reading() == Reading::Difference;
                of(terms.first()?)
                    .filter(|own| !is_rise(own) || terms.iter().all(|t| of(t).as_ref().is_some_and(is_rise)))
            }
            Kind::Product(_) | Kind::Quotient(..) => {
                let mut factors = expr.factors();
                let first = factors.iter().position(|(factor, _)| factor.as_rational().is_none())?;
                let (carrier, power) = factors.remove(first);
                let unit = of(&carrier).filter(|_| power > 0)?;
                factors.iter().all(|(factor, _)| keeps_kind(&unit, factor, context)).then_some(unit)
            }
            _ => None,
        }
    }
}

/// Whether a quantity in this unit is still one when it is multiplied or divided by the factor.
fn keeps_kind(unit: &Unit, factor: &Expr, context: &Context) -> bool {
    let counts = || matches!(unsigned(factor.clone()).1.kind(), Kind::Number(_));
    match unit.dimension().is_none() {
        // Twice an angle is an angle, but `5.7*alpha` is a coefficient of lift, and 5% of 200 is a number.
        true => is_of_turning(unit) && counts(),
        false if unit.reading() == Reading::Difference => counts(),
        // A factor of 2π makes turns of radians, or radians of turns.
        false if is_of_turning(unit) => {
            let converts = |node: &Expr| match node.kind() {
                Kind::Quantity(_, own) => is_of_turning(own),
                kind => *kind == Kind::Pi,
            };
            !context.any_node(&[factor], converts)
        }
        false => true,
    }
}

/// Whether it counts radians, degrees, turns or cycles, which its dimension does not show.
fn is_of_turning(unit: &Unit) -> bool {
    unit.sizes().any(|(_, pi, _)| pi != 0)
        || unit.parts().iter().any(|own| own.name.ends_with("rad") || own.name.ends_with("Hz"))
}

impl Unit {
    /// The SI unit of a name that was declared in this one, with the radians that a reader would miss: a bare 1 for
    /// an angle in degrees reads as 1°.
    pub fn with_radians(&self) -> Option<Unit> {
        let is_angle = self.sizes().any(|(_, pi, exponent)| pi != 0 && exponent.is_one());
        let usual = Unit::usual(&self.dimension());
        let rest = usual.parts().iter().map(|part| (part.name.as_str(), part.exponent.clone()));
        is_angle.then(|| Unit::new(&Vec::from_iter([("rad", Rational::ONE)].into_iter().chain(rest))).ok())?
    }
}
