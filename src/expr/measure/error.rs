//! What can be wrong with the units of an expression, and how to say it.

use num_bigint::BigInt;

use self::DimensionError::*;
use crate::base::{Decimal, Limit, Message, Rational, Unit, message};
use crate::expr::{Expr, Function, Kind, Symbol};

/// Each `Expr` is the very node at fault. A unit is the author's own for a lone name or number, else the usual one.
#[derive(Clone, Debug)]
pub enum DimensionError {
    /// Two sides, terms or branches differ in dimension.
    Mismatch { left: Expr, right: Expr, units: (Unit, Unit) },
    /// A value does not have the dimension of the symbol it is for or, with no name, of the unit to measure it in.
    WrongUnit { value: Expr, found: Unit, wanted: Unit, name: Option<Symbol> },
    /// The argument of a function or, with none, an exponent has a dimension.
    NotPure { value: Expr, unit: Unit, function: Option<Function> },
    /// A base with a dimension has an exponent that is no known fraction.
    SymbolicPower { base: Expr, exponent: Expr, unit: Unit },
    /// Points are added or scaled into neither a point nor a difference. `point` is one that is written out.
    ScaledPoint { whole: Expr, point: Option<Expr> },
    /// A temperature point is compared with a difference, as in `10 [degC] = 10 [delta_degC]`.
    PointAndDifference { point: Expr, difference: Expr },
    /// A point is given for a difference, or a difference for a point.
    WrongKind { value: Expr, wanted: Unit, name: Option<Symbol> },
    /// The exponents of the units are past a limit.
    Past { whole: Expr, limit: Limit },
}

const POINT: &str = "a temperature point";
const DIFFERENCE: &str = "a temperature difference";

impl DimensionError {
    pub(super) fn scaled(whole: &Expr, point: Option<&Expr>) -> DimensionError {
        ScaledPoint { whole: whole.clone(), point: point.cloned() }
    }

    pub(super) fn past(whole: &Expr, limit: Limit) -> DimensionError {
        Past { whole: whole.clone(), limit }
    }

    /// Whether dimensions disagree, which refutes a claim. Any other fault is an error even in a claim.
    pub fn is_dimensional(&self) -> bool {
        matches!(self, Mismatch { .. } | WrongUnit { .. } | NotPure { .. })
    }

    /// The nodes at fault, each with a few words. The first is the main one.
    pub fn places(&self) -> Vec<(Expr, String)> {
        let at = |place: &Expr, label: &str| (place.clone(), label.to_owned());
        match self {
            Mismatch { left, right, units } => vec![at(right, &within(&units.1)), at(left, &within(&units.0))],
            WrongUnit { value, found: unit, .. } | NotPure { value, unit, .. } => vec![at(value, &within(unit))],
            SymbolicPower { base, exponent, unit } => {
                vec![at(exponent, "not a known fraction"), at(base, &within(unit))]
            }
            ScaledPoint { point: Some(point), .. } => vec![at(point, POINT)],
            ScaledPoint { whole, point: None } => vec![at(whole, "neither a point nor a difference")],
            PointAndDifference { point, difference } => vec![at(point, POINT), at(difference, DIFFERENCE)],
            WrongKind { value, wanted, .. } => vec![at(value, kinds(wanted).1)],
            Past { whole, .. } => vec![at(whole, "too large a power")],
        }
    }

    pub fn hint(&self) -> Option<String> {
        match self {
            Mismatch { left, right, units: (a, b) } => {
                mistaken_scale(a, b).or_else(|| missing_unit(right, a)).or_else(|| missing_unit(left, b))
            }
            WrongUnit { value, found, wanted, name } => {
                let undeclared = name.as_ref().filter(|name| name.unit.is_none() && name.dimension.is_none());
                let declare = undeclared.map(|name| format!("if `{name}` has a unit, declare it with `[{found}]`"));
                mistaken_scale(found, wanted).or_else(|| missing_unit(value, wanted)).or(declare)
            }
            NotPure { value, unit, .. } | SymbolicPower { base: value, unit, .. } => {
                let magnitude = format!("`magnitude({}, [{unit}])`", short(value));
                Some(format!("divide it by a reference value, or for an empirical formula write {magnitude}"))
            }
            ScaledPoint { point: Some(point), .. } => {
                let (difference, kelvin) = (as_difference(point)?, in_kelvin(point));
                Some(format!("write `{difference}` for a difference, or {kelvin} for the absolute temperature"))
            }
            ScaledPoint { point: None, .. } => Some(
                "declare a difference with `[delta_degC]`; to scale an absolute temperature, give it in `[K]`".into(),
            ),
            WrongKind { wanted, .. } if !wanted.offset().is_zero() => {
                Some(format!("the unit of a difference is `[delta_{wanted}]`"))
            }
            PointAndDifference { point, .. } | WrongKind { value: point, .. } => {
                Some(format!("a difference is written `{}`", as_difference(point)?))
            }
            Past { .. } => None,
        }
    }
}

impl From<&DimensionError> for Message {
    fn from(error: &DimensionError) -> Message {
        let message = match error {
            Mismatch { left, right, units: (a, b) } => message!("units-differ":
                "the units do not match: {} is {}, but {} is {}", quoted(left), within(a), quoted(right), within(b)),
            WrongUnit { value, found, wanted, name: Some(name) } => message!("wrong-unit-for-name":
                "`{name}` is {}, but {} is {}", within(wanted), quoted(value), within(found)),
            WrongUnit { value, found, wanted, name: None } => message!("not-measurable-in-unit":
                "{} is {}, so it cannot be measured in `[{wanted}]`", quoted(value), within(found)),
            NotPure { value, unit, function: Some(function) } => message!("argument-has-dimension":
                "the argument of `{}` must be dimensionless, but {} is {}",
                function.name(), quoted(value), within(unit)),
            NotPure { value, unit, function: None } => message!("exponent-has-dimension":
                "an exponent must be dimensionless, but {} is {}", quoted(value), within(unit)),
            SymbolicPower { base, unit, .. } => message!("symbolic-power-of-unit":
                "{} is {}, so its exponent must be a known whole number or fraction", quoted(base), within(unit)),
            ScaledPoint { whole, .. } => message!("temperature-point-scaled":
                "{} adds or scales temperature points, and gives neither a point nor a difference", quoted(whole)),
            PointAndDifference { point, difference } => message!("temperature-point-and-difference":
                "{} is {POINT}, but {} is a difference", quoted(point), quoted(difference)),
            WrongKind { value, wanted, name } => {
                let target = name.as_ref().map_or(format!("`[{wanted}]` measures"), |it| format!("`{}` is", it.name));
                let (wanted, found) = kinds(wanted);
                message!("wrong-kind-of-temperature": "{target} {wanted}, but {} is {found}", quoted(value))
            }
            Past { limit, .. } => message!("unit-powers-past-limit": "the powers of the units here are past {limit}"),
        };
        Message { hint: error.hint(), ..message }
    }
}

fn within(unit: &Unit) -> String {
    if unit.parts().is_empty() { "dimensionless".into() } else { format!("in {}", unit.pretty()) }
}

/// What a unit of temperature asks for, and the other kind.
fn kinds(wanted: &Unit) -> (&'static str, &'static str) {
    if wanted.offset().is_zero() { (DIFFERENCE, POINT) } else { (POINT, DIFFERENCE) }
}

fn short(expr: &Expr) -> String {
    const LONGEST: usize = 48;
    let text = expr.to_string();
    text.char_indices().nth(LONGEST).map_or(text.clone(), |(end, _)| format!("{}…", text[..end].trim_end()))
}

/// A subtracted term is quoted without its sign.
fn quoted(expr: &Expr) -> String {
    if let Kind::Negative(inner) = expr.kind() { quoted(inner) } else { format!("`{}`", short(expr)) }
}

fn missing_unit(value: &Expr, wanted: &Unit) -> Option<String> {
    let number = if let Kind::Negative(inner) = value.kind() { inner } else { value };
    let is_bare = matches!(number.kind(), Kind::Number(_) | Kind::Decimal(_));
    is_bare.then(|| format!("give the number its unit, as in `{} [{wanted}]`", short(number)))
}

/// A hint where the units would match if `C` or `F` meant degrees, as `J/C` would match `J/K`.
fn mistaken_scale(a: &Unit, b: &Unit) -> Option<String> {
    [(a, b), (b, a)].into_iter().find_map(|(written, other)| {
        let is_letter = |name: &str| name == "C" || name == "F";
        let letter = &written.parts().iter().find(|part| is_letter(&part.name))?.name;
        let parts = written.parts().iter();
        let parts = parts.map(|part| (if is_letter(&part.name) { "K" } else { &part.name }, part.exponent.clone()));
        let meaning = if letter == "C" { "coulomb" } else { "farad" };
        (Unit::new(&parts.collect::<Vec<_>>()).ok()?.dimension() == other.dimension())
            .then(|| format!("`{letter}` is the {meaning}; the degree is `deg{letter}`"))
    })
}

fn as_difference(point: &Expr) -> Option<String> {
    let Kind::Quantity(number, unit) = point.kind() else { return None };
    Some(format!("{} [delta_{unit}]", short(number)))
}

/// `293.15 [K]` for `20 [degC]`, where a short decimal is exact.
fn in_kelvin(point: &Expr) -> String {
    let exact = || {
        let Kind::Quantity(number, unit) = point.kind() else { return None };
        let kelvin = number.as_rational()? * unit.scale().as_rational()? + unit.offset();
        (0..8).find_map(|places| {
            let units = &kelvin * Rational::from(BigInt::from(10).pow(places));
            let decimal = Decimal { units: units.to_i64()?.into(), place: -(places as i32), power: None };
            Some(format!("`{decimal} [K]`"))
        })
    };
    exact().unwrap_or_else(|| "its value in `[K]`".into())
}
