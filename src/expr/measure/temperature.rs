//! Telling temperature points from differences, by counting how often a value holds the zero of its scale.
//!
//! A point holds it once and a difference not at all. The count is linear, so it passes through sums and scaling, and
//! only the whole has to come to one or none. Values are always in kelvin: the count only decides what is refused.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Measures;
use crate::base::unit::Reading;
use crate::base::{Dimension, Limit, Rational};
use crate::expr::{Expr, Kind};

#[derive(Clone, Debug)]
pub struct Zeros {
    /// Every count that some reading of the plain kelvins gives; none if any count will do.
    counts: Vec<Rational>,
    origin: Origin,
}

/// Why the count is believed, from the most lenient to the strictest.
#[derive(Clone, Debug)]
enum Origin {
    /// Arithmetic in kelvin, where any multiple of a temperature is a temperature.
    Kelvin,
    /// A name or unit that says which it is. A law may still use such a point as an absolute temperature.
    Stated,
    /// This point, written out, which has not yet been subtracted away.
    Literal(Expr),
}

impl Origin {
    fn stricter(self, other: Origin) -> Origin {
        if matches!(self, Origin::Literal(_)) || matches!(other, Origin::Kelvin) { self } else { other }
    }
}

impl Zeros {
    const MOST_COUNTS: usize = 24;

    fn new(mut counts: Vec<Rational>, mut origin: Origin) -> Zeros {
        counts.sort();
        counts.dedup();
        if counts.len() > Zeros::MOST_COUNTS || counts.iter().any(is_unwieldy) {
            return Zeros::any();
        }
        if matches!(origin, Origin::Literal(_)) && counts == [Rational::ZERO] {
            origin = Origin::Stated;
        }
        Zeros { counts, origin }
    }

    pub fn any() -> Zeros {
        Zeros { counts: Vec::new(), origin: Origin::Kelvin }
    }

    pub fn none() -> Zeros {
        Zeros { counts: vec![Rational::ZERO], origin: Origin::Kelvin }
    }

    /// Of a value about which only the dimension is known. In kelvin it may be a point or a difference.
    pub fn plain(dimension: &Dimension) -> Zeros {
        let counts =
            if dimension.is_temperature() { vec![Rational::ZERO, Rational::ONE] } else { vec![Rational::ZERO] };
        Zeros { counts, origin: Origin::Kelvin }
    }

    /// Of a value in a unit. `literal` is the value if it is written out.
    pub fn read(reading: Reading, dimension: &Dimension, literal: Option<&Expr>) -> Zeros {
        match reading {
            Reading::Plain => Zeros::plain(dimension),
            Reading::Difference => Zeros { counts: vec![Rational::ZERO], origin: Origin::Stated },
            Reading::Point(..) => {
                Zeros { counts: vec![Rational::ONE], origin: literal.cloned().map_or(Origin::Stated, Origin::Literal) }
            }
        }
    }

    pub fn is_none(&self) -> bool {
        self.counts == [Rational::ZERO]
    }

    pub fn is_one(&self) -> bool {
        self.counts == [Rational::ONE]
    }

    pub fn literal(&self) -> Option<&Expr> {
        if let Origin::Literal(point) = &self.origin { Some(point) } else { None }
    }

    pub fn is_firm(&self) -> bool {
        !matches!(self.origin, Origin::Kelvin)
    }

    /// As a name remembers it.
    pub fn named(self) -> Zeros {
        if self.literal().is_some() { Zeros { origin: Origin::Stated, ..self } } else { self }
    }

    pub fn plus(self, other: Zeros) -> Zeros {
        if self.counts.is_empty() || other.counts.is_empty() {
            return Zeros::any();
        }
        let counts = self.counts.iter().flat_map(|a| other.counts.iter().map(move |b| a + b)).collect();
        Zeros::new(counts, self.origin.stricter(other.origin))
    }

    pub fn times(self, weight: Option<Rational>) -> Zeros {
        match weight {
            Some(weight) => Zeros::new(self.counts.iter().map(|count| count * &weight).collect(), self.origin),
            None => Zeros::any(),
        }
    }

    /// Keeps the counts that the other allows too, if there are any.
    pub fn meet(&self, other: &Zeros) -> Option<Zeros> {
        if self.counts.is_empty() || other.counts.is_empty() {
            return Some(if self.counts.is_empty() { other } else { self }.clone());
        }
        let counts: Vec<Rational> = self.counts.iter().filter(|count| other.counts.contains(count)).cloned().collect();
        (!counts.is_empty()).then(|| Zeros::new(counts, self.origin.clone().stricter(other.origin.clone())))
    }

    /// Keeps the counts that a finished value of this dimension can have, if there are any.
    pub fn settled(&self, dimension: &Dimension) -> Option<Zeros> {
        if self.is_firm() || self.is_none() {
            self.meet(&Zeros::plain(dimension))
        } else {
            Some(Zeros::plain(dimension))
        }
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
    let opaque = || {
        let arbitrary = || Rational::new((FxBuildHasher.hash_one(factor) % 99_991) as i64 + 1009, 1009);
        names.constant(factor).unwrap_or_else(arbitrary)
    };
    handy(match factor.kind() {
        Kind::Number(_) | Kind::Decimal(_) => factor.as_rational()?,
        Kind::Quantity(number, unit) => of(number)? * of(&unit.scale())? + unit.offset(),
        Kind::Negative(inner) => -of(inner)?,
        Kind::Sum(terms) => terms.iter().try_fold(Rational::ZERO, |sum, term| handy(sum + of(term)?))?,
        Kind::Product(parts) => parts.iter().try_fold(Rational::ONE, |product, part| handy(product * of(part)?))?,
        Kind::Quotient(above, below) => of(above)? / of(below).filter(|below| !below.is_zero())?,
        Kind::Power(base, exponent) => match exponent.as_rational().and_then(|exponent| exponent.to_i64()) {
            Some(exponent) => of(base).filter(|base| !base.is_zero())?.pow(exponent).ok()?,
            None => opaque(),
        },
        _ => opaque(),
    })
}
