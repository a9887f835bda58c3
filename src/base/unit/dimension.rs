//! Dimensions and their arithmetic.

use std::array::from_fn;

use crate::base::{Limit, Rational, operator};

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
        self.0.iter().enumerate().all(|(base, n)| if base == Self::TEMPERATURE { n.is_one() } else { n.is_zero() })
    }

    pub fn pow(&self, exponent: &Rational) -> Result<Dimension, Limit> {
        Dimension(self.0.each_ref().map(|own| if own.is_zero() { Rational::ZERO } else { own * exponent })).bounded()
    }

    /// Fails if an exponent's numerator or denominator is past the limit. A long product checks this at each factor.
    pub fn bounded(self) -> Result<Dimension, Limit> {
        for exponent in self.0.iter().filter(|exponent| exponent.digits() > 4) {
            let size = exponent.numerator().magnitude().max(exponent.denominator().magnitude()).try_into();
            Limit::Exponent.allow(size.unwrap_or(usize::MAX))?;
        }
        Ok(self)
    }
}

operator!(Mul mul |a: &Dimension, b: &Dimension| -> Dimension { Dimension(from_fn(|base| &a.0[base] + &b.0[base])) });
operator!(Div div |a: &Dimension, b: &Dimension| -> Dimension { Dimension(from_fn(|base| &a.0[base] - &b.0[base])) });
