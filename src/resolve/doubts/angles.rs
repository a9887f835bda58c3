//! Angles and shares are pure numbers, so no check of dimensions tells degrees from radians, or turns from cycles.

use std::f64::consts::TAU;

use super::{DEEPEST, Doubt, Doubter, Meeting};
use crate::base::{Rational, Unit};
use crate::expr::{Definitions, Expr, Function, Kind};

fn has_part(unit: &Unit, test: impl Fn(&str) -> bool) -> bool {
    unit.parts().iter().any(|part| part.exponent.is_one() && test(&part.name))
}

/// Whether it counts an angle in something else than radians.
fn has_turns(unit: &Unit) -> bool {
    unit.sizes().any(|(_, pi, exponent)| pi != 0 && exponent.is_one())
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

    /// `theta*pi/180` for an angle in degrees, and `2*pi*N/60` for a speed in rpm.
    pub(super) fn converted_twice(&mut self, product: &Expr) {
        let (numbers, rest): (Vec<_>, Vec<_>) =
            product.factors().into_iter().partition(|(factor, _)| factor.as_rational().is_some());
        let [(pi, 1), (value, 1)] = &rest[..] else { return };
        let (pi, value) = if *pi.kind() == Kind::Pi { (pi, value) } else { (value, pi) };
        let Some(unit) = self.unit_of(value, DEEPEST).filter(|_| *pi.kind() == Kind::Pi) else { return };
        let has = |number: i64, power: i64| numbers.contains(&(number.into(), power));
        let converts = has_part(&unit, |name| name == "deg") && has(180, -1)
            || has_part(&unit, |name| name == "rpm" || name == "rev") && (has(2, 1) || has(30, -1));
        if converts {
            self.note(value, Doubt::ConvertedTwice { value: value.brief(), unit });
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
            let is_share = has_part(&unit, |name| matches!(name, "percent" | "ppm" | "ppb"));
            (is_share && is_named && size > 2.0).then(|| format!("{text} times the whole"))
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
