//! Temperatures that pass the checks of units, but stand for another value than their author has in mind.

use super::{DEEPEST, Doubt, Doubter, Meeting};
use crate::base::{Diagnostic, Dimension, Rational, Unit};
use crate::expr::{Expr, Kind, Measure, Symbol, measure, unsigned};

fn is_scale(unit: &Unit) -> bool {
    !unit.offset().is_zero()
}

fn is_described_as(name: &Symbol, phrases: &[&str]) -> bool {
    let description = name.description.as_deref().unwrap_or("").to_lowercase();
    phrases.iter().any(|phrase| description.contains(phrase))
}

/// Whether its name or its description says that it is a difference.
fn is_called_rise(name: &Symbol) -> bool {
    const WORDS: [&str; 9] =
        ["dt", "dtheta", "rise", "diff", "difference", "increase", "change", "excess", "lmtd"];
    const PHRASES: [&str; 9] = [
        "temperature rise",
        "temperature difference",
        "temperature drop",
        "temperature change",
        "temperature increase",
        "excess temperature",
        "rise in",
        "change in",
        "difference in",
    ];
    let lower = name.name.to_lowercase();
    lower.starts_with("delta")
        || name.latex.starts_with("\\Delta")
        || lower.split('_').any(|word| WORDS.contains(&word.trim_end_matches(|last: char| last.is_ascii_digit())))
        || is_described_as(name, &PHRASES)
}

fn is_called_temperature(name: &Symbol) -> bool {
    let stem = name.name.split('_').next().unwrap_or("").trim_end_matches(|last: char| last.is_ascii_digit());
    stem.starts_with('T') && stem.len() <= 4
        || matches!(stem, "t" | "theta" | "Theta" | "vartheta")
        || name.name.to_lowercase().contains("temp")
        || is_described_as(name, &["temperature"])
}

/// The doubt about a lone `[C]` or `[F]`, where a temperature is to be expected.
fn electrical(unit: &Unit) -> Option<Doubt> {
    let [part] = unit.parts() else { return None };
    let what = match part.name.as_str() {
        "C" if part.exponent.is_one() => "coulomb",
        "F" if part.exponent.is_one() => "farad",
        _ => return None,
    };
    Some(Doubt::Unit { read: format!("`{unit}` is the {what}"), meant: format!("`[deg{unit}]` for a temperature") })
}

impl Doubter<'_, '_> {
    fn measure(&self, value: &Expr) -> Option<Measure> {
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
            Some(unit) if is_called_temperature(name) || name.name.starts_with("DeltaT") => electrical(unit),
            _ => None,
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

    pub(super) fn given_to_temperature(&mut self, target: &Expr, value: &Expr) {
        let (Kind::Name(name) | Kind::Call(name, _)) = target.kind() else { return };
        if let Kind::Quantity(_, unit) = value.kind()
            && (is_called_temperature(name) || name.name.starts_with("DeltaT"))
            && let Some(doubt) = electrical(unit)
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

    /// `show DeltaT in [degC]` takes 273.15 off a rise.
    pub(super) fn rise_on_scale(&mut self, of: &Expr, unit: &Unit) {
        if let Kind::Name(name) = of.kind()
            && is_scale(unit)
            && is_called_rise(name)
        {
            self.note(of, Doubt::PointAsRise { name: name.clone(), unit: unit.clone() });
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
            let is_for_differences = has(|name| name.ends_with("degC") || name.ends_with("degF") || name.ends_with('W'));
            own.dimension().exponents()[Dimension::TEMPERATURE] == -Rational::ONE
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
            Kind::Quantity(number, unit) if number.as_rational().is_some_and(|n| n.is_zero() || n.abs() >= Rational::ONE) => {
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
