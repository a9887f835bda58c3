//! Exact numbers, and decimals that remember their last digit.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::base::Limit;
use Size::{Big, Small};

/// An exact rational. Nearly all are small, and those never allocate.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Size);

/// In lowest terms, and `Big` only where `Small` cannot hold it, so equal numbers compare equal.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Small(i32, i32),
    Big(Arc<BigRational>),
}

impl Rational {
    pub const ZERO: Rational = Rational(Small(0, 1));
    pub const ONE: Rational = Rational(Small(1, 1));
    pub const HALF: Rational = Rational(Small(1, 2));

    /// `denominator` is not zero, and neither is `i64::MIN`.
    #[inline]
    pub fn new(numerator: i64, denominator: i64) -> Rational {
        let common = if denominator == 1 { 1 } else { numerator.gcd(&denominator) * denominator.signum() };
        let (n, d) = (numerator / common, denominator / common);
        match (i32::try_from(n), i32::try_from(d)) {
            (Ok(n), Ok(d)) if n != i32::MIN => Rational(Small(n, d)),
            _ => Rational(Big(Arc::new(BigRational::new_raw(n.into(), d.into())))),
        }
    }

    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(big) => (**big).clone(),
        }
    }

    pub fn numerator(&self) -> BigInt {
        self.to_big().into_raw().0
    }

    pub fn denominator(&self) -> BigInt {
        self.to_big().into_raw().1
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Some((integer, 1)) = self.words() { Some(integer as i64) } else { None }
    }

    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Small(n, d) => f64::from(*n) / f64::from(*d),
            Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self.0, Small(1, 1))
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, d) => *d == 1,
            Big(big) => big.is_integer(),
        }
    }

    /// Whether this is an odd integer.
    #[inline]
    pub fn is_odd(&self) -> bool {
        match &self.0 {
            Small(n, d) => *d == 1 && n.is_odd(),
            Big(big) => big.is_integer() && big.numer().is_odd(),
        }
    }

    /// How it compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Small(n, _) => n.cmp(&0),
            Big(big) => big.numer().cmp(&BigInt::ZERO),
        }
    }

    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(n.div_euclid(*d), 1)),
            Big(big) => big.floor().into(),
        }
    }

    /// `self` is not zero.
    pub fn recip(&self) -> Rational {
        match &self.0 {
            Small(n, d) => Rational(Small(d * n.signum(), n.abs())),
            Big(big) => big.recip().into(),
        }
    }

    /// The largest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Rational) -> Rational {
        if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
            return Rational::new(a.gcd(c).into(), i64::from(*b).lcm(&i64::from(*d)));
        }
        let (a, b) = (self.to_big(), other.to_big());
        BigRational::new_raw(a.numer().gcd(b.numer()), a.denom().lcm(b.denom())).into()
    }

    /// Numerator and denominator, if each fits an `i64`. Denominators being positive, no sum of two products overflows.
    fn words(&self) -> Option<(i128, i128)> {
        match &self.0 {
            Small(n, d) => Some(((*n).into(), (*d).into())),
            Big(big) => Some((big.numer().to_i64()?.into(), big.denom().to_i64()?.into())),
        }
    }

    /// About how many decimal digits the longer of numerator and denominator has.
    #[inline]
    pub fn digits(&self) -> usize {
        let bits = match &self.0 {
            Small(n, d) => u64::from(n.abs().max(*d).ilog2()) + 1,
            Big(big) => big.numer().bits().max(big.denom().bits()),
        };
        (bits * 3 / 10 + 1) as usize
    }

    /// `self` is not zero where `exponent` is negative.
    pub fn pow(&self, exponent: i64) -> Result<Rational, Limit> {
        if exponent == 0 || exponent == 1 || self.abs().is_one() {
            return Ok(if exponent % 2 == 0 { Rational::ONE } else { self.clone() });
        }
        let big = self.to_big();
        let bits = big.numer().bits().max(big.denom().bits()) - 1;
        Limit::NumberSize.allow((bits.saturating_mul(exponent.unsigned_abs()) / 10 * 3) as usize)?;
        Ok(big.pow(i32::try_from(exponent).map_err(|_| Limit::NumberSize)?).into())
    }
}

impl From<BigRational> for Rational {
    fn from(big: BigRational) -> Rational {
        match (big.numer().to_i32(), big.denom().to_i32()) {
            (Some(n), Some(d)) if n != i32::MIN => Rational(Small(n, d)),
            _ => Rational(Big(Arc::new(big))),
        }
    }
}

impl From<BigInt> for Rational {
    fn from(integer: BigInt) -> Rational {
        BigRational::from_integer(integer).into()
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Rational {
        Rational::new(integer, 1)
    }
}

/// Implements an operator trait by a closure of one operand or two.
macro_rules! operator {
    ($operator:ident $method:ident |$a:ident: $left:ty $(, $b:ident: $right:ty)?| -> $output:ty $body:block) => {
        impl std::ops::$operator$(<$right>)? for $left {
            type Output = $output;
            #[inline]
            fn $method(self $(, $b: $right)?) -> $output {
                let $a = self;
                $body
            }
        }
    };
}

/// Defines an operator for every mix of values and references. Products of two words fit a double word.
macro_rules! arithmetic {
    ($operator:ident $method:ident |$a:ident, $b:ident, $c:ident, $d:ident| $above:expr, $below:expr) => {
        impl $operator<&Rational> for &Rational {
            type Output = Rational;
            fn $method(self, other: &Rational) -> Rational {
                if let (Small(a, b), Small(c, d)) = (&self.0, &other.0) {
                    let ($a, $b, $c, $d) = (i64::from(*a), i64::from(*b), i64::from(*c), i64::from(*d));
                    Rational::new($above, $below)
                } else if let Some((($a, $b), ($c, $d))) = self.words().zip(other.words()) {
                    let (above, below): (i128, i128) = ($above, $below);
                    let common = above.gcd(&below) * below.signum();
                    BigRational::new_raw((above / common).into(), (below / common).into()).into()
                } else if self.is_integer() && other.is_integer() && stringify!($method) != "div" {
                    self.numerator().$method(other.numerator()).into()
                } else {
                    self.to_big().$method(other.to_big()).into()
                }
            }
        }
        crate::base::by_value!($operator $method Rational);
    };
}

/// Extends an operator on two references to owned operands.
macro_rules! by_value {
    ($operator:ident $method:ident $type:ty) => {
        crate::base::by_value!($operator $method $type: $type, $type);
        crate::base::by_value!($operator $method $type: $type, &$type);
        crate::base::by_value!($operator $method $type: &$type, $type);
    };
    ($operator:ident $method:ident $type:ty: $left:ty, $right:ty) => {
        crate::base::operator!($operator $method |a: $left, b: $right| -> $type {
            <&$type as std::ops::$operator<&$type>>::$method(&a, &b)
        });
    };
}
pub(crate) use {by_value, operator};

arithmetic!(Add add |a, b, c, d| a * d + c * b, b * d);
arithmetic!(Sub sub |a, b, c, d| a * d - c * b, b * d);
arithmetic!(Mul mul |a, b, c, d| a * c, b * d);
arithmetic!(Div div |a, b, c, d| a * d, b * c);

operator!(Neg neg |x: Rational| -> Rational { -&x });
operator!(Neg neg |x: &Rational| -> Rational {
    match &x.0 {
        Small(n, d) => Rational(Small(-n, *d)),
        Big(big) => (-&**big).into(),
    }
});

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        match (&self.0, &other.0) {
            (Small(a, b), Small(c, d)) => (i64::from(*a) * i64::from(*d)).cmp(&(i64::from(*c) * i64::from(*b))),
            _ => (self.numerator() * other.denominator()).cmp(&(other.numerator() * self.denominator())),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_big().fmt(f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A number as it is written or rounded: `units × 10^place`, so 0.9430 and 0.943 differ.
///
/// `place` and the length of `units` are within `Limit::NumberSize`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    pub units: BigInt,
    pub place: i32,
    /// The power of ten that is printed apart: −6 in `15.89e-6`.
    pub power: Option<i32>,
}

impl Decimal {
    pub fn whole(units: impl Into<BigInt>) -> Decimal {
        Decimal { units: units.into(), place: 0, power: None }
    }

    /// What one in the last digit is worth.
    pub fn step(&self) -> Rational {
        BigRational::from_integer(10.into()).pow(self.place).into()
    }

    pub fn value(&self) -> Rational {
        Rational::from(self.units.clone()) * self.step()
    }

    /// The digits before the power of ten, with sign and point: `15.89` in `15.89e-6`.
    pub fn mantissa(&self) -> String {
        let sign = if self.units.is_negative() { "-" } else { "" };
        let digits = self.units.magnitude().to_string();
        let shift = self.place - self.power.unwrap_or(0);
        let count = shift.unsigned_abs() as usize;
        if shift >= 0 {
            return format!("{sign}{digits}{}", "0".repeat(if digits == "0" { 0 } else { count }));
        }
        let padded = "0".repeat((count + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = padded.split_at(padded.len() - count);
        format!("{sign}{whole}.{fraction}")
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.mantissa())?;
        self.power.map_or(Ok(()), |power| write!(f, "e{power}"))
    }
}

#[test]
fn every_size_of_number_gives_the_same_answers() {
    let parts = [1, 6, i64::from(i32::MAX), 1 << 31, 3 << 40, i64::MAX].map(BigInt::from);
    let tops = parts.iter().flat_map(|part| [part.clone(), -part - 1]);
    let numbers: Vec<_> = tops.flat_map(|top| parts.clone().map(|part| BigRational::new(top.clone(), part))).collect();
    for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
        let (x, y) = (Rational::from(a.clone()), Rational::from(b.clone()));
        let found = [&x + &y, &x - &y, &x * &y, &x / &y].map(|number| number.to_string());
        assert_eq!(found, [a + b, a - b, a * b, a / b].map(|number| number.to_string()));
    }
}
