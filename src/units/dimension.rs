//! Dimensions and their arithmetic.

use std::array;
use std::ops::{Div, Mul};

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::limits::Limit;
use crate::written::{Rational, Symbol};

/// Exponents of kg, m, s, A, K, mol and cd. The default is dimensionless.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dimension(pub [Rational; 7]);

impl Default for Dimension {
    fn default() -> Dimension {
        Dimension([Rational::ZERO; 7])
    }
}

impl Dimension {
    pub(super) const TEMPERATURE: usize = 4;

    pub fn is_none(&self) -> bool {
        self.0.iter().all(Rational::is_zero)
    }

    pub(super) fn is_temperature(&self) -> bool {
        let fits =
            |(base, n): (usize, &Rational)| if base == Dimension::TEMPERATURE { n.is_one() } else { n.is_zero() };
        self.0.iter().enumerate().all(fits)
    }

    pub fn pow(&self, exponent: &Rational) -> Result<Dimension, Limit> {
        Dimension(self.0.each_ref().map(|own| if own.is_zero() { Rational::ZERO } else { own * exponent })).bounded()
    }

    /// Itself, unless an exponent's numerator or denominator is past the limit. A long product needs this as it goes.
    pub fn bounded(self) -> Result<Dimension, Limit> {
        for exponent in self.0.iter().filter(|exponent| exponent.digits() > 4) {
            let size = exponent.numerator().magnitude().max(exponent.denominator().magnitude()).try_into();
            Limit::Exponent.allow(size.unwrap_or(usize::MAX))?;
        }
        Ok(self)
    }
}

impl Mul for &Dimension {
    type Output = Dimension;
    fn mul(self, other: &Dimension) -> Dimension {
        Dimension(array::from_fn(|base| &self.0[base] + &other.0[base]))
    }
}

impl Div for &Dimension {
    type Output = Dimension;
    fn div(self, other: &Dimension) -> Dimension {
        Dimension(array::from_fn(|base| &self.0[base] - &other.0[base]))
    }
}

/// The simplest product of powers of at most two candidates (earlier ones preferred) that has this dimension.
pub fn mend(missing: &Dimension, candidates: &[Symbol]) -> Option<Vec<(Symbol, Rational)>> {
    const MOST_PAIRED: usize = 48;
    if missing.is_none() {
        return Some(Vec::new());
    }
    let mut seen = FxHashSet::default();
    let distinct: Vec<&Symbol> =
        candidates.iter().filter(|symbol| !symbol.dimension.is_none() && seen.insert(&symbol.dimension)).collect();
    let power_of = |symbol: &Symbol, wanted: &Dimension| {
        let base = symbol.dimension.0.iter().position(|exponent| !exponent.is_zero())?;
        let power = &wanted.0[base] / &symbol.dimension.0[base];
        (!power.is_zero() && symbol.dimension.pow(&power).ok()? == *wanted).then(|| (symbol.clone(), power))
    };
    let pair = |first: &Symbol, second: &Symbol| {
        // Cramer's rule, on any two base dimensions that tell the candidates apart.
        let (a, b) = (&first.dimension.0, &second.dimension.0);
        let i = b.iter().position(|exponent| !exponent.is_zero())?;
        let minor = |a: &[Rational; 7], j: usize| &a[j] * &b[i] - &a[i] * &b[j];
        let j = (0..7).find(|&j| !minor(a, j).is_zero())?;
        let power = Some(minor(&missing.0, j) / minor(a, j)).filter(|power| !power.is_zero())?;
        let other = power_of(second, &(missing / &first.dimension.pow(&power).ok()?))?;
        Some(vec![(first.clone(), power), other])
    };
    let singles = distinct.iter().filter_map(|symbol| Some(vec![power_of(symbol, missing)?]));
    let places = (0..distinct.len().min(MOST_PAIRED)).flat_map(|j| (0..j).map(move |i| (i, j)));
    let pairs = places.filter_map(|(i, j)| pair(distinct[i], distinct[j]));
    // A root counts as much as a further factor, and roots differ little among themselves.
    let cost = |(_, power): &(Symbol, Rational)| {
        let root = if power.is_integer() { BigInt::ZERO } else { power.denominator() + 16 };
        (power.abs().numerator() + 1) * 8 + root
    };
    singles.chain(pairs).min_by_key(|product| product.iter().map(cost).sum::<BigInt>())
}
