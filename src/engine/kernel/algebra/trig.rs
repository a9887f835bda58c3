//! Sines and cosines: exact values, Pythagoras, and products as sums.

use super::{Algebra, Atom, Base, Factor, Result, Value, sorted_set, try_map};
use crate::base::Rational;
use crate::expr::Function;

impl Algebra {
    pub fn sin(&self, angle: &Value) -> Result<Value> {
        self.sinusoid(angle, Rational::ZERO)
    }

    pub fn cos(&self, angle: &Value) -> Result<Value> {
        self.sinusoid(angle, Rational::HALF)
    }

    /// `sin(angle + phase*pi)`, with the angle made positive and whole quarter turns taken out.
    fn sinusoid(&self, angle: &Value, phase: Rational) -> Result<Value> {
        let terms = self.proper_terms(angle)?;
        if let Some((inverse, sine, cosine)) = self.inverse_among(&terms)? {
            let rest = self.sub(angle, &inverse)?;
            let in_phase = cosine * self.sinusoid(&rest, phase.clone())?;
            return self.add(&in_phase, &(sine * self.sinusoid(&rest, phase + Rational::HALF)?));
        }
        let (turns, rest) = self.take_half_turns(terms)?;
        let (phase, rest) =
            if rest.coefficient.is_negative() { (Rational::ONE - phase - turns, -rest) } else { (phase + turns, rest) };
        let quarters = (&phase * Rational::from(2)).floor();
        let left = phase - &quarters * Rational::HALF;
        let sign = Value::from(if (&quarters * Rational::HALF).floor().is_odd() { -1 } else { 1 });
        if rest.is_zero() {
            return Ok(sign * self.sine_of_half_turns(&if quarters.is_odd() { Rational::HALF - left } else { left })?);
        }
        let function = if quarters.is_odd() { Function::Cos } else { Function::Sin };
        Ok(sign * self.opaque(function, &self.add(&rest, &self.pi().scaled(&left))?))
    }

    /// The rational multiple of pi among the terms, and the sum of the others.
    fn take_half_turns(&self, terms: Vec<Value>) -> Result<(Rational, Value)> {
        let pi = self.pi();
        let (turns, rest): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.factors == pi.factors);
        Ok((turns.first().map_or(Rational::ZERO, |term| term.coefficient.clone()), self.sum(rest)?))
    }

    /// An arcsine or arctangent of which a term is a small whole multiple, with its sine and cosine.
    fn inverse_among(&self, terms: &[Value]) -> Result<Option<(Value, Value, Value)>> {
        for term in terms.iter().filter(|term| term.coefficient.to_i64().is_some_and(|times| times.abs() <= 8)) {
            let unit = term.monic();
            let (sine, cosine) = match unit.as_atom().map(Atom::base) {
                Some(Base::Apply(Function::Asin, x)) => (x.clone(), self.sqrt(&self.sub(&Value::ONE, &(x * x))?)?),
                Some(Base::Apply(Function::Atan, x)) => {
                    let cosine = self.sqrt(&self.add(&Value::ONE, &(x * x))?)?.recip()?;
                    (x * &cosine, cosine)
                }
                _ => continue,
            };
            let negate = term.coefficient.is_negative();
            return Ok(Some((unit.negated_if(negate), sine.negated_if(negate), cosine)));
        }
        Ok(None)
    }

    /// `sin(turns*pi)` for `turns` from 0 to 1/2.
    fn sine_of_half_turns(&self, turns: &Rational) -> Result<Value> {
        let root = |n: i64| self.sqrt(&n.into());
        let quarter = |a: Value, b: Value| Ok(self.add(&a, &b)?.scaled(&Rational::new(1, 4)));
        match (turns * Rational::from(120)).to_i64() {
            Some(0) => Ok(Value::ZERO),
            Some(10) => quarter(root(6)?, -root(2)?),
            Some(12) => quarter(root(5)?, -Value::ONE),
            Some(20) => Ok(Rational::HALF.into()),
            Some(30) => root(2)?.recip(),
            Some(36) => quarter(root(5)?, Value::ONE),
            Some(40) => Ok(root(3)?.scaled(&Rational::HALF)),
            Some(50) => quarter(root(6)?, root(2)?),
            Some(60) => Ok(Value::ONE),
            // The half-angle formula, where the double angle is in the table.
            Some(15 | 24 | 45 | 48) => {
                let double = self.cos(&self.pi().scaled(&(turns + turns)))?;
                self.sqrt(&self.sub(&Value::ONE, &double)?.scaled(&Rational::HALF))
            }
            _ if *turns <= Rational::new(1, 4) => Ok(self.opaque(Function::Sin, &self.pi().scaled(turns))),
            _ => Ok(self.opaque(Function::Cos, &self.pi().scaled(&(Rational::HALF - turns)))),
        }
    }

    /// Writes squared sines as cosines, or the other way, wherever that leaves fewer terms.
    pub(super) fn use_pythagoras(&self, mut terms: Vec<Value>) -> Result<Vec<Value>> {
        let two = Rational::from(2);
        let squared = terms.iter().flat_map(|term| &term.factors).filter(|factor| factor.exponent >= two);
        let mut sinusoids = sorted_set(squared.map(|own| &own.atom).filter(|atom| atom.angle().is_some()).cloned());
        sinusoids.retain(|sinusoid| terms.iter().all(|term| term.exponent_of(sinusoid) <= 64.into()));
        for sinusoid in sinusoids {
            let shorter = self.without_squares_of(&terms, &sinusoid)?;
            if shorter.len() < terms.len() {
                terms = shorter;
            }
        }
        Ok(terms)
    }

    /// Replaces each square of a sine by one less the squared cosine, or the other way.
    pub fn without_squares_of(&self, terms: &[Value], sinusoid: &Atom) -> Result<Vec<Value>> {
        let Base::Apply(function, angle) = sinusoid.base() else { return Ok(terms.to_vec()) };
        let cofunction = if *function == Function::Sin { Function::Cos } else { Function::Sin };
        let other = self.opaque(cofunction, angle).powi(2)?;
        let (square, two) = (Value::from(sinusoid).powi(-2)?, Rational::from(2));
        let mut terms = terms.to_vec();
        while terms.iter().any(|term| term.exponent_of(sinusoid) >= two) {
            let (high, low): (Vec<_>, Vec<_>) = terms.into_iter().partition(|term| term.exponent_of(sinusoid) >= two);
            let lowered = high.iter().map(|term| term * &square).flat_map(|term| [-(&term * &other), term]);
            terms = self.collect(lowered.chain(low).collect())?;
        }
        Ok(terms)
    }

    /// Expanded terms in which no two of the sines and cosines that `select` accepts are multiplied.
    pub fn linearise(&self, terms: &[Value], select: &dyn Fn(&Atom) -> bool) -> Result<Vec<Value>> {
        let is_sinusoid = |own: &Factor| own.atom.angle().is_some() && select(&own.atom) && own.exponent >= 1.into();
        let mut all = Vec::new();
        for term in terms {
            let (sinusoids, mut rest) = term.split(is_sinusoid);
            let mut sum = vec![Value::ONE];
            for factor in &sinusoids.factors {
                rest = rest * Value::from(factor.fractional_part());
                for _ in 0..factor.exponent.floor().to_i64().unwrap_or(i64::MAX) {
                    let times = |term: &Value| match term.factors.iter().find(|own| is_sinusoid(own)) {
                        Some(present) => self.product_to_sum(term, &present.atom, &factor.atom),
                        None => Ok(vec![term * factor.atom.value()]),
                    };
                    sum = self.expand_all(try_map(&sum, times)?.concat())?;
                }
            }
            all.extend(sum.iter().map(|term| term * &rest));
        }
        self.collect(all)
    }

    /// A term that holds the sinusoid `present`, times another: `2 sin(a) sin(b) = cos(a - b) - cos(a + b)`.
    fn product_to_sum(&self, term: &Value, present: &Atom, sinusoid: &Atom) -> Result<Vec<Value>> {
        let phased = |atom: &Atom| match atom.base() {
            Base::Apply(Function::Sin, angle) => Some((angle.clone(), Rational::ZERO)),
            _ => Some((atom.angle()?.clone(), Rational::HALF)),
        };
        let Some(((a, p), (b, q))) = phased(present).zip(phased(sinusoid)) else {
            return Ok(vec![term * sinusoid.value()]);
        };
        let half = term.over(&present.into())?.scaled(&Rational::HALF);
        let difference = self.sinusoid(&self.sub(&a, &b)?, &p - &q + Rational::HALF)?;
        let total = self.sinusoid(&self.add(&a, &b)?, p + q + Rational::HALF)?;
        Ok(vec![&half * difference, -(half * total)])
    }

    /// A sine or cosine with its constant phase taken out by the addition formula.
    pub(super) fn without_phase(&self, sinusoid: &Atom) -> Result<Option<Value>> {
        let Base::Apply(function @ (Function::Sin | Function::Cos), angle) = sinusoid.base() else { return Ok(None) };
        let (turns, rest) = self.take_half_turns(self.proper_terms(angle)?)?;
        if turns.is_zero() || rest.is_zero() {
            return Ok(None);
        }
        let phase = self.pi().scaled(&if *function == Function::Cos { turns + Rational::HALF } else { turns });
        self.add(&(self.sin(&rest)? * self.cos(&phase)?), &(self.cos(&rest)? * self.sin(&phase)?)).map(Some)
    }
}
