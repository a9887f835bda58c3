//! A value seen as a polynomial in part of it.

use super::{Algebra, Atom, Factor, Result, Value, try_map};
use crate::base::Rational;

/// Coefficients from degree 0 up. The last is not zero as written, though it may vanish for some values.
pub type Polynomial = Vec<Value>;

const HIGHEST_DEGREE: i64 = 400;

impl Algebra {
    /// Collects terms by their product of the factors that `varies` accepts: (that product, its coefficient).
    pub fn group(&self, terms: &[Value], varies: impl Fn(&Factor) -> bool) -> Result<Vec<(Value, Value)>> {
        let mut parts: Vec<(Value, Value)> = terms.iter().map(|term| term.split(&varies)).collect();
        parts.sort_by(|a, b| a.0.factors.cmp(&b.0.factors));
        let total = |alike: &[(Value, Value)]| self.sum(alike.iter().map(|(_, rest)| rest.clone()));
        let mut groups = try_map(parts.chunk_by(|a, b| a.0 == b.0), |alike| Ok((alike[0].0.clone(), total(alike)?)))?;
        groups.retain(|(_, coefficient)| !coefficient.is_zero());
        Ok(groups)
    }

    /// Multiplies out in a variable, and collects by what depends on it.
    pub fn group_in(&self, value: &Value, variable: &Atom) -> Result<Vec<(Value, Value)>> {
        self.group(&self.expand_in(value, variable)?, |factor| factor.atom.depends_on(variable))
    }

    /// Terms as a polynomial in one atom. The coefficients may hold that atom deeper inside.
    pub fn polynomial_of(&self, terms: &[Value], atom: &Atom) -> Result<Option<Polynomial>> {
        Ok(by_degree(self.group(terms, |factor| factor.atom == *atom)?, atom))
    }

    /// The value as a polynomial in a variable, with coefficients that are free of it.
    pub fn polynomial(&self, value: &Value, variable: &Atom) -> Result<Option<Polynomial>> {
        let is_open = |atom: &Atom| atom == variable || atom.as_sum().is_some();
        let plain = |factor: &Factor| factor.is_whole() && factor.exponent.is_positive() && is_open(&factor.atom);
        if !value.split_on(variable).0.factors.iter().all(plain) {
            return Ok(None);
        }
        Ok(by_degree(self.group_in(value, variable)?, variable))
    }

    /// The slope and the intercept, if the value is of the first degree in the variable.
    pub fn linear(&self, value: &Value, variable: &Atom) -> Result<Option<(Value, Value)>> {
        let pair = self.polynomial(value, variable)?.and_then(|polynomial| <[Value; 2]>::try_from(polynomial).ok());
        Ok(pair.map(|[intercept, slope]| (slope, intercept)))
    }

    pub fn evaluate(&self, polynomial: &[Value], at: &Value) -> Result<Value> {
        let mut power = Value::ONE;
        self.sum(polynomial.iter().map(|coefficient| {
            let term = coefficient * &power;
            power = &power * at;
            term
        }))
    }

    /// Quotient and remainder.
    pub fn long_division(&self, dividend: &[Value], divisor: &[Value]) -> Result<(Polynomial, Polynomial)> {
        let (mut quotient, mut remainder) = (Vec::new(), dividend.to_vec());
        let Some((lead, lower)) = divisor.split_last() else { return Ok((quotient, remainder)) };
        while remainder.len() > lower.len()
            && let Some(top) = remainder.pop()
        {
            let times = top.over(lead)?;
            let start = remainder.len() - lower.len();
            for (left, taken) in remainder[start..].iter_mut().zip(lower) {
                *left = self.sub(left, &(taken * &times))?;
            }
            quotient.push(times);
        }
        quotient.reverse();
        Ok((quotient, remainder))
    }

    /// `b^2 - 4ac`
    pub fn discriminant(&self, a: &Value, b: &Value, c: &Value) -> Result<Value> {
        self.sub(&(b * b), &(a * c).scaled(&4.into()))
    }

    /// Expanded terms in which no numerator holds the leading term of a sum below it, so that
    /// `g/(g - 1)` and `1 + 1/(g - 1)` come apart alike.
    pub(super) fn proper_terms(&self, value: &Value) -> Result<Vec<Value>> {
        let (mut waiting, mut proper) = (self.expand(value)?, Vec::new());
        while let Some(term) = waiting.pop() {
            self.spend(1)?;
            let mut below = term.factors.iter().filter(|factor| factor.is_whole() && factor.exponent.is_negative());
            let reducible = below.find_map(|factor| {
                let lead = leading(factor.atom.as_sum()?)?;
                let divides = lead.factors.iter().all(|part| term.exponent_of(&part.atom) >= part.exponent);
                divides.then_some((&factor.atom, lead))
            });
            let Some((sum, lead)) = reducible else {
                proper.push(term);
                continue;
            };
            let times = term.over(lead)?;
            let others = sum.as_sum().into_iter().flatten().filter(|other| *other != lead);
            waiting.extend(others.map(|other| -(other * &times)));
            waiting.push(times * Value::from(sum));
        }
        self.collect(proper)
    }
}

/// The only term with the highest power of the newest atom, in a sum of whole powers.
fn leading(terms: &[Value]) -> Option<&Value> {
    let newest = terms.iter().flat_map(Value::atoms).max()?;
    let lead = terms.iter().max_by_key(|term| term.exponent_of(newest))?;
    let alone = terms.iter().filter(|term| term.exponent_of(newest) == lead.exponent_of(newest)).count() == 1;
    (alone && terms.iter().flat_map(|term| &term.factors).all(Factor::is_whole)).then_some(lead)
}

fn by_degree(groups: Vec<(Value, Value)>, atom: &Atom) -> Option<Polynomial> {
    let mut polynomial = Vec::new();
    for (power, coefficient) in groups {
        let degree = match power.factors.as_slice() {
            [] => Rational::ZERO,
            [only] if only.atom == *atom && only.is_whole() => only.exponent.clone(),
            _ => return None,
        };
        let degree = degree.to_i64().filter(|degree| (0..=HIGHEST_DEGREE).contains(degree))? as usize;
        polynomial.resize(polynomial.len().max(degree + 1), Value::ZERO);
        polynomial[degree] = coefficient;
    }
    Some(polynomial)
}
