//! Dimensions and their arithmetic.

use std::array;
use std::ops::{Div, Mul};

use crate::base::{Limit, Rational};

/// Exponents of kg, m, s, A, K, mol and cd. The default is dimensionless.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dimension(pub [Rational; 7]);

impl Default for Dimension {
    fn default() -> Dimension {
        Dimension([Rational::ZERO; 7])
    }
}

impl Dimension {
    pub fn exponents(&self) -> &[Rational; 7] {
        &self.0
    }

    pub const TEMPERATURE: usize = 4;

    pub fn is_none(&self) -> bool {
        self.0.iter().all(Rational::is_zero)
    }

    pub fn is_temperature(&self) -> bool {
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
