//! Products of powers, and the arithmetic on them that needs no facts.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Mul, Neg};

use super::{Atom, Base, Failure, Result};
use crate::base::{Limit, Rational, by_value};
use crate::expr::Breakdown;

/// A rational times factors, sorted by atom. Zero has no factors.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value {
    pub(super) coefficient: Rational,
    pub(super) factors: Vec<Factor>,
}

/// `|atom|^exponent`, times the sign of the atom if `odd`.
///
/// Keeping sign and magnitude apart makes roots safe: `x` is (1, odd), `x^2` is (2, even), and its square
/// root is (1, even), which is `abs(x)`. The sign of zero is 1 or -1, and no value depends on which.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Factor {
    pub atom: Atom,
    pub exponent: Rational,
    pub odd: bool,
}

impl Factor {
    /// A whole power, or a fractional power of the magnitude.
    pub fn new(atom: &Atom, exponent: Rational) -> Factor {
        Factor { atom: atom.clone(), odd: exponent.is_odd(), exponent }
    }

    /// A power of the same atom.
    pub(super) fn with(&self, exponent: Rational, odd: bool) -> Factor {
        Factor { atom: self.atom.clone(), exponent, odd }
    }

    /// What is left when the whole power is taken out: `x^(5/2)` leaves `x^(1/2)`.
    pub(super) fn fractional_part(&self) -> Factor {
        let whole = self.exponent.floor();
        self.with(&self.exponent - &whole, self.odd != whole.is_odd())
    }

    /// Whether the atom's sign enters other than through a whole power.
    pub fn is_signed(&self) -> bool {
        self.odd != self.exponent.is_odd()
    }

    /// Whether it is an ordinary whole power.
    pub fn is_whole(&self) -> bool {
        self.exponent.is_integer() && !self.is_signed()
    }
}

impl Value {
    pub const ZERO: Value = Value { coefficient: Rational::ZERO, factors: Vec::new() };
    pub const ONE: Value = Value { coefficient: Rational::ONE, factors: Vec::new() };

    pub fn coefficient(&self) -> &Rational {
        &self.coefficient
    }

    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// Each factor as an ordinary power, so that `abs(x)^3` becomes `x^3`. It is another value, of the same magnitude.
    pub fn without_bars(&self) -> Value {
        let plain = |factor: &Factor| Value::from(Factor::new(&factor.atom, factor.exponent.clone()));
        self.factors.iter().fold(self.coefficient.clone().into(), |product: Value, factor| product * plain(factor))
    }

    pub fn product<'a>(values: impl IntoIterator<Item = &'a Value>) -> Value {
        values.into_iter().fold(Value::ONE, |product, value| product * value)
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.coefficient.is_one() && self.factors.is_empty()
    }

    pub fn as_number(&self) -> Option<&Rational> {
        self.factors.is_empty().then_some(&self.coefficient)
    }

    /// The atom, if the value is nothing else.
    pub fn as_atom(&self) -> Option<&Atom> {
        match self.factors.as_slice() {
            [only] if self.coefficient.is_one() && only.exponent.is_one() && only.odd => Some(&only.atom),
            _ => None,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.factors.iter().map(|factor| &factor.atom)
    }

    pub fn factor_of(&self, atom: &Atom) -> Option<&Factor> {
        self.factors.iter().find(|factor| factor.atom == *atom)
    }

    pub fn exponent_of(&self, atom: &Atom) -> Rational {
        self.factor_of(atom).map_or(Rational::ZERO, |factor| factor.exponent.clone())
    }

    pub fn depends_on(&self, variable: &Atom) -> bool {
        self.atoms().any(|atom| atom.depends_on(variable))
    }

    pub fn is_constant(&self) -> bool {
        self.atoms().all(Atom::is_constant)
    }

    pub fn is_product_of_sums(&self) -> bool {
        self.factors.iter().filter(|factor| factor.atom.as_sum().is_some() && factor.is_whole()).count() > 1
    }

    pub fn has_names(&self) -> bool {
        self.atoms().any(Atom::has_names)
    }

    /// The product of the factors that `take` accepts, and the rest with the coefficient.
    pub fn split(&self, take: impl Fn(&Factor) -> bool) -> (Value, Value) {
        let (taken, rest) = self.factors.iter().cloned().partition(|factor| take(factor));
        (Value { factors: taken, ..Value::ONE }, Value { coefficient: self.coefficient.clone(), factors: rest })
    }

    /// The part that depends on the variable, and the constant factor.
    pub fn split_on(&self, variable: &Atom) -> (Value, Value) {
        self.split(|factor| factor.atom.depends_on(variable))
    }

    /// The factors with positive exponents, with the coefficient.
    pub fn numerator(&self) -> Value {
        self.split(|factor| factor.exponent.is_negative()).1
    }

    /// Without its coefficient.
    pub fn monic(&self) -> Value {
        Value { coefficient: Rational::ONE, factors: self.factors.clone() }
    }

    pub fn scaled(&self, by: &Rational) -> Value {
        let factors = if by.is_zero() { Vec::new() } else { self.factors.clone() };
        Value { coefficient: &self.coefficient * by, factors }
    }

    pub(crate) fn negated_if(self, negate: bool) -> Value {
        if negate { -self } else { self }
    }

    pub fn powi(&self, power: i64) -> Result<Value> {
        if self.is_zero() {
            return if power > 0 { Ok(Value::ZERO) } else { Err(Failure::Undefined(Breakdown::DivisionByZero)) };
        }
        let mut value = Value::from(self.coefficient.pow(power)?);
        for factor in &self.factors {
            value.push(factor.with(&factor.exponent * Rational::from(power), factor.odd && power % 2 != 0));
        }
        value.within_limits()
    }

    pub fn recip(&self) -> Result<Value> {
        self.powi(-1)
    }

    /// The quotient wherever `divisor` is not zero. Showing that it is not is up to the caller.
    pub fn over(&self, divisor: &Value) -> Result<Value> {
        Ok(self * divisor.recip()?)
    }

    pub fn within_limits(self) -> Result<Value> {
        Limit::NumberSize.allow(self.coefficient.digits())?;
        let large = |power: &Rational| power.to_f64().abs() > Limit::Exponent.most() as f64 || power.digits() > 60;
        if self.factors.iter().any(|factor| large(&factor.exponent)) { Err(Limit::Exponent.into()) } else { Ok(self) }
    }

    /// Appends a factor whose atom sorts last. Whole powers of primes go to the coefficient if they fit.
    pub(super) fn push(&mut self, mut factor: Factor) {
        if let Base::Prime(prime) = factor.atom.base() {
            let whole = factor.exponent.floor();
            if let Some(power) = whole.to_i64().filter(|whole| *whole != 0).and_then(|whole| prime.pow(whole).ok()) {
                self.coefficient = &self.coefficient * power;
                factor.exponent = &factor.exponent - whole;
            }
        }
        if factor.atom.is_always_positive() {
            factor.odd = factor.exponent.is_odd();
        }
        if factor.odd || !factor.exponent.is_zero() {
            self.factors.push(factor);
        }
    }

    /// The factors outside and inside every sum, with those of nested atoms, that `keep` accepts.
    pub fn all_factors(&self, keep: impl Fn(&Factor) -> bool) -> Vec<Factor> {
        let inner = self.all_atoms().into_iter().flat_map(|atom| atom.base().parts());
        std::iter::once(self.clone()).chain(inner).flat_map(|part| part.factors).filter(keep).collect()
    }
}

impl Mul for &Value {
    type Output = Value;
    fn mul(self, other: &Value) -> Value {
        if self.is_zero() || other.is_zero() {
            return Value::ZERO;
        }
        let (left, right) = (&self.factors, &other.factors);
        let factors = Vec::with_capacity(left.len() + right.len());
        let mut product = Value { coefficient: &self.coefficient * &other.coefficient, factors };
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (left.get(i), right.get(j)) {
            let order = a.atom.cmp(&b.atom);
            match order {
                Ordering::Less => product.factors.push(a.clone()),
                Ordering::Greater => product.factors.push(b.clone()),
                Ordering::Equal => product.push(a.with(&a.exponent + &b.exponent, a.odd != b.odd)),
            }
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
        product.factors.extend_from_slice(&left[i..]);
        product.factors.extend_from_slice(&right[j..]);
        product
    }
}
by_value!(Mul mul Value);

impl Neg for Value {
    type Output = Value;
    fn neg(self) -> Value {
        Value { coefficient: -self.coefficient, factors: self.factors }
    }
}

impl Neg for &Value {
    type Output = Value;
    fn neg(self) -> Value {
        -self.clone()
    }
}

impl From<Rational> for Value {
    fn from(coefficient: Rational) -> Value {
        Value { coefficient, factors: Vec::new() }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Value {
        Rational::from(integer).into()
    }
}

impl From<&Atom> for Value {
    fn from(atom: &Atom) -> Value {
        Factor::new(atom, Rational::ONE).into()
    }
}

impl From<Factor> for Value {
    fn from(factor: Factor) -> Value {
        let mut value = Value::ONE;
        value.push(factor);
        value
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_expr().brief())
    }
}

/// The products of sums that share an exponent, as `1 - x^2` does after it is factorised.
pub fn brackets(value: &Value) -> Vec<(Value, Factor)> {
    let mut brackets: Vec<(Value, Factor)> = Vec::new();
    for factor in &value.factors {
        match brackets.iter_mut().find(|(_, like)| (&like.exponent, like.odd) == (&factor.exponent, factor.odd)) {
            Some((product, _)) => *product = &*product * factor.atom.value(),
            None => brackets.push((factor.atom.value(), factor.clone())),
        }
    }
    brackets
}

/// The greatest common divisor of the coefficients.
pub(super) fn content<'a>(terms: impl IntoIterator<Item = &'a Value>) -> Rational {
    terms.into_iter().fold(Rational::ZERO, |content, term| content.gcd(&term.coefficient))
}
