//! Temperatures that pass the checks of units, but stand for another value than their author has in mind.

use super::levels_in;
use super::names::{electrical, is_called_entropy, is_called_rise, is_called_temperature, misfit};
use super::{DEEPEST, Doubt, Doubter, Meeting};
use crate::base::{Diagnostic, Dimension, Rational, Unit};
use crate::expr::{Expr, Kind, Measure, Symbol, measure, unsigned};

fn is_scale(unit: &Unit) -> bool {
    !unit.offset().is_zero()
}

impl Doubter<'_, '_> {
    pub(super) fn measure(&self, value: &Expr) -> Option<Measure> {
        measure::measure(value, self.resolver).ok()
    }

    /// The scale that a value is written on, if it is a point.
    fn scale_of(&self, value: &Expr) -> Option<Unit> {
        let unit = value.nodes().iter().find_map(|node| match node.kind() {
            Kind::Name(_) | Kind::Call(..) | Kind::Quantity(..) => self.unit_of(node, DEEPEST).filter(is_scale),
            _ => None,
        })?;
        self.measure(value)?.is_point().then_some(unit)
    }

    pub(super) fn declared(&mut self, name: &Symbol) {
        let doubt = match &name.unit {
            Some(unit) if is_scale(unit) && is_called_rise(name) => {
                Some(Doubt::PointAsRise { name: name.clone(), unit: unit.clone() })
            }
            unit => unit.as_ref().and_then(|unit| misfit(name, unit)),
        };
        let span = self.resolver.scope.declaration(&name.name).map_or(self.span, |(_, place)| place.span);
        self.found.extend(doubt.map(|doubt| Diagnostic::new(span, doubt)));
    }

    pub(super) fn bare_zero(&mut self, target: &Expr, value: &Expr, meeting: Meeting) {
        if !value.as_rational().is_some_and(|number| number.is_zero()) {
            return;
        }
        // `-273.15 [degC] = 0` says what it means.
        if let (Kind::Quantity(number, unit), Meeting::Claimed) = (target.kind(), meeting)
            && unit.sizes().zip(number.as_rational()).any(|((size, ..), n)| (size * n + unit.offset()).is_zero())
        {
            return;
        }
        let declared = if let Kind::Name(name) = target.kind() { name.unit.clone().filter(is_scale) } else { None };
        if let Some(unit) = declared.or_else(|| self.scale_of(target)) {
            self.note(value, Doubt::BareZero { unit });
        }
    }

    pub(super) fn given_to_name(&mut self, target: &Expr, value: &Expr) {
        let (Kind::Name(name) | Kind::Call(name, _)) = target.kind() else { return };
        if let Kind::Quantity(_, unit) = value.kind()
            && let Some(doubt) = misfit(name, unit)
        {
            self.note(value, doubt);
        }
        if name.dimension.is_temperature()
            && is_called_rise(name)
            && let Some(unit) = self.scale_of(value)
        {
            self.note(value, Doubt::PointAsRise { name: name.clone(), unit });
        }
    }

    /// `show T_2 - T_1 in [degC]` takes 273.15 off a rise.
    pub(super) fn rise_on_scale(&mut self, of: &Expr, unit: &Unit) {
        match of.kind() {
            _ if !is_scale(unit) => {}
            Kind::Name(name) if is_called_rise(name) => {
                self.note(of, Doubt::PointAsRise { name: name.clone(), unit: unit.clone() });
            }
            _ if levels_in(of, self.context) == Some(0) => {
                self.note(of, Doubt::RiseAsPoint { value: of.brief(), unit: unit.clone() });
            }
            _ => {}
        }
    }

    /// `T_2 - T_1 < 20 [degC]`, with either side as the rise.
    pub(super) fn rise_and_point(&mut self, left: &Expr, right: &Expr) {
        for (rise, point) in [(left, right), (right, left)] {
            // A point that is given to a rise, or that is called one, has a warning of its own.
            let is_named = matches!(left.kind(), Kind::Name(name) | Kind::Call(name, _) if is_called_rise(name));
            if !is_named
                && levels_in(rise, self.context) == Some(0)
                && let Some(unit) = self.scale_of(point)
            {
                self.note(rise, Doubt::RiseAsPoint { value: rise.brief(), unit });
            }
        }
    }

    /// `T + 273.15 [K]`, for a `T` in °C.
    pub(super) fn kelvin_twice(&mut self, terms: &[Expr]) {
        let size = |term: &Expr| match term.kind() {
            Kind::Quantity(number, unit) if unit.dimension().is_temperature() && !is_scale(unit) => {
                Some((number.as_rational()? * unit.scale().as_rational()?).to_f64())
            }
            _ => None,
        };
        let Some((zero, size)) = terms.iter().find_map(|term| Some((term, size(term)?))) else { return };
        let Some((point, unit)) = terms.iter().find_map(|term| Some((term, self.scale_of(term)?))) else { return };
        if (size - unit.offset().to_f64()).abs() < 0.25 {
            self.note(zero, Doubt::KelvinTwice { value: point.brief(), unit });
        }
    }

    /// What `≈` makes of a right side that gives it no number in a unit to go by.
    pub(super) fn closeness(&mut self, left: &Expr, right: &Expr, has_tolerance: bool) {
        if has_tolerance {
            let is_written = matches!(right.kind(), Kind::Quantity(..));
            self.scale_of(right).filter(|_| !is_written).into_iter().for_each(|unit| {
                self.note(right, Doubt::ShareOfPoint { unit });
            });
        } else if right.as_rational().is_some_and(|number| number.is_zero()) && self.scale_of(left).is_none() {
            let pure = || self.unit_of(left, DEEPEST).filter(|own| own.scale() != 1.into());
            let si = |own: Unit| own.with_radians().unwrap_or_else(|| Unit::usual(&own.dimension()));
            let unit = self.measure(left).and_then(|own| own.usual_unit()).or_else(|| pure().map(si));
            let is_zero = || (self.resolver.constant)(self.context, left).is_some_and(|own| own.is_zero());
            if let Some(unit) = unit.filter(|_| !is_zero()) {
                self.note(right, Doubt::RoundedToZero { unit });
            }
        }
    }

    /// `m*c*x`, where `x` holds a point. A gas law has that form too, so the factor per degree must be one that goes
    /// with differences only, or the name must be none for a temperature.
    pub(super) fn point_as_factor(&mut self, whole: &Expr) {
        let factors = unsigned(whole.clone()).1.factors();
        let is_point = |(factor, power): &&(Expr, i64)| {
            *power == 1 && matches!(factor.kind(), Kind::Name(_)) && self.scale_of(factor).is_some()
        };
        let Some((point, _)) = factors.iter().find(is_point) else { return };
        let (Kind::Name(name), Some(unit)) = (point.kind(), self.scale_of(point)) else { return };
        let goes_with_rise = |(factor, power): &(Expr, i64)| {
            let Some(own) = self.unit_of(factor, DEEPEST).filter(|_| *power == 1) else { return false };
            let has = |test: fn(&str) -> bool| own.parts().iter().any(|part| test(&part.name));
            let is_for_differences =
                has(|name| name.ends_with("degC") || name.ends_with("degF") || name.ends_with('W'));
            own.dimension().exponents()[Dimension::TEMPERATURE] == -Rational::ONE
                && !matches!(factor.kind(), Kind::Name(own) if is_called_entropy(own))
                && (is_for_differences || !is_called_temperature(name))
        };
        // A name that is called a rise has drawn its warning where it was given its value.
        if !is_called_rise(name) && factors.iter().any(goes_with_rise) {
            self.note(point, Doubt::PointAsRise { name: name.clone(), unit });
        }
    }

    /// `20 [C]` in one statement with a temperature, or with `68 [F]`.
    pub(super) fn charge_among_temperatures(&mut self, nodes: &[Expr]) {
        let large = nodes.iter().filter_map(|node| match node.kind() {
            Kind::Quantity(number, unit)
                if number.as_rational().is_some_and(|n| n.is_zero() || n.abs() >= Rational::ONE) =>
            {
                Some((node, electrical(unit)?))
            }
            _ => None,
        });
        let large = Vec::from_iter(large);
        let is_temperature = |node: &Expr| match node.kind() {
            Kind::Quantity(_, unit) => unit.dimension().exponents()[Dimension::TEMPERATURE].abs().is_one(),
            Kind::Name(name) | Kind::Call(name, _) => name.dimension.is_temperature(),
            _ => false,
        };
        let has_both = large.iter().any(|(_, doubt)| *doubt != large[0].1);
        let is_conversion = has_both && nodes.len() == 2;
        if !large.is_empty() && (is_conversion || nodes.iter().any(is_temperature)) {
            large.into_iter().for_each(|(node, doubt)| self.note(node, doubt));
        }
    }
}
