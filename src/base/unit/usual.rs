//! Choosing the SI unit that engineers write for a dimension.

use super::table::look_up;
use super::{Dimension, Unit};
use crate::base::Rational;

/// The base units in the order they are written, each with its place in a `Dimension`.
const BASES: [(&str, usize); 7] = [("kg", 0), ("m", 1), ("mol", 5), ("s", 2), ("A", 3), ("K", 4), ("cd", 6)];

const DERIVED: [&str; 12] = ["N", "Pa", "J", "W", "C", "V", "ohm", "F", "S", "T", "Wb", "H"];

/// Where custom departs from the rule in `Unit::usual`.
const CUSTOMARY: [&[(&str, i64)]; 7] = [
    &[("J", 1), ("kg", -1)],
    &[("J", 1), ("kg", -1), ("K", -1)],
    &[("J", 1), ("m", -3), ("K", -1)],
    &[("J", 1), ("s", 1)],
    &[("N", 1), ("m", 2)],
    &[("N", 1), ("m", -3)],
    &[("W", 1), ("kg", -1)],
];

impl Unit {
    /// The SI unit of a dimension as engineers write it: W/(m²·K), not kg/(s³·K).
    ///
    /// A derived unit is used where it takes up all of the mass, time and current. So viscosity is in kg/(m·s), which
    /// also suits a mass flow per unit width.
    pub fn usual(dimension: &Dimension) -> Unit {
        let with_bases = |first: Option<(&'static str, Rational)>, rest: &Dimension| {
            let bases = BASES.iter().map(|(name, base)| (*name, rest.0[*base].clone()));
            first.into_iter().chain(bases.filter(|(_, exponent)| !exponent.is_zero())).collect::<Vec<_>>()
        };
        let customary = CUSTOMARY.iter().find_map(|parts| {
            let parts: Vec<_> = parts.iter().map(|(name, exponent)| (*name, Rational::from(*exponent))).collect();
            (Unit::new(&parts).ok()?.dimension() == *dimension).then_some(parts)
        });
        let derived = || {
            let powers = [1, -1, 2].into_iter().flat_map(|power| DERIVED.map(|name| (name, Rational::from(power))));
            let options = powers.filter_map(|(name, power)| {
                let rest = dimension / &look_up(name)?.size.dimension().pow(&power).ok()?;
                let [mass, length, time, current, ..] = &rest.0;
                let fits = [mass, time, current].into_iter().all(Rational::is_zero) && length.is_integer();
                fits.then(|| (length.abs(), with_bases(Some((name, power)), &rest)))
            });
            options.min_by_key(|(length, _)| length.clone()).map(|(_, parts)| parts)
        };
        let parts = customary.or_else(derived).unwrap_or_else(|| with_bases(None, dimension));
        let parts = parts.into_iter().filter_map(|(name, exponent)| Some((look_up(name)?, exponent)));
        Unit::of(parts.collect(), dimension.clone())
    }
}
