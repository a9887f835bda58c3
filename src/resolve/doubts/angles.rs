//! Angles and shares are pure numbers, so no check of dimensions tells degrees from radians, or turns from cycles.

use std::f64::consts::TAU;

use super::{DEEPEST, Doubt, Doubter, Meeting};
use crate::base::{Rational, Unit};
use crate::expr::{Definitions, Expr, Function, Kind, unsigned};

fn has_part(unit: &Unit, test: impl Fn(&str) -> bool) -> bool {
    unit.parts().iter().any(|part| part.exponent.is_one() && test(&part.name))
}

/// Whether it counts an angle in something else than radians.
fn has_turns(unit: &Unit) -> bool {
    unit.sizes().any(|(_, pi, exponent)| pi != 0 && exponent.is_one())
}

pub(super) fn is_share(unit: &Unit) -> bool {
    has_part(unit, |name| matches!(name, "percent" | "ppm" | "ppb"))
}

impl Doubter<'_, '_> {
    pub(super) fn turns_and_hertz(&mut self, wanted: Option<Unit>, value: &Expr) {
        let Some((wanted, found)) = wanted.and_then(|unit| Some((unit, self.unit_of(value, DEEPEST)?))) else { return };
        let is_angular = |unit: &Unit| has_turns(unit) || has_part(unit, |name| name.ends_with("rad"));
        let is_per_minute =
            |unit: &Unit| matches!(unit.parts(), [part] if part.name == "min" && part.exponent.is_negative());
        let is_cyclic =
            |unit: &Unit| has_part(unit, |name| name.ends_with("Hz")) && !is_angular(unit) || is_per_minute(unit);
        let (angular, cyclic) = if is_cyclic(&wanted) { (found, wanted) } else { (wanted, found) };
        if is_angular(&angular) && is_cyclic(&cyclic) && angular.dimension() == cyclic.dimension() {
            self.note(value, Doubt::TurnsAsHertz { angular, cyclic });
        }
    }

    /// A whole product that converts by hand what its unit converts already: `theta*pi/180` for degrees, `N/60` and
    /// `pi*D*N` for rpm, and `eta/100` for per cent.
    pub(super) fn converted_twice(&mut self, product: &Expr) {
        let (numbers, rest): (Vec<_>, Vec<_>) =
            product.factors().into_iter().partition(|(factor, _)| factor.as_rational().is_some());
        let (pis, rest): (Vec<_>, Vec<_>) = rest.into_iter().partition(|(factor, _)| *factor.kind() == Kind::Pi);
        let unit_of = |factor: &Expr| self.unit_of(factor, DEEPEST).filter(|unit| has_turns(unit) || is_share(unit));
        let (counted, others): (Vec<_>, Vec<_>) = rest.iter().partition(|(factor, _)| unit_of(factor).is_some());
        let has = |number: i64, power: i64| numbers.contains(&(number.into(), power));
        let has_pi = matches!(pis[..], [(_, 1)]);
        // With more factors than a diameter or a torque, as in `2*pi*omega*R^2`, the pi may well be one of geometry.
        let is_per_turn = || match others[..] {
            [] => has(2, 1) || has(30, -1),
            [(only, 1)] => self.measure(only).and_then(|own| own.usual_unit()).is_some_and(|unit| {
                matches!(unit.dimension().exponents().each_ref().map(Rational::to_i64), [mass, length, time, ..]
                    if [[0, 1, 0], [1, 2, -2]].iter().any(|own| own.map(Some) == [mass, length, time]))
            }),
            _ => has(30, -1),
        };
        // A divisor such as `1 [rev]` or `360 [deg]` takes the unit out again.
        let [(value, 1)] = counted[..] else { return };
        let Some(unit) = unit_of(value) else { return };
        let is_in = |name: &str| has_part(&unit, |own| own == name);
        if is_in("percent") && has(100, -1) {
            self.note(value, Doubt::ShareTwice { value: value.brief() });
        } else if is_in("deg") && (has(360, -1) || has_pi && has(180, -1))
            || is_in("rpm") && (has(60, -1) || has(60_000, -1))
            || (is_in("rpm") || is_in("rev")) && has_pi && is_per_turn()
        {
            self.note(value, Doubt::ConvertedTwice { value: value.brief(), unit });
        }
    }

    /// `100*a/b`, where a value in per cent is wanted.
    pub(super) fn times_a_hundred(&mut self, wanted: Option<Unit>, value: &Expr) {
        let formula = match value.kind() {
            _ if !wanted.is_some_and(|unit| has_part(&unit, |name| name == "percent")) => return,
            Kind::Name(name) if name.unit.is_none() => self.context.body(name).unwrap_or(value),
            _ => value,
        };
        let mut above = unsigned(formula.clone()).1.factors();
        above.retain(|(_, power)| *power == 1);
        let hundred = above.iter().position(|(factor, _)| *factor == 100.into()).map(|at| above.remove(at));
        let has_unit = |(factor, _): &(Expr, i64)| matches!(factor.kind(), Kind::Quantity(_, own) if is_share(own));
        if hundred.is_some() && !above.is_empty() && !above.iter().any(has_unit) {
            self.note(value, Doubt::ShareTwice { value: value.brief() });
        }
    }

    pub(super) fn bare_number(&mut self, target: &Expr, value: &Expr, meeting: Meeting) {
        let Some(number) = value.as_rational().filter(|number| !number.is_zero()) else { return };
        let Some(unit) = self.unit_of(target, DEEPEST).filter(|unit| unit.dimension().is_none()) else { return };
        let (size, is_whole, is_named) = (number.abs().to_f64(), number.is_integer(), !target.names().is_empty());
        let text = value.brief();
        let read = if has_turns(&unit) {
            // `theta ≈ 0.524` and `1 + theta` may well be meant in radians.
            let is_doubtful = match meeting {
                Meeting::Given => true,
                Meeting::Claimed if is_named => is_whole || size > TAU,
                Meeting::Claimed | Meeting::Added => size > TAU && (is_whole || is_named),
            };
            is_doubtful.then(|| format!("`{text} [rad]`"))
        } else {
            (is_share(&unit) && is_named && size > 2.0).then(|| format!("{text} times the whole"))
        };
        if let Some(read) = read {
            self.note(value, Doubt::BareNumber { number: text, read, unit });
        }
    }

    /// `sin(30)`, and `sin(a)` after `let a = 30`.
    pub(super) fn angle_of(&mut self, function: Function, argument: &Expr) {
        let value = match argument.kind() {
            _ if !matches!(function, Function::Sin | Function::Cos | Function::Tan) => return,
            Kind::Name(name) if name.unit.is_none() => self.context.body(name).unwrap_or(argument),
            _ => argument,
        };
        let is_round = |number: Rational| {
            (10.0..=360.0).contains(&number.abs().to_f64()) && (number * Rational::from(10)).is_integer()
        };
        if value.as_rational().is_some_and(is_round) && !value.any(|node| matches!(node.kind(), Kind::Quotient(..))) {
            self.note(argument, Doubt::BareAngle { number: value.brief() });
        }
    }
}
