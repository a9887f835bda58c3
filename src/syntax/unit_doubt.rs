//! Units that are legal, but almost surely not what their author means.

use super::unit::{UnitFactor, unit_of};
use crate::base::unit::Doubt;
use crate::base::{Rational, Unit};

/// Names that are hardly ever meant as they are read. Each has what it is read as, and the unit that is meant.
const LOOK_ALIKES: [(&str, &str, &str); 8] = [
    ("PS", "`PS` is the petasiemens", "`735.49875 [W]` for a metric horsepower"),
    ("PA", "`PA` is the petaampere", "`Pa` for the pascal"),
    ("MT", "`MT` is the megatesla", "`t` for the tonne"),
    ("RT", "`RT` is the ronnatesla", "`12000 [Btu/h]` for a ton of refrigeration"),
    ("Gs", "`Gs` is the gigasecond", "`1e-4 [T]` for a gauss"),
    ("Tm", "`Tm` is the terametre", "`T*m` for the tesla metre"),
    ("dK", "`dK` is the decikelvin", "`delta_K` for a difference"),
    ("hs", "`hs` is the hectosecond", "`h` for hours"),
];

/// The place of the ampere in a `Dimension`.
const CURRENT: usize = 3;

pub fn doubt(parts: &[UnitFactor]) -> Option<Doubt> {
    if let Some((_, read, meant)) = LOOK_ALIKES.iter().find(|(name, ..)| parts.iter().any(|part| part.name == *name)) {
        return Some(Doubt { read: (*read).to_owned(), meant: (*meant).to_owned() });
    }
    let (mut meant, mut reasons) = (Vec::new(), Vec::new());
    for part in parts {
        let exponent = if part.is_loose { -&part.exponent } else { part.exponent.clone() };
        if part.is_loose {
            reasons.push(format!("`{}` is above the line", part.name));
        }
        let part = UnitFactor { exponent, ..part.clone() };
        match mistaken(&part, parts) {
            Some((what, names)) => {
                reasons.push(format!("`{}` is {what}", part.name));
                // In `ms^-1` and `kg/ms^2` the power is on the second name only.
                let first = if part.is_divisor || part.is_loose { -Rational::ONE } else { Rational::ONE };
                let (before, last) = names.split_once('*').map_or((None, names), |(a, b)| (Some(a), b));
                meant.extend(before.map(|name| (name.to_owned(), first)));
                meant.push((last.to_owned(), part.exponent));
            }
            None => meant.push((part.name, part.exponent)),
        }
    }
    let reason = reasons.first()?;
    let meant = Unit::new(&Vec::from_iter(meant.iter().map(|(name, power)| (name.as_str(), power.clone())))).ok()?;
    let read = format!("{reason}, so this unit is `[{}]`", unit_of(parts).ok()?);
    Some(Doubt { read, meant: format!("`[{meant}]`") })
}

/// What a part is, and what it is meant to be, if the rest of the unit tells.
fn mistaken(part: &UnitFactor, all: &[UnitFactor]) -> Option<(&'static str, &'static str)> {
    let others = || all.iter().filter(|other| other.span != part.span);
    let beside = |names: &str| others().any(|other| names.split(' ').any(|name| other.name == name));
    let is_electric = || others().any(|other| dimension_has(other, |exponents| !exponents[CURRENT].is_zero()));
    let has_mass = || others().any(|other| dimension_has(other, |exponents| !exponents[0].is_zero()));
    let (is_below, count) = (part.exponent.is_negative(), all.len());
    let has_power = |name: &str, power: i64| others().any(|own| own.name == name && own.exponent == power.into());
    let is_thermal = || {
        let is_per_degree = (-&part.exponent).is_one();
        let is_pure = unit_of(&Vec::from_iter(others().cloned())).is_ok_and(|rest| rest.dimension().is_none());
        let is_heat = beside("W kW mW cal kcal Btu BTU") || beside("J kJ") && count > 2;
        !is_electric() && (is_heat && part.exponent.abs().is_one() || is_per_degree && is_pure)
    };
    let is_out_of_place = || (is_below && count > 1 || has_mass()) && !is_electric();
    Some(match part.name.as_str() {
        "mK" if is_below && has_mass() || beside("W kW") => ("the millikelvin", "m*K"),
        "mC" if is_thermal() && count > 1 => ("the millicoulomb", "m*degC"),
        "ms" if is_below && !part.is_divisor && !is_electric() => ("the millisecond", "m*s"),
        "ms" if is_below && !is_electric() && (has_mass() || beside("mol kmol")) => ("the millisecond", "m*s"),
        "C" if is_thermal() => ("the coulomb", "degC"),
        "F" if is_thermal() => ("the farad", "degF"),
        "S" if is_out_of_place() => ("the siemens", "s"),
        "H" if is_out_of_place() => ("the henry", "h"),
        "M" if is_below && beside("N kN W kW kg") => ("a molar concentration", "m"),
        "lb" if count == 2
            && part.exponent.is_one()
            && (has_power("in", -2) || has_power("ft", 1) || has_power("in", 1)) =>
        {
            ("a mass", "lbf")
        }
        "kg" if count == 2 && part.exponent.is_one() && (has_power("cm", -2) || has_power("mm", -2)) => {
            ("a mass", "kgf")
        }
        _ => return None,
    })
}

fn dimension_has(part: &UnitFactor, test: impl Fn(&[Rational; 7]) -> bool) -> bool {
    Unit::new(&[(&part.name, Rational::ONE)]).is_ok_and(|unit| test(unit.dimension().exponents()))
}
