//! Telling temperature points from differences, by counting how often a value holds the zero of its scale.
//!
//! A point holds it once and a difference not at all. The count is linear, so it passes through sums and scaling, and
//! only the whole has to come to one or none. Values are always in kelvin: the count only decides what is refused.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Measures;
use crate::base::unit::Reading;
use crate::base::{Arrange, Dimension, Limit, Rational};
use crate::expr::{Expr, Kind};

#[derive(Clone, Debug)]
pub struct Zeros {
    /// Every count that some reading of the plain kelvins gives; none if any count will do.
    counts: Vec<Rational>,
    basis: Basis,
}

/// Why the count is believed, from the most lenient to the strictest.
#[derive(Clone, Debug)]
enum Basis {
    /// Arithmetic in kelvin, where any multiple of a temperature is a temperature.
    Kelvin,
    /// A name or unit that says which it is. A law may still use such a point as an absolute temperature.
    Stated,
    /// This point, written out, which has not yet been subtracted away.
    Literal(Expr),
}

impl Basis {
    fn stricter(self, other: Basis) -> Basis {
        if matches!(self, Basis::Literal(_)) || matches!(other, Basis::Kelvin) { self } else { other }
    }
}

impl Zeros {
    const MOST_COUNTS: usize = 24;

    fn new(mut counts: Vec<Rational>, mut basis: Basis) -> Zeros {
        counts.arrange();
        counts.dedup();
        if counts.len() > Zeros::MOST_COUNTS || counts.iter().any(is_unwieldy) {
            return Zeros::any();
        }
        if matches!(basis, Basis::Literal(_)) && counts == [Rational::ZERO] {
            basis = Basis::Stated;
        }
        Zeros { counts, basis }
    }

    pub fn any() -> Zeros {
        Zeros { counts: Vec::new(), basis: Basis::Kelvin }
    }

    pub fn none() -> Zeros {
        Zeros { counts: vec![Rational::ZERO], basis: Basis::Kelvin }
    }

    /// Of a value about which only the dimension is known. In kelvin it may be a point or a difference.
    pub fn plain(dimension: &Dimension) -> Zeros {
        let counts =
            if dimension.is_temperature() { vec![Rational::ZERO, Rational::ONE] } else { vec![Rational::ZERO] };
        Zeros { counts, basis: Basis::Kelvin }
    }

    /// Of a value in a unit. `literal` is the value if it is written out.
    pub fn read(reading: Reading, dimension: &Dimension, literal: Option<&Expr>) -> Zeros {
        let basis = literal.cloned().map_or(Basis::Stated, Basis::Literal);
        match reading {
            Reading::Plain => Zeros::plain(dimension),
            Reading::Difference => Zeros { counts: vec![Rational::ZERO], basis: Basis::Stated },
            Reading::Point(..) => Zeros { counts: vec![Rational::ONE], basis },
        }
    }

    pub fn is_none(&self) -> bool {
        self.counts == [Rational::ZERO]
    }

    pub fn is_one(&self) -> bool {
        self.counts == [Rational::ONE]
    }

    pub fn literal(&self) -> Option<&Expr> {
        if let Basis::Literal(point) = &self.basis { Some(point) } else { None }
    }

    pub fn is_firm(&self) -> bool {
        !matches!(self.basis, Basis::Kelvin)
    }

    /// Of a name that is defined by this value, where a point is no longer written out.
    pub fn named(self) -> Zeros {
        if self.literal().is_some() { Zeros { basis: Basis::Stated, ..self } } else { self }
    }

    pub fn plus(self, other: Zeros) -> Zeros {
        if self.counts.is_empty() || other.counts.is_empty() {
            return Zeros::any();
        }
        let counts = self.counts.iter().flat_map(|a| other.counts.iter().map(move |b| a + b)).collect();
        Zeros::new(counts, self.basis.stricter(other.basis))
    }

    pub fn times(self, weight: Option<Rational>) -> Zeros {
        let Some(weight) = weight else { return Zeros::any() };
        Zeros::new(self.counts.iter().map(|count| count * &weight).collect(), self.basis)
    }

    /// Keeps the counts that the other allows too, if there are any.
    pub fn meet(&self, other: &Zeros) -> Option<Zeros> {
        if self.counts.is_empty() || other.counts.is_empty() {
            return Some(if self.counts.is_empty() { other } else { self }.clone());
        }
        let counts: Vec<Rational> = self.counts.iter().filter(|count| other.counts.contains(count)).cloned().collect();
        (!counts.is_empty()).then(|| Zeros::new(counts, self.basis.clone().stricter(other.basis.clone())))
    }

    /// Keeps the counts that a finished value of this dimension can have, if there are any.
    pub fn settled(&self, dimension: &Dimension) -> Option<Zeros> {
        let plain = Zeros::plain(dimension);
        if self.is_firm() || self.is_none() { self.meet(&plain) } else { Some(plain) }
    }
}

fn is_unwieldy(number: &Rational) -> bool {
    number.digits() > Limit::NumberSize.most() / 50
}

/// The value of a factor, with arbitrary fixed numbers for whatever is not known.
///
/// That is enough to tell whether weights such as `m1/(m1 + m2)` and `m2/(m1 + m2)` add up to one.
pub fn weight(factor: &Expr, names: &dyn Measures) -> Option<Rational> {
    let of = |part: &Expr| weight(part, names);
    let handy = |number: Rational| Some(number).filter(|number| !is_unwieldy(number));
    let arbitrary = || Rational::new((FxBuildHasher.hash_one(factor) % 99_991) as i64 + 1009, 1009);
    handy(match factor.kind() {
        Kind::Number(_) | Kind::Decimal(_) => factor.as_rational()?,
        Kind::Quantity(number, unit) => of(number)? * of(&unit.scale())? + unit.offset(),
        Kind::Negative(inner) => -of(inner)?,
        Kind::Sum(terms) => terms.iter().try_fold(Rational::ZERO, |sum, term| handy(sum + of(term)?))?,
        Kind::Product(parts) => parts.iter().try_fold(Rational::ONE, |product, part| handy(product * of(part)?))?,
        Kind::Quotient(above, below) => of(above)? / of(below).filter(|below| !below.is_zero())?,
        Kind::Power(base, exponent) if let Some(exponent) = exponent.as_rational().and_then(|own| own.to_i64()) => {
            of(base).filter(|base| !base.is_zero())?.pow(exponent).ok()?
        }
        _ => names.constant(factor).unwrap_or_else(arbitrary),
    })
}
